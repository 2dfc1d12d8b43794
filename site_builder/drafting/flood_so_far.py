"""What the bulletins of the present flood mean for the next one."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from site_builder.drafting.draft_file import Flooding
from site_builder.drafting.river_office import RiverOffice
from site_builder.flood.bulletin import Bulletin, Status
from site_builder.flood.levels import Level
from site_builder.flood.timeline import TimelineEntry, unamended
from site_builder.sources.config.toml import Model, Text, load
from site_builder.sources.telegram import sidecar_path

_BREACH = re.compile(r"では、([^。]+?)付近(?:において(?:([^。]+?)による)?)?")


class Decision(Model):
    station: Text
    level: int
    rule: Text
    reason: Text = ""
    minimum: int = 0  # The level below which an override holds the station.
    damage: Text | None = None


class IssuedRecord(Model):
    """The file beside an issued telegram. Only `extraordinary` and `attachments` reach the site."""

    format: int = 1
    issued_by: Text = ""
    extraordinary: bool = False
    rain_passed: bool | None = None  # Whether 臨時 is for a lowered 大雨特別警報. Written only beside damage.
    attachments: tuple[Text, ...] = ()
    decisions: tuple[Decision, ...] = ()
    flooding: tuple[Flooding, ...] = ()


@dataclass
class FloodSoFar:
    current: Bulletin | None = None
    level: Level = Level.BELOW
    next_serial: int = 1
    previous: dict[str, Level] = field(default_factory=dict)  # By station name.
    highest: dict[str, Level] = field(default_factory=dict)
    flooding: tuple[Flooding, ...] = ()
    held: dict[str, Decision] = field(default_factory=dict)
    observed_at: dict[str, datetime] = field(default_factory=dict)
    last_observed: dict[str, tuple[datetime, float]] = field(default_factory=dict)  # The latest that was no gap.

    @property
    def follows(self) -> str:
        return self.current.stamp if self.current else ""


def record_of(office: RiverOffice, bulletin: Bulletin) -> IssuedRecord | None:
    """None for a telegram that was relayed and not issued here."""
    path = sidecar_path(office.site / office.loaded.names[bulletin.digest])
    record = load(IssuedRecord, path, str(path))[0] if path.exists() else None
    return record if record and record.decisions else None


def recall(office: RiverOffice, status: Status, correcting: bool = False) -> FloodSoFar:
    timeline = office.timeline(status)
    if timeline.current is None:
        return FloodSoFar()
    memory = FloodSoFar(timeline.current.bulletin)
    flood = timeline.floods[-1]
    if timeline.current.bulletin.lifts and not correcting:
        return memory
    memory.next_serial = max(entry.bulletin.serial or 0 for entry in flood) + 1
    stood = unamended(flood)
    if stood:
        memory.level = stood[-1].bulletin.level or (Level.BELOW if stood[-1].bulletin.lifts else Level.ADVISORY)
    for entry in stood:
        memory.previous = _levels(office, entry)
        memory.flooding = _flooding(office, entry, memory.flooding)
        record = record_of(office, entry.bulletin)
        memory.held = {each.station: each for each in record.decisions if each.minimum} if record else {}
        # The bulletin being corrected is no guide to how high the river has been, or to when it was observed.
        if not (correcting and entry is stood[-1]):
            for name, level in memory.previous.items():
                memory.highest[name] = max(level, memory.highest.get(name, level))
            for column in entry.table.columns:
                if column.station and column.report.observed_at:
                    memory.observed_at[column.station.name] = column.report.observed_at
                point = column.report.observation
                if column.station and point and point.value is not None:
                    memory.last_observed[column.station.name] = point.time, point.value
    return memory


def _levels(office: RiverOffice, entry: TimelineEntry) -> dict[str, Level]:
    if record := record_of(office, entry.bulletin):
        return {each.station: Level(each.level) for each in record.decisions}
    unknown = entry.bulletin.level or Level.ADVISORY
    return {each.station.name: each.level or unknown for each in entry.table.columns if each.station}


def _flooding(office: RiverOffice, entry: TimelineEntry, before: tuple[Flooding, ...]) -> tuple[Flooding, ...]:
    bulletin = entry.bulletin
    if record := record_of(office, bulletin):
        return tuple(each for each in record.flooding if not each.zone)
    if bulletin.level is not Level.EMERGENCY:
        return ()
    names = {each.report.key: each.station.name for each in entry.table.columns if each.station}
    districts = tuple(
        each.town.name + name for place in bulletin.flooded for each in place.towns for name in each.names or ("",)
    )
    found = [
        Flooding(station=names[key], place=match[1], cause=match[2] or "", districts=districts)
        for main in bulletin.main_texts
        if "災害が発生しています" in main.text
        for match in _BREACH.finditer(main.text)
        for key in main.stations[:1]
        if key in names
    ]
    return tuple(found) if bulletin.main_texts else before
