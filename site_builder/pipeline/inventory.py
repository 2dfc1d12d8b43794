"""Which input files a site has, what each is for, and which river each belongs to."""

import os
import re
import stat
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

from site_builder.flood.places import Gazetteer
from site_builder.pages.theme import THEME_FOLDER
from site_builder.sources.documents import NOTICES_FOLDER, PAGES_FOLDER, PICTURE_SUFFIXES
from site_builder.sources.findings import Finding, FindingKind, InputError
from site_builder.sources.gauges import GAUGE_SUFFIXES, READINGS_FOLDER
from site_builder.sources.places import PLACES_FILE
from site_builder.sources.river_table import CENTRES_FILE, JMA_FOLDER, TOWNS_FILE
from site_builder.sources.rivers import RIVERS_FOLDER, read_river
from site_builder.sources.settings import SETTINGS_FILE
from site_builder.sources.telegram import BULLETINS_FOLDER, TELEGRAM_LIMIT, OtherTelegram, clue_from, read_telegram
from site_builder.sources.text import printable

Stamp = tuple[int, int, int, int]
Stamps = dict[str, Stamp]
INPUT_FOLDERS = ("content", RIVERS_FOLDER, JMA_FOLDER, "themes")
_EVENT_ID = re.compile(rb"<EventID>([0-9]{12})</EventID>")
_RIVER_CODE = re.compile(rb'(?:#[^\n]*\n|\s)*code = "([0-9]{12})"')
_CLUTTER = re.compile(
    r"(?i)^[.~]|^(thumbs\.db|desktop\.ini|readme(\.\w+)?)$|(~|\.tmp|\.bak|\.swp|\.part|\.crdownload)$"
)


class Kind(Enum):
    SETTINGS = auto()  # site.toml, places.toml, jma/ and the theme: a change to any concerns every page.
    RIVER = auto()
    TELEGRAM = auto()
    SIDECAR = auto()
    GAUGE = auto()
    DOCUMENT = auto()
    PICTURE = auto()
    STRAY = auto()


def kind_of(name: str) -> Kind | None:
    lower = name.lower()
    if name in (SETTINGS_FILE, PLACES_FILE, TOWNS_FILE, CENTRES_FILE) or name.startswith(THEME_FOLDER + "/"):
        return Kind.SETTINGS
    if name.startswith(BULLETINS_FOLDER + "/"):
        if lower.endswith(".toml") or ".files/" in name:
            return Kind.SIDECAR
        return Kind.TELEGRAM if lower.endswith(".xml") else Kind.STRAY
    if name.startswith(RIVERS_FOLDER + "/"):
        return Kind.RIVER if lower.endswith(".toml") else Kind.STRAY
    if name.startswith(READINGS_FOLDER + "/"):
        return Kind.GAUGE if lower.endswith(GAUGE_SUFFIXES) else Kind.STRAY
    if lower.endswith(PICTURE_SUFFIXES):
        return Kind.PICTURE
    if name.startswith((PAGES_FOLDER + "/", NOTICES_FOLDER + "/")):
        return Kind.DOCUMENT if lower.endswith((".md", ".markdown")) else Kind.STRAY
    return None


def _stamp(status: os.stat_result) -> Stamp:
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


