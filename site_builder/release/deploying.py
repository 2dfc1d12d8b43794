"""A built site as a release: which files go first, and how new it is."""

import json
import os
import socket
from functools import partial
from hashlib import sha256
from pathlib import Path

from site_builder import addresses
from site_builder.build import BUILD_LOCK
from site_builder.feed.spool import storage_root, store
from site_builder.flood.verdict import Verdict
from site_builder.messages import _
from site_builder.pipeline.engine.inventory import INPUT_FOLDERS, head_of
from site_builder.pipeline.engine.lost_folders import SPOOL_FOLDER
from site_builder.publish.atomic import write_atomically
from site_builder.publish.deploy import Behind, DeployOutcome, Publisher, Release
from site_builder.publish.folder import Folder
from site_builder.publish.locks import locked
from site_builder.publish.output import OUTPUT_FOLDER, Output
from site_builder.publish.review import Caution
from site_builder.publish.storage import DeployError, Target
from site_builder.publish.target import open_target
from site_builder.release.deploy_review import review
from site_builder.release.interim_heartbeat import interim_heartbeat
from site_builder.release.level_guard import LevelGuard, recovered_name
from site_builder.release.river_source import RiverSource
from site_builder.release.shelter_source import has_later_states
from site_builder.sources.config.secrets_store import PRIVATE_FOLDER, bucket_access
from site_builder.sources.config.settings import WORK_FOLDER
from site_builder.sources.orders import ORDERS_FOLDER

# Waves, first to last. A place that needs attention goes between the first two, at minus its verdict's rank.
_FIRST, _DASHBOARDS, _CALM, _HISTORY = -1000, 0, 1, 2


def publisher_for(site: Path, address: str) -> Publisher:
    return Publisher(target_for(site, address), _identity(site.resolve()))


def target_for(site: Path, address: str) -> Target:
    target, site = open_target(address, bucket_access(site, address)), site.resolve()
    if isinstance(target, Folder):
        own = [site / name for name in (OUTPUT_FOLDER, *INPUT_FOLDERS, WORK_FOLDER, SPOOL_FOLDER, PRIVATE_FOLDER)]
        if site.is_relative_to(target.root) or any(target.root.is_relative_to(folder.resolve()) for folder in own):
            raise DeployError(
                _("{target}: this is the site itself, or a part of it. Deploy to another folder.", target=address)
            )
    return target


def _identity(site: Path) -> str:
    """A copy of the site, or one set up again in the same place, is another publisher and may lack telegrams."""
    path = site / WORK_FOLDER / "publisher"
    if not path.exists():
        write_atomically(path, os.urandom(8).hex().encode())
    return sha256(os.fsencode(f"{socket.gethostname()}:{site}:") + path.read_bytes()).hexdigest()[:12]


def publish(
    site: Path,
    publisher: Publisher,
    caution: Caution = Caution.USUAL,
    verify: bool = True,
    dry_run: bool = False,
    keep_following: bool = True,
) -> DeployOutcome:
    """Deploy output/ as it stands. No build can change it meanwhile.

    `keep_following` repeats what the target last said of its feed, unless this build knows of a later check.
    """
    with locked(site / WORK_FOLDER / BUILD_LOCK, stopping=publisher.stopping):
        release = _release(Output(site / OUTPUT_FOLDER), caution, keep_following)
        return publisher.plan(release, caution) if dry_run else publisher.deploy(release, caution, verify)


def _release(output: Output, caution: Caution, keep_following: bool) -> Release:
    paths = output.listed()
    if output.unfinished or addresses.STATUS not in paths:
        raise DeployError(_("{folder}: there is no finished build. Run `kawaraban build`.", folder=output.root))
    index, status = (json.loads((output.root / path).read_bytes()) for path in (addresses.INDEX, addresses.STATUS))
    entries = (*index["rivers"], *index["municipalities"])
    if not all("verdict" in entry for entry in entries):
        raise DeployError(_("{folder}: it was built by an earlier release. Run `kawaraban build`.", folder=output.root))
    turns = {entry["code"]: _turn_of(Verdict.from_json(entry["verdict"])) for entry in entries}
    guard = LevelGuard(output.root, index)
    rivers = RiverSource(guard)

    def is_news(path: str) -> bool:
        source = guard.source_of(path)
        return source is not None and source.is_news(path)

    def has_edited(path: str) -> bool:
        source = guard.source_of(path)
        return source is not None and source.is_edited(path)

    def wave(path: str) -> int:
        source = guard.source_of(path)
        if addresses.is_asset(path) or (source and source.goes_first(path)):
            return _FIRST
        if addresses.bulletin_of(path) and not rivers.is_recent(path):
            return _HISTORY
        place = addresses.place_of(path)
        return turns.get(place, _CALM) if place else _DASHBOARDS

    # A standby that cannot reach the feed must not replace the heartbeat of one that can.
    as_of = status["built_at"]
    if status["following"] and not caution.by_hand:
        as_of = status["checked_at"] or ""
    return Release(
        root=output.root,
        waves={path: wave(path) for path in paths if path not in addresses.HEARTBEAT},
        beats=addresses.HEARTBEAT,
        drill=status["drill"],
        is_record=lambda path: recovered_name(path) is not None,
        supersedes=is_news,
        has_edited=has_edited,
        as_of=as_of,
        review=partial(review, guard, status, keep_following=keep_following),
        interim=partial(interim_heartbeat, status),
    )


def _turn_of(verdict: Verdict) -> int:
    return -verdict.rank if verdict.needs_attention else _CALM


def recover(site: Path, publisher: Publisher, behind: Behind) -> list[str]:
    """Fetch the records that the published site has and this one lacks. JMA's own links expire."""
    names, root = [], storage_root(site)
    for key in behind.records:
        name = recovered_name(key)
        if name and name.startswith(ORDERS_FOLDER) and (root / name).exists():
            continue  # Unlike a telegram it may have been edited since, to lift the order.
        if has_later_states(site, key):
            continue
        stored = publisher.target.get(key)
        if name and stored and head_of(root / name, len(stored.data) + 1) != stored.data:
            store(site, root, name, stored.data)
            names.append(name)
    return names
