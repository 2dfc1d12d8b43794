"""Follows the weather warnings, beside the rivers. Nothing that goes wrong here makes a river's page stale."""

import logging
from concurrent.futures import Future, wait
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from pydantic import AwareDatetime, BaseModel, Field

from site_builder.feed.cursor import LATE, Follower
from site_builder.feed.storing import key_of
from site_builder.feed.warnings.choosing import concerns, worth_fetching
from site_builder.feed.warnings.downloads import Downloads
from site_builder.feed.warnings.missing import Owed
from site_builder.feed.warnings.stored import Shelf
from site_builder.findings import InputError
from site_builder.flood.regions import region_of
from site_builder.flood.weather import SNAPSHOT_PERIOD
from site_builder.messages import _
from site_builder.network.http import Fetcher
from site_builder.pipeline.lookup import Lookup
from site_builder.pipeline.river_files import published_statuses
from site_builder.sources.config.settings import Settings, read_settings
from site_builder.sources.feed import Entry
from site_builder.sources.telegram.warnings import SURELY_ABSORBED, hazard_of, scope_of_link

CHECK_EVERY = timedelta(hours=1)
# Seconds that a poll waits for each. What takes longer is stored when it comes, and the next poll takes stock.
SNAPSHOT_PATIENCE, TELEGRAM_PATIENCE = 1.5, 2.0
log = logging.getLogger(__name__)


class Progress(BaseModel):
    """How far the warnings have been followed. If it is lost, the next poll is a first start."""

    whole_until: AwareDatetime | None = None  # No entry that is older was still to come at the last poll.
    regions: list[str] | None = None  # Those that were followed; None for all.
    gap_from: AwareDatetime | None = None  # None at a start.
    gap_until: AwareDatetime | None = None
    checked_at: AwareDatetime | None = None  # When the newest snapshot was last known to be held.
    refused: dict[str, str] = Field(default_factory=dict)


