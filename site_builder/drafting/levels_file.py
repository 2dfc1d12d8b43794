"""The table of observed and forecast values that a draft starts from. It is read whole and right, or refused."""

from __future__ import annotations

import re
from array import array
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import isnan
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

from site_builder.findings import FindingKind, InputError
from site_builder.flood.clock import JST
from site_builder.flood.criteria import as_printed
from site_builder.flood.levels import Unit
from site_builder.flood.readings import Datum, Flag, Quantity, Series
from site_builder.flood.river import River, Station
from site_builder.messages import _, joined
from site_builder.sources.gauges.datums import offset_of
from site_builder.sources.gauges.matching import Catalogue
from site_builder.sources.gauges.meaning import Phase
from site_builder.sources.gauges.terms import QUANTITY_NAMES
from site_builder.sources.sheets import is_workbook
from site_builder.sources.text import decode

if TYPE_CHECKING:  # These import pandas, which only the reading itself should wait for.
    from site_builder.sources.gauges.table import Table
    from site_builder.sources.gauges.tracks import Track

LEVELS_LIMIT = 1_000_000
CLOCK_TOLERANCE = timedelta(minutes=10)
Values = list[tuple[datetime, float | None]]


@dataclass(frozen=True)
class StationLevels:
    station: Station
    values: Values  # The observation and then the forecast, as they will be printed.
    marked: bool = False  # The table says which values are observed. Otherwise it is the first.
    earlier: int = 0  # How many older observations the table also has.
    datum: Datum = Datum.GAUGE  # What the table measured from.
    dated_by_clock: bool = False
    rounded: bool = False
    flagged: bool = False  # The table itself calls one of the values doubtful.
    before_gap: tuple[datetime, float] | None = None  # The last known observation, where the latest is 欠測.
    timed_by_clock: bool = False  # The table says only 現況, with no time of day.


@dataclass(frozen=True)
class Levels:
    name: str
    sheet: str
    stations: tuple[StationLevels, ...]
    passed_over: tuple[str, ...] = ()  # The headings of the columns, and the names of the gauges, that are not used.

    @property
    def values(self) -> dict[str, Values]:
        return {given.station.name: given.values for given in self.stations}


class _Cell(NamedTuple):
    line: int
    column: int
    time: datetime
    value: float | None
    phase: Phase
    blank: bool
    doubtful: bool


def stations_named(river: River, name: str) -> list[str]:
    """The reference stations that a code, name or alias stands for."""
    matches = Catalogue([river]).find(Series(name, Quantity.LEVEL, "", array("q"), array("d"), b""))
    return [station.name for station in river.stations if any(match.name == station.name for match in matches)]


def parse_levels(content: bytes | str, name: str, river: River, now: datetime | None = None, sheet: str = "") -> Levels:
    """Reads levels from a file's bytes or from pasted text.

    `now` dates times such as 15:20. Any fault is an InputError.
    """
    from site_builder.sources.gauges.files import check_named_as_levels

    if len(content) > LEVELS_LIMIT:
        raise InputError(name, _("is too large: the limit is {limit:,} bytes.", limit=LEVELS_LIMIT))
    table, sheet = _open(content, name, now, sheet)
    tracks = table.tracks("", _station_in_titles(table, river))
    if table.findings:
        raise InputError(name, table.findings[0].message, table.findings[0].line)
    if all(station.unit is Unit.METRES for station in river.stations):
        check_named_as_levels(PurePath(name).name, table, tracks)
    by_station, unused = _by_station(tracks, table, river)
    stations = []
    for station in river.stations:
        if station.name in by_station:
            stations.append(_station_levels(station, by_station[station.name], table, now))
    asides = [table.layout.label(column) for column in sorted(table.layout.asides)]
    return Levels(name, sheet, tuple(stations), tuple(dict.fromkeys(filter(None, [*asides, *unused]))))


def _station_in_titles(table: Table, river: River) -> str:
    """The one that a title such as 島田観測所 or the sheet's name gives. 島田川 is no station."""
    title = table.layout.titles.get("title", "")
    named = []
    for station in river.stations:
        if re.search(rf"(?:^|[\s川]){re.escape(station.name)}(?:基準|水位|観測|地点|\s|$)", title):
            named.append(station.name)
    return named[0] if len(named) == 1 else ""


