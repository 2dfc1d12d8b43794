"""The order and the pace of sending, against servers that are full, slow or choosy."""

import shutil
import time
from contextlib import closing
from email.utils import formatdate

import pytest

from site_builder.delivery import dispatch, mail_pace
from site_builder.delivery.channels.pdf_forms import Forms
from site_builder.delivery.channels.routes import send
from site_builder.delivery.outbox import Outbox, addressee
from site_builder.delivery.receipts import delivery_problems, receipts
from site_builder.delivery.wording.letters import Letter
from site_builder.sources.config.recipients import roster_of
from tests.delivery.posting import TOWN
from tests.support.chat import chat_services
from tests.support.post import SECRET
from tests.support.relay import relaying
from tests.support.servers import until
from tests.support.telegrams import AREA, telegram


def letter(gravity, subject=None):
    words = {"subject": subject or f"LEVEL{gravity}", "text": "本文", "link": "", "footer": ""}
    return Letter(type="river.level", made_at="2026-09-01T09:00:00+09:00", drill=False, gravity=gravity, **words)


class Sender:
    """A dispatcher and its outbox, turned by hand."""

    def __init__(self, site, relay, **settings):
        self.site, self.settings = site, {"smtp": relay.url, "sender": "a@example.jp", **settings}
        self.outbox, self.recipients = Outbox(site), {}
        self.restart()

    def restart(self):
        self.dispatcher = dispatch.Dispatcher(self.outbox, Forms(self.site), lambda: None)

    def queue(self, name, gravity, subject=None, place=AREA):
        entry = {"name": name, "mail": f"{name}@example.jp"}
        self.recipients |= roster_of({**self.settings, "recipients": [entry]}).recipients
        made = letter(gravity, subject)
        with self.outbox.database:
            self.outbox.add(addressee(name, "mail", False), place, made.subject, made, self.outbox.file(made))
        self.dispatcher.reload()

    def run_until(self, condition=None):
        def turn():
            self.dispatcher.collect()
            self.dispatcher.start(self.recipients, lambda key: True)
            return condition() if condition else not self.dispatcher.in_flight

        until(turn)

    def outcomes(self):
        return [receipt.outcome for receipt in receipts(self.site)]


@pytest.fixture
def relay():
    with relaying() as relay:
        yield relay


@pytest.fixture
def sender(tmp_path, relay, request):
    sender = Sender(tmp_path, relay, **getattr(request, "param", {}))
    with closing(sender.outbox):
        yield sender


def test_a_relay_that_refuses_everyone_loses_no_warning(office):
    with relaying() as relay:
        relay.at_rcpt = "554 5.7.1 Relay access denied"
        office.tell(TOWN, smtp=relay.url).once(telegram("40"))
        relay.at_rcpt = None
        office.once()
    assert (len(relay.raw), office.outcomes()) == (1, ["accepted"])


def test_it_finds_a_servers_slots_and_waits_out_no_back_off_for_one(sender, relay, monkeypatch):
    monkeypatch.setattr(dispatch, "FIRST_RETRY", 300)
    relay.slots, relay.seconds = 3, 0.1
    for number in range(24):
        sender.queue(f"r{number}", 3)
    sender.run_until(lambda: len(relay.raw) == 24)
    assert (relay.most_open, relay.turned_away < 12) == (3, True)


def test_a_server_over_its_rate_is_not_asked_for_everyone_and_all_go_once_it_takes_one(sender, relay, monkeypatch):
    monkeypatch.setattr(dispatch, "FIRST_RETRY", 300)
    monkeypatch.setattr(mail_pace, "_REST", 0.5)
    relay.at_rcpt = "450 4.4.2 Message submission rate for this client has exceeded the configured limit"
    for number in range(30):
        sender.queue(f"r{number}", 3)
    sender.run_until()
    assert len(relay.commands) < 15
    relay.at_rcpt = None
    sender.run_until(lambda: len(relay.raw) == 30)


