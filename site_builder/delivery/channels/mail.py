"""One message to one mailbox, over a connection of its own, so that a receipt is that recipient's alone."""

import re
import smtplib
import ssl
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from email.header import Header
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formataddr, formatdate
from functools import lru_cache
from hashlib import sha256

from site_builder.delivery.channels.answers import FINAL_REPLY_WAIT, Answer, Handover, Obstacle, scrubbed, unreached
from site_builder.delivery.channels.mail_refusals import SmtpStep, obstacle_of
from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.wording.letters import Letter, one_line
from site_builder.messages import _
from site_builder.network.tls import tls_for
from site_builder.sources.config.mail_server import MailServer
from site_builder.sources.config.recipients import Recipient, Route

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_REPLY_WAIT = 50.0  # For each step before the message. With the first pause, a retry still comes within a minute.
_GOODBYE_WAIT = 0.5
_MISPLACED_DOT = re.compile(r"^\.|\.\.|\.$")


class _NoTlsError(Exception):
    """The server offers no STARTTLS, and the URL or a password calls for it."""


def _quoted(address: str) -> str:
    """An old mobile address such as taro..duty@ is valid only in quotes."""
    local, _at, domain = address.rpartition("@")
    return f'"{local}"@{domain}' if _MISPLACED_DOT.search(local) else address


def _encoded_words(header: str, text: str) -> str:
    """`EmailMessage` makes words longer than RFC 2047's 75 characters, and can lose a space where it folds."""
    text = one_line(text).replace("=?", "＝?")  # It would start an encoded word, which can hold a line break.
    return Header(text, "utf-8", maxlinelen=76, header_name=header).encode(linesep="\r\n")


def _from(server: MailServer) -> str:
    name, address = server.sender_name, _quoted(server.sender)
    if name.isascii() and "=?" not in name:
        return formataddr((one_line(name), address))
    return f"{_encoded_words('From', name)}\r\n <{address}>"


@lru_cache(maxsize=16)
def _content(subject: str, body: str, form: bytes | None) -> bytes:
    """All that is the same for every recipient. UTF-8, since ISO-2022-JP lacks the ～ of some rivers' names."""
    message = EmailMessage(SMTP)
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(body, cte="base64")
    if form:
        message.add_attachment(form, "application", "pdf", filename="洪水予報.pdf")
    return f"Subject: {_encoded_words('Subject', subject)}\r\n".encode() + message.as_bytes()


def _tls(server: MailServer) -> ssl.SSLContext:
    if server.fingerprint:
        return _unverified()  # The certificate itself is compared, before anything is said over the connection.
    return _trusting(server.authorities) if server.authorities else tls_for(Route.MAIL)


def _unverified() -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    return context


@lru_cache(maxsize=4)
def _trusting(authorities: str) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # So that the relay's own certificate will do.
    context.load_verify_locations(cadata=authorities)
    return context


@contextmanager
def _connected(server: MailServer, tls: ssl.SSLContext) -> Iterator[smtplib.SMTP]:
    """Starts TLS wherever it is offered."""
    greeting = server.sender.partition("@")[2]  # Looking up this machine's own name can take seconds.
    if server.scheme == "smtps":
        connection: smtplib.SMTP = smtplib.SMTP_SSL(
            server.host, server.port, greeting, timeout=_REPLY_WAIT, context=tls
        )
    else:
        connection = smtplib.SMTP(server.host, server.port, greeting, timeout=_REPLY_WAIT)
    with closing(connection):
        connection.ehlo_or_helo_if_needed()
        if server.scheme != "smtps" and connection.has_extn("starttls"):
            connection.starttls(context=tls)
            connection.ehlo()
        yield connection
        with suppress(OSError):  # A server with few slots frees this one only once it has said goodbye.
            _wait_up_to(connection, _GOODBYE_WAIT)
            connection.quit()


