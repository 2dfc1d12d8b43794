"""The little that the rest of the site needs to know of a river, so that only that river's telegrams are reread."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from site_builder.flood.bulletin import InfoType, Office, Point, corrected_serial
from site_builder.flood.course import Present, Trace, latest_of, observations, peak_ahead, trace_of
from site_builder.flood.flooding import Flooding
from site_builder.flood.gauging import GaugeState, HighWater, state_of_station
from site_builder.flood.levels import Level, Unit
from site_builder.flood.places import Names, Town
from site_builder.flood.quick_table import Change, Column, station_names
from site_builder.flood.records import Closure
from site_builder.flood.state import Standing
from site_builder.flood.timeline import Timeline, TimelineEntry
from site_builder.flood.verdict import Caveat, State, Verdict, level_rank

RECENT = 30


class Brief(NamedTuple):
    """A bulletin in a list."""

    area: str
    stamp: str
    title: str
    kind_code: str
    kind_name: str
    serial: int | None
    issued_at: datetime
    sent_at: datetime
    headline: str
    notice: str
    issuers: tuple[str, ...]
    info_type: InfoType
    standing: Standing  # As it was when issued.
    change: Change | None
    archived: bool  # Whether it has a permanent page.
    belated: bool = False  # It amends a bulletin that another had already followed, so it is not the news it seems.
    floodings: tuple[Flooding, ...] = ()
    extraordinary: bool = False  # 臨時
    offices: tuple[Office, ...] = ()

    @property
    def corrects(self) -> int | None:
        """The number of the bulletin before, if this one was issued to correct it."""
        return corrected_serial(self.serial, self.notice) if self.info_type is InfoType.ISSUE else None

    @property
    def shown_type(self) -> InfoType:
        """What readers are told that it is: 訂正 also for a correction that was issued under the next number."""
        return self.info_type if self.corrects is None else InfoType.CORRECTION

    @property
    def as_shown(self) -> "Brief":
        """The brief with `shown_type` as its `info_type`, for a template that knows only the latter."""
        return self._replace(info_type=self.shown_type)

    @property
    def verdict(self) -> Verdict:
        return self.standing.verdict


class StationBrief(NamedTuple):
    """A station on another page than its river's."""

    code: str
    names: Names
    level: Level | None
    unit: Unit
    observation: Point | None
    peak: Point | None  # None once a newer reading has passed it.
    districts: tuple[str, ...]
    latest: Present | None = None  # The bulletin's value or a later reading, with its direction and next threshold.
    trace: Trace | None = None

    @property
    def has_no_reading(self) -> bool:
        """Whether the bulletin lists it with its present value missing."""
        return self.observation is not None and self.observation.value is None


class Step(NamedTuple):
    """A municipality's level under one bulletin."""

    brief: Brief
    level: Level | None


@dataclass(frozen=True, slots=True)
class Exposure:
    """What one river means for one municipality."""

    town: Town
    standing: Standing
    assumed: bool
    flooded: tuple[str, ...] | None  # Its districts, if it is among the flooded places. Empty for the whole town.
    stations: tuple[StationBrief, ...]
    steps: tuple[Step, ...]  # The latest bulletins, oldest first.
    changes: tuple[tuple[datetime, Level | None], ...]  # When its level changed, oldest first.
    flood_began: datetime | None = None  # Of the flood that the river's page shows.
    joined_late: bool = False  # That flood's first bulletins never arrived.


@dataclass(frozen=True, slots=True)
class RiverSummary:
    code: str
    names: Names
    prefectures: tuple[str, ...]
    standing: Standing
    latest: Brief | None
    recent: tuple[Brief, ...]  # Newest first.
    stations: tuple[Names, ...]
    exposures: dict[str, Exposure]
    issuers: tuple[str, ...]
    has_exception_zones: bool
    coverage_unknown: bool
    high_water: tuple[HighWater, ...]
    rests_on: datetime | None  # See Timeline.rests_on.
    doubted_at: datetime | None = None  # When the latest telegram that is unreadable or missing was sent.
    missing: tuple[str, ...] = ()  # The feed's words for each that is missing.
    closure: Closure | None = None
    gauge_band: int = 0  # The highest of the gauges that have passed what is announced for their own stretch.
    described: tuple[StationBrief, ...] = ()  # Every station, whichever municipalities it covers.

    @property
    def verdict(self) -> Verdict:
        return river_verdict(self.standing, self.high_water)

    @property
    def shown(self) -> Brief | None:
        return None if self.standing.state is State.NONE else self.latest

    @property
    def change(self) -> Change | None:
        return self.latest.change if self.latest and self.standing.state is State.IN_FORCE else None

    @property
    def needs_attention(self) -> bool:
        return self.verdict.needs_attention

    @property
    def unplaced(self) -> bool:
        """Under a warning, or what may be one, whose municipalities cannot all be told."""
        return self.standing.needs_attention and self.coverage_unknown

    @property
    def gravity(self) -> int:
        return self.verdict.rank


