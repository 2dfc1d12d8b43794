"""What a river's page puts under its headline, and what its quick table says of the water."""

import pytest

from tests.support.telegrams import Station, telegram


@pytest.mark.parametrize(
    ("values", "present", "forecast"),
    [
        ((3.1, 3.4, 3.8, 4.2, 4.6, 4.9, 5.0), "レベル2水位超過", "6時間後までにレベル4水位超過 15:00"),
        ((3.1, 4.1, 3.9), "レベル2水位超過", "1時間後までにレベル3水位超過 10:00"),
        ((4.1, 5.2, 6.1), "レベル3水位超過", "1時間後までにレベル4水位超過 10:00 2時間後までに計画高水位等超過 11:00"),
        ((5.5, 5.6, 4.2), "レベル4水位超過", "レベル4水位超過"),
        ((None, None, 5.2), "値なし", "2時間後までにレベル4水位超過 11:00"),
        ((1.0, None, None), "レベル1水位未満", "値なし"),
    ],
)
def test_the_quick_table_says_when(site, values, present, forecast):
    site.add(telegram(stations=[Station(level=3, values=values)])).build()
    (table,) = site.html().find_class("quick")
    assert f"現況{present} 予測{forecast} 防府市" in " ".join(table.text_content().split())
