"""recipients.toml. docs/delivery.md describes it. No finding quotes a value, which may be an address or a secret."""

import base64
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from email.utils import parseaddr
from enum import StrEnum
from typing import Annotated, Any, TypeVar
from urllib.parse import quote, unquote, urlsplit

from pydantic import BeforeValidator, Field, ValidationError

from site_builder.findings import Finding, FindingKind, InputError
from site_builder.messages import _, joined, recognised
from site_builder.sources.config.toml import AreaCode, Model, Text, TownCode, line_of, narrow, parse_toml, validate
from site_builder.sources.library_causes import VALUE_CAUSES
from site_builder.sources.text import web_url

RECIPIENTS_FILE = "recipients.toml"
MOST_RECIPIENTS = 5000
_VARIABLE = re.compile(r"\$\{(\w+)\}")
_HEADING = re.compile(r"(?m)^(?=[ \t\u3000]*[\[［]{2}\s*recipients)")
# Looser than RFC 5322, as old mobile addresses have dots where it allows none.
_MAILBOX = re.compile(r"[A-Za-z0-9.!#$%&'*+/=?^_`{|}~-]+@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*")
_SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_ROUTE_KEYS = ("mail", "webhook", "secret", "apprise")
M = TypeVar("M", bound=Model)


def _listed(value: object) -> object:
    return [value] if isinstance(value, str | int) else value


class RecipientEntry(Model):
    name: Annotated[Text, Field(min_length=1, max_length=100)]
    mail: Text = ""
    webhook: Text = ""
    secret: Text = ""
    apprise: Text = ""
    municipalities: Annotated[tuple[TownCode, ...], BeforeValidator(_listed)] = ()
    rivers: Annotated[tuple[AreaCode, ...], BeforeValidator(_listed)] = ()
    from_level: Annotated[int, Field(ge=2, le=5), BeforeValidator(narrow)] = 2
    pdf: bool = False
    drill: bool = False
    operator: bool = False


class RecipientsFile(Model):
    smtp: Text = ""
    sender: Text = ""
    recipients: Annotated[tuple[dict[str, Any], ...], Field(max_length=MOST_RECIPIENTS)] = ()


class Route(StrEnum):
    MAIL = "mail"
    WEBHOOK = "webhook"
    APPRISE = "apprise"


@dataclass(frozen=True, repr=False)
class MailServer:
    scheme: str
    host: str
    port: int
    user: str
    password: str
    sender: str
    sender_name: str


@dataclass(frozen=True)
class Recipient:
    name: str
    route: Route
    address: str = field(repr=False)
    secret: str = field(repr=False)
    server: MailServer | None = field(repr=False)
    towns: tuple[str, ...]
    rivers: tuple[str, ...]
    from_level: int
    pdf: bool
    drill: bool
    operator: bool
    line: int
    fault: str = ""  # Why its route cannot be used. Its messages are still made, and wait.
    # A file's worth of data that holds this entry alone, with its variables unread.
    written: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    @property
    def places(self) -> tuple[str, ...]:
        return (*self.towns, *self.rivers)


@dataclass(frozen=True)
class Roster:
    recipients: dict[str, Recipient]
    findings: list[Finding]
    unread: frozenset[str] = frozenset()  # Names of entries that are not read whole; "" for one that has none.


def parse_recipients(text: str) -> Roster:
    """Raises if the file as a whole is unusable. A bad entry is a finding, and costs the others nothing."""
    if not text.strip():  # As a save that failed leaves it, which must not pass for a wish to tell nobody.
        raise InputError(RECIPIENTS_FILE, _("is empty. To send nothing, remove the file."))
    try:
        data = parse_toml(text, RECIPIENTS_FILE)
    except InputError as error:
        cause = _('is not valid TOML on this line. Text needs quotes, a key comes once, and a list is ["…", "…"].')
        raise InputError(RECIPIENTS_FILE, cause, error.finding.line, FindingKind.SYNTAX) from None
    return roster_of(data, text)


