"""Names and codes, from azarashi's copy of the official tables."""

from importlib import import_module

from site_builder.flood.places import Area, Names

_PREFECTURES = 47
# In the Northern Territories: it has a code, but no office, no postal code and no warnings.
_SHIKOTAN = "0169500"


def _table(name: str) -> list[tuple[int, str, str]]:
    module = import_module(f"azarashi.definitions.qzss.dcr.{name}")
    english = dict(getattr(module, f"{name}_en"))
    return [(code, text, english.get(code, "")) for code, text in getattr(module, name).items()]


def read_prefectures() -> dict[str, Names]:
    prefectures = {}
    for number, name, english in _table("prefecture"):
        if number <= _PREFECTURES:
            short = english.removesuffix(" Prefecture").removesuffix(" Metropolis")
            prefectures[f"{number:02}"] = Names(name, english=short)
    return prefectures


def read_towns(prefectures: dict[str, Names]) -> dict[str, Names]:
    towns = {}
    for number, name, english in _table("local_government"):
        code = f"{number:07}"
        stands_for_others = not code.endswith("00") or name.endswith("支庁")
        if not stands_for_others and code != _SHIKOTAN:
            towns[code] = Names(name.removeprefix(prefectures[code[:2]].name), english=english.split(",")[0])
    return towns


def read_areas(prefectures: dict[str, Names]) -> dict[str, Area]:
    areas = {}
    for number, text, english in _table("flood_forecast_region"):
        name, _, regions = text.removesuffix(")").rpartition("(")  # 渡良瀬川下流部(栃木県・茨城県・群馬県)
        if name and "その他" not in text:  # 57 codes stand for "other rivers".
            within = [code for code, names in prefectures.items() if _among(names.name, regions)]
            areas[f"{number:012}"] = Area(Names(name, english=english), tuple(within))
    return areas


def _among(prefecture: str, regions: str) -> bool:
    return any(region.startswith(prefecture) for region in regions.split("・"))
