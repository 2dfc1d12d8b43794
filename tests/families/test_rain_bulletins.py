"""線状降水帯 and record rain: which municipalities show them, for how long, and who is told."""

import csv
import json
from datetime import timedelta

import lxml.html
import pytest

from site_builder.atlas.names import subdivisions
from site_builder.families.rain_bulletins import RAIN_BULLETINS
from site_builder.findings import InputError
from site_builder.flood.warnings import town_of
from tests.support.rain_bulletins import AROUND_HOFU, ELSEWHERE, rain
from tests.support.sites import SHARED, Site, needs_shared, shared
from tests.support.telegrams import HOFU, YAMAGUCHI, at, telegram
from tests.support.warnings import snapshot, warning

EXPECTED = "線状降水帯直前"
GAUGE = """<Item><Kind><Property><PrecipitationPart><Precipitation type="前１時間降水量">101</Precipitation>
</PrecipitationPart></Property></Kind><Station><Name>架空峠</Name></Station></Item>"""


def parse(data):
    return RAIN_BULLETINS.parse(data, "a.xml")


def shown(*telegrams, hour=1, town=HOFU[0]):
    heard = [(said, each) for each in map(parse, telegrams) for said in each.statements if said.area == town]
    report = RAIN_BULLETINS.work_out(town, heard, [], at(hour)).report
    return [(alert.name, alert.state.value) for alert in report.alerts]


def towns_of(data):
    return {said.area for said in parse(data).statements if said.events}


@needs_shared
def test_the_atlas_has_the_official_subdivisions():
    rows = csv.DictReader(next(SHARED.rglob("warning_areas.csv")).read_text("utf-8-sig").splitlines())
    official = {(row["class10"], town_of(row["area"])) for row in rows}
    assert {(code, town) for code, towns in subdivisions().items() for town in towns} == official


@needs_shared
def test_the_real_bulletins():
    found = {}
    for path in shared("warnings/*/*VPBS50*.xml"):
        bulletin = parse(path.read_bytes())
        events = [event for said in bulletin.statements for event in said.events]
        amounts = [(each.millimetres, each.qualifier) for event in events for each in event.rainfalls]
        assert not bulletin.damaged
        found[path.name[:8]] = {event.topic for event in events}, len(bulletin.statements), amounts
    assert found["82_01_01"] == ({"rainband"}, 54, [])
    assert found["82_01_02"] == ({"record_rain"}, 1, [(100, "about"), (93, "exactly")])
    assert found["82_01_03"] == (set(), 0, [])
    assert found["82_03_03"] == ({"rainband_expected"}, 60, [])
    assert found["VPBS50_i"] == ({"record_rain"}, 1, [(120, "at_least")])
    assert found["VPBS50_t"] == ({"rainband_expected"}, 15, [])


def test_it_is_shown_for_three_hours_and_a_later_one_only_adds():
    first, later = rain(0), rain(1, areas=ELSEWHERE, event="LATER")
    assert shown(first, later, hour=2.99) == [("線状降水帯発生", "issued")]
    assert shown(first, later, hour=3) == []
    assert shown(first, rain(1, event="LATER"), hour=3.5) == [("線状降水帯発生", "issued")]
    assert [name for name, _ in shown(rain(0.5, EXPECTED, event="B"), first)] == [
        "線状降水帯発生",
        "線状降水帯直前予測",
    ]


def test_an_amendment_changes_only_its_own_bulletin():
    bare_withdrawal = rain(0, "", {}, info_type="取消")
    assert shown(bare_withdrawal, rain(0)) == [("線状降水帯発生", "withdrawn")]
    assert shown(rain(-1, event="EARLIER"), rain(0), bare_withdrawal) == [("線状降水帯発生", "issued")]
    assert shown(rain(0), rain(0.5, info_type="訂正")) == [("線状降水帯発生", "corrected")]
    assert shown(rain(0), rain(0.5, areas=ELSEWHERE, info_type="訂正")) == [("線状降水帯発生", "removed")]


