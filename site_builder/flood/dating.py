"""The one rule for telegrams that are dated after the clock, whatever their family.

The newest telegram wins, so one wrong date would mask every telegram that follows it. A telegram from the future may
really have come before or after any other, so it can raise a level and never lower one.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Generic, NamedTuple, TypeVar

from site_builder.flood.bulletin import Bulletin, InfoType
from site_builder.flood.history import floods_of

# Up to the first, it is this machine's clock that is taken to be slow. Up to the second it may still be.
CLOCK_SLACK = timedelta(minutes=10)
NO_CLOCK_IS_THAT_SLOW = timedelta(hours=24)
Word = TypeVar("Word")


def is_ahead(time: datetime, now: datetime) -> bool:
    return time - CLOCK_SLACK > now


def is_far_ahead(time: datetime, now: datetime) -> bool:
    return time - NO_CLOCK_IS_THAT_SLOW > now


def can_overtake(word_sent_at: datetime, unread_sent_at: datetime, now: datetime) -> bool:
    """Whether a word's date may be used to show that an unread telegram no longer matters."""
    return not is_ahead(word_sent_at, now) or is_ahead(unread_sent_at, now)


@dataclass(frozen=True, kw_only=True)
class Believed(Generic[Word]):
    words: Sequence[Word]  # Those to publish.
    misdated: Sequence[Word] = ()  # Those to report, whether published or not.
    moments: Sequence[datetime] = ()  # When the clock alone changes this.
    all_far_ahead: bool = False  # Then it is likelier the clock that is wrong.


@dataclass(frozen=True, kw_only=True)
class DatingRule(Generic[Word]):
    """How one family's words about one subject, such as a river, are compared."""

    sent_at: Callable[[Word], datetime]
    weight: Callable[[Word], int]  # Higher for a graver word.
    current: Callable[[Sequence[Word]], Word]  # The one that gives the state.
    # Given a word from the future, the current one before it and all from the future: whether its content shows that
    # it really is the later, so that only the clock is slow.
    is_shown_to_follow: Callable[[Word, Word, Sequence[Word]], bool] = lambda *_: False

    def believe(self, words: Sequence[Word], now: datetime, wrong_dates: Collection[datetime] = ()) -> Believed[Word]:
        """`wrong_dates` were seen to be in the future. Each stays so until a later word comes, whatever the clock."""
        times = [self.sent_at(word) for word in words]
        moments = [time - margin for time in times for margin in (CLOCK_SLACK, NO_CLOCK_IS_THAT_SLOW)]
        moments += wrong_dates
        trusted = [word for word, time in zip(words, times, strict=True) if not is_ahead(time, now)]
        trusted = [word for word in trusted if self.sent_at(word) not in wrong_dates]
        if len(trusted) == len(words):
            return Believed(words=words, moments=moments)
        if all(is_far_ahead(time, now) for time in times):  # They order one another whatever the clock says.
            return Believed(words=words, moments=moments, all_far_ahead=True)

        def is_in_future(word: Word) -> bool:
            if self.sent_at(word) in wrong_dates and self.current([*trusted, word]) is word:
                return True
            return is_ahead(self.sent_at(word), now)

        ahead = sorted(filter(is_in_future, words), key=self.sent_at)

        def would_lower(word: Word, earlier: Sequence[Word]) -> bool:
            standing = self.current(earlier)
            has_wrong_date = self.sent_at(word) in wrong_dates
            only_the_clock_is_slow = not has_wrong_date and self.is_shown_to_follow(word, standing, ahead)
            return self.weight(word) < self.weight(standing) and not only_the_clock_is_slow

        # Each is weighed against all that is believed before it, since a warning may be from the future too.
        earlier, misdated = [word for word in words if word not in ahead], []
        for word in ahead:
            is_beyond_belief = bool(trusted) and is_far_ahead(self.sent_at(word), now)
            if is_beyond_belief or (earlier and would_lower(word, earlier)):
                misdated.append(word)
            else:
                earlier.append(word)
        credible = [word for word in words if word not in misdated]
        misdated_raise = self.weight(self.current(words)) > self.weight(self.current(credible))
        return Believed(words=words if misdated_raise else credible, misdated=misdated, moments=moments)


class Dated(NamedTuple):
    """A river's bulletins, as `Believed` describes them."""

    bulletins: Sequence[Bulletin]
    misdated: Sequence[Bulletin] = ()
    moments: Sequence[datetime] = ()
    far_ahead: bool = False


def by_the_clock(bulletins: Sequence[Bulletin], now: datetime, wrong_dates: Collection[datetime] = ()) -> Dated:
    dating: DatingRule[Bulletin] = DatingRule(
        sent_at=lambda bulletin: bulletin.sent_at,
        weight=lambda bulletin: bulletin.weight,
        current=lambda some: floods_of(some)[-1][-1].bulletin,
        is_shown_to_follow=_follows,
    )
    believed = dating.believe(bulletins, now, wrong_dates)
    return Dated(believed.words, believed.misdated, believed.moments, believed.all_far_ahead)


def _follows(bulletin: Bulletin, timely: Bulletin, ahead: Sequence[Bulletin]) -> bool:
    """An amendment names what it follows. Other bulletins follow one another in number and in issue time."""
    if bulletin.info_type is not InfoType.ISSUE:
        return True
    return _is_numbered_on(bulletin, timely, ahead) and bulletin.issued_at >= timely.issued_at


def _is_numbered_on(bulletin: Bulletin, timely: Bulletin, ahead: Sequence[Bulletin]) -> bool:
    """Whether a bulletin follows in number, with no number left out: a misdated 第5号 of the last flood must not
    end a new flood's 第1号.
    """
    if bulletin.serial is None or timely.serial is None:
        return True
    between = {each.serial for each in ahead if each.serial and timely.serial < each.serial < bulletin.serial}
    return len(between) == bulletin.serial - timely.serial - 1
