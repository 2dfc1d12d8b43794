"""The pipeline: load, work out the state, render, write."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from typing import Any

from site_builder.flood.summary import RiverSummary
from site_builder.pages.heartbeat import BEAT_PATHS, STATUS_PATH, FeedStatus, heartbeat
from site_builder.pipeline import cache, content, overviews, rivers, towns
from site_builder.pipeline.context import Context, Preview
from site_builder.pipeline.inventory import Inventory, Kind
from site_builder.pipeline.loading import Held
from site_builder.pipeline.units import Made, Progress, Run, Unit
from site_builder.publish.headers import HEADERS_FILE, headers_file
from site_builder.publish.locks import locked
from site_builder.publish.output import OUTPUT_FOLDER, Output, Signature
from site_builder.sources.findings import Finding
from site_builder.sources.settings import SETTINGS_FILE, WORK_FOLDER, Settings, read_settings

BUILD_LOCK = "build.lock"
_NEAR_LIMIT = 0.9


@dataclass(frozen=True)
class Report:
    findings: list[Finding]
    rivers: list[RiverSummary]
    files: int
    written: int
    removed: int

    @property
    def faults(self) -> list[Finding]:
        return [each for each in self.findings if not each.note]


class Builder:
    """Builds a site, each time remaking only what has changed.

    A `resident` builder keeps its bulletins in memory and leaves saving the cache to its owner. A `preview` builder
    writes into the folder that it is given and never into output/.
    """

    def __init__(
        self, site: Path, *, write: bool = True, resident: bool = False, preview_folder: Path | None = None
    ) -> None:
        self.site = site.resolve()
        self.work = self.site / WORK_FOLDER
        self.output = Output(preview_folder or self.site / OUTPUT_FOLDER) if write else None
        self._cached = write and preview_folder is None
        self._previewing = preview_folder is not None
        self._held: Held | None = {} if resident else None
        self._inventory = Inventory()
        self._units: dict[str, Unit[Any]] = {}
        self._context: tuple[object, Context, list[Finding]] | None = None
        self._last_beat: Signature | None = None
        self._unsaved = False

    def build(
        self,
        now: datetime | None = None,
        *,
        feed: FeedStatus = FeedStatus(),  # noqa: B008 - immutable
        changed: Iterable[str] | None = None,
        preview: Preview = Preview(),  # noqa: B008 - immutable
        settings: Settings | None = None,
        progress: Progress = lambda *_: None,
    ) -> Report:
        """`changed` names the only inputs that can have changed; without it, every file is looked at.

        `settings` stand in for a site.toml that cannot be read.
        """
        if self._context is None and settings is None:
            read_settings(self.site)  # Before anything is created in what may not be a site.
        with locked(self.work / BUILD_LOCK) if self._cached else nullcontext(), _collector_paused():
            self._look(changed)
            context, findings = self._settle(preview if self._previewing else None, settings)
            now = context.settings.clock(now)
            run = Run(self._units, self.output, now, progress)
            report = self._run(run, context, now, feed, findings)
            self._unsaved |= bool(run.made) or len(run.used) != len(self._units)
            self._units = run.used
            if self._held is None:
                self.save()
        return report

    def _run(self, run: Run, context: Context, now: datetime, feed: FeedStatus, findings: list[Finding]) -> Report:
        inventory, settings = self._inventory, context.settings

        # Load what all rivers share.
        inventory.sort(self.site, lambda: context.places)
        library, documents = content.read_library(run, context, inventory, now)
        context.show(library, content.publish_logo(run, context))
        menu = [(each.name, each.title) for each in library.notes()]
        context.inputs = _digest(self._context and self._context[0], context.logo, menu, sorted(library.pending))
        areas = rivers.files_by_area(inventory, context)
        gauged = bool(inventory.files[Kind.GAUGE])
        surveys = rivers.survey(run, context, areas, now) if settings.narrowed or gauged else {}
        scope = rivers.scope_of(context, areas, surveys)
        stations = [unit.value.river for unit in surveys.values()]
        readings = content.read_gauges(run, self.site, inventory, stations) if gauged else {}

        # Each river, then each municipality from its rivers, then what spans them.
        by_river = rivers.publish_rivers(run, context, areas, scope, readings, now)
        by_town = towns.publish_towns(run, context, by_river, scope)
        revisions = overviews.publish_dashboards(run, context, by_river, by_town, scope)
        overviews.publish_indexes(run, context, by_river, by_town, [key[1:] for key in revisions if key != "d"])
        overviews.publish_pages(run, context)
        content.publish_pictures(run, self.site, library)
        languages = overviews.publish_fixtures(run, context, any(unit.value.explorable for unit in by_river.values()))
        run.one("headers", languages, lambda: Made(None, {HEADERS_FILE: headers_file(languages, BEAT_PATHS)}))

        # The heartbeat comes after everything that it announces, and removals come last.
        revisions |= {f"r{code}": unit.value.revision for code, unit in by_river.items() if unit.value.revision}
        revisions |= {f"m{code}": unit.value.revision for code, unit in by_town.items() if unit.value.revision}
        paths = {*BEAT_PATHS}.union(*(unit.files for unit in run.used.values()))
        summaries = [unit.value.summary for unit in by_river.values()]
        removed = 0
        if self.output:
            feed = feed._replace(problems=(*feed.problems, *_unread(inventory, summaries)))
            run.written += self.output.write(heartbeat(now, feed, settings, revisions))[1]
            removed = self.output.finish(paths)
            self._last_beat = self.output.signature_of(STATUS_PATH)

        waiting = {each.path for each in documents if not each.is_notice}
        findings = [
            *findings,
            *inventory.all_findings(),
            *(finding for unit in run.used.values() for finding in unit.findings),
            *content.broken_references(library.documents, paths, languages),
            *content.broken_references([each for each in documents if each.pending(now)], paths | waiting, languages),
            *scope.findings,
            *_near_limit(len(paths), settings),
        ]
        return Report(sorted(set(findings)), summaries, len(paths), run.written, removed)

    def _look(self, changed: Iterable[str] | None) -> None:
        """Bring the inventory up to date, and forget any unit whose files are not as it left them."""
        first = self._context is None
        if first and self._cached:
            self._inventory, self._units = cache.load(self.work) or (self._inventory, {})
        output = self.output
        if output:
            output.root.mkdir(parents=True, exist_ok=True)
        disturbed = output and (output.unfinished or output.signature_of(STATUS_PATH) != self._last_beat)
        if changed is not None and not first and not disturbed:
            self._inventory.update(self.site, changed)
            return
        self._inventory.scan(self.site)
        if output:
            if output.unfinished:
                output.sweep()
            for unit in self._units.values():
                for path in [path for path, known in unit.files.items() if not output.intact(path, known)]:
                    del unit.files[path]
                    unit.inputs = None

    def _settle(self, preview: Preview | None, fallback: Settings | None) -> tuple[Context, list[Finding]]:
        """The context, made anew when the settings, the gazetteer or the theme have changed."""
        inputs = sorted(self._inventory.files[Kind.SETTINGS].items()), fallback is None, preview is None
        if self._context is None or self._context[0] != inputs:
            settings, findings = (fallback, []) if fallback else read_settings(self.site)
            if self._held:
                self._held.clear()
            self._context = inputs, Context(self.site, settings, preview, self._held), findings
        self._context[1].preview = preview
        return self._context[1:]

    @property
    def settings(self) -> Settings | None:
        """Those of the last build."""
        return self._context[1].settings if self._context else None

    def outdated(self) -> bool:
        """Whether output/ is missing or unfinished, or any input has changed since it was built."""
        read_settings(self.site)
        built = self.output and not self.output.unfinished and self.output.signature_of(STATUS_PATH)
        if not built:
            return True
        inventory = Inventory()
        inventory.scan(self.site)
        cached = cache.load(self.work)
        return cached is None or cached[0].files != inventory.files

    def warm(self) -> Iterator[None]:
        """Read each river ahead of its next telegram, one step at a time."""
        if self._context and self._held is not None:
            context = self._context[1]
            context.prepare()
            for area, files in rivers.files_by_area(self._inventory, context).items():
                if area not in self._held:
                    with _collector_paused():
                        context.load(area, files)
                    yield

    def save(self) -> None:
        if self._cached and self._unsaved:
            cache.save(self.work, (self._inventory, self._units))
            self._unsaved = False


def _digest(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()


def _unread(inventory: Inventory, summaries: list[RiverSummary]) -> list[str]:
    """For the heartbeat: a warning may be missing, and the operator's monitor should say so."""
    problems = [
        f"the newest telegram of {each.code} cannot be read" for each in summaries if each.standing.newer_unreadable
    ]
    if count := len(inventory.unplaced_telegrams()):
        problems.append(f"telegrams that cannot be read and show no river: {count}")
    return problems[:20]


def _near_limit(files: int, settings: Settings) -> list[Finding]:
    if not settings.file_limit or files < settings.file_limit * _NEAR_LIMIT:
        return []
    message = (
        f"the site has {files:,} files, and some hosts allow {settings.file_limit:,}. Set history_limit to keep fewer "
        "old bulletins' pages, or file_limit = 0 if your host has no cap."
    )
    return [Finding(SETTINGS_FILE, message, note=True)]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A build makes millions of objects and next to no cycles, so looking for cycles meanwhile only costs time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
