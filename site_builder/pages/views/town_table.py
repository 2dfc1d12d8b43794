"""A municipality by hazard: a row of its prefecture's table, and its card on the wall."""

from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Names
from site_builder.flood.verdict import Caveat, State, Verdict, combined
from site_builder.flood.warnings import Hazard
from site_builder.flood.weather import Weather
from site_builder.pages.views.listing import time_style_of


class Stated(NamedTuple):
    """What is said of one warning beside its hazard's verdict."""

    part: Names | None
    verdict: Verdict
    since: datetime
    began_earlier: bool


class HazardCell(NamedTuple):
    """Most municipalities of a prefecture have equal ones, so each is rendered once."""

    hazard: Hazard
    verdict: Verdict
    warnings: tuple[Stated, ...]

    @property
    def is_unheard(self) -> bool:
        return self.verdict.key == Caveat.WARNINGS_UNKNOWN

    @property
    def time_style(self) -> str:
        return time_style_of(self.verdict)


class LastChange(NamedTuple):
    at: datetime | None
    previous: Level | None
    known_since: datetime | None  # The first word of its leading warning, which may have found it already in force.
    time_style: str = "day"


class TownRow(NamedTuple):
    code: str
    names: Names
    verdict: Verdict
    rivers: Verdict | None  # None where it has no designated river.
    hazards: tuple[HazardCell, ...]  # Empty where the site does not follow warnings.
    last_change: LastChange

    @property
    def cells(self) -> list[Verdict | None]:
        return [self.rivers, *(cell.verdict for cell in self.hazards)]


def town_row(town: Municipality) -> TownRow:
    weather = town.weather
    leading = [warning.since for warning in town.warnings if warning.level == town.verdict.level]
    return TownRow(
        code=town.code,
        names=town.names,
        verdict=town.verdict,
        rivers=None
        if town.has_no_river and not town.doubts
        else replace(town, weather=None, orders=None, reports={}).verdict,
        hazards=tuple(_of_hazard(weather, hazard) for hazard in Hazard) if weather else (),
        last_change=LastChange(town.changed_at, town.previous, min(leading, default=None), time_style_of(town.verdict)),
    )


def _of_hazard(weather: Weather, hazard: Hazard) -> HazardCell:
    in_force = [warning for warning in weather.warnings if warning.hazard is hazard]
    stated = tuple(Stated(warning.part, warning.verdict, warning.since, warning.began_earlier) for warning in in_force)
    return _cell(hazard, stated, tuple(weather.caveats) if hazard in weather.unknown else ())


@lru_cache(maxsize=1024)
def _cell(hazard: Hazard, stated: tuple[Stated, ...], caveats: tuple[Caveat, ...]) -> HazardCell:
    verdict = combined(Verdict(State.NONE, None, ()), *(warning.verdict for warning in stated))
    return HazardCell(hazard, verdict.doubting(*caveats), stated)
