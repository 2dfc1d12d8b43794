"""How a place's dangers differ from what one recipient knows of them. docs/messages.md has the rules, with cases."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from site_builder.delivery.rules.news import Circumstances, DangerChange, DangerStep
from site_builder.delivery.rules.places import Event, FollowedPlace, order_state
from site_builder.delivery.rules.told import WHOLE_TOWN, DangerState, Told
from site_builder.flood.dangers import DangerKind, order_key
from site_builder.flood.dating import is_ahead
from site_builder.flood.state import UNCONFIRMED_AFTER

Known = dict[str, DangerState]  # By each danger's key.


class Comparison:
    """One recipient's record against one place, now.

    `changes` are what they are owed, gravest first, and `known` is what they know once they are told.
    `vanished` are the dangers that are lower or gone with nothing to say why, which stay in `known` as they were.
    """

    def __init__(
        self, place: FollowedPlace, told: Told, fresh: Sequence[Event], from_level: int, moment: Circumstances
    ) -> None:
        self._place, self._told, self._from_level, self._moment = place, told, from_level, moment
        self._fresh = fresh
        self._before: Mapping[str, DangerState] = told.dangers or {}
        self.changes: list[DangerChange] = []
        self.known: Known = {}
        self.vanished: list[str] = []
        missed = self._peaks_in_between() | self._orders_in_between()
        for key in dict.fromkeys([*place.dangers, *self._before, *missed]):
            self._compare(key, self._before.get(key), place.dangers.get(key), missed.get(key))
        self.changes = [change for change in self.changes if not self._goes_without_saying(change)]
        self.changes.sort(key=lambda change: (change.step.eases, -change.state.level))

    def _compare(self, key: str, before: DangerState | None, now: DangerState | None, peak: DangerState | None) -> None:
        if before and self._stays_as_told(key, before, now):
            self.known[key] = before
            return
        standing = None if before is None or before.ended else before
        step = self._step(standing, now)
        has_peaked = peak is not None and peak.level > max(_level(standing), _level(now))
        if peak and has_peaked:
            self.changes.append(DangerChange(key=key, step=DangerStep.MISSED, state=peak, before=standing))
        state = now or standing or peak
        if step and state:
            self.changes.append(DangerChange(key=key, step=step, state=state, before=standing))
        if state and (step or standing or has_peaked):
            self.known[key] = self._as_known(state, standing, peak, ended=now is None)
        elif before and is_recent(before.as_of, self._moment):
            self.known[key] = before  # An end is remembered for a while, since it can be corrected.

    def _step(self, before: DangerState | None, now: DangerState | None) -> DangerStep | None:
        if now is None:
            return DangerStep.ENDED if before else None
        if now.level < self._from_level:
            has_just_fallen = _level(before) >= self._from_level or (_level(before) > 0 and now.level == 0)
            return DangerStep.LOWERED if has_just_fallen else None
        if before is None:
            return DangerStep.NEW
        if now.level != before.level:
            return DangerStep.RAISED if now.level > before.level else DangerStep.LOWERED
        if self._fell_and_rose_again(now):
            return DangerStep.AGAIN
        if max(now.stations_above(before).values(), default=0) >= self._from_level:
            return DangerStep.STRETCH_RAISED
        return _step_at_one_level(before, now)

    def _stays_as_told(self, key: str, before: DangerState, now: DangerState | None) -> bool:
        """Only a telegram, the operator or the municipality lowers a danger. Neither a doubt nor a lost file does."""
        has_dropped = not before.ended and (now is None or now.level < before.level)
        is_unreadable = before.kind in self._place.unsettled and before.track not in self._place.last_words
        if has_dropped and (before.track in self._place.unsettled or is_unreadable):
            return True
        last_word = self._last_word(before.track)
        has_news = bool(self._events_of(before.track))
        is_explained = last_word > before.as_of or (last_word == before.as_of and has_news)
        is_anothers = before.by != self._moment.machine and is_recent(max(self._told.at, before.as_of), self._moment)
        if is_anothers and last_word < before.as_of:
            return True  # This machine has yet to catch up.
        # An order's file is edited in place, so its own content is the word that lowers it.
        is_edited = before.kind == DangerKind.ORDER and (now is not None or before.track in self._place.last_words)
        if not has_dropped or is_explained or is_edited:
            return False
        is_given_up = bool(self._fresh) and bool(self._told.doubts) and not is_recent(before.as_of, self._moment)
        if not is_given_up and not is_anothers:
            self.vanished.append(key)
        return not is_given_up

    def _last_word(self, track: str) -> float:
        """When the latest word on it was sent. One that is dated ahead counts as sent now."""
        words = self._place.last_words
        times = words.get(track, ()) if track else [time for each in words.values() for time in each]
        timely = [time.timestamp() for time in times if not is_ahead(time, self._moment.now)]
        has_misdated_news = any(is_ahead(event.at, self._moment.now) for event in self._events_of(track))
        return self._moment.now.timestamp() if has_misdated_news else max(timely, default=0)

    def _events_of(self, track: str) -> list[Event]:
        return [event for event in self._fresh if event.track == track]

    def _as_known(
        self, state: DangerState, before: DangerState | None, peak: DangerState | None, ended: bool
    ) -> DangerState:
        districts = state.districts
        if before and state.kind == DangerKind.FLOODING:  # A district that drops off a list and returns is not news.
            districts = tuple(dict.fromkeys([*before.districts, *districts]))
        timely = [time for time in self._place.last_words.get(state.track, ()) if not is_ahead(time, self._moment.now)]
        return replace(
            state,
            districts=districts,
            stations=_stations_as_known(before, state) if before else state.stations,
            peak=max(state.level, _level(peak), before.peak if before else 0),
            as_of=max(timely).timestamp() if timely else 0,
            by=self._moment.machine,
            ended=ended,
        )

    def _peaks_in_between(self) -> Known:
        """The highest that each danger has been since the last look, where that is at or above their level."""
        peaks: Known = {}
        for event in self._fresh:
            for key, state in () if event.belated else event.dangers.items():
                before = self._before.get(key)
                came_late = before is not None and event.time < before.as_of
                is_old_news = before is not None and came_late and state.level <= before.peak
                if state.level >= max(self._from_level, _level(peaks.get(key))) and not is_old_news:
                    peaks[key] = state
        taken_back = self._floodings_taken_back()
        return {key: state for key, state in peaks.items() if not state.is_only_feared and key not in taken_back}

    def _floodings_taken_back(self) -> set[str]:
        """A place that a 訂正 or a 取消 drops from the bulletin that it amends was never flooded."""
        keys = set()
        for amendment in self._fresh:
            if not (amendment.amends and amendment.brief):
                continue
            serial = amendment.brief.corrects or amendment.brief.serial
            for event in self._events_of(amendment.track):
                if event.brief and event.brief.serial == serial and event.time <= amendment.time:
                    floodings = {key for key, state in event.dangers.items() if state.kind == DangerKind.FLOODING}
                    keys |= floodings - amendment.dangers.keys()
        return keys

    def _orders_in_between(self) -> Known:
        """The orders that were issued or raised, and then lifted, since the last look."""
        missed: Known = {}
        for order in self._place.lifted_orders:
            before, lifted_at = self._before.get(order_key(order)), (order.lifted_at or order.issued_at).timestamp()
            is_untold = order.level >= self._from_level and order.level > (before.peak if before else 0)
            if is_untold and lifted_at > self._told.at and is_recent(lifted_at, self._moment):
                missed[order_key(order)] = order_state(order)
        return missed

    def _fell_and_rose_again(self, now: DangerState) -> bool:
        """Then its level is the one that was last told, and yet it is a new warning, or a new flood's."""
        for event in self._events_of(now.track) if now.kind != DangerKind.FLOODING else ():
            in_turn = event.time > self._told.heard.get(event.source, 0)
            if in_turn and not event.amends and event.level < now.level and not event.is_unsettled:
                return True
        return False

    def _goes_without_saying(self, change: DangerChange) -> bool:
        """A flooding ends with its river's level 5, and a fear of one ends when it is confirmed."""
        if change.step is not DangerStep.ENDED or change.state.kind != DangerKind.FLOODING:
            return False
        on_its_river = [state for state in self._place.dangers.values() if state.track == change.state.track]
        still_at_level_5 = any(state.level == change.state.level for state in on_its_river)
        is_confirmed = any(state.kind == DangerKind.FLOODING and not state.is_only_feared for state in on_its_river)
        return not still_at_level_5 or (change.state.is_only_feared and is_confirmed)


