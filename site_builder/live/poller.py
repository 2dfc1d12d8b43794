"""Follows JMA's feed. A telegram counts as seen once its file is safely on disk: the files are the bookmarks."""

import logging
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime, timedelta
from hashlib import sha256
from pathlib import Path
from urllib.parse import urlsplit, urlunsplit

from pydantic import AwareDatetime, BaseModel, Field, ValidationError

from site_builder.flood.clock import iso
from site_builder.live.http import TIMEOUT, Fetcher, FetchError, origin_of
from site_builder.pages.heartbeat import FeedStatus
from site_builder.publish.atomic import TEMPORARY, write_atomically
from site_builder.sources.feed import FEED_LIMIT, Feed, parse_feed
from site_builder.sources.findings import InputError
from site_builder.sources.places import built_in
from site_builder.sources.settings import WORK_FOLDER
from site_builder.sources.telegram import BULLETINS_FOLDER, TELEGRAM_LIMIT, OtherTelegram, clue_from, parse_telegram

FEED_FOLDER = f"{BULLETINS_FOLDER}/feed"
# The short feed promises ten minutes of entries, and an entry can appear two minutes late.
PROMISED = timedelta(minutes=10)
GAP = timedelta(minutes=8)
FROZEN_AFTER = timedelta(hours=4)  # A quiet night has gone 107 minutes with no change.
# After this a missing telegram no longer holds back checked_at: any state that it could affect is unconfirmed by then.
HOLDS_FOR = timedelta(hours=36)
RETRIED_FOR = timedelta(days=7)
_JMA_NAME = re.compile(r"(\d{6})\d{8}_\d_[A-Z]{4}\d\d_\d{6}\.xml")
log = logging.getLogger(__name__)


class _Bookmark(BaseModel):
    validators: dict[str, str]
    updated: AwareDatetime
    oldest: AwareDatetime | None
    floods: list[str]


class _State(BaseModel):
    url: str
    checked_at: AwareDatetime | None = None
    polled_at: AwareDatetime | None = None  # When the short feed was last read and found alive.
    # Entries before this time may have been missed, until the long feed, which is rebuilt less often, reaches it.
    hole_until: AwareDatetime | None = None
    outage: bool = False  # The hole is from an outage here, and not from what may have been a quiet night.
    feeds: dict[str, _Bookmark] = Field(default_factory=dict)
    failing_since: dict[str, AwareDatetime] = Field(default_factory=dict)


def long_feed_url(url: str) -> str:
    parts = urlsplit(url)
    return urlunsplit(parts._replace(path=re.sub(r"\.xml$", "_l.xml", parts.path)))


