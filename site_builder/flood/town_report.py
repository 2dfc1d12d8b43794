"""What a family of telegrams says of one municipality."""

from datetime import datetime
from typing import Protocol

from site_builder.flood.alerts import Alert
from site_builder.flood.verdict import Verdict


class TownReport(Protocol):
    """What one family says of a municipality.

    It is frozen and compares by value, since a municipality's pages are made again only when it differs.
    """

    @property
    def verdict(self) -> Verdict:
        """The municipality's, were this family its only source. It has the caveat of each blind spot."""

    @property
    def alerts(self) -> tuple[Alert, ...]:
        """Gravest first. They become the municipality's dangers, its feed's entries and its messages."""

    @property
    def as_of(self) -> datetime | None:
        """The time of the latest thing that it shows. None if it shows nothing."""
