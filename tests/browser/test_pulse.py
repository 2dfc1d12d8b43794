"""In a large flood an open page reads the pulse, and is as honest as from status.json. Also run in WebKit."""

import json

import pytest

from site_builder.build import Builder
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.pages.exports.pulse import FEW_PAGES
from site_builder.sources.config.gazetteer import built_in
from tests.browser.test_freshness import RIVER, checked
from tests.browser.test_phones import BEHIND, CARD, OFFLINE, STOPPED
from tests.support.servers import until
from tests.support.telegrams import OTHER_AREA, Station, at, telegram

MINUTE = 1 / 60
STATUS, PULSE, SHARD = "status.json", "checked.svg", "assets/revisions/"
# The page's polls are run by hand, and each request of its script is noted.
_BY_HAND = """
phone.ticks = [], phone.asked = [];
self.setInterval = (act, delay) => delay == 20000 && phone.ticks.push(act);
const ask = fetch;
self.fetch = (url, options) => (phone.asked.push(url), ask(url, options));
"""


@pytest.fixture
def flood(served):
    towns = [(code, names.name) for code, names in built_in().towns.items() if code.startswith("34")][:FEW_PAGES]
    served.write("site.toml", "languages = []")
    checked(served, 1, telegram(), telegram(area=OTHER_AREA, stations=[Station(towns=tuple(towns))]))
    served.host.date = at(1)
    return served


def opened(phone, site, path=RIVER, freshness="fresh"):
    phone.open(site, path, at(1), _BY_HAND).is_(freshness)
    until(lambda: phone.run("!!self.kawarabanPulse"))
    return phone


def poll(phone, seconds=20):
    """Runs one of the page's timed polls, and returns which of the heartbeat's files it asked for."""
    phone.run(f"(phone.time += {seconds * 1000}, phone.asked = [], phone.done = false)")
    phone.run("void Promise.all(phone.ticks.map((tick) => tick())).then(() => (phone.done = true))")
    until(lambda: phone.run("phone.done"))
    asked = " ".join(phone.run("phone.asked"))
    return [name for name in (PULSE, SHARD, STATUS) if name in asked]


def test_a_quiet_minute_reads_only_the_pulse_and_waking_reads_the_status(phone, flood):
    assert poll(opened(phone, flood)) == [PULSE]
    checked(flood, 1 + MINUTE)
    assert poll(phone) == [PULSE]
    phone.is_("fresh").shows("#checked", "10:01")
    (flood.output / "api/v1/status.json").unlink()
    phone.wake().is_("stale")
    assert poll(phone) == [STATUS]
    phone.is_("stale")


@pytest.mark.parametrize("path", [RIVER, CARD, "wall.html"])
def test_a_new_bulletin_comes_by_the_pages_own_shard(phone, flood, path):
    before = opened(phone, flood, path).texts("main")
    checked(flood, 1 + MINUTE, telegram("51", 2, 1))
    assert poll(phone) == [PULSE, SHARD]
    shown = phone.is_("fresh").run("({ ...document.documentElement.dataset })")
    assert shown["revision"] == flood.json("status")["pages"][shown["key"]]
    assert phone.texts("main") != before


@pytest.mark.parametrize("shard", [None, "{}", "<html>"])
def test_without_its_shard_a_page_asks_the_status_and_knows_that_it_is_behind(phone, flood, shard):
    old = (flood.output / RIVER).read_bytes()
    opened(phone, flood)
    checked(flood, 1 + MINUTE, telegram("51", 2, 1))
    flood.write(f"output/{RIVER}", old)
    for file in (flood.output / SHARD).iterdir():
        file.unlink()
        if shard:
            file.write_text(shard, encoding="utf-8")
    assert poll(phone) == [PULSE, SHARD, STATUS]
    phone.is_("stale", BEHIND)
    assert poll(phone) == [PULSE]
    phone.is_("stale", BEHIND)


def test_the_pulse_says_what_is_missing_and_how_old_the_check_is(phone, flood):
    opened(phone, flood)
    Builder(flood.folder).build(at(1 + MINUTE), feed=FeedStatus(True, at(1), incomplete=True))
    assert poll(phone) == [PULSE]
    phone.is_("stale", "取得できていない情報")
    flood.host.date = at(2)
    checked(flood, 1 + 2 * MINUTE)
    assert poll(phone) == [PULSE]
    phone.is_("stale", STOPPED)


def test_a_pulse_that_a_cache_holds_is_soon_passed_over(phone, flood):
    held = (flood.output / PULSE).read_bytes()
    poll(opened(phone, flood))
    checked(flood, 1 + MINUTE, telegram("51", 2, 1))
    flood.write(f"output/{PULSE}", held)
    assert poll(phone, 80) == [PULSE, STATUS]
    phone.shows(".verdict", "レベル 5")
    assert poll(phone) == [PULSE, STATUS]


@pytest.mark.parametrize("edit", [{"incomplete": True}, dict.fromkeys(("built_at", "checked_at"), at(0).isoformat())])
def test_the_pulse_does_not_overrule_an_edited_status(phone, flood, edit):
    flood.write("output/api/v1/status.json", json.dumps(flood.json("status") | edit))
    assert poll(opened(phone, flood, freshness="stale")) == [PULSE, STATUS]
    phone.is_("stale")


def test_a_pulse_that_is_refused_is_done_without_and_one_that_hangs_is_offline(phone, flood):
    opened(phone, flood)
    flood.host.faults = {PULSE: 403}
    assert poll(phone) == [PULSE, STATUS]
    phone.is_("fresh")
    flood.host.faults = {PULSE: "hang"}
    assert poll(phone) == [PULSE]
    phone.is_("offline", OFFLINE)
