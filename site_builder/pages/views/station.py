"""View models of a reference station, and of the river's other gauges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from site_builder.flood.bulletin import Point, StationReport
from site_builder.flood.course import (
    Crossing,
    Present,
    crossings_of,
    later_of,
    lines_of,
    observed_in,
    peak_ahead,
    present_of,
    reading_of,
)
from site_builder.flood.gauging import DAY, GaugeState, Scale, ThresholdPosition, hourly_rain, scale_of, state_of_gauge
from site_builder.flood.levels import Level, Threshold, Unit
from site_builder.flood.places import Names
from site_builder.flood.quick_table import Change, Column, station_names
from site_builder.flood.readings import Quantity, Reading
from site_builder.flood.river import Gauge, GaugeKind, River
from site_builder.flood.verdict import level_rank
from site_builder.pages.charts.station_chart import Chart, RainChart, chart_of, rain_chart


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
    instead_of_bar: ThresholdPosition | None = (
        None  # Set where no lower threshold is valid, so that a bar would mislead.
    )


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
    peak: Present | None  # None once a newer reading has passed it.
    chart: Chart | None
    rows: list[TableRow]
    has_bars: bool
    thresholds: tuple[Threshold, ...]  # Highest first, the invalid ones last.
    zero: float | None
    towns: tuple[tuple[str, str], ...]
    csv: str
    latest: Present | None = None  # The later of `present` and `reading`.
    crossings: Sequence[Crossing] = ()
    leads: bool = False  # It is the worst, and is shown under the headline too.
    issued_peak: Present | None = None  # The forecast's highest value, whatever has been read since.

    @property
    def has_no_reading(self) -> bool:
        """Whether the bulletin lists it with its present value missing."""
        return self.present is not None and self.present.value is None

    @property
    def other_reading(self) -> Present | None:
        """A gauge's reading that is doubtful, or older than the bulletin's value."""
        return None if self.reading == self.latest else self.reading

    @property
    def folded(self) -> bool:
        """Whether a phone shows its chart only on request: it is below level 3, or at the top of the page already."""
        minor = self.level is not None and self.level < Level.WARNING
        return bool(self.chart and self.rows) and (minor or self.leads)

    @property
    def urgency(self) -> tuple[int, float, float]:
        """Ranks a station by its announced level, then by how high its water is, and then by how high it is
        forecast to be.
        """
        scale = scale_of(self.report.thresholds)

        def height(present: Present | None) -> float:
            if present is None or present.value is None or present.place is None:
                return -1
            return scale.band(present.value) + scale.prorated(present.value)

        return level_rank(self.level), height(self.latest), height(self.peak)


def station_view(
    column: Column, anchor: str, texts: tuple[str, ...], earlier: list[Reading], gauge: GaugeState | None, csv: str
) -> StationView:
    report = column.report
    scale = scale_of(report.thresholds)
    present, reading = observed_in(report), reading_of(gauge, scale)
    peak, issued_peak = peak_ahead(report, gauge), report.peak
    invalid = [each for each in report.thresholds if each.value is None]
    return StationView(
        anchor=anchor,
        names=station_names(column),
        report=report,
        unit=report.unit,
        level=column.level,
        change=column.change,
        texts=texts,
        present=present,
        reading=reading,
        peak=present_of(peak, scale) if peak else None,
        chart=chart_of(scale, *lines_of(report, earlier, gauge, DAY)),
        rows=_rows(report, scale),
        has_bars=bool(scale.values),
        thresholds=(*reversed(scale.thresholds), *invalid),
        zero=column.station.zero if column.station else None,
        towns=tuple((each.town.name, "、".join(each.names)) for each in column.towns),
        csv=csv,
        latest=later_of(present, reading),
        crossings=crossings_of(report),
        issued_peak=present_of(issued_peak, scale) if issued_peak else None,
    )


def with_leader(stations: list[StationView]) -> list[StationView]:
    """The worst one marked. If it has no value, a calmer one does not lead in its place."""
    worst = max(stations, key=lambda station: station.urgency, default=None)
    if worst is None or not (worst.latest or worst.peak):
        return stations
    return [replace(station, leads=True) if station is worst else station for station in stations]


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
