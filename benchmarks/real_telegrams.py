"""The typhoon's telegrams, recoded from JMA's real ones for 子吉川 and 最上川中流 where those are at hand.

Real telegrams have longer texts, more districts and more municipalities than the made-up ones, and cost more to
publish. They are read from ../shared/data at run time, and nothing of them is kept in the project.
"""

import re
from dataclasses import replace
from datetime import datetime
from functools import cache
from pathlib import Path

from benchmarks import typhoon
from benchmarks.typhoon import Area, Storm
from site_builder.flood.bulletin import Bulletin
from site_builder.flood.river import Station
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.telegram import parse_telegram

_FOLDER = Path(__file__).resolve().parents[2] / "shared" / "data" / "telegrams"
# Each river's bulletins in the order of their numbers. 子吉川's last, which lifts the advisory, is left out.
_FLOODS = (
    sorted(_FOLDER.glob("live/*_VXKO55_050000.xml"))[:-1],
    [*sorted(_FOLDER.glob("samples-2026/16_11_0*.xml")), *_FOLDER.glob("samples-2026/16_09_02_*.xml")],
)
_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:Z|\+09:00)")
_TOWN = re.compile(r"<City>([^<]+)</City>\s*<CityCode>(\d{7})</CityCode>")
_COUNTY = re.compile(r"(?<=[>県（])(?:北村山|最上)郡")


def storm() -> Storm:
    """The made-up one where the real telegrams are absent. Its `description` says which it is."""
    if not all(_FLOODS):
        return typhoon.made_up()
    areas = typhoon.areas()
    flooded = [replace(area, stations=_stations(area)) for area in areas[: typhoon.FLOODED]]
    return Storm(
        description="telegrams recoded from the real ones for 子吉川 and 最上川",
        areas=[*flooded, *areas[typhoon.FLOODED :]],
        telegram=_recoded,
    )


@cache
def _original(path: Path) -> tuple[str, Bulletin]:
    return _COUNTY.sub("", path.read_text("utf-8")), parse_telegram(path.read_bytes(), path.name, built_in())


@cache
def _numbers() -> dict[str, int]:
    return {area.code: number for number, area in enumerate(typhoon.areas())}


@cache
def _towns_of(prefecture: str) -> list[str]:
    """Those of the made-up typhoon, so that both have much the same pages. 最上川中流 needs seven."""
    stations = (station for area in typhoon.areas() for station in area.stations)
    used = {covered.town.code for station in stations for covered in station.towns}
    towns = sorted((code for code in built_in().towns if code.startswith(prefecture)), reverse=True)
    return towns[: max(len(used.intersection(towns)), 7)]


@cache
def _replacements(code: str) -> dict[str, str]:
    """The original's codes and names, each with the one that this area has in its place."""
    places, number = built_in(), _numbers()[code]
    name, prefecture = places.areas[code].names.name, places.areas[code].prefectures[0]
    originals = [_original(path) for path in _FLOODS[number % 2]]
    first = originals[0][1]
    old_prefecture = first.prefectures[0]
    found = {
        first.area: code,  # Which also starts each station's code.
        first.area_name: name,
        f">{first.rivers[0].code}<": f">{code[:10]}<",
        f">{old_prefecture.code}<": f">{prefecture}0000<",
        f">{old_prefecture.code[:5]}<": f">{prefecture}000<",
        old_prefecture.name: places.prefectures[prefecture].name,
    }
    old_towns = dict.fromkeys(town for text, _ in originals for town in _TOWN.findall(text))
    towns = _towns_of(prefecture)
    for step, (old_name, old_code) in enumerate(old_towns):
        town = towns[(number + step) % len(towns)]
        found |= {f">{old_code}<": f">{town}<", old_name: places.towns[town].name}
    return found


def _recoded(area: Area, serial: int, time: datetime) -> bytes:
    """Rivers start at different bulletins of their original's flood, so that they stand at different levels."""
    number = _numbers()[area.code]
    flood = _FLOODS[number % 2]
    text, original = _original(flood[(number // 2 + serial - 1) % len(flood)])
    replacements = _replacements(area.code)
    text = re.sub("|".join(map(re.escape, replacements)), lambda old: replacements[old[0]], text)

    def moved(old: re.Match[str]) -> str:
        was = datetime.fromisoformat(old[0])
        if old[0].endswith("Z"):  # The time of sending.
            return f"{time.astimezone(was.tzinfo):%Y-%m-%dT%H:%M:%SZ}"
        return (was + (time - original.issued_at)).isoformat()

    return re.sub(r"<Serial>\d+<", f"<Serial>{serial}<", _TIME.sub(moved, text)).encode()


def _stations(area: Area) -> tuple[Station, ...]:
    """For the river's file, from a bulletin that lists every station's municipalities."""
    serials = range(1, typhoon.FLOOD_LENGTH + 1)
    told = [parse_telegram(_recoded(area, serial, typhoon.NOW), area.code, built_in()) for serial in serials]
    fullest = max(told, key=lambda bulletin: sum(len(report.towns) for report in bulletin.stations))
    return tuple(
        Station(
            report.name,
            report.code,
            location=report.location,
            thresholds=report.thresholds,
            stretches=report.stretches,
            towns=report.towns,
        )
        for report in fullest.stations
    )
