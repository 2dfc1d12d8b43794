"""Questions for the editor about levels that are more likely a slip than a river."""

from datetime import datetime, timedelta
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from site_builder.drafting.explanation import shown, when
from site_builder.drafting.flood_so_far import FloodSoFar
from site_builder.drafting.levels_file import CLOCK_TOLERANCE, Levels, StationLevels
from site_builder.flood.levels import Unit

_HOUR = timedelta(hours=1)
# Metres an hour. Real rivers have risen 2.65 m in one, and fall more slowly than they rise.
_FASTEST_RISE = 3.0
_FASTEST_FALL = 2.0
_LONGEST_FALL = 2.0  # Hours of such a fall. A greater drop is asked about however long it took.
_OBSERVED_ABOVE_TOP = 1.5
_FORECAST_ABOVE_TOP = 3.0
_BELOW_LOWEST = 5.0
_DISCHARGE_FACTOR = 5
_OLDEST_UNDATED = timedelta(hours=3)
_MISTYPED_DAY = timedelta(hours=21)


class Implausibility(StrEnum):
    TOO_HIGH = "too_high"
    TOO_LOW = "too_low"
    SINCE_LAST = "since_last"
    STEP = "step"
    FLAGGED = "flagged"
    FUTURE_OBSERVATION = "future_observation"
    OLD_OBSERVATION = "old_observation"
    PAST_FORECAST = "past_forecast"
    HIGH_BEFORE_GAP = "high_before_gap"
    UNTIMED_FALL = "untimed_fall"


class Question(NamedTuple):
    station: str
    doubt: Implausibility
    text: str  # In Japanese, for the editor.


def questions_about(levels: Levels, memory: FloodSoFar, now: datetime) -> list[Question]:
    """Empty if everything is plausible beside the thresholds, the last bulletin and the clock."""
    questions = []
    for given in levels.stations:
        name = given.station.name
        found = _against_thresholds(given, memory) | _against_last(given, memory) | _steps(given) | _times(given, now)
        found |= _before_gap(given, memory) | _untimed_fall(given, memory)
        if given.flagged:
            found[Implausibility.FLAGGED] = "表の中で、異常値の印が付いています。"
        questions += [Question(name, doubt, f"{name}：{text}") for doubt, text in found.items()]
    return questions


def _shown(given: StationLevels, value: float) -> str:
    return shown(value, given.station.unit)


def _against_thresholds(given: StationLevels, memory: FloodSoFar) -> dict[Implausibility, str]:
    station = given.station
    limits = sorted((value, label) for label, value in station.thresholds if value is not None)
    if not limits:
        return {}
    (lowest, lowest_label), (top, top_label) = limits[0], limits[-1]
    # A river that has been announced above its thresholds may well stay there.
    reached = max(top, memory.last_observed[station.name][1]) if station.name in memory.last_observed else top
    found: dict[Implausibility, str] = {}
    for index, (time, value) in enumerate(given.values):
        if value is None:
            continue
        if station.unit is Unit.METRES:
            floor = lowest - _BELOW_LOWEST
            ceiling = reached + (_FORECAST_ABOVE_TOP if index else _OBSERVED_ABOVE_TOP)
        else:
            floor, ceiling = 0, reached * _DISCHARGE_FACTOR
        subject = f"{when(time)}の {_shown(given, value)} は、"
        if value > ceiling:
            found.setdefault(
                Implausibility.TOO_HIGH, f"{subject}{top_label}（{_shown(given, top)}）を大きく超えています。"
            )
        elif value < floor:
            found.setdefault(
                Implausibility.TOO_LOW, f"{subject}{lowest_label}（{_shown(given, lowest)}）より極端に低い値です。"
            )
    return found


def _against_last(given: StationLevels, memory: FloodSoFar) -> dict[Implausibility, str]:
    name = given.station.name
    time, value = given.values[0]
    if value is None or name not in memory.last_observed:
        return {}
    then, before = memory.last_observed[name]
    if time < then:  # Such a table is refused as an old one.
        return {}
    hours = max((time - then) / _HOUR, 1)
    fall = _FASTEST_FALL * min(hours, _LONGEST_FALL)
    # Water that has broken out can leave the gauge quickly, and then the level does not rest on the gauge.
    if name in memory.held or any(report.station == name for report in memory.flooding):
        fall = _FASTEST_RISE * hours
    if not _is_leap(given, before, value, _FASTEST_RISE * hours, fall):
        return {}
    change = "上がって" if value > before else "下がって"
    last = f"前の号の {_shown(given, before)}（{when(then)}）"
    return {Implausibility.SINCE_LAST: f"観測値 {_shown(given, value)} は、{last}から急に{change}います。"}


