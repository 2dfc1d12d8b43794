"""JMA's 過去の気象データ download: a row of stations, a row of elements, then sub-headings. Only its rain is read."""

import math
import re

from site_builder.findings import InputError
from site_builder.flood.readings import Flag, Quantity
from site_builder.messages import _
from site_builder.sources.gauges.cells import plain, to_value
from site_builder.sources.gauges.columns import Layout, Measure
from site_builder.sources.gauges.heading import filled
from site_builder.sources.gauges.meaning import OTHER_MEASUREMENT, meaning_of
from site_builder.sources.gauges.roles import TIME_ROLES, Role, role_of
from site_builder.sources.sheets import Rows

SOURCE = "気象庁"
_HEAD = 10
_QUALITY = "品質情報"
_TIME_HEADING = re.compile(r"年|年月日?|年月日時[分刻]?|日時")
# 8 is normal. 5 lacks a few of its samples, and 4 too many to be relied on.
_QUALITIES = {"5": Flag.PROVISIONAL, "4": Flag.DOUBTFUL, "2": Flag.DOUBTFUL, "1": Flag.MISSING, "0": Flag.UNREGISTERED}
_MARKS = {")": Flag.PROVISIONAL, "]": Flag.DOUBTFUL, "#": Flag.DOUBTFUL}


def is_jma(rows: Rows) -> bool:
    heading = _heading_row(rows)
    if not heading:
        return False
    stamped = any(row and "ダウンロードした時刻" in row[0] for row in rows[:heading])
    under = [row for row in rows[heading + 1 : heading + 4] if row and not row[0].strip()]
    return stamped or any(_QUALITY in row or "均質番号" in row for row in under)


def _heading_row(rows: Rows) -> int | None:
    return next(
        (index for index, row in enumerate(rows[:_HEAD]) if row and _TIME_HEADING.fullmatch(plain(row[0]))), None
    )


def layout_of(rows: Rows, name: str) -> Layout:
    heading = _heading_row(rows) or 0
    first = heading + 1
    while first < len(rows) and not filled(rows[first][:1]):
        first += 1
    width = len(rows[heading])
    # A download that has passed through a text editor can have a blank line after each.
    above = next((row for row in reversed(rows[:heading]) if row), [])
    stations, elements, *under = (
        [*map(str.strip, row), *[""] * width][:width] for row in [above, *rows[heading:first]]
    )
    layout = Layout(first, width, {}, [], {"source": SOURCE}, elements)
    if not any(role_of(element) in TIME_ROLES and "時" in element for element in elements):
        cause = _("is a daily or longer table (日別値, 月別値) of JMA's 過去の気象データ. Download 時別値 instead.")
        raise InputError(name, cause, heading + 1)
    minutes = _step(elements, rows[first:])
    for column, element in enumerate(elements):
        subheading = " ".join(filled([row[column] for row in under]))
        layout.labels.append(" ".join(filled([stations[column], element, subheading])))
        meaning = meaning_of(element)
        is_rain = meaning.quantity is Quantity.RAIN and not meaning.aside and meaning.minutes <= 60
        role = role_of(element)
        if role and role in TIME_ROLES:
            layout.assign(column, role)
        elif is_rain and not subheading:
            if not stations[column]:
                raise InputError(
                    name, _("{column} has no station in the row above it.", column=layout.named(column)), heading
                )
            period = meaning.minutes or minutes
            layout.measures.append(Measure(column, stations[column], Quantity.RAIN, "mm", period, jma=True))
        elif is_rain and subheading == _QUALITY and layout.measures:
            layout.assign(column, Role.FLAG)
            layout.measures[-1] = layout.measures[-1]._replace(flag_column=column)
        elif element:
            layout.assign(
                column, Role.OTHER, _("a note on the rain") if is_rain else meaning.aside or OTHER_MEASUREMENT
            )
    if not layout.measures:
        others = "、".join(dict.fromkeys(elements[column] for column in layout.asides))
        cause = _(
            "is JMA's 過去の気象データ with no hourly or ten-minute rain, only {others}. Download 降水量（前1時間）.",
            others=others,
        )
        raise InputError(name, cause, heading + 1)
    return layout


def _step(elements: list[str], body: Rows) -> int:
    """降水量 covers the table's own step, even where only some hours of each day were downloaded."""
    has_minutes = any(role_of(element) in TIME_ROLES and "分" in element for element in elements)
    off_the_hour = any(row and re.search(r"\s\d+:[1-5]0", row[0]) for row in body)
    return 10 if has_minutes or off_the_hour else 60


def to_quality(cell: str) -> Flag:
    return _QUALITIES.get(plain(cell), Flag.NONE)


def to_rain(cell: str) -> tuple[float, Flag]:
    """A value, with the marks that JMA adds when it is asked for text in place of numbers."""
    text = plain(cell)
    flag = _MARKS.get(text[-1:], Flag.NONE)
    if flag:
        text = text[:-1].strip()
    if text == "--":  # No rain fell.
        return 0.0, flag
    value, own = to_value(text)
    return value, own if math.isnan(value) else flag
