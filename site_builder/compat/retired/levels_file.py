"""Reading levels from a path, where the commands and the desk now pass the file's bytes."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path

from site_builder.drafting.levels_file import LEVELS_LIMIT, Values, parse_levels
from site_builder.flood.river import River
from site_builder.sources.text import read_bytes


def read_levels(path: Path, river: River, now: datetime | None = None) -> dict[str, Values]:
    """Each station's observation, and then its forecast."""
    return parse_levels(read_bytes(path, str(path), LEVELS_LIMIT), str(path), river, now).values
