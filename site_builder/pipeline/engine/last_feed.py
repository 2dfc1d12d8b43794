"""What the site last knew of its feed. A build that reads no feed repeats it, and so cannot make the site fresh."""

import json
from contextlib import suppress
from pathlib import Path

from site_builder import addresses
from site_builder.pages.exports.heartbeat import FeedStatus, feed_fields, feed_in
from site_builder.publish.atomic import write_atomically
from site_builder.publish.output import OUTPUT_FOLDER
from site_builder.sources.config.settings import WORK_FOLDER

_FILE = f"{WORK_FOLDER}/following.json"
_BOOKMARKS = f"{WORK_FOLDER}/feed.json"


def remember(site: Path, feed: FeedStatus) -> None:
    write_atomically(site / _FILE, json.dumps(feed_fields(feed)).encode())


def recalled(site: Path, own: FeedStatus) -> FeedStatus:
    """`own` has the problems of a build that reads no feed."""
    last = _last_known(site)
    if not last.following:
        return own
    return last._replace(problems=(*last.problems, *own.problems), incomplete=last.incomplete or own.incomplete)


def _read(path: Path) -> FeedStatus | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return feed_in({"following": True, "problems": (), **json.loads(path.read_bytes())})
    return None


def _last_known(site: Path) -> FeedStatus:
    if remembered := _read(site / _FILE):
        return remembered
    # The site is from a release that kept no such file, or its working folder was deleted.
    built = _read(site / OUTPUT_FOLDER / addresses.STATUS)
    if built and built.following:
        return built
    return _read(site / _BOOKMARKS) or FeedStatus()
