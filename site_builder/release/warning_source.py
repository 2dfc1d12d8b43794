"""The weather warnings, as the level guard and a standby see them."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cached_property

from site_builder import addresses
from site_builder.feed.warnings.stored import WARNINGS_FOLDER
from site_builder.flood.state import UNCONFIRMED_AFTER
from site_builder.flood.warnings import town_of
from site_builder.release.guarded_source import GuardedSource, Json, ShownDanger


class WarningsSource(GuardedSource):
    @cached_property
    def _heard(self) -> dict[tuple[str, str], datetime]:
        """When the build last heard of each hazard in each area."""
        path = self.built.root / addresses.WARNINGS_HEARD
        times: dict[tuple[str, str], datetime] = {}
        for word in json.loads(path.read_bytes())["heard"] if path.is_file() else ():
            time = datetime.fromisoformat(word["as_of"])
            times |= {(word["hazard"], area): time for area in word["areas"]}
        return times

    def dangers_in(self, place: Json) -> Iterator[ShownDanger]:
        for warning in place.get("warnings") or ():
            subject = warning["hazard"], warning["area_code"]
            yield ShownDanger(subject=subject, level=warning["level"], published=warning)

    def has_later_word(self, danger: ShownDanger, place: Json | None) -> bool:
        hazard, area = danger.published["hazard"], danger.published["area_code"]
        heard = self._heard.get((hazard, area)) or self._abolished_at(hazard, area)
        return place is not None and heard is not None and heard > datetime.fromisoformat(danger.published["as_of"])

    def _abolished_at(self, hazard: str, area: str) -> datetime | None:
        """An area that the build knows nothing of was gone by then, if its municipality is now split in another way."""
        subject = hazard, town_of(area)
        times = [time for (of, other), time in self._heard.items() if (of, town_of(other)) == subject]
        return max(times) - UNCONFIRMED_AFTER if times else None

    @staticmethod
    def recovered_name(path: str) -> str | None:
        """Among the watcher's own copies, so that it is pruned with them."""
        return f"{WARNINGS_FOLDER}/{path.rpartition('/')[2]}" if addresses.is_warning_telegram(path) else None

    def is_news(self, record: str) -> bool:
        """Whether a record is later than all that the build has heard."""
        latest = max(self._heard.values(), default=None)
        sent = record.rpartition("/")[2].partition("-")[0]
        return latest is None or sent > f"{latest.astimezone(UTC):%Y%m%dT%H%M%SZ}"
