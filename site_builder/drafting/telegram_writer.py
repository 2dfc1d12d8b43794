"""A bulletin as a VXKO telegram."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import groupby

from lxml import etree

from site_builder.flood.bulletin import Arrival, Bulletin, Districts, Floodwater, MainText, Named, StationReport
from site_builder.flood.clock import iso
from site_builder.flood.levels import Unit
from site_builder.flood.places import Gazetteer
from site_builder.sources.telegram.elements import Element
from site_builder.sources.telegram.head import FLOOD_FORECAST

_JMX = "http://xml.kishou.go.jp/jmaxml1/"
_HEAD, _BODY, _BASIS = (_JMX + each for each in ("informationBasis1/", "body/meteorology1/", "elementBasis1/"))
_STATION = "水位観測所"
_WIDE = str.maketrans("0123456789", "０１２３４５６７８９")
# For each unit: the element, the word for the quantity, and the word for the unit.
_MEASURES = {Unit.METRES: ("WaterLevel", "水位", "m"), Unit.DISCHARGE: ("Discharge", "流量", "立方メートル毎秒")}


def _add(parent: Element, tag: str, text: object = None, **attributes: str) -> Element:
    """A child in its parent's namespace, or with `eb:` in that of the basic elements."""
    namespace = _BASIS if tag.startswith("eb:") else etree.QName(parent).namespace
    element = etree.SubElement(parent, f"{{{namespace}}}{tag.removeprefix('eb:')}", attributes)
    element.text = None if text in (None, "") else str(text)
    return element


def _add_all(parent: Element, **fields: object) -> Element:
    for tag, text in fields.items():
        if text is not None:
            _add(parent, tag, text)
    return parent


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:.2f}" if round(value, 2) == value else repr(value)


def write_telegram(bulletin: Bulletin, places: Gazetteer) -> bytes:
    root = etree.Element(f"{{{_JMX}}}Report", nsmap={None: _JMX})
    _add_all(
        _add(root, "Control"),
        Title=FLOOD_FORECAST,
        DateTime=f"{bulletin.sent_at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
        Status=bulletin.status,
        EditorialOffice=bulletin.editorial_office,
        PublishingOffice=" ".join(bulletin.issuers),
    )
    _head(etree.SubElement(root, f"{{{_HEAD}}}Head", nsmap={None: _HEAD}), bulletin)
    body = etree.SubElement(root, f"{{{_BODY}}}Body", nsmap={None: _BODY, "jmx_eb": _BASIS})
    _add_all(body, Notice=bulletin.notice or None)
    _warning(body, bulletin, places)
    _rain(body, bulletin)
    _series(body, bulletin.stations)
    _floodwater(body, bulletin)
    offices = _add(body, "OfficeInfo") if bulletin.offices else body
    for each in bulletin.offices:
        office = _add(offices, "Office", type=each.role)
        _add_all(office, Name=each.name, Code=each.code or None, ContactInfo=each.contact or None, URI=each.url or None)
    if bulletin.stations:
        addition = _add(_add(body, "AdditionalInfo"), "FloodForecastAddition")
        for station in bulletin.stations:
            _criteria(_add(addition, "HydrometricStationPart"), station, places)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + etree.tostring(root, encoding="utf-8", pretty_print=True)


def _areas(parent: Element, kind: str, areas: Iterable[Named]) -> None:
    element = _add(parent, "Areas", codeType=kind)
    for area in areas:
        _add_all(_add(element, "Area"), Name=area.name, Code=area.code or None)


