"""Whether a position lies in a municipality, as far as the simplified outlines can tell."""

from collections import defaultdict
from itertools import pairwise
from math import cos, floor, hypot, radians

from site_builder.atlas.outlines import Layer, outline
from site_builder.flood.river import Position
from site_builder.flood.shelters import METRES_A_DEGREE

_BANDS_A_DEGREE = 100
_Edge = tuple[Position, Position]


class Territory:
    """A municipality's borders, sorted into bands of latitude so that a position is compared with only a few."""

    def __init__(self, town: str) -> None:
        self._bands: defaultdict[int, list[_Edge]] = defaultdict(list)
        for ring in outline(Layer.TOWNS_IN_DETAIL, town):
            for start, end in pairwise(ring):
                south, north = sorted((start.latitude, end.latitude))
                for band in range(_band(south), _band(north) + 1):
                    self._bands[band].append((start, end))

    def is_near(self, position: Position, metres: float) -> bool:
        """Inside, or this close to the border. A municipality that the atlas lacks is near everything."""
        if not self._bands or self._holds(position):
            return True
        reach = metres / METRES_A_DEGREE
        bands = range(_band(position.latitude - reach), _band(position.latitude + reach) + 1)
        return any(_degrees_to(position, edge) <= reach for band in bands for edge in self._bands.get(band, ()))

    def _holds(self, position: Position) -> bool:
        """Whether the point is inside, by the number of borders that lie due east of it."""
        y, x = position
        inside = False
        for (y1, x1), (y2, x2) in self._bands.get(_band(y), ()):
            if (y1 > y) != (y2 > y) and x < x1 + (x2 - x1) * (y - y1) / (y2 - y1):
                inside = not inside
        return inside


def _band(latitude: float) -> int:
    return floor(latitude * _BANDS_A_DEGREE)


def _degrees_to(position: Position, edge: _Edge) -> float:
    """The distance, in degrees of latitude."""
    squeeze = cos(radians(position.latitude))
    start, end = edge
    x, y = (start.longitude - position.longitude) * squeeze, start.latitude - position.latitude
    east, north = (end.longitude - start.longitude) * squeeze, end.latitude - start.latitude
    along = min(max(-(x * east + y * north) / (east * east + north * north or 1), 0), 1)
    return hypot(x + along * east, y + along * north)
