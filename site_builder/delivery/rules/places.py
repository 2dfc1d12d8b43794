"""A river or a municipality as delivery sees it: its verdict, its dangers, and the events that led there."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from hashlib import sha256
from types import MappingProxyType
from typing import NamedTuple

from site_builder.delivery.rules.told import WHOLE_TOWN, DangerState
from site_builder.flood.alerts import Alert
from site_builder.flood.bulletin import InfoType
from site_builder.flood.dangers import Danger, DangerKind, flooding_key, order_key, river_key, warning_key
from site_builder.flood.levels import Level, alert_number
from site_builder.flood.municipality import Municipality
from site_builder.flood.orders import Order, TownOrders
from site_builder.flood.records import Closure
from site_builder.flood.state import Standing
from site_builder.flood.summary import RECENT, Brief, RiverSummary, StationBrief
from site_builder.flood.verdict import NEWER_MAY_EXIST, Caveat, State, Verdict
from site_builder.flood.warnings import Hazard, WarningKind
from site_builder.flood.weather import Turn
from site_builder.pages.wording import bundled_japanese

_WEATHER = "weather"
# A telegram exists whose level cannot be told, so it may be anyone's.
_BLIND = (Caveat.ORDERS_UNREADABLE, Caveat.UNKNOWN, Caveat.UNREADABLE, Caveat.MISSING)
# What a recipient was last told may no longer hold.
_UNSETTLING = (*NEWER_MAY_EXIST, Caveat.UNKNOWN, Caveat.CANCELLED, Caveat.UNCONFIRMED, Caveat.ORDERS_UNREADABLE)


class Event(NamedTuple):
    """A bulletin, a turn in a weather warning, or the operator's closing."""

    at: datetime
    token: str  # The same on every machine.
    source: str  # A river's code, or the weather.
    level: int  # This place's under it; 0 for none.
    what: Brief | Turn | Closure
    info_type: InfoType = InfoType.ISSUE
    dangers: Mapping[str, DangerState] = MappingProxyType({})  # Those of its track, as it left them.
    is_unsettled: bool = False  # It is a 取消, or its level cannot be told.

    @property
    def brief(self) -> Brief | None:
        return self.what if isinstance(self.what, Brief) else None

    @property
    def time(self) -> float:
        return self.at.timestamp()

    @property
    def track(self) -> str:
        """The river, or the one hazard in one area, whose level it sets."""
        return self.what.hazard + self.what.area if isinstance(self.what, Turn) else self.source

    @property
    def amends(self) -> bool:
        return self.info_type is not InfoType.ISSUE

    @property
    def belated(self) -> bool:
        return self.brief is not None and self.brief.belated

    @property
    def ends(self) -> bool:
        if isinstance(self.what, Brief):
            return self.what.standing.state is State.LIFTED and not self.what.belated
        return isinstance(self.what, Closure) or self.what.kind is None


@dataclass(frozen=True)
class FollowedPlace:
    code: str
    name: str
    verdict: Verdict  # Without the level of any order, and without alerts.
    events: tuple[Event, ...] = ()  # Oldest first.
    doubts: tuple[Caveat, ...] = ()  # Worth a message to those who were told of this flood.
    blind: tuple[Caveat, ...] = ()  # Worth one to everybody.
    doubted_at: datetime | None = None
    river: RiverSummary | None = None
    town: Municipality | None = None
    withdrawn: tuple[Hazard, ...] = ()  # Its weather warnings, in force or lifted, that a 取消 has put in doubt.
    dangers: Mapping[str, DangerState] = field(default_factory=dict)  # By key, gravest first.
    unsettled: frozenset[str] = frozenset()  # The tracks, or whole kinds, whose level cannot be told now.

    @cached_property
    def last_words(self) -> dict[str, list[datetime]]:
        """When each word on each track was sent."""
        words: dict[str, list[datetime]] = {}
        for event in self.events:
            words.setdefault(event.track, []).append(event.at)
        for order in (*self._orders.in_force, *self.lifted_orders):
            words[order_key(order)] = [order.last_confirmed, order.lifted_at or order.issued_at]
        return words

    @property
    def alerts(self) -> tuple[Alert, ...]:
        """The place's alerts. They have no level to follow, so they are not among its `dangers`."""
        return self.town.alerts if self.town else ()

    @property
    def order(self) -> Order | None:
        """The gravest in force."""
        return next(iter(self._orders.in_force), None)

    @property
    def lifted_orders(self) -> tuple[Order, ...]:
        """However long ago. Those of the last day come first, newest first."""
        return (*self._orders.lifted, *self._orders.lifted_earlier)

    @property
    def _orders(self) -> TownOrders:
        return (self.town and self.town.orders) or TownOrders()

    @property
    def top_level(self) -> int:
        """The higher of the agencies' level and the municipality's own."""
        return max(self.level, self.order.level if self.order else 0)

    @property
    def level(self) -> int:
        return _number(self.verdict.level)

    def stands_on(self, brief: Brief) -> bool:
        """Whether the place is a river, and nothing has come after this bulletin."""
        return self.river is not None and brief == self.river.latest and not self.river.closure


