"""The only files that hold the time of a build: status.json, and checked.svg for readers without JavaScript."""

import json
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple

from site_builder import addresses
from site_builder.flood.clock import iso
from site_builder.pages.exports import pulse
from site_builder.pages.exports.api import encode
from site_builder.sources.config.settings import Settings


class FeedStatus(NamedTuple):
    """What a watcher knows of its source."""

    following: bool = False
    checked_at: datetime | None = None  # The last poll after which nothing was missing.
    problems: tuple[str, ...] = ()
    incomplete: bool = False  # Something is known to be missing right now, however recent `checked_at` is.


def heartbeat(now: datetime, feed: FeedStatus, settings: Settings, revisions: Mapping[str, str]) -> dict[str, bytes]:
    status = {
        "built_at": iso(now),
        "drill": settings.drill,
        "pinned": settings.now is not None,
        "stale_after_seconds": settings.stale_after_minutes * 60,
    }
    shards = pulse.encoded_shards(revisions, settings.drill)
    return dict(shards) | _beats(status, feed, revisions, pulse.names_of(shards))


def restated(status: Mapping[str, Any], feed: FeedStatus, revisions: Mapping[str, str]) -> dict[str, bytes]:
    """A build's heartbeat, with this word of the feed and of the pages."""
    return _beats(status, feed, revisions, pulse.shard_names(revisions, status["drill"]))


def _beats(
    status: Mapping[str, Any], feed: FeedStatus, revisions: Mapping[str, str], shards: list[str]
) -> dict[str, bytes]:
    whole = {**status, **feed_fields(feed)}
    whole |= {"pages": dict(sorted(revisions.items())), "shards": shards}
    picture = _picture(datetime.fromisoformat(status["built_at"]), feed, status["drill"], pulse.metadata(whole))
    return {addresses.CHECKED: picture, addresses.STATUS: encode(whole)}


def feed_fields(feed: FeedStatus) -> dict[str, object]:
    return {
        "checked_at": iso(feed.checked_at) if feed.checked_at else None,
        "following": feed.following,
        "incomplete": feed.incomplete,
        "problems": feed.problems,
    }


def feed_in(status: Mapping[str, Any]) -> FeedStatus:
    checked_at = datetime.fromisoformat(status["checked_at"]) if status["checked_at"] else None
    problems = tuple(map(str, status["problems"]))
    return FeedStatus(bool(status["following"]), checked_at, problems, bool(status.get("incomplete")))


def read_status(data: bytes | None) -> dict[str, Any] | None:
    """The heartbeat's fields, or None if it is not a sound heartbeat."""
    with suppress(ValueError, KeyError, TypeError):
        status: dict[str, Any] = json.loads(data or b"")
        feed_in(status)
        return {**status, "drill": bool(status["drill"]), "pages": dict(status["pages"])}
    return None


def _picture(now: datetime, feed: FeedStatus, drill: bool, metadata: str) -> bytes:
    if feed.following:
        label, time = "情報源の確認 / Source checked", feed.checked_at
    else:
        label, time = "ページの作成 / Built", now
    background = "#eef1f4"
    if feed.incomplete:
        label, background = "未取得の情報あり / Incomplete", "#fff3cd"
    if drill:
        label = f"【訓練】{label}"
    when = iso(time)[:16].replace("T", " ") + " JST" if time else "未確認 / not yet"
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="288" height="44" font-family="sans-serif">'
        f'<rect width="288" height="44" rx="4" fill="{background}"/>'
        f'<text x="8" y="17" font-size="13">{label}</text>'
        f'<text x="8" y="37" font-size="17" font-weight="700">{when}</text>{metadata}</svg>'
    ).encode()
