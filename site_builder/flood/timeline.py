"""An area's floods with each bulletin set in its context: quick table, 新着 and 更新 marks, and what came before."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import zip_longest

from site_builder.flood.bulletin import Bulletin, InfoType, StationReport
from site_builder.flood.flooding import Flooding, floodings_of
from site_builder.flood.history import floods_of
from site_builder.flood.levels import Level
from site_builder.flood.places import Town
from site_builder.flood.quick_table import Change, QuickTable, change_of, merge_districts, quick_table
from site_builder.flood.river import River

_A_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class TimelineEntry:
    bulletin: Bulletin
    table: QuickTable
    change: Change | None
    replaced_by: Bulletin | None = None  # The 訂正 or 取消 that stands in its place.
    floodings: tuple[Flooding, ...] = ()
    corrected_by: Bulletin | None = None  # The next number, if that was issued to correct it.

    @property
    def amended_by(self) -> Bulletin | None:
        """What a reader of this bulletin must be sent on to, since it was wrong."""
        return self.replaced_by or self.corrected_by

    def level_of(self, town: str) -> Level | None:
        if row := self.table.row(town):
            return row.level
        return self.bulletin.level if self.table.coverage_unknown else Level.BELOW


@dataclass(frozen=True, slots=True)
class Timeline:
    floods: tuple[tuple[TimelineEntry, ...], ...]  # Oldest first, replaced bulletins included.
    stations: tuple[StationReport, ...]  # Each as the telegrams last described it.

    @property
    def current(self) -> TimelineEntry | None:
        return self.floods[-1][-1] if self.floods else None

    @property
    def rests_on(self) -> datetime | None:
        """A telegram sent from this time on, were it missing, could change the state."""
        if self.current is None:
            return None
        current = self.current.bulletin
        first = next((entry.bulletin for entry in self.floods[-1] if entry.replaced_by is current), current)
        # An amendment whose original never arrived may be of a bulletin that others have long followed.
        return first.sent_at if first.info_type is InfoType.ISSUE else min(first.issued_at, first.sent_at) - _A_DAY

    @property
    def was_unplaced(self) -> bool:
        """Whether it has ever been under a warning whose municipalities could not all be told."""
        return any(entry.table.coverage_unknown and not entry.bulletin.lifts for entry in self.entries)

    @property
    def entries(self) -> list[TimelineEntry]:
        return [entry for flood in self.floods for entry in flood]


def unamended(entries: Iterable[TimelineEntry]) -> list[TimelineEntry]:
    """The bulletins that were neither replaced nor withdrawn."""
    return [entry for entry in entries if not entry.replaced_by and not entry.bulletin.cancelled]


def timeline_of(river: River, bulletins: Iterable[Bulletin]) -> Timeline:
    floods = []
    stations: dict[str, StationReport] = {}
    for flood in floods_of(bulletins):
        entries = []
        reached: list[Town] = []
        flooding_before: tuple[Flooding, ...] = ()
        past: defaultdict[tuple[str, str], list[Level | None]] = defaultdict(list)
        for slot, following in zip_longest(flood, flood[1:]):
            corrected_by = following.bulletin if following and _corrects(following.bulletin, slot.bulletin) else None
            for bulletin in slot.versions:
                table = _marked(quick_table(bulletin, river, stations, reached), past)
                change = change_of(_area_level(bulletin), past["area", ""])
                replaced_by = None if bulletin is slot.bulletin else slot.bulletin
                floodings = floodings_of(bulletin, table, flooding_before)
                entries.append(TimelineEntry(bulletin, table, change, replaced_by, floodings, corrected_by))
                stations = _remembered(stations, bulletin)
            if not slot.bulletin.cancelled:
                flooding_before = floodings
            if not corrected_by:  # A town that only a wrong bulletin called flooded was never reached.
                reached = [row.town for row in table.rows if row.flooded or (row.assumed and row.town in reached)]
            past["area", ""].append(_area_level(slot.bulletin))
            for column in table.columns:
                past["station", column.report.key].append(column.level)
            for row in table.rows:
                past["town", row.town.key].append(row.level)
        floods.append(tuple(entries))
    return Timeline(tuple(floods), tuple(stations.values()))


def _corrects(bulletin: Bulletin, earlier: Bulletin) -> bool:
    return bulletin.corrects is not None and bulletin.corrects == earlier.serial


def _area_level(bulletin: Bulletin) -> Level | None:
    return Level.BELOW if bulletin.lifts else bulletin.level


def _marked(table: QuickTable, past: defaultdict[tuple[str, str], list[Level | None]]) -> QuickTable:
    columns, rows = [], []
    for column in table.columns:
        change = change_of(column.level, past["station", column.report.key])
        columns.append(replace(column, change=change) if change else column)
    for row in table.rows:
        change = change_of(row.level, past["town", row.town.key])
        rows.append(replace(row, change=change) if change else row)
    return QuickTable(tuple(columns), tuple(rows), table.coverage_unknown)


def _remembered(stations: dict[str, StationReport], bulletin: Bulletin) -> dict[str, StationReport]:
    # A whole bulletin names every station, so one that it lacks has been retired.
    whole = any(report.listed for report in bulletin.stations) and not bulletin.damaged
    remembered = {} if whole else dict(stations)
    for report in bulletin.stations:
        old = stations.get(report.key)
        if old and not (report.listed and report.thresholds and report.river):
            report = replace(
                report,
                river=report.river or old.river,
                towns=report.towns if report.listed else merge_districts(report.towns, old.towns),
                thresholds=report.thresholds or old.thresholds,
                stretches=report.stretches or old.stretches,
            )
        remembered[report.key] = report
    return remembered
