"""How soon a five-station level 5 page can be read at 128 kbit/s with 300 ms of latency."""

import gzip
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.measuring import row
from benchmarks.nginx import nginx, origin_block
from site_builder.build import Builder
from site_builder.drafting.chromium import chromium
from site_builder.setup.starter import init_site
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.telegram import read_telegram

NETWORK = {"offline": False, "latency": 300, "downloadThroughput": 16_000, "uploadThroughput": 16_000}
# The later of the first paint and the whole page having been parsed.
READABLE = """() => new Promise((resolve) => new PerformanceObserver((list) => {
    const paint = list.getEntriesByName("first-contentful-paint")[0];
    if (paint) resolve(Math.max(paint.startTime, performance.getEntriesByType("navigation")[0].domInteractive));
}).observe({ type: "paint", buffered: true }))"""


def main(telegram: Path) -> bool:
    bulletin = read_telegram(telegram, str(telegram), built_in())
    with tempfile.TemporaryDirectory() as name:
        (scratch := Path(name)).chmod(0o755)
        init_site(site := scratch / "site", demo=False)
        (site / "content/bulletins/t.xml").write_bytes(telegram.read_bytes())
        Builder(site).build(bulletin.sent_at)
        path, times = f"rivers/{bulletin.area}.html", []
        with nginx(scratch / "nginx", origin_block(site / "output")) as url, chromium() as browser:
            for _ in range(7):
                page = browser.new_page(viewport={"width": 360, "height": 640})
                session = page.context.new_cdp_session(page)
                session.send("Network.enable")
                session.send("Network.emulateNetworkConditions", NETWORK)
                page.goto(f"{url}/{path}")
                times.append(page.evaluate(READABLE) / 1000)
                page.close()
        size = len(gzip.compress((site / "output" / path).read_bytes(), 6))
    return row(f"{bulletin.title}, {size:,} bytes gzipped", f"{median(times):.2f} s", "1.6 s", median(times) <= 1.6)


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1])) if len(sys.argv) == 2 else "Name a telegram, such as JMA's sample 16_11_02.")
