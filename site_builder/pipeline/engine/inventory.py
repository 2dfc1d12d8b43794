"""Which input files a site has, what each is for, and which river each belongs to."""

import re
import stat
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

from site_builder.families.family import FileHead
from site_builder.families.registry import recognise
from site_builder.findings import Finding, FindingKind, InputError
from site_builder.flood.places import Gazetteer
from site_builder.messages import _, joined
from site_builder.pages.engine.theme import THEME_FOLDER
from site_builder.pipeline.engine import lost_folders, write_order
from site_builder.pipeline.engine.listing import BROKEN_LINK, CLUTTER, leads_to_telegrams, list_files, stamp_of
from site_builder.pipeline.engine.lost_folders import SPOOL_FOLDERS, Kept, KnownTelegrams, Loss, outside_spool
from site_builder.sources.config.gazetteer import PLACES_FILE
from site_builder.sources.config.settings import SETTINGS_FILE
from site_builder.sources.documents.pictures import PICTURE_SUFFIXES
from site_builder.sources.documents.reading import NOTICES_FOLDER, PAGES_FOLDER
from site_builder.sources.endings import advice_on_ending
from site_builder.sources.gauges import GAUGE_SUFFIXES, READINGS_FOLDER
from site_builder.sources.orders import ORDERS_FOLDER
from site_builder.sources.rivers.reading import RIVERS_FOLDER, read_river
from site_builder.sources.rivers.stored_table import CENTRES_FILE, JMA_FOLDER, LINES_FILE, TOWNS_FILE
from site_builder.sources.shelters import SHELTERS_FOLDER, town_of_file
from site_builder.sources.telegram import BULLETINS_FOLDER, TELEGRAM_LIMIT, OtherTelegram, clue_from, read_telegram
from site_builder.sources.telegram.warnings import HEAD_SIZE
from site_builder.sources.text import printable

Stamp = tuple[int, int, int, int]  # As `stamp_of` gives it.
Stamps = dict[str, Stamp]
INPUT_FOLDERS = ("content", RIVERS_FOLDER, JMA_FOLDER, "themes")
_EVENT_ID = re.compile(rb"<EventID>([0-9]{12})</EventID>")
_RIVER_CODE = re.compile(rb'(?:#[^\n]*\n|\s)*code = "([0-9]{12})"')
_ENDINGS = {
    BULLETINS_FOLDER: (".xml",),
    RIVERS_FOLDER: (".toml",),
    READINGS_FOLDER: GAUGE_SUFFIXES,
    ORDERS_FOLDER: (".toml",),
    PAGES_FOLDER: (".md", ".markdown"),
    NOTICES_FOLDER: (".md", ".markdown"),
}


class InputKind(Enum):
    SETTINGS = auto()  # site.toml, places.toml, jma/ and the theme: a change to any concerns every page.
    RIVER = auto()
    TELEGRAM = auto()
    SIDECAR = auto()
    GAUGE = auto()
    DOCUMENT = auto()
    PICTURE = auto()
    STRAY = auto()
    ORDER = auto()
    SHELTERS = auto()


def kind_of(name: str) -> InputKind | None:
    name = outside_spool(name)
    lower = name.lower()
    if name in (SETTINGS_FILE, PLACES_FILE, TOWNS_FILE, CENTRES_FILE, LINES_FILE) or name.startswith(
        THEME_FOLDER + "/"
    ):
        return InputKind.SETTINGS
    if name.startswith(BULLETINS_FOLDER + "/"):
        if lower.endswith(".toml") or ".files/" in name:
            return InputKind.SIDECAR
        return InputKind.TELEGRAM if lower.endswith(".xml") else InputKind.STRAY
    if name.startswith(RIVERS_FOLDER + "/"):
        return InputKind.RIVER if lower.endswith(".toml") else InputKind.STRAY
    if name.startswith(READINGS_FOLDER + "/"):
        return InputKind.GAUGE if lower.endswith(GAUGE_SUFFIXES) else InputKind.STRAY
    if f"{name}/".startswith(ORDERS_FOLDER + "/"):
        return InputKind.ORDER if lower.endswith(".toml") else InputKind.STRAY
    if name.startswith(SHELTERS_FOLDER + "/"):
        return InputKind.SHELTERS if town_of_file(name) else InputKind.STRAY
    if lower.endswith(PICTURE_SUFFIXES):
        return InputKind.PICTURE
    if name.startswith((PAGES_FOLDER + "/", NOTICES_FOLDER + "/")):
        return InputKind.DOCUMENT if lower.endswith((".md", ".markdown")) else InputKind.STRAY
    return None


