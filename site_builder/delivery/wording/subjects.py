"""A message's subject. It says what is new, and must be true when it is all that is read."""

from collections.abc import Iterable
from dataclasses import dataclass

from site_builder.delivery.rules.news import VANISHED, DangerChange, DangerStep, News, NewsKind, PlacePhase
from site_builder.delivery.rules.places import FollowedPlace
from site_builder.delivery.rules.told import DangerState
from site_builder.delivery.wording.danger_names import easing_of, headline_of, level_tag, short_name, whereabouts
from site_builder.delivery.wording.state_names import (
    CHECK_TAG,
    caveat_name,
    dangers_in_doubt,
    ending_of,
    has_a_level,
    hiding_the_level,
    last_lifted_order,
    level_name,
    named_state,
    order_leads,
    remarked,
    serial_name,
)
from site_builder.flood.bulletin import InfoType
from site_builder.flood.dangers import DangerKind, order_key
from site_builder.flood.summary import Brief
from site_builder.flood.verdict import NEWER_MAY_EXIST, Caveat

_PARTLY_WITHDRAWN = "発表の一部に取消あり"
_MOST_NAMED = 3  # A subject names this many changes, and counts the rest.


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
        if subject.tag == CHECK_TAG:
            marks += "【取消】"
        else:
            remarks.append(_PARTLY_WITHDRAWN)
    if VANISHED in news.after.doubts and subject.tag != CHECK_TAG:
        remarks.append("一部の発表を確認できません")
    if missed := max(news.changes_by(DangerStep.MISSED), key=_weight_of_a_peak, default=None):
        is_above_the_present = missed.state.level > place.top_level
        if is_above_the_present:
            remarks.append(f"一時レベル{missed.state.level}")
        if missed.state.kind == DangerKind.FLOODING or not is_above_the_present:
            subject.asides.append(f"一時、{short_name(missed.state, place)}")
    remarks += [_caveat_remark(place, caveat, subject.tag) for caveat in _unnamed_caveats(place, news)]
    remarks.append({NewsKind.MISSED: "経過のまとめ", NewsKind.CONFIRMED: "状況を確認"}.get(news.kind, ""))
    subject.asides += dict.fromkeys(f"{alert.name}の速報あり" for alert in place.alerts if alert.stands)
    name = remarked(subject.name, remarks, is_official=not subject.shares_brackets)
    return "／".join([f"{marks}{subject.marks}【{subject.tag}】{place.name} {name}", *subject.asides])


def _weight_of_a_peak(change: DangerChange) -> tuple[int, bool]:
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


def _corrects_an_order(news: News) -> bool:
    return any(change.state.kind == DangerKind.ORDER for change in news.changes_by(DangerStep.REVISED))


def _urgent_changes(news: News) -> list[DangerChange]:
    """The changes that call for action. A river's rise to level 5 is named once: by its confirmed floodings, if any."""
    urgent = [change for change in news.changes if change.step.calls_for_action]
    floodings = [change for change in urgent if change.state.kind == DangerKind.FLOODING]
    confirmed = {change.state.track for change in floodings if not change.state.is_only_feared}
    rivers = [
        each for each in urgent if each.state.kind == DangerKind.RIVER and each.step is not DangerStep.STRETCH_RAISED
    ]
    risen = {change.state.track for change in rivers}
    implied = [change for change in rivers if change.state.track in confirmed]
    implied += [change for change in floodings if change.state.is_only_feared and change.state.track in risen]
    return [change for change in urgent if change not in implied]


def _to_name(urgent: list[DangerChange]) -> list[DangerChange]:
    """One for each river, warning and order before a second for any, so that one river cannot crowd out the rest."""
    firsts: dict[str, DangerChange] = {}
    for change in urgent:
        firsts.setdefault(change.state.track, change)
    by_turns = [*firsts.values(), *(change for change in urgent if change not in firsts.values())]
    return [change for change in urgent if change in by_turns[:_MOST_NAMED]]


