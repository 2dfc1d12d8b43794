"""Times as people type them, whole or in part: 7月8日, 15:20, 14時, 令和8年7月8日(水) 午後3時半.

`read_typed` says what was typed and guesses nothing. The caller supplies what is missing, with `on` or `near`.
Tables have more forms, which gauges/times.py knows. It shares the eras, the halves of the day and the nearest day.
"""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from site_builder.flood.clock import JST
from site_builder.messages import _

_LONGEST = 60
_WEEKDAYS = "月火水木金土日"
_YEAR_BEFORE_ERA = {"令": 2018, "R": 2018, "平": 1988, "H": 1988, "昭": 1925, "S": 1925}
_A_LEAP_YEAR = 2000
_DATE = re.compile(
    r"""
    (?: (?: (?P<era>令和|平成|R|H) \s* (?P<era_year>\d{1,2}|元) | (?P<year>\d{4}) ) \s*[-/.年]\s*
        (?P<month_of_year>\d{1,2}) \s*[-/.月]
      | (?P<month>\d{1,2}) \s*[/月]  # With no year, 7.8 and 7-8 are as likely a number and a range.
    ) \s* (?P<day>\d{1,2}) (?![\d:時]) \s*日?
    (?: \s*\(\s* (?P<weekday>[月火水木金土日]) (?:曜日?)? (?:・祝)? \s*\) )?
    """,
    re.VERBOSE | re.ASCII,
)
_TIME = re.compile(
    r"""
    (?P<half_before>午前|午後|AM|PM)? \s* (?P<hour>\d{1,2}) \s*
    (?: : (?P<minute>\d\d?) (?: :(?P<second>\d\d) )?
      | 時 \s* (?: (?P<half_past>半) | (?P<minute_word>\d{1,2}) \s*分? (?: \s*(?P<second_word>\d{1,2})秒 )? )?
    ) \s* (?P<half_after>AM|PM)?
    """,
    re.VERBOSE | re.ASCII,
)


@dataclass(frozen=True, slots=True)
class Typed:
    """What was left out is None."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    since_midnight: timedelta | None = None  # 24:00 is a whole day.
    weekday: int | None = None  # Monday is 0.

    @property
    def has_date(self) -> bool:
        return self.day is not None

    @property
    def has_time(self) -> bool:
        return self.since_midnight is not None

    def on(self, day: date) -> datetime:
        """Its time of day, or midnight, on that day in Japan."""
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
        if self.weekday not in (None, nearest.weekday()):
            raise ValueError(_("{day} is a {weekday}曜日", day=nearest, weekday=_WEEKDAYS[nearest.weekday()]))
        return self.on(nearest)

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


def read_typed(text: str) -> Typed | None:
    """None if the text is not a date or a time. Raises ValueError if it is one that cannot be, as 2月30日 or 25時."""
    if len(text) > _LONGEST:
        return None
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip().upper().replace("正午", "12時")
    text = re.sub(r"\s*(頃|ごろ)?(から|より|まで|迄)?$", "", text)
    dated = _DATE.match(text)
    rest = text[dated.end() :].lstrip(" Tの") if dated else text
    timed = _TIME.fullmatch(rest)
    if not timed and (rest or not dated):
        return None
    since_midnight = _since_midnight(timed) if timed else None
    if not dated:
        return Typed(since_midnight=since_midnight)
    year, month, day = _year(dated), int(dated["month"] or dated["month_of_year"]), int(dated["day"])
    try:
        date(year or _A_LEAP_YEAR, month, day)
    except ValueError:
        raise ValueError(_("the calendar has no {month}月{day}日", month=month, day=day)) from None
    weekday = _WEEKDAYS.index(dated["weekday"]) if dated["weekday"] else None
    return Typed(year, month, day, since_midnight, weekday)


def _year(dated: re.Match[str]) -> int | None:
    if dated["era"]:
        return year_of_era(dated["era"], dated["era_year"])
    if not dated["year"]:
        return None
    if not 1900 < int(dated["year"]) < 3000:
        raise ValueError(_("the year must be between 1901 and 2999"))
    return int(dated["year"])


def _since_midnight(timed: re.Match[str]) -> timedelta:
    hour = int(timed["hour"])
    minute = 30 if timed["half_past"] else int(timed["minute"] or timed["minute_word"] or 0)
    second = int(timed["second"] or timed["second_word"] or 0)
    return time_of_day(hour, minute, second, timed["half_before"] or timed["half_after"], in_words="時" in timed[0])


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
