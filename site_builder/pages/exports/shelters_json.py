"""api/v1/shelters/<code>.json. json_types/ describes it."""

from collections.abc import Iterable

from site_builder.flood.clock import iso
from site_builder.flood.shelters import Destination, Shelter, ShelterList, ShelterSummary
from site_builder.pages.exports.api import encode
from site_builder.pages.exports.json_types import shelter_types


def shelters_json(
    code: str, lists: Iterable[ShelterList], destinations: Iterable[Destination], summary: ShelterSummary, drill: bool
) -> bytes:
    document: shelter_types.Shelters = {
        "code": code,
        "drill": drill,
        "lists": [{"kind": each.kind, "publisher": shelter_types.Publisher(each.publisher)} for each in lists],
        "list_unreadable": summary.list_unreadable,
        "states_unreadable": summary.states_unreadable,
        "places": [_place(row, destination) for destination in destinations for row in destination.rows],
    }
    return encode(document)


def _place(place: Shelter, destination: Destination) -> shelter_types.ShelterPlace:
    flood, rain, landslide, surge = place.fitness
    return {
        "id": place.id,
        "name": place.name,
        "address": place.address,
        "latitude": place.position[0] if place.position else None,
        "longitude": place.position[1] if place.position else None,
        "kind": place.kind,
        "hazards": {"flood": flood, "rain": rain, "landslide": landslide, "surge": surge},
        "remarks": place.remarks,
        "state": destination.state,
        "confirmed_at": iso(destination.report.confirmed_at) if destination.report else None,
        "restricted": place.restricted,
        "listed": destination.listed,
    }
