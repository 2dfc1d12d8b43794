"""`import` of lists of shelters: which list a municipality keeps, and what has changed in it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from site_builder.findings import Finding, InputError
from site_builder.flood.places import Gazetteer
from site_builder.flood.shelters import (
    HAZARDS,
    USABLE,
    ListPublisher,
    Shelter,
    ShelterKind,
    ShelterList,
    is_same_place,
    metres_between,
    plain_name,
)
from site_builder.messages import _, joined, listed
from site_builder.pipeline.scope import some_of
from site_builder.sources.config.settings import Settings
from site_builder.sources.shelters import list_file
from site_builder.sources.shelters.reading import ListKey, read_shelter_lists, with_ids
from site_builder.sources.shelters.stored import read_lists, stored_lists

_MOVED_METRES = 50
_MOST_NAMED = 10
_KINDS = {ShelterKind.SITE: _("evacuation sites"), ShelterKind.SHELTER: _("shelters")}
_PUBLISHERS = {ListPublisher.GSI: _("GSI's list"), ListPublisher.TOWN: _("its own list")}
_HAZARDS = {"flood": _("flood"), "rain": _("rain flooding"), "landslide": _("landslide"), "surge": _("surge")}
_FITNESS = {"yes": _("yes"), "limited": _("limited"), "unknown": _("unknown"), "no": _("no")}


def wanted_prefectures(settings: Settings, places: Gazetteer) -> set[str]:
    """The prefectures of which the site may show any municipality, besides the municipalities that it names."""
    if not settings.narrowed:
        return set(places.prefectures)
    crossed = [
        places.areas[area].prefectures if area in places.areas else places.prefectures for area in settings.areas
    ]
    return set(settings.prefectures).union(*crossed)


@dataclass
class ShelterImport:
    """The lists in the files of one import. Several files of one municipality, as for its wards, add up."""

    settings: Settings
    gazetteer: Gazetteer
    findings: list[Finding]
    places: dict[ListKey, list[Shelter]] = field(default_factory=dict)
    news: list[str] = field(default_factory=list)  # What the operator is told of each list.

    def take(self, data: bytes, name: str) -> bool:
        """False if the file is of another kind."""
        read = read_shelter_lists(data, name, self.gazetteer, self.settings.home_town)
        if read is None:
            return False
        prefectures = wanted_prefectures(self.settings, self.gazetteer)
        named = {*self.settings.municipalities, *self.settings.speaks_for}
        wanted = [key for key in read.places if key[0] in named or key[0][:2] in prefectures]
        if not wanted:
            towns = some_of(list(dict.fromkeys(self.gazetteer.town(key[0]).name for key in read.places)))
            raise InputError(name, _("lists the shelters of {towns}, which this site does not cover.", towns=towns))
        for key in wanted:
            self.places.setdefault(key, []).extend(read.places[key])
        self.findings += read.findings
        return True

    def files(self, site: Path) -> Iterator[tuple[str, bytes]]:
        """The site's files as they are to be."""
        by_town: defaultdict[str, list[ShelterList]] = defaultdict(list)
        for (town, kind, publisher), places in sorted(self.places.items()):  # GSI's comes before the town's own.
            by_town[town].append(ShelterList(kind=kind, publisher=publisher, places=with_ids(town, places)))
        is_brief = len(by_town) > _MOST_NAMED
        for town, lists in by_town.items():
            kept = self._kept_lists(site, town)
            for new in lists:
                old = kept.get(new.kind)
                self._tell(town, old, new, is_brief)
                if not _gives_way(new, old):
                    kept[new.kind] = new
            if _is_overruled(kept.get(ShelterKind.SITE), kept.get(ShelterKind.SHELTER)):
                del kept[ShelterKind.SITE]
                name = self.gazetteer.town(town).name
                self.news.append(_("{town}'s own list marks hazards, so GSI's sites are not kept.", town=name))
            yield list_file(town), stored_lists(kept[kind] for kind in ShelterKind if kind in kept)
        if is_brief:
            count = sum(len(each.places) for lists in by_town.values() for each in lists)
            self.news.append(_("Read {count:,} places in {towns:,} municipalities.", count=count, towns=len(by_town)))

    def _kept_lists(self, site: Path, town: str) -> dict[ShelterKind, ShelterList]:
        try:
            return {each.kind: each for each in read_lists(site, town) if each.publisher is not ListPublisher.EXERCISE}
        except InputError as error:
            cause = _("could not be read, and is replaced. Import the municipality's other lists again.")
            self.findings.append(Finding(error.finding.path, cause, note=True))
            return {}

    def _tell(self, town: str, old: ShelterList | None, new: ShelterList, is_brief: bool) -> None:
        name, kind = self.gazetteer.town(town).name, _KINDS[new.kind]
        if _gives_way(new, old):
            self.news.append(_("{town} keeps its own list of {kind}, in place of GSI's.", town=name, kind=kind))
            return
        changes = list(changes_between(old.places, new.places)) if old else []
        if is_brief and not changes:
            return
        sentences = [
            _(
                "{town}: {count:,} {kind} from {publisher}.",
                town=name,
                count=len(new.places),
                kind=kind,
                publisher=_PUBLISHERS[new.publisher],
            )
        ]
        if old and old.publisher is not new.publisher:
            sentences.append(_("It replaces GSI's."))
        if old:
            sentences.append(_("Changes: {count:,}.", count=len(changes)) if changes else _("Nothing has changed."))
        self.news.append(joined(sentences))
        shown = changes[:_MOST_NAMED] if is_brief else changes
        self.news += [joined(["", change], "  ") for change in shown]


