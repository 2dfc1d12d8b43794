"""River files to rivers. A fault costs the smallest part that holds it, so that the river keeps its page."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from site_builder.findings import Finding, FindingKind, InputError
from site_builder.flood.bulletin import Districts, Named, Office
from site_builder.flood.levels import Mark, Threshold, Unit, label_of
from site_builder.flood.places import TOWN_CODE, Gazetteer, Town
from site_builder.flood.river import (
    Criteria,
    ExceptionZone,
    Exchange,
    ExchangeItem,
    FormRecipient,
    Gauge,
    Link,
    Position,
    RainCriterion,
    RelayRule,
    River,
    StandIn,
    Station,
)
from site_builder.messages import _, joined
from site_builder.sources.config.toml import TOML_LIMIT, line_of, narrow, parse_toml, validate
from site_builder.sources.place_names import town_code
from site_builder.sources.rivers.file_schema import (
    CriteriaTable,
    ExchangeTable,
    GaugeTable,
    RecipientTable,
    RiverFile,
    StationTable,
    Thresholds,
)
from site_builder.sources.text import read_text

RIVERS_FOLDER = "rivers"
# The procedures mark these 限定公表: they are for municipalities and never appear on a public page.
_RESTRICTED = re.compile(r"//(frlg|city)\.river\.go\.jp|/rainfall_over_watershed", re.IGNORECASE)
_FAULT_LIMIT = 20
_Report = Callable[[str], None]


def read_river(path: Path, name: str, places: Gazetteer) -> tuple[River | None, list[Finding]]:
    """The river, unless not even its code and name can be told."""
    findings: list[Finding] = []
    try:
        text = read_text(path, name, TOML_LIMIT)
    except InputError as error:
        return None, [error.finding]
    try:
        data = parse_toml(text, name)
    except InputError as error:
        findings.append(error.finding)
        data = dict(reversed(re.findall(r'(?m)^(code|name|kana) *= *"([^"\n]*)"', text.split("\n[")[0])))
    while True:
        try:
            file, unknown = validate(RiverFile, data, name, text)
            return _river(file, places, name, text, findings), findings + unknown
        except InputError as error:
            findings.append(error.finding)
            if len(findings) > _FAULT_LIMIT or not _drop_fault(data):
                return None, findings[:1] if findings[0].kind is FindingKind.SYNTAX else findings


def _drop_fault(data: dict[str, Any]) -> bool:
    """Remove the first faulty value, or the table that lacks a required one. False if that is the river itself."""
    try:
        RiverFile.model_validate(data)
    except ValidationError as error:
        fault = error.errors()[0]
        location = fault["loc"][:-1] if fault["type"] == "missing" else fault["loc"]
        if location and location not in (("code",), ("name",), ("format",)):
            parent: Any = data
            for part in location[:-1]:
                parent = parent[part]
            del parent[location[-1]]
            return True
    return False


def read_rivers(site: Path, places: Gazetteer) -> tuple[dict[str, tuple[Path, River]], list[Finding]]:
    """Every river file of a site, by area code."""
    rivers: dict[str, tuple[Path, River]] = {}
    findings = []
    for path in sorted((site / RIVERS_FOLDER).rglob("*")):
        if path.suffix.lower() == ".toml" and not path.name.startswith("."):
            river, found = read_river(path, path.relative_to(site).as_posix(), places)
            findings += found
            if river:
                rivers.setdefault(river.code, (path, river))
    return rivers, findings


def _river(file: RiverFile, places: Gazetteer, name: str, text: str, findings: list[Finding]) -> River:
    def report(location: tuple[str | int, ...], subject: str, message: str) -> None:
        findings.append(Finding(name, joined([subject, message], ": "), line_of(text, location)))

    known = places.areas.get(file.code)
    prefectures = file.prefectures or (known.prefectures if known else ())
    stations: dict[str, Station] = {}
    for index, table in enumerate(file.stations):
        about = partial(report, ("stations", index), _("station {station}", station=table.name))
        if f"{table.code}:{table.name}" in stations:
            about(_("is listed twice. The first entry is used."))
        stations.setdefault(f"{table.code}:{table.name}", _station(table, places, prefectures, about))
    links = []
    for index, link in enumerate(file.links):
        if _RESTRICTED.search(link.url):
            report(
                ("links", index),
                _("link {name}", name=link.name),
                _("this site is 限定公表 and is left off the public page."),
            )
        else:
            links.append(Link(link.name, link.url))
    return River(
        code=file.code,
        name=file.name,
        kana=file.kana,
        english=file.english or (known.names.english if known else ""),
        prefectures=prefectures,
        rivers=tuple(Named(each.code, each.name) for each in file.rivers),
        issuers=file.issuers,
        basins=file.basins,
        rwcd=file.rwcd,
        areacd=file.areacd,
        stations=tuple(stations.values()),
        gauges=tuple(
            _gauge(table, partial(report, ("gauges", index), _("gauge {name}", name=table.name)))
            for index, table in enumerate(file.gauges)
        ),
        contacts=tuple(Office(each.role, each.name, each.code, each.contact, each.url) for each in file.contacts),
        links=tuple(links),
        criteria=_criteria(file.criteria) if file.criteria else Criteria(),
        exception_zones=tuple(ExceptionZone(each.name, each.extent, each.place) for each in file.exception_zones),
        recipients=tuple(FormRecipient(each.name, each.method, each.office) for each in file.recipients),
        stand_ins=tuple(StandIn(each.office, each.name, each.phone, each.fax) for each in file.stand_ins),
        relay_rules=tuple(map(_relay_rule, file.recipients)),
        exchanges=tuple(map(_exchange, file.exchanges)),
    )


def _relay_rule(table: RecipientTable) -> RelayRule:
    recipient = FormRecipient(table.name, table.method, table.office)
    return RelayRule(recipient, table.warnings_only, table.also, table.also_when, table.note)


def _exchange(table: ExchangeTable) -> Exchange:
    return Exchange(table.sender, table.receiver, tuple(ExchangeItem(item.name, item.places) for item in table.items))


def _criteria(table: CriteriaTable) -> Criteria:
    return Criteria(
        tuple(RainCriterion(each.basin, each.hours, each.millimetres) for each in table.start_rain),
        table.level5_on_reaching,
        table.level4_hours,
        table.level3_hours,
        table.level3_confirm_minutes,
        table.attachment_bytes,
    )


def _station(table: StationTable, places: Gazetteer, prefectures: tuple[str, ...], report: _Report) -> Station:
    towns: dict[Town, tuple[str, ...]] = {}
    for text in (*table.municipalities, *table.districts):
        if town := _town(text, places, prefectures):
            towns[town] = table.districts.get(text) or towns.get(town, ())
        else:
            report(
                _("{text} is not a municipality. Give its 7-digit code, or its name with the prefecture.", text=text)
            )
    return Station(
        name=table.name,
        code=table.code,
        kana=table.kana,
        english=table.english,
        aliases=table.aliases,
        river=table.river,
        location=table.location,
        address=table.address,
        position=_position(table),
        unit=table.unit,
        zero=table.zero,
        levee=table.levee,
        thresholds=_thresholds(table.thresholds, table.unit, report),
        flooding_at=table.thresholds.flooding if table.thresholds else None,
        stretches=table.stretches,
        towns=tuple(Districts(town, names) for town, names in towns.items()),
    )


def _town(text: str, places: Gazetteer, prefectures: tuple[str, ...]) -> Town | None:
    code = str(narrow(text))
    if TOWN_CODE.fullmatch(code):
        return places.town(code)
    found = places.resolve(text, prefectures)
    if found and not found[1]:
        return found[0]
    with suppress(ValueError):  # A code of five or six digits, or another spelling.
        return places.town(town_code(text, places))
    return None


def _gauge(table: GaugeTable, report: _Report) -> Gauge:
    return Gauge(
        name=table.name,
        kind=table.kind,
        code=table.code,
        kana=table.kana,
        aliases=table.aliases,
        river=table.river,
        bank=table.bank,
        km=table.km,
        address=table.address,
        position=_position(table),
        elevation=table.elevation,
        zero=table.zero,
        levee=table.levee,
        operator=table.operator,
        thresholds=_thresholds(table.thresholds, Unit.METRES, report),
    )


def _position(table: StationTable | GaugeTable) -> Position | None:
    return Position(table.latitude, table.longitude) if table.latitude and table.longitude else None


def _thresholds(table: Thresholds | None, unit: Unit, report: _Report) -> tuple[Threshold, ...]:
    if table is None:
        return ()
    given = [
        (mark, (mark is Mark.FLOODING and table.flooding_label) or label_of(mark, unit), value)
        for mark in Mark
        if mark.value in Thresholds.model_fields and (value := getattr(table, mark.value)) is not None
    ]
    # The design level is an engineering figure, which a river can flood above or below.
    for (_lower_mark, lower, low), (_upper_mark, upper, high) in pairwise(
        each for each in given if each[0] is not Mark.DESIGN
    ):
        if low > high:
            report(
                _(
                    "{lower} ({low:.2f}) is above {upper} ({high:.2f}). Thresholds must not fall as the level rises.",
                    lower=lower,
                    low=low,
                    upper=upper,
                    high=high,
                )
            )
    return tuple(Threshold(label, value) for _mark, label, value in given)