def _head(head: Element, bulletin: Bulletin) -> None:
    _add_all(
        head,
        Title=bulletin.title,
        ReportDateTime=iso(bulletin.issued_at),
        TargetDateTime=iso(bulletin.issued_at),
        EventID=bulletin.area,
        InfoType=bulletin.info_type,
        Serial="" if bulletin.serial is None else bulletin.serial,
        InfoKind=FLOOD_FORECAST,
        InfoKindVersion="1.1_1",
    )
    headline = _add_all(_add(head, "Headline"), Text=bulletin.headline)
    for which, kind, areas in (
        ("予報区域", f"{FLOOD_FORECAST}（予報区域）", [Named(bulletin.area, bulletin.area_name)]),
        ("河川", "河川", list(bulletin.rivers)),
        ("府県予報区等", "気象情報／府県予報区・細分区域等", list(bulletin.prefectures)),
    ):
        if areas:
            item = _add(_add(headline, "Information", type=f"{FLOOD_FORECAST}（{which}）"), "Item")
            _add_all(
                _add(item, "Kind"), Name=bulletin.kind_name, Code=bulletin.kind_code, Condition=bulletin.kind_condition
            )
            _areas(item, kind, areas)


def _station(parent: Element, station: StationReport) -> None:
    element = _add_all(_add(parent, "Station"), Name=station.name)
    _add(element, "Code", station.code, type=_STATION)
    _add_all(element, Location=station.location or None)


def _prefecture(districts: Districts, places: Gazetteer) -> str:
    names = places.prefectures.get(districts.town.prefecture)
    return names.name if names else ""


def _town(area: Element, districts: Districts, places: Gazetteer) -> None:
    town = districts.town
    _add_all(area, Prefecture=_prefecture(districts, places), PrefectureCode=f"{town.prefecture}000", City=town.name)
    _add_all(area, CityCode=town.code, SubCityList=" ".join(districts.names) or "-")


def _warning(body: Element, bulletin: Bulletin, places: Gazetteer) -> None:
    listed = [station for station in bulletin.stations if station.listed]
    if not (bulletin.main_texts or listed or bulletin.flooded):
        return
    warning = _add(body, "Warning", type=FLOOD_FORECAST)
    for main in bulletin.main_texts:
        _main_text(_add(warning, "Item"), main, bulletin.stations)

    def district_list(name: str, code: str, text: str) -> Element:
        item = _add(warning, "Item")
        kind = _add_all(_add(item, "Kind"), Name=name, Code=code, Status="対象地域")
        _add_all(_add(kind, "Property"), Type=name, Text=text)
        return item

    areas = _add(district_list("浸水想定地区", "1", "氾濫による浸水が想定される地区※"), "Areas") if listed else warning
    for station in listed:
        for each in station.towns:
            _town(_add_all(_add(areas, "Area", codeType=_STATION), Name=station.name, Code=station.code), each, places)
    for place in bulletin.flooded:
        item = district_list("浸水想定地区（氾濫発生情報）", "2", place.text)
        areas = _add(item, "Areas") if place.towns else item
        for each in place.towns:
            _town(_add_all(_add(areas, "Area"), Name=_prefecture(each, places) + each.town.name), each, places)


def _main_text(item: Element, main: MainText, stations: tuple[StationReport, ...]) -> None:
    _add_all(_add(_add(item, "Kind"), "Property"), Type="主文", Text=main.text)
    if main.rivers:
        _areas(item, "河川", main.rivers)
    parent = _add(item, "Stations") if main.stations else item
    for station in stations:
        if station.key in main.stations:
            _station(parent, station)


def _property(parent: Element, word: str) -> tuple[Element, Element]:
    item = _add(parent, "Item")
    return item, _add_all(_add(_add_all(_add(item, "Kind"), Name=word), "Property"), Type=word)


