"""Alerts: dangers that have no level and no 解除, and are shown for a fixed time. Any family can give them."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from site_builder.flood.places import Names
from site_builder.flood.verdict import Caveat, State, Verdict
from site_builder.flood.warnings import Hazard

OTHER_TOPIC = "other"  # It has no words of its own in the theme, so its official name is shown.
_WITHDRAWN_TOPIC = "withdrawn"


class AlertState(StrEnum):
    ISSUED = "issued"
    CORRECTED = "corrected"
    WITHDRAWN = "withdrawn"  # By a 取消, which is no all-clear. That is shown for the rest of the alert's time.
    REMOVED = "removed"  # A 訂正 says that it was never about this municipality. Only feeds and messages tell of that.


@dataclass(frozen=True, slots=True, kw_only=True)
class Rainfall:
    """An hour's rain at one place."""

    place: Names
    millimetres: float | None
    words: str  # JMA's, such as １２０ミリ以上.
    qualifier: str  # about, at_least or exactly.
    nearby: bool  # It fell in or near the place: 付近.
    until: datetime | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Alert:
    """One alert, as it concerns one municipality."""

    key: str  # Unique in its municipality. A telegram that only repeats an alert keeps its key.
    topic: str = OTHER_TOPIC  # Its strings are `alert_TOPIC` in the theme's [badge] and [meaning].
    name: str  # In the official Japanese.
    where: Names
    state: AlertState = AlertState.ISSUED
    issued_at: datetime
    shown_until: datetime
    sent_at: datetime  # Of its latest telegram, which may be an amendment.
    stamp: str  # Of that telegram.
    headline: str = ""
    notice: str = ""
    issuer: str = ""
    rainfalls: tuple[Rainfall, ...] = ()
    hazards: tuple[Hazard, ...] = ()  # Those to flee from, which choose the places to go.

    @property
    def is_danger(self) -> bool:
        return self.state is not AlertState.REMOVED

    @property
    def stands(self) -> bool:
        return self.state in (AlertState.ISSUED, AlertState.CORRECTED)

    @property
    def verdict(self) -> Verdict:
        return Verdict(State.NONE, None, (), alerts=(self.topic if self.stands else _WITHDRAWN_TOPIC,))

    @property
    def needs_its_name(self) -> bool:
        """Whether the alert's badge does not say which alert it is."""
        return self.topic == OTHER_TOPIC or not self.stands

    @property
    def title(self) -> str:
        """The alert's official name, with what has become of it."""
        endings = {AlertState.WITHDRAWN: "の速報は取消", AlertState.REMOVED: "の速報は訂正により対象外"}
        return self.name + endings.get(self.state, "")


@dataclass(frozen=True, slots=True, kw_only=True)
class AlertReport:
    """The `TownReport` of a family that gives alerts."""

    alerts: tuple[Alert, ...] = ()  # Gravest first, and none whose time is over.
    caveats: tuple[Caveat, ...] = ()

    @property
    def verdict(self) -> Verdict:
        topics = [topic for alert in self.alerts if alert.is_danger for topic in alert.verdict.alerts]
        return Verdict(State.NONE, None, (), alerts=tuple(dict.fromkeys(topics))).doubting(*self.caveats)

    @property
    def as_of(self) -> datetime | None:
        return max((alert.sent_at for alert in self.alerts), default=None)
