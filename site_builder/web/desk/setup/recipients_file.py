"""Changing recipients.toml from a screen, keeping its comments and the keys that no screen has."""

import re
from collections.abc import MutableMapping
from pathlib import Path
from typing import Any

import tomlkit

from site_builder.sources.config.recipients import RECIPIENTS_FILE
from site_builder.sources.config.toml import TOML_LIMIT
from site_builder.sources.text import read_text
from site_builder.web.desk.safe_saving import save_text, toml_document
from site_builder.web.desk.submission import Refused

Entry = MutableMapping[str, Any]
_HEADING = re.compile(r"(?m)^(?=[ \t]*\[\[\s*recipients)")
_NOBODY = "# 通知の宛先は、ありません。\n"  # An empty file is taken for a save that failed.


def read_document(site: Path) -> tomlkit.TOMLDocument:
    """The file may hold a password, so no screen shows its text."""
    if not (site / RECIPIENTS_FILE).exists():
        return tomlkit.document()
    document = toml_document(read_text(site / RECIPIENTS_FILE, RECIPIENTS_FILE, TOML_LIMIT))
    entries = document.get("recipients", []) if document is not None else None
    if document is None or not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise Refused(f"{RECIPIENTS_FILE} の書き方に誤りがあるため、画面では変更できません。ファイルを直してください。")
    return document


def entries_of(document: tomlkit.TOMLDocument) -> list[Entry]:
    return list(document.get("recipients", []))


def add_entry(document: tomlkit.TOMLDocument) -> Entry:
    if not entries_of(document):
        document["recipients"] = tomlkit.aot()
    entries: Any = document["recipients"]
    entries.append({})
    entry: Entry = entries[-1]
    return entry


def without_entry(document: tomlkit.TOMLDocument, index: int) -> str:
    """Comments on lines of their own stay, since one at an entry's end usually heads the next."""
    top, *sections = _HEADING.split(tomlkit.dumps(document))
    if len(sections) != len(entries_of(document)):  # They are inline tables.
        entries: Any = document["recipients"]
        del entries[index]
        return tomlkit.dumps(document)
    sections[index] = "".join(line for line in sections[index].splitlines(True) if line.lstrip().startswith("#"))
    return top + "".join(sections)


def save(site: Path, text: str) -> None:
    """Call it after storing a secret too: a running watcher reads the secrets again when this file's time changes."""
    save_text(site / RECIPIENTS_FILE, text if text.strip() else _NOBODY)
    (site / RECIPIENTS_FILE).touch()
