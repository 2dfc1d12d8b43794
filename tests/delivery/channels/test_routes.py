"""What is sent, by each route, and what never leaves the machine."""

import io
import json
import logging
import shutil
import stat
import sys

import pytest
from aiosmtpd.smtp import AuthResult
from apprise import Apprise
from standardwebhooks import Webhook

from site_builder.delivery import dispatch
from tests.delivery.posting import RIVER, TOWN
from tests.support.post import SECRET, mail_server, private_authority, receiving
from tests.support.servers import until
from tests.support.sites import tree
from tests.support.telegrams import AREA, HOFU, telegram

MARKUP = "&lt;!channel&gt; &lt;at&gt;x&lt;/at&gt; [a](http://x.example) *b* @everyone {{DATE(0)}}"


def by(route, address, **more):
    return {"name": route, route: address, "municipalities": [HOFU[0]], **more}


def test_mail_says_everything_itself(office, mailbox):
    bulletin = telegram("40", name="肱川（菅田～鹿野川）").replace(
        b"<Warning>", "<Notice>水位計の故障</Notice><Warning>".encode()
    )
    bulletin = bulletin.replace("種類40".encode(), "種類40（付記）".encode())
    assert office.tell(TOWN).once(bulletin) == ["【警戒レベル4相当】防府市 種類40（付記）（肱川（菅田～鹿野川））"]
    expected = (
        "水位が上昇",
        "2026年9月1日 09時00分",
        "架空河川事務所、架空気象台",
        "水位計の故障",
        "避難指示ではありません",
    )
    assert [part for part in expected if part not in mailbox.text()] == []
    assert f"https://flood.example.jp/municipalities/{HOFU[0]}.html" in mailbox.text().splitlines()
    message, receipt = mailbox.mail()[0], office.receipts()[0]
    assert (message["From"], message["Message-ID"]) == ("防災課 <bousai@example.jp>", f"<{receipt['id']}@example.jp>")
    assert (receipt["recipient"], receipt["outcome"], receipt["answer"]) == (
        TOWN["name"],
        "accepted",
        "250 queued for <…>",
    )


@pytest.mark.parametrize(
    "name", ["川&#13;&#10;Bcc: x@example.jp", "川 =?utf-8?q?=0D=0ABcc:_x@example.jp?=", "川\u2028Bcc: x"]
)
def test_a_telegram_cannot_write_a_header(office, mailbox, name):
    assert "Bcc" in office.tell(RIVER).once(telegram("40", name=name))[0]
    assert (mailbox.raw[0][0], mailbox.mail()[0]["Bcc"]) == ([RIVER["mail"]], None)


def test_a_webhook_is_signed_and_carries_the_places_json(office, receiver, monkeypatch):
    monkeypatch.setenv("HOOK_SECRET", SECRET)
    office.tell(by("webhook", receiver.origin, secret="${HOOK_SECRET}", rivers=[AREA])).once(telegram("40"))
    town, river = (Webhook(SECRET).verify(post.body, post.headers) for post in receiver.posts)
    assert (town["data"], river["data"]) == (office.town(HOFU), office.river())
    assert [post.headers["webhook-id"] for post in receiver.posts] == [receipt["id"] for receipt in office.receipts()]


def test_each_chat_service_gets_the_message_and_no_markup_from_a_telegram(office, tmp_path, monkeypatch):
    with receiving(private_authority(tmp_path / "office.pem")) as secure:
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "office.pem"))
        host = secure.origin.removeprefix("https://")
        urls = {
            "slack": "slack://T000/B000/token",
            "line": "line://token/U000",
            "teams": f"workflows://{host}/workflow/signature",
            "ntfy": f"ntfys://{host}/topic?mode=private",
        }
        # These two have their hosts built in.
        monkeypatch.setattr(type(Apprise.instantiate(urls["slack"])), "webhook_url", secure.origin)
        monkeypatch.setattr(type(Apprise.instantiate(urls["line"])), "notify_url", secure.origin)
        office.tell(*(by("apprise", url, name=name) for name, url in urls.items()))
        office.once(telegram("40", headline=MARKUP))
    assert (office.outcomes(), len(secure.posts)) == (["accepted"] * 4, 4)
    for post in secure.posts:
        sent = json.dumps(post.json, ensure_ascii=False).replace("\\\\", "")  # Teams' Markdown is escaped too.
        assert "＜!channel＞ ＜at＞x＜/at＞ ［a］(http://x.example) ＊b＊ ＠everyone ｛｛DATE(0)｝｝" in sent
        assert all(part in sent for part in ("警戒レベル4相当", "避難指示ではありません", "flood.example.jp"))


def test_a_redirect_is_no_receipt(office, receiver):
    receiver.statuses = {"/hook": [302], "/chat": [302]}
    chat = by("apprise", receiver.origin.replace("http", "json") + "/chat")
    office.tell(by("webhook", f"{receiver.origin}/hook", secret=SECRET), chat).once(telegram("40"))
    assert (office.outcomes(), len(receiver.posts)) == (["pending"] * 2, 2)


