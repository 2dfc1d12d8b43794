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
# Warned ward by ward, under codes that do not start with the city's.
_WARDS = {"281": "2810000", "341": "3410000"}


def meaning_of(code: str) -> tuple[Hazard, Level] | None:
    for hazard, codes in _CODES.items():
        if code in codes:
            return hazard, Level(Level.ADVISORY + codes.index(code))
    return None


def town_of(area: str) -> str:
    """The municipality that a warning area is, or is a part of."""
    return _WARDS.get(area[:3], f"{area[:5]}00")


class Kind(NamedTuple):
    code: str
    name: str
    level: Level | None  # None for a code that is not known.


class Statement(NamedTuple):
    """What one telegram says of one hazard in one area."""

    area: str
    area_name: str
    hazard: Hazard
    kind: Kind | None  # None where nothing is in force.
    issued_at: datetime
    as_of: datetime  # The latest statement wins. In a snapshot this is earlier than the time that it was sent.
    new: bool = False  # This very telegram issued, changed or lifted it.
    lifted: Kind | None = None  # What this telegram lifted.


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

    @property
    def is_snapshot(self) -> bool:
        return self.hazard is None

    @property
    def stamp(self) -> str:
        return f"{self.sent_at.astimezone(UTC):%Y%m%dT%H%M%SZ}-{self.digest[:6]}"
