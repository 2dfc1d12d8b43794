"""For a file whose name has the wrong ending, the name that it should have."""

from collections.abc import Sequence
from pathlib import PurePath

from site_builder.messages import _, listed

# What Notepad and browsers add, leaving the content as it was.
_PLAIN_TEXT = (".txt", ".text", "")
_WORD_PROCESSORS = (".docx", ".doc", ".rtf", ".odt", ".jtd")


def advice_on_ending(name: str, endings: Sequence[str]) -> str:
    """`endings` are those that its folder takes, the usual one first."""
    path = PurePath(name)
    inner = PurePath(path.stem)
    is_doubled = inner.suffix.lower() in endings
    right = inner.name if is_doubled else path.stem + endings[0]
    if path.suffix.lower() in _PLAIN_TEXT:
        return _("Rename it {name}. Windows hides endings until View > File name extensions is ticked.", name=right)
    if is_doubled or path.suffix.lower() in _WORD_PROCESSORS:
        return _("Renaming is not enough if it is not plain text: save it as text (UTF-8) named {name}.", name=right)
    return _("The endings that it takes are {endings}.", endings=listed(endings))
