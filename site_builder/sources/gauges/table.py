"""The table reader: cells and their layout to each station's values. Gauge files and `draft` both use it."""

import re
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from site_builder.findings import Finding, InputError
from site_builder.flood.readings import Datum, Quantity, Series
from site_builder.messages import _
from site_builder.sources.gauges.arrays import Times
from site_builder.sources.gauges.cells import GAP_FLAGS, plain, scale_to_metres
from site_builder.sources.gauges.columns import Layout, Measure
from site_builder.sources.gauges.days import DAY
from site_builder.sources.gauges.grid import Codes, Grid
from site_builder.sources.gauges.labels import UNITS, Labels
from site_builder.sources.gauges.meaning import Meaning, Phase, meaning_of
from site_builder.sources.gauges.notes import Notes
from site_builder.sources.gauges.remarks import Remark, faults_of_rows, remarks_of_rows
from site_builder.sources.gauges.roles import Role
from site_builder.sources.gauges.row_times import NO_TIME, RowTimes
from site_builder.sources.gauges.tracks import Subject, Track, series_of
from site_builder.sources.gauges.unheaded import settle_roles
from site_builder.sources.gauges.values import ValueColumn
from site_builder.sources.text import printable

STATION_LIMIT = 2000
_TRACK_LIMIT = 10 * STATION_LIMIT
_SPLIT_NUMBER = re.compile(r"-?\d{1,3},\d{1,3}")


class _Group(NamedTuple):
    """The rows that have the same labels."""

    rows: Codes
    station: str
    code: str
    river: str
    labels: tuple[str, ...]
    remarked_forecast: bool
    section: int


