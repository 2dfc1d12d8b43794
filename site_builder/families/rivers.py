"""The family of river flood forecasts (VXKO). Rivers have pages of their own, so the build has stages for them."""

from contextlib import suppress

from site_builder.families.family import Family
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.feed import Entry, is_flood
from site_builder.sources.telegram import OtherTelegram, parse_telegram


class RiverFamily(Family):
    name = "rivers"

    def lists(self, entry: Entry) -> bool:
        return is_flood(entry)

    def verify(self, data: bytes, name: str) -> None:
        with suppress(OtherTelegram):  # It is sound, and the build names it.
            parse_telegram(data, name, built_in())


RIVERS = RiverFamily()
