"""`draft`: from a table of levels to a draft file."""

import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import count
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from site_builder.drafting.compose import Proposal, propose
from site_builder.drafting.draft_file import (
    Draft,
    DraftFault,
    FloodwaterDraft,
    RainDraft,
    ReportedFlooding,
    StationDraft,
    draft_text,
    read_draft,
)
from site_builder.drafting.explanation import heading, reasons
from site_builder.drafting.flood_so_far import Decision, recall, record_of
from site_builder.drafting.issuing import read_attachments
from site_builder.drafting.levels_file import Levels, Values, stations_named
from site_builder.drafting.plausibility import Question, questions_about
from site_builder.drafting.river_office import DRAFTS_FOLDER, RiverOffice
from site_builder.findings import InputError
from site_builder.flood.bulletin import Bulletin, Status
from site_builder.flood.criteria import is_distant
from site_builder.flood.levels import Level
from site_builder.messages import _, joined, recognised
from site_builder.publish.atomic import write_atomically
from site_builder.sources.library_causes import VALUE_CAUSES
from site_builder.sources.telegram import attachments_folder

_BANK = re.compile(r"[（(]?[左右両]岸[）)]?|\s")


@dataclass(frozen=True)
class Request:
    """What an editor adds to the levels."""

    drill: bool = False
    rain: Mapping[float, float] = field(default_factory=dict)  # Millimetres by the hours up to the observation.
    rain_ahead: Mapping[float, float] = field(default_factory=dict)
    rain_text: str = ""
    flooding: Sequence[ReportedFlooding] = ()
    flooding_ended: bool = False
    floodwater: Sequence[FloodwaterDraft] = ()
    overrides: Mapping[str, int] = field(default_factory=dict)
    reason: str = ""
    confirmed: Sequence[str] = ()
    correction: str = ""
    extraordinary: bool = False
    simplified: bool = False
    attachments: Sequence[Path] = ()
    damage: Mapping[str, str] = field(default_factory=dict)  # By station. Its level goes in `overrides`.
    ended_places: Sequence[str] = ()  # Where only some of the earlier flooding has ended, or was reported wrongly.


def questions(office: RiverOffice, levels: Levels, request: Request, now: datetime) -> list[Question]:
    """What the editor must confirm before `make_draft` is given these levels."""
    return questions_about(levels, recall(office, _status(office, request.drill), bool(request.correction)), now)


def _status(office: RiverOffice, drill: bool) -> Status:
    return Status.REAL if office.may_issue and not drill else Status.DRILL


def make_draft(
    office: RiverOffice, levels: Mapping[str, Values], request: Request, now: datetime
) -> tuple[Path, Proposal]:
    river, folder = office.river, office.site / DRAFTS_FOLDER
    try:
        draft = _draft(office, levels, request, folder)
        proposal = propose(office, _as_corrected(office, draft, folder) if request.correction else draft, now)
        proposal = propose(office, _with_distant_forecasts(office, proposal), now)
    except DraftFault as fault:
        raise InputError(river.name, str(fault)) from None
    except ValidationError as error:
        first = error.errors()[0]
        cause = _("{key}: {cause}.", key=first["loc"][0], cause=recognised(first["msg"], VALUE_CAUSES))
        raise InputError(river.name, cause) from None
    read_attachments(office, proposal.draft, folder)
    stem = f"{river.code}-{proposal.draft.observed_at:%Y%m%d-%H%M}"
    # An earlier draft may hold an editor's work, so it is never overwritten.
    path, numbers = folder / f"{stem}.toml", count(2)
    while path.exists():
        path = folder / f"{stem}-{next(numbers)}.toml"
    write_atomically(
        path, draft_text(proposal.draft, heading(proposal, river), reasons(proposal, river)).encode(), True
    )
    return path, proposal


