"""Which of the listed warning telegrams are worth fetching."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta

from site_builder.feed.storing import key_of
from site_builder.feed.warnings.stored import WarningOutline
from site_builder.flood.retention import HISTORY, TELEGRAMS_READ, is_credible
from site_builder.sources.feed import Entry
from site_builder.sources.telegram.warnings import SURELY_ABSORBED, hazard_of, scope_of_link

_SNAPSHOT_SERVES_FOR = timedelta(days=1)  # Past this, catching up from it would mean hundreds of telegrams.


def worth_fetching(
    entries: Iterable[Entry], news_from: datetime, snapshot: WarningOutline | None, now: datetime, *, falling_back: bool
) -> list[Entry]:
    """Newest first: the news, and what the snapshot may not have absorbed.

    With `falling_back`, also the newest of each hazard in each region for which there is no snapshot.
    """
    series: defaultdict[object, dict[str, Entry]] = defaultdict(dict)
    for entry in entries:
        scope = scope_of_link(entry.url)
        # Where the link names no region, no telegram is known to supersede another.
        series[hazard_of(entry), scope if len(scope) == 6 else entry.url][key_of(entry)] = entry

    def sent(entry: Entry) -> datetime:
        return entry.sent_at or now

    chosen: list[Entry] = []
    for listed in series.values():
        newest_first = sorted(listed.values(), key=sent, reverse=True)
        scope = scope_of_link(newest_first[0].url)
        absorbed = _absorbed_until(snapshot, scope, now)
        start = min(news_from, absorbed or news_from)
        wanted = [entry for entry in newest_first[:TELEGRAMS_READ] if sent(entry) >= start]
        if falling_back and absorbed is None:
            timely = [entry for entry in newest_first if is_credible(sent(entry), now)]
            wanted += [entry for entry in timely[:1] if len(scope) == 6 or now - sent(entry) < HISTORY]
        chosen += dict.fromkeys(wanted)
    return sorted(chosen, key=sent, reverse=True)


def _absorbed_until(snapshot: WarningOutline | None, scope: str, now: datetime) -> datetime | None:
    if snapshot is None or now - snapshot.issued_at > _SNAPSHOT_SERVES_FOR or not snapshot.speaks_for(scope):
        return None
    return min(snapshot.issued_at, now) - SURELY_ABSORBED