def river_verdict(standing: Standing, high_water: tuple[HighWater, ...]) -> Verdict:
    return standing.verdict.doubting(Caveat.HIGH_WATER) if high_water else standing.verdict


def brief_of(entry: TimelineEntry, archived: bool, belated: bool = False) -> Brief:
    bulletin = entry.bulletin
    state = State.CANCELLED if bulletin.cancelled else State.LIFTED if bulletin.lifts else State.IN_FORCE
    return Brief(
        bulletin.area,
        bulletin.stamp,
        bulletin.title,
        bulletin.kind_code,
        bulletin.kind_name,
        bulletin.serial,
        bulletin.issued_at,
        bulletin.sent_at,
        bulletin.headline,
        bulletin.notice,
        bulletin.issuers,
        bulletin.info_type,
        Standing(state, bulletin.level),
        entry.change,
        archived,
        belated,
        entry.floodings,
        # A telegram from the feed has no 臨時 mark, but its headline has the procedures' set phrase.
        bulletin.extraordinary or "大雨は峠を越えた" in bulletin.headline,
        bulletin.offices,
    )


def station_briefs(
    columns: Sequence[Column], flood: Sequence[TimelineEntry] = (), gauges: Sequence[GaugeState] = ()
) -> list[StationBrief]:
    """Made once for a river. Each municipality adds its own districts."""
    briefs = []
    for column in columns:
        report, gauge = column.report, state_of_station(gauges, column)
        brief = StationBrief(
            code=report.code,
            names=station_names(column),
            level=column.level,
            unit=report.unit,
            observation=report.observation,
            peak=peak_ahead(report, gauge),
            districts=(),
            latest=latest_of(report, gauge),
            trace=trace_of(report, observations(flood, report.key), gauge),
        )
        briefs.append(brief)
    return briefs


def exposure_of(
    town: Town,
    timeline: Timeline,
    columns: tuple[Column, ...],
    standing: Standing,
    briefs: dict[str, Brief],
    closure: Closure | None = None,
    described: Sequence[StationBrief] | None = None,
) -> Exposure:
    """`columns` are the stations as the river's page shows them now, and `described` their `station_briefs`."""
    current = timeline.current
    row = current.table.row(town.key) if current else None
    own = standing
    if standing.in_force:
        assert current is not None
        level = current.level_of(town.key)
        own = Standing() if level is Level.BELOW else Standing(standing.state, level)
        own = replace(own, newer_unreadable=standing.newer_unreadable, doubts=standing.doubts)
    flooded = None
    if current and row and row.flooded and not closure:
        places = [each for place in current.bulletin.flooded for each in place.towns if each.town.key == town.key]
        one_covers_it_all = any(not each.names for each in places)
        flooded = () if one_covers_it_all else tuple(dict.fromkeys(name for each in places for name in each.names))
    stations = []
    for column, station in zip(columns, described or station_briefs(columns), strict=True):
        stations += [station._replace(districts=own.names) for own in column.towns if own.town.key == town.key]
    stations.sort(key=lambda station: -level_rank(station.level))
    steps, changes = _history(town, timeline, briefs)
    if closure and changes and changes[-1][1] is not Level.BELOW:
        changes = (*changes, (closure.at, Level.BELOW))
    began, joined_late = None, False
    if standing.state is not State.NONE:
        began = min(entry.bulletin.issued_at for entry in timeline.floods[-1])
        joined_late = (timeline.floods[-1][0].bulletin.serial or 1) > 1
    assumed = own.in_force and (row is None or row.assumed)
    return Exposure(town, own, assumed, flooded, tuple(stations), steps, changes, began, joined_late)


def _history(
    town: Town, timeline: Timeline, briefs: dict[str, Brief]
) -> tuple[tuple[Step, ...], tuple[tuple[datetime, Level | None], ...]]:
    steps = []
    changes: list[tuple[datetime, Level | None]] = []
    for flood in timeline.floods[-RECENT:]:
        last: Level | None = Level.BELOW
        if changes and changes[-1][1] is not Level.BELOW:  # Its 解除 never arrived.
            changes.append((flood[0].bulletin.issued_at, Level.BELOW))
        for entry in flood:
            level = entry.level_of(town.key)
            steps.append(Step(briefs[entry.bulletin.digest], level))
            if level != last and not entry.replaced_by:
                changes.append((entry.bulletin.issued_at, level))
                last = level
    return tuple(steps[-RECENT:]), tuple(changes[-RECENT:])
