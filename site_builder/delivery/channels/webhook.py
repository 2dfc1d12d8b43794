"""A signed POST, as Standard Webhooks has it."""

import json
from datetime import UTC, datetime

import httpx
from standardwebhooks.webhooks import Webhook

from site_builder import __version__
from site_builder.delivery.channels.answers import TIMEOUT, Answer, Obstacle, after_refusal, keep_out_of_logs, scrubbed
from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.wording.letters import Letter
from site_builder.network.http import seconds_to_wait
from site_builder.network.tls import tls_for
from site_builder.sources.config.recipients import Recipient, Route

keep_out_of_logs("httpx", "httpcore")


def http_client(timeout: float | httpx.Timeout = TIMEOUT) -> httpx.Client:
    """A client that follows no redirect, which would turn a POST into a GET whose 200 is no receipt."""
    headers = {"User-Agent": f"kawaraban/{__version__}"}
    return httpx.Client(headers=headers, timeout=timeout, verify=tls_for(Route.WEBHOOK))


def send_webhook(recipient: Recipient, identity: str, letter: Letter) -> Answer:
    event = {
        "type": letter.type,
        "timestamp": letter.made_at,
        "drill": letter.drill,
        "subject": letter.subject,
        "text": letter.body,
        "link": letter.link,
        "data": json.loads(letter.data),
    }
    body, now = json.dumps(event, ensure_ascii=False), datetime.now(UTC)
    headers = {
        "Content-Type": "application/json",
        "webhook-id": identity,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(recipient.secret).sign(identity, now, body),
    }
    # The answer's body, which may have no end, is not read.
    with (
        http_client() as client,
        client.stream("POST", recipient.address, content=body.encode(), headers=headers) as response,
    ):
        return Answer(
            DeliveryOutcome.ACCEPTED if response.is_success else after_refusal(response.status_code),
            str(response.status_code),
            scrubbed(response.reason_phrase, recipient),
            seconds_to_wait(response.headers.get("Retry-After", "")),
            obstacle=Obstacle.GONE if response.status_code == 410 else None,
        )