class Poller:
    def __init__(self, site: Path, url: str, timeout: float = TIMEOUT) -> None:
        if origin_of(url)[0] not in ("http", "https") or long_feed_url(url) == url:
            raise InputError(url, "a feed's address starts with http:// or https:// and ends in .xml.")
        self._site, self._url, self._long_url = site, url, long_feed_url(url)
        self._fetcher = Fetcher(timeout)
        self._file = site / WORK_FOLDER / "feed.json"
        self._state = _State(url=url)
        with suppress(OSError, ValidationError):
            if (saved := _State.model_validate_json(self._file.read_bytes())).url == url:
                self._state = saved
        self._long_due = True
        self.retry_after = 0.0
        self.feed_failed = False
        for leftover in (site / FEED_FOLDER).rglob(TEMPORARY + "*"):
            leftover.unlink(missing_ok=True)

    @property
    def status(self) -> FeedStatus:
        """Before the first poll."""
        return FeedStatus(True, self._state.checked_at)

    def poll(self, now: datetime) -> FeedStatus:
        state, self.retry_after = self._state, 0.0
        problems = self._read_feeds(now)
        missing = self._fetch_telegrams(now)
        if not problems and all(now - state.failing_since[url] > HOLDS_FOR for url in missing):
            state.checked_at = now
        problems += [f"telegram {url.rpartition('/')[2][:80]} {cause}" for url, cause in missing.items()]
        try:
            write_atomically(self._file, state.model_dump_json().encode())
        except OSError as error:
            log.warning("the feed's bookmarks could not be saved: %s", error.strerror)
        for problem in problems:
            log.error("%s", problem)
        return FeedStatus(True, state.checked_at, tuple(problems[:20]))

    def _read_feeds(self, now: datetime) -> list[str]:
        state = self._state
        before = state.feeds.get(self._url)
        problems = self._read_feed(self._url)
        self.feed_failed = bool(problems)
        short = state.feeds.get(self._url)
        if short and not problems and now - short.updated > FROZEN_AFTER:
            problems.append(f"the feed is frozen: it was last updated at {iso(short.updated)}")
        elif short and not problems:
            reach = min(short.oldest or now, short.updated - PROMISED)
            paused = state.polled_at is None or now - state.polled_at > GAP
            # A feed that stood still and then leapt ahead may have dropped entries in between.
            if paused or (before and short.updated - before.updated > GAP):
                self._long_due = True
                if before is None or before.updated < reach:
                    state.hole_until = reach
                    state.outage |= state.polled_at is not None and state.polled_at < reach
            state.polled_at = now
        if (self._long_due or state.hole_until) and not self.retry_after:
            problems += (failures := self._read_feed(self._long_url))
            self.feed_failed |= bool(failures)
        self._long_due = self.feed_failed
        long = state.feeds.get(self._long_url)
        if long and state.hole_until and long.updated >= state.hole_until:
            state.hole_until, state.outage = None, False
        if state.outage and state.hole_until and not problems:
            problems.append(f"after an outage, the long feed has yet to reach {iso(state.hole_until)}")
        return problems

    def _read_feed(self, url: str) -> list[str]:
        known = self._state.feeds.get(url)
        name = "the feed" if url == self._url else "the long feed"  # The address may hold a paid feed's key.
        try:
            body, validators = self._fetcher.get(url, FEED_LIMIT, known.validators if known else None)
            if body is not None:
                self._note(url, parse_feed(body, url), validators)
        except FetchError as error:
            self.retry_after = error.retry_after
            return [f"{name} {error}"]
        except InputError as error:
            return [f"{name} {error.finding.message}"]
        return []

    def _note(self, url: str, feed: Feed, validators: dict[str, str]) -> None:
        for entry in feed.floods:
            if entry.unknown_type and not self._path(entry.url).exists():
                log.warning("the feed has a flood telegram of an unknown type, %s: %s", entry.unknown_type, entry.url)
        floods = [entry.url for entry in feed.floods]
        self._state.feeds[url] = _Bookmark(
            validators=validators, updated=feed.updated, oldest=feed.oldest, floods=floods
        )

    def _path(self, url: str) -> Path:
        name = url.rpartition("/")[2]
        if match := _JMA_NAME.fullmatch(name):
            return self._site / FEED_FOLDER / match[1] / name
        stem = re.sub(r"[^A-Za-z0-9_-]", "", name.partition("?")[0].removesuffix(".xml"))[:60]
        return self._site / FEED_FOLDER / "other" / f"{stem}-{sha256(url.encode()).hexdigest()[:10]}.xml"

    def _is_stored(self, url: str) -> bool:
        with suppress(OSError):
            return self._path(url).stat().st_size > 0
        return False

    def _fetch_telegrams(self, now: datetime) -> dict[str, str]:
        """Every listed or failed telegram that is not on disk. Returns why each that is still missing is."""
        state = self._state
        retried = [url for url, since in state.failing_since.items() if now - since < RETRIED_FOR]
        listed = dict.fromkeys([*(url for feed in state.feeds.values() for url in feed.floods), *retried])
        wanted = [url for url in listed if not self._is_stored(url)]
        # Those not yet tried go first, so that ones that keep timing out cannot starve them.
        wanted.sort(key=state.failing_since.__contains__)
        with ThreadPoolExecutor(4) as pool:
            missing = {url: cause for url, cause in zip(wanted, pool.map(self._fetch, wanted), strict=True) if cause}
        state.failing_since = {url: state.failing_since.get(url, now) for url in missing}
        return missing

    def _fetch(self, url: str) -> str | None:
        if origin_of(url) != origin_of(self._url):
            return "is on another origin, which is not followed"
        if self.retry_after:
            return "waits, as the server asked"
        path = self._path(url)
        # A bad download is kept apart, so that its river's page can say that newer information may exist.
        damaged = path.with_suffix(".damaged.xml")
        body = b""
        try:
            try:
                body = self._fetcher.get(url, TELEGRAM_LIMIT).body or b""
                with suppress(OtherTelegram):  # Sound, and the build names it.
                    parse_telegram(body, path.name, built_in())
            except (FetchError, InputError) as error:
                if isinstance(error, FetchError):
                    body, self.retry_after = error.partial[:65536], max(self.retry_after, error.retry_after)
                    body = body.replace(b"</Report>", b"")  # A part must never pass for the whole.
                if clue_from(body).area and not damaged.exists():
                    write_atomically(damaged, body)
                return error.finding.message if isinstance(error, InputError) else str(error)
            write_atomically(path, body, durable=True)
            damaged.unlink(missing_ok=True)
        except OSError as error:
            return f"cannot be stored: {error.strerror}"
        log.info("stored %s", path.name)
        return None

    def close(self) -> None:
        self._fetcher.close()
