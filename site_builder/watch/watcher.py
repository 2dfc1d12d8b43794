"""`watch`: follows the feed and the site's files, builds, and deploys, for as long as it is left running."""

import gc
import logging
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING

from site_builder.addresses import is_loaded_late
from site_builder.build import Builder
from site_builder.delivery.worker import DeliveryWorker
from site_builder.feed.misdated import record_misdated_files
from site_builder.feed.spool import spool_problems, storage_root
from site_builder.findings import Finding, InputError
from site_builder.flood.clock import JST
from site_builder.flood.orders import Order
from site_builder.messages import _, joined
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.publish.deploy import Behind, HeldBack, Publisher
from site_builder.publish.locks import Busy, locked
from site_builder.publish.review import Caution
from site_builder.publish.storage import DeployError
from site_builder.release.deploying import publish, publisher_for, recover
from site_builder.sources.config.settings import SETTINGS_FILE, WORK_FOLDER, read_settings
from site_builder.watch.build_log import BuildLog
from site_builder.watch.cadence import Cadence
from site_builder.watch.head_start import HeadStart
from site_builder.watch.kept_orders import orders_at_target, still_speaking
from site_builder.watch.polling import Polling
from site_builder.watch.running_process import WatcherPresence

if TYPE_CHECKING:
    from site_builder.feed.poller import Poller

_VERIFY_EVERY = 3600.0
_SAVE_EVERY = 600.0
# Changed files; a poll's result; or None, which asks for a look at everything.
Event = set[str] | FeedStatus | None
log = logging.getLogger("site_builder.live.watcher")  # Programs that filter the log know its lines by this name.


@contextmanager
def sole_watcher(site: Path) -> Iterator[None]:
    try:
        with locked(site / WORK_FOLDER / "watch.lock", patience=0):
            yield
    except Busy:
        raise InputError(site, _("another watcher is running on this site.")) from None


def _changed_by(events: list[Event]) -> set[str] | None:
    """The files that changed, or None where anything may have changed."""
    changed: set[str] = set()
    for event in events:
        if not isinstance(event, set):
            return None
        changed |= event
    return changed


