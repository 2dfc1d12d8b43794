"""content/shelters/<code>.json: a municipality's lists as `import` read them, one place to a line."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from site_builder.findings import InputError
from site_builder.flood.river import Position
from site_builder.flood.shelters import HAZARDS, Fitness, ListPublisher, Shelter, ShelterKind, ShelterList
from site_builder.messages import _
from site_builder.sources.shelters import list_file
from site_builder.sources.text import read_text

_FORMAT = 1
_LIMIT = 20_000_000
_encode = json.JSONEncoder(ensure_ascii=False).encode


def place_fields(place: Shelter) -> dict[str, Any]:
    latitude, longitude = place.position or (None, None)
    return {
        "id": place.id,
        "name": place.name,
        "address": place.address,
        "latitude": latitude,
        "longitude": longitude,
        "hazards": dict(zip(HAZARDS, place.fitness, strict=True)),
        "remarks": place.remarks,
        "restricted": place.restricted,
    }


def stored_lists(lists: Iterable[ShelterList]) -> bytes:
    parts = []
    for each in lists:
        places = ",\n".join(_encode(place_fields(place)) for place in each.places)
        parts.append(f'{{"kind": "{each.kind}", "publisher": "{each.publisher}", "places": [\n{places}\n]}}')
    return (f'{{"format": {_FORMAT}, "lists": [\n' + ",\n".join(parts) + "\n]}\n").encode()


def read_lists(site: Path, town: str) -> list[ShelterList]:
    """Empty where the site has no list for the municipality."""
    name = list_file(town)
    if not (site / name).exists():
        return []
    return parse_lists(read_text(site / name, name, _LIMIT), name)


def parse_lists(text: str, name: str) -> list[ShelterList]:
    try:
        stored = json.loads(text)
        if stored["format"] != _FORMAT:
            cause = _("has format {format}, which this release cannot read.", format=stored["format"])
            raise InputError(name, cause)
        return [_list(each) for each in stored["lists"]]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        cause = _("is damaged, so its places are not shown. Import the list again.")
        raise InputError(name, cause, getattr(error, "lineno", 0)) from None


def _list(stored: dict[str, Any]) -> ShelterList:
    kind = ShelterKind(stored["kind"])
    places = tuple(_place(each, kind) for each in stored["places"])
    return ShelterList(kind=kind, publisher=ListPublisher(stored["publisher"]), places=places)


@cache
def _fitness(*words: str) -> tuple[Fitness, ...]:
    return tuple(map(Fitness, words))


def _place(stored: dict[str, Any], kind: ShelterKind) -> Shelter:
    position = None
    if stored["latitude"] is not None:
        position = Position(float(stored["latitude"]), float(stored["longitude"]))
        if not (abs(position[0]) <= 90 and abs(position[1]) <= 180):
            raise ValueError(position)
    hazards = stored["hazards"]
    return Shelter(
        id=str(stored["id"]),
        name=str(stored["name"]),
        address=str(stored["address"]),
        position=position,
        kind=kind,
        fitness=_fitness(*[hazards[hazard] for hazard in HAZARDS]),
        remarks=str(stored["remarks"]),
        restricted=bool(stored["restricted"]),
    )
