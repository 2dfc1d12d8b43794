"""Why a place may be worse than it looks, as far as one recipient should hear of it."""

from collections.abc import Sequence

from site_builder.delivery.rules.danger_changes import Comparison, is_recent
from site_builder.delivery.rules.new_events import lacking_sources
from site_builder.delivery.rules.news import VANISHED, Circumstances, PlacePhase
from site_builder.delivery.rules.places import Event, FollowedPlace
from site_builder.delivery.rules.told import Told
from site_builder.flood.state import LIFTED_FOR
from site_builder.flood.verdict import Caveat


def is_involved(told: Told, moment: Circumstances) -> bool:
    """Told of this flood, or within a day of its end, since a 解除 can itself be corrected or withdrawn."""
    just_ended = told.said == PlacePhase.ENDED and moment.now.timestamp() - told.at < LIFTED_FOR.total_seconds()
    return told.owed_the_end or just_ended


def another_machine_knows_more(place: FollowedPlace, told: Told, fresh: Sequence[Event], moment: Circumstances) -> bool:
    """Then this one has only to catch up, and must not take back what the other has said."""
    last_active = max([told.at, *told.heard.values()])
    if told.by == moment.machine or not is_recent(last_active, moment):
        return False
    lacks_a_doubt = not set(told.doubts).issubset(place.doubts)
    return not fresh and (lacks_a_doubt or bool(lacking_sources(place, told)))


def doubts_for(
    place: FollowedPlace, told: Told, fresh: Sequence[Event], from_level: int, moment: Circumstances
) -> tuple[str, ...]:
    doubts: list[str] = []
    if Comparison(place, told, fresh, from_level, moment).vanished:
        doubts.append(VANISHED)
    concerned = told.owed_the_end or place.top_level >= from_level
    for doubt in place.doubts:
        if concerned or doubt in place.blind or doubt in told.doubts:
            doubts.append(doubt.value)
    # Neither an earlier 解除 nor a day's passing turns a withdrawal into an end.
    withdrawn = Caveat.CANCELLED in place.doubts and is_involved(told, moment)
    lapsed = Caveat.LONG_CANCELLED in place.verdict.caveats and Caveat.CANCELLED in told.doubts
    if (withdrawn or lapsed) and Caveat.CANCELLED not in doubts:
        doubts.append(Caveat.CANCELLED.value)
    return tuple(doubts)


def airing(place: FollowedPlace, doubt: str) -> str:
    """Names one occasion of a doubt, so that a second unreadable telegram is not taken for the first."""
    return f"{doubt}@{place.doubted_at.timestamp():.0f}" if place.doubted_at else doubt
