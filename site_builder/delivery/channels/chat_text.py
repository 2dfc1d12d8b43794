"""A message as chat text: with no markup from a telegram, and cut to the service's own limit."""

import json
from bisect import bisect_left
from collections.abc import Callable

from apprise import NotifyBase
from apprise.plugins.ntfy import NotifyNtfy
from apprise.plugins.slack import NotifySlack
from apprise.plugins.workflows import NotifyWorkflows

from site_builder.delivery.wording.letters import LINK_LABEL, Letter, one_line
from site_builder.pages.wording import bundled_japanese

# Services differ in what they escape, and some read mentions and {{DATE()}} even in plain text. None reads these
# characters' full-width forms as markup, and in Japanese they read the same.
_INERT = {ord(character): ord(character) + 0xFEE0 for character in "<>&[]{}*_~`|@#\\"}
_CUT = "…（以下略）"
_SHORTEST_SECTION = 100
_NTFY_BYTES = 4096  # The server's default. A longer message becomes an attachment, or is refused.
_NTFY_JSON = 7700  # apprise makes an attachment past 8,000 bytes of JSON, which also holds the topic.
_TEAMS_JSON = 26_000  # Of 28 KB, with the card around it. apprise's own figure, 1,000 characters, is not Teams'.
_SLACK_CHARACTERS = 4000  # Slack splits a longer text into several messages.


def inert(text: str) -> str:
    return text.translate(_INERT)


def sender_of(letter: Letter) -> str:
    return one_line(letter.sender) or bundled_japanese().plain.site_name


def _characters(text: str) -> int:
    """The text's length in UTF-16, as LINE counts: 𠮷 is two."""
    return len(text.encode("utf-16-le")) // 2


def _fits(service: NotifyBase, title: str, body: str) -> bool:
    whole = f"{title}\r\n{body}"
    if isinstance(service, NotifyNtfy):
        return len(body.encode()) < _NTFY_BYTES and len(json.dumps(whole)) <= _NTFY_JSON
    if isinstance(service, NotifyWorkflows):
        return len(json.dumps(whole)) <= _TEAMS_JSON
    if isinstance(service, NotifySlack):
        return _characters(whole) <= min(_SLACK_CHARACTERS, service.body_maxlen)
    title_counts = service.title_maxlen <= 0 or service.overflow_amalgamate_title
    return _characters(whole if title_counts else body) <= service.body_maxlen


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length].rstrip() + _CUT


def _most_that_fits(limit: int, fits: Callable[[int], bool]) -> int:
    """The greatest length up to `limit`, or -1."""
    return bisect_left(range(limit + 1), True, key=lambda length: not fits(length)) - 1


def fitted_body(service: NotifyBase, letter: Letter, is_markdown: bool = False) -> str:
    """The longest sections lose their ends, so that a long list of districts cannot push out a second danger.

    If that is not enough, the text loses its end too. The link and the footer are kept.
    """
    title, whole = inert(letter.subject), inert(letter.text)
    link = f"[{letter.link}]({letter.link})" if is_markdown else letter.link

    def body(text: str) -> str:
        plain = f"{text}\n\n{LINK_LABEL}\n{link}\n\n{inert(letter.footer)}"
        return "\n\n".join(filter(None, plain.split("\n"))) if is_markdown else plain  # It ignores a lone line break.

    def fits(text: str) -> bool:
        return _fits(service, title, body(text))

    def with_sections_cut(length: int) -> str:
        return "\n\n".join(_cut(section, length) for section in whole.split("\n\n"))

    if fits(whole):
        return body(whole)
    section_length = _most_that_fits(len(whole), lambda length: fits(with_sections_cut(length)))
    if section_length >= _SHORTEST_SECTION:
        return body(with_sections_cut(section_length))
    text = with_sections_cut(_SHORTEST_SECTION)
    length = _most_that_fits(len(text), lambda length: fits(_cut(text, length)))
    return body(_cut(text, length)) if length >= 0 else link  # An SMS has room for little more than the subject.
