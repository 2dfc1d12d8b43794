"""The shapes of the two documents about the whole site: the index and the heartbeat."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from site_builder.pages.exports.json_types.shared_types import NamedRiver, Standing, Time, TownCode, Unsure, Verdict


class IndexedRiver(NamedRiver):
    verdict: Verdict
    prefectures: Sequence[str]
    issued_at: Time | None
    rests_on: Annotated[Time | None, Field(description="A telegram sent from this time on could change the state.")]
    path: str


class IndexedTown(Standing):
    code: TownCode
    name: str
    verdict: Verdict
    unsure: Unsure
    path: str


class Index(TypedDict):
    """api/v1/index.json"""

    drill: bool
    schema: str
    rivers: list[IndexedRiver]
    municipalities: list[IndexedTown]


class Status(TypedDict):
    """api/v1/status.json"""

    built_at: Time
    checked_at: Annotated[Time | None, Field(description="The last poll after which nothing was missing.")]
    following: Annotated[bool, Field(description="Whether a feed is followed. If so, a null checked_at means never.")]
    incomplete: Annotated[bool, Field(description="Something is known to be missing, however recent checked_at is.")]
    drill: bool
    pinned: bool
    stale_after_seconds: int
    problems: Sequence[str]
    pages: Annotated[Mapping[str, str], Field(description="The revision of each page that has anything to report.")]
    shards: Annotated[Sequence[str], Field(description="For the site's own pages: where `pages` is kept in parts.")]
