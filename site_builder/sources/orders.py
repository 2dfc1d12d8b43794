"""content/orders/: one evacuation order a file, as the desk writes it or a person types it."""

import difflib
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from site_builder.findings import Finding, InputError
from site_builder.flood.levels import Level
from site_builder.flood.orders import ORDER_NAMES, Order, OrderHazard
from site_builder.flood.places import Gazetteer
from site_builder.messages import _
from site_builder.sources.config.settings import SETTINGS_FILE, Settings
from site_builder.sources.config.toml import Model, Text, Time, as_typed, line_of, narrow, parse_toml, validate
from site_builder.sources.file_names import composed
from site_builder.sources.place_names import town_code
from site_builder.sources.text import printable, read_text

ORDERS_FOLDER = "content/orders"
RECOVERED_ORDERS = f"{ORDERS_FOLDER}/recovered"  # Where a standby saves the copies that it fetches.
ORDER_LIMIT = 100_000
_HAZARD_WORDS = {
    **{hazard.japanese: hazard for hazard in OrderHazard},
    **dict.fromkeys(("河川氾濫", "氾濫"), OrderHazard.FLOOD),
    **dict.fromkeys(("大雨", "内水", "内水氾濫", "浸水害"), OrderHazard.RAIN),
    **dict.fromkeys(("土砂", "がけ崩れ", "崖崩れ", "土石流"), OrderHazard.LANDSLIDE),
}
_LEVEL = re.compile(r"(?:警戒)?(?:レベル|level)?(?P<number>[345])?(?P<name>.*)")
_TOWN_LINE = re.compile(r"""(?m)^[ \t]*municipality[ \t]*=[ \t]*["']?([^"'\s#]+)["']?[ \t]*(?:#.*)?$""")
_DRILL_WORD = re.compile(r"(?<![a-z])(?:drill|exercise|test|training)(?![a-z])|訓練|試験|テスト|演習")
_DRILL_MARK = re.compile(
    r"[【\[(<〈《](?:訓練|試験|テスト)[】\])>〉》]|(?:訓練|テスト)(?:です|放送|配信)(?!では)|^(?:訓練|テスト)$"
)
_BARE_TIME = re.compile(r"(?m)^([ \t]*(?:issued|confirmed|lifted)_at[ \t]*=[ \t]*)([^\"'#\s][^\"'#\r\n]*)")


def _level(value: object) -> int:
    """4, ４, レベル4, 避難指示, or a number and a name that agree."""
    typed = _LEVEL.fullmatch("".join(str(narrow(value)).lower().split()).strip("【】").replace("】", ""))
    if typed and (typed["number"] or typed["name"]):
        for level, name in ORDER_NAMES.items():
            if typed["number"] in (None, str(level)) and typed["name"] in ("", name):
                return level
    raise ValueError(_("write 3 (高齢者等避難), 4 (避難指示) or 5 (緊急安全確保)"))


def _hazard(value: object) -> object:
    word = str(narrow(value)).lower()
    return _HAZARD_WORDS.get(word, word)


def _areas(value: object) -> object:
    areas = [value] if isinstance(value, str) else value
    if not isinstance(areas, list):
        return value
    named = [area for area in areas if not isinstance(area, str) or printable(area).strip()]
    if not named:
        raise ValueError(_('name at least one area, such as ["市内全域"]'))
    return named


def _count(value: object) -> object:
    return re.sub(r",|(世帯|人|名)$", "", str(narrow(value)))


class _Essentials(Model):
    """What an order cannot be shown without."""

    id: Text = ""  # Only a recovered copy needs it, to say which order it is.
    municipality: Text = ""
    level: Annotated[Level, BeforeValidator(_level)]
    hazard: Annotated[OrderHazard, BeforeValidator(_hazard)]
    areas: Annotated[tuple[Text, ...], BeforeValidator(_areas)]
    issued_at: Time
    lifted_at: Time | None = None
    drill: Annotated[bool, BeforeValidator(narrow)] = False


class _OrderFile(_Essentials):
    confirmed_at: Time | None = None
    reason: Text = ""
    households: Annotated[int, Field(ge=0), BeforeValidator(_count)] | None = None
    people: Annotated[int, Field(ge=0), BeforeValidator(_count)] | None = None


_DETAILS = [key for key in _OrderFile.model_fields if key not in _Essentials.model_fields]
_OPTIONAL = {"municipality", "lifted_at", *_DETAILS}


