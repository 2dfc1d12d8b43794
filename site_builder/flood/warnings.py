"""Weather warnings (大雨, 土砂災害, 高潮), as their telegrams give them."""

from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from typing import NamedTuple

from site_builder.flood.bulletin import Status
from site_builder.flood.levels import Level


class Hazard(StrEnum):
    RAIN = "rain"
    LANDSLIDE = "landslide"
    SURGE = "surge"


# Levels 2 to 5. Code 10 is level 2 here, and "ended" in a flood bulletin.
_CODES = {
    Hazard.LANDSLIDE: ("29", "09", "49", "39"),
    Hazard.SURGE: ("19", "08", "48", "38"),
    Hazard.RAIN: ("10", "03", "43", "33"),
}
# Snow, wind, waves, thunder and the rest, which have no levels.
_OTHER_CODES = (0, 2, *range(4, 8), *range(12, 19), *range(20, 28), 32, 35, 36, 37, 42, 45, 46, 47)
OTHER_HAZARDS = frozenset(f"{code:02}" for code in _OTHER_CODES)
# A ward's code follows its city's, which ends in 100 unless it is one of these. Tokyo's wards are municipalities.
_FURTHER_CITIES_OF_WARDS = ("14130", "14150", "22130", "27140", "40130")
_TOKYO = "13"


def meaning_of(code: str) -> tuple[Hazard, Level] | None:
    for hazard, codes in _CODES.items():
        if code in codes:
            return hazard, Level(Level.ADVISORY + codes.index(code))
    return None


def town_of(area: str) -> str:
    """The municipality that a warning area is, or is a part of."""
    is_ward = area[2:3] == "1" and area[:2] != _TOKYO
    if not is_ward:
        return f"{area[:5]}00"
    cities = (f"{area[:3]}00", *_FURTHER_CITIES_OF_WARDS)
    return max(city for city in cities if city <= area[:5]) + "00"


class WarningKind(NamedTuple):
    code: str
    name: str
    level: Level | None  # None for a code that is not known.


@dataclass(frozen=True, slots=True, kw_only=True)
class CriteriaPeriod:
    """JMA's outlook of when a level is expected, or how long it lasts. It never changes the level in force."""

    sentence: str  # JMA's words, such as １日１７時から２０時まで、警戒レベル４相当. It can be empty.
    locality: str = ""  # A bay or a coast, where the period is not of the whole area.
    level: Level | None = None
    start: datetime | None = None
    end: datetime | None = None
    passed: bool = False  # Its end has come, and the warning is still in force.


class Statement(NamedTuple):
    """What one telegram says of one hazard in one area."""

    area: str
    area_name: str
    hazard: Hazard
    kind: WarningKind | None  # None where nothing is in force.
    issued_at: datetime
    as_of: datetime  # The latest statement wins. In a snapshot this is earlier than the time that it was sent.
    new: bool = False  # This very telegram issued, changed or lifted it.
    lifted: WarningKind | None = None  # What this telegram lifted.
    periods: tuple[CriteriaPeriod, ...] = ()


@dataclass(frozen=True, slots=True)
class WarningTelegram:
    hazard: Hazard | None  # None for the nation's snapshot, which speaks of all.
    sent_at: datetime
    issued_at: datetime
    status: Status
    cancelled: bool
    title: str
    headline: str  # It speaks for a whole prefecture, and never gives a municipality's level.
    notice: str
    issuer: str
    statements: tuple[Statement, ...]
    damaged: tuple[str, ...]
    digest: str
    corrected: bool = False  # It is a 訂正.

    @property
    def is_snapshot(self) -> bool:
        return self.hazard is None

    @property
    def stamp(self) -> str:
        return f"{self.sent_at.astimezone(UTC):%Y%m%dT%H%M%SZ}-{self.digest[:6]}"
