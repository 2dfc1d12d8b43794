"""Following a loopback feed, through every way that it fails."""

import errno
import gzip
import json
import shutil
import time
from unittest.mock import patch

import pytest

from site_builder.feed import spool
from site_builder.feed.poller import Poller
from site_builder.watch.cadence import pause_after
from tests.support.sites import needs_shared, shared, tree
from tests.support.telegrams import AREA, at, telegram

FEED_FAULTS = {
    "time-out": lambda request: time.sleep(3.5),
    "500": lambda request: request.answer(500),
    "429": lambda request: request.answer(429, Retry_After=120),
    "HTML": lambda request: request.answer(200, b"<!DOCTYPE html><html>Maintenance</html>"),
    "XHTML": lambda request: request.answer(200, b"<html><body>Maintenance</body></html>"),
    "cut in transit": lambda request: request.answer(200, b"<feed><updated>", Content_Length=900),
    "cut at source": lambda request: request.answer(200, b'<feed xmlns="http://www.w3.org/2005/Atom"><updated>'),
    "redirect abroad": lambda request: request.answer(302, Location="http://127.0.0.1:9/extra.xml"),
}
NEWEST = telegram("51", 2, 1)
OVERSIZED = gzip.compress(NEWEST + b" " * 9_000_000)
TELEGRAM_FAULTS = {
    "404": (lambda request: request.answer(404), False),
    "HTML": (FEED_FAULTS["HTML"], False),
    "ill-formed": (lambda request: request.answer(200, NEWEST[:1500]), True),
    "oversized": (lambda request: request.answer(200, OVERSIZED, Content_Encoding="gzip"), True),
}


@pytest.fixture
def poller(site, feed):
    poller = Poller(site.folder, feed.url, timeout=3)
    yield poller
    poller.close()


def stored(site):
    return sorted(tree(site.folder / "content/bulletins").values())


def test_polls_are_conditional_and_each_telegram_is_fetched_once_byte_for_byte(site, feed, poller):
    data = [telegram(serial=n).replace(b"\n", b"\r\n") for n in range(120)]
    names = [feed.publish(each, kind=f"VXKO{50 + n % 40}", short=n > 60) for n, each in enumerate(data)]
    other = feed.publish(b"", "VPWW53", "気象特別警報・警報・注意報")
    assert [poller.poll(at(each)) for each in (0, 0.02)] == [(True, at(0), ()), (True, at(0.02), ())]
    assert stored(site) == sorted(data)
    assert [feed.fetches(each) for each in ("extra.xml", "extra_l.xml", other)] == [[200, 304], [200], []]
    Poller(site.folder, feed.url).poll(at(0.03))
    assert all(feed.fetches(name) == [200] for name in names)


def test_the_long_feed_fills_a_gap(site, feed, poller):
    poller.poll(at(0))
    feed.publish(telegram(), short=False)
    poller.poll(at(0.5))
    assert stored(site) == [telegram()]


@pytest.mark.parametrize("name", ["extra.xml", "extra_l.xml"])
@pytest.mark.parametrize("fault", FEED_FAULTS.values(), ids=FEED_FAULTS)
def test_a_failing_feed_stops_checked_at_and_loses_nothing(site, feed, poller, fault, name):
    poller.poll(at(0))
    feed.faults[name] = fault
    feed.publish(telegram(), short=False)
    status = poller.poll(at(0.2))
    assert (status.checked_at, bool(status.problems), poller.feed_failed) == (at(0), True, True)
    feed.faults.clear()
    assert (poller.poll(at(0.21)), stored(site)) == ((True, at(0.21), ()), [telegram()])


def test_back_off():
    assert [pause_after(failures, 60, 0) for failures in range(6)] == [60, 60, 120, 240, 300, 300]
    assert [pause_after(1, 60, asked) for asked in (120, 99999)] == [120, 900]


def test_a_quiet_feed_is_well_and_a_frozen_one_is_not(poller):
    assert poller.poll(at(2)).checked_at == at(2)
    status = poller.poll(at(5))
    assert (status.checked_at, "frozen" in status.problems[0]) == (at(2), True)


