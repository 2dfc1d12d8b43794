"""A folder as a deploy target, such as a web server's document root."""

import os
import threading
from collections.abc import Sequence
from pathlib import Path

from site_builder.publish.atomic import TEMPORARY, remove_file, write_atomically
from site_builder.publish.headers import Headers
from site_builder.publish.locks import locked
from site_builder.publish.output import signature
from site_builder.publish.storage import Conflict, Stored


def _tag(status: os.stat_result) -> str:
    return "-".join(f"{part:x}" for part in signature(status))


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._turn = threading.Lock()

    def get(self, key: str) -> Stored | None:
        try:
            with (self.root / key).open("rb") as file:
                return Stored(file.read(), _tag(os.fstat(file.fileno())))
        except FileNotFoundError:
            return None

    def tag(self, key: str) -> str | None:
        try:
            return _tag((self.root / key).stat())
        except FileNotFoundError:
            return None

    def tags(self) -> dict[str, str]:
        return {
            path.relative_to(self.root).as_posix(): _tag(path.stat()) for path in self.root.rglob("*") if path.is_file()
        }

    def put(self, key: str, data: bytes, headers: Headers, expected: str | None) -> str:
        with self._turn, locked(self.root / ".kawaraban" / "write.lock"):
            if self.tag(key) != expected:
                raise Conflict(key)
            return _tag(write_atomically(self.root / key, data))

    def delete(self, keys: Sequence[str]) -> list[str]:
        failed = []
        for key in keys:
            try:
                remove_file(self.root, key)
            except OSError:
                failed.append(key)
        return failed


def is_leftover(key: str) -> bool:
    """A temporary file of a publisher that was killed."""
    return key.rpartition("/")[2].startswith(TEMPORARY)
