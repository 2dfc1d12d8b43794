"""Times as people type them."""

from datetime import datetime

import pytest

from site_builder.flood.clock import JST
from site_builder.sources.gauges.days import read_time, to_seconds
from site_builder.sources.typed_times import read_typed


def jst(text):
    return datetime.fromisoformat(text).replace(tzinfo=JST)


@pytest.mark.parametrize(
    ("text", "clock", "meant"),
    [
        ("7月8日", "2026-07-07 15:20", "2026-07-08"),
        ("７／８　１５：２０", "2026-07-07 15:20", "2026-07-08 15:20"),
        ("14時", "2026-07-07 15:20", "2026-07-07 14:00"),
        ("7月8日 午後3時", "2026-07-07 15:20", "2026-07-08 15:00"),
        ("7月8日（水）の午前9時半", "2026-07-07 15:20", "2026-07-08 09:30"),
        ("7月8日正午", "2026-07-07 15:20", "2026-07-08 12:00"),
        ("7月8日15時5分", "2026-07-07 15:20", "2026-07-08 15:05"),
        ("午後0時10分", "2026-07-07 15:20", "2026-07-07 12:10"),
        ("12:10 am", "2026-07-07 01:00", "2026-07-07 00:10"),
        ("令和元年10月12日 24:00", "2026-07-07 15:20", "2019-10-13"),
        ("R8.7.8", "2030-01-01", "2026-07-08"),
        ("2026-07-08T09:00:30", "2030-01-01", "2026-07-08 09:00:30"),
        ("1月3日", "2026-12-30", "2027-01-03"),
        ("12月31日", "2027-01-02", "2026-12-31"),
        ("23:50", "2027-01-01 00:10", "2026-12-31 23:50"),
        ("2月29日", "2027-12-01", "2028-02-29"),
    ],
)
def test_the_nearest_moment_that_fits(text, clock, meant):
    assert read_typed(text).near(jst(clock)) == jst(meant)


@pytest.mark.parametrize("text", ["", "3.45", "7-8", "14", "3時間", "07/08/2026", "26/7/8", "あした", "7月", "1" * 99])
def test_what_is_not_a_time(text):
    assert read_typed(text) is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2月30日", "no 2月30日"),
        ("2月29日", "2026 has no"),
        ("24:01", "0:00 to 24:00"),
        ("9時60分", "0:00 to 24:00"),
        ("午後12時", "noon or midnight"),
        ("午前15時", "not in the morning"),
        ("7月8日(木)", "is a 水曜日"),
    ],
)
def test_a_time_that_cannot_be_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_typed(text).near(jst("2026-07-07"))


@pytest.mark.parametrize("text", ["7月8日 17時まで", "7月8日17時頃から"])
def test_the_words_that_follow_a_time_are_passed_over(text):
    assert read_typed(text).near(jst("2026-07-07")) == jst("2026-07-08 17:00")


@pytest.mark.parametrize(
    "text",
    [
        *(
            "令8.7.8 15:00",
            "R.8/7/8 水曜日 3PM",
            "2026年7月8日(水・祝)の PM 3:00",
            "20260708 15時現在",
            "2026/07/0815:00",
        ),
        *("2026-07-08T06:00Z", "2026-07-08T01:00-05:00", "'2026/7/8(Wed) 15時まで"),
    ],
)
def test_a_form_and_a_table_read_the_same_times(text):
    assert read_typed(text).near(jst("2030-01-01")) == jst("2026-07-08 15:00")
    assert to_seconds(text) == jst("2026-07-08 15:00").timestamp()


@pytest.mark.parametrize("text", ["1500", "15", "0.625", "14:00～15:00", "8日 15時(予測)", "46211.625"])
def test_some_forms_are_times_only_under_a_tables_heading(text):
    assert (read_typed(text), read_time(text).clock) == (None, 15 * 3600)


@pytest.mark.parametrize(
    "text",
    ["2026/7/8(木) 9:00", "2026/7/8(午後) 3:00", "9:00-10:00", "2026/7/115:20", "15:205", "2026/7/8 午後", "15時から"],
)
def test_a_table_refuses_what_it_could_only_guess(text):
    with pytest.raises(ValueError, match="time"):
        read_time(text)
