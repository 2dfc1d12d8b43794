"""The builds behind `serve`. They go to a temporary folder, so a draft can never reach output/ or a deploy."""

import shutil
import threading
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from site_builder.build import Builder
from site_builder.desk.issuing import Overtaken, prepare
from site_builder.desk.office import DRAFTS_FOLDER
from site_builder.flood.bulletin import Bulletin
from site_builder.flood.clock import JST, iso
from site_builder.pages.theme import THEME_FOLDER
from site_builder.pipeline.context import Preview
from site_builder.showcase.gallery import Exhibit, write_gallery
from site_builder.sources.findings import Finding, InputError
from site_builder.sources.settings import read_settings

_DRAFT_NOTE = "【下書き】この発表は、まだ発表されていません。"


class Previews:
    def __init__(self, site: Path, scratch: Path, now: datetime | None) -> None:
        self.site, self._now = site.resolve(), now
        self.folder, self.gallery_folder = scratch / "site", scratch / "gallery"
        self._builder = Builder(site, resident=True, preview_folder=self.folder)
        self._gallery = Builder(scratch / "gallery-site", resident=True, preview_folder=self.gallery_folder)
        self._exhibits: list[Exhibit] = []
        self._turn = threading.RLock()
        self._at: datetime | None = None
        self._overtaken: set[tuple[float, Path]] = set()
        self._steps: list[dict[str, Any]] = []
        self._gallery_stale = True
        # What the browser's toolbar reads. A new version makes it reload.
        self.state: dict[str, Any] = {"version": 0, "findings": [], "steps": [], "at": None}

    def rebuild(self, changed: set[str] | None = None) -> None:
        with self._turn:
            written = 0
            try:
                drafts, findings = self._read_drafts()
                report = self._builder.build(self._at or self._now, changed=changed, preview=Preview(drafts, self._at))
                findings = [*findings, *report.findings]
                written = max(report.written - 2, 0) + report.removed  # The heartbeat is two files.
                if self._at is None:
                    self._steps = sorted(
                        (
                            {
                                "at": iso(brief.sent_at),
                                "area": river.code,
                                "label": _label(brief.issued_at, brief.title, brief.serial),
                            }
                            for river in report.rivers
                            for brief in river.recent
                        ),
                        key=lambda step: step["at"],
                    )
            except InputError as error:
                findings = [error.finding]
            except OSError as error:
                findings = [Finding(str(error.filename), f"{error.strerror}.")]
            self._gallery_stale |= changed is None or any(name.startswith("themes") for name in changed)
            faults = [str(each) for each in findings if not each.note]
            state = {"findings": faults, "steps": self._steps, "at": self._at and iso(self._at)}
            # A save that changes only the gallery's pages must reload them too.
            different = written or changed or any(self.state[key] != value for key, value in state.items())
            self.state = {**state, "version": self.state["version"] + bool(different)}

    def step_to(self, time: datetime | None) -> None:
        with self._turn:
            self._at = time
            self.rebuild()

    def _read_drafts(self) -> tuple[tuple[Bulletin, ...], list[Finding]]:
        """The latest draft of each river that could still be issued."""
        drafts: dict[str, Bulletin] = {}
        findings = []
        paths = (path for path in (self.site / DRAFTS_FOLDER).glob("[!.]*.toml") if path.is_file())
        for saved, path in sorted({(path.stat().st_mtime, path) for path in paths} - self._overtaken):
            try:
                # As if issued when it was saved, so that the passing time does not reload the page.
                now = self._now or read_settings(self.site)[0].now or datetime.fromtimestamp(saved, JST)
                bulletin = prepare(self.site, path, now, f"{DRAFTS_FOLDER}/{path.name}", previewing=True).bulletin
                drafts[bulletin.area] = replace(bulletin, notice=f"{_DRAFT_NOTE}\n{bulletin.notice}".strip())
            except Overtaken:
                self._overtaken.add((saved, path))
            except InputError as error:
                findings.append(error.finding)
        return tuple(drafts.values()), findings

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


def _label(time: datetime, title: str, serial: int | None) -> str:
    return f"{time:%Y/%m/%d %H:%M} {title}" + ("" if serial is None else f" 第{serial}号")
