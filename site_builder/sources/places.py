"""The gazetteer: azarashi's copy of JMA's tables, with the site's places.toml over it."""

from functools import cache
from importlib import import_module
from pathlib import Path

from pydantic import Field

from site_builder.flood.places import Area, Gazetteer, Names
from site_builder.sources.findings import Finding, InputError
from site_builder.sources.toml import Model, Text, TownCode, load

PLACES_FILE = "places.toml"


class _Place(Model):
    name: Text
    kana: Text = ""
    english: Text = ""


class PlacesFile(Model):
    municipalities: dict[TownCode, _Place] = Field(default_factory=dict)


def _table(name: str) -> list[tuple[int, str, str]]:
    module = import_module(f"azarashi.definitions.qzss.dcr.{name}")
    english = dict(getattr(module, f"{name}_en"))
    return [(code, text, english.get(code, "")) for code, text in getattr(module, name).items()]


@cache
def built_in() -> Gazetteer:
    prefectures = {
        f"{code:02}": Names(name, english=english.removesuffix(" Prefecture").removesuffix(" Metropolis"))
        for code, name, english in _table("prefecture")
        if code <= 47
    }
    towns = {}
    for number, name, english in _table("local_government"):
        code = f"{number:07}"
        if code.endswith("00") and not name.endswith("支庁"):  # The rest stand for "other municipalities".
            towns[code] = Names(name.removeprefix(prefectures[code[:2]].name), english=english.split(",")[0])
    areas = {}
    for number, text, english in _table("flood_forecast_region"):
        name, _, regions = text.removesuffix(")").rpartition("(")  # 渡良瀬川下流部(栃木県・茨城県・群馬県)
        if name and "その他" not in text:  # 57 codes stand for "other rivers".
            within = [code for code, each in prefectures.items() if _among(each.name, regions)]
            areas[f"{number:012}"] = Area(Names(name, english=english), tuple(within))
    return Gazetteer(prefectures, towns, areas)


def _among(prefecture: str, regions: str) -> bool:
    return prefecture in regions and any(region.startswith(prefecture) for region in regions.split("・"))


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
        english = known.english if known and known.name == place.name else ""
        towns[code] = Names(place.name, place.kana, place.english or english)
    return Gazetteer(base.prefectures, towns, base.areas), findings