def _step_at_one_level(before: DangerState, now: DangerState) -> DangerStep | None:
    has_gained = WHOLE_TOWN not in before.districts and bool(set(now.districts) - set(before.districts))
    has_lost = now.kind == DangerKind.ORDER and bool(set(before.districts) - set(now.districts))
    has_new_particulars = bool(now.detail) and now.detail != before.detail
    if has_gained != has_lost:
        return DangerStep.WIDENED if has_gained else DangerStep.NARROWED
    return DangerStep.REVISED if has_gained or has_new_particulars else None


def _stations_as_known(before: DangerState, now: DangerState) -> tuple[tuple[str, int], ...]:
    """A station's fall is told only with a change of its river's level, so until then its return is not news."""
    known = dict(before.stations)
    for name, level in now.stations:
        known[name] = max(level, known.get(name, 0)) if now.level == before.level else level
    return tuple(known.items())


def is_recent(time: float, moment: Circumstances) -> bool:
    return moment.now.timestamp() - time < UNCONFIRMED_AFTER.total_seconds()


def having_read(known: Mapping[str, DangerState], event: Event, from_level: int, machine: str) -> Known:
    """What a recipient knows after a message that told of this one bulletin or turn."""
    after = dict(known)
    if event.is_unsettled or event.belated:
        return after
    for key, state in known.items():
        if state.track == event.track and not state.ended:
            after[key] = replace(state, ended=True, as_of=event.time, by=machine)
    for key, state in event.dangers.items():
        was_standing = key in known and not known[key].ended
        if was_standing or state.level >= from_level:
            peak = max(state.level, known[key].peak if was_standing else 0)
            stations = known[key].stations if was_standing and known[key].level == state.level else ()
            after[key] = replace(state, peak=peak, stations=stations, as_of=event.time, by=machine)
    return after


def _level(state: DangerState | None) -> int:
    return state.level if state else 0
