"""Where a later word must win although the time that it carries is no later, or it names the area differently."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta

from site_builder.flood.retention import is_credible
from site_builder.flood.state import UNCONFIRMED_AFTER
from site_builder.flood.warnings import Hazard
from site_builder.flood.weather import SNAPSHOT_PERIOD, BlindSpot, Heard

_JUST_AFTER = timedelta(seconds=1)


def reconciled(
    heard: Sequence[Heard], parts: Collection[str], blind_spots: Collection[BlindSpot], now: datetime
) -> list[Heard]:
    """All that was heard of one municipality, ready to be put in order. `parts` are its known parts, if any."""
    withdrawals = [spot for spot in blind_spots if spot.withdrawal]
    timely = [word for word in heard if is_credible(word.telegram.sent_at, now)]
    told = [word for word in timely if not word.telegram.is_snapshot]
    words = [_after_amendments(word, told, withdrawals) if word.telegram.is_snapshot else word for word in heard]
    return words + _abolitions(timely, parts)


def _after_amendments(word: Heard, told: list[Heard], withdrawals: list[BlindSpot]) -> Heard:
    """A snapshot shows the outcome of a 取消, or of a 訂正 that was missed, under an issue time from before it."""
    statement, snapshot = word
    absorbed_until = snapshot.issued_at - SNAPSHOT_PERIOD
    own = [each for each in told if (each.statement.hazard, each.statement.area) == (statement.hazard, statement.area)]
    last = max((each.statement for each in own), key=lambda each: each.as_of, default=None)
    if last is None or last.kind == statement.kind or not statement.as_of <= last.as_of <= absorbed_until:
        return word
    corrected = statement.kind is not None and statement.issued_at == last.issued_at
    withdrawn = any(
        spot.hazard is statement.hazard and spot.at and last.as_of <= spot.at <= absorbed_until for spot in withdrawals
    )
    if not (corrected or withdrawn):
        return word
    return Heard(statement._replace(as_of=last.as_of + _JUST_AFTER), snapshot)


def _abolitions(heard: list[Heard], parts: Collection[str]) -> list[Heard]:
    """JMA splits municipalities anew, and nothing ever lifts a warning under a code that is no longer used.

    An area is gone once its municipality is spoken of without it, at a time when it would be unconfirmed anyway.
    """
    last_named: defaultdict[Hazard, dict[str, Heard]] = defaultdict(dict)
    for word in sorted(heard, key=lambda word: word.telegram.sent_at):
        last_named[word.statement.hazard][word.statement.area] = word
    abolitions = []
    for successor, telegram in heard:
        for old in last_named[successor.hazard].values():
            long_unnamed = successor.as_of - old.telegram.sent_at >= UNCONFIRMED_AFTER
            are_siblings = successor.area in parts and old.statement.area in parts
            if long_unnamed and not are_siblings and not telegram.damaged:
                ended = old.statement._replace(kind=None, issued_at=successor.issued_at, new=False, lifted=None)
                abolitions.append(Heard(ended._replace(as_of=successor.as_of), telegram))
    return abolitions
