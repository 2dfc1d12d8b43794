"""The map on a quiet municipality's page: its land, its neighbours and its rivers. It shows no level."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import ceil, dist

from site_builder.atlas import names
from site_builder.flood.places import Names
from site_builder.flood.river_table import Course
from site_builder.pages.maps.ground import inner_spots
from site_builder.pages.maps.labels import Label, LabelSpace, short_name
from site_builder.pages.maps.land import land_of, land_transform, path_within, towns_in
from site_builder.pages.maps.plane import WIDTH, Box, Projection, Spot, height_for, path_of

_OWN_SIZE, _RIVER_SIZE, _NEIGHBOUR_SIZE = 40, 34, 28  # The last is 11 px on a phone.
_LEAST_MARGIN = 0.025  # Degrees.
_NAME_STEP = 40  # The greatest distance between two places that are tried for a river's name.
_HEAVY = 3000  # Bytes of neighbours' outlines. Below this, cutting them to the picture is not worth its time.


@dataclass(frozen=True, slots=True, kw_only=True)
class TownLettering:
    own: Label | None
    rivers: tuple[Label, ...]
    neighbours: tuple[Label, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class TownMap:
    height: int
    transform: str  # Of `land` and `surroundings`.
    land: str
    surroundings: str
    lines: dict[str, str]  # By a river's code, for each that is in the picture.
    japanese: TownLettering
    english: TownLettering


def town_map(town: str, own_names: Names, rivers: Mapping[str, Names], courses: Mapping[str, Course]) -> TownMap | None:
    """A municipality's map, or None for a municipality that the atlas does not have."""
    if town not in inner_spots():
        return None
    land = land_of(town)
    extent = land.extent.grown(max(land.extent.height * 0.12, _LEAST_MARGIN))
    frame = Box(0, 0, WIDTH, height_for(extent, 480, 640))
    project = Projection.fitting(extent, frame)
    view = project.degrees_of(frame)
    others = [code for code in towns_in(view) if code != town]
    strands = {code: found for code in rivers if (found := _strands(courses.get(code, ()), project, view))}
    named_rivers = [(rivers[code], _places_along(found)) for code, found in strands.items()]
    neighbours = [(names.towns()[code], project(inner_spots()[code])) for code in others]
    neighbours = [(each, spot) for each, spot in neighbours if frame.holds(spot)]
    own = own_names, project(inner_spots()[town])
    return TownMap(
        height=round(frame.max_y),
        transform=land_transform(project),
        land=land.path,
        surroundings=_surroundings(others, view),
        lines={code: "".join(map(path_of, found)) for code, found in strands.items()},
        japanese=_lettering(own, named_rivers, neighbours, frame, japanese=True),
        english=_lettering(own, named_rivers, neighbours, frame, japanese=False),
    )


def _surroundings(towns: list[str], view: Box) -> str:
    whole = "".join(land_of(code).path for code in towns)
    return whole if len(whole) < _HEAVY else "".join(path_within(code, view.grown(0.01)) for code in towns)


def _strands(course: Course, project: Projection, view: Box) -> list[list[Spot]]:
    """The pieces of a river's line that are in the picture. Each runs on to the next point outside it."""
    strands = []
    for strand in course:
        spots = [(east, north) for north, east in strand]
        for is_in_view, group in groupby(pairwise(spots), key=lambda step: view.meets(Box.around(step))):
            if is_in_view:
                run = list(group)
                strands.append([project(run[0][0]), *(project(end) for _, end in run)])
    return strands


def _places_along(strands: list[list[Spot]]) -> list[Spot]:
    """Where a river's name may go, along its longest piece, from the middle to each end."""
    longest = max(strands, key=len)
    spots = []
    for (x, y), (next_x, next_y) in pairwise(longest):
        steps = ceil(dist((x, y), (next_x, next_y)) / _NAME_STEP)
        spots += [(x + (next_x - x) * step / steps, y + (next_y - y) * step / steps) for step in range(steps)]
    return [*spots[len(spots) // 2 :], *reversed(spots[: len(spots) // 2])]


def _lettering(
    own: tuple[Names, Spot],
    rivers: list[tuple[Names, list[Spot]]],
    neighbours: list[tuple[Names, Spot]],
    frame: Box,
    japanese: bool,
) -> TownLettering:
    """A name that finds no room at its place is left out, since elsewhere it would be taken for another's."""
    space = LabelSpace()
    own_label = space.put(short_name(own[0], japanese), _OWN_SIZE, [own[1]], frame)
    of_rivers = [space.put(short_name(each, japanese), _RIVER_SIZE, spots, frame) for each, spots in rivers]
    of_neighbours = [space.put(short_name(each, japanese), _NEIGHBOUR_SIZE, [at], frame) for each, at in neighbours]
    return TownLettering(
        own=own_label,
        rivers=tuple(filter(None, of_rivers)),
        neighbours=tuple(filter(None, of_neighbours)),
    )
