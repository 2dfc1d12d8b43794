"""One run's work on the outbox, a step at a time. It all happens on the courier's thread."""

import logging
import os
import socket
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime
from hashlib import sha256
from pathlib import Path

from site_builder.delivery.channels.pdf_forms import Forms
from site_builder.delivery.dispatch import Dispatcher
from site_builder.delivery.outbox import Addressee, Outbox
from site_builder.delivery.planning import Look, Planner, addressee_of, audience, moment_of
from site_builder.delivery.receipts import FAULTS
from site_builder.delivery.rules.news import Circumstances
from site_builder.delivery.stale_alarm import tell_operators
from site_builder.delivery.standby import Entries, Standby
from site_builder.delivery.usable_recipients import unserved, working_roster
from site_builder.findings import Finding
from site_builder.messages import _
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.recipients import RECIPIENTS_FILE, Roster
from site_builder.sources.config.settings import Settings

_PRUNE_EVERY = 3600.0
log = logging.getLogger(__name__)


def _stamp(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


class Shift:
    def __init__(self, site: Path, target: str | None, interval: float, once: bool, wake: Callable[[], None]) -> None:
        self._site, self._interval = site, interval
        self._outbox, self._forms = Outbox(site), Forms(site)
        self._dispatcher = Dispatcher(self._outbox, self._forms, wake)
        self._dispatcher.retrying = not once
        with self._outbox.database:
            self._outbox.note("seed", self._outbox.fact("seed") or os.urandom(8).hex())
        # A copy of the site's folder is another machine.
        self._machine = sha256(repr((socket.gethostname(), site, self._outbox.fact("seed"))).encode()).hexdigest()[:12]
        self._standby = Standby(target, self._machine, wake) if target else None
        self._gazetteer = read_places(site)[0]
        self._roster, self._roster_stamp = Roster({}, []), object()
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
        stamp = _stamp(self._site / RECIPIENTS_FILE)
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
