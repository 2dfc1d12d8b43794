"""Entering or changing an order: choose, see the page, confirm."""

from starlette.responses import Response

from site_builder.flood.orders import ORDER_NAMES, OrderHazard
from site_builder.sources.orders import order_file
from site_builder.web.desk.orders.announcements import title_of
from site_builder.web.desk.orders.form import FIELDS, EnteredOrder, OrderAct, area_choices, entry_of, fields_of
from site_builder.web.desk.orders.saved import chosen, chosen_to_change, own_towns, saved_orders, write
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.submission import Form, NotFound, Refused


def show(desk: Desk, form: Form) -> Response:
    """Shows the form. Only the municipality is taken from the address, so that no link can propose an order."""
    blank = Form.of({"town": form.line("town"), "file": form.text("file")})
    if form.text("file"):
        blank.values |= fields_of(chosen(desk, form)).values
    return again(desk, blank)


def again(desk: Desk, form: Form) -> Response:
    towns = own_towns(desk)
    if len(towns) == 1:
        form.set("town", *towns)
    code = form.line("town")
    if code not in towns:
        raise NotFound
    report = desk.previews.report
    town = next((town for town in report.towns if town.code == code), None) if report else None
    earlier = [saved.order for saved in saved_orders(desk) if saved.order.town == code]
    own_areas, districts = area_choices(towns[code], town, earlier, form.all("areas"))
    return desk.page(
        "orders/entry",
        form,
        town_name=towns[code],
        levels={str(level): name for level, name in ORDER_NAMES.items()},
        hazards={hazard.value: hazard.japanese for hazard in OrderHazard},
        own_areas=own_areas,
        districts=districts,
    )


def save(desk: Desk, form: Form) -> Response:
    if form.line("action") == "back":
        return again(desk, form)
    saved = chosen_to_change(desk, form) if form.text("file") else None
    entry = entry_of(desk, form, saved.order if saved else None)
    order, town_name = entry.order, own_towns(desk)[entry.order.town]
    if entry.act is OrderAct.ISSUE:
        _refuse_a_twin(desk, entry)
    if form.line("action") != "confirm":
        trial_page = desk.previews.page_with(order)
        return desk.page("orders/confirm", form, entry=entry, town_name=town_name, fields=FIELDS, trial_page=trial_page)
    if form.line("site_kind") != ("drill" if order.drill else "real"):
        raise Refused("確認の後に、訓練用と実運用の設定が切り替わりました。公開していません。", status=409)
    file = saved.file if saved else order_file(order)
    write(desk, file, order)
    subject = f"{town_name} {title_of(order)} {'、'.join(order.areas)}"
    return desk.done(f"避難情報の{entry.act}を保存しました", subject, file, address("order/texts", file=file), True)


def _refuse_a_twin(desk: Desk, entry: EnteredOrder) -> None:
    """Two editors, or one who has gone back, would otherwise leave a copy in force when the other is lifted."""
    new = entry.order
    for saved in saved_orders(desk):
        old = saved.order
        is_same = (old.town, old.level, old.hazard, set(old.areas)) == (new.town, new.level, new.hazard, set(new.areas))
        if saved.in_force and is_same:
            raise Refused("同じ内容の避難情報が、もう入力されています。「避難情報」の一覧を見てください。", status=409)
