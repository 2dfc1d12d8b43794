"""The evacuation orders, as the level guard and a standby see them."""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import cached_property

from site_builder import addresses
from site_builder.flood.orders import Order
from site_builder.messages import _
from site_builder.pages.exports.orders_json import OrderRecordName, orders_in
from site_builder.release.guarded_source import GuardedSource, Json, ShownDanger
from site_builder.sources.orders import RECOVERED_ORDERS


class OrderSource(GuardedSource):
    @cached_property
    def _orders(self) -> dict[str, Order]:
        path = self.built.root / addresses.ORDERS
        return orders_in(path.read_bytes()) if path.is_file() else {}

    @cached_property
    def _records(self) -> list[OrderRecordName]:
        paths = (self.built.root / addresses.ORDER_RECORDS).glob("*.toml")
        return list(filter(None, (OrderRecordName.of(f"{addresses.ORDER_RECORDS}/{path.name}") for path in paths)))

    @cached_property
    def _built_at(self) -> datetime:
        return datetime.fromisoformat(json.loads((self.built.root / addresses.STATUS).read_bytes())["built_at"])

    def dangers_in(self, place: Json) -> Iterator[ShownDanger]:
        for order in place.get("orders") or ():
            yield ShownDanger(subject=order["id"], level=order["level"], published=order)

    def has_later_word(self, danger: ShownDanger, place: Json | None) -> bool:
        if place is None:
            return False
        published = danger.published
        own = self._orders.get(published["id"])
        if own is None or own.town != place["code"]:
            return any(_says_the_same(published, shown.published) for shown in self.dangers_in(place))  # Renamed.
        if own.lifted_at:
            was_issued_again = own.lifted_at < datetime.fromisoformat(published["issued_at"]) <= self._built_at
            return not was_issued_again
        return own.last_confirmed > datetime.fromisoformat(published["confirmed_at"])

    def dropped(self, published: bytes) -> list[str]:
        """Each order of a published place that the build drops or lowers with no later word, in words."""
        with suppress(ValueError, KeyError, TypeError, AttributeError):  # A damaged file shows no order.
            before = json.loads(published)
            dangers = list(self.dangers_in(before))
            place = self.built.place(before["code"]) if dangers else None
            ranks = {danger.subject: danger.rank for danger in self.dangers_in(place or {})}
            return [
                _("{order} of {town} ({id})", order=each.published["name"], town=before["name"], id=each.subject)
                for each in dangers
                if self._is_lost(each.published["id"])
                or (ranks.get(each.subject, 0) < each.rank and not self.has_later_word(each, place))
            ]
        return []

    def _is_lost(self, order_id: str) -> bool:
        """The build still shows an order whose folder has vanished, but gives a standby no record of it."""
        return order_id in self._orders and not any(record.is_of(order_id) for record in self._records)

    @staticmethod
    def recovered_name(path: str) -> str | None:
        return f"{RECOVERED_ORDERS}/{path.rpartition('/')[2]}" if OrderRecordName.of(path) else None

    def is_news(self, record: str) -> bool:
        """Whether a record is a newer copy of one of the build's orders, or an order in force that the build lacks."""
        theirs = OrderRecordName.of(record)
        assert theirs is not None
        for own in self._records:
            if own.order == theirs.order:
                return theirs.precedence > own.precedence
        is_renamed = any(own.content == theirs.content for own in self._records)
        return not theirs.is_lifted and not is_renamed

    def is_edited(self, record: str) -> bool:
        theirs = OrderRecordName.of(record)
        return any(theirs and own.order == theirs.order for own in self._records)


def _says_the_same(first: Json, second: Json) -> bool:
    return all(first[key] == second[key] for key in ("level", "hazard", "areas", "issued_at"))
