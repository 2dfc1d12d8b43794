"""Every kind of page, for every reader."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.test_snapshots import PAGES, SABA, STATES, settled

pytestmark = pytest.mark.slow

OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


# axe leaves the rule on target size off unless it is asked for.
TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
# WCAG 1.4.12. The policy forbids a style element, so it is set on each element.
WIDEN_SPACING = """() => document.querySelectorAll("body, body *:not(svg *, rt)").forEach(each => {
    Object.assign(each.style, {lineHeight: "1.5", letterSpacing: ".12em", wordSpacing: ".16em"});
    if (each.tagName === "P") each.style.marginBottom = "2em";
})"""


def violations(page, **options):
    options.setdefault("runOnly", {"type": "tag", "values": TAGS})
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    found = Axe().run(page, options={"resultTypes": ["violations"], "preload": False, **options}).response["violations"]
    return [(each["id"], each["nodes"][0]["html"][:200]) for each in found]


def check(page):
    assert violations(page) == []
    page.emulate_media(color_scheme="dark")  # Only colours differ in the dark.
    assert violations(page, runOnly=["color-contrast", "link-in-text-block"]) == []
    never_scrolls_sideways(page)


def never_scrolls_sideways(page):
    assert page.evaluate(OVERFLOW) == 0
    page.evaluate("document.documentElement.style.fontSize = '200%'")
    assert page.evaluate(OVERFLOW) == 0, "at 200% text"
    page.evaluate("document.documentElement.style.fontSize = ''")
    page.evaluate(WIDEN_SPACING)
    assert page.evaluate(OVERFLOW) == 0, "with wider spacing"


@pytest.mark.parametrize(
    "path", [*PAGES.values(), "en/index.html", "easy/index.html", "en/municipalities/3921200.html"]
)
def test_each_kind_of_page_passes_axe_and_never_scrolls_sideways(open_page, exercise, path):
    check(settled(open_page(f"{exercise.url}/{path}", 320)))


@pytest.mark.parametrize("state", STATES[4:])
def test_each_state_does(open_page, gallery, state):
    check(settled(open_page(f"{gallery.url}/en/rivers/{gallery.exhibits[state].area}.html", 320)))


def test_a_permanent_page_and_a_crowded_dashboard_with_its_banner_do(open_page, gallery):
    check(
        settled(
            open_page(f"{gallery.url}/{gallery.river(gallery.exhibits['corrected'].area)['history'][1]['page']}", 320)
        )
    )
    page = settled(open_page(f"{gallery.url}/index.html", 320))
    page.context.set_offline(True)
    expect(page.locator("#stale")).to_be_visible()
    check(page)


def test_the_first_screen_of_a_phone_answers_the_question(open_page, exercise):
    page = settled(open_page(f"{exercise.url}/{SABA}", height=640))
    for part in ("h1", ".verdict", ".meaning", ".issued", ".headline"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize("key", ["Tab", "Shift+Tab"])
def test_the_banner_never_hides_what_has_the_focus(open_page, gallery, key):
    page = settled(open_page(f"{gallery.url}/easy/rivers/{gallery.exhibits['level 5'].area}.html", 320, height=500))
    page.context.set_offline(True)
    expect(page.locator("#stale")).to_be_visible()
    gaps = []
    for _ in range(25):
        page.keyboard.press(key)
        gaps += page.evaluate(
            """() => document.activeElement.closest("main") ? [document.activeElement.getBoundingClientRect().bottom
                - document.getElementById("stale").getBoundingClientRect().bottom] : []"""
        )
    assert len(gaps) > 10
    assert min(gaps) > 8


def test_nothing_blocks_the_first_paint(open_page, exercise):
    page = settled(open_page(f"{exercise.url}/{SABA}"))
    loaded = page.evaluate(
        "performance.getEntriesByType('resource').map(each => [each.name, each.renderBlockingStatus])"
    )
    assert {status for _, status in loaded} == {"non-blocking"}
    later = [path.relative_to(exercise.output).as_posix() for path in exercise.output.glob("assets/later.*")]
    allowed = {f"{exercise.url}/{path}" for path in ("api/v1/status.json", "checked.svg", *later)}
    assert {name for name, _ in loaded} <= {*allowed, page.url}


def test_the_keyboard_reaches_a_town_through_search(open_page, exercise):
    page = open_page(f"{exercise.url}/index.html")
    for key in ("Tab", "Enter", "Tab"):
        page.keyboard.press(key)
    page.keyboard.insert_text("防府")
    expect(page.locator("#search a")).to_have_count(1)
    page.keyboard.press("Tab")
    expect(page.locator("#search button")).to_be_focused()  # It finds a town by the reader's position.
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("防府市")


def test_without_colour_and_on_paper_a_level_has_its_number_and_name(open_page, exercise):
    page = open_page(f"{exercise.url}/{SABA}", 794, forced_colors="active")
    page.emulate_media(media="print")
    expect(page.locator(".verdict")).to_contain_text("レベル５氾濫特別警報")
    for level in "25":
        assert all(level in each for each in page.locator(f"td.l{level}, .badge.l{level}").all_inner_texts())
    expect(page.locator(".drill")).to_be_visible()
    expect(page.locator(".qr img").first).to_be_visible()
    expect(page.locator("#pin")).to_be_hidden()
