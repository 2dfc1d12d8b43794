"""付表2, with each river's own rules read from its file."""

from datetime import timedelta

import pytest

from site_builder.flood.bulletin import Point
from site_builder.flood.criteria import Facts, extraordinary_due, judge, kind_code, rain_reached
from site_builder.flood.levels import Level
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.rivers.reading import read_rivers
from tests.support.sites import ROOT
from tests.support.telegrams import at

RIVERS = {path.stem: river for path, river in read_rivers(ROOT, built_in())[0].values()}


def facts(river, values, previous=1, **options):
    observed, *forecast = (Point(at(hour), value) for hour, value in enumerate(values))
    options.setdefault("highest", Level(previous))
    return Facts(RIVERS[river].stations[0], observed, tuple(forecast), Level(previous), **options)


def level(river, *arguments, **options):
    return judge(facts(river, *arguments, **options), RIVERS[river].criteria).level


# 新橋: 3.40, 4.20, 4.60, 4.97. 島田: 3.00, 3.40, 4.40, 5.30. 伊野: 6.60, 8.15, 8.80, 9.75. 小川津: 4.0, 5.7, 6.2.
@pytest.mark.parametrize(
    ("river", "values", "previous", "expected"),
    [
        ("saba", [3.39, 4.0], 1, 1),
        ("saba", [3.4, 3.5], 1, 2),
        ("saba", [4.2, 4.2, 4.0], 2, 2),
        ("saba", [4.2, 4.3], 2, 3),
        ("saba", [4.2], 2, 3),
        ("saba", [4.5, 4.2, 4.4], 2, 3),
        ("saba", [3.0, 3.5, 4.0, 4.6], 1, 3),
        ("saba", [3.5, 3.6, 3.7, 3.8, 4.6], 2, 2),
        ("saba", [3.5, 3.6, 3.7, 3.8, 4.6], 3, 3),
        ("saba", [4.6, 4.0], 3, 4),
        ("saba", [3.0, 3.5, 4.0, 4.97], 1, 4),
        ("saba", [4.3, 4.4, 4.5, 4.55, 5.0], 3, 3),
        ("saba", [4.97, 4.0], 4, 5),
        ("saba", [4.3, 4.0], 4, 3),
        ("saba", [4.3, 4.0], 3, 2),
        ("saba", [4.1, 4.0], 5, 2),
        ("saba", [3.3, 3.0], 4, 1),
        ("saba", [3.3, 3.5], 2, 2),
        ("saba", [None, 3.0], 4, 4),
        ("saba", [None], 1, 1),
        ("shimata", [3.1, 3.2, 3.3, 4.4], 2, 3),
        ("shimata", [3.1, 3.2, 3.3, 3.35, 4.4], 2, 2),
        ("shimata", [5.3], 4, 5),
        ("niyodo", [10.5, 11], 4, 4),
        ("niyodo", [7, 8, 9, 9.75], 2, 4),
        ("oze", [4.1, 4.2, 4.3, 4.4, 4.5, 4.6, 6.2], 2, 3),
        ("oze", [5, 7], 2, 3),
        ("oze", [7, 7], 4, 4),
    ],
)
def test_levels(river, values, previous, expected):
    assert level(river, values, previous) == expected


def test_a_distant_forecast_counts_once_it_has_held_for_sixty_minutes():
    values = [3.5, 3.6, 3.7, 3.8, 4.6]
    held = [level("saba", values, 2, distant_since=at(0) - timedelta(minutes=each)) for each in (0, 59, 60)]
    assert held == [2, 2, 3]


def test_reported_flooding_is_level_5_at_any_water_level():
    assert level("niyodo", [2.0], flooding=True) == 5


@pytest.mark.parametrize(
    ("new", "codes"),
    [(1, [None, "10", "10", "10", "10"]), (2, "20 21 22 22 22"), (3, "30 30 31 31 31"), (4, "40 40 40 41 41")],
)
def test_kind_codes(new, codes):
    assert [kind_code(Level(new), each) for each in Level] == (codes.split() if isinstance(codes, str) else codes)


@pytest.mark.parametrize(
    ("river", "hours", "limit"),
    [("shimata", 3, 30), ("saba", 6, 60), ("monobe", 24, 150), ("niyodo", 24, 200), ("oze", 1, 20), ("oze", 24, 70)],
)
def test_work_starts_at_each_rivers_own_rain(river, hours, limit):
    assert rain_reached(RIVERS[river].criteria, [(hours, limit)])
    assert not rain_reached(RIVERS[river].criteria, [(hours, limit - 1)])


def test_an_extraordinary_bulletin_is_due_until_the_river_is_out_of_danger():
    due = [extraordinary_due([facts("saba", values)]) for values in ([3, 4.7], [4.3, 4.4], [4.3, 4.0], [3.5, 3.9])]
    assert due == [True, True, False, False]