def _wait_up_to(connection: smtplib.SMTP, seconds: float) -> None:
    if connection.sock:
        connection.sock.settimeout(seconds)


def _fingerprint(connection: smtplib.SMTP) -> str:
    """Empty where there is no TLS."""
    certificate = connection.sock.getpeercert(True) if isinstance(connection.sock, ssl.SSLSocket) else None
    return sha256(certificate).hexdigest() if certificate else ""


def presented_fingerprint(server: MailServer) -> str:
    """What `smtp_certificate` would have to say to trust this server. No password and no address is given to it."""
    with _connected(server, _unverified()) as connection:
        return f"sha256:{_fingerprint(connection)}"


def _log_in(connection: smtplib.SMTP, server: MailServer) -> None:
    presented = _fingerprint(connection)
    exposes_password = bool(server.user) and server.host not in _LOOPBACK
    needs_tls = server.scheme != "smtp" or exposes_password or server.fingerprint or server.authorities
    if needs_tls and not presented:
        raise _NoTlsError
    if server.fingerprint and presented != server.fingerprint:
        raise ssl.SSLCertVerificationError
    if server.user:
        connection.login(server.user, server.password)


def _converse(recipient: Recipient, content: bytes | None, handover: Handover) -> Answer:
    """Holds the SMTP conversation. With no content it stops after RCPT, and nothing is sent."""
    server, step = recipient.server, SmtpStep.SENDER
    assert server is not None
    try:
        with _connected(server, _tls(server)) as connection:
            _log_in(connection, server)
            code, words = connection.mail(_quoted(server.sender))
            if code == 250:
                step = SmtpStep.RECIPIENT
                code, words = connection.rcpt(_quoted(recipient.address))
            if code in (250, 251) and content:
                if not handover.begin():
                    return Answer(DeliveryOutcome.PENDING, _("gave way to a graver message"))
                step = SmtpStep.MESSAGE
                _wait_up_to(connection, FINAL_REPLY_WAIT)
                code, words = connection.data(content)
    except smtplib.SMTPResponseException as error:
        code, words = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    except _NoTlsError:
        return Answer(DeliveryOutcome.PENDING, _("the server offers no STARTTLS"))
    except smtplib.SMTPNotSupportedError:
        return Answer(DeliveryOutcome.PENDING, _("the server takes no password; remove it from smtp"))
    except ssl.SSLCertVerificationError:
        untrusted = _("the certificate is not trusted; see smtp_certificate")
        return Answer(DeliveryOutcome.PENDING, untrusted, obstacle=Obstacle.CERTIFICATE)
    except OSError as error:  # Some servers turn away a connection too many without a word.
        return unreached(error)._replace(obstacle=Obstacle.NO_CONNECTION if step is SmtpStep.SENDER else None)
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    if step is not SmtpStep.SENDER and code in (250, 251):
        return Answer(DeliveryOutcome.ACCEPTED, str(code), scrubbed(text, recipient))
    obstacle = obstacle_of(step, code, text)
    outcome = DeliveryOutcome.FAILED if obstacle in (Obstacle.ADDRESS, Obstacle.CONTENT) else DeliveryOutcome.PENDING
    return Answer(outcome, str(code), scrubbed(text, recipient), obstacle=obstacle)


def send_mail(
    recipient: Recipient, identity: str, letter: Letter, form: bytes | None, handover: Handover | None = None
) -> Answer:
    server = recipient.server
    assert server is not None
    headers = (
        f"From: {_from(server)}\r\nTo: {_quoted(recipient.address)}\r\n"
        f"Date: {formatdate(localtime=True)}\r\nMessage-ID: <{identity}@{server.sender.partition('@')[2]}>\r\n"
    )
    return _converse(recipient, headers.encode() + _content(letter.subject, letter.body, form), handover or Handover())


def probe_mail(recipient: Recipient) -> Answer:
    """Whether the server would take mail for this recipient. Nothing is sent."""
    return _converse(recipient, None, Handover())
