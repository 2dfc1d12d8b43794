"""Polls the feed in the background, and hands on each poll that needs a round."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import datetime
from typing import TYPE_CHECKING

from site_builder.messages import _
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.watch.cadence import Cadence, pause_after

if TYPE_CHECKING:
    from site_builder.feed.poller import Poller

FIRST_POLL_PATIENCE = 3.0
log = logging.getLogger("site_builder.live.watcher")  # Programs that filter the log know its lines by this name.


class Polling:
    """Polls the feed in the background.

    Its threads are daemons, so that a slow server cannot hold up a shutdown. The poller's writes are atomic.
    """

    def __init__(
        self,
        poller: "Poller",
        cadence: Cadence,
        clock: Callable[[], datetime],
        stop: threading.Event,
        publish: Callable[[FeedStatus], None],
    ) -> None:
        self._poller, self._cadence, self._clock, self._stop, self._publish = poller, cadence, clock, stop, publish
        self._status = self._published = poller.status
        self._published_at = self._next_at = -float("inf")
        self._failures = 0
        self._first: threading.Thread | None = None

    def poll_first(self) -> None:
        """Waits briefly for one poll. Its thread then ends, which lets a cold build use every processor."""
        self._first = threading.Thread(target=self._poll, daemon=True)
        self._first.start()
        self._first.join(FIRST_POLL_PATIENCE)

    def start(self) -> None:
        threading.Thread(target=self._keep_polling, daemon=True).start()

    def _keep_polling(self) -> None:
        if self._first:
            self._first.join()
        while not self._stop.wait(max(self._next_at - time.monotonic(), 0)):
            self._poll()

    def _poll(self) -> None:
        poller, started = self._poller, time.monotonic()
        try:
            self._status = poller.poll(self._clock())
        except Exception as error:  # Nobody is watching: whatever it was, the next poll is still made.
            log.error(_("the poll failed: {error}", error=repr(error)))
            problem = _("the poll failed: {error}", error=type(error).__name__)
            self._status, poller.feed_failed = self._status._replace(problems=(problem,)), True
        if self._cadence.is_due(self._status, self._published, started - self._published_at):
            self._published, self._published_at = self._status, started
            self._publish(self._status)
        self._failures = self._failures + 1 if poller.feed_failed else 0
        self._next_at = started + pause_after(
            self._failures, self._cadence.poll_after(self._status), poller.retry_after
        )
