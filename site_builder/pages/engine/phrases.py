"""Marks where the theme's Japanese may break across lines, so that no word is cut in the middle.

The style sheet forbids every other break (`word-break: keep-all`), which each supported browser understands.
"""

import re

# A shorter run fits a phone's line, so it needs no marks.
_LONG_CLAUSE = re.compile(r"[^、。・\s]{15,}")
_SHORT_STRING = 30  # Characters. It takes two lines at most, and its punctuation is enough.
# A particle or an ending, and then a new word. 読み取る, 受け持ち and 問い合わせ are each one word.
_PHRASE_END = re.compile(r"(?<=[のをにがはでともやらてるたないくずば])(?!合)(?=[一-鿿ァ-ヺ{]|[おご][一-鿿]|がけ)")
# Safari does not break at punctuation by itself under keep-all.
_AFTER_PUNCTUATION = re.compile(r"(?<=[、。・])(?=[^\s」）])")


def with_phrase_marks(html: str) -> str:
    """`html` is one string of the theme, escaped."""
    marked = _LONG_CLAUSE.sub(lambda clause: _PHRASE_END.sub("<wbr>", clause[0]), html)
    return _AFTER_PUNCTUATION.sub("<wbr>", marked) if len(html) > _SHORT_STRING else marked
