"""A year of ten-minute readings for 20 stations, against pandas.read_csv and a date parse, in CPU time."""

import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from benchmarks.measuring import peak_megabytes, row
from site_builder.sources.gauges.files import read_gauge_file

READ = "import sys, pathlib, site_builder.sources.gauges.files as f; f.read_gauge_file(pathlib.Path(sys.argv[1]), '')"


def write_year(path: Path, pattern: str, encoding: str) -> None:
    times = pd.date_range("2025-01-01", periods=52_560, freq="10min").strftime(pattern)
    steps = np.random.default_rng(1).normal(0, 0.01, (20, len(times)))
    stations = np.repeat([f"第{number}観測橋" for number in range(20)], len(times))
    values = (3 + steps.cumsum(axis=1)).round(2).ravel()
    pd.DataFrame({"station": stations, "time": np.tile(times, 20), "value": values}).to_csv(
        path, index=False, encoding=encoding
    )


def measure(path: Path, title: str, encoding: str) -> bool:
    runs = []
    for _ in range(5):
        started = time.process_time()
        pd.to_datetime(pd.read_csv(path, encoding=encoding)["time"])
        between = time.process_time()
        series, findings = read_gauge_file(path, path.name)
        runs.append((between - started, time.process_time() - between))
        assert (sum(len(each.times) for each in series), findings) == (1_051_200, [])
    base, ours = (median(column) for column in zip(*runs, strict=True))
    peak = peak_megabytes([sys.executable, "-c", READ, path])
    figure = f"{ours:.2f} s, {ours / base:.1f} × pandas' {base:.2f} s; {peak:.0f} MB"
    return row(title, figure, "3 ×; 1 GB", ours <= 3 * base and peak < 1000)


def main() -> bool:
    met = []
    with tempfile.TemporaryDirectory() as scratch:
        for title, pattern, encoding in (
            ("UTF-8, `2025-01-01 00:10`", "%Y-%m-%d %H:%M", "utf-8"),
            ("Shift_JIS, `2025/1/1 0:10`", "%Y/%-m/%-d %-H:%M", "cp932"),
        ):
            write_year(path := Path(scratch, "year.csv"), pattern, encoding)
            met.append(measure(path, title, encoding))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
