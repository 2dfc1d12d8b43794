"""Rivers and municipalities as the dashboards and the wall list them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from site_builder import addresses
from site_builder.atlas import names as atlas
from site_builder.flood.levels import Level
from site_builder.flood.municipality import Municipality
from site_builder.flood.places import Names
from site_builder.flood.quick_table import Change
from site_builder.flood.summary import RiverSummary
from site_builder.flood.verdict import Verdict
from site_builder.pages.maps.labels import short_name, text_width

FEW = 12  # Up to this many get a row each. More are run together.


def time_style_of(verdict: Verdict) -> str:
    """What is in doubt may be months old, and without its month could be taken for today's."""
    return "short" if verdict.caveats else "day"


class Listed(NamedTuple):
    """A river or a municipality."""

    page: str
    names: Names
    verdict: Verdict
    prefectures: tuple[str, ...]
    time: datetime | None  # Of a river's bulletin, or of a municipality's last change.
    change: Change | None
    is_river: bool
    rank: int  # Its verdict's.

    @property
    def time_style(self) -> str:
        return time_style_of(self.verdict)

    @property
    def home(self) -> Names | None:
        return atlas.prefectures().get(self.prefectures[0]) if self.prefectures else None


class PrefectureRun(NamedTuple):
    """Places of one prefecture, named one after another."""

    prefecture: Names | None
    places: tuple[tuple[str, Names], ...]  # Each with its page.

    def named(self, japanese: bool) -> list[tuple[str, str]]:
        return [(page, short_name(names, japanese)) for page, names in self.places]


class VerdictGroup(NamedTuple):
    """Places with the same verdict, under one badge."""

    verdict: Verdict
    runs: tuple[PrefectureRun, ...]

    @property
    def total(self) -> int:
        return sum(len(run.places) for run in self.runs)

    def length(self, japanese: bool) -> float:
        """About how many ems its names take, end to end."""
        return sum(_length(run, japanese) for run in self.runs)


class Fold(NamedTuple):
    """A prefecture in the list that says what the map does."""

    code: str
    names: Names
    verdict: Verdict
    rivers: int  # How many need attention.
    towns: int
    groups: tuple[VerdictGroup, ...]  # Those of them that are not named above.


@lru_cache(maxsize=4096)
def _length(run: PrefectureRun, japanese: bool) -> float:
    names = [name for _, name in run.named(japanese)]
    if run.prefecture:
        names.append(short_name(run.prefecture, japanese))
    return sum(text_width(name, 10) / 10 + 1 for name in names)


def listed_river(river: RiverSummary) -> Listed:
    issued = river.shown.issued_at if river.shown else None
    page = addresses.river(river.code)
    verdict = river.verdict
    return Listed(page, river.names, verdict, river.prefectures, issued, river.change, True, verdict.rank)


def listed_town(town: Municipality) -> Listed:
    page = addresses.town(town.code)
    verdict = town.verdict
    return Listed(page, town.names, verdict, (town.code[:2],), town.changed_at, town.change, False, verdict.rank)


def worst_first(places: Iterable[Listed]) -> list[Listed]:
    """Among equals the latest news comes first, and rivers and municipalities take turns, so that both are seen."""
    seen: Counter[tuple[int, bool]] = Counter()
    turns = {}
    for place in sorted(places, key=lambda place: -place.time.timestamp() if place.time else 0):
        seen[place.rank, place.is_river] += 1
        turns[-place.rank, seen[place.rank, place.is_river], not place.is_river] = place
    return [turns[turn] for turn in sorted(turns)]


def is_urgent(place: Listed) -> bool:
    return place.verdict.level is not None and place.verdict.level >= Level.URGENT


def grouped(places: Iterable[Listed], prefectures: Mapping[str, Names]) -> tuple[VerdictGroup, ...]:
    """`places` are worst first. With no `prefectures`, each group is one run."""
    members: defaultdict[Verdict, defaultdict[str, list[tuple[str, Names]]]] = defaultdict(lambda: defaultdict(list))
    for place in places:
        home = place.prefectures[0] if place.prefectures and prefectures else ""
        members[_as_worded(place.verdict)][home].append((place.page, place.names))
    groups = []
    for verdict, by_prefecture in members.items():
        runs = (
            PrefectureRun(prefectures.get(code), tuple(sorted(named))) for code, named in sorted(by_prefecture.items())
        )
        groups.append(VerdictGroup(verdict, tuple(runs)))
    return tuple(groups)


@lru_cache(maxsize=1024)
def _as_worded(verdict: Verdict) -> Verdict:
    """Without what makes no difference to its badges."""
    return Verdict(verdict.state, verdict.level, verdict.caveats, verdict.closed, verdict.hazard)


def folds(
    warned: Sequence[Listed], folded: Sequence[Listed], verdicts: Mapping[str, Verdict], names: Mapping[str, Names]
) -> list[Fold]:
    """One for each prefecture in `verdicts`, gravest first."""
    counts: Counter[tuple[str, bool]] = Counter()
    for place in warned:
        for code in place.prefectures:
            counts[code, place.is_river] += 1
    within = defaultdict(list)
    for place in folded:
        for code in place.prefectures:
            within[code].append(place)
    found = [
        Fold(code, names[code], verdict, counts[code, True], counts[code, False], grouped(within[code], {}))
        for code, verdict in verdicts.items()
    ]
    return sorted(found, key=lambda fold: (-fold.verdict.rank, fold.code))
