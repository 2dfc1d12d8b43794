"""Alert levels, kind codes and thresholds."""

from collections.abc import Iterable
from enum import IntEnum, StrEnum
from functools import lru_cache
from typing import NamedTuple


class Level(IntEnum):
    """An announced alert level. Where a level is optional, None means unknown, never calm."""

    BELOW = 1
    ADVISORY = 2
    WARNING = 3
    URGENT = 4
    EMERGENCY = 5


LIFTED_CODE = "10"
KIND_LEVELS = {
    "20": Level.ADVISORY,
    "21": Level.ADVISORY,
    "22": Level.ADVISORY,  # Its name says 解除, but only the warning above it has ended.
    "30": Level.WARNING,
    "31": Level.WARNING,
    "40": Level.URGENT,
    "41": Level.URGENT,
    "51": Level.EMERGENCY,
    "53": Level.EMERGENCY,
}


def alert_number(level: Level | None) -> int | None:
    """2 to 5, or None for anything that is not an alert."""
    return int(level) if level and level > Level.BELOW else None


class Unit(StrEnum):
    METRES = "m"
    DISCHARGE = "m3/s"


class Mark(StrEnum):
    """What a threshold stands for, in rising order."""

    STANDBY = "standby"  # 水防団待機
    ADVISORY = "advisory"  # 氾濫注意
    EVACUATION = "evacuation"  # 避難判断
    DANGER = "danger"  # 氾濫危険
    POSSIBLE_FLOODING = "possible_flooding"  # 氾濫する可能性のある水位
    FLOODING = "flooding"  # 氾濫発生
    # 計画高水位等 behaves as the level 5 threshold, but no specification says so: it keeps its own label.
    DESIGN_OR_OTHER = "design_or_other"
    DESIGN = "design"  # 計画高
    OTHER = "other"


# The marks at which a level's band begins.
BANDS = {Mark.STANDBY: 1, Mark.ADVISORY: 2, Mark.EVACUATION: 3, Mark.DANGER: 4, Mark.FLOODING: 5}
TOP_MARKS = (Mark.POSSIBLE_FLOODING, Mark.FLOODING, Mark.DESIGN_OR_OTHER, Mark.DESIGN)
_STEMS = {
    Mark.STANDBY: "水防団待機",
    Mark.ADVISORY: "氾濫注意",
    Mark.EVACUATION: "避難判断",
    Mark.DANGER: "氾濫危険",
    Mark.POSSIBLE_FLOODING: "氾濫する可能性のある",
    Mark.FLOODING: "氾濫発生",
    Mark.DESIGN: "計画高",
}


@lru_cache(maxsize=256)
def mark_of(label: str) -> Mark:
    """Tells which threshold a label names, by the words and never by the レベル prefix: two labels can both
    start with レベル４.
    """
    mark = next((mark for mark, stem in _STEMS.items() if stem in label), Mark.OTHER)
    return Mark.DESIGN_OR_OTHER if mark is Mark.DESIGN and label.endswith("等") else mark


def label_of(mark: Mark, unit: Unit) -> str:
    """The procedures' name for a threshold."""
    if unit is Unit.METRES:
        return _STEMS[mark] + "水位"
    return _STEMS[mark] + ("水流量" if mark is Mark.DESIGN else "流量")


class Threshold(NamedTuple):
    label: str
    value: float | None  # None where the telegram says 無効.

    @property
    def mark(self) -> Mark:
        return mark_of(self.label)


def threshold_value(thresholds: Iterable[Threshold], mark: Mark) -> float | None:
    return next((each.value for each in thresholds if each.mark is mark), None)


def rising(thresholds: Iterable[Threshold]) -> list[tuple[float, Threshold]]:
    """The valid thresholds with their values, lowest first."""
    return sorted(((each.value, each) for each in thresholds if each.value is not None), key=lambda pair: pair[0])
