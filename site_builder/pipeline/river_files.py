"""Reads one river's files."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path

from site_builder.findings import Finding, InputError
from site_builder.flood.bulletin import Bulletin, Status
from site_builder.flood.places import Gazetteer
from site_builder.flood.records import Closure, Missing
from site_builder.flood.river import River
from site_builder.messages import _
from site_builder.pipeline.engine.inventory import Stamps, head_of
from site_builder.sources.rivers.reading import RIVERS_FOLDER, read_river
from site_builder.sources.telegram import (
    BULLETINS_FOLDER,
    TELEGRAM_LIMIT,
    Clue,
    OtherTelegram,
    clue_from,
    read_telegram,
)
from site_builder.sources.telegram.records import (
    MISDATED_SUFFIX,
    MISSING_SUFFIX,
    read_closure,
    read_missing,
    record_named,
)

ISSUED_FOLDER = f"{BULLETINS_FOLDER}/issued"


@dataclass(slots=True)
class Loaded:
    river: River
    file: str = ""  # The river file, if there is one.
    bulletins: list[Bulletin] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)  # Each bulletin's file, by digest.
    unreadable: list[datetime | None] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    missing: list[Missing] = field(default_factory=list)
    closures: list[Closure] = field(default_factory=list)
    lost: bool = False
    wrong_dates: list[datetime] = field(default_factory=list)  # Of the telegrams that came dated in the future.


# By area and file: the file's stamps, and its bulletin. A watcher keeps this between builds.
Held = dict[str, dict[str, tuple[object, Bulletin]]]


def published_statuses(drill: bool) -> tuple[Status, ...]:
    return (Status.REAL, Status.DRILL) if drill else (Status.REAL,)


def load_river(
    site: Path, area: str, files: Mapping[str, object], places: Gazetteer, drill: bool, held: Held | None = None
) -> Loaded:
    """`files` has each of the area's files with its stamps."""
    loaded = Loaded(River(area, ""))
    before = held.get(area, {}) if held else {}
    parsed, clues = {}, []
    for name in sorted(files):
        if name.startswith(RIVERS_FOLDER + "/"):
            _add_river_file(loaded, site, name, places)
            continue
        if record_named(name):
            _add_record(loaded, site, name)
            continue
        stamps, bulletin = before.get(name, (None, None))
        try:
            if bulletin is None or stamps != files[name]:
                bulletin = read_telegram(site / name, name, places)
        except InputError as error:
            loaded.findings.append(error.finding)
            clue = clue_from(head_of(site / name, TELEGRAM_LIMIT), name)
            if clue.status in published_statuses(drill) and not isinstance(error, OtherTelegram):
                clues.append(clue)
            continue
        parsed[name] = files[name], bulletin
        _add_bulletin(loaded, site, name, bulletin, drill)
    _add_unreadable(loaded, clues)
    if held is not None:
        held[area] = parsed
    if not loaded.file:
        loaded.river = _river_without_a_file(area, loaded.bulletins, places)
    return loaded


def latest_relayed(loaded: Loaded) -> Bulletin | None:
    """The newest real bulletin that gives thresholds and was not issued on this site."""
    relayed = [
        bulletin
        for bulletin in loaded.bulletins
        if bulletin.status is Status.REAL
        and not loaded.names[bulletin.digest].startswith(f"{ISSUED_FOLDER}/")
        and any(station.thresholds for station in bulletin.stations)
    ]
    return max(relayed, key=_age, default=None)


def _add_unreadable(loaded: Loaded, clues: list[Clue]) -> None:
    withdrawn = {bulletin.sent_at for bulletin in loaded.bulletins if bulletin.cancelled}
    for clue in clues:
        sent_at = clue.sent_at
        # Sent in the same second as a readable one it is a bad copy of that, unless it is the 取消 that wins the tie.
        if sent_at and clue.cancels and sent_at not in withdrawn:
            sent_at += timedelta(microseconds=1)
        loaded.unreadable.append(sent_at)


