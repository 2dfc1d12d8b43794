"""How a message names a place's state. Its subject alone must be true, and no calmer than the truth."""

from collections.abc import Iterable
from dataclasses import dataclass

from site_builder.delivery.rules.news import VANISHED, Change, News, NewsKind, PlacePhase, Step
from site_builder.delivery.rules.places import Event, FollowedPlace
from site_builder.delivery.rules.told import DangerState
from site_builder.delivery.wording.danger_names import easing_of, headline_of, level_tag, short_name, whereabouts
from site_builder.flood.bulletin import InfoType
from site_builder.flood.dangers import DangerKind, order_key
from site_builder.flood.orders import Order
from site_builder.flood.records import Closure
from site_builder.flood.state import UNCONFIRMED_AFTER
from site_builder.flood.summary import Brief
from site_builder.flood.verdict import NEWER_MAY_EXIST, Caveat, Verdict
from site_builder.flood.weather import Turn
from site_builder.pages.wording import bundled_japanese

_CHECK = "要確認"
_PARTLY_WITHDRAWN = "発表の一部に取消あり"
_MOST_NAMED = 3  # A subject names this many changes, and counts the rest.
_WARNING_LIFTED = "22"  # Its name ends in （警報解除）, which a glance at a subject would take for the end.
_SOME_WARNINGS_UNKNOWN = "ほかに未確認の情報あり"


@dataclass(kw_only=True)
class _Subject:
    """MARKS【TAG】PLACE NAME（REMARKS）／ASIDE"""

    tag: str
    name: str
    remarks: list[str]  # On the danger that is named.
    asides: list[str]  # On other dangers, kept apart so that one's end is not read as the other's.
    marks: str = ""
    shares_brackets: bool = False  # The name ends in brackets of our own, and the remarks go inside them.


def subject_of(place: FollowedPlace, news: News) -> str:
    """The tag is the gravest level that stands. The words after it say what is new."""
    urgent = _urgent_changes(news)
    subject = _of_what_is_worse(place, news, urgent) if urgent else _of_what_stands(place, news)
    amendments = {event.info_type for event in news.events}
    marks = "【訂正】" if InfoType.CORRECTION in amendments or _corrects_an_order(news) else ""
    if any(event.brief and event.brief.extraordinary for event in news.events):
        marks += "【臨時】"
    remarks = subject.remarks
    if InfoType.CANCELLATION in amendments or place.withdrawn:
        # Before a level that still stands, the mark would read as that level's withdrawal.
        if subject.tag == _CHECK:
            marks += "【取消】"
        else:
            remarks.append(_PARTLY_WITHDRAWN)
    if VANISHED in news.after.doubts and subject.tag != _CHECK:
        remarks.append("一部の発表を確認できません")
    if missed := max(_with_step(news, Step.MISSED), key=_weight_of_a_peak, default=None):
        is_above_the_present = missed.state.level > place.top_level
        if is_above_the_present:
            remarks.append(f"一時レベル{missed.state.level}")
        if missed.state.kind == DangerKind.FLOODING or not is_above_the_present:
            subject.asides.append(f"一時、{short_name(missed.state, place)}")
    remarks += [_caveat_remark(place, caveat, subject.tag) for caveat in _unnamed_caveats(place, news)]
    remarks.append({NewsKind.MISSED: "経過のまとめ", NewsKind.CONFIRMED: "状況を確認"}.get(news.kind, ""))
    name = _remarked(subject.name, remarks, is_official=not subject.shares_brackets)
    return "／".join([f"{marks}{subject.marks}【{subject.tag}】{place.name} {name}", *subject.asides])


def _weight_of_a_peak(change: Change) -> tuple[int, bool]:
    return change.state.level, change.state.kind == DangerKind.FLOODING


def _caveat_remark(place: FollowedPlace, caveat: Caveat, tag: str) -> str:
    """Beside a level or an order, the usual words would seem to doubt that very level."""
    name = caveat_name(place, caveat)
    if not tag.startswith("警戒レベル") or caveat is Caveat.ORDERS_UNREADABLE:
        return name
    if caveat in (Caveat.CANCELLED, Caveat.LONG_CANCELLED):
        return _PARTLY_WITHDRAWN
    if caveat is Caveat.UNKNOWN:
        return "ほかにレベル不明の発表あり"
    is_an_orders = "相当" not in tag
    return f"洪水予報などに{name}" if is_an_orders and caveat in (*NEWER_MAY_EXIST, Caveat.UNCONFIRMED) else name


def _with_step(news: News, *steps: Step) -> list[Change]:
    return [change for change in news.changes if change.step in steps]


def _corrects_an_order(news: News) -> bool:
    return any(change.state.kind == DangerKind.ORDER for change in _with_step(news, Step.REVISED))


