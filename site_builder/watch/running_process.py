"""How a long-running process lets the others on this machine know that it is there, and what it is doing."""

import json
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from site_builder.publish.atomic import write_atomically
from site_builder.publish.locks import Busy, locked
from site_builder.sources.config.settings import WORK_FOLDER

WATCHER = "watcher"
EVERY_FILE = ""


class Presence:
    """The lock shows that the process lives, since the system frees it however that ends. The note says the rest."""

    def __init__(self, site: Path, role: str) -> None:
        self._lock = site / WORK_FOLDER / f"{role}.present"
        self._note = site / WORK_FOLDER / f"{role}.json"
        self._told: dict[str, object] | None = None

    @contextmanager
    def held(self, **facts: object) -> Iterator[None]:
        with locked(self._lock):
            self.tell(**facts)
            yield

    def tell(self, **facts: object) -> None:
        if facts != self._told:
            with suppress(OSError):  # No bulletin waits for this.
                write_atomically(self._note, json.dumps(facts).encode())
                self._told = facts

    def facts(self) -> dict[str, object] | None:
        """What the process last told, or None if none is running."""
        if not self._note.exists():
            return None
        try:
            with locked(self._lock, patience=0):
                return None
        except Busy:
            with suppress(OSError, ValueError, TypeError):
                return dict(json.loads(self._note.read_bytes()))
        except OSError:  # It belongs to another account.
            pass
        return {}


class WatcherPresence:
    """Tells whether the watcher `deploys`, whether it is `failing`, and as of when each file has been `sent`."""

    def __init__(self, site: Path, deploys: bool) -> None:
        self._presence, self._deploys = Presence(site, WATCHER), deploys
        self._sent: dict[str, float] = {}
        self._sending: dict[str, float] = {}

    def watching(self) -> AbstractContextManager[None]:
        return self._presence.held(deploys=self._deploys, failing=False, sent={})

    def round_began(self, changed: set[str] | None) -> None:
        if changed is None:
            self._sending = {EVERY_FILE: time.time()}
        else:
            self._sending = self._sent | dict.fromkeys(changed, time.time())

    def deployed(self) -> None:
        self._sent = self._sending

    def round_ended(self, failed: bool) -> None:
        self._presence.tell(deploys=self._deploys, failing=failed, sent=self._sent)
