"""A municipality's weather warnings at one time, from telegrams and snapshots in any order."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from site_builder.flood.dating import Believed, DatingRule, can_overtake
from site_builder.flood.levels import Level
from site_builder.flood.places import Names
from site_builder.flood.state import LIFTED_FOR, UNCONFIRMED_AFTER
from site_builder.flood.verdict import Caveat, State, Verdict
from site_builder.flood.warnings import CriteriaPeriod, Hazard, Statement, WarningKind, WarningTelegram, town_of

SNAPSHOT_PERIOD = timedelta(minutes=10)


class Heard(NamedTuple):
    statement: Statement
    telegram: WarningTelegram


class BlindSpot(NamedTuple):
    """Something that was sent and not read. Until later word comes, the areas that it may concern are in doubt."""

    caveat: Caveat  # WARNINGS_UNKNOWN for a gap in the feed or a 取消; otherwise what is wrong with one telegram.
    at: datetime | None  # When it was sent, or when the gap ended. None, where that cannot be told, is never overtaken.
    hazard: Hazard | None = None  # None for all.
    scope: str = ""  # A region, a prefecture's two digits, or empty for everywhere.
    withdrawal: bool = False


@dataclass(frozen=True, slots=True)
class WeatherWarning:
    """One that is in force."""

    hazard: Hazard
    kind: WarningKind
    area: str
    part: Names | None  # Where the area is only a part of its municipality.
    area_name: str
    issued_at: datetime
    as_of: datetime
    since: datetime  # The first word of it at this level.
    began_earlier: bool  # That first word found it already in force.
    unconfirmed: bool
    headline: str
    notice: str
    issuer: str
    stamp: str  # Of its telegram; empty if only a snapshot tells of it.
    periods: tuple[CriteriaPeriod, ...] = ()

    @property
    def level(self) -> Level | None:
        return self.kind.level

    @property
    def verdict(self) -> Verdict:
        verdict = Verdict(State.IN_FORCE, self.level, (), hazard=self.hazard)
        verdict = verdict if self.level else verdict.doubting(Caveat.UNKNOWN)
        return verdict.doubting(Caveat.UNCONFIRMED) if self.unconfirmed else verdict


class Turn(NamedTuple):
    """A change in one hazard's warning for one area."""

    at: datetime
    hazard: Hazard
    area: str
    area_name: str
    kind: WarningKind | None
    before: WarningKind | None
    dated: bool  # False where it had happened at some time before `at`.
    notice: str
    issuer: str

    @property
    def level(self) -> Level | None:
        return self.kind.level if self.kind else Level.BELOW


@dataclass(frozen=True, slots=True)
class Weather:
    """A municipality's weather warnings.

    It holds nothing of a snapshot that brings no news, so that such a snapshot rewrites no page.
    """

    warnings: tuple[WeatherWarning, ...]  # Highest first.
    lifted: tuple[Turn, ...]  # Within the last day.
    turns: tuple[Turn, ...]  # Oldest first.
    unknown: tuple[Hazard, ...]  # Those that may be in force, or higher, without this site knowing.
    caveats: tuple[Caveat, ...]
    doubted_at: datetime | None
    withdrawn: tuple[Hazard, ...] = ()  # Those among the unknown whose last telegram was a 取消.
    corrections: tuple[Turn, ...] = ()  # Each 訂正 of a warning or its lifting, whether or not it changed the kind.

    @property
    def verdict(self) -> Verdict:
        leading = self.warnings[0].verdict if self.warnings else Verdict(State.NONE, None, ())
        caveats = [caveat for warning in self.warnings for caveat in warning.verdict.caveats]
        return leading.doubting(*self.caveats, *caveats)

    @property
    def alerts(self) -> tuple[()]:
        """No alerts, since every weather warning is a level. A `TownReport` must have this member."""
        return ()

    def highest(self, hazard: Hazard) -> WeatherWarning | None:
        return next((warning for warning in self.warnings if warning.hazard is hazard), None)

    @property
    def as_of(self) -> datetime | None:
        times = [warning.issued_at for warning in self.warnings] + [turn.at for turn in self.turns]
        return max(times, default=None)


UNHEARD = Weather((), (), (), tuple(Hazard), (Caveat.WARNINGS_UNKNOWN,), None)


def last_words(
    heard: Iterable[Heard], now: datetime, blind_spots: Collection[BlindSpot] = ()
) -> dict[tuple[Hazard, str], Heard]:
    """What the state of each hazard in each area rests on."""
    words = {}
    for subject, history in _histories(heard).items():
        if credible := _believed(history, blind_spots, now).words:
            words[subject] = _source_of(credible)
    return words


def _histories(heard: Iterable[Heard]) -> dict[tuple[Hazard, str], list[Heard]]:
    histories: defaultdict[tuple[Hazard, str], list[Heard]] = defaultdict(list)
    for word in sorted(heard, key=_order):
        histories[word.statement.hazard, word.statement.area].append(word)
    return histories


