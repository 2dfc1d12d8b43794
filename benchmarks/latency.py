"""From a telegram being listed in the feed to an open page of the national site: `watch`, moto, nginx and Chromium."""

import argparse
import json
import logging
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median

import boto3
import httpx
from moto.server import ThreadedMotoServer
from playwright.sync_api import Browser, Page

from benchmarks import real_telegrams, typhoon
from benchmarks.measuring import HEADINGS, KAWARABAN, row
from benchmarks.nginx import nginx
from site_builder import addresses
from site_builder.drafting.chromium import chromium
from site_builder.flood.clock import JST
from site_builder.publish.atomic import write_atomically

OPEN_RIVERS, TELEGRAMS_A_MINUTE = 12, 20
BUCKET = "flood"
_NOTE_UPDATES = """self.updates = [];
document.addEventListener("kawaraban:update", () =>
  updates.push([parseInt(document.documentElement.dataset.revision), Date.now() / 1000]));"""


@dataclass(frozen=True)
class Listed:
    area: str
    sent: int  # A page that shows the telegram has a revision that starts with this, or later.
    at: float


class Feed:
    """JMA's feeds and their telegrams, as files for nginx."""

    def __init__(self, folder: Path, origin: str, storm: typhoon.Storm) -> None:
        self._folder, self._origin, self._storm = folder, origin, storm
        self._entries: dict[str, str] = {}

    def add(self, area: typhoon.Area, serial: int, sent: datetime) -> Listed:
        name = f"{sent.astimezone(UTC):%Y%m%d%H%M%S}_0_VXKO50_{area.code}.xml"
        self._list(["extra_l.xml", "extra.xml"], "指定河川洪水予報", name, self._storm.telegram(area, serial, sent))
        return Listed(area.code, int(sent.timestamp()), time.time())

    def add_snapshot(self, sent: datetime) -> None:
        self._list(["regular.xml"], "気象警報・注意報（Ｒ０６）（集約通報）", *typhoon.snapshot(sent))

    def _list(self, feeds: list[str], title: str, name: str, telegram: bytes) -> None:
        write_atomically(self._folder / name, telegram)
        updated = f"<updated>{datetime.now(JST).isoformat(timespec='seconds')}</updated>"
        entry = f'<entry><title>{title}</title>{updated}<link href="{self._origin}/{name}"/></entry>'
        for feed in feeds:
            entries = self._entries[feed] = self._entries.get(feed, "") + entry
            document = f'<feed xmlns="http://www.w3.org/2005/Atom">{updated}{entries}</feed>'
            write_atomically(self._folder / feed, document.encode())


class Writes(logging.Handler):
    """Counts the writes in the store's own request log."""

    count = 0

    def emit(self, record: logging.LogRecord) -> None:
        if any(f"{verb} /" in record.getMessage() for verb in ("PUT", "POST", "DELETE")):
            self.count += 1


@contextmanager
def bucket(writes: Writes) -> Iterator[str]:
    requests = logging.getLogger("werkzeug")
    requests.addHandler(writes)
    requests.setLevel(logging.INFO)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    os.environ.update(AWS_ENDPOINT_URL=endpoint, AWS_DEFAULT_REGION="us-east-1")
    os.environ.update(AWS_ACCESS_KEY_ID="test", AWS_SECRET_ACCESS_KEY="test")
    client = boto3.client("s3", endpoint_url=endpoint)
    client.create_bucket(Bucket=BUCKET)
    public = {"Effect": "Allow", "Principal": "*", "Action": "s3:*", "Resource": f"arn:aws:s3:::{BUCKET}/*"}
    client.put_bucket_policy(Bucket=BUCKET, Policy=json.dumps({"Version": "2012-10-17", "Statement": [public]}))
    try:
        yield f"{endpoint}/{BUCKET}/"
    finally:
        server.stop()


@contextmanager
def watching(site: Path, feed: str) -> Iterator[None]:
    command = [*KAWARABAN, "watch", "--site", str(site), "--feed", feed, "--deploy", f"s3://{BUCKET}"]
    log = site / "watch.log"
    with log.open("wb") as file, subprocess.Popen(command, stderr=file) as process:
        try:
            while b"ready\n" not in log.read_bytes():
                assert process.poll() is None and b" ERROR " not in log.read_bytes(), log.read_text(encoding="utf-8")
                time.sleep(0.5)
            yield
        finally:
            process.terminate()


