"""The watcher's own copies of warning telegrams and snapshots. No file elsewhere is ever removed."""

import logging
from collections import defaultdict
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from site_builder.feed.spool import every_root, store
from site_builder.feed.storing import FEED_FOLDER, key_of
from site_builder.findings import InputError
from site_builder.flood.bulletin import Status
from site_builder.flood.regions import region_of
from site_builder.flood.retention import SNAPSHOTS_READ, is_credible, still_of_use
from site_builder.flood.warnings import Hazard, WarningTelegram
from site_builder.messages import _
from site_builder.pipeline.engine.inventory import head_of
from site_builder.sources.feed import Entry
from site_builder.sources.telegram.warnings import HEAD_SIZE, WarningHead, head_of_warning, read_warnings

WARNINGS_FOLDER = f"{FEED_FOLDER}/warnings"
log = logging.getLogger(__name__)


class WarningOutline(NamedTuple):
    """As much of a telegram as the watcher needs."""

    sent_at: datetime
    issued_at: datetime
    whole: bool  # Neither withdrawn nor damaged.
    speaks_of: frozenset[tuple[Hazard, str]]
    regions: frozenset[str]

    def speaks_for(self, scope: str) -> bool:
        return any(region.startswith(scope) for region in self.regions)


def outline_of(telegram: WarningTelegram) -> WarningOutline:
    speaks_of = frozenset((statement.hazard, statement.area) for statement in telegram.statements)
    regions = frozenset(region_of(area) for _hazard, area in speaks_of)
    whole = not telegram.cancelled and not telegram.damaged
    return WarningOutline(telegram.sent_at, telegram.issued_at, whole, speaks_of, regions)


class StoredWarningFile(NamedTuple):
    sent_at: datetime
    path: Path
    head: WarningHead


class StoredWarnings:
    """`look` comes first. A file's head is read once, and the whole of it only when it is asked about."""

    def __init__(self, site: Path) -> None:
        self._site = self._root = site
        self._heads: dict[Path, WarningHead | None] = {}
        self._outlines: dict[Path, WarningOutline | None] = {}
        self._keys: set[str] = set()
        self._files: list[StoredWarningFile] = []  # Newest first, without the misdated.
        self._misdated: list[StoredWarningFile] = []
        self._statuses: tuple[Status, ...] = ()

    def look(self, root: Path, statuses: tuple[Status, ...], now: datetime) -> None:
        """`root` is where files go now, and `statuses` are those that the site publishes."""
        self._root, self._statuses = root, statuses
        heads = {}
        for top in {*every_root(self._site), root}:
            for path in (top / WARNINGS_FOLDER).glob("[!.]*.xml"):
                heads[path] = self._heads.get(path) or _head(path)
        self._heads = heads
        self._outlines = {path: outline for path, outline in self._outlines.copy().items() if path in heads}
        self._keys = {path.stem for path, head in heads.items() if head}
        dated = [StoredWarningFile(head.sent_at, path, head) for path, head in heads.items() if head and head.sent_at]
        dated.sort(key=lambda filed: (filed.sent_at, filed.path), reverse=True)
        self._files = [filed for filed in dated if is_credible(filed.sent_at, now)]
        self._misdated = dated[: len(dated) - len(self._files)]

    def has(self, entry: Entry) -> bool:
        return key_of(entry) in self._keys

    def store(self, entry: Entry, body: bytes, telegram: WarningTelegram) -> None:
        path = store(self._site, self._root, f"{WARNINGS_FOLDER}/{key_of(entry)}.xml", body)
        self._outlines[path] = outline_of(telegram)
        log.info(_("stored {name}", name=path.name))

    def _outline(self, path: Path) -> WarningOutline | None:
        if path not in self._outlines:
            try:
                self._outlines[path] = outline_of(read_warnings(path, path.name))
            except InputError:  # The build reports it.
                self._outlines[path] = None
        return self._outlines.get(path)

    def _published(self, hazard: Hazard | None) -> list[StoredWarningFile]:
        own = [filed for filed in self._files if filed.head.type.hazard is hazard]
        return [filed for filed in own if filed.head.status in self._statuses]

    @property
    def snapshot(self) -> WarningOutline | None:
        """The newest that can be read."""
        for filed in self._published(None):
            outline = self._outline(filed.path)
            if outline and outline.speaks_of:
                return outline
        return None

    def has_later(self, hazard: Hazard, region: str, time: datetime) -> bool:
        """Whether a whole telegram has restated the region since then."""
        for filed in self._published(hazard):
            if filed.sent_at > time and filed.head.scope == region:
                outline = self._outline(filed.path)
                if outline and outline.whole:
                    return True
        return False

    def has_flawed_since(self, time: datetime) -> bool:
        """Whether a telegram since then is withdrawn, damaged or unreadable."""
        for filed in self._files:
            if filed.sent_at > time and filed.head.type.hazard:
                outline = self._outline(filed.path)
                if not (outline and outline.whole):
                    return True
        return False

    @property
    def regions(self) -> set[str]:
        """The regions that a telegram has spoken of."""
        return {filed.head.scope for filed in self._files if filed.head.type.hazard and len(filed.head.scope) == 6}

    def prune(self, spared: set[str]) -> None:
        """Remove what the build no longer reads, if later files restate all that it says. `spared` are keys."""
        series: defaultdict[object, list[StoredWarningFile]] = defaultdict(list)
        for filed in self._files:
            series[filed.head.series].append(filed)
        for filed in self._misdated:  # With a wrong clock, every file is.
            series[filed.head.series, "misdated"].append(filed)
        latest = next((filed.sent_at for filed in self._files if filed.head.type.hazard), None)
        for files in series.values():
            times = [filed.sent_at for filed in files]
            is_telegram = files[0].head.type.hazard is not None
            of_use = still_of_use(times, latest or times[0]) if is_telegram else set(times[:SNAPSHOTS_READ])
            for place, filed in enumerate(files):
                is_spare = filed.sent_at not in of_use and filed.path.stem not in spared
                # A file that went from a folder which is still taken for lost would keep it lost for ever.
                is_removable = filed.path.parent == self._root / WARNINGS_FOLDER
                if is_spare and is_removable and self._is_restated(filed, files[:place]):
                    with suppress(OSError):  # It is tried again at the next poll.
                        filed.path.unlink()

    def _is_restated(self, filed: StoredWarningFile, later: list[StoredWarningFile]) -> bool:
        outline = self._outline(filed.path)
        open_questions = set(outline.speaks_of) if outline else set()
        for successor in later:
            if not open_questions:
                break
            if said := self._outline(successor.path):
                open_questions -= said.speaks_of
        return not open_questions


def _head(path: Path) -> WarningHead | None:
    return head_of_warning(head_of(path, HEAD_SIZE), path.name)
