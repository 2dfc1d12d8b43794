"""A municipality's page, poster and card, and what a river's page puts first."""

import io

import pypdfium2
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from site_builder.atlas.names import point_in
from tests.browser.test_access import check
from tests.browser.test_dashboard import explore
from tests.browser.test_snapshots import SABA, TOWN_STATES, picture, settled
from tests.support.telegrams import HOFU, YAMAGUCHI, Station, at, telegram
from tests.support.warnings import warning

SITE = "https://bousai.example.jp/"
BOXES = "found => found.map(element => element.getBoundingClientRect().toJSON())"


@pytest.mark.parametrize("state", TOWN_STATES)
def test_each_state_of_a_town_passes_axe(open_page, gallery, state):
    check(settled(open_page(f"{gallery.url}/en/municipalities/{gallery.exhibits[state].town}.html", 320)))


def test_the_first_screen_says_which_hazard_where_since_when_and_what_to_do(open_page, gallery):
    page = settled(open_page(f"{gallery.url}/municipalities/{gallery.exhibits['split city'].town}.html", height=640))
    for part, words in {
        ".verdict": "大雨特別警報",
        ".leading": "東灘区 7月7日 14:20から",
        ".meaning": "上の階",
    }.items():
        expect(page.locator(f".hero {part}")).to_contain_text(words)
        expect(page.locator(f".hero {part}")).to_be_in_viewport(ratio=1)


def printed(page):
    """What the codes on a poster's only sheet say."""
    page.locator(".poster:visible img").evaluate_all(
        "images => Promise.all(images.map(each => (each.loading = 'eager', each.decode())))"
    )
    (sheet,) = pypdfium2.PdfDocument(page.pdf(format="A4", margin=dict.fromkeys(("top", "bottom"), "12mm")))
    return sorted(code.text for code in zxingcpp.read_barcodes(sheet.render(scale=2).to_pil()))


@pytest.mark.parametrize("url", [SITE, ""])
def test_the_poster_is_one_sheet_with_its_towns_codes_and_no_level(open_page, served, url):
    served.write("site.toml", f'url = "{url}"' if url else "")
    served.add(telegram("40", stations=[Station(level=4, towns=(YAMAGUCHI, HOFU))])).build()
    for folder in ("", "en/", "easy/") if url else ("easy/",):
        path = f"{folder}municipalities/{HOFU[0]}.html"
        page = open_page(f"{served.url}/{path}", time=at(1), color_scheme="dark")
        links = page.locator(".qr a").evaluate_all("links => links.map(link => link.getAttribute('href'))")
        assert sum(str(point_in(HOFU[0]).longitude) in link for link in links) == 3
        page.click("a[href*='posters/']")
        expect(page.locator(".poster:visible")).to_have_count(1)
        assert page.locator(".l4").count() == 0
        assert printed(page) == sorted(links + [url + path] * bool(url))
    check(page)
    page.locator(".poster:visible .screen a").click()
    expect(page.locator(".verdict")).to_be_visible()


def test_a_towns_codes_scan_from_a_screen(open_page, exercise):
    page = open_page(f"{exercise.url}/municipalities/{HOFU[0]}.html", 1024)
    picture(page, 10)
    codes = zxingcpp.read_barcodes(Image.open(io.BytesIO(page.locator(".qr").screenshot())))
    links = page.locator(".qr a").evaluate_all("links => links.map(link => link.getAttribute('href'))")
    assert sorted(code.text for code in codes) == sorted(links)


def test_the_card_fits_its_frame_with_a_notice_three_warnings_a_river_and_a_banner(open_page, served):
    served.write("site.toml", "warnings = true")
    served.add(telegram(), warning({HOFU: "33"}, notice="長い注意事項です。" * 9))
    served.add(warning({HOFU: "49"}, word="土砂"), warning({HOFU: "08"}, word="高潮")).build()
    for folder in ("", "en/", "easy/"):
        page = open_page(f"{served.url}/{folder}embed/{HOFU[0]}.html", 320, time=at(3), height=280)
        expect(page.locator(".others .badge")).to_have_count(3)
        for part in ("#stale", ".state", ".others", "#checked", "footer"):
            expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
        expect(page.locator(".lines b")).to_be_in_viewport()
        assert page.evaluate("document.documentElement.scrollHeight") == 280


@pytest.mark.parametrize("path", [SABA, f"en/{SABA}", f"easy/municipalities/{HOFU[0]}.html"])
def test_no_date_breaks_across_lines(open_page, exercise, path):
    page = open_page(f"{exercise.url}/{path}", 320)
    lines = page.locator(".date:visible").evaluate_all(
        """dates => dates.map(date => {
            const height = date.offsetHeight;
            date.style.whiteSpace = "nowrap";
            return height / date.offsetHeight;
        })"""
    )
    assert set(lines) == {1}


@pytest.mark.parametrize("width", [360, 1280])
def test_the_explorer_numbers_each_forecast_and_keeps_its_labels_off_the_lines(open_page, exercise, width):
    page = explore(open_page(f"{exercise.url}/{SABA}", width))
    labels = page.locator(".annotation-text-g")
    expect(labels).to_have_count(13)
    assert [text for text in labels.all_text_contents() if text.isdigit()] == list("12345")
    boxes = labels.evaluate_all(BOXES) + page.locator(".xy .nsewdrag").evaluate_all(BOXES)
    assert len(boxes) == 14
    for index, one in enumerate(boxes):
        for other in boxes[:index]:
            across = min(one["right"], other["right"]) - max(one["left"], other["left"])
            down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
            assert min(across, down) <= 1, (one, other)
