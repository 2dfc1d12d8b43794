"""Downloads of any family's telegrams. They go on in the background, so that a poll can choose how long to wait."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future

from site_builder.messages import _
from site_builder.network.http import Fetched, Fetcher, FetchError, origin_of

_AT_ONCE = 4
_LONGEST_WAIT = 900.0


class Failure(Exception):
    """A download that failed. Its text goes on from the name of what was asked for."""

    def __init__(self, cause: str, received: int = 0, partial: bytes = b"") -> None:
        super().__init__(cause)
        self.cause, self.received, self.partial = cause, received, partial


class Downloader:
    def __init__(self, fetcher: Fetcher, feed: str) -> None:
        self._fetcher, self._origin = fetcher, origin_of(feed)
        self._turns = threading.Semaphore(_AT_ONCE)
        self.paused = False  # The server has asked the poller to wait.
        self.retry_after = 0.0  # The longest wait that the server has asked of a download.
        self._not_before: dict[int, float] = {}  # By size limit, which tells telegrams from snapshots and their feed.

    def resume(self) -> None:
        """Ends the pause, for a caller that has itself waited as the server asked."""
        self.retry_after, self._not_before = 0.0, {}

    def start(self, work: Callable[[], object]) -> Future[str]:
        """The result is why it failed, or nothing. A daemon, so that a slow server cannot hold up a shutdown."""
        future: Future[str] = Future()

        def run() -> None:
            try:
                with self._turns:
                    work()
                future.set_result("")
            except Failure as failure:
                future.set_result(failure.cause)
            except Exception as error:  # Whatever it was, it is reported and tried again.
                future.set_result(_("cannot be fetched: {cause}", cause=type(error).__name__))

        threading.Thread(target=run, daemon=True).start()
        return future

    def get(self, url: str, limit: int, validators: dict[str, str] | None = None) -> Fetched:
        if origin_of(url) != self._origin:
            raise Failure(_("is on another origin, which is not followed"))
        if self.paused or time.monotonic() < self._not_before.get(limit, 0):
            raise Failure(_("waits, as the server asked"))
        try:
            return self._fetcher.get(url, limit, validators)
        except FetchError as error:
            if error.retry_after:
                self.retry_after = max(self.retry_after, error.retry_after)
                self._not_before[limit] = time.monotonic() + min(error.retry_after, _LONGEST_WAIT)
            start = error.partial[:65536].replace(b"</Report>", b"")  # A part must never pass for the whole.
            raise Failure(str(error), len(error.partial), start) from None
