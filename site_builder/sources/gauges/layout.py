"""Works out a table's layout from its first rows."""

import re
from dataclasses import replace

from site_builder.findings import InputError
from site_builder.flood.readings import Datum, Quantity
from site_builder.messages import _, joined
from site_builder.sources.gauges import jma
from site_builder.sources.gauges.cells import is_value, is_yes_or_no, plain
from site_builder.sources.gauges.columns import Layout, Measure
from site_builder.sources.gauges.days import as_of_in, day_in, is_clock
from site_builder.sources.gauges.flag_columns import flag_columns
from site_builder.sources.gauges.grid import DITTOS
from site_builder.sources.gauges.heading import (
    filled,
    find_heading,
    is_about_stations,
    meaning_of_titles,
    rows_above,
    titles_of,
)
from site_builder.sources.gauges.meaning import LONG_RAIN, Meaning, Phase, meaning_of
from site_builder.sources.gauges.roles import TIME_ROLES, Role, part_in_brackets, role_of
from site_builder.sources.gauges.terms import QUANTITY_NAMES
from site_builder.sources.sheets import Rows
from site_builder.sources.typed_times import looks_dated, looks_timed

HOW_TO_LABEL = _("Head a column of readings 水位(m), 流量(m3/s), 10分雨量(mm) or 時間雨量(mm)")
COLUMN_LIMIT = 5000
_FORECAST = Meaning(phase=Phase.FORECAST)
_Meanings = dict[int, Meaning]


def layout_of(rows: Rows, name: str, sheet: str = "") -> Layout:
    """`sheet` is a worksheet's name, which counts as a last title."""
    if any(filled(row[COLUMN_LIMIT:]) for row in rows):
        raise InputError(name, _("has more than {limit:,} columns. Split it.", limit=COLUMN_LIMIT))
    if jma.is_jma(rows):
        return jma.layout_of(rows, name)
    heading, first = find_heading(rows, name)
    rows = [*map(_without_dittos, rows[:first]), *rows[first:]]
    stack = _stack([rows[heading], *(row for row in rows[heading + 1 : first] if not is_about_stations(row))])
    labels = [" ".join(dict.fromkeys(filled(list(cells)))) for cells in zip(*stack, strict=True)]
    as_written = [*rows[heading], *[""] * len(labels)][: len(labels)]
    layout = Layout(first, len(labels), {}, [], heading=as_written, labels=labels)
    meanings = _give_roles(layout, stack, rows[first:], name)
    above = rows_above(rows, heading, max(layout.columns(*TIME_ROLES)))
    title_rows = rows[: heading - len(above)]
    layout.titles = titles_of([[sheet]]) | titles_of(title_rows)
    layout.day = day_in([*map(" ".join, title_rows), sheet])
    layout.as_of = as_of_in(map(" ".join, title_rows))
    for row in sorted(above, key=lambda row: role_of(row[0]) is not Role.STATION):
        _add_row_above(layout, meanings, row)
    _set_aside_known(layout, meanings)
    _set_aside_under_merged(layout, meanings, stack)
    _set_aside_unknown(layout, meanings, rows[first:])
    _set_aside_doubles(layout, meanings)
    flags = flag_columns(layout, meanings)
    layout.measures = [_measure(layout, column, meaning, flags.get(column)) for column, meaning in meanings.items()]
    _check(layout, name, heading + 1)
    return layout


def _without_dittos(row: list[str]) -> list[str]:
    """In a heading, 〃 repeats the cell to its left."""
    cells = row[:1]
    for cell in row[1:]:
        cells.append(cells[-1] if cell.strip() in DITTOS else cell)
    return cells


def _stack(rows: Rows) -> Rows:
    """The heading and the rows under it, which give units, or the quantity under a station's name."""
    width = 0
    for row in rows:
        width = max([width, *(index + 1 for index, cell in enumerate(row) if cell.strip())])
    stack = [[*row, *[""] * width][:width] for row in rows]
    top = stack[0]
    for column in range(1, width):
        has_subheading = len(stack) > 1 and stack[1][column].strip()
        # A merged cell is saved in its first column alone.
        if has_subheading and not top[column].strip() and role_of(top[column - 1]) in (None, Role.OTHER):
            top[column] = top[column - 1]
    return stack


def _written(body: Rows, column: int) -> list[str]:
    return filled([row[column] for row in body if column < len(row)])


