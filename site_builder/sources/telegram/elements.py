"""Reading values from a telegram's elements, whatever their namespace prefix."""

import re
import unicodedata
from collections.abc import Iterator
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache
from typing import TypeAlias

from lxml import etree

from site_builder.flood.clock import JST
from site_builder.messages import _

Element: TypeAlias = etree._Element
_DURATION = re.compile(r"P(?:(\d{1,3})D)?(?:T(?:(\d{1,4})H)?(?:(\d{1,5})M)?(?:\d+S)?)?")


def children(parent: Element | None, *path: str) -> Iterator[Element]:
    if parent is None:
        return iter(())
    found = parent.iterchildren("{*}" + path[0])
    for name in path[1:]:
        found = iter([each for step in found for each in step.iterchildren("{*}" + name)])
    return found


def fields(parent: Element | None) -> dict[str, str]:
    """Each child's text by its name: one pass, where a look-up for each name would cost several."""
    if parent is None:
        return {}
    return {str(each.tag).rpartition("}")[2]: (each.text or "").strip() for each in parent}


def child(parent: Element | None, *path: str) -> Element | None:
    return next(children(parent, *path), None)


def text(parent: Element | None, *path: str) -> str:
    element = child(parent, *path)
    return "" if element is None else own_text(element)


def own_text(element: Element) -> str:
    return (element.text or "").strip()


def ascii_digits(code: str) -> str:
    return code if code.isascii() else unicodedata.normalize("NFKC", code)


def words(listing: str) -> list[str]:
    """An XML list. Not str.split(): place names contain U+3000."""
    return [word for each in listing.replace("\n", " ").replace("\t", " ").split(" ") if (word := each.strip())]


@lru_cache(maxsize=1024)
def to_time(value: str, zone: tzinfo = JST) -> datetime | None:
    value = ascii_digits(value)
    try:
        time = datetime.fromisoformat(value.replace("T24:00:00", "T00:00:00"))
    except ValueError:
        return None
    if not 1950 < time.year < 2999:
        return None
    time += timedelta(days="T24:00:00" in value)
    return (time if time.tzinfo else time.replace(tzinfo=zone)).astimezone(JST)


def to_duration(value: str) -> timedelta | None:
    match = _DURATION.fullmatch(value)
    if not match:
        return None
    days, hours, minutes = (int(part or 0) for part in match.groups())
    return timedelta(days=days, hours=hours, minutes=minutes)


class Damage:
    """Reads optional values. One that is damaged is recorded and costs only itself."""

    def __init__(self) -> None:
        self.notes: list[str] = []

    def add(self, element: Element, cause: str) -> None:
        if len(self.notes) < 20:
            self.notes.append(_("line {line}: {cause}", line=element.sourceline, cause=cause))

    def number(self, element: Element) -> float | None:
        raw = element.text
        if not raw or raw.isspace():
            return None
        try:
            value = float(raw if raw.isascii() else ascii_digits(raw).replace("−", "-"))
            if abs(value) < 1e7:
                return value
        except ValueError:
            pass
        self.add(element, _("{text!r} is not a usable number", text=raw.strip()[:20]))
        return None

    def time(self, element: Element | None, zone: tzinfo = JST) -> datetime | None:
        if element is None:
            return None
        time = to_time(own_text(element), zone)
        if time is None:
            self.add(element, _("{text!r} is not a time", text=own_text(element)[:30]))
        return time
