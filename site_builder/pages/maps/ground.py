"""The outlines of Japan by prefecture, and of a prefecture by municipality, laid out on a picture."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from itertools import accumulate
from math import dist
from typing import NamedTuple

from site_builder.atlas import names
from site_builder.atlas.files import STEPS_A_DEGREE
from site_builder.atlas.lines import simplified
from site_builder.atlas.outlines import Layer, Topology, topology_of
from site_builder.flood.places import Names
from site_builder.pages.maps.insets import JAPAN, LAYOUTS, Inset, InsetLayout
from site_builder.pages.maps.plane import WIDTH, Box, Projection, Spot, area_of, height_for, path_of

_TOLERANCE = 1.8  # In the picture's units: about a pixel on a desk.
_JAPAN_TOLERANCE = 3  # Its coast is long, and its page has the least room to spare.
_OFFSHORE = 0.45  # Degrees. An islet farther than this from every main piece of land would only shrink the map.
_ISLETS = 0.2  # Degrees. Japan's outline leaves out islets this far off, and a municipality's point may be on one.
_CLOSE_UP = 7.5  # Degrees. Prefectures that lie within this of each other are drawn without the rest of Japan.
_MARGIN, _INSET_MARGIN, _INSET_HEADING = 12, 22, 24


class Shape(NamedTuple):
    code: str
    names: Names
    path: str
    anchor: Spot  # Inside its main piece.
    area: float  # Of that piece.
    frame: Box  # Which its labels stay within.
    island: bool  # No chain of borders joins it to most of the others.


class Ground(NamedTuple):
    height: int
    insets: tuple[Inset, ...]
    shapes: tuple[Shape, ...]
    is_cut: bool = False  # Land runs on past its edge.
    projections: tuple[tuple[Box, Projection], ...] = ()  # Of each frame, with the degrees that it shows. Insets first.

    def spot_of(self, town: str) -> Spot | None:
        """Where a municipality lies in the picture, if it is in it."""
        degrees = inner_spots().get(town)
        for extent, project in self.projections:
            if degrees and extent.holds(degrees):
                return project(degrees)
        return None


@cache
def inner_spots() -> dict[str, Spot]:
    """A point inside each municipality, in degrees."""
    points = {town: names.point_in(town) for town in names.towns()}
    return {town: (point.longitude, point.latitude) for town, point in points.items() if point}


class _Ring(NamedTuple):
    arcs: list[int]
    extent: Box


class _Panel:
    """The main frame or an inset. Each border is simplified once, so neighbours still share it."""

    def __init__(self, rings: list[_Ring], arcs: dict[int, list[Spot]], inner: Box, frame: Box) -> None:
        self.rings, self.frame, self._arcs = rings, frame, arcs
        self.extent = Box.joining(ring.extent for ring in rings)
        self.project = Projection.fitting(self.extent, inner)
        self._drawn: dict[int, list[Spot]] = {}

    def points(self, ring: _Ring, tolerance: float = _TOLERANCE) -> list[Spot]:
        points: list[Spot] = []
        for arc in ring.arcs:
            number = max(arc, ~arc)
            if number not in self._drawn:
                self._drawn[number] = simplified([self.project(spot) for spot in self._arcs[number]], tolerance)
            points += self._drawn[number] if arc >= 0 else reversed(self._drawn[number])
        return points


class _Land(NamedTuple):
    places: Mapping[str, Names]
    topology: Topology
    arcs: dict[int, list[Spot]]
    rings: dict[str, list[_Ring]]  # The piece that bears the label is first.
    spots: dict[str, Spot]


def _land_of(region: str) -> _Land:
    places = names.prefectures() if region == JAPAN else {code: names.towns()[code] for code in _towns_in(region)}
    topology = topology_of(Layer.PREFECTURES if region == JAPAN else Layer.TOWNS, places)
    arcs = {number: _degrees(moves) for number, moves in topology.arcs.items()}
    rings = {code: [_ring(ring, arcs) for ring in own] for code, own in topology.rings.items()}
    spots = {code: _inner_spot(code, own[0].extent) for code, own in rings.items()}
    for code, own in rings.items():
        _put_first(own, spots[code])
    return _Land(places, topology, arcs, rings, spots)


@lru_cache(maxsize=16)
def ground_around(prefectures: tuple[str, ...]) -> Ground:
    """As much of Japan as shows these well: all of it, unless they lie close together."""
    if not 0 < len(prefectures) < len(names.prefectures()) // 2:
        return ground_of(JAPAN)
    places, _, arcs, rings, spots = _land_of(JAPAN)
    reach = Box.joining(rings[code][0].extent for code in prefectures)
    if max(reach.width, reach.height) > _CLOSE_UP:
        return ground_of(JAPAN)
    own = [ring for code in prefectures for ring in rings[code] if reach.grown(_OFFSHORE).meets(ring.extent)]
    height = height_for(Box.joining(ring.extent for ring in own), WIDTH * 2 // 3, WIDTH)
    frame = Box(0, 0, WIDTH, height)
    panel = _Panel(own, arcs, frame.grown(-_MARGIN * 3), frame)
    view = panel.project.degrees_of(frame)
    shapes = []
    for code, every in rings.items():
        if pieces := [panel.points(ring) for ring in every if view.meets(ring.extent)]:
            path, anchor = "".join(map(path_of, pieces)), panel.project(spots[code])
            shapes.append(Shape(code, places[code], path, anchor, area_of(pieces[0]), frame, island=False))
    return Ground(height, (), tuple(shapes), is_cut=True, projections=((view, panel.project),))


@cache
def ground_of(region: str) -> Ground:
    """`region` is a prefecture's code, or JAPAN."""
    places, topology, arcs, rings, spots = _land_of(region)
    layout, panels = _panels(region, rings, arcs)
    panel_of: dict[Box, _Panel] = {}
    for panel in panels:
        panel_of |= dict.fromkeys((ring.extent for ring in panel.rings), panel)
    mainland = _mainland(topology)
    tolerance = _JAPAN_TOLERANCE if region == JAPAN else _TOLERANCE
    shapes = []
    for code, own in rings.items():
        shown = [ring for ring in own if ring.extent in panel_of]
        pieces = [panel_of[ring.extent].points(ring, tolerance) for ring in shown]
        panel = panel_of[own[0].extent]
        shape = Shape(
            code=code,
            names=places[code],
            path="".join(map(path_of, pieces)),
            anchor=panel.project(spots[code]),
            area=area_of(pieces[0]),
            frame=panel.frame,
            island=region != JAPAN and code not in mainland,
        )
        shapes.append(shape)
    projections = tuple((panel.extent.grown(_ISLETS), panel.project) for panel in panels)
    return Ground(layout.height, layout.insets, tuple(shapes), projections=projections)


