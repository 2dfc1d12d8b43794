"""Refusals, hangs, kills and two watchers."""

import shutil
import socket
import subprocess
import threading
from pathlib import Path

import pytest

from site_builder.delivery import dispatch, outbox, standby, worker
from site_builder.delivery.dispatch import pause_before_retry
from site_builder.delivery.receipts import receipts
from site_builder.publish.lease import LOCK_KEY
from site_builder.watch import watcher
from tests.delivery.posting import RIVER, SETTINGS, TOWN, Office, tags
from tests.delivery.rules.test_when import DOWN, END, FIVE, FOUR, THREE, flood
from tests.support.post import SECRET, free_port
from tests.support.servers import until
from tests.support.sites import KAWARABAN
from tests.support.telegrams import AREA, at, telegram


def hook(name, url):
    return {"name": name, "webhook": url, "secret": SECRET, "rivers": [AREA]}


def kill_as_it_sends(office):
    """Once the mail server has taken a message that it will not answer."""
    command = [*KAWARABAN, "watch", "--no-feed", "--site", office.folder, "--now", at(12).isoformat()]
    with subprocess.Popen([*command, "--deploy", office.target], stderr=subprocess.DEVNULL) as process:
        try:
            until(lambda: any(to[0] in office.mailbox.unanswered for to, _ in office.mailbox.raw), 60)
        finally:
            process.kill()
    office.mailbox.unanswered.clear()
    # If it died in mid-deploy, each successor would wait half a minute for its lease to lapse.
    Path(office.target, LOCK_KEY).unlink(missing_ok=True)


@pytest.fixture
def pair(tmp_path, mailbox):
    offices = [Office(tmp_path / name, mailbox, str(tmp_path / "www")).tell(TOWN, RIVER) for name in ("a", "b")]
    offices[1].write("site.toml", SETTINGS + 'id = "from-another-init"')
    return offices


def test_the_first_retry_is_within_a_minute_and_later_ones_back_off():
    pauses = [pause_before_retry(attempts, 0) for attempts in range(1, 2000)]
    assert pauses[0] + dispatch.TIMEOUT < 60
    assert (pauses[:6] == sorted(pauses[:6]), max(pauses)) == (True, 300)
    assert pause_before_retry(1, 30) == 30


def test_a_refused_message_is_retried_in_order_under_one_id(office, receiver, monkeypatch):
    monkeypatch.setattr(dispatch, "FIRST_RETRY", 0.05)
    receiver.statuses["/"] = [500, 503]
    with office.tell(hook("system", receiver.origin)).add(telegram("30")).watching():
        until(lambda: receiver.posts)
        office.add(telegram("40", 2, 1))
        until(lambda: office.outcomes() == ["accepted"] * 2)
    first, second = (receipt["id"] for receipt in office.receipts())
    assert [post.headers["webhook-id"] for post in receiver.posts] == [first, first, first, second]


def test_new_news_waits_for_no_back_off_and_behind_no_message_that_will_never_go(office, receiver, monkeypatch):
    monkeypatch.setattr(dispatch, "FIRST_RETRY", 300)
    receiver.statuses = {"/hook": [503], "/chat": [400]}
    chat = {"name": "chat", "rivers": [AREA], "apprise": receiver.origin.replace("http", "json") + "/chat"}
    with office.tell(hook("system", f"{receiver.origin}/hook"), chat).add(telegram("30")).watching():
        until(lambda: [receipt.attempts for receipt in receipts(office.folder)] == [1, 1])
        office.add(telegram("51", 2, 1))
        until(lambda: office.outcomes() == ["accepted", "failed", "accepted", "accepted"])


def test_health_fails_while_a_message_is_overdue_and_cron_tries_it_on_each_run(office, mailbox):
    mailbox.refusals[TOWN["mail"]] = "451 try later"
    office.tell(TOWN).once(telegram("30"), now=0)
    assert (office.went_well, office.health(0).status, office.health(0.1).status) == (True, 0, 1)
    office.once(telegram("40", 2, 0.1), now=0.1)
    assert (office.went_well, office.json("status")["problems"]) == (False, ["messages that are overdue: 1"])
    mailbox.refusals.clear()
    assert tags(office.once(now=0.15)) == [THREE, FOUR]
    assert (office.went_well, office.health(0.15).status) == (True, 0)


