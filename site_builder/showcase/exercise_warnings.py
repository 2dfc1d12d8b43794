"""The exercise's weather warnings: a quiet snapshot, then telegrams. They list the exercise's municipalities alone."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from site_builder.atlas.names import prefectures, towns
from site_builder.flood.warnings import Hazard
from site_builder.showcase.warnings import NOTHING, Area, Heading, Said, warning_telegram
from site_builder.sources.telegram.warnings import SNAPSHOT, TYPES, WarningType

_OFFICE = "訓練用の架空の気象台"
_HAZARDS = {Hazard.RAIN: "大雨", Hazard.LANDSLIDE: "土砂災害"}
_CODES = {Hazard.RAIN: {2: "10", 3: "03", 4: "43"}, Hazard.LANDSLIDE: {2: "29", 3: "09", 4: "49"}}
_GRADES = {2: "レベル２{}注意報", 3: "レベル３{}警報", 4: "レベル４{}危険警報"}
_YAMAGUCHI, _HOFU, _IWAKUNI, _SUO_OSHIMA = "3520300", "3520600", "3520800", "3530500"  # The last has no river.
_KOCHI, _TOSA, _INO = "3920100", "3920500", "3938600"
_OTHERS = ("3421100", "3521000", "3521500", "3532100", "3920400", "3921100", "3921200", "3940200", "3941000")
_TOWNS = sorted((_YAMAGUCHI, _HOFU, _IWAKUNI, _SUO_OSHIMA, _KOCHI, _TOSA, _INO, *_OTHERS))
_SNAPSHOT_HOUR = -7


class _Issue(NamedTuple):
    hour: float
    hazard: Hazard
    levels: Mapping[str, int]  # All in one prefecture. No level falls.
    headline: str


_ISSUES = (
    _Issue(-6, Hazard.RAIN, {_YAMAGUCHI: 3, _HOFU: 3, _SUO_OSHIMA: 2}, "低い土地の浸水に警戒してください。"),
    _Issue(-4, Hazard.RAIN, {_KOCHI: 3, _TOSA: 3, _INO: 3}, "低い土地の浸水や川の増水に警戒してください。"),
    _Issue(-3, Hazard.LANDSLIDE, {_SUO_OSHIMA: 3}, "土砂災害に警戒してください。"),
    _Issue(-1.5, Hazard.RAIN, {_YAMAGUCHI: 4, _HOFU: 4, _SUO_OSHIMA: 3}, "浸水の危険が高まっています。"),
    _Issue(-0.75, Hazard.LANDSLIDE, {_IWAKUNI: 3, _SUO_OSHIMA: 4}, "土砂災害の危険が高まっています。"),
)


def warning_files(zero: datetime) -> dict[str, bytes]:
    """The exercise's warning telegrams, by name. The script's hours count from `zero`."""
    time = zero + timedelta(hours=_SNAPSHOT_HOUR)
    quiet = {_area(town): NOTHING._replace(issued_at=time) for town in _TOWNS}
    heading = Heading(SNAPSHOT.word, "警戒・注意事項集約定時通報", _OFFICE)
    files = {_name(SNAPSHOT, time, "01"): warning_telegram(heading, time, quiet)}
    before: dict[tuple[Hazard, str], int] = {}
    for hour, hazard, levels, headline in _ISSUES:
        time, prefecture = zero + timedelta(hours=hour), min(levels)[:2]
        areas = {_area(town): NOTHING for town in _TOWNS if town.startswith(prefecture)}
        for town, level in levels.items():
            areas[_area(town)] = _said(hazard, level, before.get((hazard, town)))
            before[hazard, town] = level
        warning_type = next(known for known in TYPES if known.hazard is hazard)
        title = f"{prefectures()[prefecture].name}{_HAZARDS[hazard]}警報・注意報"
        heading = Heading(warning_type.word, title, _OFFICE, headline)
        files[_name(warning_type, time, prefecture)] = warning_telegram(heading, time, areas)
    return files


def _name(warning_type: WarningType, time: datetime, prefecture: str) -> str:
    return f"{time.astimezone(UTC):%Y%m%d%H%M%S}_0_{warning_type.code}_{prefecture}0000.xml"


def _area(town: str) -> Area:
    return town, towns()[town].name


def _said(hazard: Hazard, level: int, before: int | None) -> Said:
    status = "継続" if level == before else "発表"
    return Said(_CODES[hazard][level], status, _GRADES[level].format(_HAZARDS[hazard]))
