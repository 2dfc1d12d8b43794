"""Keeps the records of a gap in the warnings and of missing warning telegrams, which the build turns into caveats."""

from datetime import datetime
from pathlib import Path

from site_builder.feed.storing import key_of
from site_builder.findings import InputError
from site_builder.messages import _, system_cause
from site_builder.publish.atomic import write_atomically
from site_builder.sources.feed import Entry
from site_builder.sources.telegram.records import missing_toml, read_missing
from site_builder.sources.telegram.warning_records import (
    GAP_FILE,
    MISSING_PATTERN,
    gap_toml,
    missing_warning_name,
    read_gap,
)


class Owed:
    def __init__(self) -> None:
        self._root = Path()
        self._records: dict[str, Entry] = {}  # By file, as last read or written.
        self._unrecorded: list[Entry] = []
        self.gap: datetime | None = None
        self.pending = False  # Some of it is still being downloaded.

    @property
    def missing(self) -> list[Entry]:
        return [*self._records.values(), *self._unrecorded]

    def read(self, root: Path) -> None:
        """A record that cannot be read is left for the build to report."""
        self._root, self._records = root, {}
        for path in sorted(root.glob(MISSING_PATTERN)):
            name = path.relative_to(root).as_posix()
            try:
                self._records[name] = read_missing(path, name)[0]
            except InputError:
                continue
        try:
            self.gap = read_gap(root / GAP_FILE, GAP_FILE)
        except InputError:
            self.gap = None

    def settle(self, missing: list[Entry], gap: datetime | None, pending: bool = False) -> list[str]:
        """Bring the records into line. New ones come first, so that no build sees neither. Returns any problem."""
        self.pending, self._unrecorded = pending, missing
        wanted = {missing_warning_name(key_of(entry)): entry for entry in missing}
        try:
            for name in wanted.keys() - self._records.keys():
                write_atomically(self._root / name, missing_toml(wanted[name]), durable=True)
            if gap and gap != self.gap:
                write_atomically(self._root / GAP_FILE, gap_toml(gap), durable=True)
            if gap is None:
                (self._root / GAP_FILE).unlink(missing_ok=True)
            for name in self._records.keys() - wanted.keys():
                (self._root / name).unlink(missing_ok=True)
        except OSError as error:
            cause = system_cause(error)
            return [_("what is missing of the weather warnings cannot be recorded: {cause}", cause=cause)]
        self._records, self._unrecorded, self.gap = wanted, [], gap
        return []
