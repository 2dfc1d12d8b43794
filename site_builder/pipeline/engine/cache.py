"""What one build leaves for the next. If it is missing, damaged or of another version, nothing is said."""

import os
import pickle
import sys
import zlib
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from site_builder.bundled import PACKAGE, THEME
from site_builder.publish.atomic import write_atomically

CACHE_FILE = "cache"


@cache
def _program() -> tuple[object, ...]:
    """This program and the libraries beside it: an upgrade of either can change a page."""
    files = (*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.json"), *THEME.rglob("*.*"))
    libraries = (Path(each) for each in sys.path if each.endswith("-packages") and Path(each).is_dir())
    return sys.version, *sorted((str(path), path.stat().st_mtime_ns) for path in (*files, *libraries))


def _header(folder: Path, version: int | None) -> bytes:
    made_by = _program() if version is None else version
    # With the folder's own identity, a cache that came with a copied or downloaded site is never unpickled.
    return sha256(repr((made_by, os.fspath(folder), folder.stat().st_ino)).encode()).digest()


def load(folder: Path, name: str = CACHE_FILE, version: int | None = None) -> Any:
    """A file with a `version` of its own outlasts upgrades, so it must hold only Python's own types."""
    with suppress(Exception):
        data = memoryview((folder / name).read_bytes())
        if data[:32] == _header(folder, version) and data[32:36] == zlib.crc32(data[36:]).to_bytes(4):
            return pickle.loads(data[36:])
    return None


def save(folder: Path, value: object, name: str = CACHE_FILE, version: int | None = None) -> None:
    body = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    with suppress(OSError):
        write_atomically(folder / name, _header(folder, version) + zlib.crc32(body).to_bytes(4) + body)
