"""The view model of a river's page and of a bulletin's permanent page."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from site_builder.flood.bulletin import Bulletin, Office
from site_builder.flood.course import observations
from site_builder.flood.gauging import GaugeState, HighWater, state_of_station
from site_builder.flood.levels import Level
from site_builder.flood.places import Gazetteer, Names, Town
from site_builder.flood.quick_table import Change, Column, Row
from site_builder.flood.records import Closure
from site_builder.flood.river import River
from site_builder.flood.situation import Situation
from site_builder.flood.state import Standing
from site_builder.flood.summary import Brief, river_verdict
from site_builder.flood.timeline import TimelineEntry
from site_builder.flood.verdict import Verdict, level_rank
from site_builder.pages.exports.readings_csv import ReadingsCsv
from site_builder.pages.views.flooding import FloodingView, flooding_view
from site_builder.pages.views.poster import Code
from site_builder.pages.views.resources import Resource, form_resources, other_resources
from site_builder.pages.views.station import (
    GaugeView,
    RainView,
    StationView,
    gauge_views,
    rain_views,
    station_view,
    with_leader,
)

PAST_FLOODS = 10
# With more than this, the reference section would keep a page from arriving in one round trip.
_MOST_STATIONS = 4
_MOST_TOWNS = 12
_MOST_DISTRICT_CHARACTERS = 300


class TownLink(NamedTuple):
    code: str  # Empty if the site has no page for it.
    names: Names


class QuickTableRow(NamedTuple):
    town: TownLink
    level: Level | None
    assumed: bool
    flooded: bool
    change: Change | None
    cells: list[int | None]  # By column: a level, None for unknown, 0 where the station does not cover it.


class PastFlood(NamedTuple):
    first: Brief
    last: Brief
    highest: Standing


@dataclass(frozen=True, slots=True)
class RiverView:
    river: River
    names: Names
    standing: Standing
    permanent: bool
    bulletin: Bulletin | None
    brief: Brief | None
    replaced_by: Brief | None
    texts: tuple[str, ...]  # The 主文 that name no single station.
    columns: list[StationView]  # In the telegram's order.
    stations: list[StationView]  # Highest level first.
    rows: list[QuickTableRow]
    coverage_unknown: bool
    towns: list[TownLink]
    prefectures: list[TownLink]
    high_water: tuple[HighWater, ...]
    gauges: list[GaugeView]
    rain_gauges: list[RainView]
    resources: tuple[Resource, ...]
    other_resources: tuple[Resource, ...]
    contacts: tuple[Office, ...]
    issuers: tuple[str, ...]
    earlier: list[Brief]  # Of this flood, newest first.
    past_floods: list[PastFlood]
    missing: tuple[str, ...] = ()
    closure: Closure | None = None

    @property
    def reference_is_in_record(self) -> bool:
        """Whether its stations' stretches, districts and thresholds are left to the bulletin's permanent page."""
        has_a_record = self.brief is not None and self.brief.archived and not self.permanent
        districts = sum(len(town + names) for station in self.columns for town, names in station.towns)
        is_large = (
            len(self.columns) > _MOST_STATIONS or len(self.rows) > _MOST_TOWNS or districts > _MOST_DISTRICT_CHARACTERS
        )
        return has_a_record and is_large

    @property
    def verdict(self) -> Verdict:
        return river_verdict(self.standing, self.high_water)

    @property
    def flooding(self) -> FloodingView | None:
        floodings = self.brief.floodings if self.brief and self.standing.in_force else ()
        return flooding_view(self.names, floodings, (station.names for station in self.columns))

    @property
    def codes(self) -> tuple[Code, ...]:
        return tuple(Code(resource, resource.qr_path) for resource in self.resources)

    @property
    def area_level(self) -> Level | None:
        """The river's level, as the quick table has it."""
        return Level.BELOW if self.bulletin and self.bulletin.lifts else self.standing.level

    @property
    def lead(self) -> StationView | None:
        return next((station for station in self.stations if station.leads), None)

    @property
    def sections(self) -> list[str]:
        """The ids of the sections that it has, in order."""
        bulletin = self.bulletin
        stands = bulletin if bulletin and not bulletin.cancelled else None
        present = {
            "flooded": stands and stands.flooded,
            "floodwater": stands and stands.floodwater,
            "quick": stands,
            "towns": self.towns and not stands,
            "zones": self.river.exception_zones,
            "stations": self.stations or self.texts,
            "rain": self.rain_gauges or (bulletin and (bulletin.rain or bulletin.rain_text)),
            "reference": self.stations or self.gauges,
            "resources": True,
            "contacts": self.contacts or self.issuers,
            "history": self.earlier,
            "past": self.past_floods,
        }
        return [name for name, shown in present.items() if shown]

    @property
    def gauges_have_readings(self) -> bool:
        return any(gauge.reading for gauge in self.gauges)

    @property
    def shows_station_levels(self) -> bool:
        return self.bulletin is not None and not self.bulletin.lifts

    @property
    def assumed(self) -> bool:
        return any(row.assumed for row in self.rows)

    @property
    def shows_highest(self) -> bool:
        """Whether the quick table needs a column for each municipality's own level."""
        return len(self.columns) != 1 or any(row.cells != [row.level] for row in self.rows)


