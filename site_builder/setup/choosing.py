"""The place that `init --for` names: Japan, a prefecture or a municipality."""

import re
import unicodedata
from typing import NamedTuple

from site_builder.findings import InputError
from site_builder.flood.places import Gazetteer, Names
from site_builder.messages import _
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.place_names import check_digit, town_code

_JAPAN = ("全国", "ぜんこく", "日本", "japan")
_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヴ") + 1)}
_KIND = re.compile(r"(?<=.)[都府県市区町村]$|(city|town|village)$")
_KIND_IN_KANA = re.compile(r"(と|ふ|けん|し|く|まち|ちょう|むら|そん)$")


class ChosenArea(NamedTuple):
    code: str  # Two digits for a prefecture, seven for a municipality, and none for Japan.
    name: str
    full_name: str  # With its prefecture.


def choose_place(typed: str) -> ChosenArea:
    places = built_in()
    text = _folded(typed)
    if text in _JAPAN:
        return ChosenArea("", "全国", "全国")
    codes = _by_code(text, places) if text.isdecimal() else _by_name(text, places)
    if len(codes) > 1:
        choices = "".join(f"\n  --for {place.full_name}  ({place.code})" for place in map(_place, codes))
        raise InputError(
            f"--for {typed}", _("more than one place has this name. Choose one:{choices}", choices=choices)
        )
    if codes:
        return _place(codes[0])
    try:
        code = town_code(typed, places)
    except ValueError as error:
        raise InputError(
            f"--for {typed}", _("{cause}. Name a municipality, a prefecture or 全国.", cause=error)
        ) from None
    if code not in places.towns:
        raise InputError(f"--for {typed}", _("no municipality has this code. For a ward or a part, name its city."))
    return _place(code)


def _folded(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).split()).lower().translate(_HIRAGANA)


def _by_code(digits: str, places: Gazetteer) -> list[str]:
    """A prefecture's, also in the forms of a municipality's code: 13, 13000, 130001 and 1300000."""
    for code in places.prefectures:
        if digits in (code, code.lstrip("0"), f"{code}000", f"{code}000{check_digit(code + '000')}", f"{code}00000"):
            return [code]
    return []


def _by_name(text: str, places: Gazetteer) -> list[str]:
    """Finds places by a whole name or reading, and failing that by one that lacks its 市 or 県."""
    everywhere = {**places.prefectures, **places.towns}
    whole = [code for code, names in everywhere.items() if text in _spellings(code, names, places)]
    # In English a prefecture's whole name is also its city's short one.
    if whole and not text.isascii():
        return whole
    return [code for code, names in everywhere.items() if code in whole or text in _short_spellings(names)]


def _spellings(code: str, names: Names, places: Gazetteer) -> list[str]:
    prefecture = places.prefectures[code[:2]]
    spellings = (*names, prefecture.name + names.name, prefecture.kana + names.kana)
    return [_folded(spelling) for spelling in spellings]


def _short_spellings(names: Names) -> tuple[str, ...]:
    return _KIND.sub("", _folded(names.name)), _KIND_IN_KANA.sub("", names.kana), _KIND.sub("", _folded(names.english))


def _place(code: str) -> ChosenArea:
    places = built_in()
    prefecture = places.prefectures[code[:2]].name
    if code in places.prefectures:
        return ChosenArea(code, prefecture, prefecture)
    return ChosenArea(code, places.towns[code].name, prefecture + places.towns[code].name)
