"""The JSON API. shapes.py describes it."""

import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from site_builder import addresses
from site_builder.flood.alerts import Alert
from site_builder.flood.bulletin import Bulletin, Districts, Point
from site_builder.flood.clock import iso
from site_builder.flood.course import Present
from site_builder.flood.dangers import Danger
from site_builder.flood.flooding import Flooding
from site_builder.flood.gauging import state_of_station
from site_builder.flood.levels import alert_number
from site_builder.flood.municipality import Municipality
from site_builder.flood.orders import Order, OrderHazard
from site_builder.flood.quick_table import Column, Row
from site_builder.flood.records import Closure
from site_builder.flood.situation import Situation
from site_builder.flood.state import Standing
from site_builder.flood.summary import Brief, RiverSummary
from site_builder.flood.town_river import TownRiver
from site_builder.flood.verdict import Verdict
from site_builder.flood.warnings import CriteriaPeriod, Hazard
from site_builder.flood.weather import WeatherWarning
from site_builder.pages.exports import json_schema
from site_builder.pages.wording import bundled_japanese

Json = dict[str, Any]


def encode(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode()


def _time(time: datetime | None) -> str | None:
    return iso(time) if time else None


def verdict_json(verdict: Verdict) -> json_schema.Verdict:
    document: json_schema.Verdict = {
        "level": alert_number(verdict.level),
        "calm": verdict.calm,
        "caveats": verdict.caveats,
    }
    if verdict.order:
        document["order_level"] = int(verdict.order)
    if verdict.alerts:
        document["alerts"] = verdict.alerts
    return document


def order_json(order: Order) -> json_schema.Order:
    return {
        "level": int(order.level),
        "name": order.name,
        "hazard": order.hazard,
        "areas": order.areas,
        "issued_at": iso(order.issued_at),
        "id": order.id,
        "confirmed_at": iso(order.last_confirmed),
        "reason": order.reason,
        "households": order.households,
        "people": order.people,
    }


def _closure(closure: Closure) -> json_schema.Closure:
    return {"at": iso(closure.at), "operator": closure.operator, "reason": closure.reason}


def _standing(standing: Standing) -> json_schema.Standing:
    return {
        "state": standing.state,
        "level": alert_number(standing.level),
        "newer_unreadable": standing.newer_unreadable,
    }


def _point(point: Point) -> json_schema.Point:
    return {"time": iso(point.time), "value": point.value}


def _brief(brief: Brief) -> json_schema.Brief:
    return {
        "kind_code": brief.kind_code,
        "kind_name": brief.kind_name,
        "serial": brief.serial,
        "info_type": brief.info_type,
        "corrects": brief.corrects,
        "issued_at": iso(brief.issued_at),
        "sent_at": iso(brief.sent_at),
        "title": brief.title,
        "headline": brief.headline,
        "notice": brief.notice,
        "issuers": brief.issuers,
        "page": addresses.bulletin(brief.area, brief.stamp) if brief.archived else None,
        "xml": addresses.telegram(brief.area, brief.stamp) if brief.archived else None,
    }


def _districts(towns: Iterable[Districts]) -> json_schema.Districts:
    return [{"code": each.town.code or None, "name": each.town.name, "districts": each.names} for each in towns]


def _bulletin(bulletin: Bulletin, brief: Brief) -> json_schema.Bulletin:
    return {
        **_brief(brief),
        "status": bulletin.status,
        "extraordinary": bulletin.extraordinary,
        "damaged": bool(bulletin.damaged),
        "main_texts": [main.text for main in bulletin.main_texts],
        "flooded": [{"text": place.text, "municipalities": _districts(place.towns)} for place in bulletin.flooded],
        "floodwater": [
            {
                "place": each.place,
                "arrives_at": _time(each.arrival.time),
                "depth_from": each.depth_from,
                "depth_below": each.depth_below,
                "deepest_at": _time(each.deepest.time),
            }
            for forecast in bulletin.floodwater
            for each in forecast.places
        ],
        "rain_text": bulletin.rain_text,
        "rain": [
            {"basin": basin.basin, "period": period.label, "millimetres": period.value}
            for basin in bulletin.rain
            for period in basin.periods
        ],
    }


def _station(column: Column, situation: Situation) -> json_schema.Station:
    report = column.report
    gauge = state_of_station(situation.gauges, column)
    reading: json_schema.Reading | None = None
    if gauge and (latest := gauge.latest):
        reading = {"time": iso(latest.time), "value": latest.value, "flag": latest.flag.word, "recent": gauge.recent}
    return {
        "code": report.code or None,
        "name": report.name,
        "level": alert_number(column.level),
        "level_known": column.level is not None or situation.shown is None,
        "change": column.change,
        "unit": report.unit,
        "observed_at": _time(report.observed_at),
        "series": [_point(point) for point in report.series],
        "thresholds": [{"label": each.label, "value": each.value} for each in report.thresholds],
        "municipalities": _districts(column.towns),
        "reading": reading,
    }


def _river_towns(situation: Situation) -> list[json_schema.RiverTown]:
    rows = situation.shown.table.rows if situation.shown else [Row(town, None, {}) for town in situation.towns.values()]
    return [
        {
            "code": row.town.code or None,
            "name": row.town.name,
            "level": alert_number(row.level),
            "assumed": row.assumed,
            "change": row.change,
        }
        for row in rows
    ]


def river_json(situation: Situation, summary: RiverSummary, drill: bool) -> bytes:
    shown = situation.shown
    document: json_schema.River = {
        "code": summary.code,
        "name": summary.names.name,
        "kana": summary.names.kana,
        "drill": drill,
        **_standing(summary.standing),
        "verdict": verdict_json(summary.verdict),
        "closed": _closure(summary.closure) if summary.closure else None,
        "change": summary.change,
        "prefectures": summary.prefectures,
        "bulletin": _bulletin(shown.bulletin, summary.shown) if shown and summary.shown else None,
        "stations": [_station(column, situation) for column in situation.columns],
        "municipalities": _river_towns(situation),
        "coverage_unknown": summary.coverage_unknown,
        "high_water": bool(summary.high_water),
        "history": [_brief(brief) for brief in summary.recent],
    }
    return encode(document)


def _latest(present: Present) -> json_schema.Latest:
    reached, above, distance = present.place or (None, None, None)
    next_threshold: json_schema.NextThreshold | None = None
    if above and distance is not None:
        next_threshold = {"label": above.label, "value": above.value, "distance": round(distance, 2)}
    return {
        "time": iso(present.time),
        "value": present.value,
        "flag": present.flag,
        "recent": present.recent,
        "from_gauge": bool(present.source),
        "direction": present.trend,
        "outlook": present.outlook,
        "reached": {"label": reached.label, "value": reached.value} if reached else None,
        "next_threshold": next_threshold,
    }


def _source(source: TownRiver) -> json_schema.TownRiver:
    exposure = source.exposure
    return {
        "code": source.code,
        "name": source.names.name,
        **_standing(exposure.standing),
        "assumed": exposure.assumed,
        "flooded": exposure.flooded is not None,
        "river_state": source.standing.state,
        "river_level": alert_number(source.standing.level),
        "bulletin": _brief(source.brief) if source.brief else None,
        "stations": [
            {
                "code": each.code or None,
                "name": each.names.name,
                "level": alert_number(each.level),
                "unit": each.unit,
                "present": _point(each.observation) if each.observation else None,
                "latest": _latest(each.latest) if each.latest else None,
                "forecast_peak": _point(each.peak) if each.peak else None,
                "districts": each.districts,
            }
            for each in exposure.stations
        ],
    }


def _period(period: CriteriaPeriod) -> json_schema.CriteriaPeriod:
    return {
        "sentence": period.sentence,
        "locality": period.locality,
        "level": alert_number(period.level),
        "start": iso(period.start) if period.start else None,
        "end": iso(period.end) if period.end else None,
    }


def _warning(warning: WeatherWarning) -> json_schema.WeatherWarning:
    return {
        "hazard": warning.hazard,
        "level": alert_number(warning.level),
        "code": warning.kind.code,
        "name": warning.kind.name,
        "area_code": warning.area,
        "area_name": warning.area_name,
        "issued_at": iso(warning.issued_at),
        "as_of": iso(warning.as_of),
        "since": None if warning.began_earlier else iso(warning.since),
        "notice": warning.notice,
        "xml": addresses.warning_telegram(warning.stamp) if warning.stamp else None,
        "periods": [_period(period) for period in warning.periods],
    }


def _flooding(flooding: Flooding) -> json_schema.Flooding:
    return {"confirmed": flooding.confirmed, "place": flooding.place, "cause": flooding.cause}


def _danger(danger: Danger) -> json_schema.Danger:
    words = bundled_japanese().plain
    began_earlier = danger.warning is not None and danger.warning.began_earlier
    return {
        "key": danger.key,
        "kind": danger.kind,
        "level": alert_number(danger.level),
        "caveats": danger.caveats,
        "name": danger.name or words.state_name.get(danger.verdict.key) or words.badge[danger.verdict.key],
        "hazard": OrderHazard.FLOOD if danger.river else danger.hazard,
        "where": danger.where.name,
        "river": danger.river.code if danger.river else None,
        "flooding": _flooding(danger.flooding) if danger.flooding else None,
        "districts": danger.districts,
        "whole_town": danger.whole_town,
        "since": None if began_earlier else _time(danger.since),
        "issued_at": _time(danger.issued_at),
        "periods": [_period(period) for period in danger.periods],
    }


def warnings_json(heard: Mapping[tuple[Hazard, datetime], list[str]], drill: bool) -> bytes:
    document: json_schema.WarningsHeard = {"drill": drill, "heard": []}
    for (hazard, time), areas in sorted(heard.items()):
        document["heard"].append({"hazard": hazard, "as_of": iso(time), "areas": sorted(areas)})
    return encode(document)


def _alert(alert: Alert) -> json_schema.Alert:
    return {
        "key": alert.key,
        "topic": alert.topic,
        "name": alert.name,
        "where": alert.where.name,
        "state": alert.state,
        "issued_at": iso(alert.issued_at),
        "shown_until": iso(alert.shown_until),
        "headline": alert.headline,
        "notice": alert.notice,
        "issuer": alert.issuer,
        "rainfalls": [
            {"place": rain.place.name, "millimetres": rain.millimetres, "words": rain.words, "until": _time(rain.until)}
            for rain in alert.rainfalls
        ],
        "stamp": alert.stamp,
    }


def municipality_json(town: Municipality, drill: bool) -> bytes:
    document: json_schema.Municipality = {
        "code": town.code,
        "name": town.names.name,
        "drill": drill,
        **_standing(town.standing),
        "verdict": verdict_json(town.verdict),
        "unsure": town.unsure,
        "change": town.change,
        "changed_at": _time(town.changed_at),
        "previous_level": alert_number(town.previous),
        "warnings": [_warning(warning) for warning in town.warnings] if town.weather else None,
        "orders": [order_json(order) for order in town.orders.in_force] if town.orders else None,
        "dangers": [_danger(danger) for danger in town.dangers],
        "rivers": [_source(source) for source in town.sources],
        "unplaced_rivers": [
            {"code": river.code, "name": river.names.name, **_standing(river.standing)} for river in town.unplaced
        ],
    }
    by_family = {
        name: [_alert(alert) for alert in report.alerts if alert.is_danger] for name, report in town.reports.items()
    }
    return encode({**document, **by_family})


def _indexed_river(river: RiverSummary) -> json_schema.IndexedRiver:
    return {
        "code": river.code,
        "name": river.names.name,
        **_standing(river.standing),
        "verdict": verdict_json(river.verdict),
        "prefectures": river.prefectures,
        "issued_at": _time(river.shown.issued_at if river.shown else None),
        "rests_on": _time(river.rests_on),
        "path": addresses.river_json(river.code),
    }


def _indexed_town(town: Municipality) -> json_schema.IndexedTown:
    return {
        "code": town.code,
        "name": town.names.name,
        **_standing(town.standing),
        "verdict": verdict_json(town.verdict),
        "unsure": town.unsure,
        "path": addresses.town_json(town.code),
    }


def index_json(rivers: Iterable[RiverSummary], towns: Iterable[Municipality], drill: bool) -> bytes:
    document: json_schema.Index = {
        "drill": drill,
        "schema": addresses.SCHEMA,
        "rivers": [_indexed_river(river) for river in rivers],
        "municipalities": [_indexed_town(town) for town in towns],
    }
    return encode(document)
