"""An area's telegrams, in any order and with any repeats, as floods: numbered runs of bulletins."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from site_builder.flood.bulletin import Bulletin, InfoType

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
    for bulletin in sorted({each.digest or id(each): each for each in bulletins}.values(), key=_order):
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
    return bulletin.sent_at, _TIE_ORDER[bulletin.info_type], _gravity(bulletin), bulletin.serial or 0, bulletin.digest


def _gravity(bulletin: Bulletin) -> int:
    return 0 if bulletin.lifts else bulletin.level or 1


def _starts_flood(previous: Bulletin, bulletin: Bulletin) -> bool:
    close = bulletin.sent_at - previous.sent_at < _SAME_FLOOD
    if previous.serial is None or bulletin.serial is None:
        return previous.lifts
    if previous.lifts:
        # The procedures correct by issuing the next number, and a 解除 can be corrected too.
        return not (close and bulletin.serial == previous.serial + 1)
    # The numbers restart although no 解除 was received.
    return bulletin.serial < previous.serial or (bulletin.serial == previous.serial and not close)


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
    if amendment.issued_at < other.issued_at:
        return True
    if amendment.serial is None or other.serial is None or amendment.serial >= other.serial:
        return False
    # A lower number long after, or after a 解除, that announces a level belongs to a new flood.
    ended = other.lifts or amendment.sent_at - other.sent_at > _SAME_FLOOD
    return not (ended and amendment.level and amendment.issued_at > other.issued_at)


def _target(slots: list[Slot], amendment: Bulletin) -> int | None:
    """The bulletin that a 訂正 or 取消 names: by number and issue time, or by number alone."""
    newest_first = range(len(slots) - 1, -1, -1)
    for index in newest_first:
        first = slots[index].versions[0]
        if first.issued_at == amendment.issued_at and amendment.serial in (first.serial, None):
            return index
    if amendment.serial is None:
        return len(slots) - 1 if amendment.issued_at > slots[-1].bulletin.issued_at else None
    current = slots[-1].bulletin
    same_flood = True
    for index in newest_first:
        named = slots[index].bulletin
        if named.serial == amendment.serial and slots[index].versions[0].issued_at - _RETIMED <= amendment.issued_at:
            # Numbers repeat from flood to flood. Where it may as well belong to a bulletin that never arrived, and
            # is graver than the current one, it is not filed away in the past.
            distant = not same_flood or amendment.sent_at - current.sent_at > _SAME_FLOOD
            renewed = current.lifts and amendment.issued_at > current.issued_at
            distant |= renewed and _gravity(amendment) > _gravity(named)
            return None if distant and _gravity(amendment) > max(_gravity(current), 1) else index
        if index and _starts_flood(slots[index - 1].bulletin, named):
            if not same_flood:
                break
            same_flood = False
    return None
