"""Changing a file that people also edit by hand."""

import codecs
import os
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

import tomlkit
from tomlkit.exceptions import TOMLKitError

from site_builder.publish.atomic import write_atomically
from site_builder.sources.config.toml import as_typed
from site_builder.sources.text import decode
from site_builder.web.desk.submission import Form, NotFound, Refused

OVERWRITE = "overwrite"


def names_in(site: Path, folder: str, suffixes: tuple[str, ...]) -> list[str]:
    names = []
    for parent, folders, files in os.walk(site / folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in files:
            if name.lower().endswith(suffixes) and not name.startswith((".", "~")) and name.isprintable():
                names.append(Path(parent, name).relative_to(site).as_posix())
    return sorted(names)


def one_of(name: str, names: Iterable[str]) -> str:
    """A name from a browser only ever chooses among files that were found on the disk."""
    if name not in names:
        raise NotFound
    return name


def version_of(site: Path, *names: str) -> str:
    digest = sha256()
    for name in names:
        path = site / name
        digest.update(sha256(path.read_bytes()).digest() if path.is_file() else b"absent")
    return digest.hexdigest()[:24]


def require_unchanged(form: Form, version: str) -> None:
    """The editor may overwrite the other's version only after being shown it."""
    if version not in (form.line("version"), form.line(OVERWRITE)):
        raise Refused("この画面を開いた後に、ほかの人がファイルを変更しました。保存していません。", OVERWRITE, 409)


def toml_document(text: str) -> tomlkit.TOMLDocument | None:
    """The document with its comments and layout. None if it is not TOML, even as a Japanese keyboard types it."""
    for spelling in (text, as_typed(text)):
        try:
            return tomlkit.parse(spelling)
        except TOMLKitError:
            continue
    return None


def save_text(path: Path, text: str) -> None:
    """Saves the text as UTF-8, with the line ends and the byte-order mark that the file had."""
    before = path.read_bytes() if path.is_file() else b""
    if b"\r" in before and "\r\n" in decode(before, path.name):
        text = text.replace("\n", "\r\n")
    mark = codecs.BOM_UTF8 if before.startswith(codecs.BOM_UTF8) else b""
    if before != mark + text.encode():
        write_atomically(path.resolve(), mark + text.encode(), durable=True)