def _urgent_changes(news: News) -> list[Change]:
    """Those that call for action. A river's rise to level 5 is named once: by its confirmed floodings, if any."""
    urgent = [change for change in news.changes if change.step.calls_for_action]
    floodings = [change for change in urgent if change.state.kind == DangerKind.FLOODING]
    confirmed = {change.state.track for change in floodings if not change.state.is_only_feared}
    rivers = [each for each in urgent if each.state.kind == DangerKind.RIVER and each.step is not Step.STRETCH_RAISED]
    risen = {change.state.track for change in rivers}
    implied = [change for change in rivers if change.state.track in confirmed]
    implied += [change for change in floodings if change.state.is_only_feared and change.state.track in risen]
    return [change for change in urgent if change not in implied]


def _to_name(urgent: list[Change]) -> list[Change]:
    """One for each river, warning and order before a second for any, so that one river cannot crowd out the rest."""
    firsts: dict[str, Change] = {}
    for change in urgent:
        firsts.setdefault(change.state.track, change)
    by_turns = [*firsts.values(), *(change for change in urgent if change not in firsts.values())]
    return [change for change in urgent if change in by_turns[:_MOST_NAMED]]


def _of_what_is_worse(place: FollowedPlace, news: News, urgent: list[Change]) -> _Subject:
    """A graver danger that stands keeps the tag, and one that may still stand adds 【要確認】."""
    leading, named = urgent[0], _to_name(urgent)
    subject = _Subject(
        tag=level_tag(leading.state),
        name="、".join(dict.fromkeys(headline_of(change, place) for change in named)),
        remarks=[_origin(place, news) if place.river else ""],
        asides=[f"ほか{len(urgent) - _MOST_NAMED}件"] if len(urgent) > _MOST_NAMED else [],
        shares_brackets=bool(whereabouts(named[-1].state, place)),
    )
    gravest = _gravest(place.dangers.values())
    if gravest and gravest.level > leading.state.level:
        subject.tag = level_tag(gravest)
        subject.asides.append(f"{short_name(gravest, place)}は継続中")
        if leading.step in (Step.NEW, Step.RAISED) and not news.first:
            subject.name = f"新たに{subject.name}"
    doubted = _gravest(_in_doubt(place, news))
    if doubted and doubted.level > place.top_level:
        subject.marks = f"【{_CHECK}】"
        subject.asides.append(f"{short_name(doubted, place)}は続いている可能性")
    subject.asides += _easings(place, news.changes)
    return subject


def _gravest(states: Iterable[DangerState]) -> DangerState | None:
    """A river speaks for its floodings."""
    others = [state for state in states if state.kind != DangerKind.FLOODING]
    return max(others, key=lambda state: state.level, default=None)


def _of_what_stands(place: FollowedPlace, news: News) -> _Subject:
    """Where nothing has got worse, the gravest danger leads, so that another's end is not taken for its."""
    tag, name = named_state(place, news)
    eased = [change for change in news.changes if change.step.eases]
    remarks, asides = [_origin(place, news)], []
    order_leads = _order_leads(place, news)
    if has_a_level(place, news) or order_leads:
        gravest = _gravest(place.dangers.values())
        has_fallen = any(change.state == gravest for change in eased)
        if has_fallen or (not order_leads and place.level < news.before.said_level):
            tag += "に引下げ"
        elif eased or order_leads or repeats_the_level(place, news):
            name += "は継続中"
        if gravest and gravest.kind != DangerKind.RIVER:
            remarks.append(whereabouts(gravest, place))
        eased = [change for change in eased if change.state != gravest]
    elif len(eased) == 1 and tag != _CHECK:
        if eased[0].state.kind in (DangerKind.WARNING, DangerKind.ORDER):
            remarks.append(whereabouts(eased[0].state, place))
        eased = []  # The name is that of its end.
    if place.order and not order_leads and all(change.key != order_key(place.order) for change in eased):
        asides.append(f"{place.order.name}は発令中")
    asides += _easings(place, eased)
    return _Subject(tag=tag, name=name, remarks=remarks, asides=asides, shares_brackets=tag == _CHECK)


def repeats_the_level(place: FollowedPlace, news: News) -> bool:
    """It relays a river's bulletin that changes nothing, which must not look like a new alarm."""
    is_a_plain_bulletin = news.kind is NewsKind.BULLETIN and not news.events[0].amends
    return is_a_plain_bulletin and not news.changes and bool(place.level) and place.level == news.before.said_level


def _easings(place: FollowedPlace, changes: Iterable[Change]) -> list[str]:
    easings = [easing_of(change, place) for change in changes if change.step.eases]
    return easings if len(easings) <= _MOST_NAMED else [*easings[:_MOST_NAMED], "ほか"]


def _in_doubt(place: FollowedPlace, news: News) -> list[DangerState]:
    """The dangers that were told lately, and that now seem lower or gone though nothing has lowered them."""
    doubted = []
    for key, state in news.after.standing.items():
        now = place.dangers.get(key)
        is_recent = news.after.at - state.as_of < UNCONFIRMED_AFTER.total_seconds()
        if (now is None or now.level < state.level) and (is_recent or VANISHED in news.after.doubts):
            doubted.append(state)
    return doubted


def _order_leads(place: FollowedPlace, news: News) -> bool:
    is_the_gravest = place.order is not None and place.order.level >= place.level
    return is_the_gravest and not _seems_calmer(place, news)


