"""Japan's time zone and its era calendar."""

from datetime import date, datetime, timedelta, timezone
from functools import lru_cache

JST = timezone(timedelta(hours=9))
_ERAS = (("令和", date(2019, 5, 1)), ("平成", date(1989, 1, 8)), ("昭和", date(1926, 12, 25)))


def era_year(time: datetime) -> str:
    """The year as official forms write it, without 年: 令和8, 令和元."""
    day = time.astimezone(JST).date()
    for name, start in _ERAS:
        if day >= start:
            return f"{name}{'元' if day.year == start.year else day.year - start.year + 1}"
    return str(day.year)


@lru_cache(maxsize=4096)
def iso(time: datetime) -> str:
    return time.astimezone(JST).isoformat(timespec="seconds")
