"""Gauge readings. A reading is an observation: it never changes an alert level."""

from array import array
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum, StrEnum
from math import isnan
from typing import NamedTuple

from site_builder.flood.clock import JST


class Quantity(StrEnum):
    LEVEL = "level"
    DISCHARGE = "discharge"
    RAIN = "rain"


class Datum(StrEnum):
    """What a level is measured from. Thresholds, and so all that is published, are from the gauge's zero."""

    GAUGE = "the gauge's zero"
    SEA = "sea level (T.P.)"
    LEVEE = "the levee's crest"
    LOCAL = "a local datum such as A.P."


class Flag(IntEnum):
    NONE = 0
    PROVISIONAL = 1
    MISSING = 2
    CLOSED = 3
    UNREGISTERED = 4
    DOUBTFUL = 5

    @property
    def word(self) -> str:
        return self.name.lower() if self else ""


# Set beside a reading's own flag, which a merge of files still needs.
JUMPED = 0x80


class Reading(NamedTuple):
    time: datetime
    value: float | None
    flag: Flag = Flag.NONE


@dataclass(frozen=True, slots=True)
class Series:
    """One gauge's readings of one quantity, in time order. Arrays, because a year of them is a million rows."""

    station: str  # As the file names it; once matched to a river, the station's or gauge's own name.
    quantity: Quantity
    source: str  # Who or what the readings came from, in words fit for a public page.
    times: "array[int]"  # Seconds since the epoch, rising, with no repeats.
    values: "array[float]"  # NaN for a gap.
    flags: bytes
    code: str = ""
    river: str = ""  # Where the table has a column for it.
    rain_minutes: int = 0  # The period that each rain value covers. Longer than the step, it is a rolling total.
    datum: Datum = Datum.GAUGE  # Once matched to a river, always the gauge's zero.

    def at(self, index: int) -> Reading:
        value, flag = self.values[index], self.flags[index]
        time = datetime.fromtimestamp(self.times[index], JST)
        return Reading(time, None if isnan(value) else value, Flag.DOUBTFUL if flag & JUMPED else Flag(flag))

    def between(self, start: datetime, end: datetime) -> list[Reading]:
        """Both ends included."""
        first, last = bisect_left(self.times, start.timestamp()), bisect_right(self.times, end.timestamp())
        return [self.at(index) for index in range(first, last)]

    def latest(self, until: datetime) -> Reading | None:
        """The last reading that has a value."""
        for index in range(bisect_right(self.times, until.timestamp()) - 1, -1, -1):
            if not isnan(self.values[index]):
                return self.at(index)
        return None
