"""Which of the editors' pages and notices are shown, where, and in which language."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from markupsafe import Markup

from site_builder.pages.engine.language import Language
from site_builder.sources.documents.markdown import text_to_html, without_ruby
from site_builder.sources.documents.reading import Document


class Shown(NamedTuple):
    path: str
    title: Markup
    plain_title: str
    html: Markup
    tag: str  # Its language, where that is not the page's.
    start: datetime | None
    end: datetime | None
    pending: bool  # A draft, or not yet started: seen only in a preview.


@dataclass(frozen=True, slots=True)
class Library:
    """The documents that are published at one time."""

    documents: tuple[Document, ...] = ()
    pending: frozenset[str] = frozenset()

    @classmethod
    def at(cls, documents: Iterable[Document], now: datetime, preview: bool) -> "Library":
        """A translation follows its Japanese original: it cannot be out while that is a draft, or outlast it."""
        documents = tuple(documents)
        originals = {
            (document.is_notice, document.slug): document for document in documents if document.language == "ja"
        }
        shown, pending = [], set()
        for document in documents:
            original = originals.get((document.is_notice, document.slug), document)
            waiting = document.pending(now) or original.pending(now)
            ended = document.ended(now) or original.ended(now)
            if ended or (waiting and not preview):
                continue
            shown.append(document)
            if waiting:
                pending.add(document.name)
        return cls(tuple(shown), frozenset(pending))

    def _aimed(self, notices: bool, river: str, town: str) -> tuple[Document, ...]:
        kind = [document for document in self.documents if document.is_notice is notices]
        aimed = {document.slug for document in kind if document.rivers or document.municipalities}
        here = {document.slug for document in kind if river in document.rivers or town in document.municipalities}
        everywhere = notices or not (river or town)
        return tuple(
            document for document in kind if document.slug in here or (everywhere and document.slug not in aimed)
        )

    def notices(self, river: str = "", town: str = "") -> tuple[Document, ...]:
        """The notices aimed here, and those for the whole site."""
        return self._aimed(True, river, town)

    def notes(self, river: str = "", town: str = "") -> tuple[Document, ...]:
        """The pages about a river or a municipality; with neither, the site's own."""
        return self._aimed(False, river, town)

    @property
    def pages(self) -> tuple[Document, ...]:
        return tuple(document for document in self.documents if not document.is_notice)

    def menu(self, language: Language) -> list[Shown]:
        return [self.show(document, Markup(), language) for document in self.in_language(self.notes(), language)]

    def in_language(self, documents: Sequence[Document], language: Language) -> list[Document]:
        """One of each slug: in this language, else in Japanese. A notice can limit itself to some languages."""
        chosen: dict[str, Document] = {}
        for document in sorted(
            documents, key=lambda document: (document.language != language.code, document.language != "ja")
        ):
            if not document.is_notice or not document.languages or language.code in document.languages:
                chosen.setdefault(document.slug, document)
        return [chosen[slug] for slug in sorted(chosen)]

    def show(self, document: Document, html: Markup, language: Language) -> Shown:
        written_in = document.languages[0] if len(document.languages) == 1 else document.language
        tag = "ja" if written_in == "easy" else written_in
        return Shown(
            document.path,
            Markup(text_to_html(document.title)),
            without_ruby(document.title),
            html,
            "" if written_in == language.code or tag == language.tag else tag,
            document.start,
            document.end,
            document.name in self.pending,
        )
