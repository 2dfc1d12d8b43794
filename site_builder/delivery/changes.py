"""Which messages a recipient is owed: the difference between a place and what they were told of it. No I/O."""

from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from site_builder.delivery.places import Event, Place
from site_builder.delivery.told import Told
from site_builder.flood.bulletin import InfoType
from site_builder.flood.state import LIFTED_FOR, UNCONFIRMED_AFTER
from site_builder.flood.verdict import Caveat

VANISHED = "vanished"  # A doubt of delivery's own: a level fell, and no telegram says so.
_LATE = timedelta(hours=6).total_seconds()  # A bulletin that arrives after one this much newer is history.
_AHEAD = timedelta(minutes=10)


class Phase(StrEnum):
    """A place that has no level."""

    DOUBT = "doubt"
    BELOW = "below"  # Another stretch of its river is still warned.
    ENDED = "ended"


class Kind(StrEnum):
    LEVEL = "level"
    BULLETIN = "bulletin"
    AMENDED = "amended"
    DOUBT = "doubt"
    CONFIRMED = "confirmed"
    ENDED = "ended"
    MISSED = "missed"


class Moment(NamedTuple):
    now: datetime
    machine: str
    after_outage: bool = False
    settling: bool = False  # The feed had never been read whole, so what arrives now may be history.


class News(NamedTuple):
    kind: Kind
    before: Told
    after: Told
    events: tuple[Event, ...] = ()  # What it is the first word of.
    past: bool = False  # Its bulletin came after a later one.
    first: bool = False  # It tells what was already in force.


def changes(
    place: Place, told: Told | None, from_level: int, moment: Moment, new_address: bool = False
) -> tuple[list[News], Told]:
    """The messages, in order, and what the recipient knows after them."""
    first = told is None or (moment.settling and told.turn == 0)
    if told is None or first:
        told = _absorbing(Told(at=moment.now.timestamp(), by=moment.machine), place, moment)
        told = told.model_copy(update={"since": max(told.heard.values(), default=0)})
    fresh = _fresh(place, told)
    behind = _behind(place, told)
    has_grounds = bool(fresh or {*told.gone} - behind)
    newly_behind = behind - {*told.gone}
    groundless_fall = place.level < told.level and (bool(newly_behind) or not has_grounds)
    if told.by != moment.machine and _is_recent(max(told.heard.values(), default=told.at), moment):
        doubts_unshared = {*told.doubts} - {*place.doubts}
        if groundless_fall or (not fresh and (behind or doubts_unshared)):
            return [], told  # The other machine knows more, and this one will catch up.
    vanished = told.owed_the_end and groundless_fall
    if VANISHED in told.doubts:
        still_lacking = any(_is_recent(told.heard[source], moment) for source in behind)
        vanished |= still_lacking or not (has_grounds or place.level > told.level)
    doubts = _doubts(place, told, from_level, vanished, moment)

    news = _each_bulletin(place, told, fresh, from_level, doubts, moment) if place.river else []
    if news and moment.after_outage and len(fresh) > 1:
        kind: Kind | None = Kind.MISSED
        news, known = [], told
    else:
        known = news[-1].after if news else told
        kind = _kind(place, known, [] if place.river else fresh, from_level, doubts, moment)
        if kind is None and new_address and known.owed_the_end and not news:
            kind, first = Kind.LEVEL, True
    after = _absorbing(known, place, moment)
    if kind:
        after = _saying(after, _phase(place, doubts), place.level, from_level, moment)
        after = _doubting(after, place, doubts)
        news.append(News(kind, known, after, tuple(fresh[-1:] if news else fresh), first=first))
    return news, after


def _is_recent(time: float, moment: Moment) -> bool:
    return moment.now.timestamp() - time < UNCONFIRMED_AFTER.total_seconds()


def _heard(events: tuple[Event, ...], moment: Moment) -> dict[str, float]:
    """A misdated telegram is left out, or every true one after it would look old."""
    return {event.source: event.at.timestamp() for event in events if event.at <= moment.now + _AHEAD}


def _behind(place: Place, told: Told) -> set[str]:
    latest = {event.source: event.at.timestamp() for event in place.events}
    return {source for source, time in told.heard.items() if latest.get(source, 0) < time}


def _fresh(place: Place, told: Told) -> list[Event]:
    fresh: list[Event] = []
    for event in place.events:
        time = event.at.timestamp()
        if event.token in told.seen or time < max(told.since, told.heard.get(event.source, 0) - _LATE):
            continue
        fresh.append(event)
        # An archive that is copied in holds floods that were over before the recipient was added.
        if event.ends and not told.owed_the_end and time < told.at - LIFTED_FOR.total_seconds():
            fresh = [other for other in fresh if other.source != event.source]
    return fresh


def _absorbing(told: Told, place: Place, moment: Moment, events: tuple[Event, ...] | None = None) -> Told:
    """With the place's events, or some of them, counted as seen."""
    events = place.events if events is None else events
    heard = dict(told.heard)
    for source, time in _heard(events, moment).items():
        heard[source] = max(time, heard.get(source, 0))
    behind = _behind(place, told)
    old = {event.token for event in place.events if event.at.timestamp() < heard.get(event.source, 0) - _LATE}
    seen = {event.token for event in events}
    seen.update(told.seen if behind else {*told.seen} & {event.token for event in place.events})
    seen -= old
    update = {
        "by": moment.machine,
        "level": place.level,
        "heard": heard,
        "seen": tuple(sorted(seen)),
        "gone": tuple(sorted(behind)),
        "aired": told.aired if seen <= {*told.seen} else (),
    }
    return told.model_copy(update=update)


