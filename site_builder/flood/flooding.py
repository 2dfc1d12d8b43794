"""Where a level 5 bulletin says that a river floods, or may: each place with its own cause and districts.

A telegram has no field for a place or a cause. Both are read from the sentences of its 主文, its lists of flooded
districts and its headline, in that order of trust. Words that fit no phrase still give a flooding, with no place.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise

from site_builder.flood.bulletin import Bulletin, Districts, FloodedPlace
from site_builder.flood.flooding_phrases import FEARS, cause_in, flooded_places_in, places_listed_in
from site_builder.flood.levels import Level
from site_builder.flood.quick_table import Column, QuickTable, announced_level

CONFIRMED, FEARED = "氾濫発生", "氾濫切迫"
_PLACES_LABEL = "氾濫発生箇所："
_AFTER_PLACES = re.compile(r"\s+\S*(?:氾濫が|氾濫のおそれ|峠を越え)")
_HEADLINE_STRETCHES = re.compile(r"氾濫のおそれがある区間：(\S+)")
_LIST_ORIGIN = re.compile(r"(.+?)(?:地点|付近)?からの氾濫")
_BANK = re.compile(r"\((?:左|右|両|左右)岸\)")
_QUALIFIERS = tuple("0123456789.上中下東西南北新大小")  # 下森子 is not 森子, nor is 12.4k 2.4k.


@dataclass(frozen=True, slots=True, kw_only=True)
class Flooding:
    """One flooded place, or one station's stretch that may be flooding."""

    key: str  # It stays the same through a flood, however fully each bulletin spells the place.
    confirmed: bool  # 氾濫発生. Otherwise it is only feared: 氾濫切迫.
    place: str  # 戸沢村蔵岡地区（左岸）, or a feared stretch's station. Empty where the bulletin names none.
    cause: str = ""  # 越水, 溢水, 堤防決壊 and so on, in the bulletin's words.
    since: datetime
    towns: tuple[Districts, ...] = ()  # Those that the water may reach. With no districts, it may reach all of one.
    beside: tuple[str, ...] = ()  # The keys of other towns on the same stretch, which are at level 5 as well.

    @property
    def name(self) -> str:
        return CONFIRMED if self.confirmed else FEARED

    @property
    def summary(self) -> str:
        return flooding_summary(self.name, self.place, self.cause)

    def concerns(self, town: str) -> bool:
        return town in self.beside or any(each.town.key == town for each in self.towns)

    def covers_all_of(self, town: str) -> bool:
        return any(each.town.key == town and not each.names for each in self.towns)

    def districts_of(self, town: str) -> tuple[str, ...]:
        """Empty where it covers the whole town, and where the town is only beside it."""
        if self.covers_all_of(town):
            return ()
        return tuple(dict.fromkeys(name for each in self.towns if each.town.key == town for name in each.names))


def flooding_summary(name: str, place: str, cause: str) -> str:
    """氾濫発生：森子　地先（左岸）で越水"""
    if name == FEARED:
        return f"{name}：{place}基準観測所の受け持ち区間で氾濫しているおそれ"
    details = "で".join(filter(None, (place, cause)))
    return f"{name}：{details}" if details else name


@dataclass(kw_only=True)
class _Report:
    """What the parts of one bulletin say of one flooded place."""

    place: str
    cause: str = ""
    stations: tuple[str, ...] = ()
    towns: tuple[Districts, ...] = ()


def floodings_of(bulletin: Bulletin, table: QuickTable, earlier: Sequence[Flooding]) -> tuple[Flooding, ...]:
    """The confirmed ones come first. `earlier` are those of the flood's previous bulletin."""
    if bulletin.lifts or bulletin.cancelled or not (bulletin.level is Level.EMERGENCY or bulletin.flooded):
        return ()
    reports = _reports(bulletin)
    confirmed_before = [each for each in earlier if each.confirmed]
    confirmed = _confirmed(bulletin, table, reports, confirmed_before)
    feared = _feared(bulletin, table, reports, [each for each in earlier if not each.confirmed])
    if not confirmed:
        confirmed = _confirmed_without_a_place(bulletin, table, confirmed_before)
    return (*confirmed, *feared) or tuple(earlier)  # A bulletin that names no place takes none back.