def _draft(office: RiverOffice, levels: Mapping[str, Values], request: Request, folder: Path) -> Draft:
    river = office.river

    def named(name: str) -> list[str]:
        if not (found := stations_named(river, name)):
            names = "、".join(each.name for each in river.stations)
            raise DraftFault(_("{name} is not one of its stations: {names}.", name=name, names=names))
        return found

    status = _status(office, request.drill)
    memory = recall(office, status, bool(request.correction))
    observed_at = max(values[0][0] for values in levels.values())
    overrides = {station: level for name, level in request.overrides.items() for station in named(name)}
    confirmed = {station for name in request.confirmed for station in named(name)}
    damage = {station: text for name, text in request.damage.items() for station in named(name)}
    stations = []
    for station in river.stations:
        name = station.name
        values = tuple(levels.get(name) or [(observed_at, None)])
        decided = _decided(memory.held.get(name), overrides.get(name), request.reason, damage.get(name, ""))
        stations.append(StationDraft(name=name, values=values, confirmed=name in confirmed, **decided))
    reports = []
    for each in request.flooding:
        name, *others = named(each.station)
        if others:
            choices = joined([name, *others], _(" or "))
            raise DraftFault(_("flooding at {place}: say which, {choices}.", place=each.place, choices=choices))
        reports.append(each.model_copy(update={"station": name, "zone": each.zone and office.zone(each.zone).name}))
    periods = [(-timedelta(hours=hours), amount) for hours, amount in request.rain.items()]
    periods += [(timedelta(hours=hours), amount) for hours, amount in request.rain_ahead.items()]
    return Draft(
        river=river.code,
        status="通常" if status is Status.REAL else "訓練",
        follows=memory.follows,
        correction=request.correction,
        rain_text=request.rain_text,
        extraordinary=request.extraordinary,
        simplified=request.simplified,
        attachments=tuple(Path(os.path.relpath(each, folder)).as_posix() for each in request.attachments),
        stations=tuple(stations),
        flooding=_standing_flooding(memory.flooding, reports, request),
        floodwater=tuple(request.floodwater),
        rain=tuple(
            RainDraft(
                start=min(observed_at, observed_at + span),
                end=max(observed_at, observed_at + span),
                millimetres=amount,
                forecast=span > timedelta(0),
            )
            for span, amount in periods
        ),
    )


def _standing_flooding(
    earlier: Sequence[ReportedFlooding], reports: list[ReportedFlooding], request: Request
) -> tuple[ReportedFlooding, ...]:
    """Flooding stands until the editor ends it. A new report of the same place keeps what it leaves unsaid."""
    standing = [] if request.flooding_ended else [each for each in earlier if each.place not in request.ended_places]
    spellings = {_plain(each.place): each.place for each in standing}
    if not request.correction:  # A correction may be of the spelling itself.
        reports = [each.model_copy(update={"place": spellings.get(_plain(each.place), each.place)}) for each in reports]
    named_anew = {report.place for report in reports}
    updated = []
    for report in reports:
        same = next((each for each in standing if each.place == report.place), None)
        if same is None and request.correction:  # The other bank of a known place is what is being corrected.
            others = (each for each in standing if each.place not in named_anew)
            same = next((each for each in others if _without_bank(each.place) == _without_bank(report.place)), None)
        if same:
            standing.remove(same)
            # One bank's districts are not the other's.
            districts = report.districts or (same.districts if _plain(same.place) == _plain(report.place) else ())
            report = report.model_copy(update={"cause": report.cause or same.cause, "districts": districts})
        updated.append(report)
    return (*standing, *updated)


def _plain(place: str) -> str:
    """Readers of a bulletin ignore spaces and the width of characters, so 右田(右岸) and 右田（右岸） are one place."""
    return "".join(unicodedata.normalize("NFKC", place).split())


def _without_bank(place: str) -> str:
    return _BANK.sub("", _plain(place))


def _decided(held: Decision | None, override: int | None, reason: str, damage: str) -> dict[str, Any]:
    """What the editor has decided of a station now, or else what still holds from the last bulletin."""
    if override is None:
        if held is None:
            return {"damage": damage}
        return {"minimum": held.minimum, "reason": held.reason, "damage": damage or held.damage or ""}
    if held and held.damage and override >= Level.ADVISORY:
        damage = damage or held.damage
    if damage:
        return {"minimum": override, "reason": reason, "damage": damage}
    return {"override": override, "reason": reason}


