"""An evacuation order in Chromium: entered at the desk by keyboard alone, and read on a phone."""

import gzip

import pytest
from playwright.sync_api import expect

from tests.browser.test_access import violations
from tests.browser.test_desk import PATIENCE, check, enter_on, tab_to
from tests.support.desk import serving_desk
from tests.support.orders import HOFU, order
from tests.support.sites import Site


@pytest.fixture(scope="module")
def practice(tmp_path_factory):
    site = Site.started(tmp_path_factory.mktemp("renshu"), "--demo")
    site.write("site.toml", 'languages = ["ja"]\n' + (site.folder / "site.toml").read_text(encoding="utf-8"))
    return site


def tick(page, words, arrows=0):
    tab_to(page, words)
    for key in ["ArrowDown"] * arrows or ["Space"]:
        page.keyboard.press(key)


def test_an_order_is_entered_and_lifted_by_keyboard(open_page, practice):
    with serving_desk(practice) as url:
        page = open_page(url, 1024, permissions=["clipboard-read", "clipboard-write"])
        page.set_default_timeout(PATIENCE)
        enter_on(page, "避難情報を入力する")
        check(page)
        tick(page, "高齢者等避難", arrows=2)
        tick(page, "洪水", arrows=2)
        tick(page, "防府市全域")
        enter_on(page, "ページを確認する")
        expect(page.frame_locator("iframe").locator("#orders")).to_contain_text("緊急安全確保")
        page.locator("iframe").evaluate("frame => frame.hidden = true")  # axe cannot run where scripts are off.
        check(page)
        enter_on(page, "訓練として公開する")
        check(page)
        tab_to(page, "コピー")
        page.keyboard.press("Enter")
        expect(page.get_by_text("コピーしました")).to_be_visible()
        assert "防府市全域に、土砂災害に関する警戒レベル5" in page.evaluate("navigator.clipboard.readText()")
        enter_on(page, "避難情報の一覧へ")
        check(page)
        enter_on(page, "解除")
        check(page)
        enter_on(page, "解除して公開する")
        expect(page.locator("#text-speaker")).to_contain_text("緊急安全確保を解除しました")


@pytest.mark.parametrize(("name", "danger"), [("exercise", ".verdict"), ("second", ".beside")])
def test_an_order_and_the_gravest_danger_share_a_phones_first_screen(open_page, practice, name, danger):
    areas = [f"第{number}地区" for number in range(40)]
    practice.write(f"content/orders/{name}.toml", order(level=5, areas=areas, drill="true"))
    practice.build(None)
    path = practice.output / f"municipalities/{HOFU}.html"
    assert len(gzip.compress(path.read_bytes())) <= 12 * 1024
    page = open_page(path.as_uri(), 360)
    orders, level = (page.locator(selector).first.bounding_box() for selector in ("#orders", danger))
    assert orders["y"] < level["y"]
    assert level["y"] + level["height"] <= 640
    assert violations(page) == []


def test_lesser_orders_and_the_contact_leave_the_agencies_level_on_the_card(open_page, tmp_path):
    site = Site.started(tmp_path, "--demo")
    site.write("site.toml", 'telephone = "0835-00-0000"\n' + (site.folder / "site.toml").read_text(encoding="utf-8"))
    site.write("content/orders/second.toml", order(level=3, drill="true"))
    site.build(None)
    for folder in ("", "en/", "easy/"):
        page = open_page((site.output / f"{folder}embed/{HOFU}.html").as_uri(), 320, height=280)
        for part in ("#orders .l4", ".state", ".ask a"):
            expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
