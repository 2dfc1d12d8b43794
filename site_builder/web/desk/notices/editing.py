"""The screen that writes a notice or a page."""

import re
from contextlib import suppress
from typing import NamedTuple

from markupsafe import Markup
from starlette.responses import HTMLResponse, RedirectResponse, Response

from site_builder.findings import InputError
from site_builder.messages import JAPANESE, translate
from site_builder.publish.atomic import write_atomically
from site_builder.sources.documents.markdown import text_to_html, without_ruby
from site_builder.sources.documents.pictures import read_picture
from site_builder.sources.documents.reading import MARKDOWN_LIMIT, SITE_LINK, Document
from site_builder.sources.text import read_text
from site_builder.web.desk.notices.file import TRANSLATIONS, document_names, family_of, read_written, translation_name
from site_builder.web.desk.notices.form import Composed, compose, form_of, is_page
from site_builder.web.desk.notices.photos import data_url
from site_builder.web.desk.place_picker import pickers
from site_builder.web.desk.safe_saving import OVERWRITE, one_of, require_unchanged, save_text, version_of
from site_builder.web.desk.screen import Desk, address, moment
from site_builder.web.desk.submission import Form, NotFound, Refused


class Version(NamedTuple):
    """The text in one language, as a reader would see it."""

    label: str
    tag: str
    title: Markup
    html: Markup


def show(desk: Desk, form: Form) -> Response:
    if form.text("file"):
        try:
            form.values |= form_of(desk, one_of(form.text("file"), document_names(desk))).values
        except InputError as error:
            return RedirectResponse(address("mend", file=error.finding.path), 303)
    return again(desk, form)


def again(desk: Desk, form: Form) -> Response:
    name = form.text("file")
    is_public, theirs, version = False, "", ""
    if name and name not in document_names(desk):
        # Someone has removed it. What was typed can still be saved, as a new one.
        form.set("kind", "page" if is_page(form) else "")
        form.set("file", "")
    elif name:
        with suppress(InputError):
            is_public = not read_written(desk, name).front.draft
        if form.problem(OVERWRITE):
            theirs = _as_saved(desk, name)
            version = version_of(desk.site, *family_of(name))
    return desk.page(
        "document",
        form,
        is_page=is_page(form),
        noun=_noun(is_page(form)),
        is_public=is_public,
        pickers=pickers(desk),
        translations=TRANSLATIONS,
        is_translated=any(form.line(f"title_{code}") or form.line(f"body_{code}") for code in TRANSLATIONS),
        preview=Markup(_preview(desk, form)),
        theirs=theirs,
        version=version,
    )


def _as_saved(desk: Desk, name: str) -> str:
    """A colleague's version, under the labels of the form's own fields."""
    try:
        written = read_written(desk, name)
        translations = {label: read_written(desk, translation_name(name, code)) for code, label in TRANSLATIONS.items()}
    except InputError:  # With a fault in it, only the file itself shows all that they wrote.
        present = [file for file in family_of(name) if (desk.site / file).exists()]
        return "\n".join(read_text(desk.site / file, file, MARKDOWN_LIMIT) for file in present)
    front = written.front
    places = [picker.names.get(code, code) for picker in pickers(desk) for code in getattr(front, picker.field)]
    lines = [
        f"状態：{'下書き' if front.draft else '公開'}",
        f"載せる場所：{'、'.join(places) or 'サイト全体'}",
        f"掲載の開始：{moment(front.start) if front.start else 'すぐに'}",
        f"掲載の終了：{moment(front.end) if front.end else '終了の操作をするまで'}",
        f"見出し：{written.title}",
        f"本文：\n{written.body}",
    ]
    for label, translation in translations.items():
        if translation.document:
            lines += [f"見出し（{label}）：{translation.title}", f"本文（{label}）：\n{translation.body}"]
    return "\n".join(lines)


def live_preview(desk: Desk, form: Form) -> Response:
    return HTMLResponse(_preview(desk, form))


