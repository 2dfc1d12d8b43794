"""Writes that leave the old file or the new one, never part of either."""

import os
import threading
import time
from contextlib import suppress
from pathlib import Path

TEMPORARY = ".kawaraban-tmp"
_FLAGS = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | getattr(os, "O_BINARY", 0)
# Windows will not replace a file that a web server, an indexer or a virus scanner has open. These are its codes for
# access denied, a sharing violation and a lock violation.
_IN_USE = (5, 32, 33)
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)


def _replace(temporary: str, path: str | Path) -> None:
    for pause in _PAUSES:
        try:
            return os.replace(temporary, path)  # noqa: PTH105
        except OSError as error:
            in_use = isinstance(error, PermissionError) or getattr(error, "winerror", None) in _IN_USE
            if not in_use:
                raise
        time.sleep(pause)
    return os.replace(temporary, path)  # noqa: PTH105


def write_atomically(path: str | Path, data: bytes, durable: bool = False) -> os.stat_result:
    """`durable` also survives a power cut, for what cannot be made again."""
    # Strings and descriptors, because a cold build writes ten thousand files and pathlib would double the time.
    folder = os.path.dirname(path)  # noqa: PTH120
    temporary = f"{folder or '.'}/{TEMPORARY}{os.getpid()}-{threading.get_ident()}"
    try:
        descriptor = os.open(temporary, _FLAGS, 0o666)
    except FileNotFoundError:
        Path(folder).mkdir(parents=True, exist_ok=True)
        descriptor = os.open(temporary, _FLAGS, 0o666)
    try:
        try:
            rest = memoryview(data)
            while rest:
                rest = rest[os.write(descriptor, rest) :]
            if durable:
                os.fsync(descriptor)
            status = os.fstat(descriptor)
        finally:
            os.close(descriptor)
        _replace(temporary, path)
    except BaseException as error:
        with suppress(OSError):
            Path(temporary).unlink()
        if isinstance(error, OSError):
            error.filename, error.filename2 = str(path), None
        raise
    if durable and os.name == "posix":
        for holder in (Path(folder), Path(folder).parent):  # The folder may be new as well.
            directory = os.open(holder, os.O_RDONLY)
            try:
                os.fsync(directory)
            finally:
                os.close(directory)
    return status


def is_plain_path(path: str) -> bool:
    """Whether a path from a stored list stays inside the folder that the list describes."""
    return "\\" not in path and "\0" not in path and ":" not in path and not {"", ".", ".."} & {*path.split("/")}


def remove_file(root: Path, path: str) -> None:
    """Remove a file, and the folders that this leaves empty."""
    with suppress(FileNotFoundError, NotADirectoryError, IsADirectoryError):
        (root / path).unlink()
    with suppress(OSError):
        for folder in Path(path).parents[:-1]:
            (root / folder).rmdir()