def test_what_is_not_known_is_shown_and_over_the_wider_area():
    assert shown(rain(0, "新しい現象")) == [("新しい現象", "issued")]
    assert len(shown(rain(0, "現象一 現象二"))) == 2
    assert shown(rain(0, "短時間大雪")) == []
    assert len(towns_of(rain(0, areas={"350090": "新区域"}))) == 19
    assert towns_of(rain(0, "記録雨", body=GAUGE, headline="山口県防府市で記録的短時間大雨。")) == {HOFU[0]}
    assert towns_of(rain(0, "記録雨", body=GAUGE)) == set(subdivisions()[next(iter(AROUND_HOFU))])
    with pytest.raises(InputError, match="names no area"):
        parse(rain(0, areas={}))


def test_record_rain_is_placed_by_whole_names_however_they_are_spelt():
    def named(areas, headline):
        return towns_of(rain(0, "記録雨", areas, body=GAUGE, headline=f"{headline}で記録的短時間大雨。"))

    assert named({"270000": "大阪府"}, "大阪府東大阪市") == {"2722700"}
    assert named({"270000": "大阪府"}, "大阪府東大阪市、大阪市") == {"2722700", "2710000"}
    assert named({"120010": "北西部"}, "千葉県船橋市、鎌ヶ谷市") == {"1220400", "1222400"}
    assert named({"140010": "東部"}, "神奈川県藤沢市、茅ケ崎市") == {"1420500", "1420700"}


def test_record_rain_is_read_from_a_list_of_areas_or_gauges():
    def places(listed, amount="101"):
        body = GAUGE.replace("<Station><Name>架空峠</Name></Station>", listed).replace("101", amount)
        events = {said.area: said.events[0] for said in parse(rain(0, "記録雨", body=body)).statements}
        return {town: [each.place.name for each in event.rainfalls] for town, event in events.items()}

    areas = "".join(f"<Area><Name>{town[1]}</Name><Code>{town[0]}</Code></Area>" for town in (HOFU, YAMAGUCHI))
    assert places(f"<Areas>{areas}</Areas>") == {HOFU[0]: ["防府市"], YAMAGUCHI[0]: ["山口市"]}
    assert places(f"<Areas>{areas}</Areas>", amount="") == {HOFU[0]: [], YAMAGUCHI[0]: []}
    assert places("<Stations><Station><Name>架空峠</Name></Station></Stations>")[HOFU[0]] == ["架空峠"]


def test_a_bulletin_that_shares_an_event_id_and_amends_nothing_ends_nothing():
    assert shown(rain(0), rain(0.5, "記録雨")) == [("線状降水帯発生", "issued"), ("記録的短時間大雨", "issued")]


def test_every_output_shows_it_until_the_clock_ends_it(tmp_path):
    site = Site(tmp_path, f'warnings = true\nmunicipalities = ["{HOFU[0]}"]')
    site.add(telegram("10", 2, -100), snapshot({HOFU: None}, 0), rain(0), rain(0, EXPECTED, event="B", status="訓練"))
    site.build(1)

    def words(path):
        return lxml.html.fromstring((site.output / path).read_bytes()).text_content()

    town = site.town(HOFU)
    assert [town["verdict"][key] for key in ("level", "calm", "alerts")] == [None, False, ["rainband"]]
    assert [(each["kind"], each["where"]) for each in town["dangers"]] == [("alert", "山口県中部")]
    assert (site.output / f"rain_bulletins/{town['rain_bulletins'][0]['stamp']}.xml").is_file()
    assert "/rain_bulletins/*" in (site.output / "_headers").read_text("utf-8")
    schema = json.loads(next(site.output.rglob("schema.json")).read_bytes())
    assert town.keys() <= schema["$defs"]["municipality"]["properties"].keys()
    assert "【速報】防府市　線状降水帯発生" in (site.output / f"municipalities/{HOFU[0]}.atom").read_text("utf-8")
    pages = f"municipalities/{HOFU[0]}.html", f"embed/{HOFU[0]}.html", "prefectures/35.html", "wall.html"
    for folder, name in (("", "線状降水帯発生"), ("en/", "Linear rainband"), ("easy/", "続")):
        assert [page for page in pages if name not in words(folder + page)] == []
    assert 'data-danger="alert:rainband:350020"' in (site.output / "wall.html").read_text("utf-8")

    site.add(warning({HOFU: "10"}, 1)).build(at(3) - timedelta(seconds=1))
    assert site.town(HOFU)["verdict"]["level"] == 2
    assert "防府市 レベル2 大雨注意報・線状降水帯発生" in words(pages[0])
    site.build(3)
    assert [page for page in pages if "線状降水帯" in words(page)] == []
