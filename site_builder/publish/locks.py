"""Locks between processes on one machine. The system releases them when a process dies."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class Busy(Exception):
    """Another process holds the lock."""


@contextmanager
def locked(path: Path, patience: float = -1) -> Iterator[None]:
    """Waits `patience` seconds for the lock; for ever if that is negative."""
    from filelock import FileLock, Timeout

    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path)
    try:
        lock.acquire(timeout=patience, poll_interval=0.02)
    except Timeout:
        raise Busy(path) from None
    try:
        yield
    finally:
        lock.release()