class SheetNeeded(InputError):
    def __init__(self, name: str, cause: str, sheets: list[str]) -> None:
        advice = _(
            "{cause}. Its sheets are {sheets}: choose one with --sheet NAME.", cause=cause, sheets="、".join(sheets)
        )
        super().__init__(name, advice)
        self.cause, self.sheets = cause, sheets


def _open(content: bytes | str, name: str, now: datetime | None, wanted: str) -> tuple[Table, str]:
    from site_builder.sources.gauges.opening import TableForm, filled_sheets, is_example, table_of_rows, table_of_text

    if isinstance(content, str) or not is_workbook(content):
        if wanted:
            raise InputError(name, _("is not a workbook, so it has no sheet {sheet}.", sheet=wanted))
        text = content.lstrip("\ufeff") if isinstance(content, str) else decode(content, name)
        return table_of_text(text, name, now), ""
    sheets = filled_sheets(content, name)
    if wanted:
        candidates = [sheet for sheet in sheets if sheet.title == wanted]
    else:
        candidates = [sheet for sheet in sheets if not sheet.hidden and (len(sheets) == 1 or _has_heading(sheet.rows))]
    if len(candidates) != 1 or (not wanted and is_example(candidates[0])):
        cause = _("has no sheet {sheet}", sheet=wanted) if wanted else _("does not say which sheet holds the levels")
        raise SheetNeeded(name, cause, [sheet.title for sheet in sheets])
    title, rows, _hidden = candidates[0]
    return table_of_rows(rows, name, TableForm(title, now=now)), title


def _has_heading(rows: list[list[str]]) -> bool:
    """Whether a sheet has a table, and is not a cover or a sheet of notes.

    A table with a fault counts, lest another be read in its place.
    """
    from site_builder.sources.gauges.opening import TableForm, table_of_rows

    try:
        table_of_rows(rows, "", TableForm())
    except InputError as error:
        return error.finding.kind is not FindingKind.SYNTAX
    return True


def _by_station(tracks: list[Track], table: Table, river: River) -> tuple[dict[str, list[Track]], list[str]]:
    """Each reference station's tracks, and the names of those that a bulletin has no use for."""
    catalogue = Catalogue([river])
    found: dict[str, list[Track]] = {}
    unused = []
    refusals: dict[str, InputError] = {}
    for track in tracks:
        name, code, watercourse, quantity, *_rest = track.subject
        line = int(track.lines[0])
        if not name:
            cause = _("names no station. Add a column 観測所, or head the values by station.")
            raise InputError(table.name, cause, line)
        matches = catalogue.find(Series(name, Quantity.LEVEL, "", array("q"), array("d"), b"", code, watercourse))
        stations = [station for station in river.stations if any(match.name == station.name for match in matches)]
        if not matches and quantity is not Quantity.RAIN:
            known = "、".join(station.name for station in river.stations)
            cause = _(
                "{name!r} is not a reference station of {river} ({known}).", name=name, river=river.name, known=known
            )
            raise InputError(table.name, cause, line)
        fitting = [station for station in stations if track.assumed or quantity is _quantity_of(station)]
        for station in fitting:
            found.setdefault(station.name, []).append(track)
        if not fitting:
            label = table.layout.label(track.column)
            unused.append(label if name in label else f"{name} {label}")
        for station in stations:
            cause = _(
                "{column} is {quantity}, and {station} needs its {needed}.",
                column=table.layout.named(track.column),
                quantity=QUANTITY_NAMES[quantity],
                station=name,
                needed=QUANTITY_NAMES[_quantity_of(station)],
            )
            refusals.setdefault(station.name, InputError(table.name, cause, line))
    for name, refusal in refusals.items():
        if name not in found:
            raise refusal
    if not found:
        raise InputError(table.name, _without_levels(tracks))
    return found, unused


def _without_levels(tracks: list[Track]) -> str:
    if not tracks:
        return _("has a heading but no values.")
    subjects = [track.subject for track in tracks[:5]]
    held = [_("{quantity} at {name}", quantity=QUANTITY_NAMES[each.quantity], name=each.name) for each in subjects]
    return _("has no level of a reference station, only {held}.", held=joined(dict.fromkeys(held), _(" and ")))


def _quantity_of(station: Station) -> Quantity:
    return Quantity.LEVEL if station.unit is Unit.METRES else Quantity.DISCHARGE


