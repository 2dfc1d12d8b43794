"""The quick table (警戒レベル相当情報等早見表): the level of each station and municipality under one bulletin."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from site_builder.flood.bulletin import Bulletin, Districts, StationReport
from site_builder.flood.levels import Level
from site_builder.flood.places import Names, Town
from site_builder.flood.river import River, Station

_PREFIX = re.compile(r"\s*【警戒レベル\s*([1-5１-５])")


class Change(StrEnum):
    NEW = "new"  # 新着
    UPDATED = "updated"  # 更新


@dataclass(frozen=True, slots=True)
class Column:
    report: StationReport
    station: Station | None  # Its entry in the river file.
    level: Level | None
    towns: tuple[Districts, ...]
    change: Change | None = None
    unmeasured: bool = False  # Its level is unknown only for want of a reading. Other stations give the river's.


@dataclass(frozen=True, slots=True)
class Row:
    town: Town
    level: Level | None
    # By station key: the stations that cover the town, and, as None, those that may.
    cells: Mapping[str, Level | None]
    flooded: bool = False
    assumed: bool = False  # Its own level could not be established, so it shows the area's.
    change: Change | None = None


@dataclass(frozen=True, slots=True)
class QuickTable:
    columns: tuple[Column, ...] = ()
    rows: tuple[Row, ...] = ()
    coverage_unknown: bool = False  # Municipalities beyond the rows may be under this bulletin.

    def row(self, town: str) -> Row | None:
        return next((row for row in self.rows if row.town.key == town), None)


def station_names(column: Column) -> Names:
    """The bulletin's name, with the river file's readings if they are of the same name."""
    station, name = column.station, column.report.name
    return Names(name, station.kana, station.english) if station and station.name == name else Names(name)


def announced_level(text: str) -> Level | None:
    """The level in a 主文's prefix."""
    match = _PREFIX.match(text)
    return Level(int(match[1])) if match else None


def station_levels(bulletin: Bulletin) -> dict[str, Level | None]:
    """Each station's announced level, by key. Silence on a station with no reading does not put it below level 2."""
    return _announced_levels(bulletin) | dict.fromkeys(_unmeasured(bulletin))


def _unmeasured(bulletin: Bulletin) -> set[str]:
    """The stations that would pass for below level 2, though the bulletin has no value and no word for them."""
    without_values = {station.key for station in bulletin.stations if station.has_no_value}
    if bulletin.lifts or not without_values:
        return set()
    spoken_of = {key for main in bulletin.main_texts if _speaks_of_a_level(main.text) for key in main.stations}
    levels = _announced_levels(bulletin)
    return {key for key in without_values - spoken_of if levels[key] is Level.BELOW}


def _speaks_of_a_level(text: str) -> bool:
    return announced_level(text) is not None or "下回" in text  # As in 「氾濫注意水位」を下回りました。


def _announced_levels(bulletin: Bulletin) -> dict[str, Level | None]:
    if bulletin.lifts:
        return {station.key: Level.BELOW for station in bulletin.stations}
    announced: dict[str, Level] = {}
    unreadable = bulletin.main_text_damaged
    for main in () if bulletin.cancelled else bulletin.main_texts:
        level = announced_level(main.text)
        if level is None:
            unreadable |= "警戒レベル" in main.text[:12]
            continue
        unreadable |= not main.stations
        for key in main.stations:
            announced[key] = max(level, announced.get(key, level))
    a_station_has_the_rivers_level = max(announced.values(), default=0) >= (bulletin.level or Level.ADVISORY)
    silent = Level.BELOW if a_station_has_the_rivers_level and not unreadable else None
    return {station.key: announced.get(station.key, silent) for station in bulletin.stations}


def quick_table(
    bulletin: Bulletin, river: River, earlier: Mapping[str, StationReport], reached: Iterable[Town] = ()
) -> QuickTable:
    """`earlier` holds each station as last described, and `reached` the flooded places of this flood."""
    levels, unmeasured = station_levels(bulletin), _unmeasured(bulletin)
    columns = []
    for report in _stations(bulletin, river, earlier):
        station = river.station(report.code, report.name)
        # A report of flooding replaces the station-to-municipality list, but the other towns are still under warning.
        remembered = earlier[report.key].towns if report.key in earlier and not report.listed else ()
        towns = merge_districts(report.towns, remembered, station.towns if station else ())
        level = Level.BELOW if bulletin.lifts else levels.get(report.key)
        columns.append(Column(report, station, level, towns, unmeasured=report.key in unmeasured))

    flooded = {each.town.key: each.town for place in bulletin.flooded for each in place.towns}
    if bulletin.lifts or bulletin.cancelled:
        flooded = {}
    towns_by_key = {each.town.key: each.town for column in columns for each in column.towns} | flooded
    is_unexplained = _level_is_unexplained(bulletin, columns, bool(flooded))
    covered = [{each.town.key for each in column.towns} for column in columns]
    stations = list(zip(columns, covered, strict=True))
    rows = [_row(town, bulletin, stations, key in flooded, is_unexplained) for key, town in towns_by_key.items()]

    # JMA's table is by river, so a town of it that no station covers can be under any of them.
    stationless = [town for town in river.listed_towns if town.key not in towns_by_key]
    for town in stationless:
        rows.append(Row(town, Level.BELOW if bulletin.lifts else bulletin.level, {}, assumed=not bulletin.lifts))
        towns_by_key[town.key] = town

    # Floodwater can reach a town that no station covers. Only a whole bulletin below level 5 shows that to be over.
    is_whole = bool(bulletin.stations) and not bulletin.damaged
    flooding_is_over = bulletin.lifts or (is_whole and bulletin.level is not Level.EMERGENCY)
    if not flooding_is_over:
        rows += [Row(town, bulletin.level, {}, assumed=True) for town in reached if town.key not in towns_by_key]
    return QuickTable(tuple(columns), tuple(rows), not bulletin.lifts and _may_reach_other_towns(river, columns, rows))


