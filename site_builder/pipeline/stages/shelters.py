"""The stages for shelters. A municipality's page needs only a summary, so the long lists are written after it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from pathlib import Path
from zlib import crc32

from site_builder import addresses
from site_builder.findings import Finding, InputError
from site_builder.flood.municipality import Municipality
from site_builder.flood.shelters import (
    MADE_UP_ID,
    NO_SHELTERS,
    Destination,
    ListPublisher,
    ShelterList,
    ShelterSummary,
    StateReport,
    destinations_of,
    summary_of,
)
from site_builder.messages import _
from site_builder.pages.views.shelters import VIEWS, ShelterPart, shelter_pages
from site_builder.pages.views.where_to_go import HazardsInForce, threat_to
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import InputKind, Inventory
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.stages.towns import PublishedTown
from site_builder.sources.config.settings import Settings
from site_builder.sources.shelters import list_file, states_file, town_of_file
from site_builder.sources.shelters.states import read_states, states_record
from site_builder.sources.shelters.stored import read_lists

Summaries = Mapping[str, BuildUnit[ShelterSummary]]
_LISTING = "parts/shelter-listing.html"


@dataclass(kw_only=True)
class TownShelters:
    """What a site's files say of one municipality's places."""

    lists: list[ShelterList] = field(default_factory=list)
    destinations: list[Destination] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    list_unreadable: bool = False
    states_unreadable: bool = False

    @property
    def summary(self) -> ShelterSummary:
        return summary_of(
            self.destinations, list_unreadable=self.list_unreadable, states_unreadable=self.states_unreadable
        )


def load_shelters(site: Path, settings: Settings, town: str, now: datetime) -> TownShelters:
    loaded = TownShelters()
    try:
        loaded.lists = read_lists(site, town)
    except InputError as error:
        loaded.findings.append(error.finding)
        loaded.list_unreadable = True
    if not settings.drill and any(each.publisher is ListPublisher.EXERCISE for each in loaded.lists):
        loaded.lists = [each for each in loaded.lists if each.publisher is not ListPublisher.EXERCISE]
        cause = _("has the exercise's made-up places, which a real site does not show.")
        loaded.findings.append(Finding(list_file(town), cause))
    reports: list[StateReport] = []
    if town in settings.speaks_for:
        try:
            reports, findings = read_states(site, town, settings.drill)
            loaded.findings += findings
        except InputError as error:
            loaded.findings.append(error.finding)
            loaded.states_unreadable = True
    elif (site / states_file(town)).exists():
        cause = _("is not shown: {town} is not under speaks_for in site.toml.", town=town)
        loaded.findings.append(Finding(states_file(town), cause))
    if not any(each.publisher is ListPublisher.EXERCISE for each in loaded.lists):
        reports = [each for each in reports if not each.place.id.startswith(MADE_UP_ID)]
    loaded.destinations = destinations_of(loaded.lists, reports, now)
    return loaded


def summarise_shelters(run: Run, context: Context, inventory: Inventory) -> Summaries:
    """A summary for each municipality that has a list or states."""
    stamps: defaultdict[str | None, dict[str, object]] = defaultdict(dict)
    for name, stamp in inventory.files[InputKind.SHELTERS].items():
        stamps[town_of_file(name)][name] = stamp

    def summarise(town: str, _last: object) -> Made[ShelterSummary]:
        loaded = load_shelters(context.site, context.settings, town, run.now)
        moments = [each.report.due_at for each in loaded.destinations if each.report]
        is_spoken_for = town in context.settings.speaks_for
        record = states_record(context.site, town, context.settings.drill) if is_spoken_for else {}
        return Made(loaded.summary, record, loaded.findings, moments)

    jobs = {town: Job((context.inputs, files), partial(summarise, town)) for town, files in stamps.items() if town}
    return run.stage("shelter lists", jobs, lambda: None)


def publish_shelters(
    run: Run, context: Context, summaries: Summaries, towns: Mapping[str, BuildUnit[PublishedTown]]
) -> dict[str, str]:
    """Returns the revision of each page that has anything to report, by its key in the heartbeat.

    A municipality with no list has these files only if site.toml names it, since hosts cap a site's files.
    """
    settings = context.settings
    shown = {code for code in summaries if code in towns or (not settings.narrowed and code in context.places.towns)}
    shown |= {code for code in (*settings.municipalities, *settings.speaks_for) if code in towns}
    threats = {code: _threat_to(towns.get(code)) for code in sorted(shown)}

    def made_from(code: str) -> object:
        return context.inputs, summaries[code].token if code in summaries else None

    def publish(code: str, last: BuildUnit[_PublishedShelters] | None) -> Made[_PublishedShelters]:
        town = towns[code].value.town if code in towns else None
        summary = summaries[code].value if code in summaries else NO_SHELTERS
        return _publish_pages(run, context, code, town, summary, made_from(code), last)

    jobs = {
        code: Job((made_from(code), threat, code in towns), partial(publish, code)) for code, threat in threats.items()
    }
    pages = run.stage("shelters", jobs, partial(_prepare, context), lambda code: threats[code] is not None)
    return {f"s{code}": unit.value.revision for code, unit in pages.items() if unit.value.revision}


def _threat_to(town: BuildUnit[PublishedTown] | None) -> HazardsInForce | None:
    """Every build asks this of every municipality, and most have nothing to report."""
    threat = threat_to(town.value.town) if town and town.value.revision else None
    return threat if threat and threat.hazards else None


def _prepare(context: Context) -> None:
    from site_builder.atlas.outlines import Layer, outline

    context.renderer.prepare(("base.html", "shelters.html", "parts/where-to-go.html", _LISTING))
    outline(Layer.TOWNS_IN_DETAIL, "")


@dataclass(frozen=True, kw_only=True, slots=True)
class _Listings:
    """What a municipality's pages take from its files."""

    parts: tuple[ShelterPart, ...]
    publishers: frozenset[ListPublisher]
    html: dict[str, bytes]  # The long part of each page, by the page's file.


