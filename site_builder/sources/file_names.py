"""File names across Unicode forms: a Mac saves が as か and a mark, and a keyboard types it as one character.

Capitals do not count either, as they do not on Windows, where a camera's .JPG is typed as .jpg.
"""

import unicodedata
from contextlib import suppress
from pathlib import Path, PurePosixPath


def composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def as_saved(folder: Path, name: str) -> str:
    """A path under `folder` as the disk spells it. The exact spelling wins, and an unknown part stays as typed."""
    found = PurePosixPath()
    for part in PurePosixPath(name).parts:
        found /= _entry(folder / found, part)
    return str(found)


def _entry(folder: Path, name: str) -> str:
    with suppress(OSError):
        if not (folder / name).exists():
            for entry in sorted(folder.iterdir()):
                if composed(entry.name).casefold() == composed(name).casefold():
                    return entry.name
    return name
