"""Takes the telegrams of a family that speaks of municipalities. A missing one puts only its own region in doubt."""

from collections.abc import Collection
from contextlib import suppress
from datetime import datetime
from typing import Any

from site_builder.families.family import TownFamily
from site_builder.feed.intake import Intake
from site_builder.feed.storing import FEED_FOLDER, key_of
from site_builder.flood.regions import region_of
from site_builder.messages import _
from site_builder.pipeline.engine.inventory import head_of
from site_builder.sources.feed import Entry
from site_builder.sources.telegram import clue_from
from site_builder.sources.telegram.records import is_record_of, missing_name
from site_builder.sources.telegram.warnings import HEAD_SIZE


class TownIntake(Intake):
    """A town family's telegram is wanted for as long as it matters, and only where the site shows its region."""

    _family: TownFamily[Any]

    def _prepare(self, now: datetime) -> None:
        self._progress.regions = self._regions(now)

    def _regions(self, now: datetime) -> list[str] | None:
        if not self._settings.narrowed:
            return None
        return sorted({region_of(town) for town in self._lookup.shown_towns(self._settings, now)})

    def _concerns_site(self, entry: Entry) -> bool:
        regions, scope = self._progress.regions, self._family.scope_of(entry.url)
        return regions is None or any(region.startswith(scope) for region in regions)

    def _chosen(self, now: datetime) -> list[Entry]:
        listed = filter(self._family.lists, self._follower.entries)
        return [entry for entry in listed if not self._is_overtaken(entry, now)]

    def _is_overtaken(self, entry: Entry, now: datetime) -> bool:
        return entry.sent_at is not None and now >= entry.sent_at + self._family.matters_for

    def _stored_name(self, entry: Entry) -> str:
        return f"{FEED_FOLDER}/{self._family.name}/{key_of(entry)}.xml"

    def _is_own_record(self, name: str) -> bool:
        return is_record_of(self._family.name, name)

    def _records_of(self, lacking: list[Entry], now: datetime) -> dict[str, Entry]:
        still_matter = [entry for entry in lacking if not self._is_overtaken(entry, now)]
        return {missing_name(self._family.name, key_of(entry)): entry for entry in still_matter}

    def _awaited(self, records: dict[str, Entry], now: datetime) -> dict[str, str]:
        return dict.fromkeys(map(key_of, records.values()), "")

    def _problem(self, entry: Entry, concerned: str, cause: str) -> str:
        return _("warning telegram {name} {cause}", name=entry.name, cause=cause)

    def _prune(self, wanted: Collection[str], now: datetime) -> None:
        """Removes old telegrams, but only the watcher's own copies.

        The newest stays, since a folder that empties is taken for lost.
        """
        dated = []
        for path in (self._root / FEED_FOLDER / self._family.name).glob("[!.]*.xml"):
            if sent_at := clue_from(head_of(path, HEAD_SIZE), path.name).sent_at:
                dated.append((sent_at, path))
        for sent_at, path in sorted(dated)[:-1]:
            if now >= sent_at + self._family.kept_for and path.stem not in wanted:
                with suppress(OSError):  # It is tried again at the next poll.
                    path.unlink()
