"""Gives each series to the station or gauge that it names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from site_builder.findings import Finding
from site_builder.flood.clock import JST
from site_builder.flood.levels import Unit
from site_builder.flood.readings import Quantity, Series
from site_builder.flood.river import Gauge, GaugeKind, River, Station
from site_builder.messages import _, joined
from site_builder.sources.gauges.datums import from_gauge_zero
from site_builder.sources.gauges.terms import QUANTITY_NAMES

_BEYOND_THRESHOLDS = 30.0  # Metres.


class Match(NamedTuple):
    area: str
    river: str
    name: str
    rain: bool
    watercourses: str


def _key(name: str) -> str:
    text = "".join(unicodedata.normalize("NFKC", name).split()).casefold().replace("ヶ", "ケ")
    text = re.sub(r"(基準|水位|雨量|流量)?観測[所局]$", "", text)
    return text.lstrip("0") if text.isdigit() else text  # Excel drops a code's leading zero.


class Catalogue:
    def __init__(self, rivers: Iterable[River]) -> None:
        self._matches: defaultdict[str, set[Match]] = defaultdict(set)
        self._instruments: dict[Match, Station | Gauge] = {}
        for river in rivers:
            names = " ".join((river.name, *(each.name for each in river.rivers)))
            instruments: tuple[Station | Gauge, ...] = (*river.stations, *river.gauges)
            for gauge in instruments:
                rain = isinstance(gauge, Gauge) and gauge.kind is GaugeKind.RAIN
                match = Match(river.code, river.name, gauge.name, rain, f"{names} {gauge.river}")
                self._instruments.setdefault(match, gauge)
                english = gauge.english if isinstance(gauge, Station) else ""
                for name in (gauge.code, gauge.name, english, river.name + gauge.name, *gauge.aliases):
                    if name:
                        self._matches[_key(name)].add(match)

    def find(self, series: Series) -> list[Match]:
        """Finds stations by code, else by name. Rain goes to a rain gauge of that name before a level station."""
        for name in filter(None, (series.code, series.station)):
            found = sorted(each for each in self._matches.get(_key(name), ()) if series.river in each.watercourses)
            fitting = [each for each in found if each.rain is (series.quantity is Quantity.RAIN)]
            if fitting or (found and series.quantity is Quantity.RAIN):
                return fitting or found
        return []

    def converted(self, series: Series, match: Match | None) -> Series:
        """The series with its levels from the gauge's zero. ValueError says why they cannot be."""
        return from_gauge_zero(series, self._instruments[match] if match else None)

    def has_code(self, code: str) -> bool:
        return _key(code) in self._matches

    def screened(self, series: Series, match: Match) -> tuple[Series, str]:
        """The series with levels that no river reaches marked as doubtful, and what to say of them: 9999, or cm
        taken for m.
        """
        station = self._instruments[match]
        if not isinstance(station, Station) or station.unit is not Unit.METRES or series.quantity is not Quantity.LEVEL:
            return series, ""
        limits = [value for _label, value in station.thresholds if value is not None]
        if not limits:
            return series, ""
        from site_builder.sources.gauges.arrays import doubted_above

        doubted, highest = doubted_above(series, max(limits) + _BEYOND_THRESHOLDS)
        if highest is None:
            return series, ""
        return doubted, _(
            "{station} has a level of {value:g} m, far above its thresholds, which is shown as doubtful. "
            "If it is in cm, head it 水位(cm). For no value, write 欠測.",
            station=match.name,
            value=highest,
        )


