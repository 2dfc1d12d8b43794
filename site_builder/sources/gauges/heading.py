"""Finds a table's heading among its title rows, and reads the titles."""

import re
from dataclasses import replace
from itertools import pairwise

from site_builder.findings import FindingKind, InputError
from site_builder.flood.readings import Quantity
from site_builder.messages import _
from site_builder.sources.gauges.cells import is_number, is_value, plain, quantities_in
from site_builder.sources.gauges.meaning import (
    DAM,
    LONG_RAIN,
    OTHER_MEASUREMENT,
    OTHER_UNIT,
    RADAR,
    RUNNING_TOTAL,
    Meaning,
    Phase,
    meaning_of,
)
from site_builder.sources.gauges.roles import TIME_ROLES, Role, role_of
from site_builder.sources.sheets import Rows
from site_builder.sources.typed_times import looks_dated, looks_timed

_WIDEST = 500
_HOUR = re.compile(r"[01]?\d|2[0-4]")
_TITLE_WORDS = re.compile(r"[日月年]報|一覧|記録|表$|[:：]|※")
# A title may well mention a threshold. These, though, say what the whole table is.
TITLE_ASIDES = (RUNNING_TOTAL, LONG_RAIN, RADAR, DAM, OTHER_MEASUREMENT)
# So do these, unless a figure follows: 氾濫危険水位一覧, 日平均水位, 堤防までの高さ.
_NO_LEVELS = re.compile(
    r"(?:(?:危険|判断|注意|待機|警戒|最[高低]|平均|ピーク)水位の?(?:一覧表?|表)|[日月]平均水位\S*"
    r"|水位(?:差|変化量|上昇量)\S*|(?:水位|堤防|天端)まで(?:[の(]\S*)?)(?!\S|\W*\d+\.\d)"
)
# What a title mentions that is not about its values: the gauge's zero, the weather, the time of writing.
_BY_THE_WAY = re.compile(
    r"\S*点高.*|(?i:[TE]\.?[PL])\.?\s*[=+-]*\s*\d\S*|標高\W*\d\S*|(天[候気]|気温)\s*:\S*|\d+時\s*\d+分"
)
FOOTER = re.compile(
    r"[#※*＊(（]|注|備考|出典|以上|日?(合計|平均|最[大小高低])|日?計$|total|sum|mean|average|max|min|note|source", re.I
)
_UTC = re.compile(r"(?i)(?<![a-z])(?:utc|gmt)(?![a-z]|\s*[+-]\s*0?[1-9])|世界時")
_ROW_LABELS = (Role.STATION, Role.QUANTITY, Role.UNIT, Role.DATUM, Role.RIVER, Role.CODE)


