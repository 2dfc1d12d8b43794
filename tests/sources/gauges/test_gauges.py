import csv
import io
from datetime import datetime, time

import openpyxl
import pytest

from tests.support.sites import needs_shared, run, shared

TIMES = ("2026-07-07T23:40:00+09:00", "2026-07-07T23:50:00+09:00", "2026-07-08T00:00:00+09:00")
EXPECTED = [["新橋", when, "level", value] for when, value in zip(TIMES, ("3.1", "", "-0.25"), strict=True)]
CLEAN = "station,time,value\n新橋,2026-07-07 23:40,3.1\n新橋,2026-07-07 23:50,\n新橋,2026-07-08 00:00,-0.25\n"
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "title rows and padding": "水位一覧,,,,\n作成日時,2026/07/08 09:00,,,\n,,,,\n"
    + CLEAN.replace("\n", ",,\n")
    + ",,,,\n",
    "a footer": CLEAN + "\n※速報値です\n",
    "offsets": f"station,time,level\n新橋,{TIMES[0]},3.1\n新橋,2026-07-07T14:50:00Z,NaN\n新橋,{TIMES[2]},-0.25\n",
    "full width and 24:00": "観測所,日時,水位（ｍ）\n新橋,２０２６／７／７　２３：４０,３．１０\n"
    "新橋,　2026/07/07 23:50,欠測\n 新橋 ,2026/07/07 24:00,－０．２５\n",
    "令和": "日時,新橋\n令和8年7月7日 23時40分,3.1\nR8.7.7 23:50,-\n令和８年７月８日(水) 0時,▲0.25\n",
    "date and time apart": "日付,時刻,新橋 水位(cm),備考\n2026/7/7,23:40,310,晴\n2026/7/7,23:50,***,\n2026/7/7,24:00,-25,\n",
    "a column for each part": "年,月,日,時,分,新橋\n2026,7,7,23,40,3.1\n2026,7,7,23,50,-9999\n2026,7,8,0,0,-0.25\n",
    "a row of units": "日時,新橋\n,m\n2026/7/7 23:40,3.1\n2026/7/7 23:50,\n2026/7/8,-0.25\n",
    "station in the title": "観測所：新橋\n時刻,水位,差分\n202607072340,3.1,0\n202607072350,,\n202607080000,-0.25,1\n",
    "newest first, repeated": "time,新橋\n2026-07-08 00:00,-0.25\n2026-07-07 23:50,\n2026-07-07 23:40,3.10\n2026-07-07 23:40,3.1\n",
    "UTC": "time (UTC),新橋\n2026-07-07 14:40,3.1\n2026-07-07 14:50,\n2026-07-07 15:00,-0.25\n",
    "a unit in the title": "水位表（単位：cm）\n日時,新橋\n2026/7/7 23:40,310\n2026/7/7 23:50,-999\n2026/7/8 0:00,-25\n",
    "a status and forecasts": "観測所,区分,日時,水位(センチ),状態\n新橋,観測,2026/7/7 23:40,310,-\n新橋,観測,2026/7/7 23:50,0,未受信\n"
    "新橋,観測,2026/7/8 0:00,-25,正常\n新橋,予測,2026/7/8 1:00,9,\n",
    "times without their zeros": "日付,時刻,新橋\n2026/7/7,2340,3.1\n2026/7/7,2350,-99.99\n2026/7/8,0,-0.25\n",
    "two files joined": CLEAN + CLEAN,
    "MLIT long form": "時刻水位検索結果\n観測所名,新橋\n観測所記号,1\n#\n"
    "2026/07/07,23:40,3.10,*\n2026/07/07,23:50,0.00,$\n2026/07/07,24:00,-0.25, \n",
}


