"""A message in plain Japanese. It says everything itself, since its link may not be live yet."""

from collections.abc import Iterable
from datetime import datetime

from pydantic import BaseModel, ConfigDict

from site_builder import addresses
from site_builder.delivery.rules.news import VANISHED, News, NewsKind, PlacePhase
from site_builder.delivery.rules.places import FollowedPlace
from site_builder.delivery.wording.subjects import (
    caveat_name,
    earlier_subject_of,
    ending_of,
    event_name,
    has_a_level,
    hiding_the_level,
    named_state,
    serial_name,
    subject_of,
)
from site_builder.flood.bulletin import InfoType
from site_builder.flood.clock import JST, iso
from site_builder.flood.municipality import Municipality
from site_builder.flood.records import Closure
from site_builder.flood.summary import Brief
from site_builder.flood.verdict import Caveat
from site_builder.flood.weather import Turn
from site_builder.pages.wording import bundled_japanese
from site_builder.sources.config.settings import Settings
from site_builder.sources.text import printable

LINK_LABEL = "最新の状況："
_JMA = "https://www.jma.go.jp/bosai/"
_RELAY = (
    "これは気象庁などの発表を自動で中継したもので、避難指示ではありません。避難情報は市区町村の発表を確認してください。"
)
_LEADS = {
    NewsKind.MISSED: "お知らせできなかった間に、発表がありました。現在の状況と、その間の経過です。",
    NewsKind.CONFIRMED: "確認できていなかった状況を、確認できました。",
}
_FIRST = "すでに発表されている情報をお知らせします。"
_VANISHED = (
    "前回お知らせした発表が、このサイトのデータから見つからなくなりました。解除は確認できていません。"
    "危険が続いている可能性があります。気象庁と市区町村の情報を確認してください。"
)


class Letter(BaseModel):
    """What is sent, by whichever route."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    type: str  # A webhook's: municipality.level, river.bulletin, site.stale, test.
    made_at: str
    drill: bool
    subject: str
    text: str
    link: str
    footer: str
    bulletins: tuple[str, ...] = ()  # The address of each telegram that it relays. The first is its form's.
    data: str = "null"  # The place's JSON.
    gravity: int = 0  # The highest level that stands at its place or that it tells of. 0 for an end or a test.
    sender: str = ""  # The site's name, under which chat is posted.

    @property
    def body(self) -> str:
        return f"{self.text}\n\n{LINK_LABEL}\n{self.link}\n\n{self.footer}\n"


def one_line(text: str) -> str:
    return " ".join(printable(text).splitlines())


def clock_words(time: datetime) -> str:
    time = time.astimezone(JST)
    return f"{time.year}年{time.month}月{time.day}日 {time:%H時%M分}"


def framed(type_: str, subject: str, paragraphs: Iterable[str], path: str, settings: Settings, now: datetime) -> Letter:
    """With what every message has: the exercise's marks, the link, the sender, and that it is a relay."""
    words = bundled_japanese().plain
    paragraphs = [paragraph for paragraph in paragraphs if paragraph]
    if settings.drill:
        subject, paragraphs = words.drill_mark + subject, [words.drill_banner, *paragraphs]
    sender = "　".join(filter(None, (settings.name or words.site_name, settings.operator)))
    return Letter(
        type=type_,
        made_at=iso(now),
        drill=settings.drill,
        subject=one_line(subject)[:150],
        text=printable("\n\n".join(paragraphs)),
        link=f"{settings.url.rstrip('/')}/{path}" if settings.url else _JMA,
        sender=settings.name or words.site_name,
        footer=f"{_RELAY}\n出典：気象庁　加工・配信：{sender}",
    )


def letter_of(place: FollowedPlace, news: News, settings: Settings, now: datetime) -> Letter:
    own = news.events[0].brief if news.kind is NewsKind.BULLETIN else None
    if own and not place.stands_on(own):
        subject = earlier_subject_of(place, news, own)
        briefs = [own]
        paragraphs = [f"この発表のあと、状況が変わっています。\n現在の{_headline(place, news)}"]
    else:
        subject = subject_of(place, news)
        briefs = _briefs(place, news)
        lead = _FIRST if news.first else _LEADS.get(news.kind, "")
        paragraphs = [lead, "\n".join(filter(None, (_headline(place, news), _previous(news), _meaning(place, news))))]
    paragraphs.append(_cautions(place, news))
    bulletins = [_bulletin(brief, place) for brief in briefs]
    warnings = _warnings(place.town, news) if place.town else []
    paragraphs += [*warnings, *bulletins] if place.verdict.hazard else [*bulletins, *warnings]
    paragraphs += [_closing(event.what) for event in news.events if isinstance(event.what, Closure)]
    paragraphs.append(_course(place, news))
    is_town = len(place.code) == 7
    path = addresses.town(place.code) if is_town else addresses.river(place.code)
    letter = framed(f"{'municipality' if is_town else 'river'}.{news.kind}", subject, paragraphs, path, settings, now)
    relayed = tuple(addresses.telegram(brief.area, brief.stamp) for brief in briefs)
    return letter.model_copy(update={"bulletins": relayed})


