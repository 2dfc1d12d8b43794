"""The table of observed and forecast values that a draft starts from."""

from array import array
from datetime import datetime
from math import isnan, nan
from pathlib import Path

from site_builder.flood.clock import JST
from site_builder.flood.readings import Quantity, Series
from site_builder.flood.river import River
from site_builder.sources.findings import InputError
from site_builder.sources.gauges.cells import GAP_FLAGS, scale_to_metres, to_flag, to_seconds, to_value, unit_in
from site_builder.sources.gauges.layout import layout_of
from site_builder.sources.gauges.matching import Catalogue
from site_builder.sources.sheets import is_workbook, text_rows, workbook_sheets
from site_builder.sources.text import decode, read_bytes

LEVELS_LIMIT = 1_000_000
Values = list[tuple[datetime, float | None]]


def stations_named(river: River, name: str) -> list[str]:
    """The reference stations that a code, name or alias stands for."""
    matches = Catalogue([river]).find(Series(name, Quantity.LEVEL, "", array("q"), array("d"), b""))
    return [each.name for each in river.stations if any(match.name == each.name for match in matches)]


def read_levels(path: Path, river: River) -> dict[str, Values]:
    """By station: its first row, which is observed, and then its forecast."""
    name = str(path)
    data = read_bytes(path, name, LEVELS_LIMIT)
    sheets = workbook_sheets(data, name) if is_workbook(data) else [("", text_rows(decode(data, name), name))]
    rows = next((rows for _, rows in sheets if any(map(any, rows))), [])
    layout = layout_of(rows[:100], name)
    columns = layout.roles.get("station") or layout.roles.get("code")
    if not columns or len(layout.measures) != 1 or "time" not in layout.roles:
        raise InputError(
            name, "needs the three columns station, time and value (観測所, 時刻, 水位).", layout.first_row
        )
    measure = layout.measures[0]
    scale = scale_to_metres(measure.unit or unit_in(layout.titles.get("unit", "")))
    found: dict[str, Values] = {}
    for line, row in enumerate(rows[layout.first_row :], layout.first_row + 1):
        if not any(cell.strip() for cell in row):
            continue
        if any(cell.strip() for cell in row[layout.width :]):
            raise InputError(name, "has more cells than the heading. Does a number have a comma in it?", line)
        row = [*row, *[""] * layout.width]
        stations = stations_named(river, row[columns[0]])
        if not stations:
            known = "、".join(each.name for each in river.stations)
            raise InputError(name, f"{row[columns[0]]!r} is not a reference station of {river.name} ({known}).", line)
        cell = " ".join(row[column] for column in layout.roles["time"])
        try:
            time = datetime.fromtimestamp(to_seconds(cell), JST)
            cell = row[measure.column]
            flagged = (
                measure.flag_column is not None and to_flag(row[measure.flag_column], measure.symbols) in GAP_FLAGS
            )
            value = nan if flagged else round(to_value(cell)[0] * scale, 4)
        except ValueError as error:
            raise InputError(name, f"{cell.strip()!r} {error}.", line) from None
        for station in stations:
            values = found.setdefault(station, [])
            if values and (time <= values[0][0] or any(time == each for each, _ in values)):
                cause = "Its first row is the observation, and each other row a different, later time."
                raise InputError(name, f"{station} cannot have {time:%Y-%m-%d %H:%M} here. {cause}", line)
            values.append((time, None if isnan(value) else value))
    if not found:
        raise InputError(name, "has a heading but no values.")
    return {station: sorted(values, key=lambda each: each[0]) for station, values in found.items()}
