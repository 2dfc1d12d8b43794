"""Tables that could pass for observed levels at a sure time, and are not. All values are made up."""

from pathlib import PurePath

import pytest

from site_builder.flood.readings import Flag
from site_builder.flood.river import Gauge, GaugeKind, River
from site_builder.sources.gauges.files import read_gauge_data
from site_builder.sources.gauges.matching import assign
from tests.sources.test_tables import read

LATER = "2026/8/1 11:00"


@pytest.mark.parametrize(
    ("first", "second", "published"),
    [("4.8*", "1.5", "4.8 doubtful"), ("1.5", "4.8*", "4.8 doubtful"), ("4.8", "1.5*", "4.8")],
)
def test_of_two_values_the_calmer_is_never_published(first, second, published):
    readings, faults = read(f"日時,堀\n@,{first}\n@,欠測\n@,{second}")
    assert readings == [f"堀 level 1 10:00 {published}"]
    assert "has two values" in faults[0]


def test_two_values_under_two_spellings_are_reported_too():
    river = River(code="870707000100", name="佐波川", gauges=(Gauge(name="堀", kind=GaugeKind.LEVEL),))
    file = read_gauge_data(f"日時,堀,佐波川堀\n{LATER},4.8,1.5".encode(), "t", PurePath("t"))
    assigned, findings = assign({"t": file.series}, [river])
    assert assigned[river.code][0].at(0)[1:] == (4.8, Flag.DOUBTFUL)
    assert "has two values" in findings[0].message
