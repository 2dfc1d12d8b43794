"""Runs the early deploy of the warned rivers, so that a slow target can hold a build up only briefly."""

import logging
import threading
from pathlib import Path

from site_builder.messages import _
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.pipeline.stages.warned_rivers import WarnedRivers
from site_builder.publish.deploy import Publisher
from site_builder.publish.review import Caution
from site_builder.release.early_deploy import early_release

# How long the build waits. It then goes on beside the upload, on one processor, since it cannot fork beside a thread.
PATIENCE = 5.0
log = logging.getLogger("site_builder.live.watcher")  # Programs that filter the log know its lines by this name.


class HeadStart:
    def __init__(self, site: Path, publisher: Publisher) -> None:
        self._site, self._publisher = site, publisher
        self._thread: threading.Thread | None = None

    def begin(self, feed: FeedStatus, warned: WarnedRivers) -> None:
        self.finish()
        self._thread = threading.Thread(target=self._deploy, args=(feed, warned), daemon=True)
        self._thread.start()
        self._thread.join(PATIENCE)

    def finish(self) -> None:
        """To be called before the next deploy or build, which must have the publisher and output/ to itself."""
        if self._thread:
            self._thread.join()
            self._thread = None

    def _deploy(self, feed: FeedStatus, warned: WarnedRivers) -> None:
        try:
            self._publisher.deploy(early_release(self._site, warned, feed), Caution.UNATTENDED, verify=False)
        except Exception as error:  # Whatever it was, the whole deploy follows, and reports it if it lasts.
            log.info(_("the warned rivers wait for the rest of the site: {reason}", reason=error))
        else:
            log.info(_("deployed ahead of the rest: {count} warned rivers", count=len(warned.rivers)))
