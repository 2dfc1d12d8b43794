"""The weather-warning stages: each telegram is read once, and each prefecture is worked out from those that name it."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple

from site_builder import addresses
from site_builder.atlas.names import parts_of
from site_builder.flood.clock import iso
from site_builder.flood.dating import NO_CLOCK_IS_THAT_SLOW
from site_builder.flood.verdict import Caveat
from site_builder.flood.warnings import Statement, WarningTelegram, town_of
from site_builder.flood.weather import BlindSpot, Heard, Weather, weather_of
from site_builder.pipeline.context import Context
from site_builder.pipeline.inventory import Inventory, Kind
from site_builder.pipeline.loading import published_statuses
from site_builder.pipeline.scope import Scope
from site_builder.pipeline.units import Job, Made, Run, Unit
from site_builder.sources.findings import Finding, FindingKind, InputError
from site_builder.sources.settings import SETTINGS_FILE
from site_builder.sources.telegram.warnings import WarningHead, parse_warnings
from site_builder.sources.text import read_bytes

# Each telegram restates its whole region, so only the latest few of a hazard and a region are read, as its history.
TELEGRAMS_READ = 20
SNAPSHOTS_READ = 3
_UNDATED = datetime.max.replace(tzinfo=UTC)


class Reading(NamedTuple):
    """One file."""

    telegram: WarningTelegram | None
    by_prefecture: dict[str, list[Statement]]
    blind_spots: list[BlindSpot]

    def concerns(self, prefecture: str) -> bool:
        return prefecture in self.by_prefecture or any(spot.prefecture in (prefecture, "") for spot in self.blind_spots)


def read_weather(run: Run, context: Context, inventory: Inventory, scope: Scope) -> dict[str, Weather] | None:
    """Of each municipality that a telegram names. None where the site does not follow warnings."""
    if not context.settings.warnings:
        run.one("warnings set aside", sorted(inventory.warnings), partial(_set_aside, inventory.warnings))
        return None
    shown = None if scope.towns is None else frozenset(town[:2] for town in scope.towns)
    stamps = inventory.files[Kind.TELEGRAM]
    jobs = {}
    for name in _worth_reading(inventory.warnings, context):
        inputs = stamps[name], context.settings.drill, shown
        jobs[name] = Job(inputs, partial(_read, context, name, inventory.warnings[name], shown, run.now))
    readings = run.stage("warning telegrams", jobs, lambda: None)
    weathers: dict[str, Weather] = {}
    for unit in _by_prefecture(run, readings).values():
        weathers |= unit.value
    return weathers


def _set_aside(names: Collection[str]) -> Made[None]:
    message = f"is set aside: it is a weather warning. To show those, put `warnings = true` in {SETTINGS_FILE}."
    return Made(None, findings=[Finding(name, message, kind=FindingKind.SET_ASIDE) for name in names])


def _worth_reading(heads: Mapping[str, WarningHead], context: Context) -> list[str]:
    as_of = context.preview.as_of if context.preview else None
    series: defaultdict[object, list[tuple[datetime, str]]] = defaultdict(list)
    for name, head in heads.items():
        later = as_of and head.sent_at and head.sent_at > as_of
        if not later:
            series[head.type, head.region if head.type.hazard else "", head.status].append(
                (head.sent_at or _UNDATED, name)
            )
    names = []
    for files in series.values():
        newest_first = [name for _, name in sorted(files, reverse=True)]
        names += newest_first[: TELEGRAMS_READ if heads[newest_first[0]].type.hazard else SNAPSHOTS_READ]
    return sorted(names)


def _read(
    context: Context, name: str, head: WarningHead, shown: Collection[str] | None, now: datetime, _: object
) -> Made[Reading]:
    if head.status not in published_statuses(context.settings.drill):
        note = Finding(name, f"is not published: its status is {head.status}.", note=True)
        return Made(Reading(None, {}, []), findings=[note])
    try:
        data = read_bytes(context.site / name, name, head.type.limit)
        telegram = parse_warnings(data, name)
    except InputError as error:
        # A snapshot only repeats what telegrams have said, so a bad one casts no doubt on them.
        spots = [BlindSpot(Caveat.UNREADABLE, head.sent_at, head.type.hazard, head.prefecture)]
        return Made(Reading(None, {}, spots if head.type.hazard else []), findings=[error.finding])
    by_prefecture: defaultdict[str, list[Statement]] = defaultdict(list)
    for statement in telegram.statements:
        if shown is None or statement.area[:2] in shown:
            by_prefecture[statement.area[:2]].append(statement)
    spots = []
    if telegram.hazard and (telegram.cancelled or telegram.damaged):
        caveat = Caveat.WARNINGS_UNKNOWN if telegram.cancelled else Caveat.UNREADABLE
        spots.append(BlindSpot(caveat, telegram.sent_at, telegram.hazard, head.prefecture))
    findings = [Finding(name, f"{damage}. The rest of the telegram is published.") for damage in telegram.damaged]
    credible_from = telegram.sent_at - NO_CLOCK_IS_THAT_SLOW
    if credible_from > now:
        message = f"is dated {iso(telegram.sent_at)}, which is still to come, so it lowers nothing."
        findings.append(Finding(name, f"{message} Check this machine's clock; if that is right, remove the file."))
    published = by_prefecture and not telegram.is_snapshot
    files = {addresses.warning_telegram(telegram.stamp): data} if published else {}
    return Made(Reading(telegram, dict(by_prefecture), spots), files, findings, [credible_from])


def _by_prefecture(run: Run, readings: Mapping[str, Unit[Reading]]) -> dict[str, Unit[dict[str, Weather]]]:
    named = {prefecture for unit in readings.values() for prefecture in unit.value.by_prefecture}
    jobs = {}
    for prefecture in sorted(named):
        own = [unit for unit in readings.values() if unit.value.concerns(prefecture)]
        jobs[prefecture] = Job([unit.token for unit in own], partial(_work_out, prefecture, own, run.now))
    return run.stage("warnings", jobs)


def _work_out(prefecture: str, readings: list[Unit[Reading]], now: datetime, _: object) -> Made[dict[str, Weather]]:
    heard: defaultdict[str, list[Heard]] = defaultdict(list)
    spots = []
    for telegram, by_prefecture, blind_spots in (unit.value for unit in readings):
        spots += [spot for spot in blind_spots if spot.prefecture in (prefecture, "")]
        for statement in by_prefecture.get(prefecture, ()):
            assert telegram is not None
            heard[town_of(statement.area)].append(Heard(statement, telegram))
    weathers, moments = {}, set()
    for town, words in heard.items():
        weathers[town], turning = weather_of(words, dict(parts_of(town) or ()), spots, now)
        moments.update(turning)
    return Made(weathers, moments=moments)
