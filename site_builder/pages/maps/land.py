"""Municipalities' outlines as SVG paths. Each is written once, and every map places it by a transform."""

from collections import defaultdict
from functools import cache
from itertools import groupby, product
from math import floor
from typing import NamedTuple

from site_builder.atlas.outlines import Layer, outline
from site_builder.pages.maps.ground import inner_spots
from site_builder.pages.maps.plane import Box, Projection, Spot, path_of

STEPS = 1000  # A path's units to a degree.


class Land(NamedTuple):
    path: str
    extent: Box  # Of its largest piece, in degrees.


@cache
def land_of(town: str) -> Land:
    rings = _rings(town)
    return Land("".join(map(_path, rings)), Box.around(rings[0]))


def path_within(town: str, view: Box) -> str:
    """Looks the same within `view`, and is lighter: a run of points beyond one edge keeps only its two ends."""
    west, south, east, north = view

    def side(spot: Spot) -> tuple[bool, ...]:
        return spot[0] < west, spot[0] > east, spot[1] < south, spot[1] > north

    paths = []
    for ring in _rings(town):
        kept: list[Spot] = []
        for beyond, group in groupby(ring, key=side):
            run = list(group)
            kept += [run[0], run[-1]] if any(beyond) else run
        paths.append(_path(kept))
    return "".join(paths)


@cache
def _rings(town: str) -> list[list[Spot]]:
    return [[(point.longitude, point.latitude) for point in ring] for ring in outline(Layer.TOWNS, town)]


def _path(ring: list[Spot]) -> str:
    return path_of([(east * STEPS, north * STEPS) for east, north in ring])


def land_transform(project: Projection) -> str:
    x_scale, y_scale = project.x_scale / STEPS, project.y_scale / STEPS
    return f"matrix({x_scale:.8f} 0 0 {y_scale:.8f} {project.x_shift:.1f} {project.y_shift:.1f})"


def towns_in(view: Box) -> list[str]:
    """The municipalities whose land is in the picture. They are all drawn, so that only the sea is blank."""
    reach = view.grown(0.5)
    west, south, east, north = map(floor, reach)
    squares = product(range(west, east + 1), range(south, north + 1))
    towns = [town for square in squares for town in _towns_by_degree().get(square, ())]
    near = sorted(town for town in towns if reach.holds(inner_spots()[town]))
    return [town for town in near if land_of(town).extent.meets(view)]


@cache
def _towns_by_degree() -> dict[tuple[int, int], list[str]]:
    """The municipalities in each square of a degree of longitude and latitude."""
    squares = defaultdict(list)
    for town, (east, north) in inner_spots().items():
        squares[floor(east), floor(north)].append(town)
    return dict(squares)
