"""A list's file as headings and rows, whether it is CSV, a workbook or GeoJSON."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from site_builder.findings import InputError
from site_builder.messages import _
from site_builder.sources.rivers.lines import is_json
from site_builder.sources.sheets import Rows, is_workbook, read_workbook, text_rows
from site_builder.sources.shelters.headings import ListColumns, ShelterColumn, columns_of, kind_in
from site_builder.sources.shelters.marks import is_crossed, is_ticked
from site_builder.sources.text import decode

_HEADING_WITHIN = 20  # Rows from the top.
_MOST_COLUMNS = 500
_MOST_HEADING_ROWS = 4
_DITTO = frozenset(("〃", "同上", "々"))
_UNIT = re.compile(r"[(（\[].*[)）\]]|[-°]|deg(?:rees)?|10進数?")  # A lower heading that only adds to the one above.
_HEADS_WHEREABOUTS = re.compile(r"住\s*所|所\s*在|緯\s*度")
_OLD_NATIONAL_LIST = _(
    "is 国土数値情報's list of shelters (P20), which is old and does not say which places are for landslides. "
    "Use the municipality's own list, or: kawaraban import --shelters"
)


class UnusableList(InputError):
    """A file that is plainly a list of places, and cannot be read."""


@dataclass(frozen=True, kw_only=True)
class PlaceTable:
    title: str  # The sheet's name, and whatever stands above the headings.
    heading_text: str = ""  # Of all the rows of headings, which may hold a legend.
    columns: ListColumns
    rows: Rows  # Each as long as the headings, or longer.
    first_line: int  # Of the first row. 0 in GeoJSON, whose lines are not counted.


def place_tables(data: bytes, name: str) -> list[PlaceTable]:
    """Each table of named places in a file. Empty for a file of any other kind."""
    if is_old_national_xml(data):
        raise UnusableList(name, _OLD_NATIONAL_LIST)
    if is_json(data):
        table = _from_geojson(decode(data, name), name)
        return [table] if table else []
    if is_workbook(data):
        if data.startswith(b"PK") and b"xl/" not in data and b"opendocument" not in data[:200]:
            return []  # An archive of other files.
        sheets = [sheet for sheet in read_workbook(data, name) if not sheet.hidden]
        tables = [table for sheet in sheets for table in _from_rows(sheet.rows, sheet.title, name)]
        tops = [row for sheet in sheets for row in sheet.rows[:_HEADING_WITHIN]]
    else:
        text = decode(data, name)
        tops = text_rows(text, name, most=_HEADING_WITHIN + _MOST_HEADING_ROWS)
        tables = _from_rows(text_rows(text, name), "", name) if _from_rows(tops, "", name) else []
        for table in tables:
            _refuse_broken_text(table, name, may_be_cut=table is tables[-1] and not text.endswith(("\n", "\r")))
    if not tables:
        _refuse_incomplete_headings(tops, name)
    return tables


def _refuse_incomplete_headings(rows: Rows, name: str) -> None:
    for row in rows:
        if not 1 < sum(map(bool, row)) <= _MOST_COLUMNS:
            continue
        columns = columns_of(row)
        names = columns.first(ShelterColumn.NAME)
        marks_hazards = len(columns.hazards) > 1  # A gauge's table may have a column headed rain.
        if names is not None and (marks_hazards or kind_in(row[names])):
            raise UnusableList(name, _("has no column of addresses or positions. Head one 住所, or two 緯度 and 経度."))
        if marks_hazards and ShelterColumn.ADDRESS in columns.found:
            raise UnusableList(name, _("has no column of places' names. Head it 避難場所名 or 避難所名."))


def _refuse_broken_text(table: PlaceTable, name: str, may_be_cut: bool) -> None:
    width = max(index for index, heading in enumerate(table.columns.headings, 1) if heading)
    short_rows = [row for row in table.rows if isinstance(row, ShortRow) and row.length]
    ends_in_mid_row = len(table.rows) > 1 and may_be_cut and short_rows == table.rows[-1:]
    if ends_in_mid_row and short_rows[0].length > 1:
        last_line = table.first_line + len(table.rows) - 1
        raise UnusableList(name, _("ends in the middle of a row. Was its download cut off?"), last_line)
    # A quote that is left open swallows the rows after it without any error.
    for line, row in enumerate(table.rows, table.first_line):
        if any("\n" in cell and cell.count(",") >= width - 1 > 1 for cell in row):
            raise UnusableList(name, _("has a quote that is left open, so its rows cannot be told apart."), line)
        if "".join(row[len(table.columns.headings) :]).strip():
            raise UnusableList(name, _("has more cells than headings in this row. Is a comma out of place?"), line)


def is_old_national_xml(data: bytes) -> bool:
    """P20 is published as XML in an archive."""
    is_archive = data.startswith(b"PK") and re.search(rb"P20-\d\d_\d\d", data[:200])
    return bool(is_archive) or b"<ksj:EvacuationFacilities" in data


def _refuse_old_national_list(headings: Sequence[str], name: str) -> None:
    if any(each.upper().startswith("P20_") for each in headings) or {"施設規模", "地震災害"} <= {*headings}:
        raise UnusableList(name, _OLD_NATIONAL_LIST)


def _from_rows(rows: Rows, title: str, name: str) -> list[PlaceTable]:
    """A sheet may hold several tables, one under another, each with its own columns."""
    tables: list[PlaceTable] = []
    top = 0
    while found := _headings_from(rows, top, name):
        number, start, columns = found
        end = _end_of_table(rows, start, rows[number])
        above = "。".join(cell for row in rows[top:number] for cell in row if cell)
        if not tables:
            first_title = above
        elif not kind_in(above):  # Such as a district's name, which continues the first table's subject.
            above = f"{first_title}。{above}"
        tables.append(
            PlaceTable(
                title=f"{title}。{above}",
                heading_text="。".join(cell for row in rows[number:start] for cell in row if cell),
                columns=columns,
                rows=_body(rows[start:end], len(columns.headings)),
                first_line=start + 1,
            )
        )
        top = end
    return tables


def _headings_from(rows: Rows, top: int, name: str) -> tuple[int, int, ListColumns] | None:
    """The row that heads the names, the first row of places, and the columns."""
    for number, row in enumerate(rows[top : top + _HEADING_WITHIN], top):
        if len(row) > _MOST_COLUMNS:
            return None
        _refuse_old_national_list(row, name)
        names = columns_of(row).first(ShelterColumn.NAME)
        if names is None:
            continue
        start = number + 1
        while start < min(len(rows), number + _MOST_HEADING_ROWS) and _continues_headings(row, names, rows[start]):
            start += 1
        # What starts over the names, or to their left, is the list's title and not the heading of a group of columns.
        groups = [[""] * (names + 1) + each[names + 1 :] for each in rows[max(top, number - 2) : number]]
        stacks = _stacks(groups, rows[number:start])
        columns = columns_of([stack[-1] for stack in stacks], [stack[:-1] for stack in stacks])
        if not columns.lists_places:
            continue
        addresses = columns.first(ShelterColumn.ADDRESS)
        if addresses is not None and stacks.count(stacks[names]) > 1 and stacks.count(stacks[addresses]) > 1:
            raise UnusableList(name, _("has two tables side by side. Put one under the other."), number + 1)
        return number, start, columns
    return None


def _end_of_table(rows: Rows, start: int, headings: list[str]) -> int:
    """Where the next table's title or headings begin. The same headings atop a printed page begin no new table."""
    for number in range(start, len(rows)):
        row = rows[number]
        if len(row) <= _MOST_COLUMNS and _HEADS_WHEREABOUTS.search("".join(row)) and columns_of(row).lists_places:
            end = number
            while end > max(start, number - 3) and sum(map(bool, rows[end - 1])) <= 1:
                end -= 1
            if row != headings or kind_in("".join(cell for each in rows[end:number] for cell in each)):
                return end
    return len(rows)


