"""The page of shelters in a browser: with no script, by distance, and offline."""

from tests.support.orders import SETTINGS, order
from tests.support.servers import until
from tests.support.shelters import GSI_SITES, NOW, PAGE, STATES, TOWN_PAGE, imported, long_list, state, states

NAMES = "#places li:visible h3 > span:first-of-type"


def hofu(site):
    site.write("site.toml", SETTINGS + 'languages = ["ja"]\n')
    site.write("content/orders/a.toml", order())
    imported(site, GSI_SITES)
    site.build(NOW)


def at(latitude, longitude):
    return {"geolocation": {"latitude": latitude, "longitude": longitude}, "permissions": ["geolocation"]}


def test_choosing_a_hazard_needs_no_script_and_prints(served, open_page):
    hofu(served)
    page = open_page(f"{served.url}/{PAGE}", java_script_enabled=False)
    assert page.locator(NAMES).all_inner_texts() == ["丘の学校", "崖下会館"]
    page.click(".choose >> text=すべて")
    assert page.locator(NAMES).count() == 3
    page.click(".choose >> text=発表中")
    assert page.locator(NAMES).all_inner_texts() == ["丘の学校", "崖下会館"]
    page.click(".choose >> text=土砂災害")
    page.emulate_media(media="print")
    assert page.locator(NAMES).all_inner_texts() == ["丘の学校", "川原公園"]
    assert page.locator("#map g:visible").count() == 2


def test_the_nearest_come_first_after_the_open_and_stay_so_when_the_page_is_renewed(served, open_page):
    hofu(served)
    page = open_page(f"{served.url}/{PAGE}#all", **at(34.05, 131.55))
    page.click("#nearest button")
    page.wait_for_selector(".distance")
    assert page.locator(NAMES).all_inner_texts() == ["川原公園", "丘の学校", "崖下会館"]
    served.write(STATES, states(state("崖下会館")))
    served.build(NOW)
    page.evaluate("dispatchEvent(new Event('online'))")
    page.wait_for_selector("#reported")
    assert page.locator(NAMES).all_inner_texts() == ["崖下会館", "川原公園", "丘の学校"]
    page.click(".choose >> text=土砂災害")
    assert "土砂災害の避難場所には指定されていません" in page.inner_text("#reported")


def test_sorting_a_long_list_looks_in_every_ward(served, open_page):
    served.write("site.toml", 'municipalities = ["2710000"]\nlanguages = ["ja"]\n')
    imported(served, long_list(320))
    served.build(NOW)
    page = open_page(f"{served.url}/shelters/2710000-1.html", **at(34.6201, 135.5))
    page.click("#nearest button")
    page.wait_for_selector("text=並べました")
    assert (page.locator(NAMES).first.inner_text(), page.locator("#places li").count()) == ("場所1", 320)


def test_it_is_saved_with_the_towns_page(served, open_page):
    hofu(served)
    page = open_page(f"{served.url}/{TOWN_PAGE}", service_workers="allow")
    until(lambda: page.evaluate(f"caches.match('{served.url}/{PAGE}').then(Boolean)"))
    served.host.faults["/"] = "drop"
    page.click("#where-to-go >> text=洪水のときの避難場所")
    page.wait_for_selector("#stale:visible")
    assert page.locator(NAMES).all_inner_texts() == ["丘の学校", "崖下会館"]
