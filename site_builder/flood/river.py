"""What is known of a forecast area between floods: its river file."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from site_builder.flood.bulletin import Districts, Named, Office
from site_builder.flood.levels import Threshold, Unit
from site_builder.flood.places import Town


class Position(NamedTuple):
    latitude: float
    longitude: float


@dataclass(frozen=True, slots=True)
class Station:
    """A reference station (基準観測所)."""

    name: str
    code: str = ""
    kana: str = ""
    english: str = ""
    aliases: tuple[str, ...] = ()
    river: str = ""
    location: str = ""
    address: str = ""
    position: Position | None = None
    unit: Unit = Unit.METRES
    zero: float | None = None  # ゼロ点高
    thresholds: tuple[Threshold, ...] = ()
    flooding_at: float | None = None  # The value that drafting takes as 氾濫発生水位, whatever its label.
    stretches: tuple[str, ...] = ()
    towns: tuple[Districts, ...] = ()
    levee: float | None = None  # The level at which the water reaches the levee's crest.

    @property
    def key(self) -> str:
        return self.code or self.name


class GaugeKind(StrEnum):
    LEVEL = "level"
    CRISIS = "crisis"  # 危機管理型水位計
    RAIN = "rain"


@dataclass(frozen=True, slots=True)
class Gauge:
    """Any gauge but a reference station."""

    name: str
    kind: GaugeKind = GaugeKind.LEVEL
    code: str = ""
    kana: str = ""
    aliases: tuple[str, ...] = ()
    river: str = ""
    bank: str = ""  # 左岸 or 右岸
    km: float | None = None  # From the mouth or the confluence.
    address: str = ""
    position: Position | None = None
    elevation: float | None = None
    operator: str = ""
    thresholds: tuple[Threshold, ...] = ()
    zero: float | None = None
    levee: float | None = None


class RainCriterion(NamedTuple):
    basin: str
    hours: int
    millimetres: float


@dataclass(frozen=True, slots=True)
class Criteria:
    """A river's own issuing rules. docs/river-files.md explains each."""

    start_rain: tuple[RainCriterion, ...] = ()
    level5_on_reaching: bool = True
    level4_hours: float = 3
    level3_hours: float | None = None
    level3_confirm_minutes: int | None = None
    attachment_bytes: int | None = None


class ExceptionZone(NamedTuple):
    name: str
    extent: str
    place: str = ""


class FormRecipient(NamedTuple):
    name: str
    method: str = ""
    office: str = ""


class RelayRule(NamedTuple):
    """A footnote of 付表2."""

    recipient: FormRecipient
    warnings_only: bool = False
    also: str = ""  # Who else is told on its behalf.
    also_when: str = ""
    note: str = ""


class ExchangeItem(NamedTuple):
    name: str
    places: tuple[str, ...] = ()


class Exchange(NamedTuple):
    """What one office sends the other by fax or telephone while their link is down."""

    sender: str
    receiver: str
    items: tuple[ExchangeItem, ...]


class StandIn(NamedTuple):
    office: str
    name: str
    phone: str = ""
    fax: str = ""


class Link(NamedTuple):
    name: str
    url: str


@dataclass(frozen=True, slots=True)
class River:
    code: str
    name: str
    kana: str = ""
    english: str = ""
    prefectures: tuple[str, ...] = ()
    rivers: tuple[Named, ...] = ()
    issuers: tuple[str, ...] = ()
    basins: tuple[str, ...] = ()
    rwcd: str = ""
    areacd: str = ""
    stations: tuple[Station, ...] = ()
    gauges: tuple[Gauge, ...] = ()
    contacts: tuple[Office, ...] = ()
    links: tuple[Link, ...] = ()
    criteria: Criteria = Criteria()
    exception_zones: tuple[ExceptionZone, ...] = ()
    recipients: tuple[FormRecipient, ...] = ()
    stand_ins: tuple[StandIn, ...] = ()
    listed_towns: tuple[Town, ...] = ()  # Those that JMA's table says it can flood, at whichever station.
    centre: Position | None = None  # On its line, or else in one of those towns.
    relay_rules: tuple[RelayRule, ...] = ()
    exchanges: tuple[Exchange, ...] = ()

    @property
    def position(self) -> Position | None:
        return next((station.position for station in self.stations if station.position), self.centre)

    def station(self, code: str, name: str) -> Station | None:
        """Finds a station by code and name, else by code alone, else by name."""
        coded = [station for station in self.stations if code and station.code == code]
        named = [station for station in coded or self.stations if station.name == name]
        return next(iter(named or (coded if len(coded) == 1 else ())), None)
