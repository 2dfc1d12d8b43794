"""The order form: what it offers, and the order that its fields describe. Nothing in it is ever chosen beforehand."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum

from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.orders import CLOCKS_DIFFER_BY, ORDER_NAMES, Order, OrderHazard
from site_builder.sources.config.toml import narrow
from site_builder.sources.orders import has_drill_mark
from site_builder.web.desk.orders.saved import SavedOrder, new_id, own_towns
from site_builder.web.desk.screen import Desk
from site_builder.web.desk.submission import Form, Refused

FIELDS = ("town", "level", "hazard", "more_areas", "reason", "households", "people", "issued_at", "file", "version")
_MOST_AREAS = 300
_LONGEST_AREA = 100
_LONGEST_REASON = 200


class OrderAct(StrEnum):
    """What a saving does, in the editors' word for it."""

    ISSUE = "発令"
    RAISE = "引き上げ"
    LOWER = "引き下げ"
    WIDEN = "地域の追加"
    CORRECT = "訂正"


@dataclass(frozen=True, kw_only=True)
class EnteredOrder:
    order: Order
    act: OrderAct
    before: Order | None = None

    @property
    def dropped_areas(self) -> list[str]:
        return [area for area in self.before.areas if area not in self.order.areas] if self.before else []


def fields_of(saved: SavedOrder) -> Form:
    order = saved.order
    return Form.of(
        {
            "version": saved.version,
            "town": order.town,
            "level": str(order.level),
            "hazard": order.hazard.value,
            "areas": order.areas,
            "reason": order.reason,
            "households": "" if order.households is None else str(order.households),
            "people": "" if order.people is None else str(order.people),
        }
    )


def area_choices(
    name: str, town: Municipality | None, earlier: Iterable[Order], ticked: Iterable[str]
) -> tuple[list[str], dict[str, list[str]]]:
    """The municipality's own areas, then its districts in the bulletins by station. No area comes twice."""
    own = list(dict.fromkeys([f"{name}全域", *(area for order in earlier for area in order.areas)]))
    offered, by_station = set(own), {}
    for source in town.sources if town else ():
        lists = {f"{station.names.name}観測所": station.districts for station in source.exposure.stations}
        for heading, districts in {"氾濫による浸水": source.exposure.flooded or (), **lists}.items():
            if fresh := [district for district in dict.fromkeys(districts) if district not in offered]:
                by_station[f"{source.names.name} {heading}"] = fresh
                offered.update(fresh)
    return own + [area for area in dict.fromkeys(ticked) if area not in offered], by_station


def entry_of(desk: Desk, form: Form, before: Order | None) -> EnteredOrder:
    """Raises Refused, naming the first field that is wanting."""
    town = before.town if before else form.line("town")
    if town not in own_towns(desk):
        raise Refused("市区町村を選んでください。", "town")
    if form.line("level") not in map(str, ORDER_NAMES):
        raise Refused("警戒レベルを選んでください。", "level")
    if form.line("hazard") not in tuple(OrderHazard):
        raise Refused("災害の種類を選んでください。", "hazard")
    if len(form.line("reason")) > _LONGEST_REASON:
        raise Refused(f"理由は{_LONGEST_REASON}字までにしてください。", "reason")
    now, settings = desk.now(), desk.settings
    typed_time = form.time("issued_at", "発令の時刻", now)
    if typed_time and typed_time > now + CLOCKS_DIFFER_BY:
        raise Refused("発令の時刻が未来です。予約はできません。発令してから入力してください。", "issued_at")
    order = Order(
        id=before.id if before else new_id(desk, town),
        town=town,
        level=Level(int(form.line("level"))),
        hazard=OrderHazard(form.line("hazard")),
        areas=_areas(form),
        issued_at=typed_time or now,
        reason=form.line("reason"),
        households=_count(form, "households", "世帯数"),
        people=_count(form, "people", "人数"),
        drill=bool(settings and settings.drill),
    )
    for words in filter(has_drill_mark, () if order.drill else (*order.areas, order.reason)):
        advice = "ここで入力すると、実際の避難情報として住民に届きます。訓練は、訓練用のサイトで行ってください。"
        raise Refused(
            f"「{words[:20]}」は訓練のように読めます。{advice}", "reason" if words == order.reason else "more_areas"
        )
    if before is None:
        return EnteredOrder(order=order, act=OrderAct.ISSUE)
    if order.level == before.level and not typed_time:
        order = replace(order, issued_at=before.issued_at)
    if order == replace(before, confirmed_at=None, lifted_at=None, drill=order.drill):
        raise Refused("変更がありません。続いていることを伝えるには、一覧で「継続を確認」を押します。")
    return EnteredOrder(
        order=replace(order, confirmed_at=next_word(before, now)), act=_act(before, order), before=before
    )


def next_word(before: Order, now: datetime) -> datetime:
    """The time of a change. Deploys tell the newer copy by it, so it moves on even where the clock stands still."""
    is_same_moment = timedelta() <= before.last_confirmed - now < CLOCKS_DIFFER_BY
    return before.last_confirmed + timedelta(seconds=1) if is_same_moment else now


def _act(before: Order, after: Order) -> OrderAct:
    if after.level != before.level:
        return OrderAct.RAISE if after.level > before.level else OrderAct.LOWER
    is_wider = after.hazard is before.hazard and set(after.areas) > set(before.areas)
    return OrderAct.WIDEN if is_wider else OrderAct.CORRECT


def _areas(form: Form) -> tuple[str, ...]:
    typed = [*form.all("areas"), *form.text("more_areas").splitlines()]
    areas = tuple(dict.fromkeys(filter(None, map(str.strip, typed))))
    if not areas:
        raise Refused("対象の地域を選ぶか、入力してください。", "more_areas")
    if len(areas) > _MOST_AREAS or max(map(len, areas)) > _LONGEST_AREA:
        limits = f"対象の地域は{_MOST_AREAS}か所まで、1行{_LONGEST_AREA}字までです。1行に一つずつ書いてください。"
        raise Refused(limits, "more_areas")
    return areas


def _count(form: Form, name: str, label: str) -> int | None:
    if not form.line(name):
        return None
    digits = re.fullmatch(r"([0-9]{1,8})(?:世帯|人|名)?", str(narrow(form.line(name))).replace(",", ""))
    if not digits:
        raise Refused(f"{label}の「{form.line(name)[:20]}」は数として読めません。例：1200", name)
    return int(digits[1])
