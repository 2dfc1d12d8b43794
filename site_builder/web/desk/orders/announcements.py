"""An order as text for the loudspeaker and for other channels, so that the staff type it only once."""

from dataclasses import dataclass

from site_builder import addresses
from site_builder.flood.levels import Level
from site_builder.flood.orders import Order, OrderHazard
from site_builder.pages.wording import bundled_japanese
from site_builder.sources.config.settings import Settings

_ACTIONS = {
    Level.WARNING: "高齢の方や障害のある方など、避難に時間のかかる方は、危険な場所から避難してください。",
    Level.URGENT: "危険な場所にいる方は、全員、今すぐ避難してください。",
    Level.EMERGENCY: "命の危険があります。直ちに身の安全を確保してください。",
}
_WATER = "外に出るのが危険なときは、建物の上の階など、少しでも高い場所に移ってください。"
_SLOPE = "外に出るのが危険なときは、がけや沢から少しでも離れた部屋や建物に移ってください。"
_DRILL = "これは訓練です。"


@dataclass(frozen=True, kw_only=True)
class Announcement:
    key: str
    title: str
    text: str


def title_of(order: Order) -> str:
    return f"警戒レベル{order.level} {order.name}（{order.hazard.japanese}）"


def announcements(order: Order, town: str, settings: Settings, in_force: bool) -> list[Announcement]:
    is_drill = order.drill or settings.drill
    texts = (
        ("speaker", "防災行政無線の放送文", _spoken(order, town, in_force), [_DRILL]),
        ("long", "メール、LINE、ホームページ用", _written(order, town, settings, in_force), [f"【訓練】{_DRILL}"]),
        ("short", "SNSなどの短い文", _short(order, town, settings, in_force), ["【訓練】"]),
    )
    made = []
    for key, title, lines, drill_mark in texts:
        if is_drill:
            lines = [*drill_mark, *lines, *(drill_mark if key == "speaker" else ())]
        made.append(Announcement(key=key, title=title, text="\n".join(filter(None, lines))))
    return made


def _what_happened(order: Order, in_force: bool) -> str:
    areas, subject = "、".join(order.areas), f"{order.hazard.japanese}に関する警戒レベル{order.level}、{order.name}"
    return f"{areas}に、{subject}を発令しました。" if in_force else f"{areas}に発令していた、{subject}を解除しました。"


def _what_to_do(order: Order) -> list[str]:
    if order.level is Level.WARNING:
        return [_ACTIONS[order.level], "ほかの方も、避難の準備をしてください。"]
    return [_ACTIONS[order.level], _SLOPE if order.hazard is OrderHazard.LANDSLIDE else _WATER]


def _reason(order: Order) -> str:
    if order.reason.endswith("ため"):
        return f"{order.reason}です。"
    return order.reason and order.reason.removesuffix("。") + "。"


def _spoken(order: Order, town: str, in_force: bool) -> list[str]:
    """The loudspeaker's sentences, in the usual order of such a call: the level, who speaks, the area and the
    order, why, and what to do.
    """
    if not in_force:
        return [f"こちらは、{town}です。", _what_happened(order, in_force)]
    call = f"緊急放送、緊急放送。警戒レベル{order.level}、{order.name}。"
    return [call, f"こちらは、{town}です。", _what_happened(order, in_force), _reason(order), *_what_to_do(order)]


def _written(order: Order, town: str, settings: Settings, in_force: bool) -> list[str]:
    lines = [_heading(order, town, in_force), _what_happened(order, in_force)]
    if in_force:
        counts = [f"{count:,}{unit}" for count, unit in ((order.households, "世帯"), (order.people, "人")) if count]
        lines += [_reason(order), *_what_to_do(order), f"対象：{' '.join(counts)}" if counts else ""]
    contact = settings.town_contacts.get(order.town)
    return [*lines, f"問い合わせ：{contact.telephone}" if contact and contact.telephone else "", _link(order, settings)]


def _short(order: Order, town: str, settings: Settings, in_force: bool) -> list[str]:
    action = str(bundled_japanese().plain.meaning[order.key]) if in_force else ""
    return [_heading(order, town, in_force), f"対象：{'、'.join(order.areas)}", action, _link(order, settings)]


def _heading(order: Order, town: str, in_force: bool) -> str:
    time = order.issued_at if in_force else order.lifted_at or order.issued_at
    return f"【{town}】{title_of(order)} {time.month}月{time.day}日 {time:%H:%M} {'発令' if in_force else '解除'}"


def _link(order: Order, settings: Settings) -> str:
    return settings.url and f"{settings.url.rstrip('/')}/{addresses.town(order.town)}"
