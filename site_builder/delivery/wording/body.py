"""A place's news as a message in plain Japanese. It says everything itself, since its link may not be live yet."""

from datetime import datetime

from site_builder import addresses
from site_builder.delivery.rules.news import VANISHED, DangerStep, News, NewsKind, PlacePhase
from site_builder.delivery.rules.places import FollowedPlace
from site_builder.delivery.wording.alerts import alert_letter
from site_builder.delivery.wording.danger_names import change_line
from site_builder.delivery.wording.letters import Letter, clock_words, framed
from site_builder.delivery.wording.sections import (
    bulletin_section,
    districts_section,
    issue_lines,
    order_section,
    section,
    standing_section,
    stations_section,
    telephones_section,
    warning_section,
)
from site_builder.delivery.wording.state_names import caveat_name, ending_of, event_name, hiding_the_level, named_state
from site_builder.delivery.wording.subjects import earlier_subject_of, repeats_the_level, subject_of
from site_builder.flood.dangers import DangerKind, order_key, river_key
from site_builder.flood.orders import Order
from site_builder.flood.records import Closure
from site_builder.flood.summary import Brief
from site_builder.flood.verdict import Caveat
from site_builder.flood.weather import Turn
from site_builder.pages.wording import bundled_japanese, caveat_sentence
from site_builder.sources.config.settings import Settings

_RELAY_WITH_ORDERS = "これは自動で中継したものです。避難情報は{town}の発令、ほかは気象庁などの発表です。"
_FLOODED = "すでに氾濫しています。命の危険があります。建物の上の階など、少しでも高い場所で直ちに身を守ってください。"
_LEADS = {
    NewsKind.MISSED: "お知らせできなかった間に、発表がありました。現在の状況と、その間の経過です。",
    NewsKind.CONFIRMED: "確認できていなかった状況を、確認できました。",
}
_UNCHANGED = "\nレベルは前回のお知らせと同じです。"
_FIRST = "すでに発表されている情報をお知らせします。"
_VANISHED = (
    "前回お知らせした発表が、このサイトのデータから見つからなくなりました。解除は確認できていません。"
    "危険が続いている可能性があります。気象庁と市区町村の情報を確認してください。"
)


def letter_of(place: FollowedPlace, news: News, settings: Settings, now: datetime) -> Letter:
    """The body is in order of urgency, since a chat service may cut its end."""
    if news.kind is NewsKind.ALERT:
        return alert_letter(place, news, _cautions(place, news), settings, now)
    own = news.events[0].brief if news.kind is NewsKind.BULLETIN else None
    if own and not place.stands_on(own):
        subject, briefs = earlier_subject_of(place, news, own), [own]
        paragraphs = [f"この発表のあと、状況が変わっています。\n現在の{_headline(place, news)}"]
        paragraphs += [_cautions(place, news), bulletin_section(own, place)]
    else:
        subject, briefs = subject_of(place, news), _briefs(place, news)
        paragraphs = _present(place, news, briefs)
    has_orders = place.order is not None or bool(_lifted_orders(place, news))
    paragraphs.append(telephones_section([*briefs, *_standing_briefs(place)], place, settings, has_orders))
    paragraphs.append(_course(place, news))
    is_town = len(place.code) == 7
    path = addresses.town(place.code) if is_town else addresses.river(place.code)
    letter = framed(f"{'municipality' if is_town else 'river'}.{news.kind}", subject, paragraphs, path, settings, now)
    relayed = briefs if own else dict.fromkeys([*briefs, *_standing_briefs(place)])
    additions: dict[str, object] = {
        "bulletins": tuple(addresses.telegram(brief.area, brief.stamp) for brief in relayed),
        "gravity": max([place.top_level, *(state.level for state in news.after.standing.values())]),
    }
    if has_orders:
        credit = letter.footer.partition("\n")[2].replace("出典：", f"出典：{place.name}、")
        additions["footer"] = f"{_RELAY_WITH_ORDERS.format(town=place.name)}\n{credit}"
    return letter.model_copy(update=additions)