def filled(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def without_by_the_way(text: str) -> str:
    return _BY_THE_WAY.sub("", plain(text)).strip()


def says_utc(text: str) -> bool:
    return bool(_UTC.search(plain(text)))


def titles_of(rows: Rows) -> dict[str, str]:
    """Title rows such as `観測局,持世寺` or `観測所：新橋`, by the role of their label."""
    titles: dict[str, str] = {}
    named: list[str] = []
    for row in rows:
        cells = [cell[:300] for cell in filled(row[:_WIDEST])]
        if unit := re.search(r"(?i)(単位|unit)s?\W{1,3}(\S+)", plain(" ".join(cells))):
            titles.setdefault("unit", unit[2])
        if any(map(says_utc, cells)) and not any(map(looks_dated, " ".join(cells).split())):
            titles["zone"] = "UTC"
        pairs = _labelled(cells)
        for role, text in pairs:
            if titles.setdefault(role, text) != text and role is Role.QUANTITY:  # 項目,水位 and then 区分,予測.
                named.append(text)
        if not pairs and (len(cells) == 1 or any(map(_TITLE_WORDS.search, cells))):
            named += filter(None, map(without_by_the_way, cells))
        else:
            named += _about_values(cells, [text for _role, text in pairs])
    # Under the title 時間雨量一覧表, a column is no level.
    if len(quantities_in(" ".join(named))) == 1:
        titles.setdefault("quantity", " ".join(named))
    if named:
        titles["title"] = " ".join(named)
    return titles


def _about_values(cells: list[str], taken: list[str]) -> list[str]:
    """The cells that describe the values, in a title of several cells such as `佐波川,雨量,2026年8月1日`.

    A fact with its figure, as `総雨量,80`, is left out.
    """
    found = []
    for cell, following in zip(cells, [*cells[1:], ""], strict=False):
        text = without_by_the_way(cell)
        meaning = meaning_of(text)
        is_fact = bool(meaning_of(cell).aside) and not (meaning.quantities and meaning.aside in TITLE_ASIDES)
        if is_fact or text.endswith("計") or (following and is_value(following)):
            break  # A unit or a datum further on is that fact's.
        is_spoken_for = cell in taken or role_of(cell) not in (None, Role.OTHER) or re.search("[:：]", cell)
        if not is_spoken_for and (meaning.quantities or meaning.is_label):
            found.append(text)
    return found


def _labelled(cells: list[str]) -> list[tuple[Role, str]]:
    parts: list[str] = []
    for cell in cells:
        label, *text = re.split(r"\s*[:：]\s*", cell, maxsplit=1)
        if text and role_of(label):
            parts += filter(None, (label, *text))
        else:
            parts.append(cell)
    roles = [role_of(part) for part in parts]
    pairs: list[tuple[Role, str]] = []
    for index, role in enumerate(roles[:-1]):
        # `観測所,新橋,堀` is a row of the heading, and names no one station.
        ends_there = index + 2 == len(parts) or roles[index + 2] or looks_timed(parts[index + 2])
        if role and role is not Role.OTHER and ends_there:
            pairs.append((role, parts[index + 1]))
    return pairs


def meaning_of_titles(titles: dict[str, str]) -> Meaning:
    """What the titles say of values whose own heading does not."""
    item, name = titles.get("quantity", ""), titles.get("title", "")
    title = _meaning_of_title(item if item == name else f"{item}一覧").over(_meaning_of_title(name))
    unit = meaning_of(f"({titles.get('unit', '')}) {titles.get('datum', '')}")
    if unit.aside == OTHER_UNIT and not title.quantities:
        title = replace(title, aside=OTHER_UNIT)
    if "cm" in titles.get("title", "").lower():  # 雨量(mm)・水位(cm)
        unit = replace(unit, unit="cm")
    return replace(
        title,
        quantities=title.quantities if title.quantity or Quantity.LEVEL not in title.quantities else (),
        unit=unit.unit or title.unit,
        datum=unit.datum or title.datum,
        phase=Phase.MIXED if title.phase is Phase.FORECAST else Phase.UNSAID,
        ahead=0,
        rest="",
    )


def _meaning_of_title(text: str) -> Meaning:
    meaning = meaning_of(text)
    if meaning.aside in TITLE_ASIDES or (_NO_LEVELS.search(plain(text)) and not re.search("水位[と・及]", text)):
        return meaning
    return replace(meaning, aside="")


def find_heading(rows: Rows, name: str) -> tuple[int, int]:
    """The heading's row and the first row of data."""
    heading = fallback = None
    for index, row in enumerate(rows):
        timed = any(map(looks_timed, row[:8]))
        if _is_heading(row) and not (heading == index - 1 and _is_under(rows[index - 1], row)):
            heading = index
        elif heading is not None and (timed or _starts_body(row)):
            return heading, index
        elif timed and fallback is None and _is_data(row):
            above = index - 1
            while above > 0 and is_about_stations(rows[above]):
                above -= 1
            if index and _only_words(rows[above]):
                fallback = above, index
    if heading is not None:
        return heading, heading + 1
    if fallback is None:
        cause, line = _why_no_times(rows)
        raise InputError(name, cause, line, FindingKind.SYNTAX)
    return fallback


def _why_no_times(rows: Rows) -> tuple[str, int]:
    """What is wrong with a table in which no time was found, and the line."""
    for index, (row, below) in enumerate(pairwise(rows)):
        words = filled(row[:_WIDEST])
        is_a_heading = any(quantities_in(cell) or role_of(cell) for cell in words) and not any(map(is_number, words))
        if not (is_a_heading and len(row) > 1 and any(map(is_number, below[:_WIDEST]))):
            continue
        first_column = filled([each[0] for each in rows[index + 1 :] if each])
        if not row[0].strip() and first_column and _HOUR.fullmatch(plain(first_column[0])):
            cause = _(
                "column 1 seems to give the time, but has no heading and no date. Head it 日時, and write each "
                "time as 2026/7/8 1:00."
            )
            return cause, index + 1
        cause = _(
            "has no column that gives the time, only {headings}. Add one headed 日時 or time.",
            headings="、".join(cell[:20] for cell in words[:8]),
        )
        return cause, index + 1
    return _("has no heading row. Put one such as `観測所,日時,水位` or `station,time,value` first."), 1


def _is_heading(row: list[str]) -> bool:
    cells = filled(row[:_WIDEST])
    names_time = any(len(cell) < 40 and role_of(cell) in TIME_ROLES for cell in cells)
    # Not `日付,7月7日`, nor a date in boxes: `2026,年,7,月`.
    is_title = any(map(looks_dated, cells[:8])) or any(map(looks_timed, cells[:2])) or any(map(is_number, cells[:1]))
    return names_time and len(cells) > 1 and not is_title


def _starts_body(row: list[str]) -> bool:
    """A row of values, or a line such as 【雨量】 in the first column, which is no part of that column's heading."""
    if any(map(is_number, row[:_WIDEST])):
        return not is_about_stations(row)
    if not row or filled(row[:_WIDEST]) != [row[0].strip()]:
        return False
    meaning = meaning_of(row[0].strip(" 【】■●◆"))
    return bool(meaning.quantities or meaning.phase) and not meaning.aside and meaning.is_label


def _is_under(heading: list[str], row: list[str]) -> bool:
    """A sub-heading such as 時間, under 雨量, leaves the cell under 日時 blank."""
    pairs = zip(heading, row, strict=False)
    return any(role_of(upper) is Role.TIME and not lower.strip() for upper, lower in pairs)


def is_about_stations(row: list[str]) -> bool:
    """A row among a wide table's headings that gives each station's river, code or threshold."""
    return bool(row) and role_of(row[0]) in (Role.RIVER, Role.CODE, Role.OTHER) and not any(map(looks_timed, row[:8]))


def _is_data(row: list[str]) -> bool:
    """Whether a row is data, and not a title row such as `取出期間,2024/06/25～,2024/07/02`."""
    return not role_of(row[0]) and sum(map(looks_dated, row[:8])) <= 1 and len(row) > 1


def _only_words(row: list[str]) -> bool:
    return bool(filled(row[1:])) and not any(map(looks_timed, row[:_WIDEST]))


def rows_above(rows: Rows, heading: int, time_column: int) -> Rows:
    """The upper rows of a heading of several, nearest first: stations or quantities over groups of columns."""
    above = []
    for row in reversed(rows[max(heading - 12, 0) : heading]):
        if is_about_stations(row) and len(filled(row)) > 2 and role_of(filled(row)[2]) is None:
            above.append(row)
            continue
        corner, cells = filled(row[: time_column + 1]), filled(row[time_column + 1 : _WIDEST])
        if not cells or any(looks_timed(cell) or _TITLE_WORDS.search(cell) for cell in cells):
            break
        role = role_of(corner[0]) if corner else None
        is_title = role in _ROW_LABELS and (len(cells) == 1 or role_of(cells[1]) in _ROW_LABELS)
        if is_title or (corner and role not in (*_ROW_LABELS, *TIME_ROLES)):
            break
        above.append(row)
    return above
