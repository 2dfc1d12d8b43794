"""Tables that could pass for observed levels at a sure time, and are not. All values are made up."""

from pathlib import PurePath

import pytest

from site_builder.flood.readings import Flag
from site_builder.flood.river import Gauge, GaugeKind, River
from site_builder.sources.gauges.files import read_gauge_data
from site_builder.sources.gauges.matching import assign
from tests.sources.gauges.test_tables import JMA, LEVEL, RAIN, read

LATER = "2026/8/1 11:00"


@pytest.mark.parametrize(
    ("first", "second", "published"),
    [("4.8*", "1.5", "4.8 doubtful"), ("1.5", "4.8*", "4.8 doubtful"), ("4.8", "1.5*", "4.8")],
)
def test_of_two_values_the_calmer_is_never_published(first, second, published):
    readings, faults = read(f"日時,堀\n@,{first}\n@,欠測\n@,{second}")
    assert readings == [f"堀 level 1 10:00 {published}"]
    assert "has two values" in faults[0]


def test_two_values_under_two_spellings_are_reported_too():
    river = River(code="870707000100", name="佐波川", gauges=(Gauge(name="堀", kind=GaugeKind.LEVEL),))
    file = read_gauge_data(f"日時,堀,佐波川堀\n{LATER},4.8,1.5".encode(), "t", PurePath("t"))
    assigned, findings = assign({"t": file.series}, [river])
    assert assigned[river.code][0].at(0)[1:] == (4.8, Flag.DOUBTFUL)
    assert "has two values" in findings[0].message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("佐波川水系,時間雨量,mm\n日時,堀\n@,4", [RAIN]),
        ("雨量,2026年8月1日\n時刻,堀\n10:00,4", [RAIN]),
        ("総雨量,80,mm\n零点高,7.0,T.P.m\n予報区域,佐波川\n雨量計,併設\n日時,堀\n@,1.5", [LEVEL]),
        ("氾濫危険水位まで 2.8m\n日時,堀\n@,1.5", [LEVEL]),
        ("単位：m3/sec\n日時,堀\n@,4", ["堀 discharge 1 10:00 4"]),
        ("日時,堀(t/s)\n@,4", ["堀 discharge 1 10:00 4"]),
        ("日時,観測所,流量(m3)\n@,堀,4", ["堀 discharge 1 10:00 4"]),
        ("日時,堀(㎥/秒)\n@,4", ["堀 discharge 1 10:00 4"]),
        (",雨量,〃\n日時,野谷,堀\n@,1,4", ["野谷 rain 1 10:00 1", RAIN]),
    ],
    ids=range(9),
)
def test_titles_and_units_are_obeyed_however_they_are_written(text, expected):
    assert read(text) == (expected, [])


@pytest.mark.parametrize(
    ("title", "message"),
    [
        ("2026/8/1,予測", "holds forecasts"),
        ("項目,水位\n区分,予測", "holds forecasts"),
        ("予測水位\n項目：水位", "holds forecasts"),
        ("累加雨量\n項目：雨量", "a running total"),
        ("項目,氾濫危険水位", "a threshold"),
        ("堤防までの高さ(m)", "a threshold"),
        ("日平均水位", "a statistic"),
        ("雨量・流量一覧", "several quantities"),
        ("単位：千m3", "a unit that is not read"),
        ("単位：0.01m", "is counted in 0.01m"),
    ],
    ids=range(10),
)
def test_a_plain_heading_is_no_level_under_a_title_that_says_otherwise(title, message):
    readings, faults = read(f"{title}\n日時,堀\n@,4")
    assert readings == []
    assert message in faults[0]


def test_a_subheading_that_may_be_merged_leaves_its_neighbour_unread():
    readings, faults = read("日時,堀,野谷\n,雨量,\n@,4,5")
    assert readings == [RAIN]
    assert "(野谷) is not read" in faults[0]


