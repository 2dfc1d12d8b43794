"""A table's layout: the role of each column, and what each column of values holds."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from site_builder.flood.readings import Datum, Quantity
from site_builder.messages import _
from site_builder.sources.gauges.cells import plain
from site_builder.sources.gauges.days import Day
from site_builder.sources.gauges.heading import says_utc
from site_builder.sources.gauges.meaning import Meaning, Phase, meaning_of
from site_builder.sources.gauges.roles import Role


class Measure(NamedTuple):
    """A column of values."""

    column: int
    station: str  # Empty where another column, or the title rows, give it.
    quantity: Quantity | None  # None where another column may give it; otherwise a level.
    unit: str = ""
    rain_minutes: int = 0
    flag_column: int | None = None
    symbols: bool = True  # Whether that column holds flags, and not remarks.
    datum: Datum | None = None
    phase: Phase = Phase.UNSAID
    ahead: int = 0
    unsettled: bool = False  # Its heading names several quantities, so each row must say which.
    jma: bool = False  # Its marks and flags are JMA's.

    @property
    def meaning(self) -> Meaning:
        quantities: tuple[Quantity, ...] = (self.quantity,) if self.quantity else ()
        if self.unsettled:
            quantities = tuple(Quantity)
        return Meaning(quantities, self.unit, self.rain_minutes, self.datum, self.phase, self.ahead)


@dataclass
class Layout:
    first_row: int  # Counted from 0.
    width: int
    roles: dict[str, list[int]]
    measures: list[Measure]
    titles: dict[str, str] = field(default_factory=dict)
    heading: list[str] = field(default_factory=list)  # The heading's own row, as written.
    labels: list[str] = field(default_factory=list)  # Each column's heading, with the rows under it.
    asides: dict[int, str] = field(default_factory=dict)  # What each column that is passed over holds.
    day: Day = field(default_factory=Day)  # As much of a date as the titles give.
    as_of: int | None = None  # The time of day in a title such as 9時現在, in seconds.

    @property
    def utc(self) -> bool:
        return any(map(self.is_utc, self.roles.get(Role.TIME, ())))

    @property
    def has_forecast_times(self) -> bool:
        """A 予測時刻, or a 対象時刻 beside a 発表時刻."""
        times = [self.label(column) for column in self.columns(Role.TIME)]
        is_target = any(re.search("(?i)対象|valid", label) for label in times)
        is_issued = any(re.search("(?i)発表|初期|基準[時日]|issue", label) for label in self.labels)
        return (is_target and is_issued) or any(meaning_of(label).phase is Phase.FORECAST for label in times)

    def is_utc(self, column: int) -> bool:
        label = plain(self.label(column))
        return says_utc(label) or ("zone" in self.titles and "JST" not in label.upper())

    def label(self, column: int) -> str:
        labels = self.labels or self.heading
        return labels[column] if column < len(labels) else ""

    def named(self, column: int) -> str:
        """A column as a message names it."""
        label = " ".join(self.label(column).split())[:40]
        return (
            _("column {number} ({label})", number=column + 1, label=label)
            if label
            else _("column {number}", number=column + 1)
        )

    def columns(self, *roles: Role) -> list[int]:
        found = []
        for role in roles:
            found += self.roles.get(role, [])
        return found

    def assign(self, column: int, role: Role, aside: str = "") -> None:
        """Give a column this role, in place of any other."""
        for other, columns in list(self.roles.items()):
            self.roles[other] = [kept for kept in columns if kept != column]
            if not self.roles[other]:
                del self.roles[other]
        self.roles.setdefault(role, []).append(column)
        if aside:
            self.asides[column] = aside