class Intake:
    def __init__(self, site: Path, url: str, fetcher: Fetcher, follower: Follower, progress: Progress) -> None:
        self._site = self._root = site
        self._follower, self._progress = follower, progress
        self._settings = Settings()
        self._lookup, self._shelf, self._owed = Lookup(site), Shelf(site), Owed()
        self._downloads = Downloads(fetcher, url, self._shelf, progress.refused)
        self._snapshot_job: Future[str] | None = None
        self._jobs: dict[str, Future[str]] = {}  # The last download of each telegram that is still wanted, by key.
        self._news_from: datetime | None = None
        self._snapshot_fault = ""

    @property
    def unfinished(self) -> bool:
        """Whether the last poll left a download running."""
        return self._snapshot_job is not None or self._owed.pending

    def poll(self, root: Path, now: datetime) -> list[str]:
        """After the feed has been read. Returns each reason that a town's warnings may not be known."""
        self._root = root
        with suppress(InputError):  # The build reports it, and goes on with the last good settings too.
            self._settings = read_settings(self._site)[0]
        if not self._settings.warnings:
            self._stop_following(now)
            return []
        self._note_gap(self._regions(now), now)
        self._look(now)
        self._owed.read(root)
        self._downloads.paused = bool(self._follower.retry_after)
        self._jobs = {key: job for key, job in self._jobs.items() if not job.done() or self._is_given_up(key)}
        self._fetch(now, falling_back=False)
        if self._snapshot_job is None and self._is_snapshot_due(now):
            self._snapshot_job = self._downloads.snapshot(published_statuses(self._settings.drill), now)
            wait([self._snapshot_job], SNAPSHOT_PATIENCE)
        return self._take_stock(now, TELEGRAM_PATIENCE)

    def finish(self, now: datetime) -> list[str]:
        """For a run that makes no further poll: wait for what the last one left running."""
        if self._snapshot_job:
            wait([self._snapshot_job])
        return self._take_stock(now, None)

    def _stop_following(self, now: datetime) -> None:
        """The files that are left must not pass for the present if the setting is turned on again."""
        if self._progress.whole_until is not None:
            self._owed.read(self._root)
            self._owed.settle([], now)
            self._progress.whole_until = None

    def _regions(self, now: datetime) -> list[str] | None:
        if not self._settings.narrowed:
            return None
        return sorted({region_of(town) for town in self._lookup.shown_towns(self._settings, now)})

    def _note_gap(self, regions: list[str] | None, now: datetime) -> None:
        progress, span = self._progress, self._follower.short_span
        self._news_from = now - SURELY_ABSORBED
        if span is None:
            return
        reach, whole_until = span
        widened = progress.regions is not None and (regions is None or not set(regions) <= set(progress.regions))
        if progress.whole_until is None or widened:
            progress.gap_from, progress.gap_until, progress.checked_at = None, reach, None
        elif progress.whole_until < reach:
            if progress.gap_until is None:
                progress.gap_from = progress.whole_until + LATE
            progress.gap_until, progress.checked_at = reach, None
        else:
            self._news_from = min(self._news_from, progress.whole_until)
        progress.whole_until, progress.regions = whole_until, regions

    def _blind_until(self) -> datetime | None:
        """Only word from after this time can be taken for the present."""
        progress, long = self._progress, self._follower.long_span
        if progress.gap_until is None:
            return self._owed.gap
        if long is None or long[1] < progress.gap_until:
            return progress.gap_until
        # The long feed shows whatever has superseded a word from within the gap.
        return min(max(long[0], progress.gap_from or long[0]), progress.gap_until)

    def _look(self, now: datetime) -> None:
        self._shelf.look(self._root, published_statuses(self._settings.drill), now)

    def _is_snapshot_due(self, now: datetime) -> bool:
        checked_at, snapshot = self._progress.checked_at, self._shelf.snapshot
        if snapshot is None or checked_at is None or not checked_at <= now < checked_at + CHECK_EVERY:
            return True
        blind_until = self._blind_until()
        if blind_until and snapshot.issued_at <= blind_until:
            return True
        return bool(self._owed.missing) or self._shelf.has_flawed_since(snapshot.issued_at - SNAPSHOT_PERIOD)

    def _is_overtaken(self, entry: Entry) -> bool:
        hazard, scope, snapshot = hazard_of(entry), scope_of_link(entry.url), self._shelf.snapshot
        if hazard is None or entry.sent_at is None:
            return False
        if snapshot and snapshot.speaks_for(scope) and snapshot.issued_at - SNAPSHOT_PERIOD >= entry.sent_at:
            return True
        return len(scope) == 6 and self._shelf.has_later(hazard, scope, entry.sent_at)

    def _is_given_up(self, key: str) -> bool:
        """It failed, is still listed, and no longer matters."""
        if not self._jobs[key].result():
            return False
        return any(key_of(entry) == key and self._is_overtaken(entry) for entry in self._follower.entries)

    def _fetch(self, now: datetime, falling_back: bool) -> dict[str, Entry]:
        """Start what has not been tried in this poll. Returns all that is wanted, stored or not, by key."""
        listed = [entry for entry in self._follower.entries if hazard_of(entry)]
        # Until it is known whether a newer snapshot can be had, the one that is held says nothing of what to fetch.
        snapshot = self._shelf.snapshot if falling_back else None
        chosen = worth_fetching(listed, self._news_from or now, snapshot, now, falling_back=falling_back)
        wanted = {}
        for entry in (*chosen, *self._owed.missing):
            if concerns(entry, self._progress.regions):
                wanted[key_of(entry)] = entry
        for key, entry in wanted.items():
            if key not in self._jobs and not self._shelf.has(entry):
                self._jobs[key] = self._downloads.telegram(entry)
        return wanted

    def _take_stock(self, now: datetime, patience: float | None) -> list[str]:
        self._collect_snapshot(now)
        self._look(now)
        wanted = self._fetch(now, falling_back=True)
        wait(self._jobs.values(), patience)
        causes = {key: job.result() if job.done() else None for key, job in self._jobs.items()}
        self._look(now)
        lacking = [entry for entry in wanted.values() if not self._shelf.has(entry) and not self._is_overtaken(entry)]
        if lacking:
            self._lookup.inventory.scan(self._site)
            saved_by_hand = self._lookup.telegram_file_names()
            lacking = [entry for entry in lacking if entry.name not in saved_by_hand]
        problems = self._owed.settle(lacking, self._open_gap(), pending=None in causes.values())
        for entry in lacking:
            cause = causes.get(key_of(entry)) or _("is slow to come")
            problems.append(_("warning telegram {name} {cause}", name=entry.name, cause=cause))
        if self._owed.gap and self._snapshot_fault:
            problems.append(_("the snapshot of weather warnings cannot be had: {cause}", cause=self._snapshot_fault))
        self._shelf.prune(spared=set(wanted))
        return problems

    def _collect_snapshot(self, now: datetime) -> None:
        job = self._snapshot_job
        if job is None:
            return
        if not job.done():
            self._snapshot_fault = self._snapshot_fault or _("it is slow to come")
            return
        if job.result() and job.result() != self._snapshot_fault:
            log.warning(_("the newest snapshot of weather warnings cannot be had: {cause}", cause=job.result()))
        self._snapshot_job, self._snapshot_fault = None, job.result()
        self._progress.refused = self._downloads.refused
        if not job.result():
            self._progress.checked_at = now

    def _open_gap(self) -> datetime | None:
        """Until a snapshot has overtaken the gap everywhere. The build lets a telegram do so for its own areas."""
        blind_until, snapshot, progress = self._blind_until(), self._shelf.snapshot, self._progress
        if blind_until is None or snapshot is None or snapshot.issued_at <= blind_until:
            return blind_until
        if not snapshot.regions.issuperset(progress.regions or self._shelf.regions):
            return blind_until
        progress.gap_from = progress.gap_until = None
        return None
