"""Which messages a recipient is owed: the difference between a place and what they were told of it. No I/O.

A municipality's recipient gets at most one message, of the present state. A river's gets one for each new bulletin,
and then one of the present state if the bulletins leave something unsaid. docs/delivery.md has the rules as a table.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from site_builder.delivery.rules.doubts import airing, another_machine_knows_more, doubts_for, is_involved
from site_builder.delivery.rules.new_events import first_sight, fresh_events, having_seen
from site_builder.delivery.rules.news import VANISHED, Circumstances, News, NewsKind, PlacePhase
from site_builder.delivery.rules.places import Event, FollowedPlace, peak_of
from site_builder.delivery.rules.told import Told
from site_builder.flood.summary import Brief
from site_builder.flood.verdict import Caveat


@dataclass(frozen=True)
class _Present:
    """A place now, as it concerns one recipient."""

    place: FollowedPlace
    from_level: int
    doubts: tuple[str, ...]
    moment: Circumstances

    @property
    def reaches_their_level(self) -> bool:
        return self.place.level >= self.from_level

    @property
    def phase(self) -> str:
        """A message is owed when this changes: the level with its leading hazard, or why there is no level."""
        if self.place.level:
            return str(self.place.verdict.key)
        if self.doubts or self.place.doubts:
            return PlacePhase.DOUBT
        if Caveat.OTHER_STRETCH in self.place.verdict.caveats:
            return PlacePhase.BELOW
        return PlacePhase.ENDED


def changes(
    place: FollowedPlace, told: Told | None, from_level: int, moment: Circumstances, retell: bool = False
) -> tuple[list[News], Told]:
    """The messages, in order, and what the recipient knows after them.

    `retell` is for one who may not have had the last message: a flood that is not over is told again.
    """
    first = False
    if told is None or (moment.settling and told.turn == 0):
        told, first = first_sight(place, moment), True
    fresh = fresh_events(place, told)
    if another_machine_knows_more(place, told, fresh, moment):
        return [], told
    present = _Present(place, from_level, doubts_for(place, told, fresh, from_level, moment), moment)

    news = _each_bulletin(present, told, fresh) if place.river else []
    kind: NewsKind | None
    if news and moment.after_outage and len(fresh) > 1:
        news, kind = [], NewsKind.MISSED  # One message in place of them all.
    elif news:
        told, fresh = news[-1].after, fresh[-1:]
        kind = _reason_to_tell(present, told, [])
    else:
        kind = _reason_to_tell(present, told, [] if place.river else fresh)
        if kind is None and retell and told.owed_the_end:
            kind, first = NewsKind.LEVEL, True

    after = having_seen(told, place.events, place, moment)
    if kind:
        after = _having_told_the_present(present, after)
        if kind is NewsKind.MISSED and present.phase != PlacePhase.ENDED and peak_of(fresh) >= from_level:
            after = after.but(owed_the_end=True)
        news.append(News(kind, told, after, tuple(fresh), first=first))
    return news, after


def _reason_to_tell(present: _Present, told: Told, fresh: Sequence[Event]) -> NewsKind | None:
    """Why the present state is worth a message, if it is. The first reason that holds names the message."""
    if VANISHED in present.doubts and VANISHED not in told.doubts:
        return NewsKind.DOUBT
    if _missed_something(present, told, fresh):
        return NewsKind.MISSED
    amended = any(event.amends for event in fresh)
    if amended and (present.reaches_their_level or is_involved(told, present.moment)):
        return NewsKind.AMENDED
    newly_reached = present.reaches_their_level and not told.owed_the_end
    if newly_reached or _has_changed(present, told):
        return _kind_of_change(present.phase)
    if _has_new_doubt(present, told, fresh):
        return NewsKind.DOUBT
    if told.doubts and not present.doubts:
        return NewsKind.CONFIRMED
    return None


def _kind_of_change(phase: str) -> NewsKind:
    if phase == PlacePhase.ENDED:
        return NewsKind.ENDED
    return NewsKind.DOUBT if phase == PlacePhase.DOUBT else NewsKind.LEVEL


def _has_changed(present: _Present, told: Told) -> bool:
    """Below the recipient's level, only the fall and the end count."""
    if present.phase == told.said:
        return False
    is_the_fall_or_end = told.said_level >= present.from_level or not present.place.level
    return present.reaches_their_level or (told.owed_the_end and is_the_fall_or_end)


def _missed_something(present: _Present, told: Told, fresh: Sequence[Event]) -> bool:
    peak = peak_of(fresh)
    if peak >= present.from_level and peak > max(present.place.level, told.level):
        return True
    if present.reaches_their_level and present.phase == told.said:
        in_turn = [event for event in fresh if event.time > told.heard.get(event.source, 0)]
        return _fell_and_rose_again(present.place.level, in_turn)
    in_several_steps = len({event.at for event in fresh}) > 1
    return present.moment.after_outage and in_several_steps and _has_changed(present, told)


def _fell_and_rose_again(level: int, fresh: Sequence[Event]) -> bool:
    """Then the level is the one that was last told, and yet it is a new warning, or a new flood's."""
    fallen = set()
    for event in fresh:
        if event.amends:
            continue
        if event.level < level:
            fallen.add(event.track)
        elif event.track in fallen:
            return True
    return False


def _has_new_doubt(present: _Present, told: Told, fresh: Sequence[Event]) -> bool:
    """One that only comes and goes, with nothing happening between, is told once."""
    for doubt in present.doubts:
        is_a_repeat = not fresh and airing(present.place, doubt) in told.aired
        if doubt not in told.doubts and not is_a_repeat:
            return True
    return False


def _each_bulletin(present: _Present, told: Told, fresh: Sequence[Event]) -> list[News]:
    news = []
    for event in fresh:
        brief = event.brief
        if brief is None:
            continue
        is_current = present.place.stands_on(brief)
        came_late = event.time < told.heard.get(event.source, 0)
        past = not is_current and (brief.belated or came_late)
        before, told = told, having_seen(told, [event], present.place, present.moment)
        if not _wants_bulletin(present, before, event, brief, past):
            continue
        if is_current:
            told = _having_told_the_present(present, told)
        elif past:
            told = told.but(turn=told.turn + 1)
        else:  # It is followed by another in this same poll.
            phase = PlacePhase.ENDED if event.ends else str(brief.verdict.key)
            told = _having_said(present, told, phase, event.level)
        news.append(News(NewsKind.BULLETIN, before, told, (event,), past))
    return news


def _wants_bulletin(present: _Present, told: Told, event: Event, brief: Brief, past: bool) -> bool:
    """Every bulletin from the recipient's level up, any amendment, the one that falls below it, and the end."""
    if event.level >= present.from_level or Caveat.UNKNOWN in brief.verdict.caveats:
        return True
    if event.amends and is_involved(told, present.moment):
        return True
    is_the_fall_or_end = told.said_level >= present.from_level or event.ends
    return told.owed_the_end and is_the_fall_or_end and not past


def _having_said(present: _Present, told: Told, phase: str, level: int) -> Told:
    still_owed = told.owed_the_end and phase != PlacePhase.ENDED
    return told.but(
        turn=told.turn + 1,
        at=present.moment.now.timestamp(),
        said=str(phase),
        said_level=level,
        owed_the_end=still_owed or level >= present.from_level,
    )


def _having_told_the_present(present: _Present, told: Told) -> Told:
    aired = {*told.aired, *(airing(present.place, doubt) for doubt in present.doubts)}
    told = _having_said(present, told, present.phase, present.place.level)
    return told.but(doubts=present.doubts, aired=tuple(sorted(aired)))
