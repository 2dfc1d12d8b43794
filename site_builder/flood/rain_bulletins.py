"""JMA's 気象防災速報 of linear rainbands and record rain, and which of them a municipality shows.

A bulletin has no level, no expiry and no 解除. docs/rain-bulletins.md has the rules, with cases.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from site_builder.flood.alerts import OTHER_TOPIC, Alert, AlertReport, AlertState, Rainfall
from site_builder.flood.bulletin import InfoType
from site_builder.flood.dating import DatingRule, is_far_ahead
from site_builder.flood.places import Names
from site_builder.flood.verdict import Caveat
from site_builder.flood.warnings import Hazard
from site_builder.flood.weather import BlindSpot, wrong_dates_in

SHOWN_FOR = timedelta(hours=3)  # JMA issues 線状降水帯発生 again after this long, if the rain lasts.


class RainTopic(StrEnum):
    """Gravest first."""

    RAINBAND = "rainband"
    RECORD_RAIN = "record_rain"
    RAINBAND_EXPECTED = "rainband_expected"
    OTHER = OTHER_TOPIC


@dataclass(frozen=True, kw_only=True)
class RainEvent:
    """One thing that a bulletin reports in one of its areas."""

    topic: RainTopic
    name: str
    area: str  # The code of the subdivision, or of the municipality.
    where: Names
    rainfalls: tuple[Rainfall, ...] = ()


class RainStatement(NamedTuple):
    area: str  # A municipality's code.
    events: tuple[RainEvent, ...]  # Empty where an amendment does not name it, and so may take it off.


@dataclass(frozen=True, kw_only=True)
class RainBulletin:
    event_id: str  # An amendment has the whole of its original's. A later bulletin shares only the first half.
    info_type: InfoType
    sent_at: datetime
    issued_at: datetime
    stamp: str
    title: str
    headline: str
    notice: str
    issuer: str
    statements: tuple[RainStatement, ...]
    damaged: tuple[str, ...]

    @property
    def cancelled(self) -> bool:
        return self.info_type is InfoType.CANCELLATION


class HeardRain(NamedTuple):
    statement: RainStatement
    bulletin: RainBulletin

    @property
    def alerts_the_town(self) -> bool:
        return bool(self.statement.events) and not self.bulletin.cancelled


@dataclass(frozen=True, kw_only=True)
class TownRain:
    report: AlertReport
    moments: list[datetime]  # When the clock alone changes the report.
    misdated: list[str]  # The stamps of the bulletins whose dates are not believed.


def _latest(words: Sequence[HeardRain]) -> HeardRain:
    """An amendment wins a tie with its original, and a 取消 with anything."""

    def order(word: HeardRain) -> tuple[datetime, bool, bool, str]:
        bulletin = word.bulletin
        return bulletin.sent_at, bulletin.cancelled, bulletin.info_type is InfoType.CORRECTION, bulletin.stamp

    return max(words, key=order)


_DATING: DatingRule[HeardRain] = DatingRule(
    sent_at=lambda word: word.bulletin.sent_at, weight=lambda word: int(word.alerts_the_town), current=_latest
)


def rain_in_town(heard: Iterable[HeardRain], blind_spots: Sequence[BlindSpot], now: datetime) -> TownRain:
    """Each EventID is worked out by itself, since a later bulletin adds to an earlier one and never ends it."""
    by_event: defaultdict[str, list[HeardRain]] = defaultdict(list)
    for word in heard:
        by_event[word.bulletin.event_id].append(word)
    alerts: list[Alert] = []
    moments: list[datetime] = []
    misdated: list[str] = []
    caveats: set[Caveat] = {spot.caveat for spot in blind_spots if spot.caveat is not Caveat.MISDATED}
    for words in by_event.values():
        believed = _DATING.believe(words, now, wrong_dates_in(blind_spots))
        current = [alert for alert in _alerts_of(believed.words) if now < alert.shown_until]
        alerts += current
        moments += [*believed.moments, *(alert.shown_until for alert in current)]
        misdated += [word.bulletin.stamp for word in believed.misdated]
        if any(believed.misdated or is_far_ahead(alert.sent_at, now) for alert in current):
            caveats.add(Caveat.MISDATED)
    report = AlertReport(alerts=_one_of_each(alerts), caveats=tuple(sorted(caveats)))
    return TownRain(report=report, moments=moments, misdated=misdated)


def _alerts_of(words: Sequence[HeardRain]) -> list[Alert]:
    """The alerts of one EventID: what its latest telegram says, and what that has withdrawn or taken off."""
    last = _latest(words)
    state = AlertState.CORRECTED if last.bulletin.info_type is InfoType.CORRECTION else AlertState.ISSUED
    alerts = _alerts_in(last, state)
    standing = {alert.key for alert in alerts}
    earlier = [word for word in words if word is not last and word.alerts_the_town]
    if all(word.bulletin.info_type is InfoType.ISSUE for word in words):  # Only an amendment takes anything off.
        others = [alert for word in earlier for alert in _alerts_in(word, AlertState.ISSUED)]
        return alerts + [alert for alert in others if alert.key not in standing]
    ending = AlertState.WITHDRAWN if last.bulletin.cancelled else AlertState.REMOVED
    amendment = last.bulletin
    for alert in _alerts_in(_latest(earlier), ending) if earlier else ():
        if alert.key not in standing:
            reworded = replace(alert, headline=amendment.headline, notice=amendment.notice, rainfalls=())
            alerts.append(replace(reworded, sent_at=amendment.sent_at, stamp=amendment.stamp))
    return alerts


def _alerts_in(word: HeardRain, state: AlertState) -> list[Alert]:
    bulletin, alerts = word.bulletin, []
    for event in word.statement.events if word.alerts_the_town else ():
        # A rainband's later bulletins repeat its areas, where each record rain is another downpour.
        is_repeated = event.topic in (RainTopic.RAINBAND, RainTopic.RAINBAND_EXPECTED)
        subject = event.area if is_repeated else bulletin.event_id
        alert = Alert(
            key=f"alert:{event.name if event.topic is RainTopic.OTHER else event.topic}:{subject}",
            topic=event.topic.value,
            name=event.name,
            where=event.where,
            state=state,
            issued_at=bulletin.issued_at,
            shown_until=bulletin.issued_at + SHOWN_FOR,
            sent_at=bulletin.sent_at,
            stamp=bulletin.stamp,
            headline=bulletin.headline,
            notice=bulletin.notice,
            issuer=bulletin.issuer,
            rainfalls=event.rainfalls,
            hazards=() if event.topic is RainTopic.OTHER else (Hazard.RAIN, Hazard.LANDSLIDE),
        )
        alerts.append(alert)
    return alerts


def _one_of_each(alerts: Iterable[Alert]) -> tuple[Alert, ...]:
    """Gravest first. Of those with one key, the latest that stands: withdrawing one does not end another."""
    topics = list(RainTopic)

    def order(alert: Alert) -> tuple[bool, bool, int, float, str, str]:
        gravity = topics.index(RainTopic(alert.topic))
        return not alert.stands, not alert.is_danger, gravity, -alert.issued_at.timestamp(), alert.key, alert.stamp

    chosen: dict[str, Alert] = {}
    for alert in sorted(alerts, key=order):
        chosen.setdefault(alert.key, alert)
    return tuple(chosen.values())