def _seems_calmer(place: FollowedPlace, news: News) -> bool:
    return any(state.level > place.top_level for state in _in_doubt(place, news))


def earlier_subject_of(place: FollowedPlace, news: News, brief: Brief) -> str:
    mark = "" if brief.shown_type is InfoType.ISSUE else f"【{brief.shown_type}】"
    mark += "【臨時】" if brief.extraordinary else ""
    ends = news.events[0].ends
    name = brief.kind_name if ends else _level_name(brief.verdict, brief)
    if news.past:
        then = f" {name}" if (brief.verdict.level or 0) > place.level else ""  # A peak that they may have missed.
        present = "解除済み" if news.after.said == PlacePhase.ENDED else named_state(place, news)[1]
        return f"{mark}【過去の発表】{place.name} {serial_name(brief)}{then}（現在は{present}）"
    tag = "解除" if ends else "要確認"
    if brief.verdict.level:
        tag = f"警戒レベル{brief.verdict.level}相当"
    if brief.verdict.level == news.before.said_level and not mark and not brief.floodings:
        name += "は継続中"
    if place.level > (brief.verdict.level or 0):
        return f"{mark}【{tag}】{place.name} {name}（{serial_name(brief)}・続報あり・現在はレベル{place.level}）"
    return f"{mark}【{tag}】{place.name} {name}（{serial_name(brief)}・続報あり）"


def named_state(place: FollowedPlace, news: News) -> tuple[str, str]:
    """A tag, and the name of the present state."""
    words = bundled_japanese().plain
    if place.order and _order_leads(place, news):
        return f"警戒レベル{place.order.level}", place.order.name
    if hiding := hiding_the_level(place, news):
        return _CHECK, _remarked(words.state_name[hiding], [_at_least(place)])
    if lifted := _last_lifted_order(place, news):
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
    name = _level_name(place.verdict, brief)
    if place.level:
        return f"警戒レベル{place.level}相当", name
    return "要確認" if place.verdict.needs_attention else "お知らせ", name


def _last_lifted_order(place: FollowedPlace, news: News) -> Order | None:
    """The order whose lifting has left nothing in force, if one has."""
    if news.after.said != PlacePhase.ENDED:
        return None
    if ended := _with_step(news, Step.ENDED):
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


def has_a_level(place: FollowedPlace, news: News) -> bool:
    """The agencies' level is known, and names the present state."""
    return bool(place.level) and not hiding_the_level(place, news) and not _order_leads(place, news)


def caveat_name(place: FollowedPlace, caveat: Caveat) -> str:
    """Beside a weather warning or its lifting, the usual words would seem to doubt that very warning."""
    if caveat is Caveat.WARNINGS_UNKNOWN and place.town and place.town.weather and place.town.weather.turns:
        return _SOME_WARNINGS_UNKNOWN
    return str(bundled_japanese().plain.badge[caveat])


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


def _level_name(verdict: Verdict, brief: Brief | None) -> str:
    if brief and brief.kind_name and brief.kind_code != _WARNING_LIFTED and verdict.level:
        return brief.kind_name
    words = bundled_japanese().plain
    return str(words.state_name.get(verdict.key) or words.badge[verdict.key])


def _remarked(name: str, remarks: Iterable[str], is_official: bool = False) -> str:
    """The remarks share the name's own brackets, if it has any and may be changed."""
    remark = "・".join(dict.fromkeys(filter(None, remarks)))
    if not remark:
        return name
    if name.endswith("）") and not is_official:
        return f"{name[:-1]}・{remark}）"
    return f"{name}（{remark}）"


def _at_least(place: FollowedPlace) -> str:
    return f"少なくともレベル{place.level}" if place.level else ""


def _origin(place: FollowedPlace, news: News) -> str:
    """The bulletin's number for a river. For a municipality, the river that the subject speaks of."""
    if place.river and place.river.latest and (place.river.shown or news.kind is NewsKind.BULLETIN):
        return serial_name(place.river.latest)
    if place.town is None or _order_leads(place, news) or _last_lifted_order(place, news):
        return ""
    hiding, ending = hiding_the_level(place, news), ending_of(place, news)
    if hiding:
        rivers = [source for source in place.town.sources if hiding in source.verdict.caveats]
    elif ending:
        rivers = [source for source in place.town.sources if source.code == ending.source]
    elif place.town.cause and not place.verdict.hazard:
        rivers = [place.town.cause]
    else:
        rivers = []
    return "・".join(river.names.name for river in rivers)


def _unnamed_caveats(place: FollowedPlace, news: News) -> list[Caveat]:
    named: list[str] = [Caveat.RIVERS_UNKNOWN]  # It is always so, and is left to the body.
    hiding = hiding_the_level(place, news)
    if hiding == Caveat.CANCELLED:
        named += [Caveat.CANCELLED, Caveat.LONG_CANCELLED]
    elif hiding:
        named.append(hiding)
    none_is_named = hiding or ending_of(place, news) or place.order
    caveats = place.verdict.caveats if none_is_named else place.verdict.further
    return [caveat for caveat in caveats if caveat not in named]
