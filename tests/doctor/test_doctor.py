"""Each check against a stand-in that is sound, and against one that is broken in that way."""

import gzip
import shutil
import socket
import sqlite3
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler
from types import SimpleNamespace

import httpx
import pytest
import tomlkit
from aiosmtpd.smtp import AuthResult
from playwright.sync_api import BrowserType

from site_builder import addresses
from site_builder.doctor import diagnosis, machine
from site_builder.doctor.results import Check
from site_builder.drafting import chromium
from site_builder.messages import translate
from site_builder.publish.headers import headers_of
from site_builder.sources.config.settings import Settings
from tests.support.chat import LINE_USER, chat_services
from tests.support.post import SECRET, private_authority, receiving
from tests.support.relay import relaying
from tests.support.servers import serving
from tests.support.sites import Site, tree
from tests.support.telegrams import AREA, at, telegram


class Quiet(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def answer(self, status, body=b"", headers=None):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


@pytest.fixture(autouse=True)
def no_browser(monkeypatch):
    """It takes a second to start, and has tests of its own."""
    monkeypatch.setattr(diagnosis, "check_browser", lambda *_, **__: Check("browser", "Browser").noted("skipped"))
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    monkeypatch.delenv("SSL_CERT_DIR", raising=False)


@pytest.fixture
def closed_port():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


def faults(site, feed=None, target=None, now=at(1)):  # noqa: B008 - immutable
    """Each failed check's cause and remedy, which must both have their Japanese."""
    failed = [r for r in diagnosis.diagnose(site.folder, feed=feed, target=target, now=now) if r.status == "failed"]
    assert [result for result in failed if translate(result.remedy, "ja") == result.remedy] == []
    return {result.key: f"{result.detail} → {result.remedy}" for result in failed}


def assert_only(found, key, words):
    assert list(found) == [key]
    assert words in found[key]


@pytest.fixture(scope="module")
def deployed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deployed")
    site = Site(folder / "site", 'id = "hofu"\nlanguages = []\n').add(telegram("40"))
    assert site.run("deploy", folder / "www", "--now", at(1).isoformat()).status == 0
    return folder


@pytest.fixture
def host(deployed, tmp_path):
    """A CDN in front of a deployed folder. `headers` overrides what it says, and `files` what it serves."""
    shutil.copytree(deployed, tmp_path, dirs_exist_ok=True)
    host = SimpleNamespace(site=Site(tmp_path / "site"), www=tmp_path / "www", headers={}, files={}, compresses=True)

    class Handler(Quiet):
        def do_GET(self):
            path = self.path[1:] or addresses.HOME
            body = host.files.get(self.path, (host.www / path).read_bytes())
            if body is None:
                return self.answer(404)
            kind, lifetime = headers_of(path, path in addresses.HEARTBEAT)
            headers = {"Content-Type": kind, "Cache-Control": lifetime, **host.headers.get(path, {})}
            if host.compresses:
                body, headers["Content-Encoding"] = gzip.compress(body), "gzip"
            return self.answer(200, body, headers)

    with serving(Handler) as host.origin:
        host.site.write("site.toml", f'id = "hofu"\nlanguages = []\nurl = "{host.origin}/"\n')
        yield host


def test_a_sound_site_passes_and_nothing_is_changed_or_sent(host, feed, tmp_path):
    feed.publish(telegram("30"))
    with relaying() as relay, receiving() as receiver:
        entries = [
            {"name": "当直", "mail": "duty@example.jp"},
            {"name": "係", "webhook": receiver.origin, "secret": SECRET},
        ]
        recipients = [entry | {"rivers": [AREA]} for entry in entries]
        top = {"smtp": relay.url, "sender": "a@example.jp"}
        host.site.write("recipients.toml", tomlkit.dumps(top | {"recipients": recipients}))
        before = tree(tmp_path)
        result = host.site.run("doctor", "--feed", feed.url, "--deploy", host.www, "--now", at(1).isoformat())
    assert (result.status, result.out.count("[ OK ]")) == (0, 18), result.out
    assert (tree(tmp_path) == before, relay.raw, receiver.posts) == (True, [], [])


def test_what_is_not_set_up_is_only_noted_and_a_fault_is_told_in_japanese(site, closed_port):
    bare = site.run("doctor", "--no-feed")
    assert (bare.status, bare.out.count("[note]")) == (0, 6)
    broken = site.run(
        "doctor", "--language", "ja", "--feed", f"http://me:hidden@127.0.0.1:{closed_port}/a.xml?key=hidden"
    )
    assert (broken.status, "ファイアウォール" in broken.out, "hidden" in broken.out + broken.err) == (1, True, False)


@pytest.mark.parametrize(
    ("name", "answer", "key", "words"),
    [
        ("extra.xml", (403,), "feed", "10 GB"),
        ("extra.xml", (200, b"<!DOCTYPE html><html>blocked</html>"), "feed", "web filter"),
        ("extra_l.xml", (404,), "feed.long", "may have moved"),
        ("telegram", (404,), "feed.telegram", "answered 404"),
        ("telegram", (200, telegram("30")[:900]), "feed.telegram", "cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_feed_or_a_telegram_that_cannot_be_had(site, feed, name, answer, key, words):
    listed = feed.publish(telegram("30"))
    feed.faults[listed if name == "telegram" else name] = lambda request: request.answer(*answer)
    assert_only(faults(site, feed.url), key, words)


def test_a_frozen_feed_and_a_missing_feed_of_snapshots(site, feed):
    site.write("site.toml", "warnings = true")
    feed.publish(telegram("30"))
    found = faults(site, feed.url, now=at(9))
    assert ("has not changed since" in found["feed"], "404" in found["feed.snapshots"]) == (True, True)


@pytest.mark.parametrize(("offset", "words"), [(-600, "10 min ahead"), (600, "10 min behind")])
def test_a_clock_that_is_wrong(site, feed, offset, words):
    handler = feed.handler()
    handler.date_time_string = lambda _self: formatdate(time.time() + offset, usegmt=True)
    with serving(handler) as feed.origin:
        assert_only(faults(site, feed.url), "clock", words)


def test_a_proxy_that_is_down_or_wants_a_login(site, feed, closed_port, monkeypatch):
    class Proxy(Quiet):
        def do_GET(self):
            self.answer(407)

        do_CONNECT = do_GET

    monkeypatch.delenv("NO_PROXY")
    monkeypatch.setenv("HTTP_PROXY", f"http://me:hidden@127.0.0.1:{closed_port}")
    found = faults(site, feed.url)
    assert ("connection refused" in found["proxy"], "hidden" in str(found)) == (True, False)
    with serving(Proxy) as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy)
        monkeypatch.setenv("HTTPS_PROXY", proxy)
        assert_only(faults(site, feed.url), "feed", "USER:PASSWORD")
        assert_only(faults(site, feed.url.replace("http", "https")), "feed", "The proxy refused")
    monkeypatch.setenv("HTTP_PROXY", "ftp://me:hidden@127.0.0.1")
    assert "not understood" in faults(site, feed.url)["proxy"]


def test_a_certificate_that_is_not_trusted_and_a_file_that_has_none(site, feed, tmp_path, monkeypatch):
    with serving(feed.handler(), private_authority(tmp_path / "office.pem")) as feed.origin:
        assert_only(faults(site, feed.url), "feed", "inspects TLS")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "office.pem"))
        assert faults(site, feed.url) == {}
        monkeypatch.setenv("SSL_CERT_FILE", str(site.folder / "site.toml"))
        assert "gives no certificates" in faults(site, feed.url)["certificates"]


def test_a_disk_that_is_full_has_no_locks_or_cannot_be_written(site, monkeypatch):
    def refuse(*_, **__):
        raise sqlite3.OperationalError("database is locked")

    with monkeypatch.context() as patched:
        patched.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=5_000_000))
        patched.setattr(sqlite3, "connect", refuse)
        found = faults(site)
    assert ("5 MB" in found["disk.space"], "locks do not work" in found["disk.write"]) == (True, True)
    site.write("content/bulletins", "a file where the folder should be")
    assert_only(faults(site), "disk.write", "Not a directory")


