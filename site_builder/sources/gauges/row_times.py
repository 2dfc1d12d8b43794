"""The time of each row of a table."""

import re
from collections.abc import Collection
from datetime import datetime

import numpy as np
import pandas as pd

from site_builder.findings import InputError
from site_builder.messages import _
from site_builder.sources.gauges.arrays import Times
from site_builder.sources.gauges.cells import plain
from site_builder.sources.gauges.columns import Layout
from site_builder.sources.gauges.dating import Calendar
from site_builder.sources.gauges.days import DAY, HOUR, CellTime, day_in, day_of, is_clock, midnight, read_time
from site_builder.sources.gauges.grid import Codes, Grid
from site_builder.sources.gauges.heading import FOOTER, filled, titles_of
from site_builder.sources.gauges.notes import another_table
from site_builder.sources.gauges.roles import TIME_ROLES, Role, role_of
from site_builder.sources.typed_times import looks_timed, read_ahead

NO_TIME = np.iinfo(np.int64).min
_SIMPLE = re.compile(r"20\d\d[-/]\d\d?[-/]\d\d?[ T](?:[01]?\d|2[0-3]):[0-5]\d(?::\d\d)?(\+09:00)?", re.ASCII)
_DATE_HEADING = re.compile(r"(?i)(日付?|date)\W*$")
_LEAD = 3 * HOUR
_GAUGE_STEP = 600
_RESTARTS = (Role.TIME, Role.YEAR, Role.STATION, Role.CODE)
_UNITS = {Role.YEAR: "年", Role.MONTH: "月", Role.DAY: "日", Role.HOUR: "時", Role.MINUTE: "分"}


