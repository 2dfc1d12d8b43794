"""Pages and notices: Markdown files with a few settings at the top."""

import posixpath
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from urllib.parse import unquote, urlsplit

from site_builder import addresses
from site_builder.findings import Finding, InputError
from site_builder.messages import _
from site_builder.sources.documents.front_matter import Dating, Surroundings, read_front
from site_builder.sources.documents.markdown import SHORT_DIAL, to_html
from site_builder.sources.documents.pictures import PICTURE_SUFFIXES, read_picture
from site_builder.sources.file_names import as_saved, composed
from site_builder.sources.text import printable, read_text

PAGES_FOLDER = "content/pages"
NOTICES_FOLDER = "content/notices"
MARKDOWN_LIMIT = 100_000
# Stands before each address within the site, for the page that shows the text to make relative.
SITE_LINK = "/.site/"
_STRAY_SETTING = re.compile(r"(?m)^[ \u3000]*(draft|start|end)[ \u3000]*[=＝:：].*")
_TITLE = re.compile(rf"\s*[#＃](?![#＃]|{SHORT_DIAL})[ \u3000]*(\S.*)")
_LOCAL_PICTURE = re.compile(r"!\[[^\]\n]{0,200}\]\([<\"]?((?:[A-Za-z]:[\\/¥]|file:)[^)\n]*)")
_BLANK = "【要記入"  # As in the accessibility statement that `init` gives a site to complete.
_SLUG = re.compile(r"\w[\w-]*(/\w[\w-]*)*")


@dataclass(frozen=True, slots=True)
class Document:
    name: str  # The file, as messages call it.
    slug: str
    language: str  # From a name such as about.en.md.
    title: str
    html: str
    start: datetime | None
    end: datetime | None
    rivers: tuple[str, ...]
    municipalities: tuple[str, ...]
    languages: tuple[str, ...]
    draft: bool
    links: tuple[tuple[str, int], ...]  # Each path within the site that it links to, with the line.
    pictures: tuple[tuple[str, str], ...]  # Each picture's published path and its file.
    dating: Dating | None = None  # Where the clock supplied a year or a day.

    @property
    def is_notice(self) -> bool:
        return self.name.startswith(NOTICES_FOLDER)

    @property
    def path(self) -> str:
        return addresses.editors_page(self.slug)

    def pending(self, now: datetime) -> bool:
        return self.draft or bool(self.start and now < self.start)

    def ended(self, now: datetime) -> bool:
        return bool(self.end and now >= self.end)


def read_document(
    path: Path, name: str, site: Path, surroundings: Surroundings | None = None
) -> tuple[Document, list[Finding]]:
    text = printable(read_text(path, name, MARKDOWN_LIMIT))
    front, body, findings, dating = read_front(text, name, surroundings or Surroundings())
    if findings:
        # A misspelt `draft` or `start` would publish what should wait.
        raise InputError(name, findings[0].message, findings[0].line)
    if stray := _STRAY_SETTING.search(re.sub(r"(?s)```.*?```", "", body)):
        cause = _(
            "`{setting}` is outside the settings. Put them at the very top, between two lines of +++.",
            setting=stray[0].strip(),
        )
        raise InputError(name, cause, text.count("\n", 0, text.rfind(stray[0])) + 1)
    if front.start and front.end and front.end <= front.start:
        raise InputError(name, _("end is not after start, so this would never be shown."))
    title = front.title
    if (heading := _TITLE.match(body)) and title in ("", heading[1].strip()):
        title, body = heading[1].strip(), body[heading.end() :]
    slug, language = _slug(name)
    notice = name.startswith(NOTICES_FOLDER)
    if not notice and not _SLUG.fullmatch(slug):
        raise InputError(name, _("a page's file name becomes its address: use letters, digits, - and _ only."))
    if not notice and not front.draft and _BLANK in body:
        cause = _("is not published: a blank marked 【要記入】 is still to be filled in. Fill it, or set draft = true.")
        raise InputError(name, cause, text.count("\n", 0, text.rfind(body[body.index(_BLANK) :])) + 1)
    for local in _LOCAL_PICTURE.finditer(text):
        cause = _(
            "{address} is a place on one computer. Put the picture beside the text, and write ![…](photo.jpg).",
            address=local[1][:80],
        )
        findings.append(Finding(name, cause, text.count("\n", 0, local.start()) + 1))
    references = _Addresses(site, name, text, findings)
    try:
        html = to_html(body, 3 if notice else 2, references.rewrite)
    except RecursionError:
        raise InputError(name, _("is nested too deeply.")) from None
    document = Document(
        name=name,
        slug=slug,
        language=language or "ja",
        title=title or ("" if notice else slug),
        html=html,
        start=front.start,
        end=front.end,
        rivers=front.rivers,
        municipalities=front.municipalities,
        languages=front.languages,
        draft=front.draft,
        links=tuple(references.links),
        pictures=tuple(references.pictures),
        dating=dating,
    )
    return document, findings


def _slug(name: str) -> tuple[str, str]:
    in_a_folder = name.startswith((PAGES_FOLDER, NOTICES_FOLDER))
    file_name = name.split("/", 2)[2] if in_a_folder else Path(name).name
    stem = composed(file_name.rpartition(".")[0])
    match = re.fullmatch(r"(.+)\.([A-Za-z][A-Za-z0-9-]{1,11})", stem)
    return (match[1], match[2]) if match else (stem, "")


def picture_path(data: bytes, suffix: str) -> str:
    return addresses.picture(data, suffix)


class _Addresses:
    """Checks and rewrites the links and pictures of one document."""

    def __init__(self, site: Path, name: str, text: str, findings: list[Finding]) -> None:
        self._site, self._name, self._text, self._findings = site, name, text, findings
        self.links: list[tuple[str, int]] = []
        self.pictures: list[tuple[str, str]] = []

    def rewrite(self, tag: str, address: str) -> str | None:
        line = self._text.count("\n", 0, max(self._text.find(address), 0)) + 1
        try:
            parts = urlsplit(address)
            if tag == "img":
                return SITE_LINK + self._picture(address, bool(parts.scheme or parts.netloc), unquote(parts.path))
        except (InputError, ValueError) as error:
            self._findings.append(Finding(self._name, str(error), line))
            return None
        if parts.scheme or parts.netloc or not parts.path:
            return address
        path = composed(unquote(parts.path))
        if path.lower().endswith(".md"):
            beside = posixpath.normpath(posixpath.join(posixpath.dirname(self._name), path))
            page = beside if beside.startswith(PAGES_FOLDER) else f"{PAGES_FOLDER}/{path.removeprefix('pages/')}"
            path = addresses.editors_page(_slug(page)[0])
        else:
            path = posixpath.normpath("/" + path).lstrip("/") or addresses.HOME
        self.links.append((path, line))
        return SITE_LINK + path + (f"#{parts.fragment}" if parts.fragment else "")

    def _picture(self, address: str, remote: bool, path: str) -> str:
        if remote:
            raise InputError(
                address, _("a picture must be a file beside the text: pages load nothing from other hosts.")
            )
        name = as_saved(self._site, posixpath.normpath(posixpath.join(posixpath.dirname(self._name), path)))
        file = self._site / name
        inside = file.resolve().is_relative_to((self._site / "content").resolve())
        if not inside or not name.lower().endswith(PICTURE_SUFFIXES):
            raise InputError(address, _("a picture must be a PNG, JPEG, GIF or WebP file under content/."))
        published = picture_path(read_picture(file, address).data, file.suffix)
        self.pictures.append((published, name))
        return published