def _level_is_unexplained(bulletin: Bulletin, columns: list[Column], has_flooded_places: bool) -> bool:
    """The river's level comes from somewhere. If nothing accounts for it, no town can be ruled out."""
    if has_flooded_places:  # They account for any level.
        return False
    every_station_is_known = all(column.level for column in columns)
    highest = max((column.level or 0 for column in columns), default=0)
    none_reaches_the_rivers_level = highest < (bulletin.level or 0)
    return every_station_is_known and none_reaches_the_rivers_level


def _row(
    town: Town, bulletin: Bulletin, stations: list[tuple[Column, set[str]]], is_flooded: bool, is_unexplained: bool
) -> Row:
    """`stations` has each column with the keys of the towns that it covers."""
    cells: dict[str, Level | None] = {}
    possible = [bulletin.level] if is_unexplained else []
    for column, covered in stations:
        may_cover_any_town = not covered and column.level is not Level.BELOW
        if town.key in covered:
            cells[column.report.key] = column.level
            if column.level is None:
                possible.append(None if column.unmeasured else bulletin.level)
        elif may_cover_any_town:
            cells[column.report.key] = None
            possible.append(None if column.unmeasured else column.level or bulletin.level)
    if is_flooded:
        return Row(town, Level.EMERGENCY, cells, flooded=True)
    own = max((level for level in cells.values() if level), default=None)
    level = max((each for each in (own, *possible) if each), default=None)
    calm_is_in_doubt = level is Level.BELOW and None in possible
    if calm_is_in_doubt:
        level = None
    return Row(town, level, cells, assumed=level != own or level is None)


def _may_reach_other_towns(river: River, columns: list[Column], rows: list[Row]) -> bool:
    warned = [column for column in columns if column.level is not Level.BELOW and not column.unmeasured]
    a_station_names_no_towns = not columns or any(not column.towns for column in warned)
    an_address_has_no_town = any(column.report.unplaced for column in warned)
    a_warned_town_has_no_code = any(not row.town.code and row.level is not Level.BELOW for row in rows)
    no_list_says_which = a_station_names_no_towns and not river.listed_towns
    return no_list_says_which or an_address_has_no_town or a_warned_town_has_no_code


def _stations(bulletin: Bulletin, river: River, earlier: Mapping[str, StationReport]) -> list[StationReport]:
    """The bulletin's stations; where it is simplified or damaged, also those it is silent on."""
    reports = list(bulletin.stations)
    describes_its_stations = any(each.listed or each.stretches or each.thresholds for each in reports)
    if describes_its_stations and not bulletin.damaged:
        return reports
    others = [replace(each, series=(), observed_at=None, listed=False) for each in earlier.values()]
    for other in (*others, *map(blank_report, river.stations)):
        if not any(other.key == each.key or other.name == each.name for each in reports):
            reports.append(other)
    return reports


def blank_report(station: Station) -> StationReport:
    """A station of the river file, about which no bulletin says anything."""
    return StationReport(
        station.key,
        station.code,
        station.name,
        station.location,
        station.river,
        station.unit,
        thresholds=station.thresholds,
        stretches=station.stretches,
    )


def merge_districts(*sources: Iterable[Districts]) -> tuple[Districts, ...]:
    """Every town once, with the districts of the first source that names any."""
    merged: dict[str, Districts] = {}
    for source in sources:
        for each in source:
            if each.town.key not in merged or not merged[each.town.key].names:
                merged[each.town.key] = each
    return tuple(merged.values())


def change_of(level: Level | None, earlier: Iterable[Level | None]) -> Change | None:
    """新着 for a first level in this flood, 更新 for one that differs from the last known."""
    known = [each for each in earlier if each]
    if level is None:
        return None
    if max(known, default=Level.BELOW) is Level.BELOW:
        return Change.NEW if level > Level.BELOW else None
    return Change.UPDATED if level != known[-1] else None
