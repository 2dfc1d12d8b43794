"""Which changes are told, through a real watcher and a real mail server."""

import shutil
from datetime import datetime

import pytest

from tests.delivery.posting import RIVER, SETTINGS, TOWN, tags
from tests.support.sites import KOYOSHI, YURIHONJO, koyoshi, needs_shared
from tests.support.telegrams import AREA, HOFU, OTHER_AREA, YAMAGUCHI, Station, at, telegram
from tests.support.warnings import kind, warning

THREE, FOUR, FIVE, DOWN, END = (
    "【警戒レベル3相当】",
    "【警戒レベル4相当】",
    "【警戒レベル5相当】",
    "【警戒レベル2相当に引下げ】",
    "【解除】",
)


def flood(*codes, first=1):
    return [telegram(code, serial, serial) for serial, code in enumerate(codes, first)]


@needs_shared
def test_the_real_flood_sends_exactly_six(office, mailbox):
    office.tell(TOWN | {"municipalities": [YURIHONJO]}, RIVER | {"rivers": [KOYOSHI]})
    for path in koyoshi():
        office.once(path, now=datetime.fromisoformat(f"{path.name[:8]}T{path.name[8:14]}Z"))
    subjects = mailbox.subjects(TOWN["mail"])
    assert tags(subjects) == [THREE, FOUR, FIVE, FIVE, DOWN, END]
    assert subjects[2] == "【警戒レベル5相当】由利本荘市 レベル５氾濫特別警報（子吉川）"
    assert subjects[3] == "【警戒レベル5相当】由利本荘市 氾濫発生：森子　地先（左岸）で越水（子吉川）"
    assert len(mailbox.subjects(RIVER["mail"])) == 7

    text = mailbox.mail(TOWN["mail"])[1].get_body().get_content()
    in_order = ["変わったこと", "4.76m ↗ 上昇", "まで あと0.54m", "予測の最高 5.09m", "鮎瀬地区", "018-864-2288"]
    assert sorted(in_order, key=text.index) == in_order


def test_a_town_is_told_changes_and_a_river_each_bulletin(office, mailbox):
    office.tell(TOWN, RIVER).once()
    for bulletin in flood("20", "30", "40", "51", "51", "22", "21", "10"):
        office.once(bulletin)
    assert tags(mailbox.subjects(TOWN["mail"])) == [THREE, FOUR, FIVE, DOWN, END]
    assert tags(mailbox.subjects(RIVER["mail"])) == [THREE, FOUR, FIVE, FIVE, DOWN, END]
    assert office.once() == []
    assert office.once(telegram("20", 1, 9)) == office.once(telegram("10", 2, 10)) == []


def test_a_first_start_announces_what_is_in_force_and_no_history(office, mailbox):
    assert tags(office.tell(TOWN, RIVER).once(*flood("30", "51", "41"))) == [FOUR, FOUR]
    assert "すでに発表されている" in mailbox.text()
    assert "種類51" not in mailbox.text()


def test_neither_a_flood_that_is_over_nor_an_archive_is_announced(office):
    assert office.tell(TOWN, RIVER).once(*flood("40", "10"), now=100) == []
    assert office.once(telegram("40", 1, 20), telegram("10", 2, 21), now=100) == []


def test_bulletins_of_one_poll_each_reach_the_river_and_are_one_change_to_the_town(office, mailbox):
    office.tell(TOWN, RIVER).once()
    office.once(*flood("20", "30", "40", "41"))
    assert tags(mailbox.subjects(RIVER["mail"])) == [THREE, FOUR, FOUR]
    assert tags(mailbox.subjects(TOWN["mail"])) == [FOUR]


def test_after_an_outage_one_message_has_the_present_and_what_was_missed(office, mailbox):
    office.tell(TOWN, RIVER).once(now=0)
    assert tags(office.once(*flood("30", "51", "22"), now=3)) == ["【警戒レベル2相当】"] * 2
    assert all("種類51（第2号）" in mailbox.text(index) for index in (0, 1))
    assert all("一時レベル5" in subject for subject in mailbox.subjects())
    assert tags(office.once(*flood("10", first=4), now=4)) == [END, END]
    assert tags(office.once(telegram("51", 1, 5), telegram("10", 2, 6), now=6)) == [END, END]


def test_a_new_flood_at_the_level_last_told_is_news(office):
    office.tell(TOWN).once(telegram("40"), now=0)
    assert tags(office.once(telegram("10", 2, 1), telegram("40", 1, 9))) == [FOUR]


def test_a_bulletin_that_comes_late_is_marked_and_lowers_nothing(office, mailbox):
    first, second, third = flood("30", "31", "51")
    office.tell(TOWN, RIVER).once(first)
    office.once(third)
    assert office.once(second) == ["【過去の発表】架空川 第2号（現在は種類51）"]


