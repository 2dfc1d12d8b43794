"""One river at one time: its file, its floods and its gauges, and the summary that other pages use."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from site_builder.flood.dating import Dated, can_overtake, is_ahead
from site_builder.flood.gauging import GaugeState, HighWater, high_water
from site_builder.flood.places import PREFECTURE_CODE, Names, Town
from site_builder.flood.quick_table import Column, blank_report, merge_districts, station_names
from site_builder.flood.records import Closure, Missing
from site_builder.flood.river import River
from site_builder.flood.state import LIFTED_FOR, UNCONFIRMED_AFTER, Standing, standing_of, turns_at
from site_builder.flood.summary import RECENT, Brief, RiverSummary, brief_of, exposure_of, river_verdict, station_briefs
from site_builder.flood.timeline import Timeline, TimelineEntry
from site_builder.flood.verdict import Caveat, State, Verdict

_NONE_MISDATED = Dated(())


@dataclass(frozen=True)
class Situation:
    river: River
    timeline: Timeline
    now: datetime
    gauges: tuple[GaugeState, ...] = ()
    unreadable: tuple[datetime | None, ...] = ()  # When each unreadable telegram was sent, where that can be told.
    history_limit: int | None = None
    missing: tuple[Missing, ...] = ()
    closures: tuple[Closure, ...] = ()
    lost: bool = False  # Its stored telegrams cannot be reached, and the last published ones stand in for them.
    dated: Dated = _NONE_MISDATED
    drafts: tuple[str, ...] = ()  # In a preview, the digests of the bulletins that are not issued.

    @cached_property
    def closure(self) -> Closure | None:
        """The operator's, until any other bulletin arrives."""
        current = self.timeline.current
        stamp = current.bulletin.stamp if current else ""
        closures = [closure for closure in self.closures if closure.stamp == stamp]
        return max(closures, default=None)

    @cached_property
    def unread(self) -> list[datetime | None]:
        """When each unreadable telegram that could change the state was sent."""
        return [time for time in self.unreadable if self._could_change_state(time)]

    @cached_property
    def awaited(self) -> list[Missing]:
        """The missing telegrams that could change the state."""
        return [telegram for telegram in self.missing if self._could_change_state(telegram.sent_at)]

    @property
    def missing_texts(self) -> tuple[str, ...]:
        return tuple(telegram.text for telegram in self.awaited if telegram.text)

    def _could_change_state(self, sent_at: datetime | None) -> bool:
        if sent_at is None:
            return True
        # A river is closed only after a long silence, so anything sent within that is news to the operator.
        if self.closure and sent_at <= self.closure.at - UNCONFIRMED_AFTER:
            return False
        rests_on = self.timeline.rests_on
        if rests_on is None:
            return True
        times = [entry.bulletin.sent_at for entry in self.timeline.entries]
        if sent_at in times:  # It is a copy.
            return False
        if not can_overtake(rests_on, sent_at, self.now):
            # A date in the future may be wrong, so only a timely bulletin can have overtaken it.
            return all(time < sent_at or is_ahead(time, self.now) for time in times)
        return sent_at > rests_on

    @cached_property
    def standing(self) -> Standing:
        current = self.timeline.current
        if self.closure:
            standing = Standing(closed=self.now < self.closure.at + LIFTED_FOR)
        else:
            standing = standing_of(current.bulletin if current else None, self.now)
        reasons = {
            Caveat.UNREADABLE: self.unread,
            Caveat.MISSING: self.awaited,
            Caveat.LOST: self.lost,
            Caveat.MISDATED: self.dated.misdated,
        }
        doubts = tuple(caveat for caveat, found in reasons.items() if found)
        drafted = (Caveat.DRAFT,) if current and current.bulletin.digest in self.drafts else ()
        return replace(standing, newer_unreadable=bool(doubts), doubts=(*drafted, *doubts))

    @property
    def verdict(self) -> Verdict:
        return river_verdict(self.standing, self.high_water)

    @property
    def shown(self) -> TimelineEntry | None:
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
        columns = {filed.key: Column(blank_report(filed), filed, None, filed.towns) for filed in self.river.stations}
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
        """Every municipality that the river's file, any of its telegrams or JMA's table has named, by code."""
        named: list[Town] = []
        for station in self.river.stations:
            named += [districts.town for districts in station.towns]
        for entry in self.timeline.entries:
            named += [row.town for row in entry.table.rows]
        named += self.river.listed_towns
        return {town.code: town for town in named if town.code}

    @cached_property
    def prefectures(self) -> tuple[str, ...]:
        codes = {*self.river.prefectures, *(code[:2] for code in self.towns)}
        for entry in self.timeline.entries:
            codes.update(prefecture.code[:2] for prefecture in entry.bulletin.prefectures)
        return tuple(sorted(filter(PREFECTURE_CODE.fullmatch, codes)))

    @cached_property
    def briefs(self) -> dict[str, Brief]:
        """The bulletins' briefs by digest, oldest first."""
        entries = self.timeline.entries
        first = len(entries) - (self.history_limit or len(entries))
        briefs = []
        followed_at = None  # When the first of the bulletins that stand after this one was sent.
        for index in reversed(range(len(entries))):
            bulletin = entries[index].bulletin
            belated = followed_at is not None and followed_at < bulletin.sent_at
            briefs.append((bulletin.digest, brief_of(entries[index], index >= first, belated)))
            followed_at = min(followed_at or bulletin.sent_at, bulletin.sent_at)
        return dict(reversed(briefs))

    @cached_property
    def _passed(self) -> tuple[HighWater, ...]:
        in_force = self.shown.bulletin if self.shown and self.standing.in_force else None
        return high_water(self.gauges, self.columns, self.river.gauges, in_force)

    @cached_property
    def high_water(self) -> tuple[HighWater, ...]:
        """The gauges that suggest more than the river's level."""
        return tuple(gauge for gauge in self._passed if gauge.band > (self.standing.level or 0))

    @property
    def moments(self) -> list[datetime]:
        """The times at which the clock alone changes what is shown."""
        moments = list(self.dated.moments)
        if self.timeline.current:
            moments.append(turns_at(self.timeline.current.bulletin))
        if self.closure:
            moments.append(self.closure.at + LIFTED_FOR)
        for gauge in self.gauges:
            moments += gauge.moments
        return moments

    def summary(self) -> RiverSummary:
        current, briefs = self.timeline.current, self.briefs
        doubted = [*self.unread, *(telegram.sent_at for telegram in self.awaited)]
        stations = station_briefs(self.columns, self.timeline.floods[-1] if self.shown else (), self.gauges)
        return RiverSummary(
            code=self.river.code,
            names=self.names,
            prefectures=self.prefectures,
            standing=self.standing,
            latest=briefs[current.bulletin.digest] if current else None,
            recent=tuple(
                sorted(briefs.values(), key=lambda brief: (brief.sent_at, brief.stamp), reverse=True)[:RECENT]
            ),
            stations=tuple(map(station_names, self.columns)),
            exposures={
                code: exposure_of(town, self.timeline, self.columns, self.standing, briefs, self.closure, stations)
                for code, town in self.towns.items()
            },
            issuers=self.river.issuers or (current.bulletin.issuers if current else ()),
            has_exception_zones=bool(self.river.exception_zones),
            coverage_unknown=current.table.coverage_unknown if current and self.shown else not self.towns,
            high_water=self.high_water,
            rests_on=self.timeline.rests_on,
            doubted_at=max(filter(None, doubted), default=None),
            missing=self.missing_texts,
            closure=self.closure,
            gauge_band=max((gauge.band for gauge in self._passed), default=0),
            described=tuple(stations),
        )
