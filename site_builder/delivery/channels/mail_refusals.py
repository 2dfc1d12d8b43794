"""What a mail server's refusal is about.

The step does not say. Postfix checks the client and the sender only at RCPT, and Gmail and Microsoft 365 report a
sender's quota at DATA. So a refusal is final only where it plainly concerns the address or the message.
"""

import re
from enum import Enum, auto

from site_builder.delivery.channels.answers import Obstacle

_ENHANCED_STATUS = re.compile(r"(?<![\d.])[45]\.(\d{1,3}\.\d{1,3})(?!\.?\d)")  # RFC 3463, less its first digit.
_ADDRESS = re.compile(r"\S+@\S+")
_OF_THE_SENDER = re.compile(
    r"sender|client|\bfrom\b|relay(?! recipient)|rcpthosts|auth|quota|limit|too many|spf|dkim|dmarc|spam|policy"
    r"|block|blacklist|listed|denied|not (permitted|allowed)|prohibit|banned|reputation"
    r"|exceed|\brate\b|\b(helo|ehlo|ip|ptr|reverse|rbl|dnsbl)\b|tls|encrypt",
    re.IGNORECASE,
)
_OVERLOAD = re.compile(r"too many (conn|concurrent|session|mess|mail)|concurrent|\brate\b", re.IGNORECASE)
_QUOTA = re.compile(r"quota|daily|hourly|per (minute|hour|day)|sending limit|too many|\brate\b", re.IGNORECASE)
_BUSY_CODES = (421, 432)
_BUSY_STATUSES = ("3.2", "4.2", "4.5", "7.28")
_DEAD_ADDRESS_STATUSES = ("1.1", "1.2", "1.3", "1.6", "1.10", "2.1")
_BAD_MESSAGE_STATUSES = ("2.3", "3.4")  # Too large for the mailbox, or for the server. All of 5.6 is about content.


class SmtpStep(Enum):
    SENDER = auto()  # The greeting, the login and MAIL.
    RECIPIENT = auto()
    MESSAGE = auto()


def obstacle_of(step: SmtpStep, code: int, text: str) -> Obstacle | None:
    """What a refusal says is in the way, or None for a passing failure, which says nothing more than "later"."""
    words = _ADDRESS.sub("", text)
    status = match[1] if (match := _ENHANCED_STATUS.search(words)) else ""
    is_temporary = code < 500
    if code in _BUSY_CODES or (is_temporary and status in _BUSY_STATUSES):
        return Obstacle.BUSY
    is_of_one_mailbox = step is SmtpStep.RECIPIENT and status.startswith("2.")  # It must not slow everyone's mail.
    if _OVERLOAD.search(words) and not is_of_one_mailbox and (is_temporary or step is SmtpStep.SENDER):
        return Obstacle.BUSY
    if is_temporary:
        return None
    if step is SmtpStep.SENDER:
        return Obstacle.SENDER
    blames_the_sender = bool(_OF_THE_SENDER.search(words))
    is_vague = status in ("", "0.0", "1.0")
    if status in _DEAD_ADDRESS_STATUSES and not re.search(r"sender|\brate\b", words, re.IGNORECASE):
        return Obstacle.ADDRESS
    if step is SmtpStep.RECIPIENT:
        is_dead = is_vague and code in (501, 550, 551, 553) and not blames_the_sender
        return Obstacle.ADDRESS if is_dead else Obstacle.SENDER
    is_too_large = is_vague and code == 552 and not _QUOTA.search(words)
    if status in _BAD_MESSAGE_STATUSES or status.startswith("6.") or is_too_large:
        return Obstacle.CONTENT
    return Obstacle.POLICY
