"""Downloads of the nation's snapshot of warnings, which has a feed of its own."""

from collections.abc import Callable
from concurrent.futures import Future
from datetime import datetime
from pathlib import PurePosixPath
from urllib.parse import urlsplit, urlunsplit

from site_builder.feed.downloads import Downloader, Failure
from site_builder.feed.storing import key_of
from site_builder.feed.warnings.stored import StoredWarnings
from site_builder.findings import InputError
from site_builder.flood.bulletin import Status
from site_builder.flood.retention import is_credible
from site_builder.flood.warnings import WarningTelegram
from site_builder.messages import _, system_cause
from site_builder.network.http import Fetcher
from site_builder.sources.feed import FEED_LIMIT, Entry, parse_listing
from site_builder.sources.telegram.warnings import SNAPSHOT, parse_warnings, type_of

SNAPSHOT_FEED = "regular.xml"
_SNAPSHOTS_TRIED = 2  # The newest, and the one before it if that fails.
_COSTLY = 500_000  # Bytes. A snapshot that fails after so many is not asked for again.


def snapshot_feed_url(url: str) -> str:
    parts = urlsplit(url)
    return urlunsplit(parts._replace(path=str(PurePosixPath(parts.path).with_name(SNAPSHOT_FEED))))


class SnapshotDownloader(Downloader):
    def __init__(self, fetcher: Fetcher, feed: str, shelf: StoredWarnings, refused: dict[str, str]) -> None:
        """`refused` holds the cause for each snapshot that is not asked for again, by key, and is kept up to date."""
        super().__init__(fetcher, feed)
        self._stored, self.refused, self._regular = shelf, refused, snapshot_feed_url(feed)
        # Called before a snapshot is stored, with its entry, its bytes and the later of our clock and its feed's.
        self.before_storing: Callable[[Entry, bytes, datetime], None] = lambda *_: None
        self._updated: datetime | None = None
        self._validators: dict[str, str] = {}
        self._listed: list[Entry] = []  # The newest snapshots in the last copy of their feed.

    def snapshot(self, statuses: tuple[Status, ...], now: datetime) -> Future[str]:
        held = self._stored.snapshot
        return self.start(lambda: self._take_snapshot(held.sent_at if held else None, statuses, now))

    def _take_snapshot(self, held: datetime | None, statuses: tuple[Status, ...], now: datetime) -> None:
        self._read_regular()
        now = max(now, self._updated or now)
        keys = [key_of(entry) for entry in self._listed]
        self.refused = {key: cause for key, cause in self.refused.items() if key in keys}
        causes = []
        for key, entry in zip(keys, self._listed, strict=True):
            if self._stored.has(entry) or (held and entry.sent_at and entry.sent_at < held):
                break
            try:
                if key in self.refused:
                    raise Failure(self.refused[key])
                snapshot = self._take(entry, SNAPSHOT.limit, now)
                if snapshot.status in statuses and is_credible(snapshot.sent_at, now):
                    break
            except Failure as failure:
                causes.append(_("{subject} {cause}", subject=entry.name, cause=failure))
                if failure.received > _COSTLY:
                    self.refused = self.refused | {key: str(failure)}
        if causes:
            raise Failure(causes[0])

    def _read_regular(self) -> None:
        try:
            body, validators = self.get(self._regular, FEED_LIMIT, self._validators)
            if body is not None:
                self._updated, entries = parse_listing(body, self._regular)
                snapshots = [entry for entry in entries if type_of(entry.title, entry.url) is SNAPSHOT]
                snapshots.sort(key=lambda entry: entry.sent_at.timestamp() if entry.sent_at else 0, reverse=True)
                self._listed, self._validators = snapshots[:_SNAPSHOTS_TRIED], validators
        except Failure as failure:
            raise Failure(_("{subject} {cause}", subject=SNAPSHOT_FEED, cause=failure)) from None
        except InputError as error:
            raise Failure(_("{subject} {cause}", subject=SNAPSHOT_FEED, cause=error.finding.message)) from None
        if not self._listed:
            raise Failure(_("{feed} lists no snapshot", feed=SNAPSHOT_FEED))

    def _take(self, entry: Entry, limit: int, now: datetime) -> WarningTelegram:
        body = self.get(entry.url, limit)[0] or b""
        try:
            telegram = parse_warnings(body, entry.name)
            self.before_storing(entry, body, now)
            self._stored.store(entry, body, telegram)
        except InputError as error:
            raise Failure(error.finding.message, len(body)) from None
        except OSError as error:
            raise Failure(_("cannot be stored: {cause}", cause=system_cause(error)), len(body)) from None
        return telegram
