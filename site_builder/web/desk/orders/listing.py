"""The orders that have been entered: their list, their texts to copy, confirming that one still holds, and lifting."""

from dataclasses import replace

from starlette.responses import Response

from site_builder.flood.orders import Order
from site_builder.sources.config.settings import Settings
from site_builder.web.desk.orders.announcements import announcements, title_of
from site_builder.web.desk.orders.form import next_word
from site_builder.web.desk.orders.saved import SavedOrder, chosen, chosen_to_change, own_towns, saved_orders, write
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.submission import Form

_MOST_LIFTED = 20


def show(desk: Desk, form: Form) -> Response:
    saved = saved_orders(desk)
    report = desk.previews.as_published()
    return desk.page(
        "orders/list",
        form,
        own_towns=own_towns(desk),
        in_force=[each for each in saved if each.in_force],
        lifted=[each for each in saved if not each.in_force][:_MOST_LIFTED],
        has_unreadable=report is None or any(town.orders and town.orders.unreadable for town in report.towns),
    )


def texts(desk: Desk, form: Form) -> Response:
    saved = chosen(desk, form)
    made = announcements(saved.order, saved.town_name, desk.settings or Settings(), saved.in_force)
    return desk.page("orders/texts", form, saved=saved, announcements=made)


def reconfirm(desk: Desk, form: Form) -> Response:
    saved = chosen_to_change(desk, form)
    order = replace(saved.order, confirmed_at=next_word(saved.order, desk.now()))
    return _done(desk, saved, order, "避難情報の継続を確認しました", address("orders"))


def ask_to_lift(desk: Desk, form: Form) -> Response:
    return desk.page("orders/lift", form, saved=chosen(desk, form))


def lift(desk: Desk, form: Form) -> Response:
    saved, now = chosen_to_change(desk, form), desk.now()
    # A file typed with a date in the future could otherwise never be lifted.
    order = replace(saved.order, issued_at=min(saved.order.issued_at, now), lifted_at=now)
    return _done(desk, saved, order, "避難情報の解除を保存しました", address("order/texts", file=saved.file))


def _done(desk: Desk, saved: SavedOrder, order: Order, act: str, then: str) -> Response:
    write(desk, saved.file, order)
    subject = f"{saved.town_name} {title_of(order)} {'、'.join(order.areas)}"
    return desk.done(act, subject, saved.file, then, public=True)
