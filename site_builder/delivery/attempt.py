"""One attempt at a message, on a thread of its own that touches no file."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

from site_builder.delivery.channels.answers import (
    CHAT_REPLY_WAIT,
    FINAL_REPLY_WAIT,
    TIMEOUT,
    Answer,
    Handover,
    Obstacle,
)
from site_builder.delivery.channels.routes import send
from site_builder.delivery.outbox import DeliveryOutcome, WaitingMessage
from site_builder.delivery.send_order import FORM
from site_builder.delivery.wording.letters import Letter
from site_builder.messages import _
from site_builder.sources.config.recipients import Recipient, Route

Form = Future[bytes | None]
_LATE = 600.0
# A server that drips bytes never reaches a socket's time-out.
_ABANDONED_AFTER = {
    Route.MAIL: FINAL_REPLY_WAIT * 1.5,
    Route.WEBHOOK: TIMEOUT * 1.5,
    Route.APPRISE: CHAT_REPLY_WAIT * 1.5,
}


@dataclass(frozen=True, kw_only=True)
class Attempt:
    message: WaitingMessage
    gravity: int
    route: Route | None = None  # None for one that is answered without a connection.
    began: float = field(default_factory=time.monotonic)
    answer: Future[Answer] = field(default_factory=Future)
    handover: Handover = field(default_factory=Handover)

    @property
    def age(self) -> float:
        return time.monotonic() - self.began

    def result(self) -> Answer | None:
        """The attempt's answer, or None while it is under way."""
        if self.answer.done():
            return self.answer.result()
        if self.route and self.age > _ABANDONED_AFTER[self.route]:
            self.handover.withdraw()
            return Answer(DeliveryOutcome.PENDING, _("timed out"))
        return None

    def start(self, recipient: Recipient, letter: Letter, form: Form | None, on_answer: Callable[[], None]) -> None:
        def run() -> None:
            self.answer.set_result(self._send(recipient, self._dated(letter), form))
            on_answer()

        threading.Thread(target=run, daemon=True).start()

    def _dated(self, letter: Letter) -> Letter:
        delay = time.time() - self.message.queued
        if delay <= _LATE:
            return letter
        warning = f"※このお知らせは、送信が約{delay / 60:.0f}分遅れました。状況が変わっていることがあります。"
        return letter.model_copy(update={"text": f"{warning}\n\n{letter.text}"})

    def _send(self, recipient: Recipient, letter: Letter, form: Form | None) -> Answer:
        def sent(remark: str = "", attachment: bytes | None = None) -> Answer:
            remarking = letter.model_copy(update={"footer": f"{remark}\n{letter.footer}"}) if remark else letter
            return send(recipient, self.message.id, remarking, attachment, self.handover)

        if form is None:
            return sent()
        if not form.done():
            return sent("発表文（PDF）は、できしだい別のメールで送ります。")._replace(form_follows=True)
        answer = Answer(DeliveryOutcome.FAILED, _("the PDF could not be made"), obstacle=Obstacle.CONTENT)
        if form.result():
            answer = sent(attachment=form.result())
        # A phone's mailbox, or an office's filter, may refuse any attachment.
        if answer.obstacle in (Obstacle.CONTENT, Obstacle.POLICY):
            if self.message.type == FORM:
                return answer._replace(outcome=DeliveryOutcome.FAILED)
            answer = sent("発表文（PDF）は、添付できませんでした。")
            return answer._replace(words=f"{answer.words} (without the PDF)")
        return answer
