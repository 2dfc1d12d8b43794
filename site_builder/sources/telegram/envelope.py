"""Bytes to an XML tree, safely; and what can still be told of a telegram that will not parse."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

from lxml import etree

from site_builder.findings import InputError
from site_builder.flood.bulletin import Status
from site_builder.messages import _, recognised
from site_builder.sources.library_causes import XML_CAUSES
from site_builder.sources.telegram.elements import Element, to_time
from site_builder.sources.text import decode

TELEGRAM_LIMIT = 2_000_000  # The largest real one is 109 KB.
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")


class OtherTelegram(InputError):
    """A sound telegram of another type."""


def parse_xml(data: bytes, name: str, limit: int = TELEGRAM_LIMIT, root: str = "Report") -> Element:
    if len(data) > limit:
        raise InputError(
            name, _("is too large: {size:,} bytes, and the limit is {limit:,}.", size=len(data), limit=limit)
        )
    text = decode(data, name).rstrip("\x00\x1a")
    if not text or text.isspace():
        raise InputError(name, _("is empty."))
    if (start := text.find("<!DOCTYPE")) >= 0 or (start := text[:200].lower().find("<!doctype")) >= 0:
        cause = _("is a web page, not the XML that was expected.") if "<html" in text[:2000].lower() else ""
        cause = cause or _("has a DOCTYPE, which can define entities. Telegrams have none, so it is refused.")
        raise InputError(name, cause, text.count("\n", 0, start) + 1)
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
        collect_ids=False,
    )
    try:
        return etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        detail = re.sub(r", line \d+, column \d+.*", "", str(error.msg), flags=re.DOTALL).strip()
        if root in text[:400] and not re.search(rf"</(\w+:)?{root}\s*>", text):
            raise InputError(name, _("is cut off: it ends before </{root}>.", root=root), error.lineno or 0) from None
        raise InputError(
            name, _("is not well-formed XML: {detail}.", detail=recognised(detail, XML_CAUSES)), error.lineno or 0
        ) from None


class Clue(NamedTuple):
    """What an unreadable telegram still shows."""

    area: str | None
    sent_at: datetime | None
    status: Status
    cancels: bool


def clue_from(data: bytes, name: str = "") -> Clue:
    head = data[:65536]
    plain = head.replace(b"\x00", b"")  # UTF-16 and UTF-32 as ASCII.
    area = re.search(rb"EventID>\s*([0-9]{12})\s*(?:<|$)", plain) or re.search(rb"Code>\s*([0-9]{12})\s*<", plain)
    stamp = re.search(rb"[<:]DateTime>\s*([-+:.0-9TZ]{19,35})\s*<", plain)
    sent_at = to_time(stamp[1].decode(), UTC) if stamp else None
    if sent_at is None and (named := re.search(r"([0-9]{8})([0-9]{6})_[0-9]_V[XP]", name)):
        sent_at = to_time(f"{named[1]}T{named[2]}", UTC)

    def says(words: str) -> bool:
        return any(words.encode(each) in head for each in ("utf-8", "cp932", "utf-16-le", "utf-16-be"))

    status = next((each for each in Status if says(f"Status>{each}<")), Status.REAL)
    return Clue(area[1].decode() if area else None, sent_at, status, says("InfoType>取消<"))
