"""From degrees to a picture."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import cos, radians
from typing import NamedTuple

Spot = tuple[float, float]  # Longitude and latitude, or x and y.
WIDTH = 800  # Of every map, in its own units.


class Box(NamedTuple):
    """A rectangle. In degrees, x is east and y north. In a picture, y is down."""

    min_x: float
    min_y: float
    max_x: float
    max_y: float

    @classmethod
    def around(cls, spots: Iterable[Spot]) -> "Box":
        xs, ys = zip(*spots, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @classmethod
    def joining(cls, boxes: Iterable["Box"]) -> "Box":
        min_xs, min_ys, max_xs, max_ys = zip(*boxes, strict=True)
        return cls(min(min_xs), min(min_ys), max(max_xs), max(max_ys))

    @property
    def width(self) -> float:
        return self.max_x - self.min_x

    @property
    def height(self) -> float:
        return self.max_y - self.min_y

    @property
    def centre(self) -> Spot:
        return (self.min_x + self.max_x) / 2, (self.min_y + self.max_y) / 2

    def grown(self, margin: float) -> "Box":
        return Box(self.min_x - margin, self.min_y - margin, self.max_x + margin, self.max_y + margin)

    def holds(self, spot: Spot) -> bool:
        return self.min_x <= spot[0] <= self.max_x and self.min_y <= spot[1] <= self.max_y

    def encloses(self, other: "Box") -> bool:
        return self.holds(other[:2]) and self.holds(other[2:])

    def meets(self, other: "Box") -> bool:
        across = self.min_x < other.max_x and other.min_x < self.max_x
        return across and self.min_y < other.max_y and other.min_y < self.max_y


def squeeze(extent: Box) -> float:
    """How much shorter a degree of longitude is there than one of latitude."""
    return cos(radians(extent.centre[1]))


class Projection(NamedTuple):
    """Equirectangular, true at its middle latitude, with north up."""

    x_scale: float
    y_scale: float
    x_shift: float
    y_shift: float

    @classmethod
    def fitting(cls, extent: Box, frame: Box) -> "Projection":
        scale = min(frame.width / (extent.width * squeeze(extent)), frame.height / extent.height)
        x_scale = scale * squeeze(extent)
        (longitude, latitude), (x, y) = extent.centre, frame.centre
        return cls(x_scale, -scale, x - longitude * x_scale, y + latitude * scale)

    def __call__(self, spot: Spot) -> Spot:
        return spot[0] * self.x_scale + self.x_shift, spot[1] * self.y_scale + self.y_shift

    def degrees_of(self, frame: Box) -> Box:
        corners = (frame.min_x, frame.min_y), (frame.max_x, frame.max_y)
        return Box.around(((x - self.x_shift) / self.x_scale, (y - self.y_shift) / self.y_scale) for x, y in corners)


def height_for(extent: Box, least: int, most: int) -> int:
    """The height of a picture of the usual width that this extent fills."""
    return min(max(round(WIDTH * extent.height / (extent.width * squeeze(extent))), least), most)


def path_of(line: Sequence[Spot]) -> str:
    """An SVG path in whole units and relative moves, which compress best. Empty if that leaves a single point."""
    points = [(round(x), round(y)) for x, y in line]
    moves = [f"{to[0] - at[0]} {to[1] - at[1]}" for at, to in pairwise(points) if to != at]
    return f"M{points[0][0]} {points[0][1]}l{' '.join(moves)}".replace(" -", "-") if moves else ""


def area_of(ring: Sequence[Spot]) -> float:
    return abs(sum(x * next_y - next_x * y for (x, y), (next_x, next_y) in pairwise(ring))) / 2
