"""Where a bulletin and its river file disagree. The bulletin is what readers see."""

from collections.abc import Iterator

from site_builder.flood.bulletin import Bulletin, StationReport
from site_builder.flood.levels import TOP_MARKS, Mark, mark_of, threshold_value
from site_builder.flood.river import River, Station
from site_builder.messages import _

ROUNDING = 0.0051  # Telegrams round to centimetres what the procedures give to millimetres.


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


def threshold_mismatches(river: River, bulletin: Bulletin) -> Iterator[str]:
    """Each threshold that the bulletin gives, and that the river file has otherwise or has left blank.

    These decide the level of a draft, so the comparison is stricter than that of `disagreements`.
    """
    for report in bulletin.stations:
        station = river.station(report.code, report.name)
        if station is None or not station.thresholds or station.unit is not report.unit:
            continue
        for label, told in report.thresholds:
            mark = mark_of(label)
            if told is None or mark is Mark.OTHER:
                continue
            filed = _filed_value(station, mark)
            if filed is None:
                difference = _("{label} is blank here and {told:.2f} in the bulletin", label=label, told=told)
            elif abs(filed - told) > ROUNDING:
                difference = _(
                    "{label} is {filed:.2f} here and {told:.2f} in the bulletin", label=label, filed=filed, told=told
                )
            else:
                continue
            yield _("station {name}: {difference}", name=station.name, difference=difference)


def _filed_value(station: Station, mark: Mark) -> float | None:
    """A telegram's 計画高水位等 stands for whichever threshold gives the river level 5, or else for its top one."""
    marks = (Mark.FLOODING, *TOP_MARKS) if mark is Mark.DESIGN_OR_OTHER else (mark,)
    values = (threshold_value(station.thresholds, each) for each in marks)
    return next((value for value in values if value is not None), None)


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
        if filed and threshold.value is not None and all(abs(value - threshold.value) > ROUNDING for value in filed):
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
