"""A column of values, read with its flags."""

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from site_builder.flood.readings import Datum, Flag
from site_builder.messages import _
from site_builder.sources.gauges import jma
from site_builder.sources.gauges.arrays import Flags, Values
from site_builder.sources.gauges.cells import GAP_FLAGS, is_no, is_yes_or_no, plain, to_flag, to_value, unit_in
from site_builder.sources.gauges.columns import Measure
from site_builder.sources.gauges.grid import Codes, Grid

_DEEP = re.compile(r"-(?!999)[1-9][0-9]{2}(\.[0-9]+)?")
_FILLER = " \u3000-－―—ー‐−/／"  # What people put in a cell that does not apply.


class Cells(NamedTuple):
    values: Values
    flags: Flags
    blank: NDArray[np.bool_]


class ValueColumn:
    def __init__(self, grid: Grid, measure: Measure, decimal_comma: bool, flag_heading: str = "") -> None:
        self._yes_is_gap = bool(re.search("(?i)欠測|無効|missing|invalid", flag_heading))
        self._grid, self._measure, self._decimal_comma = grid, measure, decimal_comma
        self._codes, self._pairs = grid.combined([measure.column, measure.flag_column])
        self._values = np.full(len(self._pairs), math.nan)
        self._flags = np.zeros(len(self._pairs), np.uint8)
        self._blank = np.array([not (text + mark).strip(_FILLER) for text, mark in self._pairs], np.bool_)
        self._faults: dict[int, str] = {}
        self._units: dict[int, str] = {}
        self._deep: dict[int, float] = {}  # No telemeter's mark for a gap, if the unit is cm.
        self._has_falls = any("▼" in text or "▽" in text for text, _mark in self._pairs)
        for index, (text, mark) in enumerate(self._pairs):
            try:
                self._values[index], self._flags[index] = self._read(text, mark)
            except ValueError as error:
                self._flags[index], self._faults[index] = Flag.MISSING, str(error)
                continue
            if math.isnan(self._values[index]) and _DEEP.fullmatch(plain(text)) and not to_flag(mark):
                self._deep[index] = float(plain(text))
            if not text[-1:].isdigit() and (unit := unit_in(text)):
                self._units[index] = unit

    def _read(self, text: str, mark: str) -> tuple[float, Flag]:
        measure = self._measure
        flag = jma.to_quality(mark) if measure.jma else to_flag(mark, measure.symbols)
        if self._yes_is_gap and is_yes_or_no(mark) and not is_no(mark) and mark.strip() != "*":
            flag = Flag.MISSING
        if flag in GAP_FLAGS:  # The flag overrules the value beside it.
            return math.nan, flag
        value, own = jma.to_rain(text) if measure.jma else to_value(text, self._decimal_comma)
        # ▲ is a minus sign in accounts and a rise on a river's board. Levels are seldom a metre below zero.
        may_be_rise = self._has_falls or (value <= -1 and measure.datum is not Datum.LEVEE)
        if may_be_rise and text.lstrip().startswith(("▲", "△")):
            raise ValueError(_("could be negative or rising: write - or ↑"))
        return value, own or flag

    def take(self, rows: Codes, unit: str) -> Cells:
        """These rows, whose values are in `unit`. A cell that cannot be read is reported, and is a gap."""
        codes = self._codes[rows]
        values, flags = self._values[codes], self._flags[codes]
        if unit == "cm" and self._deep:
            deep = np.flatnonzero(np.isin(codes, list(self._deep)))
            values[deep], flags[deep] = [self._deep[code] for code in codes[deep].tolist()], Flag.NONE
        faults: dict[int, str] = {
            index: _("is in {own}, but its column is in {unit}", own=own, unit=unit)
            for index, own in self._units.items()
            if own != unit
        }
        faults |= self._faults
        if faults:
            faulty = np.flatnonzero(np.isin(codes, list(faults)))
            values[faulty], flags[faulty] = math.nan, Flag.MISSING
            firsts = np.sort(faulty[np.unique(codes[faulty], return_index=True)[1]])
            for position in firsts[:10].tolist():
                index = int(codes[position])
                cell = self._pairs[index][0].strip()[:40]
                self._grid.report(rows[position], _("{cell!r} {fault}.", cell=cell, fault=faults[index]))
        return Cells(values, flags, self._blank[codes])
