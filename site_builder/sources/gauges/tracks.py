"""What the table reader gives: each station's values as they stand in the file. Observed ones become series."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from site_builder.findings import Finding
from site_builder.flood.clock import JST
from site_builder.flood.readings import Datum, Quantity, Series
from site_builder.messages import _
from site_builder.sources.gauges.arrays import Flags, Times, Values, contested, first_conflict, settled
from site_builder.sources.gauges.meaning import Phase


class Subject(NamedTuple):
    """Values with the same subject belong to one series."""

    name: str
    code: str
    river: str
    quantity: Quantity
    minutes: int
    datum: Datum


@dataclass(frozen=True)
class Track:
    """One column's values in the rows that have the same labels, in the file's order and the quantity's own unit."""

    subject: Subject
    place: str  # The file, or its sheet.
    source: str
    column: int
    phase: Phase
    assumed: bool  # Nothing names its quantity, so it is taken for a level.
    lines: NDArray[np.int64]
    times: Times
    values: Values
    flags: Flags
    blank: NDArray[np.bool_]  # Nothing was written, which is not the same as 欠測.


def series_of(tracks: Sequence[Track]) -> tuple[list[Series], list[Finding]]:
    """The observations, and a finding for each series that has two values for one time."""
    groups: dict[Subject, list[Track]] = {}
    for track in tracks:
        if track.phase <= Phase.OBSERVED:
            groups.setdefault(track.subject, []).append(track)
    series, findings = [], []
    for subject, parts in groups.items():
        lines = np.concatenate([part.lines for part in parts])
        order = np.argsort(lines, kind="stable") if len({part.place for part in parts}) == 1 else slice(None)
        times = np.concatenate([part.times for part in parts])[order]
        values = np.concatenate([part.values for part in parts])[order]
        flags = np.concatenate([part.flags for part in parts])[order]
        if conflict := first_conflict(times, values):
            places = np.repeat([part.place for part in parts], [len(part.lines) for part in parts])[order]
            first, second = conflict
            where = _("line {line}", line=lines[order][first])
            if places[first] != places[second]:
                where = _("{line} of {file}", line=where, file=places[first])
            message = _(
                "{name} has two values for {time:%Y-%m-%d %H:%M}: {first:g} on {where}, and {second:g} here. "
                "Delete one or, if they are two gauges, add a column 観測所 that tells them apart.",
                name=subject.name,
                time=datetime.fromtimestamp(times[first], JST),
                first=values[first],
                where=where,
                second=values[second],
            )
            findings.append(Finding(str(places[second]), message, int(lines[order][second])))
            times, values, flags = contested(times, values, flags)
        name, code, river, quantity, minutes, datum = subject
        empty = Series(name, quantity, parts[-1].source, array("q"), array("d"), b"", code, river, minutes, datum)
        series.append(settled(empty, times, values, flags))
    return series, findings
