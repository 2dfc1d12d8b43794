"""A danger, and a change in one, in a few words."""

import re

from site_builder.delivery.rules.news import DangerChange, DangerStep
from site_builder.delivery.rules.places import FollowedPlace
from site_builder.delivery.rules.told import DangerState
from site_builder.flood.dangers import DangerKind
from site_builder.flood.flooding import flooding_summary
from site_builder.flood.records import Closure
from site_builder.pages.wording import bundled_japanese

_AREA_IN_A_SUBJECT = 16  # In characters.


def level_tag(state: DangerState) -> str:
    """Only a municipality's order is a level. What the agencies announce is equivalent to one: 相当."""
    return f"警戒レベル{state.level}{'' if state.kind == DangerKind.ORDER else '相当'}"


def official_name(state: DangerState) -> str:
    """レベル４氾濫危険警報, 避難指示, or 氾濫発生."""
    words = bundled_japanese().plain
    return state.name or str(words.state_name.get(state.level) or words.below_name)


def flooding_words(state: DangerState, town: str = "") -> str:
    """氾濫発生：森子 地先（左岸）で越水. The address is cut after the name of `town`, to keep a subject short."""
    is_cut = town and not state.is_only_feared
    place = re.sub(rf"^\w*?{re.escape(town)}(?=\w)", "", state.place) if is_cut else state.place
    return flooding_summary(state.name, place, state.detail)


def whereabouts(state: DangerState, place: FollowedPlace) -> str:
    """A danger's river or the part of the town, unless that is the place's own name. For an order, its scope."""
    if state.kind == DangerKind.ORDER:
        return order_scope(state)
    return "" if state.where == place.name else state.where


def order_scope(state: DangerState) -> str:
    """洪水：大崎の低い土地ほか. Several orders of one name can be in force, and this tells them apart."""
    area = "".join(state.districts[:1])
    if len(area) > _AREA_IN_A_SUBJECT:
        area = area[:_AREA_IN_A_SUBJECT] + "…"
    return "：".join(filter(None, (state.hazard, area))) + ("ほか" if len(state.districts) > 1 else "")


def short_name(state: DangerState, place: FollowedPlace) -> str:
    """子吉川のレベル５氾濫特別警報, or 避難指示（洪水：大崎の低い土地）"""
    if state.kind == DangerKind.ORDER:
        return f"{state.name}（{order_scope(state)}）"
    name = flooding_words(state, place.name) if state.kind == DangerKind.FLOODING else official_name(state)
    return "の".join(filter(None, (whereabouts(state, place), name)))


def _risen_stretches(change: DangerChange) -> str:
    """下橋の受け持ち区間が警戒レベル4相当に"""
    risen = change.state.stations_above(change.before) if change.before else {}
    return "、".join(f"{name}の受け持ち区間が警戒レベル{level}相当に" for name, level in risen.items())


def headline_of(change: DangerChange, place: FollowedPlace) -> str:
    """A change that calls for action, as a subject words it."""
    state = change.state
    if state.kind == DangerKind.ORDER:
        verbs = {
            DangerStep.WIDENED: "の対象を拡大",
            DangerStep.NARROWED: "の対象を縮小して継続",
            DangerStep.REVISED: "の内容を訂正",
        }
        return f"{state.name}{verbs.get(change.step, 'を発令')}（{order_scope(state)}）"
    name = flooding_words(state, place.name) if state.kind == DangerKind.FLOODING else official_name(state)
    if change.step is DangerStep.STRETCH_RAISED:
        name = _risen_stretches(change)
    remarks = [
        whereabouts(state, place),
        {DangerStep.WIDENED: "浸水想定地区が拡大", DangerStep.AGAIN: "再発表"}.get(change.step),
    ]
    return f"{name}（{'・'.join(filter(None, remarks))}）" if any(remarks) else name


def easing_of(change: DangerChange, place: FollowedPlace) -> str:
    """A danger that has fallen or ended while another stands, as a subject words it."""
    state = change.state
    if state.kind == DangerKind.FLOODING:  # Its place says where it is.
        return flooding_words(state, place.name) + _how_it_ended(change, place)
    if change.step is DangerStep.ENDED:
        return short_name(state, place) + _how_it_ended(change, place)
    lower = official_name(state) if state.kind == DangerKind.ORDER else f"レベル{state.level}"
    return f"{short_name(change.before or state, place)}は{lower if state.level else 'レベル2未満'}へ"


def _how_it_ended(change: DangerChange, place: FollowedPlace) -> str:
    events = [event for event in place.events if event.track == change.state.track]
    if change.state.kind == DangerKind.FLOODING:
        return "は誤りとして訂正" if events and events[-1].amends else "は最新の発表に記載なし"
    if events and isinstance(events[-1].what, Closure):
        return "は運営者が終了を確認"
    is_lifted = events[-1].ends if events else change.state.track in place.last_words
    return "は解除" if is_lifted else "はデータになく解除は未確認"


def change_line(change: DangerChange, place: FollowedPlace) -> str:
    """A change as the body words it: where, what it is now, and what it was."""
    state, before = change.state, change.before
    where = place.name if state.kind == DangerKind.ORDER else state.where or place.name
    name = flooding_words(state) if state.kind == DangerKind.FLOODING else official_name(state)
    if change.step is DangerStep.ENDED:
        name = short_name(state, place) if state.kind == DangerKind.ORDER else name
        return f"{where}　{name}{_how_it_ended(change, place)}"
    if state.kind == DangerKind.ORDER:
        name = f"{level_tag(state)} {name}"
    was = official_name(before) if before else ""
    remarks = {
        DangerStep.NEW: "発令" if state.kind == DangerKind.ORDER else "",
        DangerStep.RAISED: f"{was}から引上げ",
        DangerStep.LOWERED: f"{was}から引下げ",
        DangerStep.AGAIN: "いったん下がったあと、再び発表",
        DangerStep.STRETCH_RAISED: f"{_risen_stretches(change)}引上げ",
        DangerStep.MISSED: "この間の一時的な状況",
        DangerStep.WIDENED: "対象の地区が拡大",
        DangerStep.NARROWED: "対象を縮小して継続",
        DangerStep.REVISED: "内容を訂正" if state.kind == DangerKind.ORDER else "原因が新たに発表",
    }
    remark = remarks[change.step]
    if change.step is DangerStep.REVISED and state.kind == DangerKind.FLOODING and before and before.detail:
        remark = f"前回は{before.detail}"
    if change.step is DangerStep.WIDENED and before and state.kind == DangerKind.ORDER:
        remark = "追加：" + "、".join(area for area in state.districts if area not in before.districts)
    return f"{where}　{name}（{remark}）" if remark else f"{where}　{name}"
