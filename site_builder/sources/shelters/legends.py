"""What a list says that its marks mean, as in ○：使用可　△：2階以上. It may be in a title, heading or footnote."""

import re
import unicodedata

_MARKS = "○◎●△▲×"
_LOOKALIKES = str.maketrans("〇◯⭕✕✖✗☓❌", "○○○×××××", "\ufe0e\ufe0f")
_MEANS = r"[」)]?印?\s*(?:[:=→はが]|\.{2,}|・{2,})"
_OTHER_MARK = rf"(?:空欄|空白|無印|[-−‐―—–ー]){_MEANS}"
_ENTRY = re.compile(rf"「?(?:([{_MARKS}]){_MEANS}|{_OTHER_MARK})((?:(?!{_OTHER_MARK})[^{_MARKS}。)」])*)")


def usual_marks(text: str) -> str:
    """The text with one character for each of the circles and crosses that look alike."""
    return text.translate(_LOOKALIKES)


def legend_in(text: str) -> dict[str, str]:
    """The words for each mark. A mark that is explained twice has both explanations."""
    legend: dict[str, str] = {}
    for mark, words in _ENTRY.findall(usual_marks(unicodedata.normalize("NFKC", text))):
        if mark and (words := words.strip(" \n、,/(「※")) and words not in legend.get(mark, ""):
            legend[mark] = f"{legend[mark]}、{words}" if mark in legend else words
    return legend


def without_legend(heading: str) -> str:
    return _ENTRY.sub("", usual_marks(heading))
