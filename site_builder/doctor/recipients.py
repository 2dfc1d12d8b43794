"""Tries each recipient's route as far as it can be tried without sending anything."""

from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from sqlite3 import Error as DatabaseError
from urllib.parse import urlsplit

from site_builder.build import Builder
from site_builder.delivery.changed_routes import is_gone
from site_builder.delivery.channels.answers import Answer, Obstacle, unreached
from site_builder.delivery.channels.mail import presented_fingerprint, probe_mail
from site_builder.delivery.outbox import DeliveryOutcome, Outbox, has_outbox
from site_builder.delivery.usable_recipients import has_recipients, read_roster, unserved
from site_builder.doctor.connections import remedy_for, shake_hands
from site_builder.doctor.results import Check, CheckResult
from site_builder.findings import InputError
from site_builder.messages import _, joined
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.mail_server import MailServer
from site_builder.sources.config.recipients import Recipient, Roster, Route
from site_builder.sources.config.settings import Settings

_FILE = Check("recipients", _("Recipients"))
_LOGIN_REFUSALS = ("530", "534", "535", "538")
_SEND_A_TEST = _("Send a test message with `kawaraban deliveries --test NAME`.")


def recipients_of(site: Path) -> Roster | None:
    """The site's recipients, or None if the site has no recipients.toml."""
    try:
        return read_roster(site) if has_recipients(site) else None
    except InputError as error:
        return Roster({}, [error.finding])


def web_address_of(recipient: Recipient) -> str | None:
    """The origin that a webhook or a chat message would be posted to, where that is known."""
    if recipient.fault or recipient.route is Route.MAIL:
        return None
    address: str | None = recipient.address
    if recipient.route is Route.APPRISE:
        from site_builder.delivery.channels.chat import chat_address

        address = chat_address(recipient.address)
    parts = urlsplit(address or "")
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}" if address else None


def check_recipients(site: Path, roster: Roster | None, settings: Settings, now: datetime) -> Iterator[CheckResult]:
    if roster is None:
        yield _FILE.noted(_("there is no recipients.toml, so nobody is told"))
        return
    for finding in roster.findings:
        remedy = _("Correct recipients.toml, or set the variable that it names.")
        yield _FILE.noted(str(finding)) if finding.note else _FILE.failed(str(finding), remedy)
    yield from _never_told(site, roster, settings, now)
    # A server that fails for one fails for all, and each failure may take a time-out.
    failures: dict[MailServer | str, CheckResult] = {}
    for recipient in roster.recipients.values():
        check = Check(f"recipient.{recipient.route}", _("Recipient {name}", name=recipient.name))
        if recipient.fault:
            yield check.not_tried()
        elif earlier := failures.get(recipient.server or web_address_of(recipient) or ""):
            yield check.failed(earlier.detail, earlier.remedy)
        else:
            yield _try_route(check, site, recipient, failures)


def _never_told(site: Path, roster: Roster, settings: Settings, now: datetime) -> Iterator[CheckResult]:
    """A route that works is of no use to someone whose place is not on this site."""
    recipients = [recipient for recipient in roster.recipients.values() if recipient.places]
    if not recipients:
        return
    if settings.drill and not all(recipient.drill for recipient in recipients):
        yield _FILE.noted(_("this site is an exercise, so only recipients with drill = true are told"))
    try:
        report = Builder(site, write=False).build(now)
    except InputError as error:
        yield _FILE.noted(str(error))
        return
    for finding in unserved(recipients, report, settings, read_places(site)[0]):
        if settings.narrowed:
            yield _FILE.failed(str(finding), _("Name the same places in recipients.toml and site.toml."))
        else:  # A place that is newer than the tables gets a page with its first telegram.
            yield _FILE.noted(str(finding))


def _try_route(
    check: Check, site: Path, recipient: Recipient, failures: dict[MailServer | str, CheckResult]
) -> CheckResult:
    if recipient.server:
        try:
            answer = probe_mail(recipient)
        except (InputError, ValueError) as error:  # SSL_CERT_FILE or the host's name is of no use.
            answer = unreached(error)
        result = _judge_mail(check, recipient.server, answer)
        is_of_the_server = answer.obstacle in (Obstacle.NO_CONNECTION, Obstacle.CERTIFICATE)
        if is_of_the_server or answer.summary in _LOGIN_REFUSALS:  # Many wrong logins would also lock the account.
            failures[recipient.server] = result
        return result
    origin = web_address_of(recipient)
    if origin is None:
        return check.noted(_("its URL is understood, but this service cannot be tried without sending"), _SEND_A_TEST)
    if recipient.route is Route.WEBHOOK and _has_answered_410(site, recipient):
        return check.failed(_("not sent, since this endpoint has answered 410"), _SEND_A_TEST)
    try:
        shake_hands(origin)
        result = _try_token(check, recipient)
    except Exception as error:  # Whatever it was, a message would meet it too.
        result = failures[origin] = check.failed(unreached(error).summary, remedy_for(error))
    return result


def _try_token(check: Check, recipient: Recipient) -> CheckResult:
    if recipient.route is Route.APPRISE:
        from site_builder.delivery.channels.chat import token_refusal

        if refusal := token_refusal(recipient):
            cause = _("the service refuses the token ({answer})", answer=refusal)
            return check.failed(cause, _("Issue a new token, and put it in this recipient's URL."))
    return check.passed(_("its server takes connections; only a test message can prove the rest"))


def _has_answered_410(site: Path, recipient: Recipient) -> bool:
    with suppress(DatabaseError, OSError):
        if has_outbox(site):
            with closing(Outbox(site)) as outbox:
                return is_gone(outbox, recipient)
    return False


def _judge_mail(check: Check, server: MailServer, answer: Answer) -> CheckResult:
    if answer.outcome is DeliveryOutcome.ACCEPTED:
        return check.passed(_("the mail server accepts the sender and the address"))
    cause = joined(filter(None, (answer.summary, answer.words)))
    if answer.obstacle is Obstacle.CERTIFICATE:
        return check.failed(cause, _certificate_remedy(server))
    if answer.obstacle is Obstacle.ADDRESS:
        return check.failed(cause, _("Correct this recipient's address."))
    if answer.summary in _LOGIN_REFUSALS:
        return check.failed(cause, _("Check the user and the password in smtp, and that password logins are allowed."))
    if answer.obstacle is Obstacle.SENDER:
        return check.failed(cause, _("Ask the mail administrator to let this machine and this sender relay."))
    if answer.summary.startswith("4"):
        return check.failed(cause, _("The server is putting mail off. Try again in a few minutes."))
    return check.failed(cause, _("Check the scheme, host and port in smtp, and that a firewall lets this machine out."))


def _certificate_remedy(server: MailServer) -> str:
    try:
        fingerprint = presented_fingerprint(server)
    except OSError:
        return _("Name the relay's certificate in smtp_certificate.")
    return _(
        "If the mail administrator confirms this fingerprint, "
        'add smtp_certificate = "{fingerprint}" to recipients.toml.',
        fingerprint=fingerprint,
    )
