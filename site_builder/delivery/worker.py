"""Delivery as a watcher sees it: a thread that is handed each build, and never keeps the watcher waiting."""

import logging
import os
import socket
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from datetime import datetime
from hashlib import sha256
from pathlib import Path

from site_builder.build import Builder
from site_builder.delivery.channels.pdf_forms import Forms
from site_builder.delivery.dispatch import Dispatcher
from site_builder.delivery.outbox import Addressee, Outbox, has_outbox, is_damage, set_aside
from site_builder.delivery.planning import Look, Planner, addressee_of, audience, moment_of
from site_builder.delivery.receipts import FAULTS, delivery_problems
from site_builder.delivery.rules.news import Circumstances
from site_builder.delivery.stale_alarm import tell_operators
from site_builder.delivery.standby import Entries, Standby
from site_builder.delivery.usable_recipients import has_recipients, unserved, working_roster
from site_builder.findings import Finding
from site_builder.messages import _
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.pipeline.engine.listing import stamp_of
from site_builder.pipeline.report import Report
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.recipients import RECIPIENTS_FILE, Roster
from site_builder.sources.config.settings import SETTINGS_FILE, Settings

STALLED_AFTER = 5.0  # How long a deploy may last before the site is read without the watcher.
LOOK_EVERY = 1.0
_PAGES_FIRST = 2.0  # How long messages give way to a build and its deploy.
_ONCE = 40.0  # So that a run ends before cron's next minute.
_STOPPING = 3.0
_REVIEW_EVERY = 1.0
_PRUNE_EVERY = 3600.0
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
        self._slow_deploy_builder = SlowDeployBuilder(site, now, self._take)
        self._publishing = False
        self._gives_way_until = 0.0
        self._fresh_at: datetime | None = None
        self._has_tried = False  # A round has ended, so a stale site is no longer just this start's lateness.
        self._ends_at: float | None = None
        self._problems: tuple[str, ...] | None = None
        self._published_problems: tuple[str, ...] = ()

    @property
    def problems(self) -> tuple[str, ...]:
        """Problems with delivery. They are for the heartbeat, so they name nobody."""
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
            return self._slow_deploy_builder.during_deploy(self._look)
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
        session, last_error = None, ""
        while True:
            try:
                session = session or OutboxSession(self._site, self._target, self._interval, self._once, self._wake.set)
                self._work(session)
                break
            except Exception as error:  # Nobody is watching: whatever it was, the outbox is tried again.
                if repr(error) != last_error:
                    log.error(_("delivery failed: {error}", error=repr(error)))
                last_error = repr(error)
                if is_damage(error):
                    if session:
                        session.close()
                    session = None
                    set_aside(self._site)
                    continue
                self._report((_("messages cannot be sent: {kind}", kind=type(error).__name__),))
                if self._ends_at:
                    break
                time.sleep(1)
        if session:
            session.close()

    def _work(self, session: "OutboxSession") -> None:
        reviewed, last_turn = 0.0, time.monotonic()
        while True:
            self._wake.clear()
            ends_at, now = self._ends_at, time.monotonic()
            # Rounds that follow one another with no pause must not keep a message waiting.
            may_wait = now - last_turn < _PAGES_FIRST and not session.has_backlog
            if now < self._gives_way_until and may_wait:
                self._wake.wait(0.1)
                continue
            last_turn = now
            session.plan(self._look)
            is_review = now - reviewed > _REVIEW_EVERY
            if self._has_tried and (is_review or ends_at) and self._settings.now is None:
                session.mind_the_site(self._settings, self._fresh_at, self._settings.clock(self._now))
            session.send(starting=self._once or ends_at is None)
            is_over = ends_at is not None and (session.idle or now > ends_at)
            if is_review or is_over:
                reviewed = now
                self._report(delivery_problems(self._site, self._now))
            if is_over:
                return
            self._wake.wait(0.1 if session.sending else 0.5)
            time.sleep(0.01)  # Answers that come together are written together.

    def _report(self, problems: tuple[str, ...]) -> None:
        if problems != self._problems:
            self._problems = problems
            self._on_problems()


