"""Reading lists of shelters in the layouts that GSI, the Digital Agency and municipalities use."""

import json
from collections import Counter

import pytest

from site_builder.findings import InputError
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.shelters.reading import read_shelter_lists
from tests.support.orders import HOFU
from tests.support.shelters import GSI_SHELTERS, GSI_SITES
from tests.support.sites import SHARED, needs_shared


def read(text, name="list.csv", home=None):
    return read_shelter_lists(text if isinstance(text, bytes) else text.encode(), name, built_in(), home)


def places(text, **options):
    return [place for found in read(text, **options).places.values() for place in found]


def towns(text, **options):
    return {key[0]: len(found) for key, found in read(text, **options).places.items()}


def marks(headings, *cells):
    """Flood, rain, landslide and surge of the first row."""
    rows = "".join(f"館{number},山口県防府市町{number},{each}\n" for number, each in enumerate(cells))
    return " ".join(places(f"避難場所名,住所,{headings}\n{rows}")[0].fitness)


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("洪水,内水氾濫,がけ崩れ,高潮", ["〇,△,✕,－"], "yes limited no no"),
        ("洪水", ["１", ""], "yes unknown unknown unknown"),
        ("洪水,地震", [",○", "○,○"], "no unknown unknown unknown"),
        ("洪水,地震", [",○", "×,○", "○,○"], "unknown unknown unknown unknown"),
        ("洪水,地震", [",○"], "unknown unknown unknown unknown"),
        ("洪水（計画規模）,洪水（想定最大規模）", ["○,×"], "no unknown unknown unknown"),
        ("崖崩れ,土石流,地すべり", ["○,○,△"], "unknown unknown limited unknown"),
        ("洪水・内水", ["2階以上"], "limited limited unknown unknown"),
        ("洪水", ["○（体育館を除く）"], "limited unknown unknown unknown"),
        ("洪水", ["要相談"], "unknown unknown unknown unknown"),
        ("洪水", ["1", "2"], "unknown unknown unknown unknown"),
        ("洪水浸水想定区域,土砂災害警戒区域内,高潮（使用不可）", ["○,○,○"], "unknown unknown unknown unknown"),
        ("対象とする災害", ["洪水・地震", "土砂災害"], "yes unknown no unknown"),
        ("対象とする災害", ["洪水を除く", "洪水"], "unknown unknown unknown unknown"),
        ("災害種別_洪水,災害種別_高潮,災害種別_地震", [",,1"], "no unknown unknown no"),
        ("洪水,高潮", ["○", "○,○"], "yes unknown unknown unknown"),
        ("洪水（浸水の有無）,土砂災害,災害種別_高潮", ["有,該当,有"], "unknown unknown unknown yes"),
        ("洪水,洪水_佐波川氾濫時", ["○,×"], "no unknown unknown unknown"),
        ("洪水（○＝使えない）", ["○"], "no unknown unknown unknown"),
        ("洪水（○：使用可　×：使用不可）", ["○"], "yes unknown unknown unknown"),
        ("洪水,高潮", ["●,○（使用不可）", "○,○"], "unknown unknown unknown no"),
        ("災害種別（使用不可）", ["洪水"], "unknown unknown unknown unknown"),
        ("対象災害", ["土砂災害（×）・洪水"], "unknown unknown unknown unknown"),
        ("①洪水,②土砂災害", ["洪水,○"], "yes unknown yes unknown"),
    ],
)
def test_only_a_plain_mark_under_a_plain_heading_is_yes(headings, cells, expected):
    assert marks(headings, *cells) == expected


def test_a_floor_in_a_flags_cell_reaches_the_remarks():
    (place,) = places("名称,住所,災害種別_洪水,備考\nｺﾐｭﾆﾃｨ館,山口県防府市町1,3階以上,ペット可\n")
    assert (place.name, place.remarks) == ("コミュニティ館", "洪水：3階以上／ペット可")


