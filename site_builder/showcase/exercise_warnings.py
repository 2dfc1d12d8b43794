"""The exercise's weather warnings: a quiet snapshot, then telegrams. They list the exercise's municipalities alone."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from lxml import etree
from lxml.builder import ElementMaker

from site_builder.atlas.names import prefectures, towns
from site_builder.flood.bulletin import InfoType, Status
from site_builder.flood.clock import iso
from site_builder.flood.warnings import Hazard
from site_builder.sources.telegram.elements import Element
from site_builder.sources.telegram.warnings import SNAPSHOT, TYPES, WarningType

_ROOT = "http://xml.kishou.go.jp/jmaxml1/"
_report, _head, _body = (
    ElementMaker(namespace=space, nsmap={None: space})
    for space in (_ROOT, f"{_ROOT}informationBasis1/", f"{_ROOT}body/meteorology1/")
)
_OFFICE = "訓練用の架空の気象台"
_HAZARDS = {Hazard.RAIN: "大雨", Hazard.LANDSLIDE: "土砂災害"}
_CODES = {Hazard.RAIN: {2: "10", 3: "03", 4: "43"}, Hazard.LANDSLIDE: {2: "29", 3: "09", 4: "49"}}
_GRADES = {2: "レベル２{}注意報", 3: "レベル３{}警報", 4: "レベル４{}危険警報"}
_YAMAGUCHI, _HOFU, _IWAKUNI, _SUO_OSHIMA = "3520300", "3520600", "3520800", "3530500"  # The last has no river.
_KOCHI, _TOSA, _INO = "3920100", "3920500", "3938600"
_OTHERS = ("3421100", "3521000", "3521500", "3532100", "3920400", "3921100", "3921200", "3940200", "3941000")
_TOWNS = sorted((_YAMAGUCHI, _HOFU, _IWAKUNI, _SUO_OSHIMA, _KOCHI, _TOSA, _INO, *_OTHERS))
_SNAPSHOT_HOUR = -7


class _Issue(NamedTuple):
    hour: float
    hazard: Hazard
    levels: Mapping[str, int]  # All in one prefecture. No level falls.
    headline: str


_ISSUES = (
    _Issue(-6, Hazard.RAIN, {_YAMAGUCHI: 3, _HOFU: 3, _SUO_OSHIMA: 2}, "低い土地の浸水に警戒してください。"),
    _Issue(-4, Hazard.RAIN, {_KOCHI: 3, _TOSA: 3, _INO: 3}, "低い土地の浸水や川の増水に警戒してください。"),
    _Issue(-3, Hazard.LANDSLIDE, {_SUO_OSHIMA: 3}, "土砂災害に警戒してください。"),
    _Issue(-1.5, Hazard.RAIN, {_YAMAGUCHI: 4, _HOFU: 4, _SUO_OSHIMA: 3}, "浸水の危険が高まっています。"),
    _Issue(-0.75, Hazard.LANDSLIDE, {_IWAKUNI: 3, _SUO_OSHIMA: 4}, "土砂災害の危険が高まっています。"),
)


def warning_files(zero: datetime) -> dict[str, bytes]:
    """By name. The script's hours count from `zero`."""
    time = zero + timedelta(hours=_SNAPSHOT_HOUR)
    quiet = [_item(town, _nothing(_body.DateTime(iso(time), type="発表時刻"))) for town in _TOWNS]
    files = {_name(SNAPSHOT, time, "01"): _telegram(SNAPSHOT, time, "警戒・注意事項集約定時通報", "", quiet)}
    before: dict[tuple[Hazard, str], int] = {}
    for hour, hazard, levels, headline in _ISSUES:
        time, prefecture = zero + timedelta(hours=hour), min(levels)[:2]
        items = []
        for town in _TOWNS:
            if town in levels:
                items.append(_item(town, _kind(hazard, levels[town], before.get((hazard, town)))))
                before[hazard, town] = levels[town]
            elif town.startswith(prefecture):
                items.append(_item(town, _nothing()))
        warning_type = next(known for known in TYPES if known.hazard is hazard)
        title = f"{prefectures()[prefecture].name}{_HAZARDS[hazard]}警報・注意報"
        files[_name(warning_type, time, prefecture)] = _telegram(warning_type, time, title, headline, items)
    return files


def _name(warning_type: WarningType, time: datetime, prefecture: str) -> str:
    return f"{time.astimezone(UTC):%Y%m%d%H%M%S}_0_{warning_type.code}_{prefecture}0000.xml"


def _nothing(*time: Element) -> Element:
    return _body.Kind(_body.Status("発表警報・注意報はなし"), *time)


def _kind(hazard: Hazard, level: int, before: int | None) -> Element:
    name, status = _GRADES[level].format(_HAZARDS[hazard]), "継続" if level == before else "発表"
    return _body.Kind(_body.Name(name), _body.Code(_CODES[hazard][level]), _body.Status(status))


def _item(town: str, kind: Element) -> Element:
    return _body.Item(kind, _body.Area(_body.Name(towns()[town].name), _body.Code(town)))


def _telegram(warning_type: WarningType, time: datetime, title: str, headline: str, items: list[Element]) -> bytes:
    control = _report.Control(
        _report.Title(f"気象警報・注意報（Ｒ０６）（{warning_type.word}）"),
        _report.DateTime(f"{time.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"),
        _report.Status(Status.DRILL.value),
        _report.EditorialOffice(_OFFICE),
        _report.PublishingOffice(_OFFICE),
    )
    head = _head.Head(
        _head.Title(title),
        _head.ReportDateTime(iso(time)),
        _head.TargetDateTime(iso(time)),
        _head.EventID(),
        _head.InfoType(InfoType.ISSUE.value),
        _head.Serial(),
        _head.InfoKind("気象警報・注意報"),
        _head.InfoKindVersion("1.5_0"),
        _head.Headline(_head.Text(headline)),
    )
    report = _report.Report(control, head, _body.Body(_body.Warning(*items, type="気象警報・注意報（市町村等）")))
    return etree.tostring(report, encoding="UTF-8", xml_declaration=True, pretty_print=True)
