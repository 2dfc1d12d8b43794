"""What a sentence says of levels and thresholds, beside what is so. It reads the forms' phrases and their like."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from site_builder.drafting.phrases import Case
from site_builder.flood.criteria import Facts, Rule, as_printed
from site_builder.flood.levels import BANDS, Level, Mark, mark_of
from site_builder.messages import _

_MARK_OF_BAND = {band: mark for mark, band in BANDS.items()}
_THRESHOLD = re.compile(
    r"(?:レベル\d)?(?:水防団待機|氾濫注意|避難判断|氾濫危険|氾濫する可能性のある|氾濫発生|計画高水?)(?:水位|流量)"
    r"|レベル(?P<band>[1-5])(?:水位|流量)"
)
_LEVEL = re.compile(
    r"(?:レベル|(?<=\dから)|(?<=相当から)) ?([1-5])"
    r"(?![\d.]| ?(?:大雨|土砂|高潮|時|日|m|未満))"
)
_LEVEL_NAMES = {
    "〔解除〕": Level.BELOW,
    "氾濫注意(?:報|情報)": Level.ADVISORY,
    "氾濫警(?:報|戒情報)|高齢者等避難の発令の目安": Level.WARNING,
    "氾濫危険(?:警報|情報)|避難指示の発令の目安": Level.URGENT,
    "氾濫特別警報|氾濫発生情報|《氾濫(?:発生|切迫)》": Level.EMERGENCY,
}
# Other ways to write a threshold's name. 警戒水位 is still the Flood Control Act's word for 氾濫注意水位.
_SPELLINGS = {
    r"(水防団待機|氾濫注意|避難判断|氾濫危険|氾濫発生) +(?=水位|流量)": r"\1",
    r"(水防団待機|氾濫注意|避難判断|氾濫危険)(?=[」』]?[にを](?:到達|達|超|越|上回|下回))": r"\1水位",
    r"(?<!特別)(?<!水位\()警戒水位": "氾濫注意水位",
    r"(?<!氾濫)(?<!水位\()危険水位": "氾濫危険水位",
}
_FIGURE = re.compile(r"[」』]?\( ?(\d+(?:\.\d+)?) ?(?:m|メートル) ?\)")
_UNCERTAIN = re.compile("見込|可能性|おそれ|恐れ|予測|予想|でしょう")
_PAST = re.compile("から|解除|引き?下げ")


class _Claim(Enum):
    REACHED = auto()
    WILL_REACH = auto()
    NEAR = auto()
    BELOW = auto()
    WILL_FALL_BELOW = auto()
    WILL_NOT_REACH = auto()


_REACH = "(?:到達|達|超過|突破)"
_EXCEED = "(?:超え|越え|こえ)"
# By the words that follow a threshold's name. The first that fits counts.
_CLAIMS = {
    rf"(?:{_REACH}し|{_EXCEED}|上回っ)(?:てい|ており)(?:ない|ません)|^未満": _Claim.BELOW,
    rf"{_REACH}しない|{_EXCEED}ない|上回らない": _Claim.WILL_NOT_REACH,
    r"(?:見込み|おそれ|可能性)[はが]?(?:ない|なく|ありません|低)": _Claim.WILL_NOT_REACH,
    r"下回(?:らな|ってい(?:ない|ません))|上回る(?:水位|流量|状態)|^以上(?!に|と)": _Claim.REACHED,
    r"下回る(?:見込|可能性|でしょう|予)": _Claim.WILL_FALL_BELOW,
    r"下回": _Claim.BELOW,
    r"^(?:付近|前後)の": _Claim.NEAR,
    rf"(?:{_REACH}(?:する|の)?|{_EXCEED}る|上回る)(?:見込|おそれ|恐れ|可能性|でしょう|予|と)": _Claim.WILL_REACH,
    rf"{_REACH}(?!する|しそう)|{_EXCEED}(?!そう)|上回": _Claim.REACHED,
}


class _Mention(NamedTuple):
    name: str
    mark: Mark
    words: str
    claim: _Claim | None
    figure: float | None  # The threshold's own height, where it is quoted after the name.


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("はん濫", "氾濫")
    for spelling, usual in _SPELLINGS.items():
        text = re.sub(spelling, usual, text)
    return text


def wrong_level(text: str, subjects: Sequence[Case], others: Sequence[Case], previous: Level) -> str:
    """`subjects` are the stations that the text speaks for, and `others` those that it names."""
    level = subjects[0].verdict.level
    standing = {level, *(case.verdict.level for case in others if case not in subjects)}
    text = _THRESHOLD.sub("…", _plain(text))
    named = [(match, Level(int(match[1]))) for match in _LEVEL.finditer(text)]
    for pattern, meant in _LEVEL_NAMES.items():
        named += [(match, meant) for match in re.finditer(pattern, text)]
    for match, meant in named:
        clause = re.split("[。、】〕》]", text[match.end() - 1 :])[0]
        is_feared = meant > level and _UNCERTAIN.search(clause)
        is_left = (meant == previous or level is Level.BELOW) and _PAST.search(clause)
        if meant not in standing and not is_feared and not is_left:
            return _("says {words}, but the level is {level}.", words=match[0], level=int(level))
    return ""


def wrong_threshold(text: str, proposed: str, subjects: Sequence[Case], others: Sequence[Case]) -> str:
    mentions = list(_mentions(text))
    offered = list(_mentions(proposed))
    granted = {(mention.mark, mention.claim) for mention in offered}
    for mention in mentions:
        if _is_misquoted(mention, (*subjects, *others)):
            words = f"{mention.name} {mention.figure:.2f} m"
            return _("says {words}, which the levels do not bear out.", words=words)
        holds = any(_holds(mention, case) for case in (*subjects, *others))
        if not holds and (mention.mark, mention.claim) not in granted:
            return _("says {words}, which the levels do not bear out.", words=mention.words)
    # 避難判断水位に到達 is true of a river at level 4, and understates it.
    fitting = {mention.mark for mention in offered}
    for case in subjects:
        fitting |= _telling_marks(case)
    if mentions and fitting.isdisjoint(mention.mark for mention in mentions):
        level = int(subjects[0].verdict.level)
        return _("names {name}, which is not the threshold behind level {level}.", name=mentions[0].name, level=level)
    return ""


def _mentions(text: str) -> Iterator[_Mention]:
    text = _plain(text)
    for match in _THRESHOLD.finditer(text):
        mark = _MARK_OF_BAND[int(match["band"])] if match["band"] else mark_of(match[0])
        rest = re.sub(r"^[」』\"]?(?:\([^)]*\))?[」』\"]?", "", text[match.end() :])
        clause = _THRESHOLD.split(re.split(r"[。、\s]", rest)[0])[0]
        claim = next((claim for pattern, claim in _CLAIMS.items() if re.search(pattern, clause)), None)
        quoted = _FIGURE.match(text, match.end()) if match[0].endswith("水位") else None
        yield _Mention(match[0], mark, match[0] + clause, claim, float(quoted[1]) if quoted else None)


def _limit(facts: Facts, mark: Mark) -> float | None:
    if mark is Mark.FLOODING:
        return facts.station.flooding_at
    if mark is Mark.DESIGN and facts.limit(mark) is None:
        return facts.limit(Mark.DESIGN_OR_OTHER)
    return facts.limit(mark)


def _is_misquoted(mention: _Mention, cases: Sequence[Case]) -> bool:
    limits = [limit for case in cases if (limit := _limit(case.facts, mention.mark)) is not None]
    if mention.figure is None or not limits:
        return False
    return as_printed(mention.figure) not in map(as_printed, limits)


def _holds(mention: _Mention, case: Case) -> bool:
    facts = case.facts
    limit, now = _limit(facts, mention.mark), facts.observed.value
    if limit is None:
        return False
    if now is None:  # The editor may know what a drowned gauge cannot tell.
        return True
    forecast = [point.value for point in facts.forecast if point.value is not None]
    match mention.claim:
        case _Claim.REACHED:
            return now >= limit
        case _Claim.BELOW:
            return now < limit
        case _Claim.NEAR if now < limit:  # Of a level that is announced ahead of the water, as in 子吉川 第6号.
            return BANDS.get(mention.mark) == case.verdict.level and facts.reaches(limit) is not None
        case _Claim.NEAR:
            # In the forms, 付近 is said of the highest threshold that the water has reached.
            return not any(limit < higher <= now for higher in _limits(facts))
        case _Claim.WILL_REACH:
            # With no forecast in the table, only the next threshold up can be the editor's own outlook.
            return max(forecast) >= limit if forecast else not _has_one_between(facts, now, limit)
        case _Claim.WILL_NOT_REACH:
            return max([now, *forecast]) < limit
        case _Claim.WILL_FALL_BELOW:
            return not forecast or min(forecast) < limit
    return True


def _limits(facts: Facts) -> list[float]:
    return [limit for mark in BANDS if (limit := _limit(facts, mark)) is not None]


def _has_one_between(facts: Facts, low: float, high: float) -> bool:
    return any(low < limit < high for limit in _limits(facts))


def _telling_marks(case: Case) -> set[Mark]:
    """The thresholds by which a sentence can give this station's level."""
    facts, level = case.facts, case.verdict.level
    own = max(level, Level.ADVISORY)
    marks = {_MARK_OF_BAND[own]}
    if level is Level.BELOW:
        return marks
    if level < facts.previous:
        marks.add(_MARK_OF_BAND[own + 1])
    is_by_the_gauge = case.verdict.rule not in (Rule.FLOODING_REPORTED, Rule.OVERRIDDEN)
    for mark in Mark:
        limit = _limit(facts, mark)
        is_higher = BANDS.get(mark, Level.EMERGENCY) > own
        if not is_by_the_gauge or (is_higher and (facts.at(limit) or facts.reaches(limit))):
            marks.add(mark)
    return marks
