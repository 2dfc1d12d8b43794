"""What the cells under a hazard say. Only a mark that plainly means yes is taken for yes."""

import re
from collections.abc import Iterable, Mapping

from site_builder.flood.shelters import HAZARDS, Fitness, plain_name
from site_builder.sources.shelters.headings import SAYS_NO, hazards_in, plain_heading
from site_builder.sources.shelters.legends import usual_marks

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
_PRESENT = re.compile("有り?|あり|該当")  # Under a bare 洪水, it may be the danger that is present.
_IN_DANGER = re.compile("区域内|区域に|危険|おそれ|恐れ|浸水(?:する|あり)")
_ON_CONDITION = re.compile("[0-9一二三四五上][階fF]|上層|一部|条件|のみ|除")


def _plain(cell: str) -> str:
    return usual_marks(plain_name(cell).lower())


def is_crossed(cell: str) -> bool:
    return bool(_NO.fullmatch(_plain(cell)))


def is_ticked(cell: str) -> bool:
    return bool(_YES.fullmatch(_plain(cell)))


class FlagColumn:
    """One column's marks. What a blank means depends on the other marks that the column has."""

    def __init__(
        self,
        cells: Iterable[str],
        heading: str,
        *,
        legend: Mapping[str, str],
        is_of_designation: bool,
        blank_column_is_no: bool,
    ) -> None:
        """GSI and the Digital Agency define a blank as "not designated". In another layout it may be unfilled."""
        plain = {cell: _plain(cell) for cell in set(cells)}
        self._texts, self._legend = set(plain.values()), legend
        self._hazards, self._is_of_designation = hazards_in(plain_heading(heading)), is_of_designation
        self._is_numbered = any(re.fullmatch(r"[2-9]|\d{2,}|\d*\.\d*[1-9]\d*", text) for text in self._texts)
        self.fitness: dict[str, Fitness] = {}
        self.words: dict[str, str] = {}  # What a cell says beyond its mark, which a reader must be shown.
        self.strange: set[str] = set()
        for cell, text in plain.items():
            if text:
                self._read(cell, text)
        spells_out_no = any(_NO.fullmatch(text) for text in plain.values())
        ticks_some = any(mark in (Fitness.YES, Fitness.LIMITED) for mark in self.fitness.values())
        blank_is_no = not spells_out_no and not self.strange and (ticks_some or blank_column_is_no)
        for cell, text in plain.items():
            if not text:
                self.fitness[cell] = Fitness.NO if blank_is_no else Fitness.UNKNOWN

    def _read(self, cell: str, text: str) -> None:
        explained = self._legend.get(text, "")
        if _NO.fullmatch(text) or _DASH.fullmatch(text):
            self.fitness[cell] = Fitness.NO
        elif explained and (fitness := _fitness_by_words(explained)):
            self.fitness[cell], self.words[cell] = fitness, explained
        elif self._is_plain_yes(text):
            self.fitness[cell] = Fitness.YES
        elif _LIMITED.fullmatch(text):
            self.fitness[cell] = Fitness.LIMITED
            if explained:
                self.words[cell] = explained
        elif _QUALIFIED.fullmatch(text) or _FLOOR.fullmatch(text):
            self.fitness[cell] = Fitness.NO if "×" in text or _is_a_bare_no(text[1:]) else Fitness.LIMITED
            self.words[cell] = cell
        else:
            self.fitness[cell], self.words[cell] = Fitness.UNKNOWN, cell
            self.strange.add(cell)

    def _is_plain_yes(self, text: str) -> bool:
        may_be_a_floor_or_grade = self._is_numbered and text[0] == "1"
        may_be_the_danger = _PRESENT.fullmatch(text) and not self._is_of_designation
        is_a_second_unexplained_circle = text == "●" and "○" in self._texts and text not in self._legend
        if may_be_a_floor_or_grade or may_be_the_danger or is_a_second_unexplained_circle:
            return False
        repeats_its_heading = self._hazards and not _has_aside(text) and hazards_in(text) == self._hazards
        return bool(_YES.fullmatch(text) or repeats_its_heading)


def _fitness_by_words(explanation: str) -> Fitness | None:
    """The fitness that a legend gives, or None if it takes nothing away from a mark."""
    if _ON_CONDITION.search(explanation):
        return Fitness.LIMITED
    if SAYS_NO.search(explanation.replace("浸水しない", "")):
        return Fitness.NO
    return (
        Fitness.UNKNOWN
        if _IN_DANGER.search(re.sub("(?:おそれ|恐れ|危険性?)[がの]?な[いし]", "", explanation))
        else None
    )


def _is_a_bare_no(words: str) -> bool:
    """使用不可 is, and 体育館は使用不可 is not."""
    return bool(re.fullmatch(rf"\(?(?:使用|利用|避難|開設)?(?:{SAYS_NO.pattern})\)?", words))


class HazardListColumn:
    """A column whose cells name hazards: 洪水、土砂災害. It says nothing of a hazard that none of its cells names."""

    def __init__(self, cells: Iterable[str]) -> None:
        named = {cell: hazards_in(_plain(cell)) for cell in set(cells)}
        spoken_of = set().union(*filter(None, named.values()))
        self.words = {cell: cell for cell in named if _plain(cell) and (not named[cell] or _has_aside(cell))}
        self.fitness: dict[str, dict[str, Fitness]] = {}
        for cell, hazards in named.items():
            kindest = Fitness.LIMITED if cell in self.words else Fitness.YES
            self.fitness[cell] = {
                hazard: kindest if hazard in hazards else Fitness.NO
                for hazard in HAZARDS
                if hazards and hazard in spoken_of
            }


def _has_aside(cell: str) -> bool:
    return bool(re.search(r"[(\[【※*]", _plain(cell)))
