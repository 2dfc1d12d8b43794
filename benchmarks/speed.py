"""A national typhoon, against Hugo. Prints a table, and exits with 1 if a target is missed."""

import argparse
import itertools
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
from typing import NamedTuple

from benchmarks import real_telegrams, typhoon
from benchmarks.measuring import HEADINGS, KAWARABAN, megabytes, peak_megabytes, row, seconds
from benchmarks.peer import hugo, write_peer
from site_builder import addresses
from site_builder.pipeline.stages.qr_codes import STORE_FILE

NOW = ("--now", typhoon.NOW.isoformat())
AREAS = typhoon.areas()[: typhoon.FLOODED]
MADE_UP = typhoon.made_up()


class Update(NamedTuple):
    """In seconds from a telegram's file appearing."""

    page: float  # Until its river's page is on disk.
    heartbeat: float  # Until the heartbeat announces it, which is after every page that it changes.


def emptied(*folders: Path) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)
    os.sync()


def build(site: Path, cold: bool) -> list[object]:
    if cold:
        emptied(site / "output", site / ".kawaraban")
    return [*KAWARABAN, "build", "--strict", "--site", site, *NOW]


def upgraded(site: Path) -> list[object]:
    """As after an upgrade or a new theme: every page is made again, and only the QR codes are kept."""
    for path in (site / ".kawaraban").iterdir():
        if path.is_file() and path.name != STORE_FILE:
            path.unlink()
    emptied(site / "output")
    return build(site, cold=False)


@contextmanager
def watching(site: Path, warm: bool = True) -> Iterator[int]:
    """Unless it is to be `warm`, it is handed over as soon as its first build has ended."""
    command = [*KAWARABAN, "watch", "--no-feed", "--site", str(site), *NOW]
    log, sign = site / "watch.log", b"ready\n" if warm else b" is in_force"
    with log.open("wb") as file, subprocess.Popen(command, stderr=file) as process:
        try:
            while sign not in log.read_bytes():
                assert process.poll() is None, log.read_text(encoding="utf-8")
                time.sleep(0.01)
            time.sleep(1 if warm else 0)
            yield process.pid
        finally:
            process.terminate()


def timed_update(site: Path, number: int, storm: typhoon.Storm) -> Update:
    turn, index = divmod(number, typhoon.FLOODED)
    area, sent = storm.areas[index], typhoon.NOW + timedelta(minutes=turn)
    name, data = storm.file(area, typhoon.FLOOD_LENGTH + 1 + turn, sent)
    (site / "incoming").write_bytes(data)
    revision = f"{int(sent.timestamp())}-"
    started = time.perf_counter()
    (site / "incoming").rename(site / "content" / "bulletins" / name)

    def until(path: str, text: str) -> float:
        while text.encode() not in (site / "output" / path).read_bytes():
            assert time.perf_counter() - started < 60, "the watcher has stopped"
            time.sleep(0.002)
        return time.perf_counter() - started

    page = until(addresses.river(area.code), f'data-revision="{revision}')
    return Update(page, until(addresses.STATUS, f'"r{area.code}":"{revision}'))


def update(site: Path, number: int, storm: typhoon.Storm = MADE_UP) -> float:
    return timed_update(site, number, storm).heartbeat


def updates(site: Path, storm: typhoon.Storm) -> tuple[Update, float]:
    """The medians over 30 rivers, and the watcher's memory."""
    with watching(site) as pid:
        times = []
        for number in range(30):
            times.append(timed_update(site, number, storm))
            time.sleep(0.2)
        return Update(*map(median, zip(*times, strict=True))), megabytes(pid)


def after_a_restart(site: Path, storm: typhoon.Storm, restarts: int = 5) -> float:
    """Until the page is on disk: the slowest of a new watcher's first four bulletins, as the median over restarts."""
    slowest, numbers = [], itertools.count(30)
    for _ in range(restarts):
        with watching(site, warm=False):
            slowest.append(max(timed_update(site, next(numbers), storm).page for _ in range(4)))
    return median(slowest)


