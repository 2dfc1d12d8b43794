"""The gazetteer: the atlas's names, with the site's places.toml over it."""

from functools import cache
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field

from site_builder.atlas import names
from site_builder.findings import Finding, InputError
from site_builder.flood.places import Gazetteer, Names
from site_builder.sources.config.toml import Model, Text, TownCode, load
from site_builder.sources.place_names import town_code

PLACES_FILE = "places.toml"


class _PlaceTable(Model):
    name: Text
    kana: Text = ""
    english: Text = ""


def _seven_digits(typed: str) -> str:
    return town_code(typed, built_in())


class PlacesFile(Model):
    municipalities: dict[Annotated[TownCode, BeforeValidator(_seven_digits)], _PlaceTable] = Field(default_factory=dict)


@cache
def built_in() -> Gazetteer:
    return Gazetteer(names.prefectures(), names.towns(), names.areas())


def read_places(site: Path) -> tuple[Gazetteer, list[Finding]]:
    base = built_in()
    if not (site / PLACES_FILE).exists():
        return base, []
    try:
        places, findings = load(PlacesFile, site / PLACES_FILE, PLACES_FILE)
    except InputError as error:
        return base, [error.finding]
    towns = dict(base.towns)
    for code, place in places.municipalities.items():
        known = towns.get(code)
        if known is None or known.name != place.name:
            known = Names(place.name)
        towns[code] = Names(place.name, place.kana or known.kana, place.english or known.english)
    return Gazetteer(base.prefectures, towns, base.areas), findings
