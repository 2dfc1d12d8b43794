"""The issuing criteria (付表2), applied to levels that an editor supplies. Nothing here forecasts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum, auto
from itertools import pairwise
from math import copysign, floor
from typing import NamedTuple

from site_builder.flood.bulletin import Point
from site_builder.flood.levels import LIFTED_CODE, Level, Mark, Unit, threshold_value
from site_builder.flood.river import Criteria, RainCriterion, Station

_HOUR = timedelta(hours=1)
# A forecast that stays this close to the observation is flat.
_FLAT_METRES = 0.3
_FLAT_SHARE_OF_DISCHARGE = 0.1


class Rule(Enum):
    FLOODING_REPORTED = auto()
    FLOODING_REACHED = auto()
    DANGER_REACHED = auto()
    RAPID_RISE = auto()
    DANGER_FORECAST = auto()
    EVACUATION_REACHED = auto()
    BELOW_DANGER = auto()
    NO_FURTHER_RISE = auto()
    ADVISORY_REACHED = auto()
    RISE_AGAIN = auto()
    BELOW_ADVISORY = auto()
    NOT_OBSERVED = auto()
    OVERRIDDEN = auto()


class ForecastTrend(Enum):
    RISING = auto()
    FLAT = auto()
    FALLING = auto()


def as_printed(value: float) -> float:
    """To the two decimals that a bulletin shows, rounded as Excel shows them. What is printed is what is judged."""
    hundredths = floor(round(abs(value) * 100, 6) + 0.5)  # round() alone takes 4.395 down.
    return copysign(hundredths, value) / 100 + 0.0


@dataclass(frozen=True, slots=True)
class Facts:
    """What is known at one station."""

    station: Station
    observed: Point
    forecast: tuple[Point, ...] = ()
    previous: Level = Level.BELOW
    highest: Level = Level.BELOW  # In this flood.
    flooding: bool = False
    distant_since: datetime | None = None  # Since when 氾濫危険水位 has been forecast beyond the look-ahead.
    confirmed: bool = False  # The editor has confirmed such a forecast.

    def limit(self, mark: Mark) -> float | None:
        return threshold_value(self.station.thresholds, mark)

    def at(self, limit: float | None) -> bool:
        return limit is not None and self.observed.value is not None and self.observed.value >= limit

    def reaches(self, limit: float | None) -> datetime | None:
        """When the forecast first reaches a value."""
        points = () if limit is None else self.forecast
        return next((each.time for each in points if each.value is not None and each.value >= (limit or 0)), None)

    @property
    def rising(self) -> bool | None:
        """Whether the water is forecast to rise, or None with no forecast to tell by."""
        values = [each.value for each in self.forecast if each.value is not None]
        if not values or self.observed.value is None:
            return None
        return any(later > value for value, later in pairwise((self.observed.value, *values)))

    @property
    def trend(self) -> ForecastTrend | None:
        """The forecast's trend, or None with no forecast to tell by.

        A rise at any point counts, whatever follows it.
        """
        now = self.observed.value
        values = [point.value for point in self.forecast if point.value is not None]
        if not values or now is None:
            return None
        margin = _FLAT_METRES if self.station.unit is Unit.METRES else abs(now) * _FLAT_SHARE_OF_DISCHARGE
        if self.thresholds_ahead() or round(max(values) - now, 2) >= margin:
            return ForecastTrend.RISING
        return ForecastTrend.FALLING if round(now - values[-1], 2) >= margin else ForecastTrend.FLAT

    def thresholds_ahead(self) -> list[tuple[str, float, datetime]]:
        """Each threshold that the water is below and the forecast reaches, lowest first: its label, value and time."""
        ahead = []
        for label, value in self.station.thresholds:
            time = self.reaches(value)
            if value is not None and time and not self.at(value):
                ahead.append((label, value, time))
        return sorted(ahead, key=lambda threshold: threshold[1])


class StationRuling(NamedTuple):
    level: Level
    rule: Rule
    expected_at: datetime | None = None  # When the forecast reaches the threshold that the rule names.
    confirm_at: datetime | None = None  # Level 3 is due then, if the distant forecast holds.


def judge(facts: Facts, criteria: Criteria) -> StationRuling:
    if facts.flooding:
        return StationRuling(Level.EMERGENCY, Rule.FLOODING_REPORTED)
    verdict = _by_forecast(facts, criteria)
    if facts.observed.value is None:
        # A drowned gauge must not lower a warning. A forecast can still raise it.
        kept = StationRuling(facts.previous, Rule.NOT_OBSERVED, confirm_at=verdict.confirm_at)
        return verdict if verdict.level > facts.previous else kept
    observed = _by_observation(facts, criteria)
    both_at_warning = verdict.level == observed.level == Level.WARNING
    # At level 3 the forecast is the news, unless the station is coming down from a higher level.
    forecast_says_more = both_at_warning and facts.previous <= Level.WARNING
    if verdict.level > observed.level or forecast_says_more:
        return verdict
    return observed._replace(confirm_at=verdict.confirm_at if observed.level < Level.WARNING else None)


def _by_observation(facts: Facts, criteria: Criteria) -> StationRuling:
    if criteria.level5_on_reaching and facts.at(facts.station.flooding_at):
        return StationRuling(Level.EMERGENCY, Rule.FLOODING_REACHED)
    if facts.at(facts.limit(Mark.DANGER)):
        return StationRuling(Level.URGENT, Rule.DANGER_REACHED)
    if facts.at(facts.limit(Mark.EVACUATION)):
        # A warning is not lowered for want of a further rise once the river has been at level 4.
        is_coming_down_from_level_4 = facts.highest >= Level.URGENT and facts.previous >= Level.WARNING
        if is_coming_down_from_level_4:
            return StationRuling(Level.WARNING, Rule.BELOW_DANGER)
        if facts.rising is False:
            return StationRuling(Level.ADVISORY, Rule.NO_FURTHER_RISE)
        return StationRuling(Level.WARNING, Rule.EVACUATION_REACHED)
    if facts.at(facts.limit(Mark.ADVISORY)):
        return StationRuling(Level.ADVISORY, Rule.ADVISORY_REACHED)
    if facts.previous > Level.BELOW and (again := facts.reaches(facts.limit(Mark.ADVISORY))):
        return StationRuling(Level.ADVISORY, Rule.RISE_AGAIN, again)
    return StationRuling(Level.BELOW, Rule.BELOW_ADVISORY)


def _by_forecast(facts: Facts, criteria: Criteria) -> StationRuling:
    now = facts.observed.time
    tops = [each for each in (facts.station.flooding_at, facts.limit(Mark.POSSIBLE_FLOODING)) if each is not None]
    top_at = facts.reaches(min(tops, default=None))
    reaches_the_top_soon = top_at is not None and top_at - now <= criteria.level4_hours * _HOUR
    if reaches_the_top_soon:
        return StationRuling(Level.URGENT, Rule.RAPID_RISE, top_at)
    danger_at = facts.reaches(facts.limit(Mark.DANGER))
    if danger_at is None:
        return StationRuling(Level.BELOW, Rule.BELOW_ADVISORY)
    due = StationRuling(Level.WARNING, Rule.DANGER_FORECAST, danger_at)
    needs_no_confirming = facts.previous >= Level.WARNING or facts.confirmed
    if needs_no_confirming or not is_distant(facts, criteria):
        return due
    if criteria.level3_confirm_minutes is None:
        return StationRuling(Level.BELOW, Rule.BELOW_ADVISORY)
    confirm_at = (facts.distant_since or now) + timedelta(minutes=criteria.level3_confirm_minutes)
    return due if now >= confirm_at else StationRuling(Level.BELOW, Rule.BELOW_ADVISORY, confirm_at=confirm_at)


def is_distant(facts: Facts, criteria: Criteria) -> bool:
    """Whether 氾濫危険水位 is forecast only beyond the river's look-ahead, with the water below 避難判断水位."""
    danger_at = facts.reaches(facts.limit(Mark.DANGER))
    if danger_at is None or criteria.level3_hours is None or facts.at(facts.limit(Mark.EVACUATION)):
        return False
    hours = (danger_at - facts.observed.time) / _HOUR
    if criteria.level3_confirm_minutes is None:
        return hours > criteria.level3_hours
    # The procedures say "within 3 hours" and "4 hours or more". What lies between is not made to wait.
    return hours >= criteria.level3_hours + 1


