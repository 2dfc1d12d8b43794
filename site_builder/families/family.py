"""What the feed, the build, the guard and the commands ask of a family of telegrams."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Generic, Protocol, TypeVar

from site_builder.flood.bulletin import Status
from site_builder.flood.town_report import TownReport
from site_builder.flood.verdict import Caveat
from site_builder.flood.weather import BlindSpot
from site_builder.messages import _
from site_builder.sources.config.settings import Settings
from site_builder.sources.feed import Entry
from site_builder.sources.telegram import TELEGRAM_LIMIT, clue_from
from site_builder.sources.telegram.warnings import scope_of_link


class Family(ABC):
    """A set of telegrams with one form."""

    name: str  # Lower case, and never changed: folders, records and a key of the JSON are named after it.

    @abstractmethod
    def lists(self, entry: Entry) -> bool:
        """Whether a feed's entry is one of its telegrams."""

    @abstractmethod
    def verify(self, data: bytes, name: str) -> None:
        """Raises InputError unless a download is sound."""

    def bookmarked(self, entry: Entry) -> Entry:
        """As much of an entry as is worth keeping between polls."""
        return entry

    def is_followed(self, settings: Settings) -> bool:
        return True


class AreaStatement(Protocol):
    @property
    def area(self) -> str:
        """The seven-digit code of a municipality, or of a part of one."""


class TownTelegram(Protocol):
    @property
    def sent_at(self) -> datetime: ...

    @property
    def stamp(self) -> str:
        """A telegram's permanent name: the UTC time and six digits of its digest, as 20260901T000000Z-1678e7."""

    @property
    def cancelled(self) -> bool: ...

    @property
    def damaged(self) -> Sequence[str]:
        """A message for each part that could not be read."""

    @property
    def statements(self) -> Sequence[AreaStatement]: ...


@dataclass(frozen=True, kw_only=True)
class FileHead:
    """What the start of a file shows, even where the rest cannot be read."""

    sent_at: datetime | None
    status: Status
    scope: str  # Where it applies: a region, a prefecture's two digits, or empty for anywhere.
    kind: Any = None  # The family's own, such as which hazard it is about.
    limit: int = TELEGRAM_LIMIT


@dataclass(frozen=True, kw_only=True)
class FileSeries:
    """Files that a build reads together."""

    of_use: Sequence[str]
    earlier: Sequence[str] = ()  # Newest first. They are read only until one is sound, and only if none above is.


@dataclass(frozen=True, kw_only=True)
class TownOutcome:
    report: TownReport
    moments: Collection[datetime] = ()  # When the clock alone changes the report.
    misdated: Collection[str] = ()  # The stamps of the telegrams whose dates are not believed.
    grounds: Any = None  # The family's own, for a later stage.
    is_named: bool = True  # False if only a region-wide amendment reached it, which is no reason to give it a page.


Telegram = TypeVar("Telegram", bound=TownTelegram)


class TownFamily(Family, Generic[Telegram]):
    """A family that speaks of municipalities directly, where the rivers' speaks of rivers.

    It needs `parse` and `work_out`. The rest suits telegrams that each matter for a fixed time.
    """

    title: str  # Control/Title, which is also the title of its feed entries.
    code: str  # As in the names of JMA's files, such as VPBS50.
    # How long after it is sent a telegram can affect a page. So long is it fetched, and missed if it cannot be.
    matters_for: timedelta
    kept_for: timedelta  # How long it is read and kept. No shorter than `matters_for`.

    @abstractmethod
    def parse(self, data: bytes, name: str) -> Telegram:
        """Raises InputError, naming the file and the cause."""

    @abstractmethod
    def work_out(
        self, town: str, heard: Sequence[tuple[Any, Telegram]], blind_spots: Sequence[BlindSpot], now: datetime
    ) -> TownOutcome:
        """`heard` has each statement about the municipality with its telegram, in any order. It may be empty."""

    def lists(self, entry: Entry) -> bool:
        return entry.title == self.title or entry.type == self.code

    def verify(self, data: bytes, name: str) -> None:
        self.parse(data, name)

    def head_of(self, start: bytes, name: str) -> FileHead | None:
        """What the start of a file says of it, or None if the file is of another family."""
        encodings = ("utf-8", "cp932", "euc_jp", "utf-16-le", "utf-16-be")
        is_titled = any(f"Title>{self.title}<".encode(encoding) in start for encoding in encodings)
        if not is_titled and f"_{self.code}" not in name:
            return None
        clue = clue_from(start, name)
        return FileHead(sent_at=clue.sent_at, status=clue.status, scope=self.scope_of(name))

    def scope_of(self, link: str) -> str:
        """Where a telegram applies, as far as its link or its file's name shows."""
        return scope_of_link(link)

    def series(self, heads: Mapping[str, FileHead], statuses: Collection[Status], now: datetime) -> list[FileSeries]:
        """Which of the site's files a build reads. `statuses` are those that the site publishes."""
        kept = [name for name, head in heads.items() if head.sent_at is None or now < head.sent_at + self.kept_for]
        return [FileSeries(of_use=kept)]

    def unreadable_spots(self, head: FileHead) -> list[BlindSpot]:
        """The doubt that is cast by a file that cannot be read."""
        return [BlindSpot(Caveat.UNREADABLE, head.sent_at, scope=head.scope)]

    def spots_of(self, telegram: Telegram, head: FileHead) -> list[BlindSpot]:
        """The doubt that is cast by a telegram that was read."""
        return self.unreadable_spots(head) if telegram.damaged else []

    def listed_spot(self, caveat: Caveat, entry: Entry) -> BlindSpot:
        """The doubt that is cast by a record of a missing or misdated telegram."""
        return BlindSpot(caveat, entry.sent_at, scope=self.scope_of(entry.url))

    def is_published(self, telegram: Telegram) -> bool:
        """Whether its file goes out with the site, for a standby and in case its folder is lost."""
        return True

    def summary_of(self, telegram: Telegram) -> Mapping[str, object]:
        """What `inspect` prints ahead of the telegram's own fields."""
        return {}

    @property
    def not_followed_note(self) -> str:
        return _("is set aside: this site does not follow 「{title}」.", title=self.title)

    @property
    def import_note(self) -> str:
        return _(
            "is passed over: 「{title}」 names no river. To show it, save it under content/bulletins/.",
            title=self.title,
        )
