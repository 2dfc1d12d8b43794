"""How grave a place is, and how sure that is. Every page, feed and file shows this, and none works it out again."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from site_builder.flood.levels import Level
from site_builder.flood.warnings import Hazard


class State(StrEnum):
    NONE = "none"
    IN_FORCE = "in_force"
    UNCONFIRMED = "unconfirmed"
    LIFTED = "lifted"
    CANCELLED = "cancelled"


class Caveat(StrEnum):
    """A reason that the truth may be worse than the level. Gravest first; docs/verdict.md explains each."""

    DRAFT = "draft"  # Only in a preview.
    UNKNOWN = "unknown"
    ORDERS_UNREADABLE = "orders_unreadable"
    UNREADABLE = "unreadable"
    MISSING = "missing"
    LOST = "lost"
    MISDATED = "misdated"
    CANCELLED = "cancelled"
    HIGH_WATER = "high_water"
    UNPLACED = "unplaced"
    UNCONFIRMED = "unconfirmed"
    OTHER_STRETCH = "other_stretch"
    WARNINGS_UNKNOWN = "warnings_unknown"
    LONG_CANCELLED = "long_cancelled"
    RIVERS_UNKNOWN = "rivers_unknown"


# The one ordering. A level ranks at ten times its number, and a caveat lifts a place to at least its own rank.
_ANYTHING = 25  # The level may be any, so it comes before level 2.
_ALERT = 28  # An alert has no level. It comes after level 3, and before any doubt.
_ATTENTION = 15  # From here up, a place is listed with the warnings.
_REMARK = 5
_ENDED = 1
_ORDERED = 5  # An order ranks this far above the agencies' level of the same number.
_CAVEAT_RANKS = {
    Caveat.DRAFT: _ANYTHING,
    Caveat.UNKNOWN: _ANYTHING,
    Caveat.ORDERS_UNREADABLE: _ANYTHING,
    Caveat.UNREADABLE: _ANYTHING,
    Caveat.MISSING: _ANYTHING,
    Caveat.LOST: _ANYTHING,
    Caveat.MISDATED: _ANYTHING,
    Caveat.CANCELLED: _ANYTHING,
    Caveat.HIGH_WATER: _ATTENTION,
    Caveat.UNPLACED: _ATTENTION,
    Caveat.UNCONFIRMED: _ATTENTION,
    Caveat.OTHER_STRETCH: _REMARK,
    Caveat.WARNINGS_UNKNOWN: _REMARK,
    Caveat.LONG_CANCELLED: _REMARK,
    Caveat.RIVERS_UNKNOWN: _REMARK,
}
# Each of these means that there may be a later telegram than the one that is shown.
NEWER_MAY_EXIST = (Caveat.UNREADABLE, Caveat.MISSING, Caveat.LOST, Caveat.MISDATED)


@dataclass(frozen=True, slots=True)
class Verdict:
    """What is shown of a place. It has no defaults, so that nothing comes out calm by being left unsaid."""

    state: State  # Of whatever gives the level. It tells a flood that has just ended from none.
    level: Level | None  # The highest that the agencies are known to have announced, 2 to 5.
    caveats: tuple[Caveat, ...]  # Gravest first.
    closed: bool = False  # The operator, and no telegram, has just ended it.
    hazard: Hazard | None = None  # Set where a weather warning, and no river, gives the level.
    all_hazards: bool = False  # Weather warnings were weighed as well as rivers.
    order: Level | None = None  # Of the municipality's gravest evacuation order in force.
    alerts: tuple[str, ...] = ()  # The topics of the dangers that have no level, gravest first.

    @property
    def agencies(self) -> "Verdict":
        """What the agencies' bulletins and warnings say by themselves, without the municipality's orders."""
        if not self.order and Caveat.ORDERS_UNREADABLE not in self.caveats:
            return self
        caveats = tuple(caveat for caveat in self.caveats if caveat is not Caveat.ORDERS_UNREADABLE)
        return replace(self, order=None, caveats=caveats)

    @property
    def order_leads(self) -> bool:
        """An order is in force, and no agency's level is above it."""
        return self.order is not None and self.order >= (self.level or 0)

    @property
    def top_level(self) -> Level | None:
        """The higher of the agencies' level and the order's."""
        return self.order if self.order_leads else self.level

    @property
    def alert_leads(self) -> bool:
        """Whether the place has an alert, and no level or order to be named by."""
        return bool(self.alerts) and self.top_level is None

    @property
    def calm(self) -> bool:
        has_danger = self.top_level is not None or bool(self.alerts)
        return self.state in (State.NONE, State.LIFTED) and not has_danger and not self.caveats

    @property
    def rank(self) -> int:
        """Gravest highest. A caveat never lowers it."""
        if self.calm:
            return _ENDED if self.state is State.LIFTED or self.closed else 0
        known = level_rank(self.top_level) if self.top_level else 0
        if self.order_leads:
            known += _ORDERED
        if self.alerts:
            known = max(known + 1, _ALERT)
        if not self.caveats:
            return known or _ANYTHING
        doubted = max(known, _CAVEAT_RANKS[self.caveats[0]]) + 1
        return doubted + 1 if self.top_level and not self.alerts else doubted

    @property
    def step(self) -> int:
        """The rank without what a caveat adds beside a level. A rise in this is worth an alarm."""
        return self.rank // 5

    @property
    def needs_attention(self) -> bool:
        return self.rank >= _ATTENTION

    @property
    def key(self) -> int | str:
        """Which of a language's strings names it: its order, level, alert or gravest caveat, else how it is calm."""
        if self.order_leads:
            return f"order_{self.order}"
        if self.level:
            return f"{self.hazard}_{self.level}" if self.hazard else int(self.level)
        if self.alerts:
            return f"alert_{self.alerts[0]}"
        if not self.calm:
            caveat = self.caveats[0] if self.caveats else Caveat.UNKNOWN
            return f"{self.hazard}_{caveat}" if self.hazard and caveat is Caveat.UNKNOWN else caveat.value
        if self.closed:
            return "closed"
        return "none_at_all" if self.all_hazards and self.state is State.NONE else self.state.value

    @property
    def further(self) -> tuple[Caveat, ...]:
        """The caveats that `key` does not name."""
        return self.caveats if self.top_level or self.alerts else self.caveats[1:]

    @property
    def further_keys(self) -> tuple[int | str, ...]:
        """The strings of all that `key` does not name: the second of an order and a level, alerts, then caveats."""
        return tuple(key for key, _tone in self.further_badges)

    @property
    def further_badges(self) -> tuple[tuple[int | str, str], ...]:
        """Each of `further_keys` with its tone."""
        badges: list[tuple[int | str, str]] = []
        if self.order and self.level:
            second = (self.agencies.key, self.level) if self.order_leads else (f"order_{self.order}", self.order)
            badges.append((second[0], f"l{second[1]}"))
        badges += [(f"alert_{topic}", "alert") for topic in self.alerts[1 if self.alert_leads else 0 :]]
        # Beside a level, "warnings not known" would seem to deny the warning that gives it.
        unheard = Caveat.WARNINGS_UNKNOWN if self.level or self.hazard else None
        badges += [("others_unknown" if caveat is unheard else caveat.value, "unknown") for caveat in self.further]
        return tuple(badges)

    @property
    def tone(self) -> str:
        """The verdict's class in a style sheet."""
        if self.top_level:
            return f"l{self.top_level}"
        return self.state.value if self.calm else "unknown"

    @property
    def sign(self) -> str:
        """What a map has room for: 4, 4? or ?."""
        return f"{self.top_level or ''}{'?' if self.caveats or self.alert_leads else ''}"

    @property
    def in_force(self) -> bool:
        return self.state in (State.IN_FORCE, State.UNCONFIRMED)

    @property
    def lapsed(self) -> bool:
        return Caveat.LONG_CANCELLED in self.caveats

    @property
    def newer_unreadable(self) -> bool:
        return any(caveat in NEWER_MAY_EXIST for caveat in self.caveats)

    def doubting(self, *caveats: Caveat) -> "Verdict":
        if not caveats:
            return self
        every = {*self.caveats, *caveats}
        return replace(self, caveats=tuple(caveat for caveat in Caveat if caveat in every))

    @classmethod
    def from_json(cls, published: Mapping[str, Any]) -> "Verdict":
        """A caveat that only a later release knows is taken for an unknown level."""
        known = {caveat.value: caveat for caveat in Caveat}
        level = Level(published["level"]) if published["level"] else None
        caveats = [known.get(word, Caveat.UNKNOWN) for word in published["caveats"]]
        order = Level(published["order_level"]) if published.get("order_level") else None
        alerts = tuple(published.get("alerts", ()))
        return cls(State.IN_FORCE if level else State.NONE, level, (), order=order, alerts=alerts).doubting(*caveats)