class OutboxSession:
    """Plans and sends for as long as the outbox stays open. It is used on the worker's thread alone."""

    def __init__(self, site: Path, target: str | None, interval: float, once: bool, wake: Callable[[], None]) -> None:
        self._site, self._interval = site, interval
        self._outbox, self._forms = Outbox(site), Forms(site)
        self._dispatcher = Dispatcher(self._outbox, self._forms, wake)
        self._dispatcher.retrying = not once
        with self._outbox.database:
            self._outbox.note("seed", self._outbox.fact("seed") or os.urandom(8).hex())
        # A copy of the site's folder is another machine.
        self._machine = sha256(repr((socket.gethostname(), site, self._outbox.fact("seed"))).encode()).hexdigest()[:12]
        self._standby = Standby(target, self._machine, wake, site) if target else None
        self._gazetteer = read_places(site)[0]
        self._roster = Roster({}, [])
        self._roster_stamp: object = object()
        self._reported: set[Finding] = set()
        self._planned: tuple[Look, Circumstances] | None = None
        self._restarted = not once
        self._pruned = -float("inf")

    @property
    def has_backlog(self) -> bool:
        return bool(self._dispatcher.due)

    @property
    def sending(self) -> bool:
        return bool(self._dispatcher.in_flight) or self.has_backlog

    @property
    def idle(self) -> bool:
        return not self.sending and (self._standby is None or self._standby.idle)

    def plan(self, look: Look | None) -> None:
        """Writes the messages that a new build, or a new recipients.toml, calls for."""
        stamp = None
        with suppress(OSError):
            # The settings say which town an entry means if it names none.
            stamp = [stamp_of((self._site / name).stat()) for name in (RECIPIENTS_FILE, SETTINGS_FILE)]
        edited = stamp != self._roster_stamp
        if edited:
            self._roster, self._roster_stamp = working_roster(self._site), stamp
            self._dispatcher.retry_now()
        is_new = look is not None and (self._planned is None or look is not self._planned[0])
        if look and is_new:
            with self._outbox.database:
                moment = moment_of(self._outbox, look, self._machine, self._interval, self._restarted)
                self._plan(look, moment)
            self._planned, self._restarted = (look, moment), False
        elif edited and self._planned:
            with self._outbox.database:
                self._plan(*self._planned)
        if self._standby and look and (is_new or edited):
            self._standby.drill, self._standby.has_news = look.settings.drill, True

    def _plan(self, look: Look, moment: Circumstances) -> None:
        recipients = self._roster.recipients.values()
        failed = Planner(self._site, self._outbox, look, moment, self._gazetteer).plan(recipients)
        findings = [*self._roster.findings, *unserved(recipients, look.report, look.settings, self._gazetteer)]
        for code in failed:
            findings.append(Finding(RECIPIENTS_FILE, _("the message for {code} could not be made.", code=code)))
        for finding in findings:
            if finding not in self._reported:
                log.log(logging.INFO if finding.note else logging.WARNING, "%s", finding)
        self._reported = set(findings)
        self._outbox.note(FAULTS, any(not finding.note for finding in findings))
        if time.monotonic() - self._pruned > _PRUNE_EVERY and not self._dispatcher.in_flight:
            self._outbox.prune()
            self._pruned = time.monotonic()
        self._dispatcher.reload()

    def mind_the_site(self, settings: Settings, fresh_at: datetime | None, now: datetime) -> None:
        with self._outbox.database:
            if tell_operators(self._outbox, self._roster.recipients.values(), settings, fresh_at, now):
                self._dispatcher.reload()

    def send(self, starting: bool = True) -> None:
        """Takes in the answers that have come, and starts the attempts that are due."""
        dispatcher, standby = self._dispatcher, self._standby
        answered = dispatcher.collect()
        if standby:
            standby.has_news |= answered
            self._adopt(standby.answer())
            wanted = [*dispatcher.in_flight, *(dispatcher.due if starting else ())]
            standby.ask(frozenset(message.key for message in wanted), self._outbox.settled)
        if starting:
            dispatcher.start(self._roster.recipients, standby.allows if standby else lambda _key: True)

    def _adopt(self, later: Entries) -> None:
        if not later or self._planned is None:
            return
        look, moment = self._planned
        listed: dict[tuple[str, str], Addressee] = {}
        for recipient in audience(self._roster.recipients.values(), look.settings):
            to = addressee_of(recipient, look.settings)
            listed |= {(to.key, code): to for code in recipient.places}
        ours = later.keys() & listed.keys()
        with self._outbox.database:
            for key, code in sorted(ours):
                self._outbox.adopt(listed[key, code], code, later[key, code])
            if ours:
                self._plan(look, moment)

    def close(self) -> None:
        self._forms.close()
        with closing(self._outbox), suppress(sqlite3.Error):
            self._dispatcher.hold_the_unanswered()


class SlowDeployBuilder:
    """Builds the site while a deploy holds the watcher up, so that a target that hangs holds no message back.

    Its builds write nothing, since the deploy is reading output/. The first costs about as much as `check`.
    """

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
