"""Takes the weather warnings. They stand until they are lifted, so a start or a gap is mended from a snapshot."""

import logging
from collections.abc import Collection
from concurrent.futures import Future, wait
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from site_builder.families.warnings import WARNINGS
from site_builder.feed.cursor import LATE, Follower, Gap
from site_builder.feed.intake import Progress
from site_builder.feed.spool import every_root, store
from site_builder.feed.storing import key_of
from site_builder.feed.town_intake import TownIntake
from site_builder.feed.warnings.choosing import worth_fetching
from site_builder.feed.warnings.downloads import SnapshotDownloader
from site_builder.feed.warnings.stored import StoredWarnings
from site_builder.findings import InputError
from site_builder.flood.weather import SNAPSHOT_PERIOD
from site_builder.messages import _, system_cause
from site_builder.network.http import Fetcher
from site_builder.pipeline.river_files import published_statuses
from site_builder.sources.feed import Entry
from site_builder.sources.telegram.warning_records import GAP_FILE, gap_toml, read_gap
from site_builder.sources.telegram.warnings import SURELY_ABSORBED, hazard_of, scope_of_link

CHECK_EVERY = timedelta(hours=1)
SNAPSHOT_PATIENCE = 1.5  # Seconds that a poll waits for one.
log = logging.getLogger(__name__)


