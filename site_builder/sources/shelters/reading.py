"""A published list of shelters, in any layout, as each municipality's places. docs/shelters.md gives the rules."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from hashlib import sha256

from site_builder.findings import Finding, InputError
from site_builder.flood.places import Gazetteer
from site_builder.flood.shelters import ListPublisher, Shelter, ShelterKind, plain_name
from site_builder.messages import _
from site_builder.sources.shelters.table_reader import PlaceTableReader
from site_builder.sources.shelters.tables import UnusableList, place_tables
from site_builder.sources.shelters.towns import TownFinder

LIST_LIMIT = 80_000_000  # The nation's list is 17 MB as CSV, and about three times that as GeoJSON.
_NOT_IN_USE = re.compile("(?:記入|記載|入力|作成)例|サンプル|廃止|取消|解除")  # In a sheet's name.
_NOT_SHELTERS = _(
    "lists places, but nothing in its headings, title or name says that they are for evacuation. If they are, head "
    "the column of names 避難場所名 or 避難所名."
)

ListKey = tuple[str, ShelterKind, ListPublisher]  # The first is the municipality's code.


@dataclass(kw_only=True)
class ReadLists:
    places: dict[ListKey, list[Shelter]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


def read_shelter_lists(data: bytes, name: str, places: Gazetteer, home_town: str | None) -> ReadLists | None:
    """The lists in a file, or None if the file is no table of places.

    `home_town` is that of a site for one municipality.
    """
    tables = place_tables(data, name)
    if not tables:
        return None
    every_reader = [PlaceTableReader(table, name) for table in tables]
    readers = [reader for reader in every_reader if reader.kind]
    if not readers:
        raise InputError(name, _NOT_SHELTERS)
    readers = [reader for reader in readers if not reader.is_for_other_hazards]
    if not readers:
        raise InputError(name, _("lists places for earthquakes or tsunamis only, which this site does not cover."))
    read = ReadLists()
    readers = [reader for reader in readers if not _NOT_IN_USE.search(reader.sheet)] or readers
    for reader in every_reader:
        if reader not in readers:
            cause = _(
                "the table {title} is passed over: it is no list of places in use for floods.", title=reader.title
            )
            read.findings.append(Finding(name, cause, note=True))
    finder = TownFinder(places, home_town)
    for reader in readers:
        for town, place in reader.places(finder, places):
            read.places.setdefault((town, place.kind, reader.publisher), []).append(place)
        read.findings += reader.findings()
    if not read.places:
        raise InputError(name, _("has the headings of a list of shelters, but no place."))
    return read


def is_of_shelters(data: bytes, name: str) -> bool:
    """Whether a file is meant as a list of shelters, even one that must be refused."""
    try:
        return any(PlaceTableReader(table, name).kind for table in place_tables(data, name))
    except UnusableList:
        return True
    except InputError:
        return False


def with_ids(town: str, places: list[Shelter]) -> tuple[Shelter, ...]:
    """The places without exact repeats, and each with an id of its own, which is the same whenever the same row is
    imported.
    """
    places = list(dict.fromkeys(places))
    given = Counter(place.id for place in places)
    made: Counter[str] = Counter()
    identified = []
    for place in places:
        # A list's running numbers would collide with those of the town's other list, and shift with each edition.
        if given[place.id] > 1 or not place.id or place.id.isdigit():
            words = "\n".join((place.kind, plain_name(place.name), plain_name(place.address)))
            stem = f"T{town[:5]}-{sha256(words.encode()).hexdigest()[:8]}"
            made[stem] += 1
            place = replace(place, id=stem if made[stem] == 1 else f"{stem}-{made[stem]}")
        identified.append(place)
    return tuple(identified)
