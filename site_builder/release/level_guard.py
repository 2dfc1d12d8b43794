"""The guard on falling levels: which published dangers a build would lower or drop with no word that says so.

It compares each place's JSON in the target with the build's, so it needs no cache or manifest, and it judges a site
that any release deployed. Each danger counts by itself, whatever else is in force at the place.
"""

import json
from collections.abc import Hashable
from pathlib import Path
from typing import NamedTuple

from site_builder import addresses
from site_builder.flood.levels import Level
from site_builder.messages import _
from site_builder.release.family_source import FamilySource
from site_builder.release.guarded_source import BuiltPlaces, GuardedSource, Json, ShownDanger
from site_builder.release.order_source import OrderSource
from site_builder.release.river_source import RiverSource
from site_builder.release.shelter_source import ShelterSource
from site_builder.release.warning_source import WarningsSource

SOURCES: list[type[GuardedSource]] = [RiverSource, WarningsSource, FamilySource, OrderSource, ShelterSource]
_Dangers = dict[tuple[GuardedSource, Hashable], ShownDanger]


class Lowered(NamedTuple):
    code: str
    name: str
    level: Level | None

    def __str__(self) -> str:
        level = _("level {level}", level=self.level) if self.level else _("an unknown level")
        return _("{name} ({code}) from {level}", name=self.name, code=self.code, level=level)


def is_place_json(path: str) -> bool:
    code = addresses.place_of(path)
    return code is not None and path in (addresses.river_json(code), addresses.town_json(code))


def recovered_name(path: str) -> str | None:
    """Where in the site a standby saves a published record. None for any other file."""
    return next(filter(None, (source.recovered_name(path) for source in SOURCES)), None)


class LevelGuard(BuiltPlaces):
    def __init__(self, root: Path, index: Json) -> None:
        super().__init__(root, index)
        self._sources = [source(self) for source in SOURCES]

    def source_of(self, path: str) -> GuardedSource | None:
        """The source that a record belongs to, or None if the file is no record."""
        return next((source for source in self._sources if source.recovered_name(path)), None)

    def lowers(self, published: bytes) -> Lowered | None:
        """`published` is a place's JSON as the target has it."""
        try:
            before = json.loads(published)
            code, name = before["code"], before["name"]
            danger = self._gravest_unexplained(self._dangers_in(before), code)
        except (ValueError, KeyError, TypeError, AttributeError):
            return None  # Damaged, so it shows no level, and the deploy mends it.
        return Lowered(code, name, Level(danger.level) if danger.level else None) if danger else None

    def _dangers_in(self, place: Json) -> _Dangers:
        dangers: _Dangers = {}
        for source in self._sources:
            for danger in sorted(source.dangers_in(place), key=lambda danger: danger.rank):
                dangers[source, danger.subject] = danger
        return dangers

    def _gravest_unexplained(self, before: _Dangers, code: str) -> ShownDanger | None:
        if not before:
            return None
        place = self.place(code)
        after = self._dangers_in(place) if place else {}
        unexplained = [
            danger
            for (source, subject), danger in before.items()
            if _rank(after.get((source, subject))) < danger.rank and not source.has_later_word(danger, place)
        ]
        gravest = max(unexplained, key=_rank, default=None)
        risen_to = max(
            (danger.rank for key, danger in after.items() if danger.rank > _rank(before.get(key))), default=0
        )
        # To hold the place back would hide a new danger that is at least as grave as the one that it keeps.
        return None if risen_to >= _rank(gravest) else gravest


def _rank(danger: ShownDanger | None) -> int:
    return danger.rank if danger else 0
