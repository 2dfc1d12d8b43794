"""What an open page reads in place of a large status.json: the same facts, with its revisions in shards.

A shard is named by its content, so a pulse and the shard that it names agree whatever a cache does.
"""

from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any
from xml.sax.saxutils import escape

from site_builder import addresses
from site_builder.pages.exports.api import encode

SHARDS = 16
FEW_PAGES = 24  # Up to here status.json is about as small as a pulse.
_FIELDS = ("built_at", "checked_at", "following", "incomplete", "shards")


def _shard_of(page: str) -> int:
    """js/pulse.js does the same sum."""
    return sum(map(ord, page)) % SHARDS


def encoded_shards(revisions: Mapping[str, str], drill: bool) -> list[tuple[str, bytes]]:
    """The shards in order, each with its address. Empty shards have one address between them."""
    if len(revisions) <= FEW_PAGES:
        return []
    shards: list[dict[str, str]] = [{} for _ in range(SHARDS)]
    for page, revision in sorted(revisions.items()):
        shards[_shard_of(page)][page] = revision
    contents = [encode({"drill": drill, "pages": shard}) for shard in shards]
    return [(addresses.shard(content), content) for content in contents]


def names_of(shards: list[tuple[str, bytes]]) -> list[str]:
    return [PurePosixPath(address).stem for address, _content in shards]


def shard_names(revisions: Mapping[str, str], drill: bool) -> list[str]:
    return names_of(encoded_shards(revisions, drill))


def metadata(status: Mapping[str, Any]) -> str:
    """The pulse rides in checked.svg. So it costs no write, and is never deployed apart from the heartbeat."""
    if not status["shards"]:
        return ""
    pulse = encode({field: status[field] for field in _FIELDS})
    return f"<metadata>{escape(pulse.decode().strip())}</metadata>"
