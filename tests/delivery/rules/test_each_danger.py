"""A danger is told by itself, whatever else stands, through a real watcher and a real mail server."""

import shutil

import pytest

from tests.delivery.posting import RIVER, SETTINGS, TOWN, Office, tags
from tests.delivery.rules.test_when import END, FIVE, FOUR, THREE
from tests.support.flooding import flooded, noted
from tests.support.orders import order
from tests.support.telegrams import HOFU, OTHER_AREA, Station, at, telegram
from tests.support.warnings import kind, warning

OTHER = {"area": OTHER_AREA, "name": "別川"}
OVERFLOW, BREACH = {"大崎（左岸）": ("越水", "本町")}, {"高井（右岸）": ("堤防決壊", "高井")}
LOW = "（洪水：大崎の低い土地）"
SPEAKING = SETTINGS + f'speaks_for = ["{HOFU[0]}"]\ntelephone = "0835-00-0000"\n'


def ordered(office, **changes):
    office.write("content/orders/a.toml", order(**{"issued_at": at(1).isoformat()} | changes))
    return office.once()


def test_each_flooded_place_is_told_once_with_its_own_cause(office, mailbox):
    office.tell(TOWN).once(flooded({}))
    assert office.once(flooded(OVERFLOW, 2, 1)) == [f"{FIVE}防府市 氾濫発生：大崎（左岸）で越水（架空川）"]
    continuing = {"大崎（左岸）": ("", "本町")}
    assert office.once(flooded(continuing, 3, 2)) == []
    assert office.once(flooded(continuing | BREACH, 4, 3)) == [
        f"{FIVE}防府市 氾濫発生：高井（右岸）で堤防決壊（架空川）"
    ]
    assert "■ほかに発表中の情報\n・架空川　氾濫発生：大崎（左岸）で越水" in mailbox.text().replace("\r", "")
    assert "大崎（左岸）で堤防決壊" in office.once(flooded({"大崎（左岸）": ("堤防決壊", "本町")} | BREACH, 5, 4))[0]
    assert "地区が拡大" in office.once(flooded({"大崎（左岸）": ("", "-")} | BREACH, 6, 5))[0]
    assert "大崎（左岸）からの氾濫：全域" in mailbox.text()


@pytest.mark.parametrize("recipient", [TOWN, RIVER], ids=["town", "river"])
def test_a_correction_under_the_next_number_takes_back_the_wrong_bank(office, mailbox, recipient):
    office.tell(recipient).once(flooded(OVERFLOW))
    (subject,) = office.once(noted(flooded({"大崎（右岸）": ("越水", "本町")}, 2, 1), "第1号を訂正します。岸の誤り。"))
    assert subject.startswith("【訂正】" + FIVE) and "右岸" in subject
    assert "大崎（左岸）で越水は誤りとして訂正" in mailbox.text()
    wording_only = noted(flooded({"大崎（右岸）": ("越水", "本町")}, 3, 2), "第2号を訂正します。時刻の誤り。")
    assert tags(office.once(wording_only)) == ["【訂正】" + FIVE]
    assert "訂正がありました：第2号を訂正します。時刻の誤り。" in mailbox.text()


def test_a_lesser_danger_is_told_under_the_tag_of_the_graver(office):
    office.write("site.toml", SETTINGS + f'warnings = true\nmunicipalities = ["{HOFU[0]}"]')
    calm = [warning({HOFU: None}, 0, word) for word in ("大雨", "土砂", "高潮")]
    office.tell(TOWN).once(telegram("51"), *calm)
    assert office.once(telegram("40", 1, 1, **OTHER)) == [f"{FIVE}防府市 新たに種類40（別川）／架空川の種類51は継続中"]
    told = office.once(warning({HOFU: "09"}, 2, "土砂"))
    assert told == [f"{FIVE}防府市 新たにレベル３土砂災害警報／架空川の種類51は継続中"]
    told = office.once(telegram("10", 2, 3, **OTHER), warning({HOFU: kind("09", "解除")}, 3, "土砂"))
    assert told == [f"{FIVE}防府市 種類51は継続中（架空川）／別川の種類40は解除／レベル３土砂災害警報は解除"]