def _number(level: Level | None) -> int:
    return alert_number(level) or 0


def _among(caveats: Iterable[Caveat], kinds: Iterable[Caveat]) -> tuple[Caveat, ...]:
    found = {*caveats} & {*kinds}
    return tuple(caveat for caveat in Caveat if caveat in found)


def _river_states(
    brief: Brief, river: str, level: Level | None, town: str | None, stations: Iterable[StationBrief] = ()
) -> dict[str, DangerState]:
    """The dangers under one bulletin: a municipality's, or with no `town` the whole river's."""
    if not brief.standing.in_force or level is None:
        return {}
    states = {}
    for flooding in brief.floodings if level is Level.EMERGENCY else ():
        if town and not flooding.concerns(town):
            continue
        districts: tuple[str, ...] = ()
        if town and flooding.confirmed:
            districts = (WHOLE_TOWN,) if flooding.covers_all_of(town) else flooding.districts_of(town)
        states[flooding_key(brief.area, flooding)] = DangerState(
            kind=DangerKind.FLOODING,
            level=_number(level),
            name=flooding.name,
            where=river,
            place=flooding.place,
            detail=flooding.cause,
            districts=districts,
            track=brief.area,
        )
    # The name of code 22 ends in （警報解除）, which a glance would take for the end.
    name = brief.kind_name if level == brief.standing.level and brief.kind_code != "22" else ""
    own = DangerState(kind=DangerKind.RIVER, level=_number(level), name=name, where=river, track=brief.area)
    levels = tuple((station.names.name, _number(station.level)) for station in stations if station.level)
    return states | {river_key(brief.area): replace(own, stations=levels)}


def _warning_state(hazard: Hazard, area: str, area_name: str, kind: WarningKind) -> DangerState:
    level = _number(kind.level)
    name = bundled_japanese().plain.state_name.get(f"{hazard}_{level}", kind.name)
    return DangerState(kind=DangerKind.WARNING, level=level, name=name, where=area_name, track=hazard + area)


def _state_of(danger: Danger) -> DangerState | None:
    """The state that is remembered of a danger, or None for an alert, and for a river's danger."""
    if warning := danger.warning:
        return _warning_state(warning.hazard, warning.area, warning.area_name, warning.kind)
    return order_state(danger.order) if danger.order else None


def order_state(order: Order) -> DangerState:
    particulars = order.hazard.value, order.issued_at.timestamp(), order.reason, order.households, order.people
    return DangerState(
        kind=DangerKind.ORDER,
        level=_number(order.level),
        name=order.name,
        hazard=order.hazard.japanese,
        detail=sha256(repr(particulars).encode()).hexdigest()[:8],
        districts=order.areas,
        track=order_key(order),
    )


def _of_bulletin(brief: Brief, river: str, level: Level | None, town: str | None = None) -> Event:
    states = _river_states(brief, river, level, town)
    is_unsettled = _is_unsettled(replace(brief.standing, level=level))
    token = brief.stamp[-11:]
    return Event(brief.sent_at, token, brief.area, _number(level), brief, brief.shown_type, states, is_unsettled)


def _of_turn(turn: Turn, info_type: InfoType) -> Event:
    mark = "c" if info_type is InfoType.CORRECTION else ""
    token = f"{turn.hazard[0]}{turn.area[-2:]}{turn.at.timestamp():.0f}-{_number(turn.level)}{mark}"
    states = {}
    if turn.kind and turn.level:
        states[warning_key(turn.hazard, turn.area)] = _warning_state(turn.hazard, turn.area, turn.area_name, turn.kind)
    return Event(turn.at, token, _WEATHER, _number(turn.level), turn, info_type, states, turn.level is None)


def _is_unsettled(standing: Standing) -> bool:
    return standing.state is State.CANCELLED or (standing.in_force and standing.level is None)


