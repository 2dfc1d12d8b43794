"""A municipality by hazard: a row of its prefecture's table, and its card on the wall."""

from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Names
from site_builder.flood.quick_table import Change
from site_builder.flood.verdict import State, Verdict, combined
from site_builder.flood.warnings import Hazard
from site_builder.flood.weather import Weather


class TownRow(NamedTuple):
    code: str
    names: Names
    verdict: Verdict
    rivers: Verdict | None  # None where it has no designated river.
    hazards: tuple[tuple[Hazard, Verdict], ...]  # Empty where the site does not follow warnings.
    changed_at: datetime | None
    previous: Level | None
    change: Change | None
    known_since: datetime | None  # The first word of its leading warning, which may have found it already in force.


def town_row(town: Municipality) -> TownRow:
    weather = town.weather
    return TownRow(
        code=town.code,
        names=town.names,
        verdict=town.verdict,
        rivers=None if town.has_no_river and not town.doubts else replace(town, weather=None).verdict,
        hazards=tuple((hazard, _of_hazard(weather, hazard)) for hazard in Hazard) if weather else (),
        changed_at=town.changed_at,
        previous=town.previous,
        change=town.change,
        known_since=_known_since(town),
    )


def _known_since(town: Municipality) -> datetime | None:
    leading = [warning.since for warning in town.warnings if warning.level == town.verdict.level]
    return min(leading, default=None)


def _of_hazard(weather: Weather, hazard: Hazard) -> Verdict:
    in_force = [warning.verdict for warning in weather.warnings if warning.hazard is hazard]
    verdict = combined(Verdict(State.NONE, None, ()), *in_force)
    return verdict.doubting(*weather.caveats) if hazard in weather.unknown else verdict
