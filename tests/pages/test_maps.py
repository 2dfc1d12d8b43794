"""Maps: what they colour, what they leave hatched, and where their labels go."""

from itertools import combinations

import lxml.etree
import pytest

from site_builder.atlas import names
from site_builder.flood.levels import Level
from site_builder.flood.verdict import Caveat, State, Verdict
from site_builder.pages.maps.captions import MapMark, captions_of
from site_builder.pages.maps.ground import ground_of
from site_builder.pages.maps.insets import JAPAN
from site_builder.pages.maps.plane import WIDTH, Box
from site_builder.pages.maps.regions import region_map
from tests.support.river_tables import lines
from tests.support.telegrams import AREA, HIKARI, HOFU, YAMAGUCHI, Station, telegram
from tests.support.warnings import snapshot, warning

WIDEST = Verdict(State.IN_FORCE, Level.URGENT, (Caveat.UNCONFIRMED,))
SVG = {"svg": "http://www.w3.org/2000/svg"}
WEATHERED = 'languages = ["en"]\nwarnings = true\nprefectures = ["35"]'


@pytest.mark.parametrize("region", [JAPAN, *names.prefectures()])
def test_every_area_has_its_number_and_no_labels_collide(region):
    ground = ground_of(region)
    expected = [code for code in names.towns() if code.startswith(region)] if region else names.prefectures()
    assert {shape.code for shape in ground.shapes} == set(expected)
    drawn = region_map(region, dict.fromkeys(expected, WIDEST))
    for japanese in (True, False):
        lettering = drawn.lettering(japanese)
        assert lettering.signs.keys() == set(expected)
        boxes = [label.box for label in (*lettering.signs.values(), *lettering.names, *lettering.islands)]
        assert [pair for pair in combinations(boxes, 2) if pair[0].meets(pair[1])] == []
        assert all(map(Box(0, 0, WIDTH, ground.height).encloses, boxes))
        islands = [shape for shape in ground.shapes if shape.island]
        assert len(lettering.islands) == len(islands) + len(ground.insets)
    assert all(area.shape.path or area.speck for area in drawn.areas)


@pytest.mark.parametrize(
    "name", ["青ヶ島村", "小笠原村", "与那国町", "北大東村", "十島村", "粟島浦村", "対馬市", "利尻町"]
)
def test_a_far_island_is_named_even_on_a_calm_day(name):
    (code,) = [code for code, town in names.towns().items() if town.name == name]
    lettering = region_map(code[:2], {}).lettering(japanese=True)
    assert name in [label.text for label in lettering.islands]


@pytest.mark.parametrize("covered", [("16", "17", "18"), ("13", "14"), ("01",), ("46", "47"), ("34", "35", "39")])
def test_a_few_prefectures_are_drawn_close_up_and_named(covered):
    drawn = region_map(JAPAN, dict.fromkeys(covered, WIDEST))
    lettering = drawn.lettering(japanese=True)
    assert len(drawn.areas) < 24
    assert lettering.signs.keys() == set(covered)
    assert {label.text for label in lettering.islands} == {names.prefectures()[code].name for code in covered}


@pytest.mark.parametrize("covered", [(), ("01", "47")])
def test_none_or_far_flung_prefectures_are_drawn_on_all_of_japan(covered):
    assert len(region_map(JAPAN, dict.fromkeys(covered, WIDEST)).areas) == 47


@pytest.mark.parametrize("region", ["11", "13", "18", "27"])
def test_level_5_towns_are_named_large_enough_for_a_phone(region):
    towns = [code for code in names.towns() if code.startswith(region)]
    verdicts = dict.fromkeys(towns, WIDEST) | dict.fromkeys(towns[:12], Verdict(State.IN_FORCE, Level.EMERGENCY, ()))
    lettering = region_map(region, verdicts).lettering(japanese=True)
    large = {label.text for label in lettering.islands if label.size >= 28}
    assert large == {names.towns()[code].name for code in towns[:12]}
    boxes = [label.box for label in (*lettering.signs.values(), *lettering.names, *lettering.islands)]
    assert [pair for pair in combinations(boxes, 2) if pair[0].meets(pair[1])] == []


def tones(page):
    return {area.get("href")[-12:-5]: area.get("class") for area in page.xpath("//*[@class='land']/a")}


def test_the_map_and_the_table_follow_warnings_and_hatch_what_is_unheard(site):
    site.write("site.toml", WEATHERED)
    site.add(snapshot({HOFU: None, HIKARI: None}), warning({HOFU: "49"}, 0.5, "土砂")).build()
    for folder, words in (("", "レベル4 土砂災害危険警報"), ("en/", "Level 4 Urgent Warning (Landslide)")):
        page = site.html(f"{folder}index.html")
        drawn = tones(page)
        assert (drawn[HOFU[0]], drawn[YAMAGUCHI[0]]) == ("l4", "unknown")
        assert [code for code, tone in drawn.items() if (tone == "none") != site.town(code)["verdict"]["calm"]] == []
        rows = {row.xpath("th/a/@href")[0][-12:-5]: row for row in page.xpath("//tbody/tr")}
        assert rows.keys() == drawn.keys()
        assert words in rows[HOFU[0]].text_content()
        assert [cell.text for cell in rows[HOFU[0]][3:6]] == ["−", "4", "−"]
        assert [cell.text for cell in rows[YAMAGUCHI[0]][3:6]] == ["?", "?", "?"]
        assert words in site.text(f"{folder}wall.html")


