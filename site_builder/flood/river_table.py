"""JMA's table of the municipalities that each forecast area can flood, and where each river runs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from site_builder.flood.places import Town
from site_builder.flood.river import Position

Course = tuple[tuple[Position, ...], ...]  # A river's line, in as many strands as it has.


class ListedRiver(NamedTuple):
    name: str
    towns: tuple[Town, ...]


def is_national(area: str) -> bool:
    """Managed by the state. Its code starts with a regional bureau's, 81 to 89, and not with a prefecture's."""
    return area.startswith("8")


@dataclass(frozen=True)
class RiverTable:
    listings: Mapping[str, ListedRiver] = field(default_factory=dict)
    centres: Mapping[str, Position] = field(default_factory=dict)  # Each is a point on the river's line.

    @property
    def complete(self) -> bool:
        """JMA ships it in two halves, the state's rivers and the prefectures'. One alone rules out no river."""
        return {is_national(area) for area in self.listings} == {True, False}


def renewed(old: Mapping[str, ListedRiver], new: Mapping[str, ListedRiver]) -> dict[str, ListedRiver]:
    """Each half that `new` has takes the place of that half of `old`."""
    halves = {is_national(area) for area in new}
    kept = {area: listing for area, listing in old.items() if is_national(area) not in halves}
    return kept | dict(new)


def middle_of(points: Sequence[Position]) -> Position:
    """The one nearest to the middle of their extent, which itself may be far from a river that bends."""
    latitude = _halfway(point.latitude for point in points)
    longitude = _halfway(point.longitude for point in points)
    return min(points, key=lambda point: (point.latitude - latitude) ** 2 + (point.longitude - longitude) ** 2)


def _halfway(values: Iterable[float]) -> float:
    ordered = sorted(values)
    return (ordered[0] + ordered[-1]) / 2
