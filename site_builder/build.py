"""The pipeline: load, work out the state, render, write. Each stage is in pipeline/."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path

from site_builder.families.warnings import WARNINGS
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.pipeline.engine.context import Context, Preview
from site_builder.pipeline.engine.inventory import Inventory
from site_builder.pipeline.engine.units import Progress, Run
from site_builder.pipeline.engine.workspace import Workspace
from site_builder.pipeline.report import Report, report_of
from site_builder.pipeline.stages import (
    content,
    family_reports,
    heartbeat,
    orders,
    overviews,
    posters,
    qr_codes,
    rivers,
    shelters,
    towns,
    warned_rivers,
    weather,
)
from site_builder.publish.locks import locked
from site_builder.publish.output import OUTPUT_FOLDER, Output
from site_builder.sources.config.settings import Settings, read_settings

BUILD_LOCK = "build.lock"


def _make_site(
    run: Run,
    context: Context,
    inventory: Inventory,
    feed: FeedStatus,
    on_warned_rivers: warned_rivers.OnWarnedRivers | None,
) -> Report:
    # What all rivers share.
    content.read_shared(run, context, inventory)
    areas = rivers.files_by_area(inventory, context)
    surveys = rivers.survey_if_needed(run, context, inventory, areas)
    scope = rivers.scope_of(context, areas, surveys)
    readings = content.read_gauges(run, context.site, inventory, [unit.value.river for unit in surveys.values()])

    # Each river, with all that its page loads. A watcher may deploy the warned ones now.
    by_river = rivers.publish_rivers(run, context, areas, scope, readings, run.now, inventory.urgency_of)
    qr_codes.publish_river_codes(run, context, by_river.values())
    rivers_files = run.paths
    content.publish_pictures(run, context.site, context.library)
    languages = overviews.publish_fixtures(run, context, any(unit.value.explorable for unit in by_river.values()))
    if on_warned_rivers:
        warned_rivers.offer(run, context, by_river, run.paths - rivers_files, on_warned_rivers)

    # Each municipality from its rivers and weather warnings, then what spans them.
    by_family = family_reports.work_out_families(run, context, inventory, scope)
    warnings = weather.publish_weather(run, context, by_family.get(WARNINGS.name))
    ordered = orders.read_orders(run, context, inventory, scope)
    refuges = shelters.summarise_shelters(run, context, inventory)
    by_town = towns.publish_towns(
        run, context, by_river, scope, warnings.towns, families=by_family, orders=ordered, shelters=refuges
    )
    dashboards = overviews.publish_dashboards(run, context, by_river, by_town, scope)
    overviews.publish_indexes(run, context, by_river, by_town, overviews.prefectures_of(by_river, by_town, scope))
    shelter_pages = shelters.publish_shelters(run, context, refuges, by_town)

    # What no bulletin changes.
    overviews.publish_pages(run, context)
    posters.publish_posters(run, context, by_town)

    # The heartbeat comes after everything that it announces, and removals come last.
    heartbeat.publish_heartbeat(run, context, inventory, feed, by_river, by_town, dashboards | shelter_pages)
    run.remove_the_rest()
    return report_of(run, context, inventory, scope, by_river, by_town, warnings, languages)


class Builder:
    """Builds a site, each time remaking only what has changed.

    A `resident` builder keeps its bulletins in memory and leaves saving the cache to its owner. A `preview` builder
    writes into the folder that it is given and never into output/.
    """

    def __init__(
        self, site: Path, *, write: bool = True, resident: bool = False, preview_folder: Path | None = None
    ) -> None:
        self.site = site.resolve()
        self.output = Output(preview_folder or self.site / OUTPUT_FOLDER) if write else None
        self._previewing = preview_folder is not None
        self._workspace = Workspace(self.site, self.output, write and not self._previewing, resident)
        self.work = self._workspace.folder
        self.stopping: Callable[[], bool] = lambda: False  # Ends a wait for another process's build or deploy.

    def build(
        self,
        now: datetime | None = None,
        *,
        feed: FeedStatus = FeedStatus(),  # noqa: B008 - immutable
        changed: Iterable[str] | None = None,
        preview: Preview = Preview(),  # noqa: B008 - immutable
        settings: Settings | None = None,
        progress: Progress = lambda *_: None,
        on_warned_rivers: warned_rivers.OnWarnedRivers | None = None,
    ) -> Report:
        """`changed` names the only inputs that can have changed; without it, every file is looked at.

        `settings` stand in for a site.toml that cannot be read. `on_warned_rivers` is called in the middle of a long
        build, once the pages of the rivers that need attention are written.
        """
        workspace = self._workspace
        if workspace.context is None and settings is None:
            read_settings(self.site)  # Before anything is created in what may not be a site.
        with locked(self.work / BUILD_LOCK, stopping=self.stopping) if workspace.cached else nullcontext():
            workspace.look(changed)
            context = workspace.settle(preview if self._previewing else None, settings)
            run = Run(workspace.units, self.output, context.settings.clock(now), progress)
            report = _make_site(run, context, workspace.inventory, workspace.feed_status(feed), on_warned_rivers)
            workspace.keep(run)
        return report

    @property
    def settings(self) -> Settings | None:
        """The settings of the last build."""
        context = self._workspace.context
        return context.settings if context else None

    def outdated(self) -> bool:
        """Whether output/ is missing or unfinished, or any input has changed since it was built."""
        read_settings(self.site)
        return self._workspace.outdated()

    def warm(self) -> Iterator[None]:
        """Read each river ahead of its next telegram, one step at a time."""
        return self._workspace.warm()

    def save(self) -> None:
        self._workspace.save()