def test_one_refusal_beside_a_mail_that_hangs_does_not_stop_all_other_mail(sender, relay, monkeypatch):
    monkeypatch.setattr(dispatch, "FIRST_RETRY", 0.05)
    monkeypatch.setattr(mail_pace, "_STALLED_AFTER", 0.1)
    relay.unanswered.add("a@example.jp")
    sender.queue("a", 2)
    sender.run_until(lambda: relay.raw)
    relay.at_rcpt = "421 4.3.2 busy"
    sender.queue("b", 5)
    sender.run_until(lambda: receipts(sender.site)[1].attempts)
    relay.at_rcpt = None
    sender.run_until(lambda: sender.outcomes() == ["pending", "accepted"])
    relay.unanswered.clear()


@pytest.mark.parametrize("sender", [{"smtp_connections": 1, "smtp_per_minute": 3}], indirect=True)
def test_stated_limits_are_kept_over_a_restart_and_the_gravest_go_first(sender, relay):
    for name, gravity in {"a": 2, "b": 3, "c": 5, "d": 4}.items():
        sender.queue(name, gravity)
    sender.run_until()
    sender.restart()
    sender.run_until()
    assert (relay.subjects(), relay.most_open) == (["LEVEL5", "LEVEL4", "LEVEL3"], 1)


def test_a_graver_message_overtakes_one_that_cannot_go_and_stays_the_last_word(sender, relay):
    relay.refuses = lambda content: b"LEVEL3" in content and "451 4.3.0 filter failed"
    sender.queue("a", 3)
    sender.queue("a", 5)
    sender.run_until()
    relay.refuses = lambda content: None
    sender.restart()
    sender.run_until()
    assert (relay.subjects(), delivery_problems(sender.site)) == (["LEVEL5"], ())
    assert "replaced by a later message" in receipts(sender.site)[0].answer


def test_a_421_for_one_message_does_not_hold_up_a_graver(sender, relay, monkeypatch):
    monkeypatch.setattr(dispatch, "LONGEST_RETRY", 0.5)
    monkeypatch.setattr(mail_pace, "_REST", 0)
    relay.refuses = lambda content: b"LEVEL3" in content and "421 4.7.0 suspicious content"
    sender.queue("a", 3)
    sender.queue("a", 5)
    sender.run_until(lambda: relay.raw)
    assert relay.subjects() == ["LEVEL5"]


@pytest.mark.parametrize("sender", [{"smtp_connections": 1}], indirect=True)
def test_level_5_does_not_wait_for_everyone_elses_level_3(sender, relay):
    for gravity in (3, 5):
        for name in "abc":
            sender.queue(name, gravity)
    sender.run_until()
    assert relay.subjects() == ["LEVEL3", "LEVEL5"] * 3


def test_an_overtaker_says_what_the_dropped_messages_told_of(sender, relay):
    relay.refuses = lambda content: b"BREACH" in content and "451 4.3.0 filter failed"
    sender.queue("a", 4, "BREACH")
    sender.queue("a", 4, "LANDSLIDE")
    sender.queue("a", 5)
    sender.run_until()
    assert relay.subjects() == ["LEVEL5"]
    assert all(f"9月1日 09時00分　{subject}" in relay.text() for subject in ("BREACH", "LANDSLIDE"))


@pytest.mark.parametrize("gravity", [5, 0])
def test_an_overtaker_that_cannot_go_either_does_not_hold_up_the_next(sender, relay, monkeypatch, gravity):
    monkeypatch.setattr(dispatch, "LONGEST_RETRY", 0.05)
    relay.refuses = lambda content: b"STUCK" in content and "451 4.3.0 filter failed"
    sender.queue("a", 3, "STUCK3")
    sender.queue("a", 5, "STUCK5")
    sender.queue("a", gravity)
    sender.run_until(lambda: relay.raw)
    assert relay.subjects() == [f"LEVEL{gravity}"]


def test_an_overtaker_that_fails_for_good_drops_nothing(sender, relay):
    relay.refuses = lambda content: "451 4.3.0 filter failed" if b"LEVEL4" in content else "554 5.6.0 bad content"
    sender.queue("a", 4)
    sender.queue("a", 5)
    sender.run_until()
    assert sender.outcomes() == ["pending", "failed"]