def _as_corrected(office: RiverOffice, draft: Draft, folder: Path) -> Draft:
    """A correction repeats whatever of the current bulletin the editor has not given anew."""
    current = office.timeline(draft.kind).current
    if current is None:
        return draft
    bulletin = current.bulletin
    stored = attachments_folder(office.site / office.loaded.names[bulletin.digest])
    # To correct the rain so far is not to withdraw the rain expected, nor the other way round.
    given_anew = {period.forecast for period in draft.rain}
    kept = [period for period in _rain_of(bulletin) if period.forecast not in given_anew]
    rain = tuple(sorted((*draft.rain, *kept), key=lambda period: period.forecast))
    floodwater = tuple(
        FloodwaterDraft(place=place, arrives=arrival.time, depth_from=low, depth_below=high, deepest=deepest.time)
        for forecast in (bulletin.floodwater if draft.flooding else ())
        for place, arrival, low, high, deepest in forecast.places
        if arrival.time
    )
    attachments = tuple(Path(os.path.relpath(stored / name, folder)).as_posix() for name in bulletin.attachments)
    record = record_of(office, bulletin)
    repeated = {
        "notice": _without_correction(bulletin),
        "rain_text": bulletin.rain_text,
        "floodwater": floodwater,
        "attachments": attachments,
        "extraordinary": record.rain_passed if record and record.rain_passed is not None else bulletin.extraordinary,
    }
    not_given = {key: value for key, value in repeated.items() if not getattr(draft, key)}
    return draft.model_copy(update=not_given | {"rain": rain})


def _rain_of(bulletin: Bulletin) -> tuple[RainDraft, ...]:
    return tuple(
        RainDraft(basin=basin.basin, start=start, end=start + span, millimetres=value, forecast=period.is_forecast)
        for basin in bulletin.rain
        for period in basin.periods
        if (start := period.start) and (span := period.duration) and (value := period.value) is not None
    )


def _without_correction(bulletin: Bulletin) -> str:
    """A bulletin's 注意事項, less the line that made it a correction itself."""
    return re.sub(r"\A第\d+号を訂正します。.*\n?", "", bulletin.notice)


def _with_distant_forecasts(office: RiverOffice, proposal: Proposal) -> Draft:
    """Note since when each distant forecast has held. The previous draft is the record of it, issued or not."""
    draft, criteria = proposal.draft, office.river.criteria
    if criteria.level3_confirm_minutes is None:
        return draft
    last = _previous_draft(office, draft)
    # Over a longer silence nobody can say that the forecast held.
    watched = last and draft.observed_at - last.observed_at <= timedelta(minutes=2 * criteria.level3_confirm_minutes)
    before = {each.name: each.distant_since for each in last.stations} if last and watched else {}
    since = {
        case.facts.station.name: before.get(case.facts.station.name) or case.facts.observed.time
        for case in proposal.cases
        if is_distant(case.facts, criteria)
    }
    stations = tuple(each.model_copy(update={"distant_since": since.get(each.name)}) for each in draft.stations)
    return draft.model_copy(update={"stations": stations})


def _previous_draft(office: RiverOffice, draft: Draft) -> Draft | None:
    earlier = []
    for path in (office.site / DRAFTS_FOLDER).glob(f"{draft.river}-*.toml"):
        with suppress(InputError):
            other = read_draft(path, path.name)
            is_an_earlier_reading = other.has_values and other.observed_at < draft.observed_at
            if other.status == draft.status and is_an_earlier_reading:
                earlier.append(((other.observed_at, len(path.name), path.name), other))
    return max(earlier, key=lambda each: each[0])[1] if earlier else None


def no_levels(office: RiverOffice, request: Request, now: datetime) -> dict[str, Values]:
    """A gap at every station, for flooding that is reported before any level is at hand. Each keeps its level."""
    memory = recall(office, _status(office, request.drill), bool(request.correction))
    standing = _standing_flooding(memory.flooding, list(request.flooding), request)
    if not any(not report.zone for report in standing):
        cause = _("only flooding outside an exception zone can be issued with no levels.")
        raise InputError(office.river.name, cause)
    time = max([now.replace(second=0, microsecond=0), *memory.observed_at.values()])
    return {station.name: [(time, None)] for station in office.river.stations}


def corrects_report_alone(office: RiverOffice, drill: bool) -> bool:
    """Whether the current bulletin told of flooding and gave no levels, so that its correction needs none."""
    memory = recall(office, _status(office, drill), correcting=True)
    return bool(memory.flooding) and memory.current is not None and not memory.current.stations


def levels_of_current(office: RiverOffice, drill: bool) -> dict[str, Values]:
    """The current bulletin's own values, for a correction that changes none."""
    current = office.timeline(_status(office, drill)).current
    columns = current.table.columns if current else ()
    levels = {each.station.name: [point[:2] for point in each.report.series] for each in columns if each.station}
    if not any(levels.values()):
        raise InputError(office.river.name, _("has no bulletin with values to correct. Give them with --levels."))
    return {name: values for name, values in levels.items() if values}
