"""Between the form for a notice or a page and its files."""

import posixpath
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import count

from site_builder.sources.config.toml import narrow
from site_builder.sources.documents.reading import NOTICES_FOLDER, PAGES_FOLDER, Document
from site_builder.sources.typed_times import read_typed
from site_builder.web.desk.notices.file import (
    TRANSLATIONS,
    Written,
    as_meant,
    document_names,
    family_of,
    read_written,
    rewritten,
    translation_name,
)
from site_builder.web.desk.notices.photos import Photo, photo_in
from site_builder.web.desk.place_picker import pickers
from site_builder.web.desk.safe_saving import one_of, version_of
from site_builder.web.desk.screen import Desk
from site_builder.web.desk.submission import Form, Refused

_SLUG = re.compile(r"[a-z0-9][a-z0-9_-]{0,59}")
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]")
_MARKUP = re.compile(r"[\\\[\]()<>`*_|《》]")
_ENDS = {"start": "掲載の開始", "end": "掲載の終了"}


@dataclass(frozen=True)
class Composed:
    """What a form would save. The original comes first in each mapping."""

    name: str
    texts: dict[str, str]  # By file. An empty one is a translation to remove.
    documents: dict[str, Document]  # By language, without the new photo.
    photo: Photo | None

    @property
    def document(self) -> Document:
        return self.documents["ja"]

    @property
    def photo_file(self) -> str:
        return posixpath.join(posixpath.dirname(self.name), self.photo.name) if self.photo else ""


def is_page(form: Form) -> bool:
    return form.text("file").startswith(PAGES_FOLDER) if form.text("file") else form.line("kind") == "page"


def _time_fields(key: str, time: datetime | None) -> dict[str, str]:
    return {f"{key}_date": f"{time:%Y-%m-%d}" if time else "", f"{key}_time": f"{time:%H:%M}" if time else ""}


def form_of(desk: Desk, name: str) -> Form:
    version = version_of(desk.site, *family_of(name))
    written = read_written(desk, name)
    fields = {"file": name, "version": version, "title": written.title, "body": written.body}
    fields |= _time_fields("start", written.front.start) | _time_fields("end", written.front.end)
    for language in TRANSLATIONS:
        translation = read_written(desk, translation_name(name, language))
        fields |= {f"title_{language}": translation.title, f"body_{language}": translation.body}
    return Form.of({**fields, "rivers": written.front.rivers, "municipalities": written.front.municipalities})


def _time(form: Form, key: str, before: datetime | None, near: datetime) -> datetime | None:
    fields = _time_fields(key, before)
    if all(form.line(name) == value for name, value in fields.items()):
        return before
    text = " ".join(form.line(name) for name in fields).strip()
    if not text:
        return None
    try:
        typed = read_typed(text)
        if typed is None:
            raise ValueError(text)
        time = typed.near(near) if typed.has_date else typed.on(near)
    except ValueError:
        raise Refused(f"{_ENDS[key]}の「{text[:40]}」は日時として読めません。", f"{key}_date") from None
    runs_to_the_days_end = key == "end" and not typed.has_time
    means_tomorrow = key == "end" and not typed.has_date and time <= near
    return time + timedelta(days=1) if runs_to_the_days_end or means_tomorrow else time


def _settings(desk: Desk, form: Form, written: Written, draft: bool) -> dict[str, object]:
    now = desk.now()
    start = _time(form, "start", written.front.start, now)
    end = _time(form, "end", written.front.end, max(start or now, now))
    if start and end and end <= start:
        raise Refused("掲載の終了は、開始より後にしてください。", "end_date")
    settings: dict[str, object] = {"start": start, "end": end}
    for picker in pickers(desk):
        settings[picker.field] = picker.chosen(form, getattr(written.front, picker.field))
    return settings | {"draft": draft}


def _new_name(desk: Desk, form: Form) -> str:
    folder = PAGES_FOLDER if is_page(form) else NOTICES_FOLDER
    # about.en.md alone takes `about`, and so does About.md on a disk that ignores case.
    taken = {name.lower().partition(".")[0] for name in document_names(desk)}
    slug = str(narrow(form.line("slug"))).lower()
    if slug and (not _SLUG.fullmatch(slug) or _WINDOWS_DEVICE.fullmatch(slug)):
        raise Refused("アドレスに使えない名前です。半角の英数字と - で、60字までにします。例：hinanjo", "slug")
    if f"{folder}/{slug}" in taken:
        raise Refused(f"「{slug}」は、ほかのページが使っています。", "slug")
    if not slug:
        slug = stem = f"{desk.now():%Y%m%d-%H%M}"
        numbers = count(2)
        while f"{folder}/{slug}" in taken:
            slug = f"{stem}-{next(numbers)}"
    return f"{folder}/{slug}.md"


def compose(desk: Desk, form: Form, draft: bool) -> Composed:
    name = one_of(form.text("file"), document_names(desk)) if form.text("file") else _new_name(desk, form)
    original = read_written(desk, name)
    settings = _settings(desk, form, original, draft)
    photo = photo_in(form, "photo")
    figure = f"\n\n![{_MARKUP.sub(' ', form.line('photo_alt'))}]({photo.name})" if photo else ""
    texts, documents = {}, {}
    for language in ("ja", *TRANSLATIONS):
        is_original = language == "ja"
        file, suffix = (name, "") if is_original else (translation_name(name, language), f"_{language}")
        title, body = form.line(f"title{suffix}"), form.text(f"body{suffix}").strip("\n")
        if not (is_original or title or body.strip()):
            texts[file] = ""
            continue
        written = original if is_original else read_written(desk, file)
        # A translation follows its original, but for the settings that it states itself.
        own = {key: value for key, value in settings.items() if is_original or getattr(written.front, key)}
        if not is_original:
            own = {key: value for key, value in own.items() if key == "draft" or value != getattr(original.front, key)}
        wanted = written.front.model_copy(update=own)
        documents[language] = as_meant(desk, file, rewritten(written, title, body, own), wanted)
        texts[file] = rewritten(written, title, (body + figure).strip("\n"), own)
    return Composed(name, texts, documents, photo)
