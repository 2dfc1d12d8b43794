"""A river's state at a given time."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from site_builder.flood.bulletin import Bulletin
from site_builder.flood.levels import Level

UNCONFIRMED_AFTER = timedelta(hours=36)
LIFTED_FOR = timedelta(hours=24)
CANCELLED_LISTED_FOR = timedelta(hours=24)


class State(StrEnum):
    NONE = "none"
    IN_FORCE = "in_force"
    UNCONFIRMED = "unconfirmed"
    LIFTED = "lifted"
    CANCELLED = "cancelled"


@dataclass(frozen=True, slots=True)
class Standing:
    """Where a river or a municipality stands."""

    state: State = State.NONE
    level: Level | None = None  # 2 to 5.
    lapsed: bool = False  # Cancelled so long ago that it is no longer listed with the warnings.
    newer_unreadable: bool = False  # A newer telegram arrived and could not be read.

    @property
    def in_force(self) -> bool:
        return self.state in (State.IN_FORCE, State.UNCONFIRMED)

    @property
    def needs_attention(self) -> bool:
        return self.in_force or self.newer_unreadable or (self.state is State.CANCELLED and not self.lapsed)

    @property
    def gravity(self) -> int:
        """For sorting, worst highest. An unknown level may be anything, so it comes before level 2."""
        if self.level:
            return self.level * 10 + (self.state is State.IN_FORCE)
        if self.needs_attention:
            return 25 + self.in_force
        return {State.LIFTED: 2, State.CANCELLED: 1}.get(self.state, 0)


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
