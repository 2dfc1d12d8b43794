"""recipients.toml. docs/delivery.md describes it. No finding quotes a value, which may be an address or a secret."""

import base64
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, ValidationError

from site_builder.findings import Finding, FindingKind, InputError
from site_builder.messages import _, joined, recognised
from site_builder.sources.config.mail_server import MailServer, MailSettings, mail_server, plain_address
from site_builder.sources.config.named_places import PlaceNames
from site_builder.sources.config.settings import read_settings
from site_builder.sources.config.toml import AreaCode, Model, Text, TownCode, line_of, narrow, parse_toml, validate
from site_builder.sources.config.variables import VARIABLE, expanded
from site_builder.sources.library_causes import VALUE_CAUSES
from site_builder.sources.text import web_url

RECIPIENTS_FILE = "recipients.toml"
MOST_RECIPIENTS = 5000
_HEADING = re.compile(r"(?m)^(?=[ \t\u3000]*[\[［]{2}\s*recipients)")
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


class RecipientsFile(MailSettings):
    recipients: Annotated[tuple[dict[str, Any], ...], Field(max_length=MOST_RECIPIENTS)] = ()


class Route(StrEnum):
    MAIL = "mail"
    WEBHOOK = "webhook"
    APPRISE = "apprise"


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


def parse_recipients(text: str, site: Path | None = None) -> Roster:
    """Raises if the file as a whole is unusable. A bad entry is a finding, and costs the others nothing."""
    if not text.strip():  # As a save that failed leaves it, which must not pass for a wish to tell nobody.
        raise InputError(RECIPIENTS_FILE, _("is empty. To send nothing, remove the file."))
    try:
        data = parse_toml(text, RECIPIENTS_FILE)
    except InputError as error:
        cause = _('is not valid TOML on this line. Text needs quotes, a key comes once, and a list is ["…", "…"].')
        raise InputError(RECIPIENTS_FILE, cause, error.finding.line, FindingKind.SYNTAX) from None
    return roster_of(data, text, site)


def roster_of(data: Mapping[str, Any], text: str = "", site: Path | None = None) -> Roster:
    """`text` serves only to give findings their lines. `site` has the files that an entry may rely on."""
    top, findings = _validated(RecipientsFile, data, text, 1)
    if not top.recipients:
        findings.append(Finding(RECIPIENTS_FILE, _("has no [[recipients]], so nobody is told."), note=True))
    server, server_fault = None, ""
    try:
        server = mail_server(top, site or Path())
    except ValueError as error:
        server_fault = str(error)
    recipients: dict[str, Recipient] = {}
    unread = set()
    names, home_town = PlaceNames(site, RecipientEntry.model_fields), _home_town(site)
    mail_settings = {key: getattr(top, key) for key in MailSettings.model_fields if getattr(top, key)}
    if any(isinstance(value, list | dict) for value in (top.model_extra or {}).values()):
        unread.add("")  # An entry under a misspelt heading.
    for table, (section, line) in zip(top.recipients, _sections(text, len(top.recipients)), strict=True):
        try:
            recipient, remarks = _recipient(table, section, line, names, home_town, site)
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
        # With codes, so that the last good entry does not depend on a site.toml or a river file that has since broken.
        coded = {**table, "municipalities": list(recipient.towns), "rivers": list(recipient.rivers)}
        recipient = replace(recipient, written={**mail_settings, "recipients": [coded]})
        if recipient.route is Route.MAIL and not recipient.fault:
            recipient = replace(recipient, server=server, fault=server_fault)
            if server_fault:
                findings.append(Finding(RECIPIENTS_FILE, server_fault, line_of(text, [server_fault.split()[0]])))
        recipients[recipient.name] = recipient
    return Roster(recipients, list(dict.fromkeys(findings)), frozenset(unread))


def _home_town(site: Path | None) -> str | None:
    try:
        return read_settings(site)[0].home_town if site else None
    except InputError:  # Whoever reads the settings for their own sake reports it.
        return None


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


def _recipient(
    table: Mapping[str, Any], text: str, line: int, names: PlaceNames, home_town: str | None, site: Path | None
) -> tuple[Recipient, list[Finding]]:
    try:
        data = {key: value if key in _ROUTE_KEYS else expanded(key, value) for key, value in table.items()}
    except ValueError as error:
        raise InputError(RECIPIENTS_FILE, str(error), line) from None
    entry, findings = _validated(RecipientEntry, names.with_codes(data, RECIPIENTS_FILE, text, line), text, line)
    names_no_subject = not (entry.municipalities or entry.rivers or entry.operator)
    if names_no_subject and home_town:
        entry = entry.model_copy(update={"municipalities": (home_town,)})
    if "@" in entry.name or "://" in entry.name or len(entry.name.splitlines()) > 1:
        raise InputError(RECIPIENTS_FILE, _("name is shown in logs, so it must be one line and not an address."), line)
    routes = [route for route in Route if getattr(entry, route)]
    if len(routes) != 1:
        raise InputError(
            RECIPIENTS_FILE, _("{name} needs exactly one of mail, webhook and apprise.", name=entry.name), line
        )
    if names_no_subject and not home_town:
        cause = _("{name} would be told nothing. Give municipalities, rivers or operator = true.", name=entry.name)
        findings.append(Finding(RECIPIENTS_FILE, cause, line))
    if entry.pdf and not entry.mail:
        cause = _("{name}: pdf goes only with mail, and is ignored.", name=entry.name)
        findings.append(Finding(RECIPIENTS_FILE, cause, line))
    if entry.secret and not VARIABLE.search(entry.secret):
        advice = _('{name}: keep the secret out of this file, as secret = "${{NAME}}".', name=entry.name)
        findings.append(Finding(RECIPIENTS_FILE, advice, line, note=True))
    address = secret = fault = ""
    try:
        address, secret = _way(entry, routes[0], site)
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


def is_signing_key(secret: str) -> bool:
    try:
        key = base64.b64decode(secret.removeprefix("whsec_").rstrip("=") + "==")
    except ValueError:
        return False
    return bool(key and re.fullmatch(r"(whsec_)?[A-Za-z0-9+/]+=*", secret))


def _way(entry: RecipientEntry, route: Route, site: Path | None) -> tuple[str, str]:
    """The address and the secret."""
    address = expanded(route, getattr(entry, route), site=site)
    if route is Route.APPRISE:
        return address, ""
    if route is Route.MAIL:
        address = plain_address(address)
        if address is None:
            raise ValueError(_("mail must be one address, such as name@example.jp."))
        return address, ""
    if not web_url(address):
        raise ValueError(_("webhook must start with https:// or http:// and have no spaces."))
    secret = expanded("secret", entry.secret, site=site)
    if not is_signing_key(secret):
        raise ValueError(_("a webhook needs a secret: whsec_ and then base64, as from `openssl rand -base64 32`."))
    return address, secret
