"""The parts that several documents of the JSON API have in common."""

from collections.abc import Sequence
from typing import Annotated, NotRequired

from pydantic import Field
from typing_extensions import TypeAliasType, TypedDict

from site_builder.flood.bulletin import InfoType
from site_builder.flood.quick_table import Change as Marked
from site_builder.flood.verdict import Caveat
from site_builder.flood.verdict import State as Stands

Time = TypeAliasType("Time", Annotated[str, Field(json_schema_extra={"format": "date-time"})])
Level = TypeAliasType(
    "Level", Annotated[Annotated[int, Field(ge=2, le=5)] | None, Field(description="Null is unknown, or below 2.")]
)
State = Annotated[Stands, Field(description="None of these means that a place is safe.")]
Change = Annotated[Marked | None, Field(description="新着 or 更新.")]
AreaCode = Annotated[str, Field(pattern="^[0-9]{12}$")]
TownCode = Annotated[str, Field(pattern="^[0-9]{7}$")]
Unsure = Annotated[bool, Field(description="The level may understate: see its rivers and unplaced_rivers.")]


class Verdict(TypedDict):
    """What every page, feed and file shows of a place."""

    level: Annotated[Level, Field(description="The highest that the agencies are known to have announced.")]
    calm: Annotated[bool, Field(description="True only if nothing is in force and there is no caveat.")]
    caveats: Annotated[Sequence[Caveat], Field(description="Each reason that the truth may be worse, gravest first.")]
    order_level: NotRequired[
        Annotated[Level, Field(description="Of the gravest evacuation order, if one is in force.")]
    ]
    alerts: NotRequired[Annotated[Sequence[str], Field(description="The topics of any dangers that have no level.")]]


class Standing(TypedDict):
    state: State
    level: Level
    newer_unreadable: Annotated[bool, Field(description="There may be a later telegram than the one shown.")]


class NamedRiver(Standing):
    code: AreaCode
    name: str


class Point(TypedDict):
    time: Time
    value: Annotated[float | None, Field(description="Null is a gap.")]


class Brief(TypedDict):
    """A bulletin. Paths are from the top of the site."""

    kind_code: str
    kind_name: str
    serial: int | None
    info_type: InfoType
    corrects: NotRequired[Annotated[int | None, Field(description="The serial that this 発表 was issued to correct.")]]
    issued_at: Time
    sent_at: Time
    title: str
    headline: str
    notice: str
    issuers: Sequence[str]
    page: str | None
    xml: str | None


class Threshold(TypedDict):
    label: str
    value: float | None


class Reading(TypedDict):
    time: Time
    value: float | None
    flag: str
    recent: bool
