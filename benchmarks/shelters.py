"""Shelters, with a made-up list of the nation's size. Prints a table, and exits with 1 if a target is missed."""

import argparse
import gzip
import random
import resource
import shutil
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from statistics import median

from benchmarks import typhoon
from benchmarks.first_paint import NETWORK, READABLE
from benchmarks.measuring import KAWARABAN, row, seconds
from benchmarks.speed import update, watching
from site_builder import addresses
from site_builder.atlas import names
from site_builder.drafting.chromium import chromium
from site_builder.sources.shelters import states_file

SITES, TOWNS = 115_402, 1694
OSAKA, OSAKAS_SITES, OSAKAS_WARDS = "2710000", 3088, 24
_HEADINGS = (
    "NO,共通ID,都道府県名及び市町村名,施設・場所名,住所,洪水,崖崩れ、土石流及び地滑り,高潮,地震,津波,大規模な火事,"
    "内水氾濫,火山現象,指定避難所との住所同一,緯度,経度,備考"
)
_KANJI = "東西南北中上下大小山川田野原島崎松竹梅桜森林本新高長平石井宮沢谷浜城岡池泉港緑栄旭若福吉清光"
_BUILDINGS = ("小学校", "中学校", "公民館", "公園", "集会所", "コミュニティセンター", "高等学校体育館")


def national_list(share: float) -> bytes:
    """As GSI lays it out. Half the municipalities have under about 40 places, and a few have hundreds."""
    chance = random.Random(3)
    towns = chance.sample(sorted(set(names.towns()) - {OSAKA}), round((TOWNS - 1) * share))
    weights = [chance.lognormvariate(0, 1) for _ in towns]
    counts = Counter(towns) + Counter(
        chance.choices(towns, weights, k=round((SITES - OSAKAS_SITES) * share) - len(towns))
    )
    counts[OSAKA] = OSAKAS_SITES
    lines = [_HEADINGS]
    for town, count in sorted(counts.items()):
        place, middle = names.prefectures()[town[:2]].name + names.towns()[town].name, names.point_in(town)
        assert middle is not None
        for number in range(count):
            ward = f"{_KANJI[number % OSAKAS_WARDS]}区" if town == OSAKA else ""
            name = "".join(chance.choices(_KANJI, k=3)) + chance.choice(_BUILDINGS)
            address = (
                f"{place}{ward}{''.join(chance.choices(_KANJI, k=2))}町{chance.randint(1, 9)}-{chance.randint(1, 99)}"
            )
            flags = ",".join(chance.choice(("1", "1", "")) for _ in range(9))
            north, east = (each + chance.uniform(-0.015, 0.015) for each in middle)
            remarks = "2階以上" if chance.random() < 0.05 else ""
            lines.append(
                f"{len(lines)},E{town[:5]}{number:05}201,{place},{name},{address},{flags},{north:.12f},{east:.11f},{remarks}"
            )
    return "\r\n".join(lines).encode("utf-8-sig")


def bulletin_seconds(site: Path) -> float:
    """The median over 15 rivers, each at its next bulletin, while the site is watched."""
    times = []
    for number in range(15):
        times.append(update(site, number))
        time.sleep(0.2)
    return median(times)


def state_seconds(site: Path, number: int) -> float:
    """From the file of states appearing until 大阪市's pages and JSON all show it."""
    name = f"臨時{number}"
    entry = f'name = "{name}"\nstate = "open"\nconfirmed_at = {typhoon.NOW.isoformat()}\n'
    (site / "incoming").write_text(f"format = 1\n[[places]]\n{entry}", encoding="utf-8")
    time.sleep(0.5)
    started = time.perf_counter()
    (site / "incoming").rename(site / states_file(OSAKA))
    for path in (addresses.town(OSAKA), addresses.shelters(OSAKA), addresses.shelters_json(OSAKA)):
        while name.encode() not in (site / "output" / path).read_bytes():
            assert time.perf_counter() - started < 60, f"{path} has not changed"
            time.sleep(0.005)
    return time.perf_counter() - started


@contextmanager
def serving_gzipped(folder: Path) -> Iterator[str]:
    """As a CDN would, on loopback."""

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self) -> None:
            file = folder / self.path.partition("?")[0].lstrip("/")
            if not file.is_file():
                self.send_error(404)
                return
            body = gzip.compress(file.read_bytes(), 6)
            self.send_response(200)
            self.send_header("Content-Type", self.guess_type(file))
            self.send_header("Content-Encoding", "gzip")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def readable_seconds(output: Path, paths: list[str]) -> float:
    """One page after another, at 128 kbit/s."""
    with serving_gzipped(output) as url, chromium() as browser:
        page = browser.new_page(viewport={"width": 360, "height": 640})
        session = page.context.new_cdp_session(page)
        session.send("Network.enable")
        session.send("Network.emulateNetworkConditions", NETWORK)
        total = 0.0
        for path in paths:
            page.goto(f"{url}/{path}")
            total += page.evaluate(READABLE) / 1000
    return total


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", type=float, default=1, help="of the list, for a trial in Japanese alone")
    share = parser.parse_args().share
    with tempfile.TemporaryDirectory() as name:
        site, bare, listing = (Path(name, each) for each in ("site", "bare", "mergeFromCity_2.csv"))
        typhoon.write_national_site(site, typhoon.bulletins(1000))
        settings = site / "site.toml"
        languages = 'languages = ["ja"]\n' if share < 1 else ""
        settings.write_text(f'{languages}speaks_for = ["{OSAKA}"]\n{settings.read_text("utf-8")}', encoding="utf-8")
        shutil.copytree(site, bare)
        listing.write_bytes(national_list(share))
        count = listing.read_bytes().count(b"\n")
        taken = seconds([*KAWARABAN, "import", listing, "--site", site])
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)  # The import is the only child so far.
        figure = f"{taken:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of CPU)"
        met = [row(f"Importing {count:,} places", figure, "30 s", taken < 30)]
        met.append(row("Its peak memory", f"{usage.ru_maxrss / 1000:.0f} MB", "500 MB", usage.ru_maxrss < 500_000))
        bulletins = {}
        for each, words in ((bare, "with no list"), (site, "with the list")):
            started = time.perf_counter()
            with watching(each):
                taken = time.perf_counter() - started
                files = sum(path.is_file() for path in (each / "output").rglob("*"))
                row(f"A cold `watch` {words}", f"{taken:.0f} s, {files:,} files", "none", True)
                bulletins[each] = bulletin_seconds(each)
                if each == site:
                    taken = median(state_seconds(site, number) for number in range(5))
                    met.append(row("A state in 大阪市 on disk", f"{taken:.2f} s", "1 s", taken < 1))
        within, without = bulletins[site], bulletins[bare]
        figure = f"{within * 1000:.0f} ms against {without * 1000:.0f} ms"
        met.append(row("A river's bulletin, with the list and without", figure, "within 15%", within < without * 1.15))
        output = site / "output"
        sizes = {path: len(gzip.compress(path.read_bytes(), 6)) for path in output.glob(f"shelters/{OSAKA}-*.html")}
        ward = max(sizes, key=sizes.__getitem__)
        taken = readable_seconds(output, [addresses.shelters(OSAKA), f"shelters/{ward.name}"])
        measure = f"大阪市's page and then its largest ward's ({sizes[ward]:,} bytes gzipped)"
        met.append(row(measure, f"{taken:.2f} s", "3 s", taken < 3))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
