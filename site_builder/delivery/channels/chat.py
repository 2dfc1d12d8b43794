"""Slack, Teams, LINE, ntfy and the rest, through apprise."""

import os
import re

import apprise

from site_builder.delivery.channels.answers import TIMEOUT, Answer, after_refusal, keep_out_of_logs
from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.wording.letters import LINK_LABEL, Letter
from site_builder.messages import _
from site_builder.network.tls import system_bundle
from site_builder.sources.config.recipients import Recipient

# Services differ in what they escape, and some read mentions and {{DATE()}} even in plain text. None reads these
# characters' full-width forms as markup, and in Japanese they read the same.
_INERT = {ord(character): ord(character) + 0xFEE0 for character in "<>&[]{}*_~`|@#\\"}
_LONGEST = 2200  # Characters. ntfy's limit is in bytes, and apprise puts it at 7,800.
_STATUS = re.compile(r"error=(\d{3})\b")

keep_out_of_logs("apprise", "urllib3")


def chat_fault(url: str) -> str:
    """Why a URL cannot be used, if it cannot. Nothing is sent."""
    services = apprise.Apprise()
    if not services.add(url) or len(services) == 0:
        return _("apprise does not understand this URL, or it lacks a token.")
    if len(services) > 1 or len(services[0]) > 1:
        return _("apprise gives one answer for a whole URL, so give each channel or person an entry of its own.")
    if not services[0].verify_certificate:
        return _("TLS is always verified, so remove verify=no. Name your own authority in SSL_CERT_FILE.")
    return ""


def send_chat(recipient: Recipient, letter: Letter) -> Answer:
    # With a deadline, apprise sends from one small pool of threads, which a few services that hang would fill.
    # A redirect turns the POST into a GET, whose 200 would be taken for a receipt.
    services = apprise.Apprise(asset=apprise.AppriseAsset(service_timeout=0, http_redirects=False))
    services.add(recipient.address)
    service = services[0]
    service.socket_read_timeout = TIMEOUT  # Its own 4 seconds would have a slow service post the message twice.
    # Left alone, apprise trusts certifi's list and not the system's. It hands this value to requests.
    bundle = os.environ.get("SSL_CERT_FILE") or os.environ.get("SSL_CERT_DIR") or system_bundle()
    service.verify_certificate = bundle or True  # type: ignore[assignment]
    text = letter.text if len(letter.text) <= _LONGEST else f"{letter.text[:_LONGEST]}…（以下略）"
    result = services.notify(
        f"{text.translate(_INERT)}\n\n{LINK_LABEL}\n{letter.link}\n\n{letter.footer.translate(_INERT)}",
        letter.subject.translate(_INERT),
        body_format=apprise.NotifyFormat.TEXT,
    )
    if result:
        return Answer(DeliveryOutcome.ACCEPTED, _("accepted by the service"))
    status = _STATUS.search(" ".join(entry.message for entry in result.logs()))
    if status:
        return Answer(after_refusal(int(status[1])), _("{status} from the service", status=status[1]))
    return Answer(DeliveryOutcome.PENDING, _("the service was not reached"))