def _give_roles(layout: Layout, stack: Rows, body: Rows, name: str) -> _Meanings:
    """Returns what is said of the columns that are left, which may hold values."""
    meanings = {}
    for column, cells in enumerate(zip(*stack, strict=True)):
        role, written = role_of(cells[0]), _written(body, column)
        for lower in cells[1:]:
            if role is None and role_of(lower) in (Role.FLAG, Role.REMARK):
                role = role_of(lower)
        if role is Role.OTHER:
            layout.assign(column, role, meaning_of(cells[0]).aside or _("a fact about the row"))
        elif role:
            layout.assign(column, role)
        elif written and all(is_clock(cell) and not looks_dated(cell) for cell in written):
            layout.assign(column, Role.TIME)
        elif written and meaning_of(layout.labels[column]) == _FORECAST and all(map(is_yes_or_no, written)):
            layout.assign(column, Role.IS_FORECAST)
        elif layout.labels[column]:
            meanings[column] = meaning_of(layout.labels[column])
        elif written:
            layout.assign(column, Role.UNKNOWN)
    parts = {column: part for column in layout.columns(Role.TIME) if (part := part_in_brackets(stack[0][column]))}
    if len(set(parts.values())) > 1:  # Alone, the (分) of 時間(分) is only a unit.
        for column, part in parts.items():
            layout.assign(column, part)
    for column in layout.columns(Role.TIME)[2:]:
        layout.assign(column, Role.UNKNOWN)
    if not layout.columns(Role.TIME, Role.YEAR, Role.DAY, Role.HOUR):
        timed = [column for column, cell in enumerate(body[0][: layout.width]) if looks_timed(cell)] if body else []
        if not timed:
            raise InputError(name, _("has no column of times. Head one 日時 or time."), layout.first_row)
        layout.assign(timed[0], Role.TIME)
        meanings.pop(timed[0], None)
    return meanings


def _add_row_above(layout: Layout, meanings: _Meanings, row: list[str]) -> None:
    """Each of its cells stands over the columns up to the next."""
    if is_about_stations(row):
        return
    start = max(layout.columns(*TIME_ROLES)) + 1
    for column, own in meanings.items():
        cells = filled(row[start : column + 1])
        if not cells or cells[-1] == layout.labels[column]:
            continue
        upper = meaning_of(cells[-1])
        is_bracketed = plain(cells[-1]).startswith("(")  # A station's river or reading.
        names_station = not own.rest and not is_bracketed and not layout.columns(Role.STATION, Role.CODE)
        meanings[column] = replace(own.over(upper), rest=upper.rest if names_station else own.rest)
        if meanings[column] != own:
            layout.labels[column] = f"{cells[-1]} {layout.labels[column]}"


def _set_aside_known(layout: Layout, meanings: _Meanings) -> None:
    title = meaning_of_titles(layout.titles)
    for column, meaning in list(meanings.items()):
        says_nothing = not meaning.quantities and not layout.columns(Role.QUANTITY)
        says_no_more = meaning.quantities == title.quantities and not meaning.minutes
        aside = meaning.aside or (title.aside if says_nothing or says_no_more else "")
        if meaning.minutes > 60 and meaning.quantity is not Quantity.LEVEL:
            aside = LONG_RAIN
        if aside:
            layout.assign(column, Role.OTHER, aside)
            del meanings[column]
        elif layout.has_forecast_times and not meaning.phase and not layout.columns(Role.QUANTITY):
            meanings[column] = replace(meaning, phase=Phase.FORECAST)


def _set_aside_under_merged(layout: Layout, meanings: _Meanings, stack: Rows) -> None:
    """A blank under a station's name, after a 雨量 or a (cm), may be the rest of that merged cell."""
    for row in stack[1:]:
        before = Meaning()
        for column, meaning in list(meanings.items()):
            is_plain_level = before.quantity in (None, Quantity.LEVEL) and before.unit in ("", "m")
            is_plain_level = is_plain_level and not before.datum and before.phase < Phase.MIXED
            if row[column].strip():
                before = meaning_of(row[column])
            elif not is_plain_level and meaning == Meaning(rest=meaning.rest):
                layout.assign(column, Role.UNKNOWN)
                del meanings[column]


