"""Reads a gauge file of any supported form."""

import io
import re
from pathlib import Path

import pandas as pd

from site_builder.flood.readings import Series
from site_builder.sources.findings import Finding, InputError
from site_builder.sources.gauges import mlit
from site_builder.sources.gauges.layout import Layout, layout_of
from site_builder.sources.gauges.table import Table
from site_builder.sources.sheets import Rows, delimiter_of, is_workbook, text_rows, workbook_sheets
from site_builder.sources.text import decode, read_bytes

GAUGE_LIMIT = 100_000_000
CELL_LIMIT = 20_000_000
_HEAD_ROWS = 100
_YAMAGUCHI = "山口県土木防災情報システム"


def read_gauge_file(path: Path, name: str) -> tuple[list[Series], list[Finding]]:
    """A cell or a row that cannot be read is a finding. A file that cannot be read is an InputError."""
    data = read_bytes(path, name, GAUGE_LIMIT)
    if not is_workbook(data):
        return _from_text(decode(data, name), name, path)
    series, findings, errors = [], [], []
    sheets = [(title, rows) for title, rows in workbook_sheets(data, name) if any(any(row) for row in rows)]
    for title, rows in sheets:
        station = path.stem if re.fullmatch(r"(?i)(sheet|シート) ?\d*", title) or len(sheets) == 1 else title
        try:
            found, faults = _from_rows(rows, f"{name}[{title}]" if len(sheets) > 1 else name, path, station)
            series += found
            findings += faults
        except InputError as error:
            errors.append(error)
    if not series:
        raise errors[0] if errors else InputError(name, "is empty.")
    # Beside a sheet of readings, one with no heading row is a cover or notes.
    return series, findings + [each.finding._replace(note="no heading row" in str(each)) for each in errors]


def _from_text(text: str, name: str, path: Path) -> tuple[list[Series], list[Finding]]:
    text = text.rstrip("\x00\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(name, "is empty.")
    if "\x00" in text:
        raise InputError(name, "is not a text file.", text.count("\n", 0, text.index("\x00")) + 1)
    delimiter = delimiter_of(text[:50_000])
    head = text_rows(text[:500_000], name, delimiter, _HEAD_ROWS)
    if mlit.is_mlit(head):
        return _from_rows(text_rows(text, name, delimiter), name, path, path.stem, delimiter != ",")
    layout = layout_of(head, name)
    width = max(layout.width, *map(len, head[layout.first_row - 1 :])) + 1
    if text.count("\n") * width > CELL_LIMIT:
        raise InputError(name, f"has more than {CELL_LIMIT:,} cells. Split it.")
    try:
        cells = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=delimiter,
            header=None,
            names=range(width),
            index_col=False,
            skiprows=layout.first_row,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        place = re.search(r"(line|row) (\d+)", str(error))
        cause = "has more cells than the heading" if "Expected" in str(error) else "has a quote that is never closed"
        raise InputError(name, f"a row {cause}.", int(place[2]) + (place[1] == "row") if place else 0) from None
    cells.index += layout.first_row + 1
    return _read(Table(cells, layout, name, delimiter == ";"), _source(head, path), path.stem, name)


def _from_rows(
    rows: Rows, name: str, path: Path, station: str, decimal_comma: bool = False
) -> tuple[list[Series], list[Finding]]:
    layout: Layout
    if mlit.is_mlit(rows):
        body, lines, layout = mlit.long_form(rows, name)
        source = mlit.SOURCE
    else:
        layout = layout_of(rows[:_HEAD_ROWS], name)
        body, lines = rows[layout.first_row :], list(range(layout.first_row + 1, len(rows) + 1))
        source = _source(rows, path)
    cells = pd.DataFrame(body, index=lines, dtype=object, columns=None if body else range(layout.width))
    return _read(Table(cells, layout, name, decimal_comma), source, station, name)


def _source(rows: Rows, path: Path) -> str:
    return _YAMAGUCHI if any(row and row[0].strip() == "取出情報" for row in rows[:10]) else path.name


def _read(table: Table, source: str, station: str, name: str) -> tuple[list[Series], list[Finding]]:
    series = table.series(source, station)
    if not series:
        first = table.findings[0] if table.findings else Finding(name, "has a heading but no readings.")
        raise InputError(name, first.message, first.line)
    return series, table.findings
