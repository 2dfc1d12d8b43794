"""From an editor's form to a town's mailbox."""

import shutil

from tests.delivery.posting import SETTINGS, TOWN
from tests.support.desk import at_the_desk
from tests.support.sites import ROOT
from tests.support.telegrams import at

SABA = "870707000100"


def test_a_town_is_mailed_the_corrected_bank_and_then_a_breach_elsewhere(office, mailbox):
    office.write("site.toml", f'{SETTINGS}operator = "下関地方気象台"\nissuing_office = "下関地方気象台"\n')
    (office.folder / "rivers").mkdir(exist_ok=True)
    shutil.copy(ROOT / "rivers/saba.toml", office.folder / "rivers")
    office.tell(TOWN).once()

    def mailed(form, station, place, cause, **typed):
        report = {"flooding_station_0": station, "flooding_place_0": place, "flooding_cause_0": cause}
        form.press("文案を作る", **report, **typed).press("発表の確認へ").press("正規として発表する", agreed="yes")
        (subject,) = office.once(now=12.1)
        return subject, mailbox.text()

    with at_the_desk(office, at(12)) as editor:
        reporting = {"river": SABA, "real": "yes", "report": "yes"}
        mailed(editor.open("levels", **reporting), "新橋", "防府市右田（左岸）", "越水")
        correction = editor.open("river", river=SABA).follow("第1号を訂正")
        subject, text = mailed(correction, "新橋", "防府市右田（右岸）", "", correction="岸の誤り")
        assert "【訂正】" in subject
        assert all(words in text for words in ("右田（右岸）", "岸の誤り"))
        subject, text = mailed(editor.open("levels", **reporting), "漆尾", "防府市和字（左岸）", "堤防決壊")
        assert all(words in subject for words in ("堤防決壊", "和字"))
        assert ("越水" in text, "右田（左岸）" in text) == (True, False)
