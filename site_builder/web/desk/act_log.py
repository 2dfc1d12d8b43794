"""The record of what was done at the desk: a line of JSON for each act, only ever added to."""

import getpass
import json
import os
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from site_builder.flood.clock import JST, iso

# Beside site.toml and not in .kawaraban/, which anyone may delete.
JOURNAL_FILE = "desk-log.jsonl"


class Act(NamedTuple):
    time: datetime  # The machine's, even where an exercise has pinned its clock.
    account: str
    act: str
    subject: str
    file: str


def _account() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return ""


def record(site: Path, act: str, subject: str, file: str) -> None:
    fields = {"time": iso(datetime.now(JST)), "account": _account(), "act": act, "subject": subject, "file": file}
    line = json.dumps(fields, ensure_ascii=False).encode(errors="replace") + b"\n"
    with (site / JOURNAL_FILE).open("a+b") as journal:
        if journal.tell():
            journal.seek(-1, os.SEEK_END)
            if journal.read(1) != b"\n":  # A power cut must cost one line and not two.
                line = b"\n" + line
        journal.write(line)
        journal.flush()
        os.fsync(journal.fileno())


def acts(site: Path) -> list[Act]:
    """Newest first. A line that cannot be read is passed over."""
    found = []
    with suppress(FileNotFoundError):
        for line in reversed((site / JOURNAL_FILE).read_bytes().splitlines()):
            with suppress(ValueError, KeyError, TypeError):
                fields = json.loads(line)
                found.append(Act(datetime.fromisoformat(fields["time"]), *(fields[key] for key in Act._fields[1:])))
    return found
