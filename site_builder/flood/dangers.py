"""A municipality's dangers. The verdict ranks a place; people act on each danger by itself.

Pages, JSON, feeds and messages all follow this list. A new family of telegrams needs nothing here: the alerts
in its report become dangers.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from site_builder.flood.alerts import Alert
from site_builder.flood.flooding import Flooding
from site_builder.flood.levels import Level
from site_builder.flood.orders import Order, OrderHazard
from site_builder.flood.places import Names
from site_builder.flood.town_river import TownRiver
from site_builder.flood.verdict import Caveat, State, Verdict
from site_builder.flood.warnings import CriteriaPeriod, Hazard
from site_builder.flood.weather import WeatherWarning


class DangerKind(StrEnum):
    """In the order in which dangers of one level are listed."""

    ORDER = "order"  # The municipality's own evacuation order.
    FLOODING = "flooding"  # A flooded place, or a stretch that may be flooding.
    RIVER = "river"
    WARNING = "warning"  # One weather hazard in one part of the municipality.
    ALERT = "alert"  # It has no level, and is shown for a fixed time.


@dataclass(frozen=True, slots=True, kw_only=True)
class Danger:
    key: str  # Unique in its municipality, and the same for as long as the danger lasts, whatever its level.
    kind: DangerKind
    verdict: Verdict  # Its own level and caveats, as if it were the only danger.
    name: str  # What it is, in the official Japanese. Empty where no bulletin's name fits this municipality's level.
    where: Names  # The river, the warning's area, or the municipality that gave the order.
    since: datetime | None  # When it came to its present level, if that is known.
    issued_at: datetime | None  # Of the latest word on it.
    districts: tuple[str, ...] = ()
    whole_town: bool = False  # It may reach any part of the municipality, so `districts` is empty.
    # What it was made from. A flooding also has its river.
    river: TownRiver | None = None
    flooding: Flooding | None = None
    warning: WeatherWarning | None = None
    order: Order | None = None
    alert: Alert | None = None

    @property
    def level(self) -> Level | None:
        return self.verdict.top_level

    @property
    def caveats(self) -> tuple[Caveat, ...]:
        return self.verdict.caveats

    @property
    def hazard(self) -> Hazard | OrderHazard | None:
        return self.order.hazard if self.order else self.verdict.hazard

    @property
    def periods(self) -> tuple[CriteriaPeriod, ...]:
        """JMA's outlook, less what has passed."""
        return tuple(period for period in self.warning.periods if not period.passed) if self.warning else ()


def gravest_first(dangers: Iterable[Danger]) -> tuple[Danger, ...]:
    """The dangers by level, then by kind.

    Beyond that they keep their order. One whose level may be any comes before level 2.
    """
    kinds = list(DangerKind)
    return tuple(sorted(dangers, key=lambda danger: (-danger.verdict.step, kinds.index(danger.kind))))


def river_dangers(river: TownRiver) -> list[Danger]:
    """The river itself, if it needs attention in this municipality, and each flooding that concerns it."""
    if not river.verdict.needs_attention:
        return []
    exposure, brief = river.exposure, river.brief
    level = exposure.standing.level
    floodings = [_flooding_danger(river, flooding) for flooding in river.floodings]
    stations = river.leading_stations
    whole_town = any(danger.whole_town for danger in floodings) or any(not each.districts for each in stations)
    districts = [name for each in floodings for name in each.districts]
    districts += [name for station in stations for name in station.districts]
    changed_at, changed_to = exposure.changes[-1] if exposure.changes else (None, None)
    own = Danger(
        key=river_key(river.code),
        kind=DangerKind.RIVER,
        verdict=river.verdict,
        name=brief.kind_name if brief and level and level == river.standing.level else "",
        where=river.names,
        since=changed_at if level and changed_to == level else None,
        issued_at=brief.issued_at if brief else None,
        districts=() if whole_town else tuple(dict.fromkeys(districts)),
        whole_town=whole_town,
        river=river,
    )
    return [*floodings, own]


def _flooding_danger(river: TownRiver, flooding: Flooding) -> Danger:
    town = river.exposure.town.key
    return Danger(
        key=flooding_key(river.code, flooding),
        kind=DangerKind.FLOODING,
        verdict=river.verdict,
        name=flooding.name,
        where=river.names,
        since=flooding.since,
        issued_at=river.brief.issued_at if river.brief else None,
        districts=flooding.districts_of(town),
        whole_town=flooding.covers_all_of(town),
        river=river,
        flooding=flooding,
    )


def river_key(river: str) -> str:
    return f"river:{river}"


def flooding_key(river: str, flooding: Flooding) -> str:
    return f"flooding:{river}:{flooding.key}"


def warning_danger(warning: WeatherWarning) -> Danger:
    return Danger(
        key=warning_key(warning.hazard, warning.area),
        kind=DangerKind.WARNING,
        verdict=warning.verdict,
        name=warning.kind.name,
        where=warning.part or Names(warning.area_name),
        since=warning.since,
        issued_at=warning.issued_at,
        whole_town=warning.part is None,
        warning=warning,
    )


def warning_key(hazard: Hazard, area: str) -> str:
    return f"warning:{hazard}:{area}"


def alert_danger(alert: Alert) -> Danger:
    return Danger(
        key=alert.key,
        kind=DangerKind.ALERT,
        verdict=alert.verdict,
        name=alert.title,
        where=alert.where,
        since=alert.issued_at,
        issued_at=alert.issued_at,
        whole_town=True,
        alert=alert,
    )


def order_danger(order: Order, town: Names) -> Danger:
    return Danger(
        key=order_key(order),
        kind=DangerKind.ORDER,
        verdict=Verdict(State.NONE, None, (), order=order.level),
        name=order.name,
        where=town,
        since=order.issued_at,
        issued_at=order.last_confirmed,
        districts=order.areas,
        order=order,
    )


def order_key(order: Order) -> str:
    return f"order:{order.id}"
