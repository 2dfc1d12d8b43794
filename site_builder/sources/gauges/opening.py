"""Bytes or rows of any supported form, opened as a table."""

import io
import re
from datetime import datetime
from typing import NamedTuple

import pandas as pd

from site_builder.findings import InputError
from site_builder.messages import _
from site_builder.sources.gauges import crosswise, mlit
from site_builder.sources.gauges.cells import is_number
from site_builder.sources.gauges.columns import Layout
from site_builder.sources.gauges.heading import filled
from site_builder.sources.gauges.layout import layout_of
from site_builder.sources.gauges.table import Table
from site_builder.sources.sheets import Rows, Sheet, delimiter_of, read_workbook, text_rows

CELL_LIMIT = 20_000_000
_HEAD_ROWS = 100
_EXAMPLE = re.compile(r"(記入|入力|記載|作成)例|^例|見本|サンプル|sample|example", re.IGNORECASE)


class TableForm(NamedTuple):
    """What is known of a table besides its cells."""

    sheet: str = ""
    decimal_comma: bool = False
    now: datetime | None = None


def filled_sheets(data: bytes, name: str) -> list[Sheet]:
    sheets = [sheet for sheet in read_workbook(data, name) if any(map(any, sheet.rows))]
    if not sheets:
        raise InputError(name, _("is empty."))
    return sheets


def is_example(sheet: Sheet) -> bool:
    return bool(_EXAMPLE.search(sheet.title))


def table_of_text(text: str, name: str, now: datetime | None = None) -> Table:
    text = text.rstrip("\x00\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(name, _("is empty."))
    if "\x00" in text:
        raise InputError(name, _("is not a text file."), text.count("\n", 0, text.index("\x00")) + 1)
    if not re.search(r"[,\t;|]", text[:50_000]):  # Typed with the Japanese keyboard on.
        text = text.replace("，", ",")
    delimiter = delimiter_of(text[:50_000])
    head = text_rows(text[:500_000], name, delimiter, _HEAD_ROWS)
    if mlit.is_mlit(head) or crosswise.heading_across(head, now is not None) is not None:
        _check_size(text.count("\n") * max(map(len, head)), name)
        return table_of_rows(text_rows(text, name, delimiter), name, TableForm("", delimiter == ";", now))
    layout = layout_of(head, name)
    width = max(layout.width, *map(len, head[layout.first_row - 1 :])) + 1
    _check_size(text.count("\n") * width, name)
    cells = _cells(text, name, delimiter, layout.first_row, width)
    return Table(cells, _credited(layout, head), name, delimiter == ";", now)


def table_of_rows(rows: Rows, name: str, form: TableForm) -> Table:
    if mlit.is_mlit(rows):
        body, lines, layout = mlit.long_form(rows, name)
    else:
        lines = list(range(1, len(rows) + 1))
        across = crosswise.heading_across(rows[:_HEAD_ROWS], form.now is not None)
        if across is not None:
            rows, lines = crosswise.turned(rows, across, form.now is not None)
        layout = _credited(layout_of(rows[:_HEAD_ROWS], name, form.sheet), rows)
        body, lines = rows[layout.first_row :], lines[layout.first_row :]
        if form.sheet:
            body, lines = _margin_notes_last(body, lines, layout.width)
    width = max([layout.width, *map(len, body)])
    _check_size(len(body) * width, name)
    padded = [row + [""] * (width - len(row)) for row in body]
    cells = pd.DataFrame(padded, index=lines, dtype=object, columns=range(width))
    return Table(cells, layout, name, form.decimal_comma, form.now)


def _margin_notes_last(body: Rows, lines: list[int], width: int) -> tuple[Rows, list[int]]:
    """Words beside a worksheet's table count as footnotes. A number may be a reading, and is left to be reported."""
    rows: Rows = []
    notes: dict[str, int] = {}
    for row, line in zip(body, lines, strict=True):
        rows.append([*row[:width], *(cell if is_number(cell) else "" for cell in row[width:])])
        if words := [cell for cell in filled(row[width:]) if not is_number(cell)]:
            notes.setdefault(" ".join(words), line)
    return [*rows, *([f"※{note}"] for note in notes)], [*lines, *notes.values()]


def _check_size(cells: int, name: str) -> None:
    if cells > CELL_LIMIT:
        raise InputError(name, _("has more than {limit:,} cells. Split it.", limit=CELL_LIMIT))


def _credited(layout: Layout, head: Rows) -> Layout:
    if any(row and row[0].strip() == "取出情報" for row in head[:10]):
        layout.titles.setdefault("source", "山口県土木防災情報システム")
    return layout


def _cells(text: str, name: str, delimiter: str, first_row: int, width: int) -> pd.DataFrame:
    try:
        cells = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=delimiter,
            header=None,
            names=range(width),
            index_col=False,
            skiprows=first_row,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError, pd.errors.ParserWarning) as error:
        place = re.search(r"(line|row) (\d+)", str(error))
        line = 0
        if place:  # pandas counts lines from 1, and rows from 0.
            line = int(place[2]) + 1 if place[1] == "row" else int(place[2])
        if "Expected" in str(error):
            raise InputError(name, _("a row has more cells than the heading."), line) from None
        raise InputError(name, _("a row has a quote that is never closed."), line) from None
    cells.index += first_row + 1
    return cells
