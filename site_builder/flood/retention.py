"""Which warning telegrams are still of use. The build reads these, and the watcher removes its own copies of the rest.

It goes by the telegrams' own times, so two machines with the same files agree.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta

from site_builder.flood.dating import is_ahead

# Each telegram restates its whole region, so the earlier ones only give "since when" and the feeds' entries.
TELEGRAMS_READ = 20
SNAPSHOTS_READ = 3
HISTORY = timedelta(days=3)


def is_credible(sent_at: datetime, now: datetime) -> bool:
    return not is_ahead(sent_at, now)


def still_of_use(times: Iterable[datetime], latest_of_all: datetime) -> set[datetime]:
    """Among the times of one hazard's telegrams for one region."""
    newest, *earlier = sorted(set(times), reverse=True)[:TELEGRAMS_READ]
    return {newest, *(time for time in earlier if latest_of_all - time <= HISTORY)}
