"""Where a bulletin and its river file disagree. The bulletin is what readers see."""

from collections.abc import Iterator

from site_builder.flood.bulletin import Bulletin, StationReport
from site_builder.flood.levels import TOP_MARKS, Mark, threshold_value
from site_builder.flood.river import River, Station


def disagreements(river: River, bulletin: Bulletin) -> Iterator[str]:
    # JMA's tables name some areas with their river system and some without.
    filed, told = ("".join(name.split()) for name in (river.name, bulletin.area_name))
    if told and not (filed.endswith(told) or told.endswith(filed)):
        yield f"the name is {river.name} here and {bulletin.area_name} in the bulletin"
    for report in bulletin.stations if river.stations else ():
        station = river.station(report.code, report.name)
        if station is None:
            yield f"station {report.name} ({report.code}) is in the bulletin but not here"
        else:
            yield from (f"station {station.name}: {each}" for each in _of_station(station, report))


def _of_station(station: Station, report: StationReport) -> Iterator[str]:
    if station.name != report.name:
        yield f"the bulletin calls it {report.name}"
    if station.code and report.code and station.code != report.code:
        yield f"the code is {station.code} here and {report.code} in the bulletin"
    if station.thresholds and report.thresholds and station.unit is not report.unit:
        yield f"the unit is {station.unit} here and {report.unit} in the bulletin"
        return
    for threshold in report.thresholds:
        marks = TOP_MARKS if threshold.mark is Mark.DESIGN_OR_OTHER else (threshold.mark,)
        filed = [value for mark in marks if (value := threshold_value(station.thresholds, mark)) is not None]
        # Telegrams round to centimetres what the procedures give to millimetres.
        if filed and threshold.value is not None and all(abs(value - threshold.value) > 0.0051 for value in filed):
            yield f"{threshold.label} is {filed[0]:.2f} here and {threshold.value:.2f} in the bulletin"
    if station.towns and report.listed:
        here, there = ({each.town.key: each.town.name for each in side} for side in (station.towns, report.towns))
        if extra := [name for key, name in there.items() if key not in here]:
            yield f"the bulletin also covers {'、'.join(extra)}"
        if missing := [name for key, name in here.items() if key not in there]:
            yield f"the bulletin does not list {'、'.join(missing)}, which still takes the station's level"
