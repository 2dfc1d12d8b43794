"""A station's figures and small chart on its municipality's page."""

import gzip
import re

import pytest

from site_builder.pages.charts.small_chart import small_chart
from tests.support.telegrams import HOFU, OTHER_AREA, YAMAGUCHI, Station, at, telegram
from tests.support.warnings import warning

PAGE = f"municipalities/{HOFU[0]}.html"


def latest(site):
    return site.town(HOFU)["rivers"][0]["stations"][0]["latest"]


def readings(site, *values):
    rows = [f"{at(step / 6).isoformat(timespec='minutes')},{value}" for step, value in enumerate(values, 1)]
    site.write("content/readings/day.csv", "\n".join(["time,上橋", *rows]))


@pytest.mark.parametrize(
    ("values", "outlook", "words"),
    [
        ((3.1, 3.4, 3.8, 3.6), "rising", "上昇の見込み"),
        ((3.5, 3.2, 3.9, 3.0), "rising", "上昇の見込み"),
        ((3.5, 3.4, 3.2, 3.0), "falling", "下降の見込み"),
        ((3.5, 3.5, 3.51, 3.5), "steady", "横ばいの見込み"),
        ((3.5, None, None, None), None, None),
        ((None, 3.4, 3.8, 3.9), None, None),
    ],
)
def test_a_direction_from_the_bulletin_is_called_a_forecast(site, values, outlook, words):
    site.add(telegram(stations=[Station(level=3, values=values)])).build()
    assert (latest(site)["direction"], latest(site)["outlook"]) == (None, outlook)
    assert re.findall("[↗↘→] (\\S+見込み)", site.text(PAGE)) == ([words] if words else [])


def test_a_later_reading_gives_the_value_direction_and_distance(site):
    readings(site, 3.3, 3.5, 3.75)
    site.add(telegram()).build(0.6)
    assert (latest(site)["value"], latest(site)["direction"], latest(site)["from_gauge"]) == (3.75, "rising", True)
    assert latest(site)["next_threshold"] == {"label": "レベル３避難判断水位", "value": 4.0, "distance": 0.25}
    assert "避難判断水位まで0.25\u00a0m" in site.text(PAGE)
    site.build(3)
    assert "最近の観測値はありません" in site.text(PAGE)
    assert "避難判断水位まで" not in site.text(PAGE)


def test_a_gap_is_left_open_and_no_values_draw_nothing(site):
    stations = [Station(level=3, values=(3.1, 3.2, None, 3.6, 3.7)), Station("下橋", values=(None,) * 5)]
    site.add(telegram(stations=stations)).build()
    (forecast,) = site.html(PAGE).xpath("//svg//path[@stroke-dasharray]/@d")
    assert forecast.count("M") == 2


def test_a_chart_is_drawn_once_for_all_its_towns_and_languages(site):
    small_chart.cache_clear()
    site.add(telegram(stations=[Station(level=3, towns=(HOFU, YAMAGUCHI))])).build()
    assert small_chart.cache_info().misses == 1
    assert len(site.html(f"en/municipalities/{YAMAGUCHI[0]}.html").xpath("//svg")) == 1


def test_a_town_with_three_warnings_two_rivers_and_five_stations_weighs_at_most_12_kb(site):
    site.write("site.toml", 'warnings = true\nurl = "https://bousai.example.jp/"')
    stations = [
        Station(name, 4, values=tuple(round(4 + index * 0.31 + hour * 0.17, 2) for hour in range(7)))
        for index, name in enumerate(("上橋", "中ノ瀬", "大曲堰", "柳原", "河口大橋"))
    ]
    readings(site, *(round(4 + step * 0.013, 2) for step in range(6)))
    site.add(telegram("40", stations=stations[:3]), telegram("40", area=OTHER_AREA, name="別川", stations=stations[3:]))
    site.add(warning({HOFU: "43"}), warning({HOFU: "49"}, word="土砂"), warning({HOFU: "08"}, word="高潮"))
    assert site.build().faults == []
    assert len(site.town(HOFU)["warnings"]) == 3
    for folder in ("", "en/", "easy/"):
        assert len(site.html(folder + PAGE).xpath("//svg")) == 5
        assert len(gzip.compress((site.output / folder / PAGE).read_bytes(), 6)) <= 12_000
