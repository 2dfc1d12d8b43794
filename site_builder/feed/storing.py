"""Where a feed's telegram is kept. A link cannot choose the place."""

import re
from hashlib import sha256

from site_builder.sources.feed import Entry
from site_builder.sources.telegram import BULLETINS_FOLDER

FEED_FOLDER = f"{BULLETINS_FOLDER}/feed"
_JMA_NAME = re.compile(r"(\d{6})\d{8}_\d_[A-Z]{4}\d\d_\d{6}\.xml")


def stored_name(entry: Entry) -> str:
    name = entry.url.rpartition("/")[2]
    if match := _JMA_NAME.fullmatch(name):
        return f"{FEED_FOLDER}/{match[1]}/{name}"
    stem = re.sub(r"[^A-Za-z0-9_-]", "", name.partition("?")[0].removesuffix(".xml"))[:60]
    return f"{FEED_FOLDER}/other/{stem}-{sha256(entry.url.encode()).hexdigest()[:10]}.xml"


def key_of(entry: Entry) -> str:
    """The same for one telegram in JMA's feed and in a mirror's."""
    return stored_name(entry).rpartition("/")[2].removesuffix(".xml")


def damaged_name(entry: Entry) -> str:
    """A bad download is kept apart, since it may still show its river."""
    return stored_name(entry).removesuffix(".xml") + ".damaged.xml"
