"""recipients.toml: as people save it, with faults, and under a running watcher."""

from dataclasses import replace

import pytest

from site_builder.delivery.usable_recipients import read_roster, working_roster
from site_builder.sources.config.recipients import RecipientEntry, RecipientsFile, parse_recipients
from tests.delivery.posting import RIVER, SETTINGS, TOWN, tags
from tests.delivery.rules.test_when import FIVE, FOUR
from tests.support.servers import until
from tests.support.sites import ROOT, Site
from tests.support.telegrams import AREA, HIKARI, telegram

FILE = """\
smtp = "smtp://127.0.0.1:1"
sender = "bousai@example.jp"

[[recipients]]
name = "水防本部"
mail = "private@example.jp"
municipalities = ["3520600"]
from_level = 3
"""
MAIL = 'mail = "private@example.jp"'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
def test_it_reads_as_people_save_and_type_it(site, encoding):
    typed = FILE.replace("= 3", "＝　３").replace('["3520600"]', '"３５２０６００"').replace("private@", "private＠")
    site.write("recipients.toml", typed.replace("\n", "\r\n").encode(encoding))
    assert read_roster(site.folder) == parse_recipients(FILE)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (MAIL, "mail = private@example.jp", ":6: is not valid TOML"),
        (MAIL, 'mail = ["private@example.jp"]', ":6: mail is wrong"),
        (MAIL, 'mail = "private@example.jp, b@example.jp"', "must be one address"),
        (MAIL, 'mail = "${KAWARABAN_UNSET}"', "variable KAWARABAN_UNSET, which is not set"),
        (MAIL, 'webhook = "http://127.0.0.1/private"', "needs a secret"),
        (MAIL, 'webhook = "http://127.0.0.1/"\nsecret = "private!"', "needs a secret"),
        (MAIL, 'apprise = "nothing://private"', "does not understand"),
        (MAIL, 'apprise = "jsons://127.0.0.1/private?verify=no"', "always verified"),
        (MAIL, 'apprise = "ntfy://127.0.0.1/private/second?mode=private"', "an entry of its own"),
        (MAIL, "", "exactly one of"),
        ("水防本部", "", ":5: name is missing"),
        pytest.param(FILE, "", "is empty", id="empty"),
        ("水防本部", "private@example.jp", "not an address"),
        ("= 3", "= 6", ":8: from_level is wrong"),
        ("from_level", "from_levl", "Did you mean from_level?"),
        ("3520600", "35206", ":7: municipalities is wrong: a municipality's code has 7 digits"),
        ("3520600", "3599900", "mistyped"),
        ("municipalities", "# ", "would be told nothing"),
        ("smtp://127.0.0.1:1", "smtp://me:private@127.0.0.1:x", ":1: smtp must be"),
        ("sender =", "# ", "sender is missing"),
        ("= 3\n", f'= 3\n[[recipients]]\nname = "水防本部"\n{MAIL}', ":9: 水防本部 is named twice"),
    ],
)
def test_check_names_a_fault_and_quotes_no_value(site, old, new, expected):
    site.write("recipients.toml", FILE.replace(old, new))
    result = site.run("check")
    assert (result.status, expected in result.err, "private" in result.err) == (1, True, False), result.err


def test_check_says_when_no_river_and_no_warning_can_reach_a_town(site):
    site.write("recipients.toml", FILE.replace("3520600", "1210000"))
    result = site.run("check")
    assert (result.status, "is known to reach 1210000" in result.err) == (0, True)


def test_a_town_that_the_site_leaves_out_fails_check_and_health(office):
    office.write("site.toml", SETTINGS + f'municipalities = ["{HIKARI[0]}"]')
    office.tell(TOWN).once()
    assert "3520600 is not on this site" in office.run("check").err
    assert office.health().status == 1


def test_a_broken_file_leaves_the_last_good_one_in_use_even_over_a_restart(office, mailbox):
    with office.tell(TOWN).watching():
        until((office.folder / "deliveries/last-good-recipients.json").exists)
        office.write("recipients.toml", "[[recipients]\n")
        office.add(telegram("40"))
        until(lambda: mailbox.raw and office.json("status")["problems"])
    assert tags(office.once(telegram("51", 2, 1))) == [FIVE]
    assert "recipients.toml has a fault" in office.health().out
    assert (office.tell(TOWN).once(), office.health().status) == ([], 0)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 3", "= 3 4"),
        ('[[recipients]]\nname = "水防', '[[recipient]]\nname = "水防'),
        ("municipalities", "municipality"),
        ("smtp:", "smpt:"),
    ],
)
def test_a_slip_costs_no_entry_even_beside_a_standing_fault(site, old, new):
    text = FILE + f'rivers = ["{AREA}"]\n[[recipients]]\nname = "未設定"\napprise = "${{UNSET}}"\noperator = true\n'
    site.write("recipients.toml", text)
    good = working_roster(site.folder).recipients["水防本部"]
    site.write("recipients.toml", text.replace(old, new))
    for _start in range(2):
        assert replace(working_roster(site.folder).recipients["水防本部"], line=good.line) == good
    site.write("recipients.toml", text.replace("水防本部", "消防"))
    assert {*working_roster(site.folder).recipients} == {"消防", "未設定"}


def test_a_message_waits_for_an_unset_variable_and_the_others_do_not(office, mailbox, monkeypatch):
    office.tell(TOWN | {"mail": "${DUTY_MAIL}"}, {"name": "壊れた宛先", "from_level": 9}, RIVER).once(telegram("40"))
    assert (office.outcomes(), office.health().status) == (["pending", "accepted"], 1)
    monkeypatch.setenv("DUTY_MAIL", "duty@example.jp")
    office.once()
    assert tags(mailbox.subjects("duty@example.jp")) == [FOUR]


def test_init_keeps_recipients_and_receipts_out_of_git(tmp_path):
    ignored = (Site.started(tmp_path / "new").folder / ".gitignore").read_text(encoding="utf-8").split()
    assert {"/deliveries/", "/recipients.toml"} <= {*ignored}


def test_every_key_is_documented():
    manual = (ROOT / "docs/delivery.md").read_text(encoding="utf-8")
    assert [
        key for key in (*RecipientsFile.model_fields, *RecipientEntry.model_fields) if f"`{key}`" not in manual
    ] == []
