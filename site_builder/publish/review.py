"""The last word on a deploy, for a caller that understands the files. It is given under the lease, before any write."""

from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from enum import Enum, auto

from site_builder.publish.storage import Target

WORKERS = 16


class Caution(Enum):
    FORCE = auto()
    # Refuses to undo another publisher's later state. Its own records it may take back: the operator removed a file.
    USUAL = auto()
    # Also refuses to undo its own, or to drop any record of another's. For a caller that can fetch what it lacks.
    UNATTENDED = auto()
    # For that caller once it has fetched what it could: the review holds back what is unsafe, and the rest goes out.
    HOLDING = auto()

    @property
    def by_hand(self) -> bool:
        return self in (Caution.FORCE, Caution.USUAL)


@dataclass(frozen=True)
class PlannedDeploy:
    target: Target
    caution: Caution
    replaced: Collection[str]  # The target's keys that the deploy would overwrite or leave out.

    def read(self, keys: Iterable[str]) -> dict[str, bytes]:
        """The files as the target has them now. One that it lacks is left out."""
        wanted = list(keys)
        with ThreadPoolExecutor(WORKERS) as pool:
            found = pool.map(self.target.get, wanted)
        return {key: stored.data for key, stored in zip(wanted, found, strict=True) if stored}


@dataclass(frozen=True)
class Ruling:
    """A review that refuses the whole deploy raises DeployError instead."""

    held: Collection[str] = ()  # Keys to leave as they are. While there are any, nothing is deleted.
    reason: str = ""  # Why, for the operator.
    beats: Mapping[str, bytes] = field(default_factory=dict)  # To be written in place of the release's own.
    as_of: str | None = None  # To be left for the next publisher in place of the release's own.
