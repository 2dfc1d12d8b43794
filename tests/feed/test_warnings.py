"""Weather warnings from the loopback feed: what is fetched, what is said meanwhile, and what is kept."""

import csv
import json
import threading
from contextlib import closing

import pytest

from site_builder.feed.poller import Poller
from site_builder.feed.warnings import intake
from site_builder.feed.warnings.downloads import snapshot_feed_url
from site_builder.feed.warnings.stored import WARNINGS_FOLDER
from site_builder.flood.regions import region_around, region_of
from site_builder.flood.retention import SNAPSHOTS_READ, TELEGRAMS_READ
from site_builder.sources.telegram.warnings import SNAPSHOT
from tests.support.following import health, move_on, watch
from tests.support.sites import Site, needs_shared, shared
from tests.support.telegrams import AREA, HIKARI, HOFU, at, telegram
from tests.support.warnings import WarningFeed, kind, snapshot, standing, warning

SAPPORO, OBIHIRO, SETAGAYA = ("0110000", "札幌市"), ("0120700", "帯広市"), ("1311200", "世田谷区")
QUIET = {HOFU: None, HIKARI: None}
UNKNOWN = ["warnings_unknown"]


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site", "warnings = true\nlanguages = []").add(telegram("10", 2, -100))


@pytest.fixture
def jma(feed):
    return WarningFeed(feed)


def records(site):
    return sorted(path.name for path in site.folder.glob("content/bulletins/feed/missing/*"))


def test_a_start_takes_the_newest_snapshot_and_only_what_it_may_lack(site, feed, jma):
    jma.snapshot(QUIET, -1)
    newest = jma.snapshot({HOFU: kind(None, hour=-9), HIKARI: None}, -0.1)
    jma.warn({HOFU: "33"}, -30, short=False)
    unabsorbed = jma.warn({HOFU: "49"}, -0.2, "土砂")
    later = jma.warn({HOFU: "03"}, -0.05)
    for code, title in (("VPWW53", "気象特別警報・警報・注意報"), ("VPWW59", "気象警報・注意報（Ｒ０６）（波浪）")):
        feed.publish(b"", code, title, sent=at(0))
    assert watch(site, feed, 0).status == 0
    assert jma.downloads() == {newest, unabsorbed, later}
    assert [warned["level"] for warned in site.town(HOFU)["warnings"]] == [4, 3]
    assert (records(site), health(site.output, 0).status) == ([], 0)


def test_the_snapshot_is_checked_hourly_and_mends_what_was_never_listed(site, feed, jma):
    jma.snapshot(QUIET, 0)
    with closing(Poller(site.folder, feed.url)) as poller:
        for minute in range(0, 125, 5):
            feed.updated = at(minute / 60)
            assert poller.poll(feed.updated).problems == ()
            if minute == 70:
                jma.snapshot({HOFU: kind("43", hour=1), HIKARI: None}, 1.1)
    assert feed.fetches("regular.xml") == [200, 304, 200]
    site.build(2)
    assert standing(site) == (4, [])


def test_with_no_snapshot_the_newest_of_each_hazard_and_region_is_taken(site, feed, jma):
    jma.warn({HOFU: "33"}, -40, short=False)
    wanted = {jma.warn({HOFU: "43"}, -20, short=False), jma.warn({SETAGAYA: "09"}, -5, "土砂", short=False)}
    watch(site, feed, 0)
    assert (jma.downloads(), standing(site)) == (wanted, (4, UNKNOWN))
    status = site.json("status")
    assert (status["checked_at"], status["incomplete"]) == (at(0).isoformat(), False)
    result = health(site.output, 0)
    assert (result.status, "regular.xml answered 404" in result.out, "防府市" in result.out) == (1, True, True)


def test_after_a_gap_a_town_is_unknown_until_a_snapshot_comes(site, feed, jma):
    jma.snapshot(QUIET, 0)
    watch(site, feed, 0)
    assert standing(site) == (None, [])
    watch(site, feed, 5)
    assert (standing(site), records(site)) == ((None, UNKNOWN), ["warnings.gap.toml"])
    site.build(5)
    assert (standing(site), health(site.output, 5).status) == ((None, UNKNOWN), 1)
    jma.snapshot(QUIET, 5)
    assert watch(site, feed, 5.05).status == 0
    assert (standing(site), records(site)) == ((None, []), [])


