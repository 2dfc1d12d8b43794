"""Reads flooded places and their causes from the sentences of a 主文.

The set phrase is ○○川では、PLACE付近において越水による氾濫の発生を確認しました。, or …付近より氾濫しています。
An issuer can edit them by hand, so any sentence which says that a flooding has happened is read too.
"""

import re
from collections.abc import Iterator

FEARS = re.compile("おそれ|可能性|見込み")
_EVENT = "(?:氾濫|越水|溢水|決壊|破堤)"
# Only a verb that ends a statement counts: 堤防が決壊し、氾濫するおそれ is a fear.
_HAS_HAPPENED = re.compile(
    rf"{_EVENT}(?:(?:の発生)?[をが]確認(?:しました|されました|し、|しており)"
    r"|(?:が発生)?(?:しました|しています|しており)|が続いています)"
)
_OPENING = re.compile(r"^.*?(?<!付近)では、?|^(?:【[^】]*】)?\s*(?:(?:また|さらに|新たに|なお)、?)*")
# A place's own name can hold より or で, so 付近 is looked for first.
_AFTER_NEAR_PLACE = re.compile(r"付近(?:において|にて|より|から|で)[はも]?、?")
_AFTER_PLACE = re.compile(r"(?:において|にて|(?<!に)より|(?<![のま])で)[はも]?、?")
_BEFORE_NEXT_PLACE = re.compile(rf"(.*{_EVENT}[^、]*)、(?:また、?)?(.+)")
_BETWEEN_PLACES = re.compile(r"(?:(?<=[）)])|(?<=付近))(?:、|及び|および)")
_SET_CAUSE = re.compile(r"([^、。（(》\s]{1,40}?)によ[るり][）)]?、?氾濫(?!のおそれ|するおそれ)")
_CAUSES = {"決壊": "堤防決壊", "破堤": "堤防決壊", "越水": "越水", "溢水": "溢水"}  # Gravest first.
_LONGEST_SENTENCE = 600


def flooded_places_in(text: str) -> Iterator[tuple[str, str]]:
    """Each place with its cause. Either may be empty."""
    for sentence in text.replace("はん濫", "氾濫").replace("，", "、").split("。"):
        for places, said in _clauses(_statement_in(sentence[:_LONGEST_SENTENCE])):
            cause = cause_in(said) or next((name for word, name in _CAUSES.items() if word in said), "")
            yield from ((place, cause) for place in places_listed_in(places))


def _statement_in(sentence: str) -> str:
    """What it says has happened, without the river before it or any fear after it. Empty if nothing has."""
    if happenings := list(_HAS_HAPPENED.finditer(sentence)):
        return _OPENING.sub("", sentence[: happenings[-1].end()], count=1)
    statement = sentence.partition("では、")[2]
    said = _AFTER_NEAR_PLACE.split(statement)[-1]
    is_of_something_else = FEARS.search(said) or re.search("氾濫注意|水位|ません", said)
    return statement if "氾濫" in said and not is_of_something_else else ""


def _clauses(statement: str) -> list[tuple[str, str]]:
    """Each list of places, and what is said of it: A付近において越水、B付近において堤防決壊による… has two."""
    places, *pieces = _AFTER_NEAR_PLACE.split(statement)
    if not pieces:
        places, *pieces = _AFTER_PLACE.split(statement, maxsplit=1)
        if not pieces or re.search(_EVENT, places):  # 堤防の決壊で… names no place.
            return [("", statement)] if _HAS_HAPPENED.search(statement) else []
    clauses = []
    for piece in pieces[:-1]:
        if joint := _BEFORE_NEXT_PLACE.fullmatch(piece):
            clauses.append((places, joint[1]))
            places = joint[2]
        else:
            places += f"付近、{piece}"
    return [*clauses, (places, pieces[-1])]


def places_listed_in(words: str) -> list[str]:
    return [place.removesuffix("付近") for place in _BETWEEN_PLACES.split(words)]


def cause_in(words: str) -> str:
    """The 越水 of 越水による氾濫, unless that flooding is only feared."""
    found = _SET_CAUSE.search(words)
    return found[1] if found else ""