@pytest.mark.parametrize(("fault", "told"), TELEGRAM_FAULTS.values(), ids=TELEGRAM_FAULTS)
def test_a_failed_telegram_is_retried_after_a_304_and_a_restart(site, feed, poller, fault, told):
    feed.publish(telegram("20"))
    poller.poll(at(0))
    name = feed.publish(NEWEST)
    feed.faults[name] = fault
    assert [poller.poll(at(each)).checked_at for each in (1, 1.01)] == [at(0), at(0)]
    assert (feed.fetches("extra.xml")[-1], len(feed.fetches(name))) == (304, 2)
    site.build(2)
    assert (site.river()["level"], site.river()["newer_unreadable"]) == (2, told)
    feed.faults.clear()
    feed.short.clear()
    feed.long.clear()
    assert Poller(site.folder, feed.url).poll(at(1.02)).checked_at == at(1.02)
    assert stored(site) == sorted([telegram("20"), NEWEST])


def test_a_full_disk_leaves_the_telegram_unseen(site, feed, poller):
    feed.publish(telegram())
    with patch.object(spool, "write_atomically", side_effect=OSError(errno.ENOSPC, "No space left on device")):
        status = poller.poll(at(0))
    assert (status.checked_at, "No space" in status.problems[0]) == (None, True)
    assert (poller.poll(at(0.02)).checked_at, stored(site)) == (at(0.02), [telegram()])


def test_only_the_feeds_own_origin_is_followed(site, feed, poller):
    name = "20260901000000_0_VXKO50_350000.xml"
    feed.publish(telegram(), link=f"{feed.origin.replace('127.0.0.1', 'localhost')}/data/{name}")
    status = poller.poll(at(0))
    assert (status.checked_at, "another origin" in status.problems[0], feed.fetches(name)) == (None, True, [])


def test_a_link_cannot_choose_where_it_is_stored(site, feed, poller):
    feed.files["..%2f..%2fsite.toml"] = telegram()
    feed.publish(b"", link=f"{feed.origin}/..%2f..%2fsite.toml")
    poller.poll(at(0))
    assert (stored(site), (site.folder / "site.toml").read_text(encoding="utf-8")) == ([telegram()], "")


def test_an_unknown_flood_like_type_is_reported(site, feed, poller, caplog):
    feed.publish(telegram(title="新しい洪水予報"), "VXKP50", "新しい洪水予報")
    assert "unknown type" in poller.poll(at(0)).problems[0]
    site.build()
    assert site.river(AREA)["newer_unreadable"]


@needs_shared
def test_the_real_seven_day_feed_yields_its_19_flood_entries(feed, poller):
    real = shared("feeds/*")[0].read_bytes().replace(b"https://www.data.jma.go.jp", feed.origin.encode())
    feed.faults["extra_l.xml"] = lambda request: request.answer(200, real)
    poller.poll(at(0))
    asked = [name for name, _ in feed.requests if not name.startswith("extra")]
    assert (len(set(asked)), len(asked), all("VXKO" in name for name in asked)) == (19, 19, True)


def test_what_a_feed_dropped_while_it_stood_still_is_fetched(site, feed, poller):
    for minute in range(0, 30, 5):
        poller.poll(at(minute / 60))
    feed.updated = at(0.5)
    feed.publish(telegram(), short=False)
    assert (poller.poll(at(0.5)).checked_at, stored(site)) == (at(0.5), [telegram()])


def test_after_an_outage_the_site_is_stale_until_the_long_feed_has_caught_up(site, feed, poller):
    poller.poll(at(0))
    feed.updated, feed.long_updated = at(1), at(0.2)
    assert [Poller(site.folder, feed.url).poll(at(each)).checked_at for each in (1, 1.02)] == [at(0), at(0)]
    feed.publish(telegram(), short=False)
    feed.long_updated = None
    assert (Poller(site.folder, feed.url).poll(at(1.04)), stored(site)) == ((True, at(1.04), ()), [telegram()])


