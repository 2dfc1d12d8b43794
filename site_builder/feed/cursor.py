"""Reads one of JMA's feeds and its long twin, and knows whether any entry can have been missed."""

import logging
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from urllib.parse import urlsplit, urlunsplit

from pydantic import AwareDatetime, BaseModel, Field, field_validator

from site_builder.findings import InputError
from site_builder.flood.clock import iso
from site_builder.messages import _
from site_builder.network.http import Fetcher, FetchError
from site_builder.sources.feed import FEED_LIMIT, Entry, parse_listing, time_in_link

PROMISED = timedelta(minutes=10)  # The short feed reaches back at least this far, and often for hours.
LONG_PROMISED = timedelta(days=2)  # "Several days".
LATE = timedelta(minutes=2)  # An entry can appear this long after its time.
GAP = PROMISED - LATE
FROZEN_AFTER = timedelta(hours=4)  # A quiet night has gone 107 minutes with no change.
Selector = Callable[[list[Entry]], list[Entry]]
log = logging.getLogger(__name__)


class Bookmark(BaseModel):
    """The last copy of a feed."""

    validators: dict[str, str]
    updated: AwareDatetime
    oldest: AwareDatetime | None  # Of all its entries, wanted or not.
    newest: AwareDatetime | None = None
    entries: list[Entry] | None = None  # The wanted ones.
    floods: list[str] = Field(default_factory=list, exclude=True)  # A bookmark with no `entries` has links alone.

    @property
    def whole_until(self) -> datetime:
        """No entry that is older than this was still to come."""
        settled = self.updated - LATE
        return max(settled, min(self.newest or settled, self.updated))

    def whole_from(self, promised: timedelta) -> datetime:
        """No entry that is newer than this had been dropped."""
        return min(self.oldest or self.updated, self.updated - promised)


@dataclass(frozen=True, kw_only=True)
class Gap:
    """A time in which entries may have been listed and dropped unseen."""

    start: datetime | None  # None at a first start.
    end: datetime


class Cursor(BaseModel):
    """How far a feed has been followed. If it is lost, the next poll is a first start."""

    url: str
    polled_at: AwareDatetime | None = None  # When the short feed was last read and found alive.
    # Entries between these times may have been missed, until the long feed, which is rebuilt hourly, has them.
    hole_from: AwareDatetime | None = None  # None at a first start.
    hole_until: AwareDatetime | None = None
    feeds: dict[str, Bookmark] = Field(default_factory=dict)

    @property
    def gap(self) -> Gap | None:
        return Gap(start=self.hole_from, end=self.hole_until) if self.hole_until else None

    @field_validator("feeds")
    @classmethod
    def _complete_bare_links(cls, feeds: dict[str, Bookmark]) -> dict[str, Bookmark]:
        for bookmark in feeds.values():
            if bookmark.entries is None:
                bookmark.entries = [Entry(url, sent_at=time_in_link(url)) for url in bookmark.floods]
                bookmark.validators = {}  # So that it is read again, with its entries' words.
        return feeds


def long_feed_url(url: str) -> str:
    parts = urlsplit(url)
    return urlunsplit(parts._replace(path=re.sub(r"\.xml$", "_l.xml", parts.path)))