def test_a_sound_target_is_left_as_it_was_found(site, bucket, tmp_path):
    assert faults(site, target=bucket.address) == faults(site, target=str(tmp_path / "new/www")) == {}
    assert (bucket.client.list_objects_v2(Bucket=bucket.name)["KeyCount"], (tmp_path / "new").exists()) == (0, False)
    assert_only(faults(site, target="s3://no-such-bucket"), "target.write", "create it")
    assert_only(faults(site, target=str(site.folder / "site.toml/www")), "target.write", "Not a directory")
    assert_only(faults(site, target=str(site.output)), "target.write", "the site itself")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "key", "words"),
    [
        ("denies PUT", "target.write", "AccessDenied"),
        ("ignores conditions", "target.conditional", "should have been refused"),
        ("denies DELETE", "target.delete", "s3:DeleteObject"),
    ],
)
def test_a_store_that_cannot_do_what_a_deploy_needs(site, bucket, monkeypatch, fault, key, words):
    store = bucket.client.meta.endpoint_url

    class Store(Quiet):
        protocol_version = "HTTP/1.1"

        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            if fault == f"denies {self.command.replace('POST', 'DELETE')}":
                return self.answer(403, b"<Error><Code>AccessDenied</Code></Error>")
            dropped = ("expect", "if-match", "if-none-match") if fault == "ignores conditions" else ("expect",)
            headers = {name: value for name, value in self.headers.items() if name.lower() not in dropped}
            reply = httpx.request(self.command, store + self.path, content=body, headers=headers, verify=False)
            return self.answer(reply.status_code, reply.content, {"ETag": reply.headers.get("ETag")})

        do_PUT = do_POST = do_DELETE = do_HEAD = do_GET

    with serving(Store) as origin:
        monkeypatch.setenv("AWS_ENDPOINT_URL", origin)
        assert_only(faults(site, target=bucket.address), key, words)


