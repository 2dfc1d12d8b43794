"""The output folder, and the list of the files that builds have put there. Nothing else is ever removed."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path

from site_builder.addresses import is_asset
from site_builder.publish.atomic import TEMPORARY, is_plain_path, remove_file, write_atomically

OUTPUT_FOLDER = "output"
LEDGER = ".kawaraban-files"
# Names each file before it is written, so that a killed build leaves none unaccounted for.
JOURNAL = ".kawaraban-journal"
Signature = tuple[int, int, int]


def signature(status: os.stat_result) -> Signature:
    return status.st_size, status.st_mtime_ns, status.st_ino


class Output:
    def __init__(self, root: Path) -> None:
        self.root = root
        self._prefix = f"{root}/"
        self._listed: tuple[Signature | None, set[str]] = (None, set())

    def signature_of(self, path: str) -> Signature | None:
        try:
            return signature(os.stat(self._prefix + path))  # noqa: PTH116
        except (FileNotFoundError, NotADirectoryError):
            return None

    def intact(self, path: str, known: Signature) -> bool:
        found = self.signature_of(path)
        # Two workers can each write the same asset, so only its size is sure to be as either left it.
        return found == known or (is_asset(path) and found is not None and found[0] == known[0])

    def write(self, files: Mapping[str, bytes]) -> tuple[dict[str, Signature], int]:
        """Write those that differ from what is there. Returns every file's signature, and how many were written."""
        signatures, differing = {}, {}
        for path, data in files.items():
            found = self.signature_of(path)
            if found and found[0] == len(data) and (self.root / path).read_bytes() == data:
                signatures[path] = found
            else:
                differing[path] = data
        if differing:
            self._announce(differing)
        for path, data in differing.items():
            signatures[path] = signature(write_atomically(self._prefix + path, data))
        return signatures, len(differing)

    def _announce(self, paths: Collection[str]) -> None:
        with open(self._prefix + JOURNAL, "ab", buffering=0) as journal:  # noqa: PTH123
            journal.write("".join(f"\n{path}" for path in paths).encode() + b"\n")

    def listed(self) -> set[str]:
        """The files of the last finished build."""
        found = self.signature_of(LEDGER)
        if found != self._listed[0]:
            self._listed = found, self._read(LEDGER)
        return self._listed[1]

    @property
    def unfinished(self) -> bool:
        return self.signature_of(JOURNAL) is not None

    def _read(self, name: str) -> set[str]:
        try:
            text = (self.root / name).read_text("utf-8", errors="replace")
        except FileNotFoundError:
            return set()
        return set(text.split("\n")[:-1]) - {""}  # A last line with no end may have been cut short.

    def sweep(self) -> None:
        """Remove the temporary files of a killed build."""
        for folder in {path.rpartition("/")[0] for path in self._read(JOURNAL)} | {""}:
            for path in (self.root / folder).glob(TEMPORARY + "*") if is_plain_path(folder or "top") else ():
                path.unlink(missing_ok=True)

    def finish(self, paths: set[str]) -> int:
        """Make `paths` the whole site. Returns how many files were removed."""
        listed = self.listed()
        surplus = [path for path in (listed - paths) | (self._read(JOURNAL) - paths) if is_plain_path(path)]
        for path in surplus:
            remove_file(self.root, path)
        if paths != listed:
            text = "\n".join(sorted(paths)) + "\n"
            self._listed = signature(write_atomically(self.root / LEDGER, text.encode())), paths
        (self.root / JOURNAL).unlink(missing_ok=True)
        return len(surplus)
