"""The theme's files: a site's own over the bundled ones, and the languages and inline assets made from them."""

import base64
from functools import cached_property, lru_cache
from hashlib import sha256
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

import rcssmin
import rjsmin
from markupsafe import Markup

from site_builder import addresses
from site_builder.bundled import THEME
from site_builder.findings import Finding, InputError
from site_builder.messages import _
from site_builder.pages.engine.language import Language, Strings, overlay
from site_builder.sources.config.toml import TOML_LIMIT, line_of, parse_toml
from site_builder.sources.text import read_text

THEME_FOLDER = "themes/default"
_DASHBOARD_STYLES = ("base", "lists", "page", "map", "overview", "dashboard")
_DASHBOARD_SCRIPTS = ("page", "search", "area-status", "pinned")
_WALL_SCRIPTS = ("page", "area-status", "pager", "wall-details", "wall-view", "wall-alarm", "wall-panes")
# Each kind of page carries only the styles and scripts that it uses.
_BUNDLES = {
    "river": (("base", "lists", "page", "hero", "river"), ("page", "pin", "load-explorer")),
    "municipality": (("base", "page", "hero", "municipality", "orders", "where-to-go", "town-map"), ("page", "pin")),
    "shelters": (("base", "page", "where-to-go", "shelters"), ("page", "nearest")),
    "dashboard": (_DASHBOARD_STYLES, _DASHBOARD_SCRIPTS),
    "prefecture": ((*_DASHBOARD_STYLES, "table"), (*_DASHBOARD_SCRIPTS, "sort")),
    "wall": (("base", "lists", "page", "map", "wall-dangers", "wall-panes"), _WALL_SCRIPTS),
    "list": (("base", "lists", "page", "dashboard"), ("page",)),
    "page": (("base", "lists", "page", "article"), ("page",)),
    "poster": (("base", "lists", "page", "poster"), ("page",)),
    "404": (("base", "lists", "page"), ("not-found",)),
    "embed": (("base", "embed", "order-card"), ("page",)),
    "form": (("form",), ()),
    "zone-notice": (("form",), ()),
    "worksheet": (("form",), ()),
    "exchange": (("form",), ()),
}
_LIST_WALL = ("base", "lists", "page", "wall-dangers", "wall"), ("page", "area-status", "wall-alarm", "wall")
# Neither the first paint nor the banner needs these, so they share one file that js/later.js loads.
_LATER = ("pulse", "search-by-place", "swap", "save", "pin", "load-explorer")
_FIRST_LANGUAGES = ("ja", "en", "easy")


class Bundle(NamedTuple):
    css: Markup
    js: Markup
    policy: Markup
    is_list_wall: bool = False


class Asset(NamedTuple):
    path: str
    content: bytes


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(sha256(source.encode()).digest()).decode()}'"


@lru_cache(maxsize=8)
def _bundled_language(code: str, text: str) -> Language:
    return Language(code, parse_toml(text, f"{code}.toml"))


