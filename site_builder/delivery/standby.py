"""How watchers that share a deploy target share the sending.

One object there says what each recipient has been sent, and which recipients each watcher is sending to right now.
No watcher is the primary: whichever has the news first claims the recipient. The object is public, so a recipient
appears only as a hash of its name. No clocks are compared between machines.
"""

import json
import logging
import os
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from site_builder import addresses
from site_builder.delivery.outbox import DeliveryOutcome
from site_builder.delivery.rules.told import decoded
from site_builder.messages import _
from site_builder.publish.lease import PRIVATE, record_in
from site_builder.publish.storage import Conflict, Target
from site_builder.publish.target import open_target
from site_builder.sources.config.secrets_store import bucket_access

SHARED_KEY = ".kawaraban/delivery.json"
CLAIM_SECONDS = 20.0  # A claim that has not been renewed for this long is a dead watcher's.
PATIENCE = 4.0  # After this long with no answer from the target, messages go without it.
_PROGRESS_EVERY = 1.0
_RENEW_EVERY = 4.0
Entries = dict[tuple[str, str], str]  # By recipient's key and place: what is settled.
log = logging.getLogger(__name__)


class _Agreement(NamedTuple):
    later: Entries  # Those in which another watcher is ahead.
    granted: frozenset[str]


@lru_cache(maxsize=4096)
def _turn(settled: str | None) -> int:
    """0 for none, and for what is not an entry."""
    with suppress(ValueError, KeyError, TypeError):
        entry = json.loads(settled or "")
        *words, outcome, tried = entry["last"]
        is_sound = [type(word) for word in words] == [str] * 5 and DeliveryOutcome(
            outcome
        ) is not DeliveryOutcome.PENDING
        if is_sound and 0 < tried < 1e10:
            return decoded(entry["told"]).turn
    return 0


def _entries_in(record: dict[str, Any]) -> Entries:
    entries = {}
    with suppress(KeyError, TypeError):
        for group in record["sent"]:
            for key in group["to"] if _turn(group["settled"]) else ():
                entries[str(key), str(group["place"])] = group["settled"]
    return entries


def _grouped(entries: Entries) -> list[dict[str, object]]:
    groups = defaultdict(list)
    for (key, place), settled in sorted(entries.items()):
        groups[place, settled].append(key)
    return [{"place": place, "to": keys, "settled": settled} for (place, settled), keys in groups.items()]


class Standby:
    """The record that two watchers share.

    It asks the target in the background, since a target that hangs must not hold a message back.
    """

    def __init__(self, address: str, machine: str, wake: Callable[[], None], site: Path | None = None) -> None:
        self._site = site
        self._address, self._machine, self._wake = address, machine, wake
        self._target: Target | None = None
        self._watched: dict[str, tuple[object, float]] = {}  # Each other watcher's claim, and since when.
        self._asking: Future[_Agreement] | None = None
        self._asked = -float("inf")
        self._wanted: frozenset[str] = frozenset()
        self._granted: frozenset[str] = frozenset()
        self._granted_at = 0.0
        self._unreachable = False
        self.has_news = False  # There is something to tell the target, or reason to look there.
        self.drill = False

    @property
    def alone(self) -> bool:
        return self._unreachable or (self._asking is not None and time.monotonic() - self._asked > PATIENCE)

    @property
    def idle(self) -> bool:
        return self.alone or not (self._asking or self.has_news or self._granted)

    def allows(self, key: str) -> bool:
        return self.alone or (key in self._granted and time.monotonic() - self._granted_at < CLAIM_SECONDS / 2)

    def answer(self) -> Entries:
        """What other watchers are found to have sent. It must be adopted before anything is sent."""
        if self._asking is None or not self._asking.done():
            return {}
        asking, self._asking = self._asking, None
        if error := asking.exception():
            if not self._unreachable:
                log.warning(_("messages go without asking what a standby has sent: {error}", error=error))
            self._unreachable = self.has_news = True
            return {}
        self._unreachable = False
        self._granted, self._granted_at = asking.result().granted, self._asked
        return asking.result().later

    def ask(self, wanted: frozenset[str], settled: Callable[[], Entries]) -> None:
        """Claims the recipients in `wanted`, gives up the others, and reports progress, each when it is due."""
        age = time.monotonic() - self._asked
        if self._unreachable:
            due = age > _RENEW_EVERY
        elif wanted - self._wanted or (self._granted and not wanted):
            due = True
        elif self.has_news or wanted != self._granted:
            due = age > _PROGRESS_EVERY or not wanted
        else:
            due = bool(wanted) and age > _RENEW_EVERY
        if self._asking or not due:
            return
        entries = settled()
        self._asking, self._asked, self.has_news = Future(), time.monotonic(), False
        self._wanted, self._granted = wanted, self._granted & wanted
        threading.Thread(target=self._run, args=(self._asking, wanted, entries), daemon=True).start()

    def _run(self, asking: Future[_Agreement], wanted: frozenset[str], settled: Entries) -> None:
        try:
            asking.set_result(self._agree(wanted, settled))
        except Exception as error:
            asking.set_exception(error)
        self._wake()

    def _agree(self, wanted: frozenset[str], settled: Entries) -> _Agreement:
        target = self._target = self._target or open_target(self._address, bucket_access(self._site, self._address))
        if self.drill and record_in(target.get(addresses.STATUS)).get("drill") is False:
            return _Agreement({}, wanted)  # An exercise writes nothing where a real site is.
        for _attempt in range(5):
            with suppress(Conflict):
                return self._exchange(target, wanted, settled)
        return self._exchange(target, wanted, settled)

    def _exchange(self, target: Target, wanted: frozenset[str], settled: Entries) -> _Agreement:
        stored = target.get(SHARED_KEY)
        record = record_in(stored)
        shared = _entries_in(record)
        later = {name: entry for name, entry in shared.items() if _turn(entry) > _turn(settled.get(name))}
        ahead = {name: entry for name, entry in settled.items() if _turn(entry) > _turn(shared.get(name))}
        claims = self._living(record.get("claims"))
        granted = wanted.difference(*(claim["to"] for claim in claims.values()))
        if granted:
            claims[self._machine] = {"nonce": os.urandom(6).hex(), "to": sorted(granted)}
        if ahead or claims != record.get("claims", {}):
            data = json.dumps({"claims": claims, "sent": _grouped(shared | ahead)}, ensure_ascii=False).encode()
            target.put(SHARED_KEY, data, PRIVATE, stored.tag if stored else None)
        return _Agreement(later, granted)

    def _living(self, claims: object) -> dict[str, Any]:
        """Other watchers' claims. One in this machine's own name was left by a run that was killed."""
        living = {}
        watched: dict[str, tuple[object, float]] = {}
        for machine, claim in claims.items() if isinstance(claims, dict) else ():
            if machine == self._machine or not isinstance(claim, dict) or not isinstance(claim.get("to"), list):
                continue
            earlier, since = self._watched.get(machine, (None, 0.0))
            watched[machine] = claim, since if claim == earlier else time.monotonic()
            if time.monotonic() - watched[machine][1] < CLAIM_SECONDS:
                living[machine] = claim
        self._watched = watched
        return living
