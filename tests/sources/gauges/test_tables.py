"""Every table is read right, or refused. All values are made up."""

import io
from datetime import date, time, timedelta
from pathlib import PurePath

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from site_builder.findings import InputError
from site_builder.sources.gauges.files import read_gauge_data
from tests.support.sites import run

JMA = "ダウンロードした時刻：2026/08/02 09:00:00\n\n"


def read(content):
    """The readings as `station quantity day hour:minute value flag`, and the faults. `@` is 2026/8/1 10:00."""
    data = content.replace("@", "2026/8/1 10:00").encode() if isinstance(content, str) else content
    try:
        result = read_gauge_data(data, "t.csv", PurePath("file.csv"))
    except InputError as error:
        return [], [str(error)]
    readings = []
    for series in result.series:
        for when, value, flag in map(series.at, range(len(series.times))):
            shown = "gap" if value is None else f"{value:g}"
            readings.append(f"{series.station} {series.quantity} {when.day} {when:%H:%M} {shown} {flag.word}".strip())
    return readings, [str(finding) for finding in result.findings if not finding.note]


def workbook(merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([cell or None for cell in line.split(",")])
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(data := io.BytesIO())
    return data.getvalue()


LEVEL, RAIN = "堀 level 1 10:00 1.5", "堀 rain 1 10:00 4"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("観測日時,項目種別,観測所名,観測値\n@,時間雨量,堀,4\n@,河川水位,堀,1.5\n@,累加雨量,堀,90", [RAIN, LEVEL]),
        ("日時,観測所,なに,値\n@,堀,雨量,4\n@,堀,電圧,12", [RAIN]),
        ("日時,観測所,項目,区分,値\n@,堀,水位,実況,1.5\n@,堀,水位,予測,3", [LEVEL]),
        ("日時,観測所,水位,備考\n@,堀,1.5,晴\n2026/8/1 11:00,堀,3,予測値", [LEVEL]),
        ("日時,観測所,値,単位\n@,堀,150,cm\n@,堀,4,mm", [LEVEL, RAIN]),
        ("日時,観測所,項目,水位・雨量\n@,堀,雨量,4", [RAIN]),
        ("日時,観測所,実況水位,予測水位,1時間後\n@,堀,1.5,3,4", [LEVEL]),
        ("No.,日時,観測所,水位,はん濫注意水位,レーダ雨量,電池電圧(V),緯度,前時差\n1,@,堀,1.5,3,9,12,34,0", [LEVEL]),
        ("日時,観測所,水位(m),水位(T.P.m)\n@,堀,1.5,8.5", [LEVEL]),
        ("日時,観測所,10分雨量(mm),時間雨量(mm),24時間雨量,降り始めからの雨量\n@,堀,1,4,50,80", [RAIN]),
        ("日時,堀,氾濫危険水位,天気,担当\n@,1.5,4.3,雨,甲", [LEVEL]),
        ("日時,堀\n氾濫危険水位,4.3\n@,1.5 ↗\n最高,1.5", [LEVEL]),
        ("timestamp,stationName,waterLevel_cm,battery_v,Alert level\n@,堀,150,12,3", [LEVEL]),
        ("Date,Time,Site,Rainfall (mm),Total rainfall (mm)\n2026-08-01,10:00,堀,4,80", [RAIN]),
        ('time,station,"Gage height, feet"\n@,堀,10', ["堀 level 1 10:00 3.048"]),
        ("拠点,受信時刻,計測時刻,水位(m)\n堀,2026/8/1 10:07,@,↑1.5", [LEVEL]),
        (",堀,堀\n日時,水位,雨量\n@,1.5,4", [LEVEL, RAIN]),
        ("観測所名,堀,野谷\n項目,水位,雨量\n単位,m,mm\n@,1.5,4", [LEVEL, "野谷 rain 1 10:00 4"]),
        ("観測所名,堀,河川名,佐波川\n零点高 T.P.+7.0m\n日時,水位\n@,1.5", [LEVEL]),
        ("日時,観測所,雨量フラグ,水位,雨量\n@,堀,$,1.5,4", [LEVEL, "堀 rain 1 10:00 gap missing"]),
        ("日時,水位,id\n@,1,7\n@,2,8", ["7 level 1 10:00 1", "8 level 1 10:00 2"]),
        ("id,日時,水位\n1,@,1\n2,2026/8/1 11:00,2", ["file level 1 10:00 1", "file level 1 11:00 2"]),
        ("time,station,value,is_forecast\n@,堀,1.5,0\n2026/8/1 11:00,堀,3,1", [LEVEL]),
        ("time,station,level,forecast\n@,堀,1.5,false\n2026/8/1 11:00,堀,3,true", [LEVEL]),
        ("観測所：堀\n月/日,時:分,雨量(mm),\n,,時間,累計\n2026/8/1,10:00,4,30", [RAIN]),
        ("観測所名,堀,計画橋\n氾濫危険水位,4.3,5\n日時,水位,水位\n@,1.5,2", [LEVEL, "計画橋 level 1 10:00 2"]),
        ("日時,堀\n河川名,佐波川\n観測所コード,12\n単位,cm\n@,150", [LEVEL]),
        ("単位：mm\n日時,堀 水位,堀 雨量\n@,1.5,4", [LEVEL, RAIN]),
        ("令和8年度 8月1日雨量日報,天候：雨\n時刻,堀\n9時～10時,4", [RAIN]),
        ("日時,観測所,水位,区分\n@,堀,1.5,平常\n2026/8/1 11:00,堀,4,氾濫注意", [LEVEL, "堀 level 1 11:00 4"]),
    ],
    ids=range(30),
)
def test_each_column_has_its_role(text, expected):
    assert read(text) == (expected, [])


