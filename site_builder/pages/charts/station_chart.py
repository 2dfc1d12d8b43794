"""The geometry of the inline charts. It is the same in every language, so it is worked out once."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from site_builder.flood.bulletin import Point
from site_builder.flood.gauging import Scale
from site_builder.flood.levels import Threshold
from site_builder.flood.readings import Flag, Reading

WIDTH, HEIGHT = 340, 236
TOP, BOTTOM, RIGHT = 20, 200, 256
LABEL_PITCH = 29  # A threshold's label is two lines: its name and its value.
_NEAR = 2  # Less than the line is thick.
_LONGEST_STEP = 48  # Between kept points, which bounds the work.
_HOUR = timedelta(hours=1)


class Band(NamedTuple):
    threshold: Threshold
    level: int
    y: int
    top: int
    label_y: int


class TimeTick(NamedTuple):
    x: int
    time: datetime
    dated: bool


class Chart(NamedTuple):
    left: int
    bands: tuple[Band, ...]
    value_ticks: tuple[tuple[int, str], ...]
    time_ticks: tuple[TimeTick, ...]
    grid: str
    observed: str
    observed_dots: str
    doubtful: str
    forecast: str
    forecast_dots: str
    forecast_x: int | None  # Where the forecast begins.


class _Axes:
    def __init__(self, start: datetime, end: datetime, low: float, high: float, left: int, right: int) -> None:
        self.start, self.end, self.low, self.high, self.left = start, end, low, high, left
        self._per_second = (right - left) / (end - start).total_seconds()
        self._per_unit = (BOTTOM - TOP) / (high - low)

    def x(self, time: datetime) -> int:
        return round(self.left + (time - self.start).total_seconds() * self._per_second)

    def y(self, value: float) -> int:
        return round(BOTTOM - (value - self.low) * self._per_unit)

    def xy(self, points: Iterable[Point | Reading]) -> list[tuple[int, int] | None]:
        return [None if each.value is None else (self.x(each.time), self.y(each.value)) for each in points]


def chart_of(scale: Scale, past: Sequence[Reading], forecast: Sequence[Point], origin: Point | None) -> Chart | None:
    """`past` has a gap wherever its line must break. `origin` is the observation that the forecast starts from."""
    doubtful = [each for each in past if each.flag is Flag.DOUBTFUL and each.value is not None]
    sound = [Reading(each.time, None) if each.flag is Flag.DOUBTFUL else each for each in past] if doubtful else past
    ahead = [origin, *forecast] if origin and forecast else list(forecast)
    values = [each.value for series in (sound, ahead) for each in series if each.value is not None]
    if not values and not doubtful:
        return None
    # A faulty gauge's 26 m would flatten everything else, so doubtful values are drawn at the edge.
    values = [*values, *scale.values] or [each.value or 0.0 for each in doubtful]
    margin = (max(values) - min(values)) * 0.08 or 0.5
    low, high = min(values) - margin, max(values) + margin
    ticks = _value_ticks(low, high)
    times = [each.time for series in (past, ahead) for each in series]
    end = max(times)
    left = 10 + 6 * max(len(text) for _, text in ticks)
    axes = _Axes(min(*times, end - 3 * _HOUR), end, low, high, left + 6, RIGHT - 6)

    observed, predicted = axes.xy(sound), axes.xy(ahead)
    known = [each for each in observed if each]
    dots = known if len(known) <= 14 else [*alone(observed), known[-1]]
    crosses = [(axes.x(each.time), min(max(axes.y(each.value or 0), TOP + 4), BOTTOM - 4)) for each in doubtful]
    forecast_dots = [each for each in predicted[len(ahead) - len(forecast) :] if each]
    value_ticks = tuple((axes.y(value), text) for value, text in ticks)
    time_ticks = _time_ticks(axes)
    return Chart(
        left,
        _bands(scale, tuple(map(axes.y, scale.values))),
        value_ticks,
        time_ticks,
        "".join([*(f"M{left} {y}H{RIGHT}" for y, _ in value_ticks), *(f"M{each.x} {BOTTOM}v5" for each in time_ticks)]),
        line_path(thinned(observed)),
        dot_path(dots),
        "".join(f"M{x - 3} {y - 3}l6 6m0-6l-6 6" for x, y in crosses),
        line_path(predicted),
        dot_path(forecast_dots),
        axes.x(ahead[0].time) if forecast_dots else None,
    )


def line_path(points: Iterable[tuple[int, int] | None]) -> str:
    """Relative steps, which compress far better than positions."""
    parts, last = [], None
    for point in points:
        if point and not last:
            parts.append(f"M{point[0]} {point[1]}l0 0")
        elif point and last and point != last:
            parts.append(f" {point[0] - last[0]} {point[1] - last[1]}")
        last = point
    return "".join(parts).replace(" -", "-")


def thinned(points: list[tuple[int, int] | None]) -> list[tuple[int, int] | None]:
    """The line without the points that the line passes close to anyway. Gaps, and the highest point, always stay."""
    crest = min(filter(None, points), key=lambda point: point[1], default=None)
    kept = points[:1]
    skipped: list[tuple[int, int]] = []
    for point, following in zip(points[1:], [*points[2:], None], strict=False):
        last = kept[-1]
        if point and last and following and point != crest and _passes(last, following, [*skipped, point]):
            skipped.append(point)
        else:
            kept.append(point)
            skipped = []
    return kept


def _passes(start: tuple[int, int], end: tuple[int, int], points: list[tuple[int, int]]) -> bool:
    width, rise = end[0] - start[0], end[1] - start[1]
    if not 0 < width <= _LONGEST_STEP:
        return False
    return all(abs(start[1] + rise * (x - start[0]) / width - y) <= _NEAR for x, y in points)


def dot_path(points: Iterable[tuple[int, int]]) -> str:
    return "".join(f"M{x} {y}h0" for x, y in points)


def alone(points: list[tuple[int, int] | None]) -> list[tuple[int, int]]:
    padded = [None, *points, None]
    return [point for index, point in enumerate(points) if point and not padded[index] and not padded[index + 2]]


def _value_ticks(low: float, high: float) -> list[tuple[float, str]]:
    rough = max((high - low) / 5, 1e-6)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    counts = range(math.ceil(low / step), math.floor(high / step) + 1) or [round(low / step)]
    return [(count * step, f"{count * step:.{decimals}f}") for count in counts]


def _time_ticks(axes: _Axes) -> tuple[TimeTick, ...]:
    span = (axes.end - axes.start) / _HOUR
    hours = next((each for each in (1, 2, 3, 6, 12, 24) if span / each <= 5.4), 24 * math.ceil(span / 120))
    time = axes.start.replace(minute=0, second=0, microsecond=0)
    time -= time.hour % hours * _HOUR
    ticks: list[TimeTick] = []
    while time <= axes.end:
        if time >= axes.start:
            ticks.append(TimeTick(axes.x(time), time, not ticks or ticks[-1].time.day != time.day))
        time += hours * _HOUR
    return tuple(ticks)


@lru_cache(maxsize=64)
def _bands(scale: Scale, lines: tuple[int, ...]) -> tuple[Band, ...]:
    """Cached, since a station's bulletins mostly draw its thresholds at the same heights."""
    labels = spread(lines[::-1], LABEL_PITCH, 12, HEIGHT - 24)[::-1]
    return tuple(
        Band(threshold, scale.band(value), y, top, label_y)
        for threshold, value, y, top, label_y in zip(
            scale.thresholds, scale.values, lines, [*lines[1:], TOP], labels, strict=False
        )
    )