def _thresholds_reached(given: StationLevels, value: float | None) -> int:
    limits = [limit for _, limit in given.station.thresholds if limit is not None]
    return len([limit for limit in limits if value is not None and value >= limit])


def _before_gap(given: StationLevels, memory: FloodSoFar) -> dict[Implausibility, str]:
    """A gap keeps the last bulletin's level, which would hide a rise that the table shows since."""
    if not given.before_gap:
        return {}
    time, value = given.before_gap
    _, announced = memory.last_observed.get(given.station.name, (None, None))
    if _thresholds_reached(given, value) <= _thresholds_reached(given, announced):
        return {}
    advice = "この値で判定するには、欠測の行を消してください。"
    question = f"最新の実況は欠測ですが、{when(time)}は {_shown(given, value)} でした。{advice}"
    return {Implausibility.HIGH_BEFORE_GAP: question}


def _untimed_fall(given: StationLevels, memory: FloodSoFar) -> dict[Implausibility, str]:
    """An old table that says only 現況 passes for a new one, and would lower the level of a river that still rises."""
    time, value = given.values[0]
    _, announced = memory.last_observed.get(given.station.name, (None, None))
    if not given.timed_by_clock or value is None or announced is None or value >= announced:
        return {}
    read_as = f"時刻のない「現況」{_shown(given, value)} を、{when(time)}の観測として読みました。"
    question = f"前の号の {_shown(given, announced)} より低い値です。古い表ではありませんか。"
    return {Implausibility.UNTIMED_FALL: read_as + question}


def _steps(given: StationLevels) -> dict[Implausibility, str]:
    known = [(time, value) for time, value in given.values if value is not None]
    for (then, before), (time, value) in pairwise(known):
        hours = max((time - then) / _HOUR, 1)
        if _is_leap(given, before, value, _FASTEST_RISE * hours, _FASTEST_FALL * hours):
            step = f"{when(then)}の {_shown(given, before)} から、{when(time)}の {_shown(given, value)} へ"
            return {Implausibility.STEP: f"{step}急に変わっています。"}
    return {}


def _is_leap(given: StationLevels, before: float, value: float, rise: float, fall: float) -> bool:
    if given.station.unit is Unit.METRES:
        return not -fall <= round(value - before, 2) <= rise
    return value * _DISCHARGE_FACTOR < before


def _times(given: StationLevels, now: datetime) -> dict[Implausibility, str]:
    observed_at = given.values[0][0]
    # A bulletin is issued no earlier than its observation, so a mistyped day would date it, and block the next.
    is_days_ahead = observed_at - now >= _MISTYPED_DAY
    is_meant_as_the_present = given.marked or given.dated_by_clock
    if is_days_ahead or (is_meant_as_the_present and observed_at > now + CLOCK_TOLERANCE):
        return {
            Implausibility.FUTURE_OBSERVATION: f"観測値の時刻（{when(observed_at)}）が、現在（{when(now)}）より後です。"
        }
    if given.dated_by_clock and now - observed_at > _OLDEST_UNDATED:
        return {Implausibility.OLD_OBSERVATION: f"日付のない観測値を、{when(observed_at)}のものとして読みました。"}
    # A gauge's log up to the present, whose oldest row would be announced as the observation.
    past = [time for time, _ in given.values[1:] if time <= now]
    reached = [_thresholds_reached(given, value) for _, value in given.values[: len(past) + 1]]
    matters = len(past) > 1 or reached[-1] > reached[0]
    if not given.marked and matters and now - past[-1] <= _HOUR:
        advice = "観測値なら、「区分」の列に「実況」と書いてください。"
        return {Implausibility.PAST_FORECAST: f"予測として読んだ{len(past)}個の値は、時刻が過ぎています。{advice}"}
    return {}