@pytest.mark.parametrize("scheme", ["smtp", "smtp+starttls", "smtps"])
def test_mail_goes_over_tls_only_to_a_server_that_is_trusted(office, tmp_path, monkeypatch, scheme):
    context, logins = private_authority(tmp_path / "office.pem"), []

    def authenticate(server, session, envelope, mechanism, login):
        logins.append(login.password)
        return AuthResult(success=True)

    secured = {"ssl_context": context, "auth_require_tls": False} if scheme == "smtps" else {"tls_context": context}
    monkeypatch.setenv("PASSWORD", "p@ss/w%41rd#")
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    with mail_server(authenticator=authenticate, **secured) as secure:
        office.tell(TOWN, smtp=f"{scheme}://me@example.jp:${{PASSWORD}}@127.0.0.1:{secure.port}").once(telegram("40"))
        assert (secure.raw, logins) == ([], [])
        assert "not trusted" in office.receipts()[0]["answer"]
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "office.pem"))
        office.once()
        assert (len(secure.raw), logins) == (1, [b"p@ss/w%41rd#"])


def test_starttls_can_be_required(office, mailbox):
    assert office.tell(TOWN, smtp=f"smtp+starttls://127.0.0.1:{mailbox.port}").once(telegram("40")) == []
    assert office.receipts()[0]["answer"] == "the server offers no STARTTLS"


def test_webhooks_and_chat_verify_certificates(office, tmp_path, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    with receiving(private_authority(tmp_path / "office.pem")) as secure:
        office.tell(by("webhook", secure.origin, secret=SECRET), by("apprise", secure.origin.replace("https", "jsons")))
        office.once(telegram("40"))
        assert (secure.posts, office.outcomes()) == ([], ["pending"] * 2)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "office.pem"))
        office.once()
        assert office.outcomes() == ["accepted"] * 2


@pytest.fixture
def everything_logged(caplog):
    """What a program that embeds the watcher would get, with its root logger at DEBUG."""
    caplog.set_level(logging.DEBUG)
    handler = logging.StreamHandler(io.StringIO())
    handler.addFilter(lambda record: record.name != "mail.log")  # The test's own mail server.
    logging.root.addHandler(handler)
    yield handler.stream
    logging.root.removeHandler(handler)


def test_no_address_or_secret_is_published_logged_or_kept(office, mailbox, receiver, tmp_path, everything_logged):
    office.target = str(tmp_path / "www")
    mailbox.refusals[TOWN["mail"]] = f"550 <{TOWN['mail']}> is unknown"
    receiver.statuses = {"/hooktoken": [500], "/chattoken": [403]}
    hook = by("webhook", f"{receiver.origin}/hooktoken", secret=SECRET)
    office.tell(TOWN, RIVER, hook, by("apprise", receiver.origin.replace("http", "json") + "/chattoken"))
    office.once(telegram("40"))
    assert [receipt["answer"][:3] for receipt in office.receipts()] == ["550", "250", "500", "403"]
    published = b"".join([*tree(office.output).values(), *tree(tmp_path / "www").values()])
    logged = everything_logged.getvalue()
    assert f"to {TOWN['name']}: failed (550)" in logged
    shown = published + (logged + office.run("check").err + office.run("deliveries").out).encode()
    assert [
        part for part in ("suibou@", "kasen@", "hooktoken", "chattoken", SECRET[6:]) if part.encode() in shown
    ] == []
    assert TOWN["name"].encode() not in published
    assert stat.S_IMODE((office.folder / "deliveries").stat().st_mode) == 0o700


def test_a_test_message_proves_a_route_or_says_why_not(office, mailbox):
    office.tell(TOWN, RIVER)
    mailbox.refusals[RIVER["mail"]] = "450 busy"
    assert office.run("deliveries", "--test", TOWN["name"]).status == 0
    refused = office.run("deliveries", "--test", RIVER["name"])
    assert (refused.status, "450 busy" in refused.out) == (1, True)
    assert "Did you mean 防府市水防本部?" in office.run("deliveries", "--test", "防府市").err
    mailbox.refusals.clear()
    assert office.once() == []
    assert (mailbox.subjects()[0][:5], office.outcomes()) == ("【テスト】", ["accepted", "failed"])


def test_a_form_that_cannot_be_printed_costs_only_the_form(office, mailbox, monkeypatch):
    monkeypatch.setattr(sys, "executable", shutil.which("false"))  # It ends as `pdf` does with no browser.
    assert len(office.tell(TOWN | {"pdf": True}).once(telegram("40"))) == 1
    assert (list(mailbox.mail()[0].iter_attachments()), office.went_well) == ([], True)


@pytest.mark.usefixtures("pinned_font")
def test_the_form_follows_if_it_is_slow_and_is_attached_if_it_is_ready(office, mailbox, monkeypatch):
    monkeypatch.setattr(dispatch, "FORM_WAIT", 0)
    with office.tell(TOWN | {"pdf": True}).add(telegram("40")).watching(interval=5):
        until(lambda: len(mailbox.raw) == 2, 90)
        office.tell(TOWN | {"pdf": True}, RIVER | {"pdf": True})
        until(lambda: len(mailbox.raw) == 3)
    forms = [[part.get_content()[:4] for part in message.iter_attachments()] for message in mailbox.mail()]
    assert forms == [[], [b"%PDF"], [b"%PDF"]]
    assert [subject.startswith("【PDF】") for subject in mailbox.subjects()] == [False, True, False]
    assert "レベル" not in mailbox.subjects()[1] + mailbox.text(1)