class Theme:
    def __init__(self, site: Path | None, languages: tuple[str, ...] | None = None) -> None:
        self.own = site / THEME_FOLDER if site and (site / THEME_FOLDER).resolve() != THEME else None
        self.findings: list[Finding] = []
        self._bundles: dict[str, Bundle] = {}
        self._chosen = languages

    def _overrides(self, name: str) -> bool:
        return self.own is not None and (self.own / name).is_file()

    def text(self, name: str) -> str:
        if self.own and self._overrides(name):
            try:
                return read_text(self.own / name, f"{THEME_FOLDER}/{name}", TOML_LIMIT)
            except InputError as error:
                self.findings.append(error.finding)
        return (THEME / name).read_text("utf-8")

    def script(self, name: str) -> str:
        return str(rjsmin.jsmin(self.text(f"js/{name}.js")))

    def style(self, name: str) -> str:
        return str(rcssmin.cssmin(self.text(f"css/{name}.css")))

    def bundle(self, kind: str) -> Bundle:
        if kind not in self._bundles:
            is_list_wall = kind == "wall" and self._has_list_wall()
            styles, scripts = _LIST_WALL if is_list_wall else _BUNDLES[kind]
            css = "".join(map(self.style, (*styles, "site"))).replace("</", "<\\/")
            js = self._inline_script(scripts).replace("</script", "<\\/script")
            # Plotly adds empty style elements and fills them through the CSSOM.
            explorer = f" 'self' {_hash('')}" if kind == "river" else ""
            # Safari before 15.5 takes the service worker for a child.
            policy = (
                f"default-src 'none';style-src {_hash(css)}{explorer};script-src 'self' {_hash(js)};"
                "img-src 'self' data:;connect-src 'self';child-src 'self';base-uri 'none';form-action 'none'"
            )
            self._bundles[kind] = Bundle(Markup(css), Markup(js), Markup(policy), is_list_wall)
        return self._bundles[kind]

    def _has_list_wall(self) -> bool:
        """A site's own files for the wall as a list would be cut off, or hide every place, among the panes."""
        template = self.text("templates/wall.html")
        keeps_the_panes = "block content" not in template or "super()" in template or 'id="panes"' in template
        return not keeps_the_panes or self._overrides("css/wall.css") or self._overrides("js/wall.js")

    @cached_property
    def _later_names(self) -> list[str]:
        """A site's own version of a page's script stays in the page, since it may count on running as that loads."""
        in_pages: set[str] = set()
        for _styles, scripts in _BUNDLES.values():
            in_pages.update(scripts)
        return [name for name in _LATER if not (name in in_pages and self._overrides(f"js/{name}.js"))]

    @cached_property
    def later(self) -> Asset:
        content = ";".join(map(self.script, self._later_names)).encode()
        return Asset(addresses.asset("later", content, "js"), content)

    def _inline_script(self, names: tuple[str, ...]) -> str:
        parts = [self.script(name) for name in names if name not in self._later_names]
        if "page" in names:
            parts = [f'const kawarabanLaterPath="{self.later.path}"', self.script("later"), *parts]
        return ";".join(parts)

    def prepare(self) -> None:
        for kind in _BUNDLES:
            self.bundle(kind)

    @cached_property
    def languages(self) -> tuple[Language, ...]:
        """Japanese first. It is always published: it is the language of the bulletins."""
        folders = [folder / "strings" for folder in (THEME, self.own) if folder]
        found = {path.stem for folder in folders for path in folder.glob("[!.]*.toml")}
        for code in sorted({*(self._chosen or ())} - found):
            self.findings.append(
                Finding(
                    "site.toml",
                    _("language {code} has no {folder}/strings/{code}.toml.", code=code, folder=THEME_FOLDER),
                )
            )
        for code in sorted(filterfalse(addresses.is_free_for_a_language, found)):
            self.findings.append(
                Finding(f"{THEME_FOLDER}/strings/{code}.toml", _("{code}/ is not free for a language.", code=code))
            )
            found.remove(code)
        wanted = self._chosen if self._chosen is not None else (*_FIRST_LANGUAGES, *sorted(found))
        codes = [code for code in dict.fromkeys(("ja", *wanted)) if code in found]
        return tuple(map(self._language, codes))

    def _language(self, code: str) -> Language:
        name = f"strings/{code}.toml"
        if self.own and self._overrides(name):
            return Language(code, self._strings(code, self.own / name))
        return _bundled_language(code, (THEME / name).read_text("utf-8"))

    def _strings(self, code: str, own: Path) -> Strings:
        """A site's file needs only the strings that it changes. What a new language lacks is shown in English."""
        bundled = THEME / "strings" / f"{code}.toml"
        base = bundled if bundled.exists() else THEME / "strings" / "en.toml"
        strings = parse_toml(base.read_text("utf-8"), base.name)
        if base != bundled:
            strings["language"] |= {"tag": code, "name": code}
        name = f"{THEME_FOLDER}/strings/{code}.toml"
        try:
            text = read_text(own, name, TOML_LIMIT)
            strings, faults = overlay(strings, parse_toml(text, name))
            self.findings += [
                Finding(name, _("{key} {fault}.", key=key, fault=cause), line_of(text, (key,))) for key, cause in faults
            ]
        except InputError as error:
            self.findings.append(error.finding)
        return strings
