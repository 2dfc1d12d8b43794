"""What the cells under a hazard say. Only a mark that plainly means yes is taken for yes."""

import re
from collections.abc import Iterable

from site_builder.flood.shelters import HAZARDS, Fitness, plain_name
from site_builder.sources.shelters.headings import hazards_in

_YES = re.compile(
    r"1(?:\.0)?|[○〇◯◎●⭕✓✔☑レ]|o|y|yes|true|可能?|適|有り?|あり|対象|対応|該当|指定|(?:使用|利用|避難|全階)可能?|開設"
)
_NO = re.compile(
    r"0(?:\.0)?|[×✕✖✗☓❌xn]|no|false|不可|否|不適|無し?|なし|対象外|非対応|非該当|指定なし|指定外|(?:使用|利用|避難)不可|開設しない"
)
_DASH = re.compile(r"[-−‐―—–ー/]+")
_LIMITED = re.compile(r"[△▲]|条件付き?|条件つき|一部可?")
_FLOOR = re.compile(r"(?:校舎|体育館)?[0-9一二三四五](?:階|f)(?:以上|のみ)?(?:使用|利用)?可?")
_QUALIFIED = re.compile(r"([○〇◯◎●△▲×✕])(.+)|(1)[(※*].*")
_VARIATION_SELECTORS = str.maketrans("", "", "\ufe0e\ufe0f")


def _plain(cell: str) -> str:
    return plain_name(cell).lower().translate(_VARIATION_SELECTORS)


def is_ticked(cell: str) -> bool:
    return bool(_YES.fullmatch(_plain(cell)))


class FlagColumn:
    """One column's marks. What a blank means depends on the other marks that the column has."""

    def __init__(self, cells: Iterable[str], blank_column_is_no: bool) -> None:
        """GSI and the Digital Agency define a blank as "not designated". In another layout it may be unfilled."""
        plain = {cell: _plain(cell) for cell in set(cells)}
        self.fitness: dict[str, Fitness] = {}
        self.worded: set[str] = set()  # The cells that say more than a mark does, which a reader must be shown.
        self.strange: set[str] = set()
        # Beside a 2, a 1 may be a floor or a grade.
        is_numbered = any(re.fullmatch(r"[2-9]|\d{2,}|\d*\.\d*[1-9]\d*", text) for text in plain.values())
        for cell, text in plain.items():
            if text:
                self._read(cell, text, is_numbered)
        spells_out_no = any(_NO.fullmatch(text) for text in plain.values())
        ticks_some = any(mark in (Fitness.YES, Fitness.LIMITED) for mark in self.fitness.values())
        blank_is_no = not spells_out_no and not self.strange and (ticks_some or blank_column_is_no)
        for cell, text in plain.items():
            if not text:
                self.fitness[cell] = Fitness.NO if blank_is_no else Fitness.UNKNOWN

    def _read(self, cell: str, text: str, is_numbered: bool) -> None:
        qualified = _QUALIFIED.fullmatch(text)
        if _YES.fullmatch(text) and not (is_numbered and text[0] == "1"):
            self.fitness[cell] = Fitness.YES
        elif _NO.fullmatch(text) or _DASH.fullmatch(text):
            self.fitness[cell] = Fitness.NO
        elif _LIMITED.fullmatch(text):
            self.fitness[cell] = Fitness.LIMITED
        elif qualified or _FLOOR.fullmatch(text):
            self.fitness[cell] = Fitness.NO if re.search("[×✕]", text) else Fitness.LIMITED
            self.worded.add(cell)
        else:
            self.fitness[cell] = Fitness.UNKNOWN
            self.worded.add(cell)
            self.strange.add(cell)


class HazardListColumn:
    """A column whose cells name hazards: 洪水、土砂災害. It says nothing of a hazard that none of its cells names."""

    def __init__(self, cells: Iterable[str]) -> None:
        named = {cell: hazards_in(_plain(cell)) for cell in set(cells)}
        spoken_of = set().union(*filter(None, named.values()))
        self.worded = {cell for cell, hazards in named.items() if _plain(cell) and (not hazards or _has_aside(cell))}
        self.fitness: dict[str, dict[str, Fitness]] = {}
        for cell, hazards in named.items():
            kindest = Fitness.LIMITED if cell in self.worded else Fitness.YES
            self.fitness[cell] = {
                hazard: kindest if hazard in hazards else Fitness.NO
                for hazard in HAZARDS
                if hazards and hazard in spoken_of
            }


def _has_aside(cell: str) -> bool:
    return bool(re.search(r"[(\[【※*]", _plain(cell)))
