"""TOML files as people type them, checked against a pydantic model, with errors that name the line."""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from site_builder.findings import Finding, FindingKind, InputError
from site_builder.flood.clock import JST
from site_builder.flood.places import AREA_CODE, PREFECTURE_CODE, TOWN_CODE
from site_builder.messages import _, joined, recognised
from site_builder.sources.config.toml_advice import advice_for, escaped_paths
from site_builder.sources.library_causes import SYNTAX_CAUSES, VALUE_CAUSES
from site_builder.sources.text import printable, read_text, web_url
from site_builder.sources.typed_times import read_typed

TOML_LIMIT = 1_000_000
_STRING_OR_COMMENT = re.compile(r'("""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|#.*)')
_TYPED = str.maketrans({"“": '"', "”": '"', "−": "-"})


class Model(BaseModel):
    """Unknown keys are kept, so that a misspelt one is reported and the rest of the file still counts."""

    model_config = ConfigDict(extra="allow", frozen=True, defer_build=True)


M = TypeVar("M", bound=Model)


def narrow(value: object) -> object:
    """Full-width digits and letters as ASCII."""
    return unicodedata.normalize("NFKC", value).translate(_TYPED).strip() if isinstance(value, str) else value


def parse_time(value: object) -> datetime:
    """A time as TOML, ISO 8601 or a Japanese office writes it. With no offset it is Japan time."""
    if isinstance(value, str):
        value = _time_from_text(str(narrow(value)))
    if not isinstance(value, date):
        raise ValueError(_("write a time such as 2026-07-07 15:00"))
    time = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day, tzinfo=JST)
    if not 1900 < time.year < 3000:
        raise ValueError(_("the year must be between 1901 and 2999"))
    return time.astimezone(JST) if time.tzinfo else time.replace(tzinfo=JST)


def _time_from_text(text: str) -> datetime | None:
    typed = read_typed(text)
    if typed and typed.year:
        return typed.near(datetime(typed.year, 1, 1, tzinfo=JST))
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None


def _code(pattern: re.Pattern[str], digits: int, what: str) -> Callable[[object], str]:
    def check(value: object) -> str:
        # Typed without quotes, a code has lost its leading zero.
        text = str(value).zfill(digits) if isinstance(value, int) and len(str(value)) == digits - 1 else narrow(value)
        if not pattern.fullmatch(str(text)):
            raise ValueError(_("{what} has {digits} digits", what=what, digits=digits))
        return str(text)

    return check


def _url(text: str) -> str:
    if text and not web_url(text):
        raise ValueError(_("a link must start with http:// or https:// and have no spaces"))
    return text


def _text(value: object) -> object:
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    return printable(value).strip() if isinstance(value, str) else value


Text = Annotated[str, BeforeValidator(_text)]
Digits = Annotated[str, Field(pattern=r"^[0-9]*$"), BeforeValidator(lambda value: narrow(_text(value)))]
Number = Annotated[float, Field(allow_inf_nan=False, gt=-1e7, lt=1e7), BeforeValidator(narrow)]
Count = Annotated[int, Field(ge=0), BeforeValidator(narrow)]
Time = Annotated[datetime, BeforeValidator(parse_time)]
Url = Annotated[Text, AfterValidator(_url)]
AreaCode = Annotated[str, BeforeValidator(_code(AREA_CODE, 12, _("a forecast area's code")))]
TownCode = Annotated[str, BeforeValidator(_code(TOWN_CODE, 7, _("a municipality's code")))]
PrefectureCode = Annotated[str, BeforeValidator(_code(PREFECTURE_CODE, 2, _("a prefecture's code (01 to 47)")))]


def as_typed(text: str) -> str:
    """The text with what a Japanese keyboard types outside strings and comments (＝, ３．４, U+3000) as ASCII."""
    parts = _STRING_OR_COMMENT.split(re.sub(r"(?m)^([^\"#\n]*)[“”]([^\"\n]*?)[“”]", r'\1"\2"', text))
    parts[::2] = [unicodedata.normalize("NFKC", part).translate(_TYPED) for part in parts[::2]]
    return "".join(parts)


