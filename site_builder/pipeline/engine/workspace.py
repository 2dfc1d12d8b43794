"""What a builder keeps from one build to the next, so that each remakes only what has changed."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from site_builder import addresses
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.pipeline.engine import cache, last_feed, lost_folders
from site_builder.pipeline.engine.context import Context, Preview
from site_builder.pipeline.engine.inventory import InputKind, Inventory
from site_builder.pipeline.engine.units import BuildUnit, Run
from site_builder.pipeline.river_files import Held
from site_builder.pipeline.stages.rivers import files_by_area
from site_builder.publish.output import Output, Signature
from site_builder.sources.config.settings import WORK_FOLDER, Settings, read_settings


class Workspace:
    """A `cached` workspace lasts between processes. A `resident` one also keeps the parsed telegrams."""

    def __init__(self, site: Path, output: Output | None, cached: bool, resident: bool) -> None:
        self.site, self.output, self.cached = site, output, cached
        self.folder = site / WORK_FOLDER
        self.inventory = Inventory()
        self.units: dict[str, BuildUnit[Any]] = {}
        self.context: Context | None = None
        self._held: Held | None = {} if resident else None
        self._last_beat: Signature | None = None
        self._unsaved = False
        self._stock: lost_folders.KnownTelegrams | None = None

    def look(self, changed: Iterable[str] | None) -> None:
        """Bring the inventory up to date, and forget any unit whose files are not as it left them."""
        first = self.context is None
        if first and self.cached:
            lost_folders.rescue_earlier_spool(self.site)
            self.inventory, self.units = cache.load(self.folder) or (self.inventory, {})
        if self.output:
            self.output.root.mkdir(parents=True, exist_ok=True)
        if changed is not None and not first and not self._disturbed():
            self.inventory.update(self.site, changed)
            return
        self.inventory.scan(self.site)
        if self.output:
            self._forget_altered(self.output)

    def _disturbed(self) -> bool:
        """Whether another build has written to the output since this one's last."""
        output = self.output
        return output is not None and (output.unfinished or output.signature_of(addresses.STATUS) != self._last_beat)

    def _forget_altered(self, output: Output) -> None:
        if output.unfinished:
            output.sweep()
        for unit in self.units.values():
            altered = [path for path, known in unit.files.items() if not output.intact(path, known)]
            for path in altered:
                del unit.files[path]
                unit.inputs = None

    def settle(self, preview: Preview | None, fallback: Settings | None) -> Context:
        """The context, made anew when the settings, the gazetteer or the theme have changed, and what is lost."""
        stand_in = fallback and fallback.speaks_for
        origin = sorted(self.inventory.files[InputKind.SETTINGS].items()), stand_in, preview is None
        if self.context is None or self.context.origin != origin:
            settings, findings = (fallback, []) if fallback else read_settings(self.site)
            if self._held:
                self._held.clear()
            self.context = Context(self.site, settings, preview, self._held, origin=origin, findings=findings)
        context = self.context
        context.preview = preview
        self._stock = self.inventory.take_stock(self.site, lambda: context.places)
        context.loss = self.inventory.loss
        return context

    def feed_status(self, feed: FeedStatus) -> FeedStatus:
        """A build that has not read the feed says what the last one that did found."""
        if not feed.following:
            return last_feed.recalled(self.site, feed)
        if self.cached:
            last_feed.remember(self.site, feed)
        return feed

    def keep(self, run: Run) -> None:
        """Take over a finished build's units."""
        self._unsaved |= bool(run.made) or len(run.used) != len(self.units)
        self.units = run.used
        if self.cached and self._stock:
            lost_folders.save(self.site, self._stock)
        self._last_beat = self.output.signature_of(addresses.STATUS) if self.output else None
        if self._held is None:
            self.save()

    def save(self) -> None:
        if self.cached and self._unsaved:
            cache.save(self.folder, (self.inventory, self.units))
            self._unsaved = False

    def outdated(self) -> bool:
        built = self.output and not self.output.unfinished and self.output.signature_of(addresses.STATUS)
        if not built:
            return True
        inventory = Inventory()
        inventory.scan(self.site)
        cached = cache.load(self.folder)
        if cached is None or cached[0].loss.causes:
            return True
        return bool(cached[0].files != inventory.files or cached[0].unlisted != inventory.unlisted)

    def warm(self) -> Iterator[None]:
        context = self.context
        if context is None or self._held is None:
            return
        yield from context.warm()
        for area, files in files_by_area(self.inventory, context).items():
            if area not in self._held:
                context.load(area, files)
                yield
