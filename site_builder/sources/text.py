"""Files as people save them: any usual Japanese encoding, with or without a byte-order mark."""

import codecs
import re
import stat
from pathlib import Path
from urllib.parse import urlsplit

from site_builder.findings import InputError
from site_builder.messages import _, system_cause

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HALF_WIDTH_KANA = re.compile("[\uff61-\uff9f\ue000-\uf8ff]")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def read_bytes(path: Path, name: str, limit: int) -> bytes:
    """A file's bytes. `name` is what messages call it."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(name, _("is not a file."))
        if status.st_size > limit:
            raise InputError(
                name, _("is too large: {size:,} bytes, and the limit is {limit:,}.", size=status.st_size, limit=limit)
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(name, _("cannot be read: {cause}.", cause=system_cause(error))) from error


def decode(data: bytes, name: str) -> str:
    """UTF-8, UTF-16, UTF-32, Shift_JIS or EUC-JP. The bytes decide: editors leave an XML declaration as it was."""
    failure: UnicodeDecodeError | None = None
    texts = []
    for encoding in _candidates(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            failure = error if failure is None or error.start > failure.start else failure
            if error.end == len(data) and not data[: error.start].isascii():
                break
            continue
        if encoding.startswith("utf"):
            return text.lstrip("\ufeff")
        texts.append(text)
        if not _HALF_WIDTH_KANA.search(text, 0, 100_000):
            break
    if texts:
        # EUC-JP often decodes as Shift_JIS too, into a run of half-width kana.
        return min(texts, key=lambda text: len(_HALF_WIDTH_KANA.findall(text, 0, 100_000)))
    assert failure is not None
    line = data.count(b"\n", 0, failure.start) + 1
    if failure.end >= len(data) - 3:
        raise InputError(name, _("is cut off in the middle of a character."), line)
    raise InputError(name, _("has bytes that are not UTF-8, UTF-16 or Shift_JIS text. Save it as UTF-8."), line)


def _candidates(data: bytes) -> tuple[str, ...]:
    for bom, encoding in _BOMS:
        if data.startswith(bom):
            return (encoding,)
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 40, 3 * min(even, odd)):
        return ("utf-16-le" if odd > even else "utf-16-be",)
    if b"\x1b$B" in data:
        return ("iso2022_jp", "utf-8")
    return ("utf-8", "cp932", "euc_jp")


def read_text(path: Path, name: str, limit: int) -> str:
    return decode(read_bytes(path, name, limit), name).replace("\r\n", "\n").replace("\r", "\n")


def printable(text: str) -> str:
    """The text without what XML cannot carry: control characters, and the stand-ins for a file name's undecodable
    bytes.
    """
    return _CONTROL.sub("", text)


def web_url(text: str) -> str | None:
    """The text if it is an http(s) address, the only kind of link that data may supply."""
    try:
        parts = urlsplit(text)
    except ValueError:
        return None
    plain = text.isprintable() and not re.search(r'[\s<>"\\]', text)
    return text if plain and parts.scheme in ("http", "https") and parts.hostname else None
