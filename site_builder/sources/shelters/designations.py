"""Which hazards each row of a table is designated for, from all the columns that speak of them."""

from collections.abc import Iterator, Sequence

from site_builder.flood.shelters import HAZARDS, Fitness, gravest
from site_builder.sources.shelters.headings import ShelterColumn
from site_builder.sources.shelters.legends import legend_in
from site_builder.sources.shelters.marks import FlagColumn, HazardListColumn
from site_builder.sources.shelters.tables import PlaceTable, ShortRow


class Designations:
    def __init__(self, table: PlaceTable, places: Sequence[list[str]], footnotes: str, is_gsis: bool) -> None:
        """`places` are the rows that say where they are, and so not a row of totals or a legend."""
        self._columns = columns = table.columns
        legend = legend_in(f"{table.title}。{table.heading_text}。{footnotes}")
        standard = [index for index, heading in enumerate(columns.headings) if heading.strip().startswith("災害種別")]
        is_filled_in = any(row[index].strip() for row in places for index in standard)
        self.flags = {
            index: FlagColumn(
                (row[index] for row in places),
                columns.headings[index],
                legend=legend,
                is_of_designation=index in columns.of_designation,
                blank_column_is_no=is_gsis or is_filled_in,
            )
            for index in sorted({index for each in columns.hazards.values() for index in each})
        }
        self.lists = {
            index: HazardListColumn(row[index] for row in places)
            for index in columns.found.get(ShelterColumn.HAZARD_LIST, ())
        }

    @property
    def has_columns(self) -> bool:
        return bool(self.flags or self.lists)

    @property
    def names_any_hazard(self) -> bool:
        return self._columns.has_flags or any(any(each.fitness.values()) for each in self.lists.values())

    def fitness(self, row: list[str]) -> tuple[Fitness, ...]:
        """Where two columns speak of one hazard, the graver counts."""
        length = row.length if isinstance(row, ShortRow) else len(row)
        fitness = []
        for hazard in HAZARDS:
            marks = [
                self.flags[index].fitness[row[index]] if index < length else Fitness.UNKNOWN
                for index in self._columns.hazards.get(hazard, ())
            ]
            for index, column in self.lists.items():
                if hazard in column.fitness[row[index]]:
                    marks.append(column.fitness[row[index]][hazard])
            fitness.append(marks[0] if len(marks) == 1 else gravest(marks))
        return tuple(fitness)

    def words(self, row: list[str]) -> Iterator[tuple[str, str]]:
        """Each heading under which the row has more than a mark, and what it has."""
        for columns in (self.flags, self.lists):
            for index, column in columns.items():
                if row[index] in column.words:
                    yield self._columns.headings[index].removeprefix("災害種別_"), column.words[row[index]]