def _gives_way(new: ShelterList, old: ShelterList | None) -> bool:
    """GSI's flags can be kinder than the town's own, so its list never takes the place of the town's."""
    return old is not None and old.publisher is ListPublisher.TOWN and new.publisher is ListPublisher.GSI


def _is_overruled(sites: ShelterList | None, shelters: ShelterList | None) -> bool:
    """A town may call its places shelters and still mark them by hazard. GSI's yes must not stand beside its no."""
    if not (sites and shelters and _gives_way(sites, shelters)):
        return False
    return any(mark in USABLE for place in shelters.places for mark in place.fitness)


def changes_between(old: Sequence[Shelter], new: Sequence[Shelter]) -> Iterator[str]:
    """A line for each place that was added, removed or changed."""
    unchanged = set(old) & set(new)
    left = dict.fromkeys(place for place in old if place not in unchanged)
    index: defaultdict[str, list[Shelter]] = defaultdict(list)
    for place in left:
        index[place.id].append(place)
        index[plain_name(place.name)].append(place)
    for place in new:
        if place in unchanged:
            continue
        candidates = [each for each in (*index[place.id], *index[plain_name(place.name)]) if each in left]
        before = next((each for each in candidates if is_same_place(each, place)), None)
        if before is None:
            yield _("added: {place}", place=place.name)
            continue
        del left[before]
        if differences := _differences(before, place):
            yield _("changed: {place} ({differences})", place=place.name, differences=listed(differences))
    for place in left:
        yield _("removed: {place}", place=place.name)


def _differences(old: Shelter, new: Shelter) -> list[str]:
    differences: list[str] = []
    for hazard, before, after in zip(HAZARDS, old.fitness, new.fitness, strict=True):
        if before is not after:
            differences.append(
                _("{what}: {old} → {new}", what=_HAZARDS[hazard], old=_FITNESS[before], new=_FITNESS[after])
            )
    if plain_name(old.name) != plain_name(new.name):
        differences.append(_("was {name}", name=old.name))
    shorter, longer = sorted((plain_name(old.address), plain_name(new.address)), key=len)
    if not longer.endswith(shorter):
        differences.append(_("address"))
    if old.position and new.position:
        has_moved = metres_between(old.position, new.position) > _MOVED_METRES
    else:
        has_moved = old.position != new.position
    if has_moved:
        differences.append(_("position"))
    if (old.remarks, old.restricted) != (new.remarks, new.restricted):
        differences.append(_("remarks"))
    return differences
