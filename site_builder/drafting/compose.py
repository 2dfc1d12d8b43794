"""A draft and the flood so far to the next bulletin."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from hashlib import sha256
from itertools import pairwise

from site_builder.drafting import phrases
from site_builder.drafting.bulletin_tables import basin_rain, flooded_place, floodwater_forecast, station_report
from site_builder.drafting.draft_file import Draft, DraftFault, ReportedFlooding, StationDraft
from site_builder.drafting.flood_so_far import FloodSoFar, recall
from site_builder.drafting.phrases import Breach, Case
from site_builder.drafting.proofreading import blanks, contradictions
from site_builder.drafting.river_office import RiverOffice
from site_builder.flood.bulletin import (
    Bulletin,
    MainText,
    Named,
    Point,
    Status,
)
from site_builder.flood.criteria import Facts, Rule, StationRuling, as_printed, judge, kind_code
from site_builder.flood.gauging import Scale
from site_builder.flood.levels import BANDS, LIFTED_CODE, Level, threshold_value
from site_builder.flood.quick_table import announced_level
from site_builder.flood.river import River, Station
from site_builder.messages import _

_SECOND = timedelta(seconds=1)
_LONGEST_FORECAST = timedelta(days=3)


@dataclass(frozen=True)
class Proposal:
    draft: Draft  # With its wording brought up to date.
    memory: FloodSoFar
    cases: list[Case]
    bulletin: Bulletin | None  # None if no bulletin is due.
    slips: tuple[str, ...] = ()  # In its wording. It can be saved and shown with these, but not issued.


def propose(office: RiverOffice, draft: Draft, now: datetime) -> Proposal:
    river = office.river
    memory = recall(office, draft.kind, bool(draft.correction))
    _check(river, draft, memory)
    given = {each.name: each for each in draft.stations}
    cases = [_case(river, station, given[station.name], draft, memory) for station in river.stations]
    level = max(case.verdict.level for case in cases)
    code = kind_code(level, memory.level, bool(draft.floodwater))
    if code is None and draft.correction:
        code = LIFTED_CODE
    if draft.floodwater and not any(case.breaches for case in cases):
        raise DraftFault(_("a floodwater forecast needs the [[flooding]] that it is about."))
    if draft.extraordinary and level is Level.BELOW:
        raise DraftFault(
            _("an extraordinary bulletin says that the danger is still to come, but no station has a level.")
        )

    rain_passed_in = "・".join(office.places.prefectures[each].name for each in river.prefectures) or river.name
    if not draft.extraordinary:
        rain_passed_in = ""
    damage = {each.name: each.damage for each in draft.stations}
    headline = phrases.headline(river.name, cases, memory.level, rain_passed_in, damage) if code else ""
    causes_differ = len({breach.cause for case in cases for breach in case.breaches}) > 1
    texts = {}
    for station, case in zip(river.stations, cases, strict=True):
        texts[station.name] = phrases.main_text(case, river.name, damage[station.name], causes_differ)
    draft = _reworded(draft, headline, texts)
    if code is None:
        return Proposal(draft, memory, cases, None)
    slips = (*blanks(draft, river, memory), *contradictions(draft, cases, memory, headline, texts))
    return Proposal(draft, memory, cases, _bulletin(office, draft, memory, cases, code, now), slips)


def _check(river: River, draft: Draft, memory: FloodSoFar) -> None:
    names = [each.name for each in river.stations]
    if sorted(each.name for each in draft.stations) != sorted(names):
        raise DraftFault(_("needs one [[stations]] for each of {names}.", names="、".join(names)))
    for station in draft.stations:
        times = [time for time, _ in station.values]
        times_rise = all(time < later for time, later in pairwise(times))
        if not times_rise or times[-1] - times[0] > _LONGEST_FORECAST:
            cause = _(
                "{station}: the times must rise, and lie within three days of the observation.", station=station.name
            )
            raise DraftFault(cause)
        if times[0] < (last := memory.observed_at.get(station.name, times[0])):
            cause = _(
                "{station}: its observation, {time:%Y-%m-%d %H:%M}, is earlier than the last bulletin's, "
                "{last:%Y-%m-%d %H:%M}. Is this an old file?",
                station=station.name,
                time=times[0],
                last=last,
            )
            raise DraftFault(cause)
        decided_level = station.override or station.minimum
        if station.damage and decided_level < Level.ADVISORY:
            cause = _(
                "{station}: damage needs the level that the offices have agreed, from 2 to 5: --override "
                "{station}=4, or minimum = 4 in the draft.",
                station=station.name,
            )
            raise DraftFault(cause)
        if decided_level and not (station.reason or station.damage):
            raise DraftFault(_("{station}: an override needs its reason.", station=station.name))
    for each in draft.flooding:
        if each.station not in names:
            cause = _(
                "flooding at {place}: {station} is not one of {names}.",
                place=each.place,
                station=each.station,
                names="、".join(names),
            )
            raise DraftFault(cause)
        if each.zone and each.zone not in (zone.name for zone in river.exception_zones):
            cause = _(
                "flooding at {place}: {river} has no exception zone {zone}.",
                place=each.place,
                river=river.name,
                zone=each.zone,
            )
            raise DraftFault(cause)
    if draft.correction and memory.current is None:
        raise DraftFault(_("there is no bulletin to correct."))
    is_drill_correction = bool(draft.correction) and draft.kind is Status.DRILL
    if is_drill_correction and memory.current and memory.current.status is Status.REAL:
        raise DraftFault(
            _("第{number}号 is a real bulletin, so a 訓練 cannot correct it.", number=memory.current.serial)
        )
    if any(each.end <= each.start for each in draft.rain):
        raise DraftFault(_("a [[rain]] must end after it starts."))


def _case(river: River, station: Station, given: StationDraft, draft: Draft, memory: FloodSoFar) -> Case:
    scale = Scale(station.thresholds)
    observed, *forecast = (_point(station, scale, time, value) for time, value in given.values)
    reports = [each for each in draft.flooding if each.station == station.name and not each.zone]
    previous = memory.previous.get(station.name, Level.BELOW)
    if observed.value is None and _report_has_moved(station, draft, memory):
        previous = memory.before_corrected.get(station.name, Level.BELOW)
    highest = memory.highest.get(station.name, Level.BELOW)
    # An extraordinary bulletin is issued at once, on the longest outlook there is.
    confirmed = given.confirmed or draft.extraordinary
    facts = Facts(station, observed, tuple(forecast), previous, highest, bool(reports), given.distant_since, confirmed)
    verdict = judge(facts, river.criteria)
    if given.damage:  # It can only add to the danger that the water shows.
        given = given.model_copy(update={"override": 0, "minimum": given.override or given.minimum})
    is_overridden = given.override and given.override != verdict.level
    is_held_up = not given.override and given.minimum > verdict.level
    has_no_thresholds = all(threshold_value(station.thresholds, mark) is None for mark in BANDS)
    if is_overridden:
        if reports:
            cause = _("{station}: its level cannot be lowered while flooding is reported there.", station=station.name)
            raise DraftFault(cause)
        verdict = StationRuling(Level(given.override), Rule.OVERRIDDEN)
    elif is_held_up:
        verdict = StationRuling(Level(given.minimum), Rule.OVERRIDDEN)
    elif observed.value is not None and has_no_thresholds:
        cause = _(
            "{station} has no thresholds in its river file. Import a telegram, or enter them.", station=station.name
        )
        raise DraftFault(cause)
    breaches = tuple(Breach(each.place, each.cause, _is_news(each, memory)) for each in reports)
    return Case(facts, verdict, station.river or river.name, breaches)


def _is_news(report: ReportedFlooding, memory: FloodSoFar) -> bool:
    """A new place, or a new cause at a known one, as when the levee gives way where the river was overflowing."""
    return not any(known.place == report.place and report.cause in ("", known.cause) for known in memory.flooding)


def _report_has_moved(station: Station, draft: Draft, memory: FloodSoFar) -> bool:
    """Whether a correction puts the flooding on another stretch, so that this station's level 5 was the mistake."""
    before, after = (
        {each.station for each in reports if not each.zone} for reports in (memory.flooding, draft.flooding)
    )
    return bool(draft.correction and after) and station.name in before - after