def _of_what_is_worse(place: FollowedPlace, news: News, urgent: list[DangerChange]) -> _Subject:
    """A graver danger that stands keeps the tag, and one that may still stand adds 【要確認】."""
    leading, named = urgent[0], _to_name(urgent)
    subject = _Subject(
        tag=level_tag(leading.state),
        name="、".join(dict.fromkeys(headline_of(change, place) for change in named)),
        remarks=[_origin(place, news) if place.river else ""],
        asides=[f"ほか{len(urgent) - _MOST_NAMED}件"] if len(urgent) > _MOST_NAMED else [],
        shares_brackets=bool(whereabouts(named[-1].state, place))
        or named[-1].step in (DangerStep.AGAIN, DangerStep.WIDENED),
    )
    gravest = _gravest(place.dangers.values())
    if gravest and gravest.level > leading.state.level:
        subject.tag = level_tag(gravest)
        subject.asides.append(f"{short_name(gravest, place)}は継続中")
        if leading.step in (DangerStep.NEW, DangerStep.RAISED) and not news.first:
            subject.name = f"新たに{subject.name}"
    doubted = _gravest(dangers_in_doubt(place, news))
    if doubted and doubted.level > place.top_level:
        subject.marks = f"【{CHECK_TAG}】"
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
    led_by_order = order_leads(place, news)
    if has_a_level(place, news) or led_by_order:
        gravest = _gravest(place.dangers.values())
        has_fallen = any(change.state == gravest for change in eased)
        if has_fallen or (not led_by_order and place.level < news.before.said_level):
            tag += "に引下げ"
        elif eased or led_by_order or repeats_the_level(place, news):
            name += "は継続中"
        if gravest and gravest.kind != DangerKind.RIVER:
            remarks.append(whereabouts(gravest, place))
        eased = [change for change in eased if change.state != gravest]
    elif tag != CHECK_TAG and (ended := _named_by_its_end(place, news, eased)):
        if ended.state.kind != DangerKind.RIVER:
            remarks.append(whereabouts(ended.state, place))
        eased.remove(ended)
    if place.order and not led_by_order and all(change.key != order_key(place.order) for change in eased):
        asides.append(f"{place.order.name}は発令中")
    asides += _easings(place, eased)
    return _Subject(tag=tag, name=name, remarks=remarks, asides=asides, shares_brackets=tag == CHECK_TAG)


def _named_by_its_end(place: FollowedPlace, news: News, eased: list[DangerChange]) -> DangerChange | None:
    """The change that the name of the present state already tells of."""
    if len(eased) == 1:
        return eased[0]
    order, ending = last_lifted_order(place, news), ending_of(place, news)
    track = order_key(order) if order else ending.track if ending else None
    return next((change for change in eased if change.state.track == track), None)


def repeats_the_level(place: FollowedPlace, news: News) -> bool:
    """Whether the message relays a river's bulletin that changes nothing, which must not look like a new alarm."""
    is_a_plain_bulletin = news.kind is NewsKind.BULLETIN and not news.events[0].amends
    return is_a_plain_bulletin and not news.changes and bool(place.level) and place.level == news.before.said_level


def _easings(place: FollowedPlace, changes: Iterable[DangerChange]) -> list[str]:
    easings = [easing_of(change, place) for change in changes if change.step.eases]
    return easings if len(easings) <= _MOST_NAMED else [*easings[:_MOST_NAMED], "ほか"]


def earlier_subject_of(place: FollowedPlace, news: News, brief: Brief) -> str:
    mark = "" if brief.shown_type is InfoType.ISSUE else f"【{brief.shown_type}】"
    mark += "【臨時】" if brief.extraordinary else ""
    ends = news.events[0].ends
    name = brief.kind_name if ends else level_name(brief.verdict, brief)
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


def _origin(place: FollowedPlace, news: News) -> str:
    """The bulletin's number for a river. For a municipality, the river that the subject speaks of."""
    if place.river and place.river.latest and (place.river.shown or news.kind is NewsKind.BULLETIN):
        return serial_name(place.river.latest)
    if place.town is None or order_leads(place, news) or last_lifted_order(place, news):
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
