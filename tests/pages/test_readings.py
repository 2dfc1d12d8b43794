"""Gauge readings on the pages."""

import csv
import io

import pytest

from tests.support.telegrams import AREA, HOFU, OTHER_AREA, at, telegram

PAGE = "rivers/870707000100.html"


def readings(*values, station="新橋", end=0):
    return f"time,{station}\n" + "".join(
        f"{at(end - (len(values) - 1 - n) / 6).isoformat()},{v}\n" for n, v in enumerate(values)
    )


def download(site, page=PAGE):
    path = site.output / "rivers" / site.html(page).xpath("//a[@download]/@href")[0]
    return [row["value"] for row in csv.DictReader(io.StringIO(path.read_text("utf-8-sig")))]


def test_the_latest_reading_has_its_time_source_trend_and_place_until_it_is_an_hour_old(starter):
    starter.write("content/readings/telemeter.csv", readings(2.0, 2.1, 2.3))
    starter.build(1)
    assert all(
        each in starter.text(PAGE)
        for each in ("9月1日 09:00", "2.30", "上昇", "水防団待機水位まで0.40", "telemeter.csv")
    )
    starter.build(1.1)
    assert "最近の観測値はありません" in starter.text(PAGE)


def test_a_high_reading_is_said_prominently_but_is_never_a_level(starter):
    starter.write("content/readings/a.csv", readings(4.5, 4.7))
    starter.build(0)
    assert (starter.river("870707000100")["state"], starter.town(HOFU)["level"]) == ("none", None)
    assert "氾濫危険水位に達しています" in starter.html(PAGE).find_class("hero")[0].text_content()
    assert "基準となる水位に達した" in starter.text(f"municipalities/{HOFU[0]}.html")
    assert "佐波川" in starter.html("index.html").get_element_by_id("rivers").text_content()


def test_a_reading_after_the_clock_waits(starter):
    starter.write("content/readings/a.csv", readings(1.0, end=0) + f"{at(5).isoformat()},1.55\n")
    starter.build(0)
    assert "1.55" not in starter.text(PAGE)
    starter.build(5)
    assert "1.55" in starter.text(PAGE)


@pytest.mark.parametrize(
    ("station", "count"), [("87070700010000001", 1), ("新橋水位観測所", 1), ("Shinbashi", 1), ("深渕", 2)]
)
def test_a_station_is_matched_by_code_name_or_alias(starter, station, count):
    starter.write("content/readings/a.csv", readings(1.23, station=station))
    assert starter.build(0).faults == []
    rivers = [starter.river(each["code"]) for each in starter.json("index")["rivers"]]
    assert sum(bool(each["reading"]) for river in rivers for each in river["stations"]) == count


def test_a_station_of_no_river_or_of_two_is_reported_and_no_bulletin_is_held_back(site):
    site.write("content/readings/a.csv", readings(1, station="上橋"))
    site.write("content/readings/b.csv", readings(1, station="幻橋"))
    site.write("content/readings/c.xlsx", b"PK\x03\x04 not really")
    faults = site.add(telegram(), telegram(area=OTHER_AREA, name="別川")).build().faults
    assert [
        words in each.message
        for words, each in zip((f"and 別川 ({OTHER_AREA})", "matches no river", "workbook"), faults, strict=True)
    ] == [True] * 3
    assert (site.river()["level"], site.river()["stations"][0]["reading"]) == (3, None)


def test_overlapping_files_merge_by_the_stated_rule(starter):
    starter.write("content/readings/z-older.csv", readings(1.0, 1.1, 1.2, 1.3, end=-1 / 6))
    starter.write("content/readings/a-later.csv", readings("欠測", "9.2*", 1.35, 1.4))
    starter.build(0)
    assert download(starter) == ["1.0", "1.1", "1.2", "1.35", "1.4"]


def test_a_doubtful_reading_is_shown_as_such_and_does_not_flatten_the_chart(starter):
    starter.write("content/readings/a.csv", readings(0.95, 0.95, 26))
    starter.build(0)
    assert all(each in starter.text(PAGE) for each in ("26.00", "異常値の疑い"))
    assert max(map(float, starter.html(PAGE).xpath("//g[@text-anchor='end']/text[position() > 1]/text()"))) < 6


@pytest.mark.parametrize(
    ("heading", "total"), [("真尾 60分雨量", "2ミリ"), ("真尾 10分雨量", "12ミリ"), ("真尾 雨量", "12ミリ")]
)
def test_a_rolling_hour_of_rain_is_not_summed(starter, heading, total):
    starter.write("content/readings/a.csv", readings(*[2] * 6, station=heading))
    starter.build(0)
    assert f"24時間で{total}" in starter.text(PAGE)


def test_other_gauges_are_listed_from_upstream_down(starter):
    starter.build()
    names = starter.html("rivers/880805000100.html").xpath("//*[@id='gauges']//th[@scope='row']/text()")
    assert [each.strip() for each in names] == ["下ノ村", "加茂", "戸板島", "蔵福寺島", "のいちふれあい広場", "上岡"]


def test_with_no_gauge_file_earlier_bulletins_draw_the_past(site):
    site.add(*(telegram("31", n + 1, n) for n in range(3))).build(3)
    assert site.html().xpath("//path[@class='observed dot']/@d")[0].count("M") == 3
    assert download(site, f"rivers/{AREA}.html") == ["3.1"] * 3


def test_another_rivers_station_of_the_same_name_is_not_taken(starter):
    starter.write(
        "content/readings/a.csv",
        f"河川名,観測所,日時,水位\n佐波川,新橋,{at(0).isoformat()},1.1\n別川,新橋,{at(0).isoformat()},9",
    )
    assert "別川新橋" in starter.build(0).faults[0].message
    assert download(starter) == ["1.1"]


def test_a_gauge_that_goes_wrong_does_not_end_its_high_water(starter):
    starter.write("content/readings/a.csv", readings(4.6, 4.7, -50))
    starter.build(0)
    assert "氾濫危険水位に達しています" in starter.text(PAGE)


def test_a_height_from_another_datum_is_converted_only_where_the_river_file_gives_it(starter):
    when = at(0).isoformat()
    starter.write("content/readings/a.csv", f"観測所,日時,水位(T.P.m)\n新橋,{when},7.26\n堀,{when},50")
    faults = starter.build(0).faults
    assert download(starter) == ["2.0"]
    assert ["堀 is measured from sea level" in fault.message for fault in faults] == [True]
    starter.write("content/readings/a.csv", f"日時,新橋 堤防天端からの高さ(m)\n{when},-4.5")
    assert "`levee`" in starter.build(0).faults[0].message
    river = starter.folder / "rivers/saba.toml"
    river.write_text(river.read_text(encoding="utf-8").replace("zero = 5.26", "levee = 7.0"), encoding="utf-8")
    assert starter.build(0).faults == []
    assert download(starter) == ["2.5"]
