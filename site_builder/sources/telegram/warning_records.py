"""The small file that says up to when the watcher may have missed weather warnings."""

from datetime import datetime
from pathlib import Path
from typing import Literal

import tomlkit

from site_builder.flood.clock import JST
from site_builder.sources.config.toml import Model, Time, load
from site_builder.sources.telegram.records import MISSING_FOLDER

GAP_FILE = f"{MISSING_FOLDER}/warnings.gap.toml"


class _GapFile(Model):
    format: Literal[1]
    until: Time


def is_gap(name: str) -> bool:
    """Whether a file records a gap, going by the file's own name, since a link can give its folder another."""
    return name.rpartition("/")[2] == GAP_FILE.rpartition("/")[2]


def read_gap(path: Path, name: str) -> datetime:
    return load(_GapFile, path, name)[0].until


def gap_toml(until: datetime) -> bytes:
    heading = "# Weather warnings sent before this time may have been missed. `watch` removes this after a snapshot.\n"
    return (heading + tomlkit.dumps({"format": 1, "until": until.astimezone(JST)})).encode()
