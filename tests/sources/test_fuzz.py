"""Each reader, on mangled files, either reads or says why not. FUZZ_ROUNDS=20000 makes a long run."""

import os
import random
import re
import resource
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from site_builder.build import Builder
from site_builder.findings import InputError
from site_builder.sources.feed import parse_listing
from site_builder.sources.gauges.files import read_gauge_file
from tests.sources.gauges.test_gauges import FORMS
from tests.support.sites import ROOT, Site, shared
from tests.support.slow import slow
from tests.support.telegrams import HIKARI, HOFU, at, telegram
from tests.support.warnings import kind, snapshot, warning

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "120"))
ODD = [
    "",
    " ",
    "-",
    "0",
    "-1",
    "1e999",
    "NaN",
    "9" * 30,
    "0.0000001",
    "9999999",
    "９",
    "²",
    "\u3000",
    "&lt;b&gt;",
    "../..",
    "%s{0}",
]
ODD += [
    "0001-01-01T00:00:00+09:00",
    "2998-12-31T24:00:00-23:59",
    "取消",
    "訂正",
    "10",
    "無効",
    "あ" * 3000,
    '"',
    "PT99999H",
    "24:00",
]
FEED = b'<feed xmlns="http://www.w3.org/2005/Atom"><updated>2026-09-01T00:00:00Z</updated><entry><title>t</title><link href="/1_0_VXKO50_1.xml"/></entry></feed>'


def mangle(chance, data):
    for _ in range(chance.choice([1, 1, 2, 6])):
        fields = list(re.finditer(rb'(?<=>)[^<\n]+(?=<)|(?<==")[^"]*|(?<=[,\n])[^,\n<]*(?=[,\n])|(?<== )[\d.]+', data))
        elements = list(
            re.finditer(
                rb"<(\w+)[^<>]*>[^<]*</\1>|<(Item|Area|Station|Kind)\b[^<>]*>.{0,900}?</\2>|[^\n<]*\n", data, re.S
            )
        )
        way, spot = chance.random(), chance.randrange(len(data) + 1)
        if way < 0.55 and fields:
            start, end = chance.choice(fields).span()
            data = data[:start] + chance.choice([chance.choice(ODD).encode(), chance.choice(fields)[0]]) + data[end:]
        elif way < 0.9 and elements:
            start, end = chance.choice(elements).span()
            data = data[:start] + data[start:end] * chance.choice([0, 0, 2]) + data[end:]
        else:
            data = data[:spot] + chance.choice([b"", chance.randbytes(3) + data[spot + 1 :]])
    return data


def fuzz_site(chance, folder, name, seeds, settings=""):
    """Through a whole build, so that what is read must also be shown."""
    site = Site.started(folder)
    site.write("site.toml", f"drill = true\nlanguages = ['en']\n{settings}")
    site.add(telegram(area="990009000100"))
    builder = Builder(folder, write=False, resident=True)
    for _ in range(ROUNDS):
        site.write(name, mangle(chance, chance.choice(seeds)))
        report = builder.build(at(1))
        assert not [each for each in report.findings if "could not be" in each.message], report.findings
        assert any(each.code == "990009000100" and each.standing.level == 3 for each in report.rivers)


def fuzz(reader, folder):
    chance = random.Random(int(os.environ.get("FUZZ_SEED", "1")))
    if reader == "telegram":
        paths = [*(ROOT / "content/bulletins").rglob("*.xml"), *shared("telegrams/*/*_0[1-9]_0*.xml")]
        fuzz_site(chance, folder, "content/bulletins/x.xml", [path.read_bytes() for path in sorted(paths)])
    elif reader == "warning":
        made = [warning({HOFU: "43", HIKARI: kind("03", "解除")}), snapshot({HOFU: kind("49", hour=0)})]
        paths = [*ROOT.glob("content/bulletins/exercise/*_VP*.xml"), *shared("warnings/live/*")]
        seeds = [*made, *(path.read_bytes() for path in sorted(paths))]
        fuzz_site(chance, folder, "content/bulletins/x.xml", seeds, "warnings = true")
    elif reader == "river":
        fuzz_site(chance, folder, "rivers/a.toml", [path.read_bytes() for path in sorted(ROOT.glob("rivers/*"))])
    else:
        seeds = [
            *(each.encode() for each in FORMS.values()),
            *(path.read_bytes()[:1500] for path in shared("gauges/*")),
        ]
        for _ in range(ROUNDS * 2):
            with suppress(InputError):
                if reader == "feed":
                    parse_listing(mangle(chance, FEED), "http://127.0.0.1/extra.xml")
                else:
                    (folder / "x.csv").write_bytes(mangle(chance, chance.choice(seeds)))
                    read_gauge_file(folder / "x.csv", "x.csv")


@pytest.mark.parametrize("reader", ["telegram", "warning", "river", "feed", "gauge"])
@pytest.mark.parametrize("rounds", [40, slow(250)])
def test_a_reader_survives_mangled_files_under_a_cap_on_time_and_memory(reader, rounds, tmp_path, monkeypatch):
    monkeypatch.setenv("FUZZ_ROUNDS", os.environ.get("FUZZ_ROUNDS", str(rounds)))
    command = [sys.executable, "-W", "error", "-m", "tests.sources.test_fuzz", reader, tmp_path]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False, encoding="utf-8")
    assert result.returncode == 0, result.stderr


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
    resource.setrlimit(resource.RLIMIT_CPU, (60 + ROUNDS // 5,) * 2)
    fuzz(sys.argv[1], Path(sys.argv[2]))
