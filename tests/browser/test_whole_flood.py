"""A flood from the feed, through `watch`, to a bucket, to pages that stay open and to a mailbox."""

import json
import re
import unicodedata
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler
from urllib.parse import urlsplit

import pytest
import tomlkit
from playwright.sync_api import expect

from tests.publish.test_deploy import small_plotly  # noqa: F401
from tests.support.post import mail_server
from tests.support.servers import serving
from tests.support.sites import KOYOSHI, YURIHONJO, koyoshi, needs_shared, run, shared
from tests.support.telegrams import AREA, HOFU, START, telegram
from tests.support.warnings import WarningFeed, kind

pytestmark = pytest.mark.slow

MINUTE = timedelta(minutes=1)
SETTINGS = 'languages = []\nurl = "https://flood.example.jp/"\n'
FUKUI = ("1820100", "福井市")


@pytest.fixture
def mailbox():
    with mail_server() as mailbox:
        yield mailbox


class Chain:
    """The whole way, at one time that the feed, the watcher and the host share."""

    def __init__(self, site, feed, bucket, mailbox, town):
        self.site, self.feed, self.bucket, self.mailbox = site, feed, bucket, mailbox
        self.now, self.pages, self._read = None, [], 0
        recipient = {"name": "水防本部", "mail": "suibou@example.jp", "municipalities": [town], "from_level": 3}
        post = {"smtp": mailbox.url, "sender": "bousai@example.jp", "recipients": [recipient]}
        site.write("recipients.toml", tomlkit.dumps(post))

    def new_subjects(self):
        subjects, self._read = self.mailbox.subjects()[self._read :], len(self.mailbox.raw)
        return [unicodedata.normalize("NFKC", subject) for subject in subjects]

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
        ),
        pytest.param(
            lambda: [path.read_bytes() for path in koyoshi()],
            *(KOYOSHI, YURIHONJO, [2, 3, 4, 5, 5, 5, 2, 2, None]),
            id="real",
            marks=needs_shared,
        ),
    ],
)
def test_a_flood_is_right_at_every_step(site, feed, bucket, mailbox, open_page, telegrams, area, town, levels):
    site.write("site.toml", SETTINGS)
    chain = Chain(site, feed, bucket, mailbox, town)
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
                assert not any("解除" in subject for subject in chain.new_subjects())
                feed.faults.clear()

            assert chain.watch(sent + 2 * MINUTE) == 0
            assert chain.verdicts(area, town) == [{"level": level, "calm": level is None, "caveats": []}] * 2
            subjects, before = chain.new_subjects(), levels[step - 1] if step else None
            if level != before and max(level or 0, before or 0) >= 3:
                [subject] = subjects
                assert (f"レベル{level}" if level else "解除") in subject
                assert f"https://flood.example.jp/municipalities/{town}.html" in mailbox.text()
            elif step == 0:
                assert subjects == []  # It is below the recipient's level.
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


@needs_shared
def test_fukuis_warnings_are_right_at_every_step(site, feed, bucket, mailbox, open_page):
    code, name = FUKUI
    site.write("site.toml", f'{SETTINGS}warnings = true\nmunicipalities = ["{code}"]\nwithout_rivers = ["{code}"]')
    chain, jma = Chain(site, feed, bucket, mailbox, code), WarningFeed(feed)
    telegrams = [path.read_bytes() for path in shared("warnings/live/*fukui*")]

    def hour(time):
        return (time - START) / timedelta(hours=1)

    def verdict():
        published = json.loads(bucket.read(f"api/v1/municipalities/{code}.json"))["verdict"]
        return published["level"], published["calm"], published["caveats"]

    began = entry_of(telegrams[0])[0] - 2 * MINUTE
    jma.snapshot(
        {FUKUI: kind(None, hour=hour(began) - 1)}, hour(began)
    )  # Made up: no real one of that night is at hand.
    assert (chain.watch(began), verdict(), chain.new_subjects()) == (0, (None, True, []), [])
    with serving(chain.handler()) as url:
        chain.pages = [open_page(f"{url}/municipalities/{code}.html")]
        for data, level in zip(telegrams, [5, 4, None], strict=True):
            sent = entry_of(data)[0]
            feed.publish(data, "VPWW55", first("Title", data), sent=sent, office="180000")
            assert chain.watch(sent + MINUTE) == 0
            if level != 5:  # Hours have passed unpolled, so the other hazards are unknown until a snapshot comes.
                still = kind("43", hour=hour(sent)) if level else kind(None, hour=hour(sent))
                jma.snapshot({FUKUI: still}, hour(sent + MINUTE))
                assert chain.watch(sent + 2 * MINUTE) == 0
            assert verdict() == (level, level is None, [])
            chain.pages_are("fresh")
            [subject] = chain.new_subjects()
            assert (f"レベル{level}" if level else "解除") in subject
            assert name in subject
            if level:
                expect(chain.pages[0]).to_have_title(re.compile(f"レベル{level}"))
            else:
                expect(chain.pages[0].locator("main")).to_contain_text("解除")
        chain.pages[0].close()
