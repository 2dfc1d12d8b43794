"""The list of notices and pages, and ending one now."""

from enum import StrEnum
from typing import NamedTuple

from starlette.responses import Response

from site_builder import addresses
from site_builder.findings import InputError
from site_builder.sources.documents.markdown import without_ruby
from site_builder.sources.documents.reading import NOTICES_FOLDER, Document
from site_builder.web.desk.notices.file import (
    as_meant,
    document_names,
    family_of,
    original_names,
    read_written,
    rewritten,
)
from site_builder.web.desk.safe_saving import one_of, save_text, version_of
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.submission import Form, Refused


class Stage(StrEnum):
    """The stages of a notice, in the order of the list."""

    FAULTY = "誤りあり・非掲載"
    SHOWN = "掲載中"
    WAITING = "掲載予定"
    DRAFT = "下書き"
    ENDED = "終了"


class DocumentRow(NamedTuple):
    name: str
    title: str
    stage: Stage
    version: str = ""
    document: Document | None = None

    @property
    def is_shown(self) -> bool:
        return self.stage is Stage.SHOWN

    @property
    def preview(self) -> str:
        """A page of the preview that shows it."""
        document = self.document
        if document is None or self.stage is Stage.ENDED:
            return ""
        if not document.is_notice:
            return document.path
        pages = [*map(addresses.town, document.municipalities), *map(addresses.river, document.rivers)]
        return pages[0] if pages else addresses.HOME


def _row(desk: Desk, name: str) -> DocumentRow:
    try:
        version = version_of(desk.site, *family_of(name))
        document = read_written(desk, name).document
    except (InputError, OSError):
        document = None
    if document is None:
        return DocumentRow(name, name, Stage.FAULTY)
    now = desk.now()
    stage = Stage.SHOWN
    if document.draft:
        stage = Stage.DRAFT
    elif document.ended(now):
        stage = Stage.ENDED
    elif document.pending(now):
        stage = Stage.WAITING
    return DocumentRow(name, without_ruby(document.title) or name, stage, version, document)


def rows(desk: Desk, notices: bool) -> list[DocumentRow]:
    names = [name for name in original_names(desk) if name.startswith(NOTICES_FOLDER) == notices]
    found = [_row(desk, name) for name in (reversed(names) if notices else names)]
    return sorted(found, key=lambda row: list(Stage).index(row.stage))


def show(desk: Desk, form: Form) -> Response:
    return desk.page("documents", form, notices=rows(desk, notices=True), pages=rows(desk, notices=False))


def end_now(desk: Desk, form: Form) -> Response:
    name = one_of(form.text("file"), document_names(desk))
    row = _row(desk, name)
    if row.version != form.line("version") or not row.is_shown:
        raise Refused(f"「{row.title}」は、この画面を開いた後に変わりました。今の内容を確かめてください。", status=409)
    written, now = read_written(desk, name), desk.now()
    changes: dict[str, object] = {"end": now}
    if written.front.start == now:  # An end must come after its start, even on an exercise's stopped clock.
        changes["start"] = None
    text = rewritten(written, written.title, written.body, changes)
    as_meant(desk, name, text, written.front.model_copy(update=changes), strict=False)
    save_text(desk.site / name, text)
    return desk.done("掲載の終了を保存しました", row.title, name, address("documents"), public=True)
