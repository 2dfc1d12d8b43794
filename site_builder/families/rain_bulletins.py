"""The family of 府県気象防災速報: linear rainbands and record rain."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from site_builder.families.family import FileHead, TownFamily, TownOutcome
from site_builder.flood.rain_bulletins import SHOWN_FOR, HeardRain, RainBulletin, rain_in_town
from site_builder.flood.weather import BlindSpot
from site_builder.sources.config.settings import Settings
from site_builder.sources.telegram.rain_bulletins import TITLE, parse_rain_bulletin, region_of_bulletin


class RainBulletinFamily(TownFamily[RainBulletin]):
    name, title, code = "rain_bulletins", TITLE, "VPBS50"
    matters_for, kept_for = SHOWN_FOR, timedelta(days=1)

    def is_followed(self, settings: Settings) -> bool:
        return settings.warnings

    def parse(self, data: bytes, name: str) -> RainBulletin:
        return parse_rain_bulletin(data, name)

    def head_of(self, start: bytes, name: str) -> FileHead | None:
        """A file that was saved under another name still shows its region, so a fault in it stays there."""
        head = super().head_of(start, name)
        return head and replace(head, scope=region_of_bulletin(start.decode("utf-8", "ignore"), name))

    def work_out(
        self, town: str, heard: Sequence[tuple[Any, RainBulletin]], blind_spots: Sequence[BlindSpot], now: datetime
    ) -> TownOutcome:
        rain = rain_in_town([HeardRain(*word) for word in heard], blind_spots, now)
        is_named = any(statement.events for statement, _bulletin in heard)
        return TownOutcome(report=rain.report, moments=rain.moments, misdated=rain.misdated, is_named=is_named)


RAIN_BULLETINS = RainBulletinFamily()