@dataclass(frozen=True, kw_only=True, slots=True)
class _PublishedShelters:
    revision: str
    made_from: object
    parts: tuple[ShelterPart, ...]
    publishers: frozenset[ListPublisher]
    spans: dict[str, tuple[int, int, int]]  # Where each file has its listing: start, length and checksum.


def _rendered_listings(context: Context, code: str, loaded: TownShelters) -> _Listings:
    from site_builder.pages.views.shelter_listing import listings_of

    listings = listings_of(code, context.places.town(code).name, loaded.destinations)
    html = {
        language.folder + each.part.path: context.renderer.text(_LISTING, language, listing=each).encode()
        for each in listings
        for language in context.renderer.languages
    }
    publishers = frozenset(each.publisher for each in loaded.lists)
    return _Listings(parts=tuple(each.part for each in listings), publishers=publishers, html=html)


def _published_listings(run: Run, last: _PublishedShelters) -> _Listings | None:
    """Taken back from the output, so that a bulletin costs only the head of each page. None if any has been altered."""
    html = {}
    for path, (start, length, checksum) in last.spans.items():
        html[path] = run.read(path)[start : start + length]
        if crc32(html[path]) != checksum:
            return None
    return _Listings(parts=last.parts, publishers=last.publishers, html=html)


def _publish_pages(
    run: Run,
    context: Context,
    code: str,
    town: Municipality | None,
    summary: ShelterSummary,
    made_from: object,
    last: BuildUnit[_PublishedShelters] | None,
) -> Made[_PublishedShelters]:
    from markupsafe import Markup

    from site_builder.pages.exports.shelters_json import shelters_json

    json_path, data, kept = addresses.shelters_json(code), {}, {}
    # A fault in a site's own template is found only by rendering it.
    is_reusable = last is not None and last.value.made_from == made_from and not last.findings
    listings = _published_listings(run, last.value) if last and is_reusable and json_path in last.files else None
    if last and listings:
        kept[json_path] = last.files[json_path]
    else:
        loaded = load_shelters(context.site, context.settings, code, run.now)
        data[json_path] = shelters_json(code, loaded.lists, loaded.destinations, summary, context.settings.drill)
        listings = _rendered_listings(context, code, loaded)
    threat = threat_to(town) if town else HazardsInForce()
    view = shelter_pages(
        code,
        town.names if town else context.places.towns[code],
        listings.parts,
        summary=summary,
        publishers=listings.publishers,
        threat=threat,
        has_town_page=town is not None,
    )
    rendered = context.renderer.current(
        [("shelters", path) for path in view.parts],
        key=f"s{code}",
        as_of=None,
        quiet=threat == HazardsInForce() and not summary.has_news,
        shelters=view,
        views=VIEWS,
        listings={path: Markup(html.decode()) for path, html in listings.html.items()},
    )
    published = _PublishedShelters(
        revision=rendered.revision,
        made_from=made_from,
        parts=listings.parts,
        publishers=listings.publishers,
        spans={path: (rendered.files[path].find(html), len(html), crc32(html)) for path, html in listings.html.items()},
    )
    return Made(published, rendered.files | data, context.template_findings(), kept=kept)
