"""From telegrams to the current state."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from site_builder.flood.river import River
from site_builder.flood.state import standing_of
from site_builder.flood.timeline import timeline_of
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.telegram import parse_telegram
from tests.support.telegrams import AREA, HIKARI, HOFU, YAMAGUCHI, Station, at, telegram


def timeline(*telegrams):
    return timeline_of(River(AREA, "架空川"), [parse_telegram(each, "t.xml", built_in()) for each in telegrams])


def state(*telegrams, hour=10):
    standing = standing_of(timeline(*telegrams).current.bulletin, at(hour))
    return standing.state, standing.level


def towns(*telegrams):
    return {row.town.name: row.level for row in timeline(*telegrams).current.table.rows}


@pytest.mark.parametrize(
    ("code", "level"),
    [("20", 2), ("21", 2), ("22", 2), ("30", 3), ("31", 3), ("40", 4), ("41", 4), ("51", 5), ("53", 5), ("00", None)],
)
def test_the_level_comes_from_the_kind_code_and_never_from_prose(code, level):
    assert state(telegram(code, headline="【警戒レベル４】解除")) == ("in_force", level)


@pytest.mark.parametrize(
    ("last", "hour", "expected"),
    [
        (telegram("10", 2, 1), 24.9, ("lifted", None)),
        (telegram("10", 2, 1), 25, ("none", None)),
        (telegram("41", 2, 1), 36.9, ("in_force", 4)),
        (telegram("41", 2, 1), 37, ("unconfirmed", 4)),
        (telegram("41", 2, 1), 9000, ("unconfirmed", 4)),
        (telegram("41", 2, 1), -50, ("in_force", 4)),
        (telegram("30", 1, 1, info="取消", issued=0, stations=[]), 2, ("cancelled", None)),
        (telegram("10", 1, 1, info="取消", issued=0, stations=[]), 100, ("cancelled", None)),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_the_clock_ages_a_state_but_never_lifts_one(last, hour, expected):
    assert state(telegram(), last, hour=hour) == expected


CASES = {
    "the newest wins whatever its number": ([telegram("40", 7, 0), telegram("20", 2, 1)], ("in_force", 2)),
    "a correction replaces": ([telegram("30", 1, 0), telegram("40", 1, 1, info="訂正", issued=0)], ("in_force", 4)),
    "a cancellation restores nothing": (
        [telegram("20", 1, 0), telegram("40", 2, 1), telegram("40", 2, 2, info="取消", stations=[])],
        ("cancelled", None),
    ),
    "a cancellation wins a tie": ([telegram("51", 1, 0), telegram("51", 1, 0, info="取消")], ("cancelled", None)),
    "the graver bulletin wins a tie": ([telegram("10", 2, 0), telegram("40", 2, 0)], ("in_force", 4)),
    "cancelling an earlier one changes only that": (
        [telegram("20", 1, 0), telegram("40", 2, 1), telegram("20", 1, 2, info="取消", stations=[])],
        ("in_force", 4),
    ),
    "correcting an earlier one changes only that": (
        [telegram("30", 1, 0), telegram("40", 2, 1), telegram("20", 1, 2, info="訂正", issued=0)],
        ("in_force", 4),
    ),
    "so too if the earlier one never arrived": (
        [telegram("40", 3, 1), telegram("20", 2, 2, info="訂正")],
        ("in_force", 4),
    ),
    "correcting the last flood's end does not end this one": (
        [telegram("20", 1, 0), telegram("10", 2, 1), telegram("30", 1, 5), telegram("10", 2, 6, info="訂正")],
        ("in_force", 3),
    ),
    "a graver correction is not filed under the last flood": (
        [telegram("20", 1, 0), telegram("10", 2, 1), telegram("30", 1, 5), telegram("40", 2, 6, info="訂正")],
        ("in_force", 4),
    ),
    "a correction can correct the issue time": (
        [telegram("30", 2, 1), telegram("51", 2, 2, info="訂正", issued=0.9)],
        ("in_force", 5),
    ),
    "a graver correction after a lifting starts a flood whose first bulletin was missed": (
        [telegram("20", 1, 0), telegram("10", 2, 1), telegram("40", 1, 7, info="訂正")],
        ("in_force", 4),
    ),
    "a plain correction after a lifting does not": (
        [telegram("20", 1, 0), telegram("10", 2, 1), telegram("20", 1, 2, info="訂正")],
        ("lifted", None),
    ),
    "a graver correction can move the issue time back by hours": (
        [telegram("30", 1, 0), telegram("40", 2, 6), telegram("51", 2, 7, info="訂正", issued=-2)],
        ("in_force", 5),
    ),
    "so can one whose original was missed": (
        [telegram("30", 1, 0), telegram("40", 2, 6), telegram("51", 3, 7, info="訂正", issued=1)],
        ("in_force", 5),
    ),
    "a missed first bulletin can be as grave as the last flood's": (
        [telegram("40", 1, -20), telegram("10", 2, -15), telegram("40", 1, 2, info="訂正")],
        ("in_force", 4),
    ),
    "or less grave": (
        [telegram("40", 1, -20), telegram("10", 2, -15), telegram("20", 1, 2, info="訂正")],
        ("in_force", 2),
    ),
    "but a correction that keeps its time is of the last flood": (
        [telegram("40", 1, 0), telegram("10", 2, 5), telegram("40", 1, 9, info="訂正", issued=0)],
        ("lifted", None),
    ),
    "a cancelled lifting is not a lifting": (
        [telegram("30", 1, 0), telegram("10", 2, 1), telegram("10", 2, 2, info="取消")],
        ("cancelled", None),
    ),
}


@pytest.mark.parametrize(("telegrams", "expected"), CASES.values(), ids=CASES)
def test_ordering(telegrams, expected):
    assert state(*telegrams) == state(*reversed(telegrams)) == expected


def test_floods_are_numbered_runs():
    run = [("20", 1, 0), ("10", 2, 1), ("10", 3, 2), ("30", 1, 5), ("31", 2, 6), ("20", 1, 200)]
    floods = timeline(*(telegram(*each) for each in run)).floods
    assert [[entry.bulletin.serial for entry in flood] for flood in floods] == [[1, 2, 3], [1, 2], [1]]


@settings(max_examples=150)
@given(
    st.lists(
        st.builds(
            telegram,
            st.sampled_from(["10", "20", "22", "30", "51", "00"]),
            st.integers(1, 3),
            st.integers(0, 3),
            info=st.sampled_from(["発表", "発表", "訂正", "取消"]),
            issued=st.none() | st.integers(0, 3),
        ),
        min_size=1,
        max_size=6,
    ),
    st.randoms(),
)
def test_order_and_duplicates_never_change_the_timeline(telegrams, random):
    shuffled = telegrams + random.choices(telegrams, k=3)
    random.shuffle(shuffled)
    assert timeline(*shuffled) == timeline(*telegrams)


def two(upper, lower, **options):
    return [Station("上橋", upper, (YAMAGUCHI,)), Station("下橋", lower, (HOFU, YAMAGUCHI), **options)]


def test_a_town_takes_the_highest_of_its_stations():
    assert towns(telegram("40", stations=two(4, 2))) == {"山口市": 4, "防府市": 2}


def test_a_station_with_no_prefix_is_below_level_2_if_another_explains_the_level():
    assert towns(telegram("40", stations=two(4, None)))["防府市"] == 1


@pytest.mark.parametrize(
    "stations", [two(None, None), two(3, None), two(3, 2), two(4, None, text="【警戒レベル？】")], ids=str
)
def test_a_level_that_cannot_be_placed_is_assumed_everywhere_it_may_be(stations):
    row = timeline(telegram("40", stations=stations)).current.table.row(HOFU[0])
    assert (row.level, row.assumed) == (4, True)


@pytest.mark.parametrize("prefix", ["【警戒レベル３】", "【警戒レベル3相当に引下げ】", " 【警戒レベル３相当】"])
def test_prefixes(prefix):
    assert towns(telegram("40", stations=two(4, None, text=prefix)))["防府市"] == 3


def test_reported_flooding_keeps_the_other_towns_under_warning():
    before = telegram("40", 1, 0, stations=two(4, 3))
    after = telegram("51", 2, 1, stations=two(5, 3), flooded=[HIKARI], addresses=False)
    assert towns(before, after) == {"山口市": 5, "防府市": 3, "光市": 5}
    assert timeline(after).current.table.coverage_unknown
    assert towns(telegram("51", stations=two(5, 3), flooded=[HIKARI]))["防府市"] == 3


def test_a_simplified_bulletin_puts_known_towns_at_the_rivers_level():
    assert towns(telegram("20", stations=two(2, None)), telegram("40", 2, 1, stations=[])) == {"山口市": 4, "防府市": 4}


def test_marks():
    levels = [("20", 2, None), ("30", 3, 2), ("31", 3, 2), ("31", 3, None), ("31", 3, 2)]
    run = [telegram(code, n + 1, n, stations=two(*each)) for n, (code, *each) in enumerate(levels)]
    entries = timeline(*run, telegram("10", 6, 6), telegram("20", 1, 9, stations=two(2, None))).entries
    assert [entry.table.row(HOFU[0]).change for entry in entries[:5]] == [None, "new", None, "updated", "updated"]
    assert [entry.table.columns[0].change for entry in entries[:3]] == ["new", "updated", None]
    assert entries[-1].table.columns[0].change == "new"


def test_a_flooded_town_that_no_station_covers_is_remembered_until_the_level_falls():
    run = [
        telegram("51", stations=two(5, 3), flooded=[HIKARI]),
        telegram("51", 2, 1, stations=[]),
        telegram("51", 3, 2, stations=two(5, 3)),
    ]
    assert [towns(*run[:end])["光市"] for end in (1, 2, 3)] == [5, 5, 5]
    assert "光市" not in towns(*run, telegram("31", 4, 3, stations=two(3, 3)))
