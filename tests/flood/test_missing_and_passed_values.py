"""A station with no reading, and a forecast peak that a newer reading has passed."""

from datetime import datetime

import pytest

from tests.support.sites import SHARED, needs_shared
from tests.support.telegrams import HOFU, YAMAGUCHI, Station, at, telegram

WARNED = Station(level=4)
NOTHING = (None,) * 4


@needs_shared
def test_ushijima_is_missing_and_never_below_level_2(site):
    site.add(SHARED / "telegrams/gaps/VXKO_taiheigawa_20260730.xml")
    site.build(datetime.fromisoformat("2026-07-30T02:00+09:00"))
    (station,) = [each for each in site.river("820209000400")["stations"] if each["name"] == "牛島"]
    assert (station["level"], station["level_known"]) == (None, False)
    assert site.town("0520100")["verdict"]["level"] == 3
    for path in ("rivers/820209000400.html", "municipalities/0520100.html"):
        assert "欠測（レベル不明）" in site.text(path)
        assert "2未満" not in "".join(site.html(path).xpath("//*[contains(@class, 'badge')]//text() | //td/text()"))


def test_a_town_under_only_such_a_station_is_neither_calm_nor_given_anothers_level(site):
    site.add(telegram("40", stations=[WARNED, Station("下橋", None, (YAMAGUCHI,), NOTHING)])).build()
    verdict = site.town(YAMAGUCHI)["verdict"]
    assert (verdict["calm"], verdict["level"], verdict["caveats"]) == (False, None, ["unknown"])
    assert site.town(HOFU)["verdict"]["caveats"] == []


def test_the_issuers_own_word_stands_without_a_reading(site):
    fallen = Station("下橋", None, (YAMAGUCHI,), NOTHING, text="下橋では、「氾濫注意水位」を下回りました。")
    site.add(telegram("40", stations=[WARNED, fallen, Station("中橋", 3, values=NOTHING)])).build()
    assert {each["name"]: (each["level"], each["level_known"]) for each in site.river()["stations"]} == {
        "上橋": (4, True),
        "下橋": (None, True),
        "中橋": (3, True),
    }


@pytest.mark.parametrize(
    ("readings", "peak"),
    [({0.5: 3.5}, 3.8), ({0.5: 3.9}, None), ({0.5: 3.9, 1: 3.7}, None), ({2.5: 3.7}, None), ({-0.5: 3.9}, 3.8)],
    ids=["below it", "above it", "was above it", "after it", "before the bulletin"],
)
def test_a_peak_is_shown_until_a_newer_reading_passes_it(site, readings, peak):
    rows = [f"{at(hour).isoformat(timespec='minutes')},{value}" for hour, value in readings.items()]
    site.write("content/readings/gauge.csv", "\n".join(["time,上橋", *rows]))
    assert site.add(telegram()).build(max(0, *readings)).faults == []
    shown = site.town(HOFU)["rivers"][0]["stations"][0]["forecast_peak"]
    assert (shown and shown["value"]) == peak
    for text in site.text(), site.text(f"municipalities/{HOFU[0]}.html"):
        assert ("予測の最高値" in text) == bool(peak)
