"""The records of missing telegrams, for every family. A build turns them into caveats, so they outlast the watcher."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from site_builder.feed.spool import every_root, store
from site_builder.findings import InputError
from site_builder.messages import _, system_cause
from site_builder.sources.feed import Entry
from site_builder.sources.telegram.records import MISSING_FOLDER, MISSING_SUFFIX, missing_toml, read_missing


class MissingRecords:
    """One family's. `read` comes first in each poll."""

    def __init__(self, site: Path, is_own: Callable[[str], object]) -> None:
        """`is_own` tells the family's records from the others' by their names."""
        self._site = self._root = site
        self._is_own = is_own
        self._records: dict[str, Entry] = {}  # By name, as last read or written.
        # Those whose records could not be written. No page can warn of them, so every page must go stale.
        self.unrecorded: list[Entry] = []

    @property
    def entries(self) -> list[Entry]:
        return [*self.unrecorded, *self._records.values()]

    def read(self, root: Path) -> list[str]:
        """`root` is where files go now. Returns a problem for each record that cannot be read."""
        self._root, self._records = root, {}
        problems: list[str] = []
        for top in dict.fromkeys((*every_root(self._site), root)):
            for path in sorted((top / MISSING_FOLDER).glob(f"*{MISSING_SUFFIX}")):
                name = f"{MISSING_FOLDER}/{path.name}"
                try:
                    if self._is_own(name):
                        self._records[name] = read_missing(path, name)[0]
                except InputError:
                    problems.append(_("{name} cannot be read: mend or remove it", name=name))
        return problems

    def settle(self, wanted: Mapping[str, Entry]) -> list[str]:
        """Make these the records, by name. New ones come first, so that no build sees neither. Returns any problems."""
        problems: list[str] = []
        self.unrecorded = []
        for name, entry in wanted.items():
            try:
                if self._records.get(name) != entry:
                    store(self._site, self._root, name, missing_toml(entry))
                    self._records[name] = entry
            except OSError as error:
                problems.append(_("{name} cannot be written: {cause}", name=name, cause=system_cause(error)))
                self.unrecorded.append(entry)
        for name, entry in list(self._records.items()):
            if name not in wanted and entry not in self.unrecorded:
                self.remove(name)
                del self._records[name]
        return problems

    def remove(self, name: str) -> None:
        for top in (*every_root(self._site), self._root):
            with suppress(OSError):  # It is tried again at the next poll.
                (top / name).unlink()