def _set_aside_unknown(layout: Layout, meanings: _Meanings, body: Rows) -> None:
    """Words left over in a heading name a station, unless the table names its stations elsewhere."""
    unnamed = [meaning for meaning in meanings.values() if not meaning.rest]
    is_long = bool(layout.columns(Role.STATION, Role.CODE) or (unnamed and "station" in layout.titles))
    has_own_level = any(
        meaning.quantity in (None, Quantity.LEVEL) and meaning.phase < Phase.MIXED for meaning in unnamed
    )
    has_named_quantity = any(meaning.quantity and meaning.phase < Phase.MIXED for meaning in unnamed)
    for column, meaning in list(meanings.items()):
        numbered = meaning.quantity and re.fullmatch(r"\(?\d\)?", plain(meaning.rest))  # 水位計1
        if is_long and (numbered or meaning.rest == layout.titles.get("station")):
            meanings[column] = replace(meaning, rest="")
            continue
        if meaning.rest:
            cells = _written(body, column)
            # Under 水位(m), words are marks that are not known. They are reported, and the station is not dropped.
            is_headed_as_readings = bool(meaning.quantity and meaning.unit)
            only_words = bool(cells) and not any(map(is_value, cells)) and not is_headed_as_readings
            unknown = is_long or only_words or (has_own_level and not meaning.quantity)
        else:
            unknown = meaning == Meaning() and has_named_quantity and not layout.columns(Role.QUANTITY)
        if unknown:
            layout.assign(column, Role.UNKNOWN)
            del meanings[column]


def _set_aside_doubles(layout: Layout, meanings: _Meanings) -> None:
    """Keeps one of two columns that give the same thing: of 10分雨量 and 60分雨量, the hour, and of a level given
    twice, the one from the gauge's zero.
    """
    hourly, from_zero = set(), set()
    for meaning in meanings.values():
        if meaning.minutes == 60:
            hourly.add(_subject(meaning))
        if meaning.datum in (None, Datum.GAUGE):
            from_zero.add(_subject(meaning))
    for column, meaning in list(meanings.items()):
        if 0 < meaning.minutes < 60 and _subject(meaning) in hourly:
            layout.assign(column, Role.OTHER, _("rain that the hourly column also gives"))
            del meanings[column]
        elif meaning.datum not in (None, Datum.GAUGE) and _subject(meaning) in from_zero:
            layout.assign(column, Role.OTHER, _("the same level from another datum"))
            del meanings[column]


def _subject(meaning: Meaning) -> tuple[str, Quantity | None, bool]:
    return meaning.rest, meaning.quantity, meaning.phase is Phase.FORECAST


def _measure(layout: Layout, column: int, meaning: Meaning, flag_column: int | None) -> Measure:
    quantity = meaning.quantity
    if meaning.unit == "m3/s" and not meaning.quantities:
        quantity = Quantity.DISCHARGE
    return Measure(
        column,
        meaning.rest,
        quantity,
        meaning.unit,
        meaning.minutes,
        flag_column,
        symbols=Role.FLAG in layout.roles,
        datum=meaning.datum,
        phase=meaning.phase,
        ahead=meaning.ahead,
        unsettled=len(meaning.quantities) > 1,
    )


def _check(layout: Layout, name: str, line: int) -> None:
    if not layout.measures:
        causes = [
            _("{column} is {aside}", column=layout.named(column), aside=aside)
            for column, aside in layout.asides.items()
        ]
        causes[:0] = [
            _("what {column} holds is unknown", column=layout.named(column)) for column in layout.columns(Role.UNKNOWN)
        ]
        listed = _(": {causes}", causes=joined(causes[:6], _("; "))) if causes else ""
        raise InputError(
            name,
            _("has no column of levels, discharges or rain{causes}. {advice}.", causes=listed, advice=HOW_TO_LABEL),
            line,
        )
    seen: dict[tuple[object, ...], int] = {}
    for measure in layout.measures:
        quantity = measure.quantity or (Quantity.RAIN if measure.unit == "mm" else Quantity.LEVEL)
        key = measure.station, quantity, measure.phase is Phase.FORECAST, measure.ahead
        if seen.setdefault(key, measure.column) != measure.column:
            columns = _("columns {first} and {second}", first=seen[key] + 1, second=measure.column + 1)
            station = measure.station or _("a station")
            raise InputError(
                name,
                _(
                    "{columns} both read as the {quantity} of {station}. Rename one.",
                    columns=columns,
                    quantity=QUANTITY_NAMES[quantity],
                    station=station,
                ),
                line,
            )
