"""JMA's code tables, as the workbooks that it ships or as CSV with no heading. Each is told by its codes' length."""

import re
from collections import Counter
from enum import IntEnum
from typing import NamedTuple

from site_builder.findings import Finding, InputError
from site_builder.messages import _
from site_builder.sources.config.toml import narrow
from site_builder.sources.sheets import Rows, is_workbook, text_rows, workbook_sheets
from site_builder.sources.text import decode, printable

TABLE_LIMIT = 20_000_000


class TableKind(IntEnum):
    """The value is the length of the codes."""

    OFFICES = 5
    MUNICIPALITIES = 7
    RIVERS = 10
    AREAS = 12
    STATIONS = 17


class CodeRow(NamedTuple):
    kind: TableKind
    code: str
    words: list[str]  # The cells after the code that are not blank.


def read_code_table(data: bytes, name: str) -> tuple[list[CodeRow], list[Finding]]:
    sheets = workbook_sheets(data, name) if is_workbook(data) else [("", text_rows(decode(data, name), name))]
    found: list[CodeRow] = []
    findings: list[Finding] = []
    for _title, rows in sheets:
        found += _rows(rows, name, findings)
    if not found:
        raise InputError(name, _("is neither a flood telegram nor one of JMA's code tables."))
    return found, findings[:10]


def _rows(rows: Rows, name: str, findings: list[Finding]) -> list[CodeRow]:
    coded = []
    for line, row in enumerate(rows, 1):
        cells = [text for cell in row if (text := printable(cell).strip())]
        code = str(narrow(cells[0])).lstrip("'=").strip('"') if cells else ""
        if re.fullmatch(r"\d\.\d+[Ee]\+?\d+", code):
            raise InputError(
                name, _("the code {code} was rounded by a spreadsheet. Use the file as JMA ships it.", code=code), line
            )
        if re.fullmatch(r"[0-9]{4,}", code):
            coded.append((line, code, cells[1:]))
    lengths = Counter(len(code) for _line, code, _words in coded)
    kind = max(TableKind, key=lambda each: lengths[each])
    found = []
    for line, code, words in coded if lengths[kind] else ():
        # A spreadsheet drops a leading zero.
        if len(code) in (kind, kind - 1) and words and not re.fullmatch(r"[\d.]+", words[0]):
            found.append(CodeRow(kind, code if kind is TableKind.OFFICES else code.zfill(kind), words))
        else:
            findings.append(
                Finding(name, _("is skipped: a row needs a {digits}-digit code and a name.", digits=kind.value), line)
            )
    return found
