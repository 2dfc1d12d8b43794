"""`import` of JMA's river table and river lines. They go into jma/, so no file that an editor wrote is touched."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from site_builder.atlas import names
from site_builder.findings import Finding
from site_builder.flood.places import Gazetteer
from site_builder.flood.river_table import ListedRiver, RiverTable, is_national, renewed
from site_builder.messages import _
from site_builder.sources.rivers.jma_table import read_river_towns
from site_builder.sources.rivers.lines import RiverLine, is_json, read_river_lines
from site_builder.sources.rivers.stored_table import (
    CENTRES_FILE,
    LINES_FILE,
    TOWNS_FILE,
    centres_file,
    lines_file,
    read_river_table,
    towns_file,
)

_NAMED = 5


@dataclass
class Tables:
    """What the files of one import hold."""

    places: Gazetteer
    findings: list[Finding]
    listings: dict[str, ListedRiver] = field(default_factory=dict)
    lines: dict[str, RiverLine] = field(default_factory=dict)

    def take(self, data: bytes, name: str) -> bool:
        """False if the file is of another kind."""
        if is_json(data):
            lines, findings = read_river_lines(data, name)
            self.lines |= lines
            self.findings += findings
            return True
        listings = read_river_towns(data, name, self.places)
        self.listings |= listings
        return bool(listings)

    def files(self, site: Path) -> dict[str, bytes]:
        """The site's files as they are to be."""
        files = {}
        if self.listings:
            listings = renewed(read_river_table(site)[0].listings, self.listings)
            self.findings += _gaps(listings)
            files[TOWNS_FILE] = towns_file(listings)
        if self.lines:
            files[CENTRES_FILE] = centres_file({area: line.centre for area, line in self.lines.items()})
            files[LINES_FILE] = lines_file({area: line.course for area, line in self.lines.items()})
        return files


def _gaps(listings: Mapping[str, ListedRiver]) -> list[Finding]:
    if not RiverTable(listings).complete:
        lacking = "都道府県管理河川" if any(map(is_national, listings)) else "国管理河川"
        cause = _(
            "has half of JMA's table. Import {lacking} too: until then no municipality's rivers are all known.",
            lacking=lacking,
        )
        return [Finding(TOWNS_FILE, cause, note=True)]
    absent = [area.names.name for code, area in names.areas().items() if code not in listings]
    if not absent:
        return []
    cause = _(
        "lacks {count} of the known forecast areas, such as {areas}.",
        count=len(absent),
        areas="、".join(absent[:_NAMED]),
    )
    return [
        Finding(TOWNS_FILE, _("{cause} Their municipalities are known only from telegrams.", cause=cause), note=True)
    ]
