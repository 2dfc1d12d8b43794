"""Finds each label a place where it touches no other."""

from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import product
from math import hypot
from typing import NamedTuple

from site_builder.flood.places import Names
from site_builder.pages.maps.plane import Box, Spot, path_of

LINE_HEIGHT = 1.5  # In ems. Japanese fonts' boxes are this tall.
_STEP = 9
_LATIN_WIDTHS = dict.fromkeys("ijltfrI ,.-'", 0.33) | dict.fromkeys("mwMW", 0.88)
_KINDS_OF_PLACE = (" City", " Town", " Village")


class Label(NamedTuple):
    """Centred on x and y. Its text is fitted to `width`, so no reader's font can make it wider."""

    text: str
    x: int
    y: int
    size: int
    width: int
    leader: tuple[int, int] | None = None  # What it points at, where it could not be put there.

    @property
    def baseline(self) -> int:
        return self.y + round(self.size * 0.36)

    @property
    def box(self) -> Box:
        return _box((self.x, self.y), self.width + 6, self.size * LINE_HEIGHT)

    @property
    def chip(self) -> str:
        """The path of a rectangle behind it."""
        width, height = self.width + 4, round(self.size * 1.1)
        return f"M{self.x - width // 2} {self.y - height // 2}h{width}v{height}h-{width}z"


def leaders_of(labels: Iterable[Label]) -> str:
    """The path of a line from each moved label's edge to what it names."""
    lines = []
    for label in labels:
        if label.leader:
            (x, y), edge = label.leader, label.box.grown(-label.size / 5)
            start = min(max(x, edge.min_x), edge.max_x), min(max(y, edge.min_y), edge.max_y)
            lines.append(path_of([start, label.leader]))
    return "".join(lines)


def short_name(names: Names, japanese: bool) -> str:
    if japanese or not names.english:
        return names.name
    name = names.english
    for kind in _KINDS_OF_PLACE:
        name = name.removesuffix(kind)
    return name


@lru_cache(maxsize=8192)
def text_width(text: str, size: int) -> int:
    ems = sum(_LATIN_WIDTHS.get(letter, 0.6) if letter < "\u2000" else 1 for letter in text)
    return round(ems * size)


def _box(centre: Spot, width: float, height: float) -> Box:
    x, y = centre
    return Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


@cache
def _outward() -> list[tuple[int, int]]:
    """Offsets from a point, nearest first, as far as a map is wide."""
    near, far = range(-12 * _STEP, 13 * _STEP, _STEP), range(-810, 811, 3 * _STEP)
    return sorted({*product(near, near), *product(far, far)}, key=lambda offset: (hypot(*offset), offset))


class LabelSpace:
    """The room that is left on one map."""

    def __init__(self) -> None:
        self._taken: list[Box] = []

    def take(self, box: Box) -> None:
        self._taken.append(box)

    def put(self, text: str, size: int, centres: Iterable[Spot], frame: Box) -> Label | None:
        """At the first of these that is free and within the frame."""
        width = text_width(text, size)
        _, _, across, down = Label(text, 0, 0, size, width).box
        in_the_way = list(self._taken)
        for centre in centres:
            x, y = round(centre[0]), round(centre[1])
            left, top, right, bottom = x - across, y - down, x + across, y + down
            if left < frame.min_x or top < frame.min_y or right > frame.max_x or bottom > frame.max_y:
                continue
            for index, (min_x, min_y, max_x, max_y) in enumerate(in_the_way):
                if left < max_x and min_x < right and top < max_y and min_y < bottom:
                    # What blocks one centre is likely to block the next, so it is tried first.
                    in_the_way.insert(0, in_the_way.pop(index))
                    break
            else:
                self.take(Box(left, top, right, bottom))
                return Label(text, x, y, size, width)
        return None

    def put_near(self, text: str, size: int, spot: Spot, frame: Box) -> Label | None:
        """Places a label as near as there is room, with a line back to the spot. None only if the frame is full."""
        x, y = round(spot[0]), round(spot[1])
        label = self.put(text, size, ((x + across, y + down) for across, down in _outward()), frame)
        if label and not label.box.grown(-3).holds(spot):
            return label._replace(leader=(x, y))
        return label

    def put_beside(self, text: str, size: int, other: Box, frame: Box) -> Label | None:
        """Below, to either side or above."""
        x, y = other.centre
        across = (other.width + text_width(text, size)) / 2 + 4
        down = (other.height + size * LINE_HEIGHT) / 2 + 1
        return self.put(text, size, [(x, y + down), (x + across, y), (x - across, y), (x, y - down)], frame)
