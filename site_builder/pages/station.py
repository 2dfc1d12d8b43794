"""View models of a reference station, and of the river's other gauges."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from site_builder.flood.bulletin import Point, StationReport
from site_builder.flood.gauging import DAY, GaugeState, Place, Scale, hourly_rain, scale_of, state_of_gauge
from site_builder.flood.levels import Level, Threshold, Unit
from site_builder.flood.places import Names
from site_builder.flood.quick_table import Change, Column
from site_builder.flood.readings import Flag, Quantity, Reading
from site_builder.flood.river import Gauge, GaugeKind, River
from site_builder.flood.summary import station_names
from site_builder.flood.timeline import Entry, unamended
from site_builder.pages.chart import Chart, RainChart, chart_of, rain_chart

_TRENDS = {"上昇": "rising", "下降": "falling", "一定": "steady"}
_JOINED_WITHIN = timedelta(hours=6)


class Present(NamedTuple):
    """A value with its time, and where it lies among the thresholds."""

    time: datetime
    value: float | None
    place: Place | None
    trend: str | None = None
    source: str = ""
    recent: bool = True
    flag: str = ""


class TableRow(NamedTuple):
    time: datetime
    until: datetime | None  # Set where a run of gaps is folded into one row.
    dated: bool
    observed: bool
    value: float | None
    gap: str
    band: int
    percent: int
    reached: Threshold | None
    instead_of_bar: Place | None = None  # Set where no lower threshold is valid, so that a bar would mislead.


@dataclass(frozen=True, slots=True)
class StationView:
    anchor: str
    names: Names
    report: StationReport
    unit: Unit
    level: Level | None
    change: Change | None
    texts: tuple[str, ...]
    present: Present | None  # As the bulletin gives it.
    reading: Present | None  # From a gauge file.
    peak: Present | None
    chart: Chart | None
    rows: list[TableRow]
    has_bars: bool
    thresholds: list[Threshold]  # Highest first, the invalid ones last.
    zero: float | None
    towns: tuple[tuple[str, str], ...]
    csv: str


def observations(entries: Iterable[Entry], key: str) -> list[Reading]:
    """What the bulletins observed at a station, in time order."""
    reports = (report for entry in unamended(entries) for report in entry.bulletin.stations if report.key == key)
    points = {point.time: point.value for report in reports if (point := report.observation)}
    return [Reading(time, points[time]) for time in sorted(points)]


def station_view(
    column: Column, anchor: str, texts: tuple[str, ...], earlier: list[Reading], gauge: GaugeState | None, csv: str
) -> StationView:
    report = column.report
    scale = scale_of(report.thresholds)
    observation, peak = report.observation, report.peak
    invalid = [each for each in report.thresholds if each.value is None]
    return StationView(
        anchor=anchor,
        names=station_names(column),
        report=report,
        unit=report.unit,
        level=column.level,
        change=column.change,
        texts=texts,
        present=_present(observation, scale) if observation else None,
        reading=reading_of(gauge, scale),
        peak=_present(peak, scale) if peak else None,
        chart=_chart(report, observation, scale, earlier, gauge),
        rows=_rows(report, scale),
        has_bars=bool(scale.values),
        thresholds=[*reversed(scale.thresholds), *invalid],
        zero=column.station.zero if column.station else None,
        towns=tuple((each.town.name, "、".join(each.names)) for each in column.towns),
        csv=csv,
    )


def _present(point: Point, scale: Scale) -> Present:
    place = None if point.value is None else scale.place(point.value)
    return Present(point.time, point.value, place, _TRENDS.get(point.condition))


def reading_of(gauge: GaugeState | None, scale: Scale) -> Present | None:
    latest = gauge.latest if gauge else None
    if gauge is None or latest is None or latest.value is None:
        return None
    place = None if latest.flag is Flag.DOUBTFUL else scale.place(latest.value)
    return Present(latest.time, latest.value, place, gauge.trend, gauge.series.source, gauge.recent, latest.flag.word)


def _chart(
    report: StationReport, origin: Point | None, scale: Scale, earlier: list[Reading], gauge: GaugeState | None
) -> Chart | None:
    latest = gauge.latest if gauge else None
    times = [each.time for each in (latest, origin, *report.series[:1]) if each]
    if not times:
        return None
    start = max(times) - DAY
    measured = gauge.series.between(start, latest.time) if gauge and latest else []
    # The bulletins' observations draw whatever part of the day no gauge file covers.
    told = [each for each in earlier if each.time >= start]
    before = [each for each in told if not measured or each.time < measured[0].time]
    after = [each for each in told if measured and each.time > measured[-1].time]
    steps = sorted(later.time - each.time for each, later in pairwise(measured))
    usual = steps[len(steps) // 2] * 2.5 if steps else _JOINED_WITHIN
    past = [*_broken(before, _JOINED_WITHIN, True), *_broken([*measured, *after], max(usual, timedelta(minutes=30)))]
    if not measured and past:
        past.pop()
    forecast = [point for point in report.forecast if point.time >= start]
    if all(point.value is None for point in forecast):
        forecast = []
    return chart_of(scale, past, forecast, origin if origin and origin.time >= start else None)


def _broken(readings: Sequence[Reading], longest: timedelta, closed: bool = False) -> list[Reading]:
    """With a gap wherever readings lie too far apart to be joined."""
    line: list[Reading] = []
    for reading in readings:
        if line and reading.time - line[-1].time > longest:
            line.append(Reading(reading.time, None, Flag.MISSING))
        line.append(reading)
    return [*line, Reading(line[-1].time, None, Flag.MISSING)] if closed and line else line


def _rows(report: StationReport, scale: Scale) -> list[TableRow]:
    def run_of(point: Point) -> object:
        return point.condition if point.value is None and point.time != report.observed_at else point.time

    rows: list[TableRow] = []
    for _, run in groupby(report.series, run_of):
        points = list(run)
        time, value = points[0].time, points[0].value
        until = points[-1].time if len(points) > 1 else None
        dated = not rows or rows[-1].time.day != time.day
        observed = report.observed_at is not None and time <= report.observed_at
        if value is None:
            gap = "uncomputed" if points[0].condition == "未計算" else "missing"
            rows.append(TableRow(time, until, dated, observed, None, gap, 0, 0, None))
        else:
            # A stub remains below the first threshold, so that a low value is not taken for a missing one.
            percent = max(round(scale.prorated(value) * 100), 2)
            place = scale.place(value)
            words = place if scale.values and not scale.can_prorate(value) else None
            rows.append(
                TableRow(time, None, dated, observed, value, "", scale.band(value), percent, place.reached, words)
            )
    return rows


class GaugeView(NamedTuple):
    gauge: Gauge
    names: Names
    reading: Present | None
    csv: str


class RainView(NamedTuple):
    names: Names
    chart: RainChart
    reading: Present
    minutes: int
    csv: str


def gauge_views(river: River, states: Sequence[GaugeState], csvs: dict[int, str]) -> list[GaugeView]:
    """The level gauges, each river's from upstream down: by `km`, and one without it after its predecessor."""
    keyed = []
    courses: dict[str, tuple[int, float]] = {}
    for gauge in river.gauges:
        if gauge.kind is not GaugeKind.RAIN:
            order, km = courses.get(gauge.river, (len(courses), float("inf")))
            courses[gauge.river] = order, km = order, km if gauge.km is None else gauge.km
            state = state_of_gauge(states, gauge)
            reading = reading_of(state, Scale(gauge.thresholds))
            keyed.append(
                ((order, -km), GaugeView(gauge, Names(gauge.name, gauge.kana), reading, csvs.get(id(state), "")))
            )
    return [view for _, view in sorted(keyed, key=lambda each: each[0])]


def rain_views(river: River, states: Sequence[GaugeState], csvs: dict[int, str]) -> list[RainView]:
    kana = {gauge.name: gauge.kana for gauge in river.gauges}
    views = []
    for state in states:
        reading = reading_of(state, Scale(())) if state.series.quantity is Quantity.RAIN else None
        if reading and (chart := rain_chart(hourly_rain(state.series, reading.time - DAY, reading.time))):
            names = Names(state.series.station, kana.get(state.series.station, ""))
            views.append(RainView(names, chart, reading, state.series.rain_minutes, csvs.get(id(state), "")))
    return views
