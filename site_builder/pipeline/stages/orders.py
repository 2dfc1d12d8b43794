"""The order stage: each file is read by itself, and then each municipality's orders are put together."""

import os
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path, PurePosixPath

from site_builder import addresses
from site_builder.findings import Finding
from site_builder.flood.orders import CLOCKS_DIFFER_BY, Order, TownOrders, orders_at
from site_builder.messages import _
from site_builder.pages.exports.orders_json import order_records, orders_in, orders_json
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import InputKind, Inventory, head_of
from site_builder.pipeline.engine.units import Job, Made, Run
from site_builder.pipeline.scope import Scope
from site_builder.publish.output import OUTPUT_FOLDER
from site_builder.sources.config.settings import SETTINGS_FILE
from site_builder.sources.orders import (
    ORDERS_FOLDER,
    RECOVERED_ORDERS,
    OrderReading,
    newest_copies,
    order_id,
    read_order_file,
)

_RECORD_LIMIT = 50_000_000
_FOLDER_IS_GONE = _(
    "is gone, with orders that nobody has lifted. They stay as they were last built, with a caution. Bring it back, "
    "or, if it is gone on purpose, remove any link to it and run `kawaraban forget-lost`."
)


def read_orders(run: Run, context: Context, inventory: Inventory, scope: Scope) -> dict[str, TownOrders]:
    """The orders of each municipality that the site speaks for."""
    files = inventory.files[InputKind.ORDER]
    jobs = {name: Job((context.origin, stamp), partial(_read, context, name)) for name, stamp in files.items()}
    readings = {name: unit.value for name, unit in run.stage("order files", jobs).items()}
    if not context.settings.speaks_for:
        return {}
    readings |= dict.fromkeys(_unread(inventory), OrderReading(doubted=context.settings.speaks_for))
    previewed = context.preview and (context.preview.orders, context.preview.as_of)
    saved_at = {name: modified for name, (_size, modified, *_rest) in files.items()}
    inputs = context.origin, readings, saved_at, previewed, _outside(context, scope), _has_folder(context.site)
    return run.one("orders", inputs, partial(_put_together, context, readings, saved_at, scope, run.now)).value


def _read(context: Context, name: str, _: object) -> Made[OrderReading]:
    reading = read_order_file(context.site / name, name, context.settings, context.places)
    return Made(reading, findings=reading.findings)


def _unread(inventory: Inventory) -> list[str]:
    """Where else an order may be: a folder that cannot be entered, or a file such as order.toml.txt."""
    folders = [
        folder
        for folder in inventory.unlisted
        if PurePosixPath(ORDERS_FOLDER).is_relative_to(folder) or folder.startswith(f"{ORDERS_FOLDER}/")
    ]
    misnamed = [
        name
        for name in inventory.files[InputKind.STRAY]
        if PurePosixPath(name).is_relative_to(ORDERS_FOLDER)
        and (".tom" in name.lower() or PurePosixPath(name).suffix.lower() in ("", ".txt"))
    ]
    return [*folders, *misnamed]


def _put_together(
    context: Context, readings: Mapping[str, OrderReading], saved_at: Mapping[str, int], scope: Scope, now: datetime
) -> Made[dict[str, TownOrders]]:
    orders = _last_published(context, [name for name, reading in readings.items() if reading.doubted])
    copies = {name: reading.order for name, reading in readings.items() if reading.order}
    newest = newest_copies(copies, saved_at, now)
    lost = {key: order for key, order in _lost_with_folder(context).items() if key not in newest and key not in orders}
    orders |= lost
    doubted = {order.town for order in orders.values()}.union(*(reading.doubted for reading in readings.values()))
    findings = [_scope_finding(context, code) for code in _outside(context, scope)]
    if lost:
        findings.append(Finding(ORDERS_FOLDER, _FOLDER_IS_GONE))
    moments: list[datetime] = []
    for name, order in copies.items():
        moments += [time - CLOCKS_DIFFER_BY for time in _times(order).values()]
        if newest[order.id] == name:
            findings += _future_findings(order, name, now)
            is_confirmed_ahead = order.confirmed_at and order.confirmed_at > now + CLOCKS_DIFFER_BY
            orders[order.id] = replace(order, confirmed_at=None) if is_confirmed_ahead else order
        elif not name.startswith(RECOVERED_ORDERS):
            message = _("is not used, since {file} is a newer copy of the same order.", file=newest[order.id])
            findings.append(Finding(name, message, note=True))
    if preview := context.preview:
        orders |= {order.id: order for order in preview.orders}
        orders = {key: order for key, order in orders.items() if not preview.as_of or order.issued_at <= preview.as_of}
    for order in orders.values():
        moments += order.moments
    towns = {
        code: orders_at([order for order in orders.values() if order.town == code], now, unreadable=code in doubted)
        for code in context.settings.speaks_for
        if code in context.places.towns
    }
    # A lifting that is still to come is left out, so that a deploy guards the order until then.
    recorded = [replace(order, lifted_at=None) if order.in_force_at(now) else order for order in orders.values()]
    drill = context.settings.drill
    # A lost order gets no record, which is how a deploy knows to refuse, and a watcher to fetch it back.
    with_files = [order for order in recorded if order.id not in lost]
    files = {**order_records(with_files, drill, now), addresses.ORDERS: orders_json(recorded, drill)}
    return Made(towns, files, findings, moments)