@pytest.mark.parametrize(
    ("setting", "value", "key", "words"),
    [
        ("files", {f"/{addresses.STATUS}": None}, "public.heartbeat", "Deploy the site first"),
        ("files", {f"/{addresses.STATUS}": b"<html>"}, "public.heartbeat", "is not a heartbeat"),
        ("files", {"/": None}, "public.pages", "answer / with index.html"),
        ("files", {"/": b"<h1>Welcome to nginx!</h1>"}, "public.pages", "not this site's home page"),
        ("files", {f"/{addresses.river(AREA)}": None}, "public.pages", "Deploy the whole site again"),
        ("headers", {addresses.town("3520600"): {"Cache-Control": "max-age=600"}}, "public.caching", "600 s"),
        ("headers", {addresses.STATUS: {"Cache-Control": "max-age=14400"}}, "public.caching", "14400 s"),
        ("headers", {addresses.HOME: {"Cache-Control": None}}, "public.caching", "no lifetime"),
        ("headers", {addresses.HOME: {"Age": "900"}}, "public.caching", "900 s"),
        ("headers", {addresses.CHECKED: {"Content-Type": "text/plain"}}, "public.types", "image/svg+xml"),
        ("headers", {addresses.HOME: {"Content-Type": "text/html; charset=Shift_JIS"}}, "public.types", "shift_jis"),
        ("compresses", False, "public.compression", "index.html"),
    ],
)
def test_a_host_that_serves_the_site_wrongly(host, setting, value, key, words):
    setattr(host, setting, value)
    assert_only(faults(host.site), key, words)


def test_headers_are_not_passed_on_pages_that_were_never_fetched(host):
    host.files["/"], host.compresses = None, False
    statuses = {result.key: result.status for result in diagnosis.diagnose(host.site.folder, feed=None)}
    assert {statuses[f"public.{name}"] for name in ("caching", "compression", "types")} == {"note"}


def test_a_malformed_feed_address_is_a_fault_and_no_crash(site):
    assert "Correct --feed" in faults(site, feed="http://[bad/extra.xml")["feed"]


def test_an_address_that_serves_an_old_copy_or_another_site(host):
    status = (host.www / addresses.STATUS).read_bytes()
    host.files[f"/{addresses.STATUS}"] = status.replace(at(1).isoformat().encode(), at(0).isoformat().encode())
    for target in (str(host.www), None):
        assert_only(faults(host.site, target=target), "public.heartbeat", "purge")
    host.files[f"/{addresses.STATUS}"] = status.replace(at(1).isoformat().encode(), at(2).isoformat().encode())
    assert_only(faults(host.site, target=str(host.www)), "public.heartbeat", "not in the target")
    host.files.clear()
    host.site.write("site.toml", f'id = "hikari"\nurl = "{host.origin}"')
    assert_only(faults(host.site), "public.heartbeat", "another site")


