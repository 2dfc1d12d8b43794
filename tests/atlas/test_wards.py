"""The wards of each part of a split city agree with JMA's table of areas."""

import csv
import re

import pytest

from site_builder.atlas.wards import wards_of
from tests.support.sites import SHARED, needs_shared


@needs_shared
@pytest.mark.parametrize("city", ["0410000", "1410000", "1415000", "2210000", "2213000"])
def test_each_ward_is_in_one_part_unless_jma_divides_it(city):
    with (SHARED / "codes/AreaInformationCity.csv").open(encoding="utf-8-sig") as file:
        table = {row[0]: row[1] for row in csv.reader(file)}
    own = [text.removeprefix(table[city]) for text in table.values() if text.startswith(table[city])]
    wards = [found[1] for text in own if (found := re.fullmatch("のうち([^区]+区)", text))]
    divided = [found[1] for text in own if (found := re.match("([^区]+区)のうち", text))]
    parts = [code for code in table if code.startswith(city[:5]) and code != city]
    listed = {code: re.findall("[^、と]+?区", wards_of(code).name.replace("の一部", "")) for code in parts}
    assert sorted(ward for part in listed.values() for ward in part) == sorted([*set(wards), *set(divided)])
    for code, part in listed.items():
        if "別表" not in table[code]:
            assert part == re.split("、|及び", table[code].partition("のうち")[2])
