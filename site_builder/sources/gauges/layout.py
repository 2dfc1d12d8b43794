"""Finds a gauge table's heading among its title rows, and works out what each column holds."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from site_builder.flood.readings import Quantity
from site_builder.sources.findings import InputError
from site_builder.sources.gauges.cells import looks_dated, minutes_in, plain, quantities_in, quantity_in, unit_in
from site_builder.sources.sheets import Rows

_ROLES = {
    "time": r"(観測|測定|予測|計測)?(日時|時刻|時間|日付|年月日|時分|年月日時分?|日付時刻)|観測日|(observ\w+|obs)?(date|time|datetime|timestamp)|observedat",  # noqa: E501
    "year": r"年|year",
    "month": r"月|month",
    "day": r"日|day",
    "hour": r"時|hour",
    "minute": r"分|minute|min",
    "code": r"(観測所|観測局|局|地点)?(コード|記号)|(観測所|観測局|局|地点)(番号|id)|(station|site|gauge)?code|(station|site|gauge)(id|no)",  # noqa: E501
    "station": r"(水位|雨量|基準)?(観測所|観測局|観測地点|観測点|地点|局|ダム)(名|名称)?|名称|(station|site|gauge|location)(name)?|name",  # noqa: E501
    "quantity": r"quantity|parameter|variable|type|(データ|観測)?(種別|種類|項目|要素|区分)|取出情報",
    "flag": r".*(flag|フラグ)|品質|quality",
    "remark": r"状態|status|備考|メモ|notes?|remarks?|comments?",
    "river": r"河川名?|river(name)?",
    "source": r"source|出典|提供元?",
    "unit": r"units?|単位",
    # A dam's figures and a running total are no river level, discharge or rain in a period.
    "other": r"差分|変化量|増減|.*(連続雨量|日雨量|総雨量|累加|累計|累積|積算|貯水|流入量|放流量|調整流量|cumulative|気温|水温).*|水系名?|番号|no\.?|id|#|index|diff|unnamed:\d+",  # noqa: E501
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
# What a heading says besides its station's name.
_NOT_NAME = re.compile(
    r"[(（\[]\s*(?:[cｃ]?[mｍ]{1,2}(?:[3３³]\s*[/／]\s*[sｓ]|/h)?|㎥/s|ミリ|センチ|[TE]\.?[PL]\.?\s*m|水位|雨量|流量|level|rain|discharge)\s*[)）\]]"
    r"|(?:基準|水位|雨量|流量)?観測[所局]$|(?:\d+\s*(?:分間?|時間)|時間|河川|観測|現在)?(?:水位|流量|雨量|降水量)|観測値|^値$"
    r"|(?<![a-z])(?:water|river|hourly|level|stage|height|rainfall|rain|precipitation|discharge|flow|value|reading"
    r"|\d+\s*(?:min|h)|c?m|mm|m3/?s)(?![a-z])",
    re.IGNORECASE,
)


class Measure(NamedTuple):
    """A column of values."""

    column: int
    station: str  # Empty where another column, or the title rows, give it.
    quantity: Quantity | None  # None where another column may give it; otherwise a level.
    unit: str = ""
    rain_minutes: int = 0
    flag_column: int | None = None
    symbols: bool = True  # Whether that column holds flags, and not remarks.


@dataclass
class Layout:
    first_row: int  # Counted from 0.
    width: int
    roles: dict[str, list[int]]
    measures: list[Measure]
    titles: dict[str, str] = field(default_factory=dict)
    heading: list[str] = field(default_factory=list)

    @property
    def utc(self) -> bool:
        times = " ".join(self.heading[column] for column in self.roles.get("time", ()) if self.heading)
        return bool(re.search("utc|gmt|世界時", plain(times).lower()))


def role_of(heading: str) -> str | None:
    text = re.sub(r"[\s_/・-]+|(jst|utc|gmt)$", "", _BRACKETS.sub("", plain(heading).lower()).removeprefix("# "))
    text = text.removeprefix("#") if len(text) > 1 else text
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(text)), None)


def titles_of(rows: Rows) -> dict[str, str]:
    """Title rows such as `観測局,持世寺` or `観測所：新橋`, by the role of their label."""
    titles: dict[str, str] = {}
    named: list[str] = []
    for row in rows:
        cells = [cell.strip() for cell in row if cell.strip()]
        if unit := re.search(r"(?i)(単位|unit)s?\W{1,3}(\S+)", plain(" ".join(cells))):
            titles.setdefault("unit", unit[2])
        named += cells if len(cells) == 1 else []
        cells = re.split(r"\s*[:：]\s*", cells[0], maxsplit=1) if len(cells) == 1 else cells
        if len(cells) == 2 and (role := role_of(cells[0].rstrip(":："))):
            titles.setdefault(role, cells[1])
    # Under the title 時間雨量一覧表, a column is no level.
    if len(quantities_in(" ".join(named))) == 1:
        titles.setdefault("quantity", " ".join(named))
    return titles


def layout_of(rows: Rows, name: str) -> Layout:
    heading, first = _heading_row(rows, name)
    width = max(index + 1 for row in rows[heading:first] for index, cell in enumerate(row) if cell.strip())
    # Rows between the heading and the data give units, or the quantity under a station's name.
    stack = [[*row, *[""] * width][:width] for row in rows[heading:first]]
    above = [*rows[heading - 1], *[""] * width] if heading else [""] * width
    for column in range(1, width):
        # A merged cell is saved in its first column alone.
        if (
            not stack[0][column].strip()
            and len(stack) > 1
            and stack[1][column].strip()
            and not role_of(stack[0][column - 1])
        ):
            stack[0][column] = stack[0][column - 1]
    roles: dict[str, list[int]] = {}
    headings = {}
    for column, cells in enumerate(zip(*stack, strict=True)):
        if role := role_of(cells[0]):
            roles.setdefault(role, []).append(column)
        elif any(cell.strip() for cell in cells):
            headings[column] = " ".join(cells).strip()
    if "time" not in roles and "year" not in roles:
        column = next(index for index, cell in enumerate(rows[first]) if looks_dated(cell))
        roles["time"] = [column]
        headings.pop(column, None)
    titles = titles_of(rows[:heading])
    labelled = not above[0].strip() and any(map(quantities_in, above))  # A row of quantities over the stations.
    over = [next(filter(str.strip, reversed(above[: column + 1])), "") * labelled for column in range(width)]
    measures = [_measure(column, text, over[column], roles) for column, text in headings.items()]
    if len({each[1:3] for each in measures}) < len(measures) and heading and "station" not in roles:
        measures = _named_from_above(measures, rows[heading - 1])
    return Layout(first, width, roles, _chosen(measures, roles, titles, name, heading + 1), titles, stack[0])


def _heading_row(rows: Rows, name: str) -> tuple[int, int]:
    """The heading's row and the first row of data."""
    heading = fallback = None
    for index, row in enumerate(rows):
        roles = [role_of(cell) if len(cell) < 40 else None for cell in row[:500]]
        dated = any(map(looks_dated, row[:8]))
        if not dated and ("time" in roles or "year" in roles) and sum(bool(cell.strip()) for cell in row) > 1:
            heading = index
        elif heading is not None and (dated or any(re.fullmatch(r"[-\d.,]*\d", plain(cell)) for cell in row[:500])):
            return heading, index
        elif dated and fallback is None and index and _only_words(rows[index - 1]) and _is_data(row):
            fallback = index - 1, index
    if heading is not None:
        return heading, heading + 1
    if fallback is None:
        raise InputError(
            name, "has no heading row. Put one such as `観測所,日時,水位` or `station,time,value` first.", 1
        )
    return fallback


