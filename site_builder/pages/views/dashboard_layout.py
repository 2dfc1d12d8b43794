"""How a dashboard lays out what it knows, so that the worst day still fits a few screens of a phone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Names
from site_builder.flood.summary import Brief
from site_builder.pages.maps.insets import JAPAN
from site_builder.pages.maps.regions import RegionMap, japan_map, region_map
from site_builder.pages.views.coverage import Coverage
from site_builder.pages.views.dashboard import Dashboard
from site_builder.pages.views.listing import (
    FEW,
    Fold,
    Listed,
    VerdictGroup,
    folds,
    grouped,
    is_urgent,
    listed_river,
    listed_town,
    reasons_for_doubt,
    worst_first,
)
from site_builder.pages.views.town_table import TownRow, town_row
from site_builder.pages.views.wall import WallNews, news_of

_WORST = 6
_LATEST_WHEN_CROWDED = 3
_LONG_TABLE = 64
# A page is kept to its weight by naming at most this many places. The rest are named on their prefectures' pages.
_MOST_NAMED = 800
# And to its length by folding the lists that would take it past this many ems of names, about five screens.
_MOST_UNFOLDED = 3400
_DENSE_FROM = 2400  # From this many, names are set smaller, so that level 4's need not fold.


class Section(NamedTuple):
    """A list of places: a row each if they are few, and otherwise run together under their badges."""

    total: int
    rows: Sequence[Listed] = ()
    groups: tuple[VerdictGroup, ...] = ()
    folded: int = 0  # How many of them are left to be named elsewhere.


@dataclass(frozen=True)
class Overview:
    """The `overview` of the dashboards and the wall."""

    board: Dashboard
    every_town: Sequence[Municipality]
    region: str  # The prefecture that is drawn by municipality, or JAPAN.
    coverage: Coverage | None = None  # Set where a title that did not name these places would claim too much.

    @cached_property
    def map(self) -> RegionMap:
        towns = {town.code: town.verdict for town in self.every_town}
        if self.region == JAPAN:
            return japan_map(self.board.by_prefecture, towns, self._partial)
        return region_map(self.region, towns)

    @property
    def _partial(self) -> frozenset[str]:
        return self.coverage.partial if self.coverage else frozenset()

    @cached_property
    def reasons_for_doubt(self) -> list[int | str]:
        return reasons_for_doubt(place.verdict for place in self.warned)

    @cached_property
    def warned(self) -> list[Listed]:
        """Every place that needs attention, worst first."""
        return worst_first([*map(listed_river, self.board.warned), *map(listed_town, self.board.towns)])

    @property
    def worst(self) -> list[Listed]:
        return self.warned[:_WORST]

    @cached_property
    def rivers(self) -> Section:
        return self._section([place for place in self.warned if place.is_river])

    @cached_property
    def towns(self) -> Section:
        return self._section([place for place in self.warned if not place.is_river])

    @property
    def warned_sections(self) -> list[tuple[str, str, Section]]:
        """Each one's id, the string that heads it, and its list. The one with the gravest place is first."""
        sections = [("rivers", "warned_rivers", self.rivers)]
        if self.region == JAPAN:  # A prefecture has its table instead.
            sections.append(("towns", "warned_towns", self.towns))
        if self.warned and not self.warned[0].is_river:
            sections.reverse()
        return [(name, heading, section) for name, heading, section in sections if section.total]

    def _section(self, places: list[Listed]) -> Section:
        if len(places) <= FEW:
            return Section(len(places), rows=places)
        if self.region != JAPAN:
            return self._run_together(places, places)
        return self._run_together(places, list(filter(is_urgent, places)))

    def _run_together(self, places: list[Listed], named: list[Listed]) -> Section:
        prefectures = self.board.prefecture_names if self.region == JAPAN else {}
        return Section(len(places), groups=grouped(named, prefectures), folded=len(places) - len(named))

    def least_unfolded(self, section: Section, japanese: bool) -> int:
        """The lowest level whose names stand open, or 0 if all do.

        Level 5's always do, and the rivers have first call on the room.
        """
        if self.region != JAPAN:
            return 0
        shown = [*self.rivers.groups]
        for group in self.towns.groups:
            if section is self.towns or not group.is_folded_below(Level.EMERGENCY):
                shown.append(group)
        return 0 if sum(group.length(japanese) for group in shown) <= _MOST_UNFOLDED else Level.EMERGENCY

    def is_dense(self, japanese: bool) -> bool:
        return sum(group.length(japanese) for group in (*self.rivers.groups, *self.towns.groups)) >= _DENSE_FROM

    @cached_property
    def folds(self) -> list[Fold]:
        in_rows = {place.page for place in (*self.rivers.rows, *self.towns.rows)}
        folded = [place for place in self.warned if not is_urgent(place) and place.page not in in_rows]
        if len(self.warned) > _MOST_NAMED:
            folded = [place for place in folded if place.is_river]
        return folds(self.warned, folded, self.board.by_prefecture, self.board.prefecture_names, self._partial)

    @cached_property
    def homeless(self) -> list[Listed]:
        """Warned rivers that no prefecture's fold would hold."""
        if self.rivers.rows or self.region != JAPAN:
            return []
        lesser = [place for place in self.warned if place.is_river and not is_urgent(place)]
        return [place for place in lesser if self.board.by_prefecture.keys().isdisjoint(place.prefectures)]

    @property
    def is_crowded(self) -> bool:
        return len(self.warned) > FEW * 4

    @cached_property
    def quiet_sections(self) -> list[tuple[str, str, Section]]:
        """The sections of places that need no attention: each one's id, the string that heads it, and its list."""
        towns = [] if self.region else worst_first(map(listed_town, self.board.other_towns))
        rivers = [listed_river(river) for river in self.board.calm]
        has_room = len(self.warned) + len(towns) + len(rivers) <= _MOST_NAMED
        sections = []
        for name, heading, places in (("other-towns", "other_towns", towns), ("calm", "calm_rivers", rivers)):
            if len(places) > FEW:
                remarkable = [place for place in places if place.is_river and place.verdict.rank]
                sections.append((name, heading, self._run_together(places, places if has_room else remarkable)))
            elif places:
                sections.append((name, heading, Section(len(places), rows=places)))
        return sections

    @cached_property
    def table(self) -> list[TownRow]:
        """Worst first. Empty on the map of Japan."""
        if self.region == JAPAN:
            return []
        return sorted(map(town_row, self.every_town), key=lambda row: (-row.verdict.rank, row.code))

    @property
    def table_is_long(self) -> bool:
        return len(self.table) > _LONG_TABLE

    @property
    def latest(self) -> list[tuple[Brief, Names]]:
        return self.board.latest[:_LATEST_WHEN_CROWDED] if self.is_crowded else self.board.latest

    @cached_property
    def news(self) -> list[WallNews]:
        return news_of(self.board.latest, self.every_town)

    @property
    def calm_regions(self) -> list[str]:
        """The wall's choices of which it may say that nothing is in force."""
        verdicts = {"all": self.board.verdict, **self.board.by_prefecture}
        return [region for region, verdict in verdicts.items() if verdict.calm]
