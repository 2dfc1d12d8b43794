"""The last stage: the heartbeat, which announces everything that was written before it."""

from collections.abc import Iterable, Mapping

from site_builder.flood.summary import RiverSummary
from site_builder.flood.verdict import Caveat
from site_builder.messages import _, joined
from site_builder.pages.exports.heartbeat import FeedStatus, heartbeat
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import Inventory
from site_builder.pipeline.engine.units import Run
from site_builder.pipeline.records import with_what_is_owed
from site_builder.pipeline.stages.overviews import Rivers, Towns
from site_builder.pipeline.stages.weather import warning_problems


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
    doubts = warning_problems(unit.value.town for unit in towns.values())
    if any(unit.value.town.orders and unit.value.town.orders.unreadable for unit in towns.values()):
        doubts.append(_("an evacuation order's file cannot be read: `kawaraban check` names it"))
    feed = feed._replace(problems=(*feed.problems, *_unread(inventory, summaries), *doubts))
    feed = with_what_is_owed(feed, context.site, inventory, summaries)
    run.write(heartbeat(run.now, feed, context.settings, revisions))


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
