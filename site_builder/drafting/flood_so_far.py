"""What the bulletins of the present flood mean for the next one."""

from dataclasses import dataclass, field
from datetime import datetime

from site_builder.drafting.draft_file import ReportedFlooding
from site_builder.drafting.river_office import RiverOffice
from site_builder.flood import flooding as told
from site_builder.flood.bulletin import Bulletin, Status
from site_builder.flood.levels import Level
from site_builder.flood.timeline import TimelineEntry, unamended
from site_builder.sources.config.toml import Model, Text, load
from site_builder.sources.telegram import sidecar_path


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
    flooding: tuple[ReportedFlooding, ...] = ()


@dataclass
class FloodSoFar:
    current: Bulletin | None = None
    level: Level = Level.BELOW
    next_serial: int = 1
    previous: dict[str, Level] = field(default_factory=dict)  # By station name.
    highest: dict[str, Level] = field(default_factory=dict)
    flooding: tuple[ReportedFlooding, ...] = ()
    held: dict[str, Decision] = field(default_factory=dict)
    observed_at: dict[str, datetime] = field(default_factory=dict)
    last_observed: dict[str, tuple[datetime, float]] = field(default_factory=dict)  # The latest that was no gap.
    before_corrected: dict[str, Level] = field(default_factory=dict)  # Stations' levels before the one being corrected.

    @property
    def follows(self) -> str:
        return self.current.stamp if self.current else ""


def record_of(office: RiverOffice, bulletin: Bulletin) -> IssuedRecord | None:
    """The record beside an issued telegram, or None for a telegram that was relayed and not issued here."""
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
        last = stood[-1].bulletin
        # A bulletin in force whose level is unknown counts as the lowest level that is in force.
        memory.level = last.level or (Level.BELOW if last.lifts else Level.ADVISORY)
    for entry in stood:
        memory.previous = _levels(office, entry)
        memory.flooding = _flooding(office, entry, memory.flooding)
        record = record_of(office, entry.bulletin)
        memory.held = {each.station: each for each in record.decisions if each.minimum} if record else {}
        # A bulletin that was wrong is no guide to how high the river has been, or to when it was observed.
        was_wrong = entry.corrected_by or (correcting and entry is stood[-1])
        if not was_wrong:
            memory.before_corrected = memory.previous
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


def _flooding(
    office: RiverOffice, entry: TimelineEntry, before: tuple[ReportedFlooding, ...]
) -> tuple[ReportedFlooding, ...]:
    bulletin = entry.bulletin
    if record := record_of(office, bulletin):
        return tuple(each for each in record.flooding if not each.zone)
    reports = []
    for flooding in entry.floodings:
        station = _station_of(flooding, entry, before)
        if flooding.confirmed and flooding.place and station:
            districts = tuple(each.town.name + name for each in flooding.towns for name in each.names or ("",))
            reports.append(
                ReportedFlooding(station=station, place=flooding.place, cause=flooding.cause, districts=districts)
            )
    return tuple(reports)


def _station_of(flooding: told.Flooding, entry: TimelineEntry, before: tuple[ReportedFlooding, ...]) -> str:
    """The station whose stretch a relayed telegram's flooded place is on, by the surest sign that there is."""
    names = {column.report.key: column.station.name for column in entry.table.columns if column.station}
    speaking_of_it = [key for main in entry.bulletin.main_texts if flooding.place in main.text for key in main.stations]
    as_before = [report.station for report in before if report.place == flooding.place]
    may_be_at_5 = [column for column in entry.table.columns if column.level in (Level.EMERGENCY, None)]
    covering = [column for column in may_be_at_5 if any(flooding.concerns(each.town.key) for each in column.towns)]
    candidates = [*map(names.get, speaking_of_it), *as_before]
    candidates += [names.get(column.report.key) for column in (*covering, *may_be_at_5)]
    return next(filter(None, candidates), "")
