"""One attempt by a recipient's route. Each route's library is imported only if some recipient uses it."""

from site_builder.delivery.channels.answers import Answer, Handover, unreached
from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.wording.letters import Letter
from site_builder.sources.config.recipients import Recipient, Route


def send(
    recipient: Recipient, identity: str, letter: Letter, form: bytes | None = None, handover: Handover | None = None
) -> Answer:
    """Never raises."""
    if recipient.fault:
        return Answer(DeliveryOutcome.PENDING, recipient.fault)
    try:
        if recipient.route is Route.MAIL:
            from site_builder.delivery.channels.mail import send_mail

            return send_mail(recipient, identity, letter, form, handover)
        if recipient.route is Route.WEBHOOK:
            from site_builder.delivery.channels.webhook import send_webhook

            return send_webhook(recipient, identity, letter)
        from site_builder.delivery.channels.chat import send_chat

        return send_chat(recipient, letter, identity)
    except Exception as error:  # Whatever it was, the message is tried again.
        return unreached(error)
