"""The words in which a change is described, between working it out and writing it."""

from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from site_builder.delivery.rules.places import Event
from site_builder.delivery.rules.told import Told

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
