"""What the level guard and a standby need to know of one source of danger, such as the rivers or the warnings."""

import json
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from site_builder.flood.levels import Level
from site_builder.flood.verdict import level_rank

Json = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class ShownDanger:
    """One thing that a place's JSON shows to be in force."""

    subject: Hashable  # Tells it from the source's other dangers, and is the same from one build to the next.
    level: int | None  # None if it is unknown, or has none.
    published: Json  # Its entry in the place's JSON.

    @property
    def rank(self) -> int:
        return level_rank(Level(self.level) if self.level else None)


class BuiltPlaces:
    """The build that is to be deployed."""

    def __init__(self, root: Path, index: Json) -> None:
        self.root, self.index = root, index

    @cached_property
    def entries(self) -> dict[str, Json]:
        """Each river's and municipality's entry in the index, by code."""
        return {entry["code"]: entry for entry in (*self.index["rivers"], *self.index["municipalities"])}

    def has(self, path: str) -> bool:
        return (self.root / path).is_file()

    def place(self, code: str) -> Json | None:
        """A river's or a municipality's JSON."""
        entry = self.entries.get(code)
        return json.loads((self.root / entry["path"]).read_bytes()) if entry else None


class GuardedSource(ABC):
    """One is made for each deploy. A record is a published copy of an input file, which a standby can recover."""

    def __init__(self, built: BuiltPlaces) -> None:
        self.built = built

    @abstractmethod
    def dangers_in(self, place: Json) -> Iterable[ShownDanger]:
        """`place` is any river's or municipality's JSON, perhaps as an earlier release published it."""

    @abstractmethod
    def has_later_word(self, danger: ShownDanger, place: Json | None) -> bool:
        """Whether the build has a reason to lower or drop a published danger. `place` is the build's JSON, if any."""

    @staticmethod
    @abstractmethod
    def recovered_name(path: str) -> str | None:
        """Where in the site a standby saves this published file. None unless it is one of this source's records."""

    @abstractmethod
    def is_news(self, record: str) -> bool:
        """Whether a published record that the build lacks could change what the build shows."""

    def is_edited(self, record: str) -> bool:
        """Whether the build has another version of a record's file. Its own publisher then need not recover it."""
        return False

    def goes_first(self, record: str) -> bool:
        """Whether a record is deployed before any page, so that a standby can fetch what each page was made from."""
        return True
