"""A table's cells by column. Each distinct cell is looked at once, which is what makes a million rows quick."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from site_builder.findings import Finding

Codes = NDArray[np.intp]
_FINDING_LIMIT = 5
DITTOS = frozenset(("〃", "同上", "″", "々", "同", "仝", "”", "ditto"))


class Grid:
    """`cells` holds text, and its index is each row's line in the file."""

    def __init__(self, cells: pd.DataFrame, name: str) -> None:
        self._cells, self.name = cells, name
        self._columns: dict[int, tuple[Codes, list[str]]] = {}
        self.lines: NDArray[np.int64] = cells.index.to_numpy(np.int64)
        self.width = cells.shape[1]
        self.findings: list[Finding] = []

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def has_said_enough(self) -> bool:
        return len(self.findings) >= _FINDING_LIMIT

    def report(self, row: int, message: str) -> None:
        finding = Finding(self.name, message, int(self.lines[row]))
        if not self.has_said_enough and finding not in self.findings:
            self.findings.append(finding)

    def row(self, row: int) -> list[str]:
        cells = []
        for column in range(self.width):
            codes, texts = self.column(column)
            cells.append(texts[codes[row]].strip())
        return cells

    def column(self, column: int) -> tuple[Codes, list[str]]:
        """For each row, which of the column's distinct texts it has. A ditto mark has the text above it."""
        if column >= self.width:
            return np.zeros(len(self), np.intp), [""]
        if column not in self._columns:
            codes, uniques = pd.factorize(self._cells[column].to_numpy(object))
            texts = uniques.tolist()
            if (absent := codes < 0).any():  # The missing cells of a short row.
                codes, texts = np.where(absent, len(texts), codes), [*texts, ""]
            dittos = [index for index, text in enumerate(texts) if text.strip() in DITTOS]
            self._columns[column] = _from_above(codes, texts, dittos) if dittos else (codes, texts)
        return self._columns[column]

    def fill_blocks(self, column: int) -> None:
        """A label that is written once for each block of rows, as merged cells are saved, holds for its block."""
        codes, texts = self.column(column)
        blanks = [index for index, text in enumerate(texts) if not text.strip()]
        if self.is_in_blocks(column):
            self._columns[column] = _from_above(codes, texts, blanks)

    def is_in_blocks(self, column: int) -> bool:
        """Where a label is repeated row by row, a blank is an omission instead."""
        codes, texts = self.column(column)
        blanks = [index for index, text in enumerate(texts) if not text.strip()]
        return bool(blanks) and bool((np.diff(codes[~np.isin(codes, blanks)]) != 0).all())

    def combined(self, columns: Sequence[int | None]) -> tuple[Codes, list[tuple[str, ...]]]:
        """For each row, which of the distinct combinations of these columns it has. None is a blank column."""
        parts = [None if column is None else self.column(column) for column in columns]
        given = [part for part in parts if part]
        if not given:
            return np.zeros(len(self), np.intp), [("",) * len(columns)][: len(self)]
        codes = given[0][0]
        for more, texts in given[1:]:
            codes = pd.factorize(codes * len(texts) + more)[0]
        sample = np.zeros(int(codes.max(initial=-1)) + 1, np.intp)
        sample[codes] = np.arange(len(codes))
        cells = []
        for part in parts:
            cells.append([part[1][code] for code in part[0][sample].tolist()] if part else [""] * len(sample))
        return codes, list(zip(*cells, strict=True))


def _from_above(codes: Codes, texts: list[str], replaced: list[int]) -> tuple[Codes, list[str]]:
    sources = np.maximum.accumulate(np.where(np.isin(codes, replaced), 0, np.arange(len(codes))))
    codes, kept = pd.factorize(codes[sources])
    return codes, [texts[index] for index in kept.tolist()]
