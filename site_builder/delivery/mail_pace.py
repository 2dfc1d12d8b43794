"""How many messages a mail server is given at once: what the operator has stated, and what its refusals show."""

import time
from collections import deque
from collections.abc import Iterable

from site_builder.delivery.channels.answers import Answer, Obstacle
from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.sources.config.mail_server import MailServer

_FIRST_BURST = 4  # Each message that is accepted adds one, so that a small server is not met with a flood.
_WIDEN_AFTER = 10  # Messages accepted in a row, before one more connection is tried.
_STALLED_AFTER = 5.0  # Seconds in which no connection has opened or closed, before one more is tried.
_JUST_NOW = 1.0
_REST = 3.0
_MINUTE = 61.0  # The server starts its minute a little later than we do.


class MailPace:
    def __init__(self, recently_tried: Iterable[float] = ()) -> None:
        """`recently_tried` has the times of an earlier run's mail, which the server still counts."""
        self._started = deque(sorted(recently_tried))
        self._learned: int | None = None
        self._accepted_in_a_row = 0
        self._accepted_at = self._rests_until = self._moved_at = -float("inf")
        self._stalls = 0

    @property
    def is_taking_mail(self) -> bool:
        """Whether a refusal just now can only mean that every slot was taken."""
        return time.monotonic() - self._accepted_at < _JUST_NOW

    def has_room(self, server: MailServer, connections: int, just_opened: int) -> bool:
        """`connections` are open now, and `just_opened` of them are too young to be called slow."""
        while self._started and time.time() - self._started[0] > _MINUTE:
            self._started.popleft()
        if server.per_minute and len(self._started) >= server.per_minute:
            return False
        if time.monotonic() < self._rests_until:
            return False
        self._widen_if_stalled(connections)
        if limits := [limit for limit in (server.connections, self._learned) if limit]:
            return connections < min(limits)
        return just_opened < _FIRST_BURST + self._accepted_in_a_row

    def _widen_if_stalled(self, connections: int) -> None:
        """A limit that one refusal taught must not leave everyone waiting behind a mail that hangs for ten minutes."""
        if not self._started and not connections:
            self._stalls = 0
        has_stalled = time.monotonic() - self._moved_at > _STALLED_AFTER * 2**self._stalls
        if self._learned and connections >= self._learned and has_stalled:
            self._learned, self._moved_at = connections + 1, time.monotonic()
            self._stalls = min(self._stalls + 1, 3)  # A server that is only slow is asked ever less often.

    def note_start(self) -> None:
        self._moved_at = time.monotonic()
        self._started.append(time.time())

    def note_answer(self, answer: Answer, connections: int) -> None:
        """`connections` counts the one that has just been answered."""
        self._moved_at = time.monotonic()
        if answer.outcome is DeliveryOutcome.ACCEPTED:
            self._accepted_at = time.monotonic()
            self._accepted_in_a_row += 1
            # The server may have been busy with others, so the limit widens again: slowly, and then ever faster.
            if self._learned and self._accepted_in_a_row >= _WIDEN_AFTER:
                has_met_no_limit = self._accepted_in_a_row > _WIDEN_AFTER * 3
                if has_met_no_limit or self._accepted_in_a_row % _WIDEN_AFTER == 0:
                    self._learned += 1
        elif answer.was_turned_away:
            self._accepted_in_a_row = 0
            if self._started:
                self._started.pop()  # A server counts only the messages that it takes.
            if connections > 1 or self.is_taking_mail:
                self._learned = max((self._learned or connections) - 1, 1)
                return
            self._learned = None  # One alone was refused, so the number of connections is not the trouble.
            if answer.obstacle is Obstacle.BUSY:
                self._rests_until = time.monotonic() + _REST
