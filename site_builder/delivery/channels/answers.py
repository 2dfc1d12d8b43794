"""What came of one attempt, in words that hold no address and no secret."""

import logging
import re
import socket
import ssl
import threading
from enum import Enum, auto
from typing import NamedTuple
from urllib.parse import urlsplit

from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.wording.letters import one_line
from site_builder.messages import _
from site_builder.sources.config.recipients import Recipient

TIMEOUT = 30.0
# A server that is slow to answer has most likely taken the message, and giving up on it would send a second copy.
FINAL_REPLY_WAIT = 600.0  # To mail's final dot: RFC 5321, 4.5.3.2.6.
CHAT_REPLY_WAIT = 120.0
# The endpoint is gone, or will never take this message, and those behind it must not wait for ever.
_FINAL = (400, 410, 413, 422)
_ADDRESS = re.compile(r"\S+@\S+|\w+://\S+")


class Obstacle(Enum):
    """What stood in a message's way, where the answer shows it."""

    NO_CONNECTION = auto()
    CERTIFICATE = auto()
    BUSY = auto()  # Too many connections, or too many messages for now.
    SENDER = auto()  # The login, the sender or this machine is refused.
    POLICY = auto()  # A quota or a filter, met once the message was handed over.
    ADDRESS = auto()
    CONTENT = auto()
    GONE = auto()  # A webhook's 410.


class Handover:
    """Lets the dispatcher call a mail back, up to the moment when its text goes to the server."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._has_begun = self._is_withdrawn = False

    def begin(self) -> bool:
        """Whether the text may still be sent."""
        with self._turn:
            self._has_begun |= not self._is_withdrawn
            return not self._is_withdrawn

    def withdraw(self) -> bool:
        """Returns whether it is too late."""
        with self._turn:
            self._is_withdrawn = True
            return self._has_begun


class Answer(NamedTuple):
    outcome: DeliveryOutcome
    summary: str  # The product's own words, or a status code: all that a log is given.
    words: str = ""  # The server's.
    retry_after: float = 0
    form_follows: bool = False
    obstacle: Obstacle | None = None

    @property
    def was_turned_away(self) -> bool:
        """Whether the server had no room for any message, whatever this one was."""
        return self.obstacle in (Obstacle.BUSY, Obstacle.NO_CONNECTION)

    @property
    def text(self) -> str:
        return f"{self.summary} {self.words}".strip()


def after_refusal(http_status: int) -> DeliveryOutcome:
    return DeliveryOutcome.FAILED if http_status in _FINAL else DeliveryOutcome.PENDING


def keep_out_of_logs(*libraries: str) -> None:
    """These libraries' loggers name each URL, and a webhook's or a chat's URL is a secret."""
    for library in libraries:
        logging.getLogger(library).propagate = False
        logging.getLogger(library).addHandler(logging.NullHandler())


def scrubbed(text: str, recipient: Recipient) -> str:
    """A server may repeat what it was given."""
    private = [recipient.address, recipient.secret]
    if recipient.server:
        private += [recipient.server.password, recipient.server.user]
    else:
        private += urlsplit(recipient.address).path.split("/")
    for value in private:
        if len(value) > 3:
            text = text.replace(value, "…")
    return _ADDRESS.sub("…", one_line(text[:1000]))[:200]


def unreached(error: BaseException) -> Answer:
    """The answer for a server that was not reached, worded by the kind of the error alone, since its text may name
    the address.
    """
    causes = {
        ssl.SSLCertVerificationError: _("the certificate is not trusted; see SSL_CERT_FILE"),
        TimeoutError: _("timed out"),
        ssl.SSLError: _("TLS failed"),
        ConnectionRefusedError: _("connection refused"),
        socket.gaierror: _("the host's name is not found"),
        ConnectionError: _("the connection was lost"),
    }
    origin: BaseException | None = error
    while origin:
        for kind, cause in causes.items():
            if isinstance(origin, kind):
                return Answer(DeliveryOutcome.PENDING, cause)
        origin = origin.__cause__ or origin.__context__
    return Answer(DeliveryOutcome.PENDING, _("not sent: {kind}", kind=type(error).__name__))
