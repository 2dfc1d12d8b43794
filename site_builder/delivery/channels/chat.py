"""Slack, Teams, LINE, ntfy and the rest. apprise reads every URL, and posts all but Slack's and LINE's messages."""

import os
import re
from urllib.parse import quote, unquote

import apprise
from apprise.plugins.discord import NotifyDiscord
from apprise.plugins.line import NotifyLine
from apprise.plugins.ntfy import NotifyNtfy, NtfyMode
from apprise.plugins.slack import NotifySlack
from apprise.plugins.workflows import NotifyWorkflows

from site_builder import __version__
from site_builder.delivery.channels.answers import CHAT_REPLY_WAIT, Answer, after_refusal, keep_out_of_logs, scrubbed
from site_builder.delivery.channels.chat_text import fitted_body, inert, sender_of
from site_builder.delivery.channels.slack_and_line import (
    is_plain_slack,
    line_token_refusal,
    post_to_line,
    post_to_slack,
    slack_token_refusal,
)
from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.wording.letters import Letter
from site_builder.messages import _
from site_builder.network.tls import system_bundle
from site_builder.sources.config.recipients import Recipient

_STATUS = re.compile(r"error=(\d{3})")  # ntfy's codes have five digits, of which HTTP's status is the first three.
# Other services may have a token where a URL has its host, and a token must not be looked up as a name.
_SELF_HOSTED = ("ntfy", "json", "xml", "form", "gotify", "mmost", "rocket")
_LINE_ID = re.compile(r"[UCR][0-9a-f]{32}")

keep_out_of_logs("apprise", "urllib3")


def _with_line_token_encoded(url: str) -> str:
    """A LINE token is base64, and apprise would take its slashes for those of a path."""
    if not url.lower().startswith("line://"):
        return url
    path, mark, query = url[len("line://") :].partition("?")
    if re.search(r"(^|&)token=", query):
        return url
    parts, targets = path.rstrip("/").split("/"), list[str]()
    ends_in_a_target = not re.search(r"(^|&)to=", query) and not parts[-1].endswith("=")
    while len(parts) > 1 and ((ends_in_a_target and not targets) or _LINE_ID.fullmatch(parts[-1])):
        targets.insert(0, parts.pop())
    return f"line://{quote(unquote('/'.join(parts)), safe='')}/{'/'.join(targets)}{mark}{query}"


def _services(url: str, letter: Letter | None = None) -> apprise.Apprise:
    """What a URL names: one service, if it is sound. Nothing is sent."""
    asset = apprise.AppriseAsset(
        # With a deadline, apprise sends from one small pool of threads, which a few services that hang would fill.
        service_timeout=0,
        # A redirect turns the POST into a GET, whose 200 would be taken for a receipt.
        http_redirects=False,
        app_id=f"kawaraban/{__version__}",  # It is also the User-Agent, so it cannot be a Japanese name.
        app_desc=sender_of(letter) if letter else "",
        app_url=letter.link if letter else "",
        image_url_mask="",
        image_url_logo="",
    )
    services = apprise.Apprise(asset=asset)
    services.add(_with_line_token_encoded(url))
    return services


def chat_fault(url: str) -> str:
    """Why a URL cannot be used, if it cannot. Nothing is sent."""
    services = _services(url)
    if len(services) == 0:
        return _("apprise does not understand this URL, or it lacks a token.")
    service = services[0]
    if len(services) > 1 or len(service) > 1:
        return _("apprise gives one answer for a whole URL, so give each channel or person an entry of its own.")
    if isinstance(service, NotifyLine) and not service.targets:
        return _("a LINE URL is line://TOKEN/ID, with the ID of a user or a group.")
    if not service.verify_certificate:
        return _("TLS is always verified, so remove verify=no. Name your own authority in SSL_CERT_FILE.")
    return ""


def chat_address(url: str) -> str | None:
    """An address on the server that a sound chat URL posts to. None where apprise does not show it."""
    service = _services(url)[0]
    if isinstance(service, NotifySlack):
        return service.api_url if service.access_token else service.webhook_url
    if isinstance(service, NotifyNtfy) and service.mode == NtfyMode.CLOUD:
        return service.cloud_notify_url
    host = f"{service.host}:{service.port}" if service.port else service.host
    if isinstance(service, NotifyWorkflows):
        return f"https://{host}"
    if service.protocol in _SELF_HOSTED:
        return f"https://{host}" if service.secure else f"http://{host}"
    built_in = str(getattr(type(service), "notify_url", ""))
    return built_in if re.match(r"https://[\w.:-]+(/|$)", built_in) else None


def token_refusal(recipient: Recipient) -> str:
    """What the service has against the URL's token, where it can be asked without posting. Empty if nothing."""
    service = _services(recipient.address)[0]
    if isinstance(service, NotifySlack):
        return scrubbed(slack_token_refusal(service), recipient)
    return line_token_refusal(service) if isinstance(service, NotifyLine) else ""


def send_chat(recipient: Recipient, letter: Letter, identity: str = "") -> Answer:
    services = _services(recipient.address, letter)
    service = services[0]
    if isinstance(service, NotifyLine):
        return post_to_line(service, recipient, letter, identity)
    if isinstance(service, NotifySlack) and is_plain_slack(service):
        return post_to_slack(service, recipient, letter)
    service.socket_read_timeout = CHAT_REPLY_WAIT
    service.overflow_mode = apprise.OverflowMode.UPSTREAM  # The text is fitted here, where the link can be kept.
    # Left alone, apprise trusts certifi's list and not the system's. It hands this value to requests.
    bundle = os.environ.get("SSL_CERT_FILE") or os.environ.get("SSL_CERT_DIR") or system_bundle()
    service.verify_certificate = bundle or True  # type: ignore[assignment]
    if isinstance(service, NotifyDiscord):
        service.user = service.user or sender_of(letter)[:80]
    if isinstance(service, NotifyNtfy):
        service.click = service.click or letter.link
    # apprise would turn plain text into Markdown by escaping its punctuation, the link's too.
    is_markdown = service.resolve_format(apprise.NotifyFormat.TEXT) == apprise.NotifyFormat.MARKDOWN
    result = services.notify(
        fitted_body(service, letter, is_markdown),
        inert(letter.subject),
        body_format=apprise.NotifyFormat.MARKDOWN if is_markdown else apprise.NotifyFormat.TEXT,
    )
    if result:
        return Answer(DeliveryOutcome.ACCEPTED, _("accepted by the service"))
    status = _STATUS.search(" ".join(entry.message for entry in result.logs()))
    if status:
        return Answer(after_refusal(int(status[1])), _("{status} from the service", status=status[1]))
    return Answer(DeliveryOutcome.PENDING, _("the service was not reached"))
