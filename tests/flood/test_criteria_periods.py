"""JMA's outlook of when a level is expected or lasts."""

from datetime import datetime

import pytest

from site_builder.sources.telegram.warnings import parse_warnings
from tests.support.sites import SHARED, Site, needs_shared
from tests.support.telegrams import HOFU, at
from tests.support.warnings import kind, snapshot, standing, warning

SENTENCE = "７日１７時から２０時まで、警戒レベル４相当"
PERIOD = (
    f"<Sentence>{SENTENCE}</Sentence><CriteriaClass><Code>41</Code></CriteriaClass>"
    f"<Time>{at(5).isoformat()}</Time><Duration>PT3H</Duration>"
)
LOCAL = f"<Local><AreaName>三田尻湾</AreaName>{PERIOD}</Local>"


def advisory(period, hour=None):
    return kind("19", hour=hour).replace(
        "</Kind>", f"<Property><CriteriaPeriod>{period}</CriteriaPeriod></Property></Kind>"
    )


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path / "site", f'warnings = true\nlanguages = []\nmunicipalities = ["{HOFU[0]}"]')
    return site.add(snapshot({HOFU: None}, -5))


@pytest.mark.parametrize(
    ("form", "locality"),
    [(PERIOD, ""), (f"<Base>{PERIOD}</Base>", ""), (f"<Base>{LOCAL}</Base>", "三田尻湾"), (LOCAL, "三田尻湾")],
    ids=["bare", "Base", "Base/Local", "Local"],
)
def test_each_form_is_read_from_telegrams_and_snapshots(form, locality):
    for data in warning({HOFU: advisory(form)}, word="高潮"), snapshot({HOFU: advisory(form, hour=0)}):
        (period,) = [period for each in parse_warnings(data, "w.xml").statements for period in each.periods]
        assert (period.sentence, period.locality, period.level) == (SENTENCE, locality, 4)
        assert (period.start, period.end) == (at(5), at(8))


def test_a_period_changes_no_level_and_outlives_a_snapshot_that_omits_it(site):
    site.add(warning({HOFU: advisory(PERIOD)}, word="高潮"), snapshot({HOFU: kind("19", hour=0)}, 1)).build(6)
    assert standing(site) == (2, [])
    assert site.town(HOFU)["warnings"][0]["periods"] == [
        {"sentence": SENTENCE, "locality": "", "level": 4, "start": at(5).isoformat(), "end": at(8).isoformat()}
    ]


def test_a_damaged_time_keeps_the_sentence_and_casts_no_doubt(site):
    site.add(warning({HOFU: advisory(PERIOD.replace(at(5).isoformat(), "夕方"))}, word="高潮")).build(1)
    (period,) = site.town(HOFU)["warnings"][0]["periods"]
    assert (standing(site), period["sentence"], period["start"]) == ((2, []), SENTENCE, None)


@needs_shared
def test_okinawas_advisory_says_that_level_4_is_due():
    telegram = parse_warnings((SHARED / "warnings/outlook/VPWW57_okinawa_20260531.xml").read_bytes(), "w.xml")
    (statement,) = [each for each in telegram.statements if each.periods]
    assert (statement.kind.level, statement.periods[0].level) == (2, 4)
    assert statement.periods[0].start == datetime.fromisoformat("2026-06-01T17:00+09:00")
