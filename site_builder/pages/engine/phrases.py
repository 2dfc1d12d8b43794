"""Marks where the theme's Japanese may break across lines, so that no word is cut in the middle.

The style sheet forbids every other break (`word-break: keep-all`), which each supported browser understands.
"""

import re

# A shorter run fits a phone's line, so it needs no marks.
_LONG_CLAUSE = re.compile(r"[^、。・\s]{15,}")
_SHORT_STRING = 30  # Characters. It takes two lines at most, and its punctuation is enough.
# A particle or an ending, and then a new word. 読み取る, 受け持ち and 問い合わせ are each one word.
_PHRASE_END = re.compile(
    r"(?<=[のをにがはでともやらてるたないくずばす])(?!合)(?=[一-鿿ァ-ヺ{]|[おご][一-鿿]|がけ)|(?<=は)(?=ありま)"
)
# Safari does not break at punctuation by itself under keep-all.
_AFTER_PUNCTUATION = re.compile(r"(?<=[、。・])(?=[^\s」）])")
_WORD_WITH_RUBY = re.compile(r"[^\s、。・]*<ruby>[^\s、。・]*")
_RUBY_ALONE = re.compile(r"<ruby>[^<]*<rt>[^<]*</rt></ruby>")


def with_whole_words(html: str) -> str:
    """Easy Japanese has spaces between its words, but a browser also breaks on either side of any ruby."""

    def kept_whole(word: re.Match[str]) -> str:
        return word[0] if _RUBY_ALONE.fullmatch(word[0]) else f"<bdi>{word[0]}</bdi>"

    return _WORD_WITH_RUBY.sub(kept_whole, html)


def with_phrase_marks(html: str) -> str:
    """`html` is one string of the theme, escaped."""
    marked = _LONG_CLAUSE.sub(lambda clause: _PHRASE_END.sub("<wbr>", clause[0]), html)
    return _AFTER_PUNCTUATION.sub("<wbr>", marked) if len(html) > _SHORT_STRING else marked
