"""A site's copy of JMA's river table and of the rivers' centres and lines. `import` writes them, a river a line."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from site_builder.findings import Finding, InputError
from site_builder.flood.places import AREA_CODE, TOWN_CODE, Town
from site_builder.flood.river import Position
from site_builder.flood.river_table import Course, ListedRiver, RiverTable
from site_builder.messages import _, recognised
from site_builder.sources.config.toml import TOML_LIMIT, Model, Text, validate
from site_builder.sources.library_causes import JSON_CAUSES
from site_builder.sources.text import read_text

JMA_FOLDER = "jma"
TOWNS_FILE = f"{JMA_FOLDER}/river-towns.json"
CENTRES_FILE = f"{JMA_FOLDER}/river-centres.json"
LINES_FILE = f"{JMA_FOLDER}/river-lines.json"
_LINES_LIMIT = 20_000_000
_Point = tuple[Annotated[float, Field(ge=20, le=46)], Annotated[float, Field(ge=122, le=154)]]
_Area = Annotated[str, Field(pattern=f"^{AREA_CODE.pattern}$")]
_Town = Annotated[str, Field(pattern=f"^{TOWN_CODE.pattern}$")]


class _TownsFile(Model):
    format: Literal[1]
    rivers: dict[_Area, tuple[Text, dict[_Town, Text]]]


class _CentresFile(Model):
    format: Literal[1]
    rivers: dict[_Area, _Point]


class _LinesFile(Model):
    format: Literal[1]
    rivers: dict[_Area, list[Annotated[list[_Point], Field(min_length=1)]]]


_File = TypeVar("_File", _TownsFile, _CentresFile, _LinesFile)


def read_river_table(site: Path) -> tuple[RiverTable, list[Finding]]:
    """A file that is absent or damaged counts as not imported."""
    findings: list[Finding] = []
    listings, centres = {}, {}
    if towns_file := _read(_TownsFile, site, TOWNS_FILE, findings):
        for area, (name, towns) in towns_file.rivers.items():
            listings[area] = ListedRiver(name, tuple(map(Town._make, towns.items())))
    if centres_file := _read(_CentresFile, site, CENTRES_FILE, findings):
        centres = {area: Position(*point) for area, point in centres_file.rivers.items()}
    return RiverTable(listings, centres), findings


def read_courses(site: Path) -> tuple[dict[str, Course], list[Finding]]:
    """Apart from the table, since only a build that draws a river needs them."""
    findings: list[Finding] = []
    stored = _read(_LinesFile, site, LINES_FILE, findings, _LINES_LIMIT)
    courses = {}
    for area, strands in stored.rivers.items() if stored else ():
        courses[area] = tuple(tuple(map(Position._make, strand)) for strand in strands)
    return courses, findings


def _read(model: type[_File], site: Path, name: str, findings: list[Finding], limit: int = TOML_LIMIT) -> _File | None:
    if not (site / name).exists():
        return None
    try:
        return validate(model, json.loads(read_text(site / name, name, limit)), name)[0]
    except InputError as error:
        cause = error.finding.message
    except (ValueError, RecursionError) as error:
        cause = _("is not valid JSON: {error}.", error=recognised(str(error), JSON_CAUSES))
    findings.append(
        Finding(name, _("{cause} It is ignored. Renew it with `kawaraban import --from-jma`.", cause=cause))
    )
    return None


def towns_file(listings: Mapping[str, ListedRiver]) -> bytes:
    return _written({area: (listing.name, dict(listing.towns)) for area, listing in listings.items()})


def centres_file(centres: Mapping[str, Position]) -> bytes:
    return _written(centres)


def lines_file(courses: Mapping[str, Course]) -> bytes:
    return _written(courses)


def _written(rivers: Mapping[str, object]) -> bytes:
    lines = ",\n".join(f'"{area}": {json.dumps(rivers[area], ensure_ascii=False)}' for area in sorted(rivers))
    return f'{{"format": 1, "rivers": {{\n{lines}\n}}}}\n'.encode()
