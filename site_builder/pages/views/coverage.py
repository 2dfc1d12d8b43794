"""The places that a narrowed site speaks for, as its titles name them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from site_builder.flood.places import Gazetteer, Names

_MOST_NAMED = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class CoveredPlace:
    """A municipality, a whole prefecture, or part of one."""

    names: Names
    in_part: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Coverage:
    prefectures: Mapping[str, CoveredPlace]
    towns: Mapping[str, tuple[CoveredPlace, ...]]  # By prefecture, where it is covered in part.

    @property
    def partial(self) -> frozenset[str]:
        """The prefectures that have municipalities which the site leaves out."""
        return frozenset(code for code, prefecture in self.prefectures.items() if prefecture.in_part)

    @property
    def places(self) -> list[CoveredPlace]:
        """What a title names: municipalities if they are few, else prefectures. Empty if those are many too."""
        by_town = [place for code in self.prefectures for place in self.places_in(code)]
        for named in (by_town, list(self.prefectures.values())):
            if len(named) <= _MOST_NAMED:
                return named
        return []

    def places_in(self, prefecture: str) -> list[CoveredPlace]:
        towns = self.towns.get(prefecture, ())
        return list(towns) if 0 < len(towns) <= _MOST_NAMED else [self.prefectures[prefecture]]


def coverage_of(prefectures: Iterable[str], towns: Iterable[tuple[str, Names]], places: Gazetteer) -> Coverage:
    """`prefectures` have dashboards, and `towns` are the codes and names of those that have pages."""
    shown = dict(towns)
    partial = {code[:2] for code in places.towns.keys() - shown.keys()}
    within = defaultdict(list)
    for code, names in sorted(shown.items()):
        if code[:2] in partial:
            within[code[:2]].append(CoveredPlace(names=names))
    return Coverage(
        prefectures={
            code: CoveredPlace(names=places.prefectures[code], in_part=code in partial) for code in prefectures
        },
        towns={code: tuple(own) for code, own in within.items()},
    )
