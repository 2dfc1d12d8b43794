"""JMA's GeoJSON of the designated rivers' lines, reduced to a point on each."""

import json
from collections import defaultdict
from typing import Any

from site_builder.flood.places import AREA_CODE
from site_builder.flood.river import Position
from site_builder.flood.river_table import middle_of
from site_builder.sources.findings import Finding, InputError
from site_builder.sources.text import decode


def is_json(data: bytes) -> bool:
    return data[:80].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{")


def read_river_lines(data: bytes, name: str) -> tuple[dict[str, Position], list[Finding]]:
    """A line that cannot be read costs only its river's centre."""
    try:
        features = json.loads(decode(data, name))["features"]
    except (ValueError, RecursionError) as error:
        raise InputError(name, f"is not valid JSON: {error}.") from None
    except (KeyError, TypeError):
        features = None
    points: defaultdict[str, list[Position]] = defaultdict(list)
    findings = []
    for number, feature in enumerate(features if isinstance(features, list) else (), 1):
        try:
            area, line = _area_of(feature), _points(feature["geometry"])
        except (KeyError, TypeError, ValueError, OverflowError):
            cause = f"feature {number} is skipped: it needs a 12-digit riverCode and a line within Japan."
            findings.append(Finding(name, cause, note=True))
            continue
        points[area] += line
    if not points:
        raise InputError(name, "is not JMA's river lines: no feature has a riverCode and a line within Japan.")
    return {area: middle_of(line) for area, line in points.items()}, findings[:10]


def _area_of(feature: Any) -> str:
    code = feature["properties"]["riverCode"]
    area = f"{code:012}" if isinstance(code, int) else code
    if not AREA_CODE.fullmatch(area):
        raise ValueError(area)
    return str(area)


def _points(geometry: Any) -> list[Position]:
    lines = [geometry["coordinates"]] if geometry["type"] == "LineString" else geometry["coordinates"]
    points = []
    for line in lines:
        points += [Position(round(latitude, 4), round(longitude, 4)) for longitude, latitude, *_ in line]
    if not points or not all(20 <= point.latitude <= 46 and 122 <= point.longitude <= 154 for point in points):
        raise ValueError(points)
    return points
