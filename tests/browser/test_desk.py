"""The editors' guide, followed in Chromium. Its pictures are these tests' snapshots, and `make guide` renews them."""

import re

import pypdfium2
import pytest
from playwright.sync_api import expect

from site_builder.watch.running_process import WATCHER, Presence
from site_builder.watch.watcher import Watcher
from tests.browser.test_access import OVERFLOW, violations
from tests.browser.test_snapshots import compare, picture
from tests.support.desk import serving_desk
from tests.support.sites import ROOT, Site

PICTURES = ROOT / "docs/guide"
PATIENCE = 60_000
PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


@pytest.fixture(scope="module")
def practice(tmp_path_factory):
    site = Site.started(tmp_path_factory.mktemp("renshu"), "--demo")
    site.write("site.toml", (site.folder / "site.toml").read_text(encoding="utf-8") + 'languages = ["ja"]\n')
    with serving_desk(site) as site.url:
        yield site


@pytest.fixture
def page(open_page, practice):
    page = open_page(practice.url, 1024, accept_downloads=True)
    page.set_default_timeout(PATIENCE)
    return page


def check(page, name=None, tallest=None):
    """As the guide pictures it, then for every reader, then on a phone."""
    page.wait_for_load_state()
    if name:
        page.mouse.move(0, 0)
        compare(picture(page, tallest), name, PICTURES)
    folds = page.evaluate_handle("[...document.querySelectorAll('details:not([open])')]")
    assert violations(page) == []
    page.set_viewport_size({"width": 320, "height": 740})
    assert page.evaluate(OVERFLOW) == 0
    page.set_viewport_size({"width": 1024, "height": 740})
    folds.evaluate("folds => folds.forEach(fold => fold.open = false)")


def tab_to(page, words):
    """Returns how many presses it took."""
    name = (
        "(document.activeElement.labels?.[0] ?? document.activeElement).textContent + document.activeElement.ariaLabel"
    )
    skipping = 0
    if page.evaluate("document.activeElement === document.body"):  # A new screen starts with the link past its menu.
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        skipping = 2
    for presses in range(1, 80):
        page.keyboard.press("Tab")
        if words in page.evaluate(name):
            return skipping + presses
    pytest.fail(f"Tab never reaches {words}")


def enter_on(page, words):
    presses = tab_to(page, words)
    with page.expect_event("load"):
        page.keyboard.press("Enter")
    return presses + 1


def test_a_notice_takes_three_clicks_and_the_screen_says_when_the_public_has_it(page, practice, tmp_path):
    check(page, "home", 900)
    page.get_by_role("link", name="お知らせを書く").click()
    expect(page.get_by_label("見出し ※必須")).to_be_focused(timeout=PATIENCE)
    page.keyboard.type("河川敷の駐車場を閉鎖しています")
    page.keyboard.press("Tab")
    page.keyboard.type("光市の島田川《しまたがわ》河川敷には入れません。")
    page.get_by_label("山口県光市").check()
    expect(page.locator("#preview")).to_contain_text(re.compile("しまたがわ.*山口県光市", re.S), timeout=PATIENCE)
    check(page, "notice", 740)
    with Presence(practice.folder, WATCHER).held(deploys=True):
        page.get_by_role("button", name="公開する").click()
        expect(page.locator("#arrival")).to_contain_text("まだ公開サイトに届いていません", timeout=PATIENCE)
        Watcher(practice.folder, None, str(tmp_path / "public")).round(None)
        expect(page.locator("#arrival")).to_contain_text("公開サイトに送られました", timeout=PATIENCE)
    assert "駐車場を閉鎖" in (tmp_path / "public/municipalities/3521000.html").read_text(encoding="utf-8")
    check(page, "published", 600)
    enter_on(page, "「河川敷の駐車場を閉鎖しています」を今すぐ終了")
    expect(page.get_by_text("掲載の終了を保存しました")).to_be_visible()


