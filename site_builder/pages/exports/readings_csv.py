"""Each station's readings as CSV."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from hashlib import sha256
from typing import NamedTuple

from site_builder import addresses
from site_builder.flood.course import observations
from site_builder.flood.gauging import QUANTITIES, GaugeState, state_of_station
from site_builder.flood.readings import Quantity, Reading
from site_builder.flood.situation import Situation
from site_builder.pages.exports.excel_csv import csv_file, inert, time_cell

DOWNLOAD_SPAN = timedelta(days=31)


class ReadingsCsv(NamedTuple):
    path: str
    data: bytes
    station_key: str
    gauge: GaugeState | None


def station_downloads(situation: Situation, drill: bool) -> list[ReadingsCsv]:
    """A file for each station and gauge: its last month of readings, and what the latest flood's bulletins observed."""
    flood = situation.timeline.floods[-1] if situation.timeline.floods else ()
    area = situation.river.code
    downloads = []
    for column in situation.columns:
        report, gauge = column.report, state_of_station(situation.gauges, column)
        told = observations(flood, report.key)
        if gauge or told:
            rows = _reading_rows(report.name, QUANTITIES[report.unit], gauge, told, drill)
            plain = report.key.isascii() and report.key.isdigit() and len(report.key) <= 20
            stem = report.key if plain else _stem(report.key)
            downloads.append(ReadingsCsv(addresses.river_file(area, f"{stem}.csv"), csv_file(rows), report.key, gauge))
    for gauge in situation.gauges:
        if not any(each.gauge is gauge for each in downloads):
            series = gauge.series
            rows = _reading_rows(series.station, series.quantity, gauge, [], drill)
            path = addresses.river_file(area, f"{series.quantity}-{_stem(series.station)}.csv")
            downloads.append(ReadingsCsv(path, csv_file(rows), "", gauge))
    return downloads


def _stem(name: str) -> str:
    return sha256(name.encode()).hexdigest()[:8]


def _reading_rows(
    name: str, quantity: Quantity, gauge: GaugeState | None, told: list[Reading], drill: bool
) -> Iterator[Sequence[object]]:
    mark, name = "【訓練】" if drill else "", inert(name)
    readings = {each.time: (each, mark + "洪水予報") for each in told}
    if gauge and gauge.latest:
        source = inert(mark + gauge.series.source)
        for each in gauge.series.between(gauge.latest.time - DOWNLOAD_SPAN, gauge.until):
            if each.value is not None or each.time not in readings:
                readings[each.time] = each, source
    yield "station", "time", "quantity", "value", "flag", "source"
    for time in sorted(readings):
        reading, source = readings[time]
        yield name, time_cell(time), quantity, "" if reading.value is None else reading.value, reading.flag.word, source
