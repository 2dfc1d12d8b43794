"""Where a bulletin and its river file disagree. The bulletin is what readers see."""

from collections.abc import Iterator

from site_builder.flood.bulletin import Bulletin, StationReport
from site_builder.flood.levels import TOP_MARKS, Mark, threshold_value
from site_builder.flood.river import River, Station
from site_builder.messages import _


def disagreements(river: River, bulletin: Bulletin) -> Iterator[str]:
    # JMA's tables name some areas with their river system and some without.
    filed, told = ("".join(name.split()) for name in (river.name, bulletin.area_name))
    if told and not (filed.endswith(told) or told.endswith(filed)):
        yield _("the name is {name} here and {told} in the bulletin", name=river.name, told=bulletin.area_name)
    for report in bulletin.stations if river.stations else ():
        station = river.station(report.code, report.name)
        if station is None:
            yield _("station {name} ({code}) is in the bulletin but not here", name=report.name, code=report.code)
        else:
            yield from (
                _("station {name}: {difference}", name=station.name, difference=each)
                for each in _of_station(station, report)
            )


def _of_station(station: Station, report: StationReport) -> Iterator[str]:
    if station.name != report.name:
        yield _("the bulletin calls it {name}", name=report.name)
    if station.code and report.code and station.code != report.code:
        yield _("the code is {code} here and {told} in the bulletin", code=station.code, told=report.code)
    if station.thresholds and report.thresholds and station.unit is not report.unit:
        yield _("the unit is {unit} here and {told} in the bulletin", unit=station.unit, told=report.unit)
        return
    for threshold in report.thresholds:
        marks = TOP_MARKS if threshold.mark is Mark.DESIGN_OR_OTHER else (threshold.mark,)
        filed = [value for mark in marks if (value := threshold_value(station.thresholds, mark)) is not None]
        # Telegrams round to centimetres what the procedures give to millimetres.
        if filed and threshold.value is not None and all(abs(value - threshold.value) > 0.0051 for value in filed):
            yield _(
                "{label} is {filed:.2f} here and {told:.2f} in the bulletin",
                label=threshold.label,
                filed=filed[0],
                told=threshold.value,
            )
    if station.towns and report.listed:
        here, there = ({each.town.key: each.town.name for each in side} for side in (station.towns, report.towns))
        if extra := [name for key, name in there.items() if key not in here]:
            yield _("the bulletin also covers {towns}", towns="、".join(extra))
        if missing := [name for key, name in here.items() if key not in there]:
            yield _(
                "the bulletin does not list {towns}, which still takes the station's level", towns="、".join(missing)
            )
