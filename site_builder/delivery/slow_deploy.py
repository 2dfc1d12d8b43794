"""Reads the site while its watcher is held up by a deploy, so that a target that hangs holds no message back."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from site_builder.build import Builder
from site_builder.delivery.planning import Look
from site_builder.messages import _

STALLED_AFTER = 5.0
LOOK_EVERY = 1.0
log = logging.getLogger(__name__)


class Lookout:
    """Its builds write nothing, since the deploy is reading output/. The first costs about as much as `check`."""

    def __init__(self, site: Path, now: datetime | None, on_look: Callable[[Look], None]) -> None:
        self._site, self._now, self._on_look = site, now, on_look
        self._builder: Builder | None = None  # Kept for as long as one deploy after another stalls.
        self._building, self._handing_over = threading.Lock(), threading.Lock()

    @contextmanager
    def during_deploy(self, deployed: Look) -> Iterator[None]:
        over = threading.Event()
        threading.Thread(target=self._watch, args=(deployed, over), daemon=True).start()
        try:
            yield
        finally:
            # A look that came after the watcher's next build could pass for a fall in level.
            with self._handing_over:
                over.set()

    def _watch(self, deployed: Look, over: threading.Event) -> None:
        if over.wait(LOOK_EVERY if self._builder else STALLED_AFTER):
            self._builder = None
            return
        builder = self._builder = self._builder or Builder(self._site, write=False)
        while not over.is_set():
            now = deployed.settings.clock(self._now)
            try:
                with self._building:
                    report = builder.build(now, feed=deployed.feed, settings=deployed.settings)
            except Exception as error:  # Whatever it was, the watcher's own next build is still to come.
                log.error(_("delivery failed: {error}", error=repr(error)))
                return
            with self._handing_over:
                if not over.is_set():
                    self._on_look(deployed._replace(report=report, now=now))
            over.wait(LOOK_EVERY)