@dataclass(frozen=True, kw_only=True, slots=True)
class OrderReading:
    """What one file gives the site. With no order and no doubted town, the file is not for this site."""

    order: Order | None = None
    doubted: tuple[str, ...] = ()  # The municipalities whose order it may be, where it cannot be read.
    findings: tuple[Finding, ...] = ()


def order_id(name: str) -> str:
    """The file's name within the folder, without its ending."""
    return re.sub(r"(?i)\.toml$", "", composed(printable(name)).removeprefix(f"{ORDERS_FOLDER}/"))


def order_file(order: Order) -> str:
    return f"{ORDERS_FOLDER}/{order.id}.toml"


def newest_copies(orders: Mapping[str, Order], saved_at: Mapping[str, int], now: datetime) -> dict[str, str]:
    """The file that counts for each order, by the order's id. Both arguments are by the name of the file."""
    oldest_first = sorted(orders, key=lambda name: (orders[name].precedence(now), saved_at[name], name))
    return {orders[name].id: name for name in oldest_first}


def read_order_file(path: Path, name: str, settings: Settings, places: Gazetteer) -> OrderReading:
    text = ""
    data: Mapping[str, Any] = {}
    try:
        text = read_text(path, name, ORDER_LIMIT)
        data = parse_order(text, name)
        order, findings = order_of(data, text, name, settings, places)
    except InputError as error:
        is_a_drill_here = data.get("drill") is True and not settings.drill
        doubted = () if is_a_drill_here else _possible_towns(text, settings, places)
        return OrderReading(doubted=doubted, findings=(error.finding,))
    if refusal := _why_unpublished(order, settings, places):
        return OrderReading(findings=(*findings, Finding(name, refusal, note=order.lifted_at is not None)))
    return OrderReading(order=order, findings=tuple(findings))


def parse_order(text: str, name: str) -> dict[str, Any]:
    """An order must not wait for the quotes that TOML wants around a time such as 2026/7/7 14:00."""
    try:
        return parse_toml(text, name)
    except InputError:
        with suppress(InputError):
            return parse_toml(_with_quoted_times(text), name)
        raise


def _with_quoted_times(text: str) -> str:
    return _BARE_TIME.sub(lambda line: f'{line[1]}"{line[2].strip()}"', as_typed(text))


def has_drill_mark(words: str) -> bool:
    """Whether an area or a reason says that this is a drill, as 【訓練】 does and 職業訓練校 does not."""
    return bool(_DRILL_MARK.search(str(narrow(words))))


def order_of(
    data: Mapping[str, Any], text: str, name: str, settings: Settings, places: Gazetteer
) -> tuple[Order, list[Finding]]:
    """The order that a file holds, whether or not this site may publish it. Raises InputError."""
    _refuse_tables(data, text, name)
    _refuse_misspelt_drill(data, text, name)
    given = {key: value for key, value in data.items() if not (key in _OPTIONAL and narrow(value) == "")}
    essentials = {key: value for key, value in given.items() if key not in _DETAILS}
    validate(_Essentials, essentials, name, text)
    findings = []
    for key in filter(given.__contains__, _DETAILS):  # A slip in one of these must not hide the order.
        try:
            validate(_OrderFile, {**essentials, key: given[key]}, name, text)
        except InputError as error:
            message = _("{fault} The order is shown without it.", fault=error.finding.message)
            findings.append(error.finding._replace(message=message))
            del given[key]
    file, unknown_keys = validate(_OrderFile, given, name, text)
    passes_for_real = not (file.drill or settings.drill or file.lifted_at)
    for words in filter(has_drill_mark, (*file.areas, file.reason) if passes_for_real else ()):
        cause = _(
            "{words!r:.60} reads as a drill. For a drill write drill = true, and otherwise reword it.", words=words
        )
        raise InputError(name, cause)
    lifted_at = file.lifted_at
    if lifted_at and lifted_at < file.issued_at:
        message = _("lifted_at is before issued_at, so the order is still shown as in force.")
        findings.append(Finding(name, message, line_of(text, ("lifted_at",))))
        lifted_at = None
    order = Order(
        id=file.id or order_id(name),
        town=_town(given.get("municipality"), text, name, settings, places),
        level=file.level,
        hazard=file.hazard,
        areas=tuple(dict.fromkeys(file.areas)),
        issued_at=file.issued_at,
        confirmed_at=file.confirmed_at,
        lifted_at=lifted_at,
        reason=file.reason,
        households=file.households,
        people=file.people,
        drill=file.drill,
    )
    return order, [*findings, *unknown_keys]


