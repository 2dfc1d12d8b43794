"""A mail relay on loopback that behaves as Postfix, Gmail and Microsoft 365 say that they do."""

import asyncio
from contextlib import contextmanager

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP

from tests.support.post import Mailbox


class Relay(Mailbox):
    def __init__(self, slots=None, seconds=0):
        super().__init__()
        self.slots, self.seconds = slots, seconds  # Connections at once, and the time that each message takes.
        self.at_rcpt = self.at_data = None  # A refusal for everyone.
        self.refuses = lambda content: None  # A refusal for one message.
        self.answers_at_once = None  # Part of a message that `unanswered` does not apply to.
        self.open, self.most_open, self.turned_away, self.commands = set(), 0, 0, []

    async def handle_MAIL(self, server, session, envelope, address, options):
        if server not in self.open:
            self.turned_away += 1
            return "432 4.3.2 Concurrent connections limit exceeded"
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        return self.at_rcpt or await super().handle_RCPT(server, session, envelope, address, options)

    async def handle_DATA(self, server, session, envelope):
        if refusal := self.at_data or self.refuses(envelope.content):
            return refusal
        await asyncio.sleep(self.seconds)
        if self.answers_at_once and self.answers_at_once in envelope.content:
            self.raw.append((envelope.rcpt_tos, envelope.content))
            return "250 queued"
        return await super().handle_DATA(server, session, envelope)


class _Connection(SMTP):
    def connection_made(self, transport):
        relay = self.event_handler
        if relay.slots is None or len(relay.open) < relay.slots:
            relay.open.add(self)
            relay.most_open = max(relay.most_open, len(relay.open))
        super().connection_made(transport)

    def connection_lost(self, error):
        self.event_handler.open.discard(self)
        super().connection_lost(error)

    async def smtp_RCPT(self, argument):
        """As with Postfix's strict_rfc821_envelopes, a dot out of place needs quotes."""
        self.event_handler.commands.append(argument)
        if '"' not in argument and (".." in argument or ".@" in argument or "<." in argument):
            return await self.push("501 5.1.3 Bad recipient address syntax")
        return await super().smtp_RCPT(argument)


class _Controller(Controller):
    def factory(self):
        return _Connection(self.handler, **self.SMTP_kwargs)


@contextmanager
def relaying(slots=None, seconds=0, **options):
    relay = Relay(slots, seconds)
    controller = _Controller(relay, "127.0.0.1", relay.port, server_hostname="loopback", ready_timeout=30, **options)
    controller.start()
    try:
        yield relay
    finally:
        controller.stop()