class Watcher:
    def __init__(
        self,
        site: Path,
        feed: str | None,
        target: str | None,
        interval: float = 60,
        now: datetime | None = None,
        cadence: Cadence | None = None,
    ) -> None:
        """A `cadence` takes the place of `interval`, at which every poll is published."""
        self._cadence = cadence or Cadence.every(interval)
        self._settings = read_settings(site)[0]
        self._builder = Builder(site, resident=True)
        self._site, self._feed, self._now = self._builder.site, feed, now
        self._stop = threading.Event()
        self._builder.stopping = self._stop.is_set
        self._events: SimpleQueue[Event] = SimpleQueue()
        self._publisher = publisher_for(site, target) if target else None
        if self._publisher:
            self._publisher.stopping = self._stop.is_set
        beat = self._cadence.beat
        self._delivery_worker = DeliveryWorker(
            self._site, self._settings, target, beat, now, lambda: self._events.put(None)
        )
        self._status = FeedStatus()
        self._poller: Poller | None = None
        self._build_log = BuildLog()
        self._verified = self._saved = -float("inf")
        self._failed = False
        # Not until the first poll, so that a machine that was off does not publish what it knew before.
        self._may_deploy = not feed
        self._head_start = HeadStart(self._site, self._publisher) if self._publisher else None
        self._presence = WatcherPresence(self._site, deploys=self._publisher is not None)

    def stop(self) -> None:
        """Safe to call from a signal handler."""
        self._stop.set()
        self._events.put(None)

    def run(self, once: bool = False) -> bool:
        """Returns whether the last round went wholly well."""
        with ExitStack() as stack:
            stack.enter_context(sole_watcher(self._site))
            stack.callback(self._builder.save)
            stack.callback(self._delivery_worker.finish)
            poller = None
            if self._feed:
                from site_builder.feed.poller import Poller

                poller = self._poller = Poller(self._site, self._feed)
                self._status = poller.status
            if once:
                return self._delivery_worker.run_once(lambda: self._once(poller), republish=lambda: self.round(None))
            if self._publisher:
                self._publisher.lingers = is_loaded_late
            stack.enter_context(self._presence.watching())
            log.info(_("watching {site}", site=self._site))
            polling = poller and Polling(poller, self._cadence, self._clock, self._stop, self._events.put)
            if polling and self._publisher:
                polling.poll_first()
                self._take_statuses(self._waiting_events())
            # Built while no thread runs, which lets a cold build use every processor.
            self.round(None, deploy=self._may_deploy)
            from site_builder.watch.file_events import FileEvents

            stack.enter_context(closing(FileEvents(self._site, self._events.put)))
            if polling:
                polling.start()
            self._loop()
            log.info(_("stopped"))
        return True

    def _once(self, poller: "Poller | None") -> bool:
        if poller is None:
            return self.round(None) and not self._status.problems
        with closing(poller):
            self._status = poller.poll(self._clock())
            went_well = self.round(None)
            # What had come is published by now, and has not waited for a slow snapshot.
            if not self._stop.is_set() and (status := poller.finish(self._clock())):
                self._status = status
                went_well = self.round(None)
        return went_well and not self._status.problems

    def _clock(self) -> datetime:
        """The feed is judged by the real time, even on an exercise site."""
        return self._now or datetime.now(JST).replace(microsecond=0)

    def _loop(self) -> None:
        warming: Iterator[None] | None = self._builder.warm()
        # With a feed, a poll brings a round at each beat. The timer is for the times when the poller backs off.
        period = self._cadence.beat * (1.5 if self._feed else 1)
        due = time.monotonic() + period
        while not self._stop.is_set():
            try:
                events = [self._events.get(timeout=0 if warming else max(due - time.monotonic(), 0))]
            except Empty:
                if warming and time.monotonic() < due:
                    if next(warming, True):
                        warming = None
                        gc.freeze()  # What is held now is held for good, and need not be searched for cycles.
                        log.info(_("ready"))
                    continue
                events = [None]
            events += self._waiting_events()
            if self._stop.is_set():
                return
            self._take_statuses(events)
            changed = _changed_by(events)
            if changed is None or time.monotonic() >= due:
                changed, due = None, time.monotonic() + period
            self.round(changed, deploy=self._may_deploy)

    def _waiting_events(self) -> list[Event]:
        events = []
        with suppress(Empty):
            while True:
                events.append(self._events.get_nowait())
        return events

    def _take_statuses(self, events: list[Event]) -> None:
        """A poll's time is published only by a build that began after it, and so has all its telegrams."""
        for event in events:
            if isinstance(event, FeedStatus):
                self._status, self._may_deploy = event, True

    def round(self, changed: set[str] | None, deploy: bool = True) -> bool:
        """Build and deploy once. After a failure the heartbeat stands still, which is how readers learn of it."""
        failure = _("the build failed")
        self._presence.round_began(None if self._failed else changed)
        try:
            with self._delivery_worker.round(publishing=deploy):
                self._build(None if self._failed else changed, head_start=self._head_start if deploy else None)
                failure = _("the deploy failed")
                if deploy:
                    self._deploy()
            self._failed = False
        except Busy:  # It was stopped while it waited for another process.
            self._failed = True
        except HeldBack as held:
            log.error(_("deployed in part: {reason}", reason=held))
            self._failed = True
        except (InputError, DeployError, OSError) as error:
            log.error("%s: %s", failure, error)
            self._failed = True
        except Exception as error:
            log.error("%s: %s", failure, repr(error))
            self._failed = True
        self._end_head_start()
        if changed is None and time.monotonic() - self._saved > _SAVE_EVERY:
            self._builder.save()
            self._saved = time.monotonic()
        self._presence.round_ended(self._failed)
        return not self._failed

    def _build(
        self, changed: set[str] | None, published: Iterable[Order] = (), head_start: HeadStart | None = None
    ) -> None:
        """`published` are the target's orders, where they are known."""
        if self._feed is None and changed is None:  # Otherwise the poller looks after the spool.
            self._status = FeedStatus(problems=tuple(spool_problems(self._site, storage_root(self._site))))
        status = self._status._replace(problems=(*self._status.problems, *self._delivery_worker.problems))
        ahead = partial(head_start.begin, status) if head_start else None
        try:
            settings, problems = still_speaking(self._site, published)
            status = status._replace(problems=(*status.problems, *problems))
            report = self._builder.build(
                self._now, feed=status, changed=changed, settings=settings, on_warned_rivers=ahead
            )
            report.findings.extend(Finding(SETTINGS_FILE, problem) for problem in problems)
        except InputError as error:
            # A slip in site.toml during a flood must not stop the warnings.
            status = status._replace(problems=(*status.problems, str(error)))
            report = self._builder.build(self._now, feed=status, settings=self._settings)
            message = joined([error.finding.message, _("The last good one is used.")])
            report.findings.append(error.finding._replace(message=message))
        self._settings = self._builder.settings or self._settings
        self._delivery_worker.built(report, self._settings, self._status)
        self._build_log.enter(report)
        if present := self._real_time():
            record_misdated_files(self._site, report.findings, present)

    def _end_head_start(self) -> None:
        if self._head_start:
            self._head_start.finish()

    def _real_time(self) -> datetime | None:
        """The latest that it can be. None while the feed's clock is yet to be read, and where time is replayed."""
        if self._poller:
            feed_clock = self._poller.feed_clock
            return feed_clock and max(feed_clock, self._clock())
        return None if self._now or self._settings.now else self._clock()

    def _deploy(self) -> None:
        publisher = self._publisher
        if publisher is None:
            return
        try:
            self._publish(publisher, Caution.UNATTENDED)
        except Behind as behind:
            self._recover(publisher, behind)
            # What is still left out is left out by this site's own files, and must not stop other rivers' warnings.
            self._publish(publisher, Caution.HOLDING)

    def _recover(self, publisher: Publisher, behind: Behind) -> None:
        try:
            recovered = recover(self._site, publisher, behind)
        except OSError as error:
            log.error(_("telegrams from the published site cannot be stored: {error}", error=error))
            return
        if recovered:
            log.warning(_("recovered {count} telegrams from the published site", count=len(recovered)))
        orders = orders_at_target(publisher.target, behind.records)
        if recovered or any(order.town not in self._settings.speaks_for for order in orders):
            self._build(None, orders)

    def _publish(self, publisher: Publisher, caution: Caution) -> None:
        verify = time.monotonic() - self._verified > _VERIFY_EVERY
        try:
            with self._delivery_worker.deploying():
                self._end_head_start()
                outcome = publish(self._site, publisher, caution, verify)
        except Behind as behind:
            if behind.records:
                raise
            log.info(_("another publisher's build is later, and is left in place"))
            return
        except HeldBack:
            self._note_verified(verify)
            raise
        self._note_verified(verify)
        self._presence.deployed()
        written, deleted = len(outcome.uploaded), len(outcome.deleted)
        log.info(_("deployed: {written} objects written, {deleted} deleted", written=written, deleted=deleted))

    def _note_verified(self, verified: bool) -> None:
        if verified:
            self._verified = time.monotonic()
