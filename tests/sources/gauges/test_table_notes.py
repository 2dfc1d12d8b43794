"""What is written around a table, and values that contradict one another. All values are made up."""

import io
from pathlib import PurePath

import openpyxl
import pytest

from site_builder.findings import InputError
from site_builder.flood.readings import Flag
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.gauges.files import read_gauge_data
from site_builder.sources.gauges.matching import assign
from site_builder.sources.rivers.reading import read_rivers
from tests.sources.gauges.test_tables import LEVEL, RAIN, read, workbook
from tests.support.sites import Site

LATER = "2026/8/1 11:00"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("日時,堀\n@,150\n※単位はcm", [LEVEL]),
        ("日時,堀\n@,150\n\n単位,cm", [LEVEL]),
        ("日時,堀\n@,4\n注）値は時間雨量(mm)です。", [RAIN]),
        ("日時,堀\n【雨量】,\n@,4", [RAIN]),
        (f"日時,堀\n実況,\n@,1.5\n予測,\n{LATER},3", [LEVEL]),
        (f"観測所,日時,観測値\n堀,@,1.5\n※以下は予測\n堀,{LATER},3", [LEVEL]),
        ("水位\n日時,堀\n@,1.5\n\n時間雨量一覧表\n日時,堀\n@,4", [LEVEL, RAIN]),
        ("2026年8月1日\n時刻,堀\n10:00,1.5\n■雨量\n10:00,4", [LEVEL, RAIN]),
        (f"日時,堀\n@,1.5\n{LATER}(予測),3", [LEVEL]),
        (f"time,station,value,source\n@,堀,1.5,observed\n{LATER},堀,3,forecast", [LEVEL]),
        (f"time,station,level,lead_time\n@,堀,1.5,0\n{LATER},堀,3,1", [LEVEL]),
        (f"日時,観測所,水位,備考\n@,堀,1.5,今後上昇の見込み\n{LATER},堀,3,気象台の予測値", [LEVEL]),
        ("雨量観測所名,日時,観測値\n堀,@,4", [RAIN]),
        ("Times are UTC\ntime,堀\n2026-08-01 01:00,1.5", [LEVEL]),
        ("JST (UTC+9)\ntime,堀\n@,1.5", [LEVEL]),
        ("日時，堀\n@，1.5", [LEVEL]),
        ("2026年8月1日\n観測所,項目,10:00,11:00\n堀,水位,1.5,\n,雨量,4,", [LEVEL, RAIN]),
        ("2026年8月1日\n観測所,10:00,11:00\n,実況,予測\n堀,150,300\n※単位：cm", [LEVEL]),
        ("観測所：堀\n2026年8月1日\n時刻,10:00,11:00\n水位(m),1.5,\n雨量(mm),4,", [LEVEL, RAIN]),
        ("日時,観測所,水位,欠測フラグ\n@,堀,0,1", []),
        ("日時,観測所,水位,備考\n@,堀,0,センサー故障のため", ["堀 level 1 10:00 0 doubtful"]),
        # These change nothing.
        ("日時,堀\n@,1.5\n※速報値です。予測値は含みません\n※零点高 T.P.+7.0m\n※1cm単位で記録", [LEVEL]),
        ("日時,堀 水位,堀 雨量\n@,1.5,4\n※雨量は時間雨量(mm)\n※氾濫危険水位は4.3m", [LEVEL, RAIN]),
        ("日時,観測所,水位(m),水位(T.P.m)\n@,堀,1.5,8.5\n※T.P.は東京湾平均海面", [LEVEL]),
    ],
    ids=range(24),
)
def test_what_is_said_around_the_values_is_obeyed(text, expected):
    readings, faults = read(text)
    assert ([reading for reading in readings if "gap" not in reading], faults) == (expected, [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"日時,堀\n@,1.5\n{LATER},3\n※11時以降は予測値", "holds forecasts"),
        ("日時,堀\n@,150\n※テレメータの値をcmで転記した", "may change what column 2 (堀) holds"),
        ("日時,堀\n@,8.5\n※当面はT.P.で報告する", "may change what"),
        ("日時,堀 雨量\n@,80\n※値は累加雨量", "may change what"),
        (f"堀\n日時,水位\n@,1.5\n\n新橋\n日時,水位\n{LATER},3", "another table starts here"),
        ("日時,観測所,水位,備考\n@,堀,8.5,T.P.表示", "is not what its heading says"),
        ("日時,観測所,水位,備考\n@,堀,1.23,記入例", "delete an example"),
        (f"観測所,発表時刻,対象時刻,水位\n堀,@,{LATER},3", "holds forecasts"),
        ("station,time,tz,level\n堀,@,UTC,1", "says UTC"),
        (workbook(表=f"日時,堀\n2026/8/1 10:00,1.5\n{LATER},3,,←予測値"), "holds forecasts"),
    ],
    ids=range(10),
)
def test_what_casts_doubt_on_the_values_refuses_them(content, message):
    readings, faults = read(content)
    assert readings == []
    assert message in faults[0]


