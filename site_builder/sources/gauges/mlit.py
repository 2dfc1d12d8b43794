"""The .dat files of MLIT's hydrology database, as the rows of an ordinary table."""

import re

from site_builder.findings import InputError
from site_builder.messages import _
from site_builder.sources.gauges.cells import plain, quantity_in
from site_builder.sources.gauges.columns import Layout, Measure
from site_builder.sources.gauges.heading import titles_of
from site_builder.sources.gauges.meaning import meaning_of
from site_builder.sources.sheets import Rows
from site_builder.sources.typed_times import looks_dated

SOURCE = "国土交通省 水文水質データベース"


def is_mlit(rows: Rows) -> bool:
    labels = {plain(row[0]) for row in rows[:20] if row}
    comments = any(label.startswith("#") for label in labels)
    return {"観測所名", "観測所記号"} <= labels and (comments or any("検索結果" in label for label in labels))


def long_form(rows: Rows, name: str) -> tuple[Rows, list[int], Layout]:
    """Rows of date, time, value and flag, with the line that each came from."""
    start = next(index for index, row in enumerate(rows) if row and plain(row[0]) == "観測所名")
    title = " ".join(row[0] for row in rows[:start] if row and not any(cell.strip() for cell in row[1:]))
    quantity = quantity_in(title)
    if quantity is None or "年表" in title or meaning_of(title).aside:
        cause = _(
            "is the 水文水質データベース's {title}, which is not read: "
            "its title line must name hourly 水位, 流量 or 雨量, as 時刻水位月表検索結果 does.",
            title=title.strip()[:30],
        )
        raise InputError(name, cause, 1)
    cells, lines = [], []
    first = next((index for index, row in enumerate(rows) if row and looks_dated(row[0])), len(rows))
    for line, row in enumerate(rows[first:], first + 1):
        if not any(cell.strip() for cell in row) or row[0].strip().startswith("#"):
            continue
        if len(row) > 1 and re.search("[:：時]", row[1]):
            found = [[*row, "", ""][:4]]
        elif len(row) < 48:
            raise InputError(
                name, _("has {count} of a day's 24 values. Is the file cut off?", count=len(row) // 2), line
            )
        else:
            day, padded = row[0].strip().removesuffix(" 00:00:00"), [*row, ""]
            found = [[day, f"{hour}:00", *padded[2 * hour - 1 : 2 * hour + 1]] for hour in range(1, 25)]
        cells += found
        lines += [line] * len(found)
    measure = Measure(2, "", quantity, flag_column=3)
    titles = {"source": SOURCE} | titles_of([row for row in rows[:first] if row and not row[0].startswith("#")])
    labels = ["日付", "時刻", "データ", "フラグ"]
    return cells, lines, Layout(first, 4, {"time": [0, 1]}, [measure], titles, labels=labels)
