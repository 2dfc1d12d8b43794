"""The settings at the top of a page or a notice, with times and places as people type them."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from site_builder.findings import Finding, InputError
from site_builder.flood.clock import JST
from site_builder.flood.places import Gazetteer
from site_builder.messages import _
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.config.toml import (
    AreaCode,
    Model,
    Text,
    Time,
    TownCode,
    line_of,
    narrow,
    parse_time,
    parse_toml,
    validate,
)
from site_builder.sources.place_names import river_code, town_code
from site_builder.sources.typed_times import Typed, read_typed

_FRONT = re.compile(r"(\s*(\+\+\+|---)[ \t]*\n)(.*?)^\2[ \t]*$", re.DOTALL | re.MULTILINE)
_UNQUOTED = re.compile(r"(?m)^(\s*(?:start|end|rivers|municipalities)\s*[=＝])([^\"'“”#\[\n]+)$")
_SPACE_AFTER_PREFECTURE = re.compile(r"(?<=[都道府県郡]) +")
_DAY = timedelta(days=1)
# An end this little before its start is a slip of the finger, and not a date in the next year.
_SLIP = timedelta(days=31)


def _listed(value: object) -> object:
    if isinstance(value, str):
        return [part.strip("\"'") for part in re.split(r"[\s,、\[\]]+", str(narrow(value))) if part]
    return [value] if isinstance(value, int) else value


def _whole_day(value: object) -> object:
    """A day with no time runs to its end."""
    timed = isinstance(value, datetime) or re.search("[:：時]", str(value))
    return value if timed else parse_time(value) + _DAY


class Front(Model):
    title: Text = ""
    start: Time | None = None
    end: Annotated[Time, BeforeValidator(_whole_day)] | None = None
    rivers: Annotated[tuple[AreaCode, ...], BeforeValidator(_listed)] = ()
    municipalities: Annotated[tuple[TownCode, ...], BeforeValidator(_listed)] = ()
    languages: Annotated[tuple[Text, ...], BeforeValidator(_listed)] = ()
    draft: bool = False


class Dating(NamedTuple):
    """A start and an end that left out the year or the day, and the moment that they were dated by."""

    typed: str
    written_at: datetime


@dataclass(frozen=True, slots=True)
class Surroundings:
    """What a writer takes for granted. Each is asked for only by a document that needs it."""

    written_at: Callable[[str], datetime] = lambda _: datetime.now(JST)  # Given `Dating.typed`.
    places: Callable[[], Gazetteer] = built_in
    river_names: Callable[[], Mapping[str, str]] = dict  # The site's own, by code.


class Head(NamedTuple):
    front: Front
    body: str
    findings: list[Finding]
    dating: Dating | None = None


def read_front(text: str, name: str, surroundings: Surroundings) -> Head:
    text = re.sub(r"(?m)^[\u3000 ]*(?:＋＋＋|\+\+\+)[\u3000 ]*$", "+++", text)
    match = _FRONT.match(text)
    if not match:
        if text.lstrip().startswith(("+++", "---")):
            raise InputError(
                name, _("the settings that start with {fence} have no closing line.", fence=text.lstrip()[:3]), 1
            )
        return Head(Front(), text, [])
    block, first_line = match[3], match[1].count("\n") + 1
    parse = _toml_settings if match[2] == "+++" else _plain_settings
    settings = _Settings(parse(block, name, first_line), name, block, first_line, surroundings)
    settings.complete_times()
    settings.look_up("municipalities", settings.town)
    settings.look_up("rivers", settings.river)
    front, findings = validate(Front, settings.data, name, block, first_line, ignores_unknown=False)
    return Head(front, text[match.end() :], findings, settings.dating)


def _toml_settings(block: str, name: str, first_line: int) -> dict[str, Any]:
    try:
        return parse_toml(block, name, first_line)
    except InputError:
        # `end = 7月8日` can mean only one thing.
        return parse_toml(_UNQUOTED.sub(lambda line: f'{line[1]}"{line[2].strip()}"', block), name, first_line)


def _plain_settings(block: str, name: str, first_line: int) -> dict[str, Any]:
    """`key: value` lines, which need no quotes."""
    data: dict[str, Any] = {}
    key = ""
    for number, line in enumerate(block.split("\n"), first_line):
        if setting := re.fullmatch(r"\s*(\w+)\s*[:：=]\s*(.*?)\s*", line):
            key = str(narrow(setting[1]))
            if setting[2]:
                data[key] = _unquoted(setting[2]) if key == "title" else narrow(setting[2].strip("\"'"))
        elif key and line.strip().startswith("- "):
            data[key] = f"{data.get(key, '')} {line.strip()[2:]}"
        elif line.strip() and not line.strip().startswith("#"):
            raise InputError(name, _("`{line}` is not a setting. Write `title: …`.", line=line.strip()[:60]), number)
    return data


def _unquoted(text: str) -> str:
    """The value without the one pair of quotes that encloses all of it. Any other quote is part of the text."""
    if enclosed := re.fullmatch(r'"((?:[^"\\]|\\.)*)"', text):
        return re.sub(r'\\(["\\])', r"\1", enclosed[1])
    if enclosed := re.fullmatch(r"'((?:[^']|'')*)'", text):
        return enclosed[1].replace("''", "'")
    return text


@dataclass
class _Settings:
    """Turns what was typed into full times and codes. What it does not recognise is left for `Front` to judge."""

    data: dict[str, Any]
    name: str
    block: str
    first_line: int
    surroundings: Surroundings
    dating: Dating | None = None

    @contextmanager
    def _blaming(self, key: str, value: object) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            line = line_of(self.block, (key,)) + self.first_line - 1
            raise InputError(
                self.name, _("{key} cannot be {value!r:.60}: {cause}.", key=key, value=value, cause=error), line
            ) from None

    def complete_times(self) -> None:
        start, end = self._typed("start"), self._typed("end")
        typed = f"{self.data.get('start', '')}/{self.data.get('end', '')}"
        if start:
            with self._blaming("start", self.data["start"]):
                self.data["start"] = _by_the_clock(start, lambda: self._written_at(typed))
        if not end:
            return
        with self._blaming("start", self.data.get("start")):
            started = parse_time(self.data["start"]) if "start" in self.data else None
        with self._blaming("end", self.data["end"]):
            moment = _after(end, started) if started else _by_the_clock(end, lambda: self._written_at(typed))
        self.data["end"] = moment if end.has_time else moment + _DAY

    def _typed(self, key: str) -> Typed | None:
        value = self.data.get(key)
        with self._blaming(key, value):
            return read_typed(str(value)) if isinstance(value, str | time) else None

    def _written_at(self, typed: str) -> datetime:
        self.dating = Dating(typed, self.surroundings.written_at(typed))
        return self.dating.written_at

    def look_up(self, key: str, code_of: Callable[[str | int], str | int]) -> None:
        if key not in self.data:
            return
        given = self.data[key]
        codes = []
        for entry in given if isinstance(given, list) else [given]:
            for place in _places_in(entry):
                with self._blaming(key, place):
                    codes.append(code_of(place) if isinstance(place, str | int) else place)
        if given and not codes:
            with self._blaming(key, given):
                raise ValueError(_("it names no place"))
        self.data[key] = codes

    def town(self, typed: str | int) -> str | int:
        is_full_code = re.fullmatch("[0-9]{7}", str(typed))
        return typed if is_full_code else town_code(typed, self.surroundings.places())

    def river(self, typed: str | int) -> str | int:
        if isinstance(typed, int) or typed.isdecimal():
            return typed
        return river_code(typed, self.surroundings.places(), self.surroundings.river_names())


def _places_in(entry: object) -> list[object]:
    if not isinstance(entry, str):
        return [entry]
    text = _SPACE_AFTER_PREFECTURE.sub("", str(narrow(entry)))
    # ・ parts towns, but belongs to a river's name: 渋谷川・古川.
    parts = re.split(r"[\s,、\[\]\"']+|(?<=[市区町村])・", text)
    return [part for part in parts if part]


def _by_the_clock(typed: Typed, written_at: Callable[[], datetime]) -> datetime:
    if typed.year:
        return typed.near(datetime(typed.year, 1, 1, tzinfo=JST))
    now = written_at().astimezone(JST)
    if typed.has_date:
        return typed.near(now)
    today = typed.on(now)
    long_past = now - today > _DAY / 2  # 6:00, typed at ten at night.
    return today + _DAY if long_past else today


def _after(end: Typed, start: datetime) -> datetime:
    """The first moment that fits: from 12月28日 to 1月5日, from 4月1日 to 11月30日, from 22:00 to 6:00."""
    if end.has_date:
        return end.near(start - _SLIP + timedelta(days=183))
    same_day = end.on(start)
    return same_day + _DAY if same_day < start else same_day
