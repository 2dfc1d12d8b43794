"""A place's latitude and longitude, as lists write them."""

import re
from contextlib import suppress

from site_builder.flood.river import Position
from site_builder.sources.config.toml import narrow

_SEXAGESIMAL = (
    re.compile(r"(\d+)[°度:] ?([\d.]+)['′分:] ?(?:([\d.]+)(?:[\"秒]|′′|'')?)?[NE]?"),
    re.compile(r"(\d{2,3})[. ]([0-5]?\d)[. ]([0-5]?\d(?:\.\d+)?)"),
)


def position_of(latitude: str, longitude: str) -> Position | None:
    """A position, or None if it is not in Japan.

    No latitude there is also a longitude, so columns that were swapped can be told.
    """
    north, east = _degrees(latitude), _degrees(longitude)
    if north is None or east is None:
        return None
    north, east = sorted((north, east))
    return Position(round(north, 6), round(east, 6)) if 20 <= north <= 46 and 122 <= east <= 154 else None


def _degrees(cell: str) -> float | None:
    with suppress(ValueError):
        return float(cell)
    text = str(narrow(cell)).removeprefix("北緯").removeprefix("東経").lstrip("'NE ")
    with suppress(ValueError):
        for pattern in _SEXAGESIMAL:
            if match := pattern.fullmatch(text):
                return int(match[1]) + float(match[2]) / 60 + float(match[3] or 0) / 3600
        return float(text.rstrip("°度NE").replace(",", "."))
    return None
