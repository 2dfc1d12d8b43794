"""JMA's GeoJSON of the designated rivers' lines, reduced to a point on each and to as much as a map needs."""

import json
from collections import defaultdict
from itertools import chain
from typing import Any, NamedTuple

from site_builder.atlas.lines import simplified
from site_builder.findings import Finding, InputError
from site_builder.flood.places import AREA_CODE
from site_builder.flood.river import Position
from site_builder.flood.river_table import Course, middle_of
from site_builder.messages import _, recognised
from site_builder.sources.library_causes import JSON_CAUSES
from site_builder.sources.text import decode

_TOLERANCE = 0.001  # Degrees, about 100 m.


class RiverLine(NamedTuple):
    centre: Position
    course: Course


def is_json(data: bytes) -> bool:
    return data[:80].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{")


def read_river_lines(data: bytes, name: str) -> tuple[dict[str, RiverLine], list[Finding]]:
    """A line that cannot be read costs only its own river's."""
    try:
        features = json.loads(decode(data, name))["features"]
    except (ValueError, RecursionError) as error:
        raise InputError(name, _("is not valid JSON: {error}.", error=recognised(str(error), JSON_CAUSES))) from None
    except (KeyError, TypeError):
        features = None
    strands: defaultdict[str, list[list[Position]]] = defaultdict(list)
    findings = []
    for number, feature in enumerate(features if isinstance(features, list) else (), 1):
        try:
            area, line = _area_of(feature), _strands(feature["geometry"])
        except (KeyError, TypeError, ValueError, OverflowError):
            cause = _(
                "feature {number} is skipped: it needs a 12-digit riverCode and a line within Japan.", number=number
            )
            findings.append(Finding(name, cause, note=True))
            continue
        strands[area] += line
    if not strands:
        raise InputError(name, _("is not JMA's river lines: no feature has a riverCode and a line within Japan."))
    return {area: _reduced(line) for area, line in strands.items()}, findings[:10]


def _reduced(strands: list[list[Position]]) -> RiverLine:
    course = tuple(tuple(simplified(strand, _TOLERANCE)) for strand in strands if strand)
    return RiverLine(middle_of(list(chain(*strands))), course)


def _area_of(feature: Any) -> str:
    code = feature["properties"]["riverCode"]
    area = f"{code:012}" if isinstance(code, int) else code
    if not AREA_CODE.fullmatch(area):
        raise ValueError(area)
    return str(area)


def _strands(geometry: Any) -> list[list[Position]]:
    lines = [geometry["coordinates"]] if geometry["type"] == "LineString" else geometry["coordinates"]
    strands = []
    for line in lines:
        strands.append([Position(round(latitude, 4), round(longitude, 4)) for longitude, latitude, *_ in line])
    points = list(chain(*strands))
    if not points or not all(20 <= point.latitude <= 46 and 122 <= point.longitude <= 154 for point in points):
        raise ValueError(points)
    return strands
