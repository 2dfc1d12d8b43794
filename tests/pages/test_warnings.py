"""Weather warnings, from their telegrams to a town's page."""

import csv
import io
from datetime import datetime
from itertools import permutations

import feedparser
import jsonschema
import pytest

from site_builder.atlas.names import parts_of, towns
from site_builder.flood.retention import TELEGRAMS_READ
from site_builder.flood.warnings import town_of
from site_builder.flood.weather import Heard, weather_of
from site_builder.sources.telegram.warnings import parse_warnings
from tests.support.sites import Site, needs_shared, shared
from tests.support.telegrams import AREA, HIKARI, HOFU, at, telegram
from tests.support.warnings import kind, snapshot, standing, warning

PAGE = f"municipalities/{HOFU[0]}.html"
NORTH, SOUTH, YOKOHAMA = ("1410011", "横浜市北部"), ("1410012", "横浜市南部"), "1410000"
QUIET = snapshot({HOFU: None, HIKARI: None}, -1)


@pytest.fixture
def site(tmp_path):
    """防府市 has one river, whose last flood is long over."""
    return Site(tmp_path / "site", "warnings = true").add(telegram("10", 2, -100))


def first_screen(site, path=PAGE):
    return site.html(path).find_class("hero")[0].text_content()


def test_a_town_takes_the_highest_of_its_rivers_and_warnings(site):
    site.add(QUIET, telegram("30"), warning({HOFU: "49"}, 1, "土砂", notice="試験です"), warning({HOFU: "10"}))
    assert site.build(2).findings == []
    town = site.town(HOFU)
    assert (town["level"], town["verdict"]) == (3, {"level": 4, "calm": False, "caveats": []})
    assert [(each["hazard"], each["level"], each["code"]) for each in town["warnings"]] == [
        ("landslide", 4, "49"),
        ("rain", 2, "10"),
    ]
    assert (town["changed_at"], town["previous_level"], town["change"]) == (at(1).isoformat(), 3, "updated")
    schema = site.json("schema")
    jsonschema.validate(town, {"$defs": schema["$defs"], "$ref": "#/$defs/municipality"})
    words = ("レベル４土砂災害危険警報", "9月1日 10:00から", "がけ", "試験です", "架空川", "レベル2 大雨注意報")
    assert [word for word in words if word not in first_screen(site)] == []
    assert "氾濫してもおかしく" not in first_screen(site)
    for path in ("index.html", "wall.html", "prefectures/35.html", f"embed/{HOFU[0]}.html"):
        assert "レベル4 土砂災害危険警報" in site.text(path)
    assert "試験です" in site.text(f"embed/{HOFU[0]}.html")
    assert "Level 4 Urgent Warning (Landslide)" in first_screen(site, f"en/{PAGE}")
    assert "がけ" in first_screen(site, f"easy/{PAGE}")
    top = feedparser.parse((site.output / f"municipalities/{HOFU[0]}.atom").read_bytes()).entries[0]
    assert ("種類49" in top.title, "試験です" in top.title) == (True, True)
    rows = csv.DictReader(io.StringIO((site.output / "api/v1/levels.csv").read_text("utf-8-sig")))
    row = next(row for row in rows if row["コード"] == HOFU[0])
    assert [row[key] for key in ("状態", "警戒レベル相当", "標題", "大雨", "土砂災害", "高潮")] == [
        "発表中",
        "4",
        "種類49",
        "2",
        "4",
        "",
    ]


def test_a_landslides_advice_stands_beside_a_floods_of_the_same_level(site):
    site.add(QUIET, telegram("40"), warning({HOFU: "49"}, 0, "土砂")).build()
    assert all(word in first_screen(site) for word in ("氾濫してもおかしく", "がけ"))


def test_a_site_that_does_not_follow_warnings_says_so(site):
    site.write("site.toml", "")
    [fault] = site.add(warning({HOFU: "33"})).build().faults
    assert "warnings = true" in fault.message
    assert site.town(HOFU)["warnings"] is None
    assert "警報は掲載していません" in first_screen(site)
    assert site.json("status")["problems"] == []


