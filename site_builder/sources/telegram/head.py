"""A telegram's Control and Head, and the bulletin assembled from them and the Body."""

import re
from datetime import UTC
from hashlib import sha256
from typing import TypeVar

from lxml import etree

from site_builder.findings import FindingKind, InputError
from site_builder.flood.bulletin import Bulletin, InfoType, Named, Status
from site_builder.flood.places import AREA_CODE, Gazetteer
from site_builder.messages import _
from site_builder.sources.telegram import body
from site_builder.sources.telegram.elements import (
    Damage,
    Element,
    ascii_digits,
    child,
    children,
    fields,
    own_text,
    text,
)
from site_builder.sources.telegram.envelope import OtherTelegram, parse_xml
from site_builder.sources.telegram.stations import StationJoin

FLOOD_FORECAST = "指定河川洪水予報"
SET_ASIDE = _("is set aside")
FLOOD_LIKE = re.compile("洪水予報|氾濫")
_Word = TypeVar("_Word", Status, InfoType)


def parse_telegram(data: bytes, name: str, places: Gazetteer) -> Bulletin:
    """The bulletin in a telegram's bytes. `name` is what errors call it."""
    root = parse_xml(data, name)
    control, head, content = child(root, "Control"), child(root, "Head"), child(root, "Body")
    if control is None or head is None:
        raise InputError(name, _("is XML, but not a JMA telegram: it has no Control or no Head."))
    sender, heading = fields(control), fields(head)
    _require_flood_forecast(name, sender.get("Title", ""), heading.get("InfoKind", ""))

    damage = Damage()
    sent_at = damage.time(child(control, "DateTime"), UTC)
    issued_at = damage.time(child(head, "ReportDateTime")) or sent_at
    if issued_at is None:
        raise InputError(name, _("has no readable time in Control/DateTime or ReportDateTime."), head.sourceline or 0)
    kind, areas, rivers, prefectures = _headline_lists(head)
    area = _area_code(name, head, heading.get("EventID", ""), areas)
    info_type = _word(InfoType, heading.get("InfoType", ""), InfoType.ISSUE, head, damage)
    if not kind.get("Code") and info_type is not InfoType.CANCELLATION:
        damage.add(head, _("the headline has no kind code, so the level is unknown"))
    serial = ascii_digits(heading.get("Serial", ""))
    known = places.areas.get(area)

    join = StationJoin(places, tuple(each.code[:2] for each in prefectures), damage)
    main_texts, flooded = join.read(content)
    rain_text, rain = body.rainfall(content, damage)
    return Bulletin(
        area=area,
        area_name=(areas[0].name if areas else "") or (known.names.name if known else ""),
        sent_at=sent_at or issued_at,
        issued_at=issued_at,
        title=heading.get("Title", ""),
        kind_code=ascii_digits(kind.get("Code", "")),
        kind_name=kind.get("Name", ""),
        kind_condition=kind.get("Condition", ""),
        serial=int(serial) if re.fullmatch(r"[0-9]{1,6}", serial) else None,
        headline=text(head, "Headline", "Text"),
        # A warning with a damaged status is shown rather than hidden.
        status=_word(Status, sender.get("Status", ""), Status.REAL, control, damage),
        info_type=info_type,
        editorial_office=sender.get("EditorialOffice", ""),
        issuers=tuple(each for each in re.split(r"[ \t\n]+", sender.get("PublishingOffice", "")) if each),
        rivers=rivers,
        prefectures=prefectures,
        notice="\n".join(own_text(each) for each in children(content, "Notice")).strip(),
        main_texts=main_texts,
        stations=join.stations(),
        flooded=flooded,
        floodwater=body.floodwater(content, damage),
        rain_text=rain_text,
        rain=rain,
        offices=body.offices(content, damage),
        damaged=tuple(damage.notes),
        main_text_damaged=join.main_text_damaged,
        digest=sha256(etree.tostring(root, encoding="utf-8")).hexdigest()[:24],
    )


def _require_flood_forecast(name: str, title: str, info_kind: str) -> None:
    if FLOOD_FORECAST in (title, info_kind):
        return
    if FLOOD_LIKE.search(title + info_kind):
        # A successor type (VXKP) is announced. Its river, if it can be told, says that newer information may exist.
        raise InputError(
            name, _("is a flood telegram of an unknown type, 「{title}」. This version cannot read it.", title=title)
        )
    raise OtherTelegram(
        name,
        _(
            "{set_aside}: it is 「{title}」, not 「{wanted}」 (VXKO).",
            set_aside=SET_ASIDE,
            title=title or info_kind,
            wanted=FLOOD_FORECAST,
        ),
        kind=FindingKind.SET_ASIDE,
    )


def _headline_lists(head: Element) -> tuple[dict[str, str], tuple[Named, ...], tuple[Named, ...], tuple[Named, ...]]:
    """The kind, then the forecast areas, rivers and prefectures. Any of the three lists can supply the kind."""
    kind: dict[str, str] = {}
    lists: dict[str, list[Named]] = {"（予報区域）": [], "（河川）": [], "（府県予報区等）": []}
    for information in children(head, "Headline", "Information"):
        which = information.get("type", "").removeprefix(FLOOD_FORECAST)
        for item in children(information, "Item"):
            found = fields(child(item, "Kind"))
            if not kind.get("Code") or (which == "（予報区域）" and found.get("Code")):
                kind = found or kind
            for area in map(fields, children(item, "Areas", "Area")):
                lists.get(which, []).append(Named(ascii_digits(area.get("Code", "")), area.get("Name", "")))
    areas, rivers, prefectures = (tuple(each) for each in lists.values())
    return kind, areas, rivers, prefectures


def _area_code(name: str, head: Element, event: str, areas: tuple[Named, ...]) -> str:
    """Checked here because it becomes a path."""
    code = ascii_digits(event) or next((each.code for each in areas), "")
    if not AREA_CODE.fullmatch(code):
        element = child(head, "EventID")
        line = (head if element is None else element).sourceline or 0
        raise InputError(name, _("EventID {event!r} is not a 12-digit forecast area code.", event=event[:40]), line)
    return code


def _word(kind: type[_Word], value: str, default: _Word, element: Element, damage: Damage) -> _Word:
    try:
        return kind(value)
    except ValueError:
        damage.add(
            element,
            _(
                "{field} {value!r} is unknown and is taken as {default}",
                field=kind.__name__,
                value=value[:20],
                default=default,
            ),
        )
        return default