def _point(station: Station, scale: Scale, time: datetime, value: float | None) -> Point:
    if value is None:
        return Point(time, None, None, "欠測")
    printed = as_printed(value)
    return Point(time, printed, _band(station, scale, printed), "正常")


def _band(station: Station, scale: Scale, value: float) -> int:
    return 5 if station.flooding_at is not None and value >= station.flooding_at else scale.band(value)


def _mark(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:6]


def is_own_wording(draft: Draft, text: str) -> bool:
    """Whether the editor wrote this headline or 主文, so that it no longer follows the facts."""
    return bool(text) and _mark(text) not in draft.proposed


def _reworded(draft: Draft, headline: str, texts: dict[str, str]) -> Draft:
    def chosen(written: str, proposed: str) -> str:
        return written if is_own_wording(draft, written) else proposed

    stations = tuple(each.model_copy(update={"text": chosen(each.text, texts[each.name])}) for each in draft.stations)
    marks = tuple(_mark(text) for text in (headline, *texts.values()) if text)
    return draft.model_copy(
        update={"headline": chosen(draft.headline, headline), "stations": stations, "proposed": marks}
    )


def _bulletin(
    office: RiverOffice, draft: Draft, memory: FloodSoFar, cases: list[Case], code: str, now: datetime
) -> Bulletin:
    river, current = office.river, memory.current
    level = max(case.verdict.level for case in cases)
    if announced_level(draft.headline) not in (None, level):
        cause = _(
            "the headline names another level than the stations give ({level}). Mend it, or empty it.", level=level
        )
        raise DraftFault(cause)
    # It must come after the bulletin it follows, even on an exercise's stopped clock.
    sent_at = max(now, draft.observed_at, current.sent_at + _SECOND if current else now).replace(microsecond=0)
    correction = f"第{memory.next_serial - 1}号を訂正します。{draft.correction}" if draft.correction else ""
    issuers = tuple("".join(each.split()) for each in river.issuers or (office.settings.operator or "訓練",))
    watercourses = {each.name: each for each in river.rivers}
    head = Bulletin(
        area=river.code,
        area_name=river.name,
        sent_at=sent_at,
        issued_at=sent_at.replace(second=0),
        title=river.name + phrases.KIND_NAMES[code],
        kind_code=code,
        kind_name=phrases.KIND_NAMES[code],
        kind_condition=phrases.condition(code),
        serial=memory.next_serial,
        headline=draft.headline,
        status=draft.kind,
        editorial_office=office.settings.issuing_office or issuers[0],
        issuers=issuers,
        rivers=river.rivers or (Named(river.code[:10], river.name),),
        prefectures=tuple(Named(f"{each}0000", office.places.prefectures[each].name) for each in river.prefectures),
        notice="\n".join(filter(None, (correction, draft.notice))),
        extraordinary=draft.is_extraordinary,
    )
    reports = [each for each in draft.flooding if not each.zone]
    flooded = tuple(flooded_place(office, each) for each in reports)
    if draft.simplified:  # The headline alone, but for districts that the editor has named.
        return replace(head, flooded=flooded) if any(each.districts for each in reports) else head
    texts = {each.name: each.text for each in draft.stations}
    mains = []
    for case in cases:
        station, text = case.facts.station, texts[case.facts.station.name]
        if (announced_level(text) or Level.BELOW) != case.verdict.level:
            cause = _(
                "{station}: its 主文 does not start with its level ({level}). Mend it, empty it, or override.",
                station=station.name,
                level=case.verdict.level,
            )
            raise DraftFault(cause)
        if text:
            mains.append(MainText(text, (station.key,), (watercourses.get(case.river, Named("", case.river)),)))
    return replace(
        head,
        main_texts=tuple(mains),
        stations=tuple(map(station_report, cases)),
        flooded=flooded,
        floodwater=(floodwater_forecast(draft, reports[0].place, head),) if draft.floodwater else (),
        rain_text=draft.rain_text,
        rain=basin_rain(draft, river),
        offices=river.contacts,
    )
