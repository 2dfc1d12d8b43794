"""Who is told of a danger that has no level, through a real watcher and a real mail server."""

from tests.delivery.posting import SETTINGS, TOWN
from tests.support.rain_bulletins import rain
from tests.support.telegrams import HOFU, telegram
from tests.support.warnings import snapshot, warning

RAINBAND = "【速報】防府市 線状降水帯発生"


def following(office, *recipients):
    office.write("site.toml", SETTINGS + f'warnings = true\nmunicipalities = ["{HOFU[0]}"]')
    assert office.tell(*recipients).once(telegram("10", 2, -100), snapshot({HOFU: None}, 0), now=0) == []


def test_an_alert_is_told_once_and_its_expiry_never(office, mailbox):
    following(office, TOWN | {"from_level": 4}, TOWN | {"name": "五", "mail": "five@example.jp", "from_level": 5})
    assert office.once(rain(1), now=1) == [RAINBAND]
    assert "危険が去ったとは限りません" in mailbox.text()
    assert office.once(rain(1.2, event="REPEAT"), now=1.2) == []
    assert office.once(rain(4, event="AGAIN"), now=4) == [RAINBAND]
    assert office.once(now=7.5) == []


def test_an_alert_and_a_level_each_name_the_other(office):
    following(office, TOWN)
    told = office.once(warning({HOFU: "03"}, 1), rain(1), now=1)
    assert told[-1] == f"{RAINBAND}／レベル３大雨警報は発表中"
    (ended,) = office.once(warning({HOFU: None}, 2), now=2)
    assert ended.startswith("【解除】") and ended.endswith("／線状降水帯発生の速報あり")
    assert office.once(rain(2.1, info_type="訂正"), now=2.1) == [f"【訂正】{RAINBAND}"]
    assert office.once(rain(2.2, info_type="取消"), now=2.2) == ["【要確認】防府市 線状降水帯発生の速報は取消"]
