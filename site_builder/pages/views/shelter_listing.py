"""The long part of a page of shelters: its places and their map. No bulletin changes it."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import ceil

from site_builder import addresses
from site_builder.flood.shelters import HAZARDS, USABLE, Destination, Fitness
from site_builder.pages.maps.plane import Box
from site_builder.pages.maps.shelters import ShelterMap, ShelterSpot, shelter_map
from site_builder.pages.views.shelters import ShelterPart
from site_builder.pages.views.where_to_go import map_link

PLACES_A_PAGE = 300  # About 25 KB compressed, which takes about two seconds at 128 kbit/s.
_WARD = re.compile(r"[^\d区]{1,4}区")
_LOCALITY = re.compile(r"(?:大字)?(\D{1,6}?)(?:[一二三四五六七八九十]+丁目|\d|字|$)")


@dataclass(frozen=True, kw_only=True, slots=True)
class ShelterRow:
    destination: Destination
    address: str  # Without the prefecture and the municipality.
    views: str  # The classes of the views that show it.
    spot: ShelterSpot | None = None

    @property
    def map_link(self) -> str:
        return map_link(self.destination)

    @property
    def marks(self) -> tuple[tuple[Fitness, tuple[str, ...]], ...]:
        return _by_mark(self.destination.place.fitness)


@dataclass(frozen=True, kw_only=True, slots=True)
class ShelterListing:
    part: ShelterPart
    rows: Sequence[ShelterRow]
    map: ShelterMap | None

    @property
    def spots(self) -> list[tuple[int, ShelterRow]]:
        """The rows on the map with their numbers. Mere dots are drawn first, so that none covers a number."""
        drawn = [(number, row) for number, row in enumerate(self.rows, 1) if row.spot]
        return sorted(drawn, key=lambda each: bool(each[1].spot and each[1].spot.has_room))

    @property
    def has_limits(self) -> bool:
        return any(Fitness.LIMITED in row.destination.place.fitness for row in self.rows)


def listings_of(code: str, town_name: str, destinations: Sequence[Destination]) -> list[ShelterListing]:
    """One for each page. Where the places need several, the first page has none and leads to the others."""
    groups = _groups([(each, _local_address(each.place.address, town_name)) for each in destinations])
    if len(groups) == 1:
        return [_listing(code, addresses.shelters(code), "", groups[0][1])]
    further = [_listing(code, addresses.shelters_part(code, number), *group) for number, group in enumerate(groups, 1)]
    return [_listing(code, addresses.shelters(code), "", []), *further]


@cache
def _by_mark(fitness: tuple[Fitness, ...]) -> tuple[tuple[Fitness, tuple[str, ...]], ...]:
    """The hazards under each mark that a place has, the kindest mark first."""
    by_hazard = dict(zip(HAZARDS, fitness, strict=True))
    marks = [mark for mark in Fitness if mark in fitness]
    return tuple((mark, tuple(hazard for hazard in HAZARDS if by_hazard[hazard] is mark)) for mark in marks)


_Addressed = tuple[Destination, str]


def _local_address(address: str, town: str) -> str:
    before, found, rest = address.partition(town)
    starts_with_town = found and (not before or before.endswith(tuple("都道府県郡")))
    return rest.strip() if starts_with_town and rest.strip() else address


def _groups(places: list[_Addressed]) -> list[tuple[str, list[_Addressed]]]:
    """The places of each page under its label: all on one page, else by ward, else by neighbourhood."""
    if len(places) <= PLACES_A_PAGE:
        return [("", places)]
    by_ward: defaultdict[str, list[_Addressed]] = defaultdict(list)
    for place in places:
        named = _WARD.match(place[1])
        by_ward[named[0] if named else ""].append(place)
    if len(by_ward.get("", ())) > len(places) / 2:
        by_ward = defaultdict(list, {"": places})
    groups = []
    for ward, members in sorted(by_ward.items(), key=lambda item: not item[0]):
        pages = ceil(len(members) / PLACES_A_PAGE)
        if pages == 1 and ward:
            groups.append((ward, members))
            continue
        members = _across_the_map(members)
        size = ceil(len(members) / pages)
        for start in range(0, len(members), size):
            share = members[start : start + size]
            label = f"{ward} {_localities(share, ward) or start // size + 1}".strip()
            groups.append((label, share))
    return groups


def _across_the_map(places: list[_Addressed]) -> list[_Addressed]:
    """The places in order from one end of the area to the other, so that each page has places that are near each
    other.
    """
    located = [(each.place.position, (each, address)) for each, address in places if each.place.position]
    if located:
        extent = Box.around((east, north) for (north, east), _place in located)
        is_tall = extent.height > extent.width
        located.sort(key=lambda each: -each[0].latitude if is_tall else each[0].longitude)
    unlocated = sorted((place for place in places if not place[0].place.position), key=lambda place: place[1])
    return [place for _position, place in located] + unlocated


def _localities(places: list[_Addressed], ward: str) -> str:
    """The districts with the most places."""
    found = Counter(match[1] for _place, address in places if (match := _LOCALITY.match(address.removeprefix(ward))))
    return "・".join(name for name, _count in found.most_common(5)) + "…" * (len(found) > 5)


def _views(destination: Destination) -> str:
    hazards = [hazard for hazard, mark in zip(HAZARDS, destination.place.fitness, strict=True) if mark in USABLE]
    return " ".join([*hazards, *["stay"] * destination.is_for_staying, "all"])


def _listing(code: str, path: str, label: str, places: list[_Addressed]) -> ShelterListing:
    places = sorted(places, key=lambda place: not place[0].takes_people)
    drawn = shelter_map(code, [each.place.position for each, _address in places], close_up=bool(label))
    spots = drawn.spots if drawn else [None] * len(places)
    rows = [
        ShelterRow(destination=destination, address=address, views=_views(destination), spot=spot)
        for (destination, address), spot in zip(places, spots, strict=True)
    ]
    part = ShelterPart(path=path, label=label, by_views=dict(Counter(row.views for row in rows)))
    return ShelterListing(part=part, rows=rows, map=drawn)
