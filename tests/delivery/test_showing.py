"""The receipts on the desk and on the form's check sheet."""

from tests.delivery.posting import RIVER, TOWN
from tests.support.desk import at_the_desk
from tests.support.telegrams import at, telegram


def test_the_desk_shows_the_receipts_and_its_home_a_failure(office, mailbox):
    mailbox.refusals[TOWN["mail"]] = "550 <b>no such user</b>"
    office.tell(TOWN, RIVER).once(telegram("40"))
    with at_the_desk(office, at(12)) as editor:
        home, everything = editor.open(), editor.open("deliveries")
        failures = home.follow("送信失敗を見る")
    assert "最後のお知らせを送れなかった宛先：1件" in home.text
    assert "送信済み 河川課 【警戒レベル4相当】架空川" in everything.text
    assert ("送信失敗 防府市水防本部" in failures.text, "河川課" in failures.text) == (True, False)
    assert "550 <b>no such user</b>" in failures.text
    assert (len(mailbox.raw), "kasen@" in everything.response.text) == (1, False)
