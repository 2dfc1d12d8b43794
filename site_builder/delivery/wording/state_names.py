"""How a message names a place's present state, in its subject and its body alike: never calmer than the truth."""

from collections.abc import Iterable

from site_builder.delivery.rules.news import VANISHED, DangerStep, News, NewsKind, PlacePhase
from site_builder.delivery.rules.places import Event, FollowedPlace
from site_builder.delivery.rules.told import DangerState
from site_builder.flood.bulletin import InfoType
from site_builder.flood.dangers import order_key
from site_builder.flood.orders import Order
from site_builder.flood.records import Closure
from site_builder.flood.state import UNCONFIRMED_AFTER
from site_builder.flood.summary import Brief
from site_builder.flood.verdict import Caveat, Verdict
from site_builder.flood.weather import Turn
from site_builder.pages.wording import bundled_japanese

CHECK_TAG = "要確認"
_WARNING_LIFTED = "22"  # Its name ends in （警報解除）, which a glance at a subject would take for the end.


def named_state(place: FollowedPlace, news: News) -> tuple[str, str]:
    """A tag, and the name of the present state."""
    words = bundled_japanese().plain
    if place.order and order_leads(place, news):
        return f"警戒レベル{place.order.level}", place.order.name
    if hiding := hiding_the_level(place, news):
        return CHECK_TAG, remarked(words.state_name[hiding], [_at_least(place)])
    if lifted := last_lifted_order(place, news):
        return "解除", f"{lifted.name}を解除"
    if ending := ending_of(place, news):
        if isinstance(ending.what, Closure):
            return "終了", words.state_name["closed"]
        return "解除", event_name(ending, titled=False)
    if news.after.said == PlacePhase.BELOW:
        return "引下げ", f"{words.below_name}（ほかの区間は発表中）"
    brief = place.river.shown if place.river else None
    if place.town:
        brief = place.town.naming_brief
    name = level_name(place.verdict, brief)
    if place.level:
        return f"警戒レベル{place.level}相当", name
    return "要確認" if place.verdict.needs_attention else "お知らせ", name


def has_a_level(place: FollowedPlace, news: News) -> bool:
    """The agencies' level is known, and names the present state."""
    return bool(place.level) and not hiding_the_level(place, news) and not order_leads(place, news)


def hiding_the_level(place: FollowedPlace, news: News) -> str | None:
    """The doubt by which the level only seems to have fallen, to what some lesser warning gives."""
    if VANISHED in news.after.doubts and (_seems_calmer(place, news) or not place.top_level):
        return Caveat.UNREADABLE
    if _seems_calmer(place, news) and Caveat.ORDERS_UNREADABLE in news.after.doubts:
        return Caveat.ORDERS_UNREADABLE
    if place.level and place.level >= news.before.said_level and not _seems_calmer(place, news):
        return None
    if Caveat.CANCELLED in news.after.doubts:
        return Caveat.CANCELLED
    if place.level and Caveat.UNKNOWN in news.after.doubts:
        return Caveat.UNKNOWN
    return Caveat.UNREADABLE if _seems_calmer(place, news) and not news.after.doubts else None


def order_leads(place: FollowedPlace, news: News) -> bool:
    is_the_gravest = place.order is not None and place.order.level >= place.level
    return is_the_gravest and not _seems_calmer(place, news)


def dangers_in_doubt(place: FollowedPlace, news: News) -> list[DangerState]:
    """The dangers that were told lately, and that now seem lower or gone though nothing has lowered them."""
    doubted = []
    for key, state in news.after.standing.items():
        now = place.dangers.get(key)
        is_recent = news.after.at - state.as_of < UNCONFIRMED_AFTER.total_seconds()
        if (now is None or now.level < state.level) and (is_recent or VANISHED in news.after.doubts):
            doubted.append(state)
    return doubted


def _seems_calmer(place: FollowedPlace, news: News) -> bool:
    return any(state.level > place.top_level for state in dangers_in_doubt(place, news))


def _at_least(place: FollowedPlace) -> str:
    return f"少なくともレベル{place.level}" if place.level else ""


def last_lifted_order(place: FollowedPlace, news: News) -> Order | None:
    """The order whose lifting has left nothing in force, if one has."""
    if news.after.said != PlacePhase.ENDED:
        return None
    if ended := news.changes_by(DangerStep.ENDED):
        return next((order for order in place.lifted_orders if order_key(order) == ended[0].key), None)
    lifted = place.town.orders.lifted if place.town and place.town.orders else ()
    if not lifted:
        return None
    ending, lifted_at = ending_of(place, news), lifted[0].lifted_at
    return None if ending and lifted_at and ending.at > lifted_at else lifted[0]


def ending_of(place: FollowedPlace, news: News) -> Event | None:
    """What ended it, if it has ended."""
    endings = [event for event in news.events or place.events if event.ends]
    was_in_force = news.before.owed_the_end or news.kind is not NewsKind.CONFIRMED
    return endings[-1] if endings and news.after.said == PlacePhase.ENDED and was_in_force else None


def caveat_name(place: FollowedPlace, caveat: Caveat) -> str:
    """A caveat's badge. Beside a weather warning or its lifting, the usual one would seem to doubt that warning."""
    badge = bundled_japanese().plain.badge
    if caveat is Caveat.WARNINGS_UNKNOWN and place.town and place.town.weather and place.town.weather.turns:
        return str(badge["others_unknown"])
    return str(badge[caveat])


def serial_name(brief: Brief) -> str:
    return "号数なし" if brief.serial is None else f"第{brief.serial}号"


def event_name(event: Event, titled: bool = True) -> str:
    what = event.what
    if isinstance(what, Closure):
        return str(bundled_japanese().plain.state_name["closed"])
    if isinstance(what, Turn):
        name = what.kind.name if what.kind else f"{what.before.name if what.before else '警報・注意報'}解除"
        return f"{name}（{what.area_name}）{'の訂正' if event.amends else ''}" if titled else name
    amendment = "" if what.info_type is InfoType.ISSUE else f"の{what.info_type}"
    return f"{what.title}（{serial_name(what)}{amendment}）" if titled else what.kind_name


def level_name(verdict: Verdict, brief: Brief | None) -> str:
    if brief and brief.kind_name and brief.kind_code != _WARNING_LIFTED and verdict.level:
        return brief.kind_name
    words = bundled_japanese().plain
    return str(words.state_name.get(verdict.key) or words.badge[verdict.key])


def remarked(name: str, remarks: Iterable[str], is_official: bool = False) -> str:
    """The remarks share the name's own brackets, if it has any and may be changed."""
    remark = "・".join(dict.fromkeys(filter(None, remarks)))
    if not remark:
        return name
    if name.endswith("）") and not is_official:
        return f"{name[:-1]}・{remark}）"
    return f"{name}（{remark}）"
