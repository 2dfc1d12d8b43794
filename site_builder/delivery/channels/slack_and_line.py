"""Posts to Slack and LINE, from the URL as apprise has read it.

apprise's own post gives Slack no text for a notification, hides why Slack said `"ok": false`, and can name a LINE
message's sender only in ASCII.
"""

import json
import uuid
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import httpx
from apprise.plugins.line import NotifyLine
from apprise.plugins.slack import NotifySlack, SlackMode

from site_builder.delivery.channels.answers import CHAT_REPLY_WAIT, TIMEOUT, Answer, after_refusal, scrubbed
from site_builder.delivery.channels.chat_text import fitted_body, inert, sender_of
from site_builder.delivery.channels.webhook import http_client
from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.wording.letters import Letter
from site_builder.messages import _
from site_builder.network.http import seconds_to_wait
from site_builder.sources.config.recipients import Recipient

# Slack's other errors, such as not_in_channel and invalid_auth, are for the operator to mend, and the message waits.
_FINAL_SLACK_ERRORS = ("is_archived", "msg_too_long", "no_text")
_LINE_NAME_LIMIT = 20
_WAIT = httpx.Timeout(TIMEOUT, read=CHAT_REPLY_WAIT)


def is_plain_slack(service: NotifySlack) -> bool:
    """Workflows, templates and people named by their mail address are left to apprise."""
    names_a_mailbox = any("@" in channel[1:] for channel in service.channels if channel)
    return service.mode in (SlackMode.WEBHOOK, SlackMode.BOT) and not service.template and not names_a_mailbox


def _bearer(token: str | None) -> dict[str, str]:
    return {"Authorization": f"Bearer {token}"}


def _json_object(response: httpx.Response) -> dict[str, Any]:
    with suppress(ValueError):
        if isinstance(found := json.loads(response.content), dict):
            return found
    return {}


def _post(url: str, payload: Mapping[str, Any], headers: Mapping[str, str]) -> httpx.Response:
    with http_client(_WAIT) as client:
        return client.post(url, json=payload, headers={"Content-Type": "application/json; charset=utf-8", **headers})


def _text(service: NotifySlack | NotifyLine, letter: Letter) -> str:
    """A phone's notification shows how it starts."""
    return f"{inert(letter.subject)}\n{fitted_body(service, letter)}"


def _refused(response: httpx.Response, words: str, recipient: Recipient, is_final: bool = False) -> Answer:
    return Answer(
        DeliveryOutcome.FAILED if is_final else after_refusal(response.status_code),
        _("{status} from the service", status=response.status_code),
        scrubbed(words, recipient),
        seconds_to_wait(response.headers.get("Retry-After", "")),
    )


def post_to_slack(service: NotifySlack, recipient: Recipient, letter: Letter) -> Answer:
    payload = {"text": _text(service, letter), "username": service.user or sender_of(letter), "unfurl_links": False}
    if target := service.channels[0]:
        channel, _colon, thread = target.partition(":")
        payload["channel"] = channel.removeprefix("+") if channel[0] in "+#@" else f"#{channel}"
        if thread:
            payload["thread_ts"] = thread
    if service.mode == SlackMode.BOT:
        response = _post(service.api_url.format("chat.postMessage"), payload, _bearer(service.access_token))
        is_posted, error = _json_object(response).get("ok") is True, str(_json_object(response).get("error", ""))
    else:
        response = _post(f"{service.webhook_url}/{service.token_a}/{service.token_b}/{service.token_c}", payload, {})
        is_posted, error = response.text == "ok", response.text
    if response.is_success and is_posted:
        return Answer(DeliveryOutcome.ACCEPTED, _("accepted by the service"))
    return _refused(response, error, recipient, error in _FINAL_SLACK_ERRORS)


def slack_token_refusal(service: NotifySlack) -> str:
    """Asks who the bot is, which posts nothing. A webhook has no such question."""
    if service.mode != SlackMode.BOT:
        return ""
    answer = _json_object(_post(service.api_url.format("auth.test"), {}, _bearer(service.access_token)))
    return str(answer.get("error")) if answer.get("ok") is False else ""


def line_token_refusal(service: NotifyLine) -> str:
    """Asks who the bot is, which posts nothing and uses none of the month's quota."""
    with http_client() as client:
        response = client.get(
            service.notify_url.removesuffix("/message/push") + "/info", headers=_bearer(service.token)
        )
    return str(response.status_code) if response.status_code in (401, 403) else ""


def post_to_line(service: NotifyLine, recipient: Recipient, letter: Letter, identity: str) -> Answer:
    message: dict[str, Any] = {"type": "text", "text": _text(service, letter)}
    name = sender_of(letter).encode("utf-16-le")[: _LINE_NAME_LIMIT * 2].decode("utf-16-le", "ignore")
    if "line" not in name.lower():  # LINE refuses a sender with its own name in it.
        message["sender"] = {"name": name}
    headers = _bearer(service.token)
    if identity:  # LINE answers 409 to a key that it has already accepted, and posts nothing.
        headers["X-Line-Retry-Key"] = str(uuid.uuid5(uuid.NAMESPACE_OID, identity))
    response = _post(service.notify_url, {"to": service.targets[0], "messages": [message]}, headers)
    if response.status_code in (200, 409):
        return Answer(DeliveryOutcome.ACCEPTED, _("accepted by the service"))
    return _refused(response, str(_json_object(response).get("message", "")), recipient)
