"""The families of telegram that are taken from a feed."""

from collections.abc import Iterable
from contextlib import suppress

from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.feed import Entry, is_flood
from site_builder.sources.telegram import OtherTelegram, parse_telegram
from site_builder.sources.telegram.warnings import hazard_of


def verify_flood(body: bytes, name: str) -> None:
    """Raises InputError unless a download is sound."""
    with suppress(OtherTelegram):  # Sound, and the build names it.
        parse_telegram(body, name, built_in())


def wanted_among(entries: Iterable[Entry]) -> list[Entry]:
    """Warnings are noted even where they are not followed, so that turning them on needs no feed read again."""
    wanted = []
    for entry in entries:
        if hazard_of(entry):
            wanted.append(entry._replace(text=""))
        elif is_flood(entry):
            wanted.append(entry)
    return wanted


def is_of_a_river(entry: Entry) -> bool:
    """A link that was kept without its title is a flood bulletin's."""
    return hazard_of(entry) is None
