"""Reads a 府県気象防災速報 (VPBS50) and finds its municipalities. In doubt it takes the wider area."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC
from hashlib import sha256
from itertools import product
from typing import NamedTuple

from lxml import etree

from site_builder.atlas import names as atlas
from site_builder.findings import InputError
from site_builder.flood.alerts import Rainfall
from site_builder.flood.bulletin import InfoType
from site_builder.flood.dating import is_ahead
from site_builder.flood.places import TOWN_CODE, Names
from site_builder.flood.rain_bulletins import RainBulletin, RainEvent, RainStatement, RainTopic
from site_builder.flood.regions import is_within, region_around
from site_builder.flood.warnings import town_of
from site_builder.messages import _
from site_builder.sources.telegram.elements import (
    Damage,
    Element,
    ascii_digits,
    child,
    children,
    fields,
    own_text,
    text,
    to_time,
)
from site_builder.sources.telegram.envelope import parse_xml
from site_builder.sources.telegram.warnings import scope_of_link

TITLE = "府県気象防災速報"
_NAMES = {
    RainTopic.RAINBAND: "線状降水帯発生",
    RainTopic.RAINBAND_EXPECTED: "線状降水帯直前予測",
    RainTopic.RECORD_RAIN: "記録的短時間大雨",
}
_TAGS = {name: topic for topic, name in _NAMES.items()}
_TAGS |= {"線状降水帯直前": RainTopic.RAINBAND_EXPECTED, "記録雨": RainTopic.RECORD_RAIN}
_QUALIFIERS = {"以上": "at_least", "約": "about"}
_KIND_IN_TITLE = re.compile(r"[（(]([^（()）]+)[）)]$")
_AREA_CODE = re.compile(r"Code>\s*(\d{6,7})\s*<")


class _Area(NamedTuple):
    code: str
    name: str


class _Measured(NamedTuple):
    town: str  # Empty for a rain gauge, whose municipality the telegram does not give.
    rainfall: Rainfall


def region_of_bulletin(start: str, name: str) -> str:
    """A bulletin's region, from its text or its file's name, as `region_around` gives it. Empty if neither shows it."""
    coded = _AREA_CODE.search(start)
    if coded and coded[1][:2] in atlas.prefectures():
        return region_around(coded[1]) if len(coded[1]) == 6 else coded[1][:2]
    titled = (code for code, names in atlas.prefectures().items() if f"Title>{names.name}" in start)
    return scope_of_link(name) or next(titled, "")


def parse_rain_bulletin(data: bytes, name: str) -> RainBulletin:
    root = parse_xml(data, name)
    control, head, body = child(root, "Control"), child(root, "Head"), child(root, "Body")
    if head is None or text(control, "Title") != TITLE:
        raise InputError(name, _("is not a telegram of 「{title}」.", title=TITLE))
    damage, heading = Damage(), fields(head)
    sent_at = damage.time(child(control, "DateTime"), UTC)
    issued_at = damage.time(child(head, "ReportDateTime")) or sent_at
    if issued_at is None:
        raise InputError(name, _("has no readable time in Control/DateTime or ReportDateTime."), head.sourceline or 0)
    sent_at = sent_at or issued_at
    whole = etree.tostring(root, encoding="unicode")
    stamp = f"{sent_at.astimezone(UTC):%Y%m%dT%H%M%SZ}-{sha256(whole.encode()).hexdigest()[:6]}"
    info_type = next((each for each in InfoType if each == heading.get("InfoType")), InfoType.ISSUE)
    region = region_of_bulletin(whole, name)
    events = {} if info_type is InfoType.CANCELLATION else _events_by_town(head, body, region, name)
    if info_type is not InfoType.ISSUE:  # It also speaks to the municipalities that only its original named.
        events = {town: [] for town in _towns_in(region[:2])} | events
    return RainBulletin(
        event_id=heading.get("EventID") or stamp,
        info_type=info_type,
        sent_at=sent_at,
        issued_at=sent_at if is_ahead(issued_at, sent_at) else issued_at,
        stamp=stamp,
        title=heading.get("Title", ""),
        headline=text(head, "Headline", "Text"),
        notice="\n".join(map(own_text, children(body, "Notice"))).strip(),
        issuer=text(control, "PublishingOffice"),
        statements=tuple(RainStatement(town, tuple(events[town])) for town in sorted(events)),
        damaged=tuple(damage.notes),
    )


def _events_by_town(head: Element, body: Element | None, region: str, name: str) -> dict[str, list[RainEvent]]:
    events: defaultdict[str, list[RainEvent]] = defaultdict(list)
    for tag, areas in _tags(head, body):
        topic = _TAGS.get(tag, RainTopic.OTHER)
        if "雪" in tag and "雨" not in tag:
            continue
        places = _places(areas, region)
        if not places:
            raise InputError(name, _("names no area that can be placed."), head.sourceline or 0)
        measured = list(_rainfalls(body)) if topic is RainTopic.RECORD_RAIN else []
        if topic is RainTopic.RECORD_RAIN:
            places = _where_it_fell(measured, text(head, "Headline", "Text"), places) or places
        for town, area in places:
            own = tuple(each.rainfall for each in measured if each.town in (town, "") and each.rainfall.words)
            where = _names_of(area, town)
            event = RainEvent(topic=topic, name=_NAMES.get(topic, tag), area=area.code, where=where, rainfalls=own)
            events[town].append(event)
    return dict(events)


def _tags(head: Element, body: Element | None) -> list[tuple[str, list[_Area]]]:
    """Each kind with its areas. Where the tags do not give one, the title has the kind and the body the areas."""
    title = text(head, "Title")
    titled = _KIND_IN_TITLE.search(title)
    kind_in_title = titled[1] if titled else title or TITLE
    areas_in_body = [] if body is None else _areas(body)
    tags = []
    for information in children(head, "Headline", "Information"):
        for item in children(information, "Item") if information.get("type") == "情報タグ" else ():
            conditions = [own_text(each) for each in children(item, "Kind", "Condition")]
            for condition in " ".join(conditions).split() or [kind_in_title]:
                tags.append((condition, _areas(item) or areas_in_body))
    return tags or [(kind_in_title, areas_in_body)]


def _areas(parent: Element) -> list[_Area]:
    return list(dict.fromkeys(map(_area, parent.iter("{*}Area"))))


def _area(element: Element | None) -> _Area:
    return _Area(ascii_digits(text(element, "Code")), text(element, "Name"))


def _places(areas: Sequence[_Area], region: str) -> list[tuple[str, _Area]]:
    """Each municipality with the area that holds it. An area that the atlas lacks stands for its whole region."""
    places = []
    for area in areas or [_Area("", "")]:
        if TOWN_CODE.fullmatch(area.code) and town_of(area.code) in atlas.towns():
            towns = [town_of(area.code)]
        elif area.code in atlas.subdivisions():
            towns = atlas.subdivisions()[area.code]
        else:
            around = region_around(area.code) if area.code[:2] in atlas.prefectures() else region
            towns = _towns_in(around) if around else []
        places += [(town, area) for town in towns]
    return places


def _towns_in(region: str) -> list[str]:
    return [town for town in atlas.towns() if is_within(town, region)]


def _where_it_fell(
    measured: Sequence[_Measured], headline: str, places: Sequence[tuple[str, _Area]]
) -> list[tuple[str, _Area]]:
    """The municipalities that a record rain's body or headline names. Empty unless that accounts for every amount."""
    towns = atlas.towns()
    in_body = {each.town for each in measured if each.town}
    in_headline = _named_in(headline, {town for town, _area in places})
    has_unplaced_gauge = any(not each.town for each in measured) and not in_headline
    if has_unplaced_gauge or not in_body <= towns.keys():
        return []
    return [(town, _Area(town, towns[town].name)) for town in sorted(in_body | in_headline)]


