"""Finds each label a place where it touches no other."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from math import hypot
from typing import NamedTuple

from site_builder.flood.places import Names
from site_builder.pages.maps.plane import Box, Spot, path_of

LINE_HEIGHT = 1.5  # In ems. Japanese fonts' boxes are this tall.
_CELL = 64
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
        self._taken: defaultdict[tuple[int, int], list[Box]] = defaultdict(list)

    def take(self, box: Box) -> None:
        for cell in _cells(box):
            self._taken[cell].append(box)

    def _is_free(self, box: Box) -> bool:
        return not any(any(map(box.meets, self._taken[cell])) for cell in _cells(box))

    def put(self, text: str, size: int, centres: Iterable[Spot], frame: Box) -> Label | None:
        """At the first of these that is free and within the frame."""
        width = text_width(text, size)
        for x, y in centres:
            label = Label(text, round(x), round(y), size, width)
            box = label.box
            if frame.encloses(box) and self._is_free(box):
                self.take(box)
                return label
        return None

    def put_near(self, text: str, size: int, spot: Spot, frame: Box) -> Label | None:
        """As near as there is room, with a line back to the spot. None only if the frame is full."""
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


def _cells(box: Box) -> Iterator[tuple[int, int]]:
    columns = range(int(box.min_x // _CELL), int(box.max_x // _CELL) + 1)
    return product(columns, range(int(box.min_y // _CELL), int(box.max_y // _CELL) + 1))