OVER_MIDNIGHT = ["堀 level 31 23:00 1", "堀 level 1 00:00 2", "堀 level 1 01:00 3"]


@pytest.mark.parametrize(
    "text",
    [
        "日付,時刻,堀\n2026/7/31,23:00,1\n,24:00,2\n2026/8/1,1:00,3",
        "日付,時刻,堀\n2026/7/31,23時,1\n〃,24時,2\n8月1日,1時,3",
        "令和8年7月31日（金） 水位日報\n時刻,堀\n23時,1\n24時,2\n1時,3",
        ",水位日報,\n観測日,2026/7/31\n作成日,2026/8/3\n時,堀\n23,1\n0,2\n1,3",
        "2026年 水位表\n日時,堀\n07/31 23:00,1\n24:00,2\n08/01 01:00,3",
        "令和8年7月\n日,時,堀\n31,23,1\n,24,2\n1,1,3",
        "日時,堀\n2026/8/1 1:00,3\n0:00,2\n7/31 23:00,1",
        "観測所,日時,水位\n堀,2026/7/31 23:00,1\n〃,24:00,2\n同上,午前1時,3",
        "観測所,日時,水位\n堀,2026/7/31 23:00,1\n,2026/8/1 0:00,2\n,2026/8/1 1:00,3",
        "2026年7月31日\n観測所,23時,24時,1時,最高\n堀,1,2,3,3",
        "2026年7月31日 日報\n時刻,堀\n23:00,1\n24:00,2\n\n2026年8月1日 日報\n時刻,堀\n1:00,3",
        "時刻,堀\n2026年7月31日,\n23:00,1\n2026年8月1日,\n0:00,2\n1:00,3",
    ],
    ids=range(12),
)
def test_times_as_people_type_them(text):
    assert read(text) == (OVER_MIDNIGHT, [])


@pytest.mark.parametrize("time", ["午前15時", "午後12時"])
def test_a_time_that_a_notice_would_refuse_is_refused_in_a_table(time):
    assert "is not a possible time" in read(f"日時,堀\n2026/8/1 {time},1")[1][0]


