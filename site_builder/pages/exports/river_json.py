"""api/v1/rivers/<code>.json. json_types/ describes it."""

from collections.abc import Iterable

from site_builder.flood.bulletin import Bulletin, Districts
from site_builder.flood.clock import iso
from site_builder.flood.gauging import state_of_station
from site_builder.flood.levels import alert_number
from site_builder.flood.quick_table import Column, Row
from site_builder.flood.records import Closure
from site_builder.flood.situation import Situation
from site_builder.flood.summary import Brief, RiverSummary
from site_builder.pages.exports.api import brief_json, encode, point_json, standing_json, time_json, verdict_json
from site_builder.pages.exports.json_types import river_types, shared_types


def _closure(closure: Closure) -> river_types.Closure:
    return {"at": iso(closure.at), "operator": closure.operator, "reason": closure.reason}


def _districts(towns: Iterable[Districts]) -> river_types.Districts:
    return [{"code": each.town.code or None, "name": each.town.name, "districts": each.names} for each in towns]


def _bulletin(bulletin: Bulletin, brief: Brief) -> river_types.Bulletin:
    return {
        **brief_json(brief),
        "status": bulletin.status,
        "extraordinary": bulletin.extraordinary,
        "damaged": bool(bulletin.damaged),
        "main_texts": [main.text for main in bulletin.main_texts],
        "flooded": [{"text": place.text, "municipalities": _districts(place.towns)} for place in bulletin.flooded],
        "floodwater": [
            {
                "place": each.place,
                "arrives_at": time_json(each.arrival.time),
                "depth_from": each.depth_from,
                "depth_below": each.depth_below,
                "deepest_at": time_json(each.deepest.time),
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


def _station(column: Column, situation: Situation) -> river_types.Station:
    report = column.report
    gauge = state_of_station(situation.gauges, column)
    reading: shared_types.Reading | None = None
    if gauge and (latest := gauge.latest):
        reading = {"time": iso(latest.time), "value": latest.value, "flag": latest.flag.word, "recent": gauge.recent}
    return {
        "code": report.code or None,
        "name": report.name,
        "level": alert_number(column.level),
        "level_known": column.level is not None or situation.shown is None,
        "change": column.change,
        "unit": report.unit,
        "observed_at": time_json(report.observed_at),
        "series": [point_json(point) for point in report.series],
        "thresholds": [{"label": each.label, "value": each.value} for each in report.thresholds],
        "municipalities": _districts(column.towns),
        "reading": reading,
    }


def _river_towns(situation: Situation) -> list[river_types.RiverTown]:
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
    document: river_types.River = {
        "code": summary.code,
        "name": summary.names.name,
        "kana": summary.names.kana,
        "drill": drill,
        **standing_json(summary.standing),
        "verdict": verdict_json(summary.verdict),
        "closed": _closure(summary.closure) if summary.closure else None,
        "change": summary.change,
        "prefectures": summary.prefectures,
        "bulletin": _bulletin(shown.bulletin, summary.shown) if shown and summary.shown else None,
        "stations": [_station(column, situation) for column in situation.columns],
        "municipalities": _river_towns(situation),
        "coverage_unknown": summary.coverage_unknown,
        "high_water": bool(summary.high_water),
        "history": [brief_json(brief) for brief in summary.recent],
    }
    return encode(document)