def spread(wanted: Sequence[int], pitch: int, first: int, last: int) -> list[int]:
    """Rising positions moved as little as possible, so that they lie `pitch` apart between `first` and `last`."""
    groups: list[list[int]] = []  # Each holds where its members would have the group start.

    def start(group: list[int]) -> int:
        return max(min(round(sum(group) / len(group)), last - (len(group) - 1) * pitch), first)

    for position in wanted:
        groups.append([position])
        while len(groups) > 1 and start(groups[-2]) + len(groups[-2]) * pitch > start(groups[-1]):
            later = groups.pop()
            offset = len(groups[-1]) * pitch
            groups[-1] += [each - offset for each in later]
    return [start(group) + index * pitch for group in groups for index in range(len(group))]


class RainChart(NamedTuple):
    bars: str
    gaps: str
    top: int  # The millimetres at the top of the axis.
    time_ticks: tuple[TimeTick, ...]
    heaviest: Reading
    total: float
    complete: bool


def rain_chart(hours: Sequence[Reading]) -> RainChart | None:
    known = [each for each in hours if each.value is not None]
    if not known:
        return None
    heaviest = max(known, key=lambda each: each.value or 0)
    top = max(math.ceil((heaviest.value or 0) / 10) * 10, 10)
    axes = _Axes(hours[0].time - _HOUR, hours[-1].time, 0, top, 30, WIDTH - 16)
    middles = [(axes.x(each.time - _HOUR / 2), each.value) for each in hours]
    return RainChart(
        "".join(f"M{x} 70v-{max(round(value / top * 60), 1)}" for x, value in middles if value and value > 0),
        "".join(f"M{x - 2} 63l4 4m0-4l-4 4" for x, value in middles if value is None),
        top,
        _time_ticks(axes),
        heaviest,
        round(sum(each.value or 0 for each in known), 1),
        len(known) == len(hours),
    )
