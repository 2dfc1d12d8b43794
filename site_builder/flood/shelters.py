"""Where to go: a municipality's designated places, and what it has said of their being open."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum
from math import cos, hypot, radians

from site_builder.flood.river import Position

HAZARDS = ("flood", "rain", "landslide", "surge")
MADE_UP_ID = "drill-"  # How the id of each of the exercise's places starts.
RECONFIRM_AFTER = timedelta(hours=6)
_SAME_GROUNDS_METRES = 300
METRES_A_DEGREE = 111_200


class ShelterKind(StrEnum):
    SITE = "site"  # 指定緊急避難場所: where to flee, designated hazard by hazard.
    SHELTER = "shelter"  # 指定避難所: where to stay afterwards.


class Fitness(StrEnum):
    """Whether a place is designated for a hazard. The kindest comes first."""

    YES = "yes"
    LIMITED = "limited"
    UNKNOWN = "unknown"
    NO = "no"


class Opening(StrEnum):
    """In the order in which places are listed."""

    OPEN = "open"
    CROWDED = "crowded"
    FULL = "full"
    CLOSED = "closed"
    UNKNOWN = "unknown"


class ListPublisher(StrEnum):
    GSI = "gsi"
    TOWN = "town"
    EXERCISE = "exercise"


NOTHING_KNOWN = (Fitness.UNKNOWN,) * len(HAZARDS)
USABLE = (Fitness.YES, Fitness.LIMITED)


def gravest(marks: Iterable[Fitness]) -> Fitness:
    return max(marks, key=list(Fitness).index, default=Fitness.UNKNOWN)


@dataclass(frozen=True, kw_only=True, slots=True)
class Shelter:
    """One row of a list, of either kind."""

    id: str
    name: str
    address: str = ""
    position: Position | None = None
    kind: ShelterKind = ShelterKind.SITE
    fitness: tuple[Fitness, ...] = NOTHING_KNOWN  # For each of HAZARDS.
    remarks: str = ""
    restricted: bool = False  # It takes only certain people, as a 福祉避難所 does.


@dataclass(frozen=True, kw_only=True, slots=True)
class ShelterList:
    """A municipality's places of one kind, from one publisher."""

    kind: ShelterKind
    publisher: ListPublisher
    places: tuple[Shelter, ...]


@dataclass(frozen=True, kw_only=True, slots=True)
class StateReport:
    """The municipality's word on one place. It describes the place, so that it outlives the list it was made from."""

    place: Shelter
    state: Opening
    confirmed_at: datetime
    added: bool = False  # It was on no list.

    @property
    def due_at(self) -> datetime:
        return self.confirmed_at + RECONFIRM_AFTER


@dataclass(frozen=True, kw_only=True, slots=True)
class Destination:
    """A place as a reader meets it. A school that is listed as both a site and a shelter is one destination."""

    place: Shelter
    twin: Shelter | None = None  # The same place on the list of shelters.
    listed: bool = True
    report: StateReport | None = None
    overdue: bool = False  # Its state has not been confirmed lately.

    @property
    def rows(self) -> tuple[Shelter, ...]:
        return (self.place, self.twin) if self.twin else (self.place,)

    @property
    def state(self) -> Opening:
        return self.report.state if self.report else Opening.UNKNOWN

    @property
    def takes_people(self) -> bool:
        return self.state in (Opening.OPEN, Opening.CROWDED)

    @property
    def is_for_staying(self) -> bool:
        return self.listed and self.rows[-1].kind is ShelterKind.SHELTER

    @property
    def remarks(self) -> str:
        return "／".join(dict.fromkeys(row.remarks for row in self.rows if row.remarks))

    def fitness_for(self, hazard: str) -> Fitness:
        return self.place.fitness[HAZARDS.index(hazard)]

    def is_for(self, hazards: Iterable[str]) -> bool:
        return all(self.fitness_for(hazard) in USABLE for hazard in hazards)


def plain_name(text: str) -> str:
    """A name or address without the differences of width and spacing that two lists have."""
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))


def metres_between(one: Position, other: Position) -> float:
    east = (one[1] - other[1]) * cos(radians(one[0]))
    return hypot(one[0] - other[0], east) * METRES_A_DEGREE


