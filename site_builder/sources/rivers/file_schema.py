"""The shape of a river file. docs/river-files.md describes each key."""

from typing import Annotated, Literal

from pydantic import Field

from site_builder.flood.levels import Unit
from site_builder.flood.river import GaugeKind
from site_builder.sources.config.toml import AreaCode, Count, Digits, Model, Number, PrefectureCode, Text, Url

Name = Annotated[Text, Field(min_length=1)]


class Thresholds(Model):
    standby: Number | None = None
    advisory: Number | None = None
    evacuation: Number | None = None
    danger: Number | None = None
    possible_flooding: Number | None = None
    flooding: Number | None = None
    flooding_label: Text = ""
    design: Number | None = None


class _Instrument(Model):
    name: Name
    code: Digits = ""
    kana: Text = ""
    aliases: tuple[Text, ...] = ()
    river: Text = ""
    address: Text = ""
    # Japan's extent, which catches a swapped pair.
    latitude: Annotated[Number, Field(ge=20, le=46)] | None = None
    longitude: Annotated[Number, Field(ge=122, le=154)] | None = None
    thresholds: Thresholds | None = None
    zero: Number | None = None
    levee: Number | None = None


class StationTable(_Instrument):
    english: Text = ""
    location: Text = ""
    unit: Unit = Unit.METRES
    stretches: tuple[Text, ...] = ()
    municipalities: tuple[Text, ...] = ()
    districts: dict[str, tuple[Text, ...]] = Field(default_factory=dict)


class GaugeTable(_Instrument):
    kind: GaugeKind = GaugeKind.LEVEL
    bank: Literal["", "左岸", "右岸"] = ""
    km: Number | None = None
    elevation: Number | None = None
    operator: Text = ""


class Watercourse(Model):
    name: Name
    code: Digits = ""


class Contact(Model):
    role: Text
    name: Name
    code: Digits = ""
    contact: Text = ""
    url: Url = ""


class LinkTable(Model):
    name: Name
    url: Annotated[Url, Field(min_length=1)]


class StartRain(Model):
    basin: Text = ""
    hours: Annotated[Count, Field(ge=1)]
    millimetres: Number


class CriteriaTable(Model):
    start_rain: tuple[StartRain, ...] = ()
    level5_on_reaching: bool = True
    level4_hours: Number = 3
    level3_hours: Number | None = None
    level3_confirm_minutes: Count | None = None
    attachment_bytes: Count | None = None


class Zone(Model):
    name: Name
    extent: Text
    place: Text = ""


class RecipientTable(Model):
    name: Name
    method: Text = ""
    office: Text = ""
    warnings_only: bool = False
    also: Text = ""
    also_when: Text = ""
    note: Text = ""


class ExchangeItemTable(Model):
    name: Name
    places: tuple[Text, ...] = ()


class ExchangeTable(Model):
    sender: Name
    receiver: Name
    items: tuple[ExchangeItemTable, ...] = ()


class StandInTable(Model):
    office: Name
    name: Name
    phone: Text = ""
    fax: Text = ""


class RiverFile(Model):
    format: Literal[1] = 1
    code: AreaCode
    name: Name
    kana: Text = ""
    english: Text = ""
    prefectures: tuple[PrefectureCode, ...] = ()
    rivers: tuple[Watercourse, ...] = ()
    issuers: tuple[Text, ...] = ()
    basins: tuple[Text, ...] = ()
    rwcd: Digits = ""
    areacd: Digits = ""
    stations: tuple[StationTable, ...] = ()
    gauges: tuple[GaugeTable, ...] = ()
    contacts: tuple[Contact, ...] = ()
    links: tuple[LinkTable, ...] = ()
    criteria: CriteriaTable | None = None
    exception_zones: tuple[Zone, ...] = ()
    recipients: tuple[RecipientTable, ...] = ()
    stand_ins: tuple[StandInTable, ...] = ()
    exchanges: tuple[ExchangeTable, ...] = ()
