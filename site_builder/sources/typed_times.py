"""The one reader of times as people type them, whole or in part: 7月8日, 15:20, 14時, 令和8年7月8日(水) 午後3時半.

It says what was typed and guesses nothing. The caller supplies what is missing, with `on` or `near`.
Some forms are times only because a table's heading says so, as 1420 and 8日 are. Those need `in_table`.
"""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from site_builder.flood.clock import JST
from site_builder.messages import _

_LONGEST = 80
_WEEKDAYS = "月火水木金土日"
_YEAR_BEFORE_ERA = {"令": 2018, "R": 2018, "平": 1988, "H": 1988, "昭": 1925, "S": 1925}
_A_LEAP_YEAR = 2000
_JAPAN = timedelta(hours=9)
_EXCEL_EPOCH = date(1899, 12, 30)
_EXCEL_DAY_ONE = ("1900-01-01", "1899-12-31")  # Excel gives 24:00 a date of its own.
# Its groups are the era and its year, or the year; the month and the day; or else the three parts of 20260708.
DATE = re.compile(
    r"(?:(令和?|平成?|昭和|[RHS])\.?\s*(\d{1,2}|元)|(\d{4}))\s*[-/.年]\s*(\d{1,2})\s*[-/.月]\s*(\d{1,2})\s*日?"
    r"|(\d{4})(\d\d)(\d\d)(?=$|\D|\d{2,6}$)"
)
# With no year, 7.8 and 7-8 are as likely a number and a range.
_MONTH_AND_DAY = re.compile(r"(?P<month>\d{1,2})\s*[/月]\s*(?P<day>\d{1,2})(?!\d|[/.-]\d)\s*日?")
_DAY_ALONE = re.compile(r"(?P<day>\d{1,2})\s*日")
_YEAR_LAST = re.compile(r"\d{1,2}[-/.]\d{1,2}[-/.]\d{2,4}(?!\d)")
_TIME_RUN_ON = re.compile(r"\d\d[:時]|\d{4}(\d\d)?$")  # After a day with no space, as in 2026/07/0815:20.
# A weekday, a holiday or the like. Brackets that would move the time are not passed over.
_AFTER_DATE = re.compile(
    r"""\s* (?: \(\s* (?P<bracketed>[月火水木金土日]) (?:曜日?)? (?:・祝日?)? \s*\)
             | (?P<named>[月火水木金土日]) 曜日?
             | \( (?![^)]*(?:[午翌前夜\d]|[AP]M|UTC|GMT|Z)) [^)]{1,4} \) )? [\sT_の]*""",
    re.VERBOSE,
)
_TIME = re.compile(
    r"""
    (?P<half_before>午前|午後|AM|PM)? \s*
    (?: (?P<hour>\d{1,2}) \s*
        (?: (?P<half_past>時\s*半)
          | [:時] \s* (?: (?P<minute>\d{1,2}) \s*分? (?: (?:[:\s]+|(?<=分)) (?P<second>\d{1,2}(?:\.\d+)?) 秒? )? )? )?
      | (?P<digits>\d{3,6}) )
    \s* (?P<half_after>AM|PM)?
    """,
    re.VERBOSE | re.ASCII,
)
_STARTS_A_TIME = re.compile(r"(午前|午後)?\s*\d{1,2}\s*(:\d\d|時(?!間))|正午")
_ZONE = re.compile(r"\s*(?:(?P<name>Z|UTC|JST)|(?P<sign>[+-])(?P<hours>0\d|1[0-4])(?::?(?P<minutes>00|30|45))?)$")
_WORDS_AFTER = re.compile(r"\s*(頃|ごろ)?(現在|時点|まで|迄)?$")
_WORDS_OF_A_START = re.compile(r"(から|より)$")  # In a table, a value is timed by its period's end.
_WORDS_OF_A_TABLE = re.compile(r"^〃|\(?(実況|実測|予測|予想)値?\)?$|\d{1,2}(?::\d\d|時)\s*[~〜]\s*(?=\d{1,2}[:時])")
_PRESENT = re.compile(r"(現況|実況|現在|観測)(値|時刻)?")
_AHEAD = re.compile(r"\+?\s*(?:(\d{1,2})\s*(?:時間(半)?|H))?\s*(?:(\d{1,3})\s*(?:分|MIN))?\s*([後先])?", re.ASCII)


class NoSuchDay(ValueError):
    """A date that is not in the calendar."""


