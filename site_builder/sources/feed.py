"""JMA's Atom feeds."""

import re
from datetime import UTC, datetime
from typing import NamedTuple
from urllib.parse import urljoin

from site_builder.findings import InputError
from site_builder.messages import _
from site_builder.sources.telegram.elements import Element, children, text, to_time
from site_builder.sources.telegram.envelope import parse_xml
from site_builder.sources.telegram.head import FLOOD_FORECAST, FLOOD_LIKE

FEED_LIMIT = 30_000_000  # The seven-day feed is about 3 MB.
_TEXT_LIMIT = 1000  # A page may quote it.
_TYPE = re.compile(r"_(V[A-Z]{3}\d\d)")
_JMA_NAME = re.compile(r"(?P<date>\d{8})(?P<time>\d{6})_\d_[A-Z]{4}\d\d_(?P<prefecture>\d\d)\d{4}\.xml")


class Entry(NamedTuple):
    url: str
    title: str = ""
    sent_at: datetime | None = None
    text: str = ""  # 【子吉川氾濫発生情報】…

    @property
    def name(self) -> str:
        """The link's file, without a query, which may hold a paid feed's key."""
        return self.url.partition("?")[0].rpartition("/")[2][:80]

    @property
    def type(self) -> str:
        """VXKO55, where the link says."""
        match = _TYPE.search(self.url)
        return match[1] if match else ""

    @property
    def prefecture(self) -> str:
        """One of those concerned, where the link says."""
        match = _JMA_NAME.fullmatch(self.name)
        return match["prefecture"] if match else ""


class FeedListing(NamedTuple):
    updated: datetime
    entries: list[Entry]

    @property
    def times(self) -> list[datetime]:
        return [entry.sent_at for entry in self.entries if entry.sent_at]


def parse_listing(data: bytes, url: str) -> FeedListing:
    root = parse_xml(data, url, FEED_LIMIT, "feed")
    updated = to_time(text(root, "updated"))
    if not str(root.tag).endswith("}feed") or updated is None:
        raise InputError(url, _("is not an Atom feed with an `updated` time."))
    return FeedListing(updated, [_entry(element, url) for element in children(root, "entry")])


def _entry(element: Element, base: str) -> Entry:
    url = _link(element, base)
    sent_at = to_time(text(element, "updated")) or time_in_link(url)
    words = text(element, "content") or text(element, "summary")
    return Entry(url, text(element, "title"), sent_at, words[:_TEXT_LIMIT])


def _link(element: Element, base: str) -> str:
    links = [link for link in children(element, "link") if link.get("rel", "alternate") == "alternate"]
    link = links[0].get("href", "") if links else text(element, "id").partition("#")[0]
    try:
        return urljoin(base, link.strip())
    except ValueError:
        return link.strip()


def time_in_link(url: str) -> datetime | None:
    """A few seconds after the telegram's own time."""
    match = _JMA_NAME.search(url)
    return to_time(f"{match['date']}T{match['time']}", UTC) if match else None


def is_flood(entry: Entry) -> bool:
    return entry.type.startswith("VXK") or bool(FLOOD_LIKE.search(entry.title))


def unknown_flood_type(entry: Entry) -> str:
    """An entry's title, if it looks like a flood bulletin but is no VXKO."""
    if entry.type.startswith("VXK"):
        return "" if entry.type.startswith("VXKO") else entry.title or entry.type
    return entry.title if is_flood(entry) and entry.title != FLOOD_FORECAST else ""
