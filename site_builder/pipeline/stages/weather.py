"""What the weather warnings publish beyond any town family, and what they tell the operator's monitor."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple, cast

from site_builder import addresses
from site_builder.families.warnings import WarningGrounds
from site_builder.flood.municipality import Municipality
from site_builder.flood.verdict import Caveat
from site_builder.flood.warnings import Hazard, WarningTelegram
from site_builder.flood.weather import Weather
from site_builder.messages import _
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import head_of
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.scope import some_of
from site_builder.pipeline.stages.family_reports import FamilyReports, PrefectureReports
from site_builder.sources.telegram.warnings import SNAPSHOT


class Warnings(NamedTuple):
    towns: dict[str, Weather] | None  # Of each that a telegram names. None where the site does not follow warnings.
    telegrams: list[WarningTelegram]  # Those that were read and concern the site.


def publish_weather(run: Run, context: Context, reports: FamilyReports | None) -> Warnings:
    """`reports` is None where the site does not follow warnings."""
    if reports is None:
        return Warnings(None, [])
    drill, prefectures = context.settings.drill, reports.prefectures
    run.one("warnings heard", ([unit.token for unit in prefectures], drill), partial(_heard, prefectures, drill))
    _publish_snapshots(run, context, reports)
    concerning = [unit.value.telegram for unit in reports.files.values() if unit.value.by_prefecture]
    return Warnings(cast(dict[str, Weather], reports.named), concerning)


def warning_problems(towns: Iterable[Municipality]) -> list[str]:
    """Each reason that a municipality's warnings may be worse than they are shown, for the operator's monitor."""
    doubted: defaultdict[Caveat, list[str]] = defaultdict(list)
    for town in towns:
        if town.weather and (town.weather.caveats or town.warnings):
            for caveat in town.weather.verdict.caveats:
                doubted[caveat].append(town.names.name)

    def named(caveat: Caveat) -> str:
        return some_of(doubted.get(caveat, []))

    problems = {
        Caveat.WARNINGS_UNKNOWN: _(
            "the weather warnings of {towns} are not known until a snapshot or a telegram tells of them",
            towns=named(Caveat.WARNINGS_UNKNOWN),
        ),
        Caveat.MISSING: _("a warning telegram for {towns} is missing", towns=named(Caveat.MISSING)),
        Caveat.UNREADABLE: _(
            "a warning telegram for {towns} cannot be read: `kawaraban check` names it", towns=named(Caveat.UNREADABLE)
        ),
        Caveat.MISDATED: _(
            "a warning telegram for {towns} is dated in the future: `kawaraban check` names it",
            towns=named(Caveat.MISDATED),
        ),
        Caveat.UNCONFIRMED: _(
            "a weather warning for {towns} has had no word for over 36 hours", towns=named(Caveat.UNCONFIRMED)
        ),
    }
    return [problem for caveat, problem in problems.items() if caveat in doubted]


def _grounds(prefectures: Iterable[BuildUnit[PrefectureReports]]) -> Iterator[WarningGrounds]:
    for unit in prefectures:
        yield from unit.value.grounds


def _heard(prefectures: list[BuildUnit[PrefectureReports]], drill: bool) -> Made[None]:
    """What a deploy needs in order to judge a falling level."""
    from site_builder.pages.exports.warnings_json import warnings_json

    heard: defaultdict[tuple[Hazard, datetime], list[str]] = defaultdict(list)
    for grounds in _grounds(prefectures):
        for (hazard, area), as_of in grounds.heard_at.items():
            heard[hazard, as_of].append(area)
    return Made(None, {addresses.WARNINGS_HEARD: warnings_json(heard, drill)})


def _publish_snapshots(run: Run, context: Context, reports: FamilyReports) -> None:
    """Publishes only the snapshots that a standby could not do without."""
    digests = set().union(*(grounds.snapshots for grounds in _grounds(reports.prefectures)))
    jobs = {}
    for name, unit in reports.files.items():
        telegram = unit.value.telegram
        if telegram and telegram.digest in digests:
            jobs[name] = Job(unit.token, partial(_copy, context.site / name, telegram.stamp))
    run.stage("warning snapshots", jobs)


def _copy(path: Path, stamp: str, _: object) -> Made[None]:
    data = head_of(path, SNAPSHOT.limit)
    return Made(None, {addresses.warning_telegram(stamp): data} if data else {})