@dataclass(frozen=True, slots=True)
class Typed:
    """What was left out is None."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    since_midnight: timedelta | None = None  # In Japan. 24:00 is a whole day, and another zone's may be more.
    weekday: int | None = None  # Monday is 0.

    @property
    def has_date(self) -> bool:
        return self.day is not None

    @property
    def has_time(self) -> bool:
        return self.since_midnight is not None

    def on(self, day: date) -> datetime:
        """The typed time of day, or midnight, on that day in Japan."""
        return datetime(day.year, day.month, day.day, tzinfo=JST) + (self.since_midnight or timedelta())

    def near(self, reference: datetime) -> datetime:
        """The nearest moment that fits: on 30 December, 1月3日 is next year's, and at 00:10, 23:50 is yesterday's.

        Raises ValueError if the date is not in the calendar or does not fall on its typed weekday.
        """
        today = reference.astimezone(JST).date()
        if self.has_date:
            days = self._days_around(today.year)
        else:
            days = [today + timedelta(days=offset) for offset in (-2, -1, 0, 1)]
        nearest = min(days, key=lambda day: abs(self.on(day) - reference))
        self.check_weekday(nearest)
        return self.on(nearest)

    def check_weekday(self, day: date) -> None:
        if self.weekday not in (None, day.weekday()):
            raise ValueError(_("{day} is a {weekday}曜日", day=day, weekday=_WEEKDAYS[day.weekday()]))

    def _days_around(self, this_year: int) -> list[date]:
        days = days_that_fit(self.year, self.month, self.day or 0, date(this_year, 1, 1))
        if not days:
            raise ValueError(_("{year} has no {month}月{day}日", year=this_year, month=self.month, day=self.day))
        return days


def days_that_fit(year: int | None, month: int | None, day: int, near: date) -> list[date]:
    """The days that it may be in the years around `near` or, with no month either, in the months around it."""
    days = []
    for step in (-1, 0, 1):
        with suppress(ValueError):
            if month:
                days.append(date(year or near.year + step, month, day))
            else:
                its_year, months = divmod(near.year * 12 + near.month - 1 + step, 12)
                days.append(date(its_year, months + 1, day))
    return days


def read_typed(text: str, *, in_table: bool = False, utc: bool = False) -> Typed | None:
    """What was typed, or None if the text is not a date or a time.

    Raises ValueError if it is one that cannot be, as 2月30日 or 25時.

    `utc` is for a time that names no zone of its own.
    """
    text = _without_words(text, in_table)
    if not text or len(text) > _LONGEST:
        return None
    if in_table and (from_excel := _from_excel(text, utc)):
        return from_excel
    dated = DATE.match(text) or _MONTH_AND_DAY.match(text) or (_DAY_ALONE.match(text) if in_table else None)
    if dated:
        return _with_date(dated, text[dated.end() :], in_table, utc)
    is_no_time_alone = text.endswith(":") or (text.isdigit() and len(text) == 5)
    since_midnight = None if is_no_time_alone else _time_in(text, in_table, utc)
    return None if since_midnight is None else Typed(since_midnight=since_midnight)


def _with_date(dated: re.Match[str], rest: str, in_table: bool, utc: bool) -> Typed | None:
    day_may_end_sooner = re.search(r"\D[1-9]\d?$", dated[0]) and re.match(r"[\d:時]", rest)
    if day_may_end_sooner and not _TIME_RUN_ON.match(rest):  # 2026/7/115:20 may be on the 1st or the 11th.
        return None
    between = _AFTER_DATE.match(rest)
    assert between  # Every part of it is optional.
    rest = rest[between.end() :]
    if in_table and _ZONE.match(rest) and not rest.startswith("-"):  # A date with a zone is its midnight.
        rest = f"0:00{rest}"
    since_midnight = _time_in(rest, in_table, utc, is_iso=between[0] == "T") if rest else None
    if rest and since_midnight is None:
        return None
    weekday = between["bracketed"] or between["named"]
    return Typed(*_day_in(dated), since_midnight, _WEEKDAYS.index(weekday) if weekday else None)


def read_ahead(text: str) -> timedelta | None:
    """How long after the observation a forecast's 1時間後 or +30min is. 現況 is the observation itself."""
    text = _folded(text[:_LONGEST])
    if _PRESENT.fullmatch(text):
        return timedelta()
    found = _AHEAD.fullmatch(_WORDS_OF_A_TABLE.sub("", text).strip().removesuffix("の"))
    if not found or not (found[4] or text.startswith("+")):  # 1時間 alone is a period.
        return None
    return timedelta(hours=int(found[1] or 0), minutes=30 * bool(found[2]) + int(found[3] or 0)) or None


def looks_dated(text: str) -> bool:
    """Whether it starts with a date that has its year, even a faulty one. Eight digits may be a code instead."""
    text = _folded(text)
    dated = DATE.match(text)
    if dated and dated[6]:
        return 1900 < int(dated[6]) < 2200 and 1 <= int(dated[7]) <= 12 and 1 <= int(dated[8]) <= 31
    return bool(dated) or has_year_last(text)


def has_year_last(text: str) -> bool:
    """07/08/2026 and 26/7/8 do not say which part is the day."""
    return bool(_YEAR_LAST.match(_folded(text)))


def looks_timed(cell: str) -> bool:
    """Whether it starts with any date or time of day, even a faulty one."""
    text = _folded(cell[:60])
    return looks_dated(text) or any(start.match(text) for start in (_MONTH_AND_DAY, _DAY_ALONE, _STARTS_A_TIME))