def _present(place: FollowedPlace, news: News, briefs: list[Brief]) -> list[str]:
    """What changed, in our words and then the issuer's; the water; the districts; and what else is in force."""
    tracks = _tracks_in_the_news(place, news)
    paragraphs = [_FIRST if news.first else _LEADS.get(news.kind, ""), _what_changed(place, news)]
    paragraphs += [_meaning(place, news), _cautions(place, news)]
    paragraphs += [_closing(event.what) for event in news.events if isinstance(event.what, Closure)]
    said = {change.key for change in news.changes if change.step is not DangerStep.MISSED}
    sections, has_headline = [], False
    for danger in place.town.dangers if place.town else ():
        if danger.river and danger.river.brief in briefs:
            sections.append(bulletin_section(danger.river.brief, place))
        elif danger.order and danger.key in tracks:
            sections.append(order_section(danger.order, place.name))
            said.add(danger.key)
        elif danger.warning and danger.warning.hazard + danger.warning.area in tracks:
            sections.append(warning_section(danger, danger.warning, with_headline=not has_headline))
            has_headline = True
            said.add(danger.key)
    sections += [bulletin_section(brief, place) for brief in briefs]
    sections += [order_section(order, place.name) for order in _lifted_orders(place, news)]
    paragraphs += [*dict.fromkeys(sections), *_lifted_warnings(place, news, tracks)]

    if place.river and place.river.standing.in_force:
        paragraphs.append(stations_section(place.name, place.river.described))
        said |= place.dangers.keys()
    for source in place.town.sources if place.town else ():
        if source.code in tracks and source.standing.in_force:
            paragraphs.append(stations_section(source.names.name, source.exposure.stations))
    said |= {river_key(brief.area) for brief in briefs if brief in _standing_briefs(place)}
    return [*paragraphs, districts_section(place, tracks), standing_section(place, "ほかに発表中の情報", said)]


def _tracks_in_the_news(place: FollowedPlace, news: News) -> set[str]:
    """The rivers, warnings and orders that the message is about. With no news of any one, it is about all."""
    tracks = {change.state.track for change in news.changes}
    tracks |= {event.track for event in news.events if event.amends or (event.brief and event.brief.extraordinary)}
    if news.kind is NewsKind.ENDED and not tracks:
        tracks = {event.track for event in news.events if event.ends}
    if tracks and not news.first:
        return tracks
    tracks |= {state.track for state in place.dangers.values()} | place.unsettled
    return tracks | {event.track for event in news.events} | {brief.area for brief in _standing_briefs(place)}


def _what_changed(place: FollowedPlace, news: News) -> str:
    lines = [change_line(change, place) for change in news.changes]
    for event in news.events:
        if event.amends:
            notice = event.what.notice if isinstance(event.what, Brief | Turn) else ""
            lines.append(f"{event.info_type}がありました：{notice or event_name(event)}")
        elif event.brief and event.brief.extraordinary:
            lines.append(f"臨時の洪水予報が出ました：{event_name(event)}")
    if not lines:
        return _headline(place, news) + (_UNCHANGED if repeats_the_level(place, news) else "")
    changed = section("現在の状況" if news.first else "変わったこと", [f"・{line}" for line in lines])
    levels = [change.state.level for change in news.changes if change.step not in (DangerStep.MISSED, DangerStep.ENDED)]
    says_the_gravest = place.top_level in levels and not hiding_the_level(place, news)
    return changed if says_the_gravest or news.kind is NewsKind.ENDED else f"{changed}\n現在の{_headline(place, news)}"


def _headline(place: FollowedPlace, news: News) -> str:
    tag, name = named_state(place, news)
    return f"{place.name}：{name}" + (f"（{tag}）" if tag.startswith("警戒レベル") else "")


def _meaning(place: FollowedPlace, news: News) -> str:
    """What to do about each danger that has got worse, or else about the gravest."""
    words = bundled_japanese().plain
    sentences = [_VANISHED if VANISHED in news.after.doubts else ""]
    urgent = {change.key for change in news.changes if change.step.calls_for_action}
    for danger in place.town.dangers if place.town else ():
        if danger.key in urgent:
            is_confirmed = danger.river is not None and any(each.confirmed for each in danger.river.floodings)
            sentences.append(_FLOODED if is_confirmed else words.meaning.get(danger.verdict.key, ""))
    if place.river and place.river.shown and any(each.confirmed for each in place.river.shown.floodings):
        sentences.append(_FLOODED if place.level else "")
    if not any(sentences):
        sentences.append(_meaning_of_the_present(place, news))
    sentences.append(words.assumed if place.town and place.town.assumed else "")
    return "\n".join(dict.fromkeys(filter(None, sentences)))


