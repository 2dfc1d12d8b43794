"""Mail against relays that are misconfigured, full, slow, strict or self-signed."""

import re
import ssl
from email.header import decode_header, make_header
from hashlib import sha256

import pytest

from site_builder.delivery.channels import mail
from site_builder.delivery.channels.routes import send
from site_builder.delivery.wording.letters import Letter
from site_builder.sources.config.recipients import roster_of
from tests.delivery.posting import TOWN
from tests.support.post import private_authority
from tests.support.relay import relaying
from tests.support.telegrams import telegram

LONG = "国土交通省中国地方整備局山口河川国道事務所・防府市総務部防災危機管理課（夜間休日の当直）"


@pytest.fixture
def relay():
    with relaying() as relay:
        yield relay


def post(relay, to="duty@example.jp", subject="件名", **top):
    data = {"smtp": relay.url, "sender": "bousai@example.jp", **top, "recipients": [{"name": "係", "mail": to}]}
    letter = Letter(type="test", made_at="", drill=False, subject=subject, text="本文", link="", footer="")
    return send(roster_of(data).recipients["係"], "msg_1", letter)


@pytest.mark.parametrize(
    ("stage", "refusal", "outcome"),
    [
        ("at_rcpt", "554 5.7.1 <duty@example.jp>: Relay access denied", "pending"),
        ("at_rcpt", "554 5.7.1 <duty@example.jp>: Recipient address rejected: Access denied", "pending"),
        ("at_rcpt", "550 5.1.0 <a@example.jp>: Sender address rejected: User unknown", "pending"),
        ("at_rcpt", "553 5.1.8 Domain of address does not exist", "pending"),
        ("at_rcpt", "553 sorry, that domain isn't in my list of allowed rcpthosts (#5.7.1)", "pending"),
        ("at_rcpt", "550 relay not permitted", "pending"),
        ("at_rcpt", "550 Administrative prohibition", "pending"),
        ("at_rcpt", "550 Message rate exceeded", "pending"),
        ("at_rcpt", "550 Bad HELO", "pending"),
        ("at_rcpt", "550 Your IP has no reverse DNS", "pending"),
        ("at_rcpt", "550 STARTTLS is mandatory", "pending"),
        ("at_data", "552 Daily sending limit reached", "pending"),
        ("at_rcpt", "552 5.2.2 Mailbox full", "pending"),
        ("at_data", "550 5.4.5 Daily user sending limit exceeded", "pending"),
        ("at_data", "554 5.2.0 STOREDRV.Submission.Exception:OutboundSpamException", "pending"),
        ("at_data", "554 5.2.2 mailbox full; SubmissionQuotaExceededException", "pending"),
        ("at_data", "554 5.2.252 SendAsDenied", "pending"),
        ("at_rcpt", "550 5.1.1 <relay@example.jp>: User unknown in relay recipient table", "failed"),
        ("at_rcpt", "550 Unknown user sender@example.jp", "failed"),
        ("at_rcpt", "550 5.2.1 The account is disabled", "failed"),
        ("at_data", "552 5.3.4 Message size exceeds fixed limit", "failed"),
        ("at_data", "554 5.6.0 Message content rejected", "failed"),
    ],
)
def test_only_a_refusal_of_the_address_or_the_message_is_final(relay, stage, refusal, outcome):
    setattr(relay, stage, refusal)
    assert post(relay).outcome == outcome


def test_one_flooded_mailbox_does_not_pass_for_a_busy_server(relay):
    relay.at_rcpt = "450 4.2.1 This user is receiving mail at too high a rate"
    answer = post(relay)
    assert (answer.outcome, answer.was_turned_away) == ("pending", False)


def test_a_password_typed_full_width_is_named_as_the_cause(relay):
    assert "full-width" in post(relay, smtp=relay.url.replace("//", "//me:ｓｅｃｒｅｔ@")).text


def test_the_answer_to_the_final_dot_is_waited_for_longer_than_any_other(relay, monkeypatch):
    monkeypatch.setattr(mail, "_REPLY_WAIT", 0.5)
    relay.seconds = 0.8
    assert (post(relay).outcome, len(relay.raw)) == ("accepted", 1)


@pytest.mark.parametrize("local", ["taro..duty", '"taro..duty"', "taro.", ".taro"])
def test_an_old_mobile_address_is_quoted(relay, local):
    quoted = '"{}"@example.jp'.format(local.strip('"'))
    assert post(relay, f"{local}@example.jp").outcome == "accepted"
    assert (relay.commands, f"To: {quoted}\r\n".encode() in relay.raw[0][1]) == ([f"TO:<{quoted}>"], True)


@pytest.mark.parametrize(
    "name", ["防府市, 防災課", "防府市（防災課）", "[防災] 防府市", "Hofu City, Disaster (duty)", "市<防災>課", LONG]
)
@pytest.mark.parametrize("form", ["{} <a@example.jp>", '"{}"　＜a＠example.jp＞'])
def test_a_senders_name_arrives_as_it_was_typed(relay, name, form):
    assert post(relay, sender=form.format(name), subject=f"【警戒レベル4相当】 a {LONG * 2}").outcome == "accepted"
    headers = relay.raw[0][1].partition(b"\r\n\r\n")[0].decode("ascii")
    sender = re.search(r"From: (.*?)\s<a@example.jp>", headers, re.DOTALL)[1]
    assert str(make_header(decode_header(sender.strip()))).strip('"') == name
    assert [address.addr_spec for address in relay.mail()[0]["From"].addresses] == ["a@example.jp"]
    assert relay.subjects() == [f"【警戒レベル4相当】 a {LONG * 2}"]
    assert max(map(len, re.findall(r"=\?\S+\?=", headers))) <= 75


def test_a_self_signed_relay_is_trusted_by_its_own_setting_and_for_mail_alone(office, tmp_path, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    private_authority(office.folder / "other.pem")
    with relaying(tls_context=private_authority(office.folder / "relay.pem")) as relay:
        pem = (office.folder / "relay.pem").read_text(encoding="ascii").partition("-----BEGIN PRIVATE")[0]
        der = ssl.PEM_cert_to_DER_cert(pem)
        office.write("relay.cer", der)
        by_another_name = f"smtp://localhost:{relay.port}"
        for refused in ("", str(office.folder / "other.pem"), "sha256:" + "0" * 64):
            assert "smtp_certificate" in post(relay, smtp_certificate=refused).text
        assert post(relay, smtp=by_another_name, smtp_certificate=str(office.folder / "relay.pem")).outcome == "pending"
        assert relay.commands == []
        fingerprint = "SHA256:" + sha256(der).digest().hex(":").upper()
        assert post(relay, smtp=by_another_name, smtp_certificate=fingerprint).outcome == "accepted"
        assert post(relay, smtp_certificate=str(office.folder / "relay.cer")).outcome == "accepted"
        office.tell(TOWN, smtp=relay.url, smtp_certificate="relay.pem").once(telegram("40"))
        assert office.outcomes() == ["accepted"]
    assert "gives no certificate" in office.tell(TOWN, smtp_certificate="site.toml").run("check").err
