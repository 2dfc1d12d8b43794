"""A built site as a release: which files go first, and how new it is."""

import json
import os
import socket
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path
from typing import Any

from site_builder import addresses
from site_builder.build import BUILD_LOCK
from site_builder.pages.api import INDEX_PATH
from site_builder.pages.heartbeat import BEAT_PATHS, STATUS_PATH
from site_builder.pipeline.inventory import INPUT_FOLDERS
from site_builder.publish.atomic import write_atomically
from site_builder.publish.deploy import Behind, Caution, Outcome, Publisher, Release
from site_builder.publish.folder import Folder
from site_builder.publish.locks import locked
from site_builder.publish.output import OUTPUT_FOLDER, Output
from site_builder.publish.target import DeployError, open_target
from site_builder.sources.settings import WORK_FOLDER
from site_builder.sources.telegram import BULLETINS_FOLDER

RECOVERED_FOLDER = f"{BULLETINS_FOLDER}/recovered"
_DASHBOARDS, _CALM, _HISTORY = 6, 7, 8


def publisher_for(site: Path, address: str) -> Publisher:
    target, site = open_target(address), site.resolve()
    if isinstance(target, Folder):
        own = [site / name for name in (OUTPUT_FOLDER, *INPUT_FOLDERS, WORK_FOLDER)]
        if site.is_relative_to(target.root) or any(target.root.is_relative_to(each.resolve()) for each in own):
            raise DeployError(f"{address}: this is the site itself, or a part of it. Deploy to another folder.")
    return Publisher(target, _identity(site))


def _identity(site: Path) -> str:
    """A copy of the site, or one set up again in the same place, is another publisher and may lack telegrams."""
    path = site / WORK_FOLDER / "publisher"
    if not path.exists():
        write_atomically(path, os.urandom(8).hex().encode())
    return sha256(os.fsencode(f"{socket.gethostname()}:{site}:") + path.read_bytes()).hexdigest()[:12]


def publish(
    site: Path, publisher: Publisher, caution: Caution = Caution.USUAL, verify: bool = True, dry_run: bool = False
) -> Outcome:
    """Deploy output/ as it stands. No build can change it meanwhile."""
    with locked(site / WORK_FOLDER / BUILD_LOCK):
        release = _release(Output(site / OUTPUT_FOLDER))
        return publisher.plan(release, caution) if dry_run else publisher.deploy(release, caution, verify)


def _release(output: Output) -> Release:
    paths = output.listed()
    if output.unfinished or STATUS_PATH not in paths:
        raise DeployError(f"{output.root}: there is no finished build. Run `kawaraban build`.")
    index, status = (json.loads((output.root / path).read_bytes()) for path in (INDEX_PATH, STATUS_PATH))
    ranks = {each["code"]: _rank(each) for each in (*index["rivers"], *index["municipalities"])}
    rests_on = {
        each["code"]: f"{datetime.fromisoformat(each['rests_on']).astimezone(UTC):%Y%m%dT%H%M%SZ}"
        for each in index["rivers"]
        if each["rests_on"]
    }

    def recent(path: str) -> bool:
        """Whether a bulletin's file is from the time that its river's state rests on, or later."""
        area, name = addresses.bulletin_of(path) or ("", "")
        return name >= rests_on.get(area, "")

    def wave(path: str) -> int:
        if addresses.is_asset(path):
            return 0
        if addresses.bulletin_of(path):
            if not recent(path):
                return _HISTORY
            if addresses.is_telegram(path):
                return 0  # Before any page made from it, so that a standby can always fetch it.
        place = addresses.place_of(path)
        return ranks.get(place, _CALM) if place else _DASHBOARDS

    return Release(
        root=output.root,
        waves={path: wave(path) for path in paths if path not in BEAT_PATHS},
        beats=BEAT_PATHS,
        drill=status["drill"],
        is_record=addresses.is_telegram,
        supersedes=recent,
        # A standby that cannot reach the feed must not replace the heartbeat of one that can.
        as_of=(status["checked_at"] or "") if status["following"] else status["built_at"],
    )


def _rank(entry: dict[str, Any]) -> int:
    """Level 5 first. An unknown level comes before level 2."""
    if entry["level"]:
        return {5: 1, 4: 2, 3: 3, 2: 5}[entry["level"]]
    return 4 if entry["newer_unreadable"] or entry["state"] in ("in_force", "unconfirmed", "cancelled") else _CALM


def recover(site: Path, publisher: Publisher, behind: Behind) -> list[str]:
    """Fetch the telegrams that the published site has and this one lacks. JMA's own links expire."""
    names = []
    for key in behind.records:
        name = f"{RECOVERED_FOLDER}/{key.removeprefix('rivers/').replace('/', '_')}"
        if stored := publisher.target.get(key):
            write_atomically(site / name, stored.data, durable=True)
            names.append(name)
    return names