def _station_levels(station: Station, tracks: list[Track], table: Table, now: datetime | None) -> StationLevels:
    name = table.name
    cells = []
    for track in tracks:
        cells += _cells(track, station, name)
    cells.sort(key=lambda cell: (cell.line, cell.column))
    marked = _is_marked(cells, now)
    observed, forecast = _by_marks(cells, station, name) if marked else (cells[:1], cells[1:])
    times = {observed[-1].time}
    for cell in forecast:
        if cell.time in times or cell.time < observed[-1].time:
            rule = _("Its first row is the observation, and each other row a different, later time.")
            if marked:
                rule = _("Each forecast needs a time of its own, after the last observation.")
            cause = _(
                "{station} cannot have {time:%Y-%m-%d %H:%M} here. {rule}",
                station=station.name,
                time=cell.time,
                rule=rule,
            )
            raise InputError(name, cause, cell.line)
        times.add(cell.time)
    used = [observed[-1], *sorted(forecast, key=lambda cell: cell.time)]
    written = [(cell.time, cell.value) for cell in used]
    printed = [(time, None if value is None else as_printed(value)) for time, value in written]
    return StationLevels(
        station,
        printed,
        marked,
        earlier=len(observed) - 1,
        datum=tracks[0].subject.datum,
        dated_by_clock=table.dated_by_clock,
        timed_by_clock=table.timed_by_clock,
        rounded=printed != written,
        before_gap=_before_gap(observed),
        flagged=any(cell.doubtful for cell in used),
    )


def _before_gap(observed: list[_Cell]) -> tuple[datetime, float] | None:
    known = [(cell.time, cell.value) for cell in observed if cell.value is not None]
    return known[-1] if known and observed[-1].value is None else None


def _cells(track: Track, station: Station, name: str) -> list[_Cell]:
    try:
        offset = offset_of(track.subject.datum, station, station.name)
    except ValueError as error:
        raise InputError(name, str(error), int(track.lines[0])) from None
    cells = []
    columns = (track.lines, track.times, track.values, track.flags, track.blank)
    for line, seconds, value, flag, blank in zip(*(column.tolist() for column in columns), strict=True):
        level = None if isnan(value) else round(value + offset, 8)
        time = datetime.fromtimestamp(seconds, JST)
        cells.append(_Cell(line, track.column, time, level, track.phase, blank, flag == Flag.DOUBTFUL))
    return cells


def _is_marked(cells: list[_Cell], now: datetime | None) -> bool:
    phases = {cell.phase for cell in cells}
    if Phase.FORECAST in phases:
        return True
    # 観測値 also heads tables whose later rows are a forecast. Rows that are all past are observations.
    if phases != {Phase.OBSERVED} or now is None:
        return False
    return all(cell.time <= now + CLOCK_TOLERANCE for cell in cells[:2])


def _by_marks(cells: list[_Cell], station: Station, name: str) -> tuple[list[_Cell], list[_Cell]]:
    """The observations, oldest first, and the forecast."""
    observed = sorted((cell for cell in cells if cell.phase is not Phase.FORECAST), key=lambda cell: cell.time)
    forecast = [cell for cell in cells if cell.phase is Phase.FORECAST]
    if not observed:
        cause = _(
            "{station} has only forecasts. Give its observation too, marked 実況, or write 欠測.", station=station.name
        )
        raise InputError(name, cause, cells[0].line)
    apart = {cell.column for cell in observed}.isdisjoint(cell.column for cell in forecast)
    if apart:
        # With a column for each, one of the two is left blank in most rows.
        observed = [cell for cell in observed if not cell.blank] or observed[:1]
        observed_lines = {(cell.line, cell.time) for cell in observed}
        forecast = [cell for cell in forecast if not cell.blank and (cell.line, cell.time) not in observed_lines]
    # With a row for each, so is one of the two at most times.
    foretold = {cell.time for cell in forecast if not cell.blank}
    observed = [cell for cell in observed if not (cell.blank and cell.time in foretold)] or observed[:1]
    latest = observed[-1]
    forecast = [cell for cell in forecast if not cell.blank or cell.time > latest.time]
    for cell in observed:
        if cell.time == latest.time and cell.value != latest.value:
            cause = _(
                "{station} has two observations for {time:%Y-%m-%d %H:%M}. Delete one.",
                station=station.name,
                time=cell.time,
            )
            raise InputError(name, cause, latest.line)
    return observed, forecast
