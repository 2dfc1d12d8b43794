"""How a message names a place's state. Its subject alone must be true, and no calmer than the truth."""

from collections.abc import Iterable

from site_builder.delivery.rules.news import VANISHED, News, NewsKind, PlacePhase
from site_builder.delivery.rules.places import Event, FollowedPlace, peak_of
from site_builder.flood.bulletin import InfoType
from site_builder.flood.records import Closure
from site_builder.flood.summary import Brief
from site_builder.flood.verdict import Caveat, Verdict
from site_builder.flood.weather import Turn
from site_builder.pages.wording import bundled_japanese

_WARNING_LIFTED = "22"  # Its name ends in （警報解除）, which a glance at a subject would take for the end.
_SOME_WARNINGS_UNKNOWN = "ほかに未確認の情報あり"


def subject_of(place: FollowedPlace, news: News) -> str:
    tag, name = named_state(place, news)
    if has_a_level(place, news) and place.level < news.before.said_level:
        tag += "に引下げ"
    remarks = [_origin(place, news)]
    amendments = {event.info_type for event in news.events}
    marks = "【訂正】" if InfoType.CORRECTION in amendments else ""
    if InfoType.CANCELLATION in amendments or place.withdrawn:
        # Before a level that still stands, the mark would read as that level's withdrawal.
        if tag == "要確認":
            marks += "【取消】"
        else:
            remarks.append("発表の一部に取消あり")
    if news.kind is NewsKind.MISSED and peak_of(news.events) > place.level:
        remarks.append(f"一時レベル{peak_of(news.events)}")
    remarks += [caveat_name(place, caveat) for caveat in _unnamed_caveats(place, news)]
    remarks.append({NewsKind.MISSED: "経過のまとめ", NewsKind.CONFIRMED: "状況を確認"}.get(news.kind, ""))
    return f"{marks}【{tag}】{place.name} {_remarked(name, remarks, is_official=tag != '要確認')}"


def earlier_subject_of(place: FollowedPlace, news: News, brief: Brief) -> str:
    mark = "" if brief.info_type is InfoType.ISSUE else f"【{brief.info_type}】"
    ends = news.events[0].ends
    name = brief.kind_name if ends else _level_name(brief.verdict, brief)
    if news.past:
        return f"{mark}【過去の発表】{place.name} {serial_name(brief)}（現在は{named_state(place, news)[1]}）"
    tag = "解除" if ends else "要確認"
    if brief.verdict.level:
        tag = f"警戒レベル{brief.verdict.level}相当"
    return f"{mark}【{tag}】{place.name} {name}（{serial_name(brief)}・続報あり）"


def named_state(place: FollowedPlace, news: News) -> tuple[str, str]:
    """A tag, and the name of the present state."""
    words = bundled_japanese().plain
    if VANISHED in news.after.doubts:
        return "要確認", _remarked(words.state_name["unreadable"], [_at_least(place)])
    if hiding := hiding_the_level(place, news):
        return "要確認", _remarked(words.state_name[hiding], [_at_least(place)])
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


def ending_of(place: FollowedPlace, news: News) -> Event | None:
    """What ended it, if it has ended."""
    endings = [event for event in news.events or place.events if event.ends]
    was_in_force = news.before.owed_the_end or news.kind is not NewsKind.CONFIRMED
    return endings[-1] if endings and news.after.said == PlacePhase.ENDED and was_in_force else None


def hiding_the_level(place: FollowedPlace, news: News) -> str | None:
    """The doubt by which the level only seems to have fallen, to what some lesser warning gives."""
    if place.level and place.level >= news.before.said_level:
        return None
    if Caveat.CANCELLED in news.after.doubts:
        return Caveat.CANCELLED
    return Caveat.UNKNOWN if place.level and Caveat.UNKNOWN in news.after.doubts else None


def has_a_level(place: FollowedPlace, news: News) -> bool:
    return bool(place.level) and VANISHED not in news.after.doubts and not hiding_the_level(place, news)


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
    if place.town is None:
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
    caveats = place.verdict.caveats if hiding or ending_of(place, news) else place.verdict.further
    return [caveat for caveat in caveats if caveat not in named]
