"""A river as one municipality sees it."""

from datetime import datetime
from typing import NamedTuple

from site_builder.flood.flooding import Flooding
from site_builder.flood.levels import Level
from site_builder.flood.places import Names
from site_builder.flood.records import Closure
from site_builder.flood.state import Standing
from site_builder.flood.summary import Brief, Exposure, StationBrief
from site_builder.flood.verdict import Caveat, Verdict


class TownRiver(NamedTuple):
    """One of a municipality's rivers."""

    code: str
    names: Names
    standing: Standing  # The river's own, which can be above the municipality's.
    brief: Brief | None
    exposure: Exposure
    high_water: bool
    issuers: tuple[str, ...]
    zones: bool
    coverage_unknown: bool = False
    doubted_at: datetime | None = None
    missing: tuple[str, ...] = ()
    closure: Closure | None = None
    river_high_water: bool = False  # Above the river's own level, where `high_water` is above the municipality's.

    @property
    def verdict(self) -> Verdict:
        """The municipality's, were this its only river."""
        own = self.exposure.standing
        caveats = []
        if self.high_water:
            caveats.append(Caveat.HIGH_WATER)
        if self.standing.in_force and not own.in_force:
            caveats.append(Caveat.OTHER_STRETCH)
        if self.may_reach_higher:
            caveats.append(Caveat.UNPLACED)
        return own.verdict.doubting(*caveats)

    @property
    def river_verdict(self) -> Verdict:
        return self.standing.verdict.doubting(Caveat.HIGH_WATER) if self.river_high_water else self.standing.verdict

    @property
    def may_reach_higher(self) -> bool:
        """The river is above this municipality's level somewhere, and where cannot all be told."""
        own = self.exposure.standing
        below_river = not own.in_force or own.level != self.standing.level
        return self.coverage_unknown and self.standing.in_force and below_river

    @property
    def floodings(self) -> list[Flooding]:
        """The floodings that concern the municipality, the confirmed ones first."""
        if self.brief is None or self.exposure.standing.level is not Level.EMERGENCY:
            return []
        return [flooding for flooding in self.brief.floodings if flooding.concerns(self.exposure.town.key)]

    @property
    def leading_stations(self) -> list[StationBrief]:
        """The stations that give the municipality its level."""
        level = self.exposure.standing.level
        return [station for station in self.exposure.stations if level and station.level == level]
