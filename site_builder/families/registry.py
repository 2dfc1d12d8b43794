"""The one list of the families of telegrams. A new family is registered by adding it to FAMILIES."""

import re
from collections.abc import Iterable
from typing import Any

from site_builder.families.family import Family, FileHead, TownFamily
from site_builder.families.rain_bulletins import RAIN_BULLETINS
from site_builder.families.rivers import RIVERS
from site_builder.families.warnings import WARNINGS
from site_builder.sources.feed import Entry

FAMILIES: list[Family] = [RIVERS, WARNINGS, RAIN_BULLETINS]
_PUBLISHED_COPY = re.compile(r"(?P<family>[a-z_]+)/\d{8}T\d{6}Z-[0-9a-f]{6}\.xml")


def town_families() -> list[TownFamily[Any]]:
    return [family for family in FAMILIES if isinstance(family, TownFamily)]


def alert_families() -> list[TownFamily[Any]]:
    """Every town family but the weather warnings, which have levels, and a folder and a JSON key of their own."""
    return [family for family in town_families() if family is not WARNINGS]


def family_of_entry(entry: Entry) -> Family | None:
    """The rivers' family is asked last, since it also takes unknown types whose titles speak of floods."""
    return next((family for family in (*town_families(), RIVERS) if family.lists(entry)), None)


def wanted_among(entries: Iterable[Entry]) -> list[Entry]:
    """A family's entries are noted even where it is not followed, so that turning it on needs no feed read again."""
    return [family.bookmarked(entry) for entry in entries if (family := family_of_entry(entry))]


def recognise(start: bytes, name: str) -> tuple[TownFamily[Any], FileHead] | None:
    """A file's family and head, told from the start of a file.

    None if it is of no town family, and so is left to the rivers' reader.
    """
    for family in town_families():
        if head := family.head_of(start, name):
            return family, head
    return None


def published_copy(family: Family, stamp: str) -> str:
    """The address of a town family's telegram in the built site."""
    return f"{family.name}/{stamp}.xml"


def family_of_copy(path: str) -> TownFamily[Any] | None:
    match = _PUBLISHED_COPY.fullmatch(path)
    return next((family for family in town_families() if family.name == match["family"]), None) if match else None
