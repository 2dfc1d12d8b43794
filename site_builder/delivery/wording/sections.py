"""The sections of a message's body, each a heading and its lines. One with nothing to say is empty."""

from collections.abc import Collection, Iterable
from datetime import datetime

from site_builder.delivery.rules.places import FollowedPlace
from site_builder.delivery.wording.danger_names import flooding_words, level_tag, official_name
from site_builder.delivery.wording.letters import clock_words
from site_builder.delivery.wording.state_names import serial_name
from site_builder.flood.bulletin import InfoType
from site_builder.flood.clock import JST
from site_builder.flood.course import Present
from site_builder.flood.dangers import Danger, DangerKind
from site_builder.flood.flooding import Flooding
from site_builder.flood.levels import Level, Unit
from site_builder.flood.orders import Order
from site_builder.flood.summary import Brief, StationBrief
from site_builder.flood.weather import WeatherWarning
from site_builder.pages.engine.language import measure
from site_builder.pages.wording import bundled_japanese
from site_builder.sources.config.settings import Settings

_WHOLE_TOWN = "全域（地区の指定なし）"


def section(heading: str, lines: Iterable[str]) -> str:
    text = "\n".join(dict.fromkeys(filter(None, lines)))
    return f"■{heading}\n{text}" if text else ""


def _day_and_time(time: datetime) -> str:
    time = time.astimezone(JST)
    return f"{time.day}日{time.hour}時{time:%M}分"


def issue_lines(time: datetime, issuers: Iterable[str], notice: str) -> list[str]:
    lines = [f"発表時刻：{clock_words(time)}", f"発表機関：{'、'.join(issuers)}"]
    return [*lines, f"注意事項：{notice}"] if notice else lines


def bulletin_section(brief: Brief, place: FollowedPlace) -> str:
    """The bulletin's own words."""
    number = serial_name(brief)
    if brief.corrects:
        number += f"・第{brief.corrects}号の訂正"
    elif brief.info_type is not InfoType.ISSUE:
        number += f"の{brief.info_type}"
    marks = ("過去の発表 " if brief.belated else "") + ("臨時 " if brief.extraordinary else "")
    lines = [brief.headline]
    for source in place.town.sources if place.town else ():
        differs_here = source.standing.in_force and source.standing.level != source.exposure.standing.level
        if source.brief == brief and differs_here:
            lines.append(f"（これは河川全体への発表で、{place.name}のレベルとは異なります。）")
    lines += issue_lines(brief.issued_at, brief.issuers, brief.notice)
    return section(f"{brief.title}（{marks}{number}）", lines)


def warning_section(danger: Danger, warning: WeatherWarning, with_headline: bool) -> str:
    lines = _outlook(danger)
    if warning.headline and with_headline:
        lines.append(f"{bundled_japanese().plain.regional_headline}：{warning.headline}")
    lines += issue_lines(warning.issued_at, [warning.issuer], warning.notice)
    return section(f"{warning.kind.name}（{warning.area_name}）", lines)


def _outlook(danger: Danger) -> list[str]:
    """A warning's outlook, in JMA's words."""
    periods = [period for period in danger.periods if period.sentence]
    return ["見通し：" + "　".join(filter(None, (period.locality, period.sentence))) for period in periods]


def order_section(order: Order, town: str) -> str:
    words = bundled_japanese().plain
    counts = [f"{order.households:,}世帯" if order.households else "", f"{order.people:,}人" if order.people else ""]
    count = "・".join(filter(None, counts))
    lines = [
        f"対象：{'、'.join(order.areas)}" + (f"（{count}）" if count else ""),
        f"理由：{order.reason}" if order.reason else "",
        f"発令時刻：{clock_words(order.issued_at)}",
        f"解除時刻：{clock_words(order.lifted_at)}" if order.lifted_at else "",
    ]
    name = f"{order.name}の解除" if order.lifted_at else f"警戒レベル{order.level} {order.name}"
    return section(f"{town}の避難情報　{name}（{words.order[order.hazard]}）", lines)


def stations_section(river: str, stations: Iterable[StationBrief]) -> str:
    """Each station's level, direction, distance to the next threshold and forecast peak."""
    entries = []
    for station in stations:
        level = bundled_japanese().plain.station_level[station.level or 0]
        heading = f"・{station.names.name}（{level}）"
        if station.latest is None and station.peak is None:  # As in a simplified bulletin.
            entries.append(f"{heading}値の記載なし")
        else:
            entries.append("\n　".join([heading, *_water(station.latest, station.unit), _peak(station)]))
    return section(f"{river}の水位", entries)