def inspect(tmp_path, data, name="gauge.csv"):
    (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
    result = run("inspect", tmp_path / name, "--site", tmp_path)
    return result, list(csv.reader(io.StringIO(result.out)))[1:]


def faults(result):
    return [line for line in result.err.splitlines() if ": note: " not in line]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16"])
@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_each_form_reads_as_the_clean_file(tmp_path, text, encoding):
    result, rows = inspect(tmp_path, text.replace("\n", "\r\n").encode(encoding))
    assert (result.status, faults(result)) == (0, [])
    assert result.out.startswith("station,time,quantity,value,flag\n")
    assert [row[:4] for row in rows] == EXPECTED


def test_excel(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["表紙"])
    sheet = book.create_sheet("データ")
    day = datetime(2026, 7, 7)  # noqa: DTZ001
    for row in (
        ["水位"],
        [],
        ["日付", "時刻", "新橋"],
        [day, time(23, 40), 3.1],
        [day, time(23, 50), "欠測"],
        [day, "24:00", -0.25],
    ):
        sheet.append(row)
    book.save(data := io.BytesIO())
    result, rows = inspect(tmp_path, data.getvalue(), "gauge.xlsx")
    assert (result.status, [row[:4] for row in rows]) == (0, EXPECTED)
    sheet["XFD1000000"] = 1
    book.save(data := io.BytesIO())
    assert "too large" in inspect(tmp_path, data.getvalue(), "gauge.xlsx")[0].err


def test_wide_headings_name_station_and_quantity(tmp_path):
    rows = inspect(tmp_path, 'time,深渕（無堤）,新橋_雨量(mm),Hori discharge\n2026-07-07 10:00,1,2,"1,300"\n')[1]
    expected = [("深渕（無堤）", "level", "1"), ("新橋", "rain", "2"), ("Hori", "discharge", "1300")]
    assert [(row[0], row[2], row[3]) for row in rows] == expected


def test_mlit_flags_overrule_the_value_beside_them(tmp_path):
    day = "2026/07/07,1.1,*,1.2,$,1.3,#,1.4,-" + ",1.5, " * 20
    rows = inspect(tmp_path, f"時刻流量月表検索結果\n観測所名,新橋\n観測所記号,1\n#\n{day}\n", "a.dat")[1]
    assert [row[3:] for row in rows[:4]] == [
        ["1.1", "provisional"],
        ["", "missing"],
        ["", "closed"],
        ["", "unregistered"],
    ]
    assert rows[-1] == ["新橋", TIMES[2], "discharge", "1.5", ""]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("3.1", "高い"), "gauge.csv:2: '高い' is not a number"),
        (CLEAN.replace("2026-07-07 23:50", "07/08/2026 23:50"), "gauge.csv:3: '07/08/2026 23:50' has its day, month"),
        (CLEAN.replace("07-08", "02-30"), "gauge.csv:4: '2026-02-30 00:00' is not a day"),
        (CLEAN.replace("3.1", "3,1"), "gauge.csv:2: '1' lies under no heading"),
        (CLEAN.replace("2026-07-07 23:40", ""), "gauge.csv:2: has a value but no time"),
        (CLEAN.replace("新橋,2026-07-08", ",2026-07-08"), "gauge.csv:4: has no station"),
        (CLEAN.partition("\n")[2], "has no heading row"),
        ("time,新橋,新橋\n2026-07-07 10:00,1,2\n", "columns 2 and 3"),
        ("time,新橋,堀\n2026-07-07 10:00,1,2\ntime,堀,新橋\n2026-07-07 11:00,2,1", "gauge.csv:3: another table starts"),
        (
            "観測所,新橋\n時刻,水位\n2026-07-07 10:00,1\n観測所,堀\n2026-07-07 11:00,2",
            "gauge.csv:4: another table starts",
        ),
        ("日付,時刻,新橋\n2026/7/7,1:00,1\n2026/7/7,,2", "gauge.csv:3: has a value but no time"),
        ("", "is empty"),
    ],
    ids=lambda value: value[-24:],
)
def test_what_cannot_be_read_is_named_with_its_row(tmp_path, text, message):
    result = inspect(tmp_path, text)[0]
    assert result.status == 1
    assert message in result.err


@pytest.mark.parametrize(
    ("values", "doubtful"),
    [([0.95, 26, 26, 0.96], [1, 2]), ([1, 3.65, 6.3, 8], []), ([26, 1, 1, 1], [0]), ([1, 1, 1, 26], [3])],
)
def test_a_jump_is_marked_but_kept(tmp_path, values, doubtful):
    rows = inspect(tmp_path, "time,新橋\n" + "".join(f"2026-07-07 {n}:00,{v}\n" for n, v in enumerate(values)))[1]
    assert [float(row[3]) for row in rows] == values
    assert [n for n, row in enumerate(rows) if row[4] == "doubtful"] == doubtful


@needs_shared
@pytest.mark.parametrize(
    ("name", "count", "last"),
    [
        ("ishihara202001.dat", 744, "石原,2020-02-01T00:00:00+09:00,level"),
        ("ishihara202010.dat", 744, "石原,2020-11-01T00:00:00+09:00,level"),
        ("japan_*", 744, "茂志利,2004-02-01T00:00:00+09:00,discharge"),
        ("water-level*", 1152, "持世寺,2024-07-03T00:00:00+09:00,level,3.02"),
        ("dam_*", 1152, "厚東川ダム,2024-07-03T00:00:00+09:00,rain,0"),
    ],
)
def test_the_real_files(tmp_path, name, count, last):
    result, rows = inspect(tmp_path, shared(f"gauges/{name}")[0].read_bytes())
    assert (result.status, len(rows)) == (0, count)
    assert ",".join(rows[-1]).startswith(last)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("時間雨量一覧表\n日時,堀\n@,5", ["堀 rain 5"]),
        ("単位：mm\n日時,堀\n@,5", ["堀 rain 5"]),
        ("雨量・水位一覧\n日時,堀\n@,5", ["堀 level 5"]),
        (",雨量,水位\n日時,堀,新橋\n@,5,1", ["堀 rain 5", "新橋 level 1"]),
        (
            "日時,新橋,,堀,\n,水位,流量,水位,雨量\n@,1,2,3,4",
            ["新橋 level 1", "新橋 discharge 2", "堀 level 3", "堀 rain 4"],
        ),
        ("観測所,日時,type,値\n堀,@,水位,1\n堀,@,10分雨量,5\n堀,@,24時間雨量,90", ["堀 level 1", "堀 rain 5"]),
        ("観測所,日時,水位計1,雨量,連続雨量\n堀,@,1,5,90", ["堀 level 1", "堀 rain 5"]),
        ("日時,新橋 水位(mm)\n@,1200", ["新橋 level 1.2"]),
    ],
    ids=range(8),
)
def test_a_quantity_is_found_wherever_the_table_names_it(tmp_path, text, expected):
    result, rows = inspect(tmp_path, text.replace("@", "2026/7/7 10:00"))
    assert (faults(result), [f"{row[0]} {row[2]} {row[3]}" for row in rows]) == ([], expected)