def kind_code(level: Level, previous: Level, floodwater: bool = False) -> str | None:
    """The code for the highest station's level; None if no bulletin is due."""
    match level:
        case Level.EMERGENCY:
            return "53" if floodwater else "51"
        case Level.URGENT | Level.WARNING:
            is_newly_reached = previous < level
            return f"{level}0" if is_newly_reached else f"{level}1"
        case Level.ADVISORY:
            if previous > level:
                return "22"
            return "21" if previous == level else "20"
    return LIFTED_CODE if previous > Level.BELOW else None


def rain_reached(criteria: Criteria, totals: Iterable[tuple[float, float]]) -> list[RainCriterion]:
    """The criteria for starting work that these (hours, millimetres) meet. A shorter period's rain counts too."""
    totals = list(totals)
    return [
        each
        for each in criteria.start_rain
        if any(hours <= each.hours and millimetres >= each.millimetres for hours, millimetres in totals)
    ]


def extraordinary_due(stations: Sequence[Facts]) -> bool:
    """Whether lowering a 大雨特別警報 now calls for an extraordinary bulletin: the river is not yet out of danger."""
    return any(map(_is_still_in_danger, stations))


def _is_still_in_danger(facts: Facts) -> bool:
    danger = facts.limit(Mark.DANGER)
    is_or_will_be_dangerous = facts.at(danger) or facts.reaches(danger) is not None
    is_high_and_may_rise = facts.at(facts.limit(Mark.EVACUATION)) and facts.rising is not False
    is_unread_under_warning = facts.observed.value is None and facts.previous >= Level.WARNING
    return facts.flooding or is_or_will_be_dangerous or is_high_and_may_rise or is_unread_under_warning