def level_rank(level: Level | None) -> int:
    """A station's or a row's place in the one ordering, where None is unknown."""
    return _ANYTHING if level is None else level * 10


def combined(first: Verdict, *others: Verdict) -> Verdict:
    """The verdict of one place under several sources: the highest known level, and every caveat of any."""
    verdicts = (first, *others)
    at_a_level = [verdict for verdict in verdicts if verdict.level]
    if at_a_level:
        leading = max(at_a_level, key=lambda verdict: verdict.level or 0)  # In a tie, the first.
    else:
        leading = max(verdicts, key=lambda verdict: (verdict.state is not State.NONE, verdict.rank))
    caveats = {caveat for verdict in verdicts for caveat in verdict.caveats}
    if leading.level:  # It is not below level 2, whatever another river says of it.
        caveats.discard(Caveat.OTHER_STRETCH)
    alerts = tuple(dict.fromkeys(topic for verdict in verdicts for topic in verdict.alerts))
    return replace(leading, caveats=(), order=_highest_order(verdicts), alerts=alerts).doubting(*caveats)


def gravest(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict of a region: its gravest place's, with a caveat if the level of another may be anything."""
    places = sorted(set(verdicts), key=lambda verdict: (verdict.rank, repr(verdict)))
    if not places:  # It holds no place, so nothing was looked at.
        return Verdict(State.NONE, None, (Caveat.RIVERS_UNKNOWN,))
    caveats = {caveat for verdict in places for caveat in verdict.caveats}
    leading = replace(places[-1], order=_highest_order(places))
    return leading.doubting(*(caveat for caveat in caveats if _CAVEAT_RANKS[caveat] == _ANYTHING))


def _highest_order(verdicts: Iterable[Verdict]) -> Level | None:
    return max((verdict.order for verdict in verdicts if verdict.order), default=None)
