"""Where a gauge stands now, and where a value lies among a station's thresholds."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from site_builder.flood.bulletin import Bulletin
from site_builder.flood.levels import BANDS, TOP_MARKS, Level, Mark, Threshold, Unit, rising
from site_builder.flood.places import Names
from site_builder.flood.quick_table import Column, station_names
from site_builder.flood.readings import Flag, Quantity, Reading, Series
from site_builder.flood.river import Gauge, GaugeKind

RECENT_FOR = timedelta(hours=1)
# A gauge that falls silent in a flood may have drowned, so its last high reading is not forgotten at once.
HIGH_WATER_FOR = timedelta(hours=24)
CLOCK_SLACK = timedelta(minutes=10)
DAY = timedelta(hours=24)
_INSTANT = timedelta(microseconds=1)
QUANTITIES = {Unit.METRES: Quantity.LEVEL, Unit.DISCHARGE: Quantity.DISCHARGE}


class Trend(StrEnum):
    RISING = "rising"
    FALLING = "falling"
    STEADY = "steady"


@dataclass(frozen=True, slots=True)
class GaugeState:
    series: Series
    latest: Reading | None
    recent: bool
    within_day: bool
    trend: Trend | None
    until: datetime  # Readings after this lie in the future and are not shown yet.
    moments: tuple[datetime, ...]


def gauge_state(series: Series, now: datetime) -> GaugeState:
    until = now + CLOCK_SLACK
    latest = series.latest(until)
    index = bisect_right(series.times, until.timestamp())
    either_side = [position for position in (index - 1, index) if 0 <= position < len(series.times)]
    moments = [series.at(position).time - CLOCK_SLACK for position in either_side]
    if latest is None:
        return GaugeState(series, None, False, False, None, until, tuple(moments))
    moments += [latest.time + RECENT_FOR + _INSTANT, latest.time + HIGH_WATER_FOR + _INSTANT]
    age = now - latest.time
    trend = _trend(series, latest)
    return GaugeState(series, latest, age <= RECENT_FOR, age <= HIGH_WATER_FOR, trend, until, tuple(moments))


def _is_sound(reading: Reading) -> bool:
    return reading.value is not None and reading.flag is not Flag.DOUBTFUL


def _trend(series: Series, latest: Reading) -> Trend | None:
    """Against the earliest sound reading of the hour before."""
    hour = series.between(latest.time - RECENT_FOR, latest.time)[:-1]
    before = next((reading.value for reading in hour if _is_sound(reading)), None)
    if before is None or latest.value is None or latest.flag is Flag.DOUBTFUL or series.quantity is Quantity.RAIN:
        return None
    noise = 0.015 if series.quantity is Quantity.LEVEL else abs(before) * 0.01
    if abs(latest.value - before) <= noise:
        return Trend.STEADY
    return Trend.RISING if latest.value > before else Trend.FALLING


def state_of_station(gauges: Iterable[GaugeState], column: Column) -> GaugeState | None:
    return _find(gauges, column.station.name if column.station else column.report.name, QUANTITIES[column.report.unit])


def state_of_gauge(gauges: Iterable[GaugeState], gauge: Gauge) -> GaugeState | None:
    return _find(gauges, gauge.name, Quantity.RAIN if gauge.kind is GaugeKind.RAIN else Quantity.LEVEL)


def _find(gauges: Iterable[GaugeState], name: str, quantity: Quantity) -> GaugeState | None:
    for gauge in gauges:
        if gauge.series.station == name and gauge.series.quantity == quantity:
            return gauge
    return None


def hourly_rain(series: Series, start: datetime, end: datetime) -> list[Reading]:
    """Rain in each hour ending on the hour. A rolling total is sampled, never summed; a part-known hour is a gap."""
    hour = timedelta(hours=1)
    parts = max(60 // (series.rain_minutes or 60), 1)
    step = hour / parts
    values = {reading.time: reading.value for reading in series.between(start - hour, end)}
    hours = []
    time = start.replace(minute=0, second=0, microsecond=0) + hour
    while time <= end:
        sampled = [values.get(time - part * step) for part in range(parts)]
        amounts = [amount for amount in sampled if amount is not None]
        hours.append(Reading(time, round(sum(amounts), 1) if len(amounts) == parts else None))
        time += hour
    return hours


class ThresholdPosition(NamedTuple):
    """Where a value lies among thresholds."""

    reached: Threshold | None
    next: Threshold | None
    distance: float | None  # Up to the next threshold, or, above them all, over the highest.


class Scale:
    """A station's valid thresholds, prepared for placing many values."""

    def __init__(self, thresholds: Iterable[Threshold]) -> None:
        ordered = rising(thresholds)
        self.values = [value for value, _ in ordered]
        self.thresholds = [threshold for _, threshold in ordered]
        marks = [threshold.mark for threshold in self.thresholds]
        self._bands = [0]  # By how many thresholds a value has reached.
        for mark in marks:
            self._bands.append(max(self._bands[-1], BANDS.get(mark, 0)))
        pairs = list(zip(self.values, marks, strict=True))
        self._stops = [(value, BANDS[mark] - 1) for value, mark in pairs if mark in BANDS and mark is not Mark.FLOODING]
        highest = self._stops[-1][0] if self._stops else float("inf")
        self._stops += [(value, 4) for value, mark in pairs if mark in TOP_MARKS and value >= highest][:1]
        self._stop_values = [value for value, _ in self._stops]

    def place(self, value: float) -> ThresholdPosition:
        index = bisect_right(self.values, value)
        reached = self.thresholds[index - 1] if index else None
        if index < len(self.values):
            return ThresholdPosition(reached, self.thresholds[index], self.values[index] - value)
        return ThresholdPosition(reached, None, value - self.values[-1] if self.values else None)

    def band(self, value: float) -> int:
        """0 below 水防団待機, up to 5 at 氾濫発生."""
        return self._bands[bisect_right(self.values, value)]

    def can_prorate(self, value: float) -> bool:
        """Whether the level can be placed in proportion between thresholds.

        Not below the first threshold unless that is 水防団待機: just under 氾濫危険水位 must not look low.
        """
        return bool(self._stops) and (self._stops[0][1] == 0 or value >= self._stops[0][0])

    def prorated(self, value: float) -> float:
        """The form's bar, 0 to 1: levels 1 to 4 take a quarter each, and a value is prorated within its own."""
        index = bisect_right(self._stop_values, value)
        if index == 0:
            return 0.0
        low, start = self._stops[index - 1]
        if index == len(self._stops):
            # The form fills level 4 where nothing lies above 氾濫危険水位 to prorate against.
            return 1.0 if start >= 3 else (start + 0.5) / 4
        high, end = self._stops[index]
        return (start + (end - start) * (value - low) / (high - low)) / 4


