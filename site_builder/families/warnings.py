"""The family of weather warnings (VPWW55 to 57), with the nation's snapshot of them (VPWS50)."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from site_builder.atlas.names import parts_of
from site_builder.families.family import FileHead, FileSeries, TownFamily, TownOutcome
from site_builder.flood.bulletin import Status
from site_builder.flood.retention import SNAPSHOTS_READ, TELEGRAMS_READ, is_credible, still_of_use
from site_builder.flood.snapshot_order import reconciled
from site_builder.flood.state import UNCONFIRMED_AFTER
from site_builder.flood.verdict import Caveat
from site_builder.flood.warnings import Hazard, Statement, WarningTelegram
from site_builder.flood.weather import BlindSpot, Heard, last_words, misdated_words, weather_of
from site_builder.messages import _
from site_builder.sources.config.settings import SETTINGS_FILE, Settings
from site_builder.sources.feed import Entry
from site_builder.sources.telegram.warnings import hazard_of, head_of_warning, parse_warnings


@dataclass(frozen=True, kw_only=True)
class WarningGrounds:
    """What one municipality's warnings rest on."""

    heard_at: dict[tuple[Hazard, str], datetime]  # The time of the last word of each hazard in each area.
    snapshots: set[str]  # The digests of those that alone tell of a warning, or of its end.


class WarningFamily(TownFamily[WarningTelegram]):
    """A warning stands until it is lifted, and each telegram restates its region, so nothing here goes by age."""

    name = "warnings"
    title, code = "気象警報・注意報", "VPWW"
    matters_for = kept_for = timedelta(days=100 * 365)

    def lists(self, entry: Entry) -> bool:
        return hazard_of(entry) is not None

    def bookmarked(self, entry: Entry) -> Entry:
        return entry._replace(text="")

    def is_followed(self, settings: Settings) -> bool:
        return settings.warnings

    def parse(self, data: bytes, name: str) -> WarningTelegram:
        return parse_warnings(data, name)

    def head_of(self, start: bytes, name: str) -> FileHead | None:
        head = head_of_warning(start, name)
        if head is None:
            return None
        return FileHead(sent_at=head.sent_at, status=head.status, scope=head.scope, kind=head, limit=head.type.limit)

    def series(self, heads: Mapping[str, FileHead], statuses: Collection[Status], now: datetime) -> list[FileSeries]:
        """Files with no time or one in the future are counted apart, so that they cannot crowd out the others."""
        dated: defaultdict[object, list[tuple[datetime, str]]] = defaultdict(list)
        odd: defaultdict[object, list[tuple[datetime, str]]] = defaultdict(list)
        telegram_times = []
        for name, head in heads.items():
            if head.sent_at and is_credible(head.sent_at, now) and head.status in statuses:
                dated[head.kind.series].append((head.sent_at, name))
                telegram_times += [head.sent_at] if _hazard_in(head) else []
            else:
                odd[head.kind.series].append((head.sent_at or now, name))
        found = [FileSeries(of_use=[name for _, name in sorted(files)[-TELEGRAMS_READ:]]) for files in odd.values()]
        latest = max(telegram_times, default=now)
        for files in dated.values():
            files.sort(reverse=True)
            times = [time for time, _ in files]
            kept = still_of_use(times, latest) if _hazard_in(heads[files[0][1]]) else set(times[:SNAPSHOTS_READ])
            of_use = [name for time, name in files if time in kept]
            found.append(FileSeries(of_use=of_use, earlier=[name for _, name in files[len(of_use) :]]))
        return found

    def unreadable_spots(self, head: FileHead) -> list[BlindSpot]:
        """A snapshot only repeats what telegrams have said, so a bad one casts no doubt on them."""
        hazard = _hazard_in(head)
        return [BlindSpot(Caveat.UNREADABLE, head.sent_at, hazard, head.scope)] if hazard else []

    def spots_of(self, telegram: WarningTelegram, head: FileHead) -> list[BlindSpot]:
        if telegram.is_snapshot or not (telegram.cancelled or telegram.damaged):
            return []
        caveat = Caveat.WARNINGS_UNKNOWN if telegram.cancelled else Caveat.UNREADABLE
        return [BlindSpot(caveat, telegram.sent_at, telegram.hazard, head.scope, telegram.cancelled)]

    def listed_spot(self, caveat: Caveat, entry: Entry) -> BlindSpot:
        return BlindSpot(caveat, entry.sent_at, hazard_of(entry), self.scope_of(entry.url))

    def is_published(self, telegram: WarningTelegram) -> bool:
        """A snapshot is large, so the weather stage publishes only those that a standby could not do without."""
        return not telegram.is_snapshot

    def work_out(
        self,
        town: str,
        heard: Sequence[tuple[Statement, WarningTelegram]],
        blind_spots: Sequence[BlindSpot],
        now: datetime,
    ) -> TownOutcome:
        parts = dict(parts_of(town) or ())
        words = reconciled([Heard(*word) for word in heard], parts, blind_spots, now)
        weather, moments = weather_of(words, parts, blind_spots, now)
        if weather.verdict.calm and (expiry := _expiry_of_quiet(words)):
            moments.append(expiry)
            if now >= expiry:
                weather = replace(weather, unknown=tuple(Hazard), caveats=(Caveat.WARNINGS_UNKNOWN,))
        misdated = misdated_words(words, blind_spots, now) if Caveat.MISDATED in weather.caveats else []
        return TownOutcome(
            report=weather,
            moments=moments,
            misdated={word.telegram.stamp for word in misdated},
            grounds=_grounds_of(words, blind_spots, now),
        )

    def summary_of(self, telegram: WarningTelegram) -> Mapping[str, object]:
        """Each warned area's level for each hazard."""
        levels: dict[str, dict[str, int | None]] = {}
        for statement in telegram.statements:
            if statement.kind:
                area = f"{statement.area_name} {statement.area}"
                levels.setdefault(area, {})[statement.hazard] = statement.kind.level
        return {"in_force": levels}

    @property
    def not_followed_note(self) -> str:
        return _(
            "is set aside: it is a weather warning. To show those, put `warnings = true` in {file}.", file=SETTINGS_FILE
        )

    @property
    def import_note(self) -> str:
        return _(
            "is passed over: it is a weather warning, which names no river. To show it, save it under "
            "content/bulletins/ and put `warnings = true` in site.toml."
        )


def _hazard_in(head: FileHead) -> Hazard | None:
    """A telegram's hazard, or None for a snapshot."""
    hazard: Hazard | None = head.kind.type.hazard
    return hazard


def _expiry_of_quiet(words: Sequence[Heard]) -> datetime | None:
    """A snapshot tells of one moment. Its silence is not taken for calm once nothing has followed it for long."""
    if not any(word.telegram.is_snapshot for word in words):
        return None
    return max(word.telegram.sent_at for word in words) + UNCONFIRMED_AFTER


def _grounds_of(words: Sequence[Heard], blind_spots: Sequence[BlindSpot], now: datetime) -> WarningGrounds:
    told = last_words([word for word in words if not word.telegram.is_snapshot], now, blind_spots)
    grounds = WarningGrounds(heard_at={}, snapshots=set())
    for subject, word in last_words(words, now, blind_spots).items():
        grounds.heard_at[subject] = word.statement.as_of
        without_snapshots = told[subject].statement.kind if subject in told else None
        if word.statement.kind != without_snapshots:
            grounds.snapshots.add(word.telegram.digest)
    return grounds


WARNINGS = WarningFamily()
