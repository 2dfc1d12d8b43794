"""From a telegram being listed in the feed to an open page showing it: `watch`, moto, nginx and Chromium."""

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
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median

import boto3
import httpx
from moto.server import ThreadedMotoServer
from playwright.sync_api import Browser, Page

from benchmarks import typhoon
from benchmarks.measuring import KAWARABAN, row
from benchmarks.nginx import nginx
from site_builder import addresses
from site_builder.drafting.chromium import chromium
from site_builder.flood.clock import JST
from site_builder.publish.atomic import write_atomically

RIVERS, TELEGRAMS, BUSY_SECONDS, QUIET_MINUTES = 12, 24, 120, 2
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
    """JMA's two feeds and their telegrams, as files for nginx."""

    def __init__(self, folder: Path, origin: str) -> None:
        self._folder, self._origin, self._entries = folder, origin, ""

    def add(self, area: typhoon.Area, serial: int, sent: datetime) -> Listed:
        name = f"{sent:%Y%m%d%H%M%S}_0_VXKO50_{area.code}.xml"
        write_atomically(self._folder / name, typhoon.telegram(typhoon.bulletin(area, serial, sent))[1])
        updated = f"<updated>{datetime.now(JST).isoformat(timespec='seconds')}</updated>"
        self._entries += f'<entry><title>指定河川洪水予報</title>{updated}<link href="{self._origin}/{name}"/></entry>'
        document = f'<feed xmlns="http://www.w3.org/2005/Atom">{updated}{self._entries}</feed>'
        for feed in ("extra_l.xml", "extra.xml"):
            write_atomically(self._folder / feed, document.encode())
        return Listed(area.code, int(sent.timestamp()), time.time())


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
    site.mkdir()
    (site / "site.toml").write_text('operator = "架空市"\n', "utf-8")
    command = [*KAWARABAN, "watch", "--site", str(site), "--feed", feed, "--deploy", f"s3://{BUCKET}"]
    log = site / "watch.log"
    with log.open("wb") as file, subprocess.Popen(command, stderr=file) as process:
        try:
            while b"deployed: " not in log.read_bytes():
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


def flood(feed: Feed, areas: list[typhoon.Area]) -> list[Listed]:
    """Each telegram has a second of its own, since a revision tells no finer."""
    started, listed = time.time(), []
    for number, second in enumerate(sorted(random.sample(range(0, BUSY_SECONDS, 2), TELEGRAMS))):
        time.sleep(max(started + second + random.random() - time.time(), 1))
        turn, index = divmod(number, len(areas))
        listed.append(feed.add(areas[index], 2 + turn, datetime.now(JST).replace(microsecond=0)))
    return listed


def judge(title: str, delays: list[float]) -> bool:
    figure = f"median {median(delays):.1f} s, worst {max(delays):.1f} s, of {len(delays)}"
    return row(title, figure, "30 s; 60 s", median(delays) <= 30 and max(delays) <= 60)


def main() -> bool:
    areas, writes = typhoon.areas()[:RIVERS], Writes()
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        (scratch := Path(name)).chmod(0o755)  # nginx's workers are another user.
        source = stack.enter_context(nginx(scratch / "source", f"root {scratch}/feed;"))
        feed = Feed(scratch / "feed", source)
        for area in areas:
            feed.add(area, 1, datetime.now(JST).replace(microsecond=0) - timedelta(minutes=5))
        server = f"location / {{ proxy_pass {stack.enter_context(bucket(writes))}; proxy_cache pages; }}"
        cache = f"proxy_cache_path {scratch}/proxy/cache keys_zone=pages:4m;"
        url = stack.enter_context(nginx(scratch / "proxy", server, cache))
        stack.enter_context(watching(scratch / "site", f"{source}/extra.xml"))
        while len(httpx.get(f"{url}/{addresses.STATUS}").json()["pages"]) < 2 * RIVERS:
            time.sleep(1)
        stack.enter_context(crowd(url))
        with chromium() as browser:
            pages = {area.code: opened(browser, f"{url}/{addresses.river(area.code)}") for area in areas}
            wall = opened(browser, f"{url}/{addresses.WALL}")
            listed = flood(feed, areas)
            met = judge("To the river's page", [delay(pages[telegram.area], telegram) for telegram in listed])
            met &= judge("To the wall", [delay(wall, telegram) for telegram in listed])
        before = writes.count
        time.sleep(60 * QUIET_MINUTES)
        rate = (writes.count - before) / QUIET_MINUTES
        return row("Writes in a quiet minute", f"{rate:g}", "1 to 5", 1 <= rate <= 5) and met


if __name__ == "__main__":
    sys.exit(not main())
