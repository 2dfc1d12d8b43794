"""Reads a gauge file of any supported form."""

import re
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from site_builder.findings import Finding, FindingKind, InputError
from site_builder.flood.readings import Series
from site_builder.messages import _
from site_builder.sources.gauges.account import account_of
from site_builder.sources.gauges.layout import HOW_TO_LABEL
from site_builder.sources.gauges.meaning import Phase, meaning_of
from site_builder.sources.gauges.opening import (
    TableForm,
    filled_sheets,
    is_example,
    table_of_rows,
    table_of_text,
)
from site_builder.sources.gauges.table import Table
from site_builder.sources.gauges.tracks import Track, series_of
from site_builder.sources.sheets import is_workbook
from site_builder.sources.text import decode, read_bytes
from site_builder.sources.typed_times import looks_timed

GAUGE_LIMIT = 100_000_000
_NAMED_RAIN = re.compile("(?i)雨量|降水|流量|rainfall|precipitation|discharge|^rain(?![a-z])")


@dataclass
class GaugeFile:
    series: list[Series] = field(default_factory=list)  # A level may yet be from another datum: see matching.py.
    findings: list[Finding] = field(default_factory=list)
    columns: list[Finding] = field(default_factory=list)  # A note for each, of how it was taken.


def read_gauge_file(path: Path, name: str) -> tuple[list[Series], list[Finding]]:
    """A cell or a row that cannot be read is a finding. A file that cannot be read is an InputError."""
    read = read_gauge_data(read_bytes(path, name, GAUGE_LIMIT), name, path)
    return read.series, read.findings


def read_gauge_data(data: bytes, name: str, path: PurePath) -> GaugeFile:
    """`path` stands for the station and the source where the table names none."""
    read = GaugeFile()
    if is_workbook(data):
        tracks = _from_workbook(data, name, path, read)
    else:
        tracks = _observed(table_of_text(decode(data, name), name), path.name, path.stem, read)
    read.series, conflicts = series_of(tracks)
    read.findings += conflicts[:5]
    return read


def _from_workbook(data: bytes, name: str, path: PurePath, read: GaugeFile) -> list[Track]:
    sheets = filled_sheets(data, name)
    tracks: list[Track] = []
    errors = []
    has_visible_readings = False
    for sheet in sorted(sheets, key=lambda sheet: sheet.hidden):
        place = f"{name}[{sheet.title}]" if len(sheets) > 1 else name
        if sheet.hidden and has_visible_readings:
            read.findings.append(Finding(place, _("is hidden, and is passed over. Unhide it to use it."), note=True))
            continue
        if len(sheets) > 1 and is_example(sheet):
            read.findings.append(Finding(place, _("is named as an example, and is passed over."), note=True))
            continue
        station = meaning_of(sheet.title).rest
        if len(sheets) == 1 or looks_timed(sheet.title) or re.fullmatch(r"(?i)((sheet|シート) ?\d*)?", station):
            station = path.stem
        try:
            tracks += _observed(table_of_rows(sheet.rows, place, TableForm(sheet.title)), path.name, station, read)
        except InputError as error:
            errors.append(error)
        has_visible_readings = bool(tracks) and not sheet.hidden
    if not tracks:
        errors.sort(key=lambda error: error.finding.kind is FindingKind.SYNTAX)
        raise errors[0] if errors else InputError(name, _("has only sheets that are named as examples."))
    # Beside a sheet of readings, one with no heading row is a cover or notes.
    read.findings += [error.finding._replace(note=error.finding.kind is FindingKind.SYNTAX) for error in errors]
    return tracks


def _observed(table: Table, source: str, station: str, read: GaugeFile) -> list[Track]:
    tracks = table.tracks(source, station)
    observed = [track for track in tracks if track.phase <= Phase.OBSERVED]
    if not observed:
        raise _why_nothing(table, tracks)
    _check_file_name(source, table, tracks)
    read.findings += table.findings
    read.columns += [Finding(table.name, line, note=True) for line in account_of(table)]
    return observed


def _check_file_name(file_name: str, table: Table, tracks: list[Track]) -> None:
    """A name settles nothing, but values that nothing else describes are not published against it."""
    check_named_as_levels(file_name, table, tracks)
    if re.search("予測|予想", file_name) and not any(track.phase for track in tracks):
        cause = _("is named as a forecast, and only observations are readings. If they are, head them 実況水位.")
        raise InputError(table.name, cause, table.layout.first_row)


def check_named_as_levels(file_name: str, table: Table, tracks: list[Track]) -> None:
    is_bare = all(track.assumed for track in tracks) and not any(measure.unit for measure in table.layout.measures)
    if tracks and is_bare and _NAMED_RAIN.search(file_name) and not re.search("(?i)水位|level|stage", file_name):
        cause = _("is named as rain or discharge, but no heading says so. Add 雨量, 流量 or 水位 to each heading.")
        raise InputError(table.name, cause, table.layout.first_row)


def _why_nothing(table: Table, tracks: list[Track]) -> InputError:
    if table.findings:
        return InputError(table.name, table.findings[0].message, table.findings[0].line)
    if tracks:
        cause = _(
            "{column} holds forecasts, and only observations are readings. "
            "Head observed values 水位, or mark their rows 実況.",
            column=table.layout.named(tracks[0].column),
        )
        return InputError(table.name, cause, table.layout.first_row)
    for column, meanings in table.meanings.items():
        cause = _(
            "has no readings: by its rows' labels, {column} is {aside}",
            column=table.layout.named(column),
            aside=meanings[0].aside,
        )
        return InputError(table.name, _("{cause}. {advice}.", cause=cause, advice=HOW_TO_LABEL), table.layout.first_row)
    return InputError(table.name, _("has a heading but no readings."))
