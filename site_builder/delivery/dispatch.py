"""Sends what the outbox holds: in order for each recipient, and each recipient apart from the others."""

import logging
import random
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from typing import NamedTuple

from site_builder.delivery.channels.answers import TIMEOUT, Answer
from site_builder.delivery.channels.pdf_forms import Forms
from site_builder.delivery.channels.routes import send
from site_builder.delivery.outbox import Addressee, DeliveryOutcome, Outbox, WaitingMessage
from site_builder.delivery.wording.letters import Letter
from site_builder.messages import _
from site_builder.sources.config.recipients import Recipient

FORM = "form"  # The type of a mail that brings the PDF which its message could not wait for.
FIRST_RETRY = 5.0
LONGEST_RETRY = 300.0
GIVE_UP_AFTER = 86400.0
FORM_WAIT = 5.0
_AT_ONCE = 16
_SLOW = 0.4  # An attempt that has taken this long no longer counts against _AT_ONCE, so that hangs block nobody.
_ABANDONED = TIMEOUT * 1.5  # A server that drips bytes never reaches a socket's time-out.
_UNLISTED_FOR = 120.0
_LATE = 600.0
Form = Future[bytes | None]
log = logging.getLogger(__name__)


class _Attempt(NamedTuple):
    message: WaitingMessage
    began: float
    answer: Future[Answer]


def _lane(message: WaitingMessage) -> tuple[str, bool]:
    """A form that is slow to print must not hold up the next message."""
    return message.recipient, message.type == FORM


def pause_before_retry(attempts: int, retry_after: float) -> float:
    """Spread a little, so that many who were refused together do not return together."""
    back_off = FIRST_RETRY * 2.0 ** min(attempts - 1, 10) * random.uniform(0.8, 1)
    return min(max(back_off, retry_after), LONGEST_RETRY)


def _remarking(letter: Letter, remark: str) -> Letter:
    return letter.model_copy(update={"footer": f"{remark}\n{letter.footer}"})


def _with_form(recipient: Recipient, message: WaitingMessage, letter: Letter, form: Form) -> Answer:
    with suppress(TimeoutError):
        form.result(TIMEOUT if message.type == FORM else max(message.queued + FORM_WAIT - time.time(), 0))
    if not form.done():
        if message.type == FORM:
            return Answer(DeliveryOutcome.PENDING, _("the PDF is not ready"))
        answer = send(recipient, message.id, _remarking(letter, "発表文（PDF）は、できしだい別のメールで送ります。"))
        return answer._replace(form_follows=True)
    answer = Answer(DeliveryOutcome.FAILED, _("the PDF could not be made"))
    if form.result():
        answer = send(recipient, message.id, letter, form.result())
    if (
        answer.outcome is DeliveryOutcome.FAILED and message.type != FORM
    ):  # A phone's mailbox may refuse any attachment.
        answer = send(recipient, message.id, _remarking(letter, "発表文（PDF）は、添付できませんでした。"))
        return answer._replace(words=f"{answer.words} (without the PDF)")
    return answer


