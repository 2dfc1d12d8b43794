"""Locks between processes on one machine. The system releases them when a process dies."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


class Busy(Exception):
    """Another process holds the lock."""


@contextmanager
def locked(path: Path, patience: float = -1, stopping: Callable[[], bool] = lambda: False) -> Iterator[None]:
    """Waits `patience` seconds for the lock, or for ever if that is negative, unless the caller is `stopping`."""
    from filelock import FileLock, Timeout

    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path)
    started = time.monotonic()
    while True:
        try:
            lock.acquire(timeout=0)
            break
        except Timeout:
            if stopping() or 0 <= patience <= time.monotonic() - started:
                raise Busy(path) from None
            time.sleep(0.02)
    try:
        yield
    finally:
        lock.release()
