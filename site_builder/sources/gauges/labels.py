"""What a column's values are in a given row, once its heading, the row's labels and the titles are put together."""

import re
from collections.abc import Sequence
from dataclasses import replace

from site_builder.flood.readings import Datum, Quantity
from site_builder.messages import _
from site_builder.sources.gauges.cells import is_value, plain
from site_builder.sources.gauges.columns import Layout, Measure
from site_builder.sources.gauges.grid import Grid
from site_builder.sources.gauges.heading import filled, meaning_of_titles
from site_builder.sources.gauges.meaning import CHANGE, LONG_RAIN, RUNNING_TOTAL, THRESHOLD, Meaning, Phase, meaning_of
from site_builder.sources.gauges.notes import Notes
from site_builder.sources.gauges.roles import Role
from site_builder.sources.gauges.terms import QUANTITY_NAMES

# Each quantity's own unit comes first.
UNITS = {Quantity.LEVEL: ("m", "cm", "mm", "ft"), Quantity.DISCHARGE: ("m3/s",), Quantity.RAIN: ("mm",)}
_BY_UNIT = {"mm": Quantity.RAIN, "m3/s": Quantity.DISCHARGE}
_OR_NAME = _(". Write one of those or, if all are levels, head the values 水位")
_PHASES = re.compile("区分|予測|forecast|type", re.IGNORECASE)
_SCALED = re.compile(r"(?<![\d.])(?:0\.0*1|1/10+)\s*[cm]?m(?![a-z])")
_SAMPLE = 2000


