"""A place's highest level, where messages now follow each danger by itself."""

from collections.abc import Iterable

from site_builder.delivery.rules.places import Event


def peak_of(events: Iterable[Event]) -> int:
    return max((event.level for event in events if not event.belated), default=0)
