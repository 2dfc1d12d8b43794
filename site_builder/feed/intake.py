"""Takes one family's telegrams from the feed. A telegram counts as seen once its file is safely on disk.

Every family goes through `Intake.poll`. A new town family needs no code in this package: `TownIntake` serves it.
"""

import logging
from abc import ABC, abstractmethod
from collections.abc import Collection
from concurrent.futures import Future, wait
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from pydantic import AwareDatetime, BaseModel, Field

from site_builder.families.family import Family
from site_builder.feed.cursor import Follower
from site_builder.feed.downloads import Downloader, Failure
from site_builder.feed.missing import MissingRecords
from site_builder.feed.spool import every_root, store
from site_builder.feed.storing import key_of
from site_builder.findings import InputError
from site_builder.flood.dating import is_ahead
from site_builder.messages import _, system_cause
from site_builder.network.http import Fetcher
from site_builder.pipeline.engine.inventory import head_of
from site_builder.pipeline.lookup import Lookup
from site_builder.sources.config.settings import Settings, read_settings
from site_builder.sources.feed import Entry
from site_builder.sources.telegram import TELEGRAM_LIMIT, clue_from
from site_builder.sources.telegram.records import misdated_name, misdated_toml

TELEGRAM_PATIENCE = 2.0  # Seconds. What takes longer is stored when it comes, and the next poll takes stock.
log = logging.getLogger("site_builder.live.poller")  # Programs that filter the log know its lines by this name.


class Progress(BaseModel):
    """How far a family has been followed. If it is lost, the next poll is a first start."""

    unrecorded: list[Entry] = Field(default_factory=list)  # Missing, and their records could not be written.
    regions: list[str] | None = None  # Those that were followed; None for all.
    # The rest is for a family with a snapshot.
    whole_until: AwareDatetime | None = None  # No entry that is older was still to come at the last poll.
    gap_from: AwareDatetime | None = None  # None at a start.
    gap_until: AwareDatetime | None = None
    checked_at: AwareDatetime | None = None  # When the newest snapshot was last known to be held.
    refused: dict[str, str] = Field(default_factory=dict)