@pytest.mark.parametrize("way_out", ["it arrives", "a later telegram", "a later snapshot"])
def test_a_telegram_that_cannot_be_had_puts_its_region_in_doubt(site, feed, jma, way_out):
    everywhere = {HOFU: None, SAPPORO: None, OBIHIRO: None}
    jma.snapshot(everywhere, 0)
    watch(site, feed, 0)
    name = jma.warn({SAPPORO: "33"}, 0.05)
    whole, feed.files[name] = feed.files[name], feed.files[name][:500]
    watch(site, feed, 0.1)
    move_on(feed)
    watch(site, feed, 0.2)
    assert [standing(site, town) for town in everywhere] == [(None, []), (None, ["missing"]), (None, [])]
    assert (site.json("status")["incomplete"], "札幌市" in health(site.output, 0.2).out) == (False, True)
    if way_out == "it arrives":
        feed.files[name] = whole
    elif way_out == "a later telegram":
        jma.warn({SAPPORO: "33"}, 0.25)
    else:
        jma.snapshot(everywhere | {SAPPORO: kind("33", hour=0.05)}, 0.25)
    assert watch(site, feed, 0.3).status == 0
    assert (standing(site, SAPPORO), records(site)) == ((5, []), [])


@pytest.mark.parametrize("hanging", ["regular.xml", "snapshot"])
def test_a_hanging_snapshot_holds_back_no_bulletin_and_no_telegram(site, feed, jma, monkeypatch, hanging):
    monkeypatch.setattr(intake, "SNAPSHOT_PATIENCE", 0.05)
    name, released = jma.snapshot(QUIET, 0), threading.Event()
    name = name if hanging == "snapshot" else hanging
    feed.faults[name] = lambda handler: released.wait(30) and handler.answer(200, feed.files[name])
    feed.publish(telegram("40"))
    jma.warn({HOFU: "39"}, -3, "土砂")
    with closing(Poller(site.folder, feed.url)) as poller:
        status = poller.poll(at(0))
        site.build(0)
        assert (status.checked_at, status.incomplete) == (at(0), False)
        assert (site.river()["level"], standing(site)) == (4, (5, UNKNOWN))
        released.set()
        assert poller.finish(at(0)).problems == ()


def test_a_huge_snapshot_is_refused_once_and_the_one_before_it_serves(site, feed, jma):
    jma.snapshot(QUIET, -0.1)
    huge = jma.snapshot(QUIET, 0)
    feed.files[huge] += b" " * SNAPSHOT.limit
    assert [watch(site, feed, hour).status for hour in (0, 0.02)] == [0, 0]
    assert (feed.fetches(huge), standing(site)) == ([200], (None, []))


def test_warnings_are_fetched_only_while_the_setting_is_on(site, feed, jma):
    site.write("site.toml", "")
    names = {jma.snapshot(QUIET, 0), jma.warn({HOFU: "43"}, 0.01)}
    with closing(Poller(site.folder, feed.url)) as poller:
        poller.poll(at(0))
        assert ({name for name, _ in feed.requests}, records(site)) == ({"extra.xml", "extra_l.xml"}, [])
        site.write("site.toml", "warnings = true\nlanguages = []")
        poller.poll(at(0.02))
        site.build(0.02)
        assert (jma.downloads(), standing(site)) == (names, (4, []))
        site.write("site.toml", "")
        poller.poll(at(0.04))
    site.write("site.toml", "warnings = true\nlanguages = []")
    site.build(3)
    assert standing(site) == (4, UNKNOWN)


@pytest.mark.parametrize(
    ("scope", "expected"),
    [
        ('municipalities = ["0110000"]', [SAPPORO]),
        ('prefectures = ["01"]', [SAPPORO, OBIHIRO]),
        (f'areas = ["{AREA}"]', [HOFU]),
    ],
)
def test_a_narrowed_site_fetches_only_its_own_regions(site, feed, jma, scope, expected):
    site.write("site.toml", f"warnings = true\nlanguages = []\n{scope}")
    names = {town: jma.warn({town: "43"}, 0) for town in (SAPPORO, OBIHIRO, HOFU, SETAGAYA)}
    watch(site, feed, 0)
    assert jma.downloads() == {names[town] for town in expected}


def test_the_snapshots_feed_keeps_a_paid_feeds_key():
    assert snapshot_feed_url("https://a.example/x/extra.xml?key=a/b") == "https://a.example/x/regular.xml?key=a/b"


