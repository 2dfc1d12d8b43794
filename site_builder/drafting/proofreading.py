"""Slips in a bulletin's wording: a blank left from the sample forms, or words that the levels do not bear out."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from site_builder.drafting.draft_file import Draft
from site_builder.drafting.flood_so_far import FloodSoFar
from site_builder.drafting.phrases import Case
from site_builder.drafting.sentence_claims import wrong_level, wrong_threshold
from site_builder.flood.river import River
from site_builder.messages import _, joined

_BLANK_SHAPES = "○〇◯●△▲□×✕"
_SHAPES = _BLANK_SHAPES + "◎▽▼■◇◆☆★"  # These also decorate a heading, so they count only inside a name.
_BLANKS = re.compile(
    "|".join(
        (
            rf"(?<![一二三四五六七八九十〇])[{_BLANK_SHAPES}]{{2,}}",  # 二〇〇ミリ is a number.
            rf"(?<=[^\s。】一二三四五六七八九十〇])[{_SHAPES}](?=[市町村区地川岸年月日時分号m]|ミリ|基準|観測)",
            r"[○〇◯] +[○〇◯]",
            r"(?<![A-Za-z])O{2,}(?=[市町村区地川岸]|基準|観測)",  # Typed with the letter.
            r"^[○〇◯](?=基準|観測|地区|ミリ)",  # At the start of a line, one mark is otherwise a bullet.
            r"(?<![A-Za-z])[Xx](?:\.?[Xx])+m?(?![A-Za-z])",
            r"(?<![\d.,])0{2,}(?=日|月|年|ミリ)",
            r"\*{3,}|\*\*(?=[市町村区地川日時号]|ミリ)|_{2,}|\?{2,}",
        )
    ),
    re.MULTILINE,
)
_FILL_IN = _("Write the real name or number, such as 防府市新橋町（左岸）.")
_MEND_OR_EMPTY = _("Mend it, or empty it to get the proposed wording back.")


def blanks(draft: Draft, river: River, memory: FloodSoFar) -> list[str]:
    """One message for each placeholder, such as ○○, in what would be published."""
    # What is spelt so in the river file, or was published already, must not hold back the next warning.
    settled = [river.name, *river.basins]
    for station in river.stations:
        settled += [station.name, station.river, station.location, *(each.town.name for each in station.towns)]
    for report in memory.flooding:
        settled += [report.place, report.cause, *report.districts]
    found: dict[str, str] = {}
    for part, text in _published(draft):
        if blank := _BLANKS.search(_without(text, settled)):
            slip = _("{part} still has the placeholder {blank}.", part=part, blank=blank[0])
            found.setdefault(blank[0], joined([slip, _FILL_IN]))
    return list(found.values())


def _without(text: str, names: Iterable[str]) -> str:
    for name in sorted(filter(None, names), key=len, reverse=True):
        text = text.replace(name, "…")
    return re.sub(r"https?://[!-~]+", "…", unicodedata.normalize("NFKC", text))


def _published(draft: Draft) -> Iterator[tuple[str, str]]:
    """The facts come before the wording that is made of them, so that a blank is named where it must be mended."""
    for report in draft.flooding:
        if not report.zone:
            yield _("[[flooding]]"), "\n".join((report.place, report.cause, *report.districts))
    for station in draft.stations:
        yield _("the damage at {station}", station=station.name), station.damage
    yield _("the headline"), draft.headline
    yield _("the correction"), draft.correction
    yield _("the notice"), draft.notice
    if draft.simplified:
        return
    for station in draft.stations:
        yield _("the 主文 of {station}", station=station.name), station.text
    yield _("the sentence on rain"), draft.rain_text
    yield _("[[rain]]"), "\n".join(period.basin for period in draft.rain)
    yield _("[[floodwater]]"), "\n".join(arrival.place for arrival in draft.floodwater)


def contradictions(
    draft: Draft, cases: Sequence[Case], memory: FloodSoFar, headline: str, texts: dict[str, str]
) -> list[str]:
    """The slips in the wording that differs from the proposed `headline` and `texts`."""
    level = max(case.verdict.level for case in cases)
    leading = [case for case in cases if case.verdict.level == level]
    wordings = [(_("the headline"), draft.headline, headline, leading, memory.level)]
    written = {station.name: station.text for station in draft.stations}
    for case in () if draft.simplified else cases:
        name = case.facts.station.name
        wordings.append(
            (_("the 主文 of {station}", station=name), written[name], texts[name], [case], case.facts.previous)
        )
    found: list[str] = []
    for part, text, proposed, subjects, previous in wordings:
        if text == proposed:
            continue
        others = [case for case in cases if case.facts.station.name in text]
        slip = wrong_level(text, subjects, others, previous) or wrong_threshold(text, proposed, subjects, others)
        if slip:
            found.append(joined([_("{part} {slip}", part=part, slip=slip), _MEND_OR_EMPTY]))
    return found
