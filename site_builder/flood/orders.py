"""Evacuation orders (避難情報), which only a municipality issues. The site relays them and never infers one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum
from itertools import accumulate

from site_builder.flood.levels import Level

ORDER_NAMES = {Level.WARNING: "高齢者等避難", Level.URGENT: "避難指示", Level.EMERGENCY: "緊急安全確保"}
# An order never lapses. After this long without a word, its page says so and the desk asks whether it still holds.
OLD_AFTER = timedelta(hours=12)
LIFTED_SHOWN_FOR = timedelta(hours=24)
CLOCKS_DIFFER_BY = timedelta(minutes=10)  # A time further ahead than this is taken for a slip.
_AREAS_SHOWN = 54  # In characters.


class OrderHazard(StrEnum):
    FLOOD = "flood"
    RAIN = "rain"
    LANDSLIDE = "landslide"
    SURGE = "surge"

    @property
    def japanese(self) -> str:
        return {"flood": "洪水", "rain": "大雨による浸水", "landslide": "土砂災害", "surge": "高潮"}[self]


@dataclass(frozen=True, kw_only=True, slots=True)
class Order:
    id: str  # It stays the same while the order is raised, widened, corrected and lifted.
    town: str
    level: Level
    hazard: OrderHazard
    areas: tuple[str, ...]  # In the municipality's own words.
    issued_at: datetime
    confirmed_at: datetime | None = None  # When the municipality last changed it, or said that it still holds.
    lifted_at: datetime | None = None
    reason: str = ""
    households: int | None = None
    people: int | None = None
    drill: bool = False
    is_old: bool = False  # Set by `orders_at`: it is in force, and nobody has confirmed it for OLD_AFTER.

    @property
    def name(self) -> str:
        return ORDER_NAMES[self.level]

    @property
    def key(self) -> str:
        """Which of a language's `badge`, `state_name` and `meaning` strings are its own."""
        return f"order_{self.level}"

    @property
    def tone(self) -> str:
        return f"l{self.level}"

    @property
    def first_areas(self) -> tuple[str, ...]:
        """The order's first areas, as many as a phone shows in three lines.

        A long list would push every other danger off its screen.
        """
        lengths = accumulate(len(area) + 1 for area in self.areas)
        return self.areas[: max(sum(length <= _AREAS_SHOWN for length in lengths), 1)]

    @property
    def further_areas(self) -> tuple[str, ...]:
        return self.areas[len(self.first_areas) :]

    @property
    def last_confirmed(self) -> datetime:
        return max(self.issued_at, self.confirmed_at or self.issued_at)

    @property
    def last_word(self) -> datetime:
        return max(self.last_confirmed, self.lifted_at or self.issued_at)

    def precedence(self, now: datetime) -> tuple[int, bool, int, int]:
        """Of two copies of one order the higher counts: the later, else the lifted, else the graver or the wider.

        A time in the future counts for nothing, or a mistyped year could never be corrected.
        """
        times = (self.issued_at, self.confirmed_at, self.lifted_at)
        latest = max((int(time.timestamp()) for time in times if time and time <= now + CLOCKS_DIFFER_BY), default=0)
        return max(latest, 0), not self.in_force_at(now), int(self.level), len(self.areas)

    def in_force_at(self, now: datetime) -> bool:
        """An order dated after the clock is in force, since the clock may be what is wrong."""
        return self.lifted_at is None or now < self.lifted_at

    @property
    def moments(self) -> list[datetime]:
        """When the clock alone changes what is said of it."""
        times = [self.issued_at, self.last_confirmed, self.last_confirmed + OLD_AFTER]
        return [*times, self.lifted_at, self.lifted_at + LIFTED_SHOWN_FOR] if self.lifted_at else times


@dataclass(frozen=True, kw_only=True, slots=True)
class TownOrders:
    """What one municipality has entered. Nothing entered does not mean that it has issued nothing."""

    in_force: tuple[Order, ...] = ()  # Gravest first, then newest first.
    lifted: tuple[Order, ...] = ()  # Within LIFTED_SHOWN_FOR, newest first.
    unreadable: bool = False  # A file that may hold one of its orders cannot be read.
    as_of: datetime | None = None  # The municipality's last word, however long ago.
    lifted_earlier: tuple[Order, ...] = ()  # No page shows these, but a recipient may not have heard of the lifting.

    @property
    def level(self) -> Level | None:
        return self.in_force[0].level if self.in_force else None

    @property
    def has_news(self) -> bool:
        return bool(self.in_force or self.lifted or self.unreadable)


def orders_at(orders: Iterable[Order], now: datetime, *, unreadable: bool = False) -> TownOrders:
    """One municipality's orders as they stand at `now`."""
    in_force, lifted, lifted_earlier, words = [], [], [], []
    for order in sorted(orders, key=lambda order: order.id):
        words += [time for time in (order.last_confirmed, order.lifted_at) if time and time <= now]
        if order.in_force_at(now):
            in_force.append(replace(order, lifted_at=None, is_old=now >= order.last_confirmed + OLD_AFTER))
        elif order.lifted_at and now < order.lifted_at + LIFTED_SHOWN_FOR:
            lifted.append(order)
        else:
            lifted_earlier.append(order)
    in_force.sort(key=lambda order: (order.level, order.issued_at), reverse=True)
    lifted.sort(key=lambda order: order.lifted_at or now, reverse=True)
    return TownOrders(
        in_force=tuple(in_force),
        lifted=tuple(lifted),
        unreadable=unreadable,
        as_of=max(words, default=None),
        lifted_earlier=tuple(lifted_earlier),
    )