def _is_data(row: list[str]) -> bool:
    """Not a title row such as `取出期間,2024/06/25～,2024/07/02`."""
    return not role_of(row[0]) and sum(map(looks_dated, row[:8])) == 1


def _only_words(row: list[str]) -> bool:
    return len(row) > 1 and any(cell.strip() for cell in row[1:]) and not any(map(looks_dated, row))


def _measure(column: int, heading: str, above: str, roles: dict[str, list[int]]) -> Measure:
    station = _NOT_NAME.sub("", heading if heading.isascii() or not plain(heading).isascii() else plain(heading))
    station = re.sub(r"[(（\[]\s*[)）\]]", "", station).strip(" \u3000_-:：・/の")
    flags = roles.get("flag") or roles.get("remark", [])
    flag = column + 1 if column + 1 in flags else flags[0] if len(flags) == 1 and "station" in roles else None
    words = heading if quantity_in(heading) else f"{heading} {above}"
    return Measure(column, station, quantity_in(words), unit_in(words), minutes_in(words), flag, "flag" in roles)


def _named_from_above(measures: list[Measure], above: list[str]) -> list[Measure]:
    """Stations in a row of their own, each name over its group of columns."""

    def over(column: int) -> str:
        return next((cell.strip() for cell in reversed(above[1 : column + 1]) if cell.strip()), "")

    return [each._replace(station=each.station or over(each.column)) for each in measures]


def _chosen(
    measures: list[Measure], roles: dict[str, list[int]], titles: dict[str, str], name: str, line: int
) -> list[Measure]:
    by_row = "station" in roles or "code" in roles
    unnamed = [each for each in measures if not each.station]
    if by_row or ("station" in titles and unnamed):
        # The station is known, so a column under an unknown heading is something else, unless it is the only one.
        known = [each for each in measures if each.quantity or not each.station] or measures
        measures = [each._replace(station="") for each in known]
    # Of 10分雨量 and 60分雨量, the hour.
    hourly = {each.station for each in measures if each.rain_minutes == 60}
    measures = [each for each in measures if each.rain_minutes in (0, 60) or each.station not in hourly]
    measures = [each for each in measures if each.rain_minutes <= 60]
    if not measures:
        raise InputError(name, "has no column of levels, discharges or rain.", line)
    seen: dict[tuple[str, Quantity], int] = {}
    for each in measures:
        key = each.station, each.quantity or Quantity.LEVEL
        if seen.setdefault(key, each.column) != each.column:
            columns = f"columns {seen[key] + 1} and {each.column + 1}"
            raise InputError(name, f"{columns} both read as the {key[1]} of {key[0] or 'a station'}. Rename one.", line)
    return measures
