"""What one recipient knows of one place. It holds only what the site publishes, so a standby may be shown it."""

from dataclasses import dataclass
from functools import lru_cache

from pydantic import BaseModel, ConfigDict

from site_builder.flood.dangers import DangerKind
from site_builder.flood.flooding import FEARED
from site_builder.flood.levels import Level

WHOLE_TOWN = "*"  # In place of districts.


@dataclass(frozen=True, kw_only=True)
class DangerState:
    """As much of a danger as decides whether it is news, and names it once it is gone."""

    kind: str  # A `DangerKind`.
    level: int  # 0 for a river that is warned only on other stretches.
    name: str
    where: str = ""  # The river, or the warning's area.
    place: str = ""  # Of a flooding.
    hazard: str = ""  # Of an order, in Japanese.
    detail: str = ""  # A flooding's cause, or a digest of an order's particulars.
    districts: tuple[str, ...] = ()  # Of a confirmed flooding or an order.
    stations: tuple[tuple[str, int], ...] = ()  # Of a river: the name and level of each whose level is known.
    track: str = ""  # What can change it: a river's code, a hazard and area, or an order's key. Empty for anything.
    # The rest is set only in a recipient's record.
    peak: int = 0  # The highest level that they know it to have had.
    as_of: float = 0  # When the latest word on it was sent.
    by: str = ""  # The machine that last saw it so.
    ended: bool = False

    @property
    def is_only_feared(self) -> bool:
        return self.kind == DangerKind.FLOODING and self.name == FEARED

    def stations_above(self, before: "DangerState") -> dict[str, int]:
        """The stations that have risen. One at level 5 is left out, since it is told as a flooding."""
        was = dict(before.stations)
        return {name: level for name, level in self.stations if was.get(name, level) < level < Level.EMERGENCY}


@dataclass(frozen=True, kw_only=True)
class ToldAlert:
    sent_at: float  # Of the telegram that they were told of.
    stands: bool  # False if they were told that it was withdrawn, or was not theirs.


class Told(BaseModel):
    """Times are seconds since the epoch."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    turn: int = 0  # How many messages there have been. Of two machines' records, the higher is the later.
    at: float = 0  # When the last was made, or before any, when the place was first looked at.
    by: str = ""  # The machine whose view this is.
    owed_the_end: bool = False
    said: str = ""  # The last message's verdict key, or a `PlacePhase`.
    said_level: int = 0
    doubts: tuple[str, ...] = ()  # Those told, and not since taken back.
    aired: tuple[str, ...] = ()  # Those told since the last event, so that one that comes and goes is told once.
    level: int = 0  # As last seen, whether or not it was told.
    since: float = 0  # Anything up to this time is history.
    heard: dict[str, float] = {}  # Each source's latest event.
    seen: tuple[str, ...] = ()  # The tokens of recent events.
    gone: tuple[str, ...] = ()  # Sources whose latest event this machine is known to lack.
    dangers: dict[str, DangerState] | None = None  # Those told of, by key. None in a record of an older release.
    alerts: dict[str, ToldAlert] = {}  # By key.

    @property
    def standing(self) -> dict[str, DangerState]:
        """The dangers that they take to be in force."""
        return {key: state for key, state in (self.dangers or {}).items() if not state.ended}

    def but(self, **changed: object) -> "Told":
        return self.model_copy(update=changed)

    def encoded(self) -> str:
        return self.model_dump_json(exclude_defaults=True)


@lru_cache(maxsize=4096)
def decoded(text: str) -> Told:
    return Told.model_validate_json(text)