def test_a_bulletin_by_keyboard_alone_is_issued_once_and_printed(page, practice):
    presses = enter_on(page, "洪水予報を作る")
    check(page)
    presses += enter_on(page, "島田川の訓練の予報を作る")
    expect(page.get_by_label("島田の観測")).to_be_focused(timeout=PATIENCE)
    page.keyboard.type("3.45\n3.80\n4.10\n4.20")
    presses += tab_to(page, "これまでの雨量")
    page.keyboard.type("45")
    check(page, "levels")
    with page.expect_event("load"):
        page.keyboard.press("Enter")
    check(page, "review")
    presses += enter_on(page, "発表の確認へ")
    check(page, "confirm")
    page.set_viewport_size({"width": 360, "height": 740})
    compare(picture(page), "desk-confirm-360")
    presses += tab_to(page, "訓練として発表する")
    before = set(practice.folder.glob("content/bulletins/**/*.xml"))
    # The second click comes late enough that the browser sends both.
    page.evaluate("const button = document.activeElement; button.click(); setTimeout(() => button.click(), 20)")
    page.get_by_text("発表しました：【訓練】第1号 島田川水系島田川レベル３氾濫警報").wait_for()
    assert len(set(practice.folder.glob("content/bulletins/**/*.xml")) - before) == 1
    check(page)
    presses += tab_to(page, "PDFをダウンロード")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert download.value.suggested_filename == "島田川水系島田川_20260707_第1号_訓練.pdf"
    assert "レベル３氾濫警報" in pypdfium2.PdfDocument(download.value.path())[0].get_textpage().get_text_range()
    assert presses <= 65


def test_the_grid_takes_cells_from_excel_and_leaves_a_table_with_headings_to_the_reader(page, practice):
    page.goto(f"{practice.url}levels?river=870707000100")
    page.get_by_label("観測の時刻").fill("15:10")
    page.keyboard.press("Tab")
    expect(page.get_by_label("予測2の時刻")).to_have_value("17:10")
    page.get_by_label("漆尾の観測").evaluate(PASTE, "3.9\t2.1\r\n4.0\t欠測\r\n")
    expect(page.get_by_label("堀の予測1")).to_have_value("欠測")
    page.get_by_label("新橋の観測").evaluate(PASTE, "時刻\t堀\t漆尾\t新橋\r\n15:20\t2.1\t3.9\t51\r\n")
    expect(page.get_by_label("貼り付ける表")).to_be_focused()
    page.get_by_role("button", name="文案を作る").click()
    expect(page.locator("#questions")).to_contain_text("新橋　観測 2026-07-07 15:20　51.00 m", timeout=PATIENCE)
    check(page)


def test_what_was_typed_outlives_the_back_button_and_a_reload(page, practice):
    page.goto(f"{practice.url}levels?river=870707000100")
    page.get_by_label("新橋の観測").fill("３．４５")
    page.get_by_text("簡略版にする").click()
    page.get_by_label("見出しだけ").check()
    page.get_by_role("link", name="記録").click()
    for leave in (page.go_back, page.reload):
        leave()
        expect(page.get_by_label("新橋の観測")).to_have_value("3.45")
        expect(page.get_by_label("見出しだけ")).to_be_checked()
    with page.expect_event("load"):
        page.get_by_role("button", name="入力を捨てて").click()
    expect(page.get_by_label("新橋の観測")).to_have_value("")


@pytest.mark.parametrize(
    "screen", ["settings", "thresholds?file=rivers/saba.toml", "levels?river=870707000100&report=yes"]
)
def test_the_other_screens_suit_every_reader(open_page, practice, screen):
    check(open_page(practice.url + screen, 1024))


def test_every_button_that_the_guide_names_is_on_a_screen():
    screens = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "site_builder/web/desk").rglob("*.html"))
    named = re.findall(r"\*\*［(.+?)］\*\*", (ROOT / "docs/editors-guide.ja.md").read_text(encoding="utf-8"))
    assert len(named) > 20
    assert [words for words in named if words not in screens] == []


def test_a_photo_that_is_too_large_holds_the_notice_until_it_is_given_up(page, practice, tmp_path):
    (tmp_path / "橋.jpg").write_bytes(bytes(24_000_001))
    page.goto(practice.url + "document")
    page.get_by_label("見出し ※必須").fill("橋の写真")
    page.get_by_text("写真を付ける").click()
    page.get_by_label("写真のファイル").set_input_files(tmp_path / "橋.jpg")
    page.get_by_role("button", name="下書きとして保存").click()
    expect(page.get_by_label("このファイルを付けずに続ける")).to_be_focused(timeout=PATIENCE)
    page.keyboard.press("Space")
    page.get_by_role("button", name="下書きとして保存").click()
    expect(page.get_by_text("下書きとして保存しました")).to_be_visible(timeout=PATIENCE)