class Inventory:
    def __init__(self) -> None:
        self.files: dict[Kind, Stamps] = {kind: {} for kind in Kind}
        self.by_area: defaultdict[str, Stamps] = defaultdict(dict)  # River files and telegrams.
        self.findings: dict[str, list[Finding]] = {}  # Of the files that belong to no river.
        self._areas: dict[str, str] = {}
        self._unsorted: set[str] = set()
        self._unlisted: list[Finding] = []

    def scan(self, site: Path) -> None:
        found: Stamps = {}
        self._unlisted = []
        for name in (SETTINGS_FILE, PLACES_FILE):
            with suppress(OSError):
                found[name] = _stamp((site / name).stat())
        seen: set[tuple[int, int]] = set()
        for folder in INPUT_FOLDERS:
            self._walk(site, folder, found, seen)
        known = {name: stamp for files in self.files.values() for name, stamp in files.items()}
        for name in known.keys() - found.keys():
            self._note(name, None)
        for name, stamp in found.items():
            if known.get(name) != stamp:
                self._note(name, stamp)

    def _walk(self, site: Path, folder: str, found: Stamps, seen: set[tuple[int, int]]) -> None:
        try:
            status = (site / folder).stat()
            if (status.st_dev, status.st_ino) in seen:  # A link back to a folder above.
                return
            seen.add((status.st_dev, status.st_ino))
            entries = list(os.scandir(site / folder))
        except OSError as error:
            if not isinstance(error, FileNotFoundError):
                self._unlisted.append(Finding(folder, f"cannot be listed: {error.strerror}."))
            return
        for entry in entries:
            if not _CLUTTER.search(entry.name):
                try:
                    if entry.is_dir():
                        self._walk(site, f"{folder}/{entry.name}", found, seen)
                    else:
                        found[f"{folder}/{entry.name}"] = _stamp(entry.stat())
                except OSError:  # A broken link, which its reader will report.
                    if entry.is_symlink():
                        found[f"{folder}/{entry.name}"] = (0, 0, 0, 0)

    def update(self, site: Path, names: Iterable[str]) -> None:
        """Look only at the files that a watcher saw change."""
        for name in names:
            if any(map(_CLUTTER.search, name.split("/"))):
                continue
            try:
                status = (site / name).stat()
            except OSError:
                status = None
            known = name in self.files.get(kind_of(name) or Kind.STRAY, ())
            if not (stat.S_ISREG(status.st_mode) if status else known):
                self.scan(site)  # A folder came or went.
                return
            self._note(name, _stamp(status) if status else None)

    def _note(self, name: str, stamp: Stamp | None) -> None:
        kind = kind_of(name)
        if kind is None or self.files[kind].get(name) == stamp:
            return
        self.findings.pop(name, None)
        if area := self._areas.pop(name, None):
            del self.by_area[area][name]
            if not self.by_area[area]:
                del self.by_area[area]
        if stamp is None:
            del self.files[kind][name]
            self._unsorted.discard(name)
            return
        self.files[kind][name] = stamp
        if kind in (Kind.RIVER, Kind.TELEGRAM):
            self._unsorted.add(name)
        elif kind is Kind.STRAY:
            self.findings[name] = [Finding(name, "is not read: its folder takes no file with this ending.")]

    def sort(self, site: Path, places: Callable[[], Gazetteer]) -> None:
        """Find the river of each new file."""
        for name in sorted(self._unsorted):
            kind = Kind.RIVER if name in self.files[Kind.RIVER] else Kind.TELEGRAM
            area, findings = (_river_of if kind is Kind.RIVER else _area_of)(site, name, places)
            if area:
                self._areas[name] = area
                self.by_area[area][name] = self.files[kind][name]
            else:
                self.findings[name] = findings
            self._unsorted.remove(name)

    def unplaced_telegrams(self) -> list[str]:
        """Those that cannot be read and show no river, so that no page can warn of them."""
        telegrams = self.files[Kind.TELEGRAM]
        return sorted(
            name
            for name, found in self.findings.items()
            if name in telegrams and found[0].kind is not FindingKind.SET_ASIDE
        )

    def all_findings(self) -> list[Finding]:
        return [*self._unlisted, *(finding for findings in self.findings.values() for finding in findings)]


def head_of(path: Path, size: int) -> bytes:
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    except OSError:
        pass
    return b""


def _area_of(site: Path, name: str, places: Callable[[], Gazetteer]) -> tuple[str | None, list[Finding]]:
    head = head_of(site / name, 2048)
    match = _EVENT_ID.search(head)
    if match and b"<!" not in head[: match.start()] and head.count(b"<EventID") == 1:
        return match[1].decode(), []
    try:
        return read_telegram(site / name, printable(name), places()).area, []
    except OtherTelegram as error:
        return None, [error.finding]
    except InputError as error:
        return clue_from(head_of(site / name, TELEGRAM_LIMIT), name).area, [error.finding]


def _river_of(site: Path, name: str, places: Callable[[], Gazetteer]) -> tuple[str | None, list[Finding]]:
    if match := _RIVER_CODE.match(head_of(site / name, 1024)):
        return match[1].decode(), []
    river, findings = read_river(site / name, name, places())
    return river.code if river else None, findings
