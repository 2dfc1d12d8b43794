"""The interactive chart's data and scripts."""

import re
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

from site_builder import addresses
from site_builder.flood.bulletin import Point
from site_builder.flood.clock import iso
from site_builder.flood.course import observations
from site_builder.flood.gauging import DAY, GaugeState, Scale, hourly_rain, state_of_station
from site_builder.flood.quick_table import Column, station_names
from site_builder.flood.readings import Flag, Quantity, Reading
from site_builder.flood.situation import Situation
from site_builder.flood.timeline import TimelineEntry, unamended
from site_builder.pages.engine.theme import Theme
from site_builder.pages.exports.api import Json, encode

WEEK = timedelta(days=7)


class ExplorerAssets(NamedTuple):
    plotly: str
    script: str
    style: str
    megabytes: str
    files: dict[str, bytes]  # All but Plotly's, which is large.


@cache
def _plotly_js() -> bytes:
    from plotly.offline import get_plotlyjs  # Late, since only a build that writes a chart's page needs it.

    script: str = get_plotlyjs()
    return script.encode()


def plotly_bundle() -> bytes:
    """Plotly adds a stylesheet for its maps unless an element with that sheet's id exists. The pages' policy would
    refuse the sheet, and no map is drawn, so empty elements take those ids first."""
    script = _plotly_js()
    ids = [each.decode() for each in re.findall(rb'document\.getElementById\("([0-9a-f]{64})"\)', script)]
    stubs = b".forEach(id=>document.head.append(Object.assign(document.createElement('template'),{id})));\n"
    return encode(ids) + stubs + script


def explorer_assets(theme: Theme) -> ExplorerAssets:
    size, banner = len(_plotly_js()), _plotly_js()[:4096]  # The banner names the version.
    words = {
        each.code: {**each.plain.explorer, "short": each.plain.short_threshold, "japanese": each.japanese}
        for each in theme.languages
    }
    script = b"kawarabanWords=" + encode(words) + b";" + theme.script("explorer").encode()
    style = theme.style("explorer").encode()
    script_path, style_path = addresses.asset("explorer", script, "js"), addresses.asset("explorer", style, "css")
    plotly = addresses.asset("plotly", banner + str(size).encode(), "js")
    return ExplorerAssets(
        plotly, script_path, style_path, f"{size / 1e6:.1f}", {script_path: script, style_path: style}
    )


def _local(time: datetime) -> str:
    """Plotly ignores offsets, so it is given Japan's wall-clock time."""
    return iso(time)[:16]


def _xy(points: list[Reading] | list[Point]) -> Json:
    return {"x": [_local(each.time) for each in points], "y": [each.value for each in points]}


def explorer_data(situation: Situation, drill: bool) -> bytes | None:
    """The latest flood with a day either side; or the last week of readings, if that flood is long past."""
    flood = unamended(situation.timeline.floods[-1]) if situation.timeline.floods else []
    newest = max((gauge.latest.time for gauge in situation.gauges if gauge.latest), default=None)
    if flood and newest and not situation.shown and newest > flood[-1].bulletin.issued_at + WEEK:
        flood = []
    if flood:
        start, end = flood[0].bulletin.issued_at - DAY, flood[-1].bulletin.issued_at + WEEK
        end = min(max(newest or start, flood[-1].bulletin.issued_at), end)
        start = max(start, end - 8 * WEEK)
    elif newest:
        start, end = newest - WEEK, newest
    else:
        return None
    columns = sorted(situation.columns, key=lambda column: -(column.level or 0))
    stations = [_station(column, flood, situation.gauges, start, end) for column in columns]
    stations = [each for each in stations if each["forecasts"] or any(y is not None for y in each["observed"]["y"])]
    if not stations:
        return None
    data = {
        "drill": drill,
        "stations": stations,
        "bulletins": [
            {"serial": each.serial, "x": _local(each.issued_at), "level": each.level, "title": each.title}
            for each in (entry.bulletin for entry in flood)
        ],
        "rain": [
            {"name": gauge.series.station, **_xy(hourly_rain(gauge.series, start, min(end, gauge.latest.time)))}
            for gauge in situation.gauges
            if gauge.series.quantity is Quantity.RAIN and gauge.latest and gauge.latest.time > start
        ],
        "basin_rain": [
            {"name": basin.basin, "x": _local(entry.bulletin.issued_at), "y": period.value, "period": period.label}
            for entry in flood
            for basin in entry.bulletin.rain[:1]
            for period in basin.periods
            if not period.is_forecast
        ],
    }
    return b"kawarabanExplore(" + encode(data) + b");\n"


def _station(
    column: Column, flood: list[TimelineEntry], gauges: tuple[GaugeState, ...], start: datetime, end: datetime
) -> Json:
    report, gauge = column.report, state_of_station(gauges, column)
    measured = gauge.series.between(start, min(end, gauge.until)) if gauge else []
    observed = {each.time: each for each in (*observations(flood, report.key), *measured) if each.value is not None}
    readings = sorted(({each.time: each for each in measured} | observed).values(), key=lambda each: each.time)
    scale = Scale(report.thresholds)
    names = station_names(column)
    return {
        "name": names.name,
        "english": names.english,
        "unit": report.unit,
        "thresholds": [
            {"label": each.label, "mark": each.mark, "value": value, "band": scale.band(value)}
            for value, each in zip(scale.values, scale.thresholds, strict=True)
        ],
        "observed": _xy([Reading(each.time, None) if each.flag is Flag.DOUBTFUL else each for each in readings]),
        "doubtful": _xy([each for each in readings if each.flag is Flag.DOUBTFUL]),
        "forecasts": [
            {"serial": entry.bulletin.serial, **_xy(list(each.series))}
            for entry in flood
            for each in entry.bulletin.stations
            if each.key == report.key and each.peak
        ],
    }
