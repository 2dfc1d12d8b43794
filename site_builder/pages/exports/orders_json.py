"""Every published order, lifted ones too: as api/v1/orders.json, and as a record each for a standby to recover."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from hashlib import sha256
from typing import Any

from site_builder import addresses
from site_builder.flood.clock import iso
from site_builder.flood.levels import Level
from site_builder.flood.orders import Order, OrderHazard
from site_builder.pages.exports.api import encode, order_json
from site_builder.pages.exports.json_types import town_types
from site_builder.sources.orders import order_text

_RECORD = re.compile(
    rf"{addresses.ORDER_RECORDS}/([0-9a-f]{{12}})-([0-9]+)-(lifted-)?([345])-([0-9]+)-([0-9a-f]{{8}})\.toml"
)


@dataclass(frozen=True, kw_only=True)
class OrderRecordName:
    """What a record's address says of it, so that a deploy can compare records without fetching them."""

    order: str  # A digest of its id.
    precedence: tuple[int, bool, int, int]  # As `Order.precedence` gives it.
    content: str  # A digest of all but its id.

    @classmethod
    def of(cls, path: str) -> "OrderRecordName | None":
        if not (match := _RECORD.fullmatch(path)):
            return None
        order, time, lifted, level, areas, content = match.groups()
        return cls(order=order, precedence=(int(time), bool(lifted), int(level), int(areas)), content=content)

    def is_of(self, order_id: str) -> bool:
        return self.order == _digest(order_id)[:12]

    @property
    def is_lifted(self) -> bool:
        return self.precedence[1]

    @property
    def path(self) -> str:
        time, is_lifted, level, areas = self.precedence
        lifted = "lifted-" if is_lifted else ""
        return f"{addresses.ORDER_RECORDS}/{self.order}-{time}-{lifted}{level}-{areas}-{self.content}.toml"


def order_records(orders: Iterable[Order], drill: bool, now: datetime) -> dict[str, bytes]:
    """Each is an order's file, without the comments that its editors may have put in it."""
    records = {}
    for order in orders:
        text = order_text(replace(order, drill=drill))
        name = OrderRecordName(
            order=_digest(order.id)[:12], precedence=order.precedence(now), content=_digest(text)[:8]
        )
        records[name.path] = f"id = {json.dumps(order.id, ensure_ascii=False)}\n{text}".encode()
    return records


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()


def orders_json(orders: Iterable[Order], drill: bool) -> bytes:
    document: town_types.Orders = {"drill": drill, "orders": []}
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