class RowTimes:
    def __init__(self, grid: Grid, layout: Layout, now: datetime | None, explained: Collection[int] = ()) -> None:
        """`explained` are the rows that are known to be words."""
        self._grid, self._layout, self._now, self._explained = grid, layout, now, explained
        self.used_clock = False
        self.assumed_present = False  # A 現況 had no time of its own.
        self._whole = layout.columns(Role.TIME)[:2]
        self._parts = [role for role in _UNITS if layout.columns(role)]
        self._columns = [*self._whole, *(layout.columns(role)[0] for role in self._parts)]
        self._is_date = [bool(_DATE_HEADING.search(plain(layout.label(column)))) for column in self._whole]
        self._is_utc = [layout.is_utc(column) for column in self._whole]
        self._are_parts_utc = any(map(layout.is_utc, layout.columns(Role.HOUR)))
        self._codes, self._cells = grid.combined(self._columns)
        # Only a draft has a clock. In a gauge file, a forecast must never pass for an observation.
        self._ahead = self._times_ahead() if now else {}
        # 0010 is saved by Excel as 10, which beside 2350 is not ten o'clock.
        self._is_hhmm = [self._has_hhmm(index) for index in range(len(self._whole))]

    def seconds(self, series: Codes) -> Times:
        """NO_TIME for a row that has none. `series` tells the stations apart, whose times each start again."""
        seconds = self._simple()
        typed: dict[int, CellTime | None] = {}
        for index in np.flatnonzero(seconds == NO_TIME).tolist():
            time = None if index in self._ahead else self._read(index)
            if time and time.day and time.day.year and time.clock is not None:
                seconds[index] = midnight(time.day) + time.clock
            typed[index] = time
        if any(map(_lacks_year, typed.values())):
            times = self._dated_in_order(seconds, typed, series)
        else:
            for index, time in typed.items():
                # A blank time beside a date is not midnight, but Excel writes midnight as a date alone.
                if time and time.day and time.clock is None and not self._has_clock_column():
                    seconds[index] = midnight(time.day)
            times = seconds[self._codes]
        if self._ahead and self._now:
            self._count_from_observations(times, series, int(self._now.timestamp()))
        self._check_timeless(times, typed)
        return times

    def _times_ahead(self) -> dict[int, int]:
        """The offset in seconds, for each time such as 現況 or 1時間後. A time of day beside it counts instead."""
        ahead = {}
        for index, cells in enumerate(self._cells):
            spans = [span for cell in cells[: len(self._whole)] if (span := read_ahead(cell)) is not None]
            if spans and not any(map(is_clock, cells)):
                ahead[index] = int(spans[0].total_seconds())
        return ahead

    def _count_from_observations(self, times: Times, series: Codes, now: int) -> None:
        """1時間後 counts from its station's observation: the latest row above it that is not yet to come."""
        observed: dict[int, int] = {}
        for row, (index, key) in enumerate(zip(self._codes.tolist(), series.tolist(), strict=True)):
            ahead = self._ahead.get(index)
            if ahead is None:
                if times[row] != NO_TIME and (key not in observed or observed[key] < times[row] <= now + _GAUGE_STEP):
                    observed[key] = int(times[row])
            elif len(filled(self._grid.row(row))) == 1:  # A line that heads the rows under it, or an unused row.
                continue
            elif not ahead:
                times[row] = observed[key] = self._present(now)
            elif key in observed:
                times[row] = observed[key] + ahead
            else:
                cause = _("{cell!r} has no observation above it to count from.", cell=self._text(index)[:40])
                self._grid.report(row, cause)

    def _present(self, now: int) -> int:
        """The time of 現況: that of a title such as 9時現在, or else the gauges' last report."""
        self.used_clock = True
        if self._layout.as_of is None:
            self.assumed_present = True
            return now - now % _GAUGE_STEP
        return Calendar(self._layout.day, self._now).seconds(self._layout.as_of, 0, dated=False)

    def _has_clock_column(self) -> bool:
        return Role.HOUR in self._parts or len(self._whole) + (Role.DAY in self._parts) > 1

    def _has_hhmm(self, index: int) -> bool:
        texts = self._grid.column(self._whole[index])[1]
        return len(texts) <= 2000 and any(re.fullmatch(r"\d{3,4}", text.strip()) for text in texts)

    def _simple(self) -> Times:
        """The usual forms, which pandas parses all at once."""
        seconds = np.full(len(self._cells), NO_TIME)
        if len(self._columns) == 1 and not self._layout.utc:
            simple = [index for index, cells in enumerate(self._cells) if _SIMPLE.fullmatch(cells[0])]
            local = [self._cells[index][0].removesuffix("+09:00") for index in simple]
            parsed = pd.to_datetime(local, format="ISO8601", errors="coerce").to_numpy("datetime64[s]")
            seconds[simple] = np.where(np.isnat(parsed), NO_TIME, parsed.view(np.int64) - 9 * HOUR)
        return seconds

    def _text(self, index: int) -> str:
        return " ".join(cell.strip() for cell in self._cells[index]).strip()

    def _read(self, index: int) -> CellTime | None:
        """A row's time, or None for what is no time: a footer, a heading repeated, a fault."""
        try:
            return self._typed(self._cells[index])
        except ValueError as error:
            text = self._text(index)
            role = None if text[0].isdigit() else role_of(re.split(r"[\s:：/]", text)[0])
            if role in _RESTARTS:
                self._check_repeated(np.flatnonzero(self._codes == index))
            elif not (role or FOOTER.match(text) or self._grid.has_said_enough):
                row = int(np.argmax(self._codes == index))
                if row not in self._explained and (self._has_value(row) or not all(day_in([text]))):
                    self._grid.report(row, _("{cell!r} {fault}.", cell=text[:40], fault=error))
            return None

    def _typed(self, cells: tuple[str, ...]) -> CellTime:
        found = []
        for index, cell in enumerate(cells[: len(self._whole)]):
            text = cell.strip()
            if text.isdigit() and len(text) <= 2 and self._is_date[index]:
                text += "日"
            elif text.isdigit() and self._is_hhmm[index]:
                text = text.zfill(4)
            found.append(read_time(text, self._is_utc[index]))
        parts = dict(zip(self._parts, cells[len(self._whole) :], strict=True))
        if self._parts == [Role.MINUTE] and found:  # The hour is under 時刻.
            found[-1] = _with_minutes(found[-1], parts[Role.MINUTE])
        elif parts:
            found.append(read_time(_from_parts(parts), self._are_parts_utc))
        moments = {midnight(day) + clock for day, clock in found if day and day.year and clock}
        clocks_alone = {clock for day, clock in found if clock is not None and not day}
        if len(moments) > 1 or len(clocks_alone) > 1:
            raise ValueError(_("gives two times. Head only the time of the value 日時"))
        for time in found:
            if time.day and time.clock and len(found) > 1 and not any(self._is_date):
                return time
        days = [time.day for time in found if time.day]
        clocks = [time.clock for time in sorted(found, key=lambda time: bool(time.day)) if time.clock is not None]
        return CellTime(days[0] if days else None, clocks[0] if clocks else None)

    def _dated_in_order(self, seconds: Times, typed: dict[int, CellTime | None], series: Codes) -> Times:
        times = np.full(len(self._grid), NO_TIME)
        try:
            calendar = Calendar(self._layout.day, self._now)
        except ValueError as error:
            raise InputError(self._grid.name, _("the date in its title {error}.", error=error), 1) from None
        for row, (index, key) in enumerate(zip(self._codes.tolist(), series.tolist(), strict=True)):
            time = typed[index] if index in typed else read_time(self._cells[index][0])
            try:
                if index in self._ahead:
                    continue
                if time is None or time == CellTime():
                    self._turn_at_title(calendar, row, key)
                    continue
                if time.day:
                    calendar.turn_to(time.day, key)
                if time.clock is not None:
                    times[row] = calendar.seconds(time.clock, key, dated=bool(time.day))
                elif not self._has_clock_column() and self._has_value(row):
                    times[row] = calendar.seconds(0, key, dated=True)
            except ValueError as error:
                self._grid.report(row, _("{cell!r} {fault}.", cell=self._text(index)[:40], fault=error))
        self.used_clock = calendar.used_clock
        if not any(time and time.day for time in typed.values()) and (seconds == NO_TIME).all():
            self._lead_up_to_title(times, series)
        return times

    def _lead_up_to_title(self, times: Times, series: Codes) -> None:
        """Under the title 7月8日 1:00現在, the rows 23:00, 0:00 and 1:00 end on that day, and do not start on it."""
        as_of, timed = self._layout.as_of, times != NO_TIME
        if as_of is None or not self._layout.day.day or not timed.any():
            return
        first = int(times[timed][0])
        start = midnight(day_of(first))
        if day_of(first).day != self._layout.day.day:  # The first row is 24:00.
            start -= DAY
        for key in np.unique(series[timed]).tolist():
            rows = timed & (series == key)
            # Rows may also stop short of midnight, a few hours before the title's time.
            runs_up_to_it = times[rows].max() >= min(start + DAY, start + DAY + as_of - _LEAD)
            if times[rows].min() > start + as_of and runs_up_to_it:
                times[rows] -= DAY

    def _turn_at_title(self, calendar: Calendar, row: int, series: int) -> None:
        """Daily reports are stacked, each under its own date."""
        if not self._has_value(row):
            day = day_in([" ".join(self._grid.row(row))])
            if day.day:
                calendar.turn_to(day, series)
        elif looks_timed(self._text(self._codes[row])) and re.search(r"[/月-]", plain(self._text(self._codes[row]))):
            calendar.lose_track()

    def _has_value(self, row: int) -> bool:
        for measure in self._layout.measures:
            codes, texts = self._grid.column(measure.column)
            if re.search(r"\d", texts[codes[row]]) and not looks_timed(texts[codes[row]]):
                return True
        return False

    def _check_timeless(self, times: Times, typed: dict[int, CellTime | None]) -> None:
        clockless = [index for index, time in typed.items() if time is not None and time.clock is None]
        if not clockless:
            return
        valued = np.zeros(len(times), np.bool_)
        for measure in self._layout.measures:
            codes, texts = self._grid.column(measure.column)
            valued |= np.array([bool(re.search(r"\d", text)) for text in texts], np.bool_)[codes]
        for row in np.flatnonzero(valued & (times == NO_TIME) & np.isin(self._codes, clockless))[:1000].tolist():
            first = next(filter(None, self._grid.row(row)))
            if self._has_value(row) and not FOOTER.match(first) and role_of(first) is not Role.OTHER:
                self._grid.report(row, _("has a value but no time."))

    def _check_repeated(self, rows: Codes) -> None:
        """Files joined end to end repeat their heading. If it differs, the values below belong elsewhere."""
        heading = [cell.strip() for cell in self._layout.heading]
        for row in rows.tolist():
            cells = self._grid.row(row)
            named = {role: text for role, text in titles_of([cells]).items() if role not in TIME_ROLES}
            is_date = bool(day_in([" ".join(cells)]).day)
            is_same_title = (named or is_date) and named.items() <= self._layout.titles.items()
            if cells[: len(heading)] != heading and not is_same_title:
                raise InputError(self._grid.name, another_table(), int(self._grid.lines[row]))


def _lacks_year(time: CellTime | None) -> bool:
    return time is not None and time != CellTime() and not (time.day and time.day.year)


def _with_minutes(time: CellTime, cell: str) -> CellTime:
    if time.clock is None or not cell.strip():
        return time
    minutes = plain(cell).removesuffix("分")
    if not re.fullmatch("[0-5]?[0-9]", minutes) or time.clock % HOUR not in (0, 60 * int(minutes)):
        raise ValueError(_("has no readable time of day"))
    return CellTime(time.day, time.clock - time.clock % HOUR + 60 * int(minutes))


def _from_parts(cells: dict[Role, str]) -> str:
    """A column for each of the year, month, day, hour and minute, as one text."""
    words = []
    for role, cell in cells.items():
        text = plain(cell)
        words.append(text + _UNITS[role] if text.isdigit() else text)
    return " ".join(words).strip()
