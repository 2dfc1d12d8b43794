"""Sends what the outbox holds, each recipient apart from the others. send_order.py says in what order."""

import logging
import random
import time
from collections import defaultdict
from collections.abc import Callable, Mapping

from site_builder.delivery.attempt import Attempt, Form
from site_builder.delivery.changed_routes import is_gone, note_gone
from site_builder.delivery.channels.answers import FINAL_REPLY_WAIT, Answer, Obstacle
from site_builder.delivery.channels.pdf_forms import Forms
from site_builder.delivery.mail_pace import MailPace
from site_builder.delivery.outbox import Addressee, DeliveryOutcome, Outbox, WaitingMessage
from site_builder.delivery.send_order import (
    FORM,
    REFUSALS_BEFORE_A_GRAVER,
    MessageQueue,
    QueueKey,
    queue_key,
    queues_of,
)
from site_builder.delivery.wording.follow_ups import late_form, overtaking, repeated
from site_builder.delivery.wording.letters import Letter
from site_builder.messages import _
from site_builder.sources.config.recipients import Recipient, Route

FIRST_RETRY = 5.0
LONGEST_RETRY = 300.0
GIVE_UP_AFTER = 86400.0
FORM_WAIT = 5.0
_AT_ONCE = 16
_SLOW = 0.4  # An attempt that has taken this long no longer counts against _AT_ONCE, so that hangs block nobody.
_HANGING = 5.0  # After this long, it no longer holds up a graver message to the same recipient.
_HANGING_FOR_LONG = 60.0  # And after this long, any later message.
_UNLISTED_FOR = 120.0
_HELD = "held"  # The outbox's note of when each message may next be tried, where a restart must not hasten that.
log = logging.getLogger(__name__)


def pause_before_retry(attempts: int, retry_after: float) -> float:
    """Spread a little, so that many who were refused together do not return together."""
    back_off = FIRST_RETRY * 2.0 ** min(attempts - 1, 10) * random.uniform(0.8, 1)
    return min(max(back_off, retry_after), LONGEST_RETRY)


