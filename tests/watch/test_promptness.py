"""News goes out at once, and quiet polls cost no writes."""

import json
import re
import threading

import pytest

from site_builder import addresses
from site_builder.pages.exports.pulse import FEW_PAGES
from site_builder.publish.storage import DeployError
from site_builder.sources.config.gazetteer import built_in
from site_builder.watch.cadence import Cadence
from site_builder.watch.watcher import Watcher
from tests.publish.test_deploy import Watched, small_plotly  # noqa: F401
from tests.support.servers import until
from tests.support.telegrams import AREA, OTHER_AREA, Station, at, telegram

TOWNS = [(code, names.name) for code, names in built_in().towns.items() if code.startswith("01")][: FEW_PAGES + 12]


def status_in(folder):
    return json.loads((folder / addresses.STATUS).read_bytes())


def test_quiet_polls_write_nothing_while_a_telegram_or_a_fault_goes_out_at_once(site, feed, tmp_path):
    public = tmp_path / "public"
    site.write("site.toml", "languages = []")
    watcher = Watcher(site.folder, feed.url, str(public), now=at(1), cadence=Cadence(3600, 0.05, 0.05))

    def lock_after_ten_polls():
        polls = len(feed.fetches("extra.xml"))
        until(lambda: len(feed.fetches("extra.xml")) > polls + 10)
        return (public / ".kawaraban/lock.json").read_bytes()  # It changes with every deploy.

    thread = threading.Thread(target=watcher.run)
    thread.start()
    try:
        until(lambda: status_in(public)["checked_at"])
        until(lambda: lock_after_ten_polls() == lock_after_ten_polls())
        feed.publish(telegram("40"))
        until(lambda: f"r{AREA}" in status_in(public)["pages"])
        del feed.files[feed.publish(telegram("51", area=OTHER_AREA))]
        until(lambda: status_in(public)["incomplete"])
    finally:
        watcher.stop()
        thread.join()


@pytest.fixture
def long_deploy(site, tmp_path):
    """One river has risen to level 5, and another has put many towns at level 2."""
    site.write("site.toml", "languages = []")
    site.add(telegram("20")).build(1)
    watched = Watched(site, str(tmp_path / "public"))
    watched.deploy()
    wide = telegram("20", area=OTHER_AREA, stations=[Station(level=2, towns=tuple(TOWNS))])
    site.add(telegram("51", 2, 1), wide).build(1.02)
    return watched


def test_the_gravest_pages_are_announced_before_a_long_wave_under_the_old_time(site, long_deploy, tmp_path):
    before = status_in(tmp_path / "public")

    def fail(key):
        if addresses.place_of(key) == TOWNS[0][0]:
            raise DeployError("503")

    long_deploy.before = fail
    with pytest.raises(DeployError, match="503"):
        long_deploy.deploy()
    between, built = status_in(tmp_path / "public"), site.json("status")
    assert between["built_at"] == before["built_at"] != built["built_at"]
    assert between["pages"][f"r{AREA}"] == built["pages"][f"r{AREA}"] != before["pages"][f"r{AREA}"]
    assert between["pages"]["d"] == before["pages"]["d"]
    assert f"m{TOWNS[1][0]}" not in between["pages"]


def test_the_pulse_is_restated_with_the_status_and_its_shards_hold_every_revision(site, long_deploy, feed, tmp_path):
    public = tmp_path / "public"
    feed.faults["extra.xml"] = lambda request: request.answer(500)
    other = type(site)(tmp_path / "other", "languages = []").add(telegram("20"))
    other.run("watch", "--once", "--feed", feed.url, "--now", at(1).isoformat())
    (public / addresses.STATUS).write_bytes((other.output / addresses.STATUS).read_bytes())
    long_deploy.deploy()
    status = status_in(public)
    pulse = json.loads(
        re.search("<metadata>(.*)</metadata>", (public / addresses.CHECKED).read_text(encoding="utf-8"))[1]
    )
    assert pulse.items() <= status.items()
    assert (pulse["following"], pulse["checked_at"], site.json("status")["following"]) == (True, None, False)
    revisions = {}
    for name in pulse["shards"]:
        revisions |= json.loads((public / f"assets/revisions/{name}.json").read_bytes())["pages"]
    assert revisions == status["pages"]
