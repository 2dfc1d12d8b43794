"""Deploys the warned rivers' pages in the middle of a long build. docs/deployment.md gives the rules.

It is only a head start. At any doubt it writes nothing, and the deploy of the whole build decides.
"""

import json
from collections.abc import Collection
from functools import partial
from pathlib import Path

from site_builder import addresses
from site_builder.flood.clock import iso
from site_builder.messages import _
from site_builder.pages.exports.heartbeat import FeedStatus, feed_in, heartbeat, read_status, restated
from site_builder.pages.exports.index_json import index_json
from site_builder.pipeline.stages.warned_rivers import WarnedRivers
from site_builder.publish.deploy import Release
from site_builder.publish.output import OUTPUT_FOLDER
from site_builder.publish.review import PlannedDeploy, Ruling
from site_builder.publish.storage import DeployError, Target
from site_builder.release.level_guard import LevelGuard, recovered_name
from site_builder.release.river_source import RiverSource

_SHARED = -1000  # The first wave.


def early_release(site: Path, warned: WarnedRivers, feed: FeedStatus) -> Release:
    root, drill = site / OUTPUT_FOLDER, warned.settings.drill
    guard = LevelGuard(root, json.loads(index_json([river.summary for river in warned.rivers], [], drill)))
    informed_at = feed.checked_at if feed.following else warned.now
    return Release(
        root=root,
        waves=_waves(warned, RiverSource(guard)),
        beats=addresses.HEARTBEAT,
        drill=drill,
        is_record=lambda path: recovered_name(path) is not None,
        supersedes=lambda _path: True,
        as_of=iso(informed_at) if informed_at else "",
        review=partial(_review, warned, guard),
        interim=partial(_heartbeat, warned, feed),
        is_partial=True,
    )


def _waves(warned: WarnedRivers, source: RiverSource) -> dict[str, int]:
    """Gravest first, and in each rank what the pages load and are made from, before the pages themselves."""
    waves = dict.fromkeys(warned.shared_paths, _SHARED)
    for river in warned.rivers:
        pages_turn = -2 * river.summary.verdict.rank
        for path in river.paths:
            if addresses.bulletin_of(path) and not source.is_recent(path):
                continue  # Earlier bulletins go last in any deploy.
            turn = pages_turn - 1 if addresses.is_asset(path) or addresses.bulletin_of(path) else pages_turn
            waves[path] = min(turn, waves.get(path, turn))
    return waves


def _review(warned: WarnedRivers, guard: LevelGuard, change: PlannedDeploy) -> Ruling:
    built = {river.summary.code: river.paths for river in warned.rivers}
    for key in filter(recovered_name, change.replaced):
        code = addresses.place_of(key)
        if code in built and key not in built[code]:
            raise DeployError(_("the target has {key}, which this site lacks.", key=key))
    for published in change.read(map(addresses.river_json, built)).values():
        if lowered := guard.lowers(published):
            raise DeployError(_("no telegram lowers {place}.", place=lowered))
    return Ruling()


def _heartbeat(warned: WarnedRivers, feed: FeedStatus, target: Target, pending: Collection[str]) -> dict[str, bytes]:
    """A heartbeat that names the pages that have gone out, and makes the site no fresher than it was."""
    waiting = {addresses.place_of(path) for path in pending}
    revisions = {
        f"r{river.summary.code}": river.revision for river in warned.rivers if river.summary.code not in waiting
    }
    stored = target.get(addresses.STATUS)
    published = read_status(stored.data if stored else None)
    if published and "built_at" in published:
        return restated(published, feed_in(published), published["pages"] | revisions)
    problem = _("only the warned rivers' pages have been deployed so far")
    unfinished = FeedStatus(following=feed.following, checked_at=None, problems=(problem,), incomplete=True)
    beats = heartbeat(warned.now, unfinished, warned.settings, revisions)
    return {path: beats[path] for path in addresses.HEARTBEAT}
