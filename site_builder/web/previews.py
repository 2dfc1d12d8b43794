"""The builds behind `serve`. They go to a temporary folder, so a draft can never reach output/ or a deploy."""

import secrets
import shutil
import threading
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from site_builder import addresses
from site_builder.build import Builder
from site_builder.drafting.issuing import Overtaken, prepare
from site_builder.drafting.river_office import DRAFTS_FOLDER
from site_builder.findings import Finding, InputError
from site_builder.flood.bulletin import Bulletin
from site_builder.flood.clock import JST, iso
from site_builder.flood.orders import Order
from site_builder.messages import JAPANESE, _, system_cause
from site_builder.pages.engine.theme import THEME_FOLDER
from site_builder.pipeline.engine.context import Preview
from site_builder.pipeline.report import Report
from site_builder.showcase.gallery import Exhibit, write_gallery
from site_builder.sources.config.settings import read_settings

_DRAFT_NOTE = "【下書き】この発表は、まだ発表されていません。"


class WaitingDraft(NamedTuple):
    """A draft that could be issued now."""

    name: str
    bulletin: Bulletin


class Previews:
    def __init__(self, site: Path, scratch: Path, now: datetime | None) -> None:
        self.site, self.now = site.resolve(), now
        self.folder, self.gallery_folder = scratch / "site", scratch / "gallery"
        self._builder = Builder(site, resident=True, preview_folder=self.folder)
        self._checker = Builder(site, resident=True, write=False)
        self._gallery = Builder(scratch / "gallery-site", resident=True, preview_folder=self.gallery_folder)
        self._exhibits: list[Exhibit] = []
        self._turn = threading.RLock()
        self._at: datetime | None = None
        self._overtaken: set[tuple[float, Path]] = set()
        self._steps: list[dict[str, Any]] = []
        self._gallery_stale = True
        self._failed = False
        self.report: Report | None = None  # Of the last build that succeeded.
        self.findings: list[Finding] = []
        self.drafts: list[WaitingDraft] = []  # Newest first.
        # What the browser's toolbar reads. A new version makes it reload.
        self.state: dict[str, Any] = {"version": 0, "findings": [], "steps": [], "at": None}

    def rebuild(self, changed: set[str] | None = None) -> None:
        with self._turn:
            written, self._failed = 0, True
            try:
                report = self._build(changed)
                written = max(report.written - 2, 0) + report.removed  # The heartbeat is two files.
                self._failed = False
            except InputError as error:
                self.findings = [error.finding]
            except OSError as error:
                self.findings = [Finding(str(error.filename), _("{cause}.", cause=system_cause(error)))]
            self._gallery_stale |= changed is None or any(name.startswith("themes") for name in changed)
            faults = [finding.in_language(JAPANESE) for finding in self.findings if not finding.note]
            state = {"findings": faults, "steps": self._steps, "at": self._at and iso(self._at)}
            # A save that changes only the gallery's pages must reload them too.
            different = written or changed or any(self.state[key] != value for key, value in state.items())
            self.state = {**state, "version": self.state["version"] + bool(different)}

    def _build(self, changed: set[str] | None) -> Report:
        self.drafts, findings = self._read_drafts()
        latest: dict[str, Bulletin] = {}
        for _name, bulletin in self.drafts:
            latest.setdefault(bulletin.area, replace(bulletin, notice=f"{_DRAFT_NOTE}\n{bulletin.notice}".strip()))
        preview = Preview(tuple(latest.values()), self._at)
        self.report = report = self._builder.build(self._at or self.now, changed=changed, preview=preview)
        self.findings = [*findings, *report.findings]
        if self._at is None:
            self._steps = _steps_of(report)
        return report

    def as_published(self) -> Report | None:
        """The state now, with no draft and whatever the toolbar has stepped to. None if the site cannot be built."""
        with self._turn:
            self.rebuild()
            if self._failed:
                return None
            return self._checker.build(self.now) if self.drafts or self._at else self.report

    def page_with(self, order: Order) -> str | None:
        """Where the preview has a municipality's page as an unsaved order would make it. None if the build fails."""
        with self._turn:
            try:
                self._builder.build(self.now, preview=Preview(orders=(order,)))
                page = self.folder / addresses.town(order.town)
                trial = page.with_name(f"{order.town}-trial-{secrets.token_hex(4)}.html")
                shutil.copy(page, trial)
            except (InputError, OSError):
                return None
            finally:
                self.rebuild()
            return trial.relative_to(self.folder).as_posix()

    def step_to(self, time: datetime | None) -> None:
        with self._turn:
            self._at = time
            self.rebuild()

    def _read_drafts(self) -> tuple[list[WaitingDraft], list[Finding]]:
        drafts: list[WaitingDraft] = []
        findings = []
        paths = (path for path in (self.site / DRAFTS_FOLDER).glob("[!.]*.toml") if path.is_file())
        for saved, path in sorted({(path.stat().st_mtime, path) for path in paths} - self._overtaken):
            try:
                # As if issued when it was saved, so that the passing time does not reload the page.
                now = self.now or read_settings(self.site)[0].now or datetime.fromtimestamp(saved, JST)
                bulletin = prepare(self.site, path, now, f"{DRAFTS_FOLDER}/{path.name}", previewing=True).bulletin
                drafts.insert(0, WaitingDraft(path.name, bulletin))
            except Overtaken:
                self._overtaken.add((saved, path))
            except InputError as error:
                findings.append(error.finding)
        return drafts, findings

    def gallery(self) -> list[Exhibit]:
        """Build the gallery in the site's own theme, if that has changed."""
        with self._turn:
            if self._gallery_stale:
                self._exhibits = self._exhibits or write_gallery(self._gallery.site)
                shutil.rmtree(self._gallery.site / THEME_FOLDER, ignore_errors=True)
                if (self.site / THEME_FOLDER).is_dir():
                    shutil.copytree(self.site / THEME_FOLDER, self._gallery.site / THEME_FOLDER)
                self._gallery.build()
                self._gallery_stale = False
            return self._exhibits


def _steps_of(report: Report) -> list[dict[str, Any]]:
    """A river's page offers its own steps alone, by `area`."""
    steps = []
    for river in report.rivers:
        for brief in river.recent:
            label = _label(brief.issued_at, brief.title, brief.serial)
            steps.append({"at": iso(brief.sent_at), "area": river.code, "label": label})
    for telegram in report.warning_telegrams:
        label = _label(telegram.issued_at, telegram.title, None)
        steps.append({"at": iso(telegram.sent_at), "area": "", "label": label})
    return sorted(steps, key=lambda step: step["at"])


def _label(time: datetime, title: str, serial: int | None) -> str:
    return f"{time:%Y/%m/%d %H:%M} {title}" + ("" if serial is None else f" 第{serial}号")