def test_a_dead_address_fails_once_and_its_mending_is_told_the_present(office, mailbox):
    mailbox.refusals[TOWN["mail"]] = "550 no such user"
    mailbox.refusals[RIVER["mail"]] = "550 retired"
    office.tell(TOWN, RIVER).once(telegram("30"))
    office.tell(TOWN).once()
    assert [(receipt["outcome"], receipt["attempts"]) for receipt in office.receipts()] == [("failed", 1)] * 2
    assert "last message failed: 1" in office.health().out
    assert tags(office.tell(TOWN | {"mail": "right@example.jp"}).once()) == [THREE]
    assert office.health().status == 0


def test_a_refused_warning_is_told_again_once_the_route_is_mended_or_proved(office, mailbox):
    mailbox.refusals = dict.fromkeys((TOWN["mail"], RIVER["mail"]), "550 5.1.1 no such user")
    office.tell(TOWN, RIVER).once(telegram("51"))
    mailbox.refusals.clear()
    office.run("deliveries", "--test", RIVER["name"])
    assert office.once() == [f"{FIVE}架空川 種類51（第1号）"]
    office.tell(TOWN, RIVER, smtp=f"smtp://localhost:{mailbox.port}")
    assert (office.once(), office.once()) == ([f"{FIVE}防府市 種類51（架空川）"], [])


def test_hanging_and_dead_recipients_delay_neither_the_others_nor_the_site(office, mailbox, receiver):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        stuck = [hook(f"hang {number}", f"{receiver.origin}/hang") for number in range(20)]
        stuck += [hook("handshake", f"https://127.0.0.1:{silent.getsockname()[1]}/")]
        stuck += [hook("dead", f"http://127.0.0.1:{free_port()}/")]
        chat = {"rivers": [AREA], "apprise": receiver.origin.replace("http", "json")}
        stuck += [chat | {"name": f"chat {number}", "apprise": chat["apprise"] + "/hang"} for number in range(33)]
        with office.tell(*stuck, RIVER, chat | {"name": "chat"}).add(telegram("30")).watching():
            until(lambda: mailbox.raw and receiver.posts, 25)
            office.add(telegram("51", 2, 1))
            until(lambda: len(mailbox.raw) == len(receiver.posts) == 2 and office.river()["level"] == 5, 20)
            receiver.closed.set()
    assert office.outcomes().count("accepted") == 4


def test_a_kill_as_it_sends_loses_nothing_whether_the_standby_or_a_restart_follows(pair, mailbox, monkeypatch):
    monkeypatch.setattr(standby, "CLAIM_SECONDS", 2)
    primary, spare = pair
    many = [RIVER | {"name": f"r{number}", "mail": f"r{number}@example.jp"} for number in range(30)]
    mailbox.unanswered.add(TOWN["mail"])
    kill_as_it_sends(primary.tell(TOWN, *many).add(telegram("51")))
    assert primary.outcomes()[0] == "pending"

    # With a copy of the target, each finds things as the kill left them.
    spare.target = shutil.copytree(primary.target, f"{primary.target}-copy")
    spare.tell(TOWN).once(telegram("51"))
    assert len(mailbox.mail(TOWN["mail"])) == 2
    shutil.rmtree(primary.folder / ".kawaraban")
    primary.once()
    assert (len(mailbox.mail(TOWN["mail"])), primary.once()) == (3, [])
    for recipient in (TOWN, *many):
        distinct = {message["Message-ID"]: message["Subject"] for message in mailbox.mail(recipient["mail"])}
        assert tags(distinct.values()) == [FIVE]


def test_a_damaged_outbox_is_set_aside_and_what_is_in_force_is_told_again(office):
    office.tell(TOWN).once(telegram("40"))
    office.write("deliveries/outbox.sqlite3", b"damaged" * 1000)
    assert "cannot be read" in office.run("deliveries").err
    assert tags(office.once()) == [FOUR]


def test_old_receipts_are_dropped(office, monkeypatch):
    monkeypatch.setattr(outbox, "MOST_RECEIPTS", 2)
    office.tell(RIVER).once()
    office.once(*flood("30", "31", "40", "41"))
    assert office.once() == []
    assert [receipt["subject"].count("種類4") for receipt in office.receipts()] == [1, 1]


