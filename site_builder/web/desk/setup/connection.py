"""Saving how this machine reaches the outside, and the record of which trials those settings have passed."""

import time
from contextlib import suppress
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from site_builder.flood.clock import JST
from site_builder.sources.config.secrets_store import (
    PRIVATE_FOLDER,
    Secrets,
    make_private_folder,
    read_secrets,
    write_secrets,
)


class SetupTrial(StrEnum):
    """Each is an empty file in the private folder, dated when the trial was passed."""

    TARGET = "target-passed"
    DOCTOR = "doctor-passed"


def save_connection(site: Path, wanted: Secrets) -> None:
    """What the old target, keys or proxy passed says nothing of the new ones."""
    if wanted == read_secrets(site):
        return
    write_secrets(site, wanted.model_copy(update={"connection_changed_at": time.time()}))
    for trial in SetupTrial:
        record_trial(site, trial, has_passed=False)


def record_trial(site: Path, trial: SetupTrial, has_passed: bool) -> None:
    record = make_private_folder(site) / trial
    record.unlink(missing_ok=True)
    if has_passed:
        record.touch()


def last_passed(site: Path, trial: SetupTrial) -> datetime | None:
    with suppress(OSError):
        return datetime.fromtimestamp((site / PRIVATE_FOLDER / trial).stat().st_mtime, JST)
    return None