class Follower:
    """Problems never give its address, which may hold a paid feed's key."""

    def __init__(self, fetcher: Fetcher, place: Cursor, select: Selector) -> None:
        self._fetcher, self._place, self._select = fetcher, place, select
        self._long_url = long_feed_url(place.url)
        self._long_due = True
        self.retry_after = 0.0
        self.failed = False

    @property
    def entries(self) -> list[Entry]:
        """The wanted ones in the last copy of each feed."""
        listed = []
        for bookmark in self._place.feeds.values():
            listed += bookmark.entries or []
        return listed

    @property
    def short_span(self) -> tuple[datetime, datetime] | None:
        """The times between which the last copy of the short feed lists everything."""
        short = self._place.feeds.get(self._place.url)
        return (short.whole_from(PROMISED), short.whole_until) if short else None

    @property
    def long_span(self) -> tuple[datetime, datetime] | None:
        long = self._place.feeds.get(self._long_url)
        return (long.whole_from(LONG_PROMISED), long.whole_until) if long else None

    @property
    def has_gap(self) -> bool:
        return self._place.hole_until is not None

    @property
    def updated(self) -> datetime | None:
        """The feed's own clock, as of its last copy."""
        short = self._place.feeds.get(self._place.url)
        return short.updated if short else None

    def gap_since(self, seen_until: datetime | None, still_open: Gap | None) -> Gap | None:
        """The gap for a reader that had seen every entry up to a time, or none.

        A new gap extends the one that is open.
        """
        span = self.short_span
        if span is None or (seen_until and seen_until >= span[0]):
            return still_open
        if still_open is None:
            return Gap(start=seen_until, end=span[0])
        return Gap(start=seen_until and still_open.start, end=max(span[0], still_open.end))

    def filled_from(self, gap: Gap) -> datetime | None:
        """The time from when the long feed lists what was missed. None while it has not reached the gap's end."""
        span = self.long_span
        if span is None or span[1] < gap.end:
            return None
        return min(max(span[0], gap.start or span[0]), gap.end)

    def read(self, now: datetime) -> list[str]:
        """Returns each reason that `entries` may not be all that there are."""
        self.retry_after, self.failed = 0.0, False
        problems = self._read_short(now)
        if (self._long_due or self.has_gap) and not self.retry_after:
            problems += self._read(self._long_url, _("the long feed"))
        self._long_due = self.failed
        return problems + self._fill_gap()

    def _read_short(self, now: datetime) -> list[str]:
        place = self._place
        before = place.feeds.get(place.url)
        if problems := self._read(place.url, _("the feed")):
            return problems
        short = place.feeds[place.url]
        if gap := self.gap_since(before.whole_until if before else None, place.gap):
            place.hole_from, place.hole_until = gap.start, gap.end
        if now - short.updated > FROZEN_AFTER:
            return [_("the feed is frozen: it was last updated at {time}", time=iso(short.updated))]
        if place.polled_at is None or now - place.polled_at > GAP:
            self._long_due = True
        place.polled_at = now
        return []

    def _fill_gap(self) -> list[str]:
        gap = self._place.gap
        if gap is None:
            return []
        filled_from = self.filled_from(gap)
        if filled_from is None:
            long = self._place.feeds.get(self._long_url)
            reached = _(" (it has reached {time})", time=iso(long.updated)) if long else ""
            problem = _(
                "entries before {time} may be missing until the long feed has them{reached}",
                time=iso(gap.end),
                reached=reached,
            )
            return [problem]
        if gap.start and gap.start < filled_from:
            # No wait would bring them. A river whose 解除 was among them is unconfirmed by now, and is reported so.
            lost = _(
                "the outage outlasted the long feed: {start} to {end} is lost",
                start=iso(gap.start),
                end=iso(filled_from),
            )
            log.warning(lost)
        self._place.hole_from = self._place.hole_until = None
        return []

    def _read(self, url: str, name: str) -> list[str]:
        known = self._place.feeds.get(url)
        try:
            body, validators = self._fetcher.get(url, FEED_LIMIT, known.validators if known else None)
            if body is None:
                return []
            listing = parse_listing(body, url)
        except FetchError as error:
            self.failed, self.retry_after = True, error.retry_after
            return [_("{subject} {cause}", subject=name, cause=error)]
        except InputError as error:
            self.failed = True
            return [_("{subject} {cause}", subject=name, cause=error.finding.message)]
        self._place.feeds[url] = Bookmark(
            validators=validators,
            updated=listing.updated,
            oldest=min(listing.times, default=None),
            newest=max(listing.times, default=None),
            entries=self._select(listing.entries),
        )
        return []
