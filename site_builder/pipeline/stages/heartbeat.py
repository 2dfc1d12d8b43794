"""The last stage: the heartbeat, which announces everything that was written before it."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from site_builder.flood.state import UNCONFIRMED_AFTER
from site_builder.flood.summary import RiverSummary
from site_builder.flood.verdict import NEWER_MAY_EXIST, Caveat
from site_builder.messages import _, joined
from site_builder.pages.exports.heartbeat import FeedStatus, heartbeat
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import Inventory, head_of
from site_builder.pipeline.engine.units import Run
from site_builder.pipeline.records import with_recorded_problems
from site_builder.pipeline.river_files import published_statuses
from site_builder.pipeline.scope import some_of
from site_builder.pipeline.stages.overviews import Rivers, Towns
from site_builder.pipeline.stages.weather import warning_problems
from site_builder.sources.telegram import clue_from
from site_builder.sources.telegram.head import FLOOD_FORECAST
from site_builder.sources.telegram.records import MISSING_FOLDER
from site_builder.sources.telegram.warnings import HEAD_SIZE


def publish_heartbeat(
    run: Run,
    context: Context,
    inventory: Inventory,
    feed: FeedStatus,
    rivers: Rivers,
    towns: Towns,
    dashboards: Mapping[str, str],
) -> None:
    if losses := [joined([folder, cause]) for folder, cause in inventory.loss.causes.items()]:
        feed = feed._replace(problems=(*losses[:20], *feed.problems), incomplete=True)
    revisions = dict(dashboards)
    revisions |= {f"r{code}": unit.value.revision for code, unit in rivers.items() if unit.value.revision}
    revisions |= {f"m{code}": unit.value.revision for code, unit in towns.items() if unit.value.revision}
    summaries = [unit.value.summary for unit in rivers.values()]
    doubts = warning_problems(unit.value.town for unit in towns.values()) + _family_problems(towns)
    if any(unit.value.town.orders and unit.value.town.orders.unreadable for unit in towns.values()):
        doubts.append(_("an evacuation order's file cannot be read: `kawaraban check` names it"))
    feed = feed._replace(problems=(*feed.problems, *_unread(inventory, summaries), *doubts))
    if _may_hide_a_flood(context, inventory, run.now):
        feed = feed._replace(incomplete=True)
    feed = with_recorded_problems(feed, context.site, inventory, summaries)
    run.write(heartbeat(run.now, feed, context.settings, revisions))


def _family_problems(towns: Towns) -> list[str]:
    worth_naming = set(NEWER_MAY_EXIST) - {Caveat.LOST}  # A lost folder is named as that.
    doubted = [
        unit.value.town.names.name
        for unit in towns.values()
        if any(worth_naming.intersection(report.verdict.caveats) for report in unit.value.town.reports.values())
    ]
    problem = _(
        "a telegram for {towns} is missing or cannot be believed: see {folder}, and `kawaraban check`",
        towns=some_of(doubted),
        folder=MISSING_FOLDER,
    )
    return [problem] if doubted else []


def _may_hide_a_flood(context: Context, inventory: Inventory, now: datetime) -> bool:
    """Whether a recent flood bulletin is cut off before its river. No page can warn of it, so every page goes stale."""
    for name in inventory.unplaced_telegrams():
        start = head_of(context.site / name, HEAD_SIZE)
        clue = clue_from(start, name)
        is_titled = any(FLOOD_FORECAST.encode(each) in start for each in ("utf-8", "cp932", "utf-16-le", "utf-16-be"))
        is_a_bulletin = is_titled or "_VXK" in name
        is_recent = clue.sent_at is None or now < clue.sent_at + UNCONFIRMED_AFTER
        if is_a_bulletin and is_recent and clue.status in published_statuses(context.settings.drill):
            return True
    return False


def _unread(inventory: Inventory, rivers: Iterable[RiverSummary]) -> list[str]:
    """A warning may be missing, and the operator's monitor should say so."""
    problems: list[str] = []
    for river in rivers:
        if Caveat.UNREADABLE in river.standing.doubts:
            problems.append(_("the newest telegram of {code} cannot be read", code=river.code))
        if Caveat.MISDATED in river.standing.doubts:
            problems.append(_("a telegram of {code} is dated in the future", code=river.code))
    if count := len(inventory.unplaced_telegrams()):
        problems.append(_("telegrams that cannot be read and show no river: {count}", count=count))
    return problems[:20]