def parse_toml(text: str, name: str, first_line: int = 1) -> dict[str, Any]:
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(as_typed(text))
    except (ValueError, RecursionError) as error:
        cause, _at, place = str(error).partition(" (at ")
        line = int(match[1]) if (match := re.match(r"line (\d+)", place)) else text.rstrip().count("\n") + 1
        shown = "".join(text.split("\n")[line - 1 : line]).strip()[:80]
        message = _("is not valid TOML: {cause} in `{line}`.", cause=recognised(cause, SYNTAX_CAUSES), line=shown)
        if advice := advice_for(as_typed(text).rstrip().split("\n"), line):
            message = joined([message, advice])
        raise InputError(name, message, line + first_line - 1, FindingKind.SYNTAX) from None


def validate(
    model: type[M],
    data: Mapping[str, Any],
    name: str,
    text: str = "",
    first_line: int = 1,
    *,
    ignores_unknown: bool = True,
) -> tuple[M, list[Finding]]:
    """The model, and a finding for each key that it does not know. `ignores_unknown` is whether the caller reads on."""

    def line(location: Sequence[str | int]) -> int:
        found = line_of(text, location)
        return found and found + first_line - 1

    try:
        value = model.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(name, _refusal(first), line(first["loc"])) from None
    findings = [Finding(name, advice, number + first_line - 1) for number, advice in escaped_paths(text)]
    for location, known in _unknown_keys(value, ()):
        findings.append(Finding(name, _unknown(location, known, ignores_unknown), line(location)))
    return value, findings


def _refusal(error: ErrorDetails) -> str:
    key, context = _dotted(error["loc"]), error.get("ctx", {})
    if error["type"] == "missing":
        return _("{key} is missing.", key=key)
    if error["type"] == "value_error":
        cause = str(context["error"])
    elif error["type"] in ("literal_error", "enum"):
        cause = _("Input should be {choices}", choices=joined(context["expected"].split(" or "), _(" or ")))
    else:
        cause = recognised(error["msg"], VALUE_CAUSES)
    return _("{key} cannot be {value!r:.60}: {cause}.", key=key, value=error["input"], cause=cause)


def _unknown(location: Sequence[str | int], known: list[str], is_ignored: bool) -> str:
    key = _dotted(location)
    if is_ignored:
        sentences = [_("{key} is not a known key and is ignored.", key=key)]
    else:
        sentences = [_("{key} is not a known key.", key=key)]
    for guess in difflib.get_close_matches(str(location[-1]), known, 1):
        sentences.append(_("Did you mean {guess}?", guess=guess))
    return joined(sentences)


def load(model: type[M], path: Path, name: str) -> tuple[M, list[Finding]]:
    text = read_text(path, name, TOML_LIMIT)
    return validate(model, parse_toml(text, name), name, text)


def _unknown_keys(value: object, at: tuple[str | int, ...]) -> list[tuple[tuple[str | int, ...], list[str]]]:
    if isinstance(value, tuple | list):
        return [found for index, each in enumerate(value) for found in _unknown_keys(each, (*at, index))]
    if not isinstance(value, Model):
        return []
    known = list(type(value).model_fields)
    unknown = [((*at, key), known) for key in value.model_extra or ()]
    nested = [(key, each) for key, each in vars(value).items() if isinstance(each, Model | tuple | list) and each]
    return [*unknown, *(found for key, each in nested for found in _unknown_keys(each, (*at, key)))]


def _dotted(location: Sequence[str | int]) -> str:
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")


def line_of(text: str, location: Sequence[str | int]) -> int:
    """The line of a key, as nearly as it can be told; 0 if not at all."""
    position, found, key = 0, False, ""
    for part in location:
        if isinstance(part, int):
            tables = list(re.finditer(rf"(?m)^[ \t]*\[\[[\w.]*{key}\]\]", text))
            if part < len(tables):
                position = tables[part].start()
            continue
        key = re.escape(part)
        if match := re.compile(rf"(?<![\w\"]){key}[ \t]*[=＝:：\].]").search(text, position):
            position, found = match.start(), True
    return text.count("\n", 0, position) + 1 if found else 0
