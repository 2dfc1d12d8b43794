"""What every stage of a build shares. The costly parts are made only if some unit needs them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING

from site_builder.bundled import THEME
from site_builder.findings import Finding
from site_builder.flood.bulletin import Bulletin
from site_builder.flood.orders import Order
from site_builder.flood.places import Gazetteer
from site_builder.flood.river_table import Course, RiverTable
from site_builder.pages.views.documents import Library
from site_builder.pipeline.engine import cache
from site_builder.pipeline.engine.lost_folders import Loss
from site_builder.pipeline.engine.units import spread
from site_builder.pipeline.river_files import Held, Loaded, load_river
from site_builder.pipeline.river_geography import charted
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.settings import WORK_FOLDER, Settings
from site_builder.sources.documents.reading import Document
from site_builder.sources.rivers.stored_table import read_courses, read_river_table

if TYPE_CHECKING:
    from site_builder.pages.charts.explorer import ExplorerAssets
    from site_builder.pages.engine.compiler import StoredCodes
    from site_builder.pages.engine.renderer import Renderer

_TEMPLATES_FILE = "templates"
# Those that the stages use on several processors. Any other is compiled by the process that needs it.
_PAGE_TEMPLATES = (
    *("base.html", "river.html", "municipality.html", "embed.html", "dashboard.html", "prefecture.html", "wall.html"),
    *("wall-details.html", "poster.html", "feed.atom", "river-map.svg"),
)


def _template_names() -> list[str]:
    return [*_PAGE_TEMPLATES, *(f"parts/{path.name}" for path in sorted(THEME.glob("templates/parts/*.html")))]


@dataclass(frozen=True)
class Preview:
    """Makes a build a preview, which has a folder of its own and is marked on every page."""

    drafts: tuple[Bulletin, ...] = ()
    as_of: datetime | None = None  # Telegrams sent later are left out.
    orders: tuple[Order, ...] = ()  # Each takes the place of the saved order with its id.


@dataclass
class Context:
    site: Path
    settings: Settings
    preview: Preview | None
    held: Held | None
    library: Library = field(default_factory=Library)
    logo: str = ""
    # Stands for all of the above among the inputs of every unit that renders.
    inputs: object = None
    origin: object = None  # The stamps of the files that it was made from.
    findings: list[Finding] = field(default_factory=list)  # Of site.toml.
    documents: list[Document] = field(default_factory=list)  # Every one that could be read, shown or not.
    loss: Loss = field(default_factory=Loss)
    _is_prepared: bool = field(default=False, init=False)

    @cached_property
    def gazetteer(self) -> tuple[Gazetteer, list[Finding]]:
        return read_places(self.site)

    @property
    def places(self) -> Gazetteer:
        return self.gazetteer[0]

    @cached_property
    def river_table(self) -> tuple[RiverTable, list[Finding]]:
        return read_river_table(self.site)

    @cached_property
    def courses(self) -> tuple[dict[str, Course], list[Finding]]:
        return read_courses(self.site)

    @cached_property
    def _stored_templates(self) -> "StoredCodes":
        return cache.load(self.site / WORK_FOLDER, _TEMPLATES_FILE) or {}

    @cached_property
    def renderer(self) -> "Renderer":
        from site_builder.pages.engine.compiler import COMPILED
        from site_builder.pages.engine.renderer import Renderer, Site
        from site_builder.pages.engine.theme import Theme

        COMPILED.restore(self._stored_templates)
        site = Site.of(self.settings, self.logo, self.preview is not None)
        return Renderer(site, Theme(self.site, self.settings.languages), self.places, self.library)

    @cached_property
    def explorer(self) -> "ExplorerAssets":
        from site_builder.pages.charts.explorer import explorer_assets

        return explorer_assets(self.renderer.theme)

    def show(self, library: Library, logo: str) -> None:
        if (library, logo) != (self.library, self.logo):
            self.library, self.logo = library, logo
            self.__dict__.pop("renderer", None)
        menu = [(note.name, note.title) for note in library.notes()]
        lost = sorted(self.loss.causes), sorted(self.loss.areas)
        self.inputs = sha256(repr((self.origin, lost, logo, menu, sorted(library.pending))).encode()).hexdigest()

    def prepare(self) -> None:
        """Compiles the templates, so that neither worker processes nor the next start need to."""
        from site_builder.pages.engine.compiler import COMPILED

        if self._is_prepared:
            return
        self.renderer.theme.prepare()
        names = _template_names()

        def compiled(share: list[str]) -> "StoredCodes":
            self.renderer.prepare(share)
            return COMPILED.stored()

        if not self._stored_templates:
            for codes in spread(compiled, [names[start::4] for start in range(4)], at_least=1):
                COMPILED.restore(codes)
            cache.save(self.site / WORK_FOLDER, COMPILED.stored(), _TEMPLATES_FILE)
        self.renderer.prepare(names)
        self._is_prepared = True

    def warm(self) -> Iterator[None]:
        """Gets ready to render, in steps so short that a new bulletin hardly waits for one to end."""
        for name in _template_names():
            self.renderer.prepare([name])
            yield
        self.prepare()
        yield
        _ = self.explorer
        yield

    def previewed(self, area: str) -> object:
        """What a preview adds to the inputs of one river."""
        return self.preview and (self.preview.as_of, [each.digest for each in self.preview.drafts if each.area == area])

    def load(self, area: str, files: Mapping[str, object]) -> Loaded:
        loaded = load_river(self.site, area, files, self.places, self.settings.drill, self.held)
        loaded.river = charted(loaded, self.river_table[0], self.places)
        loaded.lost = self.loss.touches(area)
        if self.preview:
            until = self.preview.as_of
            drafts = [each for each in self.preview.drafts if each.area == area]
            loaded.bulletins = [each for each in (*loaded.bulletins, *drafts) if not until or each.sent_at <= until]
        return loaded

    def template_findings(self) -> list[Finding]:
        """The templates' faults met since the last call."""
        findings = list(dict.fromkeys(self.renderer.findings))
        self.renderer.findings.clear()
        return findings
