"""What one recipient knows of one place. It holds only what the site publishes, so a standby may be shown it."""

from functools import lru_cache

from pydantic import BaseModel, ConfigDict


class Told(BaseModel):
    """Times are seconds since the epoch."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    turn: int = 0  # How many messages there have been. Of two machines' records, the higher is the later.
    at: float = 0  # When the last was made, or before any, when the place was first looked at.
    by: str = ""  # The machine whose view this is.
    owed_the_end: bool = False
    said: str = ""  # The last message's verdict key, or a `Phase`.
    said_level: int = 0
    doubts: tuple[str, ...] = ()  # Those told, and not since taken back.
    aired: tuple[str, ...] = ()  # Those told since the last event, so that one that comes and goes is told once.
    level: int = 0  # As last seen, whether or not it was told.
    since: float = 0  # Anything up to this time is history.
    heard: dict[str, float] = {}  # Each source's latest event.
    seen: tuple[str, ...] = ()  # The tokens of recent events.
    gone: tuple[str, ...] = ()  # Sources whose latest event this machine is known to lack.

    def but(self, **changed: object) -> "Told":
        return self.model_copy(update=changed)

    def encoded(self) -> str:
        return self.model_dump_json(exclude_defaults=True)


@lru_cache(maxsize=4096)
def decoded(text: str) -> Told:
    return Told.model_validate_json(text)
