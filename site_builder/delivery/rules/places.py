"""A river or a municipality as delivery sees it: its verdict, and the events that led there."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from site_builder.flood.bulletin import InfoType
from site_builder.flood.levels import Level, alert_number
from site_builder.flood.municipality import Municipality
from site_builder.flood.records import Closure
from site_builder.flood.summary import RECENT, Brief, RiverSummary
from site_builder.flood.verdict import NEWER_MAY_EXIST, Caveat, State, Verdict
from site_builder.flood.warnings import Hazard
from site_builder.flood.weather import Turn

_WEATHER = "weather"
# A telegram exists whose level cannot be told, so it may be anyone's.
_BLIND = (Caveat.UNKNOWN, Caveat.UNREADABLE, Caveat.MISSING)
# What a recipient was last told may no longer hold.
_UNSETTLING = (*NEWER_MAY_EXIST, Caveat.UNKNOWN, Caveat.CANCELLED, Caveat.UNCONFIRMED)


class Event(NamedTuple):
    """A bulletin, a turn in a weather warning, or the operator's closing."""

    at: datetime
    token: str  # The same on every machine.
    source: str  # A river's code, or the weather.
    level: int  # This place's under it; 0 for none.
    what: Brief | Turn | Closure
    info_type: InfoType = InfoType.ISSUE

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
    verdict: Verdict
    events: tuple[Event, ...] = ()  # Oldest first.
    doubts: tuple[Caveat, ...] = ()  # Worth a message to those who were told of this flood.
    blind: tuple[Caveat, ...] = ()  # Worth one to everybody.
    doubted_at: datetime | None = None
    river: RiverSummary | None = None
    town: Municipality | None = None
    withdrawn: tuple[Hazard, ...] = ()  # Its weather warnings, in force or lifted, that a 取消 has put in doubt.

    @property
    def level(self) -> int:
        return _number(self.verdict.level)

    def stands_on(self, brief: Brief) -> bool:
        """It is a river, and nothing has come after this bulletin."""
        return self.river is not None and brief == self.river.latest and not self.river.closure


def peak_of(events: Iterable[Event]) -> int:
    return max((event.level for event in events if not event.belated), default=0)


def _number(level: Level | None) -> int:
    return alert_number(level) or 0


def _among(caveats: Iterable[Caveat], kinds: Iterable[Caveat]) -> tuple[Caveat, ...]:
    found = {*caveats} & {*kinds}
    return tuple(caveat for caveat in Caveat if caveat in found)


def _of_bulletin(brief: Brief, level: Level | None) -> Event:
    return Event(brief.sent_at, brief.stamp[-11:], brief.area, _number(level), brief, brief.info_type)


def _of_turn(turn: Turn, info_type: InfoType) -> Event:
    mark = "c" if info_type is InfoType.CORRECTION else ""
    token = f"{turn.hazard[0]}{turn.area[-2:]}{turn.at.timestamp():.0f}-{_number(turn.level)}{mark}"
    return Event(turn.at, token, _WEATHER, _number(turn.level), turn, info_type)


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
    events = [_of_bulletin(brief, brief.standing.level) for brief in briefs]
    return FollowedPlace(
        code=river.code,
        name=river.names.name,
        verdict=river.verdict,
        events=_in_order(events + _of_closure(river.code, river.closure)),
        doubts=_among(river.verdict.caveats, _UNSETTLING),
        blind=_among(river.verdict.caveats, _BLIND),
        doubted_at=river.doubted_at,
        river=river,
    )


def town_place(town: Municipality) -> FollowedPlace:
    events: list[Event] = []
    blind: list[Caveat] = []
    unsettling, caveats = [*_UNSETTLING], [*town.verdict.caveats]
    withdrawn: list[Hazard] = []
    times = [source.doubted_at for source in town.sources]
    for source in town.sources:
        events += [_of_bulletin(step.brief, step.level) for step in source.exposure.steps]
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
    return FollowedPlace(
        code=town.code,
        name=town.names.name,
        verdict=town.verdict,
        events=_in_order(events),
        doubts=_among(caveats, unsettling),
        blind=_among(blind, _BLIND),
        doubted_at=max(filter(None, times), default=None),
        town=town,
        withdrawn=tuple(withdrawn),
    )
