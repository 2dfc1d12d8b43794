"""Keeps a record of each missing telegram for as long as it could change a river's state."""

import logging
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from site_builder.feed.storing import damaged_name, key_of
from site_builder.findings import InputError
from site_builder.flood.records import Missing
from site_builder.messages import _, joined, system_cause
from site_builder.pipeline.engine.inventory import head_of
from site_builder.pipeline.lookup import Lookup
from site_builder.publish.atomic import write_atomically
from site_builder.sources.feed import Entry
from site_builder.sources.rivers.feed_names import areas_named
from site_builder.sources.telegram import TELEGRAM_LIMIT, clue_from
from site_builder.sources.telegram.records import (
    MISSING_FOLDER,
    MISSING_SUFFIX,
    NO_RIVER,
    missing_name,
    missing_toml,
    read_missing,
    record_named,
)

log = logging.getLogger(__name__)


@dataclass
class MissingOutcome:
    awaited: dict[str, str] = field(default_factory=dict)  # By key, those that keep the site stale: their rivers.
    unrecorded: list[Entry] = field(default_factory=list)


class Ledger:
    def __init__(self, site: Path) -> None:
        self._root = site
        self._lookup = Lookup(site)
        self._records: dict[str, Entry] = {}  # By file, as last read.

    def read(self, root: Path) -> tuple[list[Entry], list[str]]:
        """The recorded telegrams, and a problem for each record that cannot be read. `root` is where files go now."""
        self._root, self._records = root, {}
        problems: list[str] = []
        for path in sorted((self._root / MISSING_FOLDER).glob(f"*{MISSING_SUFFIX}")):
            name = f"{MISSING_FOLDER}/{path.name}"
            try:
                if record_named(name):
                    self._records[name] = read_missing(path, name)[0]
            except InputError:
                problems.append(_("{name} cannot be read: mend or remove it", name=name))
        return list(self._records.values()), problems

    def settle(self, missing: list[Entry], now: datetime) -> MissingOutcome:
        """Bring the records that `read` found into line with what is missing now."""
        outcome = MissingOutcome()
        wanted = self._wanted_records(missing, now)
        for name, entry in wanted.items():
            try:
                if self._records.get(name) != entry:
                    write_atomically(self._root / name, missing_toml(entry), durable=True)
            except OSError as error:
                log.error(_("{name} cannot be written: {cause}", name=name, cause=system_cause(error)))
                outcome.unrecorded.append(entry)
        for name, entry in self._records.items():
            if name not in wanted and entry not in outcome.unrecorded:
                with suppress(OSError):  # It is tried again at the next poll.
                    (self._root / name).unlink()
        if wanted:
            outcome.awaited = self._awaited(wanted, now)
        return outcome

    def _wanted_records(self, missing: list[Entry], now: datetime) -> dict[str, Entry]:
        """One for each river that a telegram may be of, unless a later telegram of that river has overtaken it."""
        if not missing:
            return {}
        lookup = self._lookup
        lookup.look()
        records = {}
        saved_by_hand = lookup.telegram_file_names()
        for entry in missing:
            if f"{key_of(entry)}.xml" in saved_by_hand or entry.name in saved_by_hand:
                continue
            told, areas = self._identify(entry)
            for area in areas or [NO_RIVER]:
                if area == NO_RIVER or not self._is_overtaken(told, area, now):
                    records[missing_name(area, key_of(entry))] = told
        return records

    def _identify(self, entry: Entry) -> tuple[Entry, list[str]]:
        """What a bad download shows of the telegram's time and river is surer than the feed's words."""
        clue = clue_from(head_of(self._root / damaged_name(entry), TELEGRAM_LIMIT))
        if clue.area:
            return entry._replace(sent_at=clue.sent_at or entry.sent_at), [clue.area]
        return entry, areas_named(entry, self._lookup.known_areas())

    def _is_overtaken(self, entry: Entry, area: str, now: datetime) -> bool:
        # A closing does not count here: it can be undone, and the telegram is then missed again.
        situation = replace(self._lookup.situation(area, now), missing=(Missing(entry.sent_at),), closures=())
        return not situation.awaited

    def _awaited(self, records: dict[str, Entry], now: datetime) -> dict[str, str]:
        lookup = self._lookup
        lookup.look()
        left_out, given_up = lookup.left_out(now), lookup.given_up()
        rivers: dict[str, list[str]] = {}
        for name, entry in records.items():
            area, key = record_named(name) or ("", "")
            if area == NO_RIVER:
                if key not in given_up:
                    rivers[key] = [_("its river cannot be told")]
            elif area not in left_out:
                situation = replace(lookup.situation(area, now), missing=(Missing(entry.sent_at),))
                if situation.awaited:
                    rivers.setdefault(key, []).append(f"{situation.names.name} {area}")
        return {key: joined(names, _(" or ")) for key, names in rivers.items()}
