"""Which forecast area a feed's entry speaks of. An entry has no area code, only words and a prefecture."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from site_builder.sources.feed import Entry

_SPELLINGS = str.maketrans("〜ヶヵ", "~ケケ")
# In the title, 【子吉川レベル５氾濫特別警報】, or else in the headline after it: 子吉川では、…
_IN_TITLE = re.compile(r"【([^【】]{1,80}?)(?:レベル\d|氾濫|洪水)")
_IN_HEADLINE = re.compile(r"(?:^|[】》])([^【】《》、。]{1,80}?)では")
# 愛知県日光川水系 日光川 and 福島県宇多川 are 日光川 and 宇多川 in other tables, but 緑川水系 is a whole name.
_QUALIFIER = re.compile(r"^(?:.+水系|北海道|東京都|京都府|大阪府|[^川]{2,3}県)(?=.)")


class Known(NamedTuple):
    """Every name that an area goes by, and its prefectures if they are known."""

    names: tuple[str, ...]
    prefectures: tuple[str, ...]


def _plain(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).translate(_SPELLINGS).split())


@cache
def _bare(name: str) -> str:
    return _QUALIFIER.sub("", _plain(name))


def _names_in(text: str) -> Iterable[str]:
    plain = _plain(text[:400])
    if match := _IN_TITLE.match(plain):
        yield match[1]
    if match := _IN_HEADLINE.search(plain):
        yield match[1]


def areas_called(name: str, areas: Mapping[str, Known]) -> list[str]:
    """The areas of that name, with or without the river system."""
    bare = _bare(name)
    return [code for code, area in areas.items() if bare in map(_bare, area.names)]


def areas_named(entry: Entry, areas: Mapping[str, Known]) -> list[str]:
    """Every area that it may be. Five are named 荒川."""
    for name in _names_in(entry.text):
        namesakes = areas_called(name, areas)
        if any(entry.prefecture in areas[code].prefectures for code in namesakes):
            return [code for code in namesakes if _may_be_in(areas[code], entry.prefecture)]
        if namesakes:
            return namesakes
    return []


def _may_be_in(area: Known, prefecture: str) -> bool:
    return not area.prefectures or prefecture in area.prefectures
