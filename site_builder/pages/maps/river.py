"""The view model of a river's map: its municipalities at this river's level for each, its stations and its line."""

from collections.abc import Sequence
from typing import NamedTuple

from site_builder.atlas import names
from site_builder.flood.levels import Level
from site_builder.flood.municipality import municipality_of
from site_builder.flood.places import Names
from site_builder.flood.quick_table import Column, station_names
from site_builder.flood.river import Position
from site_builder.flood.summary import RiverSummary
from site_builder.flood.verdict import Caveat, State, Verdict
from site_builder.pages.maps.captions import Caption, MapMark, captions_of
from site_builder.pages.maps.ground import inner_spots
from site_builder.pages.maps.labels import leaders_of
from site_builder.pages.maps.land import STEPS, land_of, land_transform, towns_in
from site_builder.pages.maps.plane import WIDTH, Box, Projection, Spot, height_for, path_of

_LEAST_MARGIN = 0.02
_ASTRAY = 0.3  # Degrees. A station farther than this from the river's municipalities and line has a wrong position.


class RiverMap(NamedTuple):
    height: int  # With the rows under it.
    land_height: int
    transform: str
    inverse: str  # Of the transform's scale, for the hatching.
    surroundings: str
    towns: list[MapMark]
    line: str
    captions: dict[str, list[Caption]]  # In Japanese (`ja`) and in English (`en`).

    def leaders(self, language: str) -> str:
        return leaders_of(caption.whole for caption in self.captions[language])


class MapFile(NamedTuple):
    """The `river_map` of river.html."""

    path: str
    width: int
    height: int


def _spot(position: Position) -> Spot:
    return position.longitude, position.latitude


def river_map(river: RiverSummary, columns: Sequence[Column], line: Sequence[Sequence[Position]]) -> RiverMap | None:
    """A river's map, or None where neither a municipality of the river nor its line is known."""
    drawn = [town for town in river.exposures if town in inner_spots()]
    strands = [list(map(_spot, strand)) for strand in line]
    extents = [*(land_of(town).extent for town in drawn), *map(Box.around, strands)]
    if not extents:
        return None
    stations = [_station(river, column, Box.joining(extents).grown(_ASTRAY)) for column in columns]
    extent = Box.joining([*extents, *(Box.around([mark.spot]) for mark in stations if mark.spot)])
    extent = extent.grown(max(extent.height * 0.05, _LEAST_MARGIN))
    frame = Box(0, 0, WIDTH, height_for(extent, 480, 720))
    project = Projection.fitting(extent, frame)
    towns = [_town(river, town) for town in sorted(river.exposures, key=_size, reverse=True)]
    stations, towns = _projected(stations, project), _projected(towns, project)
    japanese, english = captions_of(stations, towns, frame, True), captions_of(stations, towns, frame, False)
    bottoms = [caption.whole.box.max_y + 8 for caption in japanese + english if not caption.mark.spot]
    x_scale, y_scale = project.x_scale / STEPS, project.y_scale / STEPS
    return RiverMap(
        height=round(max([frame.max_y, *bottoms])),
        land_height=round(frame.max_y),
        transform=land_transform(project),
        inverse=f"scale({1 / x_scale:.3f} {1 / y_scale:.3f})",
        surroundings="".join(land_of(town).path for town in towns_in(project.degrees_of(frame)) if town not in drawn),
        towns=[town for town in towns if town.path],
        line="".join(path_of([project(spot) for spot in strand]) for strand in strands),
        captions={"ja": japanese, "en": english},
    )


def _size(town: str) -> float:
    if town not in inner_spots():
        return 0
    extent = land_of(town).extent
    return extent.width * extent.height


def _projected(marks: list[MapMark], project: Projection) -> list[MapMark]:
    return [mark._replace(spot=mark.spot and project(mark.spot)) for mark in marks]


def _town(river: RiverSummary, code: str) -> MapMark:
    town_names = names.towns().get(code) or Names(river.exposures[code].town.name)
    verdict = municipality_of(code, town_names, [river], ()).verdict
    spot = inner_spots().get(code)
    return MapMark(town_names, verdict.tone, verdict.sign, spot, path=land_of(code).path if spot else "")


def _station(river: RiverSummary, column: Column, plausible: Box) -> MapMark:
    position = column.station.position if column.station else None
    spot = _spot(position) if position and plausible.holds(_spot(position)) else None
    verdict = _station_verdict(river, column)
    return MapMark(station_names(column), verdict.tone, verdict.sign, spot, is_station=True)


def _station_verdict(river: RiverSummary, column: Column) -> Verdict:
    """Whatever puts its river's level in doubt puts its own in doubt too."""
    own = Verdict(State.NONE, None, ())
    if river.standing.in_force and column.level is None:
        own = Verdict(State.IN_FORCE, None, (Caveat.UNKNOWN,))
    elif river.standing.in_force and column.level and column.level >= Level.ADVISORY:
        own = Verdict(State.IN_FORCE, column.level, ())
    return own.doubting(*river.verdict.caveats)
