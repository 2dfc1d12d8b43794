"""A place's dangers as the wall and the dashboards show them, and as the wall's alarm compares them."""

from dataclasses import dataclass
from datetime import datetime

from site_builder.flood.alerts import Alert
from site_builder.flood.dangers import Danger, DangerKind, flooding_key
from site_builder.flood.flooding import Flooding
from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.orders import Order
from site_builder.flood.places import Names
from site_builder.flood.summary import RiverSummary
from site_builder.flood.verdict import Verdict
from site_builder.flood.warnings import CriteriaPeriod

_NAMED_BY_LEVEL = (DangerKind.RIVER, DangerKind.WARNING)


@dataclass(frozen=True, slots=True, kw_only=True)
class ListedDanger:
    """A danger in a list or on a card.

    It holds only what is shown, so that a card is rendered again only when that changes.
    """

    key: str  # Unique in its place.
    kind: str
    verdict: Verdict
    name: str = ""  # In the official Japanese.
    where: Names | None = None  # The river, or the part of a municipality.
    since: datetime | None = None  # Left out beside a level, whose time the card has.
    place: str = ""  # Of a flooding, with its cause. Of one that is only feared, the station.
    confirmed: bool = False  # Of a flooding.
    order: Order | None = None
    alert: Alert | None = None
    outlook: tuple[CriteriaPeriod, ...] = ()
    gives_the_level: bool = False  # The place's own badge has the same words.
    goes_without_saying: bool = False  # It gives the level, and a line of its own would add nothing.

    @property
    def is_named_by_level(self) -> bool:
        return self.kind in _NAMED_BY_LEVEL

    @property
    def is_flooding(self) -> bool:
        return self.kind == DangerKind.FLOODING

    @property
    def is_feared_flooding(self) -> bool:
        return self.is_flooding and not self.confirmed

    @property
    def is_marked_on_rows(self) -> bool:
        """Whether a dashboard's row names it, since no badge could."""
        return not (self.is_named_by_level or self.order or self.alert or self.is_feared_flooding)

    @property
    def is_advisory(self) -> bool:
        """Level 2 calls for no evacuation, so it sounds the alarm only by raising its place's level."""
        return self.verdict.top_level is Level.ADVISORY

    def would_rise_in(self, period: CriteriaPeriod) -> bool:
        """Whether an outlook may be of a higher level than the present one. Even a crowded wall shows those."""
        return period.level is None or period.level > (self.verdict.level or 0)

    @property
    def step(self) -> int:
        """A rise in this is worth an alarm. Confirmed flooding is a step above feared flooding."""
        return self.verdict.step * 2 + self.confirmed


def dangers_of_town(town: Municipality) -> tuple[ListedDanger, ...]:
    badge = town.verdict.agencies.key
    giving = [danger.key for danger in town.dangers if danger.kind in _NAMED_BY_LEVEL and danger.verdict.key == badge]
    return tuple(_listed(danger, town.code, giving) for danger in town.dangers)


def _listed(danger: Danger, town: str, giving_the_level: list[str]) -> ListedDanger:
    if danger.flooding:
        return _flooding(danger.key, danger.flooding, danger.verdict, danger.where)
    part = danger.warning.part if danger.warning else None
    return ListedDanger(
        key=danger.key.removesuffix(town),  # Without it, a thousand cards compress to much less.
        kind=danger.kind,
        verdict=danger.verdict,
        name=danger.name,
        where=part if danger.warning else danger.where,
        since=None if danger.kind in _NAMED_BY_LEVEL else danger.since,
        order=danger.order,
        alert=danger.alert,
        outlook=danger.periods,
        gives_the_level=danger.key in giving_the_level or danger.alert is not None,
        goes_without_saying=giving_the_level == [danger.key] and not part,
    )


def dangers_of_river(river: RiverSummary) -> tuple[ListedDanger, ...]:
    """A river's flooded places. Its level is all that there is to say besides."""
    if river.shown is None or river.verdict.level is not Level.EMERGENCY:
        return ()
    return tuple(
        _flooding(flooding_key(river.code, flooding), flooding, river.verdict, river.names)
        for flooding in river.shown.floodings
    )


def _flooding(key: str, flooding: Flooding, verdict: Verdict, river: Names) -> ListedDanger:
    return ListedDanger(
        key=key,
        kind=DangerKind.FLOODING,
        verdict=verdict,
        name=flooding.name,
        where=river,
        since=flooding.since,
        place=f"{flooding.place} {flooding.cause}".strip(),
        confirmed=flooding.confirmed,
        gives_the_level=not flooding.confirmed,
    )