def test_superseded_files_are_removed_and_never_fetched_again(site, feed, jma):
    by_hand = site.write("content/bulletins/old.xml", warning({HOFU: "10"}, -500))
    alone = jma.warn({HIKARI: "03"}, -0.01)  # No later telegram speaks of 光市.
    with closing(Poller(site.folder, feed.url)) as poller:
        for hour in range(TELEGRAMS_READ + 10):
            feed.updated = at(hour)
            jma.warn({HOFU: "10"}, hour)
            jma.snapshot({HOFU: kind("10", hour=hour)}, hour)
            poller.poll(at(hour))
    (site.folder / ".kawaraban/feed.json").unlink()
    watch(site, feed, TELEGRAMS_READ + 10)
    kept = {path.name for path in (site.folder / WARNINGS_FOLDER).iterdir()}
    assert (len(kept), alone in kept, by_hand.exists()) == (TELEGRAMS_READ + SNAPSHOTS_READ + 1, True, True)
    assert {len(feed.fetches(name)) for name in jma.downloads()} == {1}


def test_a_clock_that_is_years_slow_does_not_fill_the_disk(site, feed, jma):
    with closing(Poller(site.folder, feed.url)) as poller:
        for hour in range(TELEGRAMS_READ + 5):
            feed.updated = at(hour)
            newest = jma.warn({HOFU: "10"}, hour)
            poller.poll(at(hour - 20_000))
    kept = {path.name for path in (site.folder / WARNINGS_FOLDER).iterdir()}
    assert (len(kept), newest in kept) == (TELEGRAMS_READ, True)


def test_a_lifting_known_only_by_snapshots_is_not_dated_anew_by_each(site):
    site.add(warning({HOFU: "43"}))
    pages = set()
    for hour in range(2, 4 + SNAPSHOTS_READ):
        site.add(snapshot({HOFU: kind(None, hour=1)}, hour)).build(hour)
        pages.add((site.output / f"municipalities/{HOFU[0]}.atom").read_bytes())
    assert (len(pages), standing(site)) == (1, (None, []))


def test_bad_files_do_not_crowd_out_the_last_good_one(site):
    site.add(snapshot(QUIET, -1), warning({HOFU: "43"}))
    site.add(*(warning({HOFU: None}, 1 + count / 100)[:-30] for count in range(TELEGRAMS_READ)))
    site.add(*(snapshot({SAPPORO: None}, 9000 + count) for count in range(SNAPSHOTS_READ))).build(2)
    assert standing(site) == (4, ["unreadable"])


@needs_shared
def test_every_warning_area_is_in_its_region():
    rows = csv.DictReader(shared("warnings/warning_areas.csv")[0].read_text(encoding="utf-8").splitlines())
    assert [row for row in rows if region_of(row["area"]) != region_around(row["top"])] == []


def test_a_snapshot_that_came_misdated_lifts_nothing_when_its_time_comes(site, feed, jma):
    jma.warn({HOFU: "33"}, 0)
    feed.files[jma.snapshot(QUIET, 0)] = snapshot(QUIET, 9)
    watch(site, feed, 0.05)
    site.add(snapshot({HOFU: kind("33", hour=0), HIKARI: None}, 9.5)).build(10)
    assert standing(site) == (5, ["misdated"])


def test_the_second_releases_bookmarks_and_records_carry_on(site, feed, jma):
    jma.snapshot(QUIET, 0)
    watch(site, feed, 0)
    bulletin = feed.publish(telegram("40", 1, 0.01), sent=at(0.01))
    warned = jma.warn({HIKARI: "33"}, 0.01)
    move_on(feed)
    state = json.loads((site.folder / ".kawaraban/feed.json").read_bytes())
    progress = state.pop("families")["warnings"]
    del progress["unrecorded"]
    state |= {"warnings": progress, "unrecorded": [[f"{feed.origin}/data/{bulletin}", "", at(0.01).isoformat(), ""]]}
    site.write(".kawaraban/feed.json", json.dumps(state))
    record = f'format = 1\nurl = "{feed.origin}/data/{warned}"\nsent_at = {at(0.01).isoformat()}\n'
    site.write(f"content/bulletins/feed/missing/warnings_{warned.removesuffix('.xml')}.missing.toml", record)
    assert watch(site, feed, 0.05).status == 0
    assert (site.river()["level"], standing(site, HIKARI), records(site)) == (4, (5, []), [])
