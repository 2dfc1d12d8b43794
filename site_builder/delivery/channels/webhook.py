"""A signed POST, as Standard Webhooks has it."""

import json
from datetime import UTC, datetime

import httpx
from standardwebhooks.webhooks import Webhook

from site_builder import __version__
from site_builder.delivery.channels.answers import TIMEOUT, Answer, after_refusal, keep_out_of_logs, scrubbed
from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.wording.letters import Letter
from site_builder.network.tls import tls_for
from site_builder.sources.config.recipients import Recipient, Route

keep_out_of_logs("httpx", "httpcore")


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
        "User-Agent": f"kawaraban/{__version__}",
        "webhook-id": identity,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(recipient.secret).sign(identity, now, body),
    }
    # No redirect is followed, and the answer's body, which may have no end, is not read.
    with (
        httpx.Client(timeout=TIMEOUT, verify=tls_for(Route.WEBHOOK)) as client,
        client.stream("POST", recipient.address, content=body.encode(), headers=headers) as response,
    ):
        retry_after = response.headers.get("Retry-After", "")
        return Answer(
            DeliveryOutcome.ACCEPTED if response.is_success else after_refusal(response.status_code),
            str(response.status_code),
            scrubbed(response.reason_phrase, recipient),
            int(retry_after[:6]) if retry_after.isdecimal() else 0,
        )
