"""Telegrams dated after the clock. The newest wins, so one wrong date would mask every bulletin that follows it."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from site_builder.flood.bulletin import Bulletin, InfoType
from site_builder.flood.history import floods_of

# Up to the first, it is this machine's clock that is taken to be slow. Up to the second it may still be.
_CLOCK_SLACK = timedelta(minutes=10)
NO_CLOCK_IS_THAT_SLOW = timedelta(hours=24)


class Dated(NamedTuple):
    bulletins: Sequence[Bulletin]  # Those to publish.
    misdated: Sequence[Bulletin] = ()  # Those to report, whether published or not.
    moments: Sequence[datetime] = ()  # When the clock alone changes this.
    far_ahead: bool = False  # Every one of them is, so it is likelier the clock that is wrong.


def by_the_clock(bulletins: Sequence[Bulletin], now: datetime) -> Dated:
    """A misdated telegram may have come before or after any other, so it can raise a level and never lower one."""
    moments = []
    for bulletin in bulletins:
        moments += [bulletin.sent_at - _CLOCK_SLACK, bulletin.sent_at - NO_CLOCK_IS_THAT_SLOW]
    ahead = [bulletin for bulletin in bulletins if is_ahead(bulletin.sent_at, now)]
    if not ahead:
        return Dated(bulletins, (), moments)
    timely = _current([bulletin for bulletin in bulletins if not is_ahead(bulletin.sent_at, now)])
    if timely is None:  # They mask nothing, and they order one another whatever the clock says.
        return Dated(bulletins, (), moments, all(_is_far_ahead(bulletin, now) for bulletin in bulletins))
    misdated = [bulletin for bulletin in ahead if _is_misdated(bulletin, timely, ahead, now)]
    credible = [bulletin for bulletin in bulletins if bulletin not in misdated]
    raises = _weight(_current(bulletins)) > _weight(_current(credible))
    return Dated(bulletins if raises else credible, misdated, moments)


def is_ahead(time: datetime, now: datetime) -> bool:
    return time - _CLOCK_SLACK > now


def _is_far_ahead(bulletin: Bulletin, now: datetime) -> bool:
    return bulletin.sent_at - NO_CLOCK_IS_THAT_SLOW > now


def _is_misdated(bulletin: Bulletin, timely: Bulletin, ahead: Sequence[Bulletin], now: datetime) -> bool:
    if _is_far_ahead(bulletin, now):
        return True
    if bulletin.info_type is not InfoType.ISSUE or _weight(bulletin) >= _weight(timely):
        return False
    # Under a slow clock, the bulletins still follow one another in number and in issue time.
    return not _is_numbered_on(bulletin, timely, ahead) or bulletin.issued_at < timely.issued_at


def _is_numbered_on(bulletin: Bulletin, timely: Bulletin, ahead: Sequence[Bulletin]) -> bool:
    """With no number left out: a misdated 第5号 of the last flood must not end a new flood's 第1号."""
    if bulletin.serial is None or timely.serial is None:
        return True
    between = {each.serial for each in ahead if each.serial and timely.serial < each.serial < bulletin.serial}
    return len(between) == bulletin.serial - timely.serial - 1


def _current(bulletins: Sequence[Bulletin]) -> Bulletin | None:
    floods = floods_of(bulletins)
    return floods[-1][-1].bulletin if floods else None


def _weight(bulletin: Bulletin | None) -> int:
    return bulletin.weight if bulletin else -1
