"""The rivers, as the level guard and a standby see them."""

from collections.abc import Iterator
from datetime import UTC, datetime

from site_builder import addresses
from site_builder.flood.verdict import State
from site_builder.release.guarded_source import GuardedSource, Json, ShownDanger
from site_builder.sources.telegram import BULLETINS_FOLDER

RECOVERED_FOLDER = f"{BULLETINS_FOLDER}/recovered"


class RiverSource(GuardedSource):
    def dangers_in(self, place: Json) -> Iterator[ShownDanger]:
        for river in filter(_in_force, _rivers_of(place)):
            yield ShownDanger(subject=river["code"], level=river["level"], published=river)

    def has_later_word(self, danger: ShownDanger, place: Json | None) -> bool:
        river = self.built.place(danger.published["code"])
        if river is None or not self._has_moved_on(river, danger.published["bulletin"]):
            return False
        # A new telegram excuses nothing if the place has been cut off from a river that is still in force.
        still_listed = place is not None and any(listed["code"] == river["code"] for listed in _rivers_of(place))
        return still_listed or not _in_force(river)

    def _has_moved_on(self, river: Json, bulletin: Json) -> bool:
        rests_on = self.built.entries[river["code"]]["rests_on"]
        if rests_on and datetime.fromisoformat(rests_on) > datetime.fromisoformat(bulletin["sent_at"]):
            return True  # Whatever became of the published bulletin, it no longer matters.
        if _identity(bulletin) not in map(_identity, river["history"]):
            return False
        # The build has the published bulletin, so an amendment or the operator's record has displaced it.
        if not _in_force(river):
            return True
        shown = river["bulletin"]
        return (_identity(shown), shown["xml"]) != (_identity(bulletin), bulletin["xml"])

    @staticmethod
    def recovered_name(path: str) -> str | None:
        if addresses.is_telegram(path) or addresses.is_closure(path):
            return f"{RECOVERED_FOLDER}/{path.removeprefix('rivers/').replace('/', '_')}"
        return None

    def is_news(self, record: str) -> bool:
        """Whether the build needs this record.

        Without a closing a river is only graver, so the publisher that made one may take it back.
        """
        return addresses.is_telegram(record) and self.is_recent(record)

    def goes_first(self, record: str) -> bool:
        return self.is_recent(record)

    def is_recent(self, path: str) -> bool:
        """Whether a bulletin's file is from the time that its river's state rests on, or later."""
        area, name = addresses.bulletin_of(path) or ("", "")
        rests_on = self.built.entries.get(area, {}).get("rests_on")
        return not rests_on or name >= f"{datetime.fromisoformat(rests_on).astimezone(UTC):%Y%m%dT%H%M%SZ}"


def _rivers_of(place: Json) -> list[Json]:
    """A municipality lists its own, and a river is its own."""
    rivers: list[Json] = place.get("rivers", [place])
    return rivers


def _in_force(river: Json) -> bool:
    return river["state"] in (State.IN_FORCE, State.UNCONFIRMED)


def _identity(bulletin: Json) -> tuple[object, ...]:
    return bulletin["sent_at"], bulletin["kind_code"], bulletin["serial"], bulletin["info_type"]
