"""The guard counts each of a town's dangers by itself, whichever source it comes from."""

import pytest

from tests.publish.test_deploy import small_plotly  # noqa: F401
from tests.support.sites import Site
from tests.support.telegrams import HOFU, OTHER_AREA, at, telegram
from tests.support.warnings import warning


@pytest.mark.parametrize(("new", "is_held"), [(None, True), ("29", True), ("39", False)])
def test_a_town_keeps_its_lesser_river_unless_something_as_grave_is_new(tmp_path, new, is_held):
    site = Site(tmp_path / "site", "warnings = true\nlanguages = []")
    site.add(telegram("40"), telegram("30", area=OTHER_AREA), warning({HOFU: None}, 0, "土砂"))
    deploy = ("deploy", tmp_path / "public", "--now", at(2).isoformat())
    assert site.run(*deploy).status == 0
    (site.folder / "content/bulletins/2.xml").unlink()
    refused = site.add(warning({HOFU: new}, 1, "土砂")).run(*deploy)
    assert (refused.status, f"({HOFU[0]}) from level 3" in refused.err) == (1, is_held)
