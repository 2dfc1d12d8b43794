"""A national typhoon, against Hugo. Prints a table, and exits with 1 if a target is missed."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from statistics import median

from benchmarks import typhoon
from benchmarks.measuring import KAWARABAN, megabytes, peak_megabytes, row, seconds
from benchmarks.peer import hugo, write_peer

NOW = ("--now", typhoon.NOW.isoformat())
AREAS = typhoon.areas()[: typhoon.FLOODED]


def emptied(*folders: Path) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)
    os.sync()


def build(site: Path, cold: bool) -> list[object]:
    if cold:
        emptied(site / "output", site / ".kawaraban")
    return [*KAWARABAN, "build", "--strict", "--site", site, *NOW]


@contextmanager
def watching(site: Path) -> Iterator[int]:
    command = [*KAWARABAN, "watch", "--no-feed", "--site", str(site), *NOW]
    log = site / "watch.log"
    with log.open("wb") as file, subprocess.Popen(command, stderr=file) as process:
        try:
            while b"ready\n" not in log.read_bytes():
                assert process.poll() is None, log.read_text(encoding="utf-8")
                time.sleep(0.1)
            time.sleep(1)
            yield process.pid
        finally:
            process.terminate()


def update(site: Path, number: int) -> float:
    """From a telegram's file appearing until the heartbeat announces it, which is after all of its pages."""
    area, turn = AREAS[number % len(AREAS)], number // len(AREAS)
    bulletin = typhoon.bulletin(area, typhoon.FLOOD_LENGTH + 1 + turn, typhoon.NOW + timedelta(minutes=turn))
    name, data = typhoon.telegram(bulletin)
    (site / "incoming").write_bytes(data)
    status = site / "output" / "api" / "v1" / "status.json"
    announced = f'"r{area.code}":"{int(bulletin.sent_at.timestamp())}-'.encode()
    started = time.perf_counter()
    (site / "incoming").rename(site / "content" / "bulletins" / name)
    while announced not in status.read_bytes():
        assert time.perf_counter() - started < 60, "the watcher has stopped"
        time.sleep(0.002)
    return time.perf_counter() - started


def updates(site: Path) -> tuple[float, float]:
    """The median over 30 rivers, and the watcher's memory."""
    with watching(site) as pid:
        times = []
        for number in range(30):
            times.append(update(site, number))
            time.sleep(0.2)
        return median(times), megabytes(pid)


def soak(site: Path, count: int) -> bool:
    """Against a new watcher that holds the same bulletins, whose memory owes nothing to past updates."""
    with watching(site) as pid:
        before = megabytes(pid)
        for number in range(len(AREAS), len(AREAS) + count):
            update(site, number)
        after = megabytes(pid)
    emptied(site / ".kawaraban")
    with watching(site) as pid:
        fresh = megabytes(pid)
    figure = f"{before:.0f} MB to {after:.0f} MB; a new watcher with the same bulletins takes {fresh:.0f} MB"
    return row(f"{count:,} updates under `watch`", figure, "within 10% of the new one", after <= fresh * 1.1)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--updates", type=int, default=5000, help="for the memory test; 0 skips it")
    parser.add_argument("--skip-tenfold", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        site, peer, large = (Path(scratch, name) for name in ("site", "peer", "large"))
        told = typhoon.bulletins(1000)
        typhoon.write_site(site, told)
        write_peer(peer, told)
        runs = []
        for _ in range(options.runs + 1):  # In turn. The first round only warms the disk's cache.
            emptied(peer / "public")
            runs.append((seconds([hugo(), "--source", peer]), seconds(build(site, True)), seconds(build(site, False))))
        unit, cold, idle = (median(column) for column in zip(*runs[1:], strict=True))
        counts = [sum(path.is_file() for path in folder.rglob("*")) for folder in (peer / "public", site / "output")]
        print(f"Hugo: {unit:.2f} s for {counts[0]:,} files. Kawaraban writes {counts[1]:,}.\n")
        print("| Measure | Figure | Target | |\n|---|---|---|---|")

        def timed(measure: str, value: float, base: float, limit: float, of: str = "Hugo") -> bool:
            return row(measure, f"{value:.3f} s, {value / base:.2f} × {of}", f"{limit} ×", value <= base * limit)

        peak = peak_megabytes(build(site, True))
        new = updates(site)[0]
        met = [
            timed("A new telegram under `watch`", new, unit, 0.2),
            timed("`build` with nothing changed", idle, unit, 1),
            timed("Cold `build`", cold, unit, 3),
            row("Peak memory, cold", f"{peak:.0f} MB", "400 MB", peak <= 400),
        ]
        if not options.skip_tenfold:
            typhoon.write_site(large, typhoon.bulletins(10_000))
            met.append(
                timed(
                    "Tenfold: cold `build`",
                    median(seconds(build(large, True)) for _ in range(3)),
                    cold,
                    10,
                    "the above",
                )
            )
            peak = peak_megabytes(build(large, True))
            later, held = updates(large)
            met.append(timed("Tenfold: a new telegram", later, new, 1.5, "the above"))
            met.append(
                row("Tenfold: memory", f"{peak:.0f} MB cold, {held:.0f} MB watching", "1 GB", max(peak, held) < 1000)
            )
        return all([*met, not options.updates or soak(site, options.updates)])


if __name__ == "__main__":
    sys.exit(not main())
