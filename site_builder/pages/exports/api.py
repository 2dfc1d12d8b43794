"""What the writers of the JSON API share: the encoding, and the parts that several documents have."""

import json
from datetime import datetime
from typing import Any

from site_builder import addresses
from site_builder.flood.bulletin import Point
from site_builder.flood.clock import iso
from site_builder.flood.levels import alert_number
from site_builder.flood.orders import Order
from site_builder.flood.state import Standing
from site_builder.flood.summary import Brief
from site_builder.flood.verdict import Verdict
from site_builder.pages.exports.json_types import shared_types, town_types

Json = dict[str, Any]


def encode(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode()


def time_json(time: datetime | None) -> str | None:
    return iso(time) if time else None


def verdict_json(verdict: Verdict) -> shared_types.Verdict:
    document: shared_types.Verdict = {
        "level": alert_number(verdict.level),
        "calm": verdict.calm,
        "caveats": verdict.caveats,
    }
    if verdict.order:
        document["order_level"] = int(verdict.order)
    if verdict.alerts:
        document["alerts"] = verdict.alerts
    return document


def order_json(order: Order) -> town_types.Order:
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


def standing_json(standing: Standing) -> shared_types.Standing:
    return {
        "state": standing.state,
        "level": alert_number(standing.level),
        "newer_unreadable": standing.newer_unreadable,
    }


def point_json(point: Point) -> shared_types.Point:
    return {"time": iso(point.time), "value": point.value}


def brief_json(brief: Brief) -> shared_types.Brief:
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