def roster_of(data: Mapping[str, Any], text: str = "") -> Roster:
    """`text` serves only to give findings their lines."""
    top, findings = _validated(RecipientsFile, data, text, 1)
    if not top.recipients:
        findings.append(Finding(RECIPIENTS_FILE, _("has no [[recipients]], so nobody is told."), note=True))
    server, server_fault = None, ""
    try:
        server = _mail_server(top)
    except ValueError as error:
        server_fault = str(error)
    recipients: dict[str, Recipient] = {}
    unread = set()
    if any(isinstance(value, list | dict) for value in (top.model_extra or {}).values()):
        unread.add("")  # An entry under a misspelt heading.
    for table, (section, line) in zip(top.recipients, _sections(text, len(top.recipients)), strict=True):
        try:
            recipient, remarks = _recipient(table, section, line)
            if recipient.name in recipients:
                cause = _(
                    "{name} is named twice. Receipts go by name, so give each route its own.", name=recipient.name
                )
                raise InputError(RECIPIENTS_FILE, cause, line)
        except InputError as error:
            findings.append(error.finding._replace(line=error.finding.line or line))
            unread.add(str(table.get("name", "")).strip())
            continue
        findings += remarks
        if table.keys() - RecipientEntry.model_fields.keys():
            unread.add(recipient.name)
        recipient = replace(recipient, written={"smtp": top.smtp, "sender": top.sender, "recipients": [table]})
        if recipient.route is Route.MAIL and not recipient.fault:
            recipient = replace(recipient, server=server, fault=server_fault)
            if server_fault:
                findings.append(Finding(RECIPIENTS_FILE, server_fault, line_of(text, [server_fault.split()[0]])))
        recipients[recipient.name] = recipient
    return Roster(recipients, list(dict.fromkeys(findings)), frozenset(unread))


def _sections(text: str, count: int) -> list[tuple[str, int]]:
    """Each entry's text and first line."""
    before, *parts = _HEADING.split(text)
    if len(parts) != count:  # They are inline tables.
        return [("", 0)] * count
    sections, line = [], before.count("\n") + 1
    for part in parts:
        sections.append((part, line))
        line += part.count("\n")
    return sections


def _validated(model: type[M], data: Mapping[str, Any], text: str, first_line: int) -> tuple[M, list[Finding]]:
    try:
        model.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        key = str(first["loc"][0])
        cause = first.get("ctx", {}).get("error") or recognised(first["msg"], VALUE_CAUSES)
        problem = _("{key} is wrong: {cause}.", key=key, cause=cause)
        if first["type"] == "missing" or first["input"] == "":
            problem = _("{key} is missing from this recipient.", key=key)
        raise InputError(RECIPIENTS_FILE, problem, first_line + max(line_of(text, [key]) - 1, 0)) from None
    plain_keys = {key if key.isidentifier() else "a quoted key": value for key, value in data.items()}
    return validate(model, plain_keys, RECIPIENTS_FILE, text, first_line)


def _expanded(key: str, value: Any, quoted: bool = False) -> Any:
    def lookup(match: re.Match[str]) -> str:
        found = os.environ.get(match[1], "").strip()
        if not found:
            unset = _("{key} needs the environment variable {variable}, which is not set.", key=key, variable=match[1])
            raise ValueError(unset)
        return quote(found, safe=":") if quoted else found

    if isinstance(value, list):
        return [_expanded(key, part) for part in value]
    return _VARIABLE.sub(lookup, value) if isinstance(value, str) else value