@pytest.mark.parametrize("recipient", [TOWN, RIVER], ids=["town", "river"])
def test_a_correction_and_a_withdrawal_are_told_and_are_never_the_end(office, mailbox, recipient):
    office.tell(recipient).once(telegram("40"))
    assert tags(office.once(telegram("40", 1, 1, info="訂正", issued=0))) == ["【訂正】" + FOUR]
    assert tags(office.once(telegram("40", 1, 2, info="取消", issued=0, stations=[]))) == ["【取消】【要確認】"]
    assert "取消は解除ではありません" in mailbox.text()
    assert office.once(now=40) == []
    assert tags(office.once(telegram("10", 2, 40), now=40)) == [END]
    assert tags(office.once(telegram("10", 2, 41, info="取消", issued=40), now=41)) == ["【取消】【要確認】"]
    assert office.once(now=41) == office.once(now=80) == []


def test_amendments_below_the_recipients_level_are_not_told(office):
    office.tell(TOWN, RIVER).once(telegram("20"))
    assert office.once(telegram("20", 1, 1, info="訂正", issued=0)) == []
    assert office.once(telegram("20", 1, 2, info="取消", issued=0)) == []


@pytest.mark.parametrize("code", ["20", "40"])
def test_an_unreadable_telegram_is_told_once_however_often_it_comes_and_goes(office, mailbox, code):
    office.tell(TOWN).once(telegram(code))
    told = []
    for _ in range(2):
        broken = office.write("content/bulletins/broken.xml", telegram("51", 2, 1)[:900])
        told += office.once()
        broken.unlink()
        told += office.once()
    assert [subject.rpartition("・")[2] for subject in told] == ["新しい情報の可能性）", "状況を確認）"]


def test_a_telegram_that_cannot_be_fetched_is_told(office, mailbox, feed):
    feed.publish(telegram("30"), sent=at(0))
    office.tell(TOWN).once(now=0, feed=feed.url)
    feed.updated = at(1)
    name = feed.publish(telegram("51", 2, 1), sent=at(1), text="【架空川氾濫発生情報】氾濫が発生")
    feed.faults[name] = lambda handler: handler.answer(500)
    assert "未取得の発表あり" in office.once(now=1, feed=feed.url)[0]
    assert "氾濫が発生" in mailbox.text()
    feed.faults.clear()
    assert tags(office.once(now=1.1, feed=feed.url)) == [FIVE]


def test_silence_and_the_operators_closing_are_told_for_what_they_are(office, mailbox):
    office.write("site.toml", SETTINGS + 'operator = "防府市"')
    office.tell(TOWN, RIVER).once(telegram("30"))
    assert ["続報未確認" in subject for subject in office.once(now=40)] == [True, True]
    assert office.run("close", AREA, "--reason", "電話で確認", "--now", at(41).isoformat()).status == 0
    assert tags(office.once(now=41)) == ["【終了】"] * 2
    assert "発表機関による解除ではありません。理由：電話で確認" in mailbox.text()


@pytest.mark.parametrize("lost", [["content/bulletins"], ["content/bulletins", "output", ".kawaraban"]])
def test_lost_telegrams_are_never_an_end(office, mailbox, lost):
    office.tell(TOWN, RIVER).once(*flood("30", "40"))
    for name in lost:
        shutil.move(office.folder / name, office.folder.parent / name.replace("/", "-"))
    told = office.once()
    assert len(told) == 2
    assert all("データに障害" in subject or "確認できません" in subject for subject in told)
    assert office.once() == []
    shutil.rmtree(office.folder / "content/bulletins", ignore_errors=True)
    shutil.move(office.folder.parent / "content-bulletins", office.folder / "content/bulletins")
    assert tags(office.once()) == [FOUR, FOUR]


def test_a_removed_telegram_is_not_a_fall(office):
    office.tell(TOWN).once(*flood("20", "40"))
    (office.folder / "content/bulletins/2.xml").unlink()
    assert not any("引下げ" in subject for subject in office.once())
    assert tags(office.once(telegram("10", 3, 3))) == [END]


def test_a_town_whose_stretch_has_fallen_hears_the_end_only_with_the_rivers(office):
    office.tell(TOWN).once(telegram("30", stations=[Station(level=3), Station("下橋", 3, (YAMAGUCHI,))]))
    assert tags(office.once(telegram("31", 2, 1, stations=[Station(), Station("下橋", 3, (YAMAGUCHI,))]))) == [
        "【引下げ】"
    ]
    assert tags(office.once(telegram("10", 3, 2))) == [END]


