"""The shape of a municipality's JSON, and of the site's lists of orders and of when warnings were last heard of."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from site_builder.flood.alerts import AlertState
from site_builder.flood.dangers import DangerKind
from site_builder.flood.gauging import Trend
from site_builder.flood.levels import Unit
from site_builder.flood.orders import OrderHazard
from site_builder.flood.verdict import Caveat
from site_builder.flood.warnings import Hazard
from site_builder.pages.exports.json_types.shared_types import (
    AreaCode,
    Brief,
    Change,
    Level,
    NamedRiver,
    Point,
    Reading,
    Standing,
    State,
    Threshold,
    Time,
    TownCode,
    Unsure,
    Verdict,
)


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