class _Track(NamedTuple):
    """One hazard in one area."""

    hazard: Hazard
    warning: WeatherWarning | None
    turns: list[Turn]
    blind_spots: list[BlindSpot]  # Those that nothing has overtaken.
    moments: list[datetime]


def weather_of(
    heard: Iterable[Heard], parts: dict[str, Names], blind_spots: Collection[BlindSpot], now: datetime
) -> tuple[Weather, list[datetime]]:
    """One municipality's, and the times at which the clock alone changes it. `parts` are its known parts, if any."""
    histories = _histories(heard)
    tracks = [_track(history, parts, blind_spots, now) for history in histories.values()]
    spots = [BlindSpot(Caveat.WARNINGS_UNKNOWN, None, hazard) for hazard in _unheard(histories.keys(), parts)]
    for hazard in set(Hazard) - {track.hazard for track in tracks}:
        spots += [spot._replace(hazard=hazard) for spot in _unread(blind_spots, hazard)]
    turns, lifted, moments = [], [], []
    for track in tracks:
        spots += [spot._replace(hazard=track.hazard) for spot in track.blind_spots]
        turns += track.turns
        moments += track.moments
        if track.turns and not track.warning and now < track.turns[-1].at + LIFTED_FOR:
            lifted.append(track.turns[-1])
    doubted = {spot.hazard for spot in spots}
    weather = Weather(
        warnings=tuple(sorted((track.warning for track in tracks if track.warning), key=_highest_first)),
        lifted=tuple(sorted(lifted, key=_oldest_first)),
        turns=tuple(sorted(turns, key=_oldest_first)),
        unknown=tuple(hazard for hazard in Hazard if hazard in doubted),
        caveats=tuple(sorted({spot.caveat for spot in spots})),
        doubted_at=max((spot.at for spot in spots if spot.at), default=None),
        withdrawn=tuple(sorted({spot.hazard for spot in spots if spot.withdrawal and spot.hazard})),
        corrections=_corrections(histories.values()),
    )
    return weather, moments


def _track(history: list[Heard], parts: dict[str, Names], blind_spots: Collection[BlindSpot], now: datetime) -> _Track:
    hazard = history[0].statement.hazard
    believed = _believed(history, blind_spots, now)
    credible, moments = believed.words, list(believed.moments)
    wrong_dates = wrong_dates_in(blind_spots)
    witnesses = [word for word in credible if word.telegram.sent_at not in wrong_dates]
    unread = _unread(blind_spots, hazard)
    standing = [spot for spot in unread if not any(_overtakes(word, spot, now) for word in witnesses)]
    if believed.misdated:
        standing.append(BlindSpot(Caveat.MISDATED, None))
    turns = _turns(credible)
    kind = credible[-1].statement.kind if credible else None
    if kind is None:
        return _Track(hazard, None, turns, standing, moments + [turn.at + LIFTED_FOR for turn in turns[-1:]])
    latest = _source_of(credible)
    unconfirmed_from = _last_heard(credible) + UNCONFIRMED_AFTER
    part = _part(latest.statement.area, latest.statement.area_name, parts)
    warning = _warning(latest, kind, part, turns[-1], now >= unconfirmed_from, now)
    moments += [period.end for period in warning.periods if period.end]
    return _Track(hazard, warning, turns, standing, [*moments, unconfirmed_from])


def _unread(blind_spots: Iterable[BlindSpot], hazard: Hazard) -> list[BlindSpot]:
    """The blind spots that hide something of a hazard. One of a wrong date hides nothing: its telegram was read."""
    return [spot for spot in blind_spots if spot.hazard in (hazard, None) and spot.caveat is not Caveat.MISDATED]


def _order(word: Heard) -> tuple[datetime, bool, int, datetime, str]:
    """The latest wins. In a tie a telegram beats the snapshot that repeats it, and then the graver wins."""
    statement, telegram = word
    return statement.as_of, not telegram.is_snapshot, _weight(word), telegram.sent_at, telegram.digest


def _weight(word: Heard) -> int:
    kind = word.statement.kind
    return (kind.level or Level.BELOW) if kind else 0


def _highest_first(warning: WeatherWarning) -> tuple[int, bool, Hazard, str]:
    """At one level rain comes last, since it is the others whose advice differs from a flood's."""
    return -(warning.level or 0), warning.hazard is Hazard.RAIN, warning.hazard, warning.area


def _oldest_first(turn: Turn) -> tuple[datetime, Hazard, str]:
    return turn.at, turn.hazard, turn.area


def _unheard(heard: Collection[tuple[Hazard, str]], parts: Collection[str]) -> list[Hazard]:
    unheard = []
    for hazard in Hazard:
        areas = {area for of, area in heard if of is hazard}
        # A code that the atlas lacks means that the municipality is now split in another way.
        some_part_is_silent = areas < {*parts}
        if not areas or some_part_is_silent:
            unheard.append(hazard)
    return unheard


