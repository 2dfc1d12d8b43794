"""Rivers and municipalities as the dashboards and the wall list them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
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
from site_builder.flood.verdict import Caveat, State, Verdict
from site_builder.pages.maps.labels import short_name, text_width
from site_builder.pages.views.listed_dangers import ListedDanger, dangers_of_river, dangers_of_town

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
    dangers: tuple[ListedDanger, ...] = ()

    @property
    def badges(self) -> Verdict:
        return with_one_doubt(self.verdict)

    @property
    def marked_dangers(self) -> list[ListedDanger]:
        """The dangers that its row names beside its badges: one of each name."""
        return list({danger.name: danger for danger in reversed(self.dangers) if danger.is_marked_on_rows}.values())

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

    def is_folded_below(self, least: int) -> bool:
        """Places under an evacuation order or an alert are never folded."""
        return not (self.verdict.order or self.verdict.alerts) and (self.verdict.level or 0) < least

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
    in_part: bool = False  # The site leaves out some of its municipalities.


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
    dangers = dangers_of_river(river)
    return Listed(page, river.names, verdict, river.prefectures, issued, river.change, True, verdict.rank, dangers)


def listed_town(town: Municipality) -> Listed:
    page = addresses.town(town.code)
    verdict = town.verdict
    time, change = town.changed_at, town.change
    if verdict.order_leads and town.orders:
        time, change = town.orders.in_force[0].issued_at, None
    elif verdict.alert_leads:
        time, change = town.alerts[0].issued_at, None
    return Listed(page, town.names, verdict, (town.code[:2],), time, change, False, verdict.rank, dangers_of_town(town))


def worst_first(places: Iterable[Listed]) -> list[Listed]:
    """Among equals the latest news comes first, and rivers and municipalities take turns, so that both are seen."""
    seen: Counter[tuple[int, bool]] = Counter()
    turns = {}
    newest_first = sorted(places, key=lambda place: -place.time.timestamp() if place.time else 0)
    # An order below the agencies' level leaves the rank as it is, but still goes before its equals that have none.
    for place in sorted(newest_first, key=lambda place: -(place.verdict.order or 0)):
        seen[place.rank, place.is_river] += 1
        turns[-place.rank, seen[place.rank, place.is_river], not place.is_river] = place
    return [turns[turn] for turn in sorted(turns)]


def is_urgent(place: Listed) -> bool:
    return bool(place.verdict.order or place.verdict.alerts) or (place.verdict.level or 0) >= Level.URGENT


def grouped(places: Iterable[Listed], prefectures: Mapping[str, Names]) -> tuple[VerdictGroup, ...]:
    """`places` are worst first. With no `prefectures`, each group is one run."""
    members: defaultdict[Verdict, defaultdict[str, list[tuple[str, Names]]]] = defaultdict(lambda: defaultdict(list))
    for place in places:
        home = place.prefectures[0] if place.prefectures and prefectures else ""
        members[place.badges][home].append((place.page, place.names))
    groups = []
    for verdict, by_prefecture in members.items():
        runs = (
            PrefectureRun(prefectures.get(code), tuple(sorted(named))) for code, named in sorted(by_prefecture.items())
        )
        groups.append(VerdictGroup(verdict, tuple(runs)))
    return tuple(groups)


@lru_cache(maxsize=1024)
def with_one_doubt(verdict: Verdict) -> Verdict:
    """A verdict as a list words it. Beside a level, any caveats become the one whose badge says only 要確認.

    It also drops what makes no difference to the badges, so that places with the same badges compare equal.
    """
    if not verdict.top_level:
        return replace(verdict, caveats=verdict.caveats[:1], all_hazards=False)
    caveats = (Caveat.UNPLACED,) if verdict.caveats else ()
    state = State.IN_FORCE if verdict.level else State.NONE
    return Verdict(state, verdict.level, caveats, hazard=verdict.hazard, order=verdict.order, alerts=verdict.alerts)


def reasons_for_doubt(verdicts: Iterable[Verdict]) -> list[int | str]:
    """The strings of the caveats that `with_one_doubt` leaves unsaid, to be explained once on the page."""
    reasons = (key for verdict in dict.fromkeys(verdicts) for key, tone in verdict.further_badges if tone == "unknown")
    return list(dict.fromkeys(reasons))


def folds(
    warned: Sequence[Listed],
    folded: Sequence[Listed],
    verdicts: Mapping[str, Verdict],
    names: Mapping[str, Names],
    partial: Collection[str] = (),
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
    found = []
    for code, verdict in verdicts.items():
        rivers, towns, groups = counts[code, True], counts[code, False], grouped(within[code], {})
        found.append(Fold(code, names[code], verdict, rivers, towns, groups, in_part=code in partial))
    return sorted(found, key=lambda fold: (-fold.verdict.rank, fold.code))
