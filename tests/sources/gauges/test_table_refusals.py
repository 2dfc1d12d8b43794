"""Tables that are read, or else refused for the reason that is true of them."""

import pytest


def inspected(site, text):
    return site.run("inspect", site.write("表.csv", text))


def test_a_closed_gauge_is_a_gap_and_an_unknown_mark_drops_no_station(site):
    table = "観測所名,東橋,西橋\n日時,水位(m),水位(m)\n2026/8/1 9:00,1.5,{0}\n2026/8/1 9:10,1.6,{0}"
    closed = inspected(site, table.format("ＣＣ"))
    assert (closed.status, closed.out.count("西橋"), closed.out.count(",,closed")) == (0, 2, 2)
    assert "'XQ' is not a number" in inspected(site, table.format("XQ")).err


@pytest.mark.parametrize("label", ["現在時刻", "観測日時"])
def test_a_time_in_parts_that_are_named_in_brackets(site, label):
    heading = ",".join(f"{label}（{part}）" for part in "年月日時分")
    assert "2026-08-01T09:30:00+09:00,level,1.5" in inspected(site, f"地点,{heading},水位\n東橋,2026,8,1,9,30,1.5").out


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("8月の記録\n,水位(m)\n0,1.5\n1,1.6", "has no heading and no date"),
        ("観測所,水位\n東橋,1.5", "no column that gives the time, only 観測所、水位"),
        ("name,key,rain\n東橋,35201010,0.5", "no column that gives the time"),
        ("観測所,日時,水位\n東橋,20261340,1.5", "not a day in the calendar"),
        ("観測所,日時,水位\n東橋,2026/8/1 9:00,1.5\n東橋,1時間後,2.5", "'1時間後' is not a date"),
    ],
)
def test_a_table_with_no_usable_time_is_told_so(site, table, cause):
    assert cause in inspected(site, table).err


def test_the_latest_rain_is_read_only_with_its_period(site):
    heading = ",".join(f"現在時刻({part})" for part in "年月日時分")
    table = f"地点,{heading},現在値(mm),現在値の品質情報\n東山,2026,8,1,9,30,180.5,8"
    refusal = inspected(site, table)
    assert (refusal.status, "180.5" in refusal.out) == (1, False)
    assert "how long before 現在時刻(年)" in refusal.err
    assert "rain,180.5" in inspected(site, table.replace("現在値(mm)", "1時間降水量(mm)")).out
    assert "180.5" not in inspected(site, table.replace("現在値(mm)", "24時間降水量(mm)")).out