def _is_involved(told: Told, moment: Moment) -> bool:
    """A 解除 can itself be corrected or withdrawn."""
    just_ended = told.said == Phase.ENDED and moment.now.timestamp() - told.at < LIFTED_FOR.total_seconds()
    return told.owed_the_end or just_ended


def _doubts(place: Place, told: Told, from_level: int, vanished: bool, moment: Moment) -> tuple[str, ...]:
    concerned = told.owed_the_end or place.level >= from_level
    doubts: list[str] = [VANISHED] if vanished else []
    doubts += [doubt for doubt in place.doubts if concerned or doubt in place.blind or doubt in told.doubts]
    # Neither a day's passing nor an earlier 解除 turns a withdrawal into an end.
    withdrawn = Caveat.CANCELLED in place.doubts and _is_involved(told, moment)
    lapsed = Caveat.LONG_CANCELLED in place.verdict.caveats and Caveat.CANCELLED in told.doubts
    if Caveat.CANCELLED not in doubts and (lapsed or withdrawn):
        doubts.append(Caveat.CANCELLED)
    return tuple(map(str, doubts))


def _phase(place: Place, doubts: tuple[str, ...]) -> str:
    if place.level:
        return str(place.verdict.key)
    if doubts or place.doubts:
        return Phase.DOUBT
    return Phase.BELOW if Caveat.OTHER_STRETCH in place.verdict.caveats else Phase.ENDED


def _saying(told: Told, phase: str, level: int, from_level: int, moment: Moment) -> Told:
    update = {
        "turn": told.turn + 1,
        "at": moment.now.timestamp(),
        "said": str(phase),
        "said_level": level,
        "owed_the_end": level >= from_level or (told.owed_the_end and phase != Phase.ENDED),
    }
    return told.model_copy(update=update)


def _airing(place: Place, doubt: str) -> str:
    return f"{doubt}@{place.doubted_at.timestamp():.0f}" if place.doubted_at else doubt


def _doubting(told: Told, place: Place, doubts: tuple[str, ...]) -> Told:
    aired = {*told.aired, *(_airing(place, doubt) for doubt in doubts)}
    return told.model_copy(update={"doubts": doubts, "aired": tuple(sorted(aired))})


def _amends(event: Event) -> bool:
    return event.brief is not None and event.brief.info_type is not InfoType.ISSUE


def _kind(
    place: Place, told: Told, fresh: list[Event], from_level: int, doubts: tuple[str, ...], moment: Moment
) -> Kind | None:
    """Why the present state is worth a message, if it is."""
    phase = _phase(place, doubts)
    untold = [doubt for doubt in doubts if doubt not in told.doubts]
    vanishing = VANISHED in untold
    new_doubt = vanishing or any(fresh or _airing(place, doubt) not in told.aired for doubt in untold)
    peak = max((event.level for event in fresh if not (event.brief and event.brief.belated)), default=0)
    missed_a_peak = peak >= from_level and peak > max(place.level, told.level)
    reached = place.level >= from_level
    falls_out = told.owed_the_end and (told.said_level >= from_level or not place.level)
    changed = (reached or falls_out) and phase != told.said
    amendments = [event for event in fresh if _amends(event)]
    if vanishing:
        return Kind.DOUBT
    if missed_a_peak or (changed and moment.after_outage and len({event.at for event in fresh}) > 1):
        return Kind.MISSED
    if amendments and (reached or _is_involved(told, moment)):
        return Kind.AMENDED
    if changed or (reached and not told.owed_the_end):
        return {Phase.ENDED.value: Kind.ENDED, Phase.DOUBT.value: Kind.DOUBT}.get(phase, Kind.LEVEL)
    if new_doubt:
        return Kind.DOUBT
    return Kind.CONFIRMED if told.doubts and not doubts else None


def _each_bulletin(
    place: Place, told: Told, fresh: list[Event], from_level: int, doubts: tuple[str, ...], moment: Moment
) -> list[News]:
    """A river's recipient gets every bulletin from their level up, the one that falls below it, and the end."""
    news = []
    for event in fresh:
        brief = event.brief
        if brief is None:
            continue
        is_current = place.river is not None and brief == place.river.latest and not place.river.closure
        is_late = event.at.timestamp() < told.heard.get(event.source, 0)
        past = not is_current and (brief.belated or is_late)
        level_unknown = Caveat.UNKNOWN in brief.verdict.caveats
        falls_out = told.owed_the_end and not past and (told.said_level >= from_level or event.ends)
        amends = _amends(event) and _is_involved(told, moment)
        before, told = told, _absorbing(told, place, moment, (event,))
        if not (event.level >= from_level or level_unknown or falls_out or amends):
            continue
        if is_current:
            told = _doubting(_saying(told, _phase(place, doubts), place.level, from_level, moment), place, doubts)
        elif past:
            told = told.model_copy(update={"turn": told.turn + 1})
        else:
            phase = Phase.ENDED if event.ends else str(brief.verdict.key)
            told = _saying(told, phase, event.level, from_level, moment)
        news.append(News(Kind.BULLETIN, before, told, (event,), past))
    return news
