"""A table whose times run across the page, as the rows of an ordinary table."""

from site_builder.sources.gauges.cells import is_value
from site_builder.sources.gauges.heading import filled
from site_builder.sources.gauges.roles import Role, role_of
from site_builder.sources.gauges.times import is_clock, looks_timed
from site_builder.sources.sheets import Rows

_LABELS = (Role.STATION, Role.CODE, Role.TIME, Role.DAY)


def heading_across(rows: Rows) -> int | None:
    """The row of a heading such as `観測所,14時,15時`."""
    for index, row in enumerate(rows):
        cells = filled(row[:500])
        is_labelled = any(role_of(cell) in _LABELS for cell in cells[:4])
        if is_labelled and sum(map(is_clock, cells)) > 1 and _has_values(rows[index + 1 :], row):
            return index
    return None


def _has_values(below: Rows, heading: list[str]) -> bool:
    """Not a title such as `日時,9:00,18:00` over an ordinary heading."""
    first = next((row for row in below if filled(row)), [])
    cells = [cell for cell, top in zip(first, heading, strict=False) if is_clock(top)]
    return bool(filled(cells)) and all(map(is_value, cells))


def turned(rows: Rows, heading: int) -> tuple[Rows, list[int]]:
    """The same table with a row for each value, and the line that each row came from."""
    top = rows[heading]
    times = [column for column, cell in enumerate(top) if is_clock(cell)]
    labels = [column for column in range(times[0]) if top[column].strip()]
    names = [top[column] for column in labels]
    # In `時刻,14時,15時` the corner names the row of times, and what stands under it is stations.
    if labels and role_of(names[0]) is Role.TIME:
        under = filled([row[labels[0]] for row in rows[heading + 1 :] if len(row) > labels[0]])
        if under and not looks_timed(under[0]) and not is_value(under[0]):
            names[0] = "観測所"
    result = [*rows[:heading], [*names, "時刻", "値"]]
    lines = list(range(1, heading + 2))
    for line, row in enumerate(rows[heading + 1 :], heading + 2):
        cells = [*row, *[""] * len(top)]
        if not any(cells[column].strip() for column in times):
            continue
        for column in times:
            result.append([*(cells[label] for label in labels), top[column], cells[column]])
            lines.append(line)
    return result, lines
