"""Dates a time that is written without its day: by the row above, the title or, for a draft, the clock."""

from datetime import date, datetime
from typing import NamedTuple

from site_builder.flood.clock import JST
from site_builder.messages import _
from site_builder.sources.gauges.days import DAY, HOUR, Day, day_of, midnight, nearest

# Rows this close together may run over midnight with no new date. Over a longer step, nobody can tell.
_STEP = 6 * HOUR
_AHEAD_OF_CLOCK = 3 * HOUR


class _Last(NamedTuple):
    """A series' row before this one."""

    written: Day  # The date that stood above it.
    start: int  # The midnight that its time was counted from.
    seconds: int
    step: int


class Calendar:
    """Is given a table's rows from the top down. `series` tells the stations apart, whose times each start again."""

    def __init__(self, title: Day, now: datetime | None = None) -> None:
        self._now = now.astimezone(JST) if now else None
        self.used_clock = False
        if self._now and title.day and not title.year:
            self.used_clock = True
            title = nearest(title, self._now.date())
        self._anchor = title  # The latest date that was written with its year.
        self._written = title
        self._last: dict[int, _Last] = {}
        self._days: set[Day] = set()
        self._astray: set[int] = set()
        self._lost = False

    def turn_to(self, day: Day, series: int) -> None:
        self._lost = True
        if day.year:
            self._anchor = day
        else:
            day = self._completed(day, series)
        midnight(day)
        self._written, self._lost = day, False

    def lose_track(self) -> None:
        """After a date that cannot be read, the rows below it must not take the one before."""
        self._lost = True

    def seconds(self, clock: int, series: int, dated: bool) -> int:
        """`dated` says that the row has a date of its own, which `turn_to` has been given."""
        if self._lost:
            raise ValueError(_("has no date, and the one above it cannot be read"))
        last = self._last.get(series)
        if last and last.written == self._written and not dated:
            start = _following(last, clock, any_order=self._now is not None)
            step = start + clock - last.seconds or last.step
        elif not last and not dated and (series in self._astray or self._starts_second_block(clock)):
            self._astray.add(series)
            raise ValueError(_("is out of order, so its day is unclear. Write its date"))
        else:
            start, step = self._start(clock), 0
        self._days.add(self._written)
        self._last[series] = _Last(self._written, start, start + clock, step)
        return start + clock

    def _starts_second_block(self, clock: int) -> bool:
        """After one station has run through several dates, the next may begin on any of them."""
        if len(self._last) != 1 or len(self._days) < 2:
            return False
        (above,) = self._last.values()
        return above.written == self._written and not 0 <= above.start + clock - above.seconds <= _STEP

    def _start(self, clock: int) -> int:
        if all(self._written):
            return midnight(self._written)
        if self._now is None:
            raise ValueError(_("has no date. Write one beside it, in a row above or in the title, as 2026年7月7日"))
        self.used_clock = True
        latest = int(self._now.timestamp()) + _AHEAD_OF_CLOCK
        return midnight(day_of(latest - clock))

    def _completed(self, day: Day, series: int) -> Day:
        last = self._last.get(series)
        known = day_of(last.start) if last else self._anchor
        if not day.month and not last and all(self._written):
            known = self._written
        if known.year and (day.month or known.month):
            stated = Day(known.year, day.month or known.month, day.day)
            if not all(known):
                return stated
            # The year or the month turns only between neighbouring days.
            close = nearest(day, date(*known))
            reach = 31 if day.month else 1
            return close if abs((date(*close) - date(*known)).days) <= reach else stated
        if self._now is None:
            missing = _("year") if day.month else _("year and month")
            raise ValueError(
                _("has no {missing}. Write the whole date here, in a row above or in the title", missing=missing)
            )
        self.used_clock = True
        return nearest(day, self._now.date())


def _following(last: _Last, clock: int, any_order: bool) -> int:
    """The midnight that a time is counted from, under a row of the same date. A draft checks its own order."""
    step = last.start + clock - last.seconds
    if step < 0 and step + DAY <= _STEP and last.step >= 0:
        return last.start + DAY
    turns_back = step < -_STEP or (step < 0 and last.step > 0 and not any_order)
    leaps_on = last.step < 0 and step > _STEP
    if turns_back or leaps_on:
        raise ValueError(_("is out of order, so its day is unclear. Write its date"))
    return last.start
