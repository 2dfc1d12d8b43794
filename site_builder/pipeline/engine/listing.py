"""Lists the files in a site's input folders, through any links.

Folders are told apart by their resolved paths. Inode numbers cannot do that: some drives report 0 for every one.
"""

import os
import re
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from site_builder.messages import _, system_cause
from site_builder.pipeline.engine.lost_folders import DANGLING, is_dangling
from site_builder.sources.telegram import BULLETINS_FOLDER

BROKEN_LINK = (0, 0, 0, 0)  # In place of a stamp.
CLUTTER = re.compile(
    r"(?i)^[.~]|^(thumbs\.db|desktop\.ini|lost\+found|readme(\.\w+)?)$|(~|\.tmp|\.bak|\.swp|\.part|\.crdownload)$"
)


@dataclass(frozen=True, kw_only=True)
class FileListing:
    files: dict[str, tuple[int, int, int, int]] = field(default_factory=dict)  # Each with its stamp.
    unlisted: dict[str, str] = field(default_factory=dict)  # The folders that cannot be entered, each with the cause.
    links: set[str] = field(default_factory=set)  # The folders that are links.


def stamp_of(status: os.stat_result) -> tuple[int, int, int, int]:
    """A value that changes whenever the file does."""
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


def leads_to_telegrams(folder: str) -> bool:
    return f"{folder}/".startswith(f"{BULLETINS_FOLDER}/") or BULLETINS_FOLDER.startswith(f"{folder}/")


def list_files(site: Path, folders: Iterable[str]) -> FileListing:
    """A folder with several names is listed once for each purpose, under its own name rather than a link's."""
    listing = FileListing()
    listed: set[tuple[str, str]] = set()
    waiting = deque((folder, [os.path.realpath(site)]) for folder in folders)  # Each with the folders above it.
    while waiting:
        folder, above = waiting.popleft()
        real = os.path.realpath(site / folder)
        leads_back_up = real in above
        if leads_back_up or (_purpose(folder), real) in listed:
            continue
        listed.add((_purpose(folder), real))
        for inner in _list_folder(site, folder, listing):
            if inner in listing.links:
                waiting.append((inner, [*above, real]))
            else:
                waiting.appendleft((inner, [*above, real]))
    return listing


def _purpose(folder: str) -> str:
    """The part of a name that says what its files are for, such as content/bulletins."""
    return "/".join(folder.split("/")[:2])


def _list_folder(site: Path, folder: str, listing: FileListing) -> list[str]:
    """Adds its files to the listing, and returns the folders in it."""
    try:
        entries = sorted(os.scandir(site / folder), key=lambda entry: entry.name)
    except FileNotFoundError:
        if is_dangling(site / folder):
            listing.unlisted[folder] = DANGLING
        return []
    except OSError as error:
        listing.unlisted[folder] = _("cannot be listed: {cause}", cause=system_cause(error))
        return []
    folders = []
    for entry in entries:
        if CLUTTER.search(entry.name):
            continue
        name = f"{folder}/{entry.name}"
        try:
            if entry.is_dir() or name == BULLETINS_FOLDER:
                folders.append(name)
                if entry.is_symlink():
                    listing.links.add(name)
            else:
                listing.files[name] = stamp_of(entry.stat())
        except OSError as error:
            _note_unreachable(entry, name, error, listing)
    return folders


def _note_unreachable(entry: os.DirEntry[str], name: str, error: OSError, listing: FileListing) -> None:
    was_a_file = name.lower().endswith((".xml", ".toml")) or ".files/" in name
    if not entry.is_symlink():
        if not isinstance(error, FileNotFoundError):  # Its folder can be listed and not entered.
            listing.unlisted[name.rpartition("/")[0]] = _("cannot be listed: {cause}", cause=system_cause(error))
    elif leads_to_telegrams(name) and not was_a_file:
        listing.unlisted[name] = DANGLING
    else:
        listing.files[name] = BROKEN_LINK  # Its reader will report it.
