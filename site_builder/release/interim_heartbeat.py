"""A heartbeat for the middle of a long deploy, so that the gravest places' open pages do not wait for the rest."""

from collections.abc import Collection, Mapping
from typing import Any

from site_builder import addresses
from site_builder.pages.exports.heartbeat import feed_in, read_status, restated
from site_builder.publish.storage import Target


def interim_heartbeat(built: Mapping[str, Any], target: Target, pending: Collection[str]) -> dict[str, bytes]:
    """The published heartbeat, with the revisions of the pages that have gone out. Empty if there is none to add.

    Its times stay as they were: only a whole deploy may say that the site is up to date.
    """
    stored = target.get(addresses.STATUS)
    published = read_status(stored.data if stored else None)
    if not published or published["drill"] != built["drill"]:
        return {}
    # None stands for the pages that span places.
    waiting = {addresses.place_of(path) for path in pending if _is_current_page(path)}
    revisions = {page: revision for page, revision in published["pages"].items() if _place_of(page) in waiting}
    revisions |= {page: revision for page, revision in built["pages"].items() if _place_of(page) not in waiting}
    if revisions == published["pages"]:
        return {}
    try:
        return restated(published, feed_in(published), revisions)
    except (KeyError, TypeError, ValueError):  # A damaged heartbeat must not stop the deploy that replaces it.
        return {}


def _is_current_page(path: str) -> bool:
    return path.endswith(".html") and not addresses.bulletin_of(path)


def _place_of(page: str) -> str | None:
    """The code of a place, from a page's key in the heartbeat."""
    return page[1:] if page.startswith(("r", "m", "s")) else None