def test_the_year_turns_with_the_rows():
    series = read_gauge_data("日時,堀\n2026/12/31 23:00,1\n1/1 0:00,2".encode(), "t", PurePath("t")).series[0]
    assert series.at(1).time.isoformat() == "2027-01-01T00:00:00+09:00"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("観測所,時刻,予測水位\n堀,@,4", "column 3 (予測水位) holds forecasts"),
        ("水位予測\n時刻,堀\n@,4", "holds forecasts"),
        ("観測所,予測時刻,水位\n堀,@,4", "holds forecasts"),
        ("観測所,日時,累加雨量\n堀,@,80", "column 3 (累加雨量) is a running total"),
        ("累加雨量一覧表\n日時,堀\n@,80", "is a running total"),
        ("観測所,日時,項目,値\n堀,@,連続雨量,80", "is a running total"),
        ("ダム名,日時,貯水位,流入量\n甲,@,80,9", "a dam's own figure"),
        ("観測所,日時,甲乙\n堀,@,4", "what column 3 (甲乙) holds is unknown. Head a column"),
        ("観測所,日時,内水位\n堀,@,4", "(内水位) holds is unknown"),
        ("観測所,日時,項目,値\n堀,@,甲乙,4", "'甲乙' in column 3 (項目) is not a level"),
        ("観測所,日時,項目,水位\n堀,@,雨量,4", "contradicts column 4"),
        ("観測所,日時,値,単位\n堀,@,12,V", "is not a known unit"),
        ("観測所,日時,雨量(m)\n堀,@,4", "is rain in m"),
        ("観測所,日時,水位・雨量\n堀,@,4", "names several quantities"),
        ("日付,堀 雨量\n2026/8/1,40\n2026/8/2,50", "Daily rain is not read"),
        ("時刻,堀\n14時,1", "t.csv:2: '14時' has no date"),
        ("作成日時：2026/8/2 9:00\n時刻,堀\n14時,1", "has no date"),
        ("2026/8/1～2026/8/2\n時刻,堀\n14時,1", "has no date"),
        ("日時,堀\n8月1日 14時,1", "has no year"),
        (JMA + ",堀,堀\n年月日,降水量の合計(mm),降水量の合計(mm)\n,,品質情報\n2026/8/1,80,8", "daily or longer"),
        (JMA + ",,,堀\n年,月,日,降水量の合計(mm)\n2026,8,1,80", "日別値"),
        (JMA + ",堀\n年月日時,気温(℃)\n@,25", "no hourly or ten-minute rain, only 気温(℃)"),
        ("任意期間ダム諸量検索結果\n観測所名,甲\n観測所記号,1\n#\n2026/8/1,01:00,0,,9,", "ダム諸量"),
        ("日時,観測所,sensor,value\n@,堀,bucket,5", "'bucket' in column 3 (sensor) is not a level"),
        ("日時,観測所,水位,区分\n@,堀,1,0\n2026/8/1 11:00,堀,3,1", "'0' in column 4 (区分) is unknown"),
        ("2026/8/1\n時刻,堀,時刻,新橋\n9:00,1,10:00,2", "gives two times"),
        ("日時" + ",堀" * 5000 + "\n@,1", "more than 5,000 columns"),
        ("日時,観測所,項目,値\n@,堀,,5", "'' in column 3 (項目) is not a level"),
    ],
    ids=range(28),
)
def test_what_is_not_established_is_not_read(text, message):
    readings, faults = read(text)
    assert readings == []
    assert message in faults[0]


