"""The course of a station's water: where it stands, which way it goes, and the lines that a chart of it draws.

Everything here was observed or forecast by others. Nothing is extrapolated.
"""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from site_builder.flood.bulletin import Point, StationReport
from site_builder.flood.gauging import GaugeState, Scale, ThresholdPosition, Trend, scale_of
from site_builder.flood.levels import Mark, Threshold, Unit, rising
from site_builder.flood.readings import Flag, Reading
from site_builder.flood.timeline import TimelineEntry, unamended

_TRENDS = {"上昇": Trend.RISING, "下降": Trend.FALLING, "一定": Trend.STEADY}
_JOINED_WITHIN = timedelta(hours=6)
_TRACED = timedelta(hours=12)

# Seconds since the epoch and a value, None for a gap. Plain numbers, since every municipality's summary holds a copy.
Line = tuple[tuple[int, float | None], ...]


class Present(NamedTuple):
    """A value with its time, and where it lies among the thresholds."""

    time: datetime
    value: float | None
    place: ThresholdPosition | None
    trend: Trend | None = None
    source: str = ""  # Of a gauge file; empty for a bulletin's value.
    recent: bool = True
    flag: str = ""
    outlook: Trend | None = None  # Where no trend was observed, that of the bulletin's own forecast.


class Crossing(NamedTuple):
    """The first forecast value at or above a threshold that the water has not reached."""

    threshold: Threshold
    time: datetime
    hours: int  # After the bulletin's observation, rounded up.


class Trace(NamedTuple):
    """What a small chart draws."""

    observed: Line
    forecast: Line  # From the observation that it starts at, if there is one.
    thresholds: tuple[Threshold, ...]
    unit: Unit


def observations(entries: Iterable[TimelineEntry], key: str) -> list[Reading]:
    """What the bulletins observed at a station, in time order."""
    values = {}
    for entry in unamended(entries):
        for report in entry.bulletin.stations:
            point = report.observation if report.key == key else None
            if point:
                values[point.time] = point.value
    return [Reading(time, values[time]) for time in sorted(values)]


def present_of(point: Point, scale: Scale) -> Present:
    place = None if point.value is None else scale.place(point.value)
    return Present(point.time, point.value, place, _TRENDS.get(point.condition))


def reading_of(gauge: GaugeState | None, scale: Scale) -> Present | None:
    latest = gauge.latest if gauge else None
    if gauge is None or latest is None or latest.value is None:
        return None
    place = None if latest.flag is Flag.DOUBTFUL else scale.place(latest.value)
    return Present(latest.time, latest.value, place, gauge.trend, gauge.series.source, gauge.recent, latest.flag.word)


def observed_in(report: StationReport) -> Present | None:
    """The bulletin's own present value."""
    observation = report.observation
    if observation is None:
        return None
    present = present_of(observation, scale_of(report.thresholds))
    return present if present.trend else present._replace(outlook=_outlook(report, observation.value))


def _outlook(report: StationReport, value: float | None) -> Trend | None:
    """Rising if any of the forecast is higher, so that a dip before the crest is not called a fall."""
    ahead = [point.value for point in report.forecast if point.value is not None]
    if value is None or not ahead:
        return None
    noise = 0.015 if report.unit is Unit.METRES else abs(value) * 0.01
    if max(ahead) > value + noise:
        return Trend.RISING
    return Trend.FALLING if ahead[-1] < value - noise else Trend.STEADY


def crossings_of(report: StationReport) -> list[Crossing]:
    """The crossings of the highest threshold that the forecast reaches and, if that comes sooner, of 氾濫危険水位."""
    peak, observation = report.peak, report.observation
    if peak is None or peak.value is None or report.observed_at is None:
        return []
    present = observation.value if observation else None
    crossings = []
    for height, threshold in rising(report.thresholds):
        if height <= peak.value and (present is None or present < height):
            time = next(point.time for point in report.forecast if point.value is not None and point.value >= height)
            crossings.append(Crossing(threshold, time, math.ceil((time - report.observed_at) / timedelta(hours=1))))
    lower = [crossing for crossing in crossings[:-1] if crossing.time < crossings[-1].time]
    return [crossing for crossing in lower if crossing.threshold.mark is Mark.DANGER] + crossings[-1:]


