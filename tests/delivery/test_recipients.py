"""recipients.toml: as people save it, with faults, and under a running watcher."""

from dataclasses import replace

import pytest

from site_builder.delivery.usable_recipients import read_roster, working_roster
from site_builder.sources.config.recipients import RecipientEntry, RecipientsFile, parse_recipients
from site_builder.sources.config.settings import read_settings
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
        ("3520600", "3520", ":7: municipalities cannot be '3520': no municipality has this code"),
        ("3520600", "352064", "its check digit is wrong. 防府市 is 352063"),
        ("3520600", "府中市", "東京都府中市 (1320600), 広島県府中市 (3420800)"),
        ("3520600", "防符市", "no municipality has this name. The nearest is"),
        ("3520600", "private@example.jp", ":7: municipalities is wrong"),
        ("from_level = 3", 'rivers = ["荒川"]', ":8: rivers cannot be '荒川': more than one forecast area"),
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


@pytest.mark.parametrize("town", ['"防府市"', '"山口県　防府市"', '"35206"', '"３５２０６３"', "352063", "3520600"])
def test_both_files_take_a_town_and_a_river_as_people_know_them(site, town):
    places = f'municipalities = [{town}]\nareas = "佐波川"\nprefectures = ["高知県"]\n'
    site.write("site.toml", f'{places}speaks_for = {town}\n[contacts.{town}]\ntelephone = "0835-00-0000"')
    site.write("recipients.toml", FILE.replace('"3520600"', town) + 'rivers = ["佐波川"]')
    settings, findings = read_settings(site.folder)
    assert {*settings.municipalities, *settings.speaks_for, *settings.contacts} == {"3520600"}
    assert (settings.areas, settings.prefectures, findings) == (("870707000100",), ("39",), [])
    assert read_roster(site.folder).recipients["水防本部"].places == ("3520600", "870707000100")


def test_an_ambiguous_town_in_the_settings_is_refused_with_its_line(site):
    site.write("site.toml", 'languages = []\nmunicipalities = ["府中市"]')
    assert "site.toml:2: municipalities cannot be '府中市': more than one" in site.run("check").err


def test_on_a_one_town_site_an_entry_need_not_name_the_town(office):
    office.write("site.toml", SETTINGS + 'municipalities = ["防府市"]')
    operator = {"name": "管理者", "mail": "admin@example.jp", "operator": True}
    office.tell({"name": "当直", "mail": "duty@example.jp"}, operator).once(telegram("40"))
    assert ([to for to, _ in office.mailbox.raw], office.run("check").status) == ([["duty@example.jp"]], 0)
    office.write("site.toml", "municipalities = [")
    assert working_roster(office.folder).recipients["当直"].towns == ("3520600",)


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