@lru_cache(maxsize=256)
def scale_of(thresholds: tuple[Threshold, ...]) -> Scale:
    """Shared, since every bulletin of a flood repeats its stations' thresholds."""
    return Scale(thresholds)


class HighWater(NamedTuple):
    """A gauge that reads at or above a threshold. An observation, never a level."""

    names: Names
    time: datetime
    value: float
    unit: Unit
    threshold: Threshold
    doubtful: bool
    band: int = 1  # 1 to 5. It is only compared with levels, and is never shown as one.


def high_water(
    states: Sequence[GaugeState], columns: Iterable[Column], gauges: Iterable[Gauge], in_force: Bulletin | None = None
) -> tuple[HighWater, ...]:
    """The gauges at a threshold. Under a bulletin, those that have since passed what it announces for them."""
    if not states:
        return ()
    found = []
    for column in columns:
        report, state = column.report, state_of_station(states, column)
        high = _high(station_names(column), state, report.thresholds, report.unit)
        if high and not _accounted_for(high, in_force, column):
            found.append(high)
    for gauge in gauges:
        high = _high(Names(gauge.name, gauge.kana), state_of_gauge(states, gauge), gauge.thresholds, Unit.METRES)
        if high and not _accounted_for(high, in_force, None):
            found.append(high)
    return tuple(found)


def _high(names: Names, state: GaugeState | None, thresholds: tuple[Threshold, ...], unit: Unit) -> HighWater | None:
    if state is None or state.latest is None or not state.within_day:
        return None
    readings = [state.latest]
    if state.latest.flag is Flag.DOUBTFUL:  # A gauge that goes wrong at the height of a flood does not end it.
        day = state.series.between(state.latest.time - DAY, state.latest.time)
        sound = [reading for reading in day if _is_sound(reading)]
        readings = sound[-1:] + readings
    for time, value, flag in readings:
        reached = None if value is None else scale_of(thresholds).place(value).reached
        if value is not None and reached:
            least = Level.URGENT if reached.mark in TOP_MARKS else Level.BELOW
            band = max(scale_of(thresholds).band(value), least)
            return HighWater(names, time, value, unit, reached, flag is Flag.DOUBTFUL, band)
    return None


def _accounted_for(high: HighWater, bulletin: Bulletin | None, column: Column | None) -> bool:
    if bulletin is None:
        return False
    seen_until = (column and column.report.observed_at) or bulletin.issued_at
    announced = (column and column.level) or bulletin.level or Level.BELOW
    return high.time <= seen_until or high.band <= announced
