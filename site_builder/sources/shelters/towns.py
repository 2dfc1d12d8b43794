"""Which municipality's list each row belongs to."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from site_builder.atlas.territory import Territory
from site_builder.flood.places import PREFECTURE_CODE, Gazetteer
from site_builder.flood.river import Position
from site_builder.flood.shelters import plain_name
from site_builder.flood.warnings import town_of

_SURROUNDINGS_METRES = 10_000
_NEARLY_ALL = 0.8


@dataclass(frozen=True, kw_only=True, slots=True)
class TownClues:
    """A row's cells that may tell its municipality."""

    gsi_town: str
    gsi_id: str
    town_code: str
    publisher_code: str
    prefecture: str
    town_name: str
    address: str
    position: Position | None


class TownFinder:
    def __init__(self, places: Gazetteer, home_town: str | None) -> None:
        self._places, self._home_town = places, home_town
        self.territory = lru_cache(maxsize=64)(Territory)
        self._by_code = cache(self._coded)
        self._by_start = cache(self._named)

    def towns_of(self, rows: Sequence[TownClues]) -> list[str | None]:
        """A town may designate a place across its border, which must not become the neighbour's whole list."""
        towns = [self._town_of(row) for row in rows]
        if any(row.gsi_town for row in rows):
            return towns
        counts = Counter(filter(None, towns))
        if not counts:
            return [self._home_town if self._may_be_home_towns(rows) else None] * len(rows)
        main, count = counts.most_common(1)[0]
        publishers = {self._by_code(row.publisher_code) for row in rows if row.publisher_code}
        names_each_town = len({row.town_name for row in rows} - {""}) > 1
        says_it_is_one_towns = publishers == {main} and count > counts.total() / 2
        seems_one_towns = not publishers and not names_each_town and count >= counts.total() * _NEARLY_ALL
        if len(counts) == 1 or says_it_is_one_towns or seems_one_towns:
            return [main] * len(rows)
        return towns

    def _may_be_home_towns(self, rows: Sequence[TownClues]) -> bool:
        if self._home_town is None:
            return False
        near = [self._is_near(self._home_town, row.position) for row in rows if row.position]
        return sum(near) >= len(near) / 2

    def _is_near(self, town: str, position: Position) -> bool:
        return self.territory(town).is_near(position, _SURROUNDINGS_METRES)

    def _town_of(self, row: TownClues) -> str | None:
        """A row's municipality, going from the surest clue to the least sure."""
        return (
            self._only(self._by_start(row.gsi_town), row)
            or self._by_code(row.town_code)
            or self._only(self._by_start(row.prefecture + row.town_name if row.town_name else ""), row)
            or self._addressed(row)
            or self._by_code(row.publisher_code)
            or self._by_code(row.gsi_id[1:6])
        )

    def _addressed(self, row: TownClues) -> str | None:
        address = re.sub(r"^〒?\d{3}-?\d{4}", "", plain_name(row.address))
        candidates = self._by_start(re.split(r"\d", address, maxsplit=1)[0][:16])
        if not candidates or address.startswith(self._places.prefectures[candidates[0][:2]].name):
            return candidates[0] if candidates else None
        # With no prefecture, 中央区 or 池田町 may be a part of a town, and not the municipality of that name.
        if row.position:
            return next((code for code in candidates if self._is_near(code, row.position)), None)
        is_a_city = self._places.towns[candidates[0]].name.endswith("市") or "郡" in address[:6]
        return self._only(candidates, row) if is_a_city else None

    def _only(self, candidates: tuple[str, ...], row: TownClues) -> str | None:
        if len(candidates) > 1:
            prefecture = (self._by_code(row.publisher_code) or row.publisher_code or self._home_town or "")[:2]
            position = row.position
            candidates = tuple(
                code for code in candidates if (self._is_near(code, position) if position else code[:2] == prefecture)
            )
        return candidates[0] if len(candidates) == 1 else None

    def _named(self, text: str) -> tuple[str, ...]:
        """The municipalities whose name the text starts with, after any prefecture and county."""
        text = plain_name(text)
        if not text:
            return ()
        if named := self._places.resolve(text):
            return (named[0].code,)
        found = (self._places.resolve(text, (prefecture,)) for prefecture in self._places.prefectures)
        return tuple(each[0].code for each in found if each)

    def _coded(self, cell: str) -> str | None:
        """Five digits, six with a check digit, or JMA's seven. A spreadsheet drops the leading zero of any."""
        digits = plain_name(cell).lstrip("'").removesuffix(".0")
        if not re.fullmatch("[0-9]{4,7}", digits):
            return None
        readings = [whole[:5] for whole in (digits, "0" + digits) if len(whole) == 6 and _checks_out(whole)]
        if len(digits) <= 5:
            # 12025 is 函館市's six digits without their zero, unless five digits make a municipality of it.
            readings.insert(0, digits.zfill(5))
        elif digits.endswith("00"):
            readings.append(digits.zfill(7)[:5])
        if len(digits) == 6:
            readings.append(digits[:5])
        for five in readings:
            is_a_place = PREFECTURE_CODE.fullmatch(five[:2]) and five[2:] != "000"
            if is_a_place and (code := self._municipality(five)):
                return code
        return None

    def _municipality(self, five: str) -> str | None:
        if f"{five}00" in self._places.towns:
            return f"{five}00"
        city = town_of(f"{five}00")
        return city if city in self._places.towns else None


def _checks_out(code: str) -> bool:
    total = sum(int(digit) * weight for digit, weight in zip(code, (6, 5, 4, 3, 2), strict=False))
    return (11 - total % 11) % 10 == int(code[5])
