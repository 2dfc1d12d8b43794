"""The dashboards and the wall under a national typhoon, and the wall of one office."""

import gzip
import io
import re
from datetime import timedelta

import pypdfium2
import pytest
from playwright.sync_api import expect

from benchmarks import typhoon
from site_builder.bundled import THEME
from tests.browser.test_freshness import checked, is_
from tests.support.servers import serving_folder
from tests.support.sites import Site
from tests.support.telegrams import AREA, HIKARI, HOFU, Station, at, telegram
from tests.support.warnings import warning

pytestmark = pytest.mark.slow

SCREENS = pytest.mark.parametrize(("width", "height"), [(1920, 1080), (1366, 768)])
# How far the page could scroll, and the items that are cut off by their pane or the screen.
SPILL = """() => [document.documentElement.scrollHeight - innerHeight, document.documentElement.scrollWidth - innerWidth,
    [...document.querySelectorAll(".paged li")].filter((item) => item.offsetHeight && item.getBoundingClientRect().bottom >
    Math.min(innerHeight, item.closest(".paged").getBoundingClientRect().bottom) + 1).length]"""
SHOWN = (
    "[...document.querySelectorAll('.wall li:not(.off):not([hidden]) > a')].map((each) => each.getAttribute('href'))"
)


@pytest.fixture(scope="module")
def storm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("storm")
    latest = {bulletin.area: bulletin for bulletin in reversed(typhoon.bulletins(1000))}
    typhoon.write_national_site(folder, list(latest.values()))
    site = Site(folder)
    site.write("site.toml", (folder / "site.toml").read_text(encoding="utf-8") + 'languages = ["en"]\n')
    for unseen in ("river.html", "river-map.svg", "municipality.html", "embed.html", "feed.atom"):
        site.write(f"themes/default/templates/{unseen}", "")  # They would take most of the time.
    assert site.build(typhoon.NOW).faults == []
    with serving_folder(site.output) as site.url:
        yield site


def levels_of(site):
    index = site.json("index")
    return {
        f"{folder}/{each['code']}.html": each["verdict"]["level"]
        for folder in ("rivers", "municipalities")
        for each in index[folder]
        if each["verdict"]["level"]
    }


def test_the_dashboard_is_light_and_short_and_names_levels_5_and_4(open_page, storm):
    for path in ("index.html", "prefectures/01.html"):
        assert len(gzip.compress((storm.output / path).read_bytes(), 6)) <= 30_000
    page = open_page(f"{storm.url}/index.html", height=640, java_script_enabled=False)
    assert page.evaluate("document.documentElement.scrollHeight") <= 8 * 640
    named = page.evaluate(
        "[...document.querySelectorAll('#rivers a, #towns a')].filter((each) => !each.closest('details'))"
        ".map((each) => each.getAttribute('href'))"
    )
    assert {path for path, level in levels_of(storm).items() if level >= 4} <= set(named)
    expect(page.locator(".land a")).to_have_count(47)
    expect(page.locator(".folds > *")).to_have_count(47)


def test_the_english_dashboard_is_as_short(open_page, storm):
    page = open_page(f"{storm.url}/en/index.html", height=640)
    page.evaluate("document.getElementById('freshness').remove()")  # The storm is long past.
    assert page.evaluate("document.documentElement.scrollHeight") <= 8 * 640