def _headline_confirms(bulletin: Bulletin) -> bool:
    headline = bulletin.headline
    says_it_floods = CONFIRMED in headline + bulletin.kind_name or "氾濫が" in headline
    only_fears = FEARED in headline or "おそれ" in headline or "氾濫発生水位" in headline
    return f"《{CONFIRMED}》" in headline or (says_it_floods and not only_fears)


def _confirmed_without_a_place(bulletin: Bulletin, table: QuickTable, earlier: list[Flooding]) -> list[Flooding]:
    """The floodings of a report that names no place.

    It speaks of those that are known, unless it gives a cause that none of them has.
    """
    causes = [cause for main in bulletin.main_texts for _place, cause in flooded_places_in(main.text)]
    if not causes and not _headline_confirms(bulletin):
        return []
    cause = next(filter(None, causes), _cause_in(bulletin.headline))
    if earlier and (not cause or any(cause in each.cause for each in earlier)):
        return earlier
    unplaced = _confirmed(bulletin, table, [_Report(place="", cause=cause)], earlier)
    return [*(each for each in earlier if each.place), *unplaced]


def _reports(bulletin: Bulletin) -> list[_Report]:
    reports: list[_Report] = []
    for main in bulletin.main_texts:
        for place, cause in flooded_places_in(main.text):
            if place:
                report = _report_of(place, reports)
                is_a_breach = "決壊" in cause or "破堤" in cause  # It is graver than the overflow that led to it.
                if is_a_breach or not report.cause:
                    report.cause = cause
                report.stations += main.stations
    # The headline has a group of places for each cause. With one group, its cause may be only the newest place's.
    parts, in_main_texts = bulletin.headline.split(_PLACES_LABEL), list(reports)
    for lead, group in pairwise(parts):
        for place in _places_in_headline(_AFTER_PLACES.split(group)[0].strip(), bulletin):
            report = _report_of(place, reports, in_main_texts)
            report.cause = report.cause or (_cause_in(lead) if len(parts) > 2 else "")
    _add_district_lists(bulletin.flooded, reports)
    return reports


def _places_in_headline(group: str, bulletin: Bulletin) -> list[str]:
    """A place's own name can hold a comma. The next place starts with its river, or follows a bank in brackets."""
    places: list[str] = []
    names_rivers = _without_river(group, bulletin) != group
    for words in filter(None, group.split("、")):
        place = _without_river(words, bulletin)
        if places and names_rivers and place == words and not places[-1].endswith(("）", ")")):
            places[-1] += f"、{words}"
        else:
            places.append(place)
    return places


def _add_district_lists(lists: Sequence[FloodedPlace], reports: list[_Report]) -> None:
    for listed in lists:
        origin = _LIST_ORIGIN.match(listed.text)
        for place in places_listed_in(origin[1]) if origin else [""]:
            for report in _origins_of_list(place, reports, is_the_only_list=len(lists) == 1):
                report.towns += listed.towns


def _origins_of_list(place: str, reports: list[_Report], is_the_only_list: bool) -> list[_Report]:
    """A list may name its place with no bank, so two lists of one name go to the two banks in order."""
    matching = [report for report in reports if _plain(report.place) == _plain(place)]
    matching = matching or [report for report in reports if _is_same_place(report.place, place, exactly=True)]
    matching = matching or [report for report in reports if _is_same_place(report.place, place)]
    if not matching and (not place or (is_the_only_list and len(reports) == 1)):
        matching = reports
    without_a_list = [report for report in matching if not report.towns]
    if without_a_list and not is_the_only_list:
        return without_a_list[:1]
    return matching or [_report_of(place, reports)]


def _report_of(place: str, reports: list[_Report], spelt_otherwise: Sequence[_Report] = ()) -> _Report:
    """The one of that place, which is added if it is the first.

    One part of a bulletin spells a place one way, so only those from another part may be `spelt_otherwise`.
    """
    for report in reports:
        if _plain(report.place) == _plain(place):
            return report
    for report in spelt_otherwise:
        if any(_is_same_place(name, place) for name in report.place.split("、")):
            return report
    reports.append(_Report(place=place.strip()))
    return reports[-1]


