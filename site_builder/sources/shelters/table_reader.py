"""One table of a list of shelters: what kind of list it is, and the place in each row."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath

from site_builder.findings import Finding, InputError
from site_builder.flood.places import Gazetteer
from site_builder.flood.river import Position
from site_builder.flood.shelters import HAZARDS, Fitness, ListPublisher, Shelter, ShelterKind
from site_builder.messages import _
from site_builder.sources.shelters.designations import Designations
from site_builder.sources.shelters.headings import ShelterColumn, kind_in, plain_heading
from site_builder.sources.shelters.marks import is_crossed, is_ticked
from site_builder.sources.shelters.positions import position_of
from site_builder.sources.shelters.tables import PlaceTable
from site_builder.sources.shelters.towns import TownClues, TownFinder
from site_builder.sources.text import printable

_LONGEST_CELL = 2000
_COARSENESS_METRES = 1000  # The atlas's outlines are simplified, and lack some reclaimed land.
_MOST_FINDINGS_OF_A_KIND = 20
_HALF_WIDTH_KANA = re.compile("[\uff61-\uff9f]+")
_SOMETHING_ELSE = re.compile(
    "帰宅困難|救護所|井戸|給水|備蓄|aed|トイレ|要配慮者利用施設|避難確保計画|避難促進施設|区域内の"
)
_NO_TOWN = _(
    "does not say which municipality its places are in. Add a column 市区町村コード, or start the addresses with "
    "the prefecture and the municipality."
)


def _text(cell: str) -> str:
    """On one line, with half-width kana as ordinary ones. Empty for a dash that stands for nothing."""
    text = _HALF_WIDTH_KANA.sub(lambda kana: unicodedata.normalize("NFKC", kana[0]), " ".join(cell.split()))
    return "" if text in ("-", "−", "－", "―", "ー") else printable(text)


def _is_only_for_welfare(text: str) -> bool:
    """福祉避難所一覧 is, and 指定避難所・福祉避難所一覧 is not."""
    return "福祉避難所" in text and "避難" not in text.replace("福祉避難所", "")


class PlaceTableReader:
    def __init__(self, table: PlaceTable, name: str) -> None:
        self._table, self._name, self._columns = table, name, table.columns
        self._noted: list[Finding] = []
        self._counts: Counter[str] = Counter()
        found, headings = self._columns.found, [plain_heading(each) for each in self._columns.headings]
        is_gsis = ShelterColumn.GSI_ID in found or ShelterColumn.GSI_TOWN in found
        self.publisher = ListPublisher.GSI if is_gsis else ListPublisher.TOWN
        self._rows = [(line, row) for line, row in enumerate(table.rows, table.first_line) if self._is_a_place(row)]
        self.sheet, self.title = table.title.partition("。")[0], _text(table.title.replace("。", " "))[:40]
        located: list[list[str]] = []
        footnotes: list[str] = []
        for _line, row in self._rows:
            if self._says_where(row):
                located.append(row)
            else:
                footnotes.append(" ".join(row))
        self._designations = Designations(table, located, "。".join(footnotes), is_gsis)
        self.kind = self._kind_of_list(headings)
        self._is_welfare_list = any(
            map(_is_only_for_welfare, (headings[found[ShelterColumn.NAME][0]], table.title, PurePath(name).name))
        )

    @property
    def is_for_other_hazards(self) -> bool:
        """Such a list must not replace the one that says where to go in a flood."""
        called = self._what_it_is_called()
        is_called_so = re.search("津波|地震|震災|火山", called) and not re.search("水害|洪水|土砂|高潮|大雨", called)
        return bool(is_called_so) and not self._designations.has_columns

    def _cell(self, row: list[str], column: ShelterColumn) -> str:
        indexes = self._columns.found.get(column)
        return row[indexes[0]].strip() if indexes else ""

    def _is_a_place(self, row: list[str]) -> bool:
        """Whether a row is a place, and not a blank row, or the headings again at the top of a printed page."""
        name = self._columns.found[ShelterColumn.NAME][0]
        return any(map(str.strip, row)) and row[name] != self._columns.headings[name]

    def _says_where(self, row: list[str]) -> bool:
        return bool(self._address(row) or position_of(*self._position_cells(row)))

    def _what_it_is_called(self) -> str:
        name = self._columns.headings[self._columns.found[ShelterColumn.NAME][0]]
        return plain_heading(f"{name} {self._table.title} {PurePath(self._name).name}")

    def _kind_of_list(self, headings: list[str]) -> ShelterKind | None:
        """The kind of the rows that do not give their own.

        None if nothing says that these are places to evacuate to.
        """
        if "指定緊急避難場所との住所同一" in headings or "指定緊急避難場所との重複" in headings:
            return ShelterKind.SHELTER
        if self.publisher is ListPublisher.GSI or any(
            re.match("指定避難所との(住所同一|重複)", each) for each in headings
        ):
            return ShelterKind.SITE
        name = headings[self._columns.found[ShelterColumn.NAME][0]]
        if not kind_in(name) and _SOMETHING_ELSE.search(self._what_it_is_called()):
            return None
        if self._designations.names_any_hazard:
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
        read: list[tuple[int, list[str], Shelter]] = []
        for line, row in self._rows:
            if place := self._place(line, row):
                read.append((line, row, place))
            elif read and not self._cell(row, ShelterColumn.NAME):
                read[-1] = (*read[-1][:2], self._narrowed(read[-1][2], row))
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

    def _narrowed(self, place: Shelter, part: list[str]) -> Shelter:
        """A row with no name is a part of the place above it, such as a gymnasium that is not to be used in floods."""
        hazards = self._columns.hazards
        unfit = [hazard for hazard in hazards if any(is_crossed(part[index]) for index in hazards[hazard])]
        fitness = tuple(
            Fitness.LIMITED if hazard in unfit and mark is Fitness.YES else mark
            for hazard, mark in zip(HAZARDS, place.fitness, strict=True)
        )
        if not unfit or self._says_where(part):
            return place
        headings, flags = self._columns.headings, self._designations.flags
        words = [
            f"{headings[index]}{cell}" if index in flags else cell
            for index, cell in enumerate(part)
            if is_crossed(cell) == (index in flags) and not is_ticked(cell)
        ]
        remarks = "／".join(filter(None, (place.remarks, _text(" ".join(words)))))
        return replace(place, fitness=fitness, remarks=remarks)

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
        flags = self._designations.flags
        expects_more = ShelterColumn.ADDRESS in self._columns.found and flags
        if expects_more and not address and not any(row[index].strip() for index in flags):
            self._note("incomplete", _("{place} is left out: it has no address and no marks.", place=name), line)
            return None
        withdrawn = _text(self._cell(row, ShelterColumn.WITHDRAWN))
        if is_ticked(withdrawn) or re.search("廃止|休止|[0-9]{2}", withdrawn):
            self._note("withdrawn", _("{place} is left out: the list marks it as withdrawn.", place=name), line)
            return None
        own_kind = self._own_kind(row) if self.publisher is ListPublisher.TOWN else ""
        only_for = _text(self._cell(row, ShelterColumn.ONLY_FOR))
        if _SOMETHING_ELSE.search(own_kind) and not kind_in(own_kind):
            self._note("other", _("{place} is left out: it is listed as {kind}.", place=name, kind=own_kind), line)
            return None
        is_welfare = (
            self._is_welfare_list or _is_only_for_welfare(own_kind) or own_kind == "福祉" or "福祉避難所" in name
        )
        remarks = [f"受入対象者：{only_for}"] if only_for else []
        remarks += [own_kind] if re.search("福祉|津波|地震|広域|一時|自主|二次|予備|補助", own_kind) else []
        remarks += [f"{_text(heading)}：{_text(words)}" for heading, words in self._designations.words(row)]
        remarks += self._remarks(row)
        return Shelter(
            id=_text(self._cell(row, ShelterColumn.GSI_ID) or self._cell(row, ShelterColumn.ID)),
            name=name,
            address=address,
            position=position,
            kind=self._kind_of(own_kind),
            fitness=self._designations.fitness(row),
            remarks="／".join(dict.fromkeys(remarks)),
            restricted=is_welfare
            or bool(only_for and not re.fullmatch("(?:特に|制限|指定)?(?:なし|無し?)|全員", only_for)),
        )

    def _kind_of(self, own_kind: str) -> ShelterKind:
        """A list of sites may have a column that ticks those which are shelters as well."""
        ticked = {kind_in(heading) for heading in self._columns.kind_marks.values()}
        ticks_only_shelters = ticked == {ShelterKind.SHELTER} and ShelterColumn.KIND not in self._columns.found
        if ticks_only_shelters and self._columns.has_flags:
            return ShelterKind.SITE
        return kind_in(own_kind) or self.kind or ShelterKind.SHELTER

    def _address(self, row: list[str]) -> str:
        if whole := _text(self._cell(row, ShelterColumn.ADDRESS)):
            return whole
        rest = "".join(row[index].strip() for index in self._columns.found.get(ShelterColumn.ADDRESS_PART, ()))
        town = self._cell(row, ShelterColumn.PREFECTURE) + self._cell(row, ShelterColumn.TOWN_NAME)
        return _text(town + rest) if rest else ""

    def _position_cells(self, row: list[str]) -> list[str]:
        cells = [self._cell(row, ShelterColumn.LATITUDE), self._cell(row, ShelterColumn.LONGITUDE)]
        for number, column in enumerate((ShelterColumn.LATITUDE, ShelterColumn.LONGITUDE)):
            if len(parts := self._columns.found.get(column, ())) > 1 and cells[number]:
                cells[number] = ":".join(row[index].strip() for index in parts)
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

    def _remarks(self, row: list[str]) -> Iterator[str]:
        for index in self._columns.found.get(ShelterColumn.REMARKS, ()):
            if row[index] and (text := _text(row[index])):
                heading = _text(self._columns.headings[index])
                needs_its_heading = re.search("階|場所|スペース|箇所|開放|時|洪水|水害|土砂|高潮", heading)
                yield f"{heading}：{text}" if needs_its_heading else text

    def _note(self, kind: str, message: str, line: int, is_fault: bool = False) -> None:
        self._counts[kind] += 1
        if self._counts[kind] <= _MOST_FINDINGS_OF_A_KIND:
            self._noted.append(Finding(self._name, message, line if self._table.first_line else 0, note=not is_fault))

    def findings(self) -> list[Finding]:
        notes = []
        if more := sum(max(count - _MOST_FINDINGS_OF_A_KIND, 0) for count in self._counts.values()):
            notes.append(_("{count:,} more rows have such faults.", count=more))
        for index, column in self._designations.flags.items():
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
        if self.kind is ShelterKind.SITE and not self._designations.has_columns:
            notes.append(_("does not say which hazards its places are for, so each is shown as unknown."))
        return [*self._noted, *(Finding(self._name, note, note=True) for note in notes)]