def _meaning_of_the_present(place: FollowedPlace, news: News) -> str:
    words = bundled_japanese().plain
    if hiding := hiding_the_level(place, news):
        return str(words.meaning[hiding])
    if place.order and place.order.level >= place.level:
        return str(words.meaning[place.order.key])
    if news.after.said == PlacePhase.BELOW:
        return str(words.below_meaning)
    if any(state.kind == DangerKind.FLOODING and not state.is_only_feared for state in place.dangers.values()):
        return _FLOODED
    ending, key = ending_of(place, news), place.verdict.key
    if ending and ending.brief:
        key = "lifted"
    return "" if key == Caveat.RIVERS_UNKNOWN and place.town else str(words.meaning.get(key, ""))  # A caution says it.


def _cautions(place: FollowedPlace, news: News) -> str:
    words = bundled_japanese().plain
    unknown = place.town.weather.unknown if place.town and place.town.weather else ()
    lines = [
        f"{words.hazard[each]}の警報・注意報の発表が取り消されました。取消は解除ではありません。"
        for each in place.withdrawn
    ]
    for caveat in place.verdict.caveats if place.town or place.river else ():
        is_just_said = caveat is Caveat.CANCELLED and _meaning(place, news) == words.meaning[caveat]
        if not is_just_said:
            sentence = caveat_sentence(words, caveat, hazards=unknown)
            lines.append("：".join(filter(None, (caveat_name(place, caveat), sentence))))
    missing = [*place.river.missing] if place.river else []
    for source in place.town.sources if place.town else ():
        missing += source.missing
    lines += [f"{words.missing_text}：{text}" for text in missing]
    return "\n".join(f"※{line}" for line in lines)


def _standing_briefs(place: FollowedPlace) -> list[Brief]:
    """The gravest first."""
    briefs = [place.river.shown] if place.river else []
    briefs += [source.brief for source in place.town.sources] if place.town else []
    return list(filter(None, briefs))


def _briefs(place: FollowedPlace, news: News) -> list[Brief]:
    """The standing bulletins of the rivers in the news, and any amendment or end that is told for the first time."""
    tracks = _tracks_in_the_news(place, news)
    briefs = [brief for brief in _standing_briefs(place) if brief.area in tracks]
    for event in news.events:
        if event.brief and (event.amends or event.brief.extraordinary or event == ending_of(place, news)):
            briefs.append(event.brief)
    return list(dict.fromkeys(briefs))


def _lifted_orders(place: FollowedPlace, news: News) -> list[Order]:
    lifted = place.town.orders.lifted if place.town and place.town.orders else ()
    ended = {change.key for change in news.changes}
    if news.kind is NewsKind.ENDED and not ended:
        return list(lifted)
    return [order for order in place.lifted_orders if order_key(order) in ended]


def _lifted_warnings(place: FollowedPlace, news: News, tracks: set[str]) -> list[str]:
    lifted = place.town.weather.lifted if place.town and place.town.weather else ()
    sections = []
    for event in news.events:
        turn = event.what
        if isinstance(turn, Turn) and event.track in tracks and (turn in lifted or (event.amends and event.ends)):
            sections.append(section(event_name(event), issue_lines(turn.at, [turn.issuer], turn.notice)))
    return sections


def _closing(closure: Closure) -> str:
    sentence = bundled_japanese().plain.closed_by.format(time=clock_words(closure.at), operator=closure.operator)
    return f"{sentence}{closure.reason}"


def _course(place: FollowedPlace, news: News) -> str:
    if len({event.at for event in news.events}) < 2:
        return ""
    lines = ["■この間の経過"]
    for event in news.events:
        own_level = f"　{place.name}はレベル{event.level}" if place.town and event.brief and event.level else ""
        lines.append(
            f"{clock_words(event.brief.issued_at if event.brief else event.at)}　{event_name(event)}{own_level}"
        )
    return "\n".join(lines)
