"""When each `7月8日` or `17:00` was written, so that a notice keeps its dates as the clock goes on."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from site_builder.findings import Finding
from site_builder.flood.clock import JST, iso
from site_builder.messages import _
from site_builder.publish.atomic import write_atomically
from site_builder.sources.config.settings import WORK_FOLDER
from site_builder.sources.config.toml import parse_time
from site_builder.sources.documents.front_matter import Dating
from site_builder.sources.documents.reading import Document

DATES_FILE = "notice-dates.json"  # It cannot be made again, so it is not in the working folder.
# An earlier release kept it here, and it still goes here while the site's top cannot be written.
_FALLBACK_FILE = f"{WORK_FOLDER}/{DATES_FILE}"


class NoticeDates:
    """The first build to see a start and an end records its moment, which outlasts edits to the text and copying."""

    def __init__(self, site: Path) -> None:
        self._site = site
        self._recorded: dict[str, Dating] = {}
        self._is_in_fallback = os.path.exists(site / _FALLBACK_FILE)  # noqa: PTH110 - Path.exists can raise
        file = site / (_FALLBACK_FILE if self._is_in_fallback else DATES_FILE)
        # Without the record, each file's own time serves.
        with suppress(OSError, ValueError, TypeError, AttributeError):
            for name, (typed, written_at) in json.loads(file.read_bytes()).items():
                self._recorded[name] = Dating(typed, parse_time(written_at))

    def written_at(self, name: str, now: datetime, typed: str) -> datetime:
        recorded = self._recorded.get(name)
        if recorded and recorded.typed == typed:
            return recorded.written_at
        return min(now, self._saved_at(name, now))

    def _saved_at(self, name: str, now: datetime) -> datetime:
        # An exercise set in the future has a clock of its own, on which a file's time means nothing.
        if now > datetime.now(JST) + timedelta(hours=1):
            return now
        try:
            return datetime.fromtimestamp(int((self._site / name).stat().st_mtime), JST)
        except OSError:
            return now

    def record(self, documents: Iterable[Document], present: Iterable[str]) -> None:
        """A file that is `present` but cannot be read just now keeps its record."""
        dates = {name: self._recorded[name] for name in present if name in self._recorded}
        dates |= {document.name: document.dating for document in documents if document.dating}
        if dates != self._recorded or self._is_in_fallback:
            stored = {name: (dating.typed, iso(dating.written_at)) for name, dating in sorted(dates.items())}
            with suppress(OSError):  # No bulletin waits for this.
                self._write(json.dumps(stored, indent=1).encode())

    def _write(self, data: bytes) -> None:
        try:
            write_atomically(self._site / DATES_FILE, data, durable=True)
        except OSError:
            write_atomically(self._site / _FALLBACK_FILE, data)
        else:
            (self._site / _FALLBACK_FILE).unlink(missing_ok=True)


def ended_by_the_clock(documents: Iterable[Document], now: datetime) -> list[Finding]:
    """The editor may have meant a later year or day, and would otherwise not learn why nothing shows."""
    findings = []
    for document in documents:
        if document.dating and document.end and document.ended(now):
            cause = _(
                "ended at {end:%Y-%m-%d %H:%M}. If a later time is meant, write it with its year.", end=document.end
            )
            findings.append(Finding(document.name, cause, note=True))
    return findings
