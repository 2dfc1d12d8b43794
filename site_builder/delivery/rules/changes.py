"""Which messages a recipient is owed: the difference between a place and what they were told of it. No I/O.

A municipality's recipient gets at most one message, of the present state. A river's gets one for each new bulletin,
and then one of the present state if the bulletins leave something unsaid. Alerts follow in a message of their
own. docs/messages.md has the rules.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from site_builder.delivery.rules.alerts import alert_news
from site_builder.delivery.rules.danger_changes import Comparison, having_read
from site_builder.delivery.rules.doubts import airing, another_machine_knows_more, doubts_for, is_involved
from site_builder.delivery.rules.new_events import first_sight, fresh_events, having_seen
from site_builder.delivery.rules.news import VANISHED, Circumstances, DangerStep, News, NewsKind, PlacePhase
from site_builder.delivery.rules.older_records import with_dangers
from site_builder.delivery.rules.places import Event, FollowedPlace
from site_builder.delivery.rules.told import Told
from site_builder.flood.verdict import Caveat


@dataclass(frozen=True)
class _Present:
    """A place now, as it concerns one recipient."""

    place: FollowedPlace
    from_level: int
    doubts: tuple[str, ...]
    moment: Circumstances

    @property
    def phase(self) -> str:
        """The level with its leading hazard, or why there is no level."""
        if self.place.level:
            return str(self.place.verdict.key)
        if self.doubts or self.place.doubts:
            return PlacePhase.DOUBT
        if self.place.order:
            return self.place.order.key
        if Caveat.OTHER_STRETCH in self.place.verdict.caveats:
            return PlacePhase.BELOW
        return PlacePhase.ENDED

    def against(self, told: Told, fresh: Sequence[Event]) -> Comparison:
        return Comparison(self.place, told, fresh, self.from_level, self.moment)


def changes(
    place: FollowedPlace, told: Told | None, from_level: int, moment: Circumstances, retell: bool = False
) -> tuple[list[News], Told]:
    """The messages, in order, and what the recipient knows after them.

    `retell` is for one who may not have had the last message: a flood that is not over is told again.
    """
    news, after = _changes_of_level(place, told, from_level, moment, retell)
    if alerted := alert_news(place.alerts, after, from_level, moment, retell):
        return [*news, alerted], alerted.after
    return news, after


def _changes_of_level(
    place: FollowedPlace, told: Told | None, from_level: int, moment: Circumstances, retell: bool
) -> tuple[list[News], Told]:
    first = False
    if told is None or (moment.settling and told.turn == 0):
        told, first = first_sight(place, moment), True
    stored, told = told, with_dangers(told, place, from_level)
    fresh = fresh_events(place, told)
    present = _Present(place, from_level, doubts_for(place, told, fresh, from_level, moment), moment)

    news = _each_bulletin(present, told, fresh) if place.river else []
    is_a_backlog = bool(news) and moment.after_outage and len(fresh) > 1
    if is_a_backlog:
        news = []  # One message in place of them all.
    elif news:
        told = news[-1].after
    untold = [] if news else fresh
    comparison = present.against(told, untold)
    if not news and not comparison.changes and another_machine_knows_more(place, told, fresh, moment):
        return [], stored
    kind = NewsKind.MISSED if is_a_backlog else _reason_to_tell(present, told, untold, comparison)
    if kind is None and not news and retell and told.owed_the_end:
        kind, first = NewsKind.LEVEL, True

    after = having_seen(told, place.events, place, moment).but(dangers=comparison.known)
    if kind:
        after = _having_told_the_present(present, after)
        events = tuple(fresh[-1:] if news else fresh)
        news.append(News(kind, told, after, events, first=first, changes=tuple(comparison.changes)))
    return news, after


def _reason_to_tell(present: _Present, told: Told, fresh: Sequence[Event], comparison: Comparison) -> NewsKind | None:
    """Why the present state is worth a message, if it is. The first reason that holds names the message."""
    steps = {change.step for change in comparison.changes}
    came_in_several_steps = present.moment.after_outage and len({event.at for event in fresh}) > 1
    is_over = present.phase == PlacePhase.ENDED and not told.but(dangers=comparison.known).standing
    if VANISHED in present.doubts and VANISHED not in told.doubts:
        return NewsKind.DOUBT
    if steps & {DangerStep.MISSED, DangerStep.AGAIN} or (steps and came_in_several_steps):
        return NewsKind.MISSED
    if any(_amends_what_they_know(present, told, event) for event in fresh):
        return NewsKind.AMENDED
    if is_over and (steps or told.owed_the_end):
        return NewsKind.ENDED
    if steps:
        return NewsKind.DOUBT if present.phase == PlacePhase.DOUBT and not present.place.order else NewsKind.LEVEL
    if any(_is_extraordinary(told, event) for event in fresh):
        return NewsKind.LEVEL
    if _has_new_doubt(present, told, fresh):
        return NewsKind.DOUBT
    if told.doubts and not present.doubts:
        return NewsKind.CONFIRMED
    return None


def _amends_what_they_know(present: _Present, told: Told, event: Event) -> bool:
    """Whether the event is a 訂正 or 取消 on a river or a warning that they were told of, or that is at their level."""
    was_told = any(state.track in (event.track, "") for state in (told.dangers or {}).values())
    at_their_level = any(
        state.track == event.track and state.level >= present.from_level for state in present.place.dangers.values()
    )
    return event.amends and (at_their_level or (was_told and is_involved(told, present.moment)))


def _is_extraordinary(told: Told, event: Event) -> bool:
    """A 臨時 bulletin warns of what the level does not show, so it goes to recipients of any level."""
    in_turn = event.time >= told.heard.get(event.source, 0) and not event.belated
    return event.brief is not None and event.brief.extraordinary and event.level > 0 and in_turn and not event.amends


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
        if event.brief is None:
            continue
        is_current = present.place.stands_on(event.brief)
        came_late = event.time < told.heard.get(event.source, 0)
        past = not is_current and (event.belated or came_late)
        before, told = told, having_seen(told, [event], present.place, present.moment)
        if not _wants_bulletin(present, before, event, past):
            continue
        own_changes = []
        if is_current:
            comparison = present.against(before, [event])
            told = _having_told_the_present(present, told.but(dangers=comparison.known))
            own_changes = comparison.changes
        elif past:
            told = told.but(turn=told.turn + 1)
        else:  # It is followed by another in this same poll.
            known = having_read(told.dangers or {}, event, present.from_level, present.moment.machine)
            phase = PlacePhase.ENDED if event.ends else str(event.brief.verdict.key)
            told = _having_said(present, told.but(dangers=known), phase, event.level)
        news.append(News(NewsKind.BULLETIN, before, told, (event,), past, changes=tuple(own_changes)))
    return news


def _wants_bulletin(present: _Present, told: Told, event: Event, past: bool) -> bool:
    """Every bulletin from the recipient's level up, any amendment or 臨時, the one that falls below it, and the end."""
    level_is_unknown = event.brief is not None and Caveat.UNKNOWN in event.brief.verdict.caveats
    if event.level >= present.from_level or level_is_unknown or _is_extraordinary(told, event):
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
        owed_the_end=still_owed or bool(told.standing),
    )


def _having_told_the_present(present: _Present, told: Told) -> Told:
    aired = {*told.aired, *(airing(present.place, doubt) for doubt in present.doubts)}
    told = _having_said(present, told, present.phase, present.place.level)
    return told.but(doubts=present.doubts, aired=tuple(sorted(aired)))
