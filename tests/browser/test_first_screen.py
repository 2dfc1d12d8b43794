"""A phone of 360 by 640 with no script shows the level, the hazard, the place and the action without scrolling."""

from datetime import datetime

import pytest

from tests.browser.test_snapshots import SABA
from tests.support.orders import order
from tests.support.sites import KOYOSHI, YURIHONJO, koyoshi, needs_shared, shared

FOLDERS = ("", "en/", "easy/")
REAL = {
    "子吉川": (koyoshi()[:5], YURIHONJO, "2026-10-21T20:20+09:00"),
    "最上川": (shared("telegrams/samples-2026/16_11_0[12]*"), "0636700", "2024-07-26T04:30+09:00"),
    "Fukui": (shared("warnings/live/*fukui_1*"), "1820100", "2026-12-31T00:00+09:00"),
    "Okinawa": (shared("warnings/outlook/*"), "4721500", "2026-05-31T21:00+09:00"),
}
# Where each line of an element's text starts, as the character before and the character after.
LINE_BREAKS = """element => {
    const breaks = [], walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    let before = null;
    while (walker.nextNode()) {
        const node = walker.currentNode;
        for (let index = 0; index < node.length && !node.parentElement.closest("rt"); index++) {
            const range = document.createRange();
            range.setStart(node, index);
            range.setEnd(node, index + 1);
            const box = range.getBoundingClientRect();
            if (before && box.width && box.left < before.left) breaks.push(before.text + node.data[index]);
            before = {left: box.width ? box.left : before?.left, text: node.data[index]};
        }
    }
    return breaks;
}"""


def below_the_fold(open_page, url, *parts):
    page = open_page(url, height=640, java_script_enabled=False)
    boxes = {part: page.locator(part).first.bounding_box() for part in parts}
    return {part: box["y"] + box["height"] for part, box in boxes.items() if box["y"] + box["height"] > 640}


@needs_shared
@pytest.mark.parametrize(("files", "town", "now"), REAL.values(), ids=REAL)
def test_a_towns_page_in_each_language(open_page, served, files, town, now):
    served.write("site.toml", f'warnings = true\nmunicipalities = ["{town}"]')
    served.add(*files).build(datetime.fromisoformat(now))
    for folder in FOLDERS:
        url = f"{served.url}/{folder}municipalities/{town}.html"
        assert below_the_fold(open_page, url, "h1", ".verdict", ".leading", ".meaning") == {}, folder


@needs_shared
def test_a_rivers_page_and_a_towns_page_under_an_order_that_lags_the_river(open_page, served):
    files, town, now = REAL["子吉川"]
    served.write("site.toml", f'municipalities = ["{town}"]\nspeaks_for = ["{town}"]')
    served.write("content/orders/a.toml", order(municipality=f'"{town}"', issued_at=f'"{now}"'))
    assert served.add(*files).build(datetime.fromisoformat(now)).faults == []
    for folder in FOLDERS:
        for path, parts in (f"rivers/{KOYOSHI}", ["h1"]), (f"municipalities/{town}", ["#orders"]):
            url = f"{served.url}/{folder}{path}.html"
            assert below_the_fold(open_page, url, *parts, ".verdict", ".leading", ".meaning") == {}, url


@needs_shared
def test_a_flooding_that_is_graver_than_several_orders(open_page, served):
    files, town, now = REAL["子吉川"]
    served.write("site.toml", f'municipalities = ["{town}"]\nspeaks_for = ["{town}"]')
    for level in (3, 4):
        served.write(f"content/orders/{level}.toml", order(municipality=f'"{town}"', level=level, issued_at=f'"{now}"'))
    assert served.add(*files).build(datetime.fromisoformat(now)).faults == []
    for folder in FOLDERS:
        url = f"{served.url}/{folder}municipalities/{town}.html"
        assert below_the_fold(open_page, url, ".order", ".beside .when", ".beside strong") == {}, folder


@pytest.mark.parametrize("folder", ["", "easy/"])
def test_no_word_breaks_in_the_middle_at_any_width(open_page, exercise, folder):
    page = open_page(f"{exercise.url}/{folder}municipalities/3521000.html")
    breaks = set()
    for width in range(320, 420, 7):
        page.set_viewport_size({"width": width, "height": 640})
        breaks.update(page.locator(".hero").evaluate(LINE_BREAKS))
    assert len(breaks) > 5
    assert breaks & {"がけ", "け崩", "崩れ", "お知", "知ら", "らせ", "避難", "浸水", "情報"} == set()


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_phone_has_no_qr_codes_and_three_stations_fit_its_quick_table(open_page, exercise, folder):
    page = open_page(f"{exercise.url}/{folder}{SABA}")
    assert page.locator(".scroll").evaluate("table => table.scrollWidth - table.clientWidth") == 0
    assert (page.locator(".qr a:visible").count(), page.locator(".qr img:visible").count()) == (4, 0)
