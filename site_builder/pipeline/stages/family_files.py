"""A town family's telegrams, and the watcher's records of what it has not heard, each read once."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from site_builder.families.family import FileHead, TownFamily
from site_builder.families.registry import published_copy
from site_builder.families.warnings import WARNINGS
from site_builder.findings import Finding, FindingKind, InputError
from site_builder.flood.clock import iso
from site_builder.flood.dating import NO_CLOCK_IS_THAT_SLOW, is_far_ahead
from site_builder.flood.verdict import Caveat
from site_builder.flood.weather import BlindSpot
from site_builder.messages import _
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import InputKind, Inventory
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.records import came_misdated
from site_builder.pipeline.river_files import published_statuses
from site_builder.sources.feed import Entry, time_in_link
from site_builder.sources.telegram.records import MISDATED_SUFFIX, is_record_of, read_missing
from site_builder.sources.telegram.warning_records import is_gap, read_gap
from site_builder.sources.text import read_bytes


class FamilyFile(NamedTuple):
    """One telegram or record."""

    telegram: Any  # The family's own type. None for a record, and for a file that is not published.
    by_prefecture: dict[str, list[Any]]  # Its statements.
    blind_spots: list[BlindSpot]

    def concerns(self, prefecture: str) -> bool:
        return prefecture in self.by_prefecture or any(spot.scope[:2] in (prefecture, "") for spot in self.blind_spots)


FamilyFiles = dict[str, BuildUnit[FamilyFile]]


def telegram_files(
    run: Run, context: Context, inventory: Inventory, family: TownFamily[Any], shown: Collection[str] | None
) -> FamilyFiles:
    """A family's telegrams that are still of use. `shown` are the prefectures to keep statements of; None for all."""
    stamps, heads = inventory.files[InputKind.TELEGRAM], inventory.heads.get(family.name, {})
    if as_of := context.preview and context.preview.as_of:
        heads = {name: head for name, head in heads.items() if head.sent_at is None or head.sent_at <= as_of}

    def read(names: Iterable[str]) -> FamilyFiles:
        jobs = {}
        for name in sorted(names):
            inputs = stamps[name], context.settings.drill, shown
            jobs[name] = Job(inputs, partial(_read, context, family, name, heads[name], shown, run.now))
        return run.stage("warning telegrams", jobs, lambda: None)

    all_series = family.series(heads, published_statuses(context.settings.drill), run.now)
    files = read(name for series in all_series for name in series.of_use)
    for series in all_series:
        # However many bad files have come since, the level stands on the last good one.
        is_grounded = any(_is_sound(files[name].value) for name in series.of_use)
        for name in series.earlier:
            if is_grounded:
                break
            files |= read([name])
            is_grounded = _is_sound(files[name].value)
    return files


def _is_sound(file: FamilyFile) -> bool:
    return file.telegram is not None and not file.blind_spots


def _read(
    context: Context,
    family: TownFamily[Any],
    name: str,
    head: FileHead,
    shown: Collection[str] | None,
    now: datetime,
    _previous: object,
) -> Made[FamilyFile]:
    if head.status not in published_statuses(context.settings.drill):
        note = Finding(name, _("is not published: its status is {status}.", status=head.status), note=True)
        return Made(FamilyFile(None, {}, []), findings=[note])
    try:
        data = read_bytes(context.site / name, name, head.limit)
        telegram = family.parse(data, name)
    except InputError as error:
        return Made(FamilyFile(None, {}, family.unreadable_spots(head)), findings=[error.finding])
    by_prefecture: defaultdict[str, list[Any]] = defaultdict(list)
    for statement in telegram.statements:
        if shown is None or statement.area[:2] in shown:
            by_prefecture[statement.area[:2]].append(statement)
    findings = [
        Finding(name, _("{damage}. The rest of the telegram is published.", damage=damage))
        for damage in telegram.damaged
    ]
    if is_far_ahead(telegram.sent_at, now):
        findings.append(misdated_finding(name, telegram.sent_at, now))
    is_published = (by_prefecture or telegram.cancelled) and family.is_published(telegram)
    copies = {published_copy(family, telegram.stamp): data} if is_published else {}
    file = FamilyFile(telegram, dict(by_prefecture), family.spots_of(telegram, head))
    return Made(file, copies, findings, [telegram.sent_at - NO_CLOCK_IS_THAT_SLOW])


def misdated_finding(name: str, sent_at: datetime, now: datetime) -> Finding:
    if sent_at <= now:
        return Finding(name, came_misdated(sent_at), kind=FindingKind.MISDATED)
    message = _("is dated {time}, which is still to come, so it lowers nothing.", time=iso(sent_at))
    advised = _("{message} Check this machine's clock; if that is right, remove the file.", message=message)
    return Finding(name, advised, kind=FindingKind.MISDATED)


def record_files(run: Run, context: Context, inventory: Inventory, family: TownFamily[Any]) -> FamilyFiles:
    jobs = {}
    for name, stamp in inventory.files[InputKind.SIDECAR].items():
        if is_record_of(family.name, name):
            jobs[name] = Job(stamp, partial(_read_record, family, context.site / name, name))
        elif family is WARNINGS and is_gap(name):  # Only a standing state can have changed unseen long ago.
            jobs[name] = Job(stamp, partial(_read_gap, context.site / name, name))
    return run.stage("warning records", jobs)


def _read_record(family: TownFamily[Any], path: Path, name: str, _previous: object) -> Made[FamilyFile]:
    caveat = Caveat.MISDATED if name.endswith(MISDATED_SUFFIX) else Caveat.MISSING
    try:
        entry, findings = read_missing(path, name)[0], []
    except InputError as error:
        # Its name still tells a telegram's type, region and time.
        link = path.name.partition(".")[0] + ".xml"
        entry, findings = Entry(link, sent_at=time_in_link(link)), [error.finding]
    return Made(FamilyFile(None, {}, [family.listed_spot(caveat, entry)]), findings=findings)


def _read_gap(path: Path, name: str, _previous: object) -> Made[FamilyFile]:
    try:
        until, findings = read_gap(path, name), []
    except InputError as error:
        until, findings = None, [error.finding]
    return Made(FamilyFile(None, {}, [BlindSpot(Caveat.WARNINGS_UNKNOWN, until)]), findings=findings)
