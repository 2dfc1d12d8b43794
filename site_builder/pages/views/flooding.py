"""Where a river floods, or may, as the first screen of its page and of its municipalities' pages says it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from site_builder.flood.flooding import Flooding
from site_builder.flood.places import Names

# More would push what to do off a phone's first screen. The rest are listed below it.
PLACES_FIRST = 2
_BANK = re.compile(r"\s*[（(](左岸|右岸)[）)]$")


@dataclass(frozen=True, slots=True, kw_only=True)
class FloodedSpot:
    """One flooded place, or one stretch that may be flooding."""

    wording: str  # Which string of the `danger` table names it.
    names: Names
    bank: str  # 左岸, 右岸 or empty.
    cause: str


@dataclass(frozen=True, slots=True, kw_only=True)
class FloodingView:
    river: Names
    confirmed: bool  # At one place at least.
    spots: tuple[FloodedSpot, ...]

    @property
    def first(self) -> tuple[FloodedSpot, ...]:
        return self.spots[:PLACES_FIRST]

    @property
    def rest(self) -> tuple[FloodedSpot, ...]:
        return self.spots[PLACES_FIRST:]


def flooding_view(river: Names, floodings: Sequence[Flooding], stations: Iterable[Names]) -> FloodingView | None:
    """`stations` give a feared stretch its reading and its English name."""
    if not floodings:
        return None
    confirmed = any(flooding.confirmed for flooding in floodings)
    known = {names.name: names for names in stations}
    spots = tuple(_spot(flooding, confirmed, known) for flooding in floodings)
    return FloodingView(river=river, confirmed=confirmed, spots=spots)


def _spot(flooding: Flooding, floods_somewhere: bool, stations: dict[str, Names]) -> FloodedSpot:
    if not flooding.confirmed:
        names = stations.get(flooding.place) or Names(flooding.place)
        return FloodedSpot(wording="stretch_too" if floods_somewhere else "stretch", names=names, bank="", cause="")
    bank = _BANK.search(flooding.place)
    return FloodedSpot(
        wording="place" if flooding.place else "no_place",
        names=Names(_BANK.sub("", flooding.place)),
        bank=bank[1] if bank else "",
        cause=flooding.cause,
    )
