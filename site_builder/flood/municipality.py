"""A municipality's level across all of its rivers and weather warnings."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from site_builder.flood.alerts import Alert
from site_builder.flood.dangers import Danger, alert_danger, gravest_first, order_danger, river_dangers, warning_danger
from site_builder.flood.levels import Level
from site_builder.flood.orders import TownOrders
from site_builder.flood.places import Names
from site_builder.flood.quick_table import Change
from site_builder.flood.state import Standing
from site_builder.flood.summary import Brief, RiverSummary
from site_builder.flood.town_report import TownReport
from site_builder.flood.town_river import TownRiver
from site_builder.flood.verdict import Caveat, State, Verdict, combined
from site_builder.flood.weather import Weather, WeatherWarning


class UnplacedRiver(NamedTuple):
    """A river of the same prefecture that is under a warning whose municipalities are unknown."""

    code: str
    names: Names
    standing: Standing
    since: datetime | None = None  # When its bulletin was sent.


@dataclass(frozen=True)
class Municipality:
    code: str
    names: Names
    standing: Standing
    sources: tuple[TownRiver, ...]  # Worst first.
    doubts: tuple[UnplacedRiver, ...]
    changed_at: datetime | None
    previous: Level | None
    change: Change | None
    rivers_known: bool = False  # No designated river but its sources can reach it.
    weather: Weather | None = None  # None where the site does not follow warnings.
    orders: TownOrders | None = None  # None where the site does not speak for it.
    # What each family of telegrams says of it, by the family's name, apart from the rivers and the weather warnings.
    reports: Mapping[str, TownReport] = field(default_factory=dict, hash=False)

    @cached_property
    def verdict(self) -> Verdict:
        verdicts = [source.verdict for source in self.sources]
        verdicts.append(Verdict(State.NONE, None, () if self.rivers_known else (Caveat.RIVERS_UNKNOWN,)))
        verdict = combined(*verdicts, *(report.verdict for report in self.reports.values()))
        if self.weather:
            verdict = replace(combined(verdict, self.weather.verdict), all_hazards=True)
        if self.orders:
            verdict = replace(verdict, order=self.orders.level)
            if self.orders.unreadable:
                verdict = verdict.doubting(Caveat.ORDERS_UNREADABLE)
        return verdict.doubting(Caveat.UNPLACED) if self.doubts else verdict

    @cached_property
    def dangers(self) -> tuple[Danger, ...]:
        """Gravest first. An empty list is not calm by itself: only the verdict knows what could not be looked at."""
        dangers = [danger for source in self.sources for danger in river_dangers(source)]
        dangers += map(warning_danger, self.warnings)
        dangers += [alert_danger(alert) for alert in self.alerts if alert.is_danger]
        dangers += [order_danger(order, self.names) for order in self.orders.in_force] if self.orders else []
        return gravest_first(dangers)

    @property
    def warnings(self) -> tuple[WeatherWarning, ...]:
        return self.weather.warnings if self.weather else ()

    @property
    def alerts(self) -> tuple[Alert, ...]:
        return tuple(alert for report in self.reports.values() for alert in report.alerts)

    @property
    def leading_warning(self) -> WeatherWarning | None:
        """The weather warning that gives the verdict, where no river does."""
        return self.warnings[0] if self.verdict.hazard and not self.verdict.agencies.alert_leads else None

    @property
    def has_no_river(self) -> bool:
        return self.rivers_known and not self.sources

    @property
    def cause(self) -> TownRiver | None:
        return self.sources[0] if self.standing.state is not State.NONE else None

    @property
    def naming_brief(self) -> Brief | None:
        """The bulletin whose name fits this level. A river can be at 5 where this municipality is at 3."""
        cause = None if self.leading_warning or self.verdict.agencies.alert_leads else self.cause
        return cause.brief if cause and cause.standing.level == self.standing.level else None

    @property
    def assumed(self) -> bool:
        """Whether the municipality's level is its river's, since its own cannot be told."""
        return self.cause is not None and self.cause.exposure.assumed and self.standing.level is not None

    @property
    def annotated(self) -> list[TownRiver]:
        """The rivers whose present bulletin has a notice, which may change what the level means."""
        return [source for source in self.sources if source.brief and source.brief.notice]

    @property
    def below_river(self) -> bool:
        """One of its rivers is under a bulletin, but its own stations are below level 2."""
        return not self.standing.needs_attention and any(source.standing.in_force for source in self.sources)

    @property
    def high_water(self) -> bool:
        return any(source.high_water for source in self.sources)

    @property
    def uncertain(self) -> tuple[TownRiver, ...]:
        """The other rivers whose level is unknown, so that the true level may be higher."""
        others = [source for source in self.sources if source is not self.cause]
        return tuple(
            source for source in others if source.exposure.standing.needs_attention and not source.verdict.level
        )

    @property
    def unplaced(self) -> list[UnplacedRiver]:
        """Every river that may reach it at a higher level than is shown."""
        own = [
            UnplacedRiver(source.code, source.names, source.standing)
            for source in self.sources
            if source.may_reach_higher
        ]
        return [*own, *self.doubts]

    @property
    def unsure(self) -> bool:
        """Whether the municipality's standing alone would look calmer than may be true."""
        return bool(self.unplaced or self.uncertain or self.high_water)

    @property
    def needs_attention(self) -> bool:
        return self.verdict.needs_attention

    @property
    def stirred(self) -> bool:
        """Something is happening on one of its rivers, or just has, or a warning or order has just been lifted."""
        rivers = any(source.standing != Standing() or source.high_water for source in self.sources)
        return rivers or bool(self.weather and self.weather.lifted) or bool(self.orders and self.orders.lifted)

    @property
    def quiet(self) -> bool:
        """Whether the municipality's page has nothing to report that could change."""
        is_reported_on = any(report.as_of for report in self.reports.values())
        return not (self.stirred or is_reported_on or self.needs_attention or (self.weather and self.weather.caveats))