class Dispatcher:
    """Sends the messages that wait. Its methods are for the outbox's thread."""

    def __init__(self, outbox: Outbox, forms: Forms, wake: Callable[[], None]) -> None:
        self._outbox, self._forms, self._wake = outbox, forms, wake
        self._attempts: dict[str, Attempt] = {}
        self._queues: dict[QueueKey, MessageQueue] = {}
        self._letters: dict[str, Letter] = {}
        self._known: set[str] = set()
        self._next_try: dict[str, float] = {}  # Forgotten at a start, so that cron's every run tries.
        self._held: dict[str, float] = outbox.fact(_HELD, {})
        self._just_refused: set[str] = set()  # Each may be overtaken once, before it is tried again.
        self._turned_away: set[str] = set()  # These wait for a free slot at the mail server.
        self._recipients: Mapping[str, Recipient] = {}
        self._pace = MailPace(outbox.mail_tried_since(time.time() - 60))
        self.retrying = True
        self.reload()

    def reload(self) -> None:
        """Call after the outbox has changed."""
        waiting = self._outbox.waiting()
        digests = {message.letter for message in waiting}
        self._letters = {digest: self._letters.get(digest) or self._outbox.letter(digest) for digest in digests}
        self._queues = queues_of(waiting, self._gravity)
        for queue in self._queues.values():
            if queue.messages[-1].id not in self._known:  # Level 5 must not sit out an earlier message's back-off.
                self._next_try.pop(queue.first.id, None)
        self._known = {message.id for message in waiting}

    def _gravity(self, message: WaitingMessage) -> int:
        return self._letters[message.letter].gravity

    def retry_now(self) -> None:
        self._next_try.clear()

    @property
    def in_flight(self) -> list[WaitingMessage]:
        return [attempt.message for attempt in self._attempts.values()]

    @property
    def due(self) -> list[WaitingMessage]:
        """At most one message for each recipient, and one form. The gravest come first."""
        under_way = defaultdict(list)
        for attempt in self._attempts.values():
            under_way[attempt.message.recipient, attempt.message.type == FORM].append(attempt)
        due: dict[tuple[str, bool], WaitingMessage] = {}
        for (name, _place, is_form), queue in self._queues.items():
            if (name, is_form) not in due and (message := self._next_of(queue, under_way.get((name, is_form), []))):
                due[name, is_form] = message
        return list(due.values())

    def _next_of(self, queue: MessageQueue, under_way: list[Attempt]) -> WaitingMessage | None:
        """`under_way` has the attempts to the same recipient, about any place."""
        if not all(attempt.age > _HANGING for attempt in under_way):
            return None
        # These may have arrived already: a server is slow to answer, or was when the last run ended.
        unanswered = {attempt.message.id for attempt in under_way}
        unanswered |= {message.id for message in queue.messages if self._held.get(message.id, 0) > time.time()}
        if any(message.id in unanswered for message in queue.messages):
            return self._past_the_unanswered(queue, unanswered)
        if any(attempt.gravity > queue.gravity for attempt in under_way):
            return None
        if self._is_time_for(queue.first):
            return queue.first
        return queue.overtaker() if queue.first.id in self._just_refused else None

    def _past_the_unanswered(self, queue: MessageQueue, unanswered: set[str]) -> WaitingMessage | None:
        """The gravest later message, unless the answer to an earlier one is still worth waiting for."""
        last = max(index for index, message in enumerate(queue.messages) if message.id in unanswered)
        later = max(queue.messages[last + 1 :], key=self._gravity, default=None)
        if later is None or not self._is_time_for(later):
            return None
        hanging = self._attempts.get(queue.messages[last].id)
        if hanging is None or self._gravity(later) > hanging.gravity or hanging.age > _HANGING_FOR_LONG:
            return later
        return None

    def _is_time_for(self, message: WaitingMessage) -> bool:
        return self._next_try.get(message.id, 0) <= (time.monotonic() if self.retrying else 0)

    def start(self, recipients: Mapping[str, Recipient], allowed: Callable[[str], bool]) -> None:
        self._recipients = recipients
        room = _AT_ONCE - sum(attempt.age < _SLOW for attempt in self._attempts.values())
        mail_has_room = True
        for message in self.due:
            if room <= 0:
                break
            letter, recipient = self._letters[message.letter], recipients.get(message.recipient)
            if not allowed(message.key):
                continue
            if answer := self._answer_without_sending(message, letter, recipient):
                self._attempts[message.id] = Attempt(message=message, gravity=letter.gravity)
                self._attempts[message.id].answer.set_result(answer)
                self._just_refused.discard(self._queues[queue_key(message)].first.id)
                continue
            assert recipient is not None
            form = self._forms.of(letter.bulletins[0]) if recipient.pdf and letter.bulletins else None
            if form and not form.done() and (message.type == FORM or time.time() - message.queued < FORM_WAIT):
                continue
            if recipient.server:
                if mail_has_room:
                    ages = self._mail_connection_ages()
                    mail_has_room = self._pace.has_room(recipient.server, len(ages), sum(age < _SLOW for age in ages))
                if not mail_has_room:
                    continue
                self._pace.note_start()
            self._begin(message, recipient, letter, form)
            room -= 1

    def _answer_without_sending(
        self, message: WaitingMessage, letter: Letter, recipient: Recipient | None
    ) -> Answer | None:
        if recipient is None or (letter.drill and not recipient.drill):
            is_for_good = time.time() - message.queued > _UNLISTED_FOR
            outcome = DeliveryOutcome.FAILED if is_for_good else DeliveryOutcome.PENDING
            return Answer(outcome, _("no longer asked for in recipients.toml"))
        if recipient.route is Route.WEBHOOK and is_gone(self._outbox, recipient):
            return Answer(DeliveryOutcome.FAILED, _("not sent, since this endpoint has answered 410"))
        return None

    def _mail_connection_ages(self) -> list[float]:
        return [attempt.age for attempt in self._attempts.values() if attempt.route is Route.MAIL]

    def _begin(self, message: WaitingMessage, recipient: Recipient, letter: Letter, form: Form | None) -> None:
        queued = self._queues[queue_key(message)].messages
        if message.type != FORM and (overtaken := queued[: queued.index(message)]):
            letter = overtaking(letter, [self._letters[other.letter] for other in overtaken])
        for other in queued:
            self._just_refused.discard(other.id)
            if other.id in self._attempts:
                self._attempts[other.id].handover.withdraw()
        self._turned_away.discard(message.id)
        attempt = self._attempts[message.id] = Attempt(message=message, gravity=letter.gravity, route=recipient.route)
        attempt.start(recipient, letter, form, self._wake)

    def collect(self) -> bool:
        """Writes the receipts of the attempts that have ended. Returns whether there were any."""
        ended = [(attempt, answer) for attempt in self._attempts.values() if (answer := attempt.result())]
        if not ended:
            return False
        with self._outbox.database:
            for attempt, answer in ended:
                self._record(attempt.message, answer)
        connections = len(self._mail_connection_ages())
        for attempt, answer in ended:
            del self._attempts[attempt.message.id]
            if attempt.route is Route.MAIL:
                self._pace.note_answer(answer, connections)
                connections -= 1
        if self._pace.is_taking_mail:
            while self._turned_away:
                self._next_try.pop(self._turned_away.pop(), None)
        self.reload()
        return True

    def _record(self, message: WaitingMessage, answer: Answer) -> None:
        outbox, outcome, now = self._outbox, answer.outcome, time.time()
        if outcome is DeliveryOutcome.PENDING and message.attempts and now - message.queued > GIVE_UP_AFTER:
            outcome = DeliveryOutcome.FAILED
        level = logging.INFO if outcome is DeliveryOutcome.ACCEPTED else logging.WARNING
        about = {"id": message.id, "name": message.recipient, "outcome": outcome.word, "answer": answer.summary}
        log.log(level, _("message {id} to {name}: {outcome} ({answer})", **about))
        if outbox.was_replaced(message.id):
            if outcome is DeliveryOutcome.ACCEPTED:
                self._restore_the_last_word(message, answer)
            return
        outbox.record(message.id, outcome, answer.text, now)
        if outcome is DeliveryOutcome.PENDING:
            self._put_off(message, answer)
            return
        self._next_try.pop(message.id, None)
        outbox.settle(message, outcome, now)
        if message.type != FORM and outcome is DeliveryOutcome.ACCEPTED:
            outbox.replace_earlier(message)
        if answer.obstacle is Obstacle.GONE and message.recipient in self._recipients:
            note_gone(outbox, self._recipients[message.recipient], True)
        if answer.form_follows and outcome is DeliveryOutcome.ACCEPTED:
            self._follow(message, FORM, late_form(outbox.letter(message.letter), FORM))

    def _put_off(self, message: WaitingMessage, answer: Answer) -> None:
        queue = self._queues.get(queue_key(message))
        is_first = queue is not None and queue.first.id == message.id
        holds_up_a_graver = queue is not None and is_first and queue.holds_up_a_graver
        concerns_every_message = answer.was_turned_away or answer.retry_after > 0
        has_chances_left = message.attempts + 1 < REFUSALS_BEFORE_A_GRAVER
        if holds_up_a_graver and has_chances_left and not concerns_every_message:
            return  # It has them at once, since the graver message is waiting for that.
        self._next_try[message.id] = time.monotonic() + pause_before_retry(message.attempts + 1, answer.retry_after)
        # A filter may answer 421 to one message alone, which looks just like a busy server.
        if (is_first and not concerns_every_message) or (holds_up_a_graver and answer.obstacle is Obstacle.BUSY):
            self._just_refused.add(message.id)
        if answer.was_turned_away:
            self._turned_away.add(message.id)

    def _restore_the_last_word(self, overtaken: WaitingMessage, answer: Answer) -> None:
        """An attempt that hung has been accepted after all, and may have arrived after the one that overtook it."""
        self._outbox.record_late_acceptance(overtaken.id, answer.text, time.time())
        if latest := self._outbox.last_accepted_unless_more_wait(overtaken):
            self._follow(latest, "again", repeated(self._outbox.letter(latest.letter)))

    def _follow(self, message: WaitingMessage, event: str, letter: Letter) -> None:
        to = Addressee(message.recipient, message.key, message.route)
        self._outbox.add(to, message.place, f"{message.event} {event}", letter, self._outbox.file(letter))

    def hold_the_unanswered(self) -> None:
        """Call at the end of a run, so that the next does not repeat mail which a slow server is still taking in."""
        now = time.time()
        held = {identity: until for identity, until in self._held.items() if until > now}
        for identity, attempt in self._attempts.items():
            if attempt.handover.withdraw() and not attempt.answer.done():
                held[identity] = now + FINAL_REPLY_WAIT - attempt.age
        with self._outbox.database:
            self._outbox.note(_HELD, held)
