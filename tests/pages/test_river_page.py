"""What a river's page puts under its headline, and what its quick table says of the water."""

import math

import pytest

from site_builder.pages.charts.station_chart import thinned
from tests.support.telegrams import Station, telegram


@pytest.mark.parametrize(
    ("values", "present", "forecast"),
    [
        ((3.1, 3.4, 3.8, 4.2, 4.6, 4.9, 5.0), "レベル2水位超過", "6時間後までにレベル4水位超過 15:00"),
        ((3.1, 4.1, 3.9), "レベル2水位超過", "1時間後までにレベル3水位超過 10:00"),
        ((4.1, 5.2, 6.1), "レベル3水位超過", "1時間後までにレベル4水位超過 10:00 2時間後までに計画高水位等超過 11:00"),
        ((5.5, 5.6, 4.2), "レベル4水位超過", "レベル4水位超過"),
        ((None, None, 5.2), "値なし", "2時間後までにレベル4水位超過 11:00"),
        ((1.0, None, None), "レベル1水位未満", "値なし"),
    ],
)
def test_the_quick_table_says_when(site, values, present, forecast):
    site.add(telegram(stations=[Station(level=3, values=values)])).build()
    (table,) = site.html().find_class("quick")
    assert f"現況{present} 予測{forecast} 防府市" in " ".join(table.text_content().split())


def worst(site):
    return " ".join(part.text_content() for part in site.html().find_class("worst"))


def test_the_worst_station_is_under_the_headline(site):
    stations = [
        Station("上橋", 2, values=(5.9, 5.9, 5.9)),
        Station("中橋", 4, values=(5.1, 5.2, 5.3)),
        Station("下橋", 4, values=(5.4, 5.8, 5.6)),
    ]
    site.add(telegram("40", stations=stations)).build()
    for words in ("下橋", "5.40", "上昇の見込み", "5.80", "計画高水位等まで0.60"):
        assert words in worst(site)
    (copied,) = site.html().xpath("//*[@class='worst']//use/@href")
    assert site.html().get_element_by_id("station-3").xpath(".//svg/@id") == [copied[1:]]


def test_a_calmer_station_never_stands_in_for_one_without_values(site):
    site.add(telegram("40", stations=[Station("上橋", 2), Station("下橋", 4, values=(None,) * 4)])).build()
    assert "欠測" in worst(site)
    assert "上橋" not in worst(site)


def test_the_links_lead_to_sections_that_the_page_has(site):
    site.add(telegram(), telegram("40", 2, 1)).build()
    links = [link[1:] for link in site.html().xpath("//nav[@class='contents']/a/@href")]
    assert links[:2] == ["quick", "stations"]
    assert links == [name for name in site.html().xpath("//main/section/@id") if name in links]


def test_a_thinned_line_keeps_its_gaps_its_crest_and_a_sudden_jump():
    line = [(x, round(100 - 40 * math.sin(x / 50))) for x in range(150)]
    line[30], line[79], line[120] = None, (79, 59), (120, 90)
    kept = thinned(line)
    assert len(kept) < 25
    assert {line[0], line[29], None, line[31], line[79], line[120], line[-1]} <= set(kept)
