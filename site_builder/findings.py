"""What is wrong with an input, in the one form that every verb prints."""

from enum import StrEnum
from typing import Any, NamedTuple, Self

from site_builder.messages import _, joined, translate


class FindingKind(StrEnum):
    """What code may branch on. A message is for people alone."""

    INVALID = "invalid"  # Any fault that no code needs to tell from another.
    SYNTAX = "syntax"  # The file is not in its format at all.
    SET_ASIDE = "set_aside"  # A sound telegram of a type that is not shown.
    MISDATED = "misdated"  # A telegram whose date is in the future, and is not believed.
    THRESHOLD = "threshold"  # A river file's threshold is not the one that JMA's telegrams give.


class _FindingTuple(NamedTuple):
    path: str
    message: str
    line: int
    note: bool  # Worth saying but no fault: it fails neither `check` nor `build --strict`.


class Finding(_FindingTuple):
    """Programs unpack and compare it as four items, so its kind goes by name."""

    kind: FindingKind

    def __new__(
        cls, path: str, message: str, line: int = 0, note: bool = False, kind: FindingKind = FindingKind.INVALID
    ) -> Self:
        finding = super().__new__(cls, path, message, line, note)
        finding.kind = kind
        return finding

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**{**self._asdict(), "kind": self.kind, **changes})

    def __str__(self) -> str:
        place = f"{self.path}:{self.line}" if self.line else self.path
        message = _("note: {message}", message=self.message) if self.note else self.message
        return joined([place, message], ": ")

    def in_language(self, language: str) -> str:
        return translate(str(self), language)


class InputError(Exception):
    """An input that cannot be used. The command line prints it with no traceback."""

    def __init__(self, path: object, message: str, line: int = 0, kind: FindingKind = FindingKind.INVALID) -> None:
        super().__init__(str(path), message, line, kind)
        self.finding = Finding(str(path), message, line, kind=kind)

    def __str__(self) -> str:
        return str(self.finding)
