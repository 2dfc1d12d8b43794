"""A municipality's level across all of its rivers."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from site_builder.flood.levels import Level
from site_builder.flood.places import Names
from site_builder.flood.quick_table import Change
from site_builder.flood.state import Standing, State
from site_builder.flood.summary import Brief, Exposure, RiverSummary


class Source(NamedTuple):
    """One of a municipality's rivers."""

    code: str
    names: Names
    standing: Standing  # The river's own, which can be above the municipality's.
    brief: Brief | None
    exposure: Exposure
    high_water: bool
    issuers: tuple[str, ...]
    zones: bool


class Doubt(NamedTuple):
    """A river of the same prefecture that is under a warning whose municipalities are unknown."""

    code: str
    names: Names
    standing: Standing


@dataclass(frozen=True, slots=True)
class Municipality:
    code: str
    names: Names
    standing: Standing
    sources: tuple[Source, ...]  # Worst first.
    doubts: tuple[Doubt, ...]
    changed_at: datetime | None
    previous: Level | None
    change: Change | None

    @property
    def cause(self) -> Source | None:
        return self.sources[0] if self.standing.state is not State.NONE else None

    @property
    def naming_brief(self) -> Brief | None:
        """The bulletin whose name fits this level. A river can be at 5 where this municipality is at 3."""
        cause = self.cause
        return cause.brief if cause and cause.standing.level == self.standing.level else None

    @property
    def below_river(self) -> bool:
        """One of its rivers is under a bulletin, but its own stations are below level 2."""
        return not self.standing.needs_attention and any(each.standing.in_force for each in self.sources)

    @property
    def high_water(self) -> bool:
        return any(each.high_water for each in self.sources)

    @property
    def uncertain(self) -> tuple[Source, ...]:
        """The other rivers whose level is unknown, so that the true level may be higher."""
        standings = ((each, each.exposure.standing) for each in self.sources if each is not self.cause)
        return tuple(each for each, standing in standings if standing.needs_attention and not standing.level)

    @property
    def unsure(self) -> bool:
        """Its standing alone would look calmer than may be true."""
        return bool(self.doubts or self.uncertain or self.high_water)

    @property
    def needs_attention(self) -> bool:
        return self.standing.needs_attention or self.unsure

    @property
    def quiet(self) -> bool:
        rivers = any(each.standing != Standing() or each.high_water for each in self.sources)
        return not rivers and not self.doubts


def municipality_of(
    code: str, names: Names, rivers: Iterable[RiverSummary], doubts: Iterable[RiverSummary]
) -> Municipality:
    sources = sorted((_source(river, code) for river in rivers), key=_worst_first)
    standing = sources[0].exposure.standing if sources else Standing()
    standing = replace(standing, newer_unreadable=any(each.standing.newer_unreadable for each in sources))
    changed_at, previous = _last_change(sources) if standing.state is not State.NONE else (None, None)
    change = None
    if standing.state is State.IN_FORCE and any(each.brief and each.brief.issued_at == changed_at for each in sources):
        change = Change.NEW if previous is Level.BELOW else Change.UPDATED
    unplaced = tuple(Doubt(each.code, each.names, each.standing) for each in doubts)
    return Municipality(code, names, standing, tuple(sources), unplaced, changed_at, previous, change)


def _source(river: RiverSummary, town: str) -> Source:
    exposure, high = river.exposures[town], bool(river.high_water)
    return Source(
        river.code, river.names, river.standing, river.shown, exposure, high, river.issuers, river.has_exception_zones
    )


def _worst_first(source: Source) -> tuple[int, bool, int, int, str]:
    own = source.exposure.standing
    return -(own.level or 0), own.state is State.NONE, -own.gravity, -source.standing.gravity, source.code


def _last_change(sources: list[Source]) -> tuple[datetime | None, Level | None]:
    """When the highest level across the rivers last changed, and what it was before."""
    events = sorted(
        ((time, source.code, level) for source in sources for time, level in source.exposure.changes),
        key=lambda event: event[0],
    )
    levels: dict[str, Level | None] = {}
    highest: Level | None = Level.BELOW
    found: tuple[datetime | None, Level | None] = (None, None)
    for time, river, level in events:
        levels[river] = level
        now = max(levels.values(), key=lambda level: level or Level.ADVISORY - 0.5)
        if now != highest:
            found, highest = (time, highest), now
    return found
