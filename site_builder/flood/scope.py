"""Which rivers and municipalities a narrowed site shows."""

from collections.abc import Collection, Mapping
from typing import NamedTuple


class Reach(NamedTuple):
    """Where a river's bulletins can matter."""

    prefectures: frozenset[str]
    towns: frozenset[str]
    unplaced: bool  # It is or has been under a bulletin whose municipalities cannot all be told.


def narrow(
    rivers: Mapping[str, Reach], areas: Collection[str], prefectures: Collection[str], towns: Collection[str]
) -> tuple[set[str], set[str]]:
    """The rivers and the municipalities to publish.

    Every river that can reach a shown municipality is published, chosen or not, so that none looks calm because of
    a river that was left out. Such a river's other municipalities get no page.
    """
    shown = set(towns)
    for code, reach in rivers.items():
        shown |= {town for town in reach.towns if code in areas or town[:2] in prefectures}
    near = {town[:2] for town in shown}
    published = {
        code
        for code, reach in rivers.items()
        if code in areas
        or not reach.prefectures.isdisjoint(prefectures)
        or reach.towns & shown
        or (reach.unplaced and (reach.prefectures & near or not reach.prefectures))
    }
    return published, shown
