"""A river's state at a given time."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache

from site_builder.flood.bulletin import Bulletin
from site_builder.flood.levels import Level
from site_builder.flood.verdict import Caveat, State, Verdict

UNCONFIRMED_AFTER = timedelta(hours=36)
LIFTED_FOR = timedelta(hours=24)
CANCELLED_LISTED_FOR = timedelta(hours=24)


@dataclass(frozen=True, slots=True)
class Standing:
    """What the telegrams say of a river, or of a municipality under its rivers."""

    state: State = State.NONE
    level: Level | None = None  # 2 to 5.
    lapsed: bool = False  # Cancelled so long ago that it is no longer listed with the warnings.
    newer_unreadable: bool = False  # There may be a later telegram than the one that is shown.
    doubts: tuple[Caveat, ...] = ()  # Why there may.
    closed: bool = False  # Just ended by the operator.

    @property
    def in_force(self) -> bool:
        return self.state in (State.IN_FORCE, State.UNCONFIRMED)

    @property
    def verdict(self) -> Verdict:
        """The verdict as far as the telegrams go. A place's own verdict also weighs its gauges and its neighbours."""
        return _verdict_of(self)

    @property
    def needs_attention(self) -> bool:
        return self.verdict.needs_attention

    @property
    def gravity(self) -> int:
        return self.verdict.rank


@cache
def _verdict_of(standing: Standing) -> Verdict:
    caveats = list(standing.doubts)
    if standing.newer_unreadable and not caveats:
        caveats.append(Caveat.UNREADABLE)
    if standing.in_force and standing.level is None:
        caveats.append(Caveat.UNKNOWN)
    if standing.state is State.UNCONFIRMED:
        caveats.append(Caveat.UNCONFIRMED)
    if standing.state is State.CANCELLED:
        caveats.append(Caveat.LONG_CANCELLED if standing.lapsed else Caveat.CANCELLED)
    return Verdict(standing.state, standing.level, (), standing.closed).doubting(*caveats)


def turns_at(bulletin: Bulletin) -> datetime:
    """The one moment at which the clock alone changes the standing under a bulletin."""
    if bulletin.cancelled:
        return bulletin.sent_at + CANCELLED_LISTED_FOR
    return bulletin.sent_at + (LIFTED_FOR if bulletin.lifts else UNCONFIRMED_AFTER)


def standing_of(current: Bulletin | None, now: datetime, newer_unreadable: bool = False) -> Standing:
    if current is None:
        return Standing(newer_unreadable=newer_unreadable)
    old = now >= turns_at(current)
    if current.cancelled:
        return Standing(State.CANCELLED, lapsed=old, newer_unreadable=newer_unreadable)
    if current.lifts:
        return Standing(State.NONE if old else State.LIFTED, newer_unreadable=newer_unreadable)
    return Standing(State.UNCONFIRMED if old else State.IN_FORCE, current.level, newer_unreadable=newer_unreadable)
