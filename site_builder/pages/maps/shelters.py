"""The plain map on a page of shelters: a municipality's outline, a scale, and a spot for each place."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import dist

from site_builder.atlas.outlines import Layer, outline
from site_builder.flood.river import Position
from site_builder.flood.shelters import METRES_A_DEGREE
from site_builder.pages.maps.plane import WIDTH, Box, Projection, Spot, height_for, path_of

_MARGIN = 36
_ROOM_FOR_A_NUMBER = 44
_LEAST_SPAN = 0.01  # In degrees, so that a single place has some ground around it.
_SCALES_KM = (0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)


@dataclass(frozen=True, kw_only=True, slots=True)
class ShelterSpot:
    x: int
    y: int
    has_room: bool  # For its number. Otherwise it is a dot.


@dataclass(frozen=True, kw_only=True, slots=True)
class ShelterMap:
    height: int
    outline: str
    projection: Projection
    scale_km: float
    scale_length: int
    spots: Sequence[ShelterSpot | None]  # For each position that was given. None is off the map.


def shelter_map(town: str, positions: Sequence[Position | None], close_up: bool) -> ShelterMap | None:
    """A `close_up` is of the places alone. Otherwise it also shows the municipality's largest piece of land whole."""
    rings = [[(east, north) for north, east in ring] for ring in outline(Layer.TOWNS_IN_DETAIL, town)]
    spots = [(east, north) for north, east in filter(None, positions)]
    if rings:
        # A position that was mistyped must not shrink the town to a dot.
        surroundings = Box.joining(map(Box.around, rings)).grown(0.05)
        spots = [spot for spot in spots if surroundings.holds(spot)]
    if not spots:
        return None
    extent = Box.around(spots if close_up or not rings else [*spots, *rings[0]]).grown(_LEAST_SPAN / 2)
    height = height_for(extent, 400, 900)
    projection = Projection.fitting(extent, Box(0, 0, WIDTH, height).grown(-_MARGIN))
    shown = projection.degrees_of(Box(0, 0, WIDTH, height))
    path = "".join(path_of([projection(spot) for spot in ring]) for ring in rings if shown.meets(Box.around(ring)))
    units_a_km = -projection.y_scale * 1000 / METRES_A_DEGREE
    scale = max((km for km in _SCALES_KM if km * units_a_km <= WIDTH / 4), default=_SCALES_KM[0])
    return ShelterMap(
        height=height,
        outline=path,
        projection=projection,
        scale_km=scale,
        scale_length=round(scale * units_a_km),
        spots=_spots(positions, projection, Box(0, 0, WIDTH, height)),
    )


def _spots(positions: Sequence[Position | None], projection: Projection, frame: Box) -> list[ShelterSpot | None]:
    """Where places crowd, the first keeps its number."""
    spots: list[ShelterSpot | None] = []
    numbered: list[Spot] = []
    for position in positions:
        at = projection((position.longitude, position.latitude)) if position else None
        if at is None or not frame.holds(at):
            spots.append(None)
            continue
        has_room = all(dist(at, other) >= _ROOM_FOR_A_NUMBER for other in numbered)
        if has_room:
            numbered.append(at)
        spots.append(ShelterSpot(x=round(at[0]), y=round(at[1]), has_room=has_room))
    return spots
