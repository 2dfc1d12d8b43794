"""The days and seconds that a table counts in, from what `typed_times` reads in its cells and from its titles."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from site_builder.flood.clock import JST
from site_builder.messages import _
from site_builder.sources.gauges.cells import plain
from site_builder.sources.typed_times import (
    DATE,
    NoSuchDay,
    days_that_fit,
    has_year_last,
    looks_timed,
    read_typed,
    says_no_time,
    year_of_era,
)

HOUR = 3600
DAY = 24 * HOUR
_LATEST_YEAR = 2200
_AS_OF = re.compile(r"(午[前後])?\d{1,2}(:\d\d|時(半|\d{1,2}分)?)\s*(現在|時点)")
_YEAR_AND_MONTH = re.compile(r"(?:(令和|平成|[RH])\s*(\d{1,2}|元)|(\d{4}))\s*年(度)?\s*(?:(\d{1,2})\s*月)?")
_RANGE_END = re.compile(r"[^~〜]{0,12}?[~〜]\s*(?:(\d{1,2})/)?(\d{1,2})(?![\w:/.])")  # Of 2026/8/1～8/3.
# When a file or a gauge was made, or its record set, says nothing of when these values were observed.
_MADE = re.compile(
    r"作成|出力|印刷|更新|取得|提出|報告日|改[定訂正]|ダウンロード|(?i:creat|print|export|download|updat)"
    r"|観測開始|設置[年日]|開設|竣工|既往|過去最|策定|施行"
)


class Day(NamedTuple):
    """0 for a part that is not written."""

    year: int = 0
    month: int = 0
    day: int = 0


class CellTime(NamedTuple):
    day: Day | None = None
    clock: int | None = None  # Seconds after that day's midnight in Japan.


@lru_cache(maxsize=4096)
def midnight(day: Day) -> int:
    try:
        return int(datetime(*day, tzinfo=JST).timestamp())
    except ValueError:
        raise ValueError(_("is not a day in the calendar")) from None


def day_of(seconds: int) -> Day:
    moment = datetime.fromtimestamp(seconds, JST)
    return Day(moment.year, moment.month, moment.day)


def is_clock(cell: str) -> bool:
    """Whether the cell is a time of day, with or without its date, and nothing else."""
    try:
        return looks_timed(cell) and read_time(cell).clock is not None
    except ValueError:
        return False


@lru_cache(maxsize=4096)
def read_time(cell: str, utc: bool = False) -> CellTime:
    """As much of a date and time as the cell gives. `utc` is for a time that names no zone of its own."""
    if says_no_time(cell):
        return CellTime()
    try:
        typed = read_typed(cell, in_table=True, utc=utc)
    except NoSuchDay:
        raise ValueError(_("is not a day in the calendar")) from None
    except ValueError as error:
        raise ValueError(_("is not a possible time: {error}", error=error)) from None
    if typed is None:
        raise ValueError(_why_unreadable(cell))
    day = Day(typed.year or 0, typed.month or 0, typed.day or 0)
    if day.year >= _LATEST_YEAR:
        raise ValueError(_("is not a possible time"))
    try:
        if day.year:
            typed.check_weekday(date(*day))
    except ValueError as error:
        raise ValueError(_("is not a possible time: {error}", error=error)) from None
    clock = None if typed.since_midnight is None else int(typed.since_midnight.total_seconds())
    return CellTime(day if typed.has_date else None, clock)


def _why_unreadable(cell: str) -> str:
    if has_year_last(cell):
        return _("has its day, month and year in an unclear order")
    return _("has no readable time of day") if looks_timed(cell) else _("is not a date and time")


def to_seconds(cell: str) -> int:
    """Seconds since the epoch, of a cell that has its whole date. 24:00 is the end of its day."""
    day, clock = read_time(cell)
    if not (day and day.year):
        raise ValueError(_("is not a date and time"))
    return midnight(day) + (clock or 0)


def day_in(titles: Iterable[str]) -> Day:
    """The day that title lines name, or as much of it as they all agree on."""
    days = []
    for title in titles:
        text = plain(title[:300])
        made = _MADE.search(text)
        found = _days_in(text[: made.start()] if made else text)
        # In `7月8日作成` the word comes last, and the date before it is the one to leave.
        if made and not re.search(r"\d", text[made.end() :]):
            found = found[:-1]
        days += found
    agreed = []
    for parts in zip(*days, strict=True):
        written = set(parts) - {0}
        if len(written) > 1:
            break
        agreed.append(written.pop() if written else 0)
    return Day(*agreed)


def as_of_in(titles: Iterable[str]) -> int | None:
    """The time of day in a title such as 7月8日 9時現在, in seconds."""
    for title in titles:
        if found := _AS_OF.search(plain(title[:300])):
            with suppress(ValueError):
                return read_time(found[0]).clock
    return None


def _days_in(text: str) -> list[Day]:
    days = []
    for whole in DATE.finditer(text):
        try:
            days.append(day_of(to_seconds(whole[0])))
        except ValueError:
            continue
        if end := _RANGE_END.match(text, whole.end()):
            days.append(Day(0, int(end[1] or 0), int(end[2])))
    text = DATE.sub(" ", text)
    for found in _YEAR_AND_MONTH.finditer(text):
        year = year_of_era(found[1], found[2]) if found[1] else int(found[3])
        month = re.search(r"(\d{1,2})\s*月", text)
        if not found[4]:
            days.append(Day(year, int(found[5] or 0)))
        elif month:  # A fiscal year runs from April.
            days.append(Day(year if int(month[1]) >= 4 else year + 1, int(month[1])))
    # Not `1/2`, which in a title is as likely a page's number.
    for found in re.finditer(r"(?:(\d{1,2})\s*月\s*)?(\d{1,2})\s*日(?!間)", text):
        days.append(Day(0, int(found[1] or 0), int(found[2])))
    return days


def nearest(day: Day, near: date) -> Day:
    """A day without its year or month, completed as the closest such day to `near`."""
    candidates = days_that_fit(None, day.month, day.day, near)
    if not candidates:
        raise ValueError(_("is not a day in the calendar"))
    best = min(candidates, key=lambda candidate: abs(candidate - near))
    return Day(best.year, best.month, best.day)
