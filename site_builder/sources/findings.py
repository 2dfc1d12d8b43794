"""What is wrong with an input, in the one form that every verb prints."""

from typing import NamedTuple


class Finding(NamedTuple):
    path: str
    message: str
    line: int = 0
    note: bool = False  # Worth saying but no fault: it fails neither `check` nor `build --strict`.

    def __str__(self) -> str:
        place = f"{self.path}:{self.line}" if self.line else self.path
        return f"{place}: {'note: ' if self.note else ''}{self.message}"


class InputError(Exception):
    """An input that cannot be used. The command line prints it with no traceback."""

    def __init__(self, path: object, message: str, line: int = 0) -> None:
        super().__init__(str(path), message, line)
        self.finding = Finding(str(path), message, line)

    def __str__(self) -> str:
        return str(self.finding)
