"""Freshness on old phones with wrong clocks, behind caches and on bad networks. `make test-webkit` runs these too."""

import json

import pytest

from site_builder.build import Builder
from site_builder.pages.exports.heartbeat import FeedStatus
from tests.browser.test_freshness import RIVER, checked
from tests.support.servers import until
from tests.support.telegrams import AREA, HOFU, at, telegram

CARD = f"embed/{HOFU[0]}.html"
STOPPED, OFFLINE, BEHIND = "更新が止まって", "通信できません", "新しい情報が出ています"


@pytest.fixture
def live(served):
    """Checked at hour 1, which is also the host's time."""
    checked(served, 1, telegram())
    served.host.date = at(1)
    return served


@pytest.mark.parametrize(
    ("date", "age", "device", "freshness", "ago"),
    [
        pytest.param(5, None, 1, "stale", "4 時間前", id="four hours slow, on a dead site"),
        pytest.param(1, None, 5, "fresh", "1分以内", id="four hours fast"),
        pytest.param(1, None, -3, "fresh", "1分以内", id="four hours slow"),
        pytest.param(1, 4 * 3600, 1, "stale", "4 時間前", id="a cache that keeps Date, and a slow phone"),
        pytest.param(1.1, 360, 1.1, "fresh", "6 分前", id="a cache that renews Date and adds Age"),
        pytest.param(5, 4 * 3600, 1, "stale", "", id="the same on a dead site, and a slow phone"),
        pytest.param(1, "soon", 5, "fresh", "1分以内", id="an Age that is no number"),
        pytest.param(None, None, 1.1, "fresh", "6 分前", id="no Date"),
        pytest.param(None, None, 5, "stale", "4 時間前", id="no Date, on a dead site"),
    ],
)
def test_the_hosts_clock_counts(phone, live, date, age, device, freshness, ago):
    live.host.date, live.host.age = date and at(date), age
    phone.open(live, RIVER, at(device)).is_(freshness).shows("#checked", ago)


@pytest.mark.parametrize("network", [{}, {"status.json": "hang"}], ids=["a frozen Date", "no answer"])
def test_time_asleep_counts_and_setting_the_clock_back_does_not_undo_it(phone, live, network):
    phone.open(live, RIVER, at(-3)).is_("fresh")
    live.host.faults = network
    assert STOPPED in phone.wake(minutes_later=11).texts("#stale")[0]
    assert phone.wake(minutes_later=-60).texts("#stale")
    live.host.faults, live.host.date = {}, at(1.2)
    checked(live, 1.2)
    phone.is_("fresh", waking=True)


def test_the_date_of_a_not_modified_answer_counts(phone, live):
    phone.open(live, RIVER, at(1)).is_("fresh")
    live.host.date = at(2)
    phone.is_("stale", STOPPED, waking=True)


@pytest.mark.parametrize("date", [at(0), None])
def test_a_heartbeat_from_the_future_is_not_fresh(phone, live, date):
    live.host.date = date
    phone.open(live, RIVER, at(1 if date else 0)).is_("stale", "時刻が合いません").shows(
        "#checked", "確認できていません"
    )


@pytest.mark.parametrize("path", [RIVER, CARD, "wall.html"])
def test_what_is_known_to_be_missing_is_said_at_once(phone, live, path):
    phone.open(live, path, at(1)).is_("fresh")
    beat = live.write("output/api/v1/status.json", json.dumps(live.json("status") | {"incomplete": True}))
    phone.is_("stale", "取得できていない情報", waking=True)
    beat.unlink()
    checked(live, 1)
    phone.is_("fresh", waking=True)


def test_a_feed_that_was_never_reached_is_stale_until_it_is(phone, live):
    Builder(live.folder).build(at(1), feed=FeedStatus(True, None))
    phone.open(live, RIVER, at(1)).is_("stale")
    checked(live, 1)
    phone.is_("fresh", waking=True)


@pytest.mark.parametrize("fault", ["drop", "hang", "hang in the body"])
def test_a_network_that_fails_or_hangs_ends_in_the_banner(phone, live, fault):
    live.host.faults = {"status.json": fault}
    phone.open(live, RIVER, at(1)).is_("offline", OFFLINE)


def test_a_new_page_that_hangs_is_owned_up_to_before_the_time_limit(phone, live):
    phone.open(live, RIVER, at(1)).is_("fresh")
    live.host.faults = {"?r=": "hang in the body"}
    checked(live, 1, telegram("40", 2, 1))
    phone.wake().is_("stale", BEHIND).is_("offline")