@pytest.mark.parametrize(
    ("text", "expected", "message"),
    [
        ("観測所,日時,水位,甲乙\n堀,@,1.5,9", [LEVEL], "t.csv:1: column 4 (甲乙) is not read"),
        (
            "日時,堀\n@,9\n@,1.5",
            ["堀 level 1 10:00 9 doubtful"],
            "t.csv:3: 堀 has two values for 2026-08-01 10:00: 9 on line 2",
        ),
        ("日時,堀\n@,42mm", ["堀 level 1 10:00 gap missing"], "'42mm' is in mm, but its column is in m"),
        ("日時,区分,堀\n@,実況,1.5\n2026/8/1 11:00,甲乙,3", [LEVEL], "is neither 実況 nor 予測"),
        ("日時,堀\n2026/8/1 9:00,\n10:00,1.5\n8:00,3", ["堀 level 1 09:00 gap missing", LEVEL], "is out of order"),
        ("日付,時刻,堀\n2026/8/1,10:00,1.5\n2026/8/32,11:00,3\n,12:00,3", [LEVEL], "is not a day"),
    ],
    ids=range(6),
)
def test_the_rest_is_read_beside_a_finding(text, expected, message):
    readings, faults = read(text)
    assert readings == expected
    assert message in faults[0]


@pytest.mark.parametrize(
    "table",
    [
        ",堀,堀,堀,堀,野谷,野谷\n年月日時,降水量(mm),降水量(mm),降水量(mm),降水量(mm),気温(℃),気温(℃)\n"
        ",,現象なし情報,品質情報,均質番号,,品質情報\n@,0,1,8,1,25,8\n2026/8/1 11:00:00,4,0,5,1,25,8\n"
        "2026/8/1 12:00:00,9,0,4,1,25,8\n2026/8/1 13:00:00,0,,1,1,25,8",
        ",,,,山口,山口,山口,山口\n,,,,堀,堀,堀,堀\n年,月,日,時,風速(m/s),風速(m/s),降水量(mm),降水量(mm)\n,,,,,風向,,\n"
        ",,,,,,,品質情報\n2026,8,1,10,2,北,0,8\n2026,8,1,11,2,北,4,5\n2026,8,1,12,2,北,9,4\n2026,8,1,13,2,北,,1",
        ",堀\n年月日時,降水量(mm)\n2026年8月1日10時,--\n2026年8月1日11時,4.0 )\n2026年8月1日12時,9.0 ]\n2026年8月1日13時,///",
    ],
    ids=["numbers", "split dates and prefectures", "marks"],
)
def test_jmas_download_in_each_of_its_forms(table):
    values = ["10:00 0", "11:00 4 provisional", "12:00 9 doubtful", "13:00 gap missing"]
    assert read(JMA + table) == ([f"堀 rain 1 {value}" for value in values], [])


@pytest.mark.parametrize(("second", "minutes"), [("10:10", 10), ("15:00", 60)])
def test_jmas_rain_has_its_period_and_credit_at_each_station(second, minutes):
    text = f"{JMA},堀,野谷\n年月日時,降水量(mm),降水量(mm)\n2026/8/1 10:00,1,2\n2026/8/1 {second},3,4"
    series = read_gauge_data(text.encode("cp932"), "t", PurePath("t")).series
    assert [(one.station, one.rain_minutes, one.source) for one in series] == [
        ("堀", minutes, "気象庁"),
        ("野谷", minutes, "気象庁"),
    ]


def test_a_workbooks_merged_cells_and_the_names_of_its_sheets():
    merged = workbook(["A1:A2", "B1:C1"], Sheet="日時,堀,\n,水位,雨量\n2026/8/1 10:00,1.5,4")
    assert read(merged) == ([LEVEL, RAIN], [])
    sheets = {
        "記入例": "日時,堀\n2026/8/1 10:00,9",
        "雨量": "日時,堀\n2026/8/1 10:00,4",
        "8月1日": "2026年\n時刻,堀\n10時,1.5",
    }
    assert read(workbook(**sheets)) == ([RAIN, LEVEL], [])
    twice = workbook(a="日時,堀\n2026/8/1 10:00,1", b="日時,堀\n2026/8/1 10:00,2")
    assert "1 on line 2 of t.csv[a]" in read(twice)[1][0]


