"""Timing and weighing processes. Linux only: memory is read from /proc."""

import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

KAWARABAN = (sys.executable, "-m", "site_builder")
HEADINGS = "\n| Measure | Figure | Target | |\n|---|---|---|---|"


def seconds(command: Sequence[object]) -> float:
    started = time.perf_counter()
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    return time.perf_counter() - started


def megabytes(pid: int) -> float:
    """A process and its children, with the pages that they share counted once (PSS)."""
    with suppress(OSError, StopIteration):
        lines = Path(f"/proc/{pid}/smaps_rollup").read_text(encoding="utf-8").splitlines()
        own = int(next(line for line in lines if line.startswith("Pss:")).split()[1]) * 1024 / 1e6
        children = (
            child
            for task in Path(f"/proc/{pid}/task").iterdir()
            for child in (task / "children").read_text(encoding="utf-8").split()
        )
        return own + sum(megabytes(int(child)) for child in children)
    return 0.0


def peak_megabytes(command: Sequence[object]) -> float:
    """Sampled, in a run of its own, since sampling slows it."""
    peak = 0.0
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            time.sleep(0.02)
    assert process.returncode == 0
    return peak


def row(measure: str, figure: str, target: str, met: bool) -> bool:
    print(f"| {measure} | {figure} | {target} | {'met' if met else 'MISSED'} |", flush=True)
    return met
