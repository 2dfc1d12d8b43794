"""Who may not have had what the outbox counts as told, because their entry has changed or a message was refused."""

import os
from collections.abc import Collection
from dataclasses import astuple
from hashlib import sha256
from typing import NamedTuple

from site_builder.delivery.outbox import Outbox
from site_builder.sources.config.recipients import Recipient

ADDRESSES = "routes"  # The outbox's note of a digest of each listed name's address.
_WAYS = "ways"  # The same of its secret and mail server.
_GONE = "gone"  # The same of each endpoint that has answered 410.
_LOGIN_FIELDS = 7  # A mail server's address, login and sender. Its certificate and limits mend no final refusal.


class Rerouting(NamedTuple):
    retold: set[tuple[str, str]]  # Each name and place that is owed the present state again.
    former_names: dict[str, str]


def rerouting(outbox: Outbox, recipients: Collection[Recipient]) -> Rerouting:
    """Compares the recipients with those of the last call."""
    salt = outbox.fact("salt") or os.urandom(16).hex()
    old_addresses, old_ways = outbox.fact(ADDRESSES, {}), outbox.fact(_WAYS, {})
    addresses, ways = {}, {}
    for recipient in recipients:
        name = recipient.name
        if recipient.fault:
            addresses[name], ways[name] = old_addresses.get(name), old_ways.get(name)
            continue
        addresses[name] = _digest(salt, recipient.address)[:16]
        server = astuple(recipient.server)[:_LOGIN_FIELDS] if recipient.server else ()
        ways[name] = _digest(salt, repr((recipient.secret, server)))[:6]  # Too short to give a password away.
    for fact, value in (("salt", salt), (ADDRESSES, addresses), (_WAYS, ways)):
        outbox.note(fact, value)

    departed = {address: name for name, address in old_addresses.items() if address and name not in addresses}
    retold, former_names = set(), {}
    for recipient in recipients:
        name, address = recipient.name, addresses[recipient.name]
        if name not in old_addresses and address in departed:
            former_names[name] = departed[address]
        if name in former_names or old_addresses.get(name) not in (None, address):
            retold |= {(name, place) for place in recipient.places}
    for name, place, reached_since in outbox.last_refusals():
        if reached_since or ways.get(name) != old_ways.get(name):
            retold.add((name, place))
    if retold:  # A message that is waiting will go by the new route.
        retold -= {(message.recipient, message.place) for message in outbox.waiting()}
    return Rerouting(retold, former_names)


def is_gone(outbox: Outbox, recipient: Recipient) -> bool:
    """Whether this webhook's endpoint has answered 410, which asks for nothing more to be sent."""
    return _digest(outbox.fact("salt", ""), recipient.address)[:16] in outbox.fact(_GONE, [])


def note_gone(outbox: Outbox, recipient: Recipient, gone: bool) -> None:
    endpoint = _digest(outbox.fact("salt", ""), recipient.address)[:16]
    others = [digest for digest in outbox.fact(_GONE, []) if digest != endpoint]
    outbox.note(_GONE, [*others, endpoint] if gone else others)


def _digest(salt: str, text: str) -> str:
    return sha256(f"{salt}{text}".encode()).hexdigest()
