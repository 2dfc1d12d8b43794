"""A page is never silently out of date."""

import pytest
from playwright.sync_api import expect

from site_builder.build import Builder
from site_builder.pages.exports.heartbeat import FeedStatus
from tests.support.telegrams import AREA, HOFU, OTHER_AREA, Station, at, telegram

RIVER = f"rivers/{AREA}.html"


def checked(site, hour, *telegrams):
    Builder(site.add(*telegrams).folder).build(at(hour), feed=FeedStatus(True, at(hour)))


def is_(page, freshness):
    expect(page.locator("html")).to_have_attribute("data-freshness", freshness)
    expect(page.locator("#stale")).to_be_visible(visible=freshness != "fresh")
    return page


@pytest.mark.parametrize(
    "path", [RIVER, f"en/municipalities/{HOFU[0]}.html", "index.html", "wall.html", f"embed/{HOFU[0]}.html"]
)
def test_a_phone_that_slept_is_right_on_waking(open_page, served, path):
    checked(served, 1, telegram())
    page = is_(open_page(f"{served.url}/{path}", time=at(1.1)), "fresh")
    expect(page.locator("#checked")).to_contain_text("10:00")
    page.route("**/status.json", lambda route: None)  # The network is slow to wake, too.
    page.clock.set_system_time(at(1.2))
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(is_(page, "stale").locator("#stale a")).to_have_attribute("href", "https://www.jma.go.jp/bosai/flood/")


def test_the_limit_is_a_setting_and_a_plain_build_never_claims_a_check(open_page, served):
    served.write("site.toml", "stale_after_minutes = 30")
    served.build(1)
    page = is_(open_page(f"{served.url}/index.html", time=at(1.4)), "fresh")
    expect(page.locator("#checked")).to_have_text("ページの作成 9月1日 10:00（24 分前）")
    page.clock.fast_forward("07:00")
    is_(page, "stale")


def test_a_watcher_that_has_never_reached_its_feed_is_stale(open_page, served):
    Builder(served.folder).build(at(1), feed=FeedStatus(True, None))
    is_(open_page(f"{served.url}/index.html", time=at(1)), "stale")


def test_a_slow_clock_does_not_hide_a_dead_site(open_page, served):
    checked(served, 100)
    served.host.date = at(100)
    page = is_(open_page(f"{served.url}/index.html", time=at(1)), "fresh")
    page.clock.fast_forward("11:00")
    is_(page, "stale")


@pytest.mark.parametrize("answer", [{"status": 503}, {"body": "<html>Sign in to the Wi-Fi"}, {"body": "{}"}])
def test_a_heartbeat_that_cannot_be_had_is_said_until_it_can(open_page, served, answer):
    checked(served, 1)
    page = is_(open_page(f"{served.url}/index.html", time=at(1)), "fresh")
    page.route("**/status.json", lambda route: route.fulfill(**answer))
    page.clock.run_for(21_000)
    is_(page, "stale").unroute("**/status.json")
    page.clock.run_for(21_000)
    is_(page, "fresh")


def test_an_open_page_takes_a_new_bulletin_keeps_the_readers_place_and_says_so(open_page, served):
    checked(served, 1, telegram())
    page = is_(open_page(f"{served.url}/{RIVER}", time=at(1)), "fresh")
    page.locator("#reference summary").click()
    top = page.locator("#reference summary").bounding_box()["y"]
    checked(served, 1.01, telegram("51", 2, 1, flooded=[HOFU], headline="長い見出し。" * 30))
    page.clock.run_for(21_000)
    expect(page.locator("#news[role=status]")).to_contain_text("レベル5")
    expect(page.locator("details[open] summary")).to_be_focused()
    assert page.locator("#reference summary").bounding_box()["y"] == pytest.approx(top, abs=2)
    assert "レベル5" in is_(page, "fresh").title()


