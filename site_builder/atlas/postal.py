"""Which municipalities a postal code is in."""

from functools import cache
from typing import NamedTuple

from site_builder.atlas import files


class PostalRange(NamedTuple):
    """Every code in use from `first` to `last` is in these municipalities. Most ranges have one."""

    first: int
    last: int
    towns: tuple[str, ...]


@cache
def postal_ranges() -> tuple[PostalRange, ...]:
    """The ranges of postal codes, in order, and never overlapping."""
    ranges = []
    last = 0
    for gap, length, *towns in files.read(files.POSTAL):
        first = last + gap
        last = first + length
        ranges.append(PostalRange(first, last, tuple(towns)))
    return tuple(ranges)