def test_a_warning_found_already_in_force_is_not_given_a_time_of_change(site):
    site.write("site.toml", WEATHERED)
    site.add(warning({HOFU: "33"}).replace("<Status>発表".encode(), "<Status>継続".encode())).build()
    assert site.html("index.html").xpath("//tbody/tr[1]/td[last()]")[0].text_content() == "9月1日 09:00以前"


def test_an_unheard_hazard_does_not_seem_to_deny_a_warning_in_force(site):
    site.write("site.toml", WEATHERED)
    site.add(warning({HOFU: "33"})).build()
    warned, unheard = site.html("index.html").xpath("//*[@class='full']/text()")[:2]
    assert (warned.split("・")[:2], unheard.split("・")[0]) == (
        ["レベル5 大雨特別警報", "ほかの警報は未確認"],
        "気象警報は未確認",
    )
    assert "気象警報は未確認" not in site.html("wall.html").xpath("//*[@class='wall']")[0].text_content()


def test_a_calm_prefecture_does_not_speak_for_the_whole_site(site):
    kochi = [code for code in names.towns() if code.startswith("39")]
    site.write(
        "site.toml", f'languages = []\nmunicipalities = ["{HOFU[0]}", "{kochi[0]}"]\nwithout_rivers = ["{kochi[0]}"]'
    )
    site.add(telegram("40")).build()
    assert site.html("prefectures/39.html").xpath("//*[@class='lead']/span/text()") == [
        "このページの河川に、発表中の洪水予報はありません。"
    ]


def test_a_change_that_may_be_months_old_has_its_month(site):
    site.write("site.toml", f'{WEATHERED}\nwithout_rivers = ["{HOFU[0]}"]')
    site.add(snapshot({HOFU: None}), warning({HOFU: "33"}, 0.5))
    for hours, time in ((1, "1日 09:30"), (24 * 61, "9月1日 09:30")):
        site.build(hours)
        assert site.html("index.html").xpath("//tbody/tr[1]//time/text()") == [time]
        (details,) = [
            path.read_text(encoding="utf-8")
            for path in site.output.glob("assets/wall/*")
            if "防府市" in path.read_text(encoding="utf-8")
        ]
        assert f"<time>{time}から" in details


def river_drawing(site):
    (path,) = site.output.glob("assets/maps/river.*.svg")
    return lxml.etree.parse(path)


def captions(drawing, kind):
    groups = drawing.xpath(f"//svg:g[@class='ja']/svg:g[@class='{kind}']", namespaces=SVG)
    return {"".join(group.itertext()) for group in groups}


def test_a_rivers_map_has_its_towns_stations_and_line(site):
    site.write("site.toml", "languages = []")
    stations = [Station("上橋", 4, (YAMAGUCHI,)), Station("下&lt;橋", 2, (HOFU,))]
    site.add(telegram("40", stations=stations)).build()
    drawing = river_drawing(site)
    assert captions(drawing, "town") == {"4山口市", "2防府市"}
    assert captions(drawing, "station") == {"4上橋", "2下<橋"}
    assert drawing.xpath("//*[@class='river']") == []
    course = site.write("course.geojson", lines(AREA, ((131.7, 34.3), (131.6, 34.1), (131.5, 34.03))))
    assert site.run("import", course).status == 0
    site.build()
    assert len(river_drawing(site).xpath("//*[@class='river']")) == 1


def test_a_rivers_map_hatches_its_towns_when_the_bulletin_is_withdrawn(site):
    site.write("site.toml", "languages = []")
    site.add(telegram("40"), telegram("40", 1, 0.5, info="取消", issued=0)).build()
    drawing = river_drawing(site)
    assert drawing.xpath("//*[@class='land']/*/@class") == ["unknown"]
    assert captions(drawing, "town") == {"?防府市"}


def test_a_rivers_map_doubts_its_stations_when_nothing_more_is_heard(site):
    site.write("site.toml", "languages = []")
    site.add(telegram("40", stations=[Station("上橋", 4), Station("下橋", None)])).build(40)
    assert captions(river_drawing(site), "station") == {"4?上橋", "?下橋"}


def test_a_river_of_fifty_towns_numbers_them_all_and_names_a_few():
    ground = ground_of("11")
    towns = [MapMark(shape.names, "l4", "4?", shape.anchor) for shape in ground.shapes[:50]]
    for japanese in (True, False):
        placed = captions_of([], towns, Box(0, 0, WIDTH, ground.height), japanese)
        assert (sum(1 for each in placed if each.sign), sum(1 for each in placed if each.name)) == (50, 6)
        assert [pair for pair in combinations(placed, 2) if pair[0].whole.box.meets(pair[1].whole.box)] == []