def test_unknown_is_not_calm_until_every_hazard_has_been_heard_of(site):
    site.build()
    assert (standing(site), site.town(HOFU)["warnings"]) == ((None, ["warnings_unknown"]), [])
    assert "発表中の" not in site.html("index.html").find_class("lead")[0].text_content()
    site.add(warning({HOFU: None})).build()
    assert standing(site) == (None, ["warnings_unknown"])
    assert "土砂災害・高潮の" in first_screen(site)
    site.add(QUIET).build()
    assert site.town(HOFU)["verdict"]["calm"]


def test_a_split_city_shows_its_highest_part_and_names_it(site):
    site.add(snapshot({NORTH: None}, -1)).build()
    assert standing(site, YOKOHAMA) == (None, ["warnings_unknown"])
    site.add(snapshot({NORTH: None, SOUTH: None}, -0.5), warning({NORTH: "03", SOUTH: "43"})).build()
    assert standing(site, YOKOHAMA) == (4, [])
    text = first_screen(site, f"municipalities/{YOKOHAMA}.html")
    assert text.index("横浜市南部") < text.index("横浜市北部")


CASES = {
    "a lifted warning keeps its code": ([warning({HOFU: "43"}), warning({HOFU: kind("43", "解除")}, 1)], None, []),
    "a downgrade is in force": ([warning({HOFU: kind("03", "特別警報から警報")})], 3, []),
    "rain says nothing of landslides": ([warning({HOFU: "39"}, 0, "土砂"), warning({HOFU: None}, 1)], 5, []),
    "an unknown code is in force": ([warning({HOFU: "45"})], None, ["unknown"]),
    "a test changes nothing": ([warning({HOFU: "43"}), warning({HOFU: None}, 1, status="試験")], 4, []),
    "a snapshot can start a warning": ([snapshot({HOFU: kind("16", hour=0) + kind("08", "継続", 0)}, 1)], 3, []),
    "a snapshot's nothing outlasts an older telegram": (
        [snapshot({HOFU: kind("16", hour=-9)}, 1), warning({HOFU: "33"})],
        None,
        [],
    ),
    "a snapshot may not have absorbed a telegram": (
        [warning({HOFU: "33"}, 0.9), snapshot({HOFU: kind(None, hour=-3)}, 1)],
        5,
        [],
    ),
    "nor its lifting": ([warning({HOFU: None}, 0.9), snapshot({HOFU: kind("33", hour=0)}, 1)], None, []),
    "an unreadable telegram lowers nothing": (
        [warning({HOFU: "43"}), warning({HOFU: None}, 1)[:-30]],
        4,
        ["unreadable"],
    ),
    "nor does it leave calm": ([warning({HOFU: "33"}, 1)[:330]], None, ["unreadable"]),
    "a later one overtakes it": ([warning({HOFU: "33"})[:-30], warning({HOFU: "10"}, 1)], 2, []),
    "so does a later snapshot": ([warning({HOFU: "33"})[:-30], snapshot({HOFU: None}, 1)], None, []),
    "one of another prefecture does not count": ([warning({NORTH: "33"})[:-30]], None, []),
    "an area that cannot be read is in doubt": (
        [warning({("35x", "防府市"): "33", HIKARI: None})],
        None,
        ["unreadable"],
    ),
    "an unreadable snapshot costs nothing": ([snapshot({HOFU: None}, 1)[:-30]], None, []),
    "a withdrawal is no lifting": (
        [warning({HOFU: "43"}), warning({HOFU: None}, 1, info="取消")],
        4,
        ["warnings_unknown"],
    ),
    "a lifting dated next year lifts nothing": ([warning({HOFU: "43"}), warning({HOFU: None}, 9000)], 4, ["misdated"]),
}


@pytest.mark.parametrize(("telegrams", "level", "caveats"), CASES.values(), ids=CASES)
def test_the_state(site, telegrams, level, caveats):
    site.write("site.toml", "warnings = true\nlanguages = []")
    site.add(*reversed(telegrams), QUIET).build(2)
    assert standing(site) == (level, caveats)


def test_an_old_snapshot_earns_no_calm(site):
    site.add(QUIET).build(34)
    assert standing(site) == (None, [])
    site.build(35)
    assert standing(site) == (None, ["warnings_unknown"])
    site.add(snapshot({HOFU: None}, 35)).build(35)
    assert standing(site) == (None, [])


