"""Which published levels a build would lower with no telegram that says so.

It compares each place's JSON in the target with the build's, so it needs no cache or manifest, and it judges a site
that any release deployed. A level rests on grounds, one for each source. It may fall only if every ground above the
new level has been overtaken.
"""

import json
from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from site_builder import addresses
from site_builder.flood.levels import Level
from site_builder.flood.verdict import State, level_rank
from site_builder.messages import _
from site_builder.release.warning_guard import HeardTimes

Json = Mapping[str, Any]


class WarningSource(NamedTuple):
    """A source that puts a place under a warning."""

    source: str  # Its code.
    level: Level | None  # None if it is unknown.
    bulletin: Json

    @property
    def rank(self) -> int:
        return level_rank(self.level)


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


def _sources(place: Json) -> list[Json]:
    """A municipality lists its own, and a river is its own."""
    sources: list[Json] = place.get("rivers", [place])
    return sources


def _in_force(source: Json) -> bool:
    return source["state"] in (State.IN_FORCE, State.UNCONFIRMED)


def _grounds(place: Json) -> Iterator[WarningSource]:
    for source in filter(_in_force, _sources(place)):
        yield WarningSource(source["code"], Level(source["level"]) if source["level"] else None, source["bulletin"])


def _rank(place: Json | None) -> int:
    return max((ground.rank for ground in _grounds(place)), default=0) if place else 0


def _identity(bulletin: Json) -> tuple[object, ...]:
    return bulletin["sent_at"], bulletin["kind_code"], bulletin["serial"], bulletin["info_type"]


class Built:
    """The places of the build that is to be deployed."""

    def __init__(self, root: Path, index: Json) -> None:
        self._root, self._index = root, index

    @cached_property
    def _entries(self) -> dict[str, Json]:
        return {entry["code"]: entry for entry in (*self._index["rivers"], *self._index["municipalities"])}

    @cached_property
    def warnings(self) -> HeardTimes:
        return HeardTimes(self._root)

    def has(self, path: str) -> bool:
        return (self._root / path).is_file()

    def _place(self, code: str) -> Json | None:
        entry = self._entries.get(code)
        return json.loads((self._root / entry["path"]).read_bytes()) if entry else None

    def lowers(self, published: bytes) -> Lowered | None:
        """`published` is a place's JSON as the target has it."""
        try:
            before = json.loads(published)
            code, name = before["code"], before["name"]
            grounds = sorted(_grounds(before), key=lambda ground: -ground.rank)
            warning = self.warnings.lowered(before, self._place(code)) if before.get("warnings") else None
        except (ValueError, KeyError, TypeError, AttributeError):
            return None  # Damaged, so it shows no level, and the deploy mends it.
        if warning:
            return Lowered(code, name, Level(warning["level"]) if warning["level"] else None)
        after = self._place(code) if grounds else None
        rank = _rank(after)
        for ground in grounds:
            if ground.rank > rank and not self._overtaken(ground, after):
                return Lowered(code, name, ground.level)
        return None

    def _overtaken(self, ground: WarningSource, place: Json | None) -> bool:
        river = self._place(ground.source)
        if river is None or not self._has_moved_on(river, ground.bulletin):
            return False
        # A new telegram excuses nothing if the place has been cut off from a river that is still as high.
        still_listed = place is not None and any(source["code"] == ground.source for source in _sources(place))
        return still_listed or _rank(river) <= _rank(place)

    def _has_moved_on(self, river: Json, bulletin: Json) -> bool:
        rests_on = self._entries[river["code"]]["rests_on"]
        if rests_on and datetime.fromisoformat(rests_on) > datetime.fromisoformat(bulletin["sent_at"]):
            return True  # Whatever became of the published bulletin, it no longer matters.
        if _identity(bulletin) not in map(_identity, river["history"]):
            return False
        # The build has the published bulletin, so an amendment or the operator's record has displaced it.
        if not _in_force(river):
            return True
        shown = river["bulletin"]
        return (_identity(shown), shown["xml"]) != (_identity(bulletin), bulletin["xml"])