@pytest.mark.parametrize("name", ["雨量.csv", "hourly_rainfall.csv", "予測水位.csv"])
def test_bare_values_are_not_published_against_the_name_of_their_file(name):
    with pytest.raises(InputError, match="is named as"):
        read_gauge_data("日時,堀\n2026/8/1 10:00,5".encode(), name, PurePath(name))
    assert read_gauge_data("日時,堀 実況水位\n2026/8/1 10:00,5".encode(), name, PurePath(name)).series


@pytest.mark.parametrize(
    ("title", "days"),
    [("2026年8月2日 1:00現在", ["1", "2"]), ("2026年8月2日 23時現在", ["2", "3"]), ("2026年8月2日", ["2", "3"])],
)
def test_rows_lead_up_to_the_time_in_their_title(title, days):
    readings, _ = read(f"{title}\n時刻,堀\n23:00,1\n1:00,2")
    assert [reading.split()[2] for reading in readings] == days


def test_a_hidden_sheet_is_read_only_if_no_other_has_readings():
    def with_hidden(visible):
        book = openpyxl.load_workbook(io.BytesIO(workbook(作業=f"日時,堀\n{LATER},3", 表=visible)))
        book["作業"].sheet_state = "hidden"
        book.save(data := io.BytesIO())
        return read(data.getvalue())[0]

    assert with_hidden("日時,堀\n2026/8/1 10:00,1.5") == [LEVEL]
    assert with_hidden("表紙") == ["堀 level 1 11:00 3"]


@pytest.mark.parametrize(
    ("values", "kept"),
    [("4.8 1.2", "4.8 doubtful"), ("1.2 4.8 4.8", "4.8 doubtful"), ("4.8* 1.2 欠測", "4.8 doubtful")],
)
def test_of_two_values_for_one_time_the_higher_is_kept(values, kept):
    readings, faults = read("日時,堀\n" + "\n".join(f"@,{value}" for value in values.split()))
    assert readings == [f"堀 level 1 10:00 {kept}"]
    assert "has two values" in faults[0]


@pytest.mark.parametrize(
    ("text", "value", "message"),
    [
        ("観測所コード,観測所,日時,水位\n1,堀,@,4.8\n2,堀,@,1.2", 4.8, "has several ids (1, 2)"),
        ("日時,堀\n@,9999", 9999, "far above its thresholds"),
    ],
)
def test_a_reading_that_may_not_be_the_stations_is_doubtful(tmp_path, text, value, message):
    rivers = [river for _, river in read_rivers(Site.started(tmp_path / "site").folder, built_in())[0].values()]
    series = read_gauge_data(text.replace("@", LATER).encode(), "t.csv", PurePath("t.csv")).series
    by_river, findings = assign({"t.csv": series}, rivers)
    [[published]] = by_river.values()
    assert published.at(0)[1:] == (value, Flag.DOUBTFUL)
    assert message in findings[0].message


def test_a_decimal_comma_that_spills_into_the_remarks_is_refused():
    table = "観測所,日時,水位,備考\n堀,2026/8/1 10:00,4,45\n"
    with pytest.raises(InputError, match=r"a\.csv:2: '4,45' may be one number"):
        read_gauge_data(table.encode(), "a.csv", PurePath("a.csv"))
    found = read_gauge_data(f"{table}堀,{LATER},4.5,46\n".encode(), "a.csv", PurePath("a.csv"))
    assert (list(found.series[0].values), found.findings) == ([4, 4.5], [])