class Intake(ABC):
    patience: float | None = TELEGRAM_PATIENCE  # How long a poll waits for downloads. None for as long as they take.

    def __init__(
        self, site: Path, url: str, fetcher: Fetcher, follower: Follower, progress: Progress, family: Family
    ) -> None:
        self._site = self._root = site
        self._follower, self._progress, self._family = follower, progress, family
        self._settings, self._lookup = Settings(), Lookup(site)
        self._downloader = Downloader(fetcher, url)
        self._records = MissingRecords(site, self._is_own_record)
        self._records.unrecorded = progress.unrecorded
        self._jobs: dict[str, Future[str]] = {}  # The last download of each telegram that is still wanted, by key.
        self._pending = False
        self._unreadable_records: list[str] = []
        self.incomplete = False  # Something is missing, and every page must go stale.

    @property
    def unfinished(self) -> bool:
        """Whether the last poll left a download running."""
        return self._pending

    def poll(self, root: Path, now: datetime) -> list[str]:
        """After the feed has been read. `root` is where files go now. Returns each reason that some may be lacking."""
        self._root = root
        with suppress(InputError):  # The build reports it, and goes on with the last good settings too.
            self._settings = read_settings(self._site)[0]
        self._unreadable_records = self._records.read(root)
        self._downloader.paused = bool(self._follower.retry_after)
        if not self._family.is_followed(self._settings):
            self.incomplete = self._pending = False
            self._stop_following(now)
            return []
        self._prepare(now)
        self._jobs = {key: job for key, job in self._jobs.items() if not job.done() or self._can_wait(key, now)}
        self._before_waiting(now)
        return self._take_stock(now, self.patience)

    def finish(self, now: datetime) -> list[str]:
        """For a run that makes no further poll: wait for what the last one left running."""
        return self._take_stock(now, None)

    def _take_stock(self, now: datetime, patience: float | None) -> list[str]:
        wanted = self._start_downloads(self._chosen(now), now)
        wait([self._jobs[key] for key in wanted if key in self._jobs], patience)
        self._jobs = {key: job for key, job in self._jobs.items() if key in wanted or not job.done()}
        causes = {key: job.result() if job.done() else None for key, job in self._jobs.items()}
        self._pending = None in causes.values()
        records = self._records_of(self._lacking(wanted.values(), now), now)
        unwritten = self._records.settle(records)
        self._progress.unrecorded = self._records.unrecorded
        problems = []
        for key, concerned in self._awaited(records, now).items():
            problems.append(self._problem(wanted[key], concerned, causes.get(key) or _("is slow to come")))
        self.incomplete = bool(unwritten)
        self._prune(wanted, now)
        return [*problems, *unwritten, *self._unreadable_records]

    def _start_downloads(self, chosen: list[Entry], now: datetime) -> dict[str, Entry]:
        """Returns all that is wanted, stored or not, by key."""
        wanted = {key_of(entry): entry for entry in (*self._records.entries, *chosen) if self._concerns_site(entry)}
        recorded = set(map(key_of, self._records.entries))
        # Those not yet tried go first, so that ones that keep timing out cannot starve them.
        for key in sorted(wanted, key=recorded.__contains__):
            if key not in self._jobs and not self._has(wanted[key]):
                self._jobs[key] = self._downloader.start(partial(self._download, wanted[key], now))
        return wanted

    def _download(self, entry: Entry, now: datetime) -> None:
        data = self._downloader.get(entry.url, TELEGRAM_LIMIT).body or b""
        try:
            self._family.verify(data, entry.name)
            self._record_if_misdated(entry, data, now)
            path = store(self._site, self._root, self._stored_name(entry), data)
        except InputError as error:
            raise Failure(error.finding.message, len(data), data) from None
        except OSError as error:
            raise Failure(_("cannot be stored: {cause}", cause=system_cause(error))) from None
        log.info(_("stored {name}", name=path.name))

    def _record_if_misdated(self, entry: Entry, data: bytes, now: datetime) -> None:
        """A date that is ahead of the feed's clock as well as ours is wrong, and must not come true in time."""
        clue = clue_from(data)
        has_second_clock = not self._follower.failed
        if clue.sent_at and has_second_clock and is_ahead(clue.sent_at, self._later_clock(now)):
            name = misdated_name(clue.area or self._family.name, key_of(entry))
            store(self._site, self._root, name, misdated_toml(entry._replace(sent_at=clue.sent_at)))

    def _later_clock(self, now: datetime) -> datetime:
        return max(now, self._follower.updated or now)

    def _has(self, entry: Entry) -> bool:
        name = self._stored_name(entry)
        return any(head_of(top / name, 1) for top in every_root(self._site))

    def _lacking(self, wanted: Collection[Entry], now: datetime) -> list[Entry]:
        lacking = [entry for entry in wanted if not self._has(entry)]
        if not lacking:
            return []
        self._lookup.inventory.scan(self._site)
        saved_by_hand = self._lookup.telegram_file_names()
        return [entry for entry in lacking if saved_by_hand.isdisjoint((entry.name, f"{key_of(entry)}.xml"))]

    # What each kind of family says for itself.

    @abstractmethod
    def _chosen(self, now: datetime) -> list[Entry]:
        """The listed telegrams that are worth having, stored or not."""

    @abstractmethod
    def _stored_name(self, entry: Entry) -> str: ...

    @abstractmethod
    def _is_own_record(self, name: str) -> bool: ...

    @abstractmethod
    def _records_of(self, lacking: list[Entry], now: datetime) -> dict[str, Entry]:
        """A record of each missing telegram that could still change a page, by name."""

    @abstractmethod
    def _awaited(self, records: dict[str, Entry], now: datetime) -> dict[str, str]:
        """The telegrams that the operator is told of, by key, each with the places that it concerns."""

    @abstractmethod
    def _problem(self, entry: Entry, concerned: str, cause: str) -> str: ...

    def _concerns_site(self, entry: Entry) -> bool:
        return True

    def _can_wait(self, key: str, now: datetime) -> bool:
        """Whether a download that has ended is not made again in this poll."""
        return False

    def _prepare(self, now: datetime) -> None:
        return

    def _before_waiting(self, now: datetime) -> None:
        return

    def _stop_following(self, now: datetime) -> None:
        self._records.settle({})

    def _prune(self, wanted: Collection[str], now: datetime) -> None:
        return
