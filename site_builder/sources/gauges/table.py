"""A table of text to series. Each distinct cell is parsed once, which is what makes a million rows quick."""

import math
import re
from array import array
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from site_builder.flood.readings import Flag, Quantity, Series
from site_builder.sources.findings import Finding, InputError
from site_builder.sources.gauges.arrays import Flags, Times, Values, settled
from site_builder.sources.gauges.cells import (
    GAP_FLAGS,
    minutes_in,
    plain,
    quantity_in,
    scale_to_metres,
    to_flag,
    to_seconds,
    to_value,
    unit_in,
)
from site_builder.sources.gauges.layout import Layout, Measure, role_of, titles_of
from site_builder.sources.text import printable

STATION_LIMIT = 2000
_FINDING_LIMIT = 5
_RESTARTS = ("time", "year", "station", "code")
_NO_TIME = np.iinfo(np.int64).min
_SIMPLE_TIME = re.compile(r"20\d\d[-/]\d\d?[-/]\d\d?[ T](?:[01]?\d|2[0-3]):[0-5]\d(?::\d\d)?(\+09:00)?", re.ASCII)
_FOOTER = re.compile(
    r"[#※*＊(（]|注|備考|出典|以上|合計|平均|最[大小高低]|計|total|sum|mean|average|max|min|note|source", re.I
)
_FORECAST = re.compile("予測|予報|forecast", re.I)
_OBSERVED = re.compile("観測値?|実況値?|実測値?|現況|observed", re.I)
T = TypeVar("T")
Codes = NDArray[np.intp]


class _Key(NamedTuple):
    name: str
    code: str
    river: str
    quantity: Quantity
    minutes: int