def test_a_gap_counts_under_any_name_of_the_feeds_folder(site, tmp_path_factory):
    site.add(QUIET)
    (site.folder / "content/bulletins/feed").symlink_to(tmp_path_factory.mktemp("disk"))
    (site.folder / "content/bulletins/archive").symlink_to("feed")
    site.write("content/bulletins/feed/missing/warnings.gap.toml", f"format = 1\nuntil = {at(0).isoformat()}")
    site.build(1)
    assert standing(site) == (None, ["warnings_unknown"])


def test_a_warning_with_no_further_word_is_unconfirmed_and_never_lifted(site):
    site.add(QUIET, warning({HOFU: "43"})).build(37)
    assert standing(site) == (4, ["unconfirmed"])
    site.add(snapshot({HOFU: kind("43", "継続", 0)}, 36)).build(37)
    assert standing(site) == (4, [])


def test_a_snapshot_with_no_news_rewrites_no_page(site):
    site.add(QUIET, warning({HOFU: "43", HIKARI: None})).build(1)
    before = (site.output / PAGE).stat().st_mtime_ns, (site.output / "index.html").stat().st_mtime_ns
    site.add(snapshot({HOFU: kind("43", hour=0), HIKARI: kind(None, hour=0)}, 1)).build(2)
    assert ((site.output / PAGE).stat().st_mtime_ns, (site.output / "index.html").stat().st_mtime_ns) == before


def test_superseded_telegrams_are_not_read(site):
    site.add(warning({HOFU: "33"}, -50)[:-30], *(warning({HOFU: "10"}, -hour) for hour in range(TELEGRAMS_READ)))
    assert site.build().findings == []
    assert len(list(site.output.glob("warnings/*.xml"))) == TELEGRAMS_READ


@pytest.mark.parametrize("encoding", ["cp932", "utf-16", "utf-8-sig"])
def test_a_telegram_reads_the_same_however_it_was_saved(site, encoding):
    site.add(QUIET, warning({HOFU: "43"}).decode().replace("\n", "\r\n").encode(encoding))
    assert (site.build().findings, standing(site), site.river(AREA)["state"]) == ([], (4, []), "none")


@needs_shared
def test_fukuis_flood_is_right_in_any_order_of_arrival():
    telegrams = [parse_warnings(path.read_bytes(), path.name) for path in shared("warnings/live/*fukui*")]
    for count, levels in ((1, [5]), (2, [4]), (3, [])):
        for order in permutations(telegrams[:count]):
            heard = [Heard(said, each) for each in order for said in each.statements if said.area == "1820100"]
            weather, _ = weather_of(heard, {}, [], telegrams[count - 1].sent_at)
            assert [each.level for each in weather.warnings] == levels
    assert len(weather.lifted) == 1


@needs_shared
def test_real_telegrams_reach_their_towns_and_no_others(site):
    site.add(*shared("warnings/live/*fukui_1*"), *shared("warnings/live/*kagawa*"), *shared("warnings/live/VPWS50*"))
    assert site.build(datetime.fromisoformat("2026-08-30T07:00+09:00")).faults[0].path.endswith("4.xml")  # November's.
    assert (
        site.town("1820100")["warnings"][0].items()
        >= {
            "hazard": "rain",
            "level": 5,
            "code": "33",
            "name": "レベル５大雨特別警報",
            "area_code": "1820100",
            "area_name": "福井市",
            "issued_at": "2026-08-30T06:51:00+09:00",
        }.items()
    )
    levels = {town["code"]: town["verdict"]["level"] for town in site.json("index")["municipalities"]}
    assert [level for code, level in levels.items() if code.startswith("18")].count(None) == 8
    assert [level for code, level in levels.items() if code.startswith("37")] == [None] * 17


@needs_shared
def test_every_warning_area_belongs_to_its_municipality():
    rows = list(csv.DictReader(shared("warnings/warning_areas.csv")[0].read_text(encoding="utf-8").splitlines()))
    assert [
        row for row in rows if town_of(row["area"]) != row["municipality"] or row["municipality"] not in towns()
    ] == []
    areas = {row["area"] for row in rows}
    assert [part for town in towns() for part in parts_of(town) or () if part.code not in areas] == []
