"""The river stage: a river is read, worked out, rendered and written as one unit."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import NamedTuple

from site_builder.findings import Finding
from site_builder.flood.dating import by_the_clock
from site_builder.flood.gauging import gauge_state
from site_builder.flood.readings import Series
from site_builder.flood.river import River, Station
from site_builder.flood.scope import Reach, narrow
from site_builder.flood.situation import Situation
from site_builder.flood.timeline import timeline_of
from site_builder.messages import _
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import InputKind, Inventory
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.records import closure_files, records_by_area
from site_builder.pipeline.river_files import Loaded, sidecars_by_telegram, with_sidecars
from site_builder.pipeline.scope import Scope, chosen_towns, unknown_rivers_note
from site_builder.pipeline.stages.content import Readings
from site_builder.pipeline.stages.river_findings import river_findings
from site_builder.pipeline.stages.river_pages import Published, RiverPages
from site_builder.sources.config.settings import SETTINGS_FILE

AreaFiles = dict[str, Mapping[str, object]]


class Survey(NamedTuple):
    """What must be known of every river before any is rendered, if the site is narrowed or has gauge files."""

    river: River  # With the stations that only its telegrams name.
    reach: Reach


def _standing_areas(context: Context) -> set[str]:
    """The areas that can have a page before they have any file."""
    settings = context.settings
    areas = {code for code in settings.areas if code in context.places.areas}
    if settings.nationwide:
        areas.update(context.places.areas)
    return areas.union(context.river_table[0].listings)


def files_by_area(inventory: Inventory, context: Context) -> AreaFiles:
    sidecars = sidecars_by_telegram(inventory.files[InputKind.SIDECAR])
    records = records_by_area(inventory)
    areas = {*inventory.by_area, *records, *_standing_areas(context)}
    areas |= {draft.area for draft in context.preview.drafts} if context.preview else set()
    return {
        area: {**with_sidecars(inventory.by_area.get(area, {}), sidecars), **records.get(area, {})}
        for area in sorted(areas)
    }


def situation_of(context: Context, loaded: Loaded, now: datetime, series: tuple[Series, ...] = ()) -> Situation:
    dated = by_the_clock(loaded.bulletins, now, loaded.wrong_dates)
    return Situation(
        river=loaded.river,
        timeline=timeline_of(loaded.river, dated.bulletins),
        now=now,
        gauges=tuple(gauge_state(readings, now) for readings in series),
        unreadable=tuple(loaded.unreadable),
        history_limit=context.settings.history_limit,
        missing=tuple(loaded.missing),
        closures=tuple(loaded.closures),
        lost=loaded.lost,
        dated=dated,
        drafts=tuple(draft.digest for draft in context.preview.drafts) if context.preview else (),
    )


def survey_if_needed(
    run: Run, context: Context, inventory: Inventory, areas: AreaFiles
) -> dict[str, BuildUnit[Survey]]:
    needed = context.settings.narrowed or inventory.files[InputKind.GAUGE]
    return survey(run, context, areas, run.now) if needed else {}


def survey(run: Run, context: Context, areas: AreaFiles, now: datetime) -> dict[str, BuildUnit[Survey]]:
    def make(area: str, _: object) -> Made[Survey]:
        loaded = context.load(area, areas[area])
        situation = situation_of(context, loaded, now)
        river, summary = loaded.river, situation.summary()
        told = [report for report in situation.timeline.stations if not river.station(report.code, report.name)]
        river = replace(river, stations=(*river.stations, *(Station(report.name, report.code) for report in told)))
        # A river that was once published stays so, or the telegram that lowers its level could never be deployed.
        unplaced = summary.unplaced or situation.timeline.was_unplaced
        reach = Reach(frozenset(summary.prefectures), frozenset(summary.exposures), unplaced)
        # A file of a river that is left out is still named if it is bad.
        return Made(Survey(river, reach), findings=loaded.findings, moments=situation.moments)

    jobs = {
        area: Job((context.inputs, files, context.previewed(area)), partial(make, area))
        for area, files in areas.items()
    }
    return run.stage("survey", jobs, lambda: context.places)


def scope_of(context: Context, areas: AreaFiles, surveys: Mapping[str, BuildUnit[Survey]]) -> Scope:
    settings = context.settings
    scope = _narrowed(context, surveys) if settings.narrowed else Scope(set(areas), None, None)
    table, findings = context.river_table
    chosen = chosen_towns(settings, context.places)
    unknown = frozenset() if table.complete else chosen
    # Where river files name a town, its editors have said what its rivers are, unless `init` chose those files.
    if settings.narrowed and not settings.needs_river_table:
        unknown -= _filed_towns(surveys)
    riverless = frozenset(settings.without_rivers)
    findings = [*scope.findings, *findings, *unknown_rivers_note(unknown - riverless, context.places)]
    return scope._replace(
        findings=tuple(findings), chosen_towns=chosen, rivers_unknown=unknown, without_rivers=riverless
    )


def _filed_towns(surveys: Mapping[str, BuildUnit[Survey]]) -> set[str]:
    towns: set[str] = set()
    for unit in surveys.values():
        for station in unit.value.river.stations:
            towns.update(districts.town.code for districts in station.towns)
    return towns


def _narrowed(context: Context, surveys: Mapping[str, BuildUnit[Survey]]) -> Scope:
    settings = context.settings
    reaches = {area: unit.value.reach for area, unit in surveys.items()}
    known = set(reaches).union(context.places.towns, *(reach.towns for reach in reaches.values()))
    # A mistyped code would otherwise get a page that stays calm for ever.
    findings = tuple(
        Finding(
            SETTINGS_FILE,
            _("{code} is in no table, river file or telegram, so it has no page. Is it mistyped?", code=code),
        )
        for code in {*settings.areas, *settings.municipalities} - known
    )
    chosen = known.intersection(settings.areas)
    named = known.intersection(settings.municipalities) | chosen_towns(settings, context.places)
    rivers, towns = narrow(reaches, chosen, settings.prefectures, named)
    # A prefecture that a river merely passes through gets no dashboard, which would show only part of it.
    crossed = (code for area in chosen for code in reaches[area].prefectures)
    return Scope(rivers, towns, {*settings.prefectures, *crossed, *(town[:2] for town in towns)}, findings)


def publish_rivers(
    run: Run,
    context: Context,
    areas: AreaFiles,
    scope: Scope,
    readings: Readings,
    now: datetime,
    urgency: Callable[[str], int] | None = None,
) -> dict[str, BuildUnit[Published]]:
    library = context.library
    jobs = {}
    for area, files in areas.items():
        if area in scope.areas:
            series, digest = readings.get(area, ((), ""))
            documents = (library.notices(river=area), library.notes(river=area)) if library.documents else ()
            inputs = context.inputs, scope.towns, scope.prefectures, files, digest, documents, context.previewed(area)
            jobs[area] = Job(inputs, partial(_publish, context, area, files, series, scope, now))
    units = run.stage("rivers", jobs, context.prepare, urgency)
    return {area: unit for area, unit in units.items() if unit.files}


def _publish(
    context: Context,
    area: str,
    files: Mapping[str, object],
    series: tuple[Series, ...],
    scope: Scope,
    now: datetime,
    previous: BuildUnit[Published] | None,
) -> Made[Published]:
    loaded = context.load(area, files)
    situation = situation_of(context, loaded, now, series)
    has_news = loaded.bulletins or loaded.unreadable or loaded.missing or loaded.closures
    if not (loaded.file or has_news or area in _standing_areas(context)):
        # Only 訓練 or 試験 telegrams, which never change a public site.
        return Made(Published(situation.summary(), "", b"", False, {}), findings=loaded.findings)
    try:
        made = RiverPages(context, loaded, situation, scope, files).make(previous)
    except OSError:
        raise
    except Exception as error:
        # Whatever in its files the pages cannot show, the level and the headline still go out.
        cause = _(
            "river {area} could not be shown in full: {kind}: {error}.",
            area=area,
            kind=type(error).__name__,
            error=error,
        )
        loaded.findings.append(Finding(loaded.file or next(iter(files), area), cause))
        loaded.bulletins = [
            replace(bulletin, stations=(), main_texts=(), rain=(), floodwater=(), attachments=(), damaged=(cause,))
            for bulletin in loaded.bulletins
        ]
        situation = situation_of(context, loaded, now)
        made = RiverPages(context, loaded, situation, scope, files).make(None)
    made.findings = [*loaded.findings, *river_findings(loaded, situation), *context.template_findings()]
    made.moments = situation.moments
    made.files = {**closure_files(area, loaded.closures), **made.files}
    return made
