"""The site's order files, as the desk lists and changes them."""

import secrets
from dataclasses import dataclass

from site_builder.flood.orders import Order, orders_at
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.orders import ORDER_LIMIT, ORDERS_FOLDER, newest_copies, order_text, read_order_file
from site_builder.sources.text import read_text
from site_builder.web.desk.safe_saving import names_in, save_text, version_of
from site_builder.web.desk.screen import Desk
from site_builder.web.desk.submission import Form, NotFound, Refused

_CHANGED = "この画面を開いた後に、ほかの人がこの避難情報を変更しました。実行していません。「避難情報」の一覧で、今の内容を確かめてください。"  # noqa: E501


@dataclass(frozen=True, kw_only=True)
class SavedOrder:
    file: str
    version: str
    order: Order
    town_name: str
    in_force: bool
    is_old: bool


def order_names(desk: Desk) -> list[str]:
    return names_in(desk.site, ORDERS_FOLDER, (".toml",))


def own_towns(desk: Desk) -> dict[str, str]:
    """The name of each municipality that the site speaks for, by code."""
    settings, known = desk.settings, read_places(desk.site)[0].towns
    return {code: known[code].name for code in (settings.speaks_for if settings else ()) if code in known}


def saved_orders(desk: Desk) -> list[SavedOrder]:
    """The orders that the site publishes: in force and gravest first, then the lifted ones, newest first."""
    settings, places, now = desk.settings, read_places(desk.site)[0], desk.now()
    if settings is None:
        return []
    # Versions are taken before the reading, so that a change in between is noticed.
    versions = {name: version_of(desk.site, name) for name in order_names(desk)}
    readings = {name: read_order_file(desk.site / name, name, settings, places) for name in versions}
    copies = {name: reading.order for name, reading in readings.items() if reading.order}
    saved = []
    for name in newest_copies(copies, {name: (desk.site / name).stat().st_mtime_ns for name in copies}, now).values():
        order = copies[name]
        in_force = orders_at([order], now).in_force
        saved.append(
            SavedOrder(
                file=name,
                version=versions[name],
                order=order,
                town_name=places.town(order.town).name,
                in_force=bool(in_force),
                is_old=bool(in_force and in_force[0].is_old),
            )
        )
    saved.sort(key=lambda each: (each.order.level if each.in_force else 0, each.order.last_word), reverse=True)
    return saved


def chosen(desk: Desk, form: Form) -> SavedOrder:
    """The order whose file the form names."""
    for saved in saved_orders(desk):
        if saved.file == form.text("file"):
            return saved
    raise NotFound


def chosen_to_change(desk: Desk, form: Form) -> SavedOrder:
    """The order that `chosen` gives, if it is still in force and is as the editor saw it."""
    saved = chosen(desk, form)
    if not saved.in_force:
        raise Refused("この避難情報は、もう解除されています。もう一度出すときは、新しく入力してください。", status=409)
    if saved.version != form.line("version"):
        raise Refused(_CHANGED, status=409)
    return saved


def new_id(desk: Desk, town: str) -> str:
    """An id for a new order. Its end is random, so that a standby's desk never gives another order the same name."""
    return f"{desk.now():%Y%m%d-%H%M}-{town}-{secrets.token_hex(2)}"


def write(desk: Desk, file: str, order: Order) -> None:
    path = desk.site / file
    save_text(path, order_text(order, read_text(path, file, ORDER_LIMIT) if path.exists() else ""))
