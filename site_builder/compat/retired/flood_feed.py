"""A feed reduced to its flood entries, where the poller now reads the entries of every family."""

from datetime import datetime
from typing import NamedTuple

from site_builder.sources.feed import is_flood, parse_listing, unknown_flood_type


class FeedEntry(NamedTuple):
    url: str
    unknown_type: str


class Feed(NamedTuple):
    updated: datetime
    oldest: datetime | None  # Of all its entries.
    floods: list[FeedEntry]


def parse_feed(data: bytes, url: str) -> Feed:
    """A feed reduced to the links of its flood entries."""
    listing = parse_listing(data, url)
    floods = [FeedEntry(entry.url, unknown_flood_type(entry)) for entry in listing.entries if is_flood(entry)]
    return Feed(listing.updated, min(listing.times, default=None), floods)
