"""Fills in the dangers of a record that was written when only a place's highest level was followed."""

from site_builder.delivery.rules.danger_changes import Known, having_read
from site_builder.delivery.rules.new_events import fresh_events
from site_builder.delivery.rules.places import FollowedPlace
from site_builder.delivery.rules.told import DangerState, Told
from site_builder.flood.dangers import DangerKind


def with_dangers(told: Told, place: FollowedPlace, from_level: int) -> Told:
    """Each message listed every bulletin and warning that stood, so the recipient knows what stood at the last one.

    What came after it and was passed over in silence, such as a second river or a confirmed flooding, is still owed.
    """
    if told.dangers is not None:
        return told
    known: Known = {}
    fresh = {event.token for event in fresh_events(place, told)}
    for event in place.events if told.turn else ():
        # A telegram can be dated after the clock that told of it, so the level that was told counts too.
        if event.time > told.at and _highest(known) >= told.said_level:
            break
        if event.token not in fresh:
            known = having_read(known, event, from_level, told.by)
    if not told.owed_the_end:
        known = {key: state for key, state in known.items() if state.ended}
    elif _highest(known) < told.said_level >= from_level:  # Its telegram is not here, which is not an end.
        level, name = told.said_level, f"レベル{told.said_level}の発表"
        as_of = max(told.heard.values(), default=told.at)
        known["earlier"] = DangerState(kind=DangerKind.RIVER, level=level, name=name, as_of=as_of, by=told.by)
    return told.but(dangers=known)


def _highest(known: Known) -> int:
    return max((state.level for state in known.values() if not state.ended), default=0)