def _times(infos: Element, times: Iterable[tuple[datetime, timedelta | None, str]]) -> Element:
    series = _add(infos, "TimeSeriesInfo")
    defines = _add(series, "TimeDefines")
    for number, (time, duration, name) in enumerate(times, 1):
        length = None if duration is None else "PT{}H{}M".format(*divmod(int(duration.total_seconds()) // 60, 60))
        _add_all(_add(defines, "TimeDefine", timeId=str(number)), DateTime=iso(time), Duration=length, Name=name)
    return series


def _rain(body: Element, bulletin: Bulletin) -> None:
    if not (bulletin.rain_text or bulletin.rain):
        return
    infos = _add(body, "MeteorologicalInfos", type="雨量情報")
    info = _add_all(_add(infos, "MeteorologicalInfo"), DateTime=iso(bulletin.issued_at))
    _add(_property(info, "雨量")[1], "Text", bulletin.rain_text)
    for basin in bulletin.rain:
        series = _times(
            infos, ((each.start or bulletin.issued_at, each.duration, each.label) for each in basin.periods)
        )
        item, content = _property(series, "雨量")
        part = _add(content, "PrecipitationPart")
        for number, period in enumerate(basin.periods, 1):
            amount = "" if period.value is None else f"{period.value:g}"
            _add(part, "eb:Precipitation", amount, type="流域平均雨量", unit="ミリ", refID=str(number))
        _add_all(_add(item, "Area"), Name=basin.basin)


def wide_digits(text: str) -> str:
    return text.translate(_WIDE)


def hours_after(time: datetime, start: datetime) -> str:
    hours, minutes = divmod(int((time - start).total_seconds()) // 60, 60)
    return wide_digits((f"{hours}時間" if hours else "") + (f"{minutes}分" if minutes or not hours else "") + "後")


def _steps(station: StationReport) -> Iterator[tuple[datetime, None, str]]:
    for point in station.series:
        start = station.observed_at or station.series[0].time
        yield point.time, None, "現況" if point.time == station.observed_at else hours_after(point.time, start)


def _series(body: Element, stations: tuple[StationReport, ...]) -> None:
    measured = [station for station in stations if station.series]
    infos = _add(body, "MeteorologicalInfos", type="水位・流量情報") if measured else body
    for steps, together in groupby(measured, key=lambda station: list(_steps(station))):
        series = _times(infos, steps)
        for station in together:
            tag, word, unit = _MEASURES[station.unit]
            item, content = _property(series, word)
            part = _add(content, f"{tag}Part")
            for number, point in enumerate(station.series, 1):
                reference = str(number)
                _add(
                    part,
                    f"eb:{tag}",
                    _number(point.value),
                    type=word,
                    refID=reference,
                    unit=unit,
                    condition=point.condition,
                )
                _add(part, f"eb:{tag}", "" if point.band is None else str(point.band), type="レベル", refID=reference)
            _station(item, station)


def _floodwater(body: Element, bulletin: Bulletin) -> None:
    for forecast in bulletin.floodwater:
        infos = _add(body, "MeteorologicalInfos", type="氾濫水の予報")
        content = _property(_add_all(_add(infos, "MeteorologicalInfo"), DateTime=iso(bulletin.issued_at)), "氾濫水")[1]
        table = _add(content, "FloodAssumptionTable")
        _add_all(_add(table, "Area", codeType="河川"), Name=forecast.river.name, Code=forecast.river.code or None)
        for place in forecast.places:
            _assumption(_add(table, "FloodAssumptionPart"), place)
        _add(content, "Text", forecast.text)


def _assumption(part: Element, place: Floodwater) -> None:
    def arrival(tag: str, each: Arrival) -> None:
        if each.time:
            _add(part, tag, iso(each.time), description=each.description, dubious="頃")

    _add(part, "FloodAssumptionArea", place.place)
    arrival("AttainmentTime", place.arrival)
    for bound, depth in (("以上", place.depth_from), ("未満", place.depth_below)):
        if depth is not None:
            _add(part, "eb:FloodDepth", f"{depth:g}", type="想定最大浸水深", unit="m", bound=bound)
    arrival("AttainmentDeepestTime", place.deepest)


def _criteria(part: Element, station: StationReport, places: Gazetteer) -> None:
    addresses = (
        _prefecture(each, places) + each.town.name + name for each in station.towns for name in each.names or ("-",)
    )
    area = _add(part, "Area", codeType=_STATION)
    _add_all(area, Name=station.name, Code=station.code, SubCityList=" ".join(addresses) or None)
    _add_all(area, Location=station.location or None)
    for stretch in station.stretches:
        _add(part, "ChargeSection", stretch)
    tag, _, unit = _MEASURES[station.unit]
    criteria = _add(part, "Criteria")
    for label, value in station.thresholds:
        _add(
            criteria, f"eb:{tag}", _number(value), type=label, unit=unit, condition="無効" if value is None else "有効"
        )
