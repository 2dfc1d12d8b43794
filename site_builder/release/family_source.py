"""The town families whose telegrams each matter for a fixed time, as the level guard and a standby see them."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cached_property

from site_builder import addresses
from site_builder.families.registry import family_of_copy, published_copy, town_families
from site_builder.families.warnings import WARNINGS
from site_builder.feed.storing import FEED_FOLDER
from site_builder.release.guarded_source import GuardedSource, Json, ShownDanger


class FamilySource(GuardedSource):
    """The guarded source that serves every town family but the weather warnings, which stand until they are lifted."""

    @cached_property
    def _now(self) -> datetime:
        return datetime.fromisoformat(json.loads((self.built.root / addresses.STATUS).read_bytes())["built_at"])

    def dangers_in(self, place: Json) -> Iterator[ShownDanger]:
        for family in town_families():
            for entry in (place.get(family.name) or ()) if family is not WARNINGS else ():
                record = published_copy(family, entry["stamp"])
                yield ShownDanger(subject=record, level=entry.get("level"), published=entry)

    def has_later_word(self, danger: ShownDanger, place: Json | None) -> bool:
        """A build that has the telegram has weighed it, and one that has run out needs no word."""
        record = str(danger.subject)
        return (place is not None and self.built.has(record)) or not self.is_news(record)

    @staticmethod
    def recovered_name(path: str) -> str | None:
        """Among the watcher's own copies, so that it is pruned with them."""
        return f"{FEED_FOLDER}/{path}" if family_of_copy(path) not in (None, WARNINGS) else None

    def is_news(self, record: str) -> bool:
        family = family_of_copy(record)
        sent_at = datetime.strptime(record.rpartition("/")[2][:15], "%Y%m%dT%H%M%S").replace(tzinfo=UTC)
        return family is not None and self._now < sent_at + family.matters_for
