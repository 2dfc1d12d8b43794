"""A municipality's dangers as its page and its card list them: the gravest first and once, then each of the others.

A river and its flooded places make one entry, and so do the parts of a city that are under the same warning.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from site_builder.atlas.wards import wards_of
from site_builder.flood.alerts import Alert, AlertState
from site_builder.flood.bulletin import InfoType
from site_builder.flood.dangers import Danger, DangerKind
from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Names
from site_builder.flood.town_river import TownRiver
from site_builder.flood.verdict import Verdict
from site_builder.flood.warnings import CriteriaPeriod
from site_builder.flood.weather import WeatherWarning
from site_builder.pages.views.flooding import FloodedSpot, FloodingView, flooding_view

# More would push what to do off a phone's first screen. All are listed below it.
PARTS_FIRST = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class WarningOutlook:
    period: CriteriaPeriod
    parts: tuple[Names, ...]  # Empty where it is the same in every part that is under the warning.


@dataclass(frozen=True, slots=True, kw_only=True)
class ReachedDistricts:
    """The districts that one flooded place, or else the river's warned stretches, may reach."""

    spot: FloodedSpot | None
    districts: tuple[str, ...]
    whole_town: bool


class Threat(NamedTuple):
    """One river, one hazard at one level, or one alert."""

    verdict: Verdict
    parts: list[Names]  # Of a split municipality; empty for the whole.
    river: tuple[str, Names] | None = None
    since: datetime | None = None
    began_earlier: bool = False
    advised: bool = False  # Whether it needs its own advice, beside that of the verdict.
    corrected: bool = False  # The latest word of it is a 訂正.
    wards: tuple[Names | None, ...] = ()  # For each of `parts`.
    outlooks: tuple[WarningOutlook, ...] = ()
    stations: tuple[Names, ...] = ()  # Those that give the river its level here.
    flooding: FloodingView | None = None
    reaches: tuple[ReachedDistricts, ...] = ()
    alert: Alert | None = None

    @property
    def first_parts(self) -> list[Names]:
        return self.parts[:PARTS_FIRST]

    @property
    def further_parts(self) -> int:
        return len(self.parts[PARTS_FIRST:])


class Threats(NamedTuple):
    """The `threats` of a municipality's templates."""

    leading: Threat | None  # `gravest`, if that is a weather warning.
    others: list[Threat]
    telegrams: list[WeatherWarning]  # One for each hazard: the latest word of it.
    notices: list[str]  # Of its rivers' bulletins and its warnings. One may say that a level is only a test.
    gravest: Threat | None = None  # The one that gives the agencies' verdict.
    # Several orders would push it off the first screen, though it is graver than any of them.
    outranks_the_orders: bool = False
    # The alert that is graver than the advisory that gives the verdict, and so is named above it.
    above_the_advisory: Verdict | None = None

    @property
    def alerts(self) -> list[Alert]:
        return [threat.alert for threat in self.every if threat.alert]

    @property
    def every(self) -> list[Threat]:
        return [self.gravest, *self.others] if self.gravest else self.others

    @property
    def wards(self) -> dict[Names, Names]:
        """The wards of each warned part that is a group of wards. A part is here once, however many warnings it has."""
        pairs = [pair for threat in self.every for pair in zip(threat.parts, threat.wards, strict=True)]
        return {part: wards for part, wards in pairs if wards}

    @property
    def other_hazards(self) -> list[Threat]:
        """Each other river, and the gravest of each other hazard. The card has room for no more."""
        seen = {self.leading.verdict.hazard} if self.leading else set()
        gravest = []
        for threat in self.others:
            if threat.alert:  # The card's own badge names it.
                continue
            if threat.verdict.hazard is None or threat.verdict.hazard not in seen:
                gravest.append(threat)
            seen.add(threat.verdict.hazard)
        return gravest


