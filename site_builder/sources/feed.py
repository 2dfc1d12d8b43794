"""JMA's Atom feed, reduced to its flood entries."""

import re
from datetime import datetime
from typing import NamedTuple
from urllib.parse import urljoin

from site_builder.sources.findings import InputError
from site_builder.sources.telegram.elements import children, text, to_time
from site_builder.sources.telegram.envelope import parse_xml
from site_builder.sources.telegram.head import FLOOD_FORECAST, FLOOD_LIKE

FEED_LIMIT = 30_000_000  # The seven-day feed is about 3 MB.
_TYPE = re.compile(r"_(VXK[A-Z])\d\d")


class FeedEntry(NamedTuple):
    url: str
    unknown_type: str  # Its title, if it looks like a flood bulletin but is no VXKO.


class Feed(NamedTuple):
    updated: datetime
    oldest: datetime | None  # Of all its entries.
    floods: list[FeedEntry]


def parse_feed(data: bytes, url: str) -> Feed:
    root = parse_xml(data, url, FEED_LIMIT, "feed")
    updated = to_time(text(root, "updated"))
    if not str(root.tag).endswith("}feed") or updated is None:
        raise InputError(url, "is not an Atom feed with an `updated` time.")
    floods, last = [], None
    for last in children(root, "entry"):
        title = text(last, "title")
        links = [each.get("href", "") for each in children(last, "link") if each.get("rel", "alternate") == "alternate"]
        link = (links[0] if links else text(last, "id")).strip()
        kind = match[1] if (match := _TYPE.search(link)) else ""
        if kind or FLOOD_LIKE.search(title):
            known = kind == "VXKO" or (not kind and title == FLOOD_FORECAST)
            try:
                floods.append(FeedEntry(urljoin(url, link), "" if known else title or kind))
            except ValueError:
                floods.append(FeedEntry(link, ""))
    return Feed(updated, to_time(text(last, "updated")), floods)