def test_a_second_stretch_that_rises_is_told_though_the_river_keeps_its_level(office):
    def sent(serial, lower):
        return sorted(office.once(telegram("41", serial, serial, stations=[Station(level=4), Station("下橋", lower)])))

    office.tell(TOWN, RIVER)
    sent(1, None)
    assert sent(2, 2) == [f"{FOUR}架空川 種類41は継続中（第2号）"]
    risen = "下橋の受け持ち区間が警戒レベル4相当に"
    assert sent(3, 4) == [f"{FOUR}架空川 {risen}（第3号）", f"{FOUR}防府市 {risen}（架空川）"]
    assert not any("防府市" in subject for subject in sent(4, 3) + sent(5, 4))


def test_the_parts_of_a_city_are_told_apart(office):
    north, south = ("1410011", "横浜市北部"), ("1410012", "横浜市南部")
    office.write("site.toml", SETTINGS + 'warnings = true\nmunicipalities = ["1410000"]')
    office.tell(TOWN | {"municipalities": ["1410000"]}).once(warning({north: "33", south: "03"}))
    (subject,) = office.once(warning({north: kind("33", "継続"), south: "33"}, 1))
    assert subject.startswith(f"{FIVE}横浜市 レベル５大雨特別警報（横浜市南部")


def test_a_second_rivers_lost_telegram_is_not_its_end(office, mailbox):
    office.tell(TOWN).once(telegram("51"), telegram("20", **OTHER), telegram("40", 2, 1, **OTHER))
    (office.folder / "content/bulletins/3.xml").unlink()
    assert office.once() == [f"{FIVE}防府市 種類51（架空川・一部の発表を確認できません）"]
    assert "解除は確認できていません" in mailbox.text()
    assert "別川の種類40は解除" in office.once(telegram("10", 3, 2, **OTHER))[0]


def test_an_extraordinary_bulletin_is_told_at_any_level(office):
    office.tell(TOWN, RIVER | {"from_level": 5}).once(telegram("30"))
    passed = "山口県の大雨は峠を越えたが、河川の増水、氾濫はこれから"
    assert tags(office.once(telegram("31", 2, 1, headline=passed))) == ["【臨時】" + THREE] * 2
    assert office.once(telegram("31", 3, 2)) == []


def test_an_order_is_told_as_the_towns_own_through_its_life(office, mailbox):
    office.write("site.toml", SPEAKING)
    office.tell(TOWN).once()
    assert ordered(office, level=3) == [f"【警戒レベル3】防府市 高齢者等避難を発令{LOW}"]
    assert ordered(office) == [f"【警戒レベル4】防府市 避難指示を発令{LOW}"]
    text = mailbox.text()
    assert all(words in text for words in ("対象：大崎の低い土地", "危険な場所から全員避難", "0835-00-0000"))
    assert "避難指示ではありません" not in text and "相当" not in text
    assert ordered(office, confirmed_at=at(2).isoformat()) == []
    assert ordered(office, areas='["大崎の低い土地", "高井"]') == [
        "【警戒レベル4】防府市 避難指示の対象を拡大（洪水：大崎の低い土地ほか）"
    ]
    assert ordered(office) == [f"【警戒レベル4】防府市 避難指示の対象を縮小して継続{LOW}"]
    assert ordered(office, areas='["高井"]') == ["【訂正】【警戒レベル4】防府市 避難指示の内容を訂正（洪水：高井）"]
    told = office.once(telegram("30", 1, 2))
    assert told == ["【警戒レベル4】防府市 新たに種類30（架空川）／避難指示（洪水：高井）は継続中"]
    assert office.once(telegram("10", 2, 3)) == [
        "【警戒レベル4】防府市 避難指示は継続中（洪水：高井）／架空川の種類30は解除"
    ]
    assert ordered(office, areas='["高井"]', lifted_at=at(4).isoformat()) == [
        f"{END}防府市 避難指示を解除（洪水：高井）"
    ]


def test_two_orders_of_one_name_are_told_apart(office):
    office.write("site.toml", SPEAKING)
    office.write("content/orders/b.toml", order(hazard='"landslide"', areas='["山手"]'))
    ordered(office.tell(TOWN))
    told = ordered(office, lifted_at=at(2).isoformat())
    assert told == [f"【警戒レベル4】防府市 避難指示は継続中（土砂災害：山手）／避難指示{LOW}は解除"]