def _refuse_tables(data: Mapping[str, Any], text: str, name: str) -> None:
    """Ignoring a table, as an unknown key is, would hide a second order, or a `drill = true` typed below it."""
    for key, value in data.items():
        if any(isinstance(each, dict) for each in (value if isinstance(value, list) else [value])):
            message = _("a file holds one order, with no heading such as [{key}]. Give each its own file.", key=key)
            raise InputError(name, message, line_of(text, (key,)))


def _refuse_misspelt_drill(data: Mapping[str, Any], text: str, name: str) -> None:
    """Ignoring such a key, as other unknown ones are, would publish a drill as a real order."""
    for key in [key for key in data if key not in _OrderFile.model_fields]:
        word, value = (str(narrow(each)).lower() for each in (key, data[key]))
        is_misspelt = bool(difflib.get_close_matches(word, ("drill", "exercise"), 1, 0.7))
        says_so = bool(_DRILL_WORD.search(word) or _DRILL_WORD.fullmatch(value)) or has_drill_mark(value)
        if is_misspelt or says_so:
            message = _("{key} is not a known key. For a drill write drill = true, and otherwise remove it.", key=key)
            raise InputError(name, message, line_of(text, (key,)))


def _town(typed: object, text: str, name: str, settings: Settings, places: Gazetteer) -> str:
    if typed is None:
        only = set(settings.speaks_for) or {settings.home_town or ""} - {""}
        if len(only) != 1:
            raise InputError(name, _("{key} is missing.", key="municipality"))
        return only.pop()
    try:
        return _code_of(typed if isinstance(typed, int) else str(typed), settings, places)
    except ValueError as error:
        message = _("{key} cannot be {value!r:.60}: {cause}.", key="municipality", value=typed, cause=error)
        raise InputError(name, message, line_of(text, ("municipality",))) from None


def _code_of(typed: str | int, settings: Settings, places: Gazetteer) -> str:
    own = [code for code in set(settings.speaks_for) if places.town(code).name == typed]
    if len(own) == 1:  # 府中市 is no riddle on the site of one of them.
        return own[0]
    code = town_code(typed, places)
    if code not in places.towns and code not in settings.speaks_for:
        raise ValueError(_("no municipality has this code. Write its name, or its code of 5, 6 or 7 digits"))
    return code


def _possible_towns(text: str, settings: Settings, places: Gazetteer) -> tuple[str, ...]:
    """The municipality that a broken file plainly names, or else every one that the site speaks for."""
    named = _TOWN_LINE.findall(as_typed(text))
    if len(named) == 1:
        with suppress(ValueError):
            code = _code_of(named[0], settings, places)
            return (code,) if code in settings.speaks_for else ()
    return settings.speaks_for


def _why_unpublished(order: Order, settings: Settings, places: Gazetteer) -> str:
    if order.drill and not settings.drill:
        return _("is not published: it is a drill (drill = true), and this is a real site.")
    if order.town not in settings.speaks_for:
        return _(
            "is not published: {town} ({code}) is not in speaks_for in {file}.",
            town=places.town(order.town).name,
            code=order.town,
            file=SETTINGS_FILE,
        )
    return ""


def order_text(order: Order, before: str = "") -> str:
    """The order as a file. `before` is the file's earlier text, whose comments and layout are kept."""
    import tomlkit
    from tomlkit.exceptions import TOMLKitError

    try:
        document = tomlkit.parse(before)
    except TOMLKitError:
        document = tomlkit.parse(_with_quoted_times(before))
    values = {
        "municipality": order.town,
        "level": int(order.level),
        "hazard": order.hazard.value,
        "areas": list(order.areas),
        "issued_at": order.issued_at,
        "confirmed_at": order.confirmed_at,
        "lifted_at": order.lifted_at,
        "reason": order.reason or None,
        "households": order.households,
        "people": order.people,
        "drill": order.drill or None,
    }
    for key, value in values.items():
        if value is None:
            document.pop(key, None)
        elif document.get(key) != value:
            document[key] = value
    return tomlkit.dumps(document)
