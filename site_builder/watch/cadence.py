"""How often `watch` polls, and which polls it publishes."""

from dataclasses import dataclass

from site_builder.pages.exports.heartbeat import FeedStatus

LONGEST_BACK_OFF = 300.0
LONGEST_RETRY_AFTER = 900.0


def pause_after(failures: int, interval: float, retry_after: float) -> float:
    back_off = min(interval * 2.0 ** min(max(failures - 1, 0), 10), max(LONGEST_BACK_OFF, interval))
    return max(back_off, min(retry_after, LONGEST_RETRY_AFTER))


@dataclass(frozen=True)
class Cadence:
    """When to poll and publish. Times are in seconds."""

    beat: float  # Between heartbeats while nothing changes.
    poll: float
    troubled_poll: float  # While something is missing or failing, since each poll then asks for it again.

    @classmethod
    def every(cls, interval: float) -> "Cadence":
        """Each poll is published."""
        return cls(interval, interval, interval)

    def poll_after(self, status: FeedStatus) -> float:
        return self.troubled_poll if status.problems else self.poll

    def is_due(self, status: FeedStatus, published: FeedStatus, silence: float) -> bool:
        """Whether a poll needs a round. A telegram that it stored starts one as any new file does."""
        if self.poll >= self.beat or silence >= self.beat:
            return True
        return (status.problems, status.incomplete) != (published.problems, published.incomplete)


# JMA rebuilds its feed once a minute, at a moment that we do not know. The five polls between are answered with 304.
QUICK = Cadence(beat=60, poll=10, troubled_poll=30)