def test_a_daily_report_made_by_hand_in_excel():
    book = openpyxl.Workbook()
    for row in (
        [],
        [None, "水位・雨量日報"],
        [None, "観測日", date(2026, 8, 1), None, "天候", "雨"],
        [],
        [None, "時刻", "堀", None, "記事"],
        [None, None, "水位(m)", "雨量(mm)"],
        [None, time(10), 1.5, 4, "巡視", None, "欄外のメモ"],
        [None, timedelta(days=1), "〃", 0],
        [None, "合計", None, 4],
    ):
        book.active.append(row)
    for cells in ("B2:E2", "B5:B6", "C5:D5", "E5:E6"):
        book.active.merge_cells(cells)
    book.save(data := io.BytesIO())
    assert read(data.getvalue()) == ([LEVEL, "堀 level 2 00:00 1.5", RAIN, "堀 rain 2 00:00 0"], [])


def test_inspect_says_how_it_took_each_column(tmp_path):
    (tmp_path / "a.csv").write_text("観測所,日時,水位(cm),累加雨量\n堀,2026/8/1 10:00,150,80", encoding="utf-8")
    result = run("inspect", tmp_path / "a.csv", "--site", tmp_path)
    assert result.status == 0
    assert [line.partition("note: ")[2] for line in result.err.splitlines()] == [
        "column 1 (観測所): station.",
        "column 2 (日時): time.",
        "column 3 (水位(cm)): level in cm.",
        "column 4 (累加雨量): passed over: a running total.",
    ]


# Each column's cells and the headings that rightly name it.
COLUMNS = [
    (["堀", "堀", "新橋"], ["観測所", "観測所名", "局名", "station", "Site Name"]),
    (["2026/8/1 10:00", "2026/8/1 11:00", "2026/8/1 10:00"], ["日時", "観測時刻", "time", "Timestamp (JST)"]),
    (["1.5", "1.7", "2.5"], ["水位", "河川水位（ｍ）", "実況水位", "level", "water_level_m", "Stage [m]"]),
    (["4", "12", "0"], ["雨量", "時間雨量(mm)", "降水量", "rain_mm", "Precipitation"]),
]
PASSED_OVER = ["予測水位", "氾濫危険水位", "累加雨量", "レーダー雨量", "電圧", "id", "No.", "品質", "備考", "max level"]
PASSED_OVER += ["貯水位", "水位(T.P.m)", "3時間雨量", "更新日時"]
UNKNOWN = st.text("甲乙丙xyz", min_size=1, max_size=3)
CONFUSING = st.sampled_from(["値", "value", "内水位", "forecast", "水位", "雨量", "区分", "単位", "時刻", ""]) | UNKNOWN
READINGS = ["堀 level 1 10:00 1.5", "堀 level 1 11:00 1.7", "新橋 level 1 10:00 2.5"]
READINGS += ["堀 rain 1 10:00 4", "堀 rain 1 11:00 12", "新橋 rain 1 10:00 0"]
SEEDED = settings(max_examples=200, derandomize=True, deadline=None, database=None)


@st.composite
def altered_tables(draw, confusing):
    columns = []
    for cells, headings in COLUMNS:
        is_unknown = confusing and draw(st.integers(0, 9)) == 9
        columns.append([draw(UNKNOWN if is_unknown else st.sampled_from(headings)), *cells])
    added = st.sampled_from(PASSED_OVER) | CONFUSING if confusing else st.sampled_from(PASSED_OVER)
    for heading in draw(st.lists(added, max_size=3, unique=True)):
        columns.append([heading, *draw(st.sampled_from([["7", "8", "9"], ["3.3", "3.3", "3.3"]]))])
    return "\n".join(",".join(row) for row in zip(*draw(st.permutations(columns)), strict=True))


@SEEDED
@given(altered_tables(confusing=True))
def test_renamed_reordered_and_added_columns_give_the_same_readings_or_a_finding(text):
    readings, faults = read(text)
    assert faults or sorted(readings) == sorted(READINGS)


@SEEDED
@given(altered_tables(confusing=False))
def test_known_columns_in_any_order_give_the_same_readings_and_no_finding(text):
    readings, faults = read(text)
    assert (sorted(readings), faults) == (sorted(READINGS), [])
