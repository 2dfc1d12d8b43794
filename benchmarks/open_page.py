"""What an open page downloads in a quiet minute of the national typhoon, and in a busy one. Headers count."""

import gzip
import sys
import tempfile
import time
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks import typhoon
from benchmarks.measuring import row
from benchmarks.nginx import nginx, origin_block
from site_builder import addresses
from site_builder.build import Builder
from site_builder.drafting.chromium import chromium
from site_builder.flood.clock import JST
from site_builder.pages.exports.heartbeat import FeedStatus

LIMIT = 3000
AREA = typhoon.areas()[0]
PAGES = {
    "A river": addresses.river(AREA.code),
    "A town": addresses.town(AREA.stations[0].towns[0].town.code),
    "The dashboard": addresses.HOME,
    "The wall": addresses.WALL,
}


def beat(builder: Builder, minute: int) -> None:
    """The flood keeps its own date. The check has today's, as the server's answers do."""
    builder.build(typhoon.NOW + timedelta(minutes=minute), feed=FeedStatus(True, datetime.now(JST)))


def bytes_in_a_minute(builder: Builder, minute: int, log: Path) -> Counter[str]:
    """By the page that asked. The heartbeat is renewed once."""
    beat(builder, minute)
    built = (builder.site / "output" / addresses.CHECKED).stat().st_mtime
    time.sleep(max(built + 61 - time.time(), 0))
    sent: Counter[str] = Counter()
    for line in log.read_text(encoding="utf-8").splitlines():
        at, size, page = line.split(" ", 2)
        if built <= float(at) < built + 60:
            sent[page] += int(size)
    return sent


def add_news_elsewhere(site: Path) -> None:
    """Five other rivers' bulletins, and a warning for the 54 municipalities of one prefecture."""
    news = [typhoon.warning_telegram(4, typhoon.NOW)]
    for area in typhoon.areas()[1:6]:
        news.append(typhoon.telegram(typhoon.bulletin(area, typhoon.FLOOD_LENGTH + 1, typhoon.NOW)))
    for name, data in news:
        (site / "content" / "bulletins" / name).write_bytes(data)


def main() -> bool:
    with tempfile.TemporaryDirectory() as name:
        (scratch := Path(name)).chmod(0o755)  # nginx's workers are another user.
        site, log = scratch / "site", scratch / "sent"
        typhoon.write_national_site(site, typhoon.bulletins(typhoon.FLOODED))
        builder = Builder(site, resident=True)
        beat(builder, 0)
        status = gzip.compress((site / "output" / addresses.STATUS).read_bytes(), 6)
        print(f"status.json is {len(status):,} B gzipped.", flush=True)
        server = f"{origin_block(site / 'output')} access_log {log} sizes;"
        sizes = "log_format sizes '$msec $bytes_sent $http_user_agent';"
        with nginx(scratch / "origin", server, sizes) as url, chromium() as browser:
            pages = [browser.new_context(user_agent=title).new_page() for title in PAGES]
            for page, path in zip(pages, PAGES.values(), strict=True):
                page.goto(f"{url}/{path}")
            time.sleep(10)  # For what a page loads once.
            quiet = bytes_in_a_minute(builder, 1, log)
            add_news_elsewhere(site)
            busy = bytes_in_a_minute(builder, 2, log)
            assert {page.get_attribute("html", "data-freshness") for page in pages} == {"fresh"}
    met = True
    for title in PAGES:
        met &= row(f"{title}, in a quiet minute", f"{quiet[title]:,} B", f"{LIMIT:,} B", 0 < quiet[title] <= LIMIT)
        print(f"| {title}, in a busy minute | {busy[title]:,} B | | |")
    return met


if __name__ == "__main__":
    sys.exit(not main())