def _towns_in(prefecture: str) -> list[str]:
    return [code for code in names.towns() if code.startswith(prefecture)]


def _degrees(moves: list[int]) -> list[Spot]:
    steps = zip(accumulate(moves[0::2]), accumulate(moves[1::2]), strict=True)
    return [(east / STEPS_A_DEGREE, north / STEPS_A_DEGREE) for east, north in steps]


def _ring(ring: list[int], arcs: dict[int, list[Spot]]) -> _Ring:
    return _Ring(ring, Box.joining(Box.around(arcs[max(arc, ~arc)]) for arc in ring))


def _put_first(rings: list[_Ring], spot: Spot) -> None:
    """The piece that bears the label. In 小笠原村 the largest is 硫黄島, where no one lives."""
    rings.sort(key=lambda ring: not ring.extent.holds(spot))


def _panels(
    region: str, rings: dict[str, list[_Ring]], arcs: dict[int, list[Spot]]
) -> tuple[InsetLayout, list[_Panel]]:
    layout = LAYOUTS.get(region)
    rest = [ring for own in rings.values() for ring in own]
    panels = []
    for inset in layout.insets if layout else ():
        within = [ring for ring in rest if inset.window.encloses(ring.extent)]
        rest = [ring for ring in rest if ring not in within]
        panels.append(_Panel(within, arcs, _inside(inset, region), inset.frame))
    largest = {own[0].extent for own in rings.values()}
    reach = Box.joining(ring.extent for ring in rest if ring.extent in largest)
    reach = reach.grown(_OFFSHORE * 3 if region == JAPAN else _OFFSHORE)
    rest = [ring for ring in rest if reach.meets(ring.extent)]
    if layout is None:
        height = height_for(Box.joining(ring.extent for ring in rest), WIDTH // 2, WIDTH)
        layout = InsetLayout(height, Box(0, 0, WIDTH, height))
    panels.append(_Panel(rest, arcs, layout.frame.grown(-_MARGIN), layout.frame))
    return layout, panels


def _inside(inset: Inset, region: str) -> Box:
    """Japan's insets leave their top left corners empty, so their headings need no room of their own."""
    is_roomy = region == JAPAN and inset.frame.height > 100
    inner = inset.frame.grown(-_MARGIN if is_roomy else -_INSET_MARGIN)
    return inner if is_roomy else inner._replace(min_y=inner.min_y + _INSET_HEADING)


def _inner_spot(code: str, largest: Box) -> Spot:
    """A municipality's own inner point. For a prefecture, that of the municipality nearest its middle."""
    towns: Iterable[str] = [code] if code in names.towns() else _towns_in(code)
    spots = [(point.longitude, point.latitude) for point in filter(None, map(names.point_in, towns))]
    return min(spots, key=lambda spot: dist(spot, largest.centre))


def _mainland(topology: Topology) -> set[str]:
    """The largest group of places that borders join."""
    sharing: defaultdict[int, set[str]] = defaultdict(set)
    for code, rings in topology.rings.items():
        for ring in rings:
            for arc in ring:
                sharing[max(arc, ~arc)].add(code)
    groups = {code: {code} for code in topology.rings}
    for neighbours in sharing.values():
        if neighbours <= groups[min(neighbours)]:  # A coast, or a border between places that are joined already.
            continue
        joined: set[str] = set().union(*(groups[code] for code in neighbours))
        groups |= dict.fromkeys(joined, joined)
    return max(groups.values(), key=len)
