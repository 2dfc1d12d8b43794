"""Editors' Markdown to HTML that is safe to put in a page."""

import re
from collections.abc import Callable

from markupsafe import escape

from site_builder.sources.documents.plain_text import protected, restored

_KANJI = "[一-鿿々〆ヶ𠀀-𪛟]"
# 漢字《かんじ》, or ｜any text《reading》. The reading must be kana, so that a quoted 《氾濫発生》 stays as it is.
_RUBY = re.compile(rf"(?:｜([^｜《》<>\n]{{1,30}})|({_KANJI}{{1,20}}))《([ぁ-ゖァ-ヺー・]{{1,40}})》")
# After a #, a number to ring and not a heading: #7119 for an ambulance's advice, #9910 for a damaged road.
SHORT_DIAL = r"\d{4}(?![\d年./-])"
_TAGS = {
    *("p", "br", "hr", "h2", "h3", "h4", "h5", "h6", "blockquote", "pre", "code", "strong", "em", "del", "sub", "sup"),
    *("ul", "ol", "li", "dl", "dt", "dd", "table", "caption", "thead", "tbody", "tr", "th", "td"),
    *("a", "img", "ruby", "rt", "rp"),
}
_SPANS = {"colspan", "rowspan", "align"}
_ATTRIBUTES = {"a": {"href", "title"}, "img": {"src", "alt", "title"}, "th": _SPANS, "td": _SPANS, "ol": {"start"}}


def with_ruby(html: str) -> str:
    return _RUBY.sub(lambda match: f"<ruby>{match[1] or match[2]}<rt>{match[3]}</rt></ruby>", html)


def without_ruby(text: str) -> str:
    return _RUBY.sub(lambda match: match[1] or match[2], text)


def text_to_html(text: str) -> str:
    return with_ruby(str(escape(text)))


def to_html(source: str, top_heading: int, rewrite: Callable[[str, str], str | None]) -> str:
    """`rewrite(tag, address)` gives each link's and picture's address, or None to drop it."""
    import markdown
    import nh3

    from site_builder.sources.documents.bare_links import BareLinks

    def attribute(tag: str, name: str, value: str) -> str | None:
        return rewrite(tag, value) if name in ("href", "src") else value

    # A Japanese keyboard types U+3000 after # and -.
    source = re.sub(r"(?m)^(#{1,6}|[-*]|\d+\.)\u3000", r"\1 ", source)
    source = re.sub(rf"(?m)^(＃{{1,6}})(?!＃|{SHORT_DIAL})[ \u3000]*", lambda match: "#" * len(match[1]) + " ", source)
    source = re.sub(rf"(?m)^#(?={SHORT_DIAL})", r"\\#", source)
    # People start a list or a table straight under a line of text, where this Markdown wants a blank line.
    source = re.sub(r"(?m)^(?![-*] |\d+\. |[|\s])(?!.*\|)(.+\n)(?=[-*] |1\. |\|)", r"\1\n", source)
    html = markdown.markdown(
        protected(source),
        extensions=["tables", "sane_lists", "nl2br", "fenced_code", BareLinks()],
        extension_configs={"tables": {"use_align_attribute": True}},
    )
    html = restored(html)
    # The page owns the headings above the editor's.
    shift = top_heading - min(map(int, re.findall(r"<h([1-6])", html)), default=top_heading)
    html = re.sub(r"(</?h)([1-6])", lambda match: f"{match[1]}{min(int(match[2]) + shift, 6)}", html)
    html = "".join(part if part.startswith("<") else with_ruby(part) for part in re.split(r"(<[^>]*>)", html))
    return nh3.clean(
        html,
        tags=_TAGS,
        attributes=_ATTRIBUTES,
        attribute_filter=attribute,
        url_schemes={"http", "https", "mailto", "tel"},
        link_rel=None,
    )
