"""What a site publishes."""

from collections.abc import Collection
from typing import NamedTuple

from site_builder.findings import Finding
from site_builder.flood.places import Gazetteer
from site_builder.messages import _
from site_builder.sources.config.settings import SETTINGS_FILE, Settings

_NAMED = 3


class Scope(NamedTuple):
    areas: set[str]
    towns: set[str] | None  # None for all that have a river, and those that are chosen.
    prefectures: set[str] | None
    findings: tuple[Finding, ...] = ()
    chosen_towns: frozenset[str] = frozenset()  # Each has a page, with or without a river.
    rivers_unknown: frozenset[str] = frozenset()  # The chosen towns that may have a river that the site has not.
    without_rivers: frozenset[str] = frozenset()  # By the operator's word.

    def knows_rivers_of(self, town: str, has_any: bool) -> bool:
        if town in self.without_rivers and not has_any:  # A river that reaches it shows the word to be wrong.
            return True
        return town not in self.rivers_unknown if town in self.chosen_towns else has_any


def chosen_towns(settings: Settings, places: Gazetteer) -> frozenset[str]:
    """The known municipalities that site.toml names, or whose prefecture it names."""
    if settings.nationwide:
        return frozenset(places.towns)
    if not settings.narrowed:
        return frozenset()
    return frozenset(
        code for code in places.towns if code in settings.municipalities or code[:2] in settings.prefectures
    )


def some_of(names: list[str]) -> str:
    first = "、".join(names[:_NAMED])
    if len(names) <= _NAMED:
        return first
    return _("{names} and {count:,} more", names=first, count=len(names) - _NAMED)


def unknown_rivers_note(towns: Collection[str], places: Gazetteer) -> list[Finding]:
    if not towns:
        return []
    named = some_of([places.town(code).name for code in sorted(towns)])
    advice = _("Import JMA's table: kawaraban import --from-jma")
    return [
        Finding(
            SETTINGS_FILE,
            _("the rivers of {towns} are not known, so none is shown as calm. {advice}", towns=named, advice=advice),
            note=True,
        )
    ]
