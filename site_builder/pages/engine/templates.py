"""Jinja, set up once for each language."""

import re
import traceback
from collections.abc import Callable, MutableMapping
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jinja2 import BaseLoader, Environment, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from markupsafe import Markup, escape

from site_builder import addresses
from site_builder.bundled import THEME
from site_builder.findings import Finding, InputError
from site_builder.flood.clock import iso
from site_builder.flood.course import Trace
from site_builder.flood.levels import Level
from site_builder.flood.places import Names
from site_builder.flood.state import Standing
from site_builder.flood.summary import StationBrief
from site_builder.flood.verdict import Verdict
from site_builder.messages import _, foreign, recognised
from site_builder.pages.charts.small_chart import small_chart
from site_builder.pages.engine.compiler import COMPILED
from site_builder.pages.engine.language import Language, amount, attribute_json, fill, measure
from site_builder.pages.engine.repeating import for_each, once
from site_builder.pages.engine.theme import THEME_FOLDER
from site_builder.pages.wording import advice, as_verdict, cautions, hazard_names, heading, verdict_words
from site_builder.sources.config.toml import TOML_LIMIT
from site_builder.sources.text import read_text

if TYPE_CHECKING:
    from site_builder.pages.views.station import StationView

ORIGINAL = "default/"  # {% extends "default/river.html" %} reaches the bundled template from a site's own.
_JINJA_CAUSES = (
    foreign("{name} is undefined"),
    foreign("{owner} has no attribute {name}"),
    foreign("No filter named {name}"),
    foreign("Encountered unknown tag '{name}'"),
    foreign("Encountered unknown tag '{name}'. {detail}"),
    foreign("Unexpected end of template. {detail}"),
    foreign("expected token {wanted}, got {found}"),
    foreign("Expected an expression, got {found}"),
    foreign("unexpected {found}"),
)
# Indentation, and line ends before tags where white space is never shown.
_UNSPACED = "g|path|text|svg|meta|link|div|section|dl|ul|nav|figure|details"
_LAYOUT = re.compile(rf"(?m)^ +|(?<=>)\n *(?=</?(?:{_UNSPACED})\b)")


@lru_cache(maxsize=128)
def _without_layout(source: str) -> str:
    """The bundled templates' layout would cost a page over 100 bytes, even compressed."""
    return _LAYOUT.sub("", source)


class _Loader(BaseLoader):
    def __init__(self, own: Path | None) -> None:
        self._own = own

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        folders = [THEME] if template.startswith(ORIGINAL) or not self._own else [self._own, THEME]
        name = "templates/" + template.removeprefix(ORIGINAL)
        for folder in folders:
            if ".." not in name and (folder / name).is_file():
                source = read_text(folder / name, f"{THEME_FOLDER}/{name}", TOML_LIMIT)
                return _without_layout(source) if folder is THEME else source, str(folder / name), lambda: True
        raise TemplateNotFound(template)


class _FixedGlobals(Environment):
    """An environment whose globals are all set before any template loads, so each template can have them in a plain
    dict.

    Jinja's own chain of dicts is searched key by key at every `import`, which took a fifth of a page's time.
    """

    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        return {**self.globals, **(d or {})}


def tone(standing: Verdict | Standing | Level | None) -> str:
    """The CSS class of a verdict, or of a station's level."""
    if isinstance(standing, Verdict | Standing):
        return as_verdict(standing).tone
    return f"l{standing}" if standing else "unknown"


def label_key(standing: Verdict | Standing) -> str | int:
    """Which string names a verdict."""
    return as_verdict(standing).key


def environment(own: Path | None, language: Language, shared: dict[str, Any]) -> Environment:
    env = _FixedGlobals(
        loader=_Loader(own),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        bytecode_cache=COMPILED,
        auto_reload=False,
        cache_size=-1,
        # Folding a filter's result into the code would share one language's words with the others.
        optimized=False,
    )

    @cache
    def badge(standing: Verdict | Standing) -> Markup:
        return Markup(
            env.get_template("parts/badge.html").render(verdict=as_verdict(standing), standing=standing).strip()
        )

    @lru_cache(maxsize=512)
    def drawn(names: Names, trace: Trace) -> Markup:
        template = env.get_template("parts/small-chart.html")
        return Markup(template.render(chart=small_chart(trace), names=names, unit=trace.unit))

    def station_chart(station: StationBrief) -> Markup:
        return drawn(station.names, station.trace) if station.trace else Markup()

    def station_level(station: "StationBrief | StationView") -> Markup:
        """A station's announced level in words, or that it has none for want of a reading."""
        if station.level is None and station.has_no_reading:
            return Markup(language.html.no_reading_no_level)
        return Markup(language.html.station_level[station.level or 0])

    in_japanese = Markup("" if language.japanese else ' lang="ja"')
    env.globals.update(
        shared, language=language, t=language.html, plain=language.plain, ja=in_japanese, addresses=addresses
    )
    env.globals["for_each"] = for_each
    env.filters.update(
        fill=fill,
        once=once,
        time=language.time,
        date=language.date,
        plain_time=language.plain_time,
        place=language.place,
        plain_place=language.plain_place,
        threshold=language.threshold,
        short_threshold=language.short_threshold,
        level_threshold=language.level_threshold,
        amount=amount,
        measure=measure,
        iso=iso,
        tone=tone,
        label_key=label_key,
        badge=badge,
        station_level=station_level,
        small_chart=station_chart,
        as_verdict=as_verdict,
        hazards=partial(hazard_names, language),
        words=cache(partial(verdict_words, language)),
        heading=partial(heading, language),
        advice=partial(advice, language),
        cautions=partial(cautions, language),
        with_phones=_with_phones,
        telephone=_telephone,
        compact_json=attribute_json,
    )
    return env


@lru_cache(maxsize=256)
def _with_phones(text: str) -> Markup:
    return Markup(
        re.sub(r"(?<![0-9-])0[0-9]{1,4}-[0-9]{1,4}-[0-9]{3,4}", r'<a href="tel:\g<0>">\g<0></a>', str(escape(text)))
    )


def _telephone(text: str) -> Markup:
    """A link that dials the first number in the text, and not an extension or hours that follow it."""
    number = re.search(r"\+?[0-9](?:[0-9]|[-() ]{1,2}(?=[0-9]{2,4}(?![0-9]*[:時]))){2,}", text)
    dialled = re.sub(r"[^0-9+]", "", number[0]) if number else ""
    return Markup('<a href="tel:%s">%s</a>') % (dialled, text) if dialled else escape(text)


def template_finding(error: Exception) -> Finding:
    """The template and line at fault."""
    if isinstance(error, InputError):
        return error.finding
    frames = [(frame.filename, frame.lineno or 0) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, TemplateSyntaxError):
        frames.append((error.filename or "", error.lineno))
    templates = [(Path(file).as_posix(), line) for file, line in frames if file.endswith((".html", ".atom", ".svg"))]
    own = [each for each in templates if not each[0].startswith(THEME.as_posix())]
    file, line = (own or templates or [("", 0)])[-1]
    return Finding(THEME_FOLDER + file.rpartition(THEME_FOLDER)[2], _("{cause}.", cause=_cause(error)), line)


def _cause(error: Exception) -> str:
    if isinstance(error, RecursionError):
        return _("a template includes or extends itself")
    if isinstance(error, TemplateNotFound):
        return _("there is no template {name}", name=error.name)
    return recognised(str(error).rstrip("."), _JINJA_CAUSES)
