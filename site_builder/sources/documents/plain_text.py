"""Keeps what an editor meant as plain text, where Markdown or HTML would take it for markup and drop it."""

import re

# Noncharacters, which no text holds, stand in for these marks while Markdown reads the source.
_ANGLE, _COLON, _DOT = "\ufdd0", "\ufdd1", "\ufdd2"
_UNPAIRED = {"br", "hr", "img", "wbr", "col"}
_MAY_STAY_OPEN = {"p", "li", "dt", "dd", "tr", "th", "td", "thead", "tbody", "rt", "rp"}
# These are kept, or are removed and leave their text. A script and a style hold no text for a reader.
_PAIRED = {
    *_MAY_STAY_OPEN,
    *("h1", "h2", "h3", "h4", "h5", "h6", "blockquote", "pre", "code", "strong", "em", "del", "sub", "sup", "a"),
    *("ul", "ol", "dl", "table", "caption", "tfoot", "colgroup", "ruby", "rb", "script", "style"),
    *("b", "i", "u", "s", "div", "span", "font", "center", "small", "big", "mark", "ins", "strike", "section"),
    *("article", "figure", "figcaption", "details", "summary", "address", "abbr", "time", "html", "body"),
}
_ATTRIBUTE = r"""\s+(?:[a-z][a-z0-9:-]*\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s<>"']+)|open|nowrap|border|reversed)"""
_TAG = re.compile(rf"<(?P<closes>/)?(?P<name>[a-z][a-z0-9]*)(?:{_ATTRIBUTE})*\s*/?>", re.IGNORECASE | re.ASCII)
_AUTOLINK = re.compile(r"<(?:https?://[^<>\s]+|[^<>\s@!]+@[a-z0-9.-]+)>", re.IGNORECASE)
_DEFINITION = re.compile(r"\[(?P<label>[^\[\]]{0,200})\]:(?=\s*(?P<target>\S{0,500}))")
_ADDRESS = re.compile(r"<?(?:https?:|mailto:|tel:|[/#]|\S+\.[A-Za-z]{2,8}(?:[#?>]|$))")
_NUMBERED = re.compile(r"\d{1,9}\. ")
_DOTTED_DATE = re.compile(r"\d+\. +\d+\. ")
_TABLE_RULE = re.compile(r"\|?:?-+:?(\|:?-+:?)*\|?")


def protected(source: str) -> str:
    """`restored` undoes it, in the HTML that Markdown has made."""
    source = source.replace(_ANGLE, "").replace(_COLON, "").replace(_DOT, "")
    source = _with_typed_numbers(source)
    return _with_whole_tables(_without_false_definitions(_without_false_tags(source)))


def restored(html: str) -> str:
    return html.replace(_ANGLE, "&lt;").replace(_COLON, ":").replace(_DOT, ".")


def _with_typed_numbers(source: str) -> str:
    """Markdown would count 7. and 9. as 7 and 8, and make lists within lists of the date 2026. 7. 8."""
    lines = source.split("\n")
    for items in _numbered_lists(lines):
        numbers = [int(lines[index].partition(".")[0]) for index in items]
        counts_up = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        is_left_to_count = set(numbers) == {1}
        has_a_date = any(_DOTTED_DATE.match(lines[index]) for index in items)
        if has_a_date or not (counts_up or is_left_to_count):
            for index in items:
                lines[index] = lines[index].replace(".", _DOT, 1)
    return "\n".join(lines)


def _numbered_lists(lines: list[str]) -> list[list[int]]:
    """The lines of each list's items. A list goes on until a heading, or a paragraph that is not indented."""
    lists: list[list[int]] = [[]]
    for index, line in enumerate(lines):
        starts_a_paragraph = line[:1].strip() and not lines[index - 1].strip()
        if _NUMBERED.match(line):
            lists[-1].append(index)
        elif starts_a_paragraph or line.startswith("#"):
            lists.append([])
    return [items for items in lists if items]


def _without_false_tags(source: str) -> str:
    """<A地区> and <TEL 0835-00-0000> are text. So is <B>, unless a </B> follows."""
    tags = {tag.start(): tag for tag in _TAG.finditer(source)}
    opened = {tag["name"].lower() for tag in tags.values() if not tag["closes"]}
    closed = {tag["name"].lower() for tag in tags.values() if tag["closes"]}
    last_comment_end = source.rfind("-->")

    def is_markup(at: int) -> bool:
        if tag := tags.get(at):
            name = tag["name"].lower()
            is_pair = name in _PAIRED and name in opened and name in closed
            return is_pair or name in _UNPAIRED or tag["name"] in _MAY_STAY_OPEN
        is_comment = source.startswith("<!--", at) and at < last_comment_end
        is_link_address = source.endswith("](", 0, at)
        return is_comment or is_link_address or bool(_AUTOLINK.match(source, at))

    return re.sub("<", lambda angle: "<" if is_markup(angle.start()) else _ANGLE, source)


def _without_false_definitions(source: str) -> str:
    """`[場所]: 西公民館` is text. It defines a link only if it gives an address, and the text uses its label."""
    used = {label.lower() for label in re.findall(r"\[([^\[\]]{1,200})\](?![:(])", source)}

    def kept(found: re.Match[str]) -> str:
        defines_a_link = found["label"].lower() in used and _ADDRESS.match(found["target"])
        return found[0] if defines_a_link else found[0].removesuffix(":") + _COLON

    return _DEFINITION.sub(kept, source)


def _with_whole_tables(source: str) -> str:
    """Markdown drops the cells of a row that is longer than its heading, so the heading is widened."""
    blocks = source.split("\n\n")
    for index, block in enumerate(blocks):
        lines = block.lstrip("\n").split("\n")
        if len(lines) < 3 or "|" not in lines[0] or not _TABLE_RULE.fullmatch("".join(lines[1].split())):
            continue
        heading, rule, *rows = map(_cells, lines)
        lacking = max(map(len, rows)) - len(heading)
        if lacking > 0 and len(rule) == len(heading):
            widened = ("|".join(["", *cells, ""]) for cells in (heading + [" "] * lacking, rule + ["-"] * lacking))
            blocks[index] = "\n".join([*widened, *lines[2:]])
    return "\n\n".join(blocks)


def _cells(line: str) -> list[str]:
    return re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))
