"""What a site records of a river besides its telegrams."""

from datetime import datetime
from typing import NamedTuple


class Missing(NamedTuple):
    """A telegram that the feed listed and that could not be fetched."""

    sent_at: datetime | None
    text: str = ""  # The feed's own words for it.


class Closure(NamedTuple):
    """The operator's word that a flood is over, where its 解除 was missed."""

    stamp: str  # Of the bulletin that it closes; empty if the river has none. Any other bulletin overrides it.
    at: datetime
    operator: str
    reason: str
