"""Times as people type them, which may leave out the year, the month or the whole day."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from site_builder.flood.clock import JST
from site_builder.messages import _
from site_builder.sources.gauges.cells import DATE, looks_dated, plain, to_seconds
from site_builder.sources.typed_times import days_that_fit, year_of_era

HOUR = 3600
DAY = 24 * HOUR
_MONTH_AND_DAY = re.compile(r"(\d{1,2})\s*[/月]\s*(\d{1,2})(?![\d]|[/.-]\d)\s*日?|(\d{1,2})\s*日")
_CLOCK = re.compile(r"(午前|午後)?\s*\d{1,2}\s*(:\d\d|時(?!間))|正午")
_AS_OF = re.compile(r"(午[前後])?\d{1,2}(:\d\d|時(半|\d{1,2}分)?)\s*(現在|時点)")
_WEEKDAY = re.compile(r"^\s*(\([^)]{1,4}\)|[月火水木金土日]曜日?)")
_ZONE = re.compile(r"(Z|UTC|JST|[+-]\d\d(:?\d\d)?)$")
_YEAR_AND_MONTH = re.compile(r"(?:(令和|平成|[RH])\s*(\d{1,2}|元)|(\d{4}))\s*年(度)?\s*(?:(\d{1,2})\s*月)?")
_RANGE_END = re.compile(r"[^~〜]{0,12}?[~〜]\s*(?:(\d{1,2})/)?(\d{1,2})(?![\w:/.])")  # Of 2026/8/1～8/3.
_EXCEL_DAY_ONE = re.compile(r"1900-01-01|1899-12-31")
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


def looks_timed(cell: str) -> bool:
    text = plain(cell[:60])
    return looks_dated(text) or bool(_MONTH_AND_DAY.match(text) or _CLOCK.match(text))


def is_clock(cell: str) -> bool:
    """Whether the cell is a time of day, with or without its date, and nothing else."""
    try:
        return looks_timed(cell) and read_time(cell).clock is not None
    except ValueError:
        return False


@lru_cache(maxsize=4096)
def read_time(cell: str, utc: bool = False) -> CellTime:
    """As much of a date and time as the cell gives. `utc` is for a time that names no zone of its own."""
    text = re.sub(r"\s*(現在|時点|頃|ごろ|\(?(実況|実測|予測|予想)値?\)?)$", "", plain(cell).replace("−", "-").upper())
    text = text.replace("時半", "時30分").replace("正午", "12時")
    text = re.sub(r"\d{1,2}(?::\d\d|時)\s*[~〜]\s*(?=\d{1,2}[:時])", "", text)  # Rain is timed by its period's end.
    text = text.removeprefix("〃").strip()
    if not text:
        return CellTime()
    if _EXCEL_DAY_ONE.match(text):  # Excel gives 24:00 a date of its own.
        return CellTime(None, DAY + (_clock(text[10:], utc) or 0))
    if re.fullmatch(r"0\.\d{3,}", text):  # A time that has lost its format in Excel.
        return CellTime(None, round(float(text) * 1440) * 60)
    if re.fullmatch(r"[2-7]\d{4}(\.\d+)?", text):
        seconds = to_seconds(text)
        return CellTime(day_of(seconds), seconds - midnight(day_of(seconds)))
    if whole := DATE.match(text):
        return CellTime(day_of(to_seconds(whole[0])), _clock(text[whole.end() :], utc))
    if part := _MONTH_AND_DAY.match(text):
        day = Day(0, int(part[1] or 0), int(part[2] or part[3]))
        midnight(Day(2000, int(part[1] or 1), day.day))  # A leap year, and so any day that can be.
        return CellTime(day, _clock(text[part.end() :], utc))
    if _CLOCK.match(text) or re.fullmatch(r"\d{1,4}|\d{6}|\d{1,2}\s*[AP]M", text):
        return CellTime(None, _clock(text, utc))
    seconds = to_seconds(text)  # Says what is wrong with it.
    return CellTime(day_of(seconds), seconds - midnight(day_of(seconds)))


def _clock(text: str, utc: bool) -> int | None:
    text = _WEEKDAY.sub("", text).strip()
    if not text:
        return None
    if utc and not _ZONE.search(text):
        text += "Z"
    return to_seconds(f"2000/1/1 {text}") - midnight(Day(2000, 1, 1))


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
