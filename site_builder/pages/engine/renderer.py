"""Renders a page in each language, with the site's frame around it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from hashlib import sha256
from typing import Any, NamedTuple
from urllib.parse import quote

from jinja2 import Environment
from markupsafe import Markup

from site_builder import addresses
from site_builder.findings import Finding, InputError
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Gazetteer
from site_builder.messages import _
from site_builder.pages.engine.language import Language
from site_builder.pages.engine.templates import environment, template_finding
from site_builder.pages.engine.theme import THEME_FOLDER, Theme
from site_builder.pages.views.documents import Library, Shown
from site_builder.sources.config.settings import PublicContact, Settings
from site_builder.sources.documents.reading import SITE_LINK, Document

Files = dict[str, bytes]
_REVISION = "~revision~"


@dataclass(frozen=True, slots=True)
class Site:
    """The `site` of every template."""

    name: str
    operator: str
    logo: str
    url: str
    drill: bool
    pinned: bool
    narrowed: bool
    preview: bool
    stale_after_seconds: int
    id: str = ""
    warnings: bool = False
    contact: PublicContact | None = field(default=None, hash=False)  # The operator's.
    town_contacts: Mapping[str, PublicContact] = field(default_factory=dict, hash=False)

    @property
    def subject(self) -> str:
        """Which string says what a municipality's or a prefecture's page is about."""
        return "hazards_for" if self.warnings else "forecast_for"

    @property
    def home(self) -> str:
        """Which string names the site's dashboard."""
        return "home_with_warnings" if self.warnings else "home"

    @property
    def credit(self) -> str:
        return "credit_with_warnings" if self.warnings else "credit"

    @property
    def urn(self) -> str:
        """What its Atom ids start with. Two sites of one river differ in it, so that a reader keeps both."""
        parts = ["urn:kawaraban", self.id, "drill" if self.drill else ""]
        return ":".join(filter(None, parts))

    @classmethod
    def of(cls, settings: Settings, logo: str = "", preview: bool = False) -> "Site":
        return cls(
            settings.name,
            settings.operator,
            logo,
            settings.url.rstrip("/") + "/" if settings.url else "",
            settings.drill,
            settings.now is not None,
            settings.narrowed,
            preview,
            settings.stale_after_minutes * 60,
            settings.id,
            settings.warnings,
            settings.operator_contact,
            settings.town_contacts,
        )


class Page(NamedTuple):
    """The `page` of every template."""

    path: str  # Without the language's folder.
    root: str  # The way to the top of the site.
    home: str  # The way to the top of this language.
    key: str  # Its entry in the heartbeat; empty if it does not show the current state.
    revision: str
    translated: bool


class Rendered(NamedTuple):
    files: Files
    revision: str  # What the heartbeat says of it; empty for a quiet page.


def _hides_an_order(kind: str, town: Municipality | None, html: str) -> bool:
    """A site's own template may date from before there were orders."""
    if kind not in ("municipality", "embed") or town is None or town.orders is None:
        return False
    return bool(town.orders.in_force or town.orders.unreadable) and 'id="orders"' not in html


class Renderer:
    def __init__(self, site: Site, theme: Theme, places: Gazetteer, library: Library) -> None:
        self.site = site
        self.theme = theme
        self.places = places
        self.library = library
        self.languages = theme.languages
        self.findings: list[Finding] = []
        self._environments: dict[tuple[str, bool], Environment] = {}

    def _environment(self, language: Language, bundled: bool = False) -> Environment:
        if (language.code, bundled) not in self._environments:
            shared = {"site": self.site, "languages": self.languages, "menu": self.library.menu(language)}
            own = None if bundled else self.theme.own
            self._environments[language.code, bundled] = environment(own, language, shared)
        return self._environments[language.code, bundled]

    def prepare(self, names: Iterable[str]) -> None:
        """Compile ahead, so that worker processes do not each do it."""
        self.theme.prepare()
        for name in names:
            self._environment(self.languages[0], bundled=True).get_template(name)

    def text(self, template: str, language: Language, **context: Any) -> str:
        try:
            return self._environment(language).get_template(template).render(context)
        except OSError:
            raise
        except Exception as error:
            finding = template_finding(error)
            if self.theme.own is None:
                raise InputError(finding.path, finding.message, finding.line) from error
            # A slip in a site's own template must not hold back a warning.
            self.findings.append(
                finding._replace(message=_("{message} The bundled template is used instead.", message=finding.message))
            )
            return self._environment(language, bundled=True).get_template(template).render(context)

    def page(self, kind: str, path: str, language: Language, key: str = "", revision: str = "", **context: Any) -> str:
        home = "../" * path.count("/")
        root = home + "../" * bool(language.folder)
        if kind == "404":  # Served at any depth.
            root = home = self.site.url
        page = Page(path, root, home, key, revision, addresses.is_translated(path))
        context["notices"] = self.shown(context.get("notices", ()), language, page)
        context["documents"] = self.shown(context.get("documents", ()), language, page)
        context |= {"page": page, "bundle": self.theme.bundle(kind)}
        html = self.text(f"{kind}.html", language, **context)
        if self.theme.own and _hides_an_order(kind, context.get("town"), html):
            message = _(
                "does not show evacuation orders, so the bundled template is used instead. "
                "Call order_block(town) or order_card(town) from parts/orders.html."
            )
            self.findings.append(Finding(f"{THEME_FOLDER}/templates/{kind}.html", message))
            return self._environment(language, bundled=True).get_template(f"{kind}.html").render(context)
        return html

    def feed(self, feed: object) -> bytes:
        return self.text("feed.atom", self.languages[0], feed=feed).encode()

    def in_each_language(self, kind: str, path: str, **context: Any) -> Files:
        return {each.folder + path: self.page(kind, path, each, **context).encode() for each in self.languages}

    def current(
        self, pages: Sequence[tuple[str, str]], key: str, as_of: datetime | None, quiet: bool, **context: Any
    ) -> Rendered:
        """Pages of the current state, given as kind and path. They carry a revision, which the heartbeat repeats.

        The revision starts with the newest telegram's time, so that a page can tell whether it or the heartbeat is
        behind. Quiet pages have none and are left out of the heartbeat, which keeps it small.
        """
        mark = "" if quiet else _REVISION
        files: Files = {}
        for kind, path in pages:
            files |= self.in_each_language(kind, path, key=key, revision=mark, **context)
        if quiet:
            return Rendered(files, "")
        digest = sha256()
        for data in files.values():
            digest.update(data)
        revision = f"{int(as_of.timestamp()) if as_of else 0}-{digest.hexdigest()[:6]}"
        stamped = {path: data.replace(mark.encode(), revision.encode(), 1) for path, data in files.items()}
        return Rendered(stamped, revision)

    def shown(self, documents: Sequence[Document], language: Language, page: Page) -> list[Shown]:
        def relative(match: re.Match[str]) -> str:
            way = page.home if addresses.is_translated(match[1]) else page.root
            return '="' + way + quote(match[1], safe="/&;")

        shown = []
        for document in self.library.in_language(documents, language) if documents else ():
            html = re.sub(rf'="{re.escape(SITE_LINK)}([^"#]*)', relative, document.html)
            shown.append(self.library.show(document, Markup(html), language))
        return shown
