"""One publisher at a time, by a lock object in the target. No clocks are compared between machines."""

import json
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from site_builder.messages import _
from site_builder.publish.headers import Headers
from site_builder.publish.storage import Conflict, DeployError, Stored, Target

LOCK_KEY = ".kawaraban/lock.json"
LEASE_SECONDS = 30.0
PRIVATE = Headers("application/json; charset=utf-8", "no-store")


def record_in(stored: Stored | None) -> dict[str, Any]:
    with suppress(ValueError):
        if stored and isinstance(record := json.loads(stored.data), dict):
            return record
    return {}


class Lease:
    """The lock on a target.

    Its holder renews it as it works. A lock that has not changed for a whole lease belongs to a dead publisher.
    """

    def __init__(self, target: Target, owner: str, seconds: float, stopping: Callable[[], bool]) -> None:
        self._target, self._owner, self._seconds, self._stopping = target, owner, seconds, stopping
        self._tag: str | None = None
        self._renewed = 0.0
        self._turn = threading.Lock()
        self.note: dict[str, Any] = {}  # What the last publisher left, and what this one will leave.

    def acquire(self) -> None:
        started = since = time.monotonic()
        watched = None
        while not self._stopping() and time.monotonic() - started < self._seconds * 10:
            stored = self._target.get(LOCK_KEY)
            record, tag = record_in(stored), stored and stored.tag
            if tag != watched:
                watched, since = tag, time.monotonic()
            # A lock in this site's own name was left by a run that was killed: a lock on this machine says so.
            if record.get("holder") in (None, self._owner) or time.monotonic() - since > self._seconds:
                self.note, self._tag = record.get("note") or {}, tag or None
                with suppress(Conflict):
                    self._write(self._owner)
                    return
            time.sleep(self._seconds / 100)
        raise DeployError(_("another publisher is still deploying."))

    def _write(self, holder: str | None) -> None:
        asked = time.monotonic()
        data = json.dumps({"holder": holder, "nonce": os.urandom(6).hex(), "note": self.note}).encode()
        try:
            self._tag = self._target.put(LOCK_KEY, data, PRIVATE, self._tag)
        except Conflict:
            # A write whose answer was lost is retried, and then conflicts with itself.
            stored = self._target.get(LOCK_KEY)
            if stored is None or stored.data != data:
                raise
            self._tag = stored.tag
        self._renewed = asked

    def hold(self, verify: bool = False) -> None:
        """Call before each write. Raises if the lease has passed to another publisher."""
        if self._stopping():
            raise DeployError(_("stopped before the deploy was complete."))
        with self._turn:
            try:
                if time.monotonic() - self._renewed > self._seconds / 3:
                    self._write(self._owner)
                elif verify and self._target.tag(LOCK_KEY) != self._tag:
                    raise Conflict(LOCK_KEY)
            except Conflict:
                self._renewed = -self._seconds
                raise DeployError(_("another publisher took over, as this one had stalled.")) from None

    def release(self) -> None:
        with suppress(DeployError, OSError):  # Then it lapses by itself.
            self._write(None)