class Labels:
    def __init__(self, grid: Grid, layout: Layout, notes: Notes) -> None:
        self._layout, self._notes = layout, notes
        self._title = meaning_of_titles(layout.titles)
        self._kinds = layout.columns(Role.QUANTITY)
        self.columns = layout.columns(Role.QUANTITY, Role.UNIT, Role.DATUM)
        self._said = {}
        self._varies = {}  # Whether one station's rows differ in it, as they do not in a column of gauges' types.
        stations = layout.columns(Role.STATION, Role.CODE)
        for column in self._kinds:
            meanings = map(meaning_of, filled(grid.column(column)[1][:_SAMPLE]))
            self._said[column] = [meaning for meaning in meanings if meaning.is_label]
            pairs = [cells for cells in grid.combined([column, *stations])[1] if cells[0].strip()]
            self._varies[column] = len(pairs) > len({cells[1:] for cells in pairs})
        self._written_once = {}
        for column in layout.columns(Role.UNIT, Role.DATUM):
            for meaning in map(meaning_of, grid.column(column)[1][:_SAMPLE]):
                is_unusual = meaning.unit in ("cm", "ft") or meaning.datum not in (None, Datum.GAUGE)
                if is_unusual and grid.is_in_blocks(column):
                    self._written_once[column] = meaning
        self._has_forecast_times = layout.has_forecast_times
        # Beside 累加値 and nothing about a level, 値 is the rain that it sums.
        asides = set(layout.asides.values())
        self._speaks_of_rain_alone = len(layout.measures) == 1 and bool(asides & {RUNNING_TOTAL, LONG_RAIN})

    def meaning(self, measure: Measure, cells: Sequence[str], station: str, section: int) -> Meaning:
        """`cells` are the row's, in `columns`. ValueError says why the meaning cannot be established."""
        meaning = measure.meaning
        for column, cell in zip(self.columns, cells, strict=True):
            label = self._label(measure, column, cell.strip())
            if label.aside:
                return label
            is_only_column = len({other.quantity for other in self._layout.measures}) == 1
            if is_only_column and label.quantity and meaning.quantity not in (None, label.quantity):
                raise ValueError(
                    _(
                        "{cell!r} contradicts {column}. Head that 値",
                        cell=cell.strip(),
                        column=self._layout.named(measure.column),
                    )
                )
            meaning = meaning.over(label)
        meaning = self._in_section(measure, meaning, self._notes.sections[section])
        if meaning.aside:
            return meaning
        if self._has_forecast_times and not meaning.phase:
            meaning = replace(meaning, phase=Phase.FORECAST)
        meaning = self._notes.completed(self._titled(meaning), self._layout.named(measure.column))
        if not meaning.quantities:
            meaning = self._by_station(measure, meaning, station)
        self._check_blanks(cells, meaning)
        # Under the title 水位一覧, a column in mm of its own is as likely rain.
        if not measure.quantity and measure.unit == "mm" and not self._kinds and meaning.quantity is Quantity.LEVEL:
            raise ValueError(
                _("{column} may be rain or a level. Add 雨量 or 水位 to it", column=self._layout.named(measure.column))
            )
        if not meaning.quantities and meaning.unit in _BY_UNIT:
            meaning = replace(meaning, quantities=(_BY_UNIT[meaning.unit],))
        return self._checked(measure, meaning)

    def _in_section(self, measure: Measure, meaning: Meaning, section: Meaning) -> Meaning:
        has_one_quantity = len({other.quantity for other in self._layout.measures}) == 1
        if has_one_quantity and section.quantity and meaning.quantity not in (None, section.quantity):
            column = self._layout.named(measure.column)
            raise ValueError(
                _("a line above this row contradicts {column}. Give each table its own file", column=column)
            )
        if section.phase is Phase.FORECAST:  # Under 【予測】, the heading may still say 観測値.
            meaning = replace(meaning, phase=section.phase)
        return meaning.over(section)

    def _by_station(self, measure: Measure, meaning: Meaning, station: str) -> Meaning:
        """What a bare value is by its station's name, as 堀雨量局, or by the heading over that."""
        headings = [self._layout.label(column) for column in self._layout.columns(Role.STATION, Role.CODE)]
        names = " ".join([station, *headings, self._layout.titles.get("station", "")])
        if "水位" in names:
            return meaning
        if "雨量" in names and meaning.unit in ("", "mm"):
            return replace(meaning, quantities=(Quantity.RAIN,))
        if not meaning.unit and ("流量" in names or (not measure.station and self._speaks_of_rain_alone)):
            raise ValueError(
                _(
                    "{column} may not be a level, by its station's name or the columns beside it. "
                    "Head it 水位, 流量 or 雨量",
                    column=self._layout.named(measure.column),
                )
            )
        return meaning

    def _check_blanks(self, cells: Sequence[str], meaning: Meaning) -> None:
        """Under a cm or a T.P. that is written once, a blank is either the same or the usual."""
        if meaning.quantity not in (None, Quantity.LEVEL):
            return
        for column, cell in zip(self.columns, cells, strict=True):
            once = self._written_once.get(column)
            if once and not cell.strip() and not (meaning.datum if once.datum else meaning.unit):
                raise ValueError(_("{column} is blank here. Fill it on every row", column=self._layout.named(column)))

    def _label(self, measure: Measure, column: int, text: str) -> Meaning:
        label, named = meaning_of(text), self._layout.named(column)
        if column in self._kinds and self._is_of_states(column) and measure.quantity:
            # Passing over the rows marked 氾濫注意 would drop just the highest water.
            if label.aside and text.endswith("水位"):
                raise ValueError(
                    _(
                        "{text!r} in {column} may be the value or the river's state. If a state, head it 状況",
                        text=text[:30],
                        column=named,
                    )
                )
            return Meaning()
        if label.is_label:
            return label
        if column not in self._kinds:
            if label.rest and not is_value(text):
                raise ValueError(
                    _(
                        "{text!r} in {column} is not a known unit or datum (m, cm, mm, m3/s, T.P.)",
                        text=text[:30],
                        column=named,
                    )
                )
            return Meaning()
        if label.phase is Phase.FORECAST:  # However it goes on, as in 予測（第2報）.
            return Meaning(phase=label.phase)
        said = self._said[column]
        if any(other.phase is Phase.OBSERVED and not other.quantities for other in said):
            raise ValueError(_("{text!r} in {column} is neither 実況 nor 予測", text=text[:30], column=named))
        names_quantities = any(other.quantities for other in said)
        # A blank 区分 only marks no forecast. A blank 項目 leaves the value unexplained.
        is_unexplained = bool(text) or not (measure.unit or self._title.quantity or _PHASES.search(named))
        if not measure.quantity and (names_quantities or (is_unexplained and not said and len(self._kinds) == 1)):
            raise ValueError(
                _(
                    "{text!r} in {column} is not a level (水位), discharge (流量) or rain (雨量){advice}",
                    text=text[:30],
                    column=named,
                    advice=_OR_NAME,
                )
            )
        if text and self._varies[column]:
            raise ValueError(
                _(
                    "{text!r} in {column} is unknown. Write 実況, 予測, 水位 or 雨量, or head it 備考",
                    text=text[:30],
                    column=named,
                )
            )
        return Meaning()

    def _is_of_states(self, column: int) -> bool:
        """Such as 平常, 氾濫注意 and 上昇, which say how the river is and not what the value is."""
        said = self._said[column]
        has_state = any(label.aside == THRESHOLD or not label.quantities for label in said)
        return has_state and all(label.aside in (THRESHOLD, CHANGE) for label in said)

    def _checked(self, measure: Measure, meaning: Meaning) -> Meaning:
        named = self._layout.named(measure.column)
        if len(meaning.quantities) > 1:
            raise ValueError(
                _("{column} names several quantities. Add a column 項目 that says which each row is", column=named)
            )
        title_unit = "" if measure.unit else self._layout.titles.get("unit", "")
        if scaled := _SCALED.search(plain(f"{self._layout.label(measure.column)} {title_unit}")):
            raise ValueError(_("{column} is counted in {unit}. Give it in m, cm or mm", column=named, unit=scaled[0]))
        quantity = meaning.quantity or Quantity.LEVEL
        if quantity is Quantity.RAIN and meaning.minutes > 60:
            return Meaning(aside=LONG_RAIN)
        if meaning.unit and meaning.unit not in UNITS[quantity]:
            raise ValueError(
                _(
                    "{column} is {quantity} in {unit}, which cannot be. Mend its heading or unit",
                    column=named,
                    quantity=QUANTITY_NAMES[quantity],
                    unit=meaning.unit,
                )
            )
        return meaning

    def _titled(self, meaning: Meaning) -> Meaning:
        """A column's meaning, with what the titles add. Their unit is for the columns that it fits."""
        title = replace(self._title, aside="")
        quantity = meaning.quantity or title.quantity
        has_rain = any(measure.quantity is Quantity.RAIN for measure in self._layout.measures)
        is_rains = quantity is Quantity.LEVEL and title.unit == "mm" and (has_rain or bool(self._kinds))
        if quantity and (title.unit not in UNITS[quantity] or is_rains):
            title = replace(title, unit="")
        return meaning.over(title)