class Table:
    """`now` dates times that the table does not. Without it they are findings."""

    def __init__(
        self, cells: pd.DataFrame, layout: Layout, name: str, decimal_comma: bool = False, now: datetime | None = None
    ) -> None:
        self.layout, self.name = layout, name
        self._grid, self._decimal_comma, self._now = Grid(cells, name), decimal_comma, now
        self.findings: list[Finding] = self._grid.findings
        self.meanings: dict[int, list[Meaning]] = {}  # What each column of values turned out to hold.
        self.dated_by_clock = self.timed_by_clock = False

    def series(self, source: str, station: str) -> list[Series]:
        """The observations. `source` and `station` serve where the table itself names none."""
        series, conflicts = series_of(self.tracks(source, station))
        self.findings += conflicts
        return series

    def tracks(self, source: str, station: str) -> list[Track]:
        """Every value that is understood, forecasts too."""
        self._check_width()
        unknown = settle_roles(self._grid, self.layout)
        self._check_split_numbers()
        explained = set(self._notes.section_rows)  # Before blanks are filled.
        for column in self.layout.columns(Role.STATION, Role.CODE, Role.RIVER, Role.QUANTITY):
            self._grid.fill_blocks(column)
        row_times = RowTimes(self._grid, self.layout, self._now, explained)
        times = row_times.seconds(self._series_of_rows())
        self.dated_by_clock, self.timed_by_clock = row_times.used_clock, row_times.assumed_present
        groups = self._groups(times)
        source = self._source(times) or source
        faults = faults_of_rows(self._grid, self.layout)
        tracks = []
        for measure in self.layout.measures:
            flag_heading = "" if measure.flag_column is None else self.layout.label(measure.flag_column)
            cells = ValueColumn(self._grid, measure, self._decimal_comma, flag_heading)
            for group in groups:
                meaning = self._meaning(measure, group, times)
                if meaning is None:
                    continue
                subject = self._subject(measure, group, meaning, station)
                values, flags, blank = cells.take(group.rows, meaning.unit or UNITS[subject.quantity][0])
                if faults is not None:
                    flags = np.where(np.isnan(values), flags, np.maximum(flags, faults[group.rows]))
                    values[np.isin(flags, GAP_FLAGS)] = np.nan
                if subject.quantity is Quantity.LEVEL and scale_to_metres(meaning.unit) != 1:
                    values = np.round(values * scale_to_metres(meaning.unit), 4)
                track = Track(
                    subject,
                    self.name,
                    printable(source),
                    measure.column,
                    Phase.FORECAST if group.remarked_forecast else meaning.phase,
                    assumed=not meaning.quantities,
                    lines=self._grid.lines[group.rows],
                    times=times[group.rows] + 60 * meaning.ahead,
                    values=values,
                    flags=flags,
                    blank=blank,
                )
                tracks.append(track)
        self.findings += unknown
        if self._notes.speak_of_forecasts and all(track.phase is not Phase.FORECAST for track in tracks):
            return [replace(track, phase=Phase.MIXED) for track in tracks]
        return tracks

    @cached_property
    def _notes(self) -> Notes:
        return Notes(self._grid, self.layout)

    @cached_property
    def _labels(self) -> Labels:
        return Labels(self._grid, self.layout, self._notes)

    def _first(self, *roles: Role) -> list[int | None]:
        return [next(iter(self.layout.columns(role)), None) for role in roles]

    def _check_tracks(self, groups: int) -> None:
        if groups * len(self.layout.measures) > _TRACK_LIMIT:
            raise InputError(self.name, _("has more than {limit:,} series of values. Split it.", limit=_TRACK_LIMIT))

    def _check_width(self) -> None:
        for column in range(self.layout.width, self._grid.width):
            codes, texts = self._grid.column(column)
            if stray := [index for index, text in enumerate(texts) if text.strip()]:
                line = int(self._grid.lines[np.argmax(codes == stray[0])])
                cause = _(
                    "{text!r} lies under no heading. Does a number have an unquoted comma?", text=texts[stray[0]][:20]
                )
                raise InputError(self.name, cause, line)

    def _check_split_numbers(self) -> None:
        """4,45 typed for 4.45 leaves 4 as the value, and 45 among the remarks."""
        for measure in () if self._decimal_comma else self.layout.measures:
            if measure.column + 1 not in self.layout.columns(Role.REMARK):
                continue
            codes, pairs = self._grid.combined([measure.column, measure.column + 1])
            remarks = [remark.strip() for value, remark in pairs if "." in value]
            if any(remark.isdigit() for remark in remarks):  # Its remarks are numbers anyway.
                continue
            for index, pair in enumerate(pairs):
                typed = plain(",".join(pair))
                if _SPLIT_NUMBER.fullmatch(typed):
                    cause = _("{text!r} may be one number with a comma. Write a decimal point: 4.45.", text=typed)
                    raise InputError(self.name, cause, int(self._grid.lines[np.argmax(codes == index)]))

    def _series_of_rows(self) -> Codes:
        """A station's forecast goes on from its observations, but its rain starts again."""
        columns = self._first(Role.STATION, Role.CODE)
        for column in self.layout.columns(Role.QUANTITY):
            if any(meaning_of(text).quantities for text in self._grid.column(column)[1][:STATION_LIMIT]):
                columns.append(column)
        series = self._grid.combined(columns)[0]
        quantities = [list(Quantity).index(section.quantity or Quantity.LEVEL) for section in self._notes.sections]
        return series * len(Quantity) + np.array(quantities, np.intp)[self._notes.section_of_rows]

    def _groups(self, times: Times) -> list[_Group]:
        codes, cells = self._grid.combined([*self._first(Role.STATION, Role.CODE, Role.RIVER), *self._labels.columns])
        remarks, sections = remarks_of_rows(self._grid, self.layout), self._notes.section_of_rows
        timed = np.flatnonzero((times != NO_TIME) & (remarks != Remark.UNUSABLE))
        if np.count_nonzero(np.bincount(codes[timed])) > STATION_LIMIT:
            raise InputError(self.name, _("names more than {limit:,} stations.", limit=STATION_LIMIT))
        keys, distinct = pd.factorize(((codes * len(Remark) + remarks) * len(self._notes.sections) + sections)[timed])
        self._check_tracks(len(distinct))
        keys = keys.astype(np.int16)
        order = np.argsort(keys, kind="stable")
        groups = []
        for rows in np.split(timed[order], np.flatnonzero(np.diff(keys[order])) + 1) if len(timed) else ():
            station, code, river, *labels = (cell.strip() for cell in cells[codes[rows[0]]])
            if self.layout.columns(Role.STATION, Role.CODE) and not station and not code:
                self._grid.report(rows[0], _("has no station. Write it on every row."))
            else:
                is_forecast = bool(remarks[rows[0]] == Remark.FORECAST)
                groups.append(_Group(rows, station, code, river, tuple(labels), is_forecast, int(sections[rows[0]])))
        return groups

    def _source(self, times: Times) -> str:
        for column in self.layout.columns(Role.SOURCE):
            codes, texts = self._grid.column(column)
            timed = codes[times != NO_TIME]
            source = texts[int(timed[-1])].strip() if len(timed) else ""
            if source:
                return source
        return self.layout.titles.get("source", "")

    def _meaning(self, measure: Measure, group: _Group, times: Times) -> Meaning | None:
        try:
            meaning = self._labels.meaning(measure, group.labels, group.station, group.section)
        except ValueError as error:
            self._grid.report(group.rows[0], _("{cause}.", cause=error))
            return None
        is_rain_of_no_period = meaning.quantity is Quantity.RAIN and not meaning.minutes
        if is_rain_of_no_period and _is_daily(times[group.rows]):
            cause = _(
                "{column} has one value a day. Daily rain is not read: give it by the hour or less.",
                column=self.layout.named(measure.column),
            )
            self._grid.report(group.rows[0], cause)
            return None
        if is_rain_of_no_period and not meaning.aside and self._is_of_one_moment():
            cause = _(
                "{column} does not say how long before {times} the rain fell. JMA heads its files of 1 to 72 hours "
                "alike. If it is one hour, head it 1時間降水量(mm).",
                column=self.layout.named(measure.column),
                times="、".join(
                    map(self.layout.label, self.layout.columns(Role.YEAR, Role.MONTH, Role.DAY, Role.HOUR, Role.MINUTE))
                ),
            )
            self._grid.report(group.rows[0], cause)
            return None
        found = self.meanings.setdefault(measure.column, [])
        if meaning not in found:
            found.append(meaning)
        return None if meaning.aside else meaning

    def _is_of_one_moment(self) -> bool:
        """Whether the table is of one moment, as in JMA's 最新の気象データ, which has one row a station, and so no
        row before to give the period.
        """
        return any("現在時刻" in self.layout.label(column) for column in self.layout.columns(Role.YEAR))

    def _subject(self, measure: Measure, group: _Group, meaning: Meaning, otherwise: str) -> Subject:
        titles = self.layout.titles
        code = plain(group.code or ("" if measure.station else titles.get("code", "")))
        name = measure.station or group.station or (not group.code and titles.get("station")) or code or otherwise
        quantity = meaning.quantity or Quantity.LEVEL
        return Subject(
            printable(plain(name) if plain(name).isascii() else name),
            code,
            group.river,
            quantity,
            meaning.minutes if quantity is Quantity.RAIN else 0,
            meaning.datum if meaning.datum and quantity is Quantity.LEVEL else Datum.GAUGE,
        )


def _is_daily(times: Times) -> bool:
    steps = np.diff(times)
    return bool(steps.any()) and not (steps % DAY).any()
