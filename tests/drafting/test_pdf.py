import unicodedata

import pypdfium2
import pytest
import zxingcpp

from tests.support.sites import Site, tree
from tests.support.telegrams import AREA, telegram

pytestmark = pytest.mark.usefixtures("pinned_font")


@pytest.fixture(scope="module")
def exercise(tmp_path_factory):
    return Site.started(tmp_path_factory.mktemp("exercise"), "--demo")


def printed(site, river, *options):
    pdf = pypdfium2.PdfDocument(site.run("pdf", river, "--output", site.folder / "out.pdf", *options).path.read_bytes())
    text = "".join(page.get_textpage().get_text_bounded() for page in pdf)
    return pdf, unicodedata.normalize("NFKC", "".join(text.split()))


def test_the_form_survives_a_fax(exercise):
    pdf, text = printed(exercise, "物部川")
    assert len(pdf) <= 4
    assert pdf[0].get_size() == pytest.approx((595, 842), abs=1)
    parts = [
        "訓練",
        "レベル3氾濫警報",
        "洪水予報第2号",
        "令和8年7月7日15時10分",
        "共同発表",
        "(見出し)",
        "(主文)",
        "早見表",
    ]
    parts += ["(雨量)", "(水位または流量)", "EL=11.68m", "(受け持ち区間)", "今後の雨", "088-832-0779"]
    parts += [
        "第2号レベル3氾濫警報(発表)令和",
        "警戒レベル2警戒レベル2未満",
        "一律に表示",
        "key=hayamihyo",
        "reference.html",
    ]
    assert [each for each in parts if each not in text] == []
    assert "写し" not in text
    faxed = [page.render(200 / 72).to_pil().convert("L").point(lambda value: 255 * (value > 128)) for page in pdf]
    assert len({code.text for page in faxed for code in zxingcpp.read_barcodes(page)}) == 4
    assert all(
        red == green == blue for _, (red, green, blue) in pdf[1].render(1).to_pil().convert("RGB").getcolors(99999)
    )


def test_an_earlier_number_with_the_check_sheet(exercise):
    text = printed(exercise, "saba", "--number", 1, "--check-sheet")[1]
    assert all(each in text for each in ("第1号", "第3受報者", "防府市水防本部", "水災害予報センター", "082-511-6491"))


def test_a_draft_is_marked_on_every_page_and_nothing_is_issued(tmp_path):
    site = Site.started(tmp_path)
    site.write("site.toml", 'operator = "山口河川国道事務所"\nissuing_office = "山口河川国道事務所"')
    levels = site.write("levels.csv", "station,time,value\n新橋,2026-09-01 10:00,4.7")
    draft = site.run("draft", "saba", "--levels", levels, "--now", "2026-09-01T10:05").path
    pdf, text = printed(site, "saba", "--draft", draft, "--now", "2026-09-01T10:05")
    assert len(pdf) > 1
    assert all("案（未発表）" in page.get_textpage().get_text_bounded() for page in pdf)
    assert ("官署名山口河川国道事務所下関地方気象台" in text, text.count("□承認")) == (True, 2)
    assert [each for each in ("正規", "写し", "訓練") if each in text] == []
    assert tree(site.folder / "content/bulletins") == {}
    assert "not 小瀬川" in site.run("pdf", "oze", "--draft", draft, "--output", "x", "--now", "2026-09-01T10:05").err


def test_a_relayed_copy_says_so(site):
    text = printed(site.add(telegram("40"), telegram("20", 2, 1, status="訓練")), AREA)[1]
    assert all(each in text for each in ("正規", "写し", "原本ではありません"))


def test_an_exception_zones_notice(exercise):
    text = printed(exercise, "saba", "--zone", "区域②", "--place", "山口市架空地区")[1]
    assert all(each in text for each in ("訓練", "佐波川山口市架空地区付近氾濫発生情報", "右岸25k100"))


def test_without_a_browser_it_says_how_to_get_one(site):
    site.add(telegram()).write("site.toml", 'chromium = "/nowhere/chromium"')
    result = site.run("pdf", AREA, "--output", site.folder / "out.pdf")
    assert (result.status, "playwright install chromium" in result.err) == (1, True)