def test_one_place_does_not_hold_up_another(sender, relay):
    relay.refuses = lambda content: b"LEVEL5" in content and "451 4.3.0 filter failed"
    sender.queue("a", 5)
    sender.queue("a", 3, place="3520600")
    sender.run_until()
    assert sender.outcomes() == ["pending", "accepted"]


def test_an_all_clear_does_not_take_the_place_of_a_warning_that_was_refused_once(sender, relay):
    relay.refuses = lambda content: b"LEVEL5" in content and "451 4.3.0 filter failed"
    sender.queue("a", 5)
    sender.queue("a", 0)
    sender.run_until()
    relay.refuses = lambda content: None
    sender.restart()
    sender.run_until()
    assert relay.subjects() == ["LEVEL5", "LEVEL0"]


def test_a_graver_message_passes_one_that_hangs_and_is_repeated_if_that_one_lands_later(sender, relay, monkeypatch):
    monkeypatch.setattr(dispatch, "_HANGING", 0.05)
    relay.unanswered.add("a@example.jp")
    sender.queue("a", 3)
    sender.run_until(lambda: relay.raw)
    relay.answers_at_once = b"LEVEL5"
    sender.queue("a", 5)
    sender.run_until(lambda: sender.outcomes() == ["failed", "accepted"])
    relay.unanswered.clear()
    sender.run_until()
    assert (relay.subjects(), sender.outcomes()) == (["LEVEL3", "LEVEL5", "LEVEL5（再送）"], ["accepted"] * 3)


def test_mail_that_a_slow_server_holds_as_a_run_ends_is_not_repeated_by_the_next(sender, relay):
    relay.unanswered.add("a@example.jp")
    sender.queue("a", 3)
    sender.run_until(lambda: relay.raw)
    sender.dispatcher.hold_the_unanswered()
    relay.unanswered.clear()
    sender.restart()
    sender.run_until()
    sender.queue("a", 4)
    sender.run_until()
    assert relay.subjects() == ["LEVEL3", "LEVEL4"]


def test_an_endpoint_that_answers_410_is_left_alone_until_a_test_reaches_it(office, receiver):
    receiver.statuses["/"] = [410]
    office.tell({"name": "system", "webhook": receiver.origin, "secret": SECRET, "rivers": [AREA]})
    office.once(telegram("30"))
    office.once(telegram("40", 2, 1))
    assert (len(receiver.posts), office.outcomes(), office.health().status) == (1, ["failed"] * 2, 1)
    office.run("deliveries", "--test", "system")
    office.once()
    assert (len(receiver.posts), receiver.posts[-1].json["data"]["level"]) == (3, 4)


def test_a_webhooks_retry_after_may_be_a_date(tmp_path, monkeypatch):
    with chat_services(tmp_path, monkeypatch) as server:
        server.refusals["hook"] = 503, "", ("Retry-After", formatdate(time.time() + 200, usegmt=True))
        entry = {"name": "a", "webhook": f"{server.origin}/hook", "secret": SECRET}
        assert 100 < send(roster_of({"recipients": [entry]}).recipients["a"], "msg_1", letter(3)).retry_after <= 200


def test_an_outbox_with_a_write_ahead_log_opens_whole_and_has_none_afterwards(sender, relay, tmp_path):
    sender.outbox.database.execute("PRAGMA journal_mode = WAL")
    sender.queue("a", 4)
    with sender.outbox.database as database:
        database.execute("UPDATE letters SET letter = json_remove(letter, '$.gravity', '$.sender')")
    killed = shutil.copytree(tmp_path / "deliveries", tmp_path / "killed/deliveries")
    assert (killed / "outbox.sqlite3-wal").stat().st_size > 0
    successor = Sender(killed.parent, relay)
    with closing(successor.outbox):
        successor.recipients = sender.recipients
        successor.run_until()
        assert successor.outbox.database.execute("PRAGMA journal_mode").fetchone() == ("delete",)
        assert (relay.subjects(), [path.name for path in killed.glob("outbox*")]) == (["LEVEL4"], ["outbox.sqlite3"])
