"""api/v1/municipalities/<code>.json. json_types/ describes it."""

from site_builder import addresses
from site_builder.flood.alerts import Alert
from site_builder.flood.clock import iso
from site_builder.flood.course import Present
from site_builder.flood.dangers import Danger
from site_builder.flood.flooding import Flooding
from site_builder.flood.levels import alert_number
from site_builder.flood.municipality import Municipality
from site_builder.flood.orders import OrderHazard
from site_builder.flood.town_river import TownRiver
from site_builder.flood.warnings import CriteriaPeriod
from site_builder.flood.weather import WeatherWarning
from site_builder.pages.exports.api import (
    brief_json,
    encode,
    order_json,
    point_json,
    standing_json,
    time_json,
    verdict_json,
)
from site_builder.pages.exports.json_types import town_types
from site_builder.pages.wording import bundled_japanese


def _latest(present: Present) -> town_types.Latest:
    reached, above, distance = present.place or (None, None, None)
    next_threshold: town_types.NextThreshold | None = None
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


def _town_river(source: TownRiver) -> town_types.TownRiver:
    exposure = source.exposure
    return {
        "code": source.code,
        "name": source.names.name,
        **standing_json(exposure.standing),
        "assumed": exposure.assumed,
        "flooded": exposure.flooded is not None,
        "river_state": source.standing.state,
        "river_level": alert_number(source.standing.level),
        "bulletin": brief_json(source.brief) if source.brief else None,
        "stations": [
            {
                "code": each.code or None,
                "name": each.names.name,
                "level": alert_number(each.level),
                "unit": each.unit,
                "present": point_json(each.observation) if each.observation else None,
                "latest": _latest(each.latest) if each.latest else None,
                "forecast_peak": point_json(each.peak) if each.peak else None,
                "districts": each.districts,
            }
            for each in exposure.stations
        ],
    }


def _period(period: CriteriaPeriod) -> town_types.CriteriaPeriod:
    return {
        "sentence": period.sentence,
        "locality": period.locality,
        "level": alert_number(period.level),
        "start": iso(period.start) if period.start else None,
        "end": iso(period.end) if period.end else None,
    }


def _warning(warning: WeatherWarning) -> town_types.WeatherWarning:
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


def _flooding(flooding: Flooding) -> town_types.Flooding:
    return {"confirmed": flooding.confirmed, "place": flooding.place, "cause": flooding.cause}


def _danger(danger: Danger) -> town_types.Danger:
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
        "since": None if began_earlier else time_json(danger.since),
        "issued_at": time_json(danger.issued_at),
        "periods": [_period(period) for period in danger.periods],
    }


def _alert(alert: Alert) -> town_types.Alert:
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
            {
                "place": rain.place.name,
                "millimetres": rain.millimetres,
                "words": rain.words,
                "until": time_json(rain.until),
            }
            for rain in alert.rainfalls
        ],
        "stamp": alert.stamp,
    }


def municipality_json(town: Municipality, drill: bool) -> bytes:
    document: town_types.Municipality = {
        "code": town.code,
        "name": town.names.name,
        "drill": drill,
        **standing_json(town.standing),
        "verdict": verdict_json(town.verdict),
        "unsure": town.unsure,
        "change": town.change,
        "changed_at": time_json(town.changed_at),
        "previous_level": alert_number(town.previous),
        "warnings": [_warning(warning) for warning in town.warnings] if town.weather else None,
        "orders": [order_json(order) for order in town.orders.in_force] if town.orders else None,
        "dangers": [_danger(danger) for danger in town.dangers],
        "rivers": [_town_river(source) for source in town.sources],
        "unplaced_rivers": [
            {"code": river.code, "name": river.names.name, **standing_json(river.standing)} for river in town.unplaced
        ],
    }
    by_family = {
        name: [_alert(alert) for alert in report.alerts if alert.is_danger] for name, report in town.reports.items()
    }
    return encode({**document, **by_family})