def test_a_depth_below_the_levee_is_not_added_to_it():
    assert "has no column of levels" in read("日時,観測所,天端下水位(m)\n@,堀,1.2")[1][0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("日時,観測所,値,ch\n@,堀,42,2\n@,堀,1.5,1", "'2' in column 4 (ch) is not a level"),
        ("日時,観測所,観測値,累加値\n@,堀,4,80", "may not be a level"),
        ("日時,観測所,値\n@,堀流量観測所,4", "may not be a level"),
        ("予測時刻,観測所,項目,値\n@,堀,水位,4", "holds forecasts"),
        ("基準時刻,対象時刻,観測所,水位\n2026/8/1 9:00,@,堀,4", "holds forecasts"),
        ("日時,観測所,水位,区分\n@,堀,4,シミュレーション", "holds forecasts"),
        (f"日時,観測所,水位,備考\n@,堀,4,以下予測\n{LATER},堀,5,", "which rows are forecasts"),
    ],
    ids=range(7),
)
def test_a_value_is_no_observed_level_where_the_rest_of_its_row_casts_doubt(text, message):
    readings, faults = read(text)
    assert readings == []
    assert message in faults[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("観測所,日時,値\n堀,@,1.5", [LEVEL]),
        (f"観測所,予測時刻,水位,区分\n堀,@,1.5,実況\n堀,{LATER},3,予測", [LEVEL]),
        (f"観測所,日時,水位,備考\n堀,@,1.5,実況\n堀,{LATER},3,予測\n堀,2026/8/1 12:00,4,", [LEVEL]),
        ("観測所,日時,水位,フラグ,備考\n堀,@,0,,欠測", ["堀 level 1 10:00 gap missing"]),
        ("観測所,日時,水位,状態\n堀,@,0,通信異常", ["堀 level 1 10:00 0 doubtful"]),
    ],
    ids=range(5),
)
def test_only_what_was_observed_is_sound(text, expected):
    assert read(text) == (expected, [])


def test_a_unit_written_once_does_not_turn_into_metres():
    readings, faults = read(f"観測所,日時,値,単位\n堀,@,150,cm\n堀,{LATER},160,")
    assert readings == [LEVEL]
    assert "(単位) is blank here" in faults[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("年,月,日,時(UTC),堀\n2026,8,1,1,1.5", [LEVEL]),
        ("日付,時刻,分,堀\n2026/8/1,10,20,1.5", ["堀 level 1 10:20 1.5"]),
        ("2026年8月1日 0:10現在\n時刻,堀\n23:50,1.5", ["堀 level 31 23:50 1.5"]),
        ("2026年8月1日\n既往最高水位 5.2m(2009年7月21日)\n時刻,堀\n10:00,1.5", [LEVEL]),
        (JMA + ",堀,堀\n\n年月日時,降水量(mm),降水量(mm)\n\n,,品質情報\n\n@,4,8", [RAIN]),
    ],
    ids=range(5),
)
def test_each_part_of_a_time_counts(text, expected):
    assert read(text) == (expected, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2026/8/1～8/3\n時刻,新橋\n10:00,3", "has no date"),
        ("設置年月日,2019/4/1\n時刻,新橋\n10:00,3", "has no date"),
        ("日付,午前午後,時刻,新橋\n2026/8/1,午後,3:00,3", "is part of the time"),
        (
            "日付,時刻,観測所,水位\n2026/7/31,23:00,堀,1\n2026/8/1,0:00,堀,1\n,23:00,新橋,2\n,0:00,新橋,2",
            "its day is unclear",
        ),
    ],
    ids=range(4),
)
def test_a_time_is_not_guessed(text, message):
    readings, faults = read(text)
    assert not any(reading.startswith("新橋") for reading in readings)
    assert message in faults[0]


def test_a_triangle_that_may_be_a_rise_is_no_minus_sign():
    readings, faults = read(f"日時,堀\n@,1.5▲\n{LATER},▲4.8")
    assert readings == [LEVEL, "堀 level 1 11:00 gap missing"]
    assert "negative or rising" in faults[0]


def test_a_metre_below_zero_in_centimetres_is_no_gap():
    expected = ["堀 level 1 10:00 -1.2", "堀 level 1 11:00 gap missing"]
    assert read(f"日時,堀(cm)\n@,-120\n{LATER},-999") == (expected, [])
