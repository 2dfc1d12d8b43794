"""A table of text to series. Each distinct cell is parsed once, which is what makes a million rows quick."""

import math
import re
from array import array
from collections.abc import Callable
from functools import reduce
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from site_builder.flood.readings import Flag, Quantity, Series
from site_builder.sources.findings import Finding, InputError
from site_builder.sources.gauges.arrays import Flags, Times, Values, settled
from site_builder.sources.gauges.cells import GAP_FLAGS, plain, quantity_in, to_flag, to_seconds, to_value
from site_builder.sources.gauges.layout import Layout, Measure, role_of
from site_builder.sources.text import printable

STATION_LIMIT = 2000
_FINDING_LIMIT = 5
_NO_TIME = np.iinfo(np.int64).min
_SIMPLE_TIME = re.compile(r"20\d\d[-/]\d\d?[-/]\d\d?[ T](?:[01]?\d|2[0-3]):[0-5]\d(?::\d\d)?(\+09:00)?", re.ASCII)
_FOOTER = re.compile(
    r"[#※*＊(（]|注|備考|出典|以上|合計|平均|最[大小高低]|計|total|sum|mean|average|max|min|note|source", re.I
)
T = TypeVar("T")
Codes = NDArray[np.intp]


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
        stations, names = self._distinct("station", "code", "quantity", "unit")
        if len(names) > STATION_LIMIT:
            raise InputError(self._name, f"names more than {STATION_LIMIT:,} stations.")
        sources = self._distinct("source")[1]
        source = printable((sources and sources[-1][0].strip()) or titles.get("source") or source)
        order = np.argsort(stations.astype(np.int16), kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(stations[order])) + 1)
        found: dict[tuple[str, str, Quantity, int], list[tuple[Codes, Values, Flags]]] = {}
        for measure in self._layout.measures:
            values, flags = self._values(measure)
            for (name, code, kind, unit), rows in zip(names, groups, strict=False):
                if self._layout.roles.keys() & {"station", "code"} and not (name + code).strip():
                    self._report(rows[0], "has no station. Write it on every row.")
                    continue
                quantity = self._quantity(measure, kind, unit, rows[0])
                code = plain(code or ("" if measure.station else titles.get("code", "")))
                name = (measure.station or name).strip() or titles.get("station") or code or station
                name = printable(plain(name) if plain(name).isascii() else name)
                scale = 0.01 if plain(unit).lower() == "cm" else measure.scale
                if quantity:
                    scaled = values[rows] if scale == 1 else np.round(values[rows] * scale, 4)
                    found.setdefault((name, code, quantity, measure.rain_minutes), []).append(
                        (rows, scaled, flags[rows])
                    )
        return [self._joined(key, parts, times, source) for key, parts in found.items()]

    def _joined(
        self, key: tuple[str, str, Quantity, int], parts: list[tuple[Codes, Values, Flags]], times: Times, source: str
    ) -> Series:
        name, code, quantity, minutes = key
        rows, values, flags = (np.concatenate(each) for each in zip(*parts, strict=True))
        order = np.argsort(rows, kind="stable") if len(parts) > 1 else slice(None)
        blank = Series(name, quantity, source, array("q"), array("d"), b"", code, minutes)
        return settled(blank, times[rows[order]], values[order], flags[order])

    def _quantity(self, measure: Measure, kind: str, unit: str, row: int) -> Quantity | None:
        if measure.quantity or not kind.strip():
            return (
                measure.quantity or quantity_in(unit + " " + self._layout.titles.get("quantity", "")) or Quantity.LEVEL
            )
        if role_of(kind) == "other":
            return None
        if quantity_in(kind) is None:
            self._report(row, f"{kind.strip()[:30]!r} is not a level (水位), discharge (流量) or rain (雨量).")
        return quantity_in(kind)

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
            texts = [part[0] if len(part) == 1 else _join_time(part) for part in parts]
        seconds = np.full(len(texts), _NO_TIME)
        simple = [index for index, text in enumerate(texts) if _SIMPLE_TIME.fullmatch(text)]
        local = [texts[index].removesuffix("+09:00") for index in simple]
        parsed = pd.to_datetime(local, format="ISO8601", errors="coerce").to_numpy("datetime64[s]")
        seconds[simple] = np.where(np.isnat(parsed), _NO_TIME, parsed.view(np.int64) - 9 * 3600)
        for index in np.flatnonzero(seconds == _NO_TIME).tolist():
            text = texts[index].strip()
            if text and not _FOOTER.match(text) and role_of(text.split()[0]) not in ("time", "year"):
                seconds[index] = self._parsed(codes, index, text, to_seconds, _NO_TIME)
            elif not text:
                self._check_undated(np.flatnonzero(codes == index))
        return seconds[codes]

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
            flag = to_flag(mark) if mark else Flag.NONE
            if flag not in GAP_FLAGS:  # Otherwise the flag overrules the value beside it.
                gap = math.nan, Flag.MISSING
                values[index], own = self._parsed(
                    codes, index, text, lambda each: to_value(each, self._decimal_comma), gap
                )
                flag = own or flag
            flags[index] = flag
        return values[codes], flags[codes]


def _join_time(parts: tuple[str, ...]) -> str:
    """A date with its time, or with its hour and minute, from separate columns in either order."""
    day, *clock = sorted((part.strip() for part in parts), key=lambda part: ":" in part and len(part) < 9)
    if clock and re.match(r"\d{4}[-/]", clock[0]):  # Excel gives 24:00 a date of its own.
        clock[0] = "24:00" if clock[0].startswith("1900-01-01") else clock[0][11:]
    return f"{day.removesuffix(' 00:00:00')} {':'.join(clock)}".strip()