def test_a_scrolled_page_updates_and_keeps_its_place(phone, live):
    place = "document.getElementById('stations').getBoundingClientRect().top"
    phone.open(live, RIVER, at(1)).is_("fresh").run(f"scrollTo(0, {place})")
    assert phone.run("scrollY") > 0
    checked(live, 1, telegram("51", 2, 1, flooded=[HOFU], headline="長い見出し。" * 30))
    phone.wake().shows("#news", "レベル5").is_("fresh")
    assert phone.run(place) == pytest.approx(0, abs=2)


@pytest.mark.parametrize("fault", [404, "hang"])
def test_without_the_later_script_an_outdated_page_says_so_and_recovers(phone, live, fault):
    live.host.faults = {"assets/later": fault}
    phone.open(live, RIVER, at(1)).is_("fresh")
    checked(live, 1, telegram("40", 2, 1))
    phone.wake().is_("stale", BEHIND)
    live.host.faults = {}
    live.host.closing.set()
    phone.is_("fresh", waking=True).shows(".verdict", "レベル 4")


@pytest.mark.parametrize("path", [RIVER, CARD])
@pytest.mark.parametrize("script", ["blocked", "not parsing", "running"])
def test_the_picture_of_the_check_time_stays_until_a_script_replaces_it(phone, live, path, script):
    if script == "blocked":
        live.host.headers = {"Content-Security-Policy": "script-src 'none'"}
    elif script == "not parsing":
        live.write("themes/default/js/page.js", "syntax of the future")
        checked(live, 1)
    phone.open(live, path, at(1))
    if script == "running":
        assert phone.is_("fresh").run("document.querySelectorAll('#checked img').length") == 0
    else:
        until(lambda: phone.run("document.querySelector('#checked img').naturalWidth") == 288)
        assert phone.run("document.querySelector('#checked img').offsetHeight") == 44


def saved(phone):
    watch = "caches.match(location.pathname).then((copy) => (phone.saved = !!copy))"
    until(lambda: phone.run(f"({watch}, phone.saved && !!navigator.serviceWorker.controller)"))


@pytest.mark.parametrize("strips_html", [False, True])
def test_saved_pages_open_with_and_without_their_suffix(phone, live, strips_html):
    live.host.strips_html = strips_html
    saved(phone.open(live, RIVER, at(1)).is_("fresh"))
    until(lambda: phone.texts("#pin"))
    phone.run("document.getElementById('pin').click()")
    saved(phone.open(live, "index.html", at(1)).is_("fresh"))
    live.host.faults = {"/output/": "drop"}
    for path in ("", "index.html"):
        phone.open(live, path, at(1)).is_("offline").shows("#pinned", "レベル3")
    pin = phone.run("document.querySelector('#pinned a').getAttribute('href')")
    for path in (pin, f"rivers/{AREA}"):
        phone.open(live, path, at(1)).is_("offline").shows(".verdict", "レベル 3")


def test_a_copy_that_came_through_a_redirect_opens_even_when_the_body_hangs(phone, live):
    live.host.strips_html = True
    saved(phone.open(live, "list.html", at(1)))
    phone.run(f"void caches.open('kawaraban').then((cache) => cache.add('{RIVER}')).then(() => (phone.added = true))")
    until(lambda: phone.run("phone.added"))
    live.host.faults = {"/output/": "hang in the body"}
    phone.open(live, RIVER, at(1)).is_("offline").shows(".verdict", "レベル 3")


@pytest.mark.parametrize(
    ("path", "labels"), [("index.html", "#pinned .badge"), ("wall.html#pinned", ".wall b, #nothing")]
)
def test_a_pinned_area_is_calm_only_if_the_site_says_so(phone, served, path, labels):
    river = served.write("rivers/a.toml", f'code = "{AREA}"\nname = "架空川"')
    checked(served, 1)
    phone.open(served, RIVER, at(1))
    until(lambda: phone.texts("#pin"))
    phone.run("document.getElementById('pin').click()")
    phone.open(served, path, at(1)).shows(labels, "発表")
    river.unlink()
    checked(served, 1)
    phone.go("about:blank")
    phone.open(served, path, at(1)).shows(labels, "掲載なし")
    data = served.write(f"output/api/v1/rivers/{AREA}.json", '{"verdict": {"calm": false}}')
    phone.wake().shows(labels, "要確認")
    served.host.faults = {data.name: 403}  # What S3 answers for a missing key.
    phone.wake().shows(labels, "確認できません")
    assert phone.texts(labels) == ["確認できません"]