class Dispatcher:
    """Its methods are for the outbox's thread. Each attempt has a thread of its own, which touches no file."""

    def __init__(self, outbox: Outbox, forms: Forms, wake: Callable[[], None]) -> None:
        self._outbox, self._forms, self._wake = outbox, forms, wake
        self._attempts: dict[tuple[str, bool], _Attempt] = {}
        self._next_try: dict[str, float] = {}  # Forgotten at a start, so that cron's every run tries.
        self._first: list[WaitingMessage] = []
        self._known: set[str] = set()
        self.retrying = True
        self.reload()

    def reload(self) -> None:
        """Call after the outbox has changed."""
        first: dict[tuple[str, bool], WaitingMessage] = {}
        waiting = self._outbox.waiting()
        for message in waiting:
            ahead = first.setdefault(_lane(message), message)
            if message.id not in self._known:  # Level 5 must not sit out an earlier message's back-off.
                self._next_try.pop(ahead.id, None)
        self._known = {message.id for message in waiting}
        self._first = sorted(first.values(), key=lambda message: message.attempts)

    def retry_now(self) -> None:
        self._next_try.clear()

    @property
    def in_flight(self) -> list[WaitingMessage]:
        return [attempt.message for attempt in self._attempts.values()]

    @property
    def due(self) -> list[WaitingMessage]:
        now = time.monotonic() if self.retrying else 0
        free = [message for message in self._first if _lane(message) not in self._attempts]
        return [message for message in free if self._next_try.get(message.id, 0) <= now]

    def start(self, recipients: Mapping[str, Recipient], allowed: Callable[[str], bool]) -> None:
        now = time.monotonic()
        room = _AT_ONCE - len([attempt for attempt in self._attempts.values() if now - attempt.began < _SLOW])
        for message in [message for message in self.due if allowed(message.key)][: max(room, 0)]:
            letter, recipient = self._outbox.letter(message.letter), recipients.get(message.recipient)
            attempt = self._attempts[_lane(message)] = _Attempt(message, now, Future())
            if recipient is None or (letter.drill and not recipient.drill):
                outcome = (
                    DeliveryOutcome.FAILED if time.time() - message.queued > _UNLISTED_FOR else DeliveryOutcome.PENDING
                )
                attempt.answer.set_result(Answer(outcome, _("no longer asked for in recipients.toml")))
                continue
            form = self._forms.of(letter.bulletins[0]) if recipient.pdf and letter.bulletins else None
            threading.Thread(target=self._try, args=(attempt, recipient, letter, form), daemon=True).start()

    def _try(self, attempt: _Attempt, recipient: Recipient, letter: Letter, form: Form | None) -> None:
        message = attempt.message
        delay = time.time() - message.queued
        if delay > _LATE:
            warning = f"※このお知らせは、送信が約{delay / 60:.0f}分遅れました。状況が変わっていることがあります。"
            letter = letter.model_copy(update={"text": f"{warning}\n\n{letter.text}"})
        answer = _with_form(recipient, message, letter, form) if form else send(recipient, message.id, letter)
        attempt.answer.set_result(answer)
        self._wake()

    def collect(self) -> bool:
        """Writes the receipts of the attempts that have ended. Returns whether there were any."""
        answers = {}
        for lane, attempt in self._attempts.items():
            if attempt.answer.done():
                answers[lane] = attempt.answer.result()
            elif time.monotonic() - attempt.began > _ABANDONED:
                answers[lane] = Answer(DeliveryOutcome.PENDING, _("timed out"))
        if not answers:
            return False
        with self._outbox.database:
            for lane, answer in answers.items():
                self._record(self._attempts[lane].message, answer)
        for lane in answers:
            del self._attempts[lane]
        self.reload()
        return True

    def _record(self, message: WaitingMessage, answer: Answer) -> None:
        outbox, outcome, now = self._outbox, answer.outcome, time.time()
        if outcome is DeliveryOutcome.PENDING and message.attempts and now - message.queued > GIVE_UP_AFTER:
            outcome = DeliveryOutcome.FAILED
        outbox.record(message.id, outcome, answer.text, now)
        level = logging.INFO if outcome is DeliveryOutcome.ACCEPTED else logging.WARNING
        about = {"id": message.id, "name": message.recipient, "outcome": outcome.word, "answer": answer.summary}
        log.log(level, _("message {id} to {name}: {outcome} ({answer})", **about))
        if outcome is DeliveryOutcome.PENDING:
            self._next_try[message.id] = time.monotonic() + pause_before_retry(message.attempts + 1, answer.retry_after)
            return
        self._next_try.pop(message.id, None)
        outbox.settle(message, outcome, now)
        if answer.form_follows and outcome is DeliveryOutcome.ACCEPTED:
            letter = outbox.letter(message.letter)
            text = f"先ほどのお知らせの発表文（PDF）です。新しい発表ではありません。\n\n{letter.text}"
            letter = letter.model_copy(update={"type": FORM, "subject": f"【PDF】{letter.subject}", "text": text})
            to = Addressee(message.recipient, message.key, message.route)
            outbox.add(to, message.place, f"{message.event} {FORM}", letter, outbox.file(letter))