def municipality_of(
    code: str,
    names: Names,
    rivers: Iterable[RiverSummary],
    doubts: Iterable[RiverSummary],
    rivers_known: bool | None = None,
    weather: Weather | None = None,
    *,
    orders: TownOrders | None = None,
) -> Municipality:
    """Unless `rivers_known` says, its rivers count as known if it has any."""
    sources = sorted((_source(river, code) for river in rivers), key=_worst_first)
    standing = sources[0].exposure.standing if sources else Standing()
    reasons = sorted({doubt for source in sources for doubt in source.standing.doubts})
    newer = any(source.standing.newer_unreadable for source in sources)
    standing = replace(standing, newer_unreadable=newer, doubts=tuple(reasons))
    changed_at, previous = _last_change(sources, weather)
    warnings = weather.warnings if weather else ()
    issued = [warning.issued_at for warning in warnings if not warning.unconfirmed]
    if standing.state is State.IN_FORCE:
        issued += [source.brief.issued_at for source in sources if source.brief]
    change = None
    if changed_at in issued:
        change = Change.NEW if previous is Level.BELOW else Change.UPDATED
    first_heard = [source.exposure.flood_began for source in sources if source.exposure.joined_late]
    if previous is Level.BELOW and changed_at in first_heard:
        previous = None
    unplaced = tuple(
        UnplacedRiver(river.code, river.names, river.standing, river.doubted_at or river.rests_on) for river in doubts
    )
    known = bool(sources) if rivers_known is None else rivers_known
    return Municipality(
        code, names, standing, tuple(sources), unplaced, changed_at, previous, change, known, weather, orders
    )


def _source(river: RiverSummary, town: str) -> TownRiver:
    return TownRiver(
        code=river.code,
        names=river.names,
        standing=river.standing,
        brief=river.shown,
        exposure=river.exposures[town],
        high_water=river.gauge_band > (river.exposures[town].standing.level or 0),
        issuers=river.issuers,
        zones=river.has_exception_zones,
        coverage_unknown=river.coverage_unknown,
        doubted_at=river.doubted_at,
        missing=river.missing,
        closure=river.closure,
        river_high_water=bool(river.high_water),
    )


def _worst_first(source: TownRiver) -> tuple[int, bool, int, int, str]:
    """The river that gives the level comes first, even before one that may be graver."""
    own = source.exposure.standing
    return -(own.level or 0), own.state is State.NONE, -source.verdict.rank, -source.standing.gravity, source.code


class _Event(NamedTuple):
    at: datetime
    source: str
    level: Level | None
    dated: bool = True  # False where it had happened at some time before `at`.


def _last_change(sources: list[TownRiver], weather: Weather | None) -> tuple[datetime | None, Level | None]:
    """When the highest level last changed under what is now shown, and what it was before."""
    events, beginnings = [], []
    for source in sources:
        events += [_Event(time, source.code, level) for time, level in source.exposure.changes]
        if source.exposure.flood_began and source.exposure.standing.state is not State.NONE:
            beginnings.append(source.exposure.flood_began)
    if weather:
        events += [_Event(turn.at, turn.hazard + turn.area, turn.level, turn.dated) for turn in weather.turns]
        beginnings += [warning.since for warning in weather.warnings] + [turn.at for turn in weather.lifted]
    levels: dict[str, Level | None] = {}
    highest: Level | None = Level.BELOW
    changed_at, previous = None, None
    # Changes of one moment are one change: a telegram can lower one part of a city and raise another.
    for time, simultaneous in groupby(sorted(events, key=attrgetter("at")), key=attrgetter("at")):
        together = list(simultaneous)
        levels |= {event.source: event.level for event in together}
        if _highest_known(levels.values()) != highest:
            changed_at = time if any(event.dated for event in together) else None
            previous, highest = highest, _highest_known(levels.values())
    if changed_at is None or not beginnings or changed_at < min(beginnings):
        return None, None
    return changed_at, previous


def _highest_known(levels: Collection[Level | None]) -> Level | None:
    """Below level 2 only if every river says so."""
    highest = max(filter(None, levels), default=None)
    return None if highest is Level.BELOW and None in levels else highest
