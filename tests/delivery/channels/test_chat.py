"""Each chat service's own limits, refusals and ways of showing a message."""

import json
import os
import time
from email.utils import formatdate

import pytest
from requests.utils import get_environ_proxies

from site_builder.delivery.channels.routes import send
from site_builder.delivery.wording.letters import Letter
from site_builder.sources.config.recipients import roster_of
from tests.support.chat import chat_services

LINK = "https://flood-info.example.jp/hofu_city/municipalities/3520600.html"
SITE = "防府市 洪水情報"
SUBJECT = "【警戒レベル4相当】防府市 氾濫危険警報"
SERVICES = ("slack", "slackbot", "line", "discord", "teams", "ntfy")


@pytest.fixture
def chat(tmp_path, monkeypatch):
    with chat_services(tmp_path, monkeypatch) as services:
        yield services


def post(chat, service, text="水位が上昇しています。", sender=SITE):
    (recipient,) = roster_of({"recipients": [{"name": "係", "apprise": chat.urls[service]}]}).recipients.values()
    words = {"subject": SUBJECT, "text": text, "link": LINK, "footer": "避難指示ではありません。", "sender": sender}
    return send(recipient, "msg_1", Letter(type="test", made_at="", drill=False, **words))


def test_no_test_can_reach_a_host_that_apprise_has_built_in():
    """Only the choice of proxy is worked out. Nothing is requested."""
    assert get_environ_proxies("https://chat.example/")["https"] == os.environ["HTTPS_PROXY"]
    assert os.environ["HTTPS_PROXY"].startswith("http://127.0.0.1:")


@pytest.mark.parametrize("service", SERVICES)
@pytest.mark.parametrize("text", ["川" * 1400, "𠮷田地区\n" * 9000], ids=["1400 kanji", "far too long"])
def test_a_long_message_is_cut_to_fit_and_keeps_its_level_link_and_footer(chat, service, text):
    assert post(chat, service, text).outcome == "accepted"
    (taken,) = chat.posts[service]
    sent = json.dumps(taken.json, ensure_ascii=False)
    assert [part for part in (SUBJECT, text[:4], LINK, "避難指示ではありません") if part not in sent] == []
    assert ("以下略" in sent) == (len(text) > 1400 or service == "ntfy")
    assert "apprise" not in (sent + str(taken.headers)).lower()


@pytest.mark.parametrize("service", ["ntfy", "discord"])
def test_a_long_list_of_districts_does_not_push_out_a_second_danger(chat, service):
    others = "■ほかに発表中の情報\n・防府市　レベル４土砂災害危険警報\n\n■問い合わせ先\n0835-00-0000"
    post(chat, service, f"■変わったこと\n・氾濫発生\n\n■対象の地区\n{'大崎、' * 900}\n\n{others}")
    sent = chat.posts[service][0].json
    assert f"…（以下略）\n\n{others}" in sent.get("message", sent.get("content"))


def test_a_message_comes_from_the_site_with_the_level_in_its_preview(chat):
    for service in SERVICES:
        post(chat, service)
    slack, bot, line, discord, teams, ntfy = (chat.posts[service][0] for service in SERVICES)
    message = line.json["messages"][0]
    assert {slack.json["username"], message["sender"]["name"], discord.json["username"]} == {SITE}
    previews = (slack.json["text"], bot.json["text"], message["text"], discord.json["content"], ntfy.json["title"])
    assert all(preview.startswith(SUBJECT) for preview in previews)
    assert (bot.json["channel"], ntfy.headers["X-Click"]) == ("#bousai", LINK)
    assert f"[{LINK}]({LINK})" in teams.json["attachments"][0]["content"]["body"][-1]["text"]


def test_line_takes_a_site_with_a_long_name_and_knows_a_repeat(chat):
    assert post(chat, "line", sender="市" * 30).outcome == "accepted"
    chat.refusals["line"] = 409, {"message": "The retry key is already accepted"}
    assert post(chat, "line").outcome == "accepted"
    assert len({request.headers["X-Line-Retry-Key"] for request in chat.requests}) == 1


@pytest.mark.parametrize(
    ("service", "refusal", "outcome", "shown"),
    [
        ("slackbot", (200, {"ok": False, "error": "not_in_channel"}), "pending", "not_in_channel"),
        ("slackbot", (200, {"ok": False, "error": "invalid_auth", "hint": "TOKEN"}), "pending", "invalid_auth"),
        ("slackbot", (200, {"ok": False, "error": "msg_too_long"}), "failed", "msg_too_long"),
        ("slackbot", (200, "<html>Sign in to the proxy</html>"), "pending", "200"),
        ("slack", (410, "channel_is_archived"), "failed", "channel_is_archived"),
        ("line", (429, {"message": "You have reached your monthly limit."}), "pending", "monthly limit"),
        ("ntfy", (413, {"code": 41303, "error": "JSON body too large"}), "failed", "413"),
        ("ntfy", (429, {"code": 42901, "error": "limit reached"}), "pending", "429"),
    ],
)
def test_a_refusal_is_named_and_waits_unless_it_is_final(chat, service, refusal, outcome, shown):
    chat.refusals[service] = refusal
    answer = post(chat, service)
    assert (answer.outcome, shown in answer.text) == (outcome, True), answer


def test_retry_after_may_be_a_date(chat):
    chat.refusals["slack"] = 429, "rate_limited", ("Retry-After", formatdate(time.time() + 200, usegmt=True))
    assert 100 < post(chat, "slack").retry_after <= 200