def _mail_server(top: RecipientsFile) -> MailServer:
    """An error's text starts with the key that it concerns."""
    if not top.smtp or not top.sender:
        key = "sender" if top.smtp else "smtp"
        raise ValueError(_("{key} is missing. Mail needs it, above the first recipient.", key=key))
    login, at_sign, host = top.smtp.rpartition("@")
    # A password from the environment may hold any character.
    url = _expanded("smtp", login, quoted=True) + at_sign + str(narrow(_expanded("smtp", host)))
    wrong = ValueError(_("smtp must be smtp://, smtp+starttls:// or smtps://, then [USER:PASSWORD@]HOST[:PORT]."))
    try:
        parts = urlsplit(url)
        port = parts.port or _SMTP_PORTS[parts.scheme]
    except (ValueError, KeyError):
        raise wrong from None
    if parts.scheme not in _SMTP_PORTS or not parts.hostname or parts.path.strip("/") or parts.query:
        raise wrong
    name, sender = parseaddr(str(narrow(_expanded("sender", top.sender))))
    if not _MAILBOX.fullmatch(sender):
        raise ValueError(_("sender is not a mail address."))
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    return MailServer(parts.scheme, parts.hostname, port, user, password, sender, name)


def _recipient(table: Mapping[str, Any], text: str, line: int) -> tuple[Recipient, list[Finding]]:
    try:
        data = {key: value if key in _ROUTE_KEYS else _expanded(key, value) for key, value in table.items()}
    except ValueError as error:
        raise InputError(RECIPIENTS_FILE, str(error), line) from None
    entry, findings = _validated(RecipientEntry, data, text, line)
    if "@" in entry.name or "://" in entry.name or len(entry.name.splitlines()) > 1:
        raise InputError(RECIPIENTS_FILE, _("name is shown in logs, so it must be one line and not an address."), line)
    routes = [route for route in Route if getattr(entry, route)]
    if len(routes) != 1:
        raise InputError(
            RECIPIENTS_FILE, _("{name} needs exactly one of mail, webhook and apprise.", name=entry.name), line
        )
    if not (entry.municipalities or entry.rivers or entry.operator):
        cause = _("{name} would be told nothing. Give municipalities, rivers or operator = true.", name=entry.name)
        findings.append(Finding(RECIPIENTS_FILE, cause, line))
    if entry.pdf and not entry.mail:
        cause = _("{name}: pdf goes only with mail, and is ignored.", name=entry.name)
        findings.append(Finding(RECIPIENTS_FILE, cause, line))
    if entry.secret and not _VARIABLE.search(entry.secret):
        advice = _('{name}: keep the secret out of this file, as secret = "${{NAME}}".', name=entry.name)
        findings.append(Finding(RECIPIENTS_FILE, advice, line, note=True))
    address = secret = fault = ""
    try:
        address, secret = _way(entry, routes[0])
    except ValueError as error:
        fault = str(error)
        findings.append(Finding(RECIPIENTS_FILE, joined([entry.name, fault], ": "), line))
    recipient = Recipient(
        name=entry.name,
        route=routes[0],
        address=address,
        secret=secret,
        server=None,
        towns=tuple(dict.fromkeys(entry.municipalities)),
        rivers=tuple(dict.fromkeys(entry.rivers)),
        from_level=entry.from_level,
        pdf=entry.pdf and bool(entry.mail),
        drill=entry.drill,
        operator=entry.operator,
        line=line,
        fault=fault,
    )
    return recipient, findings


def _way(entry: RecipientEntry, route: Route) -> tuple[str, str]:
    """The address and the secret."""
    address = _expanded(route, getattr(entry, route))
    if route is Route.APPRISE:
        return address, ""
    if route is Route.MAIL:
        address = str(narrow(address))
        if not _MAILBOX.fullmatch(address):
            raise ValueError(_("mail must be one address, such as name@example.jp."))
        return address, ""
    if not web_url(address):
        raise ValueError(_("webhook must start with https:// or http:// and have no spaces."))
    secret = _expanded("secret", entry.secret)
    try:
        key = base64.b64decode(secret.removeprefix("whsec_").rstrip("=") + "==")
    except ValueError:
        key = b""
    if not key or not re.fullmatch(r"(whsec_)?[A-Za-z0-9+/]+=*", secret):
        raise ValueError(_("a webhook needs a secret: whsec_ and then base64, as from `openssl rand -base64 32`."))
    return address, secret
