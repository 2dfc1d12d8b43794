"""What a row's remarks, flags and time say of its values: that they are a forecast, or not what the heading says."""

import re
from enum import IntEnum

import numpy as np

from site_builder.findings import InputError
from site_builder.flood.readings import Datum, Quantity
from site_builder.messages import _
from site_builder.sources.gauges.arrays import Flags
from site_builder.sources.gauges.cells import is_no, plain, to_flag
from site_builder.sources.gauges.columns import Layout
from site_builder.sources.gauges.grid import Codes, Grid
from site_builder.sources.gauges.heading import filled, without_by_the_way
from site_builder.sources.gauges.meaning import Phase, meaning_of
from site_builder.sources.gauges.roles import Role

_FORECAST = re.compile(r"^\W*予[測想]値?\b|(?:予[測想報]|見込み?)値\W*$")
_FROM_HERE = re.compile(r"(?:以[下降後]|ここから|これより)[は、\s]*予[測想]値?(?:です)?\W*$")
_EXAMPLE = re.compile(r"\W*(?:記入|入力|記載)?例\W*")


class Remark(IntEnum):
    """The highest in a row holds."""

    NONE = 0
    FORECAST = 1
    UNUSABLE = 2


def remarks_of_rows(grid: Grid, layout: Layout) -> Codes:
    """Reports the rows that are unusable."""
    remarks = np.zeros(len(grid), np.intp)
    for column in layout.columns(Role.IS_FORECAST, Role.TIME, Role.REMARK, Role.FLAG, Role.SOURCE):
        if column in layout.columns(Role.REMARK):
            _carry_down(grid, layout, column)
        codes, texts = grid.column(column)
        if column in layout.columns(Role.IS_FORECAST):
            said = [Remark.NONE if is_no(text) else Remark.FORECAST for text in texts]
        elif column in layout.columns(Role.TIME):  # 16:20(予測)
            said = [Remark.FORECAST if "予" in text else Remark.NONE for text in texts]
        else:
            said = [_remark(text, layout) for text in texts]
        if Remark.UNUSABLE in said:
            index = said.index(Remark.UNUSABLE)
            cause = _(
                "{text!r} in {column} says that the row is not what its heading says, so it is not read. "
                "Put a unit in a column 単位 and a datum in a column 基準面, and delete an example.",
                text=texts[index].strip()[:30],
                column=layout.named(column),
            )
            grid.report(int(np.argmax(codes == index)), cause)
        if any(said):
            remarks = np.maximum(remarks, np.array(said, np.intp)[codes])
    return remarks


def _carry_down(grid: Grid, layout: Layout, column: int) -> None:
    """実況 and 予測, each written once, head their rows. 以下予測 does not say where its rows end."""
    codes, texts = grid.column(column)
    for index, text in enumerate(texts):
        if _FROM_HERE.search(text):
            cause = _(
                "{text!r} in {column} does not say which rows are forecasts. Write 予測 on each of them.",
                text=text.strip()[:30],
                column=layout.named(column),
            )
            raise InputError(grid.name, cause, int(grid.lines[np.argmax(codes == index)]))
    if {"実況", "実測", "観測"} & {text.strip().removesuffix("値") for text in texts}:
        said = [meaning_of(text) for text in filled(texts)]
        if all(meaning.is_label and meaning.phase for meaning in said):
            grid.fill_blocks(column)


def faults_of_rows(grid: Grid, layout: Layout) -> Flags | None:
    """The flags in the remarks that stand beside a single column of values, besides its own column of flags."""
    if len(layout.measures) > 1:
        return None
    faults = None
    for column in layout.columns(Role.REMARK):
        if column != layout.measures[0].flag_column:
            codes, texts = grid.column(column)
            flags = np.array([to_flag(text, symbols=False) for text in texts], np.uint8)[codes]
            faults = flags if faults is None else np.maximum(faults, flags)
    return faults


def _remark(cell: str, layout: Layout) -> Remark:
    text = plain(cell)
    if len(text) > 40:
        return Remark.NONE
    meaning = meaning_of(without_by_the_way(re.sub("表[示記]|換算|単位は?", " ", text)))
    # 今後上昇の見込み is said of an observation.
    if (meaning.is_label and not meaning.aside and meaning.phase is Phase.FORECAST) or _FORECAST.search(text):
        return Remark.FORECAST
    if _EXAMPLE.fullmatch(text) or text == "標高":
        return Remark.UNUSABLE
    if not meaning.is_label or meaning.aside:
        return Remark.NONE
    headed = [measure.meaning for measure in layout.measures]
    other_datum = meaning.datum not in (None, Datum.GAUGE, *(own.datum for own in headed))
    other_unit = meaning.unit in ("cm", "ft") and all(own.unit != meaning.unit for own in headed)
    other_quantity = meaning.quantity not in (None, Quantity.LEVEL) and not any(own.quantities for own in headed)
    is_labelled = bool(layout.columns(Role.QUANTITY, Role.UNIT, Role.DATUM))
    return Remark.UNUSABLE if not is_labelled and (other_datum or other_unit or other_quantity) else Remark.NONE
