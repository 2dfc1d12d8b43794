"""Messages that follow another, or take its place."""

from collections.abc import Iterable
from datetime import datetime

from site_builder.delivery.wording.letters import Letter, clock_words
from site_builder.pages.wording import bundled_japanese


def late_form(letter: Letter, type_: str) -> Letter:
    """The mail that carries a late PDF. It names no level and no danger, so that nobody takes it for a second alarm."""
    words, made_at = bundled_japanese().plain, datetime.fromisoformat(letter.made_at)
    subject = "【PDF】発表文の送付（新しい発表ではありません）"
    text = f"{clock_words(made_at)}のお知らせに添付できなかった発表文（PDF）です。新しい発表ではありません。"
    if letter.drill:
        subject, text = words.drill_mark + subject, f"{words.drill_banner}\n\n{text}"
    return letter.model_copy(update={"type": type_, "subject": subject, "text": text, "gravity": 0})


def repeated(letter: Letter) -> Letter:
    """The latest message again, after an older one has arrived behind it."""
    remark = "※再送です。古いお知らせが遅れて届いたため、最新のお知らせをもう一度送ります。新しい発表ではありません。"
    return letter.model_copy(update={"subject": f"{letter.subject}（再送）", "text": f"{remark}\n\n{letter.text}"})


def overtaking(letter: Letter, overtaken: Iterable[Letter]) -> Letter:
    """A message that goes ahead of earlier ones. They will be dropped, so it says what they told of."""
    lines = [f"・{clock_words(datetime.fromisoformat(each.made_at))}　{each.subject}" for each in overtaken]
    paragraphs = letter.text.split("\n\n")
    own_news = next((index for index, text in enumerate(paragraphs) if text.startswith("■")), len(paragraphs))
    paragraphs.insert(own_news + 1, "\n".join(["■これより前のお知らせ（届いていないおそれがあります）", *lines]))
    return letter.model_copy(update={"text": "\n\n".join(paragraphs)})
