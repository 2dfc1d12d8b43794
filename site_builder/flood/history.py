"""An area's telegrams, in any order and with any repeats, as floods: numbered runs of bulletins."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from site_builder.flood.bulletin import Bulletin, InfoType
from site_builder.flood.levels import Level

_TIE_ORDER = {InfoType.ISSUE: 0, InfoType.CORRECTION: 1, InfoType.CANCELLATION: 2}
_SAME_FLOOD = timedelta(hours=24)
_RETIMED = timedelta(hours=3)  # The issue time itself can be what a 訂正 corrects.


@dataclass(frozen=True, slots=True)
class Slot:
    """One numbered bulletin: as first issued, then each 訂正 or 取消 of it."""

    versions: tuple[Bulletin, ...]

    @property
    def bulletin(self) -> Bulletin:
        return self.versions[-1]


Flood = tuple[Slot, ...]


def floods_of(bulletins: Iterable[Bulletin]) -> tuple[Flood, ...]:
    """Oldest first. The last slot of the last flood is the current bulletin."""
    slots: list[Slot] = []
    distinct = {bulletin.digest or id(bulletin): bulletin for bulletin in bulletins}
    for bulletin in sorted(distinct.values(), key=_order):
        if bulletin.info_type is InfoType.ISSUE or not slots:
            slots.append(Slot((bulletin,)))
        else:
            _amend(slots, bulletin)
    floods: list[list[Slot]] = []
    for slot in slots:
        if not floods or _starts_flood(floods[-1][-1].bulletin, slot.bulletin):
            floods.append([])
        floods[-1].append(slot)
    return tuple(tuple(flood) for flood in floods)


def _order(bulletin: Bulletin) -> tuple[datetime, int, int, int, str]:
    """The newest wins. In a tie 取消 wins, then 訂正, then the graver bulletin."""
    return bulletin.sent_at, _TIE_ORDER[bulletin.info_type], bulletin.weight, bulletin.serial or 0, bulletin.digest


def _starts_flood(previous: Bulletin, bulletin: Bulletin) -> bool:
    close = bulletin.sent_at - previous.sent_at < _SAME_FLOOD
    if previous.serial is None or bulletin.serial is None:
        return previous.lifts
    if previous.lifts:
        # The procedures correct by issuing the next number, and a 解除 can be corrected too.
        takes_the_next_number = close and bulletin.serial == previous.serial + 1
        return not takes_the_next_number
    # The numbers restart although no 解除 was received.
    repeats_a_number_much_later = bulletin.serial == previous.serial and not close
    return bulletin.serial < previous.serial or repeats_a_number_much_later


def _amend(slots: list[Slot], amendment: Bulletin) -> None:
    target = _target(slots, amendment)
    if target is not None:
        slots[target] = Slot((*slots[target].versions, amendment))
        return
    # It names a bulletin that never arrived: it takes that bulletin's place in the run.
    position = len(slots)
    while position and _precedes(amendment, slots[position - 1].bulletin):
        position -= 1
        if position and _starts_flood(slots[position - 1].bulletin, slots[position].bulletin):
            break
    slots.insert(position, Slot((amendment,)))


def _precedes(amendment: Bulletin, other: Bulletin) -> bool:
    if amendment.serial is None or other.serial is None:
        return amendment.issued_at < other.issued_at
    if amendment.serial >= other.serial:
        # Its number says later and its time may say earlier. In doubt, the graver one is not filed away.
        may_be_retimed = amendment.weight > other.weight and other.issued_at - amendment.issued_at < _SAME_FLOOD
        return amendment.issued_at < other.issued_at and not may_be_retimed
    # A lower number long after, or after a 解除, that announces a level belongs to a new flood.
    flood_had_ended = other.lifts or amendment.sent_at - other.sent_at > _SAME_FLOOD
    announces_a_later_level = amendment.level is not None and amendment.issued_at > other.issued_at
    return not (flood_had_ended and announces_a_later_level)


def _target(slots: list[Slot], amendment: Bulletin) -> int | None:
    """The bulletin that a 訂正 or 取消 names: by number and issue time, or by number alone."""
    last = len(slots) - 1
    current = slots[last].bulletin
    for index in range(last, -1, -1):
        first = slots[index].versions[0]
        is_named_exactly = first.issued_at == amendment.issued_at and amendment.serial in (first.serial, None)
        if is_named_exactly:
            return index
    graver = amendment.weight > max(current.weight, Level.BELOW)
    if amendment.serial is None:
        is_later = amendment.issued_at > current.issued_at
        return last if is_later or graver else None
    raises_the_current_one = amendment.serial == current.serial and graver and not current.lifts
    if raises_the_current_one:
        return last  # However far it moves the issue time.
    target = _by_number(slots, amendment, graver)
    return None if target == last and _ends_an_earlier_flood(slots, amendment) else target


def _ends_an_earlier_flood(slots: list[Slot], amendment: Bulletin) -> bool:
    """A 解除 that shares the current number, but was issued before the bulletin that the current one follows."""
    if len(slots) < 2 or not amendment.lifts or slots[-1].bulletin.lifts:
        return False
    return amendment.issued_at < slots[-2].bulletin.issued_at


def _by_number(slots: list[Slot], amendment: Bulletin, graver: bool) -> int | None:
    """Within this flood and the one before.

    Numbers repeat from flood to flood. Where an amendment is graver than the current bulletin, and may as well belong
    to one that never arrived, it is not filed away in the past.
    """
    current = slots[-1].bulletin
    same_flood = True
    for index in range(len(slots) - 1, -1, -1):
        named, first = slots[index].bulletin, slots[index].versions[0]
        is_not_issued_long_before = first.issued_at - _RETIMED <= amendment.issued_at
        if named.serial == amendment.serial and is_not_issued_long_before:
            distant = not same_flood or amendment.sent_at - current.sent_at > _SAME_FLOOD
            doubtful = distant or _may_start_flood(amendment, first, current)
            return None if graver and doubtful else index
        if index and _starts_flood(slots[index - 1].bulletin, named):
            if not same_flood:
                break
            same_flood = False
    return None


def _may_start_flood(amendment: Bulletin, namesake: Bulletin, current: Bulletin) -> bool:
    """Whether an amendment that is issued after a 解除 may be of a new flood, and not of its namesake in the old."""
    follows_a_lifting = current.lifts and amendment.issued_at > current.issued_at
    if not follows_a_lifting:
        return False
    if amendment.weight > namesake.weight:
        return True
    is_a_retimed_advisory = amendment.level is Level.ADVISORY and amendment.issued_at - namesake.issued_at <= _RETIMED
    if is_a_retimed_advisory:
        return False
    observed = [station.observed_at for station in amendment.stations if station.observed_at]
    tells_of_the_old_flood = bool(observed) and max(observed) <= current.issued_at
    return amendment.serial == 1 or not tells_of_the_old_flood
