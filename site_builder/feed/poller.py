"""One poll of the feed: read it, let each family take its telegrams, and say how far the site can be trusted."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

from pydantic import AwareDatetime, Field, ValidationError

from site_builder.families.registry import FAMILIES, town_families, wanted_among
from site_builder.families.rivers import RIVERS
from site_builder.families.warnings import WARNINGS
from site_builder.feed.cursor import Cursor, Follower, long_feed_url
from site_builder.feed.intake import Intake, Progress, log
from site_builder.feed.river_intake import RiverIntake
from site_builder.feed.spool import spool_problems, storage_root
from site_builder.feed.storing import FEED_FOLDER
from site_builder.feed.town_intake import TownIntake
from site_builder.feed.warnings.intake import WarningIntake
from site_builder.findings import InputError
from site_builder.messages import _, system_cause
from site_builder.network.http import TIMEOUT, Fetcher, origin_of
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.publish.atomic import TEMPORARY, write_atomically
from site_builder.sources.config.settings import WORK_FOLDER
from site_builder.sources.feed import Entry, time_in_link

_MOST_PROBLEMS = 20


class _State(Cursor):
    checked_at: AwareDatetime | None = None
    incomplete: bool = False
    families: dict[str, Progress] = Field(default_factory=dict)
    # As earlier releases kept what is now in `families`. `failing_since` is `unrecorded` as bare links.
    unrecorded: list[Entry] = Field(default_factory=list, exclude=True)
    warnings: Progress = Field(default_factory=Progress, exclude=True)
    failing_since: dict[str, AwareDatetime] = Field(default_factory=dict, exclude=True)


def _saved_state(file: Path, url: str) -> _State:
    state = _State(url=url)
    with suppress(OSError, ValidationError):
        saved = _State.model_validate_json(file.read_bytes())
        state = saved if saved.url == url else state
    if not state.families:
        links = [Entry(link, sent_at=time_in_link(link)) for link in state.failing_since]
        state.families = {RIVERS.name: Progress(unrecorded=[*state.unrecorded, *links]), WARNINGS.name: state.warnings}
    for family in FAMILIES:
        if family.name not in state.families:
            state.families[family.name] = Progress()
            for bookmark in state.feeds.values():
                bookmark.validators = {}  # It lacks this family's entries, so its feed is read afresh.
    return state


class Poller:
    def __init__(self, site: Path, url: str, timeout: float = TIMEOUT) -> None:
        if origin_of(url)[0] not in ("http", "https") or long_feed_url(url) == url:
            raise InputError(url, _("a feed's address starts with http:// or https:// and ends in .xml."))
        self._site = self._root = site
        self._fetcher = Fetcher(timeout)
        self._file = site / WORK_FOLDER / "feed.json"
        self._state = _saved_state(self._file, url)
        self._follower = Follower(self._fetcher, self._state, wanted_among)
        shared, progress = (site, url, self._fetcher, self._follower), self._state.families
        self._rivers = RiverIntake(*shared, progress[RIVERS.name])
        self._intakes: list[Intake] = [self._rivers, WarningIntake(*shared, progress[WARNINGS.name])]
        for family in town_families():
            if family is not WARNINGS:
                self._intakes.append(TownIntake(*shared, progress[family.name], family))
        self._feed_problems: list[str] = []
        self._problems: dict[Intake, list[str]] = {}
        self._checked_before = self._state.checked_at
        self.retry_after = 0.0
        self.feed_failed = False
        for leftover in (site / FEED_FOLDER).rglob(TEMPORARY + "*"):
            with suppress(OSError):
                leftover.unlink()

    @property
    def status(self) -> FeedStatus:
        """Before the first poll."""
        return FeedStatus(True, self._state.checked_at, incomplete=self._state.incomplete)

    @property
    def feed_clock(self) -> datetime | None:
        """When the feed last said that it was updated. None before the first poll, and after one that failed."""
        return self._follower.updated if self._problems and not self.feed_failed else None

    def poll(self, now: datetime) -> FeedStatus:
        self._checked_before = self._state.checked_at
        self._feed_problems = self._follower.read(now)
        self.feed_failed = self._follower.failed
        self._root = storage_root(self._site)
        for intake in self._intakes:
            self._problems[intake] = intake.poll(self._root, now)
        self.retry_after = max(self._follower.retry_after, self._rivers.retry_after)
        return self._conclude(now)

    def finish(self, now: datetime) -> FeedStatus | None:
        """For a run of one poll: waits for what it left downloading. None if there was nothing."""
        unfinished = [intake for intake in self._intakes if intake.unfinished]
        for intake in unfinished:
            self._problems[intake] = intake.finish(now)
        return self._conclude(self._state.polled_at or now) if unfinished else None

    def _conclude(self, polled_at: datetime) -> FeedStatus:
        state = self._state
        state.incomplete = self._follower.has_gap or any(intake.incomplete for intake in self._intakes)
        is_checked = not self._feed_problems and not state.incomplete
        state.checked_at = polled_at if is_checked else self._checked_before
        problems = [*self._feed_problems]
        for found in self._problems.values():
            problems += found
        problems += spool_problems(self._site, self._root)
        try:
            write_atomically(self._file, state.model_dump_json().encode())
        except OSError as error:
            log.warning(_("the feed's bookmarks could not be saved: {cause}", cause=system_cause(error)))
        for problem in problems:
            log.error("%s", problem)
        return FeedStatus(True, state.checked_at, tuple(problems[:_MOST_PROBLEMS]), state.incomplete)

    def close(self) -> None:
        self._fetcher.close()