def latest_of(report: StationReport, gauge: GaugeState | None) -> Present | None:
    """The bulletin's present value or the gauge's reading, whichever is later and sound."""
    return later_of(observed_in(report), reading_of(gauge, scale_of(report.thresholds)))


def later_of(told: Present | None, read: Present | None) -> Present | None:
    """As `latest_of`, for a caller that has the bulletin's value and the gauge's reading already."""
    if told is None or read is None:
        return told or read
    if read.flag == Flag.DOUBTFUL.word:
        return told
    is_later = read.time > told.time
    adds_a_trend = (read.time, read.value) == (told.time, told.value) and read.trend is not None
    fills_a_gap = told.value is None
    if is_later or (read.recent and (adds_a_trend or fills_a_gap)):
        return read
    return told


def peak_ahead(report: StationReport, gauge: GaugeState | None) -> Point | None:
    """The forecast's peak, or None once a newer reading has passed it, in height or in time."""
    peak = report.peak
    if peak is None or peak.value is None or gauge is None or gauge.latest is None:
        return peak
    since = report.observed_at or report.series[0].time
    newer = {
        reading.time: reading.value
        for reading in gauge.series.between(since, gauge.latest.time)
        if reading.time > since and reading.value is not None and reading.flag is not Flag.DOUBTFUL
    }
    if not newer:
        return peak
    if max(newer.values()) > peak.value:
        return None
    return next((point for point in report.forecast if point.value == peak.value and point.time > max(newer)), None)


def lines_of(
    report: StationReport, earlier: Sequence[Reading], gauge: GaugeState | None, span: timedelta
) -> tuple[list[Reading], list[Point], Point | None]:
    """The past, with a gap wherever its line must break; the forecast; and the observation that this starts from."""
    latest, origin = gauge.latest if gauge else None, report.observation
    times = [point.time for point in (latest, origin, *report.series[:1]) if point]
    if not times:
        return [], [], None
    start = max(times) - span
    measured = gauge.series.between(start, latest.time) if gauge and latest else []
    told = [reading for reading in earlier if reading.time >= start]
    forecast = [point for point in report.forecast if point.time >= start]
    if all(point.value is None for point in forecast):
        forecast = []
    return _past(measured, told), forecast, origin if origin and origin.time >= start else None


def _past(measured: list[Reading], told: list[Reading]) -> list[Reading]:
    """The bulletins' observations draw whatever part no gauge file covers."""
    if not measured:
        return _broken(told, _JOINED_WITHIN)
    before = _broken([reading for reading in told if reading.time < measured[0].time], _JOINED_WITHIN)
    if before:
        before.append(Reading(before[-1].time, None, Flag.MISSING))
    after = [reading for reading in told if reading.time > measured[-1].time]
    steps = sorted(later.time - reading.time for reading, later in pairwise(measured))
    usual = steps[len(steps) // 2] * 2.5 if steps else _JOINED_WITHIN
    return before + _broken([*measured, *after], max(usual, timedelta(minutes=30)))


def _broken(readings: Sequence[Reading], longest: timedelta) -> list[Reading]:
    """The readings, with a gap wherever readings lie too far apart to be joined."""
    line: list[Reading] = []
    for reading in readings:
        if line and reading.time - line[-1].time > longest:
            line.append(Reading(reading.time, None, Flag.MISSING))
        line.append(reading)
    return line


def trace_of(report: StationReport, earlier: Sequence[Reading], gauge: GaugeState | None) -> Trace | None:
    """The values to draw, or None where there is none, or only a reading of more than a day ago."""
    past, forecast, origin = lines_of(report, earlier, gauge if gauge and gauge.within_day else None, _TRACED)
    sound = [Reading(reading.time, None) if reading.flag is Flag.DOUBTFUL else reading for reading in past]
    if origin and forecast:
        forecast.insert(0, origin)
    trace = Trace(_line(sound), _line(forecast), report.thresholds, report.unit)
    return trace if any(value is not None for _, value in trace.observed + trace.forecast) else None


def _line(points: Iterable[Point | Reading]) -> Line:
    return tuple((int(point.time.timestamp()), point.value) for point in points)
