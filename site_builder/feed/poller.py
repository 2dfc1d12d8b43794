"""Fetches and stores what the feeds list. A telegram counts as seen once its file is safely on disk."""

import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from pydantic import AwareDatetime, Field, ValidationError

from site_builder.feed.cursor import Cursor, Follower, long_feed_url
from site_builder.feed.families import is_of_a_river, verify_flood, wanted_among
from site_builder.feed.missing import Ledger
from site_builder.feed.spool import storage_root
from site_builder.feed.storing import FEED_FOLDER, damaged_name, is_stored, key_of, stored_name
from site_builder.feed.warnings.intake import Intake, Progress
from site_builder.findings import InputError
from site_builder.flood.state import UNCONFIRMED_AFTER
from site_builder.messages import _, system_cause
from site_builder.network.http import TIMEOUT, Fetcher, FetchError, origin_of
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.publish.atomic import TEMPORARY, write_atomically
from site_builder.sources.config.settings import WORK_FOLDER
from site_builder.sources.feed import Entry, time_in_link, unknown_flood_type
from site_builder.sources.telegram import TELEGRAM_LIMIT, clue_from

HOLDS_FOR = UNCONFIRMED_AFTER  # How long a missing telegram holds the site stale before its river can be closed.
# A missing telegram that no longer matters is still asked for, for the river's history, but seldom and not for ever.
RETRIED_FOR = timedelta(days=7)
_RETRIED_EVERY = timedelta(minutes=15)
_MOST_PROBLEMS = 20
log = logging.getLogger("site_builder.live.poller")  # Programs that filter the log know its lines by this name.


class _State(Cursor):
    checked_at: AwareDatetime | None = None
    incomplete: bool = False
    unrecorded: list[Entry] = Field(default_factory=list)  # Missing, and their records could not be written.
    warnings: Progress = Field(default_factory=Progress)
    failing_since: dict[str, AwareDatetime] = Field(default_factory=dict, exclude=True)  # The same, as bare links.


def _saved_state(file: Path, url: str) -> _State:
    with suppress(OSError, ValidationError):
        saved = _State.model_validate_json(file.read_bytes())
        if saved.url == url:
            saved.unrecorded += [Entry(link, sent_at=time_in_link(link)) for link in saved.failing_since]
            return saved
    return _State(url=url)


