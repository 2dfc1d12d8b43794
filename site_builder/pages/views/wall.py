"""View models of the wall, and of the files that it loads for one prefecture, one municipality or the pinned areas."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from heapq import nlargest
from typing import NamedTuple

from site_builder import addresses
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Names
from site_builder.flood.summary import Brief, RiverSummary, StationBrief
from site_builder.flood.verdict import State, Verdict, level_rank
from site_builder.pages.views.listed_dangers import ListedDanger, dangers_of_town
from site_builder.pages.views.listing import with_one_doubt
from site_builder.pages.views.town_table import TownRow, town_row

NEWS = 10


class WallNews(NamedTuple):
    time: datetime
    names: Names
    verdict: Verdict
    others: int = 0  # Municipalities of the same prefecture that changed to the same at the same time.
    brief: Brief | None = None


class StationCard(NamedTuple):
    key: str
    river: Names
    river_verdict: Verdict
    station: StationBrief

    @property
    def rank(self) -> int:
        return level_rank(self.station.level) if self.river_verdict.in_force else 0


class FollowedArea(NamedTuple):
    """What the wall adds for an area that it is asked to follow."""

    page: str
    names: Names
    verdict: Verdict
    stations: tuple[str, ...]  # The keys of their cards.
    row: TownRow | None = None  # None for a river.
    rivers: tuple[tuple[Names, Verdict], ...] = ()  # Each with what it means for this municipality.
    dangers: tuple[ListedDanger, ...] = ()  # Only for a wall without its script. With it, the area's card has them.


class Offices(NamedTuple):
    areas: list[FollowedArea]
    stations: list[StationCard]


class Wall(NamedTuple):
    """The `wall` of wall.html."""

    details: Mapping[str, Mapping[str, str]]  # By prefecture and then language, the address of its file.
    homes: dict[str, str]  # The prefecture whose file has each river that has something to show there.
    town: str  # What it shows by default: the municipality that the site is for, if any.
    own: Offices | None  # That municipality's, in the page, so that it needs no script.

    def files(self, language: str) -> dict[str, str]:
        return {code: paths[language] for code, paths in self.details.items()}


def wall_of(
    rivers: Sequence[RiverSummary],
    towns: Sequence[Municipality],
    details: Mapping[str, Mapping[str, str]],
    elsewhere: str,
    home_town: str | None,
) -> Wall:
    homes = {}
    for river in rivers:
        if river.needs_attention or any(station.latest for station in river.described):
            homes[river.code] = next((code for code in river.prefectures if code in details), elsewhere)
    own = [town for town in towns if town.code == home_town]
    if not own:
        return Wall(details, homes, "", None)
    offices = offices_of(rivers, own)
    office = offices.areas[-1]._replace(dangers=dangers_of_town(own[0]))
    stations = [card for card in offices.stations if card.key in office.stations]
    return Wall(details, homes, own[0].code, Offices([office], stations))


def news_of(bulletins: Sequence[tuple[Brief, Names]], towns: Iterable[Municipality]) -> list[WallNews]:
    """The latest bulletins, evacuation orders, alerts and changes of municipalities' levels, newest first."""
    news = [WallNews(brief.issued_at, names, brief.verdict, brief=brief) for brief, names in bulletins]
    told = {brief.issued_at for brief, _ in bulletins}
    together: defaultdict[tuple[datetime, str, Verdict], list[Names]] = defaultdict(list)
    for town in towns:
        follows_a_bulletin = town.changed_at in told and not town.verdict.hazard
        if town.changed_at and not follows_a_bulletin:
            level = with_one_doubt(replace(town.verdict.agencies, alerts=()))
            together[town.changed_at, town.code[:2], level].append(town.names)
        for time, verdict in dict.fromkeys((alert.sent_at, alert.verdict) for alert in town.alerts if alert.is_danger):
            together[time, town.code[:2], verdict].append(town.names)
        for order in town.orders.in_force if town.orders else ():
            news.append(WallNews(order.issued_at, town.names, Verdict(State.NONE, None, (), order=order.level)))
    news += [WallNews(time, names[0], verdict, len(names) - 1) for (time, _, verdict), names in together.items()]
    return nlargest(NEWS, news, key=lambda item: (item.time, item.verdict.rank))


def offices_of(rivers: Sequence[RiverSummary], towns: Sequence[Municipality]) -> Offices:
    cards: dict[str, StationCard] = {}

    def keys_of(code: str, names: Names, verdict: Verdict, stations: Iterable[StationBrief]) -> list[str]:
        keys = []
        for station in stations:
            # Where there is neither a value nor a bulletin, a card would say nothing.
            if station.latest or station.peak or verdict.in_force:
                key = f"{code}-{station.code}-{station.names.name}"
                keys.append(key)
                cards[key] = StationCard(key, names, verdict, station._replace(districts=()))
        return keys

    areas, whole = [], {river.code: river.described for river in rivers}
    for river in rivers:
        keys = keys_of(river.code, river.names, river.verdict, river.described)
        areas.append(FollowedArea(addresses.river(river.code), river.names, river.verdict, tuple(keys)))
    for town in towns:
        keys = []
        for source in town.sources:
            # A town that no station is known to cover takes the river's level, so all of them matter to it.
            stations = source.exposure.stations or whole.get(source.code, ())
            keys += keys_of(source.code, source.names, source.river_verdict, stations)
        sources = tuple((source.names, source.verdict) for source in town.sources)
        page = addresses.town(town.code)
        areas.append(FollowedArea(page, town.names, town.verdict, tuple(keys), town_row(town), sources))
    return Offices(areas, sorted(cards.values(), key=lambda card: -card.rank))


def details_file(html: str) -> tuple[str, bytes]:
    """The file's address and content. A script, so that the wall also works from a disk.

    Its name is a hash of its content, and only the wall names it, so it is exactly as new as the wall.
    """
    content = f"kawarabanWall({json.dumps(html, ensure_ascii=False)});\n".encode()
    return addresses.wall_details(content), content