def tell(site, entry, **top):
    recipients = [{"name": name, "operator": True, **entry} for name in ("甲", "乙")]
    site.write("recipients.toml", tomlkit.dumps({"sender": "a@example.jp", **top, "recipients": recipients}))
    return site


def test_a_mail_route_that_would_fail(site, tmp_path, closed_port):
    duty, logins = {"mail": "hidden@example.jp"}, []

    def mail_fault(smtp, **top):
        found = faults(tell(site, duty, smtp=smtp, **top))
        assert "hidden" not in str(found)
        return found.get("recipient.mail", "")

    def authenticate(*_):
        logins.append(1)
        return AuthResult(success=False, handled=False)

    assert "firewall" in mail_fault(f"smtp://127.0.0.1:{closed_port}")
    with relaying(tls_context=private_authority(tmp_path / "relay.pem"), authenticator=authenticate) as relay:
        pinned = {"smtp_certificate": mail_fault(relay.url).split('"')[1]}
        assert mail_fault(relay.url, **pinned) == ""
        assert "the password in smtp" in mail_fault(relay.url.replace("//", "//me:hidden@"), **pinned)
        assert len(logins) <= 2  # One recipient's, by each of the two mechanisms.
        relay.at_rcpt = "554 5.7.1 <hidden@example.jp>: Relay access denied"
        assert "let this machine and this sender relay" in mail_fault(relay.url, **pinned)
        relay.at_rcpt = "550 5.1.1 User unknown"
        assert "Correct this recipient's address" in mail_fault(relay.url, **pinned)
    assert relay.raw == []


def test_a_recipient_whose_town_is_not_on_the_site_fails_though_the_route_works(site):
    site.write("site.toml", 'languages = []\nmunicipalities = ["山口市"]')
    with relaying() as relay:
        tell(site, {"mail": "duty@example.jp", "municipalities": ["防府市"]}, smtp=relay.url)
        assert_only(faults(site), "recipients", "nothing would be sent")


def test_a_webhook_or_a_variable_that_would_fail(site, tmp_path, closed_port):
    found = faults(tell(site, {"webhook": f"http://127.0.0.1:{closed_port}/hidden", "secret": SECRET}))
    assert_only(found, "recipient.webhook", "connection refused")
    with receiving(private_authority(tmp_path / "office.pem")) as secure:
        assert_only(
            faults(tell(site, {"webhook": secure.origin, "secret": SECRET})), "recipient.webhook", "not trusted"
        )
    assert_only(faults(tell(site, {"apprise": "${KAWARABAN_UNSET}"})), "recipients", "KAWARABAN_UNSET")


def test_each_chat_service_is_reached_and_a_wrong_token_is_found(site, tmp_path, monkeypatch):
    with chat_services(tmp_path, monkeypatch) as chat:
        entries = [{"name": name, "apprise": url, "operator": True} for name, url in chat.urls.items()]
        site.write("recipients.toml", tomlkit.dumps({"recipients": entries}))
        results = diagnosis.diagnose(site.folder, feed=None)
        assert [result.status for result in results if result.key == "recipient.apprise"] == ["ok"] * 6
        assert_only(faults(tell(site, {"apprise": f"line://hidden/{LINE_USER}"})), "recipient.apprise", "401")
        chat.refusals["slackbot"] = 200, {"ok": False, "error": "token_revoked"}
        assert_only(faults(tell(site, {"apprise": chat.urls["slackbot"]})), "recipient.apprise", "token_revoked")
    assert chat.posts == {}


@pytest.mark.slow
@pytest.mark.usefixtures("pinned_font")
def test_edge_is_tried_first_on_windows_and_then_any_other_browser(monkeypatch):
    launch, channels = BrowserType.launch, []
    monkeypatch.setattr(chromium, "_HAS_EDGE", True)
    monkeypatch.setattr(
        BrowserType, "launch", lambda self, **how: channels.append(how.get("channel")) or launch(self, **how)
    )
    assert (machine.check_browser(Settings(), attaches_forms=True).status, channels[0]) == ("ok", "msedge")


def test_a_browser_that_does_not_start(tmp_path):
    result = machine.check_browser(Settings(chromium=str(tmp_path / "missing")), attaches_forms=False)
    assert (result.status, "no browser could be started" in result.remedy) == ("failed", True)
