"""A proposal as the screens show it: each station with its chart, and what has changed since the last bulletin."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from site_builder.drafting.compose import Proposal
from site_builder.drafting.draft_file import ReportedFlooding
from site_builder.drafting.explanation import Ways, advice, level_words, rule_words, shown, when
from site_builder.drafting.phrases import Case
from site_builder.drafting.river_office import RiverOffice
from site_builder.flood.bulletin import Bulletin, Point
from site_builder.flood.gauging import Scale
from site_builder.flood.levels import Level
from site_builder.flood.readings import Reading
from site_builder.flood.river import River, Station
from site_builder.flood.timeline import TimelineEntry, unamended
from site_builder.pages.charts.station_chart import Chart, chart_of

_NOTHING = "なし"
_AT_THE_DESK = Ways(
    rain="「入力を直す」で入力できます",
    extraordinary="「入力を直す」の「大雨特別警報の切替」",
    damage="「堤防の損傷や施設の支障」",
    end_override="「入力を直す」で「基準のとおりに戻す」を選びます。",
    zone_notice="河川の一覧の「訂正・PDF」から印刷します。",
)


class ProposedStation(NamedTuple):
    station: Station
    level: Level
    rule: str
    points: list[tuple[str, str]]  # Times and values in words, the observation first.
    chart: Chart | None


class Difference(NamedTuple):
    subject: str
    before: str
    after: str

    @property
    def is_change(self) -> bool:
        return self.before != self.after


def cautions(proposal: Proposal, river: River, now: datetime) -> list[str]:
    """The proposal's cautions, without the slips in its wording, which are shown as what keeps it from being issued."""
    return advice(replace(proposal, slips=()), river, now, _AT_THE_DESK)


def _flood_so_far(office: RiverOffice, proposal: Proposal) -> Sequence[TimelineEntry]:
    """Empty if this bulletin would be the first."""
    is_first = proposal.memory.next_serial == 1
    return () if is_first else unamended(office.timeline(proposal.draft.kind).floods[-1])


def _observation(entry: TimelineEntry, station: Station) -> Point | None:
    for column in entry.table.columns:
        if column.station and column.station.name == station.name:
            return column.report.observation
    return None


def _chart(case: Case, flood: Sequence[TimelineEntry]) -> Chart | None:
    station, observed = case.facts.station, case.facts.observed
    past = {}
    for entry in flood:
        point = _observation(entry, station)
        if point and point.time < observed.time:
            past[point.time] = Reading(point.time, point.value)
    readings = [*(past[time] for time in sorted(past)[-3:]), Reading(observed.time, observed.value)]
    return chart_of(Scale(station.thresholds), readings, case.facts.forecast, observed)


def station_views(office: RiverOffice, proposal: Proposal) -> list[ProposedStation]:
    stated = {given.name: given.reason or given.damage for given in proposal.draft.stations}
    flood = _flood_so_far(office, proposal)
    views = []
    for case in proposal.cases:
        station = case.facts.station
        series = (case.facts.observed, *case.facts.forecast)
        points = [(when(point.time), shown(point.value, station.unit)) for point in series]
        rule = rule_words(case, office.river, stated[station.name])
        views.append(ProposedStation(station, case.verdict.level, rule, points, _chart(case, flood)))
    return views


def last_bulletin(office: RiverOffice, proposal: Proposal) -> TimelineEntry | None:
    flood = _flood_so_far(office, proposal)
    return flood[-1] if flood else None


def _with_cause(report: ReportedFlooding) -> str:
    return f"{report.place}の{report.cause}" if report.cause else report.place


def differences(last: TimelineEntry, proposal: Proposal, bulletin: Bulletin) -> list[Difference]:
    found = [Difference("種類", last.bulletin.kind_name, bulletin.kind_name)]
    for case in () if proposal.draft.is_report_alone else proposal.cases:
        station = case.facts.station
        before, point = proposal.memory.previous.get(station.name), _observation(last, station)
        found.append(Difference(f"{station.name}のレベル", level_words(before), level_words(case.verdict.level)))
        values = shown(point.value, station.unit) if point else _NOTHING, shown(case.facts.observed.value, station.unit)
        found.append(Difference(f"{station.name}の観測値", *values))
    places = []
    for reports in (proposal.memory.flooding, proposal.draft.flooding):
        places.append("、".join(_with_cause(report) for report in reports if not report.zone) or _NOTHING)
    if places != [_NOTHING, _NOTHING]:
        found.append(Difference("氾濫", *places))
    return found
