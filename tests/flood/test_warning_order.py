"""Snapshots against telegrams, and areas and codes that no table knows."""

import pytest

from site_builder.flood.warnings import town_of
from tests.support.sites import Site
from tests.support.telegrams import HOFU, at
from tests.support.warnings import kind, snapshot, standing, warning

MINUTE = 1 / 60
WEST, EAST, NEW_TOWN = ("3520601", "防府市西部"), ("3520602", "防府市東部"), ("3599900", "新町")
QUIET = snapshot({HOFU: None}, -5)
WITHDRAWAL = warning({HOFU: None}, 1.1, info="取消")
SENT_EARLY = warning({HOFU: "43"}, -MINUTE).replace(b"23:59:00Z", b"23:58:50Z")
LIFTED = [warning({HOFU: "33"}), warning({HOFU: kind("33", "解除")}, 1)]
RAISED = [warning({HOFU: "10"}), warning({HOFU: "33"}, 1)]
CASES = {
    "thunder was absorbed first": (
        [warning({HOFU: "43"}, -3 * MINUTE), snapshot({HOFU: kind("14", hour=-MINUTE)})],
        (4, []),
    ),
    "nothing, in the same minute": ([SENT_EARLY, snapshot({HOFU: kind(None, hour=-MINUTE)})], (4, [])),
    "a withdrawn lifting": ([*LIFTED, WITHDRAWAL, snapshot({HOFU: kind("33", hour=0)}, 2)], (5, [])),
    "a withdrawn rise": ([*RAISED, WITHDRAWAL, snapshot({HOFU: kind("10", hour=0)}, 2)], (2, [])),
    "an unabsorbed withdrawal": (
        [*LIFTED, WITHDRAWAL, snapshot({HOFU: kind(None, hour=1)}, 1.15)],
        (None, ["warnings_unknown"]),
    ),
    "a missed correction": ([warning({HOFU: "10"}), snapshot({HOFU: kind("43", hour=0)}, 1)], (4, [])),
    "a kind of no known hazard": ([warning({HOFU: "43"}), snapshot({HOFU: kind("77", hour=0)}, 1)], (4, [])),
    "an unknown code beside level 2": ([warning({HOFU: kind("10") + kind("77")})], (None, ["unknown"])),
}


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site", f'warnings = true\nlanguages = []\nmunicipalities = ["{HOFU[0]}"]')


@pytest.mark.parametrize(("files", "expected"), CASES.values(), ids=CASES)
def test_a_snapshot_lowers_only_what_it_has_absorbed_and_mends_what_was_amended(site, files, expected):
    site.add(QUIET, *files).build(3)
    assert standing(site) == expected


def test_a_withdrawn_rise_can_be_deployed_away(site, tmp_path):
    assert site.add(QUIET, *RAISED).run("deploy", tmp_path / "public", "--now", at(1).isoformat()).status == 0
    site.add(WITHDRAWAL, snapshot({HOFU: kind("10", hour=0)}, 2))
    assert site.run("deploy", tmp_path / "public", "--now", at(2).isoformat()).status == 0
    assert standing(site) == (2, [])


@pytest.mark.parametrize("hour", [40, 100], ids=["its telegram is still read", "and no longer"])
def test_a_warning_ends_with_an_area_that_is_split_anew(site, tmp_path, hour):
    site.add(warning({HOFU: "43"}), snapshot({WEST: None, EAST: None}, 1))
    assert site.run("deploy", tmp_path / "public", "--now", at(1).isoformat()).status == 0
    assert standing(site) == (4, [])
    site.add(warning({WEST: None, EAST: None}, hour))
    assert site.run("deploy", tmp_path / "public", "--now", at(hour).isoformat()).status == 0
    assert standing(site) == (None, [])


def test_a_known_type_under_a_new_title_is_not_passed_over(site):
    site.add(QUIET).write("content/bulletins/20260901000000_0_VPWW57_350000.xml", warning({HOFU: "48"}, word="高潮等"))
    site.build()
    assert standing(site) == (None, ["unreadable"])


def test_any_citys_ward_is_a_part_of_it():
    cities = {"1410100": "1410000", "1413700": "1413000", "2714100": "2714000", "1311200": "1311200"}
    assert {ward: town_of(ward) for ward in cities} == cities


def test_a_prefecture_shows_a_warned_town_that_no_table_knows_and_names_the_hazard(tmp_path):
    site = Site(tmp_path, 'warnings = true\nlanguages = []\nprefectures = ["35"]')
    site.add(warning({NEW_TOWN: "77"}, word="土砂")).build()
    page = site.text(f"municipalities/{NEW_TOWN[0]}.html")
    assert ("新町" in page, "土砂災害の警報・注意報を発表中" in page, "洪水予報を発表中" in page) == (True, True, False)
    assert "新町" in site.text("prefectures/35.html")
