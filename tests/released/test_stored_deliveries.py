"""What commit 6cb0b52 stored carries on, with nothing lost and nothing told twice.

`stored/site` is a site of made-up rivers after that commit's `import`, `close`, desk and `watch --once --deploy`.
別川 is at level 4 and 架空川 at level 5. 架空川's third bulletin confirmed a flooding at 大崎, of which that commit
told only the river's recipient. 消防本部's server put off the level 5 message, which is still waiting. 終川 is closed,
and a telegram of 遅川 is missing. `stored/public` has what a watcher reads of the target.
"""

import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import feedparser
import pytest

from tests.delivery.posting import RIVER, TOWN, Office, tags
from tests.support.desk import at_the_desk
from tests.support.flooding import flooded
from tests.support.post import mail_server
from tests.support.sites import tree
from tests.support.telegrams import AREA, HOFU, OTHER_AREA, at, telegram

STORED = Path(__file__).parent / "6cb0b52/stored"
FEARED = "【警戒レベル5相当】防府市 種類51（架空川）"
CONFIRMED = "【警戒レベル5相当】防府市 氾濫発生：大崎（左岸）で越水（架空川）"


@pytest.fixture
def office(tmp_path, monkeypatch):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    with closing(sqlite3.connect(tmp_path / "site/deliveries/outbox.sqlite3")) as outbox, outbox:
        outbox.execute("UPDATE messages SET queued = ?", (time.time(),))  # Or it would be given up as too old.
    with mail_server() as mailbox:
        monkeypatch.setenv("RELAY", mailbox.url)
        yield Office(tmp_path / "site", mailbox, str(tmp_path / "public"))


def test_its_outbox_sends_what_waits_and_what_was_passed_over_and_no_more(office):
    receipts = {receipt["id"] for receipt in office.receipts()}
    office.once(now=2.1)
    assert office.mailbox.subjects(TOWN["mail"]) == [CONFIRMED]
    assert office.mailbox.subjects("shobo@example.jp") == [FEARED, CONFIRMED]
    assert office.mailbox.subjects(RIVER["mail"]) == []
    assert office.once(now=2.2) == []
    assert receipts < {receipt["id"] for receipt in office.receipts()}

    office.write("content/bulletins/6.xml", telegram("10", 2, 2.3, area=OTHER_AREA, name="別川"))
    assert ["別川の種類40は解除" in subject for subject in office.once(now=2.3)] == [True, True]
    office.write("content/bulletins/7.xml", telegram("10", 4, 2.4))
    assert tags(office.once(now=2.4)) == ["【解除】"] * 3


def test_a_standby_goes_on_from_its_record_in_the_target(office):
    shutil.rmtree(office.folder / "deliveries")
    office.write("content/bulletins/6.xml", flooded({"大崎（左岸）": ("", "本町")}, 4, 2.1))
    office.once(now=2.1)
    (subject,) = office.mailbox.subjects(TOWN["mail"])
    assert subject.startswith(CONFIRMED[:-1]) and "別川" not in subject
    assert office.mailbox.subjects(RIVER["mail"]) == ["【警戒レベル5相当】架空川 種類51は継続中（第4号）"]


def test_its_records_log_and_feed_ids_open_whole(office):
    office.run("build", "--now", at(2.1).isoformat())
    assert office.river("990003000100")["closed"]["reason"] == "電話で確認"
    assert "missing" in office.river("990004000100")["verdict"]["caveats"]
    assert office.river(OTHER_AREA)["level"] == 4
    released, present = (
        {entry.id for entry in feedparser.parse((root / f"municipalities/{HOFU[0]}.atom").read_bytes()).entries}
        for root in (STORED / "public", office.output)
    )
    assert len(released) == 4 and released <= present
    with at_the_desk(office, at(2.1)) as editor:
        assert "防府市の洪水情報" in editor.open("log").text
    kept = {name: data for name, data in tree(STORED / "site").items() if not name.startswith("deliveries")}
    assert kept.items() <= tree(office.folder).items()


def test_its_table_of_rivers_still_gives_a_town_its_rivers(office):
    shutil.rmtree(office.folder / "content")
    office.run("build", "--now", at(2.1).isoformat())
    assert {river["code"] for river in office.town(HOFU)["rivers"]} == {AREA, OTHER_AREA}