class WarningIntake(TownIntake):
    def __init__(self, site: Path, url: str, fetcher: Fetcher, follower: Follower, progress: Progress) -> None:
        super().__init__(site, url, fetcher, follower, progress, WARNINGS)
        self._stored = StoredWarnings(site)
        self._snapshots = SnapshotDownloader(fetcher, url, self._stored, progress.refused)
        self._snapshots.before_storing = self._record_if_misdated
        self._snapshot_job: Future[str] | None = None
        self._snapshot_fault = ""
        self._news_from: datetime | None = None
        self._recorded_gap: datetime | None = None

    @property
    def unfinished(self) -> bool:
        return self._snapshot_job is not None or super().unfinished

    def finish(self, now: datetime) -> list[str]:
        if self._snapshot_job:
            wait([self._snapshot_job])
        return super().finish(now)

    def _stop_following(self, now: datetime) -> None:
        """The files that are left must not pass for the present if the setting is turned on again."""
        super()._stop_following(now)
        if self._progress.whole_until is not None and not self._record_gap(now):
            self._progress.whole_until = None

    def _prepare(self, now: datetime) -> None:
        self._note_gap(self._regions(now), now)
        self._look(now)
        self._recorded_gap = None
        for top in every_root(self._site):
            with suppress(InputError):  # There is none, or the build reports it.
                self._recorded_gap = read_gap(top / GAP_FILE, GAP_FILE)

    def _before_waiting(self, now: datetime) -> None:
        # Until it is known whether a newer snapshot can be had, the one that is held says nothing of what to fetch.
        news = worth_fetching(self._listed(), self._news_from or now, None, self._later_clock(now), falling_back=False)
        self._start_downloads(news, now)
        self._snapshots.paused = self._downloader.paused
        if self._snapshot_job is None and self._is_snapshot_due(now):
            statuses = published_statuses(self._settings.drill)
            self._snapshot_job = self._snapshots.snapshot(statuses, self._later_clock(now))
            wait([self._snapshot_job], SNAPSHOT_PATIENCE)

    def _take_stock(self, now: datetime, patience: float | None) -> list[str]:
        self._collect_snapshot(now)
        self._look(now)
        problems = super()._take_stock(now, patience)
        gap = self._open_gap()
        if unwritten := self._record_gap(gap):
            problems.append(unwritten)
            self.incomplete = True
        if gap and self._snapshot_fault:
            problems.append(_("the snapshot of weather warnings cannot be had: {cause}", cause=self._snapshot_fault))
        return problems

    def _listed(self) -> list[Entry]:
        return list(filter(WARNINGS.lists, self._follower.entries))

    def _chosen(self, now: datetime) -> list[Entry]:
        news_from, snapshot = self._news_from or now, self._stored.snapshot
        return worth_fetching(self._listed(), news_from, snapshot, self._later_clock(now), falling_back=True)

    def _has(self, entry: Entry) -> bool:
        return self._stored.has(entry)

    def _lacking(self, wanted: Collection[Entry], now: datetime) -> list[Entry]:
        self._look(now)
        return super()._lacking(wanted, now)

    def _is_overtaken(self, entry: Entry, now: datetime) -> bool:
        hazard, scope, snapshot = hazard_of(entry), scope_of_link(entry.url), self._stored.snapshot
        if hazard is None or entry.sent_at is None:
            return False
        if snapshot and snapshot.speaks_for(scope) and snapshot.issued_at - SNAPSHOT_PERIOD >= entry.sent_at:
            return True
        return len(scope) == 6 and self._stored.has_later(hazard, scope, entry.sent_at)

    def _can_wait(self, key: str, now: datetime) -> bool:
        """Whether a telegram that failed is still listed and no longer matters."""
        if not self._jobs[key].result():
            return False
        return any(key_of(entry) == key and self._is_overtaken(entry, now) for entry in self._listed())

    def _prune(self, wanted: Collection[str], now: datetime) -> None:
        self._stored.prune(spared=set(wanted))

    def _look(self, now: datetime) -> None:
        self._stored.look(self._root, published_statuses(self._settings.drill), self._later_clock(now))

    @property
    def _gap(self) -> Gap | None:
        """The feed's gaps since a snapshot last overtook them."""
        progress = self._progress
        return Gap(start=progress.gap_from, end=progress.gap_until) if progress.gap_until else None

    def _note_gap(self, regions: list[str] | None, now: datetime) -> None:
        progress, span = self._progress, self._follower.short_span
        self._news_from = now - SURELY_ABSORBED
        if span is None:
            return
        widened = progress.regions is not None and (regions is None or not set(regions) <= set(progress.regions))
        seen_until = None if widened else progress.whole_until
        gap = self._follower.gap_since(seen_until, self._gap)
        if gap and gap != self._gap:
            progress.gap_from, progress.gap_until, progress.checked_at = gap.start, gap.end, None
        elif seen_until:
            self._news_from = min(self._news_from, seen_until)
        progress.whole_until, progress.regions = span[1], regions

    def _blind_until(self) -> datetime | None:
        """The end of the time that went unseen. Only word from after this time can be taken for the present."""
        gap = self._gap
        if gap is None:
            return self._recorded_gap
        # The long feed shows whatever has superseded a word from within the gap.
        filled_from = self._follower.filled_from(gap)
        if filled_from is None:
            return gap.end
        return min(max(filled_from, gap.start + LATE), gap.end) if gap.start else filled_from

    def _open_gap(self) -> datetime | None:
        """Until a snapshot has overtaken the gap everywhere. The build lets a telegram do so for its own areas."""
        blind_until, snapshot, progress = self._blind_until(), self._stored.snapshot, self._progress
        if blind_until is None or snapshot is None or snapshot.issued_at <= blind_until:
            return blind_until
        if not snapshot.regions.issuperset(progress.regions or self._stored.regions):
            return blind_until
        progress.gap_from = progress.gap_until = None
        return None

    def _record_gap(self, until: datetime | None) -> str:
        """Returns why it cannot be recorded, or nothing."""
        try:
            if until is None:
                self._records.remove(GAP_FILE)
            elif until != self._recorded_gap:
                store(self._site, self._root, GAP_FILE, gap_toml(until))
        except OSError as error:
            return _("what is missing of the weather warnings cannot be recorded: {cause}", cause=system_cause(error))
        self._recorded_gap = until
        return ""

    def _is_snapshot_due(self, now: datetime) -> bool:
        checked_at, snapshot = self._progress.checked_at, self._stored.snapshot
        if snapshot is None or checked_at is None or not checked_at <= now < checked_at + CHECK_EVERY:
            return True
        blind_until = self._blind_until()
        if blind_until and snapshot.issued_at <= blind_until:
            return True
        return bool(self._records.entries) or self._stored.has_flawed_since(snapshot.issued_at - SNAPSHOT_PERIOD)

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
        self._progress.refused = self._snapshots.refused
        if not job.result():
            self._progress.checked_at = now
