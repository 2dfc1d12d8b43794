"""The keys of recipients.toml that say how mail is sent, and mail addresses as people type them."""

import re
import ssl
from dataclasses import dataclass
from email.utils import parseaddr
from pathlib import Path
from typing import Annotated
from urllib.parse import unquote, urlsplit

from pydantic import BeforeValidator, Field

from site_builder.messages import _, system_cause
from site_builder.sources.config.toml import Model, Text, narrow
from site_builder.sources.config.variables import expanded

_SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
# Looser than RFC 5322, as old mobile addresses have dots where it allows none. They are quoted when mail is sent.
_MAILBOX = re.compile(r"""("?)([A-Za-z0-9.!#$%&'*+/=?^_`{|}~-]+)\1(@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)*)""")
_NAME_AND_ADDRESS = re.compile(r"(?s)(.*)[<＜]([^<>＜＞]*)[>＞]")
_PEM = re.compile(rb"(?s)-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----")
_CERTIFICATE_LIMIT = 1_000_000
_Limit = Annotated[int, Field(ge=1), BeforeValidator(narrow)]


class MailSettings(Model):
    smtp: Text = ""
    sender: Text = ""
    smtp_certificate: Text = ""
    smtp_connections: _Limit | None = None
    smtp_per_minute: _Limit | None = None


@dataclass(frozen=True, repr=False)
class MailServer:
    scheme: str
    host: str
    port: int
    user: str
    password: str
    sender: str
    sender_name: str
    authorities: str = ""  # Certificates in PEM form, trusted in place of the system's.
    fingerprint: str = ""  # The SHA-256, in hexadecimal, of the only certificate that is trusted.
    connections: int | None = None
    per_minute: int | None = None


def plain_address(typed: str) -> str | None:
    """One mail address, in ASCII and without quotes. None if it is anything else."""
    match = _MAILBOX.fullmatch(str(narrow(typed)))
    return match[2] + match[3] if match else None


def mail_server(settings: MailSettings, site: Path) -> MailServer:
    """Raises ValueError, whose text starts with the key that it concerns."""
    if not settings.smtp or not settings.sender:
        key = "sender" if settings.smtp else "smtp"
        raise ValueError(_("{key} is missing. Mail needs it, above the first recipient.", key=key))
    login, at_sign, host = settings.smtp.rpartition("@")
    # A password from the environment may hold any character.
    url = expanded("smtp", login, quoted=True, site=site) + at_sign + str(narrow(expanded("smtp", host)))
    wrong = ValueError(_("smtp must be smtp://, smtp+starttls:// or smtps://, then [USER:PASSWORD@]HOST[:PORT]."))
    try:
        parts = urlsplit(url)
        port = parts.port or _SMTP_PORTS[parts.scheme]
    except (ValueError, KeyError):
        raise wrong from None
    if parts.scheme not in _SMTP_PORTS or not parts.hostname or parts.path.strip("/") or parts.query:
        raise wrong
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    if not (user + password).isascii():
        raise ValueError(_("smtp has a full-width or other non-ASCII character in its user or password."))
    name, sender = _sender(expanded("sender", settings.sender))
    certificate = expanded("smtp_certificate", settings.smtp_certificate)
    fingerprint = _fingerprint(certificate)
    return MailServer(
        scheme=parts.scheme,
        host=parts.hostname,
        port=port,
        user=user,
        password=password,
        sender=sender,
        sender_name=name,
        authorities=_authorities(site / certificate) if certificate and not fingerprint else "",
        fingerprint=fingerprint,
        connections=settings.smtp_connections,
        per_minute=settings.smtp_per_minute,
    )


def _sender(typed: str) -> tuple[str, str]:
    """The name is all that comes before the address: a comma or a bracket in it is not syntax."""
    if match := _NAME_AND_ADDRESS.fullmatch(typed):
        name, address = match[1].strip(), match[2]
        if quoted := re.fullmatch(r'["“](.*)["”]', name):
            name = re.sub(r"\\(.)", r"\1", quoted[1])
    else:
        name, address = parseaddr(str(narrow(typed)))
    sender = plain_address(address)
    if sender is None:
        raise ValueError(_("sender is not a mail address."))
    return name, sender


def _fingerprint(typed: str) -> str:
    """Empty if the setting names a file."""
    text = str(narrow(typed)).lower()
    if not text.startswith("sha256:"):
        return ""
    digits = re.sub(r"[:\s]", "", text.removeprefix("sha256:"))
    if not re.fullmatch(r"[0-9a-f]{64}", digits):
        raise ValueError(_("smtp_certificate needs 64 hexadecimal digits after sha256:."))
    return digits


def _authorities(path: Path) -> str:
    """The file is PEM, or DER as Windows exports it."""
    try:
        with path.open("rb") as file:
            data = file.read(_CERTIFICATE_LIMIT)
    except OSError as error:
        raise ValueError(_("smtp_certificate cannot be read: {cause}.", cause=system_cause(error))) from None
    try:
        authorities = b"\n".join(_PEM.findall(data)).decode("ascii") or ssl.DER_cert_to_PEM_cert(data)
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=authorities)
    except (ssl.SSLError, ValueError):
        raise ValueError(_("smtp_certificate gives no certificate. Name a .pem, .crt or .cer file.")) from None
    return authorities
