"""What a municipality's first screen lists: the weather warning that leads, if one does, and all else in force."""

from collections.abc import Iterable
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Names
from site_builder.flood.verdict import Verdict
from site_builder.flood.weather import WeatherWarning


class Threat(NamedTuple):
    """One hazard at one level."""

    verdict: Verdict
    parts: list[Names]  # Of a split municipality; empty for the whole.
    river: tuple[str, Names] | None = None
    since: datetime | None = None
    began_earlier: bool = False
    advised: bool = False  # Whether it needs its own advice, beside that of the verdict.


class Threats(NamedTuple):
    """The `threats` of a municipality's templates."""

    leading: Threat | None
    others: list[Threat]
    telegrams: list[WeatherWarning]  # One for each hazard: the latest word of it.
    notices: list[str]  # Of its rivers' bulletins and its warnings. One may say that a level is only a test.

    @property
    def other_hazards(self) -> list[Threat]:
        """For the card, which has room for no more: the gravest of each hazard but the leading warning's."""
        seen = {self.leading.verdict.hazard} if self.leading else set()
        gravest = []
        for threat in self.others:
            if threat.verdict.hazard not in seen:
                gravest.append(threat)
            seen.add(threat.verdict.hazard)
        return gravest


def threats_of(town: Municipality) -> Threats:
    threats = [
        _of_warnings(group) for _, group in groupby(town.warnings, lambda warning: (warning.hazard, warning.kind))
    ]
    leading = threats.pop(0) if town.leading_warning else None
    if leading and town.cause and town.cause.verdict.needs_attention:
        threats.append(Threat(town.cause.verdict, [], (town.cause.code, town.cause.names)))
    threats.sort(key=lambda threat: -threat.verdict.rank)
    others = []
    advised = {town.verdict.hazard}
    for threat in threats:
        level = threat.verdict.level or Level.BELOW
        needs_advice = level >= Level.WARNING or level == town.verdict.level
        others.append(threat._replace(advised=needs_advice and threat.verdict.hazard not in advised))
        advised.add(threat.verdict.hazard)
    latest = {warning.hazard: warning for warning in sorted(town.warnings, key=lambda warning: warning.as_of)}
    notices = [source.brief.notice for source in town.annotated if source.brief]
    notices += [warning.notice for warning in latest.values() if warning.notice]
    return Threats(leading, others, list(latest.values()), list(dict.fromkeys(notices)))


def _of_warnings(group: Iterable[WeatherWarning]) -> Threat:
    warnings = list(group)
    first = min(warnings, key=lambda warning: warning.since)
    parts = [warning.part for warning in warnings if warning.part]
    return Threat(first.verdict, parts, None, first.since, first.began_earlier)
