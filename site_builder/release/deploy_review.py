"""What a deploy may not take from a published site: a level that no telegram has lowered, and its stale banner."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from site_builder import addresses
from site_builder.flood.clock import iso
from site_builder.messages import _, joined, listed
from site_builder.pages.exports.heartbeat import FeedStatus, feed_in, read_status, restated
from site_builder.publish.review import Caution, PlannedDeploy, Ruling
from site_builder.publish.storage import DeployError
from site_builder.release.level_guard import LevelGuard, Lowered, is_place_json
from site_builder.release.order_source import OrderSource

_NAMED = 5


def review(built: LevelGuard, status: Mapping[str, Any], change: PlannedDeploy, keep_following: bool = True) -> Ruling:
    """`status` is the build's heartbeat."""
    places = {} if change.caution is Caution.FORCE else change.read(filter(is_place_json, change.replaced))
    lowered, order_advice = _lowered(built, places.values()), _advice_on_orders(built, places.values())
    if order_advice and change.caution.by_hand:
        raise DeployError(_("{advice} Nothing was written. If you mean it, use --force.", advice=order_advice))
    if lowered and change.caution.by_hand:
        raise DeployError(
            _(
                "this would lower {places} with no telegram that says so. Nothing was written. Restore the "
                "telegram, or undo the edit to site.toml or the river file. If you mean it, use --force.",
                places=_listed(lowered),
            )
        )
    feed = feed_in(status)
    reads_the_feed = feed.following and not change.caution.by_hand
    if reads_the_feed and not lowered:
        return Ruling()

    published = read_status(change.read([addresses.STATUS]).get(addresses.STATUS))
    if published and keep_following and not reads_the_feed:
        feed = _no_fresher(feed, feed_in(published))
    revisions, held, reason = dict(status["pages"]), [], ""
    if lowered:
        reason = _(
            "no telegram lowers {places}, so those pages and the dashboards stay as they were published. "
            "Restore the telegram or undo the edit, or run `kawaraban deploy --force`",
            places=_listed(lowered),
        )
        reason = joined([reason, order_advice], ". ") if order_advice else reason
        feed = feed._replace(problems=(reason, *feed.problems), incomplete=True)
        codes = {place.code for place in lowered}
        held = [key for key in change.replaced if _shows(key, codes, built)]
        revisions = _revisions_in_place(revisions, published["pages"] if published else {}, codes)
    return Ruling(held, reason, restated(status, feed, revisions), _as_of(feed))


def _advice_on_orders(built: LevelGuard, published: Iterable[bytes]) -> str:
    """Empty unless an evacuation order would be dropped. By hand, not even a graver new danger excuses that."""
    orders = OrderSource(built)
    dropped = [order for place in published for order in orders.dropped(place)]
    if not dropped:
        return ""
    return _(
        "this build drops or lowers {orders}, which nobody has lifted. Put back its file in content/orders/ and its "
        "municipality in speaks_for. Then add lifted_at to lift it, or a later confirmed_at to lower it.",
        orders=listed(dropped[:_NAMED]),
    )


def _lowered(built: LevelGuard, published: Iterable[bytes]) -> list[Lowered]:
    lowered = filter(None, map(built.lowers, published))
    return sorted(lowered, key=lambda place: (-len(place.code), place.code))  # Rivers first.


def _shows(key: str, codes: set[str], built: LevelGuard) -> bool:
    """Whether a file is of one of these places, or spans places. Other hands' files in the target are neither."""
    place = addresses.place_of(key)
    return place in codes if place else built.has(key)


def _listed(lowered: Sequence[Lowered]) -> str:
    named = listed(lowered[:_NAMED])
    if len(lowered) <= _NAMED:
        return named
    return _("{named} and {count} more places", named=named, count=len(lowered) - _NAMED)


def _no_fresher(own: FeedStatus, published: FeedStatus) -> FeedStatus:
    """The status, made no fresher than the published one.

    Only a later check of the feed can clear what the last one found.
    """
    if not published.following or (_as_of(own) or "") > (_as_of(published) or ""):
        return own
    problems = tuple(dict.fromkeys((*published.problems, *own.problems)))
    return published._replace(problems=problems, incomplete=published.incomplete or own.incomplete)


def _as_of(feed: FeedStatus) -> str | None:
    """Never the time of a build on a site that follows a feed, or a watcher whose feed is down could not say so."""
    if not feed.following:
        return None
    return iso(feed.checked_at) if feed.checked_at else ""


def _revisions_in_place(built: Mapping[str, str], published: Mapping[str, str], held: set[str]) -> dict[str, str]:
    """An open page would otherwise keep asking for a revision that was never deployed."""

    def goes_out(page: str) -> bool:
        kind, code = page[:1], page[1:]
        return kind in ("r", "m") and code.isdigit() and code not in held

    revisions = {page: revision for page, revision in published.items() if not goes_out(page)}
    return revisions | {page: revision for page, revision in built.items() if goes_out(page)}
