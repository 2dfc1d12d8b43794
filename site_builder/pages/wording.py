"""A verdict in one language's words, for pages, titles, feeds and tables alike."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from markupsafe import Markup, escape

from site_builder.flood.alerts import Alert
from site_builder.flood.state import Standing
from site_builder.flood.summary import Brief
from site_builder.flood.verdict import Caveat, State, Verdict
from site_builder.flood.warnings import Hazard
from site_builder.pages.engine.language import Language, fill
from site_builder.pages.engine.theme import Theme

_FIRST_SENTENCE = re.compile(r"^.*?(?:。|\. )(?:<wbr>)?")


@cache
def bundled_japanese() -> Language:
    """The bundled Japanese strings, for what programs and spreadsheets read, which a site's own strings do not
    change.
    """
    return Theme(None, ()).languages[0]


def as_verdict(subject: Verdict | Standing) -> Verdict:
    """A site's own template may still hand a filter or a macro a standing."""
    return subject.verdict if isinstance(subject, Standing) else subject


def verdict_words(language: Language, verdict: Verdict) -> str:
    """What its badges say, as plain text."""
    badge = language.plain.badge
    return _separator(language).join([badge[verdict.key], *(badge[key] for key in verdict.further_keys)])


def hazard_names(language: Language, hazards: Iterable[Hazard]) -> Markup:
    return Markup(_separator(language)).join(language.html.hazard[hazard] for hazard in hazards)


def _separator(language: Language) -> str:
    return "・" if language.japanese else ", "


def heading(language: Language, verdict: Verdict, brief: Brief | None) -> Markup:
    """The official name of the bulletin where that is what the verdict says, and the verdict's own name otherwise."""
    plainly_lifted = verdict.calm and verdict.state is State.LIFTED
    if not (brief and brief.kind_name and (verdict.in_force or plainly_lifted)):
        return escape(language.html.state_name[verdict.key])
    if not language.official and brief.kind_code in language.html.kind:
        return escape(language.html.kind[brief.kind_code])
    return escape(brief.kind_name) if language.japanese else Markup('<span lang="ja">%s</span>') % brief.kind_name


def advice(language: Language, verdict: Verdict, flooding: object = None) -> Markup:
    """What to do. Where the page has said whether the river floods, this does not go on to say that it may."""
    meaning: Markup = language.html.meaning[verdict.key]
    opens_with_the_doubt = language.plain.meaning[verdict.key].startswith(language.plain.danger.flooded_or_about_to)
    if flooding and opens_with_the_doubt:
        return Markup(_FIRST_SENTENCE.sub("", meaning))
    return meaning


def alert_advice(alert: Alert) -> str:
    """What to do, for feeds and messages."""
    words = bundled_japanese().plain
    return str(words.meaning[alert.verdict.key] if alert.is_danger else words.alert.removed)


def caveat_sentence(words: Any, caveat: Caveat, *, river: str = "", hazards: Iterable[Hazard] = ()) -> str:
    """What a caveat means, for pages, feeds and messages alike. Empty for one whose name says it all.

    `words` are a language's `plain` or `html` strings. `river` is the one that the caveat comes from, and `hazards`
    are those whose warnings are not known.
    """
    if caveat is Caveat.WARNINGS_UNKNOWN:
        return fill(words.weather_unknown, hazards="・".join(words.hazard[hazard] for hazard in hazards) or "気象")
    if caveat is Caveat.HIGH_WATER:
        return fill(words.town_high_water, river=river) if river else str(words.high_water_note)
    if caveat is Caveat.UNPLACED and river:
        return fill(words.doubt, river=river)
    sentences = {
        Caveat.CANCELLED: words.meaning[Caveat.CANCELLED],
        Caveat.ORDERS_UNREADABLE: words.meaning[Caveat.ORDERS_UNREADABLE],
        Caveat.RIVERS_UNKNOWN: words.no_rivers,
    }
    sentence: str = words.caveat.get(caveat) or sentences.get(caveat, "")
    return sentence


def cautions(language: Language, verdict: Verdict) -> list[Markup]:
    """A sentence for each caveat that a page does not explain beside the river or warning that it comes from."""
    said_here = [caveat for caveat in verdict.caveats if caveat in language.html.caveat]
    return [escape(caveat_sentence(language.html, caveat)) for caveat in said_here]