def soak(site: Path, storm: typhoon.Storm, count: int) -> bool:
    """Against a new watcher that holds the same bulletins, whose memory owes nothing to past updates."""
    with watching(site) as pid:
        before = megabytes(pid)
        for number in range(typhoon.FLOODED, typhoon.FLOODED + count):
            update(site, number, storm)
        after = megabytes(pid)
    emptied(site / ".kawaraban")
    with watching(site) as pid:
        fresh = megabytes(pid)
    figure = f"{before:.0f} MB to {after:.0f} MB; a new watcher with the same bulletins takes {fresh:.0f} MB"
    return row(f"{count:,} updates under `watch`", figure, "within 10% of the new one", after <= fresh * 1.1)


def timed(measure: str, value: float, base: float, limit: float, of: str = "Hugo") -> bool:
    return row(measure, f"{value:.3f} s, {value / base:.2f} × {of}", f"{limit} ×", value <= base * limit)


def tenfold(site: Path, storm: typhoon.Storm, cold: float, new: Update) -> bool:
    """`cold` and `new` are the figures for a thousand telegrams."""
    typhoon.write_files(site, storm.areas, storm.files(10_000))
    large_cold = median(seconds(build(site, True)) for _ in range(3))
    peak = peak_megabytes(build(site, True))
    later, held = updates(site, storm)
    met = [
        timed("Tenfold: cold `build`", large_cold, cold, 10, "the above"),
        timed("Tenfold: a new bulletin announced", later.heartbeat, new.heartbeat, 1.5, "the above"),
        row("Tenfold: memory", f"{peak:.0f} MB cold, {held:.0f} MB watching", "1 GB", max(peak, held) < 1000),
    ]
    return all(met)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--updates", type=int, default=5000, help="for the memory test; 0 skips it")
    parser.add_argument("--skip-tenfold", action="store_true")
    parser.add_argument("--made-up", action="store_true", help="even where the real telegrams are at hand")
    options = parser.parse_args()
    storm = MADE_UP if options.made_up else real_telegrams.storm()
    with tempfile.TemporaryDirectory() as scratch:
        site, peer, large = (Path(scratch, name) for name in ("site", "peer", "large"))
        telegrams = storm.files(1000)
        typhoon.write_files(site, storm.areas, telegrams)
        write_peer(peer, storm.areas, telegrams)
        seconds([hugo(), "--source", peer])  # This and the next also warm the disk's cache.
        peak = peak_megabytes(build(site, True))
        runs = []
        for _ in range(options.runs):  # In turn.
            emptied(peer / "public")
            of_hugo = seconds([hugo(), "--source", peer])
            runs.append((of_hugo, seconds(build(site, True)), seconds(upgraded(site)), seconds(build(site, False))))
        unit, cold, again, idle = (median(column) for column in zip(*runs, strict=True))
        counts = [sum(path.is_file() for path in folder.rglob("*")) for folder in (peer / "public", site / "output")]
        print(f"On {storm.description}. Hugo: {unit:.2f} s for {counts[0]:,} files. Kawaraban writes {counts[1]:,}.")
        print(HEADINGS)
        new = updates(site, storm)[0]
        met = [
            timed("Cold `build`", cold, unit, 5),
            timed("The same with the QR codes kept, as after an upgrade", again, unit, 5),
            timed("A new bulletin's page on disk, under `watch`", new.page, unit, 0.1),
            timed("The same just after a restart", after_a_restart(site, storm), unit, 0.2),
            timed("A new bulletin announced by the heartbeat", new.heartbeat, unit, 0.2),
            timed("`build` with nothing changed", idle, unit, 1),
            row("Peak memory, cold", f"{peak:.0f} MB", "400 MB", peak <= 400),
        ]
        if not options.skip_tenfold:
            met.append(tenfold(large, storm, cold, new))
        if options.updates:
            met.append(soak(site, storm, options.updates))
        return all(met)


if __name__ == "__main__":
    sys.exit(not main())
