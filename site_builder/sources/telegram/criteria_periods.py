"""Reads a warning's CriteriaPeriod, in which JMA says when a level is expected or how long it lasts.

A period never changes a level, so a damaged one casts no doubt on its telegram: it keeps whatever can be read.
"""

from site_builder.flood.levels import Level
from site_builder.flood.warnings import CriteriaPeriod
from site_builder.sources.telegram.elements import Element, ascii_digits, children, fields, text, to_duration, to_time

# The schema lets a period stand in CriteriaPeriod itself, or in any of these below it.
_HOLDERS = ("{*}CriteriaPeriod", "{*}Base", "{*}Temporary", "{*}Becoming", "{*}Local")
_LEVEL_BY_FIRST_DIGIT = {str(level.value): level for level in Level if level >= Level.ADVISORY}


def criteria_periods(kind: Element) -> tuple[CriteriaPeriod, ...]:
    """The periods of one Kind, in the telegram's order."""
    periods = []
    for element in children(kind, "Property", "CriteriaPeriod"):
        for holder in element.iter(*_HOLDERS):
            period = _period(holder)
            if period.sentence or (period.level and period.start):
                periods.append(period)
    return tuple(dict.fromkeys(periods))


def _period(holder: Element) -> CriteriaPeriod:
    found = fields(holder)
    start = to_time(found.get("Time", ""))
    duration = to_duration(found.get("Duration", ""))
    class_code = ascii_digits(text(holder, "CriteriaClass", "Code"))  # Such as 41, for 警戒レベル４相当.
    return CriteriaPeriod(
        sentence=found.get("Sentence", ""),
        locality=found.get("AreaName", ""),
        level=_LEVEL_BY_FIRST_DIGIT.get(class_code[:1]),
        start=start,
        end=start + duration if start and duration else None,
    )
