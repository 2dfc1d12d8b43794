"""Which waiting message goes next.

A recipient's messages about one place go in the order in which they were made, and the gravest place goes first. A
later message overtakes one that cannot go. The overtaken one is then never sent, since it would be the last word, so
the overtaker quotes its subject.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from site_builder.delivery.outbox import WaitingMessage

FORM = "form"  # The type of a mail that brings the PDF which its message could not wait for.
# A refusal or two may be chance, and overtaking costs the recipient a message.
REFUSALS_BEFORE_A_GRAVER = 3
_REFUSALS_BEFORE_ANY = 4
QueueKey = tuple[str, str, bool]


def queue_key(message: WaitingMessage) -> QueueKey:
    """A form that is slow to print must not hold up the next message."""
    return message.recipient, message.place, message.type == FORM


@dataclass(frozen=True, kw_only=True)
class MessageQueue:
    """One recipient's waiting messages about one place, oldest first, each with its gravity."""

    messages: list[WaitingMessage] = field(default_factory=list)
    gravities: list[int] = field(default_factory=list)

    @property
    def first(self) -> WaitingMessage:
        return self.messages[0]

    @property
    def gravity(self) -> int:
        return max(self.gravities)

    @property
    def holds_up_a_graver(self) -> bool:
        return self.gravity > self.gravities[0]

    @property
    def rank(self) -> tuple[int, bool, int]:
        return -self.gravity, self.holds_up_a_graver, self.first.attempts

    def overtaker(self) -> WaitingMessage | None:
        """The message to try now that the first has just been refused, if any."""
        if self.first.attempts < (REFUSALS_BEFORE_A_GRAVER if self.holds_up_a_graver else _REFUSALS_BEFORE_ANY):
            return None
        later = list(zip(self.messages, self.gravities, strict=True))[1:]
        candidates = [message for message, gravity in later if gravity == self.gravity]
        if all(message.attempts >= _REFUSALS_BEFORE_ANY for message in candidates):
            candidates = self.messages[1:]
        # They take turns, since an overtaker may be unable to go as well.
        return min(candidates, key=lambda message: message.attempts, default=None)


def queues_of(
    waiting: Iterable[WaitingMessage], gravity_of: Callable[[WaitingMessage], int]
) -> dict[QueueKey, MessageQueue]:
    """Gravest first; then those whose gravest is next to go, those that have been refused least, and the oldest."""
    queues: dict[QueueKey, MessageQueue] = {}
    for message in waiting:
        queue = queues.setdefault(queue_key(message), MessageQueue())
        queue.messages.append(message)
        queue.gravities.append(gravity_of(message))
    return dict(sorted(queues.items(), key=lambda item: item[1].rank))
