"""Tables that could pass for observed levels at a sure time, and are not. All values are made up."""

from pathlib import PurePath

import pytest

from site_builder.flood.readings import Flag
from site_builder.flood.river import Gauge, GaugeKind, River
from site_builder.sources.gauges.files import read_gauge_data
from site_builder.sources.gauges.matching import assign
from tests.sources.test_tables import LEVEL, RAIN, read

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
