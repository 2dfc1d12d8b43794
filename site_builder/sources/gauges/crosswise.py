"""A table whose times run across the page, as the rows of an ordinary table."""

from site_builder.sources.gauges.cells import is_value
from site_builder.sources.gauges.days import is_clock
from site_builder.sources.gauges.heading import FOOTER, filled
from site_builder.sources.gauges.meaning import Phase, meaning_of
from site_builder.sources.gauges.roles import TIME_ROLES, Role, role_of
from site_builder.sources.sheets import Rows
from site_builder.sources.typed_times import looks_timed, read_ahead

_LABELS = (Role.STATION, Role.CODE, Role.TIME, Role.DAY)


def _is_time(cell: str) -> bool:
    return any(map(str.isdigit, cell)) and is_clock(_time_and_kind(cell)[0])


def _is_relative(cell: str) -> bool:
    return read_ahead(cell) is not None


def _time_columns(heading: list[str], relative: bool) -> list[int]:
    # Beside a column of times, 1時間後 counts from each row's own. A corner may be labelled 時刻, though.
    has_own_times = any(role_of(cell) in TIME_ROLES for cell in heading[1:500])
    counts_relative = relative and not has_own_times
    return [column for column, cell in enumerate(heading) if _is_time(cell) or (counts_relative and _is_relative(cell))]


def heading_across(rows: Rows, relative: bool = False) -> int | None:
    """The row of a heading such as `観測所,14時,15時`, or with `relative` also `観測所,現況,1時間後`."""
    for index, row in enumerate(rows):
        cells = filled(row[:500])
        is_labelled = any(role_of(cell) in _LABELS for cell in cells[:4])
        times = _time_columns(row, relative) if is_labelled else []
        if len(times) > 1 and _has_values(rows[index + 1 :], row, times):
            return index
    return None


def _has_values(below: Rows, heading: list[str], times: list[int]) -> bool:
    """Whether the table has values, and this is not a title such as `日時,9:00,18:00` over an ordinary heading."""
    first = next((row for row in below if filled(row) and not _kinds_in(row, times)), [])
    has_a_time_a_row = bool(first) and is_clock(first[0]) and any(map(_is_relative, heading))
    cells = [] if has_a_time_a_row else [first[column] for column in times if column < len(first)]
    return bool(filled(cells)) and all(map(is_value, cells))


def turned(rows: Rows, heading: int, relative: bool = False) -> tuple[Rows, list[int]]:
    """The same table with a row for each value, and the line that each row came from."""
    top = rows[heading]
    times = {column: _time_and_kind(top[column]) for column in _time_columns(top, relative)}
    labels = [column for column, cell in enumerate(top) if cell.strip() and column not in times]
    kinds = _kinds_in(rows[heading - 1], list(times)) if heading else {}
    titles = [*rows[: heading - 1], []] if kinds else rows[:heading]
    first = heading + 1
    if not kinds and (kinds := _kinds_in(rows[first], list(times))):
        first += 1
    is_marked = bool(kinds) or any(kind for _, kind in times.values())
    names = [*_names(rows, heading, labels), "時刻", "値"]
    result = [*titles, [*names, "区分"] if is_marked else names]
    lines = list(range(1, heading + 2))
    notes: list[tuple[str, int]] = []
    above = [""] * len(top)
    for line, row in enumerate(rows[first:], first + 1):
        cells = [*row, *[""] * len(top)]
        if not any(cells[column].strip() for column in times):
            notes += [(cell, line) for cell in filled(row) if FOOTER.match(cell)]
            if len(filled(row)) == 1 and meaning_of(filled(row)[0].strip("【】")).is_label:
                result.append(filled(row))  # It heads the rows under it.
                lines.append(line)
            continue
        # A station is written once for its rows of 水位 and 雨量.
        if len(labels) > 1 and not cells[labels[0]].strip() and cells[labels[-1]] != above[labels[-1]]:
            cells[labels[0]] = above[labels[0]]
        above = cells
        for column, (time, kind) in times.items():
            mark = [kind or kinds.get(column, "実況")] if is_marked else []
            result.append([*(cells[label] for label in labels), time, cells[column], *mark])
            lines.append(line)
    for note, line in notes:
        result.append([f"※{note}"])
        lines.append(line)
    return result, lines


def _time_and_kind(cell: str) -> tuple[str, str]:
    """The time and the kind of a heading such as 16:20(予測)."""
    if (ahead := read_ahead(cell)) is not None:
        return cell, "予測" if ahead else "実況"
    meaning = meaning_of(cell)
    if not meaning.phase:
        return cell, ""
    return meaning.rest, "実況" if meaning.phase is Phase.OBSERVED else "予測"


def _kinds_in(row: list[str], times: list[int]) -> dict[int, str]:
    """A row such as `,実況,,予測`, each cell of which stands over the times up to the next."""
    if not any(meaning_of(cell).is_label and meaning_of(cell).phase for cell in row[times[0] :]):
        return {}
    return {column: ["実況", *filled(row[times[0] : column + 1])][-1] for column in times}


def _names(rows: Rows, heading: int, labels: list[int]) -> list[str]:
    names = [rows[heading][column] for column in labels]
    # In `時刻,14時,15時` the corner names the row of times, and what stands under it is stations.
    if labels and role_of(names[0]) is Role.TIME:
        under = filled([row[labels[0]] for row in rows[heading + 1 :] if len(row) > labels[0]])
        if under and not looks_timed(under[0]) and not is_value(under[0]):
            names[0] = "項目" if meaning_of(under[0]).is_label else "観測所"
    return names
