"""Importing JMA's river table and lines, and what a site makes of them."""

import pytest

from site_builder.atlas import names
from site_builder.setup.jma_downloads import LINES, TABLE
from site_builder.sources.rivers.stored_table import TOWNS_FILE, read_courses, read_river_table
from tests.support.river_tables import KOMAE, MEGURO, NATIONAL, OTA, PREFECTURAL, SETAGAYA, TAMA, lines, table_zip
from tests.support.servers import serving_folder
from tests.support.sites import SHARED, Site, needs_shared, tree
from tests.support.telegrams import Station, telegram

ONE_LANGUAGE = 'languages = ["ja"]\n'


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site", ONE_LANGUAGE)


def imported(site, data, name="table.zip"):
    return site.run("import", site.write(name, data))


def listings(site):
    return read_river_table(site.folder)[0].listings


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(",01", ",1"),
        lambda text: text.replace("1311200", "１３１１２００"),
        lambda text: text.replace("1311200", "131121").replace("1311100", "13111"),
        lambda text: text.replace("1311200", "").replace("札幌市,0110000", "札幌市北区,0110200"),
        lambda text: "一覧表\r\n\r\n" + text.replace("#", "") + ",,,\r\n※注記\r\n",
        lambda text: text.replace(",", "\t"),
    ],
    ids=["lost zeros", "full width", "short codes", "no code, ward", "title", "tabs"],
)
def test_a_table_as_people_save_it_reads_as_a_clean_one(site, change):
    assert imported(site, table_zip()).status == 0
    result = imported(site, table_zip(change(NATIONAL), change(PREFECTURAL), "cp932"))
    assert (result.status, result.out) == (0, "0 created, 0 completed.\n")
    assert [town.code for town in listings(site)[TAMA].towns] == [SETAGAYA, OTA, KOMAE]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (table_zip(NATIONAL.replace(TAMA, "8.30305E+11")), "国管理河川.csv:2: the code 8.30305E+11 was rounded"),
        (table_zip(NATIONAL[: NATIONAL.index("3520600") + 3]), ":3: '防府市' with the code '352' is no municipality"),
        (table_zip(NATIONAL.replace(TAMA, "8303")), ":2: 多摩川 needs a 12-digit area code"),
        (table_zip()[:200], "is not a readable zip file"),
        (table_zip("a,b", "c,d"), "holds no CSV file of forecast areas"),
        (table_zip(" " * 6_000_000), "unpacks to more than"),
    ],
    ids=["rounded", "cut row", "bad area", "cut zip", "other zip", "huge"],
)
def test_a_bad_table_is_refused_and_the_old_one_stays(site, data, cause):
    imported(site, table_zip())
    before = tree(site.folder / "jma")
    result = imported(site, data)
    assert (result.status, cause in result.err) == (1, True), result.err
    assert tree(site.folder / "jma") == before


def test_a_later_table_replaces_the_old_and_no_river_file_is_touched(site):
    mine = site.write("rivers/mine.toml", f'code = "{TAMA}"\nname = "たま"\n').read_bytes()
    imported(site, table_zip())
    result = imported(site, table_zip(f"多摩川,{TAMA},大田区,{OTA}"))
    assert f"renewed {TOWNS_FILE}" in result.out
    assert ("870707000100" in listings(site), len(listings(site)[TAMA].towns)) == (False, 1)
    assert tree(site.folder / "rivers") == {"mine.toml": mine}


def test_one_csv_is_half_of_the_table(site):
    assert "Import 都道府県管理河川 too" in imported(site, NATIONAL, "a.csv").err
    assert not read_river_table(site.folder)[0].complete
    imported(site, PREFECTURAL, "b.csv")
    assert read_river_table(site.folder)[0].complete and {TAMA, MEGURO} <= listings(site).keys()


def test_a_damaged_copy_is_named_and_holds_back_no_bulletin(site):
    site.write(TOWNS_FILE, '{"format": 1, "rivers": {"83')
    assert [fault.path for fault in site.add(telegram()).build().faults] == [TOWNS_FILE]
    assert site.river()["level"] == 3


def test_from_jma_keeps_the_table_when_the_lines_fail(site, tmp_path):
    mirror = Site(tmp_path / "mirror")
    with serving_folder(mirror.folder) as origin:
        moved = site.run("import", "--from-jma", "--mirror", origin)
        assert (moved.status, "kawaraban import FILE.zip" in moved.err) == (1, True)
        mirror.write(TABLE.path[1:], table_zip())
        mirror.write(LINES.path[1:], "<html>moved</html>")
        partly = site.run("import", "--from-jma", "--mirror", origin + "/")
        assert (partly.status, "FILE.geojson" in partly.err, TAMA in listings(site)) == (0, True, True)
        mirror.write(LINES.path[1:], lines())
        assert "[2/2] Downloading" in site.run("import", "--from-jma", "--mirror", origin).out
    assert read_river_table(site.folder)[0].centres == {TAMA: (35.65, 139.5)}
    assert read_courses(site.folder) == ({TAMA: (((35.7, 139.3), (35.65, 139.5), (35.5, 139.8)),)}, [])


def test_resources_are_centred_by_the_line_or_else_the_towns(site):
    imported(site, table_zip())
    imported(site, lines(), "lines.geojson")
    site.build()
    for area, (latitude, longitude) in {TAMA: (35.65, 139.5), MEGURO: names.point_in(SETAGAYA)}.items():
        links = " ".join(site.html(f"rivers/{area}.html").xpath("//a/@href"))
        wanted = (f"zoom:8/lat:{latitude}/lon:{longitude}", f"clat={latitude}&clon={longitude}", "areacd=83")
        assert [part for part in (*wanted, f"x={longitude}&y={latitude}") if part not in links] == []


def test_a_listed_town_that_no_station_covers_takes_the_rivers_level(site):
    imported(site, table_zip())
    stations = [Station("上", 4, ((OTA, "大田区"),)), Station("下", 2, ((KOMAE, "狛江市"),))]
    site.add(telegram("40", area=TAMA, stations=stations, addresses=False)).build()
    assert [site.town(town)["level"] for town in (OTA, KOMAE, SETAGAYA)] == [4, 2, 4]
    site.add(telegram("10", 2, 0.5, area=TAMA, stations=[])).build()
    assert site.town(SETAGAYA)["verdict"]["calm"]


def test_a_simplified_bulletin_reaches_its_towns_and_no_others(site):
    imported(site, table_zip())
    site.add(telegram("51", area=MEGURO, stations=[])).build()
    assert (site.town(SETAGAYA)["level"], site.town(OTA)["verdict"]["calm"]) == (5, True)


@needs_shared
def test_the_whole_table(site):
    assert site.run("import", SHARED / "codes/river-areainfo.zip").err == ""
    assert listings(site).keys() == names.areas().keys()
    assert len({town for listing in listings(site).values() for town in listing.towns}) == 896