AT = "山口県防府市町1"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"避難場所名,住所,洪水,\n,,計画規模,想定最大規模\n甲,{AT},○,×\n", ["甲 no"]),
        (f"避難場所名,住所,災害種別,,\n,,洪水,,高潮\n,,佐波川,柳川,\n甲,{AT},○,△,×\n", ["甲 limited"]),
        (f",,開設しない災害,\n避難場所名,住所,高潮,洪水\n甲,{AT},○,○\n", ["甲 unknown"]),
        (f",洪水ハザードマップの避難場所\n,名称,住所,洪水\n,甲,{AT},○\n", ["甲 yes"]),
        (
            f"※●は浸水するため使用できません\n避難場所名,住所,洪水\n甲,{AT},●\n",
            ["甲 no 洪水：浸水するため使用できません"],
        ),
        (f"避難場所名,住所,洪水\n甲,{AT},◎\n乙,〃,〇\n◎：全階可　○：2階以上\n", ["甲 yes", "乙 limited 洪水：2階以上"]),
        (f"避難場所名,住所,建物,洪水\n甲,{AT},校舎,○\n,,体育館,×\n", ["甲 limited 体育館 洪水×"]),
        (f"避難場所名,住所,洪水\n甲,{AT},×\n\n津波避難ビル\n名称,住所,津波\n乙,{AT},○\n", ["甲 no"]),
        (f"避難場所名,住所,洪水,洪水時の使用階\n甲,{AT},○,3階\n", ["甲 yes 洪水時の使用階：3階"]),
        (f"避難場所一覧（地震・風水害）\n名称,住所,種別\n甲,{AT},\n乙,{AT},給水拠点\n", ["甲 unknown"]),
    ],
)
def test_layouts_in_which_a_circle_says_less_than_it_seems_to(text, expected):
    assert [f"{each.name} {each.fitness[0]} {each.remarks}".strip() for each in places(text)] == expected


@pytest.mark.parametrize(("title", "restricted"), [("福祉避難所一覧", True), ("指定避難所・福祉避難所一覧", False)])
def test_a_list_of_welfare_shelters_alone_is_restricted(title, restricted):
    assert places(f"{title}\n名称,住所,洪水\n甲,{AT},○\n")[0].restricted is restricted


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("緯度,経度\n,,（度）,[deg]", "34.05,131.55"),
        ("所在地（緯度）,所在地（経度）", "34.03.00,131度33分"),
        ("緯度（度）,緯度（分）,緯度（秒）,経度（度）,経度（分）,経度（秒）", "34,3,0,131,33,0"),
    ],
)
def test_sexagesimal_positions(headings, cells):
    assert places(f"避難所名,住所,{headings}\n甲,{AT},{cells}\n")[0].position == (34.05, 131.55)


@pytest.mark.parametrize(
    ("group", "expected"), [("対応する災害", "yes"), ("浸水想定区域の該当", "unknown"), ("ハザード", "unknown")]
)
def test_headings_on_two_rows_under_a_title(group, expected):
    text = f"指定緊急避難場所一覧,,,\n,,,\n施 設 名,所 在 地,{group},\n,,洪水,高潮\n館,山口県防府市町1,○,○\n"
    assert places(text)[0].fitness[::3] == (expected, expected)


def test_a_row_of_totals_changes_no_mark():
    assert places(GSI_SITES + ",,合計,,2,2,1,3,,,,,,,,\n") == places(GSI_SITES)


def test_gsis_shelters_have_no_flags_and_say_whom_they_take():
    school, home = places(GSI_SHELTERS)
    assert {school.kind, *school.fitness} == {"shelter", "unknown"}
    assert (school.restricted, home.restricted, home.remarks) == (False, True, "受入対象者：要配慮者")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
def test_encodings(encoding):
    assert places(GSI_SITES.replace("\n", "\r\n").encode(encoding)) == places(GSI_SITES)