def _body(rows: Rows, width: int) -> Rows:
    body = [row if len(row) >= width else _padded(row, width) for row in rows]
    for above, row in pairwise(body):
        if not _DITTO.isdisjoint(row):
            row[:width] = [upper if cell in _DITTO else cell for upper, cell in zip(above, row[:width], strict=False)]
    return body


class ShortRow(list[str]):
    """A row that ended before its headings did. The cells that it lacks are unknown, and not blank."""

    length: int


def _padded(row: list[str], width: int) -> ShortRow:
    padded = ShortRow([*row, *[""] * (width - len(row))])
    padded.length = len(row)
    return padded


def _continues_headings(headings: list[str], names: int, below: list[str]) -> bool:
    """Whether a row divides some headings, as 洪水 and 土砂災害 may divide 対象とする災害."""
    has_no_name_of_its_own = names >= len(below) or below[names].strip() in ("", headings[names].strip())
    is_a_row_of_marks = any(cell.strip().isdigit() or is_ticked(cell) or is_crossed(cell) for cell in below)
    return has_no_name_of_its_own and any(below[1:]) and not is_a_row_of_marks and len(below) <= _MOST_COLUMNS


def _stacks(groups: Rows, headings: Rows) -> list[list[str]]:
    """Each column's headings, from the top. One that is merged over several columns is stored in only the first."""
    width = max(map(len, headings))
    rows = [[*row, *[""] * width][:width] for row in (*groups, *headings)]
    stacks: list[list[str]] = []
    left = [""] * len(rows)
    for cells in map(list, zip(*rows, strict=True)):
        has_a_heading = any(cells[max(len(groups) - 1, 0) :])
        for level, cell in enumerate(cells):
            if cell or not any(cells[level:]):
                break
            cells[level] = left[level]
        left = cells
        stack = list(dict.fromkeys(filter(None, cells))) if has_a_heading else [""]
        if len(stack) > 1 and _UNIT.fullmatch(stack[-1].strip()):
            stack[-2:] = [stack[-2] + (stack[-1] if stack[-1].strip()[0] in "(（[" else "")]
        stacks.append(stack)
    return stacks


