"""What the product says to an editor or an operator, in English or in Japanese.

A message is its English text, so it can be logged, compared and cached like any other. It is translated only where it
is shown: one finding may reach a log in English and the desk in Japanese.
"""

import re
from collections.abc import Iterable, Mapping
from datetime import date, time
from functools import cache
from numbers import Number
from pathlib import Path
from string import Formatter
from typing import Any, Self

CATALOGUES = Path(__file__).parent / "locale"
ENGLISH, JAPANESE = "en", "ja"


class Message(str):
    template: str
    values: Mapping[str, object]

    def __new__(cls, template: str, /, **values: object) -> Self:
        message = super().__new__(cls, template.format_map(values))
        message.template = template
        message.values = {name: _storable(value) for name, value in values.items()}
        return message

    def __str__(self) -> str:
        """Itself, so that `str(error)` of an exception raised with a message can still be translated."""
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # Not formatted again: `{value!r}` of a value that is now text would read differently.
        return str.__new__, (Message, self[:]), vars(self)


def _storable(value: object) -> object:
    """A message goes into the build's cache and between processes, which an open file or an XML element cannot."""
    return value if isinstance(value, Number | date | time) else str(value)


def _(template: str, /, **values: object) -> Message:
    """Marks a message for the catalogue. `template` is a literal with {placeholders}.

    A value may be a message, a finding, or an exception that was raised with a message.
    """
    return Message(template, **values)


def joined(parts: Iterable[object], separator: str = " ") -> Message:
    """Several messages as one, each still translatable."""
    values = {f"part{number}": part for number, part in enumerate(parts)}
    return Message("{separator}".join(f"{{{name}}}" for name in values), separator=separator, **values)


def listed(parts: Iterable[object]) -> Message:
    """Names with the language's comma between them."""
    return joined(parts, _(", "))


def foreign(template: str) -> str:
    """Marks for the catalogue a sentence that a library or the system writes. See `recognised`."""
    return template


def recognised(text: str, templates: Iterable[str]) -> str:
    """A library's English as a message, if it fits one of the templates. Otherwise it stays as it is."""
    for template in templates:
        pattern = ""
        for literal, name, _spec, _conversion in Formatter().parse(template):
            pattern += re.escape(literal) + (f"(?P<{name}>.*?)" if name else "")
        if match := re.fullmatch(pattern, text, re.DOTALL):
            return Message(template, **match.groupdict())
    return text


_SYSTEM_CAUSES = (
    foreign("No such file or directory"),
    foreign("Permission denied"),
    foreign("Operation not permitted"),
    foreign("Is a directory"),
    foreign("Not a directory"),
    foreign("File exists"),
    foreign("File name too long"),
    foreign("No space left on device"),
    foreign("Read-only file system"),
    foreign("Input/output error"),
    foreign("Too many levels of symbolic links"),
    foreign("Address already in use"),
)


def system_cause(error: OSError) -> str:
    """Why the system refused, without the file's name."""
    return recognised(error.strerror, _SYSTEM_CAUSES) if error.strerror else str(error)


def translate(text: str, language: str) -> str:
    """Plain text, and a message that the catalogue lacks, stay as they are."""
    if language == ENGLISH or not isinstance(text, Message):
        return text
    values = dict(text.values)
    for name, value in values.items():
        if isinstance(value, Message):
            values[name] = translate(value, language)
    translated = _catalogue(language).get(text.template, text.template).format_map(values)
    # Japanese puts no space between sentences.
    return translated.replace("。 ", "。")


def translate_stored(text: str, language: str) -> str:
    """Like `translate`, also for parts that were stored as plain English, as a heartbeat's problems are."""
    return text if language == ENGLISH else translate(_as_message(text, language), language)


def _as_message(text: str, language: str) -> str:
    if not isinstance(text, Message):
        candidates = [template for phrase, template in _by_longest_phrase(language) if phrase in text]
        text = recognised(text, candidates)
    if not isinstance(text, Message):
        # "the feed" and "timed out" are joined by a template that has no words of its own.
        subject = next((each for each in _catalogue(language) if " " in each and text.startswith(f"{each} ")), None)
        if subject is None:
            return text
        text = _("{subject} {cause}", subject=Message(subject), cause=text.removeprefix(f"{subject} "))
    values = {
        name: _as_message(each, language) if isinstance(each, str) else each for name, each in text.values.items()
    }
    return Message(text.template, **values)


@cache
def _by_longest_phrase(language: str) -> list[tuple[str, str]]:
    """Templates that text can be matched with, each after its longest fixed phrase. The most telling come first."""
    found = []
    for template in _catalogue(language):
        parts = list(Formatter().parse(template))
        names = [name for _literal, name, _spec, _conversion in parts if name is not None]
        takes_plain_text = not any(spec or conversion for _literal, _name, spec, conversion in parts)
        phrase = max((literal for literal, *_rest in parts), key=len)
        if takes_plain_text and all(map(str.isidentifier, names)) and len(set(names)) == len(names) and len(phrase) > 6:
            found.append((phrase, template))
    # One that starts with its own words is the outer sentence, and may hold the other.
    return sorted(found, key=lambda each: (each[1].startswith("{"), -len(each[0])))


@cache
def _catalogue(language: str) -> dict[str, str]:
    from babel.messages.pofile import read_po

    catalogue: dict[str, str] = {}
    for path in sorted((CATALOGUES / language).glob("*.po")):
        with path.open("rb") as file:
            catalogue |= {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}
    return catalogue