def says_no_time(cell: str) -> bool:
    """Whether a table's cell is blank, or has only the words that go with a time, such as 〃 or 予測."""
    return not _without_words(cell, in_table=True)


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().lstrip("'").replace("−", "-").upper()


def _without_words(text: str, in_table: bool) -> str:
    text = _folded(text[: 10 * _LONGEST]).replace("正午", "12時")
    text = (_WORDS_OF_A_TABLE if in_table else _WORDS_OF_A_START).sub("", text)
    return _WORDS_AFTER.sub("", text).strip()


def _from_excel(text: str, utc: bool) -> Typed | None:
    """A time that has lost its format, as a count of days or a part of one, or that is Excel's 24:00."""
    if text.startswith(_EXCEL_DAY_ONE):
        clock = _time_in(text[10:].lstrip(" T") or "0:00", True, utc)
        return None if clock is None else Typed(since_midnight=timedelta(days=1) + clock)
    if re.fullmatch(r"0\.\d{3,}", text):
        return Typed(since_midnight=timedelta(minutes=round(float(text) * 1440)) + _JAPAN * utc)
    if re.fullmatch(r"[2-7]\d{4}(\.\d+)?", text):
        days, minutes = divmod(round(float(text) * 1440), 1440)
        day = _EXCEL_EPOCH + timedelta(days=days)
        return Typed(day.year, day.month, day.day, timedelta(minutes=minutes) + _JAPAN * utc)
    return None


def _day_in(dated: re.Match[str]) -> tuple[int | None, int | None, int]:
    year: int | None = None
    if dated.re is DATE:
        year = year_of_era(dated[1], dated[2]) if dated[1] else int(dated[3] or dated[6])
        month: int | None = int(dated[4] or dated[7])
        day = int(dated[5] or dated[8])
    else:
        month, day = int(dated["month"]) if dated.re is _MONTH_AND_DAY else None, int(dated["day"])
    try:
        date(year or _A_LEAP_YEAR, 1 if month is None else month, day)
    except ValueError:
        raise NoSuchDay(_("the calendar has no {month}月{day}日", month=month, day=day)) from None
    if year is not None and not 1900 < year < 3000:
        raise ValueError(_("the year must be between 1901 and 2999"))
    return year, month, day


def _time_in(text: str, in_table: bool, utc: bool, is_iso: bool = False) -> timedelta | None:
    """Since midnight in Japan. None if the text is no time of day."""
    zone = _ZONE.search(text)
    clock = text[: zone.start()] if zone else text
    timed = _TIME.fullmatch(clock)
    if not timed or (timed["half_before"] and timed["half_after"]):
        return None
    half = timed["half_before"] or timed["half_after"]
    is_marked_as_a_time = half or re.search(r":\s*\d|時", clock)
    if not (is_marked_as_a_time or in_table):
        return None
    if digits := timed["digits"]:
        digits = digits.zfill(4 if len(digits) <= 4 else 6)
        hour, minute, seconds = int(digits[:2]), int(digits[2:4]), float(digits[4:] or 0)
    else:
        hour, seconds = int(timed["hour"]), float(timed["second"] or 0)
        minute = 30 if timed["half_past"] else int(timed["minute"] or 0)
    local = time_of_day(hour, minute, int(seconds), half, in_words="時" in clock) + timedelta(seconds=seconds % 1)
    if zone is None:
        return local + _JAPAN * utc
    if zone["name"]:
        return local if zone["name"] == "JST" else local + _JAPAN
    offset = timedelta(hours=int(zone["hours"]), minutes=int(zone["minutes"] or 0))
    may_be_a_range = zone["sign"] == "-" and offset > local and not (timed["second"] or is_iso)  # 9:00-10:00
    if may_be_a_range:
        return None
    return local + _JAPAN + (offset if zone["sign"] == "-" else -offset)


def year_of_era(era: str, number: str) -> int:
    return _YEAR_BEFORE_ERA[era[0]] + (1 if number == "元" else int(number))


def time_of_day(hour: int, minute: int, second: int, half: str | None, in_words: bool) -> timedelta:
    """Since midnight. `half` is 午前, 午後, AM or PM. `in_words` is 12時, where 12:00 is as a clock shows it."""
    if hour == 12 and in_words and half in ("午前", "午後"):
        # By law 午後12時 is midnight, and on most clocks it is noon.
        raise ValueError(_("{half}12時 can mean noon or midnight, so write the hour from 0 to 24", half=half))
    if hour > 12 and half in ("午前", "AM"):
        raise ValueError(_("{hour}時 is not in the morning", hour=hour))
    if hour == 12 and half in ("午前", "AM"):
        hour = 0
    elif hour < 12 and half in ("午後", "PM"):
        hour += 12
    since_midnight = timedelta(hours=hour, minutes=minute, seconds=second)
    if minute > 59 or second > 59 or since_midnight > timedelta(days=1):
        raise ValueError(_("a time of day runs from 0:00 to 24:00"))
    return since_midnight