def _water(latest: Present | None, unit: Unit) -> list[str]:
    if latest is None or latest.value is None:
        return ["現在の値は不明（欠測など）"]
    words = bundled_japanese().plain
    direction = words.trend[latest.trend] if latest.trend else words.outlook.get(latest.outlook, "")
    lines = [f"{_day_and_time(latest.time)} {_measure(latest.value, unit)} {direction}".rstrip()]
    reached, above, distance = latest.place or (None, None, None)
    if above and distance is not None:
        lines.append(f"{above.label}まで あと{_measure(distance, unit)}")
    elif reached and distance is not None:
        lines.append(f"{reached.label}を {_measure(distance, unit)} 超過" if distance else f"{reached.label}に到達")
    return lines


def _peak(station: StationBrief) -> str:
    peak = station.peak
    if peak is None or peak.value is None:
        return "予測の値はありません"
    return f"予測の最高 {_measure(peak.value, station.unit)}（{_day_and_time(peak.time)}）"


def _measure(value: float, unit: Unit) -> str:
    return measure(value, unit).replace("\u00a0", "")


def districts_section(place: FollowedPlace, rivers: Collection[str]) -> str:
    """The districts of each flooding, and then of each warned station, on these rivers."""
    lines = []
    for danger in place.town.dangers if place.town else ():
        if danger.river is None or danger.river.code not in rivers:
            continue
        if danger.flooding and danger.flooding.confirmed:
            districts = _WHOLE_TOWN if danger.whole_town else "、".join(danger.districts)
            lines.append(f"・{_origin(danger.flooding)}：{districts or f'発表に{place.name}の地区の記載はありません'}")
        elif danger.kind is DangerKind.RIVER:
            for station in danger.river.exposure.stations:
                if station.level is not Level.BELOW:
                    lines.append(f"・{station.names.name}の受け持ち区間：{'、'.join(station.districts) or _WHOLE_TOWN}")
    for flooding in place.river.shown.floodings if place.river and place.river.shown else ():
        towns = (f"{each.town.name}（{'、'.join(each.names) or '全域'}）" for each in flooding.towns)
        lines.append(f"・{_origin(flooding)}：{'、'.join(towns) or '地区の記載はありません'}")
    return section("対象の地区（氾濫による浸水の想定）", lines)


def _origin(flooding: Flooding) -> str:
    if not flooding.confirmed:
        return f"{flooding.place}の受け持ち区間"
    return f"{flooding.place}からの氾濫" if flooding.place else "発生した氾濫"


def standing_section(place: FollowedPlace, heading: str, said: Collection[str]) -> str:
    """Every danger but those whose keys are in `said`, so that any one message gives the whole state."""
    lines = []
    details = {danger.key: danger for danger in place.town.dangers} if place.town else {}
    for key, state in place.dangers.items():
        danger = details.get(key)
        if key in said or (state.kind == DangerKind.RIVER and not state.level):
            continue
        if danger and danger.order:
            line = f"・{place.name}　{level_tag(state)} {state.name}：{'、'.join(state.districts)}"
        else:
            name = flooding_words(state) if state.kind == DangerKind.FLOODING else official_name(state)
            line = f"・{state.where}　{name}"
        if danger and danger.since and not (danger.warning and danger.warning.began_earlier):
            line += f"（{_day_and_time(danger.since)}から）"
        notice = danger.warning.notice if danger and danger.warning else ""
        if danger and danger.kind is DangerKind.RIVER and danger.river and danger.river.brief:
            notice = danger.river.brief.notice
        remarks = [*(_outlook(danger) if danger else ()), f"注意事項：{notice}" if notice else ""]
        lines.append("\n　".join(filter(None, (line, *remarks))))
    for danger in details.values():
        if danger.key in place.dangers or danger.key in said:
            continue
        if danger.alert:
            lines.append(f"・{danger.where.name}　{danger.name}（{_day_and_time(danger.alert.issued_at)}発表）")
        else:  # Its level cannot be told.
            lines.append(f"・{danger.where.name}　{bundled_japanese().plain.badge[danger.verdict.key]}")
    return section(heading, lines)


def telephones_section(briefs: Iterable[Brief], place: FollowedPlace, settings: Settings, of_town: bool) -> str:
    lines = []
    if of_town and (contact := settings.town_contacts.get(place.code)) and contact.telephone:
        lines.append(f"避難情報：{place.name} {contact.telephone}")
    for brief in briefs:
        for office in brief.offices:
            if office.contact:
                name = "" if office.name in office.contact else f"{office.name} "
                lines.append(f"{office.role}：{name}{office.contact}")
    return section("問い合わせ先", lines)
