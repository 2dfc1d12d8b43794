"""Which published weather warnings a build would lower with no telegram or snapshot that says so."""

import json
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from site_builder import addresses
from site_builder.flood.state import UNCONFIRMED_AFTER
from site_builder.flood.verdict import level_rank
from site_builder.flood.warnings import town_of

Json = Mapping[str, Any]


class HeardTimes:
    """When the build last heard of each hazard in each area."""

    def __init__(self, root: Path) -> None:
        path = root / addresses.WARNINGS_HEARD
        self._times: dict[tuple[str, str], datetime] = {}
        for word in json.loads(path.read_bytes())["heard"] if path.is_file() else ():
            time = datetime.fromisoformat(word["as_of"])
            self._times |= {(word["hazard"], area): time for area in word["areas"]}
        latest = max(self._times.values(), default=None)
        self._latest = addresses.warning_telegram(f"{latest.astimezone(UTC):%Y%m%dT%H%M%SZ}") if latest else ""

    def is_news(self, path: str) -> bool:
        """Whether a published telegram is later than all that the build has heard."""
        return addresses.is_warning_telegram(path) and path.partition("-")[0] + ".xml" > self._latest

    def lowered(self, before: Json, after: Json | None) -> Json | None:
        """The highest warning in a municipality's published JSON that its new JSON lowers without later word."""
        if after and (after["verdict"]["level"] or 0) > (before["verdict"]["level"] or 0):
            return None  # Something graver is to be said, and must not wait.
        ranks = {_subject(warning): level_rank(warning["level"]) for warning in (after or {}).get("warnings") or ()}
        published: list[Json] = before["warnings"]
        for warning in published:
            heard = self._times.get(_subject(warning)) or self._abolished(*_subject(warning))
            overtaken = after is not None and heard is not None and heard > datetime.fromisoformat(warning["as_of"])
            if ranks.get(_subject(warning), 0) < level_rank(warning["level"]) and not overtaken:
                return warning
        return None

    def _abolished(self, hazard: str, area: str) -> datetime | None:
        """An area that the build knows nothing of was gone by then, if its municipality is now split in another way."""
        subject = hazard, town_of(area)
        times = [time for (of, other), time in self._times.items() if (of, town_of(other)) == subject]
        return max(times) - UNCONFIRMED_AFTER if times else None


def _subject(warning: Json) -> tuple[str, str]:
    return warning["hazard"], warning["area_code"]