def _named_in(headline: str, candidates: set[str]) -> set[str]:
    """The candidates that a headline names. 東大阪市 does not name 大阪市, and ヶ is the same as ケ."""
    prefectures = {town[:2] for town in candidates}
    names = {town: each.name.replace("ヶ", "ケ") for town, each in atlas.towns().items() if town[:2] in prefectures}
    longest_first = sorted(names.values(), key=len, reverse=True)
    found = re.findall("|".join(map(re.escape, longest_first)), headline.replace("ヶ", "ケ"))
    return {town for town in candidates if names[town] in found}


def _names_of(area: _Area, town: str) -> Names:
    """A subdivision is often named by a direction alone, so it gains its prefecture: 千葉県北西部."""
    own, prefecture = atlas.towns()[town], atlas.prefectures()[town[:2]].name
    if area.name == own.name:
        return own
    stands_alone = area.name.startswith(prefecture[:-1]) or TOWN_CODE.fullmatch(area.code)
    return Names(area.name if stands_alone else prefecture + area.name, english=f"The area around {own.english}")


def _rainfalls(body: Element | None) -> Iterable[_Measured]:
    for item in () if body is None else body.iter("{*}Item"):
        gauges = "、".join(text(station, "Name") for station in item.iter("{*}Station"))
        areas: list[Element | None] = [*item.iter("{*}Area")]
        for listed, element in product(areas or [None], item.iter("{*}Precipitation")):
            area = _area(listed)
            town = town_of(area.code) if TOWN_CODE.fullmatch(area.code) else ""
            known = atlas.towns().get(town)
            place = known if known and known.name == area.name else Names(gauges or area.name)
            amount = own_text(element)  # Empty with 値なし.
            words = element.get("description") or (f"{amount}ミリ" if amount else "")
            qualified = element.get("condition", "") + words
            is_hourly = "前1時間" in ascii_digits(element.get("type", ""))
            rainfall = Rainfall(
                place=place,
                millimetres=Damage().number(element) if is_hourly else None,
                words=words,
                qualifier=next((key for word, key in _QUALIFIERS.items() if word in qualified), "exactly"),
                nearby=text(listed, "Status") == "付近",
                until=to_time(text(element.getparent(), "Time")),
            )
            yield _Measured(town, rainfall)
