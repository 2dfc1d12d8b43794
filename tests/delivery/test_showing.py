"""The receipts on the desk and on the form's check sheet."""

import lxml.html

from site_builder.drafting.pdf import choose, form_html
from site_builder.drafting.river_office import open_office
from tests.delivery.posting import RIVER, TOWN
from tests.support.desk import at_the_desk
from tests.support.telegrams import AREA, at, telegram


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


def test_the_check_sheet_is_filled_from_its_own_bulletins_receipts(office, mailbox):
    def sheet(number):
        river = open_office(office.folder, AREA)
        html = lxml.html.fromstring(form_html(river, choose(river, number, None, False), check_sheet=True))
        rows = [[cell.text_content().strip() for cell in row] for row in html.xpath("//*[@class='sheet']//tr[td]")]
        return [(row[1], bool(row[4]), row[5]) for row in rows]

    listed = 'recipients = [{ name = "防府市 水防本部" }, { name = "警察" }]'
    office.write("rivers/kaku.toml", f'code = "{AREA}"\nname = "架空川"\n{listed}')
    office.tell(TOWN, RIVER).once(telegram("40"))
    mailbox.refusals[RIVER["mail"]] = "550 full"
    office.once(telegram("41", 2, 1))
    assert sheet(1) == [
        ("防府市 水防本部", True, "メール送信済み"),
        ("警察", False, ""),
        ("河川課", True, "メール送信済み"),
    ]
    assert sheet(2) == [("防府市 水防本部", False, ""), ("警察", False, ""), ("河川課", False, "メール送信失敗")]
    office.write("deliveries/outbox.sqlite3", b"damaged" * 1000)
    assert sheet(2)[1] == ("警察", False, "送信記録を読めません")
