"""Which of a place's events are new to a recipient's record, and which the record has that the place lacks."""

from collections.abc import Collection
from datetime import timedelta

from site_builder.delivery.rules.news import Circumstances
from site_builder.delivery.rules.places import Event, FollowedPlace
from site_builder.delivery.rules.told import Told
from site_builder.flood.dating import is_ahead
from site_builder.flood.state import LIFTED_FOR

_LATE = timedelta(hours=6).total_seconds()  # An event that arrives after one this much newer is history.


def first_sight(place: FollowedPlace, moment: Circumstances) -> Told:
    """A record in which nothing has been said, and all that has happened so far is history."""
    told = having_seen(Told(at=moment.now.timestamp(), dangers={}), place.events, place, moment)
    return told.but(since=max(told.heard.values(), default=0))


def fresh_events(place: FollowedPlace, told: Told) -> list[Event]:
    """The events that are neither seen nor history, oldest first."""
    fresh: list[Event] = []
    for event in place.events:
        if event.token in told.seen or event.time < told.since or _is_long_overtaken(event, told.heard):
            continue
        fresh.append(event)
        # An archive that is copied in holds floods that were over before the recipient was added.
        ended_long_ago = event.ends and event.time < told.at - LIFTED_FOR.total_seconds()
        if ended_long_ago and not told.owed_the_end:
            fresh = [other for other in fresh if other.source != event.source]
    return fresh


def lacking_sources(place: FollowedPlace, told: Told) -> set[str]:
    """The sources whose latest event in the record is not here: its file is gone, or only another machine has it."""
    latest = {event.source: event.time for event in place.events}
    return {source for source, time in told.heard.items() if latest.get(source, 0) < time}


def having_seen(told: Told, events: Collection[Event], place: FollowedPlace, moment: Circumstances) -> Told:
    """The record once this machine has looked at the place, and at these of its events."""
    heard = dict(told.heard)
    for event in events:
        if not is_ahead(event.at, moment.now):  # Beside a misdated one, every true event would look old.
            heard[event.source] = max(event.time, heard.get(event.source, 0))

    lacking = lacking_sources(place, told)
    seen = {*told.seen, *(event.token for event in events)}
    if not lacking:  # Otherwise the tokens are kept, so that what comes back is not news.
        seen &= {event.token for event in place.events}
    seen -= {event.token for event in place.events if _is_long_overtaken(event, heard)}
    nothing_new = seen.issubset(told.seen)
    return told.but(
        by=moment.machine,
        level=place.level,
        heard=heard,
        seen=tuple(sorted(seen)),
        gone=tuple(sorted(lacking)),
        aired=told.aired if nothing_new else (),
    )


def _is_long_overtaken(event: Event, heard: dict[str, float]) -> bool:
    return event.time < heard.get(event.source, 0) - _LATE
