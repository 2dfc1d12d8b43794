"""Whether a change will reach the public, and whether the public site is fresh."""

import threading
import time
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from site_builder.flood.clock import JST
from site_builder.watch.running_process import EVERY_FILE, WATCHER, Presence

_PATIENCE = 1.5  # Seconds that a screen waits for the public site.
_KEPT_FOR = 15.0
OVERDUE_AFTER = 300.0  # Seconds. A sound watcher deploys every minute.


class Outlook(StrEnum):
    DEPLOYS = "deploys"
    BUILDS = "builds"  # A watcher writes output/, and sends it nowhere.
    FAILING = "failing"
    UNKNOWN = "unknown"
    NOBODY = "nobody"


def last_sent_at(facts: dict[str, object]) -> float | None:
    """When the latest round that a watcher has deployed began."""
    sent = facts.get("sent")
    return max(sent.values()) if isinstance(sent, dict) and sent else None


def outlook_of(site: Path) -> Outlook:
    facts = Presence(site, WATCHER).facts()
    if facts is None:
        return Outlook.NOBODY
    if "deploys" not in facts:
        return Outlook.UNKNOWN
    last_sent = last_sent_at(facts)
    has_hung = last_sent is not None and time.time() - last_sent > OVERDUE_AFTER
    if facts.get("failing") or has_hung:
        return Outlook.FAILING
    return Outlook.DEPLOYS if facts["deploys"] else Outlook.BUILDS


class Saved(NamedTuple):
    """A change that the public is meant to see."""

    file: str
    at: float

    @classmethod
    def just_now(cls, site: Path, file: str) -> "Saved":
        """A save that has just been made, dated by the file's own time, since a watcher may be at work on it
        already.
        """
        status = (site / file).stat()
        return cls(file, max(status.st_mtime, status.st_ctime))

    def was_sent(self, site: Path) -> bool:
        """Whether a round that began after the change, and looked at its file, has been deployed."""
        sent = (Presence(site, WATCHER).facts() or {}).get("sent")
        return isinstance(sent, dict) and max(sent.get(EVERY_FILE, 0), sent.get(self.file, 0)) > self.at


class Checked(NamedTuple):
    well: bool
    reason: str
    at: datetime


class _Check(threading.Thread):
    def __init__(self, url: str) -> None:
        super().__init__(daemon=True)
        self.url = url
        self.result: Checked | None = None
        self.ended = float("inf")

    def run(self) -> None:
        from site_builder.release.health import health

        now = datetime.now(JST)
        try:
            well, reason = health(self.url, now)
        except Exception as error:  # Whatever it was, the site has not been seen to be fresh.
            well, reason = False, str(error)
        self.result, self.ended = Checked(well, reason, now), time.monotonic()


class LiveSite:
    """Asks the site's own `url` for its heartbeat, in the background, so that a dead host holds up no screen."""

    def __init__(self) -> None:
        self._check: _Check | None = None
        self._failed: Checked | None = None
        self._turn = threading.Lock()

    def checked(self, url: str) -> Checked | None:
        """The result of the check, or None until there is an answer.

        An old failure stands meanwhile, but an old success does not.
        """
        with self._turn:
            last = self._check
            if last and last.url == url and time.monotonic() - last.ended < _KEPT_FOR:
                return last.result or self._failed
            has_failed = last and last.url == url and last.result and not last.result.well
            self._failed = last.result if last and has_failed else None
            self._check = check = _Check(url)
            check.start()
        check.join(_PATIENCE)
        return check.result or self._failed
