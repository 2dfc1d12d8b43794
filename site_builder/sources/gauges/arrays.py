"""Readings as NumPy arrays: choosing among those of the same time, marking jumps, and merging files."""

from array import array
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from site_builder.flood.readings import JUMPED, Flag, Quantity, Series

Times = NDArray[np.int64]
Values = NDArray[np.float64]
Flags = NDArray[np.uint8]
# Real rivers have risen 2.65 m in an hour; faulty gauges jump by tens of metres.
JUMP_METRES_PER_HOUR = 5.0
RAIN_LIMIT = 200.0
_DOUBT_SECONDS = 86_400


def settled(series: Series, times: Times, values: Values, flags: Flags) -> Series:
    """`series` with these readings, one for each time.

    Confirmed beats provisional, which beats doubtful, which beats a gap. Among equals the later given wins.
    """
    if not (np.diff(times) > 0).all():
        order = np.lexsort((np.arange(len(times)), _worth(values, flags), times))
        order = order[np.append(np.diff(times[order]) > 0, True)]
        times, values, flags = times[order], values[order], flags[order]
    flags = flags & np.uint8(~JUMPED & 0xFF)
    minutes = series.rain_minutes
    if series.quantity is Quantity.LEVEL:
        known = np.flatnonzero(~np.isnan(values))
        flags[known[_jumped(times[known], values[known])]] |= JUMPED
    elif series.quantity is Quantity.RAIN:
        flags[(values < 0) | (values > RAIN_LIMIT)] |= JUMPED
        # Where the heading names no period, each value is the rain since the row before.
        minutes = minutes or (max(int(np.median(np.diff(times))) // 60, 1) if len(times) > 1 else 60)
    return replace(
        series,
        times=array("q", times.tobytes()),
        values=array("d", values.tobytes()),
        flags=flags.tobytes(),
        rain_minutes=minutes,
    )


def _worth(values: Values, flags: Flags) -> NDArray[np.intp]:
    return np.where(np.isnan(values), 0, np.select([flags >= Flag.DOUBTFUL, flags == Flag.PROVISIONAL], [1, 2], 3))


def contested(times: Times, values: Values, flags: Flags) -> tuple[Times, Values, Flags]:
    """One reading for each time: the highest, and as doubtful unless it is worth more than every lower one.

    Either may be the wrong one, but publishing the lower, or neither, would hide high water.
    """
    worth = _worth(values, flags)
    order = np.lexsort((worth, np.nan_to_num(values, nan=-np.inf), times))
    times, values, flags, worth = times[order], values[order], flags[order], worth[order]
    last = np.flatnonzero(np.append(np.diff(times) > 0, True))
    highest = last[np.searchsorted(times[last], times)]
    flags[highest[(values < values[highest]) & (worth >= worth[highest])]] = Flag.DOUBTFUL
    return times[last], values[last], flags[last]


def first_conflict(times: Times, values: Values) -> tuple[int, int] | None:
    """Where two readings give different values for one time."""
    if (np.diff(times) > 0).all():
        return None
    known = np.flatnonzero(~np.isnan(values))
    known = known[np.argsort(times[known], kind="stable")]
    clashes = np.flatnonzero((np.diff(times[known]) == 0) & (np.diff(values[known]) != 0))
    return (int(known[clashes[0]]), int(known[clashes[0] + 1])) if len(clashes) else None


def reconciled(parts: Sequence[Series]) -> tuple[Series, int | None]:
    """One file's series for one station as a single series, and the first time at which they differ."""
    times, values, flags = _end_to_end(parts)
    conflict = first_conflict(times, values)
    return settled(parts[-1], *contested(times, values, flags)), int(times[conflict[0]]) if conflict else None


def _jumped(times: Times, values: Values) -> NDArray[np.bool_]:
    """Marks the readings from each jump until the gauge returns to where it was, for a day at most."""
    doubtful = np.zeros(len(values), dtype=np.bool_)
    bounds = JUMP_METRES_PER_HOUR * np.maximum(np.diff(times) / 3600, 1)
    resume = 0
    for start in (np.flatnonzero(np.abs(np.diff(values)) > bounds) + 1).tolist():
        if start <= resume:
            continue
        end = int(np.searchsorted(times, times[start] + _DOUBT_SECONDS))
        returned = np.abs(values[start:end] - values[start - 1]) <= JUMP_METRES_PER_HOUR
        if start == 1 and not returned.any() and end > 2:
            doubtful[0] = True  # It was the first reading that was astray.
            continue
        resume = start + int(returned.argmax()) if returned.any() else end
        doubtful[start:resume] = True
    return doubtful


def doubted_above(series: Series, ceiling: float) -> tuple[Series, float | None]:
    """The series with the values above `ceiling` as doubtful, and the highest of those that were not so already."""
    values, flags = np.frombuffer(series.values, np.float64), np.frombuffer(series.flags, np.uint8).copy()
    astray = (values > ceiling) & (flags < Flag.DOUBTFUL)
    if not astray.any():
        return series, None
    flags[astray] = Flag.DOUBTFUL
    return replace(series, flags=flags.tobytes()), float(values[astray].max())


def highest_as_doubtful(parts: Sequence[Series]) -> Series:
    """The highest values, marked as doubtful, of gauges that cannot be told apart."""
    times, values, flags = _end_to_end(parts)
    flags[~np.isnan(values)] = Flag.DOUBTFUL
    return settled(parts[0], *contested(times, values, flags))


def _end_to_end(parts: Sequence[Series]) -> tuple[Times, Values, Flags]:
    return (
        np.concatenate([np.frombuffer(part.times, np.int64) for part in parts]),
        np.concatenate([np.frombuffer(part.values, np.float64) for part in parts]),
        np.concatenate([np.frombuffer(part.flags, np.uint8) for part in parts]),
    )


def merged(parts: Sequence[Series]) -> Series:
    """Files that overlap. `parts` come in the order of their names; the one that runs latest is given last."""
    if len(parts) == 1:
        return parts[0]
    parts = sorted(parts, key=lambda part: part.times[-1])
    # Rain over ten minutes and rain over an hour cannot share a series.
    parts = [part for part in parts if part.rain_minutes == parts[-1].rain_minutes]
    return settled(parts[-1], *_end_to_end(parts))