def threats_of(town: Municipality) -> Threats:
    threats = _threats(town)
    gravest = next((threat for threat in threats if _gives_the_verdict(threat, town)), None)
    others = []
    advised = {town.verdict.hazard}
    # From level 4, the level's own advice says more than an alert's.
    is_advised_of_alerts = town.verdict.agencies.alert_leads or (town.verdict.level or 0) >= Level.URGENT
    for threat in threats:
        if threat.alert and threat is not gravest:
            others.append(threat._replace(advised=not is_advised_of_alerts or not threat.alert.stands))
            is_advised_of_alerts = True
        elif threat is not gravest:
            level = threat.verdict.level or Level.BELOW
            needs_advice = level >= Level.WARNING or level == town.verdict.level
            others.append(threat._replace(advised=needs_advice and threat.verdict.hazard not in advised))
            advised.add(threat.verdict.hazard)
    latest = {warning.hazard: warning for warning in sorted(town.warnings, key=lambda warning: warning.as_of)}
    notices = [source.brief.notice for source in town.annotated if source.brief]
    notices += [warning.notice for warning in latest.values() if warning.notice]
    notices += [alert.notice for alert in town.alerts if alert.notice and alert.is_danger]
    leading = gravest if town.leading_warning else None
    has_several_orders = town.orders is not None and len(town.orders.in_force) > 1
    outranks = has_several_orders and not town.verdict.order_leads
    standing = [alert.verdict for alert in town.alerts if alert.stands]
    above = standing[0] if standing and town.verdict.top_level is Level.ADVISORY else None
    return Threats(leading, others, list(latest.values()), list(dict.fromkeys(notices)), gravest, outranks, above)


def _gives_the_verdict(threat: Threat, town: Municipality) -> bool:
    if town.verdict.agencies.alert_leads:
        return threat.alert is not None
    if warning := town.leading_warning:
        return (threat.verdict.hazard, threat.verdict.level) == (warning.hazard, warning.level)
    return threat.river is not None and town.cause is not None and threat.river[0] == town.cause.code


def _threats(town: Municipality) -> list[Threat]:
    """Gravest first. Orders have a block of their own."""
    groups: defaultdict[object, list[Danger]] = defaultdict(list)
    for danger in town.dangers:
        if danger.river:
            groups[danger.river.code].append(danger)
        elif danger.warning:
            groups[danger.warning.hazard, danger.warning.kind].append(danger)
        elif danger.kind is not DangerKind.ORDER:
            groups[danger.key].append(danger)
    threats = []
    for group in groups.values():
        danger = group[0]
        if danger.warning:
            threats.append(_of_warnings(group, town))
        elif alert := danger.alert:
            threats.append(Threat(danger.verdict, [], corrected=alert.state is AlertState.CORRECTED, alert=alert))
        elif danger.river and (danger.level or danger.river is town.cause):  # Each other river has a caution.
            threats.append(_of_river(danger.river, group))
    return threats


def _of_warnings(dangers: Sequence[Danger], town: Municipality) -> Threat:
    warnings = [danger.warning for danger in dangers if danger.warning]
    first = min(warnings, key=lambda warning: warning.since)
    corrections = {(turn.hazard, turn.area, turn.at) for turn in town.weather.corrections} if town.weather else set()
    return Threat(
        verdict=first.verdict,
        parts=[warning.part for warning in warnings if warning.part],
        since=first.since,
        began_earlier=first.began_earlier,
        corrected=any((warning.hazard, warning.area, warning.as_of) in corrections for warning in warnings),
        wards=tuple(wards_of(warning.area) for warning in warnings if warning.part),
        outlooks=_outlooks(dangers),
    )


def _outlooks(dangers: Sequence[Danger]) -> tuple[WarningOutlook, ...]:
    places: defaultdict[CriteriaPeriod, list[Names]] = defaultdict(list)
    for danger in dangers:
        for period in danger.periods:
            places[period].append(danger.where)
    return tuple(
        WarningOutlook(period=period, parts=() if len(parts) == len(dangers) else tuple(parts))
        for period, parts in places.items()
    )


def _of_river(river: TownRiver, dangers: Sequence[Danger]) -> Threat:
    own = next(danger for danger in dangers if danger.kind is DangerKind.RIVER)
    flooded = [danger for danger in dangers if danger.flooding]
    floodings = [danger.flooding for danger in flooded if danger.flooding]
    flooding = flooding_view(river.names, floodings, (station.names for station in river.exposure.stations))
    reaches = [
        ReachedDistricts(spot=spot, districts=danger.districts, whole_town=danger.whole_town)
        for spot, danger in zip(flooding.spots if flooding else (), flooded, strict=True)
    ]
    is_time_to_leave = (own.level or Level.BELOW) >= Level.WARNING
    is_only_beside_a_flooding = len(reaches) == 1 and not (reaches[0].districts or reaches[0].whole_town)
    if is_time_to_leave and own.districts and (is_only_beside_a_flooding or not reaches):
        reaches = [ReachedDistricts(spot=None, districts=own.districts, whole_town=False)]
    return Threat(
        verdict=river.verdict,
        parts=[],
        river=(river.code, river.names),
        since=floodings[0].since if floodings else own.since,
        corrected=river.brief is not None and river.brief.shown_type is InfoType.CORRECTION,
        stations=tuple(station.names for station in river.leading_stations),
        flooding=flooding,
        reaches=tuple(reaches),
    )
