"""The shape of a river's JSON."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field
from typing_extensions import TypeAliasType, TypedDict

from site_builder.flood.levels import Unit
from site_builder.pages.exports.json_types.shared_types import (
    AreaCode,
    Brief,
    Change,
    Level,
    Point,
    Reading,
    Standing,
    Threshold,
    Time,
    TownCode,
    Verdict,
)


class TownDistricts(TypedDict):
    code: TownCode | None
    name: str
    districts: Sequence[str]


Districts = TypeAliasType("Districts", list[TownDistricts])


class FloodedPlace(TypedDict):
    text: str
    municipalities: Districts


class Floodwater(TypedDict):
    place: str
    arrives_at: Time | None
    depth_from: float | None
    depth_below: float | None
    deepest_at: Time | None


class Rain(TypedDict):
    basin: str
    period: str
    millimetres: float | None


class Bulletin(Brief):
    status: Annotated[str, Field(json_schema_extra={"enum": ["通常", "訓練"]})]
    extraordinary: bool
    damaged: bool
    main_texts: list[str]
    flooded: list[FloodedPlace]
    floodwater: list[Floodwater]
    rain_text: str
    rain: list[Rain]


class Station(TypedDict):
    code: str | None
    name: str
    level: Level
    level_known: Annotated[bool, Field(description="With a null level: true is below level 2, false is unknown.")]
    change: Change
    unit: Unit
    observed_at: Annotated[Time | None, Field(description="Later points are forecasts.")]
    series: list[Point]
    thresholds: list[Threshold]
    municipalities: Districts
    reading: Reading | None


class RiverTown(TypedDict):
    code: TownCode | None
    name: str
    level: Level
    assumed: Annotated[bool, Field(description="Its own level cannot be told, so this is the river's.")]
    change: Change


class Closure(TypedDict):
    """The operator's word, and no telegram's, that a flood is over."""

    at: Time
    operator: str
    reason: str


class River(Standing):
    """api/v1/rivers/<code>.json"""

    code: AreaCode
    name: str
    kana: str
    drill: bool
    verdict: Verdict
    closed: Closure | None
    change: Change
    prefectures: Sequence[str]
    bulletin: Bulletin | None
    stations: list[Station]
    municipalities: list[RiverTown]
    coverage_unknown: Annotated[bool, Field(description="Municipalities beyond those listed may be affected.")]
    high_water: Annotated[bool, Field(description="A gauge is at a threshold that no bulletin accounts for.")]
    history: list[Brief]
