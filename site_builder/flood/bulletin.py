"""One flood bulletin, as its telegram gives it."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from site_builder.flood.levels import KIND_LEVELS, LIFTED_CODE, Level, Threshold, Unit
from site_builder.flood.places import Town

_CORRECTION_NOTE = re.compile(r"第\s*(\d{1,6})\s*号[^。\n]{0,30}訂正")


def corrected_serial(serial: int | None, notice: str) -> int | None:
    """The number of the bulletin that this one corrects in the procedures' way, or None.

    The procedures correct by issuing the next number as an ordinary 発表, with a note in 注意事項 such as
    「第2号を訂正します。」. A note that later bulletins repeat names an older number, and corrects nothing anew.
    """
    named = {int(number) for number in _CORRECTION_NOTE.findall(notice)}
    return serial - 1 if serial and serial - 1 in named else None


class Status(StrEnum):
    REAL = "通常"
    DRILL = "訓練"
    TEST = "試験"


class InfoType(StrEnum):
    ISSUE = "発表"
    CORRECTION = "訂正"
    CANCELLATION = "取消"


class Named(NamedTuple):
    code: str
    name: str


class Point(NamedTuple):
    time: datetime
    value: float | None  # None is a gap, never zero.
    band: int | None = None  # The water's band (レベル), which is not the announced level.
    condition: str = ""  # 正常, 欠測, 未計算; in old telegrams also 上昇, 下降, 一定.


class Districts(NamedTuple):
    town: Town
    names: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class StationReport:
    """Everything that one bulletin says of a reference station, joined from the telegram's parts."""

    key: str  # The code; with the name in old samples, whose codes repeat.
    code: str
    name: str
    location: str = ""
    river: str = ""
    unit: Unit = Unit.METRES
    series: tuple[Point, ...] = ()
    observed_at: datetime | None = None  # Points after this time are forecasts.
    thresholds: tuple[Threshold, ...] = ()
    stretches: tuple[str, ...] = ()
    towns: tuple[Districts, ...] = ()
    listed: bool = False  # Whether the station-to-municipality list (code 1) covers it.
    unplaced: tuple[str, ...] = ()  # Addresses in its lists whose municipality cannot be told.

    @property
    def observation(self) -> Point | None:
        return next((point for point in self.series if point.time == self.observed_at), None)

    @property
    def forecast(self) -> tuple[Point, ...]:
        return tuple(point for point in self.series if self.observed_at is None or point.time > self.observed_at)

    @property
    def has_no_value(self) -> bool:
        """Whether the bulletin gives neither a reading nor a forecast for it."""
        return all(point.value is None for point in self.series)

    @property
    def peak(self) -> Point | None:
        """The first of the highest forecast values."""
        known = [point for point in self.forecast if point.value is not None]
        return max(known, key=lambda point: point.value or 0.0, default=None)


class MainText(NamedTuple):
    """A 主文 and the keys of the stations it speaks for."""

    text: str
    stations: tuple[str, ...] = ()
    rivers: tuple[Named, ...] = ()


class FloodedPlace(NamedTuple):
    """A list of flooded places (code 2)."""

    text: str
    towns: tuple[Districts, ...]


class RainPeriod(NamedTuple):
    start: datetime | None
    duration: timedelta | None
    label: str
    value: float | None

    @property
    def is_forecast(self) -> bool:
        return "見込み" in self.label


class BasinRain(NamedTuple):
    basin: str
    periods: tuple[RainPeriod, ...]


class Arrival(NamedTuple):
    """A time in a floodwater forecast, with the telegram's words for it (２時間後)."""

    time: datetime | None
    description: str = ""


class Floodwater(NamedTuple):
    place: str
    arrival: Arrival
    depth_from: float | None
    depth_below: float | None
    deepest: Arrival


class FloodwaterForecast(NamedTuple):
    text: str
    river: Named
    places: tuple[Floodwater, ...]


class Office(NamedTuple):
    role: str  # 水位関係 or 気象関係
    name: str
    code: str = ""
    contact: str = ""
    url: str = ""


@dataclass(frozen=True, slots=True)
class Bulletin:
    area: str
    area_name: str
    sent_at: datetime  # Control/DateTime, which orders bulletins.
    issued_at: datetime  # Head/ReportDateTime, which readers are shown.
    title: str
    kind_code: str
    kind_name: str
    serial: int | None
    headline: str = ""
    kind_condition: str = ""
    status: Status = Status.REAL
    info_type: InfoType = InfoType.ISSUE
    editorial_office: str = ""
    issuers: tuple[str, ...] = ()
    rivers: tuple[Named, ...] = ()
    prefectures: tuple[Named, ...] = ()  # JMA's six-digit forecast regions.
    notice: str = ""
    main_texts: tuple[MainText, ...] = ()
    stations: tuple[StationReport, ...] = ()
    flooded: tuple[FloodedPlace, ...] = ()
    floodwater: tuple[FloodwaterForecast, ...] = ()
    rain_text: str = ""
    rain: tuple[BasinRain, ...] = ()
    offices: tuple[Office, ...] = ()
    damaged: tuple[str, ...] = ()  # What could not be read, each with its line and cause.
    main_text_damaged: bool = False
    digest: str = ""  # Of the XML's content: the same however an editor saved the file.
    # The rest is stored beside the telegram, since the XML cannot carry it.
    extraordinary: bool = False
    attachments: tuple[str, ...] = ()

    @property
    def cancelled(self) -> bool:
        return self.info_type is InfoType.CANCELLATION

    @property
    def corrects(self) -> int | None:
        """The number of the bulletin before, if this one was issued to correct it."""
        return corrected_serial(self.serial, self.notice) if self.info_type is InfoType.ISSUE else None

    @property
    def shown_type(self) -> InfoType:
        """What readers are told that it is: 訂正 also for a correction that was issued under the next number."""
        return self.info_type if self.corrects is None else InfoType.CORRECTION

    @property
    def lifts(self) -> bool:
        return self.kind_code == LIFTED_CODE and not self.cancelled

    @property
    def level(self) -> Level | None:
        """The bulletin's level, from the kind code, never from prose."""
        return None if self.cancelled else KIND_LEVELS.get(self.kind_code)

    @property
    def has_estimated_districts(self) -> bool:
        """Whether a ※ calls for the forms' footnote, that the districts were computed. An editor's list has none."""
        return any("※" in place.text for place in self.flooded)

    @property
    def weight(self) -> int:
        """Which of two rival bulletins to keep: the one that announces more. A 解除 announces least."""
        return 0 if self.lifts else self.level or Level.BELOW

    @property
    def stamp(self) -> str:
        """The permanent name. It depends on this bulletin alone, so no later arrival can change it."""
        return f"{self.sent_at.astimezone(UTC):%Y%m%dT%H%M%SZ}-{self.digest[:6]}"