class Poller:
    def __init__(self, site: Path, url: str, timeout: float = TIMEOUT) -> None:
        if origin_of(url)[0] not in ("http", "https") or long_feed_url(url) == url:
            raise InputError(url, _("a feed's address starts with http:// or https:// and ends in .xml."))
        self._site, self._origin = site, origin_of(url)
        self._root = site  # Where new files go.
        self._fetcher = Fetcher(timeout)
        self._file = site / WORK_FOLDER / "feed.json"
        self._state = _saved_state(self._file, url)
        self._follower = Follower(self._fetcher, self._state, wanted_among)
        self._warnings = Intake(site, url, self._fetcher, self._follower, self._state.warnings)
        self._river_problems: list[str] = []
        self._ledger = Ledger(site)
        self._causes: dict[str, str] = {}  # Why each missing telegram last failed, by key.
        self._next_try: dict[str, datetime] = {}  # For those that no longer matter.
        self.retry_after = 0.0
        self.feed_failed = False
        for leftover in (site / FEED_FOLDER).rglob(TEMPORARY + "*"):
            leftover.unlink(missing_ok=True)

    @property
    def status(self) -> FeedStatus:
        """Before the first poll."""
        return FeedStatus(True, self._state.checked_at, incomplete=self._state.incomplete)

    def poll(self, now: datetime) -> FeedStatus:
        state = self._state
        problems = self._follower.read(now)
        self.feed_failed, self.retry_after = self._follower.failed, self._follower.retry_after
        missing = self._fetch_telegrams(now)
        problems += missing
        state.incomplete = bool(missing) or self._follower.has_gap
        if not problems:
            state.checked_at = now
        self._river_problems = problems
        return self._conclude(self._warnings.poll(self._root, now))

    def finish(self, now: datetime) -> FeedStatus | None:
        """For a run of one poll: waits for the warnings that it left downloading. None if there were none."""
        return self._conclude(self._warnings.finish(now)) if self._warnings.unfinished else None

    def _conclude(self, warning_problems: list[str]) -> FeedStatus:
        state, problems = self._state, self._river_problems + warning_problems
        try:
            write_atomically(self._file, state.model_dump_json().encode())
        except OSError as error:
            log.warning(_("the feed's bookmarks could not be saved: {cause}", cause=system_cause(error)))
        for problem in problems:
            log.error("%s", problem)
        return FeedStatus(True, state.checked_at, tuple(problems[:_MOST_PROBLEMS]), state.incomplete)

    def _fetch_telegrams(self, now: datetime) -> list[str]:
        """Every listed or recorded telegram that is not on disk. Returns a problem for each that still matters."""
        self._root = storage_root(self._site)
        recorded, problems = self._ledger.read(self._root)
        entries = [*self._state.unrecorded, *recorded, *filter(is_of_a_river, self._follower.entries)]
        wanted = {key_of(entry): entry for entry in entries if not self._is_stored(entry)}
        due = [key for key, entry in wanted.items() if self._is_due(key, entry, now)]
        # Those not yet tried go first, so that ones that keep timing out cannot starve them.
        due.sort(key=self._causes.__contains__)
        with ThreadPoolExecutor(4) as pool:
            tried = dict(zip(due, pool.map(self._fetch, [wanted[key] for key in due]), strict=True))
        causes = self._causes | tried
        self._causes = {key: causes[key] for key in wanted if causes[key]}

        outcome = self._ledger.settle([wanted[key] for key in self._causes], now)
        self._state.unrecorded = outcome.unrecorded
        next_try = self._next_try | dict.fromkeys(due, now + _RETRIED_EVERY)
        self._next_try = {key: next_try[key] for key in self._causes if key in next_try and key not in outcome.awaited}
        for key, rivers in outcome.awaited.items():
            name, cause = wanted[key].name, self._causes[key]
            problems.append(_("telegram {name} ({rivers}) {cause}", name=name, rivers=rivers, cause=cause))
        return problems

    def _is_stored(self, entry: Entry) -> bool:
        return is_stored(self._site, entry) or is_stored(self._root, entry)

    def _is_due(self, key: str, entry: Entry, now: datetime) -> bool:
        if key not in self._next_try:
            return True
        expired = entry.sent_at is not None and now - entry.sent_at > RETRIED_FOR
        return now >= self._next_try[key] and not expired

    def _fetch(self, entry: Entry) -> str:
        """Returns why it is not stored, or nothing if it is."""
        if origin_of(entry.url) != self._origin:
            return _("is on another origin, which is not followed")
        if self.retry_after:
            return _("waits, as the server asked")
        if unknown := unknown_flood_type(entry):
            log.warning(_("the feed has a telegram of an unknown type, {type}: {name}", type=unknown, name=entry.name))
        path = self._root / stored_name(entry)
        try:
            body = self._fetcher.get(entry.url, TELEGRAM_LIMIT).body or b""
            verify_flood(body, path.name)
        except FetchError as error:
            self.retry_after = max(self.retry_after, error.retry_after)
            # A part must never pass for the whole.
            self._keep_damaged(entry, error.partial[:65536].replace(b"</Report>", b""))
            return str(error)
        except InputError as error:
            self._keep_damaged(entry, body)
            return error.finding.message
        try:
            write_atomically(path, body, durable=True)
            (self._root / damaged_name(entry)).unlink(missing_ok=True)
        except OSError as error:
            return _("cannot be stored: {cause}", cause=system_cause(error))
        log.info(_("stored {name}", name=path.name))
        return ""

    def _keep_damaged(self, entry: Entry, body: bytes) -> None:
        path = self._root / damaged_name(entry)
        with suppress(OSError):  # The telegram is reported as missing in any case.
            if clue_from(body).area and not path.exists():
                write_atomically(path, body)

    def close(self) -> None:
        self._fetcher.close()
