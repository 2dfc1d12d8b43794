"""Joins what a telegram's parts say of each station. The parts list stations in different orders."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache

from site_builder.flood.bulletin import Districts, FloodedPlace, MainText, Named, Point, StationReport
from site_builder.flood.levels import Threshold, Unit
from site_builder.flood.places import TOWN_CODE, Gazetteer, Town
from site_builder.messages import _
from site_builder.sources.telegram.body import parts
from site_builder.sources.telegram.elements import (
    Damage,
    Element,
    ascii_digits,
    child,
    children,
    fields,
    own_text,
    text,
    words,
)

_VALUES = ("{*}WaterLevel", "{*}Discharge")
_BANDS = {str(band): band for band in range(6)}  # レベル 9 marks a gap.
_GAPS = ("欠測", "未計算")
_SERIES_SPAN = timedelta(days=7)


@dataclass
class _Parts:
    code: str
    name: str
    location: str = ""
    river: str = ""
    unit: Unit = Unit.METRES
    series: tuple[Point, ...] = ()
    observed_at: datetime | None = None
    thresholds: tuple[Threshold, ...] = ()
    stretches: tuple[str, ...] = ()
    towns: dict[Town, list[str]] = field(default_factory=dict)
    listed: bool = False
    key: str = ""
    unplaced: list[str] = field(default_factory=list)


class StationJoin:
    def __init__(self, places: Gazetteer, prefectures: tuple[str, ...], damage: Damage) -> None:
        self._places = places
        self._prefectures = prefectures
        self._damage = damage
        self._stations: list[_Parts] = []
        self._index: dict[tuple[str, str], _Parts] = {}
        self._shared_codes: set[str] = set()
        self.main_text_damaged = False

    def read(self, body: Element | None) -> tuple[tuple[MainText, ...], tuple[FloodedPlace, ...]]:
        """Read every part that concerns stations. Returns the 主文 and the flooded places."""
        additions = list(children(body, "AdditionalInfo", "FloodForecastAddition", "HydrometricStationPart"))
        areas = [fields(child(part, "Area")) for part in additions]
        series = list(parts(body, "水位・流量情報", "TimeSeriesInfo"))
        measured = [fields(each) for part in series for each in children(part, "Item", "Station")]
        for listing in (areas, measured):
            counts = Counter(ascii_digits(each.get("Code", "")) for each in listing)
            self._shared_codes |= {code for code, count in counts.items() if count > 1}
        for each in (*areas, *measured):
            self._station(each)

        main_items, flooded = [], []
        for item in children(body, "Warning", "Item"):
            kind, content = fields(child(item, "Kind")), fields(child(item, "Kind", "Property"))
            name = content.get("Type") or kind.get("Name", "")
            if kind.get("Code") == "2" or "氾濫発生" in name:
                flooded.append(FloodedPlace(content.get("Text", ""), self._flooded_towns(item)))
            elif kind.get("Code") == "1" or "浸水想定地区" in name:
                self._coverage(item)
            elif "Text" in content:
                main_items.append((content["Text"], item, self._speakers(item, content["Text"])))
            else:
                self._damage.add(item, _("a 主文 has no Text"))
                self.main_text_damaged = True
        for part in series:
            self._series(part)
        for part, area in zip(additions, areas, strict=True):
            self._addition(part, area)

        for station in self._stations:
            plain = station.code and station.code not in self._shared_codes
            station.key = station.code if plain else f"{station.code}:{station.name}".lstrip(":")
        return tuple(self._main_text(*each) for each in main_items if each[0] or each[2]), tuple(flooded)

    def stations(self) -> tuple[StationReport, ...]:
        return tuple(
            StationReport(
                each.key,
                each.code,
                each.name,
                each.location,
                each.river,
                each.unit,
                each.series,
                each.observed_at,
                each.thresholds,
                each.stretches,
                tuple(Districts(town, tuple(dict.fromkeys(names))) for town, names in each.towns.items()),
                each.listed,
                tuple(dict.fromkeys(each.unplaced)),
            )
            for each in self._stations
        )

    def _station(self, found: dict[str, str]) -> _Parts | None:
        """Finds a station by code; by name where the code is missing, or repeats as in the old samples."""
        code, name = ascii_digits(found.get("Code", "")), found.get("Name", "")
        if not code and not name:
            return None
        by_code = code and code not in self._shared_codes
        station = self._index.get(("code", code)) if by_code else None
        if station is None:
            station = self._index.get(("name", name))
            if station is None or (by_code and station.code):
                station = _Parts(code, name or code)
                self._stations.append(station)
                self._index.setdefault(("name", name), station)
            if by_code:
                station.code = code
                self._index["code", code] = station
        station.location = station.location or found.get("Location", "")
        return station

    def _speakers(self, item: Element, prose: str) -> list[_Parts]:
        named = [self._station(fields(each)) for each in children(item, "Stations", "Station")]
        # Where Stations is missing, the 2026 wording still opens with the station's name.
        opening = re.match(r"【[^】]*】(.{1,20}?)基準観測所", prose)
        if not any(named) and opening:
            named = [self._index.get(("name", opening[1]))]
        return [each for each in named if each]

    def _main_text(self, prose: str, item: Element, stations: list[_Parts]) -> MainText:
        areas = map(fields, children(item, "Areas", "Area"))
        rivers = tuple(Named(area.get("Code", ""), area.get("Name", "")) for area in areas)
        for station in stations if len(rivers) == 1 else ():
            station.river = station.river or rivers[0].name
        return MainText(prose, tuple(dict.fromkeys(station.key for station in stations)), rivers)

    def _flooded_towns(self, item: Element) -> tuple[Districts, ...]:
        towns = []
        for area in map(fields, children(item, "Areas", "Area")):
            districts = self._districts(area)
            if districts:
                towns.append(districts)
            elif area.get("Name"):  # Flooded all the same, wherever it is.
                towns.append(Districts(Town("", area["Name"])))
        return tuple(towns)

    def _coverage(self, item: Element) -> None:
        for element in children(item, "Areas", "Area"):
            area = fields(element)
            station, districts = self._station(area), self._districts(area)
            # With no City, SubCityList names whole municipalities.
            cities = () if districts else words(area.get("SubCityList", ""))
            whole = (self._districts({"Prefecture": area.get("Prefecture", ""), "City": each}) for each in cities)
            found = [each for each in (districts, *whole) if each and each.town.name != "-"]
            if not station or not found:
                self._damage.add(element, _("an entry of 浸水想定地区 names no station or no municipality"))
                if station:
                    station.unplaced.append(area.get("SubCityList") or station.name)
                continue
            station.listed = True
            for town, names in found:
                station.towns.setdefault(town, []).extend(names)

    def _districts(self, area: dict[str, str]) -> Districts | None:
        code, city = ascii_digits(area.get("CityCode", "")), area.get("City", "")
        names = tuple(name for name in words(area.get("SubCityList", "")) if name != "-")
        if code in self._places.towns:
            return Districts(self._places.town(code), names)
        # No code, or that of a ward or of part of a city: the name finds the municipality.
        for address in (area.get("Prefecture", "") + city, area.get("Name", "") if "Code" not in area else ""):
            if found := self._places.resolve(address, self._prefectures):
                return Districts(found[0], names)
        if TOWN_CODE.fullmatch(code):
            return Districts(self._places.town(code, city), names)
        return Districts(Town("", city), names) if city else None

    def _series(self, part: Element) -> None:
        times: dict[str | None, datetime] = {}
        observed_at = None
        for index, define in enumerate(part.iter("{*}TimeDefine")):
            time = self._damage.time(child(define, "DateTime"))
            if time and times and abs(time - next(iter(times.values()))) > _SERIES_SPAN:
                self._damage.add(define, _("a time lies more than a week from the rest of its series"))
            elif time:
                times[define.get("timeId")] = time
                if index < 2 and (name := text(define, "Name")) in ("現況", "") and (name or index == 0):
                    observed_at = time
        if observed_at is None and (first := next(part.iter("{*}TimeDefine"), None)) is not None:
            observed_at = None if "後" in text(first, "Name") else times.get(first.get("timeId"))
        for item in children(part, "Item"):
            station = self._station(fields(child(item, "Station")))
            if station is None:
                self._damage.add(item, _("a series names no station"))
            elif not any(point.value is not None for point in station.series):
                self._values(station, item, times)
                station.observed_at = observed_at

    def _values(self, station: _Parts, item: Element, times: dict[str | None, datetime]) -> None:
        values: dict[str | None, tuple[float | None, str]] = {}
        bands: dict[str | None, int | None] = {}
        element = None
        for element in item.iter(*_VALUES):
            reference = element.get("refID")
            if element.get("type") == "レベル":
                bands[reference] = _BANDS.get(element.text or "")
            elif reference in times:
                condition = element.get("condition", "")
                values[reference] = None if condition in _GAPS else self._damage.number(element), condition
            else:
                self._damage.add(element, _("a value of {station} refers to no readable time", station=station.name))
        if element is not None:
            station.unit = _unit(element)
        points = {}
        for reference, time in times.items():
            value, condition = values.get(reference, (None, ""))
            points[time] = Point(time, value, None if value is None else bands.get(reference), condition)
        station.series = tuple(points[time] for time in sorted(points))

    def _addition(self, part: Element, area: dict[str, str]) -> None:
        station = self._station(area)
        if station is None:
            self._damage.add(part, _("a station's criteria name no station"))
            return
        station.stretches = tuple(filter(None, map(own_text, children(part, "ChargeSection"))))
        if station.stretches and not station.river and "\n" in station.stretches[0]:
            station.river = station.stretches[0].split("\n")[0].strip()
        criteria = list(part.iter(*_VALUES))
        if criteria and not station.series:
            station.unit = _unit(criteria[0])
        station.thresholds = tuple(
            Threshold(each.get("type", ""), None if each.get("condition") == "無効" else self._damage.number(each))
            for each in criteria
            if _unit(each) is station.unit
        )
        # The station's own district list gives names with no code, and is all there is once flooding is reported.
        described = {town for town, names in station.towns.items() if names}
        towns, unplaced = _addresses(area.get("SubCityList", ""), self._places, self._prefectures)
        station.unplaced += unplaced
        for town, names in towns:
            if town not in described:
                station.towns.setdefault(town, []).extend(names)


@lru_cache(maxsize=64)  # Each bulletin of a flood repeats the list.
def _addresses(
    listing: str, places: Gazetteer, prefectures: tuple[str, ...]
) -> tuple[tuple[Districts, ...], tuple[str, ...]]:
    """The municipalities in a district list, and the addresses that show none."""
    towns: dict[Town, list[str]] = {}
    unplaced = []
    for address in words(listing):
        found = places.resolve(address, prefectures)
        if found:
            town, district = found
            towns.setdefault(town, []).extend({district.strip()} - {"", "-"})
        elif address.strip("-－―‐ー"):
            unplaced.append(address)
    return tuple(Districts(town, tuple(names)) for town, names in towns.items()), tuple(unplaced)


def _unit(element: Element) -> Unit:
    return Unit.DISCHARGE if str(element.tag).endswith("Discharge") else Unit.METRES
