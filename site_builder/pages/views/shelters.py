"""A municipality's pages of shelters. Every choice of hazard is in the page, and the style sheet shows one."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import ceil

from site_builder import addresses
from site_builder.flood.places import Names
from site_builder.flood.shelters import HAZARDS, USABLE, Destination, Fitness, Publisher, ShelterSummary
from site_builder.pages.maps.plane import Box
from site_builder.pages.maps.shelters import ShelterMap, ShelterSpot, shelter_map
from site_builder.pages.views.where_to_go import (
    HazardChoice,
    ReportedPlace,
    Threat,
    hazard_choices,
    map_link,
    reported_places,
)

PLACES_A_PAGE = 300  # About 20 KB compressed, which takes under two seconds at 128 kbit/s.
VIEWS = ("now", *HAZARDS, "stay", "all")  # `now` is what the page shows until the reader chooses.
_MOST_REPORTED_ON_FIRST_PAGE = 100
_MOST_PARTS_SAVED = 4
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
class ShelterPart:
    """One page's share of the places."""

    path: str
    label: str
    rows: Sequence[ShelterRow]
    counts: Counter[str]  # By view.
    map: ShelterMap | None

    @property
    def file(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def spots(self) -> list[tuple[int, ShelterRow]]:
        """The rows on the map with their numbers. Mere dots are drawn first, so that none covers a number."""
        drawn = [(number, row) for number, row in enumerate(self.rows, 1) if row.spot]
        return sorted(drawn, key=lambda each: bool(each[1].spot and each[1].spot.has_room))

    @property
    def has_limits(self) -> bool:
        return any(Fitness.LIMITED in row.destination.place.fitness for row in self.rows)


@dataclass(frozen=True, kw_only=True, slots=True)
class ShelterPages:
    code: str
    names: Names
    has_town_page: bool
    threat: Threat
    summary: ShelterSummary
    publishers: frozenset[Publisher]
    choices: tuple[HazardChoice, ...]
    covered: tuple[str, ...]  # The hazards in force that any place is designated for.
    uncovered: tuple[HazardChoice, ...]  # The other hazards in force.
    counts: Counter[str]  # By view.
    reported: Sequence[ReportedPlace]  # As many as the first page has room for.
    more_reported: int
    parts: dict[str, ShelterPart]  # By path. Where there are several, the first page only leads to the others.

    @property
    def further_parts(self) -> list[ShelterPart]:
        return list(self.parts.values())[1:]

    @property
    def is_saved_whole(self) -> bool:
        """Whether its further pages are few enough for a browser to save unasked."""
        return len(self.further_parts) <= _MOST_PARTS_SAVED


@cache
def _by_mark(fitness: tuple[Fitness, ...]) -> tuple[tuple[Fitness, tuple[str, ...]], ...]:
    """The hazards under each mark that a place has, the kindest mark first."""
    by_hazard = dict(zip(HAZARDS, fitness, strict=True))
    marks = [mark for mark in Fitness if mark in fitness]
    return tuple((mark, tuple(hazard for hazard in HAZARDS if by_hazard[hazard] is mark)) for mark in marks)


def shelter_pages(
    code: str,
    names: Names,
    destinations: Sequence[Destination],
    *,
    summary: ShelterSummary,
    publishers: frozenset[Publisher],
    threat: Threat,
    has_town_page: bool,
) -> ShelterPages:
    choices = hazard_choices(summary)
    in_force = [each for each in choices if each.hazard in threat.hazards]
    covered = tuple(each.hazard for each in in_force if each.count)
    groups = _groups([(each, _local_address(each.place.address, names.name)) for each in destinations])
    parts = [_part(code, addresses.shelters(code), "", groups[0][1] if len(groups) == 1 else [], covered, threat)]
    if len(groups) > 1:
        for number, (label, members) in enumerate(groups, 1):
            parts.append(_part(code, addresses.shelters_part(code, number), label, members, covered, threat))
    reported = reported_places(summary, threat)
    return ShelterPages(
        code=code,
        names=names,
        has_town_page=has_town_page,
        threat=threat,
        summary=summary,
        publishers=publishers,
        choices=choices,
        covered=covered,
        uncovered=tuple(each for each in in_force if not each.count),
        counts=sum((part.counts for part in parts), Counter[str]()),
        reported=reported[:_MOST_REPORTED_ON_FIRST_PAGE],
        more_reported=len(reported[_MOST_REPORTED_ON_FIRST_PAGE:]),
        parts={part.path: part for part in parts},
    )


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
    """From one end of the area to the other, so that each page has places that are near each other."""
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


def _views(destination: Destination, covered: tuple[str, ...], threat: Threat) -> str:
    fitness = destination.place.fitness
    views = [hazard for hazard, mark in zip(HAZARDS, fitness, strict=True) if mark in USABLE]
    suits_the_hazards_in_force = covered and all(hazard in views for hazard in covered)
    if suits_the_hazards_in_force or not threat.hazards:
        views.append("now")
    if destination.is_for_staying:
        views.append("stay")
    return " ".join((*views, "all"))


def _part(
    code: str, path: str, label: str, places: list[_Addressed], covered: tuple[str, ...], threat: Threat
) -> ShelterPart:
    def order(place: _Addressed) -> tuple[bool, bool]:
        has_limits = any(place[0].fitness_for(hazard) is not Fitness.YES for hazard in covered)
        return not place[0].takes_people, has_limits

    places = sorted(places, key=order)
    drawn = shelter_map(code, [each.place.position for each, _address in places], close_up=bool(label))
    rows = []
    for index, (destination, address) in enumerate(places):
        spot = drawn.spots[index] if drawn else None
        views = _views(destination, covered, threat)
        rows.append(ShelterRow(destination=destination, address=address, views=views, spot=spot))
    counts = Counter(view for row in rows for view in row.views.split())
    return ShelterPart(path=path, label=label, rows=rows, counts=counts, map=drawn)