@pytest.mark.parametrize(
    ("headings", "row", "town"),
    [
        ("住所,市区町村コード", "本町1,11002", "0110000"),  # Six digits that lost their zero.
        ("住所,市区町村コード", "本町1,1202", "0120200"),
        ("住所,市区町村コード", "本町1,271276", "2710000"),  # A ward.
        ("住所,全国地方公共団体コード", "山口県防府市本町1,350001", HOFU),  # The prefecture published it.
        ("住所,緯度,経度", "府中市本町1,34.568,133.236", "3420800"),
        ("住所,全国地方公共団体コード", "中央区本町1,221309", "2213000"),
    ],
)
def test_a_rows_municipality(headings, row, town):
    assert towns(f"避難所名,{headings}\n館,{row}\n") == {town: 1}


def test_a_list_with_no_clue_needs_a_site_for_one_municipality():
    text = "避難所名,住所,緯度,経度\n館,本町1,34.05,131.57\n"
    assert towns(text, home=HOFU) == {HOFU: 1}
    for home in (None, "0110000"):
        with pytest.raises(InputError, match="which municipality"):
            read(text, home=home)


def test_a_place_across_the_border_stays_on_its_towns_list_and_is_reported():
    rows = "".join(f"館{number},山口県防府市町{number},34.05,131.57\n" for number in range(5))
    found = read(f"避難所名,住所,緯度,経度\n{rows}隣の館,山口県山口市町1,34.178,131.474\n")
    assert [(key[0], len(each)) for key, each in found.places.items()] == [(HOFU, 6)]
    assert [(each.line, each.message[:25]) for each in found.findings] == [(7, "隣の館 lies outside 防府市, at ")]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [("131.57,34.05", (34.05, 131.57)), ("34度3分0秒,１３１．５７", (34.05, 131.57)), ("0,0", None), ("nan,131", None)],
)
def test_positions(cells, expected):
    assert places(f"避難所名,住所,緯度,経度\n館,山口県防府市町1,{cells}\n")[0].position == expected


def _geojson(properties):
    feature = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [131.57, 34.05]}}
    return json.dumps({"features": [feature | {"properties": properties}]}, ensure_ascii=False)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (_geojson({"P20_001": "35206", "P20_002": "館"}), "P20"),
        ("<ksj:Dataset><ksj:EvacuationFacilities/></ksj:Dataset>", "P20"),
        (_geojson({"避難所名": "館"})[:-5], "cut off"),
        ("名称,住所,緯度,経度\n図書館,山口県防府市町1,34.05,131.57\n", "for evacuation"),
        (GSI_SITES[:-20], "middle of a row"),
        ("津波避難ビル一覧\n名称,住所\n塔,山口県防府市町1\n", "tsunamis only"),
        (GSI_SITES.splitlines()[0], "no place"),
        ("避難場所名,地区,洪水\n甲,東,○\n", "no column of addresses"),
        ("学校,住所,洪水,高潮\n甲,町1,○,○\n", "no column of places' names"),
        ("避難所名,住所,避難所名,住所\n甲,町1,乙,町2\n", "side by side"),
        (GSI_SITES.replace("丘の学校", '"丘の学校'), "quote"),
        (GSI_SITES.replace("丘の学校", "丘の学校,体育館,東"), "more cells"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@needs_shared
@pytest.mark.parametrize(
    ("file", "key", "floods"),
    [
        ("gsi_edogawa_sites_no_flood_flag.geojson", ("1312300", "site", "gsi"), {"no": 111}),
        ("gsi_hofu_shelters.geojson", (HOFU, "shelter", "gsi"), {"unknown": 75}),
        ("gsi_takamatsu_sites.geojson", ("3720100", "site", "gsi"), {"yes": 193, "no": 3}),
        ("hamamatsu_own_bom.csv", ("2213000", "shelter", "town"), {"unknown": 182}),
        ("ichikawa_standard_cp932.csv", ("1220300", "site", "town"), {"yes": 102, "no": 19}),
        ("takamatsu_own.xlsx", ("3720100", "site", "town"), {"yes": 108, "limited": 77, "no": 9}),
    ],
)
def test_real_lists(file, key, floods):
    found = read((SHARED / "shelters" / file).read_bytes()).places
    assert list(found) == [key]
    assert Counter(place.fitness[0] for place in found[key]) == floods
