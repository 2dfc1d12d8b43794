"""A notice or a page as a file: taken apart for the form, and put together with all that was not changed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

import tomlkit

from site_builder.findings import Finding, InputError
from site_builder.flood.clock import JST
from site_builder.pipeline.notice_dates import NoticeDates
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.documents.front_matter import Front, Surroundings, read_front
from site_builder.sources.documents.reading import MARKDOWN_LIMIT, NOTICES_FOLDER, PAGES_FOLDER, Document, read_document
from site_builder.sources.text import printable, read_text
from site_builder.web.desk.safe_saving import names_in, toml_document
from site_builder.web.desk.screen import Desk, on_trial

TRANSLATIONS = {"en": "英語", "easy": "やさしい日本語"}
_SUFFIXES = (".md", ".markdown")
_NO_SETTINGS = "+++\n+++"


@dataclass(frozen=True)
class Written:
    """The default is a file that does not exist yet."""

    head: str = ""  # The settings as typed, with the lines around them.
    rest: str = ""
    front: Front = Front()  # noqa: RUF009 - immutable
    title: str = ""
    body: str = ""  # Without the heading that gives the title.
    has_heading: bool = True
    document: Document | None = None


def document_names(desk: Desk) -> list[str]:
    return [*names_in(desk.site, NOTICES_FOLDER, _SUFFIXES), *names_in(desk.site, PAGES_FOLDER, _SUFFIXES)]


def translation_name(name: str, language: str) -> str:
    stem, _, suffix = name.rpartition(".")
    return f"{stem}.{language}.{suffix}"


def family_of(name: str) -> list[str]:
    return [name, *(translation_name(name, language) for language in TRANSLATIONS)]


def original_names(desk: Desk) -> list[str]:
    """Every document but the translations that are edited with their originals."""
    names = document_names(desk)
    translations = set()
    for name in names:
        translations.update(family_of(name)[1:])
    return [name for name in names if name not in translations]


def _surroundings(desk: Desk, name: str) -> Surroundings:
    report = desk.previews.report
    rivers = {river.code: river.names.name for river in report.rivers} if report else {}
    written_at = partial(NoticeDates(desk.site).written_at, name, desk.now())
    return Surroundings(written_at, lambda: read_places(desk.site)[0], lambda: rivers)


def judged(desk: Desk, name: str, text: str) -> tuple[Document, list[Finding]]:
    """What a build would make of this text under this name."""
    with on_trial(text.encode()) as path:
        return read_document(path, name, desk.site, _surroundings(desk, name))


def read_written(desk: Desk, name: str) -> Written:
    if not (desk.site / name).exists():
        return Written()
    surroundings = _surroundings(desk, name)
    document, _ = read_document(desk.site / name, name, desk.site, surroundings)
    text = printable(read_text(desk.site / name, name, MARKDOWN_LIMIT))
    text = re.sub(r"(?m)^[\u3000 ]*(?:＋＋＋|\+\+\+)[\u3000 ]*$", "+++", text)
    front, rest, *_ = read_front(text, name, surroundings)
    first, _, following = rest.lstrip().partition("\n")
    has_heading = first.startswith(("#", "＃")) and first[1:].strip() == document.title
    title = document.title if has_heading or front.title else ""
    body = following if has_heading else rest
    return Written(text.removesuffix(rest), rest, front, title, body.strip("\n"), has_heading, document)


def rewritten(written: Written, title: str, body: str, settings: Mapping[str, object]) -> str:
    """`settings` are those to change. An empty one is removed."""
    changes = {key: value for key, value in settings.items() if value != getattr(written.front, key)}
    if written.document and written.document.dating:
        # 7月8日 is dated by when its file was saved, so saving it again could move it.
        changes = {"start": written.front.start, "end": written.front.end} | changes
    if "start" in changes:  # An end of 17:00 is on the day of its start.
        changes.setdefault("end", written.front.end)
    if written.front.title and title != written.title:
        changes["title"] = title
    head = _with_settings(written, changes) if changes else written.head
    if (title, body) == (written.title, written.body):
        return head + written.rest if written.head or not head else f"{head}\n{written.rest}"
    needs_heading = title and (written.has_heading or not written.front.title)
    rest = f"# {title}\n\n{body}" if needs_heading else body
    if not head and rest.lstrip().startswith(("+++", "＋＋＋", "---")):
        head = _NO_SETTINGS
    return f"{head}\n{rest}".strip("\n") + "\n"


def _with_settings(written: Written, changes: Mapping[str, object]) -> str:
    fence, *lines, _ = (written.head or _NO_SETTINGS).strip().split("\n")
    table = toml_document("".join(f"{line}\n" for line in lines)) if fence.strip() == "+++" else None
    if table is None:
        # Settings without quotes are written anew as TOML, under their comments.
        table = tomlkit.parse("".join(f"{line.strip()}\n" for line in lines if line.strip().startswith("#")))
        changes = {key: getattr(written.front, key) for key in Front.model_fields} | dict(changes)
    for key, value in changes.items():
        if value:
            table[key] = _as_toml(value)
        elif key in table:
            del table[key]
    block = tomlkit.dumps(table).strip("\n")
    return f"+++\n{block}\n+++" if block else _NO_SETTINGS


def _as_toml(value: object) -> object:
    if isinstance(value, datetime):
        return f"{value.astimezone(JST):%Y-%m-%d %H:%M:%S}".removesuffix(":00")
    return list(value) if isinstance(value, tuple) else value


def as_meant(desk: Desk, name: str, text: str, wanted: Front, strict: bool = True) -> Document:
    """Refuses a text that a build would refuse, or would read with other settings than those that were chosen.

    A picture that is missing refuses it too if `strict`.
    """
    document, findings = judged(desk, name, text)
    if findings and strict:
        raise InputError(name, findings[0].message, findings[0].line)
    meant = {key: getattr(wanted, key) for key in Front.model_fields if key != "title"}
    if replace(document, **meant) != document:
        raise InputError(name, "設定を正しく書き込めないため、保存していません。")
    return document
