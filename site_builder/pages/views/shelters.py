"""The head of a page of shelters. Every choice of hazard is in the page, and the style sheet shows one."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from site_builder.flood.places import Names
from site_builder.flood.shelters import HAZARDS, ListPublisher, ShelterSummary
from site_builder.pages.views.where_to_go import (
    HazardChoice,
    HazardsInForce,
    ReportedPlace,
    hazard_choices,
    reported_places,
)

VIEWS = ("now", *HAZARDS, "stay", "all")  # `now` is what the page shows until the reader chooses.
_MOST_REPORTED_ON_FIRST_PAGE = 100
_MOST_PARTS_SAVED = 4


@dataclass(frozen=True, kw_only=True, slots=True)
class ShelterPart:
    """One page's share of the places."""

    path: str
    label: str
    by_views: Mapping[str, int]  # How many places are in each set of views, such as "flood rain all".

    @property
    def file(self) -> str:
        return self.path.rpartition("/")[2]


@dataclass(frozen=True, kw_only=True, slots=True)
class ShelterPages:
    code: str
    names: Names
    has_town_page: bool
    threat: HazardsInForce
    summary: ShelterSummary
    publishers: frozenset[ListPublisher]
    choices: tuple[HazardChoice, ...]
    covered: tuple[str, ...]  # The hazards in force that any place is designated for.
    uncovered: tuple[HazardChoice, ...]  # The other hazards in force.
    needs: tuple[str, ...]  # The view `now` shows the places that are in all of these views.
    counts: Counter[str]  # By view.
    counts_by_part: Mapping[str, Counter[str]]  # By path.
    reported: Sequence[ReportedPlace]  # As many as the first page has room for.
    more_reported: int
    parts: Mapping[str, ShelterPart]  # By path.

    @property
    def further_parts(self) -> list[ShelterPart]:
        return list(self.parts.values())[1:]

    @property
    def is_saved_whole(self) -> bool:
        """Whether its further pages are few enough for a browser to save unasked."""
        return len(self.further_parts) <= _MOST_PARTS_SAVED


def shelter_pages(
    code: str,
    names: Names,
    parts: Sequence[ShelterPart],
    *,
    summary: ShelterSummary,
    publishers: frozenset[ListPublisher],
    threat: HazardsInForce,
    has_town_page: bool,
) -> ShelterPages:
    choices = hazard_choices(summary)
    in_force = [each for each in choices if each.hazard in threat.hazards]
    covered = tuple(each.hazard for each in in_force if each.count)
    needs = covered or threat.hazards
    counts_by_part = {part.path: _counts(part, needs) for part in parts}
    reported = reported_places(summary, threat)
    return ShelterPages(
        code=code,
        names=names,
        has_town_page=has_town_page,
        threat=threat,
        summary=summary,
        publishers=publishers,
        choices=choices,
        covered=covered,
        uncovered=tuple(each for each in in_force if not each.count),
        needs=needs,
        counts=sum(counts_by_part.values(), Counter[str]()),
        counts_by_part=counts_by_part,
        reported=reported[:_MOST_REPORTED_ON_FIRST_PAGE],
        more_reported=len(reported[_MOST_REPORTED_ON_FIRST_PAGE:]),
        parts={part.path: part for part in parts},
    )


def _counts(part: ShelterPart, needs: tuple[str, ...]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for classes, count in part.by_views.items():
        views = classes.split()
        for view in views:
            counts[view] += count
        if all(hazard in views for hazard in needs):
            counts["now"] += count
    return counts