class Table:
    """`cells` has a column for each of the layout's, and is indexed by each row's line in the file."""

    def __init__(self, cells: pd.DataFrame, layout: Layout, name: str, decimal_comma: bool = False) -> None:
        self._cells, self._layout, self._name = cells, layout, name
        self._decimal_comma = decimal_comma
        self.findings: list[Finding] = []

    def series(self, source: str, station: str) -> list[Series]:
        """`source` and `station` serve where the table itself names none."""
        titles = self._layout.titles
        times = self._times()
        self._cells = self._cells[times != _NO_TIME] if (times == _NO_TIME).any() else self._cells
        times = times[times != _NO_TIME]
        self._check_width()
        labels, kinds = self._distinct("station", "code", "river", "quantity", "unit")
        if len(kinds) > STATION_LIMIT:
            raise InputError(self._name, f"names more than {STATION_LIMIT:,} stations.")
        sources = self._distinct("source")[1]
        source = printable((sources and sources[-1][0].strip()) or titles.get("source") or source)
        order = np.argsort(labels.astype(np.int16), kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
        found: dict[_Key, list[tuple[Codes, Values, Flags]]] = {}
        for measure in self._layout.measures:
            values, flags = self._values(measure)
            for cells, rows in zip(kinds, groups, strict=False):
                if described := self._describe(measure, cells, station, rows[0]):
                    key, scale = described
                    scaled = values[rows] if scale == 1 else np.round(values[rows] * scale, 4)
                    found.setdefault(key, []).append((rows, scaled, flags[rows]))
        return [_joined(key, parts, times, source) for key, parts in found.items()]

    def _describe(self, measure: Measure, cells: tuple[str, ...], station: str, row: int) -> tuple[_Key, float] | None:
        """The series that rows with these labels belong to, and what turns their values into its unit."""
        titles = self._layout.titles
        name, code, river, kind, unit = (each.strip() for each in cells)
        if self._layout.roles.keys() & {"station", "code"} and not name + code:
            self._report(row, "has no station. Write it on every row.")
            return None
        if _FORECAST.search(kind) or role_of(kind) == "other":
            return None
        kind = "" if _OBSERVED.fullmatch(kind) else kind
        if kind and not (measure.quantity or quantity_in(kind)):
            self._report(row, f"{kind[:30]!r} is not a level (水位), discharge (流量) or rain (雨量).")
            return None
        title = titles.get("quantity", "")
        unit = measure.unit or unit_in(f"{unit} {kind} {titles.get('unit', '')}")
        quantity = measure.quantity or quantity_in(kind) or quantity_in(f"{title} {unit}") or Quantity.LEVEL
        minutes = measure.rain_minutes or minutes_in(kind) or minutes_in(title) if quantity is Quantity.RAIN else 0
        if minutes > 60:
            return None
        code = plain(code or ("" if measure.station else titles.get("code", "")))
        name = measure.station or name or titles.get("station") or code or station
        name = printable(plain(name) if plain(name).isascii() else name)
        return _Key(name, code, river, quantity, minutes), scale_to_metres(unit) if quantity is Quantity.LEVEL else 1

    def _report(self, row: int, message: str) -> None:
        if len(self.findings) < _FINDING_LIMIT:
            self.findings.append(Finding(self._name, message, int(self._cells.index[row])))

    def _check_width(self) -> None:
        for column in self._cells.columns[self._layout.width :]:
            codes, texts = self._factorize(self._cells[column])
            if stray := [index for index, text in enumerate(texts) if text.strip()]:
                line = int(self._cells.index[int(np.argmax(codes == stray[0]))])
                cause = f"{texts[stray[0]][:20]!r} lies under no heading. Does a number have an unquoted comma?"
                raise InputError(self._name, cause, line)

    @staticmethod
    def _factorize(column: "pd.Series[Any]") -> tuple[Codes, list[str]]:
        codes, uniques = pd.factorize(column.to_numpy(object))
        if (absent := codes < 0).any():  # The missing cells of a short row.
            return np.where(absent, len(uniques), codes), [*uniques.tolist(), ""]
        return codes, uniques.tolist()

    def _combined(self, columns: list[int | None]) -> tuple[Codes, list[tuple[str, ...]]]:
        """For each row, which of the distinct combinations of these columns it has."""
        parts = [None if column is None else self._factorize(self._cells[column]) for column in columns]
        given = [part for part in parts if part]
        if not given:
            return np.zeros(len(self._cells), np.intp), [("",) * len(columns)][: len(self._cells)]

        def combine(codes: Codes, part: tuple[Codes, list[str]]) -> Codes:
            return pd.factorize(codes * len(part[1]) + part[0])[0]

        codes = reduce(combine, given[1:], given[0][0])
        first = np.zeros(int(codes.max(initial=-1)) + 1, np.intp)
        first[codes] = np.arange(len(codes))
        texts = [[part[1][code] for code in part[0][first].tolist()] if part else [""] * len(first) for part in parts]
        return codes, list(zip(*texts, strict=True))

    def _distinct(self, *roles: str) -> tuple[Codes, list[tuple[str, ...]]]:
        return self._combined([self._layout.roles.get(role, [None])[0] for role in roles])

    def _parsed(self, codes: Codes, index: int, text: str, parse: Callable[[str], T], otherwise: T) -> T:
        try:
            return parse(text)
        except ValueError as error:
            if len(self.findings) < _FINDING_LIMIT:
                self._report(int(np.argmax(codes == index)), f"{text.strip()[:40]!r} {error}.")
            return otherwise

    def _times(self) -> Times:
        roles = self._layout.roles
        if "year" in roles:
            codes, parts = self._distinct("year", "month", "day", "hour", "minute", "time")
            texts = [
                f"{y}/{m}/{d} {h or t}{':' + mm if mm else ''}" if y.strip() else "" for y, m, d, h, mm, t in parts
            ]
        else:
            codes, parts = self._combined([*roles["time"][:2], *roles.get("hour", ()), *roles.get("minute", ())])
            if any(len(part) == 2 and re.fullmatch(r"\d{3,4}", part[1]) for part in parts):  # 0010 saved as 10.
                parts = [(day, clock.zfill(4) if clock.isdigit() else clock) for day, clock in parts]
            texts = [part[0] if len(part) == 1 else _join_time(part) for part in parts]
        if self._layout.utc:
            texts = [text + "Z" * bool(re.search(r"(?<![+-]\d\d):\d\d$", text)) for text in texts]
        seconds = np.full(len(texts), _NO_TIME)
        simple = [index for index, text in enumerate(texts) if _SIMPLE_TIME.fullmatch(text)]
        local = [texts[index].removesuffix("+09:00") for index in simple]
        parsed = pd.to_datetime(local, format="ISO8601", errors="coerce").to_numpy("datetime64[s]")
        seconds[simple] = np.where(np.isnat(parsed), _NO_TIME, parsed.view(np.int64) - 9 * 3600)
        for index in np.flatnonzero(seconds == _NO_TIME).tolist():
            text = texts[index].strip()
            if not text:
                self._check_undated(np.flatnonzero(codes == index))
            elif not text[0].isdigit() and role_of(re.split(r"[\s:：/]", text)[0]) in _RESTARTS:
                self._check_repeated(np.flatnonzero(codes == index))
            elif not _FOOTER.match(text):
                seconds[index] = self._parsed(codes, index, text, to_seconds, _NO_TIME)
        return seconds[codes]

    def _check_repeated(self, rows: Codes) -> None:
        """Files joined end to end repeat their heading. If it differs, the values below belong elsewhere."""
        heading = [each.strip() for each in self._layout.heading]
        for row, cells in zip(rows, self._cells.iloc[rows].fillna("").to_numpy(object).tolist(), strict=True):
            named = titles_of([cells])
            if [each.strip() for each in cells[: len(heading)]] != heading and not (
                named and named.items() <= self._layout.titles.items()
            ):
                cause = "another table starts here, under another heading or station. Give it a file of its own."
                raise InputError(self._name, cause, int(self._cells.index[row]))

    def _check_undated(self, rows: Codes) -> None:
        cells = self._cells.iloc[rows[:1000]]
        for row, texts in zip(rows, cells.to_numpy(object).tolist(), strict=False):
            texts = [each if isinstance(each, str) else "" for each in texts]
            valued = any(re.search(r"\d", texts[each.column]) for each in self._layout.measures)
            if valued and not _FOOTER.match("".join(texts).strip()):
                self._report(row, "has a value but no time.")

    def _values(self, measure: Measure) -> tuple[Values, Flags]:
        codes, pairs = self._combined([measure.column, measure.flag_column])
        values, flags = np.full(len(pairs), math.nan), np.zeros(len(pairs), np.uint8)
        for index, (text, mark) in enumerate(pairs):
            flag = to_flag(mark, measure.symbols) if mark else Flag.NONE
            if flag not in GAP_FLAGS:  # Otherwise the flag overrules the value beside it.
                gap = math.nan, Flag.MISSING
                values[index], own = self._parsed(
                    codes, index, text, lambda each: to_value(each, self._decimal_comma), gap
                )
                flag = own or flag
            flags[index] = flag
        return values[codes], flags[codes]


def _joined(key: _Key, parts: list[tuple[Codes, Values, Flags]], times: Times, source: str) -> Series:
    rows, values, flags = (np.concatenate(each) for each in zip(*parts, strict=True))
    order = np.argsort(rows, kind="stable") if len(parts) > 1 else slice(None)
    blank = Series(key.name, key.quantity, source, array("q"), array("d"), b"", key.code, key.river, key.minutes)
    return settled(blank, times[rows[order]], values[order], flags[order])


def _join_time(parts: tuple[str, ...]) -> str:
    """A date with its time, or with its hour and minute, from separate columns in either order."""
    day, *clock = sorted((part.strip() for part in parts), key=lambda part: ":" in part and len(part) < 9)
    if not day or not any(clock):  # A blank time is not midnight.
        return "" if not day or day[0].isdigit() else day
    if re.match(r"\d{4}[-/]", clock[0]):  # Excel gives 24:00 a date of its own.
        clock[0] = "24:00" if clock[0].startswith("1900-01-01") else clock[0][11:]
    return f"{day.removesuffix(' 00:00:00')} {':'.join(clock)}".strip()
