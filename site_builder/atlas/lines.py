"""Fewer points for the same line."""

from collections.abc import Sequence
from math import hypot
from typing import TypeVar

Point = TypeVar("Point", bound=tuple[float, float])


def simplified(line: Sequence[Point], tolerance: float) -> list[Point]:
    """The line simplified by Douglas and Peucker's method: no point that is left out was farther from the result
    than `tolerance`.
    """
    if len(line) < 3:
        return list(line)
    kept = {0, len(line) - 1}
    spans = [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        distance, farthest = _farthest(line, first, last)
        if distance > tolerance:
            kept.add(farthest)
            spans += (first, farthest), (farthest, last)
    return [line[index] for index in sorted(kept)]


def _farthest(line: Sequence[Point], first: int, last: int) -> tuple[float, int]:
    """Of the points between two, the one farthest from the segment that joins them: its distance and its index."""
    start_x, start_y = line[first]
    across, down = line[last][0] - start_x, line[last][1] - start_y
    squared = across * across + down * down or 1
    greatest, farthest = 0.0, first
    for index in range(first + 1, last):
        x, y = line[index][0] - start_x, line[index][1] - start_y
        along = (x * across + y * down) / squared
        if along >= 1:
            x, y = x - across, y - down
        elif along > 0:
            x, y = x - along * across, y - along * down
        distance = hypot(x, y)
        if distance > greatest:
            greatest, farthest = distance, index
    return greatest, farthest
