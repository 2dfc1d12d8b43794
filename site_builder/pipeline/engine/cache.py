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


def _header(folder: Path) -> bytes:
    # With the folder's own identity, a cache that came with a copied or downloaded site is never unpickled.
    return sha256(repr((_program(), os.fspath(folder), folder.stat().st_ino)).encode()).digest()


def load(folder: Path) -> Any:
    with suppress(Exception):
        data = memoryview((folder / CACHE_FILE).read_bytes())
        if data[:32] == _header(folder) and data[32:36] == zlib.crc32(data[36:]).to_bytes(4):
            return pickle.loads(data[36:])
    return None


def save(folder: Path, value: object) -> None:
    body = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    with suppress(OSError):
        write_atomically(folder / CACHE_FILE, _header(folder) + zlib.crc32(body).to_bytes(4) + body)
