"""The receipts as data: for `deliveries`, the desk, `health` and the form's check sheet."""

import json
import sqlite3
import time
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from site_builder.delivery.changed_routes import ADDRESSES
from site_builder.delivery.outbox import DELIVERIES_FOLDER, DeliveryOutcome, has_outbox, reading
from site_builder.findings import InputError
from site_builder.flood.clock import JST, iso
from site_builder.messages import _, foreign, recognised

OVERDUE_AFTER = timedelta(minutes=5)
FAULTS = "faults"  # The outbox's note that the watcher found recipients.toml at fault.
_FAILURE_COUNTS_FOR = timedelta(days=1)


@dataclass(frozen=True)
class Receipt:
    id: str
    recipient: str
    route: str
    place: str  # A code; empty for a message about the site itself.
    type: str
    subject: str
    bulletins: tuple[str, ...]  # The site's address of each telegram that it relays.
    outcome: DeliveryOutcome
    queued_at: datetime
    tried_at: datetime | None  # Of the last attempt.
    attempts: int
    answer: str
    overdue: bool

    @property
    def time(self) -> datetime:
        return self.tried_at or self.queued_at

    @property
    def standing(self) -> str:
        return _("pending, overdue") if self.overdue else self.outcome.word

    def as_json(self) -> dict[str, object]:
        times = {"queued_at": iso(self.queued_at), "tried_at": iso(self.tried_at) if self.tried_at else None}
        return vars(self) | times


def _is_overdue(row: sqlite3.Row, now: datetime | None) -> bool:
    """By the machine's clock, or by the one that `--now` gives."""
    waited = timedelta(seconds=time.time() - row["queued"])
    if now:
        waited = max(waited, now - datetime.fromisoformat(row["made_at"]))
    return row["outcome"] == DeliveryOutcome.PENDING and waited > OVERDUE_AFTER


def _translatable(answer: str) -> str:
    """The outbox keeps the English. A server's own words are in no catalogue, and stay as they are."""
    verbatim = answer.replace("{", "{{").replace("}", "}}")
    templates = foreign("{status} from the service"), foreign("{status} from the service {words}")
    return recognised(answer, (*templates, foreign("not sent: {kind}"), verbatim))


def _receipt(row: sqlite3.Row, now: datetime | None) -> Receipt:
    return Receipt(
        **{name: row[name] for name in ("id", "recipient", "route", "place", "type", "subject", "attempts")},
        answer=_translatable(row["answer"]),
        bulletins=tuple(row["bulletins"].split()),
        outcome=DeliveryOutcome(row["outcome"]),
        queued_at=datetime.fromtimestamp(row["queued"], JST),
        tried_at=datetime.fromtimestamp(row["tried"], JST) if row["tried"] else None,
        overdue=_is_overdue(row, now),
    )


def receipts(
    site: Path, *, limit: int | None = None, telegram: str = "", outcome: str = "", now: datetime | None = None
) -> list[Receipt]:
    """Oldest first. `limit` keeps the latest, and `telegram` those that relay the one at that address of the site."""
    if not has_outbox(site):
        return []
    query = "SELECT * FROM messages WHERE instr(bulletins, ?) AND ? IN ('', outcome) ORDER BY number DESC LIMIT ?"
    try:
        with reading(site) as database:
            if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'messages'").fetchone():
                return []  # A watcher is making it this moment.
            rows = database.execute(query, (telegram, outcome, limit or -1)).fetchall()
    except sqlite3.Error as error:
        raise InputError(site / DELIVERIES_FOLDER, _("the receipts cannot be read: {error}.", error=error)) from None
    return [_receipt(row, now) for row in reversed(rows)]


def _listed_names(database: sqlite3.Connection) -> set[str]:
    row = database.execute("SELECT value FROM facts WHERE name = ?", (ADDRESSES,)).fetchone()
    return set(json.loads(row[0])) if row else set()


def delivery_problems(site: Path, now: datetime | None = None) -> tuple[str, ...]:
    """What `health` fails on. They go in the public heartbeat, so they name nobody."""
    if not has_outbox(site):
        return ()
    # A failure counts until something else reaches that recipient, or they are taken off the list.
    unmended = (
        "SELECT DISTINCT recipient FROM messages AS failed"
        " WHERE outcome = 'failed' AND tried > ? AND type NOT IN ('test', 'form') AND NOT EXISTS"
        " (SELECT 1 FROM messages WHERE recipient = failed.recipient AND number > failed.number"
        " AND +outcome = 'accepted')"
    )
    try:
        with reading(site) as database:
            pending = database.execute("SELECT outcome, queued, made_at FROM messages WHERE outcome = 'pending'")
            overdue = len([row for row in pending if _is_overdue(row, now)])
            names = database.execute(unmended, (time.time() - _FAILURE_COUNTS_FOR.total_seconds(),)).fetchall()
            failed = len({name for (name,) in names} & _listed_names(database)) if names else 0
            faulty = database.execute("SELECT 1 FROM facts WHERE name = ? AND value = 'true'", (FAULTS,)).fetchone()
    except sqlite3.Error:
        return (_("the outbox cannot be read"),)
    problems = {
        _("messages that are overdue: {count}", count=overdue): overdue,
        _("recipients whose last message failed: {count}", count=failed): failed,
        _("recipients.toml has a fault, which `check` names"): faulty,
    }
    return tuple(problem for problem, found in problems.items() if found)
