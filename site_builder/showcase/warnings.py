"""Writes made-up weather warnings for the exercise and the gallery. All are marked 訓練."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import NamedTuple

from lxml import etree
from lxml.builder import ElementMaker

from site_builder.atlas import names
from site_builder.flood.bulletin import InfoType, Status
from site_builder.flood.clock import iso
from site_builder.sources.telegram.elements import Element

_ROOT = "http://xml.kishou.go.jp/jmaxml1/"
_report, _head, _body = (
    ElementMaker(namespace=space, nsmap={None: space})
    for space in (_ROOT, f"{_ROOT}informationBasis1/", f"{_ROOT}body/meteorology1/")
)
Area = tuple[str, str]  # A code and a name.


class Said(NamedTuple):
    """What a telegram says of one area."""

    code: str
    status: str = "発表"
    name: str = ""
    issued_at: datetime | None = None  # As a snapshot gives it.


NOTHING = Said("", "発表警報・注意報はなし")


class Heading(NamedTuple):
    word: str  # Names the telegram's type.
    title: str
    office: str
    headline: str = ""
    notice: str = ""


def areas_of(town: str) -> list[Area]:
    """The areas under which JMA warns a municipality."""
    parts = names.parts_of(town)
    return [(part.code, part.names.name) for part in parts] if parts else [(town, names.towns()[town].name)]


def _item(area: Area, said: Said) -> Element:
    kind = _body.Kind()
    for tag, text in (("Name", said.name), ("Code", said.code), ("Status", said.status)):
        if text:
            kind.append(_body(tag, text))
    if said.issued_at:
        kind.append(_body.DateTime(iso(said.issued_at), type="発表時刻"))
    code, name = area
    return _body.Item(kind, _body.Area(_body.Name(name), _body.Code(code)))


def warning_telegram(heading: Heading, time: datetime, areas: Mapping[Area, Said], region: str = "") -> bytes:
    """A made-up warning telegram. With no `region`, the file's name must give it."""
    control = _report.Control(
        _report.Title(f"気象警報・注意報（Ｒ０６）（{heading.word}）"),
        _report.DateTime(f"{time.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"),
        _report.Status(Status.DRILL.value),
        _report.EditorialOffice(heading.office),
        _report.PublishingOffice(heading.office),
    )
    head = _head.Head(
        _head.Title(heading.title),
        _head.ReportDateTime(iso(time)),
        _head.TargetDateTime(iso(time)),
        _head.EventID(),
        _head.InfoType(InfoType.ISSUE.value),
        _head.Serial(),
        _head.InfoKind("気象警報・注意報"),
        _head.InfoKindVersion("1.5_0"),
        _head.Headline(_head.Text(heading.headline)),
    )
    body = _body.Body()
    if heading.notice:
        body.append(_body.Notice(heading.notice))
    if region:
        body.append(_body.Warning(_body.Item(_body.Area(_body.Code(region))), type="気象警報・注意報（府県予報区等）"))
    items = [_item(area, said) for area, said in areas.items()]
    body.append(_body.Warning(*items, type="気象警報・注意報（市町村等）"))
    return etree.tostring(
        _report.Report(control, head, body), encoding="UTF-8", xml_declaration=True, pretty_print=True
    )
