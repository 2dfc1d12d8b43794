"""Lines of words among and under a table's rows. They can change what its values are: 【予測】, ※単位はcm."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from site_builder.findings import InputError
from site_builder.flood.readings import Datum, Quantity
from site_builder.messages import _
from site_builder.sources.gauges.cells import is_number, plain
from site_builder.sources.gauges.columns import Layout
from site_builder.sources.gauges.days import day_in
from site_builder.sources.gauges.grid import Codes, Grid
from site_builder.sources.gauges.heading import FOOTER, TITLE_ASIDES, filled, titles_of, without_by_the_way
from site_builder.sources.gauges.meaning import Meaning, Phase, meaning_of
from site_builder.sources.gauges.roles import TIME_ROLES, Role, role_of
from site_builder.sources.typed_times import looks_timed

_NOTE_LIMIT = 500
_ROW_LIMIT = 20_000
_FILLER = re.compile(
    r"^(?:注\d?|備考)|以[下降]は?|ここから|単位|表[示記]|です|である|すべて|全て|は|[#※*【】<>〈〉《》■□●○◆◇▼・。:()\[\]]"
    r"|(?<![a-z])(?:notes?|units?|all|values|are|is|in)(?![a-z])",
    re.IGNORECASE,
)
_PRECISION = re.compile(r"\d\s*(?:cm|mm|センチ|ミリ)|(?:cm|mm|センチ)単位")
_NO_FORECAST = re.compile(r"含ま|含み|ではな|ありません|見込み?(?!み?値)|計算|想定|(?i:\bnot?\b)")


class Footnote(NamedTuple):
    text: str
    meaning: Meaning
    is_plain: bool  # All of it is understood, so it is obeyed. Any other can only cast doubt.


class Notes:
    def __init__(self, grid: Grid, layout: Layout) -> None:
        self._grid, self._layout = grid, layout
        self.sections = [Meaning()]  # What each line that heads the rows under it says.
        self.section_rows: list[int] = []
        self._footnotes: list[Footnote] = []
        self._headed = [meaning_of(label) for label in layout.labels]
        timed, worded = self._kinds_of_row()
        last_timed = int(np.flatnonzero(timed).max(initial=-1))
        for row in np.flatnonzero(worded)[:_ROW_LIMIT].tolist():
            self._read(row, has_rows_below=row < last_timed)
        self.section_of_rows: Codes = np.searchsorted(self.section_rows, np.arange(len(grid)), side="right")

    def _kinds_of_row(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """The rows that have a time, and those that have only a cell or two of something else."""
        timed = np.zeros(len(self._grid), np.bool_)
        for column in self._layout.columns(*TIME_ROLES):
            codes, texts = self._grid.column(column)
            timed |= np.array([text[:1].isdigit() or looks_timed(text) for text in texts], np.bool_)[codes]
        cells = np.zeros(len(self._grid), np.intp)
        if not timed.all():
            for column in range(self._grid.width):
                codes, texts = self._grid.column(column)
                cells += np.array([bool(text.strip()) for text in texts], np.intp)[codes]
        return timed, ~timed & np.isin(cells, (1, 2))

    def _read(self, row: int, has_rows_below: bool) -> None:
        cells = filled(self._grid.row(row))
        if any(is_number(cell) or role_of(cell) in TIME_ROLES for cell in cells):
            return
        text = " ".join(cells)[:200]
        is_marked = bool(FOOTER.match(text))
        if len(cells) > 1 and not is_marked and role_of(cells[0]) not in (Role.UNIT, Role.DATUM, Role.QUANTITY):
            return  # A row that waits for its time and value.
        meaning = meaning_of(_FILLER.sub(" ", without_by_the_way(text)))
        if meaning.aside not in TITLE_ASIDES:
            meaning = replace(meaning, aside="", rest=meaning.rest or (text if meaning.aside else ""))
        is_title = not is_marked and self._heading_follows(row)
        says_nothing = replace(meaning, rest="") == Meaning()
        heads_rows = has_rows_below and (not is_marked or meaning.phase or "以下" in text)
        if is_title and meaning.rest and self._may_name_station(text):
            raise InputError(self._grid.name, another_table(), int(self._grid.lines[row]))
        if says_nothing:
            return
        if len(self.sections) + len(self._footnotes) > _NOTE_LIMIT:
            raise InputError(self._grid.name, another_table(), int(self._grid.lines[row]))
        if heads_rows and (meaning.is_label or is_title):
            self._start_section(row, replace(meaning, rest=""))
        elif text not in (footnote.text for footnote in self._footnotes):
            self._footnotes.append(Footnote(text, meaning, meaning.is_label and not meaning.aside))

    def _start_section(self, row: int, meaning: Meaning) -> None:
        # 予測 under 雨量 is still rain.
        if not meaning.quantities and not meaning.aside:
            meaning = replace(meaning.over(self.sections[-1]), phase=meaning.phase or self.sections[-1].phase)
        self.sections.append(meaning)
        self.section_rows.append(row)

    def _heading_follows(self, row: int) -> bool:
        heading = filled(self._layout.heading)
        below = range(row + 1, min(row + 4, len(self._grid)))
        return any(filled(self._grid.row(lower)) == heading for lower in below)

    def _may_name_station(self, text: str) -> bool:
        """Whether a note may name the station, as does a title other than the first in a table of one station."""
        layout = self._layout
        if layout.columns(Role.STATION, Role.CODE) or any(measure.station for measure in layout.measures):
            return False
        is_known = any(plain(text) in title for title in layout.titles.values())
        return not (is_known or day_in([text]).day or titles_of([[text]]).keys() - {"title", "quantity"})

    def completed(self, meaning: Meaning, named: str) -> Meaning:
        """A column's meaning with what the footnotes add. ValueError if one casts doubt on it."""
        for footnote in self._footnotes:
            if footnote.is_plain and not self._is_about_another(footnote.meaning, meaning):
                meaning = meaning.over(replace(footnote.meaning, phase=Phase.UNSAID))
            elif self._casts_doubt(footnote, meaning):
                cause = _(
                    "the note {note!r} may change what {column} holds. Say it in the heading, as 水位(cm), "
                    "水位(T.P.m) or 時間雨量(mm), or delete the note",
                    note=footnote.text[:40],
                    column=named,
                )
                raise ValueError(cause)
        return meaning

    def _is_about_another(self, note: Meaning, column: Meaning) -> bool:
        """What a heading says already, a note only explains."""
        if note.datum:
            return any(headed.datum is note.datum for headed in self._headed)
        if note.quantity and not column.quantities:
            return any(headed.quantity is note.quantity for headed in self._headed)
        if note.unit == "mm" and not note.quantities:
            return any(headed.quantity is Quantity.RAIN for headed in self._headed)
        return note.unit in ("m", "cm", "ft") and column.quantity not in (None, Quantity.LEVEL)

    def _casts_doubt(self, footnote: Footnote, column: Meaning) -> bool:
        note = footnote.meaning
        if self._is_about_another(note, column):
            return False
        if column.quantity is Quantity.RAIN:
            is_headed = any(headed.aside == note.aside for headed in self._headed)
            return note.quantity is Quantity.RAIN and bool(note.aside) and not column.minutes and not is_headed
        has_other_unit = note.unit in ("cm", "ft") and not column.unit and not _PRECISION.search(plain(footnote.text))
        has_other_datum = note.datum not in (None, Datum.GAUGE) and not column.datum
        has_other_quantity = note.quantity not in (None, Quantity.LEVEL) and not column.quantities
        return has_other_quantity or (column.quantity is not Quantity.DISCHARGE and (has_other_unit or has_other_datum))

    @property
    def speak_of_forecasts(self) -> bool:
        """Whether the notes speak of forecasts, as ※11時以降は予測値 does."""
        return any(note.meaning.phase >= Phase.MIXED and not _NO_FORECAST.search(note.text) for note in self._footnotes)


def another_table() -> str:
    return _("another table starts here, under another heading or station. Give it a file of its own.")