def test_a_town_follows_each_hazard(office, mailbox):
    office.write("site.toml", SETTINGS + f'warnings = true\nmunicipalities = ["{HOFU[0]}"]')
    office.tell(TOWN).once(warning({HOFU: None}), warning({HOFU: None}, 0, "土砂"), warning({HOFU: None}, 0, "高潮"))
    assert office.once(warning({HOFU: "03"}, 1, notice="機器の障害")) == [f"{THREE}防府市 レベル３大雨警報"]
    assert "注意事項：機器の障害" in mailbox.text()
    assert tags(office.once(warning({HOFU: "03"}, 1.5, info="訂正"))) == ["【訂正】" + THREE]
    assert office.once(warning({HOFU: kind("03", "継続")}, 2)) == []
    assert office.once(warning({HOFU: "09"}, 3, "土砂")) == [f"{THREE}防府市 レベル３土砂災害警報"]
    told = office.once(warning({HOFU: kind("03", "解除")}, 4))
    assert told == [f"{THREE}防府市 レベル３土砂災害警報は継続中／レベル３大雨警報は解除"]
    assert tags(office.once(warning({HOFU: "09"}, 5, "土砂", info="取消"))) == [THREE]
    assert "※土砂災害の警報・注意報の発表が取り消されました" in mailbox.text()
    assert tags(office.once(warning({HOFU: kind("09", "解除")}, 6, "土砂"))) == [END]
    assert tags(office.once(warning({HOFU: kind("09", "解除")}, 7, "土砂", info="取消"))) == ["【取消】【要確認】"]


def test_a_withdrawal_reads_neither_as_a_fall_nor_as_that_of_a_level_that_stands(office):
    office.tell(TOWN).once(telegram("20", area=OTHER_AREA, name="別川"), *flood("40", "51"))
    told = office.once(telegram("40", 1, 3, info="取消", issued=1), now=3)
    assert told == [f"{FIVE}防府市 種類51（架空川・発表の一部に取消あり）"]
    told = office.once(telegram("51", 2, 4, info="取消", issued=2), now=4)
    assert told == ["【取消】【要確認】防府市 発表が取り消されました（レベル不明・少なくともレベル2・架空川）"]


def test_hazards_that_are_unknown_cast_no_doubt_on_the_warning_that_is_known(office, mailbox):
    office.write("site.toml", SETTINGS + f'warnings = true\nmunicipalities = ["{HOFU[0]}"]')
    told = office.tell(TOWN).once(warning({HOFU: "33"}))
    assert told == [f"{FIVE}防府市 レベル５大雨特別警報（ほかの警報は未確認）"]
    assert "土砂災害・高潮の警報・注意報について、最新の状況を確認できていません" in mailbox.text()


def test_a_recipient_who_is_added_or_edited_is_brought_up_to_date_alone(office, mailbox):
    office.tell(TOWN, RIVER | {"from_level": 5}).once(*flood("30", "40"))
    assert office.tell(RIVER | {"from_level": 5}, TOWN | {"from_level": 2}).once() == []
    office.tell(TOWN, RIVER, TOWN | {"name": "消防", "mail": "shobo@example.jp"}).once()
    office.tell(TOWN | {"mail": "new@example.jp"}, RIVER).once()
    assert sorted(addresses[0].partition("@")[0] for addresses, _ in mailbox.raw) == ["kasen", "new", "shobo", "suibou"]


def test_a_recipient_who_is_renamed_still_hears_the_end(office):
    office.tell(TOWN).once(telegram("40"))
    assert tags(office.tell(TOWN | {"name": "災害対策本部"}).once(telegram("10", 2, 1))) == [END]


def test_only_watch_sends(office, mailbox, tmp_path):
    office.tell(TOWN).add(telegram("40"))
    for command in (["build"], ["check"], ["deploy", tmp_path / "www"], ["deliveries"]):
        assert office.run(*command, "--now", at(1).isoformat()).status == 0
    assert (mailbox.raw, (office.folder / "deliveries").exists()) == ([], False)


def test_an_exercise_reaches_only_those_who_ask_and_is_marked(office, mailbox):
    office.tell(TOWN, RIVER | {"drill": True})
    assert office.once(telegram("40", status="訓練")) == []
    office.write("site.toml", SETTINGS + "drill = true")
    assert tags(office.once()) == ["【訓練】" + FOUR]
    assert mailbox.text().startswith("訓練")
    assert mailbox.subjects(TOWN["mail"]) == []


def test_the_operator_hears_once_of_a_stale_site_and_of_its_recovery(office, feed):
    office.tell(TOWN, {"name": "管理者", "mail": "admin@example.jp", "operator": True})
    assert office.once(now=1000) == office.once(now=0, feed=feed.url) == []  # The clock was wrong at first.
    feed.faults["extra.xml"] = lambda handler: handler.answer(500)
    assert [tags(office.once(now=hour, feed=feed.url)) for hour in (0.1, 0.2, 0.3)] == [[], ["【更新停止】"], []]
    feed.faults.clear()
    assert [tags(office.once(now=hour, feed=feed.url)) for hour in (0.4, 0.45)] == [["【復旧】"], []]