def other_news(feed, *hours):
    """The short feed is rebuilt at the last of these hours, and holds an entry of another type from each."""
    feed.short.clear()
    feed.updated = at(hours[-1])
    for hour in hours:
        feed.publish(b"", "VPWW53", "気象特別警報・警報・注意報", sent=at(hour))


def hourly(feed, hour):
    """The long feed stays as it was at this hour."""
    document = feed._document([entry for entry in feed.long if entry[2] <= at(hour)], at(hour))
    feed.faults["extra_l.xml"] = lambda request: request.answer(200, document)


@pytest.mark.parametrize("long_hour", [9.2, -2000], ids=["lags", "frozen"])
def test_a_first_start_is_not_a_check_until_the_two_feeds_meet(site, feed, poller, long_hour):
    other_news(feed, 9.9, 10)
    feed.publish(telegram("51", 1, 9.5), short=False, sent=at(9.5))
    hourly(feed, long_hour)
    status = poller.poll(at(10))
    assert (status.checked_at, status.incomplete, "may be missing" in status.problems[0]) == (None, True, True)
    assert Poller(site.folder, feed.url).status.incomplete
    hourly(feed, 10)
    status = poller.poll(at(10.02))
    assert (status, status.incomplete, len(stored(site))) == ((True, at(10.02), ()), False, 1)


def test_a_first_start_is_a_check_if_the_short_feed_reaches_back_to_the_long(feed, poller):
    other_news(feed, 0, 9.9, 10)
    hourly(feed, 9.2)
    assert poller.poll(at(10)) == (True, at(10), ())


@pytest.mark.parametrize(("oldest", "gap"), [(-3, False), (0, False), (1.7, True)])
def test_a_leap_is_a_gap_only_if_the_oldest_entry_is_later_than_the_last_one_seen(feed, poller, oldest, gap):
    other_news(feed, -3, 0)
    hourly(feed, 0)
    for minute in range(0, 107, 5):
        poller.poll(at(minute / 60))
    other_news(feed, oldest, 1.78)
    status = poller.poll(at(1.8))
    assert (status.checked_at, status.incomplete) == (at(1.75 if gap else 1.8), gap)
    assert len(feed.fetches("extra_l.xml")) == (2 if gap else 1)


@pytest.mark.parametrize("forgets", [False, True])
def test_a_gap_outlasts_later_polls_restarts_and_the_working_folder(site, feed, poller, forgets):
    hourly(feed, 0)
    poller.poll(at(0))
    other_news(feed, 0.9, 1)
    poller.poll(at(1))
    other_news(feed, 1, 1.05)
    if forgets:
        shutil.rmtree(site.folder / ".kawaraban")
    status = Poller(site.folder, feed.url).poll(at(1.05))
    assert (status.checked_at, status.incomplete) == (None if forgets else at(0), True)


def test_a_leap_of_a_frozen_feed_is_still_a_gap_when_it_revives(feed, poller):
    hourly(feed, 0)
    poller.poll(at(0))
    other_news(feed, 1)
    poller.poll(at(6))
    other_news(feed, 1, 6)
    assert poller.poll(at(6.02)).incomplete


def test_the_first_releases_bookmarks_lose_no_link(site, feed):
    listed, failing = feed.publish(telegram()), feed.publish(NEWEST)
    feed.short.clear()
    feed.long.clear()
    time = at(0).isoformat()
    bookmark = {"validators": {}, "updated": time, "oldest": None, "floods": [f"{feed.origin}/data/{listed}"]}
    state = {"url": feed.url, "checked_at": time, "polled_at": time, "hole_until": None, "outage": False}
    state |= {"feeds": {feed.url: bookmark}, "failing_since": {f"{feed.origin}/data/{failing}": time}}
    site.write(".kawaraban/feed.json", json.dumps(state))
    feed.faults["extra.xml"] = FEED_FAULTS["500"]
    assert Poller(site.folder, feed.url).poll(at(0.02)).checked_at == at(0)
    assert stored(site) == sorted([telegram(), NEWEST])
