"""One river at one time: its file, its floods and its gauges, and the summary that other pages use."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from site_builder.flood.gauging import GaugeState, high_water
from site_builder.flood.places import PREFECTURE_CODE, Names, Town
from site_builder.flood.quick_table import Column, blank_report, merge_districts
from site_builder.flood.river import River
from site_builder.flood.state import Standing, State, standing_of, turns_at
from site_builder.flood.summary import RECENT, Brief, HighWater, RiverSummary, brief_of, exposure_of, station_names
from site_builder.flood.timeline import Entry, Timeline


@dataclass(frozen=True)
class Situation:
    river: River
    timeline: Timeline
    now: datetime
    gauges: tuple[GaugeState, ...] = ()
    unreadable: tuple[datetime | None, ...] = ()  # When each unreadable telegram was sent, where that can be told.
    history_limit: int | None = None

    @cached_property
    def standing(self) -> Standing:
        current = self.timeline.current
        since, read = self.timeline.rests_on, {entry.bulletin.sent_at for entry in self.timeline.entries}
        newer = any(time is None or since is None or (time > since and time not in read) for time in self.unreadable)
        return standing_of(current.bulletin if current else None, self.now, newer)

    @property
    def shown(self) -> Entry | None:
        """The bulletin on the river's page."""
        return None if self.standing.state is State.NONE else self.timeline.current

    @cached_property
    def names(self) -> Names:
        river, shown = self.river, self.shown
        name = (shown and shown.bulletin.area_name) or river.name
        return Names(name, river.kana if name == river.name else "", river.english)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        """The stations: as the bulletin has them, or between floods as the river file and past telegrams do."""
        if self.shown:
            return self.shown.table.columns
        columns = {each.key: Column(blank_report(each), each, None, each.towns) for each in self.river.stations}
        for report in self.timeline.stations:
            station = self.river.station(report.code, report.name)
            blank = replace(report, series=(), observed_at=None)
            if station and station.thresholds:
                blank = replace(blank, thresholds=station.thresholds, unit=station.unit)
            towns = merge_districts(report.towns, station.towns if station else ())
            columns[station.key if station else report.key] = Column(blank, station, None, towns)
        return tuple(columns.values())

    @cached_property
    def towns(self) -> dict[str, Town]:
        """Every municipality that the river's file or any of its telegrams has named, by code."""
        filed = (each.town for station in self.river.stations for each in station.towns)
        told = (row.town for entry in self.timeline.entries for row in entry.table.rows)
        return {town.code: town for town in (*filed, *told) if town.code}

    @cached_property
    def prefectures(self) -> tuple[str, ...]:
        told = (each.code[:2] for entry in self.timeline.entries for each in entry.bulletin.prefectures)
        codes = {*self.river.prefectures, *told, *(code[:2] for code in self.towns)}
        return tuple(sorted(filter(PREFECTURE_CODE.fullmatch, codes)))

    @cached_property
    def briefs(self) -> dict[str, Brief]:
        """By digest, oldest first."""
        entries = self.timeline.entries
        first = len(entries) - (self.history_limit or len(entries))
        return {entry.bulletin.digest: brief_of(entry, index >= first) for index, entry in enumerate(entries)}

    @cached_property
    def high_water(self) -> tuple[HighWater, ...]:
        return () if self.standing.in_force else high_water(self.gauges, self.columns, self.river.gauges)

    @property
    def moments(self) -> list[datetime]:
        """The times at which the clock alone changes what is shown."""
        current = self.timeline.current
        turning = [turns_at(current.bulletin)] if current else []
        return [*turning, *(moment for gauge in self.gauges for moment in gauge.moments)]

    def summary(self) -> RiverSummary:
        current, briefs = self.timeline.current, self.briefs
        return RiverSummary(
            code=self.river.code,
            names=self.names,
            prefectures=self.prefectures,
            standing=self.standing,
            latest=briefs[current.bulletin.digest] if current else None,
            recent=tuple(sorted(briefs.values(), key=lambda each: (each.sent_at, each.stamp), reverse=True)[:RECENT]),
            stations=tuple(map(station_names, self.columns)),
            exposures={
                code: exposure_of(town, self.timeline, self.columns, self.standing, briefs)
                for code, town in self.towns.items()
            },
            issuers=self.river.issuers or (current.bulletin.issuers if current else ()),
            has_exception_zones=bool(self.river.exception_zones),
            coverage_unknown=current.table.coverage_unknown if current and self.shown else not self.towns,
            high_water=self.high_water,
            rests_on=self.timeline.rests_on,
        )
