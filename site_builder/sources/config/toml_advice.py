"""For a line of TOML that was mistyped, the same line as it should be."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Sequence

from site_builder.messages import _

_LONGEST_LINE = 200
_LONGEST_VALUE = 30  # In lines.
_SETTING = re.compile(r"\s*(?P<key>[\w.-]+|\"[^\"]*\")\s*=\s*(?P<value>.*)")
_WITHOUT_EQUALS = re.compile(r"\s*(?P<key>[a-z_]+)\s*[:\s]\s*(?P<value>[^=]+)")
_QUOTES = "\"'“”‘’＂「」『』"
_COMMENT = re.compile(r"\s+#[^\"']*$")
_NUMBER = r"[+-]?(?:0|[1-9]\d*)(?:\.\d+)?"
_WITH_UNIT = re.compile(rf"({_NUMBER})\s*(?:m|mm|km|メートル|ミリ|分|時間)")
_TRUTHS = {"true": "true", "yes": "true", "はい": "true", "false": "false", "no": "false", "いいえ": "false"}
# In "C:\new\top.png", \n and \t are a line break and a tab, so the file is valid TOML with a wrong path.
_ESCAPED_PATH = re.compile(
    r'(?m)^[ \t]*(?P<key>\w+)[ \t]*=[ \t]*"(?P<value>(?:[A-Za-z]:|[\w.-]+)'
    r'(?:\\[bfnrt][\w .-]*)+\.(?i:png|jpe?g|gif|webp|pdf|exe))"'
)


def advice_for(lines: Sequence[str], number: int) -> str:
    """What to write in place of the line, counted from 1, at which parsing stopped. Empty if that cannot be told."""
    stopped = min(number, len(lines)) - 1
    index = _start_of_setting(lines, stopped)
    line = lines[index].strip()
    if len(line) > _LONGEST_LINE:
        return ""
    if setting := _SETTING.fullmatch(line):
        key, value = setting["key"], _COMMENT.sub("", setting["value"])
        if not key.isascii() and not key.startswith('"'):
            return _('Use a key from the manual, as name = "佐波川". A place as a key needs quotes: "防府市" = […].')
        if value.startswith('"""') and "\\" in lines[stopped]:
            return _("Text of several lines with \\ (¥) in it needs three single quotes (''') at each end.")
        if _is_valid(line):
            return _("Write {key} only once under each heading.", key=key)
        return _for_value(key, value, lines[index + 1 : index + _LONGEST_VALUE])
    if line.startswith("["):
        return _("A heading stands alone on its line: [[stations]] for each of several, or [criteria] once.")
    if setting := _WITHOUT_EQUALS.fullmatch(line):
        example = f"{setting['key']} = {_literal(setting['value'])}"
        return _("Put = between a key and its value: {example}", example=example)
    return _('A line is a key with no spaces, = and a value, as name = "佐波川". Start a comment with #.')


def escaped_paths(text: str) -> Iterator[tuple[int, str]]:
    """The line of each Windows path that parses as something else, with the advice."""
    for path in _ESCAPED_PATH.finditer(text) if "\\" in text else ():
        yield text.count("\n", 0, path.start()) + 1, _for_path(path["key"], path["value"])


def _start_of_setting(lines: Sequence[str], index: int) -> int:
    """An open ' or [ is noticed only on a later line."""
    for earlier in range(index - 1, max(index - _LONGEST_VALUE, -1), -1):
        if len(lines[earlier]) > _LONGEST_LINE:
            break
        setting = _SETTING.fullmatch(lines[earlier])
        if setting and not any(_is_valid("\n".join(lines[earlier:end])) for end in range(earlier + 1, index + 1)):
            return earlier
    return index


def _for_value(key: str, value: str, following: Sequence[str]) -> str:
    if not value:
        return _('Give it a value, as {key} = "…", or delete the line.', key=key)
    if value.startswith("["):
        example = f"{key} = {_list(value)}"
        return _("Write a list as {example}", example=example)
    if value.startswith("{"):
        return _("Write a table on one line, as thresholds = {{ advisory = 3.4, danger = 4.6 }}.")
    if "\\" in value:
        return _for_path(key, value.strip(_QUOTES))
    if rest := _rest_of(value, following):
        example = f"{key} = {_literal(value + rest)}"
        return _('For a line break, put """ at each end. Or write it on one line: {example}', example=example)
    literal = _literal(value)
    example = f"{key} = {literal}"
    if literal in _TRUTHS:
        return _("Write true or false in small letters: {example}", example=example)
    if re.fullmatch(_NUMBER, literal):
        return _("Write the number alone: {example}", example=example)
    if literal.startswith("'"):
        return _('Text with " in it goes between single quotes: {example}', example=example)
    if value[0] in _QUOTES or value[-1] in _QUOTES:
        return _('Put one half-width " at each end: {example}', example=example)
    return _("Text needs quotes: {example}", example=example)


def _for_path(key: str, path: str) -> str:
    example = f"{key} = '{path}'"
    return _("Put a path with \\ (¥) between single quotes: {example}", example=example)


def _rest_of(value: str, following: Sequence[str]) -> str:
    """The lines up to the one that closes the value's quote, if that comes before any other setting."""
    if value[0] not in _QUOTES or (value.strip(_QUOTES) and value[-1] in _QUOTES):
        return ""
    rest = ""
    for line in following:
        if _SETTING.fullmatch(line) or len(rest + line) > _LONGEST_LINE:
            break
        rest += line.strip()
        if rest.endswith(tuple(_QUOTES)):
            return rest
    return ""


def _literal(typed: str) -> str:
    """The TOML for what was probably meant."""
    typed = typed.strip()
    plain = unicodedata.normalize("NFKC", typed).lower()
    if plain in _TRUTHS:
        return _TRUTHS[plain]
    if number := _WITH_UNIT.fullmatch(plain) or re.fullmatch(f"({_NUMBER})", plain):
        return number[1]
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", plain):
        return plain.replace(",", "")
    text = typed.strip(_QUOTES)
    return f"'{text}'" if '"' in text or "\\" in text else f'"{text}"'


def _list(typed: str) -> str:
    items = [item for item in re.split(rf"[\[\],、，{_QUOTES}]", typed) if item.strip()]
    return "[" + ", ".join(f'"{item.strip()}"' for item in items or ["…", "…"]) + "]"


def _is_valid(text: str) -> bool:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return False
    return True
