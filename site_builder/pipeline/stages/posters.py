"""The stage for posters, and for the QR codes that they share with the municipalities' pages."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

from site_builder import addresses
from site_builder.flood.places import Names
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.stages.qr_codes import publish_sheets
from site_builder.pipeline.stages.towns import PublishedTown


def publish_posters(run: Run, context: Context, towns: Mapping[str, BuildUnit[PublishedTown]]) -> None:
    """A prefecture's posters share one page, since hosts cap a site's files."""
    members: defaultdict[str, dict[str, Names]] = defaultdict(dict)
    for code, unit in towns.items():
        members[code[:2]][code] = unit.value.town.names
    jobs = {
        prefecture: Job((context.inputs, list(named.items())), partial(_publish, context, prefecture, named))
        for prefecture, named in members.items()
    }
    sheets: dict[str, tuple[str, ...]] = {}
    for page in run.stage("posters", jobs, context.prepare).values():
        sheets |= page.value
    publish_sheets(run, context, sheets)


def _publish(context: Context, prefecture: str, towns: dict[str, Names], _: object) -> Made[dict[str, tuple[str, ...]]]:
    """Its value is the URLs on each sheet of codes that the posters show, by the sheet's address."""
    from site_builder.pages.views.poster import posters_of

    renderer, path = context.renderer, addresses.posters(prefecture)
    name = context.places.prefectures[prefecture]
    files = {}
    sheets: dict[str, tuple[str, ...]] = {}
    for language in renderer.languages:
        posters, used = posters_of(towns, renderer.site.url and renderer.site.url + language.folder)
        page = renderer.page("poster", path, language, posters=posters, prefecture=name)
        files[language.folder + path] = page.encode()
        sheets |= {sheet.path: sheet.urls for sheet in sorted(used)}
    return Made(sheets, files, context.template_findings())
