"""`deliveries --test`: one marked message by a recipient's own route."""

import difflib
import time
from contextlib import closing
from datetime import datetime
from pathlib import Path

from site_builder import addresses
from site_builder.delivery.changed_routes import note_gone
from site_builder.delivery.channels.routes import send
from site_builder.delivery.outbox import DeliveryOutcome, Outbox, message_id
from site_builder.delivery.planning import addressee_of
from site_builder.delivery.receipts import Receipt, receipts
from site_builder.delivery.usable_recipients import read_roster
from site_builder.delivery.wording.letters import clock_words, framed
from site_builder.findings import InputError
from site_builder.flood.clock import JST
from site_builder.messages import _, joined, listed
from site_builder.sources.config.recipients import RECIPIENTS_FILE, Recipient
from site_builder.sources.config.settings import read_settings


def _named(site: Path, name: str) -> Recipient:
    roster = read_roster(site)
    if name in roster.recipients:
        return roster.recipients[name]
    if name in roster.unread:
        raise InputError(RECIPIENTS_FILE, _("the entry for {name} has a fault, which `check` names.", name=name))
    sentences = [_("has no recipient named {name}.", name=name)]
    if close := difflib.get_close_matches(name, roster.recipients, 3, 0.4):
        sentences.append(_("Did you mean {names}?", names=listed(close)))
    raise InputError(RECIPIENTS_FILE, joined(sentences))


def send_test(site: Path, name: str, now: datetime | None = None) -> Receipt:
    """Tried once, now, whether or not a watcher is running. It is never retried, and leaves a receipt."""
    settings, now = read_settings(site)[0], now or datetime.now(JST)
    recipient = _named(site, name.strip())
    text = (
        "これは配信のテストです。実際の洪水や警報の情報ではありません。\n"
        f"{clock_words(now)}に、{recipient.name}あてに送りました。"
    )
    letter = framed("test", "【テスト】配信テスト（実際の情報ではありません）", [text], addresses.HOME, settings, now)
    to, event = addressee_of(recipient, settings), f"test {time.time_ns()}"
    identity = message_id(to.key, "", event)
    answer = send(recipient, identity, letter)
    outcome = DeliveryOutcome.ACCEPTED if answer.outcome is DeliveryOutcome.ACCEPTED else DeliveryOutcome.FAILED
    with closing(Outbox(site)) as outbox, outbox.database:
        outbox.add(to, "", event, letter, "")
        outbox.record(identity, outcome, answer.text, time.time())
        if outcome is DeliveryOutcome.ACCEPTED:
            note_gone(outbox, recipient, False)
    return next(receipt for receipt in receipts(site, limit=1000) if receipt.id == identity)
