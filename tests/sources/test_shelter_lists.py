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
    ],
)
def test_only_a_plain_mark_under_a_plain_heading_is_yes(headings, cells, expected):
    assert marks(headings, *cells) == expected


def test_a_floor_in_a_flags_cell_reaches_the_remarks():
    (place,) = places("名称,住所,災害種別_洪水,備考\nｺﾐｭﾆﾃｨ館,山口県防府市町1,3階以上,ペット可\n")
    assert (place.name, place.remarks) == ("コミュニティ館", "洪水：3階以上／ペット可")


@pytest.mark.parametrize(("group", "expected"), [("対応する災害", "yes"), ("浸水想定区域の該当", "unknown")])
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
        (_geojson({"避難所名": "館"})[:-5], "cut off"),
        ("名称,住所,緯度,経度\n図書館,山口県防府市町1,34.05,131.57\n", "for evacuation"),
        (GSI_SITES[:-20], "middle of a row"),
        ("津波避難ビル一覧\n名称,住所\n塔,山口県防府市町1\n", "tsunamis only"),
        (GSI_SITES.splitlines()[0], "no place"),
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
