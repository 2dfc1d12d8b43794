"""A site that is built by hand records a misdated file, but only by the real clock."""

import os
from datetime import UTC, datetime

import pytest

from tests.support.telegrams import HOFU, at
from tests.support.warnings import standing, warning


@pytest.mark.parametrize(
    ("clock", "expected"), [("real", (5, True)), ("replayed", (None, False)), ("gone back", (None, False))]
)
def test_a_build_by_hand(site, clock, expected):
    hour = round((datetime.now(UTC) - at(0)).total_seconds() / 3600)
    site.write("site.toml", "warnings = true\nlanguages = []")
    site.add(warning({HOFU: "33"}, hour - 1), warning({HOFU: None}, hour + 9))
    if clock == "gone back":
        os.utime(site.folder / "content/bulletins/2.xml", (at(hour + 9).timestamp(),) * 2)
    assert site.run("build", *(["--now", at(hour).isoformat()] if clock == "replayed" else [])).status == 0
    site.build(hour + 10)
    level, caveats = standing(site)
    assert (level, "misdated" in caveats) == expected
