"""The shapes of the JSON API. mypy holds the writers to them, and the published schema is generated from them."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Annotated, NotRequired

from pydantic import Field, TypeAdapter
from pydantic.alias_generators import to_snake
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from typing_extensions import TypeAliasType, TypedDict

from site_builder.families.registry import alert_families
from site_builder.flood.alerts import AlertState
from site_builder.flood.bulletin import InfoType
from site_builder.flood.dangers import DangerKind
from site_builder.flood.gauging import Trend
from site_builder.flood.levels import Unit
from site_builder.flood.orders import OrderHazard
from site_builder.flood.quick_table import Change as Marked
from site_builder.flood.shelters import Fitness, Opening, Publisher, ShelterKind
from site_builder.flood.verdict import Caveat
from site_builder.flood.verdict import State as Stands
from site_builder.flood.warnings import Hazard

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


class Point(TypedDict):
    time: Time
    value: Annotated[float | None, Field(description="Null is a gap.")]


class TownDistricts(TypedDict):
    code: TownCode | None
    name: str
    districts: Sequence[str]


Districts = TypeAliasType("Districts", list[TownDistricts])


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


class Threshold(TypedDict):
    label: str
    value: float | None


class Reading(TypedDict):
    time: Time
    value: float | None
    flag: str
    recent: bool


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


class NextThreshold(Threshold):
    distance: float


class Latest(Reading):
    """The bulletin's present value, or a gauge file's later reading."""

    from_gauge: bool
    direction: Annotated[Trend | None, Field(description="As observed.")]
    outlook: Annotated[Trend | None, Field(description="Of the bulletin's forecast, where no direction was observed.")]
    reached: Threshold | None
    next_threshold: NextThreshold | None


class TownStation(TypedDict):
    code: str | None
    name: str
    level: Level
    unit: Unit
    present: Annotated[Point | None, Field(description="As the bulletin gives it.")]
    latest: Latest | None
    forecast_peak: Point | None
    districts: Sequence[str]


class NamedRiver(Standing):
    code: AreaCode
    name: str


class TownRiver(NamedRiver):
    """State and level are this municipality's, under this river."""

    assumed: bool
    flooded: bool
    river_state: State
    river_level: Level
    bulletin: Brief | None
    stations: list[TownStation]


class CriteriaPeriod(TypedDict):
    """JMA's outlook of when a level is expected, or how long it lasts. It is not the level in force."""

    sentence: Annotated[str, Field(description="In JMA's words.")]
    locality: Annotated[str, Field(description="A bay or a coast; empty for the whole area.")]
    level: Level
    start: Time | None
    end: Time | None


class WeatherWarning(TypedDict):
    hazard: Hazard
    level: Level
    code: str
    name: str
    area_code: Annotated[TownCode, Field(description="The municipality's, or that of a part of it.")]
    area_name: str
    issued_at: Annotated[Time, Field(description="Of the latest telegram that tells of it.")]
    as_of: Annotated[Time, Field(description="Only word from after this time can lower it.")]
    since: Annotated[Time | None, Field(description="When it reached this level; null if that was not seen.")]
    notice: str
    xml: Annotated[str | None, Field(description="Its telegram; null if only a snapshot tells of it.")]
    periods: list[CriteriaPeriod]


class Order(TypedDict):
    """A municipality's evacuation order."""

    level: Annotated[int, Field(ge=3, le=5)]
    name: str
    hazard: OrderHazard
    areas: Sequence[str]
    issued_at: Time
    id: Annotated[str, Field(description="The same while the order is raised, widened, corrected and lifted.")]
    confirmed_at: Annotated[Time, Field(description="When the municipality last changed or confirmed it.")]
    reason: str
    households: int | None
    people: int | None


class Flooding(TypedDict):
    confirmed: Annotated[bool, Field(description="True for 氾濫発生, false for 氾濫切迫.")]
    place: Annotated[str, Field(description="Where it floods, or a feared stretch's station. It can be empty.")]
    cause: Annotated[str, Field(description="In the bulletin's words, such as 越水. Empty if none is given.")]


class Rainfall(TypedDict):
    """An hour's rain."""

    place: str
    millimetres: float | None
    words: Annotated[str, Field(description="JMA's, which may say 約 or 以上.")]
    until: Time | None


class Alert(TypedDict):
    """A danger that has no level. It is listed under its family's name, on a site that follows the family."""

    key: Annotated[str, Field(description="As in `dangers`.")]
    topic: Annotated[str, Field(description="Later releases may add topics.")]
    name: str
    where: str
    state: AlertState
    issued_at: Time
    shown_until: Annotated[Time, Field(description="It is never lifted, and this time is no all-clear.")]
    headline: str
    notice: str
    issuer: str
    rainfalls: list[Rainfall]
    stamp: Annotated[str, Field(description="Its telegram is at <family>/<stamp>.xml.")]


class Danger(TypedDict):
    """One thing that people act on: an order, a flooded place, a river, one hazard in one part, or an alert."""

    key: Annotated[str, Field(description="Unique in its municipality, and the same while the danger lasts.")]
    kind: Annotated[DangerKind, Field(description="Later releases may add kinds.")]
    level: Annotated[Level, Field(description="警戒レベル for an order, and 警戒レベル相当 otherwise.")]
    caveats: Sequence[Caveat]
    name: str
    hazard: Annotated[str | None, Field(description="flood, rain, landslide or surge.")]
    where: Annotated[str, Field(description="The river, the warning's area, or the municipality that gave the order.")]
    river: AreaCode | None
    flooding: Flooding | None
    districts: Sequence[str]
    whole_town: Annotated[bool, Field(description="It may reach any part, so `districts` is empty.")]
    since: Annotated[Time | None, Field(description="When it reached this level; null if that was not seen.")]
    issued_at: Time | None
    periods: list[CriteriaPeriod]


