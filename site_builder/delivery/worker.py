"""Delivery as a watcher sees it: a thread that is handed each build, and never keeps the watcher waiting."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from site_builder.delivery.outbox import has_outbox, is_damage, set_aside
from site_builder.delivery.planning import Look
from site_builder.delivery.receipts import delivery_problems
from site_builder.delivery.slow_deploy import Lookout
from site_builder.delivery.usable_recipients import has_recipients
from site_builder.messages import _
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.pipeline.report import Report
from site_builder.sources.config.settings import Settings

if TYPE_CHECKING:
    from site_builder.delivery.worker_round import Shift

_PAGES_FIRST = 2.0  # How long messages give way to a build and its deploy.
_ONCE = 40.0  # So that a run ends before cron's next minute.
_STOPPING = 3.0
_REVIEW_EVERY = 1.0
log = logging.getLogger(__name__)


class DeliveryWorker:
    def __init__(
        self,
        site: Path,
        settings: Settings,
        target: str | None,
        interval: float,
        now: datetime | None,
        on_problems: Callable[[], None],
    ) -> None:
        """`on_problems` is called, on another thread, when the heartbeat should say something else."""
        self._site, self._settings, self._target, self._interval, self._now = site, settings, target, interval, now
        self._on_problems = on_problems
        self._once = False
        self._thread: threading.Thread | None = None
        self._wake = threading.Event()
        self._look: Look | None = None
        self._lookout = Lookout(site, now, self._take)
        self._publishing = False
        self._gives_way_until = 0.0
        self._fresh_at: datetime | None = None
        self._has_tried = False  # A round has ended, so a stale site is no longer just this start's lateness.
        self._ends_at: float | None = None
        self._problems: tuple[str, ...] | None = None
        self._published_problems: tuple[str, ...] = ()

    @property
    def problems(self) -> tuple[str, ...]:
        """For the heartbeat, so they name nobody."""
        if self._problems is None:
            self._problems = delivery_problems(self._site, self._now)
        return self._problems

    @contextmanager
    def round(self, publishing: bool) -> Iterator[None]:
        """Around a build and its deploy. One that is not to be published is not told to anyone either."""
        self._publishing, self._published_problems = publishing, self.problems
        self._give_way()
        try:
            yield
            if publishing and self._look:
                self._fresh_at = self._look.informed_at
        finally:
            self._gives_way_until = 0.0
            self._has_tried |= publishing
            self._start()

    def built(self, report: Report, settings: Settings, feed: FeedStatus) -> None:
        self._settings = settings
        if self._publishing:
            self._give_way()
            self._take(Look(report, settings, feed, settings.clock(self._now)))

    def deploying(self) -> AbstractContextManager[None]:
        """Around a deploy alone, during which the watcher cannot build."""
        if self._thread and self._look and not self._once:
            return self._lookout.during_deploy(self._look)
        return nullcontext()

    def _take(self, look: Look) -> None:
        self._look = look
        self._start()

    def _give_way(self) -> None:
        self._gives_way_until = time.monotonic() + _PAGES_FIRST

    def _start(self) -> None:
        is_used = has_recipients(self._site) or has_outbox(self._site)
        if self._thread is None and self._publishing and is_used:
            self._thread = threading.Thread(target=self._run, daemon=True)
            self._thread.start()
        self._wake.set()

    def run_once(self, publish: Callable[[], bool], republish: Callable[[], bool]) -> bool:
        """For cron: publishes, tries each message that waits, and has the heartbeat say how that went."""
        self._once = True
        went_well = publish()
        self.finish()
        if self.problems != self._published_problems:
            went_well = republish() and went_well
        return went_well and not self.problems

    def finish(self) -> None:
        """Waits a little for the attempts under way. Any that it gives up on is made again at the next start."""
        if self._thread and self._ends_at is None:
            patience = _ONCE if self._once else _STOPPING
            self._ends_at = time.monotonic() + patience
            self._wake.set()
            self._thread.join(patience + _STOPPING)

    def _run(self) -> None:
        from site_builder.delivery.worker_round import Shift

        shift, last_error = None, ""
        while True:
            try:
                shift = shift or Shift(self._site, self._target, self._interval, self._once, self._wake.set)
                self._work(shift)
                break
            except Exception as error:  # Nobody is watching: whatever it was, the outbox is tried again.
                if repr(error) != last_error:
                    log.error(_("delivery failed: {error}", error=repr(error)))
                last_error = repr(error)
                if is_damage(error):
                    if shift:
                        shift.close()
                    shift = None
                    set_aside(self._site)
                    continue
                self._report((_("messages cannot be sent: {kind}", kind=type(error).__name__),))
                if self._ends_at:
                    break
                time.sleep(1)
        if shift:
            shift.close()

    def _work(self, shift: "Shift") -> None:
        reviewed, last_turn = 0.0, time.monotonic()
        while True:
            self._wake.clear()
            ends_at, now = self._ends_at, time.monotonic()
            # Rounds that follow one another with no pause must not keep a message waiting.
            may_wait = now - last_turn < _PAGES_FIRST and not shift.has_backlog
            if now < self._gives_way_until and may_wait:
                self._wake.wait(0.1)
                continue
            last_turn = now
            shift.plan(self._look)
            is_review = now - reviewed > _REVIEW_EVERY
            if self._has_tried and (is_review or ends_at) and self._settings.now is None:
                shift.mind_the_site(self._settings, self._fresh_at, self._settings.clock(self._now))
            shift.send(starting=self._once or ends_at is None)
            is_over = ends_at is not None and (shift.idle or now > ends_at)
            if is_review or is_over:
                reviewed = now
                self._report(delivery_problems(self._site, self._now))
            if is_over:
                return
            self._wake.wait(0.1 if shift.sending else 0.5)
            time.sleep(0.01)  # Answers that come together are written together.

    def _report(self, problems: tuple[str, ...]) -> None:
        if problems != self._problems:
            self._problems = problems
            self._on_problems()
