"""The words in which a change is described, between working it out and writing it."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from site_builder.delivery.rules.places import Event
from site_builder.delivery.rules.told import DangerState, Told
from site_builder.flood.alerts import Alert

VANISHED = "vanished"  # A doubt of delivery's own: a level fell, and no telegram says so.


class PlacePhase(StrEnum):
    """A place that has no level."""

    DOUBT = "doubt"
    BELOW = "below"  # Another stretch of its river is still warned.
    ENDED = "ended"


class NewsKind(StrEnum):
    LEVEL = "level"
    BULLETIN = "bulletin"
    AMENDED = "amended"
    DOUBT = "doubt"
    CONFIRMED = "confirmed"
    ENDED = "ended"
    MISSED = "missed"
    ALERT = "alert"


class DangerStep(StrEnum):
    """What has happened to one danger."""

    NEW = "new"
    RAISED = "raised"
    AGAIN = "again"  # It fell and came back between two looks.
    STRETCH_RAISED = "stretch_raised"  # A river keeps its level, and another of its stations rises.
    WIDENED = "widened"
    NARROWED = "narrowed"  # Only an order is.
    REVISED = "revised"  # A flooding has another cause, or an order other particulars.
    MISSED = "missed"  # It was higher between two looks.
    LOWERED = "lowered"
    ENDED = "ended"

    @property
    def eases(self) -> bool:
        return self in (DangerStep.LOWERED, DangerStep.ENDED)

    @property
    def calls_for_action(self) -> bool:
        return not self.eases and self is not DangerStep.MISSED


@dataclass(frozen=True, kw_only=True)
class DangerChange:
    key: str
    step: DangerStep
    state: DangerState  # As it is now. For one that has ended, as it last was; for a missed peak, as it was then.
    before: DangerState | None


class Circumstances(NamedTuple):
    now: datetime
    machine: str
    after_outage: bool = False
    settling: bool = False  # The feed had never been read whole, so what arrives now may be history.


class News(NamedTuple):
    kind: NewsKind
    before: Told
    after: Told
    events: tuple[Event, ...] = ()  # What it is the first word of.
    past: bool = False  # Its bulletin came after a later one.
    first: bool = False  # It tells what was already in force.
    changes: tuple[DangerChange, ...] = ()  # Gravest first, and those that ease last.
    alerts: tuple[Alert, ...] = ()  # Only in news of that kind.

    def changes_by(self, step: DangerStep) -> list[DangerChange]:
        return [change for change in self.changes if change.step is step]
