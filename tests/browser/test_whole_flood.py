"""A flood from the feed, through `watch`, to a bucket and to pages that stay open."""

import json
import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.publish.test_deploy import small_plotly  # noqa: F401
from tests.support.servers import serving
from tests.support.sites import KOYOSHI, YURIHONJO, koyoshi, needs_shared, run
from tests.support.telegrams import AREA, HOFU, telegram

MINUTE = timedelta(minutes=1)


class Chain:
    """The whole way, at one time that the feed, the watcher and the host share."""

    def __init__(self, site, feed, bucket):
        self.site, self.feed, self.bucket = site, feed, bucket
        self.now, self.pages = None, []

    def handler(self):
        chain = self

        class Cdn(BaseHTTPRequestHandler):
            def do_GET(self):
                client = chain.bucket.client
                with suppress(client.exceptions.NoSuchKey, ConnectionError):
                    stored = chain.bucket.get(urlsplit(self.path).path.lstrip("/"))
                    self.send_response_only(200)
                    self.send_header("Content-Type", stored["ContentType"])
                    self.send_header("Date", format_datetime(chain.now.astimezone(UTC), usegmt=True))
                    self.end_headers()
                    self.wfile.write(stored["Body"].read())

        return Cdn

    def watch(self, now):
        self.now = self.feed.updated = now
        options = ("--feed", self.feed.url, "--deploy", self.bucket.address, "--now", now.isoformat())
        return self.site.run("watch", "--once", *options).status

    def verdicts(self, area, town):
        paths = (f"api/v1/rivers/{area}.json", f"api/v1/municipalities/{town}.json")
        return [json.loads(self.bucket.read(path))["verdict"] for path in paths]

    def pages_are(self, freshness):
        """Each without a reload, and with the revision that the bucket's heartbeat announces."""
        revisions = json.loads(self.bucket.read("api/v1/status.json"))["pages"]
        for page in self.pages:
            page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
            html = page.locator("html")
            expect(html).to_have_attribute("data-revision", revisions[html.get_attribute("data-key")], timeout=30_000)
            expect(html).to_have_attribute("data-freshness", freshness, timeout=30_000)
        well = run("health", self.bucket.address, "--now", self.now.isoformat()).status == 0
        assert well == (freshness == "fresh")


def first(tag, data):
    return re.search(f"<{tag}>([^<]+)<", data.decode())[1]


def entry_of(data):
    """Its time and its words, as JMA's feed has them."""
    head = data[data.index(b"<Head") :]
    return datetime.fromisoformat(first("DateTime", data)), f"【{first('Title', head)}】{first('Text', head)}"


def made_up():
    codes = ("30", "51", "10")
    return [telegram(code, hour + 1, hour).replace("種類".encode(), "氾濫".encode()) for hour, code in enumerate(codes)]


@pytest.mark.parametrize(
    ("telegrams", "area", "town", "levels"),
    [
        pytest.param(
            *(made_up, AREA, HOFU[0], [3, 5, None]),
            id="made up",
            marks=[pytest.mark.slow] if koyoshi() else [],  # The real flood covers the same ground.
        ),
        pytest.param(
            lambda: [path.read_bytes() for path in koyoshi()],
            *(KOYOSHI, YURIHONJO, [2, 3, 4, 5, 5, 5, 2, 2, None]),
            id="real",
            marks=needs_shared,
        ),
    ],
)
def test_a_flood_is_right_at_every_step(site, feed, bucket, open_page, telegrams, area, town, levels):
    site.write("site.toml", "languages = []")
    chain = Chain(site, feed, bucket)
    with serving(chain.handler()) as url:
        for step, (data, level) in enumerate(zip(telegrams(), levels, strict=True)):
            sent, text = entry_of(data)
            name = feed.publish(data, sent=sent, text=text)
            if step == levels.index(5):  # The gravest telegram fails at first.
                feed.faults[name] = lambda request: request.answer(503)
                assert chain.watch(sent + MINUTE) == 1
                doubted = {"level": levels[step - 1], "calm": False, "caveats": ["missing"]}
                assert chain.verdicts(area, town) == [doubted] * 2
                chain.pages_are("stale")
                feed.faults.clear()

            assert chain.watch(sent + 2 * MINUTE) == 0
            assert chain.verdicts(area, town) == [{"level": level, "calm": level is None, "caveats": []}] * 2
            if not chain.pages:
                chain.pages = [open_page(f"{url}/{path}.html") for path in (f"rivers/{area}", f"municipalities/{town}")]
            chain.pages_are("fresh")
            for page in chain.pages:
                expect(page).to_have_title(re.compile(f"レベル{level}" if level else "解除"))
            expect(chain.pages[0].locator(".hero")).to_contain_text(text.partition("】")[2])

        chain.now += 11 * MINUTE  # The watcher has died.
        chain.pages_are("stale")
        for page in chain.pages:
            page.close()