@contextmanager
def crowd(url: str) -> Iterator[None]:
    """Other readers, who keep the heartbeat in the proxy's cache for its whole lifetime."""
    gone = threading.Event()

    def read() -> None:
        with httpx.Client() as client:
            while not gone.wait(0.5):
                for path in addresses.HEARTBEAT:
                    client.get(f"{url}/{path}", timeout=60)

    thread = threading.Thread(target=read)
    thread.start()
    try:
        yield
    finally:
        gone.set()
        thread.join()


def opened(browser: Browser, url: str) -> Page:
    page = browser.new_context().new_page()
    page.add_init_script(_NOTE_UPDATES)
    page.goto(url)
    time.sleep(random.uniform(0, 3))  # So that the pages poll out of step.
    return page


def delay(page: Page, listed: Listed) -> float:
    page.wait_for_function(
        "(sent) => updates.some(([time]) => time >= sent)", arg=listed.sent, polling=500, timeout=2e5
    )
    shown: float = min(at for sent, at in page.evaluate("updates") if sent >= listed.sent)
    return shown - listed.at


def flood(feed: Feed, areas: list[typhoon.Area], minutes: int) -> list[Listed]:
    """Each telegram has a second of its own, since a revision tells no finer."""
    started, listed = time.time(), []
    for number, second in enumerate(sorted(random.sample(range(0, 60 * minutes, 2), TELEGRAMS_A_MINUTE * minutes))):
        time.sleep(max(started + second + random.random() - time.time(), 1))
        turn, index = divmod(number, len(areas))
        listed.append(feed.add(areas[index], typhoon.FLOOD_LENGTH + 1 + turn, datetime.now(JST).replace(microsecond=0)))
    return listed


def judge(title: str, delays: list[float]) -> bool:
    figure = f"median {median(delays):.1f} s, worst {max(delays):.1f} s, of {len(delays)}"
    return row(title, figure, "25 s; 60 s", median(delays) <= 25 and max(delays) <= 60)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--busy-minutes", type=int, default=2)
    parser.add_argument("--quiet-minutes", type=int, default=2, help="for counting writes; 0 skips it")
    options = parser.parse_args()
    storm, writes, now = real_telegrams.storm(), Writes(), datetime.now(JST).replace(second=0, microsecond=0)
    areas = storm.areas[:OPEN_RIVERS]
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        (scratch := Path(name)).chmod(0o755)  # nginx's workers are another user.
        site = scratch / "site"
        typhoon.write_files(site, storm.areas, storm.files(1000, now))
        typhoon.make_national(site, storm.areas, now)
        source = stack.enter_context(nginx(scratch / "source", f"root {scratch}/feed;"))
        feed = Feed(scratch / "feed", source, storm)
        feed.add(storm.areas[OPEN_RIVERS], typhoon.FLOOD_LENGTH + 1, now - timedelta(minutes=20))
        time.sleep(1)  # Only a snapshot from after a feed's oldest entry shows that no warning has been missed.
        feed.add_snapshot(datetime.now(JST).replace(microsecond=0))
        server = f"location / {{ proxy_pass {stack.enter_context(bucket(writes))}; proxy_cache pages; }}"
        cache = f"proxy_cache_path {scratch}/proxy/cache keys_zone=pages:4m;"
        url = stack.enter_context(nginx(scratch / "proxy", server, cache))
        stack.enter_context(watching(site, f"{source}/extra.xml"))
        status = httpx.get(f"{url}/{addresses.STATUS}").json()
        assert status["checked_at"] and not status["problems"], status["problems"]
        stack.enter_context(crowd(url))
        with chromium() as browser:
            pages = {area.code: opened(browser, f"{url}/{addresses.river(area.code)}") for area in areas}
            wall = opened(browser, f"{url}/{addresses.WALL}")
            listed = flood(feed, areas, options.busy_minutes)
            print(
                f"On {storm.description}, {TELEGRAMS_A_MINUTE} a minute, with every municipality.", HEADINGS, sep="\n"
            )
            met = judge("From the feed to a river's page", [delay(pages[each.area], each) for each in listed])
            met &= judge("From the feed to the wall", [delay(wall, each) for each in listed])
        if not options.quiet_minutes:
            return met
        before = writes.count
        time.sleep(60 * options.quiet_minutes)
        rate = (writes.count - before) / options.quiet_minutes
        return row("Writes in a quiet minute", f"{rate:g}", "1 to 5", 1 <= rate <= 5) and met


if __name__ == "__main__":
    sys.exit(not main())
