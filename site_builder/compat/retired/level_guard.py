"""The two guards that `release.level_guard` has replaced, as adapters over it."""

from pathlib import Path
from typing import NamedTuple

from site_builder import addresses
from site_builder.flood.levels import Level
from site_builder.flood.verdict import level_rank
from site_builder.release.guarded_source import BuiltPlaces, Json
from site_builder.release.level_guard import recovered_name
from site_builder.release.warning_source import WarningsSource

__all__ = ["Ground", "HeardTimes", "Json", "warnings"]


class Ground(NamedTuple):
    source: str
    level: Level | None
    bulletin: Json

    @property
    def rank(self) -> int:
        return level_rank(self.level)


def is_record(path: str) -> bool:
    return recovered_name(path) is not None


class HeardTimes:
    def __init__(self, root: Path) -> None:
        self._source = WarningsSource(BuiltPlaces(root, {}))

    def is_news(self, path: str) -> bool:
        return addresses.is_warning_telegram(path) and self._source.is_news(path)

    def lowered(self, before: Json, after: Json | None) -> Json | None:
        if after and (after["verdict"]["level"] or 0) > (before["verdict"]["level"] or 0):
            return None
        ranks = {danger.subject: danger.rank for danger in self._source.dangers_in(after or {})}
        for danger in self._source.dangers_in(before):
            if ranks.get(danger.subject, 0) < danger.rank and not self._source.has_later_word(danger, after):
                return danger.published
        return None


warnings = property(lambda built: HeardTimes(built.root))
