"""A published weather warning survives a slip, a lost folder and a standby."""

import json
import shutil

import pytest

from site_builder.flood.retention import TELEGRAMS_READ
from site_builder.release.deploying import publish, publisher_for
from tests.support.following import watch
from tests.support.sites import Site, tree
from tests.support.telegrams import HIKARI, HOFU, at, telegram
from tests.support.warnings import WarningFeed, kind, snapshot, standing, warning

SETTINGS = "warnings = true\nlanguages = []"
QUIET = snapshot({HOFU: None, HIKARI: None}, -1)
TOWN = f"api/v1/municipalities/{HOFU[0]}.json"


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site", SETTINGS).add(QUIET, warning({HOFU: "10"}, -0.5), warning({HOFU: "33"}))


@pytest.fixture
def public(tmp_path):
    return tmp_path / "public"


def deploy(site, target, hour=2):
    return site.run("deploy", target, "--now", at(hour).isoformat())


def stand_by(site, target, hour=2):
    return site.run("watch", "--once", "--no-feed", "--deploy", target, "--now", at(hour).isoformat())


def level(public):
    return json.loads((public / TOWN).read_bytes())["verdict"]["level"]


SLIPS = {
    "removed": lambda site: (site.folder / "content/bulletins/3.xml").unlink(),
    "unreadable": lambda site: site.write("content/bulletins/3.xml", warning({HOFU: "33"})[:-30]),
    "turned off": lambda site: site.write("site.toml", "languages = []"),
    "left out": lambda site: site.write("site.toml", f'{SETTINGS}\nmunicipalities = ["{HIKARI[0]}"]'),
}


@pytest.mark.parametrize("slip", SLIPS.values(), ids=SLIPS)
def test_a_slip_lowers_no_published_warning(site, public, slip):
    assert deploy(site, public).status == 0
    slip(site)
    refused = deploy(site, public)
    assert (refused.status, "防府市 (3520600) from level 5" in refused.err) == (1, True)
    stand_by(site, public)
    assert level(public) == 5


@pytest.mark.parametrize("word", [warning({HOFU: None}, 1), snapshot({HOFU: None}, 1)], ids=["telegram", "snapshot"])
def test_later_word_lowers_it(site, public, word):
    deploy(site, public)
    assert (deploy(site.add(word), public).status, level(public)) == (0, None)


def test_a_warning_that_is_held_does_not_hold_back_a_graver_flood(tmp_path, public):
    site = Site(tmp_path / "site", SETTINGS).add(warning({HOFU: "03"}))
    deploy(site, public)
    site.write("site.toml", "languages = []")
    stand_by(site.add(telegram("51")), public)
    assert level(public) == 5


@pytest.mark.parametrize("forgetful", [False, True])
def test_a_vanished_folder_lowers_no_warning(site, forgetful):
    site.add(snapshot({HOFU: kind("33", hour=0), HIKARI: kind("49", hour=0)}, 0.1)).build()
    shutil.rmtree(site.folder / "content/bulletins")
    if forgetful:
        shutil.rmtree(site.folder / ".kawaraban")
    for _ in range(2):
        site.build()
        assert (standing(site), standing(site, HIKARI)) == ((5, ["lost"]), (4, ["lost"]))


def test_a_telegram_goes_before_its_pages_and_a_warned_town_before_a_calm_one(site, public):
    site.build()
    order = publish(site.folder, publisher_for(site.folder, str(public))).uploaded
    keys = [site.town(HOFU)["warnings"][0]["xml"], TOWN, "index.html", f"municipalities/{HIKARI[0]}.html"]
    assert sorted(keys, key=order.index) == keys


def test_a_standby_recovers_telegrams_and_a_snapshot_from_a_bucket(tmp_path, bucket):
    settings = f'{SETTINGS}\nmunicipalities = ["{HOFU[0]}"]'
    primary, standby = Site(tmp_path / "primary", settings), Site(tmp_path / "standby", settings)
    primary.add(snapshot({HOFU: kind("49", hour=-1)}, -1), warning({HOFU: "03"}))
    assert [stand_by(site, bucket.address).status for site in (primary, standby)] == [0, 0]
    assert [warned["level"] for warned in json.loads(bucket.read(TOWN))["warnings"]] == [4, 3]
    assert standby.town(HOFU) == primary.town(HOFU)


def test_two_watchers_settle_on_one_site_whatever_each_has_kept(tmp_path, feed, public):
    jma = WarningFeed(feed)
    primary, standby = Site(tmp_path / "primary", SETTINGS), Site(tmp_path / "standby", SETTINGS)
    standby.add(*(warning({HOFU: "03"}, -hour) for hour in (1, 2, 100)))
    for count in range(TELEGRAMS_READ - 1):
        jma.warn({HOFU: "10"}, -count / 100)
    jma.snapshot({HOFU: kind("10", hour=0)}, 0)
    states = []
    for turn, site in enumerate((primary, standby) * 3):
        assert watch(site, feed, turn / 100, "--deploy", public).status == 0
        states.append(tree(public / "warnings") | tree(public / "municipalities"))
    assert states[1:] == [states[1]] * 5
    assert level(public) == 2


def test_a_folder_that_comes_back_is_not_pruned_before_it_is_found_whole(tmp_path, feed):
    jma, site = WarningFeed(feed), Site(tmp_path / "site", SETTINGS)
    folder, away = site.folder / "content/bulletins", tmp_path / "away"
    for hour in range(4):
        if hour == 3:
            folder.rename(away)
        jma.snapshot({HOFU: None}, hour)
        watch(site, feed, hour)
    assert site.json("status")["incomplete"]
    away.rename(folder)
    watch(site, feed, 3.1)
    assert (standing(site), site.json("status")["incomplete"]) == ((None, []), False)
