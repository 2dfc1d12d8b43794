"""The weather-warning stage: each prefecture is worked out from the files that name it."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from site_builder import addresses
from site_builder.atlas.names import parts_of
from site_builder.findings import Finding, FindingKind
from site_builder.flood.municipality import Municipality
from site_builder.flood.regions import is_within
from site_builder.flood.snapshot_order import reconciled
from site_builder.flood.verdict import Caveat
from site_builder.flood.warnings import Hazard, WarningTelegram, town_of
from site_builder.flood.weather import BlindSpot, Heard, Weather, last_words, weather_of
from site_builder.messages import _
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import Inventory, head_of
from site_builder.pipeline.engine.lost_folders import WARNINGS
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.scope import Scope, some_of
from site_builder.pipeline.stages.warning_files import Readings, WarningFile, read_records, read_telegrams
from site_builder.sources.config.settings import SETTINGS_FILE
from site_builder.sources.telegram.warnings import SNAPSHOT


class Warnings(NamedTuple):
    towns: dict[str, Weather] | None  # Of each that a telegram names. None where the site does not follow warnings.
    telegrams: list[WarningTelegram]  # Those that were read and concern the site.


class _Prefecture(NamedTuple):
    towns: dict[str, Weather]
    heard: dict[tuple[Hazard, datetime], list[str]]  # The areas, by the time of the word that their state rests on.
    snapshots: set[str]  # The digests of those that alone tell of a warning, or of its end.


def read_weather(run: Run, context: Context, inventory: Inventory, scope: Scope) -> Warnings:
    if not context.settings.warnings:
        run.one("warnings set aside", sorted(inventory.warnings), partial(_set_aside, inventory.warnings))
        return Warnings(None, [])
    shown = None if scope.towns is None else frozenset(town[:2] for town in scope.towns)
    readings = read_telegrams(run, context, inventory, shown) | read_records(run, context, inventory)
    prefectures = _by_prefecture(run, readings, lost=inventory.loss.touches(WARNINGS))
    _publish_grounds(run, context, readings, prefectures)
    towns: dict[str, Weather] = {}
    for unit in prefectures:
        towns |= unit.value.towns
    concerning = [unit.value for unit in readings.values() if unit.value.by_prefecture]
    return Warnings(towns, [reading.telegram for reading in concerning if reading.telegram])


def warning_problems(towns: Iterable[Municipality]) -> list[str]:
    """For the operator's monitor: each reason that a municipality's warnings may be worse than they are shown."""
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


def _set_aside(names: Collection[str]) -> Made[None]:
    message = _(
        "is set aside: it is a weather warning. To show those, put `warnings = true` in {file}.", file=SETTINGS_FILE
    )
    return Made(None, findings=[Finding(name, message, kind=FindingKind.SET_ASIDE) for name in names])


def _by_prefecture(run: Run, readings: Readings, lost: bool) -> list[BuildUnit[_Prefecture]]:
    named: set[str] = set()
    for unit in readings.values():
        named.update(unit.value.by_prefecture)
    jobs = {}
    for prefecture in sorted(named):
        own = [unit for unit in readings.values() if unit.value.concerns(prefecture)]
        inputs = [unit.token for unit in own], lost
        jobs[prefecture] = Job(inputs, partial(_work_out, prefecture, own, lost, run.now))
    return list(run.stage("warnings", jobs).values())


def _work_out(
    prefecture: str, readings: list[BuildUnit[WarningFile]], lost: bool, now: datetime, _: object
) -> Made[_Prefecture]:
    heard: defaultdict[str, list[Heard]] = defaultdict(list)
    spots = [BlindSpot(Caveat.LOST, None)] if lost else []
    for telegram, by_prefecture, blind_spots in (unit.value for unit in readings):
        spots += blind_spots
        for statement in by_prefecture.get(prefecture, ()):
            assert telegram is not None
            heard[town_of(statement.area)].append(Heard(statement, telegram))
    result, moments = _Prefecture({}, {}, set()), set()
    for town, as_heard in heard.items():
        own_spots = [spot for spot in spots if is_within(town, spot.scope)]
        parts = dict(parts_of(town) or ())
        words = reconciled(as_heard, parts, own_spots, now)
        weather, turning = weather_of(words, parts, own_spots, now)
        result.towns[town] = weather
        moments.update(turning)
        told = last_words([word for word in words if not word.telegram.is_snapshot], now)
        for (hazard, area), word in last_words(words, now).items():
            result.heard.setdefault((hazard, word.statement.as_of), []).append(area)
            without_snapshots = told[hazard, area].statement.kind if (hazard, area) in told else None
            if word.statement.kind != without_snapshots:
                result.snapshots.add(word.telegram.digest)
    return Made(result, moments=moments)


def _publish_grounds(run: Run, context: Context, readings: Readings, prefectures: list[BuildUnit[_Prefecture]]) -> None:
    """What a deploy needs in order to judge a lowering, and the snapshots that a standby could not do without."""
    drill = context.settings.drill
    run.one("warnings heard", ([unit.token for unit in prefectures], drill), partial(_heard, prefectures, drill))
    digests = set().union(*(unit.value.snapshots for unit in prefectures))
    jobs = {}
    for name, unit in readings.items():
        telegram = unit.value.telegram
        if telegram and telegram.digest in digests:
            jobs[name] = Job(unit.token, partial(_copy, context.site / name, telegram.stamp))
    run.stage("warning snapshots", jobs)


def _heard(prefectures: list[BuildUnit[_Prefecture]], drill: bool) -> Made[None]:
    from site_builder.pages.exports.api import warnings_json

    heard: defaultdict[tuple[Hazard, datetime], list[str]] = defaultdict(list)
    for unit in prefectures:
        for word, areas in unit.value.heard.items():
            heard[word] += areas
    return Made(None, {addresses.WARNINGS_HEARD: warnings_json(heard, drill)})


def _copy(path: Path, stamp: str, _: object) -> Made[None]:
    data = head_of(path, SNAPSHOT.limit)
    return Made(None, {addresses.warning_telegram(stamp): data} if data else {})
