"""The small files that say what the watcher has not heard of the weather warnings."""

from datetime import datetime
from pathlib import Path
from typing import Literal

import tomlkit

from site_builder.flood.clock import JST
from site_builder.sources.config.toml import Model, Time, load
from site_builder.sources.telegram.records import MISSING_FOLDER, MISSING_SUFFIX

_PREFIX = f"{MISSING_FOLDER}/warnings"
GAP_FILE = f"{_PREFIX}.gap.toml"
MISSING_PATTERN = f"{_PREFIX}_*{MISSING_SUFFIX}"


class _GapFile(Model):
    format: Literal[1]
    until: Time


def missing_warning_name(subject: str) -> str:
    return MISSING_PATTERN.replace("*", subject)


def is_missing_warning(name: str) -> bool:
    return f"{_PREFIX}_" in name and name.endswith(MISSING_SUFFIX)


def is_gap(name: str) -> bool:
    return name.endswith(GAP_FILE)


def read_gap(path: Path, name: str) -> datetime:
    return load(_GapFile, path, name)[0].until


def gap_toml(until: datetime) -> bytes:
    heading = "# Weather warnings sent before this time may have been missed. `watch` removes this after a snapshot.\n"
    return (heading + tomlkit.dumps({"format": 1, "until": until.astimezone(JST)})).encode()
