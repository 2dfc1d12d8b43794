"""Questions about a site's rivers, answered as a build would, with nothing rendered."""

from datetime import datetime
from pathlib import Path
from typing import Any

from site_builder.findings import InputError
from site_builder.flood.situation import Situation
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import InputKind, Inventory
from site_builder.pipeline.engine.units import BuildUnit, Run
from site_builder.pipeline.records import given_up
from site_builder.pipeline.river_files import Loaded, load_river
from site_builder.pipeline.scope import chosen_towns
from site_builder.pipeline.stages import rivers
from site_builder.sources.config.settings import Settings, read_settings
from site_builder.sources.rivers.feed_names import Known
from site_builder.sources.rivers.reading import RIVERS_FOLDER


class Lookup:
    """`look` comes first. Files are read again only when they have changed."""

    def __init__(self, site: Path) -> None:
        self._site = site
        self.inventory = Inventory()
        self._context = Context(site, Settings(), None, None)
        self._files: rivers.AreaFiles = {}
        self._loaded: dict[str, Loaded] = {}
        self._known: dict[str, Known] = {}
        self._surveys: dict[str, BuildUnit[Any]] = {}

    def look(self) -> None:
        self.inventory.scan(self._site)
        origin = sorted(self.inventory.files[InputKind.SETTINGS].items())
        if origin != self._context.origin:
            self._context = Context(self._site, self._settings(), None, None, origin=origin)
            self._loaded, self._known, self._surveys = {}, {}, {}
        self.inventory.take_stock(self._site, lambda: self._context.places)
        if self._context.loss != self.inventory.loss:
            self._context.loss = self.inventory.loss
            self._loaded, self._surveys = {}, {}
        files = rivers.files_by_area(self.inventory, self._context)
        for area in files.keys() | self._files.keys():
            if files.get(area) != self._files.get(area):
                self._loaded.pop(area, None)
                self._known.pop(area, None)
        self._files = files

    def _settings(self) -> Settings:
        try:
            return read_settings(self._site)[0]
        except InputError:  # The build reports it.
            return self._context.settings

    def situation(self, area: str, now: datetime) -> Situation:
        if area not in self._loaded:
            self._loaded[area] = self._context.load(area, self._files.get(area, {}))
        return rivers.situation_of(self._context, self._loaded[area], now)

    @property
    def areas(self) -> list[str]:
        """The areas that the site has a file of."""
        return list(self._files)

    def areas_filed_as(self, stem: str) -> list[str]:
        return [area for area, files in self._files.items() if f"{RIVERS_FOLDER}/{stem}.toml" in files]

    def known_areas(self) -> dict[str, Known]:
        """The areas of the built-in table and of the site's own files."""
        for area in {*self._context.places.areas, *self._files} - self._known.keys():
            self._known[area] = self._know(area)
        return dict(sorted(self._known.items()))

    def _know(self, area: str) -> Known:
        context = self._context
        files = self._files.get(area, {})
        river_files = [name for name in files if name in self.inventory.files[InputKind.RIVER]]
        # Two telegrams are enough for a name, and one of them may be damaged.
        telegrams = sorted(name for name in files if name in self.inventory.files[InputKind.TELEGRAM])[-2:]
        loaded = load_river(self._site, area, dict.fromkeys(river_files + telegrams), context.places, drill=True)
        names, prefectures = {loaded.river.name}, set(loaded.river.prefectures)
        for bulletin in loaded.bulletins:
            names.add(bulletin.area_name)
            prefectures.update(prefecture.code[:2] for prefecture in bulletin.prefectures)
        if listed := context.places.areas.get(area):
            names.add(listed.names.name)
            prefectures.update(listed.prefectures)
        return Known(tuple(sorted(names)), tuple(sorted(prefectures)))

    def left_out(self, now: datetime) -> set[str]:
        """The areas that the site has files of and does not publish."""
        if not self._context.settings.narrowed:
            return set()
        surveys = rivers.survey(Run(self._surveys, None, now, lambda *_: None), self._context, self._files, now)
        return self._files.keys() - rivers.scope_of(self._context, self._files, surveys).areas

    def shown_towns(self, settings: Settings, now: datetime) -> set[str]:
        """The municipalities of a narrowed site.

        It needs no `look`, and reads the rivers only where they choose towns.
        """
        if not settings.areas:
            return {*settings.municipalities, *chosen_towns(settings, self._context.places)}
        self.look()
        surveys = rivers.survey(Run(self._surveys, None, now, lambda *_: None), self._context, self._files, now)
        return rivers.scope_of(self._context, self._files, surveys).towns or set()

    def telegram_file_names(self) -> set[str]:
        """The names of the telegrams that are not empty, without their folders."""
        telegrams = self.inventory.files[InputKind.TELEGRAM]
        return {name.rpartition("/")[2] for name, (size, *_) in telegrams.items() if size}

    def given_up(self) -> set[str]:
        return given_up(self._site, self.inventory)
