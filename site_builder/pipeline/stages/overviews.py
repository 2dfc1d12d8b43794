"""The stages for what spans the site: dashboards, indexes, the editors' pages and fixed files."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from site_builder import addresses
from site_builder.families.registry import alert_families
from site_builder.flood.places import Names
from site_builder.pages.exports import json_schema
from site_builder.pages.exports.api import encode
from site_builder.pages.exports.index_json import index_json
from site_builder.pages.views.dashboard import search_index
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.scope import Scope
from site_builder.pipeline.stages import dashboards
from site_builder.pipeline.stages.river_pages import Published
from site_builder.pipeline.stages.towns import PublishedTown
from site_builder.publish.headers import HEADERS_FILE, headers_file

Rivers = Mapping[str, BuildUnit[Published]]
Towns = Mapping[str, BuildUnit[PublishedTown]]


class ListedPrefecture(NamedTuple):
    """A prefecture on the page that lists everything."""

    code: str
    names: Names | None
    rivers: list[tuple[str, Names]]
    towns: list[tuple[str, Names]]


def prefectures_of(rivers: Rivers, towns: Towns, scope: Scope) -> list[str]:
    """The prefectures that have dashboards."""
    if scope.prefectures is not None:
        return sorted(scope.prefectures)
    crossed = {code for unit in rivers.values() for code in unit.value.summary.prefectures}
    return sorted(crossed | {town[:2] for town in towns})


def publish_dashboards(run: Run, context: Context, rivers: Rivers, towns: Towns, scope: Scope) -> dict[str, str]:
    """Returns each dashboard's revision by its key: `d` for the site's, `d35` for a prefecture's."""
    return dashboards.publish(run, context, rivers, towns, prefectures_of(rivers, towns, scope))


def publish_indexes(run: Run, context: Context, rivers: Rivers, towns: Towns, prefectures: list[str]) -> None:
    summaries, states = [unit.value.summary for unit in rivers.values()], [unit.value.town for unit in towns.values()]
    drill = context.settings.drill

    def levels() -> Made[None]:
        from site_builder.pages.exports.levels_csv import levels_csv

        table = levels_csv(summaries, states, context.places, drill)
        return Made(None, {addresses.INDEX: index_json(summaries, states, drill), addresses.LEVELS: table})

    def lists() -> Made[None]:
        from site_builder.pages.exports.atom import sitemap
        from site_builder.pages.views.coverage import coverage_of

        groups = {
            code: ListedPrefecture(code, context.places.prefectures.get(code), [], []) for code in (*prefectures, "")
        }
        for river in summaries:
            for code in [code for code in river.prefectures if code in groups] or [""]:
                groups[code].rivers.append((river.code, river.names))
        for town in states:
            groups[town.code[:2]].towns.append((town.code, town.names))
        renderer = context.renderer
        listed = [group for group in groups.values() if group.code or group.rivers]
        named = [(town.code, town.names) for town in states]
        coverage = coverage_of(prefectures, named, context.places) if context.settings.narrowed else None
        files = renderer.in_each_language("list", addresses.LIST, groups=listed, coverage=coverage)
        paths = [addresses.HOME, addresses.LIST, *map(addresses.prefecture, prefectures)]
        paths += [*map(addresses.river, rivers), *map(addresses.town, towns)]
        paths += sorted({each.path for each in context.library.pages})
        files[addresses.SITEMAP] = sitemap(
            (each.folder + path for each in renderer.languages for path in paths), renderer.site
        )
        return Made(None, files, context.template_findings())

    entries = [*(unit.value.search for unit in towns.values()), *(unit.value.search for unit in rivers.values())]
    names = (
        [(each.code, each.names, each.prefectures) for each in summaries],
        [(each.code, each.names) for each in states],
    )
    run.one("levels", (context.inputs, [unit.token for group in (rivers, towns) for unit in group.values()]), levels)
    finder = _publish_finder(run, context, prefectures)
    run.one("search", (finder, entries), lambda: Made(None, {addresses.SEARCH: search_index(entries) + finder}))
    run.one("lists", (context.inputs, names, prefectures, context.library.pages), lists)


def _publish_finder(run: Run, context: Context, prefectures: list[str]) -> bytes:
    """Returns the line of the search index that names its files."""
    drawn = prefectures if context.settings.narrowed else None

    def make() -> Made[bytes]:
        from site_builder.pages.views.search import finder_files

        files, line = finder_files(context.places, drawn)
        return Made(line, files)

    return run.one("finder", (context.origin, drawn), make).value


def publish_pages(run: Run, context: Context) -> None:
    def make(slug: str, _: object) -> Made[None]:
        files = context.renderer.in_each_language("page", versions[slug][0].path, documents=versions[slug])
        return Made(None, files, context.template_findings())

    pages = context.library.pages
    versions = {page.slug: [each for each in pages if each.slug == page.slug] for page in pages}
    run.stage("pages", {slug: Job((context.inputs, each), partial(make, slug)) for slug, each in versions.items()})


def publish_fixtures(run: Run, context: Context, explorable: bool) -> list[str]:
    """Files that depend on no river. Returns the site's languages."""

    def fixtures() -> Made[list[str]]:
        renderer = context.renderer
        renderer.theme.prepare()
        files = {
            addresses.NOT_FOUND: renderer.page("404", addresses.NOT_FOUND, renderer.languages[0]).encode(),
            addresses.SERVICE_WORKER: renderer.theme.script("sw").encode(),
            renderer.theme.later.path: renderer.theme.later.content,
            addresses.SCHEMA: encode(json_schema.schema()),
        }
        findings = [*context.gazetteer[1], *context.courses[1], *renderer.theme.findings, *context.template_findings()]
        languages = [each.code for each in renderer.languages]
        files[HEADERS_FILE] = headers_file(languages, addresses.HEARTBEAT, [each.name for each in alert_families()])
        return Made(languages, files, findings)

    def explorer() -> Made[None]:
        from site_builder.pages.charts.explorer import plotly_bundle

        return Made(None, context.explorer.files | {context.explorer.plotly: plotly_bundle()})

    if explorable:
        run.one("explorer", context.inputs, explorer)
    return run.one("fixtures", context.inputs, fixtures).value