def _without_namesakes(file: Sequence[Series], catalogue: Catalogue) -> tuple[list[Series], list[str]]:
    """Gauges that a file tells apart by their ids are not one station, whatever their names."""
    by_name: defaultdict[tuple[str, str, Quantity], list[Series]] = defaultdict(list)
    for series in file:
        by_name[series.station, series.river, series.quantity].append(series)
    kept: list[Series] = []
    clashes: list[str] = []
    for (name, _river, _quantity), group in by_name.items():
        codes = sorted({series.code for series in group} - {""})
        unknown = [series for series in group if not catalogue.has_code(series.code)]
        if len(codes) < 2 or not unknown or not catalogue.find(unknown[0]):
            kept += group
            continue
        clash = _(
            "{station} has several ids ({codes}), so which is the river's is unclear. "
            "Add the right one to that station's aliases in the river file.",
            station=name,
            codes=", ".join(codes[:5]),
        )
        clashes.append(clash)
        if len(unknown) < len(group):
            kept += [series for series in group if catalogue.has_code(series.code)]
        else:
            from site_builder.sources.gauges.arrays import highest_as_doubtful

            kept.append(highest_as_doubtful([series for series in group if series.datum is group[0].datum]))
    return kept, clashes


def fault_of(series: Series, matches: Sequence[Match]) -> str | None:
    subject = _(
        "station {river}{station} ({quantity})",
        river=series.river,
        station=series.station,
        quantity=QUANTITY_NAMES[series.quantity],
    )
    if not matches:
        return _(
            "{subject} matches no river. Add it to a river file, or to a station's aliases there.", subject=subject
        )
    rivers = {each.area: each.river for each in matches}
    if len(rivers) > 1:
        named = joined((f"{name} ({area})" for area, name in rivers.items()), _(" and "))
        return _(
            "{subject} matches {rivers}. Use its code, or write it as {river}{name}.",
            subject=subject,
            rivers=named,
            river=matches[0].river,
            name=matches[0].name,
        )
    return None


def _as_one(spellings: Sequence[Series], file: str, findings: list[Finding]) -> Series:
    """A file can give one station under its name and its code, or from two datums."""
    if len(spellings) == 1:
        return spellings[0]
    from site_builder.sources.gauges.arrays import reconciled

    series, differ_at = reconciled(spellings)
    if differ_at is not None:
        cause = _(
            "{station} has two values for {time:%Y-%m-%d %H:%M}, under different names or datums. Delete one.",
            station=series.station,
            time=datetime.fromtimestamp(differ_at, JST),
        )
        findings.append(Finding(file, cause))
    return series


def assign(
    files: Mapping[str, Sequence[Series]], rivers: Iterable[River]
) -> tuple[dict[str, tuple[Series, ...]], list[Finding]]:
    """Each river's series, with overlapping files merged. An alias that two of its stations share feeds both."""
    catalogue = Catalogue(rivers)
    parts: defaultdict[tuple[str, str, Quantity], list[Series]] = defaultdict(list)
    findings = []
    for name in sorted(files):
        apart, clashes = _without_namesakes(files[name], catalogue)
        findings += [Finding(name, clash) for clash in clashes]
        own: defaultdict[tuple[str, str, Quantity, int], list[Series]] = defaultdict(list)
        for series in apart:
            matches = catalogue.find(series)
            if fault := fault_of(series, matches):
                findings.append(Finding(name, fault))
                continue
            for match in matches:
                try:
                    converted = catalogue.converted(series, match)
                except ValueError as error:
                    findings.append(Finding(name, str(error)))
                    continue
                converted, doubt = catalogue.screened(converted, match)
                if doubt:
                    findings.append(Finding(name, doubt))
                key = match.area, match.name, series.quantity, series.rain_minutes
                own[key].append(replace(converted, station=match.name))
        for (area, station, quantity, _minutes), spellings in own.items():
            parts[area, station, quantity].append(_as_one(spellings, name, findings))
    by_river: defaultdict[str, list[Series]] = defaultdict(list)
    for (area, _station, _quantity), overlapping in sorted(parts.items()):
        if len(overlapping) > 1:
            from site_builder.sources.gauges.arrays import merged

            overlapping = [merged(overlapping)]
        by_river[area] += overlapping
    return {area: tuple(series) for area, series in by_river.items()}, findings
