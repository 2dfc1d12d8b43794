"""The municipality stage."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple, cast

from site_builder import addresses
from site_builder.families.warnings import WARNINGS
from site_builder.flood.municipality import Municipality, municipality_of
from site_builder.flood.orders import TownOrders
from site_builder.flood.places import Names
from site_builder.flood.shelters import NO_SHELTERS, ShelterSummary
from site_builder.flood.summary import RiverSummary
from site_builder.flood.town_report import TownReport
from site_builder.flood.weather import UNHEARD, Weather
from site_builder.pipeline.engine import write_order
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run
from site_builder.pipeline.scope import Scope
from site_builder.pipeline.stages.family_reports import FamilyReports
from site_builder.pipeline.stages.home import town_pages, with_home_links
from site_builder.pipeline.stages.river_pages import Published


class PublishedTown(NamedTuple):
    town: Municipality
    revision: str
    search: bytes


class _Grounds(NamedTuple):
    """Everything that bears on one municipality."""

    rivers: list[BuildUnit[Published]]
    doubts: list[BuildUnit[Published]]
    rivers_known: bool
    weather: Weather | None
    reports: dict[str, TownReport]
    orders: TownOrders | None
    shelters: ShelterSummary

    @property
    def inputs(self) -> object:
        rivers = [unit.token for unit in (*self.rivers, *self.doubts)]
        return rivers, self.rivers_known, self.weather, self.reports, self.orders, self.shelters


def publish_towns(
    run: Run,
    context: Context,
    rivers: Mapping[str, BuildUnit[Published]],
    scope: Scope,
    weather: Mapping[str, Weather] | None = None,
    orders: Mapping[str, TownOrders] | None = None,
    families: Mapping[str, FamilyReports] | None = None,
    shelters: Mapping[str, BuildUnit[ShelterSummary]] | None = None,
) -> dict[str, BuildUnit[PublishedTown]]:
    """`weather` is None where the site does not follow warnings."""
    sources: defaultdict[str, list[BuildUnit[Published]]] = defaultdict(list)
    for unit in rivers.values():
        for code in unit.value.summary.exposures:
            sources[code].append(unit)
    unplaced = [unit for unit in rivers.values() if unit.value.summary.unplaced]
    library, orders = context.library, orders or {}
    jobs, grounds_by_town = {}, {}
    shown = {*sources, *scope.chosen_towns} if scope.towns is None else scope.towns
    others = dict(families or {})
    warnings = others.pop(WARNINGS.name, None)
    for code in sorted(
        shown | _reported_on(others.values(), context, scope) | _told_of(weather or {}, context, scope) | set(orders)
    ):
        grounds = grounds_by_town[code] = _Grounds(
            rivers=sources[code],
            doubts=[unit for unit in unplaced if _may_reach(unit.value.summary, code)],
            rivers_known=scope.knows_rivers_of(
                code, has_any=bool(sources[code]) and (code in shown or code not in orders)
            ),
            weather=None if weather is None else weather.get(code) or _unheard(code, warnings),
            reports={name: reports.of(code) for name, reports in others.items()},
            orders=orders.get(code),
            shelters=shelters[code].value if shelters and code in shelters else NO_SHELTERS,
        )
        documents = (library.notices(town=code), library.notes(town=code)) if library.documents else ()
        jobs[code] = Job((context.inputs, grounds.inputs, documents), partial(_publish, context, code, grounds))

    def urgency_of(code: str) -> int:
        grounds = grounds_by_town[code]
        return write_order.of_town(
            code, [unit.value.summary for unit in grounds.rivers], grounds.weather, grounds.orders
        )

    return run.stage("municipalities", jobs, context.prepare, urgency_of)


def _unheard(code: str, warnings: FamilyReports | None) -> Weather:
    return cast(Weather, warnings.of(code)) if warnings and warnings.blind_spots else UNHEARD


def _reported_on(families: Iterable[FamilyReports], context: Context, scope: Scope) -> set[str]:
    """The municipalities that the other families add to a site with no scope."""
    if scope.towns is not None:
        return set()
    return {code for reports in families for code in reports.named if code in context.places.towns}


def _told_of(weather: Mapping[str, Weather], context: Context, scope: Scope) -> set[str]:
    """The municipalities that warnings add.

    One that no table knows, as after a merger, is shown once it has been warned.
    """
    known = context.places.towns
    named = {code for code, own in weather.items() if code in known or own.turns}
    if scope.towns is None:
        return named
    return {code for code in named if code[:2] in context.settings.prefectures}


def _names(context: Context, code: str, rivers: list[RiverSummary], weather: Weather | None) -> Names:
    if code in context.places.towns:
        return context.places.towns[code]
    if rivers:
        return Names(rivers[0].exposures[code].town.name)
    return Names(weather.turns[-1].area_name if weather and weather.turns else code)


def _may_reach(river: RiverSummary, town: str) -> bool:
    return town not in river.exposures and (town[:2] in river.prefectures or not river.prefectures)


def _has_readings(town: Municipality) -> bool:
    return any(station.latest for source in town.sources for station in source.exposure.stations)


def _publish(context: Context, code: str, grounds: _Grounds, _: object) -> Made[PublishedTown]:
    from site_builder.pages.exports.atom import feed_of_town
    from site_builder.pages.exports.municipality_json import municipality_json
    from site_builder.pages.maps.town import town_map
    from site_builder.pages.views.dashboard import town_search_entry
    from site_builder.pages.views.poster import resource_codes
    from site_builder.pages.views.resources import jma_town_page, town_resources
    from site_builder.pages.views.threats import threats_of
    from site_builder.pages.views.where_to_go import threat_to, where_to_go

    rivers, others = ([unit.value.summary for unit in units] for units in (grounds.rivers, grounds.doubts))
    names = _names(context, code, rivers, grounds.weather)
    town = municipality_of(code, names, rivers, others, grounds.rivers_known, grounds.weather, orders=grounds.orders)
    town = replace(town, reports=grounds.reports)
    times = [river.recent[0].sent_at for river in (*rivers, *others) if river.recent]
    times += [report.as_of for report in town.reports.values() if report.as_of]
    times += [town.weather.as_of] if town.weather and town.weather.as_of else []
    times += [town.orders.as_of] if town.orders and town.orders.as_of else []
    warned_areas = [warning.area for warning in town.warnings]
    notices = context.library.notices(town=code)
    river_names = {river.code: river.names for river in rivers}
    own_map = None if town.needs_attention else town_map(code, names, river_names, context.courses[0])
    # A river whose line is on the municipality's map needs no second map.
    drawn = own_map.lines if own_map else {}
    river_maps = {unit.value.summary.code: unit.value.map for unit in grounds.rivers}
    current = context.renderer.current(
        town_pages(code, context.settings),
        key=f"m{code}",
        as_of=max(times, default=None),
        quiet=town.quiet and not notices and not _has_readings(town) and not grounds.shelters.has_news,
        town=town,
        where_to_go=where_to_go(code, threat_to(town), grounds.shelters),
        threats=threats_of(town),
        town_map=own_map,
        river_maps={river: map_file for river, map_file in river_maps.items() if river not in drawn},
        prefecture=context.places.prefectures[code[:2]],
        notices=notices,
        resources=town_resources(code, warned_areas),
        codes=resource_codes(code),
        jma_page=jma_town_page(code, warned_areas),
        documents=context.library.notes(town=code),
    )
    files = with_home_links(current.files) | {
        addresses.town_json(code): municipality_json(town, context.settings.drill),
        addresses.town_feed(code): context.renderer.feed(feed_of_town(town)),
    }
    published = PublishedTown(town, current.revision, town_search_entry(town, context.places))
    return Made(published, files, context.template_findings())
