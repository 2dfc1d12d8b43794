"""The geometry of a station's small chart, which its municipalities' pages and the wall share."""

from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from site_builder.flood.clock import JST
from site_builder.flood.course import Line, Trace
from site_builder.flood.gauging import scale_of
from site_builder.flood.levels import Threshold
from site_builder.pages.charts.station_chart import alone, dot_path, line_path, spread, thinned

# The picture is 330 by 132. Thresholds are named to the right of the plot, and times below it.
TOP, BOTTOM, RIGHT = 4, 114, 196
_FIRST_X, _LAST_X = 6, RIGHT - 6
_LABEL_PITCH = 15
_TIME_WIDTHS = {"day": 80, "clock": 36}  # The widest of the languages.
_SHORTEST = 3 * 3600


class ThresholdLine(NamedTuple):
    threshold: Threshold
    band: int
    y: int
    top: int
    label_y: int


class TimeLabel(NamedTuple):
    x: int
    anchor: str
    time: datetime
    style: str  # Only the first has its date.


class SmallChart(NamedTuple):
    limits: list[ThresholdLine]
    moments: list[TimeLabel]
    observed: str
    dots: str
    forecast: str
    crest: str  # A dot on the highest forecast value, and on any that no line reaches.
    latest_x: int | None


@lru_cache(maxsize=2048)
def small_chart(trace: Trace) -> SmallChart:
    scale = scale_of(trace.thresholds)
    points = trace.observed + trace.forecast
    values = [value for _, value in points if value is not None] + scale.values
    margin = (max(values) - min(values)) * 0.08 or 0.5
    low, high = min(values) - margin, max(values) + margin
    end = max(time for time, _ in points)
    first = min(time for time, _ in points)
    start = min(first, end - _SHORTEST)

    def x_of(time: int) -> int:
        return round(_FIRST_X + (time - start) * (_LAST_X - _FIRST_X) / (end - start))

    def y_of(value: float) -> int:
        return round(BOTTOM - (value - low) * (BOTTOM - TOP) / (high - low))

    def plotted(line: Line) -> list[tuple[int, int] | None]:
        return [None if value is None else (x_of(time), y_of(value)) for time, value in line]

    heights = [y_of(value) for value in scale.values]
    labels = spread(heights[::-1], _LABEL_PITCH, TOP + 4, BOTTOM + 8)[::-1]
    limits = []
    for index, threshold in enumerate(scale.thresholds):
        top = heights[index + 1] if index + 1 < len(heights) else TOP
        limits.append(ThresholdLine(threshold, scale.band(scale.values[index]), heights[index], top, labels[index]))

    observed, forecast = plotted(trace.observed), plotted(trace.forecast)
    seen = [point for point in observed if point]
    ahead = [point for point in forecast if point and point not in seen]
    crest = sorted(ahead, key=lambda point: point[1])[:1]
    latest = [time for time, value in trace.observed if value is not None][-1:]
    return SmallChart(
        limits=limits,
        moments=_moments({time: x_of(time) for time in (*latest, end, first)}),
        observed=line_path(thinned(observed)),
        dots=dot_path(dict.fromkeys([*alone(observed), *seen[-1:]])),
        forecast=line_path(thinned(forecast)),
        crest=dot_path(dict.fromkeys([*crest, *(point for point in alone(forecast) if point in ahead)])),
        latest_x=seen[-1][0] if seen else None,
    )


def _moments(places: dict[int, int]) -> list[TimeLabel]:
    """As many of these times as can be written without touching, the first having priority."""
    kept: list[tuple[int, int]] = []
    moments: list[TimeLabel] = []
    for place in places.items():
        tried = _written(sorted([*kept, place]))
        if tried:
            kept.append(place)
            moments = tried
    return moments


def _written(places: list[tuple[int, int]]) -> list[TimeLabel]:
    """Empty if any two would touch."""
    moments: list[TimeLabel] = []
    free_from = 0
    for seconds, x in places:
        time = datetime.fromtimestamp(seconds, JST)
        style = "clock" if moments else "day"
        width = _TIME_WIDTHS[style]
        if x <= width // 2:
            left, moment = 0, TimeLabel(0, "start", time, style)
        elif x == _LAST_X:
            left, moment = RIGHT - width, TimeLabel(RIGHT, "end", time, style)
        else:
            left, moment = x - width // 2, TimeLabel(x, "middle", time, style)
        if left < free_from:
            return []
        moments.append(moment)
        free_from = left + width + 5
    return moments