class RiverViews:
    """Makes the views of one river. `towns` and `prefectures` are those that have pages, or None for all."""

    def __init__(
        self,
        situation: Situation,
        places: Gazetteer,
        towns: Collection[str] | None = None,
        prefectures: Collection[str] | None = None,
    ) -> None:
        self._situation = situation
        self._places = places
        self._published = towns
        self._prefectures = [
            TownLink(code, places.prefectures[code])
            for code in situation.prefectures
            if prefectures is None or code in prefectures
        ]
        self._resources = form_resources(situation.river), other_resources(situation.river)

    def current(self, downloads: Sequence[ReadingsCsv]) -> RiverView:
        situation = self._situation
        flood = situation.timeline.floods[-1] if situation.shown else ()
        return self._view(flood, situation.columns, situation.standing, situation.gauges, downloads, permanent=False)

    def permanent(self, flood: Sequence[TimelineEntry]) -> RiverView:
        """The view of the last entry of `flood`.

        It depends on nothing later, so a new bulletin rewrites no old page.
        """
        standing = self._situation.briefs[flood[-1].bulletin.digest].standing
        return self._view(flood, flood[-1].table.columns, standing, (), (), permanent=True)

    def _view(
        self,
        flood: Sequence[TimelineEntry],
        columns: Sequence[Column],
        standing: Standing,
        gauges: Sequence[GaugeState],
        downloads: Sequence[ReadingsCsv],
        permanent: bool,
    ) -> RiverView:
        situation, briefs = self._situation, self._situation.briefs
        river = situation.river
        entry = flood[-1] if flood else None
        bulletin = entry.bulletin if entry else None
        mains = bulletin.main_texts if bulletin else ()
        by_station = {each.station_key: each.path for each in downloads}
        by_gauge = {id(each.gauge): each.path for each in downloads if each.gauge}
        seen = [*flood[:-1], TimelineEntry(entry.bulletin, entry.table, None)] if entry else []
        views = [
            station_view(
                column,
                f"station-{number}",
                tuple(main.text for main in mains if main.stations == (column.report.key,) and main.text),
                observations(seen, column.report.key),
                state_of_station(gauges, column),
                by_station.get(column.report.key, ""),
            )
            for number, column in enumerate(columns, 1)
        ]
        views = with_leader(views)
        last = entry or situation.timeline.current
        name = (bulletin and bulletin.area_name) or river.name
        towns = {each.town.key: each.town for column in columns for each in column.towns}
        return RiverView(
            river=river,
            names=Names(name, river.kana if name == river.name else "", river.english),
            standing=standing,
            permanent=permanent,
            bulletin=bulletin,
            brief=briefs[bulletin.digest] if bulletin else None,
            replaced_by=briefs[entry.amended_by.digest].as_shown if entry and entry.amended_by else None,
            texts=tuple(main.text for main in mains if len(main.stations) != 1 and main.text),
            columns=views,
            stations=sorted(views, key=lambda view: -level_rank(view.level)),
            rows=sorted(
                (self._row(row, columns) for row in (entry.table.rows if entry else ())),
                key=lambda row: -level_rank(row.level),
            ),
            coverage_unknown=bool(entry and entry.table.coverage_unknown),
            towns=[self._town(town) for town in towns.values()],
            prefectures=[] if permanent else self._prefectures,
            high_water=() if permanent else situation.high_water,
            gauges=[] if permanent else gauge_views(river, gauges, by_gauge),
            rain_gauges=rain_views(river, gauges, by_gauge),
            resources=self._resources[0],
            other_resources=self._resources[1],
            contacts=(bulletin and bulletin.offices) or river.contacts or (last.bulletin.offices if last else ()),
            issuers=(bulletin and bulletin.issuers) or river.issuers or (last.bulletin.issuers if last else ()),
            earlier=[briefs[each.bulletin.digest] for each in reversed(flood[:-1])],
            past_floods=[] if permanent else self._past_floods(),
            missing=() if permanent else situation.missing_texts,
            closure=None if permanent else situation.closure,
        )

    def _town(self, town: Town) -> TownLink:
        linked = self._published is None or town.code in self._published
        return TownLink(town.code if linked else "", self._places.towns.get(town.code) or Names(town.name))

    def _row(self, row: Row, columns: Sequence[Column]) -> QuickTableRow:
        cells = [row.cells.get(column.report.key, 0) for column in columns]
        return QuickTableRow(self._town(row.town), row.level, row.assumed, row.flooded, row.change, cells)

    def _past_floods(self) -> list[PastFlood]:
        situation = self._situation
        floods = situation.timeline.floods[: -1 if situation.shown else None]
        past = []
        for flood in reversed(floods[-PAST_FLOODS:]):
            briefs = [situation.briefs[entry.bulletin.digest] for entry in flood]
            stood = [brief for brief, entry in zip(briefs, flood, strict=True) if not entry.replaced_by]
            highest = max((brief.standing for brief in stood), key=lambda each: (each.level or 0, each.gravity))
            past.append(PastFlood(briefs[0], briefs[-1], highest))
        return past
