"""Outlines. Neighbours in one layer share each border point for point, so a map has no gaps or overlaps."""

from collections.abc import Iterable
from enum import StrEnum
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from site_builder.atlas import files
from site_builder.flood.river import Position

Ring = tuple[Position, ...]  # Closed: the last point is the first.


class Layer(StrEnum):
    """The value is its file."""

    PREFECTURES = "prefectures.json.gz"  # For a map of Japan.
    TOWNS = "towns.json.gz"  # For a map of a prefecture or of a river's municipalities.
    TOWNS_IN_DETAIL = "towns-in-detail.json.gz"  # For telling where a point is.


class Topology(NamedTuple):
    """Outlines with each border stored once, as in TopoJSON."""

    # Longitude and latitude by turns, in steps: the first point, then the way from each point to the next.
    arcs: dict[int, list[int]]
    # By code, each ring's arcs in order. ~n is arc n backwards.
    rings: dict[str, list[list[int]]]


@cache
def _topology(layer: Layer) -> Topology:
    stored = files.read(layer.value)
    return Topology(dict(enumerate(stored["arcs"])), stored["rings"])


def outline(layer: Layer, code: str) -> tuple[Ring, ...]:
    """Islands and holes alike, to be filled by the even-odd rule, the largest first. Empty for an unknown code."""
    topology = _topology(layer)
    return tuple(_ring(topology, arcs) for arcs in topology.rings.get(code, ()))


def topology_of(layer: Layer, codes: Iterable[str]) -> Topology:
    """As much of a layer as these places need."""
    whole = _topology(layer)
    rings = {code: whole.rings[code] for code in codes if code in whole.rings}
    used = _borders(rings.values())
    return Topology({number: whole.arcs[number] for number in sorted(used)}, rings)


def with_neighbours(layer: Layer, codes: Iterable[str]) -> list[str]:
    """These places, and each that shares a border with one."""
    borders = _borders(topology_of(layer, codes).rings.values())
    return [code for code, rings in _topology(layer).rings.items() if not borders.isdisjoint(_borders([rings]))]


def _borders(places: Iterable[list[list[int]]]) -> set[int]:
    arcs: set[int] = set()
    for rings in places:
        for ring in rings:
            arcs.update(map(_forwards, ring))
    return arcs


def _forwards(arc: int) -> int:
    return arc if arc >= 0 else ~arc


def _ring(topology: Topology, arcs: list[int]) -> Ring:
    ring: list[Position] = []
    for arc in arcs:
        moves = topology.arcs[_forwards(arc)]
        steps = zip(accumulate(moves[0::2]), accumulate(moves[1::2]), strict=True)
        points = [Position(north / files.STEPS_A_DEGREE, east / files.STEPS_A_DEGREE) for east, north in steps]
        if arc < 0:
            points.reverse()
        ring += points[1:] if ring else points
    return tuple(ring)
