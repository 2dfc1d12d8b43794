"""A published list of shelters, in any layout, as each municipality's places. docs/shelters.md gives the rules."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from hashlib import sha256
from pathlib import PurePath

from site_builder.findings import Finding, InputError
from site_builder.flood.places import Gazetteer
from site_builder.flood.river import Position
from site_builder.flood.shelters import HAZARDS, Fitness, Publisher, Shelter, ShelterKind, gravest, plain_name
from site_builder.messages import _
from site_builder.sources.shelters.headings import ShelterColumn, kind_in, plain_heading
from site_builder.sources.shelters.marks import FlagColumn, HazardListColumn, is_ticked
from site_builder.sources.shelters.positions import position_of
from site_builder.sources.shelters.tables import PlaceTable, ShortRow, UnusableList, place_tables
from site_builder.sources.shelters.towns import TownClues, TownFinder
from site_builder.sources.text import printable

LIST_LIMIT = 80_000_000  # The nation's list is 17 MB as CSV, and about three times that as GeoJSON.
_LONGEST_CELL = 2000
_COARSENESS_METRES = 1000  # The atlas's outlines are simplified, and lack some reclaimed land.
_MOST_FINDINGS_OF_A_KIND = 20
_HALF_WIDTH_KANA = re.compile("[\uff61-\uff9f]+")
_SOMETHING_ELSE = re.compile("帰宅困難|救護所|井戸|給水|備蓄|aed|トイレ|要配慮者利用施設|避難確保計画|避難促進施設")
_NOT_SHELTERS = _(
    "lists places, but nothing in its headings, title or name says that they are for evacuation. If they are, head "
    "the column of names 避難場所名 or 避難所名."
)
_NO_TOWN = _(
    "does not say which municipality its places are in. Add a column 市区町村コード, or start the addresses with "
    "the prefecture and the municipality."
)

ListKey = tuple[str, ShelterKind, Publisher]  # The first is the municipality's code.


@dataclass(kw_only=True)
class ReadLists:
    places: dict[ListKey, list[Shelter]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


def read_shelter_lists(data: bytes, name: str, places: Gazetteer, home_town: str | None) -> ReadLists | None:
    """None if the file is no table of places. `home_town` is that of a site for one municipality."""
    tables = place_tables(data, name)
    if not tables:
        return None
    readers = [_TableReader(table, name) for table in tables]
    readers = [reader for reader in readers if reader.kind]
    if not readers:
        raise InputError(name, _NOT_SHELTERS)
    readers = [reader for reader in readers if not reader.is_for_other_hazards]
    if not readers:
        raise InputError(name, _("lists places for earthquakes or tsunamis only, which this site does not cover."))
    read = ReadLists()
    finder = TownFinder(places, home_town)
    for reader in readers:
        for town, place in reader.places(finder, places):
            read.places.setdefault((town, place.kind, reader.publisher), []).append(place)
        read.findings += reader.findings()
    if not read.places:
        raise InputError(name, _("has the headings of a list of shelters, but no place."))
    return read


def is_of_shelters(data: bytes, name: str) -> bool:
    """Whether a file is meant as a list of shelters, even one that must be refused."""
    try:
        return any(_TableReader(table, name).kind for table in place_tables(data, name))
    except UnusableList:
        return True
    except InputError:
        return False


def _text(cell: str) -> str:
    """On one line, with half-width kana as ordinary ones. Empty for a dash that stands for nothing."""
    text = _HALF_WIDTH_KANA.sub(lambda kana: unicodedata.normalize("NFKC", kana[0]), " ".join(cell.split()))
    return "" if text in ("-", "−", "－", "―", "ー") else printable(text)


class _TableReader:
    def __init__(self, table: PlaceTable, name: str) -> None:
        self._table, self._name, self._columns = table, name, table.columns
        self._noted: list[Finding] = []
        self._counts: Counter[str] = Counter()
        found, headings = self._columns.found, [plain_heading(each) for each in self._columns.headings]
        is_gsis = ShelterColumn.GSI_ID in found or ShelterColumn.GSI_TOWN in found
        self.publisher = Publisher.GSI if is_gsis else Publisher.TOWN
        self._rows = [(line, row) for line, row in enumerate(table.rows, table.first_line) if self._is_a_place(row)]
        self._flags = self._flag_columns(is_gsis, headings)
        self._hazard_lists = {
            index: HazardListColumn(row[index] for _line, row in self._rows)
            for index in found.get(ShelterColumn.HAZARD_LIST, ())
        }
        self.kind = self._kind_of_list(headings)
        self._is_welfare_list = "福祉避難所" in self._what_it_is_called() and not self._columns.has_flags

    @property
    def is_for_other_hazards(self) -> bool:
        """Such a list must not replace the one that says where to go in a flood."""
        is_called_so = re.search("津波|地震|震災|火山", self._what_it_is_called())
        return bool(is_called_so) and not self._flags and not self._hazard_lists

    def _cell(self, row: list[str], column: ShelterColumn) -> str:
        indexes = self._columns.found.get(column)
        return row[indexes[0]].strip() if indexes else ""

    def _is_a_place(self, row: list[str]) -> bool:
        """Not a blank row, or the headings again at the top of a printed page."""
        name = self._columns.found[ShelterColumn.NAME][0]
        return any(map(str.strip, row)) and row[name] != self._columns.headings[name]

    def _flag_columns(self, is_gsis: bool, headings: list[str]) -> dict[int, FlagColumn]:
        indexes = {index for each in self._columns.hazards.values() for index in each}
        standard = [index for index, heading in enumerate(headings) if heading.startswith("災害種別")]
        is_filled_in = any(row[index].strip() for _line, row in self._rows for index in standard)
        rows = [row for _line, row in self._rows if self._says_where(row)]  # Not a row of totals, or a legend.
        return {index: FlagColumn((row[index] for row in rows), is_gsis or is_filled_in) for index in indexes}

    def _says_where(self, row: list[str]) -> bool:
        return bool(self._address(row) or position_of(*self._position_cells(row)))

    def _what_it_is_called(self) -> str:
        name = self._columns.headings[self._columns.found[ShelterColumn.NAME][0]]
        return plain_heading(f"{name} {self._table.title} {PurePath(self._name).name}")

    def _kind_of_list(self, headings: list[str]) -> ShelterKind | None:
        """That of the rows that do not give their own. None if nothing says that these are places to evacuate to."""
        if "指定緊急避難場所との住所同一" in headings or "指定緊急避難場所との重複" in headings:
            return ShelterKind.SHELTER
        if self.publisher is Publisher.GSI or any(re.match("指定避難所との(住所同一|重複)", each) for each in headings):
            return ShelterKind.SITE
        name = headings[self._columns.found[ShelterColumn.NAME][0]]
        if not kind_in(name) and _SOMETHING_ELSE.search(self._what_it_is_called()):
            return None
        if self._columns.has_flags or any(any(each.fitness.values()) for each in self._hazard_lists.values()):
            return ShelterKind.SITE
        for text in (name, plain_heading(self._table.title), PurePath(self._name).name.lower(), " ".join(headings)):
            if kind := kind_in(text):
                return kind
        kinds = [kind_in(self._own_kind(row)) for _line, row in self._rows]
        return ShelterKind.SHELTER if kinds and sum(map(bool, kinds)) > len(kinds) / 2 else None

    def _own_kind(self, row: list[str]) -> str:
        words = [row[index] for index in self._columns.found.get(ShelterColumn.KIND, ())]
        words += [heading for index, heading in self._columns.kind_marks.items() if is_ticked(row[index])]
        return "・".join(filter(None, map(_text, words)))

    def places(self, finder: TownFinder, gazetteer: Gazetteer) -> Iterator[tuple[str, Shelter]]:
        read = [(line, row, place) for line, row in self._rows if (place := self._place(line, row))]
        towns = finder.towns_of([self._clues(row, place) for _line, row, place in read])
        if read and not any(towns):
            raise InputError(self._name, _NO_TOWN)
        # Town by town, so that each one's borders are sorted once.
        for (line, _row, place), town in sorted(zip(read, towns, strict=True), key=lambda each: each[1] or ""):
            if town is None:
                cause = _("{place} is left out: its municipality cannot be told.", place=place.name)
                self._note("no town", cause, line, is_fault=True)
                continue
            if place.position and not finder.territory(town).is_near(place.position, _COARSENESS_METRES):
                cause = _(
                    "{place} lies outside {town}, at {latitude}, {longitude}. Check its position.",
                    place=place.name,
                    town=gazetteer.town(town).name,
                    latitude=place.position.latitude,
                    longitude=place.position.longitude,
                )
                self._note("outside", cause, line)
            yield town, place

    def _clues(self, row: list[str], place: Shelter) -> TownClues:
        return TownClues(
            gsi_town=self._cell(row, ShelterColumn.GSI_TOWN),
            gsi_id=self._cell(row, ShelterColumn.GSI_ID),
            town_code=self._cell(row, ShelterColumn.TOWN_CODE),
            publisher_code=self._cell(row, ShelterColumn.PUBLISHER_CODE),
            prefecture=self._cell(row, ShelterColumn.PREFECTURE),
            town_name=self._cell(row, ShelterColumn.TOWN_NAME),
            address=place.address,
            position=place.position,
        )

    def _place(self, line: int, row: list[str]) -> Shelter | None:
        if max(map(len, row)) > _LONGEST_CELL:
            raise InputError(self._name, _("has a cell of over {limit:,} characters.", limit=_LONGEST_CELL), line)
        name, address = _text(self._cell(row, ShelterColumn.NAME)), self._address(row)
        position = self._position(line, row, name)
        if not name or not (address or position):
            if name or address or position:
                cause = _(
                    "{place} is left out: a place needs a name, and an address or a position.", place=name or address
                )
                self._note("incomplete", cause, line)
            return None
        expects_more = ShelterColumn.ADDRESS in self._columns.found and self._flags
        if expects_more and not address and not any(row[index].strip() for index in self._flags):
            self._note("incomplete", _("{place} is left out: it has no address and no marks.", place=name), line)
            return None
        withdrawn = _text(self._cell(row, ShelterColumn.WITHDRAWN))
        if is_ticked(withdrawn) or re.search("廃止|休止|[0-9]{2}", withdrawn):
            self._note("withdrawn", _("{place} is left out: the list marks it as withdrawn.", place=name), line)
            return None
        own_kind = self._own_kind(row) if self.publisher is Publisher.TOWN else ""
        only_for = _text(self._cell(row, ShelterColumn.ONLY_FOR))
        is_welfare = (
            self._is_welfare_list or ("福祉避難所" in own_kind and "・" not in own_kind) or "福祉避難所" in name
        )
        remarks = [f"受入対象者：{only_for}"] if only_for else []
        remarks += [own_kind] if re.search("福祉|津波|地震|広域|一時|自主|二次|予備|補助", own_kind) else []
        remarks += [*self._worded_marks(row), *self._remarks(row)]
        return Shelter(
            id=_text(self._cell(row, ShelterColumn.GSI_ID) or self._cell(row, ShelterColumn.ID)),
            name=name,
            address=address,
            position=position,
            kind=kind_in(own_kind) or self.kind or ShelterKind.SHELTER,
            fitness=self._fitness(row),
            remarks="／".join(dict.fromkeys(remarks)),
            restricted=is_welfare
            or bool(only_for and not re.fullmatch("(?:特に|制限|指定)?(?:なし|無し?)|全員", only_for)),
        )

    def _address(self, row: list[str]) -> str:
        if whole := _text(self._cell(row, ShelterColumn.ADDRESS)):
            return whole
        rest = "".join(row[index].strip() for index in self._columns.found.get(ShelterColumn.ADDRESS_PART, ()))
        town = self._cell(row, ShelterColumn.PREFECTURE) + self._cell(row, ShelterColumn.TOWN_NAME)
        return _text(town + rest) if rest else ""

    def _position_cells(self, row: list[str]) -> list[str]:
        cells = [self._cell(row, ShelterColumn.LATITUDE), self._cell(row, ShelterColumn.LONGITUDE)]
        if not any(cells):
            cells = [*re.split(r"[,、，/\s]+", self._cell(row, ShelterColumn.POSITION), maxsplit=1), ""][:2]
        return cells

    def _position(self, line: int, row: list[str], name: str) -> Position | None:
        cells = self._position_cells(row)
        position = position_of(*cells)
        if position is None and any(map(_text, cells)):
            cause = _(
                "{place} is not put on the map: {value} is no position in Japan.", place=name, value=", ".join(cells)
            )
            self._note("position", cause, line)
        return position

    def _fitness(self, row: list[str]) -> tuple[Fitness, ...]:
        """Where two columns speak of one hazard, the graver counts."""
        length = row.length if isinstance(row, ShortRow) else len(row)
        fitness = []
        for hazard in HAZARDS:
            marks = [
                self._flags[index].fitness[row[index]] if index < length else Fitness.UNKNOWN
                for index in self._columns.hazards.get(hazard, ())
            ]
            for index, column in self._hazard_lists.items():
                if hazard in column.fitness[row[index]]:
                    marks.append(column.fitness[row[index]][hazard])
            fitness.append(marks[0] if len(marks) == 1 else gravest(marks))
        return tuple(fitness)

    def _worded_marks(self, row: list[str]) -> Iterator[str]:
        for columns in (self._flags, self._hazard_lists):
            for index, column in columns.items():
                if row[index] in column.worded:
                    heading = _text(self._columns.headings[index]).removeprefix("災害種別_")
                    yield f"{heading}：{_text(row[index])}"

    def _remarks(self, row: list[str]) -> Iterator[str]:
        for index in self._columns.found.get(ShelterColumn.REMARKS, ()):
            if row[index] and (text := _text(row[index])):
                heading = _text(self._columns.headings[index])
                needs_its_heading = re.search("階|場所|スペース|箇所|開放", heading)
                yield f"{heading}：{text}" if needs_its_heading else text

    def _note(self, kind: str, message: str, line: int, is_fault: bool = False) -> None:
        self._counts[kind] += 1
        if self._counts[kind] <= _MOST_FINDINGS_OF_A_KIND:
            self._noted.append(Finding(self._name, message, line if self._table.first_line else 0, note=not is_fault))

    def findings(self) -> list[Finding]:
        notes = []
        if more := sum(max(count - _MOST_FINDINGS_OF_A_KIND, 0) for count in self._counts.values()):
            notes.append(_("{count:,} more rows have such faults.", count=more))
        for index, column in self._flags.items():
            if column.strange:
                marks = "、".join(sorted(map(_text, column.strange))[:5])
                heading = _text(self._columns.headings[index])
                notes.append(
                    _(
                        "{marks} under {heading} is not a known mark, and counts as unknown.",
                        marks=marks,
                        heading=heading,
                    )
                )
        for heading in self._columns.unread:
            notes.append(_("the column {heading} is not read as a designation.", heading=_text(heading)))
        if self.kind is ShelterKind.SITE and not self._flags and not self._hazard_lists:
            notes.append(_("does not say which hazards its places are for, so each is shown as unknown."))
        return [*self._noted, *(Finding(self._name, note, note=True) for note in notes)]


def with_ids(town: str, places: list[Shelter]) -> tuple[Shelter, ...]:
    """Without exact repeats, and each with an id of its own, which is the same whenever the same row is imported."""
    places = list(dict.fromkeys(places))
    given = Counter(place.id for place in places)
    made: Counter[str] = Counter()
    identified = []
    for place in places:
        # A list's running numbers would collide with those of the town's other list, and shift with each edition.
        if given[place.id] > 1 or not place.id or place.id.isdigit():
            words = "\n".join((place.kind, plain_name(place.name), plain_name(place.address)))
            stem = f"T{town[:5]}-{sha256(words.encode()).hexdigest()[:8]}"
            made[stem] += 1
            place = replace(place, id=stem if made[stem] == 1 else f"{stem}-{made[stem]}")
        identified.append(place)
    return tuple(identified)
