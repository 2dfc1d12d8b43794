"""A cold `watch --once --deploy` of the national site to a folder, against the release 6cb0b52 from git's history."""

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import real_telegrams, typhoon
from benchmarks.measuring import HEADINGS, KAWARABAN, row
from benchmarks.speed import NOW, emptied
from site_builder import addresses

RELEASE = "6cb0b52"
ROOT = Path(__file__).resolve().parents[1]


class Waits(NamedTuple):
    """In seconds from the start of the command."""

    first_warned_river: float
    last_warned_river: float
    whole_site: float


def unpack_release(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "site_builder"], check=True)


def waits_of(program: Path, site: Path, target: Path, warned: list[str]) -> Waits:
    """`program` is the folder that holds the package to be run."""
    emptied(site / "output", site / ".kawaraban", target)
    command = [*KAWARABAN, "watch", "--once", "--no-feed", "--site", str(site), "--deploy", str(target), *NOW]
    log, missing, arrivals = site / "watch.log", {target / addresses.river(code) for code in warned}, []
    environment = os.environ | {"PYTHONPATH": str(program)}
    started = time.perf_counter()
    with log.open("wb") as file, subprocess.Popen(command, cwd=program, env=environment, stderr=file) as process:
        while process.poll() is None:
            if arrived := {page for page in missing if page.exists()}:
                missing -= arrived
                arrivals.append(time.perf_counter() - started)
            time.sleep(0.1)
    whole = time.perf_counter() - started
    assert process.returncode == 0 and not missing, log.read_text(encoding="utf-8")[-2000:]
    assert not json.loads((target / addresses.STATUS).read_bytes())["incomplete"]
    return Waits(arrivals[0], arrivals[-1], whole)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    storm = real_telegrams.storm()
    warned = [area.code for area in storm.areas[: typhoon.FLOODED]]
    with tempfile.TemporaryDirectory() as scratch:
        release, site, target = (Path(scratch, name) for name in ("release", "site", "target"))
        unpack_release(release)
        typhoon.write_files(site, storm.areas, storm.files(1000))
        typhoon.make_national(site, storm.areas)
        runs = [[waits_of(each, site, target, warned) for each in (release, ROOT)] for _ in range(options.runs)]
    then, now = (Waits(*map(median, zip(*column, strict=True))) for column in zip(*runs, strict=True))
    print(f"On {storm.description}. The whole site: {now.whole_site:.1f} s, and {then.whole_site:.1f} s for {RELEASE}.")
    print(HEADINGS)

    def timed(measure: str, own: float, released: float) -> bool:
        figure = f"{own:.1f} s against {released:.1f} s, {own / released:.2f} × {RELEASE}"
        return row(measure, figure, "0.67 ×", own <= released * 2 / 3)

    met = [
        timed("Until the first warned river's page is there", now.first_warned_river, then.first_warned_river),
        timed(f"Until all {len(warned)} are", now.last_warned_river, then.last_warned_river),
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
