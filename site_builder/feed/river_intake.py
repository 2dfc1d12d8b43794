"""Takes the rivers' bulletins. A missing one may be of any river, so it makes the whole site stale."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from site_builder.families.registry import family_of_entry
from site_builder.families.rivers import RIVERS
from site_builder.feed.cursor import Follower
from site_builder.feed.downloads import Failure
from site_builder.feed.intake import Intake, Progress, log
from site_builder.feed.storing import damaged_name, key_of, stored_name
from site_builder.flood.records import Missing
from site_builder.messages import _, joined
from site_builder.network.http import Fetcher
from site_builder.pipeline.engine.inventory import head_of
from site_builder.pipeline.lookup import Lookup
from site_builder.publish.atomic import write_atomically
from site_builder.sources.feed import Entry, unknown_flood_type
from site_builder.sources.rivers.feed_names import areas_named
from site_builder.sources.telegram import TELEGRAM_LIMIT, clue_from
from site_builder.sources.telegram.records import NO_RIVER, missing_name, record_named

# A missing telegram that no longer matters is still asked for, for the river's history, but seldom and not for ever.
RETRIED_FOR = timedelta(days=7)
_RETRIED_EVERY = timedelta(minutes=15)


class RiverIntake(Intake):
    patience = None

    def __init__(self, site: Path, url: str, fetcher: Fetcher, follower: Follower, progress: Progress) -> None:
        super().__init__(site, url, fetcher, follower, progress, RIVERS)
        self._tried: dict[str, tuple[Entry, datetime]] = {}  # By key, each that was last asked for in vain, and when.
        self._still_awaited: dict[str, str] = {}

    @property
    def retry_after(self) -> float:
        return self._downloader.retry_after

    def poll(self, root: Path, now: datetime) -> list[str]:
        self._downloader.resume()  # The watcher has waited.
        problems = super().poll(root, now)
        self._tried = {key: tried for key, tried in self._tried.items() if key in self._jobs}
        self.incomplete = bool(problems)
        return problems

    def _chosen(self, now: datetime) -> list[Entry]:
        """A link that an earlier release kept without its title is a bulletin's."""
        return [entry for entry in self._follower.entries if family_of_entry(entry) in (RIVERS, None)]

    def _stored_name(self, entry: Entry) -> str:
        return stored_name(entry)

    def _is_own_record(self, name: str) -> bool:
        return record_named(name) is not None

    def _can_wait(self, key: str, now: datetime) -> bool:
        if key not in self._tried or key in self._still_awaited:
            return False
        entry, tried_at = self._tried[key]
        expired = entry.sent_at is not None and now - entry.sent_at > RETRIED_FOR
        return expired or now < tried_at + _RETRIED_EVERY

    def _download(self, entry: Entry, now: datetime) -> None:
        if unknown := unknown_flood_type(entry):
            log.warning(_("the feed has a telegram of an unknown type, {type}: {name}", type=unknown, name=entry.name))
        damaged = self._root / damaged_name(entry)
        try:
            super()._download(entry, now)
        except Failure as failure:
            self._tried[key_of(entry)] = entry, now
            with suppress(OSError):  # The telegram is reported as missing in any case.
                if clue_from(failure.partial).area and not damaged.exists():
                    write_atomically(damaged, failure.partial)
            raise
        self._tried.pop(key_of(entry), None)
        with suppress(OSError):
            damaged.unlink()

    def _records_of(self, lacking: list[Entry], now: datetime) -> dict[str, Entry]:
        return river_records(self._lookup, self._root, lacking, now)

    def _awaited(self, records: dict[str, Entry], now: datetime) -> dict[str, str]:
        self._still_awaited = awaited_rivers(self._lookup, records, now)
        return self._still_awaited

    def _problem(self, entry: Entry, concerned: str, cause: str) -> str:
        return _("telegram {name} ({rivers}) {cause}", name=entry.name, rivers=concerned, cause=cause)


def river_records(lookup: Lookup, root: Path, lacking: list[Entry], now: datetime) -> dict[str, Entry]:
    """One for each river that a telegram may be of, unless a later telegram of that river has overtaken it."""
    if not lacking:
        return {}
    lookup.look()
    records = {}
    for entry in lacking:
        told, areas = _identify(lookup, root, entry)
        for area in areas or [NO_RIVER]:
            if area == NO_RIVER or not _is_overtaken(lookup, told, area, now):
                records[missing_name(area, key_of(entry))] = told
    return records


def _identify(lookup: Lookup, root: Path, entry: Entry) -> tuple[Entry, list[str]]:
    """What a bad download shows of the telegram's time and river is surer than the feed's words."""
    clue = clue_from(head_of(root / damaged_name(entry), TELEGRAM_LIMIT))
    if clue.area:
        return entry._replace(sent_at=clue.sent_at or entry.sent_at), [clue.area]
    return entry, areas_named(entry, lookup.known_areas())


def _is_overtaken(lookup: Lookup, entry: Entry, area: str, now: datetime) -> bool:
    # A closing does not count here: it can be undone, and the telegram is then missed again.
    situation = replace(lookup.situation(area, now), missing=(Missing(entry.sent_at),), closures=())
    return not situation.awaited


def awaited_rivers(lookup: Lookup, records: dict[str, Entry], now: datetime) -> dict[str, str]:
    """The recorded telegrams that keep the site stale, by key, each with its rivers."""
    if not records:
        return {}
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
