"""What the rivers and the weather warnings each had in the feed, as adapters over what they now share."""

import logging
from collections.abc import Collection
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from site_builder.families.registry import wanted_among
from site_builder.families.rivers import RIVERS
from site_builder.families.warnings import WARNINGS
from site_builder.feed.missing import MissingRecords
from site_builder.feed.river_intake import awaited_rivers, river_records
from site_builder.feed.storing import key_of, stored_name
from site_builder.feed.warnings.downloads import SnapshotDownloader
from site_builder.findings import InputError
from site_builder.pipeline.engine.inventory import head_of
from site_builder.pipeline.lookup import Lookup
from site_builder.publish.atomic import write_atomically
from site_builder.sources.feed import Entry
from site_builder.sources.telegram import TELEGRAM_LIMIT
from site_builder.sources.telegram.records import MISSING_SUFFIX, is_record_of, missing_name, record_named
from site_builder.sources.telegram.warning_records import GAP_FILE, gap_toml, read_gap

__all__ = ["Owed", "is_of_a_river", "verify_flood", "wanted_among"]
MISSING_PATTERN = missing_name(WARNINGS.name, "*")
log = logging.getLogger("site_builder.live.ledger")


def verify_flood(body: bytes, name: str) -> None:
    RIVERS.verify(body, name)


def is_of_a_river(entry: Entry) -> bool:
    return not WARNINGS.lists(entry)


def is_stored(site: Path, entry: Entry) -> bool:
    return bool(head_of(site / stored_name(entry), 1))


def concerns(entry: Entry, regions: Collection[str] | None) -> bool:
    return regions is None or any(region.startswith(WARNINGS.scope_of(entry.url)) for region in regions)


def missing_warning_name(subject: str) -> str:
    return missing_name(WARNINGS.name, subject)


def is_missing_warning(name: str) -> bool:
    return is_record_of(WARNINGS.name, name) and name.endswith(MISSING_SUFFIX)


def telegram(self: SnapshotDownloader, entry: Entry) -> Future[str]:
    return self.start(lambda: self._take(entry, TELEGRAM_LIMIT, datetime.now(UTC)))


@dataclass
class Outcome:
    awaited: dict[str, str] = field(default_factory=dict)
    unrecorded: list[Entry] = field(default_factory=list)


class Ledger:
    def __init__(self, site: Path) -> None:
        self._root, self._lookup, self._records = site, Lookup(site), MissingRecords(site, record_named)

    def read(self, root: Path) -> tuple[list[Entry], list[str]]:
        self._root, self._records.unrecorded = root, []
        problems = self._records.read(root)
        return self._records.entries, problems

    def settle(self, missing: list[Entry], now: datetime) -> Outcome:
        self._lookup.look()
        saved = self._lookup.telegram_file_names()
        lacking = [entry for entry in missing if saved.isdisjoint((entry.name, f"{key_of(entry)}.xml"))]
        records = river_records(self._lookup, self._root, lacking, now)
        for problem in self._records.settle(records):
            log.error(problem)
        return Outcome(awaited_rivers(self._lookup, records, now), self._records.unrecorded)


class Owed:
    def __init__(self) -> None:
        self._root, self._records = Path(), MissingRecords(Path(), is_missing_warning)
        self.gap: datetime | None = None
        self.pending = False

    @property
    def missing(self) -> list[Entry]:
        return self._records.entries

    def read(self, root: Path) -> None:
        unrecorded = self._records.unrecorded
        self._root, self._records, self.gap = root, MissingRecords(root, is_missing_warning), None
        self._records.unrecorded = unrecorded
        self._records.read(root)
        with suppress(InputError):
            self.gap = read_gap(root / GAP_FILE, GAP_FILE)

    def settle(self, missing: list[Entry], gap: datetime | None, pending: bool = False) -> list[str]:
        self.pending = pending
        problems = self._records.settle({missing_warning_name(key_of(entry)): entry for entry in missing})
        try:
            if gap is None:
                self._records.remove(GAP_FILE)
            elif gap != self.gap:
                write_atomically(self._root / GAP_FILE, gap_toml(gap), durable=True)
        except OSError as error:
            return [*problems, str(error)]
        self.gap = gap
        return problems