def _confirmed(
    bulletin: Bulletin, table: QuickTable, reports: list[_Report], earlier: list[Flooding]
) -> list[Flooding]:
    known = [_earlier_of(report, reports, earlier) for report in reports]
    floodings = []
    for report, before in zip(reports, known, strict=True):
        # The headline gives one cause, which can only be that of its one place, or of its one new place.
        is_the_headlines = len(reports) == 1 or (before is None and known.count(None) == 1)
        cause = report.cause or (_cause_in(bulletin.headline) if is_the_headlines else "")
        stretch = [each for column in table.columns if column.report.key in report.stations for each in column.towns]
        towns = report.towns or (before.towns if before else ())
        towns = towns or tuple(Districts(each.town) for each in stretch) or _towns_at_level_5(table)
        flooding = Flooding(
            key=before.key if before else _plain(report.place),
            confirmed=True,
            place=report.place,
            cause=cause or (before.cause if before else ""),
            since=before.since if before else bulletin.issued_at,
            towns=towns,
            beside=tuple(each.town.key for each in stretch) or (before.beside if before else ()),
        )
        is_spelt_shorter = before is not None and len(before.place) > len(report.place)
        floodings.append(replace(flooding, place=before.place) if before and is_spelt_shorter else flooding)
    return floodings


def _earlier_of(report: _Report, reports: list[_Report], earlier: list[Flooding]) -> Flooding | None:
    for flooding in earlier:
        if _plain(flooding.place) == _plain(report.place):
            return flooding
    spelt_out = {_plain(other.place) for other in reports}
    unclaimed = [flooding for flooding in earlier if _plain(flooding.place) not in spelt_out]
    for flooding in unclaimed:
        namesakes = [other for other in reports if _is_same_place(flooding.place, other.place)]
        if namesakes and namesakes[0] is report:
            return flooding
    return None


def _feared(bulletin: Bulletin, table: QuickTable, reports: list[_Report], earlier: list[Flooding]) -> list[Flooding]:
    """The stretches at level 5 on which no flooding is reported."""
    flooding_stations = {key for report in reports for key in report.stations}
    columns: dict[str, Column | None] = {}
    for main in bulletin.main_texts:
        only_fears = FEARS.search(main.text) and "災害が発生しています" not in main.text
        if announced_level(main.text) is Level.EMERGENCY and only_fears:
            for column in table.columns:
                if column.report.key in main.stations and column.report.key not in flooding_stations:
                    columns[column.report.name] = column
    named = _HEADLINE_STRETCHES.search(bulletin.headline)
    for words in named[1].split("、") if named and not columns else ():
        name = _without_river(words.removesuffix("受け持ち区間").removesuffix("基準観測所"), bulletin)
        column_named = next((column for column in table.columns if name.endswith(column.report.name)), None)
        columns[column_named.report.name if column_named else name] = column_named
    since = {flooding.place: flooding.since for flooding in earlier}
    return [
        Flooding(
            key=f"?{name}",
            confirmed=False,
            place=name,
            since=since.get(name, bulletin.issued_at),
            towns=(stretch.towns if stretch else ()) or _towns_at_level_5(table),
        )
        for name, stretch in columns.items()
    ]


def _towns_at_level_5(table: QuickTable) -> tuple[Districts, ...]:
    return tuple(Districts(row.town) for row in table.rows if row.level is Level.EMERGENCY)


def _cause_in(words: str) -> str:
    return cause_in(words.partition(_PLACES_LABEL)[0])


def _without_river(words: str, bulletin: Bulletin) -> str:
    """A headline writes the river's name before each place."""
    names = {
        bulletin.area_name,
        *(river.name for river in bulletin.rivers),
        *(each.river for each in bulletin.stations),
    }
    river = max((name for name in names if words.startswith(name)), key=len, default="")
    return words.removeprefix(river) or words


def _plain(place: str) -> str:
    return "".join(unicodedata.normalize("NFKC", place).split())


def _is_same_place(one: str, other: str, exactly: bool = False) -> bool:
    """One may lack the prefecture, the river or the bank; with `exactly`, only the bank. Two banks are two places."""
    one, other = _plain(one), _plain(other)
    banks = [_BANK.findall(one), _BANK.findall(other)]
    if all(banks) and banks[0] != banks[1]:
        return False
    shorter, longer = sorted((_stem(one), _stem(other)), key=len)
    if exactly:
        return shorter == longer
    return bool(shorter) and longer.endswith(shorter) and not longer.removesuffix(shorter).endswith(_QUALIFIERS)


def _stem(place: str) -> str:
    return re.sub(r"\([^()]*岸\)", "", place).removesuffix("付近").removesuffix("地点").removesuffix("地先")
