"""api/v1/warnings.json. json_types/ describes it."""

from collections.abc import Mapping
from datetime import datetime

from site_builder.flood.clock import iso
from site_builder.flood.warnings import Hazard
from site_builder.pages.exports.api import encode
from site_builder.pages.exports.json_types import town_types


def warnings_json(heard: Mapping[tuple[Hazard, datetime], list[str]], drill: bool) -> bytes:
    document: town_types.WarningsHeard = {"drill": drill, "heard": []}
    for (hazard, time), areas in sorted(heard.items()):
        document["heard"].append({"hazard": hazard, "as_of": iso(time), "areas": sorted(areas)})
    return encode(document)
