"""One message to one mailbox, over a connection of its own, so that a receipt is that recipient's alone."""

import smtplib
from contextlib import closing, suppress
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formataddr, formatdate
from functools import lru_cache

from site_builder.delivery.channels.answers import TIMEOUT, Answer, scrubbed
from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.wording.letters import Letter, one_line
from site_builder.messages import _
from site_builder.network.tls import tls_for
from site_builder.sources.config.recipients import MailServer, Recipient, Route

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_AUTHENTICATION = (530, 534, 535, 538)


@lru_cache(maxsize=16)
def _content(subject: str, body: str, form: bytes | None) -> bytes:
    """All that is the same for every recipient. UTF-8, since ISO-2022-JP lacks the ～ of some rivers' names."""
    message = EmailMessage(SMTP)
    message["Subject"] = subject.replace("=?", "＝?")  # It would start an encoded word, which can hold a line break.
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(body, cte="base64")
    if form:
        message.add_attachment(form, "application", "pdf", filename="洪水予報.pdf")
    return message.as_bytes()


def _connect(server: MailServer) -> smtplib.SMTP:
    greeting = server.sender.partition("@")[2]  # Looking up this machine's own name can take seconds.
    if server.scheme == "smtps":
        return smtplib.SMTP_SSL(server.host, server.port, greeting, timeout=TIMEOUT, context=tls_for(Route.MAIL))
    return smtplib.SMTP(server.host, server.port, greeting, timeout=TIMEOUT)


def _secure(connection: smtplib.SMTP, server: MailServer) -> bool:
    """Starts TLS wherever it is offered. False if it is needed and is not."""
    connection.ehlo_or_helo_if_needed()
    if server.scheme == "smtps":
        return True
    if connection.has_extn("starttls"):
        connection.starttls(context=tls_for(Route.MAIL))
        connection.ehlo()
        return True
    exposes_password = bool(server.user) and server.host not in _LOOPBACK
    return server.scheme == "smtp" and not exposes_password


def send_mail(recipient: Recipient, identity: str, letter: Letter, form: bytes | None) -> Answer:
    server = recipient.server
    assert server is not None
    headers = (
        f"From: {formataddr((one_line(server.sender_name), server.sender))}\r\nTo: {recipient.address}\r\n"
        f"Date: {formatdate(localtime=True)}\r\nMessage-ID: <{identity}@{server.sender.partition('@')[2]}>\r\n"
    )
    content = headers.encode() + _content(letter.subject, letter.body, form)
    # A refusal of the login or the sender is the operator's to mend, and the message waits for that.
    concerns_the_message = False
    try:
        with closing(_connect(server)) as connection:
            if not _secure(connection, server):
                return Answer(DeliveryOutcome.PENDING, _("the server offers no STARTTLS"))
            if server.user:
                connection.login(server.user, server.password)
            code, words = connection.mail(server.sender)
            if code == 250:
                concerns_the_message = True
                code, words = connection.rcpt(recipient.address)
            if code in (250, 251):
                code, words = connection.data(content)
            with suppress(OSError):
                connection.putcmd("quit")  # Not waited for: the receipt is due now.
    except smtplib.SMTPResponseException as error:
        code, words = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    outcome = DeliveryOutcome.PENDING
    if concerns_the_message and code == 250:
        outcome = DeliveryOutcome.ACCEPTED
    elif concerns_the_message and code >= 500 and code not in _AUTHENTICATION:
        outcome = DeliveryOutcome.FAILED  # Mobile carriers block a sender that keeps trying dead addresses.
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    return Answer(outcome, str(code), scrubbed(text, recipient))
