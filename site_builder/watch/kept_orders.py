"""A watcher goes on speaking for a municipality that left `speaks_for`, until its orders are lifted.

To hold the municipality's pages back would hide its new dangers, and to publish them would drop its orders.
"""

from collections.abc import Iterable
from pathlib import Path

from site_builder import addresses
from site_builder.flood.orders import Order
from site_builder.messages import _, listed
from site_builder.pages.exports.orders_json import OrderRecordName, orders_in
from site_builder.pipeline.stages.orders import last_built_orders
from site_builder.publish.storage import Target
from site_builder.sources.config.settings import Settings, read_settings


def orders_at_target(target: Target, lacking: Iterable[str]) -> list[Order]:
    """The orders in force in the target, which is asked only if an order is among the records that the build lacks."""
    stored = target.get(addresses.ORDERS) if any(map(OrderRecordName.of, lacking)) else None
    return [order for order in orders_in(stored and stored.data).values() if order.lifted_at is None]


def still_speaking(site: Path, published: Iterable[Order]) -> tuple[Settings | None, list[str]]:
    """The settings to build with in place of site.toml's, and the problem to report. Raises InputError."""
    in_force = [*published, *last_built_orders(site).values()]
    if not in_force:
        return None, []
    settings = read_settings(site)[0]
    left = sorted({order.town for order in in_force if order.drill == settings.drill} - {*settings.speaks_for})
    if not left:
        return None, []
    problem = _(
        "{towns} left speaks_for with an order in force, which is still published. Lift it, or put the "
        "municipality back",
        towns=listed(left),
    )
    return settings.model_copy(update={"speaks_for": (*settings.speaks_for, *left)}), [problem]
