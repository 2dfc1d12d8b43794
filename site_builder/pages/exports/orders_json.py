"""api/v1/orders.json: every published order, lifted ones too. Deploys judge by it, and a standby recovers from it."""

import json
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from site_builder.flood.clock import iso
from site_builder.flood.levels import Level
from site_builder.flood.orders import Order, OrderHazard
from site_builder.pages.exports import json_schema
from site_builder.pages.exports.api import encode, order_json


def orders_json(orders: Iterable[Order], drill: bool) -> bytes:
    document: json_schema.Orders = {"drill": drill, "orders": []}
    for order in sorted(orders, key=lambda order: order.id):
        lifted_at = iso(order.lifted_at) if order.lifted_at else None
        document["orders"].append({**order_json(order), "municipality": order.town, "lifted_at": lifted_at})
    return encode(document)


def orders_in(data: bytes | None) -> dict[str, Order]:
    """The orders of such a file by id. A damaged file has none."""
    try:
        document = json.loads(data or b"")
        return {entry["id"]: _order(entry, document["drill"]) for entry in document["orders"]}
    except (ValueError, KeyError, TypeError):
        return {}


def _order(entry: dict[str, Any], drill: bool) -> Order:
    is_confirmed = entry["confirmed_at"] != entry["issued_at"]
    return Order(
        id=entry["id"],
        town=entry["municipality"],
        level=Level(entry["level"]),
        hazard=OrderHazard(entry["hazard"]),
        areas=tuple(entry["areas"]),
        issued_at=datetime.fromisoformat(entry["issued_at"]),
        confirmed_at=datetime.fromisoformat(entry["confirmed_at"]) if is_confirmed else None,
        lifted_at=datetime.fromisoformat(entry["lifted_at"]) if entry["lifted_at"] else None,
        reason=entry["reason"],
        households=entry["households"],
        people=entry["people"],
        drill=drill,
    )
