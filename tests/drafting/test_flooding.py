"""Reported flooding: each place's own cause, a report with no levels, and its correction."""

import pytest

from site_builder.drafting import pdf
from site_builder.drafting.flood_so_far import recall
from site_builder.drafting.river_office import open_office
from site_builder.flood.bulletin import Status
from tests.drafting.test_issuing import OFFICE, SABA, Desk
from tests.support.telegrams import at

OVERFLOW = ("--flooding", "新橋=防府市新橋町（左岸）", "--cause", "越水")
BREACH = ("--flooding", "漆尾=防府市和字（右岸）", "--cause", "堤防決壊")
BOTH = {"防府市新橋町（左岸）": "越水", "防府市和字（右岸）": "堤防決壊"}


@pytest.fixture
def desk(tmp_path):
    desk = Desk.started(tmp_path / "desk")
    desk.write("site.toml", "drill = true\nlanguages = []")
    return desk


def causes(site):
    """As pages and messages read them from the telegram."""
    current = open_office(site.folder, SABA).timeline(Status.DRILL).current
    return {each.place: each.cause for each in current.floodings if each.confirmed}


def without_levels(site, *options):
    return site.issue(site.run("draft", SABA, *options, "--now", at(site.hour).isoformat()).path)


@pytest.mark.parametrize("options", [(), ("--simplified",)])
def test_each_place_keeps_its_own_cause_in_later_bulletins(desk, options):
    desk.next([4.7], *OVERFLOW, *options)
    second = desk.next([4.8], *BREACH, *options)
    assert second.headline.endswith(
        "堤防決壊による氾濫が発生　氾濫発生箇所：佐波川防府市和字（右岸）"
        "　越水による氾濫が発生中　氾濫発生箇所：佐波川防府市新橋町（左岸）"
    )
    assert causes(desk) == BOTH
    third = desk.next([4.7], *options)
    assert "では、堤防決壊による氾濫が発生中　氾濫発生箇所：佐波川防府市和字（右岸）" in third.headline
    for earlier in sorted(desk.telegram.parent.glob("*.xml"))[:-1]:
        earlier.unlink()
    desk.telegram.with_suffix(".toml").unlink()  # As a site that relays it alone has it.
    assert causes(desk) == BOTH
    assert {each.place: each.cause for each in recall(open_office(desk.folder, SABA), Status.DRILL).flooding} == BOTH


def test_a_breach_where_the_river_was_overflowing_is_news_and_a_bare_report_keeps_the_cause(desk):
    desk.next([4.7], *OVERFLOW)
    assert "堤防決壊による氾濫の発生を確認" in desk.next([4.8], *OVERFLOW[:3], "堤防決壊").main_texts[0].text
    assert "堤防決壊による氾濫が発生中" in desk.next([4.8], *OVERFLOW[:2]).headline


def test_a_report_needs_no_levels_and_lowers_no_station(desk):
    desk.next([4.7])
    bulletin = without_levels(desk, *BREACH)
    assert (bulletin.kind_code, bulletin.stations, causes(desk)) == ("51", (), {"防府市和字（右岸）": "堤防決壊"})
    assert recall(open_office(desk.folder, SABA), Status.DRILL).previous == {"新橋": 4, "漆尾": 5, "堀": 1}
    desk.build(desk.hour)
    assert "和字（右岸）" in desk.text("municipalities/3520600.html")
    assert "堤防決壊による氾濫が発生中" in desk.next([4.7]).headline
    assert "no levels" in desk.run("draft", SABA, *OVERFLOW, "--zone", "1", "--flooding-ended").err


def test_a_report_that_is_corrected_to_another_stretch_leaves_the_first_as_it_was(desk):
    without_levels(desk, *BREACH)
    corrected = without_levels(desk, "--correct", "場所の誤り", "--flooding-ended", *OVERFLOW)
    assert corrected.headline.endswith("越水による氾濫が発生　氾濫発生箇所：佐波川防府市新橋町（左岸）")


def test_the_right_bank_takes_the_wrong_ones_place_and_is_marked_everywhere(desk):
    wrong = desk.next([4.7], *OVERFLOW)
    drafted = desk.run("draft", SABA, "--correct", "岸の誤り", "--flooding", "新橋=防府市新橋町（右岸）")
    assert "【訓練】【訂正】第2号" in drafted.out
    right = desk.issue(drafted.path)
    assert causes(desk) == {"防府市新橋町（右岸）": "越水"}
    form = pdf.form_html(open_office(desk.folder, SABA), right).replace("<wbr>", "")
    assert "<b>訂正</b>" in form
    assert ("計算による推定" in form, "ここにない地区でも" in form) == (False, True)
    desk.build(desk.hour)
    for page in (f"rivers/{SABA}.html", "municipalities/3520600.html"):
        assert '"mark">訂正<' in (desk.output / page).read_text(encoding="utf-8")
    assert "後に訂正されました" in desk.text(f"rivers/{SABA}/{wrong.stamp}.html").replace("<wbr>", "")
    assert '"corrects":1' in (desk.output / f"api/v1/rivers/{SABA}.json").read_text(encoding="utf-8")
    assert desk.next([4.7]).corrects is None


def test_a_correction_that_only_adds_a_place_says_that_the_other_stays(desk):
    desk.next([4.7], *OVERFLOW)
    assert "防府市新橋町（左岸）の氾濫は載ります" in desk.run("draft", SABA, "--correct", "場所", *BREACH).out


def test_a_level_that_was_corrected_is_not_remembered_as_reached(desk):
    desk.next([4.7])
    desk.next([4.3, 4.4], "--correct", "水位の誤り")
    assert desk.next([4.3, 4.2]).level == 2


def test_a_drill_cannot_correct_a_real_bulletin(desk):
    desk.write("site.toml", OFFICE)
    desk.next([3.5])
    assert "a 訓練 cannot correct it" in desk.run("draft", SABA, "--correct", "誤り", "--drill").err
