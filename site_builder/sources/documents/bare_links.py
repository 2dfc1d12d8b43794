"""A Markdown extension that makes a link of an address that is typed with no markup."""

import re
from xml.etree.ElementTree import Element

from markdown import Extension, Markdown
from markdown.inlinepatterns import InlineProcessor
from markdown.util import AtomicString

# Japanese follows an address with no space, so it ends at the first character that is not ASCII.
_ADDRESS = r"(?<![A-Za-z0-9@./])(?:https?://|www\.)[A-Za-z0-9][A-Za-z0-9._~:/?#@!$&*+,;=%()-]*"
_AFTER_HTML_AND_BEFORE_EMPHASIS = 85


class _BareLink(InlineProcessor):
    ANCESTOR_EXCLUDES = ("a",)

    def handleMatch(self, m: re.Match[str], data: str) -> tuple[Element, int, int]:  # type: ignore[override]
        address = m[0].rstrip(".,;:!?*(")
        unopened = address.count(")") - address.count("(")
        while unopened > 0 and address.endswith(")"):  # The bracket is the sentence's.
            address, unopened = address[:-1].rstrip(".,;:!?*"), unopened - 1
        link = Element("a", href=address if "://" in address else f"https://{address}")
        link.text = AtomicString(address)
        return link, m.start(), m.start() + len(address)


class BareLinks(Extension):
    def extendMarkdown(self, md: Markdown) -> None:
        md.inlinePatterns.register(_BareLink(_ADDRESS, md), "bare_link", _AFTER_HTML_AND_BEFORE_EMPHASIS)
