"""What a municipality's page, and the head of its page of shelters, say of where to go."""

from dataclasses import dataclass
from urllib.parse import quote

from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.shelters import HAZARDS, USABLE, Destination, Fitness, Opening, ShelterSummary

_MOST_ON_A_TOWNS_PAGE = 4


@dataclass(frozen=True, kw_only=True, slots=True)
class HazardsInForce:
    """All that a page of shelters takes from the bulletins, so that most bulletins leave that page as it is."""

    hazards: tuple[str, ...] = ()
    too_late_to_travel: bool = False  # Level 5.


def threat_to(town: Municipality) -> HazardsInForce:
    hazards: set[str] = {warning.hazard for warning in town.warnings}
    hazards.update(hazard for alert in town.alerts if alert.stands for hazard in alert.hazards)
    hazards.update(order.hazard for order in (town.orders.in_force if town.orders else ()))
    if town.unplaced or any(not source.verdict.calm for source in town.sources):
        hazards.add("flood")
    return HazardsInForce(
        hazards=tuple(hazard for hazard in HAZARDS if hazard in hazards),
        too_late_to_travel=town.verdict.top_level == Level.EMERGENCY,
    )


@dataclass(frozen=True, kw_only=True, slots=True)
class HazardChoice:
    hazard: str
    count: int
    unknown: int  # The places of which the list does not say.


@dataclass(frozen=True, kw_only=True, slots=True)
class ReportedPlace:
    destination: Destination
    # Each hazard in force that the place is not plainly designated for.
    doubts: tuple[tuple[str, Fitness], ...]
    other_doubts: tuple[tuple[str, Fitness], ...]  # The same for the other hazards, which a reader may choose.

    @property
    def map_link(self) -> str:
        return map_link(self.destination)


@dataclass(frozen=True, kw_only=True, slots=True)
class WhereToGo:
    code: str
    threat: HazardsInForce
    summary: ShelterSummary
    choices: tuple[HazardChoice, ...]  # For the hazards in force or, on a quiet day, for all.
    open: tuple[ReportedPlace, ...]  # The first few that take people.
    more_open: int
    full: int


def map_link(destination: Destination) -> str:
    """A phone opens it in its map application."""
    place = destination.place
    query = "{:.5f},{:.5f}".format(*place.position) if place.position else quote(place.address or place.name)
    return f"https://www.google.com/maps/search/?api=1&query={query}"


def hazard_choices(summary: ShelterSummary) -> tuple[HazardChoice, ...]:
    counts = zip(HAZARDS, summary.usable, summary.unknown, strict=True)
    return tuple(HazardChoice(hazard=hazard, count=count, unknown=unknown) for hazard, count, unknown in counts)


def reported_places(summary: ShelterSummary, threat: HazardsInForce) -> list[ReportedPlace]:
    """The places that have a state.

    Those that take people come first, and among them those that suit the hazards in force.
    """
    places = []
    for destination in summary.reported:
        marks = zip(HAZARDS, destination.place.fitness, strict=True)
        doubts = [(hazard, mark) for hazard, mark in marks if mark is not Fitness.YES]
        in_force = tuple(doubt for doubt in doubts if doubt[0] in threat.hazards)
        others = tuple(doubt for doubt in doubts if doubt not in in_force)
        places.append(ReportedPlace(destination=destination, doubts=in_force, other_doubts=others))

    def order(place: ReportedPlace) -> tuple[bool, bool, int]:
        unfit = sum(mark not in USABLE for _hazard, mark in place.doubts)
        if not place.destination.takes_people:
            return True, False, 0
        return False, place.destination.place.restricted, unfit

    return sorted(places, key=order)


def where_to_go(code: str, threat: HazardsInForce, summary: ShelterSummary) -> WhereToGo:
    taking = [each for each in reported_places(summary, threat) if each.destination.takes_people]
    choices = [each for each in hazard_choices(summary) if each.hazard in threat.hazards or not threat.hazards]
    return WhereToGo(
        code=code,
        threat=threat,
        summary=summary,
        choices=tuple(choices) if summary.total else (),
        open=tuple(taking[:_MOST_ON_A_TOWNS_PAGE]),
        more_open=len(taking[_MOST_ON_A_TOWNS_PAGE:]),
        full=sum(each.state is Opening.FULL for each in summary.reported),
    )