def test_a_failed_deploy_holds_no_message_back(office, tmp_path):
    (tmp_path / "file").write_text("", encoding="utf-8")
    office.target = str(tmp_path / "file" / "www")
    assert (tags(office.tell(TOWN).once(telegram("40"))), office.went_well) == ([FOUR], False)


def test_a_deploy_that_hangs_holds_back_no_later_telegram(office, mailbox, tmp_path, monkeypatch):
    monkeypatch.setattr(worker, "STALLED_AFTER", 0.1)
    monkeypatch.setattr(worker, "LOOK_EVERY", 0.1)
    monkeypatch.setattr(worker, "_PAGES_FIRST", 0.1)
    released, publish = threading.Event(), watcher.publish
    monkeypatch.setattr(watcher, "publish", lambda *arguments: released.wait() and publish(*arguments))
    office.target = str(tmp_path / "www")
    with office.tell(TOWN).add(telegram("30")).watching():
        try:
            until(lambda: mailbox.raw)
            office.add(telegram("51", 2, 1))
            until(lambda: len(mailbox.raw) == 2)
        finally:
            released.set()
        until(lambda: office.river()["level"] == 5)
    assert (office.once(), tags(mailbox.subjects())) == ([], [THREE, FIVE])


def test_ids_are_the_same_on_any_machine(pair, mailbox):
    for office in pair:
        office.target = None
        office.once(telegram("40"))
    assert len({message["Message-ID"] for message in mailbox.mail()}) == len(mailbox.raw) / 2 == 2


def test_a_standby_repeats_nothing_and_takes_over(pair, mailbox):
    primary, spare = pair
    bulletins = flood("30", "40", "22", "10")
    for bulletin in bulletins[:2]:
        assert (len(primary.once(bulletin)), spare.once(bulletin)) == (2, [])
    assert (spare.outcomes(), len(spare.once(bulletins[2]))) == (["accepted"] * 4, 2)
    assert primary.once() == []
    shutil.rmtree(spare.folder / "deliveries")
    spare.once(bulletins[3])
    assert primary.once(bulletins[3]) == []
    assert tags(mailbox.subjects(TOWN["mail"])) == tags(mailbox.subjects(RIVER["mail"])) == [THREE, FOUR, DOWN, END]


def test_a_standby_that_lags_raises_no_alarm_however_old_the_telegrams(pair, monkeypatch):
    primary, spare = pair
    monkeypatch.setattr(watcher.Watcher, "_deploy", lambda self: None)  # So it cannot recover the telegram.
    bulletins = flood("40", "51")
    assert tags(primary.once(*bulletins, now=100)) == [FIVE, FIVE]
    assert spare.once(bulletins[0], now=100) == spare.once(bulletins[1], now=100) == []


def test_a_standby_sends_what_the_primary_could_not(pair, mailbox, bucket):
    primary, spare = pair
    primary.target = spare.target = bucket.address
    primary.tell(TOWN, RIVER, smtp=f"smtp://127.0.0.1:{free_port()}").once(telegram("40"))
    assert tags(spare.once(telegram("40"))) == [FOUR, FOUR]
    assert primary.tell(TOWN, RIVER).once() == []
    assert primary.outcomes() == ["accepted"] * 2


def test_two_running_watchers_send_each_message_once(pair, mailbox):
    primary, spare = pair
    with primary.watching(1), spare.watching(1):
        for count, bulletin in enumerate(flood("30", "40", "51", "22", "10"), 1):
            primary.add(bulletin)
            spare.add(bulletin)
            until(lambda: len(mailbox.raw) >= count * 2)  # noqa: B023
    assert primary.once() == spare.once() == []
    for recipient in (TOWN, RIVER):
        assert tags(mailbox.subjects(recipient["mail"])) == [THREE, FOUR, FIVE, DOWN, END]


def test_an_exercise_writes_nothing_to_a_real_sites_target(pair, tmp_path):
    real, exercise = pair
    real.once()
    exercise.write("site.toml", "drill = true\nlanguages = []")
    assert len(exercise.tell(TOWN | {"drill": True}).once(telegram("40"))) == 1
    assert not (tmp_path / "www" / standby.SHARED_KEY).exists()