def _noun(page: bool) -> str:
    return "ページ" if page else "お知らせ"


def _preview(desk: Desk, form: Form) -> str:
    try:
        composed = compose(desk, form, draft=True)
        versions = [_version(desk, code, document) for code, document in composed.documents.items()]
    except (Refused, NotFound) as refusal:
        return desk.fragment("parts/preview", fault=str(refusal) or "ファイルがなくなっています。")
    except InputError as error:
        return desk.fragment("parts/preview", fault=translate(error.finding.message, JAPANESE))
    places = []
    for picker in pickers(desk):
        places += [picker.names.get(code, code) for code in getattr(composed.document, picker.field)]
    return desk.fragment(
        "parts/preview",
        fault="",
        versions=versions,
        document=composed.document,
        places=places,
        photo=composed.photo,
        alt=form.line("photo_alt"),
    )


def _version(desk: Desk, language: str, document: Document) -> Version:
    html = document.html
    for published, file in document.pictures:  # A draft's pictures may be in no build yet.
        html = html.replace(SITE_LINK + published, data_url(file, read_picture(desk.site / file, file).data))
    html = re.sub(f'(?<=href="){re.escape(SITE_LINK)}', "/", html)
    label, tag = TRANSLATIONS.get(language, ""), "en" if language == "en" else "ja"
    return Version(label, tag, Markup(text_to_html(document.title)), Markup(html))


def save(desk: Desk, form: Form) -> Response:
    action = form.line("action")
    if action not in ("draft", "publish"):
        return again(desk, form)
    name = form.text("file")
    if name and name not in document_names(desk):
        raise Refused("ほかの人がこのファイルを削除しました。もう一度保存すると、新しく作ります。", status=409)
    if not name and (made := desk.created.get(form.line("once"))):  # The editor has come back to mend it.
        advice = "直すときは「お知らせ」の一覧から開いてください。別のものとして載せるなら、もう一度ボタンを押します。"
        raise Refused(f"この画面からは、もう「{made}」を保存しています。{advice}", status=409)
    was_public, was_untitled = False, False
    if name:
        require_unchanged(form, version_of(desk.site, *family_of(name)))
        written = read_written(desk, name)
        was_public, was_untitled = not written.front.draft, not written.title
    if not form.line("title") and not was_untitled:
        raise Refused("見出しを入力してください。", "title")
    composed = compose(desk, form, draft=action == "draft")
    document = composed.document
    if composed.photo and not form.line("photo_alt"):
        raise Refused("写真の説明を入力してください。写真が見えない人に読み上げられます。", "photo_alt")
    if form.line("photo_alt") and not composed.photo:  # Its photo was refused, or lost with a reload.
        advice = "写真を選び直してください。写真なしで載せるときは、「写真の説明」を空欄にします。"
        raise Refused(f"「写真の説明」がありますが、写真が付いていません。{advice}", "photo")
    if action == "publish" and document.end and document.ended(desk.now()):
        raise Refused(f"掲載の終了（{moment(document.end)}）が過ぎているため、公開しても表示されません。", "end_date")
    _write(desk, composed)
    noun = _noun(is_page(form))
    act = f"{noun}を下書きとして保存しました"
    if action == "publish" and document.start and document.pending(desk.now()):
        act = f"{noun}を{moment(document.start)}から公開する設定で保存しました"
    elif action == "publish":
        act = f"{noun}を公開用に保存しました"
    subject = without_ruby(document.title) or composed.name
    desk.created[form.line("once")] = subject
    return desk.done(act, subject, composed.name, address("documents"), public=action == "publish" or was_public)


def _write(desk: Desk, composed: Composed) -> None:
    """The photo, the original, then its translations: a watcher may publish after any one of them."""
    if composed.photo:
        write_atomically(desk.site / composed.photo_file, composed.photo.data, durable=True)
    for name, text in composed.texts.items():
        if text or name == composed.name:
            save_text(desk.site / name, text)
        else:
            (desk.site / name).unlink(missing_ok=True)