def test_an_order_that_came_and_went_between_two_looks_is_told_once(office, mailbox):
    office.write("site.toml", SPEAKING)
    office.tell(TOWN).once(now=0)
    assert ordered(office, lifted_at=at(2).isoformat()) == [f"{END}防府市 避難指示を解除（一時レベル4・経過のまとめ）"]
    assert "対象：大崎の低い土地" in mailbox.text()
    assert office.once() == office.once(now=30) == office.once(now=60) == []


def test_a_lifting_that_is_entered_days_later_is_a_lifting(office):
    office.write("site.toml", SPEAKING)
    ordered(office.tell(TOWN))
    office.write("content/orders/a.toml", order(issued_at=at(1).isoformat(), lifted_at=at(13).isoformat()))
    assert office.once(now=60) == [f"{END}防府市 避難指示を解除{LOW}"]


def test_one_rivers_floodings_do_not_crowd_another_river_out_of_the_subject(office):
    office.tell(TOWN).once()
    (subject,) = office.once(flooded(OVERFLOW | BREACH | {"右田（左岸）": ("越水", "右田")}), telegram("40", **OTHER))
    assert "別川" in subject and subject.endswith("／ほか1件")


def test_a_bulletin_that_changes_nothing_is_no_new_alarm_to_a_rivers_recipient(office):
    office.tell(RIVER).once(flooded(OVERFLOW))
    assert office.once(flooded(OVERFLOW, 2, 1)) == [f"{FIVE}架空川 種類51は継続中（第2号）"]


@pytest.mark.parametrize(("corrected", "is_told"), [(2, False), (3, True)])
def test_a_missed_breach_is_dropped_only_by_a_correction_of_its_own_bulletin(office, corrected, is_told):
    office.tell(TOWN).once(telegram("40"))
    correction = telegram("41", corrected, 3, info="訂正", issued=corrected - 1)
    (subject,) = office.once(flooded(BREACH, 2, 1), telegram("41", 3, 2), correction)
    assert ("堤防決壊" in subject) == is_told


def test_ends_that_come_together_are_each_named_once(office):
    office.tell(TOWN).once(telegram("40"), telegram("30", **OTHER))
    told = office.once(telegram("10", 2, 1), telegram("10", 2, 1, **OTHER))
    assert [(subject.count("架空川"), subject.count("別川")) for subject in told] == [(1, 1)]


def test_a_breach_that_is_heard_of_late_is_named(office):
    office.tell(TOWN, RIVER).once(telegram("40"))
    office.once(telegram("41", 3, 2))
    assert sorted(office.once(flooded(BREACH, 2, 1))) == [
        f"{FOUR}防府市 種類41（架空川・一時レベル5・経過のまとめ）／一時、架空川の氾濫発生：高井（右岸）で堤防決壊",
        "【過去の発表】架空川 第2号 種類51（現在は種類41）",
    ]


@pytest.mark.parametrize("fault", ["level = ", None], ids=["broken", "deleted"])
def test_an_order_whose_file_fails_is_not_lifted(office, fault):
    office.write("site.toml", SPEAKING)
    ordered(office.tell(TOWN))
    path = office.write("content/orders/a.toml", fault or "")
    if fault is None:
        path.unlink()
    told = office.once()
    assert told and not any("解除" in subject or "引下げ" in subject for subject in told)
    assert tags(ordered(office)) == ["【警戒レベル4】"]


def test_a_standby_that_lacks_an_order_takes_nothing_back_and_tells_the_rest(tmp_path, mailbox):
    primary, standby = (Office(tmp_path / name, mailbox, str(tmp_path / "www")) for name in ("one", "two"))
    primary.write("site.toml", SPEAKING)
    primary.tell(TOWN).add(telegram("30"))
    shutil.copytree(primary.folder, standby.folder, dirs_exist_ok=True)
    assert tags(ordered(primary)) == ["【警戒レベル4】"]
    assert standby.once() == []
    standby.write("content/bulletins/later.xml", telegram("40", 2, 2))
    assert tags(standby.once()) == [FOUR]
