"""Tables as rows of text, whether saved as CSV, TSV or an Excel workbook."""

import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import NamedTuple

from site_builder.findings import InputError
from site_builder.messages import _, recognised
from site_builder.sources.library_causes import ZIP_CAUSES

Rows = list[list[str]]
EXCEL_LIMIT = 20_000_000
_UNPACKED_LIMIT = 200_000_000
_CELL_LIMIT = 5_000_000
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d{1,7})"')


class Sheet(NamedTuple):
    title: str
    rows: Rows
    hidden: bool = False


def is_workbook(data: bytes) -> bool:
    """Whether a file is a workbook, going by the content: systems name their CSV files .xls."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_sheets(data: bytes, name: str) -> list[tuple[str, Rows]]:
    return [(sheet.title, sheet.rows) for sheet in read_workbook(data, name)]


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    """A label that is merged over several rows is given on each of them."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if len(data) > EXCEL_LIMIT:
        raise InputError(
            name, _("is too large: a workbook's limit is {limit:,} bytes. Save it as CSV.", limit=EXCEL_LIMIT)
        )
    if data.startswith(b"PK"):
        _check_extent(data, name)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = book.get_sheet_by_name(about.name)
            rows = [[_cell_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
            for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
                _fill_down(rows[top : bottom + 1], left)
            sheets.append(Sheet(about.name, rows, hidden=about.visible != SheetVisibleEnum.Visible))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the library's Rust is no Exception.
        raise InputError(
            name, _("is not a readable workbook (damaged, or locked by a password): {error}.", error=error)
        ) from None
    return sheets


def _fill_down(rows: Rows, column: int) -> None:
    # A measurement is never copied to times at which nobody wrote it.
    if rows and column < len(rows[0]) and not re.fullmatch(r"-?[\d.]+", rows[0][column]):
        for row in rows[1:]:
            row[column] = rows[0][column]


def _check_extent(data: bytes, name: str) -> None:
    """A sheet is held as a full rectangle, so one stray cell far away would exhaust the memory."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(each.file_size for each in archive.infolist()) > _UNPACKED_LIMIT:
                raise InputError(
                    name, _("unpacks to more than {limit:,} bytes. Save it as CSV.", limit=_UNPACKED_LIMIT)
                )
            for part in (each for each in archive.namelist() if "worksheets/" in each):
                columns, rows = 0, 0
                for match in _CELL.finditer(archive.read(part)):
                    columns, rows = max(columns, int(match[1], 36)), max(rows, int(match[2]))
                if columns * rows > _CELL_LIMIT * 4:  # Base 36 overstates a column's number.
                    raise InputError(
                        name, _("has a sheet too large to read ({rows:,} rows). Save it as CSV.", rows=rows)
                    )
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
        raise InputError(
            name, _("is not a readable workbook: {error}.", error=recognised(str(error), ZIP_CAUSES))
        ) from None


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.12g}"
    if isinstance(cell, datetime):
        # Excel keeps times as fractions of a day, so a filled series drifts to 09:59:59.999.
        return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min  # noqa: DTZ901
    if isinstance(cell, timedelta):
        minutes = round(cell.total_seconds() / 60)
        return f"{minutes // 60}:{minutes % 60:02}"
    return str(cell)


def delimiter_of(sample: str) -> str:
    """The separator that the most lines have the same number of."""
    if declared := re.match(r'"?sep=(.)"?\r?\n', sample):
        return declared[1]
    lines = [re.sub(r'"[^"]*"', "", line) for line in sample.splitlines()[:200]]

    def evenness(mark: str) -> int:
        counts = Counter(count for line in lines if (count := line.count(mark)))
        return max(counts.values(), default=0)

    return max(("\t", ";", ",", "|"), key=evenness)


def text_rows(text: str, name: str, delimiter: str = "", most: int | None = None) -> Rows:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter or delimiter_of(text[:50_000]), skipinitialspace=True
    )
    try:
        return list(islice(reader, most))
    except csv.Error as error:
        raise InputError(
            name, _("is not a readable table: {error}. Is a quote left open?", error=error), reader.line_num
        ) from None
