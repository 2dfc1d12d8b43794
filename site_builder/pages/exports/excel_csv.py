"""CSV that opens properly in Japanese Excel."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime

from site_builder.flood.clock import JST


def csv_file(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel reads Shift_JIS.


def inert(value: str) -> str:
    """Never a formula."""
    return "'" + value if value.lstrip().startswith(tuple("=+-@＝＋－＠")) else value


def time_cell(time: datetime | None) -> str:
    return time.astimezone(JST).isoformat(" ", "minutes")[:16] if time else ""
