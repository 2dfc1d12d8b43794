"""The families of telegram that are taken from a feed."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from site_builder.sources.feed import Entry, is_flood, unknown_flood_type
from site_builder.sources.places import built_in
from site_builder.sources.telegram import OtherTelegram, parse_telegram


class Family(NamedTuple):
    claims: Callable[[Entry], bool]
    verify: Callable[[bytes, str], None]  # Raises InputError unless a download, with its name, is sound.
    unknown_type: Callable[[Entry], str]  # The title of one that is claimed only because it looks alike.


def _verify_flood(body: bytes, name: str) -> None:
    with suppress(OtherTelegram):  # Sound, and the build names it.
        parse_telegram(body, name, built_in())


FLOODS = Family(is_flood, _verify_flood, unknown_flood_type)
FAMILIES = (FLOODS,)


def is_wanted(entry: Entry) -> bool:
    return any(family.claims(entry) for family in FAMILIES)


def family_of(entry: Entry) -> Family:
    """A link that was kept without its title is a flood bulletin's."""
    return next((family for family in FAMILIES if family.claims(entry)), FLOODS)