def _last_published(context: Context, unreadable: list[str]) -> dict[str, Order]:
    """A slip in an order's file must not take the order off the page, so the last build's copy stands in for it."""
    if not unreadable:
        return {}
    ids = {order_id(name.removesuffix(".txt")) for name in unreadable}
    return {
        key: order
        for key, order in _own_last_built(context).items()
        if key in ids or any(f"{ORDERS_FOLDER}/{key}".startswith(f"{folder}/") for folder in unreadable)
    }


def last_built_orders(site: Path) -> dict[str, Order]:
    """The orders that output/ shows as in force, by id."""
    built = orders_in(head_of(site / OUTPUT_FOLDER / addresses.ORDERS, _RECORD_LIMIT))
    return {key: order for key, order in built.items() if order.lifted_at is None}


def _own_last_built(context: Context) -> dict[str, Order]:
    settings = context.settings
    return {
        key: order
        for key, order in last_built_orders(context.site).items()
        if order.town in settings.speaks_for and order.drill == settings.drill
    }


def _has_folder(site: Path) -> bool:
    return os.path.isdir(site / ORDERS_FOLDER)  # noqa: PTH112 - Path.is_dir can raise


def _lost_with_folder(context: Context) -> dict[str, Order]:
    """A file that goes from a sound folder was removed on purpose. One that goes with its folder is lost."""
    return {} if _has_folder(context.site) else _own_last_built(context)


def forget_lost_orders(site: Path) -> bool:
    """Make the vanished folder anew, so that the next build is without its orders. Returns whether there were any."""
    if _has_folder(site) or not last_built_orders(site):
        return False
    (site / ORDERS_FOLDER).mkdir(parents=True)
    return True


def _times(order: Order) -> dict[str, datetime]:
    times = {"issued_at": order.issued_at, "confirmed_at": order.confirmed_at, "lifted_at": order.lifted_at}
    return {key: time for key, time in times.items() if time}


def _future_findings(order: Order, name: str, now: datetime) -> list[Finding]:
    messages = {
        "issued_at": _("issued_at is in the future. The order is shown as in force already: check the date."),
        "confirmed_at": _("confirmed_at is in the future, and is ignored until then."),
        "lifted_at": _("lifted_at is in the future. The order stays in force until then: check the date."),
    }
    return [Finding(name, messages[key]) for key, time in _times(order).items() if time > now + CLOCKS_DIFFER_BY]


def _outside(context: Context, scope: Scope) -> list[str]:
    """The codes in speaks_for that are of no municipality, or of one that the site's other settings leave out."""
    covered = context.places.towns if scope.towns is None else scope.towns
    return [code for code in context.settings.speaks_for if code not in covered or code not in context.places.towns]


def _scope_finding(context: Context, code: str) -> Finding:
    if code not in context.places.towns:
        return Finding(SETTINGS_FILE, _("speaks_for has {code}, which is no municipality's code.", code=code))
    message = _(
        "speaks_for has {town}, whose rivers this site leaves out. Add {code} to municipalities.",
        town=context.places.town(code).name,
        code=code,
    )
    return Finding(SETTINGS_FILE, message)
