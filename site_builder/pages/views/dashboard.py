"""View models of the dashboards, and the index that their search box reads."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from heapq import nlargest
from typing import NamedTuple

from site_builder import addresses
from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Gazetteer, Names
from site_builder.flood.state import Standing
from site_builder.flood.summary import Brief, RiverSummary
from site_builder.flood.verdict import Caveat, State, Verdict, gravest
from site_builder.pages.exports.api import encode

LATEST = 10
TILE = 28
# Each prefecture's place on the tile map, which a site's own template may draw.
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

    @property
    def tone(self) -> str:
        return self.standing.verdict.tone if self.rivers or self.towns else "none"


class Tile(NamedTuple):
    code: str
    names: Names
    x: int
    y: int
    standing: Standing | None  # Of its gravest river.
    verdict: Verdict | None = None  # None where the site does not cover it.

    @property
    def short(self) -> str:
        return self.names.name if self.code == "01" else self.names.name[:-1]


@dataclass(frozen=True, slots=True)
class Dashboard:
    code: str
    prefecture: Names | None
    worst: Standing  # Of its gravest river.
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
    verdict: Verdict = field(default_factory=lambda: gravest(()))  # Left unsaid, it is unknown and never calm.
    unheard: int = 0  # Municipalities whose weather warnings are not known.
    weathered: int = 0  # Municipalities under a weather warning.
    unmapped: int = 0  # Municipalities whose rivers are not known.
    by_prefecture: dict[str, Verdict] = field(default_factory=dict)  # Empty on a prefecture's own dashboard.
    ordered: int = 0  # Municipalities with an evacuation order in force.
    alerted: int = 0  # Municipalities under an alert.

    @property
    def in_force(self) -> int:
        return sum(each.standing.in_force for each in self.warned)

    @property
    def doubts(self) -> list[tuple[str, int]]:
        """The lines of the lead that no list of warned places would show."""
        return [line for line in self.lead if line[0] in ("towns_unheard", "towns_unmapped", "not_all_known")]

    @property
    def lead(self) -> list[tuple[str, int]]:
        """The strings that sum it up, each with its count."""
        counts = {
            "rivers_warned": self.in_force,
            "towns_warned": self.weathered,
            "towns_unheard": self.unheard,
        }
        lines = [(key, count) for key, count in counts.items() if count]
        verdicts = (replace(town.verdict.agencies, alerts=()) for town in self.towns)
        a_river_puts_a_town_in_doubt = not lines and any(verdict.needs_attention for verdict in verdicts)
        if not self.in_force and (self.warned or a_river_puts_a_town_in_doubt):
            lines.insert(0, ("rivers_unsure", 0))
        if self.alerted:
            lines.append(("towns_alerted", self.alerted))
        if self.ordered:
            lines.insert(0, ("towns_ordered", self.ordered))
        if self.unmapped:
            lines.append(("towns_unmapped", self.unmapped))
        return lines or [("no_warnings" if self.verdict.calm else "not_all_known", 0)]


def _worst(rivers: Iterable[RiverSummary]) -> Standing:
    return max((river.standing for river in rivers), key=lambda standing: standing.gravity, default=Standing())


def _overall(rivers: Iterable[RiverSummary], towns: Iterable[Municipality]) -> Verdict:
    return gravest([river.verdict for river in rivers] + [town.verdict for town in towns])


def _gravest_first(place: RiverSummary | Municipality) -> tuple[int, str]:
    return -place.verdict.rank, place.code


def dashboard_of(
    rivers: Sequence[RiverSummary], towns: Sequence[Municipality], places: Gazetteer, shown: list[str], prefecture: str
) -> Dashboard:
    """`rivers` and `towns` are those of the prefecture, or of the whole site. `shown` prefectures have pages."""
    rivers, towns = sorted(rivers, key=_gravest_first), sorted(towns, key=_gravest_first)
    warned_rivers = [river for river in rivers if river.needs_attention]
    warned_towns = [town for town in towns if town.needs_attention]
    river_levels = Counter(river.verdict.level for river in warned_rivers)
    town_levels = Counter(town.verdict.level for town in warned_towns)
    other_towns = [town for town in towns if not town.needs_attention]
    weathers = [town.weather for town in towns if town.weather]
    times = [river.recent[0].sent_at for river in rivers if river.recent] + [weather.as_of for weather in weathers]
    times += [town.orders.as_of for town in towns if town.orders]
    times += [alert.sent_at for town in towns for alert in town.alerts]
    tiles = [] if prefecture else _tiles(rivers, towns, shown, places)
    return Dashboard(
        code=prefecture,
        prefecture=places.prefectures[prefecture] if prefecture else None,
        worst=_worst(rivers),
        counts=[
            Count(Standing(State.IN_FORCE, level), river_levels[level], town_levels[level])
            for level in (Level.EMERGENCY, Level.URGENT, Level.WARNING, Level.ADVISORY)
        ],
        unknown=Count(Standing(State.IN_FORCE), river_levels[None], town_levels[None]),
        warned=warned_rivers,
        calm=[river for river in rivers if not river.needs_attention],
        towns=warned_towns,
        other_towns=other_towns if prefecture else [town for town in other_towns if town.stirred],
        latest=_latest(rivers),
        tiles=tiles,
        prefecture_names=dict(places.prefectures),
        prefectures=shown,
        as_of=max(filter(None, times), default=None),
        verdict=_overall(rivers, towns),
        unheard=sum(1 for weather in weathers if weather.unknown),
        weathered=sum(1 for weather in weathers if weather.warnings),
        unmapped=sum(1 for town in towns if Caveat.RIVERS_UNKNOWN in town.verdict.caveats),
        by_prefecture={tile.code: tile.verdict for tile in tiles if tile.verdict},
        ordered=sum(1 for town in towns if town.verdict.order),
        alerted=sum(1 for town in towns if any(alert.stands for alert in town.alerts)),
    )


def _latest(rivers: Iterable[RiverSummary]) -> list[tuple[Brief, Names]]:
    """Newest first, but an amendment of an earlier bulletin never comes above its river's present one."""
    listed = []
    for river in rivers:
        for brief in river.recent[:LATEST]:
            time = min(brief.sent_at, river.latest.sent_at) if river.latest else brief.sent_at
            listed.append(((time, not brief.belated), brief, river.names))
    return [(brief, names) for _, brief, names in nlargest(LATEST, listed, key=lambda row: row[0])]


def _tiles(
    rivers: Sequence[RiverSummary], towns: Sequence[Municipality], shown: list[str], places: Gazetteer
) -> list[Tile]:
    crossing, within = defaultdict(list), defaultdict(list)
    for river in rivers:
        for code in river.prefectures:
            crossing[code].append(river)
    for town in towns:
        within[town.code[:2]].append(town)
    tiles = []
    for code, x, y in _TILES:
        if code not in shown:
            tiles.append(Tile(code, places.prefectures[code], x, y, None))
            continue
        verdict = _overall(crossing[code], within[code])
        tiles.append(Tile(code, places.prefectures[code], x, y, _worst(crossing[code]), verdict))
    return tiles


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