def _town_dangers(town: Municipality) -> tuple[dict[str, DangerState], frozenset[str]]:
    """A municipality's dangers, and the tracks whose level cannot be told."""
    states: dict[str, DangerState] = {}
    unsettled = set()
    for river in town.sources:
        own = river.exposure.standing
        if _is_unsettled(own):
            unsettled.add(river.code)
        elif river.brief and river.standing.in_force:  # Also below level 2 here, since its end is still to be told.
            level = own.level or Level.BELOW
            states |= _river_states(river.brief, river.names.name, level, town.code, river.exposure.stations)
    for danger in town.dangers:
        if state := _state_of(danger):
            states[danger.key] = state
            if Caveat.UNKNOWN in danger.caveats:
                unsettled.add(states.pop(danger.key).track)
    if town.orders and town.orders.unreadable:
        unsettled.add(DangerKind.ORDER)
    rank = {danger.key: index for index, danger in enumerate(town.dangers)}
    return dict(sorted(states.items(), key=lambda item: rank.get(item[0], len(rank)))), frozenset(unsettled)


def _of_closure(area: str, closure: Closure | None) -> list[Event]:
    return [Event(closure.at, f"closed{closure.at.timestamp():.0f}", area, 0, closure)] if closure else []


def _in_order(events: list[Event]) -> tuple[Event, ...]:
    return tuple(sorted(events, key=lambda event: event.at))


def absent_place(code: str, name: str) -> FollowedPlace:
    """One that the site has no page for: not yet, or no longer."""
    return FollowedPlace(code, name, Verdict(State.NONE, None, (Caveat.RIVERS_UNKNOWN,)))


def river_place(river: RiverSummary) -> FollowedPlace:
    # Among bulletins of one second, the one that stands comes last.
    briefs = sorted(river.recent, key=lambda brief: (brief == river.latest, brief.serial or 0))
    events = [_of_bulletin(brief, river.names.name, brief.standing.level) for brief in briefs]
    in_force = river.shown if river.standing.in_force else None
    return FollowedPlace(
        code=river.code,
        name=river.names.name,
        verdict=river.verdict,
        events=_in_order(events + _of_closure(river.code, river.closure)),
        doubts=_among(river.verdict.caveats, _UNSETTLING),
        blind=_among(river.verdict.caveats, _BLIND),
        doubted_at=river.doubted_at,
        river=river,
        dangers=_river_states(in_force, river.names.name, river.standing.level, None, river.described)
        if in_force
        else {},
        unsettled=frozenset([river.code] if _is_unsettled(river.standing) else []),
    )


def town_place(town: Municipality) -> FollowedPlace:
    events: list[Event] = []
    blind: list[Caveat] = []
    unsettling, caveats = [*_UNSETTLING], [*town.verdict.caveats]
    withdrawn: list[Hazard] = []
    times = [source.doubted_at for source in town.sources]
    for source in town.sources:
        events += [_of_bulletin(step.brief, source.names.name, step.level, town.code) for step in source.exposure.steps]
        events += _of_closure(source.code, source.closure)
        blind += source.verdict.caveats
    if town.weather:
        events += [_of_turn(turn, InfoType.ISSUE) for turn in town.weather.turns[-RECENT:]]
        events += [_of_turn(turn, InfoType.CORRECTION) for turn in town.weather.corrections[-RECENT:]]
        times.append(town.weather.doubted_at)
        # A weather telegram speaks for a whole prefecture, so one that is unread troubles only the towns under warning.
        if town.warnings:
            blind += town.weather.verdict.caveats
        if town.warnings and town.weather.doubted_at:  # A 取消, or a gap in the feed.
            unsettling.append(Caveat.WARNINGS_UNKNOWN)
        warned_of = {turn.hazard for turn in town.weather.turns}
        withdrawn = [hazard for hazard in town.weather.withdrawn if hazard in warned_of]
        if withdrawn:
            caveats.append(Caveat.CANCELLED)
    if town.orders and town.orders.unreadable:
        blind.append(Caveat.ORDERS_UNREADABLE)
    dangers, unsettled = _town_dangers(town)
    return FollowedPlace(
        code=town.code,
        name=town.names.name,
        verdict=replace(town.verdict, order=None, alerts=()),
        events=_in_order(events),
        doubts=_among(caveats, unsettling),
        blind=_among(blind, _BLIND),
        doubted_at=max(filter(None, times), default=None),
        town=town,
        withdrawn=tuple(withdrawn),
        dangers=dangers,
        unsettled=unsettled,
    )
