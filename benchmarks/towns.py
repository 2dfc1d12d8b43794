"""The typhoon with all 1,741 municipalities, 600 of them under weather warnings, against Hugo."""

import argparse
import gzip
import json
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path
from statistics import median

from benchmarks import real_telegrams, typhoon
from benchmarks.measuring import HEADINGS, peak_megabytes, row, seconds
from benchmarks.peer import hugo, write_peer
from benchmarks.speed import build, emptied, update, watching
from site_builder import addresses
from site_builder.atlas import names

WARNED = [code for code in names.towns() if code.startswith(typhoon.LARGE_REGION)]


def warn(site: Path, number: int) -> float:
    """From a warning that changes 54 municipalities appearing, until the heartbeat that follows their pages."""
    level = 3 + number % 2
    name, data = typhoon.warning_telegram(level, typhoon.NOW + timedelta(seconds=number))
    (site / "incoming").write_bytes(data)
    output = site / "output"
    status = output / addresses.STATUS
    before = status.read_bytes()
    started = time.perf_counter()
    (site / "incoming").rename(site / "content" / "bulletins" / name)
    while status.read_bytes() == before:
        assert time.perf_counter() - started < 60, "the watcher has stopped"
        time.sleep(0.002)
    taken = time.perf_counter() - started
    for code in WARNED:
        warnings = json.loads((output / addresses.town_json(code)).read_bytes())["warnings"]
        assert {each["level"] for each in warnings if each["hazard"] == "rain"} == {level}, code
    return taken


def heaviest_town_page(output: Path) -> int:
    return max(len(gzip.compress(path.read_bytes(), 6)) for path in output.glob("**/municipalities/*.html"))


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        site, peer = Path(scratch, "site"), Path(scratch, "peer")
        storm = real_telegrams.storm()
        telegrams = storm.files(1000)
        typhoon.write_files(site, storm.areas, telegrams)
        typhoon.make_national(site, storm.areas)
        write_peer(peer, storm.areas, telegrams, national=True)
        runs = []
        for _ in range(options.runs):
            emptied(peer / "public")
            runs.append((seconds([hugo(), "--source", peer]), seconds(build(site, True))))
        unit, cold = (median(column) for column in zip(*runs, strict=True))
        counts = [sum(path.is_file() for path in folder.rglob("*")) for folder in (peer / "public", site / "output")]
        print(f"On {storm.description}.")
        print(f"Hugo: {unit:.2f} s for {counts[0]:,} files. Kawaraban: {cold:.2f} s for {counts[1]:,}.")
        peak = peak_megabytes(build(site, True))
        heaviest = heaviest_town_page(site / "output")
        warnings, bulletins = [], []
        with watching(site) as _:
            for number in range(11):
                warnings.append(warn(site, number))
                time.sleep(0.3)
                bulletins.append(update(site, number, storm))
                time.sleep(0.3)

    def timed(measure: str, value: float, limit: float) -> bool:
        return row(measure, f"{value:.3f} s, {value / unit:.2f} × Hugo", f"{limit} ×", value <= unit * limit)

    print(HEADINGS)
    met = [
        timed(f"A warning for {len(WARNED)} municipalities under `watch`", median(warnings), 0.3),
        timed("A river's bulletin under `watch`", median(bulletins), 0.2),
        row("Peak memory, cold", f"{peak:.0f} MB", "400 MB", peak <= 400),
        row("The heaviest municipality page, gzipped", f"{heaviest:,} B", "12,000 B", heaviest <= 12_000),
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
