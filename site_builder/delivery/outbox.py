"""The outbox and the receipts, in SQLite: a message and the record that it is owed are written in one step.

It holds names and never an address or a secret, so a route that is mended serves the messages that are waiting.
"""

import json
import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from enum import StrEnum
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from site_builder.delivery.wording.letters import Letter
from site_builder.messages import _
from site_builder.publish.atomic import write_atomically

DELIVERIES_FOLDER = "deliveries"
KEPT_DAYS = 400
MOST_RECEIPTS = 100_000
_FILE = "outbox.sqlite3"
_SCHEMA = """
PRAGMA synchronous = FULL;
CREATE TABLE IF NOT EXISTS facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS letters (digest TEXT PRIMARY KEY, letter TEXT NOT NULL);
-- `told` counts every message that is made; `settled` only those that are done with, and is what a standby sees.
CREATE TABLE IF NOT EXISTS subscriptions (
    key TEXT NOT NULL, place TEXT NOT NULL, told TEXT NOT NULL, settled TEXT, PRIMARY KEY (key, place));
CREATE TABLE IF NOT EXISTS messages (
    number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT UNIQUE NOT NULL, recipient TEXT NOT NULL, key TEXT NOT NULL,
    route TEXT NOT NULL, place TEXT NOT NULL, event TEXT NOT NULL, type TEXT NOT NULL, subject TEXT NOT NULL,
    bulletins TEXT NOT NULL, letter TEXT NOT NULL, told TEXT, made_at TEXT NOT NULL, queued REAL NOT NULL,
    outcome TEXT NOT NULL DEFAULT 'pending', attempts INTEGER NOT NULL DEFAULT 0, tried REAL,
    answer TEXT NOT NULL DEFAULT '');
CREATE INDEX IF NOT EXISTS by_outcome ON messages (outcome, tried);
CREATE INDEX IF NOT EXISTS by_recipient ON messages (recipient, number);
"""
_REPLACED = _("replaced by a later message, which went first")
log = logging.getLogger(__name__)


class DeliveryOutcome(StrEnum):
    ACCEPTED = "accepted"  # By the next server. Nothing tells whether it was read.
    PENDING = "pending"
    FAILED = "failed"

    @property
    def word(self) -> str:
        return {
            DeliveryOutcome.ACCEPTED: _("accepted"),
            DeliveryOutcome.PENDING: _("pending"),
            DeliveryOutcome.FAILED: _("failed"),
        }[self]


class Addressee(NamedTuple):
    name: str
    key: str  # Stands for the name outside this machine.
    route: str


class WaitingMessage(NamedTuple):
    id: str
    recipient: str
    key: str
    route: str
    place: str
    event: str
    type: str
    letter: str  # Its digest.
    queued: float
    attempts: int


def addressee(name: str, route: str, drill: bool) -> Addressee:
    """The key comes from the name, and owes nothing to an address or a secret.

    Nor to the site's id, so that a standby which had an `init` of its own repeats nothing.
    """
    return Addressee(name, sha256(repr((drill, name)).encode()).hexdigest()[:12], route)


def message_id(key: str, place: str, event: str) -> str:
    return "msg_" + sha256(f"{key} {place} {event}".encode()).hexdigest()[:26]


def private_folder(site: Path) -> Path:
    folder = site / DELIVERIES_FOLDER
    folder.mkdir(mode=0o700, exist_ok=True)
    if not (folder / ".gitignore").exists():  # For a site whose own .gitignore does not name it.
        write_atomically(folder / ".gitignore", b"*\n")
    return folder


def has_outbox(site: Path) -> bool:
    return (site / DELIVERIES_FOLDER / _FILE).exists()


@contextmanager
def reading(site: Path) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(site / DELIVERIES_FOLDER / _FILE, timeout=5)) as database:
        database.row_factory = sqlite3.Row
        yield database


def is_damage(error: Exception) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def set_aside(site: Path) -> None:
    """A damaged outbox must not stop the warnings. The next one begins as a first start does."""
    for path in (site / DELIVERIES_FOLDER).glob(f"{_FILE}*"):
        path.replace(path.with_name(f"damaged-{path.name}"))
    log.error(_("the outbox is damaged, and is set aside. What is in force is announced again."))


