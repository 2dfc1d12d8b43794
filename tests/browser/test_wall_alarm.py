"""The wall's alarm follows each danger, and not only a place's highest level."""

import pytest
from playwright.sync_api import expect

from site_builder.bundled import THEME
from tests.browser.test_access import check
from tests.browser.test_freshness import checked, is_
from tests.support.orders import order
from tests.support.rain_bulletins import rain
from tests.support.telegrams import HOFU, OTHER_AREA, at, telegram
from tests.support.warnings import warning

SETTINGS = f'languages = []\nwarnings = true\nmunicipalities = ["{HOFU[0]}"]\nspeaks_for = ["{HOFU[0]}"]'


def alarms(page, site, *telegrams):
    """The lines about the town that this news brings, which are then acknowledged."""
    checked(site, 1, *telegrams)
    # Winding the clock on to the next poll can also wind it past that poll's time-out.
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.locator("html")).to_have_attribute("data-revision", site.json("status")["pages"]["d"])
    lines = page.locator("#rise li").all_text_contents()
    expect(page.locator("#rise")).to_be_visible(visible=bool(lines))
    if lines:
        expect(page.locator("#rise li").first).to_be_visible()
        page.locator("#rise button").click()
    return [line.removeprefix("防府市 → ") for line in lines if line.startswith("防府市")]


@pytest.mark.parametrize("is_a_list", [False, True])
def test_each_new_danger_sounds_it_while_the_level_stays_at_5(open_page, served, is_a_list):
    served.write("site.toml", SETTINGS)
    if is_a_list:
        served.write("themes/default/css/wall.css", (THEME / "css/wall.css").read_bytes())
    checked(served, 1, telegram("51"))
    page = is_(open_page(f"{served.url}/wall.html", 1366, at(1), 768), "fresh")
    assert alarms(page, served, warning({HOFU: "29"}, 0.05, "土砂")) == []
    assert alarms(page, served, warning({HOFU: "09"}, 0.1, "土砂")) == ["レベル3 土砂災害警報"]
    assert alarms(page, served, warning({HOFU: "49"}, 0.2, "土砂")) == ["レベル4 土砂災害危険警報"]
    assert alarms(page, served, warning({HOFU: "09"}, 0.3, "土砂"), telegram("51", 2, 0.3)) == []
    assert alarms(page, served, telegram("40", 1, 0.4, area=OTHER_AREA, name="別川")) == ["レベル4 氾濫危険警報 別川"]
    (flooding,) = alarms(page, served, telegram("51", 3, 0.5, flooded=[HOFU]))
    assert flooding.startswith("架空川で氾濫が発生")
    served.write("content/orders/a.toml", order(issued_at=at(0.6).isoformat()))
    assert alarms(page, served) == ["警戒レベル4 避難指示 洪水 大崎の低い土地"]
    expect(page.locator(".wall .orders")).to_be_in_viewport(ratio=1)
    check(page)


def test_an_alert_sounds_it_once_with_or_without_a_level(open_page, served):
    served.write("site.toml", SETTINGS)
    checked(served, 1, telegram("10"))
    page = is_(open_page(f"{served.url}/wall.html", 1366, at(1), 768), "fresh")
    (first,) = alarms(page, served, rain(0.1, "線状降水帯直前"))
    assert first.startswith("線状降水帯直前予測")
    assert len(alarms(page, served, warning({HOFU: "33"}, 0.2))) == 1
    assert alarms(page, served, rain(0.3, event="B")) == ["線状降水帯発生 山口県中部"]
    assert alarms(page, served, rain(0.4, event="REPEAT")) == []
    check(page)
