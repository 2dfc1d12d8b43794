"""Spaces the writes to each key, for stores that take only one a second, as Cloudflare R2 does."""

import random
import time
from collections.abc import Callable
from typing import TypeVar

from site_builder.publish.storage import DeployError

T = TypeVar("T")
INTERVAL = 1.05  # A little over a second, since the store's clock does the counting.
_ATTEMPTS = 6


class Throttled(DeployError):
    """The store refused a write because it came too soon."""


class Pacer:
    """Spaces out the writes to one key.

    It makes no write wait until the store is known to be `limited`, and never a key's first.
    """

    def __init__(self, limited: bool) -> None:
        self.limited = limited
        self._written: dict[str, float] = {}

    def note(self, key: str) -> None:
        """The key has just been written, here or by another process."""
        self._written[key] = time.monotonic()

    def write(self, key: str, attempt: Callable[[], T]) -> T:
        for _ in range(_ATTEMPTS - 1):
            try:
                return self._in_turn(key, attempt)
            except Throttled:
                self.limited = True
                time.sleep(random.uniform(0, INTERVAL / 5))  # So that two publishers do not collide again.
        return self._in_turn(key, attempt)

    def _in_turn(self, key: str, attempt: Callable[[], T]) -> T:
        if self.limited and key in self._written:
            time.sleep(max(self._written[key] + INTERVAL - time.monotonic(), 0))
        try:
            return attempt()
        finally:
            self.note(key)  # A store may count a write that it refused.