def stray(name: str) -> Finding:
    if name.startswith(SHELTERS_FOLDER + "/"):
        return Finding(name, _("is not read. To show a list of shelters, run: kawaraban import FILE"))
    sentences: list[str] = [_("is not read: its folder takes no file with this ending.")]
    for folder, endings in _ENDINGS.items():
        if name.startswith(folder + "/"):
            sentences.append(advice_on_ending(name, endings))
    return Finding(name, joined(sentences))


class Inventory:
    def __init__(self) -> None:
        self.files: dict[InputKind, Stamps] = {kind: {} for kind in InputKind}
        self.by_area: defaultdict[str, Stamps] = defaultdict(dict)  # River files and telegrams.
        self.findings: dict[str, list[Finding]] = {}  # Of the files that belong to no river.
        self.heads: dict[str, dict[str, FileHead]] = {}  # The telegrams of each town family, by its name.
        self._areas: dict[str, str] = {}
        self._glances: dict[str, write_order.Glance] = {}
        self._unsorted: set[str] = set()
        self.loss = Loss()
        self.unlisted: dict[str, str] = {}  # The folders that cannot be entered, each with the cause.
        self._links: set[str] = set()  # The folders that are links.
        self._kept: dict[str, Kept] = {}  # The telegrams in their proper folder.
        self._stand_ins: set[str] = set()  # Copies in output/ of lost telegrams.

    def scan(self, site: Path) -> None:
        listing = list_files(site, (*INPUT_FOLDERS, *(f"{spool}/content" for spool in SPOOL_FOLDERS)))
        found, self.unlisted, self._links = listing.files, listing.unlisted, listing.links
        for name in (SETTINGS_FILE, PLACES_FILE):
            with suppress(OSError):
                found[name] = stamp_of((site / name).stat())
        known: Stamps = {}
        for files in self.files.values():
            known |= files
        for name in known.keys() - found.keys() - self._stand_ins:
            self._note(name, None)
        for name, stamp in found.items():
            if known.get(name) != stamp:
                self._note(name, stamp)

    def update(self, site: Path, names: Iterable[str]) -> None:
        """Look only at the files that a watcher saw change."""
        for name in names:
            if any(map(CLUTTER.search, name.split("/"))):
                continue
            try:
                status = (site / name).stat()
            except OSError:
                status = None
            # A change in a linked folder may be announced under any one of the folder's names.
            is_linked = any(name.startswith(f"{link}/") for link in self._links)
            if status is None or not stat.S_ISREG(status.st_mode) or is_linked:
                self.scan(site)  # A folder came or went, or a file went, perhaps with its folder.
                return
            self._note(name, stamp_of(status))

    def _note(self, name: str, stamp: Stamp | None) -> None:
        kind = InputKind.TELEGRAM if name in self._stand_ins else kind_of(name)
        if kind is None or self.files[kind].get(name) == stamp:
            return
        self.findings.pop(name, None)
        self._kept.pop(name, None)
        for heads in self.heads.values():
            heads.pop(name, None)
        self._glances.pop(name, None)
        if area := self._areas.pop(name, None):
            del self.by_area[area][name]
            if not self.by_area[area]:
                del self.by_area[area]
        if stamp is None:
            del self.files[kind][name]
            self._unsorted.discard(name)
            return
        self.files[kind][name] = stamp
        if kind in (InputKind.RIVER, InputKind.TELEGRAM):
            self._unsorted.add(name)
        elif kind is InputKind.STRAY:
            self.findings[name] = [stray(name)]

    def sort(self, site: Path, places: Callable[[], Gazetteer]) -> None:
        """Find the river of each new file."""
        for name in sorted(self._unsorted):
            kind = InputKind.RIVER if name in self.files[InputKind.RIVER] else InputKind.TELEGRAM
            if kind is InputKind.RIVER:
                self._file_under(name, kind, *_river_of(site, name, places))
            else:
                self._sort_telegram(site, name, places)
            self._unsorted.remove(name)

    def _sort_telegram(self, site: Path, name: str, places: Callable[[], Gazetteer]) -> None:
        head = head_of(site / name, HEAD_SIZE)
        if not _EVENT_ID.search(head) and (recognised := recognise(head, name)):
            family, file_head = recognised
            self.heads.setdefault(family.name, {})[name] = file_head
            self._keep(name, head, family.name)
            return
        area, findings = _area_of(site, name, head, places)
        self._file_under(name, InputKind.TELEGRAM, area, findings)
        self._keep(name, head, area or "")
        self._glances[name] = write_order.glance_at(head)

    def urgency_of(self, area: str) -> int:
        return write_order.of_river(self._glances[name] for name in self.by_area.get(area, ()) if name in self._glances)

    def _file_under(self, name: str, kind: InputKind, area: str | None, findings: list[Finding]) -> None:
        if area:
            self._areas[name] = area
            self.by_area[area][name] = self.files[kind][name]
        else:
            self.findings[name] = findings

    def _keep(self, name: str, head: bytes, area: str) -> None:
        stamp = self.files[InputKind.TELEGRAM][name]
        if name.startswith(f"{BULLETINS_FOLDER}/") and stamp != BROKEN_LINK:
            self._kept[name] = Kept(area, lost_folders.mark_of(head[: lost_folders.MARK_BYTES], stamp[0]))

    def take_stock(self, site: Path, places: Callable[[], Gazetteer]) -> KnownTelegrams | None:
        """Sort, and let the last build's copies stand in for any telegrams that vanished with their folder.

        Returns what the site should remember once it is built, if that has changed.
        """
        self.sort(site, places)
        faults = {folder: cause for folder, cause in self.unlisted.items() if leads_to_telegrams(folder)}
        self.loss, memory = lost_folders.take_stock(site, self._kept, faults)
        copies = lost_folders.published_telegrams(site) if self.loss.areas else {}
        stamps = {}
        for name, area in copies.items():
            with suppress(OSError):
                if area in self.loss.areas:
                    stamps[name] = stamp_of((site / name).stat())
        self._stand_ins |= stamps.keys()
        for name in self._stand_ins:
            self._note(name, stamps.get(name))
        self._stand_ins = set(stamps)
        self.sort(site, places)
        return memory

    def unplaced_telegrams(self) -> list[str]:
        """The telegrams that cannot be read and show no river, so that no page can warn of them."""
        telegrams = self.files[InputKind.TELEGRAM]
        return sorted(
            name
            for name, found in self.findings.items()
            if name in telegrams and found[0].kind is not FindingKind.SET_ASIDE
        )

    def all_findings(self) -> list[Finding]:
        findings = self.loss.findings
        for folder, cause in self.unlisted.items():
            if not leads_to_telegrams(folder):
                findings.append(Finding(folder, _("{cause}.", cause=cause)))
        for found in self.findings.values():
            findings += found
        return findings


def head_of(path: Path, size: int) -> bytes:
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    except OSError:
        pass
    return b""


def _area_of(site: Path, name: str, head: bytes, places: Callable[[], Gazetteer]) -> tuple[str | None, list[Finding]]:
    head = head[:2048]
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