_DATING: DatingRule[Heard] = DatingRule(
    sent_at=lambda word: word.telegram.sent_at, weight=_weight, current=lambda words: max(words, key=_order)
)


def _believed(history: list[Heard], blind_spots: Iterable[BlindSpot], now: datetime) -> Believed[Heard]:
    believed = _DATING.believe(history, now, wrong_dates_in(blind_spots))
    if believed.all_far_ahead:  # Calm must rest on a word whose date can be believed.
        return replace(believed, words=history if _weight(history[-1]) else [], misdated=history)
    return believed


def wrong_dates_in(blind_spots: Iterable[BlindSpot]) -> set[datetime]:
    return {spot.at for spot in blind_spots if spot.caveat is Caveat.MISDATED and spot.at}


def misdated_words(heard: Iterable[Heard], blind_spots: Collection[BlindSpot], now: datetime) -> list[Heard]:
    misdated: list[Heard] = []
    for history in _histories(heard).values():
        misdated += _believed(history, blind_spots, now).misdated
    return misdated


def _overtakes(word: Heard, spot: BlindSpot, now: datetime) -> bool:
    statement, telegram = word
    if spot.at is None or not can_overtake(telegram.sent_at, spot.at, now):
        return False
    if spot.withdrawal and not telegram.is_snapshot:
        return telegram.sent_at > spot.at
    if spot.caveat is Caveat.WARNINGS_UNKNOWN and not spot.withdrawal:
        return (telegram.issued_at if telegram.is_snapshot else telegram.sent_at) > spot.at
    # A snapshot may not yet have absorbed a telegram that was sent just before it.
    return statement.as_of >= spot.at or (telegram.is_snapshot and telegram.issued_at - SNAPSHOT_PERIOD >= spot.at)


def _source_of(history: Sequence[Heard]) -> Heard:
    """The last word, or the telegram that it repeats: one can be sent a few seconds before its issue time."""
    last = history[-1].statement
    for word in reversed(history):
        if word.statement.kind != last.kind:
            break
        if word.statement.issued_at == last.issued_at and not word.telegram.is_snapshot:
            return word
    return history[-1]


def _last_heard(history: Sequence[Heard]) -> datetime:
    kind = history[-1].statement.kind
    return max(word.telegram.sent_at for word in history if word.statement.kind == kind)


def _turns(history: Sequence[Heard]) -> list[Turn]:
    turns: list[Turn] = []
    before: WarningKind | None = None
    for statement, telegram in history:
        before = before or statement.lifted
        if _code(statement.kind) != _code(before):
            place = statement.hazard, statement.area, statement.area_name
            said_by = telegram.notice, telegram.issuer
            # A snapshot can carry the time of another hazard's earlier telegram, or one from before an amendment.
            is_stale = telegram.is_snapshot and bool(turns) and statement.issued_at <= turns[-1].at
            at = telegram.issued_at if is_stale else statement.issued_at
            turns.append(Turn(at, *place, statement.kind, before, statement.new and not is_stale, *said_by))
        before = statement.kind
    return turns


def _corrections(histories: Iterable[Sequence[Heard]]) -> tuple[Turn, ...]:
    corrections = []
    for history in histories:
        for statement, telegram in history:
            if telegram.corrected and not telegram.is_snapshot and (statement.kind or statement.lifted):
                place = statement.hazard, statement.area, statement.area_name
                said_by = telegram.notice, telegram.issuer
                corrections.append(Turn(telegram.sent_at, *place, statement.kind, statement.lifted, True, *said_by))
    return tuple(sorted(corrections, key=_oldest_first))


def _code(kind: WarningKind | None) -> str | None:
    return kind.code if kind else None


def _part(area: str, name: str, parts: dict[str, Names]) -> Names | None:
    known = parts.get(area)
    if known and known.name.endswith(name):  # JMA may write 松本 for 松本市松本.
        return known
    return None if area == town_of(area) else Names(name)


def _warning(
    word: Heard, kind: WarningKind, part: Names | None, began: Turn, unconfirmed: bool, now: datetime
) -> WeatherWarning:
    statement, telegram = word
    return WeatherWarning(
        hazard=statement.hazard,
        kind=kind,
        area=statement.area,
        part=part,
        area_name=statement.area_name,
        issued_at=statement.issued_at,
        as_of=statement.as_of,
        since=began.at,
        began_earlier=not began.dated,
        unconfirmed=unconfirmed,
        headline=telegram.headline,
        notice=telegram.notice,
        issuer=telegram.issuer,
        stamp="" if telegram.is_snapshot else telegram.stamp,
        periods=tuple(replace(each, passed=bool(each.end and each.end <= now)) for each in statement.periods),
    )
