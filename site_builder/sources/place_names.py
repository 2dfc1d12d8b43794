"""A municipality or a river as an editor names it: 光市, 広島県府中市, 35210, 352101, 佐波川."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from site_builder.flood.places import Gazetteer
from site_builder.messages import _, joined, listed

# Spellings that people type for one another.
_VARIANTS = str.maketrans("ヶヵ檮竈鰺諫龍﨑惠澤邊〜", "ケケ梼竃鯵諌竜崎恵沢辺~")
_CHECK_WEIGHTS = (6, 5, 4, 3, 2)
_COUNTY = re.compile(r"^.{1,5}?郡(?=.+[町村]$)")
_REACH = re.compile(r"(上流|上中流|中流|下流)部?|水系.*|\(.*\)")


class _Place(NamedTuple):
    code: str
    name: str
    prefectures: tuple[str, ...]


def _folded(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).split()).translate(_VARIANTS)


def check_digit(code: str) -> str:
    """The sixth digit of a 全国地方公共団体コード, from the first five (JIS X 0402)."""
    total = sum(int(digit) * weight for digit, weight in zip(code, _CHECK_WEIGHTS, strict=True))
    return str((11 - total % 11) % 10)


def town_code(typed: str | int, places: Gazetteer) -> str:
    """JMA's seven digits for a name or a code. Raises ValueError with the cause."""
    text = _folded(str(typed))
    if text.isdecimal():
        return _town_by_number(text, isinstance(typed, int), places)
    towns = [_Place(code, names.name, (code[:2],)) for code, names in places.towns.items()]
    name, towns = _within_prefecture(text, towns, places)
    found = _named(name, towns) or _named(_COUNTY.sub("", name), towns)
    return _the_one(found, name, towns, _("municipality"), places)


def river_code(typed: str, places: Gazetteer, own: Mapping[str, str]) -> str:
    """The forecast area of a name. `own` has the site's own names, by code. Raises ValueError with the cause."""
    rivers = [_Place(code, area.names.name, tuple(area.prefectures)) for code, area in places.areas.items()]
    for code, own_name in own.items():
        known = places.areas.get(code)
        rivers.append(_Place(code, own_name, tuple(known.prefectures) if known else ()))
    name, rivers = _within_prefecture(_folded(typed), rivers, places)
    # 最上川 is three areas, none of which has just that name.
    found = _named(name, rivers) or [river for river in rivers if _REACH.sub("", _folded(river.name)) == name]
    return _the_one(found, name, rivers, _("forecast area"), places)


def _town_by_number(digits: str, unquoted: bool, places: Gazetteer) -> str:
    if len(digits) == 7:
        return digits
    # A number without quotes may have lost a leading zero.
    if unquoted and f"0{digits}" in places.towns:
        return f"0{digits}"
    spellings = (digits, f"0{digits}") if unquoted else (digits,)
    found = []
    for code in spellings:
        well_formed = len(code) == 5 or (len(code) == 6 and code[5] == check_digit(code[:5]))
        if well_formed and f"{code[:5]}00" in places.towns:
            found.append(f"{code[:5]}00")
    if len(found) > 1:
        names = joined((f"{places.towns[code].name} ({code})" for code in found), _(" or "))
        raise ValueError(_("it could be {names}. Write the code in quotes", names=names))
    if found:
        return found[0]
    if len(digits) == 6 and f"{digits[:5]}00" in places.towns:
        name = places.towns[f"{digits[:5]}00"].name
        raise ValueError(
            _(
                "its check digit is wrong. {name} is {code}{check}",
                name=name,
                code=digits[:5],
                check=check_digit(digits[:5]),
            )
        )
    raise ValueError(_("no municipality has this code. Write its name, or its code of 5, 6 or 7 digits"))


def _within_prefecture(text: str, candidates: list[_Place], places: Gazetteer) -> tuple[str, list[_Place]]:
    """The text without a leading prefecture, and the candidates that are left."""
    for code, names in places.prefectures.items():
        if text.startswith(names.name) and text != names.name:
            return text.removeprefix(names.name), [place for place in candidates if code in place.prefectures]
    return text, candidates


def _named(name: str, candidates: Iterable[_Place]) -> list[_Place]:
    return [place for place in candidates if _folded(place.name) == name]


def _the_one(found: list[_Place], name: str, candidates: list[_Place], kind: str, places: Gazetteer) -> str:
    by_code = {place.code: place for place in sorted(found)}
    if len(by_code) == 1:
        return found[0].code
    if by_code:
        named = listed(_described(place, places) for place in by_code.values())
        raise ValueError(
            _(
                "more than one {kind} has this name: {places}. Write the code of the one you mean",
                kind=kind,
                places=named,
            )
        )
    guesses = difflib.get_close_matches(name, sorted({place.name for place in candidates}), 1)
    hint = _(". The nearest is {guess}", guess=guesses[0]) if guesses else ""
    raise ValueError(_("no {kind} has this name{hint}", kind=kind, hint=hint))


def _described(place: _Place, places: Gazetteer) -> str:
    prefectures = "・".join(places.prefectures[code].name for code in place.prefectures if code in places.prefectures)
    return f"{prefectures}{place.name} ({place.code})"
