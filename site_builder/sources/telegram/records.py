"""The small files kept among the telegrams: of a telegram that is missing or misdated, and of a closing."""

import re
from datetime import UTC
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import tomlkit
from pydantic import BeforeValidator, Field

from site_builder.findings import Finding
from site_builder.flood.clock import JST
from site_builder.flood.records import Closure
from site_builder.sources.config.toml import Model, Text, Time, load, narrow
from site_builder.sources.feed import Entry
from site_builder.sources.telegram import BULLETINS_FOLDER

MISSING_FOLDER = f"{BULLETINS_FOLDER}/feed/missing"
MISDATED_FOLDER = f"{BULLETINS_FOLDER}/feed/misdated"
CLOSED_FOLDER = f"{BULLETINS_FOLDER}/closed"
MISSING_SUFFIX, MISDATED_SUFFIX, CLOSED_SUFFIX = ".missing.toml", ".misdated.toml", ".closed.toml"
NO_RIVER = "unknown"  # In place of an area's code.
REASON_LIMIT = 400
# The river is in the file's name, so that a record that cannot be read still puts its river in doubt.
_NAME = re.compile(rf"(?:^|/)(?P<area>[0-9]{{12}}|{NO_RIVER})_(?P<subject>[^/]+)\.(?:missing|misdated|closed)\.toml$")


class RecordName(NamedTuple):
    area: str  # Or NO_RIVER.
    subject: str  # The telegram that it is about, or the time of a river's closing.


class _MissingFile(Model):
    format: Literal[1]
    url: Text
    title: Text = ""
    sent_at: Time | None = None
    text: Text = ""


class _ClosureFile(Model):
    format: Literal[1]
    stamp: Annotated[Text, BeforeValidator(narrow)]
    at: Time
    operator: Text
    reason: Annotated[Text, Field(min_length=1, max_length=REASON_LIMIT)]


def missing_name(area: str, subject: str) -> str:
    return f"{MISSING_FOLDER}/{area}_{subject}{MISSING_SUFFIX}"


def misdated_name(area: str, subject: str) -> str:
    return f"{MISDATED_FOLDER}/{area}_{subject}{MISDATED_SUFFIX}"


def is_record_of(family: str, name: str) -> bool:
    """A family that speaks of municipalities has its own name where a river's records have the river's code."""
    return name.rpartition("/")[2].startswith(f"{family}_") and name.endswith((MISSING_SUFFIX, MISDATED_SUFFIX))


def closure_name(area: str, subject: str) -> str:
    return f"{CLOSED_FOLDER}/{area}_{subject}{CLOSED_SUFFIX}"


def closure_subject(closure: Closure) -> str:
    return f"{closure.at.astimezone(UTC):%Y%m%dT%H%M%SZ}"


def record_named(name: str) -> RecordName | None:
    match = _NAME.search(name)
    return RecordName(match["area"], match["subject"]) if match else None


def read_missing(path: Path, name: str) -> tuple[Entry, list[Finding]]:
    record, findings = load(_MissingFile, path, name)
    return Entry(record.url, record.title, record.sent_at, record.text), findings


def read_closure(path: Path, name: str) -> tuple[Closure, list[Finding]]:
    record, findings = load(_ClosureFile, path, name)
    return Closure(record.stamp, record.at, record.operator, record.reason), findings


def missing_toml(entry: Entry) -> bytes:
    return _entry_toml(entry, "# The feed listed this telegram, and it could not be fetched. `watch` keeps trying.\n")


def misdated_toml(entry: Entry) -> bytes:
    """`read_missing` reads it too. Its `sent_at` is the wrong date."""
    heading = "# This telegram was dated in the future when it came, so it lowers nothing. Remove this to believe it.\n"
    return _entry_toml(entry, heading)


def _entry_toml(entry: Entry, heading: str) -> bytes:
    record: dict[str, object] = {"format": 1, "url": entry.url, "title": entry.title, "text": entry.text}
    if entry.sent_at:
        record["sent_at"] = entry.sent_at.astimezone(JST)
    return (heading + tomlkit.dumps(record)).encode()


def closure_toml(closure: Closure) -> bytes:
    record = {
        "format": 1,
        "stamp": closure.stamp,
        "at": closure.at.astimezone(JST),
        "operator": closure.operator,
        "reason": closure.reason,
    }
    heading = "# The operator's act, recorded by `kawaraban close`. It is no bulletin. Remove this file to undo it.\n"
    return (heading + tomlkit.dumps(record)).encode()
