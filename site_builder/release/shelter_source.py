"""The states of shelters, as a standby sees them. They are no danger, so they never hold a page back."""

from collections.abc import Iterable
from pathlib import Path

from site_builder import addresses
from site_builder.release.guarded_source import GuardedSource, Json, ShownDanger
from site_builder.sources.shelters import states_file
from site_builder.sources.shelters.states import StatesVersion, states_record


class ShelterSource(GuardedSource):
    def dangers_in(self, place: Json) -> Iterable[ShownDanger]:
        return ()

    def has_later_word(self, danger: ShownDanger, place: Json | None) -> bool:
        return True

    @staticmethod
    def recovered_name(path: str) -> str | None:
        version = StatesVersion.of(path)
        return states_file(version.town) if version else None

    def is_news(self, record: str) -> bool:
        own = (self.built.root / addresses.STATE_RECORDS).glob("*.toml")
        return not _has_later([f"{addresses.STATE_RECORDS}/{path.name}" for path in own], record)

    def is_edited(self, record: str) -> bool:
        """Whether the build has other states.

        Its own publisher may also have deleted the file, which must not bring the open places back.
        """
        return True


def has_later_states(site: Path, record: str) -> bool:
    """Whether a published record would overwrite later states, or a broken file that someone may be mending."""
    version = StatesVersion.of(record)
    if version is None or not (site / states_file(version.town)).exists():
        return False
    own = states_record(site, version.town, drill=True)
    return not own or _has_later(own, record)


def _has_later(own: Iterable[str], record: str) -> bool:
    theirs = StatesVersion.of(record)
    assert theirs is not None
    versions = filter(None, map(StatesVersion.of, own))
    return any(each.town == theirs.town and each.changed > theirs.changed for each in versions)