def is_same_place(one: Shelter, other: Shelter) -> bool:
    """Whether two rows, perhaps from different lists, are of one place. An id alone may have been given to another."""
    same_id = bool(one.id) and one.id == other.id
    same_name = plain_name(one.name) == plain_name(other.name)
    shorter, longer = sorted((plain_name(one.address), plain_name(other.address)), key=len)
    same_address = bool(shorter) and longer.endswith(shorter)  # One list may leave out the prefecture.
    if not same_name:
        return same_id and same_address
    near = bool(one.position and other.position and metres_between(one.position, other.position) < _SAME_GROUNDS_METRES)
    only_named = not shorter and not (one.position and other.position)
    return same_id or same_address or near or only_named


def destinations_of(
    lists: Iterable[ShelterList], reports: Iterable[StateReport] = (), now: datetime | None = None
) -> list[Destination]:
    """The places to list.

    Those with a state come first, open ones before the rest. A report that fits no listed place stands alone.
    """
    destinations = _paired([place for each in lists for place in each.places])
    index: defaultdict[str, list[int]] = defaultdict(list)
    in_order = sorted(reports, key=lambda report: report.confirmed_at)
    for number, destination in enumerate(destinations if in_order else ()):
        for key in {key for row in destination.rows for key in (row.id, plain_name(row.name))}:
            index[key].append(number)
    for report in in_order:
        overdue = now is not None and now >= report.due_at
        candidates = dict.fromkeys((*index[report.place.id], *index[plain_name(report.place.name)]))
        found = [
            each for each in candidates if any(is_same_place(report.place, row) for row in destinations[each].rows)
        ]
        if found:
            destinations[found[0]] = replace(destinations[found[0]], report=report, overdue=overdue)
        else:
            index[report.place.id].append(len(destinations))
            destinations.append(Destination(place=report.place, listed=False, report=report, overdue=overdue))
    if in_order:
        order = list(Opening)
        destinations.sort(key=lambda each: order.index(each.state))
    return destinations


def _paired(places: Sequence[Shelter]) -> list[Destination]:
    shelters: defaultdict[str, list[Shelter]] = defaultdict(list)
    for place in places:
        if place.kind is ShelterKind.SHELTER and not place.restricted:
            shelters[place.name].append(place)
    destinations, taken = [], set()
    for site in places:
        if site.kind is ShelterKind.SITE:
            namesakes = [each for each in shelters.get(site.name, ()) if each.id not in taken]
            twin = next((each for each in namesakes if each.address == site.address or is_same_place(site, each)), None)
            taken.add(twin.id if twin else "")
            destinations.append(Destination(place=site, twin=twin))
    alone = [each for each in places if each.kind is ShelterKind.SHELTER and each.id not in taken]
    return destinations + [Destination(place=each) for each in alone]


@dataclass(frozen=True, kw_only=True, slots=True)
class ShelterSummary:
    """As much of a municipality's places as its own page needs."""

    total: int = 0
    usable: tuple[int, ...] = (0,) * len(HAZARDS)  # How many places there are for each of HAZARDS.
    unknown: tuple[int, ...] = (0,) * len(HAZARDS)  # And of how many the list does not say.
    reported: tuple[Destination, ...] = ()
    list_unreadable: bool = False
    states_unreadable: bool = False

    @property
    def has_news(self) -> bool:
        """Whether an open page must learn of its next change."""
        return bool(self.reported) or self.states_unreadable


NO_SHELTERS = ShelterSummary()


def summary_of(
    destinations: Sequence[Destination], *, list_unreadable: bool = False, states_unreadable: bool = False
) -> ShelterSummary:
    columns = [[each.place.fitness[column] for each in destinations] for column in range(len(HAZARDS))]
    # A list of shelters names no hazards by its nature, which is worth saying only where there are no sites.
    sites = [each for each in destinations if each.place.kind is ShelterKind.SITE] or destinations
    return ShelterSummary(
        total=len(destinations),
        usable=tuple(marks.count(Fitness.YES) + marks.count(Fitness.LIMITED) for marks in columns),
        unknown=tuple(sum(each.fitness_for(hazard) is Fitness.UNKNOWN for each in sites) for hazard in HAZARDS),
        reported=tuple(each for each in destinations if each.report),
        list_unreadable=list_unreadable,
        states_unreadable=states_unreadable,
    )