def test_a_calm_page_learns_of_a_first_bulletin(open_page, served):
    served.write("site.toml", f'municipalities = ["{HOFU[0]}"]')
    checked(served, 0)
    page = is_(open_page(f"{served.url}/embed/{HOFU[0]}.html", time=at(0)), "fresh")
    checked(served, 0, telegram("40"))
    page.clock.run_for(21_000)
    expect(page.locator(".state")).to_contain_text("レベル4")


def test_an_old_page_from_a_cache_is_not_fresh_because_the_heartbeat_is(open_page, served):
    checked(served, 1, telegram("20"))
    old = (served.output / RIVER).read_bytes()
    checked(served, 1, telegram("40", 2, 1))
    served.write(f"output/{RIVER}", old)
    expect(is_(open_page(f"{served.url}/{RIVER}", time=at(1)), "stale").locator("#stale")).to_contain_text("新しい情報")


def test_a_page_ahead_of_the_heartbeat_during_a_deploy_raises_no_alarm(open_page, served):
    checked(served, 1, telegram("20"))
    old = (served.output / "api/v1/status.json").read_bytes()
    checked(served, 1, telegram("40", 2, 1))
    served.write("output/api/v1/status.json", old)
    is_(open_page(f"{served.url}/{RIVER}", time=at(1)), "fresh")


def test_a_page_once_visited_opens_offline_as_a_saved_copy(open_page, served):
    checked(served, 1, telegram("40"))
    page = is_(open_page(f"{served.url}/{RIVER}", time=at(1), service_workers="allow"), "fresh")
    page.evaluate(
        "async () => { while (!navigator.serviceWorker.controller || !await caches.match(location.pathname)) await fetch('/'); }"
    )
    (served.output / RIVER).unlink()
    page.context.set_offline(True)
    page.reload()
    expect(is_(page, "offline").locator("#stale")).to_contain_text("保存されたページ")
    expect(page.locator(".verdict")).to_contain_text("4")


def test_without_javascript_it_shows_the_checked_picture_and_refreshes(open_page, served):
    checked(served, 1, telegram())
    page = open_page(f"{served.url}/{RIVER}", java_script_enabled=False)
    expect(page.locator("img[src$='checked.svg']")).to_be_visible()
    expect(page.locator("meta[http-equiv=refresh]")).to_have_attribute("content", "120")
    assert "2026-09-01 10:00 JST" in (served.output / "checked.svg").read_text(encoding="utf-8")
    page.get_by_role("link", name="河川と市区町村の一覧").click()
    expect(page.get_by_role("link", name="防府市")).to_be_visible()


def test_the_exercise_is_never_stale_even_from_a_disk(open_page, exercise):
    for url in (f"{exercise.url}/index.html", (exercise.output / "index.html").as_uri()):
        page = is_(open_page(url, time=at(90_000)), "fresh")
        page.fill("#query", "さば")
        expect(page.locator("#search a")).to_have_text(["佐波川"])


def test_the_wall_makes_a_rise_hard_to_miss_until_it_is_acknowledged(open_page, served):
    checked(
        served, 1, telegram("30"), telegram("40", area=OTHER_AREA, name="別川", stations=[Station(level=4, towns=())])
    )
    page = is_(open_page(f"{served.url}/wall.html", 1280, time=at(1)), "fresh")
    checked(served, 1, telegram("22", 2, 0.5, area=OTHER_AREA, name="別川"))
    page.clock.run_for(21_000)
    expect(page.locator(".wall li.l2")).to_contain_text("別川")
    expect(page.locator("#rise")).to_be_hidden()
    for serial, (code, level) in enumerate((("40", 4), ("51", 5)), 2):
        checked(served, 1, telegram(code, serial, 0.4 + serial / 5))
        page.clock.run_for(21_000)
        expect(page.locator("#rise li").first).to_contain_text(f"レベル{level}")
    expect(page.locator("#rise li")).to_have_text(["架空川 → レベル5 氾濫特別警報", "防府市 → レベル5 氾濫特別警報"])
    expect(page.locator("#rise li").first).to_have_attribute("data-time", "9月1日 10:01")
    page.get_by_role("button", name="確認しました").click()
    expect(page.locator("#rise")).to_be_hidden()