def _from_geojson(text: str, name: str) -> PlaceTable | None:
    keys: dict[str, int] = {"緯度": 0, "経度": 1}

    def as_row(member: dict[str, Any]) -> object:
        """Each feature becomes a row as soon as it is parsed, which halves the memory that the nation's list takes."""
        if member.get("type") != "Feature" or not isinstance(member.get("properties"), dict):
            return member
        geometry = member.get("geometry")
        point = geometry.get("coordinates") if isinstance(geometry, dict) and geometry.get("type") == "Point" else None
        cells = {key: _cell(value) for key, value in member["properties"].items()}
        if isinstance(point, list) and len(point) >= 2:
            cells |= {"緯度": _cell(point[1]), "経度": _cell(point[0])}
        elif geometry:
            return member
        for key in cells:
            if len(keys) < _MOST_COLUMNS:
                keys.setdefault(key, len(keys))
        return tuple(cells.get(key, "") for key in keys)

    try:
        document = json.loads(text, object_hook=as_row)
    except (ValueError, RecursionError) as error:
        if "避難" not in text[:5000]:
            return None
        raise UnusableList(
            name, _("is not whole JSON. Was its download cut off?"), getattr(error, "lineno", 0)
        ) from None
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list):
        return None
    _refuse_old_national_list(list(keys), name)
    columns = columns_of(list(keys))
    rows = [[*each, *[""] * (len(keys) - len(each))] for each in features if isinstance(each, tuple)]
    if not rows or not columns.lists_places:
        return None
    if len(rows) < len(features):
        raise UnusableList(name, _("has features that are not points, so it cannot be read as a list of shelters."))
    return PlaceTable(title=str(document.get("name", "")), columns=columns, rows=rows, first_line=0)


def _cell(value: object) -> str:
    if isinstance(value, list):
        return "、".join(map(_cell, value))
    return "" if value is None else str(value)