class Outbox:
    """The stored messages and receipts, for one thread. Changes count from the end of `with outbox.database:`."""

    def __init__(self, site: Path) -> None:
        self.database = sqlite3.connect(private_folder(site) / _FILE, timeout=10)
        try:
            self._use_a_rollback_journal()
            self.database.executescript(_SCHEMA)
        except sqlite3.Error:
            self.database.close()
            raise

    def _use_a_rollback_journal(self) -> None:
        """WAL needs shared memory, which a network share lacks. An outbox that has one is converted, log and all."""
        with suppress(sqlite3.OperationalError):  # Another process has it open. The next start converts it.
            self.database.execute("PRAGMA journal_mode = DELETE")

    def close(self) -> None:
        self.database.close()

    def fact(self, name: str, default: Any = None) -> Any:
        row = self.database.execute("SELECT value FROM facts WHERE name = ?", (name,)).fetchone()
        return json.loads(row[0]) if row else default

    def note(self, name: str, value: object) -> None:
        if self.fact(name) != value:
            self.database.execute("REPLACE INTO facts VALUES (?, ?)", (name, json.dumps(value)))

    def told(self) -> dict[tuple[str, str], str]:
        rows = self.database.execute("SELECT key, place, told FROM subscriptions")
        return {(key, place): told for key, place, told in rows}

    def settled(self) -> dict[tuple[str, str], str]:
        rows = self.database.execute("SELECT key, place, settled FROM subscriptions WHERE settled IS NOT NULL")
        return {(key, place): settled for key, place, settled in rows}

    def remember(self, key: str, place: str, told: str) -> None:
        self.database.execute(
            "INSERT INTO subscriptions VALUES (?, ?, ?, NULL) ON CONFLICT (key, place) DO UPDATE SET told = ?",
            (key, place, told, told),
        )

    def forget(self, key: str, place: str) -> None:
        self.database.execute("DELETE FROM subscriptions WHERE key = ? AND place = ?", (key, place))

    def file(self, letter: Letter) -> str:
        """Stores a letter once, however many are sent it. Returns its digest."""
        text = letter.model_dump_json()
        digest = sha256(text.encode()).hexdigest()[:24]
        self.database.execute("INSERT OR IGNORE INTO letters VALUES (?, ?)", (digest, text))
        return digest

    def letter(self, digest: str) -> Letter:
        row = self.database.execute("SELECT letter FROM letters WHERE digest = ?", (digest,)).fetchone()
        return Letter.model_validate_json(row[0])

    def add(self, to: Addressee, place: str, event: str, letter: Letter, digest: str, told: str | None = None) -> str:
        # The same news can be owed twice, as to a new address, and a receiver would drop an id that it has seen.
        while self.has(message_id(to.key, place, event)):
            event += "+"
        identity = message_id(to.key, place, event)
        about = letter.type, letter.subject, " ".join(letter.bulletins), digest, told, letter.made_at, time.time()
        self.database.execute(
            "INSERT INTO messages (id, recipient, key, route, place, event, type, subject, bulletins, letter, told,"
            " made_at, queued) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (identity, *to, place, event, *about),
        )
        return identity

    def has(self, identity: str) -> bool:
        return self.database.execute("SELECT 1 FROM messages WHERE id = ?", (identity,)).fetchone() is not None

    def waiting(self) -> list[WaitingMessage]:
        query = f"SELECT {', '.join(WaitingMessage._fields)} FROM messages WHERE outcome = 'pending' ORDER BY number"
        return [WaitingMessage(*row) for row in self.database.execute(query)]

    def last_refusals(self) -> list[tuple[str, str, bool]]:
        """Each name and place whose last message failed, and whether anything has reached that name since."""
        later = "SELECT 1 FROM messages WHERE recipient = failed.recipient AND number > failed.number"
        return self.database.execute(
            f"SELECT recipient, place, EXISTS ({later} AND +outcome = 'accepted') FROM messages AS failed"
            " WHERE outcome = 'failed' AND place != '' AND type != 'form'"
            f" AND NOT EXISTS ({later} AND place = failed.place AND type != 'form')"
        ).fetchall()

    def record(self, identity: str, outcome: DeliveryOutcome, answer: str, tried: float) -> None:
        self.database.execute(
            "UPDATE messages SET outcome = ?, answer = ?, tried = ?, attempts = attempts + 1"
            " WHERE id = ? AND outcome = 'pending'",
            (outcome.value, answer, tried, identity),
        )

    def mail_tried_since(self, start: float) -> list[float]:
        query = "SELECT tried FROM messages WHERE outcome = 'accepted' AND tried > ? AND route = 'mail'"
        return [tried for (tried,) in self.database.execute(query, (start,))]

    def replace_earlier(self, message: WaitingMessage) -> None:
        """Gives up the messages that this one has overtaken. Sent now, they would be an outdated last word."""
        self.database.execute(
            "UPDATE messages SET outcome = 'failed', answer = ?, told = NULL, tried = coalesce(tried, ?)"
            " WHERE recipient = ? AND place = ? AND +outcome = 'pending' AND type != 'form'"
            " AND number < (SELECT number FROM messages WHERE id = ?)",
            (_REPLACED, time.time(), message.recipient, message.place, message.id),
        )

    def was_replaced(self, identity: str) -> bool:
        query = "SELECT 1 FROM messages WHERE id = ? AND answer = ?"
        return self.database.execute(query, (identity, _REPLACED)).fetchone() is not None

    def record_late_acceptance(self, identity: str, answer: str, tried: float) -> None:
        self.database.execute(
            "UPDATE messages SET outcome = 'accepted', answer = ?, tried = ?, attempts = attempts + 1 WHERE id = ?",
            (answer, tried, identity),
        )

    def last_accepted_unless_more_wait(self, like: WaitingMessage) -> WaitingMessage | None:
        """The latest message to the same recipient about the same place, if this machine sent it and it was taken."""
        *fields, outcome = self.database.execute(
            f"SELECT {', '.join(WaitingMessage._fields)}, outcome FROM messages"
            " WHERE recipient = ? AND place = ? AND type != 'form' ORDER BY number DESC LIMIT 1",
            (like.recipient, like.place),
        ).fetchone()
        latest = WaitingMessage(*fields)
        return latest if outcome == DeliveryOutcome.ACCEPTED and latest.letter else None

    def settle(self, message: WaitingMessage, outcome: DeliveryOutcome, tried: float) -> None:
        """Notes for a standby that a message is done with. The server's answer is not for a public bucket."""
        query = "SELECT told, subject, bulletins, made_at FROM messages WHERE id = ? AND told IS NOT NULL"
        for told, subject, bulletins, made_at in self.database.execute(query, (message.id,)).fetchall():
            last = [message.event, message.type, subject, bulletins, made_at, outcome.value, tried // 60 * 60]
            settled = json.dumps({"told": told, "last": last}, ensure_ascii=False)
            self.database.execute(
                "UPDATE subscriptions SET settled = ? WHERE key = ? AND place = ?",
                (settled, message.key, message.place),
            )
            self.database.execute("UPDATE messages SET told = NULL WHERE id = ?", (message.id,))

    def adopt(self, to: Addressee, place: str, settled: str) -> None:
        """Takes over another machine's later record, with the receipt of its last message."""
        entry = json.loads(settled)
        event, type_, subject, bulletins, made_at, outcome, tried = entry["last"]
        self.database.execute("REPLACE INTO subscriptions VALUES (?, ?, ?, ?)", (to.key, place, entry["told"], settled))
        self.database.execute(
            "DELETE FROM messages WHERE key = ? AND place = ? AND outcome = 'pending' AND told IS NOT NULL",
            (to.key, place),
        )
        self.database.execute(
            "INSERT OR IGNORE INTO messages (id, recipient, key, route, place, event, type, subject, bulletins, letter,"
            " made_at, queued, outcome, tried, answer) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, '', ?, ?, ?, ?, ?)",
            (
                *(message_id(to.key, place, event), *to, place, event, type_, subject, bulletins),
                *(made_at, tried, outcome, tried, _("sent by another watcher, which has the answer")),
            ),
        )

    def prune(self) -> None:
        self.database.execute(
            "DELETE FROM messages WHERE outcome != 'pending'"
            " AND (queued < ? OR number <= (SELECT max(number) FROM messages) - ?)",
            (time.time() - KEPT_DAYS * 86400, MOST_RECEIPTS),
        )
        self.database.execute(
            "DELETE FROM letters WHERE digest NOT IN (SELECT letter FROM messages WHERE outcome = 'pending')"
        )
