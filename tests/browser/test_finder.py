"""Finding one's town by reading, postal code and position."""

import pytest
from playwright.sync_api import expect

from tests.support.river_tables import TAMA, table_zip
from tests.support.servers import serving_folder
from tests.support.sites import Site
from tests.support.telegrams import telegram

OUTSIDE = "このサイトの対象外（気象庁のページへ）"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("finder"), 'languages = ["ja"]\nmunicipalities = ["1311200", "2323500"]')
    site.build()
    with serving_folder(site.folder) as origin:
        site.url = f"{origin}/output/index.html"
        yield site


def locate(open_page, site, latitude, longitude):
    place = {"latitude": latitude, "longitude": longitude, "accuracy": 30}
    page = open_page(site.url, geolocation=place, permissions=["geolocation"])
    page.asked = []
    page.on("request", lambda request: page.asked.append(request.url))
    page.click("#search button")
    return page


def test_by_reading_and_postal_code(open_page, site):
    page = open_page(site.url)
    rows = page.locator("#search li")
    page.fill("#query", "せたがや")
    expect(rows).to_contain_text(["世田谷区"])
    assert page.locator("script[src*=assets]:not([src*=later])").count() == 0
    for typed in ("〒１５４－００１７", "154ー0017", "1548504", "158", "世田谷区太子堂1", "東京都世田谷区太子堂"):
        page.fill("#query", "")
        page.fill("#query", typed)
        expect(rows.locator("a")).to_have_attribute("href", "municipalities/1311200.html")
    page.fill("#query", "498-0000")
    expect(rows).to_contain_text(["弥富市", OUTSIDE])
    page.fill("#query", "000-0000")
    expect(page.locator("#search p")).to_contain_text("この郵便番号")
    page.fill("#query", "なはし")
    expect(rows).to_contain_text([f"那覇市沖縄県 {OUTSIDE}"])
    assert rows.locator("a").first.get_attribute("href").endswith("area_code=4720100")


def test_by_position_which_is_sent_nowhere(open_page, site):
    page = locate(open_page, site, 35.6464, 139.6532)
    expect(page.locator("#search li a")).to_have_text(["世田谷区"])
    assert {url.rpartition("/")[2].partition(".")[0] for url in page.asked} - {"status", "index", "later"} == {
        "search",
        "places",
        "outlines",
    }
    assert not any("?" in url for url in page.asked)


def test_a_position_outside_the_site(open_page, site):
    expect(locate(open_page, site, 35.6557, 139.3389).locator("#search li")).to_have_text([f"八王子市東京都 {OUTSIDE}"])
    across_the_river = locate(open_page, site, 35.6075, 139.6215).locator("#search li")
    expect(across_the_river).to_have_text([f"川崎市神奈川県 {OUTSIDE}", "世田谷区市区町村 東京都"])
    expect(locate(open_page, site, 43.06, 141.35).locator("#search p")).to_contain_text("対象地域の外")


def test_a_position_that_is_refused_and_a_file_that_fails(open_page, site):
    page = open_page(site.url, permissions=[])
    page.click("#search button")
    expect(page.locator("#search p")).to_contain_text("現在地を取得できません")
    page.route("**/assets/places.*", lambda route: route.abort(), times=1)
    page.fill("#query", "154")
    expect(page.locator("#search p")).to_contain_text("読み込めません")
    page.fill("#query", "1540017")
    expect(page.locator("#search li")).to_contain_text(["世田谷区"])


def test_a_one_town_sites_home_takes_in_a_new_bulletin(open_page, tmp_path):
    site = Site.started(tmp_path / "town", "--for", "世田谷区")
    site.run("import", site.write("table.zip", table_zip()))
    site.build(None)
    with serving_folder(site.output) as origin:
        page = open_page(f"{origin}/")
        page.wait_for_selector("html[data-freshness]")
        site.add(telegram("40", area=TAMA, stations=[])).build(None)
        page.evaluate("dispatchEvent(new Event('online'))")
        expect(page.locator(".verdict.l4")).to_be_visible()
