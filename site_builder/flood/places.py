"""Municipalities, prefectures and forecast areas by code, and addresses resolved against them."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

AREA_CODE = re.compile(r"[0-9]{12}")
PREFECTURE_CODE = re.compile(r"0[1-9]|[1-3][0-9]|4[0-7]")
TOWN_CODE = re.compile(rf"(?:{PREFECTURE_CODE.pattern})[0-9]{{5}}")
# Spellings that differ between the river offices' lists and JMA's table.
_VARIANTS = str.maketrans("ヶヵ檮竈鰺諫龍﨑惠澤邊", "ケケ梼竃鯵諌竜崎恵沢辺")


class Town(NamedTuple):
    """A municipality. The code is empty where a telegram names one that no table knows."""

    code: str
    name: str

    @property
    def prefecture(self) -> str:
        return self.code[:2]

    @property
    def key(self) -> str:
        return self.code or self.name


class Names(NamedTuple):
    name: str
    kana: str = ""
    english: str = ""


class Area(NamedTuple):
    names: Names
    prefectures: tuple[str, ...]


class Gazetteer:
    def __init__(self, prefectures: Mapping[str, Names], towns: Mapping[str, Names], areas: Mapping[str, Area]) -> None:
        self.prefectures = prefectures
        self.towns = towns
        self.areas = areas
        self._prefecture_codes = {names.name: code for code, names in prefectures.items()}
        self._by_name = {(code[:2], names.name.translate(_VARIANTS)): code for code, names in towns.items()}

    def town(self, code: str, name: str = "") -> Town:
        """The town of a checked code, under the table's name where it has one."""
        known = self.towns.get(code)
        return Town(code, known.name if known else name or code)

    def resolve(self, address: str, prefectures: Iterable[str] = ()) -> tuple[Town, str] | None:
        """Split 山形県最上郡戸沢村古口 into 戸沢村 and 古口. `prefectures` serve an address that names none."""
        for length in (3, 4):
            if code := self._prefecture_codes.get(address[:length]):
                prefectures, address = (code,), address[length:]
                break
        plain = address.translate(_VARIANTS)
        # 郡 can end a county or be part of a name (郡山市, 大和郡山市), so try without a county first.
        starts = [0, *(index + 1 for index, char in enumerate(plain[:8]) if char == "郡")]
        for start in starts:
            for end in range(min(len(plain), start + 8), start + 1, -1):
                for prefecture in prefectures:
                    if code := self._by_name.get((prefecture, plain[start:end])):
                        return self.town(code), address[end:]
        return None