def _headline(place: FollowedPlace, news: News) -> str:
    tag, name = named_state(place, news)
    return f"{place.name}：{name}" + (f"（{tag}）" if has_a_level(place, news) else "")


def _previous(news: News) -> str:
    before = news.before.said_level
    return f"前回のお知らせは、警戒レベル{before}相当でした。" if before and before != news.after.said_level else ""


def _meaning(place: FollowedPlace, news: News) -> str:
    words = bundled_japanese().plain
    if VANISHED in news.after.doubts:
        return _VANISHED
    if hiding := hiding_the_level(place, news):
        return str(words.meaning[hiding])
    if news.after.said == PlacePhase.BELOW:
        return str(words.below_meaning)
    ending = ending_of(place, news)
    meaning = str(words.meaning.get("lifted" if ending and ending.brief else place.verdict.key, ""))
    return f"{meaning}\n{words.assumed}" if place.town and place.town.assumed else meaning


def _cautions(place: FollowedPlace, news: News) -> str:
    words = bundled_japanese().plain
    sentences = {
        Caveat.UNREADABLE: words.newer_unreadable,
        Caveat.UNCONFIRMED: words.unconfirmed,
        Caveat.CANCELLED: words.meaning["cancelled"],
        Caveat.HIGH_WATER: words.high_water_note,
        Caveat.RIVERS_UNKNOWN: words.no_rivers,
        **words.caveat,
    }
    if place.town and place.town.weather:
        hazards = "・".join(words.hazard[hazard] for hazard in place.town.weather.unknown)
        sentences[Caveat.WARNINGS_UNKNOWN] = words.weather_unknown.format(hazards=hazards or "気象")
    caveats = place.verdict.caveats if place.town or place.river else ()
    if hiding_the_level(place, news) == Caveat.CANCELLED and VANISHED not in news.after.doubts:
        caveats = tuple(caveat for caveat in caveats if caveat is not Caveat.CANCELLED)  # It has just been said.
    lines = ["：".join(filter(None, (caveat_name(place, caveat), sentences.get(caveat)))) for caveat in caveats]
    for hazard in place.withdrawn:
        lines.insert(0, f"{words.hazard[hazard]}の警報・注意報の発表が取り消されました。取消は解除ではありません。")
    missing = [*place.river.missing] if place.river else []
    for source in place.town.sources if place.town else ():
        missing += source.missing
    lines += [f"{words.missing_text}：{text}" for text in missing]
    return "\n".join(f"※{line}" for line in lines)


def _briefs(place: FollowedPlace, news: News) -> list[Brief]:
    """The bulletins that stand, the gravest first, and any amendment that this message is the first word of."""
    briefs = [place.river.shown] if place.river else []
    for source in place.town.sources if place.town else ():
        briefs.append(source.brief)
    for event in news.events:
        if event.brief and (event.brief.info_type is not InfoType.ISSUE or event == ending_of(place, news)):
            briefs.append(event.brief)
    return list(dict.fromkeys(filter(None, briefs)))


def _issued(time: datetime, issuers: Iterable[str], notice: str) -> list[str]:
    lines = [f"発表時刻：{clock_words(time)}", f"発表機関：{'、'.join(issuers)}"]
    return [*lines, f"注意事項：{notice}"] if notice else lines


def _bulletin(brief: Brief, place: FollowedPlace) -> str:
    amendment = "" if brief.info_type is InfoType.ISSUE else f"の{brief.info_type}"
    lines = [
        f"■{brief.title}（{'過去の発表 ' if brief.belated else ''}{serial_name(brief)}{amendment}）",
        brief.headline,
    ]
    for source in place.town.sources if place.town else ():
        if source.brief != brief:
            continue
        if source.standing.in_force and source.standing.level != source.exposure.standing.level:
            lines.append(f"（これは河川全体への発表で、{place.name}のレベルとは異なります。）")
        if source.exposure.flooded is not None:
            lines.append(bundled_japanese().plain.town_flooded + "、".join(source.exposure.flooded))
    return "\n".join(filter(None, [*lines, *_issued(brief.issued_at, brief.issuers, brief.notice)]))


def _warnings(town: Municipality, news: News) -> list[str]:
    paragraphs = []
    for warning in town.warnings:
        lines = [f"■{warning.kind.name}（{warning.area_name}）"]
        if warning.headline and warning is town.warnings[0]:
            lines.append(f"{bundled_japanese().plain.regional_headline}：{warning.headline}")
        paragraphs.append("\n".join([*lines, *_issued(warning.issued_at, [warning.issuer], warning.notice)]))
    lifted = town.weather.lifted if town.weather else ()
    for event in news.events:
        if isinstance(event.what, Turn) and (event.what in lifted or (event.amends and event.ends)):
            issued = _issued(event.what.at, [event.what.issuer], event.what.notice)
            paragraphs.append("\n".join([f"■{event_name(event)}", *issued]))
    return paragraphs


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
