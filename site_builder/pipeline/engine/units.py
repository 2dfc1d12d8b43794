"""A unit is a piece of the build that is made again only when its inputs, or the clock, make it differ."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Generic, NamedTuple, TypeVar

from site_builder.findings import Finding
from site_builder.publish.output import Output, Signature

T = TypeVar("T")
_Item = TypeVar("_Item")
Progress = Callable[[str, int, int], None]
_PARALLEL_FROM = 24


@dataclass(slots=True)
class Made(Generic[T]):
    value: T
    files: Mapping[str, bytes] = field(default_factory=dict)
    findings: Sequence[Finding] = ()
    moments: Iterable[datetime] = ()  # When the clock alone would change it.
    kept: Mapping[str, Signature] = field(default_factory=dict)  # Files of the last time that still stand.


@dataclass(slots=True)
class BuildUnit(Generic[T]):
    inputs: object
    value: T
    files: dict[str, Signature]
    findings: tuple[Finding, ...]
    since: datetime | None
    until: datetime | None
    # Differs each time it is made, so it can stand for the unit among another's inputs.
    token: bytes = field(default_factory=lambda: os.urandom(8))

    def holds(self, inputs: object, now: datetime) -> bool:
        timely = (self.since is None or self.since <= now) and (self.until is None or now < self.until)
        return timely and self.inputs == inputs


class Job(NamedTuple, Generic[T]):
    inputs: object  # Plain values, compared with last time's.
    make: Callable[[BuildUnit[T] | None], Made[T]]  # Given last time's unit.


class Run:
    """The units of one build. With no output it only gathers findings."""

    def __init__(
        self, units: dict[str, BuildUnit[Any]], output: Output | None, now: datetime, progress: Progress
    ) -> None:
        self._known, self._output, self.now, self._progress = units, output, now, progress
        self.used: dict[str, BuildUnit[Any]] = {}
        self.written = 0
        self.removed = 0
        self.made = 0
        self.new_tokens: set[bytes] = set()  # Of the units that this build has made.
        self._loose: set[str] = set()

    @property
    def writes(self) -> bool:
        return self._output is not None

    @property
    def paths(self) -> set[str]:
        """Every file of the site so far."""
        return self._loose.union(*(unit.files for unit in self.used.values()))

    def read(self, path: str) -> bytes:
        """A file as the output now has it. Empty if it cannot be had."""
        try:
            return (self._output.root / path).read_bytes() if self._output else b""
        except OSError:
            return b""

    def write(self, files: Mapping[str, bytes]) -> None:
        """Files that belong to no unit, since every build makes them anew."""
        self._loose.update(files)
        if self._output:
            self.written += self._output.write(files)[1]

    def remove_the_rest(self) -> None:
        if self._output:
            self.removed = self._output.finish(self.paths)

    def one(self, key: str, inputs: object, make: Callable[[], Made[T]]) -> BuildUnit[T]:
        return self.stage(key, {"": Job(inputs, lambda _: make())})[""]

    def stage(
        self,
        name: str,
        jobs: Mapping[str, Job[T]],
        prepare: Callable[[], object] | None = None,
        urgency: Callable[[str], int] | None = None,
    ) -> dict[str, BuildUnit[T]]:
        """`prepare` does ahead what every job needs. Only a stage that has one is spread over the processors.

        The keys with the highest `urgency` are made first.
        """
        known, keys = self._known, {key: f"{name}:{key}" for key in jobs}
        stale = [
            key
            for key, job in jobs.items()
            if not ((unit := known.get(keys[key])) and unit.holds(job.inputs, self.now))
        ]
        if urgency:
            stale.sort(key=urgency, reverse=True)
        # Forgotten first: if the build fails, their files may be half of one state and half of another.
        previous = {key: known.pop(keys[key], None) for key in stale}

        def make(index: int) -> tuple[BuildUnit[T], int]:
            return self._make(jobs[stale[index]], previous[stale[index]])

        is_spread = prepare is not None and len(stale) >= _PARALLEL_FROM and _can_fork()
        if prepare and is_spread:
            prepare()
        results = _in_parallel(make, len(stale)) if is_spread else map(make, range(len(stale)))
        for done, (key, (unit, written)) in enumerate(zip(stale, results, strict=True), 1):
            unit.inputs = jobs[key].inputs
            known[keys[key]] = unit
            self.written += written
            self.made += 1
            self.new_tokens.add(unit.token)
            self._progress(name, done, len(stale))
        units = {key: known[full] for key, full in keys.items()}
        self.used.update(zip(keys.values(), units.values(), strict=True))
        return units

    def _make(self, job: Job[T], previous: BuildUnit[T] | None) -> tuple[BuildUnit[T], int]:
        made = job.make(previous)
        files, written = self._output.write(made.files) if self._output else (dict.fromkeys(made.files, (0, 0, 0)), 0)
        moments = list(made.moments)
        since = max((each for each in moments if each <= self.now), default=None)
        until = min((each for each in moments if each > self.now), default=None)
        return BuildUnit(None, made.value, {**made.kept, **files}, tuple(made.findings), since, until), written


def spread(task: Callable[[_Item], T], items: Sequence[_Item], at_least: int) -> Iterable[T]:
    """Like `map`, on every processor. It takes `at_least` so many items to repay the forking."""
    if len(items) >= at_least and _can_fork():
        return _in_parallel(lambda index: task(items[index]), len(items))
    return map(task, items)


def _processors() -> int:
    return min(len(os.sched_getaffinity(0)), 8) if sys.platform == "linux" else 1


def _can_fork() -> bool:
    return _processors() > 1 and threading.active_count() == 1


_task: list[Callable[[int], Any]] = []  # Inherited by the workers, so that no job need be pickled.


def _call(index: int) -> Any:
    return _task[0](index)


def _die_with_parent(parent: int) -> None:
    """A worker that outlived a killed build would go on holding its lock."""
    import ctypes

    ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.getppid() != parent:
        os._exit(1)


def _in_parallel(task: Callable[[int], T], count: int) -> Iterable[T]:
    _task[:] = [task]
    workers = _processors()
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _die_with_parent, (os.getpid(),))
    try:
        yield from pool.map(_call, range(count), chunksize=max(count // (workers * 24), 1))
    finally:
        pool.shutdown(cancel_futures=True)
        _task.clear()
