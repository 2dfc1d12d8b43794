"""View models of the dashboards, and the index that their search box reads."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from heapq import nlargest
from typing import NamedTuple

from site_builder import addresses
from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Gazetteer, Names
from site_builder.flood.state import Standing, State
from site_builder.flood.summary import Brief, RiverSummary
from site_builder.pages.api import encode

SEARCH_PATH = addresses.SEARCH
LATEST = 10
TILE = 28
# Each prefecture's place on the tile map.
_MAP = """
.. .. .. .. .. .. .. .. .. .. .. 01
.. .. .. .. .. .. .. .. .. .. .. 02
.. .. .. .. .. .. .. .. .. .. 05 03
.. .. .. .. .. .. .. .. .. .. 06 04
.. .. .. .. .. .. .. .. 17 16 15 07
.. .. .. 32 31 28 26 18 20 10 09 08
.. .. 35 34 33 27 25 21 19 11 13 12
41 40 .. .. .. 29 24 23 22 14 .. ..
42 44 .. 38 37 30 .. .. .. .. .. ..
43 45 .. 39 36 .. .. .. .. .. .. ..
46 .. .. .. .. .. .. .. .. .. .. 47
"""
_TILES = sorted(
    (code, column * TILE, row * TILE)
    for row, line in enumerate(_MAP.strip().split("\n"))
    for column, code in enumerate(line.split())
    if code != ".."
)


class Count(NamedTuple):
    standing: Standing
    rivers: int
    towns: int


class Tile(NamedTuple):
    code: str
    names: Names
    x: int
    y: int
    standing: Standing | None  # None where the site has no river.

    @property
    def short(self) -> str:
        return self.names.name if self.code == "01" else self.names.name[:-1]


@dataclass(frozen=True, slots=True)
class Dashboard:
    code: str
    prefecture: Names | None
    worst: Standing
    counts: list[Count]
    unknown: Count
    warned: list[RiverSummary]  # Worst first.
    calm: list[RiverSummary]
    towns: list[Municipality]  # Worst first.
    other_towns: list[Municipality]
    latest: list[tuple[Brief, Names]]
    tiles: list[Tile]
    prefecture_names: dict[str, Names]
    prefectures: list[str]  # Those that have dashboards.
    as_of: datetime | None

    @property
    def in_force(self) -> int:
        return sum(each.standing.in_force for each in self.warned)


def _worst(standings: Iterable[Standing]) -> Standing:
    return max(standings, key=lambda each: (each.level or 0, each.gravity), default=Standing())


def dashboard_of(
    rivers: Sequence[RiverSummary], towns: Sequence[Municipality], places: Gazetteer, shown: list[str], prefecture: str
) -> Dashboard:
    """`rivers` and `towns` are those of the prefecture, or of the whole site. `shown` prefectures have pages."""
    ordered = sorted(rivers, key=lambda each: (-each.gravity, each.code))
    towns = sorted(towns, key=lambda each: (-each.standing.gravity, each.code))
    river_levels, town_levels = (
        Counter(each.standing.level for each in group if each.standing.needs_attention) for group in (rivers, towns)
    )
    newest = nlargest(LATEST, (each for each in rivers if each.recent), key=lambda each: each.recent[0].sent_at)
    briefs = [(brief, river.names) for river in newest for brief in river.recent[:LATEST]]
    latest = nlargest(LATEST, briefs, key=lambda each: each[0].sent_at)
    return Dashboard(
        code=prefecture,
        prefecture=places.prefectures[prefecture] if prefecture else None,
        worst=_worst(each.standing for each in rivers),
        counts=[
            Count(Standing(State.IN_FORCE, level), river_levels[level], town_levels[level])
            for level in (Level.EMERGENCY, Level.URGENT, Level.WARNING, Level.ADVISORY)
        ],
        unknown=Count(Standing(State.IN_FORCE), river_levels[None], town_levels[None]),
        warned=[each for each in ordered if each.needs_attention],
        calm=[each for each in ordered if not each.needs_attention],
        towns=[each for each in towns if each.needs_attention],
        other_towns=[each for each in towns if not each.needs_attention and (prefecture or not each.quiet)],
        latest=latest,
        tiles=[] if prefecture else _tiles(rivers, shown, places),
        prefecture_names=dict(places.prefectures),
        prefectures=shown,
        as_of=latest[0][0].sent_at if latest else None,
    )


def _tiles(rivers: Sequence[RiverSummary], shown: list[str], places: Gazetteer) -> list[Tile]:
    standings: dict[str, set[Standing]] = {code: set() for code in shown}
    for river in rivers:
        for code in river.prefectures:
            standings.get(code, set()).add(river.standing)
    return [
        Tile(
            code,
            places.prefectures[code],
            x,
            y,
            _worst(sorted(standings[code], key=repr)) if code in standings else None,
        )
        for code, x, y in _TILES
    ]


def river_search_entries(river: RiverSummary, places: Gazetteer) -> bytes:
    """Entries are kind, path, name, kana, English, where it is, and further words that find it."""
    where = "・".join(places.prefectures[code].name for code in river.prefectures)
    path = addresses.river(river.code)
    stations = (["station", path, *names, river.names.name, ()] for names in river.stations)
    return encode([["river", path, *river.names, where, ()], *stations])[1:-1]


def town_search_entry(town: Municipality, places: Gazetteer) -> bytes:
    stations = (station for source in town.sources for station in source.exposure.stations)
    districts = sorted({part for each in stations for name in each.districts for part in name.split("、") if part})
    where = places.prefectures[town.code[:2]].name
    return encode(["municipality", addresses.town(town.code), *town.names, where, districts])


def search_index(entries: Iterable[bytes]) -> bytes:
    """A script and not JSON, so that search also works from a disk."""
    return b"kawarabanSearch([" + b",\n".join(entries) + b"]);\n"
