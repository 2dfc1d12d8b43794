"""Search, pins, and the explorer."""

from datetime import datetime

import pytest
from playwright.sync_api import expect

from tests.browser.test_access import violations
from tests.support.sites import KOYOSHI, koyoshi, needs_shared
from tests.support.slow import slow
from tests.support.telegrams import AREA, Station, at, telegram

PLOT = "document.querySelector('.plot')"


def test_search_by_river_station_town_or_district_in_kanji_or_kana(open_page, served):
    towns = (("0521000", "由利本荘市"), ("0620500", "新庄市"))
    served.add(
        telegram(area="820211000103", name="最上川中流", stations=[Station("二十六木橋", 3, towns)], addresses=False)
    ).build()
    page = open_page(f"{served.url}/index.html")
    for query, found in {
        "最上": ["最上川中流", "二十六木橋"],
        "もがみがわ": ["最上川中流"],
        "二十六": ["二十六木橋"],
        "ﾕﾘﾎﾝｼﾞｮｳ": ["由利本荘市"],
        "しんじょうし": ["新庄市"],
        "Shinjo": ["新庄市"],
        "新町": ["由利本荘市", "新庄市"],
        "山形県新庄": ["新庄市"],
        "どこにもない": [],
    }.items():
        page.fill("#query", query)
        expect(page.locator("#search a")).to_have_text(found)
    expect(page.locator("#search [role=status]")).to_contain_text("洪水は起こります")


def test_pins_are_kept_in_the_browser(open_page, exercise):
    page = open_page(f"{exercise.url}/municipalities/3520600.html")
    page.click("#pin")
    page.goto(f"{exercise.url}/municipalities/3521000.html")
    page.click("#pin")
    page.goto(f"{exercise.url}/index.html")
    expect(page.locator("#pinned .badge")).to_have_text(
        ["発令 警戒レベル4 避難指示", "レベル5 氾濫特別警報", "発表なし"]
    )
    page.locator("#pinned button").last.click()
    page.goto(f"{exercise.url}/wall.html#pinned")
    expect(page.locator(".wall a:visible")).to_have_text(["防府市"])


def test_the_404_page_finds_its_way_home_from_any_depth(open_page, served):
    served.build()
    served.write("output/rivers/a/missing.html", (served.output / "404.html").read_bytes())
    expect(open_page(f"{served.url}/rivers/a/missing.html").locator(".brand")).to_have_attribute(
        "href", "../../index.html"
    )


def explore(page):
    assert page.evaluate("typeof Plotly") == "undefined"
    expect(page.locator("#explorer button")).to_contain_text("MB")
    page.click("#explorer button")
    page.wait_for_selector(".scatterlayer .trace")
    return page


def traces(page, kind):
    return page.evaluate(f"{PLOT}.data.filter(each => each.meta == '{kind}').map(each => each.y)")


@pytest.mark.parametrize(("folder", "zoom"), [("", "拡大"), slow("en/", "Zoom in"), slow("easy/", "おおきく")])
def test_the_explorer_works_by_touch_in_each_language(open_page, exercise, folder, zoom):
    page = explore(open_page(f"{exercise.url}/{folder}rivers/870707000100.html", has_touch=True, is_mobile=True))
    assert [len(traces(page, kind)) for kind in ("forecast", "observed", "rain", "bulletins")] == [5, 1, 1, 1]
    span = f"{PLOT}.layout.xaxis.range.map(Date.parse).reduce((start, end) => end - start)"
    before = page.evaluate(span)
    page.get_by_role("button", name=zoom).tap()
    assert page.evaluate(span) == pytest.approx(before / 2, rel=0.01)
    page.locator("#explorer .controls button").last.tap()
    point = page.locator(".scatterlayer .trace").nth(4).locator(".point").last
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    page.touchscreen.tap(box["x"] + 3, box["y"] + 3)
    expect(page.locator(".hovertext")).to_contain_text("07/07 21:00")
    assert violations(page) == []


def test_an_open_explorer_takes_a_new_bulletin_and_keeps_names_as_text(open_page, served):
    name = "&lt;a href='x'&gt;橋&lt;/a&gt;"
    served.add(telegram(name=name)).build()
    page = explore(open_page(f"{served.url}/rivers/{AREA}.html", 1024, time=at(1)))
    served.add(telegram("40", 2, 1)).build()
    page.clock.run_for(21_000)
    expect(page.locator("#explorer select").last.locator("option")).to_have_count(3)
    assert "<a" not in page.evaluate(f"{PLOT}.data.find(each => each.meta == 'bulletins').hovertext[0]")


@needs_shared
def test_the_real_flood_shows_nine_forecasts_over_what_happened(open_page, served):
    served.add(*koyoshi()).build(datetime.fromisoformat("2026-10-22T07:00+09:00"))
    page = explore(open_page((served.output / f"rivers/{KOYOSHI}.html").as_uri(), 1024))
    assert len(traces(page, "forecast")) == 9
    assert traces(page, "observed") == [[2.32, 3.48, 4.76, 5.3, 5.37, 5.48, 3.67, 2.65, 2.15]]
    page.locator("#explorer select").first.select_option(label="二十六木橋")
    assert traces(page, "observed")[0][0] == 2.01
