"""The stage of every town family: each prefecture's municipalities are worked out from the files that name it."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from site_builder.families.family import TownFamily
from site_builder.families.registry import town_families
from site_builder.findings import Finding, FindingKind
from site_builder.flood.regions import is_within
from site_builder.flood.town_report import TownReport
from site_builder.flood.verdict import Caveat
from site_builder.flood.warnings import town_of
from site_builder.flood.weather import BlindSpot
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import Inventory
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.scope import Scope
from site_builder.pipeline.stages.family_files import FamilyFiles, misdated_finding, record_files, telegram_files


@dataclass(frozen=True, kw_only=True)
class PrefectureReports:
    towns: dict[str, TownReport]
    grounds: list[Any]  # Of each outcome that has any.


@dataclass(frozen=True, kw_only=True)
class FamilyReports:
    family: TownFamily[Any]
    files: FamilyFiles
    prefectures: list[BuildUnit[PrefectureReports]]
    named: dict[str, TownReport]  # Of each municipality that a telegram names.
    blind_spots: list[BlindSpot]
    now: datetime

    def of(self, town: str) -> TownReport:
        """A municipality that no telegram names is still in doubt where one is missing or unreadable."""
        if town in self.named:
            return self.named[town]
        return self.family.work_out(town, [], _around(town, self.blind_spots), self.now).report


def work_out_families(run: Run, context: Context, inventory: Inventory, scope: Scope) -> dict[str, FamilyReports]:
    """The reports of each town family that the site follows, by its name."""
    reports = {}
    for family in town_families():
        if family.is_followed(context.settings):
            reports[family.name] = _work_out_family(run, context, inventory, scope, family)
        else:
            names = sorted(inventory.heads.get(family.name, ()))
            run.one(f"{family.name} set aside", names, partial(_set_aside, family, names))
    return reports


def _set_aside(family: TownFamily[Any], names: Collection[str]) -> Made[None]:
    return Made(None, findings=[Finding(name, family.not_followed_note, kind=FindingKind.SET_ASIDE) for name in names])


def _work_out_family(
    run: Run, context: Context, inventory: Inventory, scope: Scope, family: TownFamily[Any]
) -> FamilyReports:
    shown = None if scope.towns is None else frozenset(town[:2] for town in scope.towns)
    files = telegram_files(run, context, inventory, family, shown) | record_files(run, context, inventory, family)
    spots = [BlindSpot(Caveat.LOST, None)] if inventory.loss.touches(family.name) else []
    prefectures: set[str] = set()
    for unit in files.values():
        prefectures.update(unit.value.by_prefecture)
        spots += [spot for spot in unit.value.blind_spots if spot.at is None or run.now < spot.at + family.matters_for]
    jobs = {}
    for prefecture in sorted(prefectures):
        own = {name: unit for name, unit in files.items() if prefecture in unit.value.by_prefecture}
        own_spots = [spot for spot in spots if spot.scope[:2] in (prefecture, "")]
        inputs = [(name, unit.token) for name, unit in own.items()], own_spots
        jobs[f"{family.name} {prefecture}"] = Job(
            inputs, partial(_work_out, family, prefecture, own, own_spots, run.now)
        )
    units = list(run.stage("warnings", jobs).values())
    named: dict[str, TownReport] = {}
    for worked_out in units:
        named |= worked_out.value.towns
    return FamilyReports(family=family, files=files, prefectures=units, named=named, blind_spots=spots, now=run.now)


def _around(town: str, blind_spots: Iterable[BlindSpot]) -> list[BlindSpot]:
    return [spot for spot in blind_spots if is_within(town, spot.scope)]


def _work_out(
    family: TownFamily[Any], prefecture: str, files: FamilyFiles, spots: list[BlindSpot], now: datetime, _: object
) -> Made[PrefectureReports]:
    heard: defaultdict[str, list[tuple[Any, Any]]] = defaultdict(list)
    for unit in files.values():
        for statement in unit.value.by_prefecture[prefecture]:
            heard[town_of(statement.area)].append((statement, unit.value.telegram))
    reports = PrefectureReports(towns={}, grounds=[])
    moments: set[datetime] = set()
    misdated: set[str] = set()
    for town, words in heard.items():
        outcome = family.work_out(town, words, _around(town, spots), now)
        if outcome.is_named:
            reports.towns[town] = outcome.report
        if outcome.grounds:
            reports.grounds.append(outcome.grounds)
        moments.update(outcome.moments)
        misdated.update(outcome.misdated)
    findings = []
    for name, unit in files.items():
        telegram = unit.value.telegram
        if misdated and telegram.stamp in misdated:
            findings.append(misdated_finding(name, telegram.sent_at, now))
            moments.add(telegram.sent_at)  # The finding is worded anew then.
    return Made(reports, findings=findings, moments=moments)