def _river_without_a_file(area: str, bulletins: list[Bulletin], places: Gazetteer) -> River:
    river = River(area, area)
    if known := places.areas.get(area):
        river = replace(river, name=known.names.name, english=known.names.english, prefectures=known.prefectures)
    named = [bulletin for bulletin in bulletins if bulletin.area_name]
    return replace(river, name=max(named, key=_age).area_name) if named else river


def _age(bulletin: Bulletin) -> tuple[datetime, str]:
    return bulletin.sent_at, bulletin.digest


def _add_river_file(loaded: Loaded, site: Path, name: str, places: Gazetteer) -> None:
    if loaded.file:
        loaded.findings.append(
            Finding(name, _("is ignored: {file} has the same code, {code}.", file=loaded.file, code=loaded.river.code))
        )
        return
    river, findings = read_river(site / name, name, places)
    loaded.findings += findings
    if river:
        loaded.river, loaded.file = river, name


def _add_record(loaded: Loaded, site: Path, name: str) -> None:
    """One that cannot be read leaves the river no calmer: a telegram is still missing, and nothing is closed."""
    is_missing = name.endswith(MISSING_SUFFIX)
    try:
        if is_missing:
            entry, findings = read_missing(site / name, name)
            loaded.missing.append(Missing(entry.sent_at, entry.text))
        elif name.endswith(MISDATED_SUFFIX):
            entry, findings = read_missing(site / name, name)
            loaded.wrong_dates += [entry.sent_at] if entry.sent_at else []
        else:
            closure, findings = read_closure(site / name, name)
            loaded.closures.append(closure)
    except InputError as error:
        findings = [error.finding]
        if is_missing:
            loaded.missing.append(Missing(None))
    loaded.findings += findings


def _add_bulletin(loaded: Loaded, site: Path, name: str, bulletin: Bulletin, drill: bool) -> None:
    if bulletin.area != loaded.river.code:
        loaded.findings.append(
            Finding(name, _("is left out: it names two areas, {area} and another.", area=bulletin.area))
        )
        return
    if bulletin.status not in published_statuses(drill):
        loaded.findings.append(
            Finding(name, _("is not published: its status is {status}.", status=bulletin.status), note=True)
        )
        return
    for damage in bulletin.damaged:
        loaded.findings.append(Finding(name, _("{damage}. The rest of the bulletin is published.", damage=damage)))
    if bulletin.level is None and not (bulletin.lifts or bulletin.cancelled) and bulletin.kind_code:
        cause = _(
            "kind code {code} is unknown, so the bulletin is shown as in force with no level.", code=bulletin.kind_code
        )
        loaded.findings.append(Finding(name, cause, note=True))
    twin = loaded.names.get(bulletin.digest)
    if twin is None:
        loaded.bulletins.append(bulletin)
    else:
        index = next(index for index, other in enumerate(loaded.bulletins) if other.digest == bulletin.digest)
        if _preference(site / twin, loaded.bulletins[index]) <= _preference(site / name, bulletin):
            return
        loaded.bulletins[index] = bulletin
    loaded.names[bulletin.digest] = name


def _preference(path: Path, bulletin: Bulletin) -> tuple[bool, bool, bytes]:
    """Among copies of one telegram, whatever their names: one with a sidecar, then one as JMA saves it."""
    data = head_of(path, TELEGRAM_LIMIT)
    as_sent = data.startswith(b"<?xml") and b"\r" not in data and "洪水".encode() in data
    return not (bulletin.extraordinary or bulletin.attachments), not as_sent, data


def with_sidecars(files: Stamps, sidecars: Mapping[str, Stamps]) -> Mapping[str, object]:
    """`sidecars` is by the telegram's name without its suffix."""
    if not sidecars:
        return dict(files)
    stamps: dict[str, object] = {}
    for name, stamp in files.items():
        beside = sidecars.get(name[: -len(".xml")])
        stamps[name] = (stamp, beside) if beside else stamp
    return stamps


def sidecars_by_telegram(files: Stamps) -> dict[str, Stamps]:
    found: dict[str, Stamps] = {}
    for name, stamp in files.items():
        found.setdefault(name.partition(".files/")[0] if ".files/" in name else name[:-5], {})[name] = stamp
    return found
