"""A site's warning telegrams, snapshots and records of what was not heard, each read once."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from site_builder import addresses
from site_builder.findings import Finding, InputError
from site_builder.flood.clock import iso
from site_builder.flood.dating import NO_CLOCK_IS_THAT_SLOW
from site_builder.flood.retention import SNAPSHOTS_READ, TELEGRAMS_READ, is_credible, still_of_use
from site_builder.flood.verdict import Caveat
from site_builder.flood.warnings import Statement, WarningTelegram
from site_builder.flood.weather import BlindSpot
from site_builder.messages import _
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import InputKind, Inventory
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.river_files import published_statuses
from site_builder.sources.feed import Entry, time_in_link
from site_builder.sources.telegram.records import read_missing
from site_builder.sources.telegram.warning_records import is_gap, is_missing_warning, read_gap
from site_builder.sources.telegram.warnings import WarningHead, hazard_of, parse_warnings, scope_of_link
from site_builder.sources.text import read_bytes


class WarningFile(NamedTuple):
    """One file."""

    telegram: WarningTelegram | None
    by_prefecture: dict[str, list[Statement]]
    blind_spots: list[BlindSpot]

    def concerns(self, prefecture: str) -> bool:
        return prefecture in self.by_prefecture or any(spot.scope[:2] in (prefecture, "") for spot in self.blind_spots)


Readings = dict[str, BuildUnit[WarningFile]]


class _Series(NamedTuple):
    of_use: list[str]
    earlier: list[str]  # Newest first.


def read_telegrams(run: Run, context: Context, inventory: Inventory, shown: Collection[str] | None) -> Readings:
    """Those that are still of use. `shown` are the prefectures to keep statements of; None for all."""
    stamps, heads = inventory.files[InputKind.TELEGRAM], inventory.warnings

    def read(names: list[str]) -> Readings:
        jobs = {}
        for name in sorted(names):
            inputs = stamps[name], context.settings.drill, shown
            jobs[name] = Job(inputs, partial(_read, context, name, heads[name], shown, run.now))
        return run.stage("warning telegrams", jobs, lambda: None)

    all_series = _series(heads, context, run.now)
    names = []
    for series in all_series:
        names += series.of_use
    readings = read(names)
    for series in all_series:
        # However many bad files have come since, the level stands on the last good one.
        is_grounded = any(_is_sound(readings[name].value) for name in series.of_use)
        for name in series.earlier:
            if is_grounded:
                break
            readings |= read([name])
            is_grounded = _is_sound(readings[name].value)
    return readings


def _is_sound(reading: WarningFile) -> bool:
    return reading.telegram is not None and not reading.blind_spots


def _series(heads: Mapping[str, WarningHead], context: Context, now: datetime) -> list[_Series]:
    """Files with no time or an incredible one are counted apart, so that they cannot crowd out the others."""
    as_of = context.preview.as_of if context.preview else None
    statuses = published_statuses(context.settings.drill)
    dated: defaultdict[object, list[tuple[datetime, str]]] = defaultdict(list)
    odd: defaultdict[object, list[str]] = defaultdict(list)
    telegram_times = []
    for name, head in heads.items():
        if as_of and head.sent_at and head.sent_at > as_of:
            continue
        if head.sent_at and is_credible(head.sent_at, now) and head.status in statuses:
            dated[head.series].append((head.sent_at, name))
            telegram_times += [head.sent_at] if head.type.hazard else []
        else:
            odd[head.series].append(name)
    found = [_Series(sorted(names)[-TELEGRAMS_READ:], []) for names in odd.values()]
    latest = max(telegram_times, default=now)
    for files in dated.values():
        files.sort(reverse=True)
        times = [time for time, _ in files]
        kept = still_of_use(times, latest) if heads[files[0][1]].type.hazard else set(times[:SNAPSHOTS_READ])
        of_use = [name for time, name in files if time in kept]
        found.append(_Series(of_use, [name for _, name in files[len(of_use) :]]))
    return found


def _read(
    context: Context, name: str, head: WarningHead, shown: Collection[str] | None, now: datetime, _previous: object
) -> Made[WarningFile]:
    if head.status not in published_statuses(context.settings.drill):
        note = Finding(name, _("is not published: its status is {status}.", status=head.status), note=True)
        return Made(WarningFile(None, {}, []), findings=[note])
    try:
        data = read_bytes(context.site / name, name, head.type.limit)
        telegram = parse_warnings(data, name)
    except InputError as error:
        # A snapshot only repeats what telegrams have said, so a bad one casts no doubt on them.
        spots = [BlindSpot(Caveat.UNREADABLE, head.sent_at, head.type.hazard, head.scope)]
        return Made(WarningFile(None, {}, spots if head.type.hazard else []), findings=[error.finding])
    by_prefecture: defaultdict[str, list[Statement]] = defaultdict(list)
    for statement in telegram.statements:
        if shown is None or statement.area[:2] in shown:
            by_prefecture[statement.area[:2]].append(statement)
    spots = []
    if telegram.hazard and (telegram.cancelled or telegram.damaged):
        caveat = Caveat.WARNINGS_UNKNOWN if telegram.cancelled else Caveat.UNREADABLE
        spots.append(BlindSpot(caveat, telegram.sent_at, telegram.hazard, head.scope, telegram.cancelled))
    findings = [
        Finding(name, _("{damage}. The rest of the telegram is published.", damage=damage))
        for damage in telegram.damaged
    ]
    credible_from = telegram.sent_at - NO_CLOCK_IS_THAT_SLOW
    if credible_from > now:
        message = _("is dated {time}, which is still to come, so it lowers nothing.", time=iso(telegram.sent_at))
        findings.append(
            Finding(
                name, _("{message} Check this machine's clock; if that is right, remove the file.", message=message)
            )
        )
    published = (by_prefecture or telegram.cancelled) and not telegram.is_snapshot
    files = {addresses.warning_telegram(telegram.stamp): data} if published else {}
    return Made(WarningFile(telegram, dict(by_prefecture), spots), files, findings, [credible_from])


def read_records(run: Run, context: Context, inventory: Inventory) -> Readings:
    """The watcher's, of a gap and of missing telegrams."""
    jobs = {}
    for name, stamp in inventory.files[InputKind.SIDECAR].items():
        if is_gap(name) or is_missing_warning(name):
            jobs[name] = Job(stamp, partial(_read_record, context.site / name, name))
    return run.stage("warning records", jobs)


def _read_record(path: Path, name: str, _: object) -> Made[WarningFile]:
    try:
        if is_gap(name):
            return Made(WarningFile(None, {}, [BlindSpot(Caveat.WARNINGS_UNKNOWN, read_gap(path, name))]))
        return Made(WarningFile(None, {}, [_missing(read_missing(path, name)[0])]))
    except InputError as error:
        # Its name still tells a telegram's hazard, region and time.
        as_link = path.name.partition(".")[0] + ".xml"
        named = _missing(Entry(as_link, sent_at=time_in_link(as_link)))
        spot = BlindSpot(Caveat.WARNINGS_UNKNOWN, None) if is_gap(name) else named
        return Made(WarningFile(None, {}, [spot]), findings=[error.finding])


def _missing(entry: Entry) -> BlindSpot:
    return BlindSpot(Caveat.MISSING, entry.sent_at, hazard_of(entry), scope_of_link(entry.url))