def test_the_first_screen_has_the_counts_the_map_and_the_worst_place(open_page, storm):
    page = open_page(f"{storm.url}/index.html", height=640)
    page.evaluate("document.getElementById('freshness').remove()")  # The storm is long past.
    for part in (".counts", ".atlas", "#worst li:first-child"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    expect(page.locator("#worst .badge").first).to_contain_text("レベル5")


@pytest.mark.parametrize("folder", ["", "en/"])
def test_without_a_script_the_worst_place_is_on_the_first_screen(open_page, storm, folder):
    page = open_page(f"{storm.url}/{folder}index.html", height=640, java_script_enabled=False)
    expect(page.locator("#worst li:first-child")).to_be_in_viewport(ratio=1)


def test_no_count_breaks_across_lines(open_page, storm):
    page = open_page(f"{storm.url}/index.html")
    for width in (320, 360, 832, 1000, 1280):
        page.set_viewport_size({"width": width, "height": 640})
        lines = page.locator(".counts b").evaluate_all(
            "counts => counts.map(count => count.offsetHeight / parseFloat(getComputedStyle(count).fontSize))"
        )
        assert max(lines) < 1.7, width
        assert page.evaluate(
            "[...document.querySelectorAll('.counts li')].every(li => li.scrollWidth <= li.offsetWidth)"
        )


def test_a_prefectures_table_sorts_and_prints_on_a4(open_page, storm):
    page = open_page(f"{storm.url}/prefectures/12.html", 1024)
    landslides = page.locator("#town-table tbody td:nth-child(5)")
    for is_descending in (True, False):
        page.get_by_role("button", name="土砂").click()
        levels = [int(text.replace("−", "0")) for text in landslides.all_text_contents()]
        assert (len(levels), levels) == (54, sorted(levels, reverse=is_descending))
    towns = page.locator("#town-table tbody th").all_text_contents()
    printed = pypdfium2.PdfDocument(io.BytesIO(page.pdf(prefer_css_page_size=True)))
    assert len(printed) <= 3
    assert printed[0].get_size() == pytest.approx((595, 842), abs=2)
    sheets = [sheet.get_textpage().get_text_range() for sheet in printed]
    assert [town for town in towns if town not in "".join(sheets)] == []
    assert ["最後の変化" in text for text in sheets[:2]] == [True, True]
    assert ["千葉県 最新の発表 令和8年10月12日" in text for text in sheets[:2]] == [True, True]


@SCREENS
def test_the_wall_fits_the_typhoon_and_turns_its_pages(open_page, storm, width, height):
    page = open_page(f"{storm.url}/wall.html", width, typhoon.NOW, height)
    expect(page.locator("#stale")).to_be_visible()  # The server's clock is today's, so this is the least room.
    page.clock.pause_at(typhoon.NOW + timedelta(minutes=2))
    page.evaluate("dispatchEvent(new Event('hashchange'))")
    levels, pages = levels_of(storm), []
    for _ in range(5):
        pages.append(page.evaluate(SHOWN))
        assert page.evaluate(SPILL) == [0, 0, 0]
        assert levels[pages[-1][0]] == 5
        expect(page.locator("#places .paging")).to_contain_text(f"{len(levels) - len(pages[-1])}件は画面外")
        page.clock.run_for(10_000)
    assert (len(set(map(tuple, pages))), pages[4]) == (4, pages[0])
    for part in (".atlas", "#clock", "#latest li:first-child"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


def test_turning_shows_every_place_of_a_prefecture(open_page, storm):
    page = open_page(f"{storm.url}/wall.html#12", 1366, typhoon.NOW, 768)
    expect(page.locator(".land a")).to_have_count(54)
    seen = set()
    for _ in range(4):
        seen.update(page.evaluate(SHOWN))
        page.clock.run_for(10_000)
    assert {path for path in levels_of(storm) if path.startswith("municipalities/12")} <= seen


@SCREENS
def test_one_towns_wall_is_its_whole_picture(open_page, served, width, height):
    served.write("site.toml", f'languages = []\nwarnings = true\nmunicipalities = ["{HOFU[0]}"]')
    checked(served, 1, telegram("30"), warning({HOFU: "49"}, 0.5, "土砂"))
    page = is_(open_page(f"{served.url}/wall.html", width, at(1), height), "fresh")
    station = page.locator("#stations li")
    expect(station.locator(".small-chart")).to_be_in_viewport(ratio=1)
    expect(station).to_contain_text(re.compile("3.10.*予測の最高値.*3.80.*避難判断水位まで.?0.90", re.S))
    expect(page.locator(".hazards div").filter(has_text="土砂")).to_contain_text("レベル4")
    expect(page.locator(".hazards div").filter(has_text="高潮")).to_contain_text("未確認")
    assert page.evaluate(SPILL) == [0, 0, 0]
    checked(served, 1, telegram("40", 2, 1, stations=[Station(level=4, values=(5.2, 5.5, 5.4, 5.1))]))
    page.clock.run_for(21_000)
    expect(station).to_contain_text("5.20")
    # The landslide warning had it at level 4 already, but the river calls for another evacuation.
    expect(page.locator("#rise li")).to_have_text(["防府市 → レベル4 氾濫危険警報 架空川"])


def test_a_town_with_no_station_gives_the_wall_to_its_warnings(open_page, served):
    served.write("site.toml", f'languages = []\nwarnings = true\nmunicipalities = ["{HOFU[0]}"]')
    checked(served, 1, warning({HOFU: "33"}), warning({HOFU: "49"}, 0.5, "土砂"))
    page = is_(open_page(f"{served.url}/wall.html", 1366, at(1), 768), "fresh")
    assert page.locator(".hazards").bounding_box()["width"] > 1366 / 2
    page.evaluate("document.querySelector('#places .paged').style.maxHeight = '200px'")
    page.evaluate("dispatchEvent(new Event('hashchange'))")  # Now the card is taller than its pane.
    assert page.evaluate(SPILL) == [0, 0, 0]


def test_the_tables_order_survives_an_update(open_page, served):
    served.write("site.toml", "languages = []")
    checked(served, 1, telegram("30", stations=[Station("上橋", 3), Station("下橋", 2, (HIKARI,))]))
    page = is_(open_page(f"{served.url}/prefectures/35.html", 1024, at(1)), "fresh")
    page.get_by_role("button", name="最高").click()
    checked(served, 1, telegram("40", 2, 1, stations=[Station("上橋", 4), Station("下橋", 2, (HIKARI,))]))
    page.clock.run_for(21_000)
    expect(page.locator("#town-table .full")).to_contain_text(["レベル2", "レベル4"])


def pin(page, *paths):
    page.evaluate("(pins) => (localStorage.kawarabanPins = JSON.stringify(pins))", dict.fromkeys(paths, "地域"))
    page.reload()


def test_pinned_areas_get_their_charts_or_the_wall_says_that_it_lacks_them(open_page, served):
    served.write("site.toml", "languages = []")
    checked(served, 1, telegram("30", stations=[Station("上橋", 3), Station("下橋", 2, (HIKARI,))]))
    page = open_page(f"{served.url}/wall.html#pinned", 1366, at(1), 768)
    pin(page, f"municipalities/{HIKARI[0]}.html")
    expect(page.locator("#stations h3")).to_contain_text(["下橋"])
    expect(page.locator(".small-chart")).to_have_count(1)
    page.route("**/assets/wall/*", lambda route: route.abort())
    page.reload()
    expect(page.locator("#incomplete")).to_be_visible()
    expect(page.locator(".wall a:visible")).to_have_text(["光市"])
    expect(page.locator("#no-stations")).to_be_hidden()


def test_a_calm_pinned_river_says_nothing_of_the_weather(open_page, served):
    served.write("site.toml", "languages = []\nwarnings = true")
    checked(served, 1, telegram("10"), warning({HOFU: "33"}))
    page = open_page(f"{served.url}/wall.html#pinned", 1366, at(1), 768)
    pin(page, f"rivers/{AREA}.html")
    expect(page.locator("#nothing")).to_contain_text("洪水予報はありません", use_inner_text=True)
    expect(page.locator("#nothing")).not_to_contain_text("大雨", use_inner_text=True)


@pytest.mark.parametrize("own", ["templates/wall.html", "js/wall.js", "css/wall.css"])
def test_a_site_with_its_own_list_for_a_wall_keeps_it(open_page, served, own):
    served.write("site.toml", "languages = []")
    listed = (THEME / "templates/parts/wall-list.html").read_text(encoding="utf-8")
    template = '{% extends "base.html" %}{% block content %}' + listed + "{% endblock %}"
    served.write(
        f"themes/default/{own}", template if own.endswith("html") else (THEME / own).read_text(encoding="utf-8")
    )
    assert served.add(telegram("40")).build().faults == []
    page = open_page(f"{served.url}/wall.html#35", 1366)
    expect(page.locator(".wall a:visible")).to_have_text(["架空川", "防府市"])
    page.select_option("select", "pinned")
    expect(page.locator(".wall a:visible")).to_have_count(0)
