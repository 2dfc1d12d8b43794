"""Names and readings by code, and a point inside each municipality."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from site_builder.atlas import files
from site_builder.flood.places import Area, Names
from site_builder.flood.river import Position


class Part(NamedTuple):
    """A part of a municipality that JMA warns on its own."""

    code: str
    names: Names


@cache
def _tables() -> Any:
    return files.read(files.NAMES)


@cache
def prefectures() -> Mapping[str, Names]:
    return {code: Names(*names) for code, names in _tables()["prefectures"].items()}


@cache
def towns() -> Mapping[str, Names]:
    return {code: Names(*row[:3]) for code, row in _tables()["towns"].items()}


@cache
def areas() -> Mapping[str, Area]:
    """The flood forecast areas. They have no readings."""
    found = {}
    for code, (name, english, within) in _tables()["areas"].items():
        found[code] = Area(Names(name, english=english), tuple(within))
    return found


def subdivisions() -> Mapping[str, list[str]]:
    """The municipalities in each of JMA's primary subdivisions (一次細分区域), even in part, by its six-digit code."""
    found: Mapping[str, list[str]] = _tables()["subdivisions"]
    return found


def point_in(town: str) -> Position | None:
    """A point well inside the municipality's largest piece of land."""
    row = _tables()["towns"].get(town)
    return Position(*row[3:]) if row else None


def parts_of(town: str) -> tuple[Part, ...] | None:
    """Empty where JMA warns the municipality whole, and None where the atlas cannot tell how it is split."""
    parts = _tables()["parts"].get(town, ())
    if parts is None:
        return None
    return tuple(Part(code, Names(name, english=english)) for code, name, english in parts)
