"""A list's file as headings and rows, whether it is CSV, a workbook or GeoJSON."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from site_builder.findings import InputError
from site_builder.messages import _
from site_builder.sources.rivers.lines import is_json
from site_builder.sources.sheets import Rows, is_workbook, read_workbook, text_rows
from site_builder.sources.shelters.headings import ListColumns, ShelterColumn, columns_of, hazards_in, plain_heading
from site_builder.sources.text import decode

_HEADING_WITHIN = 20  # Rows from the top.
_MOST_COLUMNS = 500
_OLD_NATIONAL_LIST = _(
    "is 国土数値情報's list of shelters (P20), which is old and does not say which places are for landslides. "
    "Use the municipality's own list, or: kawaraban import --shelters"
)


class UnusableList(InputError):
    """A file that is plainly a list of places, and cannot be read."""


@dataclass(frozen=True, kw_only=True)
class PlaceTable:
    title: str  # The sheet's name, and whatever stands above the headings.
    columns: ListColumns
    rows: Rows  # Each as long as the headings, or longer.
    first_line: int  # Of the first row. 0 in GeoJSON, whose lines are not counted.


def place_tables(data: bytes, name: str) -> list[PlaceTable]:
    """Each table of named places in a file. Empty for a file of any other kind."""
    if is_json(data):
        tables = [_from_geojson(decode(data, name), name)]
    elif is_workbook(data):
        if data.startswith(b"PK") and b"xl/" not in data and b"opendocument" not in data[:200]:
            return []  # An archive of other files.
        tables = [_from_rows(sheet.rows, sheet.title, name) for sheet in read_workbook(data, name) if not sheet.hidden]
    else:
        tables = [_from_text(decode(data, name), name)]
    return [table for table in tables if table]


def _from_text(text: str, name: str) -> PlaceTable | None:
    has_headings = _from_rows(text_rows(text, name, most=_HEADING_WITHIN + 1), "", name)
    table = _from_rows(text_rows(text, name), "", name) if has_headings else None
    if table is None:
        return None
    width = max(index for index, heading in enumerate(table.columns.headings, 1) if heading)
    short_rows = [row for row in table.rows if isinstance(row, ShortRow) and row.length]
    ends_in_mid_row = len(table.rows) > 1 and not text.endswith(("\n", "\r")) and short_rows == table.rows[-1:]
    if ends_in_mid_row and short_rows[0].length > 1:
        last_line = table.first_line + len(table.rows) - 1
        raise UnusableList(name, _("ends in the middle of a row. Was its download cut off?"), last_line)
    # A quote that is left open swallows the rows after it without any error.
    for line, row in enumerate(table.rows, table.first_line):
        if any("\n" in cell and cell.count(",") >= width - 1 > 1 for cell in row):
            raise UnusableList(name, _("has a quote that is left open, so its rows cannot be told apart."), line)
        if "".join(row[len(table.columns.headings) :]).strip():
            raise UnusableList(name, _("has more cells than headings in this row. Is a comma out of place?"), line)
    return table


def _refuse_old_national_list(headings: Sequence[str], name: str) -> None:
    if any(each.upper().startswith("P20_") for each in headings) or {"施設規模", "地震災害"} <= {*headings}:
        raise UnusableList(name, _OLD_NATIONAL_LIST)


def _from_rows(rows: Rows, title: str, name: str) -> PlaceTable | None:
    for number, row in enumerate(rows[:_HEADING_WITHIN]):
        if len(row) > _MOST_COLUMNS:
            return None
        _refuse_old_national_list(row, name)
        columns = columns_of(row)
        below = rows[number + 1] if number + 1 < len(rows) else []
        start = number + 1
        if _continues_headings(columns, below):
            padded = [*below, *[""] * (len(row) - len(below))]
            headings = [lower or upper for upper, lower in zip([*row, *[""] * len(below)], padded, strict=False)]
            columns, start = columns_of(headings, _spread(row, len(headings))), number + 2
        elif number and sum(map(bool, rows[number - 1])) and columns.lists_places:
            columns = columns_of(row, _spread(["", *rows[number - 1][1:]], len(row)))
        if columns.lists_places:
            width = len(columns.headings)
            body = [each if len(each) >= width else _padded(each, width) for each in rows[start:]]
            above = " ".join(cell for each in rows[:number] for cell in each if cell)
            return PlaceTable(title=f"{title} {above}", columns=columns, rows=body, first_line=start + 1)
    return None


class ShortRow(list[str]):
    """A row that ended before its headings did. The cells that it lacks are unknown, and not blank."""

    length: int


def _padded(row: list[str], width: int) -> ShortRow:
    padded = ShortRow([*row, *[""] * (width - len(row))])
    padded.length = len(row)
    return padded


def _continues_headings(columns: ListColumns, below: list[str]) -> bool:
    """Whether the next row divides some headings, as 洪水 and 土砂災害 may divide 対象とする災害."""
    name = columns.first(ShelterColumn.NAME)
    if name is None or not any(below):
        return False
    has_no_name_of_its_own = name >= len(below) or below[name].strip() in ("", columns.headings[name].strip())
    return has_no_name_of_its_own and any(hazards_in(plain_heading(cell)) or "緯度" in cell for cell in below)


def _spread(row: list[str], width: int) -> list[str]:
    """A heading that is merged over several columns is stored in only the first of them."""
    spread: list[str] = []
    for cell in [*row, *[""] * (width - len(row))]:
        spread.append(cell or (spread[-1] if spread else ""))
    return spread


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
