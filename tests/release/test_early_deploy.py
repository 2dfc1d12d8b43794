"""In a long build the warned rivers are deployed first, under the same guards and with no fresher heartbeat."""

import json
import shutil
import threading

import pytest
from PIL import Image

from site_builder import addresses
from site_builder.pipeline.stages import towns, warned_rivers
from site_builder.publish.folder import Folder
from site_builder.publish.manifest import MANIFEST_KEY
from site_builder.watch import head_start
from site_builder.watch.watcher import Watcher
from tests.publish.test_deploy import built, small_plotly  # noqa: F401
from tests.support.servers import until
from tests.support.sites import Site, tree
from tests.support.telegrams import AREA, OTHER_AREA, at, telegram

PAGE = addresses.river(AREA)


@pytest.fixture
def public(tmp_path):
    return tmp_path / "public"


@pytest.fixture
def midway(site, public, monkeypatch):
    """The target's files as each build comes to the municipalities."""
    site.write("site.toml", "languages = []")
    seen, publish_towns = [], towns.publish_towns
    monkeypatch.setattr(warned_rivers, "_LONG_BUILD_FROM", 1)
    monkeypatch.setattr(head_start, "PATIENCE", 60)
    monkeypatch.setattr(
        towns, "publish_towns", lambda *a, **k: seen.append(published(public)) or publish_towns(*a, **k)
    )
    return seen


def published(public):
    return {name: data for name, data in tree(public).items() if not name.startswith(".")}


def watch_once(site, public, hour=1):
    return site.run("watch", "--once", "--no-feed", "--deploy", public, "--now", at(hour).isoformat())


def test_an_empty_target_gets_a_warned_river_with_what_it_loads_and_a_heartbeat_that_is_not_fresh(site, public, midway):
    site.write("site.toml", 'languages = []\nlogo = "logo.png"')
    Image.new("RGB", (8, 8)).save(site.folder / "logo.png")
    site.add(telegram("40"), telegram("10", area=OTHER_AREA))
    assert watch_once(site, public).status == 0
    early = midway[0]
    assert early[PAGE] == built(site)[PAGE] and addresses.river(OTHER_AREA) not in early
    named = [path for path in built(site) if addresses.is_asset(path) and path.encode() in early[PAGE]]
    assert len(named) > 5 and {*named, addresses.explorer_data(AREA)} <= early.keys()
    assert any(map(addresses.is_telegram, early)) and any(path.endswith(".png") for path in named)
    status = json.loads(early[addresses.STATUS])
    assert (status["incomplete"], list(status["pages"])) == (True, [f"r{AREA}"])
    assert published(public) == built(site)


def test_a_published_heartbeat_keeps_its_times_and_nothing_is_deleted(site, public, midway):
    watch_once(site.add(telegram("20")), public)
    before = published(public)
    watch_once(site.add(telegram("51", 2, 1)), public, 2)
    early, old = midway[-1], json.loads(before[addresses.STATUS])
    assert early[PAGE] != before[PAGE] and before.keys() <= early.keys()
    pages = old["pages"] | {f"r{AREA}": site.json("status")["pages"][f"r{AREA}"]}
    assert json.loads(early[addresses.STATUS]) == old | {"pages": pages}


@pytest.mark.parametrize("lost", [[], [MANIFEST_KEY], [MANIFEST_KEY, "rivers"]])
def test_a_level_that_no_telegram_lowers_is_not_lowered_early(site, public, midway, lost):
    watch_once(site.add(telegram("20"), telegram("51", 2, 1)), public, 2)
    (site.folder / "content/bulletins/2.xml").unlink()
    for name in lost:
        shutil.rmtree(public / name) if (public / name).is_dir() else (public / name).unlink()
    before = published(public)
    midway.clear()
    watch_once(site, public, 2)
    assert midway[0] == before
    assert json.loads(published(public)[addresses.river_json(AREA)])["level"] == 5


def test_a_standby_that_went_ahead_still_recovers_the_other_publishers_old_telegrams(site, public, midway, tmp_path):
    ended = [telegram("20", area=OTHER_AREA), telegram("10", 2, 0.5, area=OTHER_AREA)]
    watch_once(site.add(*ended), public)
    standby = Site(tmp_path / "standby", "languages = []").add(ended[1], telegram("40"))
    midway.clear()
    watch_once(standby, public, 2)
    assert PAGE in midway[0]
    assert sum(map(addresses.is_telegram, published(public))) == 3


def test_an_exercise_is_not_sent_ahead_to_a_real_site(site, public, midway):
    watch_once(site.add(telegram("20")), public)
    before = published(public)
    site.write("site.toml", "drill = true\nlanguages = []")
    assert watch_once(site.add(telegram("51", 2, 1)), public, 2).status == 1
    assert published(public) == before


def test_a_target_that_hangs_does_not_stop_the_build(site, public, midway, monkeypatch):
    put, answering = Folder.put, threading.Event()
    monkeypatch.setattr(head_start, "PATIENCE", 0)
    monkeypatch.setattr(Folder, "put", lambda *arguments: answering.wait(60) and put(*arguments))
    watcher = Watcher(site.add(telegram("40")).folder, None, str(public), now=at(1))
    thread = threading.Thread(target=watcher.run, args=(True,))
    thread.start()
    until(lambda: (site.output / addresses.STATUS).exists())
    answering.set()
    thread.join()
    assert published(public) == built(site)


def test_a_cold_watch_polls_first_and_sends_what_the_poll_brought_ahead(site, public, midway, feed, monkeypatch):
    monkeypatch.setattr("site_builder.watch.polling.FIRST_POLL_PATIENCE", 60)
    feed.publish(telegram("40"))
    watcher = Watcher(site.folder, feed.url, str(public), now=at(1))
    thread = threading.Thread(target=watcher.run)
    thread.start()
    try:
        until(lambda: json.loads((public / addresses.STATUS).read_bytes())["checked_at"])
    finally:
        watcher.stop()
        thread.join()
    status = json.loads(midway[0][addresses.STATUS])
    assert PAGE in midway[0] and (status["following"], status["checked_at"]) == (True, None)
