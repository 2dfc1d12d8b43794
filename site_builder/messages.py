"""What the product says to an editor or an operator, in English or in Japanese.

A message is its English text, so it can be logged, compared and cached like any other. It is translated only where it
is shown: one finding may reach a log in English and the desk in Japanese.
"""

from collections.abc import Iterable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any, Self

CATALOGUES = Path(__file__).parent / "locale"
ENGLISH, JAPANESE = "en", "ja"


class Message(str):
    template: str
    values: Mapping[str, object]

    def __new__(cls, template: str, /, **values: object) -> Self:
        message = super().__new__(cls, template.format_map(values))
        message.template, message.values = template, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Message, **self.values), (self.template,)


def _(template: str, /, **values: object) -> Message:
    """Marks a message for the catalogue. `template` is a literal with {placeholders}; a value may be a message."""
    return Message(template, **values)


def joined(parts: Iterable[str], separator: str = " ") -> Message:
    """Several messages as one, each still translatable."""
    values = {f"part{number}": part for number, part in enumerate(parts)}
    return Message(separator.join(f"{{{name}}}" for name in values), **values)


def translate(text: str, language: str) -> str:
    """Plain text, and a message that the catalogue lacks, stay as they are."""
    if language == ENGLISH or not isinstance(text, Message):
        return text
    values = dict(text.values)
    for name, value in values.items():
        if isinstance(value, Message):
            values[name] = translate(value, language)
    return _catalogue(language).get(text.template, text.template).format_map(values)


@cache
def _catalogue(language: str) -> dict[str, str]:
    from babel.messages.pofile import read_po

    catalogue: dict[str, str] = {}
    for path in sorted((CATALOGUES / language).glob("*.po")):
        with path.open("rb") as file:
            catalogue |= {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}
    return catalogue