class Municipality(Standing):
    """api/v1/municipalities/<code>.json. `state` and `level` are of its rivers alone."""

    code: TownCode
    name: str
    drill: bool
    verdict: Verdict
    unsure: Unsure
    change: Change
    changed_at: Time | None
    previous_level: Level
    warnings: Annotated[
        list[WeatherWarning] | None, Field(description="Those in force, or null where the site does not follow them.")
    ]
    orders: Annotated[
        list[Order] | None,
        Field(description="Those entered and in force, gravest first. Null where the site does not speak for it."),
    ]
    dangers: Annotated[list[Danger], Field(description="Gravest first. Only `verdict` says whether it is calm.")]
    rivers: list[TownRiver]
    unplaced_rivers: Annotated[
        list[NamedRiver], Field(description="Rivers nearby under a warning whose municipalities cannot be told.")
    ]


class IndexedRiver(NamedRiver):
    verdict: Verdict
    prefectures: Sequence[str]
    issued_at: Time | None
    rests_on: Annotated[Time | None, Field(description="A telegram sent from this time on could change the state.")]
    path: str


class IndexedTown(Standing):
    code: TownCode
    name: str
    verdict: Verdict
    unsure: Unsure
    path: str


class Index(TypedDict):
    """api/v1/index.json"""

    drill: bool
    schema: str
    rivers: list[IndexedRiver]
    municipalities: list[IndexedTown]


class LastWord(TypedDict):
    hazard: Hazard
    as_of: Time
    areas: Sequence[TownCode]


class WarningsHeard(TypedDict):
    """api/v1/warnings.json: the time of the word that each area's state rests on, whether or not it is warned."""

    drill: bool
    heard: list[LastWord]


class RecordedOrder(Order):
    municipality: TownCode
    lifted_at: Annotated[Time | None, Field(description="Null while it is in force.")]


class Orders(TypedDict):
    """api/v1/orders.json: every order that has been entered, on a site that speaks for a municipality."""

    drill: bool
    orders: list[RecordedOrder]


class ShelterHazards(TypedDict):
    """Whether the place is designated for each. `limited` has conditions, and `unknown` never means yes."""

    flood: Fitness
    rain: Fitness
    landslide: Fitness
    surge: Fitness


class ShelterPlace(TypedDict):
    id: str
    name: str
    address: str
    latitude: float | None
    longitude: float | None
    kind: Annotated[ShelterKind, Field(description="A site is 指定緊急避難場所, and a shelter is 指定避難所.")]
    hazards: ShelterHazards
    remarks: Annotated[str, Field(description="Always show it: it may name a floor, or who is taken in.")]
    state: Annotated[Opening, Field(description="The municipality's word. Being listed never means open.")]
    confirmed_at: Annotated[Time | None, Field(description="When the state was last confirmed.")]
    restricted: Annotated[bool, Field(description="It takes only certain people, as a 福祉避難所 does.")]
    listed: Annotated[bool, Field(description="False for a place that has a state and is on no list.")]


class ShelterSource(TypedDict):
    kind: ShelterKind
    publisher: Annotated[Publisher, Field(description="GSI's terms ask for its credit and its cautions.")]


class Shelters(TypedDict):
    """api/v1/shelters/<code>.json"""

    code: TownCode
    drill: bool
    lists: list[ShelterSource]
    list_unreadable: bool
    states_unreadable: bool
    places: list[ShelterPlace]


class Status(TypedDict):
    """api/v1/status.json"""

    built_at: Time
    checked_at: Annotated[Time | None, Field(description="The last poll after which nothing was missing.")]
    following: Annotated[bool, Field(description="Whether a feed is followed. If so, a null checked_at means never.")]
    incomplete: Annotated[bool, Field(description="Something is known to be missing, however recent checked_at is.")]
    drill: bool
    pinned: bool
    stale_after_seconds: int
    problems: Sequence[str]
    pages: Annotated[Mapping[str, str], Field(description="The revision of each page that has anything to report.")]
    shards: Annotated[Sequence[str], Field(description="For the site's own pages: where `pages` is kept in parts.")]


class _Generator(GenerateJsonSchema):
    def normalize_name(self, name: str) -> str:
        return to_snake(super().normalize_name(name))

    def field_title_should_be_set(self, schema: object) -> bool:
        return False


@cache
def schema() -> JsonSchemaValue:
    documents: TypeAdapter[object] = TypeAdapter(
        River | Municipality | Index | Shelters | WarningsHeard | Orders | Status
    )
    generated = documents.json_schema(schema_generator=_Generator)
    alerts = TypeAdapter(list[Alert]).json_schema(schema_generator=_Generator)
    generated["$defs"] |= alerts.pop("$defs")
    generated["$defs"]["municipality"]["properties"] |= {family.name: alerts for family in alert_families()}
    return {
        "$schema": _Generator.schema_dialect,
        "title": "Kawaraban API v1",
        "description": "Later releases may add properties, and words to `caveats`.",
        **generated,
    }
