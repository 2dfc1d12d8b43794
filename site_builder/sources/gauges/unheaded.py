"""Settles the columns whose heading leaves their role open, by what their cells hold."""

import re

import numpy as np

from site_builder.findings import Finding, InputError
from site_builder.messages import _
from site_builder.sources.gauges.cells import is_number, plain
from site_builder.sources.gauges.columns import Layout
from site_builder.sources.gauges.grid import Grid
from site_builder.sources.gauges.heading import filled, meaning_of_titles, says_utc
from site_builder.sources.gauges.layout import HOW_TO_LABEL
from site_builder.sources.gauges.meaning import meaning_of
from site_builder.sources.gauges.roles import TIME_ROLES, Role

_HALF_OF_DAY = re.compile("(?i)午後|PM")
_SAMPLE = 2000
_KIND_LIMIT = 10


def settle_roles(grid: Grid, layout: Layout) -> list[Finding]:
    """Changes `layout`. Returns a finding for each column that stays unknown."""
    for column in layout.columns(Role.NUMBER):
        if _lacks_stations(layout) and _is_station_id(grid, layout, column):
            layout.assign(column, Role.CODE)
        else:
            layout.assign(column, Role.OTHER, _("a number that tells no stations apart"))
    findings = []
    for column in layout.columns(Role.UNKNOWN):
        texts = filled(grid.column(column)[1][:_SAMPLE])
        advice = ""
        if any(_HALF_OF_DAY.fullmatch(plain(text)) for text in texts):
            cause = _(
                "{column} is part of the time. Write hours from 0 to 24, and delete it.", column=layout.named(column)
            )
            raise InputError(grid.name, cause, layout.first_row)
        if any(map(says_utc, texts)) or "+00:00" in texts:
            cause = _("{column} says UTC. Head the times 日時(UTC) and delete it.", column=layout.named(column))
            raise InputError(grid.name, cause, layout.first_row)
        # A few whole numbers, beside a value that nothing describes, may be the codes of what it is.
        is_coded = 0 < len(texts) <= _KIND_LIMIT and all(plain(text).isdigit() for text in texts)
        if is_coded and _nothing_names_the_quantity(layout) and _tells_rows_apart(grid, layout, column):
            layout.assign(column, Role.QUANTITY)
        elif any(map(is_number, texts)):
            advice = _(
                "{column} is not read, as what it holds is unknown. {advice}, and any other 備考.",
                column=layout.named(column),
                advice=HOW_TO_LABEL,
            )
        elif any(map(_says_what_rows_are, texts)):
            layout.assign(column, Role.QUANTITY)
        elif len(texts) > 1 and _lacks_stations(layout) and "station" not in layout.titles:
            advice = _(
                "{column} is unknown. If it names each row's station, head it 観測所, and otherwise 備考.",
                column=layout.named(column),
            )
        elif texts and _nothing_names_the_quantity(layout):
            layout.assign(column, Role.QUANTITY)  # It may be what says so, in words that are not understood.
        else:
            layout.assign(column, Role.OTHER, _("text") if texts else _("empty"))
        if advice:
            findings.append(Finding(grid.name, advice, layout.first_row))
    return findings


def _says_what_rows_are(text: str) -> bool:
    meaning = meaning_of(text)
    if meaning.aside:  # A state such as 氾濫注意 is known too, but is not what the value is.
        return bool(meaning.quantities) and "水位" not in text
    return meaning.is_label


def _nothing_names_the_quantity(layout: Layout) -> bool:
    bare = any(not (measure.station or measure.quantity or measure.unit) for measure in layout.measures)
    return bare and not layout.columns(Role.QUANTITY, Role.UNIT) and not meaning_of_titles(layout.titles).quantity


def _tells_rows_apart(grid: Grid, layout: Layout, column: int) -> bool:
    """Rows of one station and time."""
    columns = layout.columns(Role.STATION, Role.CODE, *TIME_ROLES)
    return not _lacks_stations(layout) and len(grid.combined([*columns, column])[1]) > len(grid.combined(columns)[1])


def _lacks_stations(layout: Layout) -> bool:
    return not layout.columns(Role.STATION, Role.CODE) and not any(measure.station for measure in layout.measures)


def _is_station_id(grid: Grid, layout: Layout, column: int) -> bool:
    codes, texts = grid.column(column)
    numbered = np.array([bool(text.strip()) for text in texts], np.bool_)[codes]
    ids, rows = len(filled(texts)), int(numbered.sum())
    times = len(np.unique(grid.combined(layout.columns(*TIME_ROLES))[0][numbered]))
    if ids < 2:
        return False
    if ids == rows:  # As a serial number would be.
        return times == 1 or not all(plain(text).isdigit() for text in filled(texts[:_SAMPLE]))
    return times < rows or plain(layout.label(column)).lower() == "id"
