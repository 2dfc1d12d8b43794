"""The stages for what editors write and what gauges measure."""

from collections.abc import Iterable
from datetime import datetime
from functools import partial
from hashlib import sha256
from pathlib import Path

from site_builder import addresses
from site_builder.flood.readings import Series
from site_builder.flood.river import River
from site_builder.pages.documents import Library
from site_builder.pipeline.context import Context
from site_builder.pipeline.inventory import Inventory, Kind
from site_builder.pipeline.units import Job, Made, Run
from site_builder.sources.documents import PICTURE_LIMIT, PICTURE_SUFFIXES, Document, picture_path, read_document
from site_builder.sources.findings import Finding, InputError
from site_builder.sources.gauges.matching import assign
from site_builder.sources.settings import SETTINGS_FILE
from site_builder.sources.text import read_bytes

# Each river's series, and a digest of them.
Readings = dict[str, tuple[tuple[Series, ...], str]]


def read_shared(run: Run, context: Context, inventory: Inventory) -> None:
    """The editors' documents and the logo, which any page may show."""
    library, context.documents = read_library(run, context, inventory, run.now)
    context.show(library, publish_logo(run, context))


def read_library(run: Run, context: Context, inventory: Inventory, now: datetime) -> tuple[Library, list[Document]]:
    """What is shown now, and every document that could be read."""
    pictures = dict(inventory.files[Kind.PICTURE])
    jobs = {
        name: Job((stamp, pictures), partial(_document, context.site, name))
        for name, stamp in sorted(inventory.files[Kind.DOCUMENT].items())
    }
    documents = [unit.value for unit in run.stage("documents", jobs).values() if unit.value]
    return Library.at(documents, now, context.preview is not None), documents


def _document(site: Path, name: str, _: object) -> Made[Document | None]:
    try:
        document, findings = read_document(site / name, name, site)
    except InputError as error:
        return Made(None, findings=[error.finding])
    return Made(document, findings=findings)


def publish_logo(run: Run, context: Context) -> str:
    name = context.settings.logo
    if not name:
        return ""
    path = context.site / name

    def make() -> Made[str]:
        try:
            if not name.lower().endswith(PICTURE_SUFFIXES) or not path.resolve().is_relative_to(context.site):
                raise InputError(name, "must be a PNG, JPEG, GIF or WebP file within the site.")
            data = read_bytes(path, name, PICTURE_LIMIT)
        except InputError as error:
            return Made("", findings=[Finding(SETTINGS_FILE, f"logo {error}")])
        published = picture_path(data, path.suffix)
        return Made(published, {published: data})

    return run.one("logo", (name, path.exists() and path.stat().st_ctime_ns), make).value


def publish_pictures(run: Run, site: Path, library: Library) -> None:
    """Only those of documents that are shown: a draft's picture stays private."""
    pictures = dict(each for document in library.documents for each in document.pictures)

    def make() -> Made[None]:
        files, findings = {}, []
        for path, name in pictures.items():
            try:
                files[path] = read_bytes(site / name, name, PICTURE_LIMIT)
            except InputError as error:
                findings.append(error.finding)
        return Made(None, files, findings)

    run.one("pictures", pictures, make)


def check_references(context: Context, paths: set[str], languages: list[str], now: datetime) -> list[Finding]:
    """A document that is not out yet may link to a page that is not out yet either."""
    pending = [document for document in context.documents if document.pending(now)]
    pages = {document.path for document in context.documents if not document.is_notice}
    shown = broken_references(context.library.documents, paths, languages)
    return shown + broken_references(pending, paths | pages, languages) if pending else shown


def broken_references(documents: Iterable[Document], paths: set[str], languages: Iterable[str]) -> list[Finding]:
    findings = []
    for document in documents:
        for path, line in document.links:
            if path not in paths:
                findings.append(Finding(document.name, f"broken link: the site has no {path}.", line))
        targets = [addresses.river(code) for code in document.rivers]
        targets += [addresses.town(code) for code in document.municipalities]
        for path in targets:
            if path not in paths:
                findings.append(Finding(document.name, f"is aimed at {path}, which the site does not have."))
        for code in {*document.languages, document.language} - {*languages, "ja", "en", "easy"}:
            findings.append(Finding(document.name, f"names the language {code}, which the site does not have."))
    return findings


def read_gauges(run: Run, site: Path, inventory: Inventory, rivers: list[River]) -> Readings:
    if not inventory.files[Kind.GAUGE]:
        return {}
    jobs = {name: Job(stamp, partial(_gauge_file, site, name)) for name, stamp in inventory.files[Kind.GAUGE].items()}
    files = run.stage("gauge files", jobs)

    def make() -> Made[Readings]:
        found, findings = assign({name: unit.value for name, unit in files.items()}, rivers)
        return Made({area: (series, _digest(series)) for area, series in found.items()}, findings=findings)

    return run.one("readings", ({name: unit.token for name, unit in files.items()}, rivers), make).value


def _gauge_file(site: Path, name: str, _: object) -> Made[list[Series]]:
    from site_builder.sources.gauges.files import read_gauge_file

    try:
        series, findings = read_gauge_file(site / name, name)
    except InputError as error:
        return Made([], findings=[error.finding])
    except Exception as error:  # However strange the file, it never holds back a bulletin.
        return Made([], findings=[Finding(name, f"could not be read: {type(error).__name__}: {error}.")])
    return Made(series, findings=findings)


def _digest(series: Iterable[Series]) -> str:
    digest = sha256()
    for each in series:
        for part in (repr((each.station, each.quantity, each.source, each.rain_minutes)).encode(), each.flags):
            digest.update(part)
        digest.update(each.times)
        digest.update(each.values)
    return digest.hexdigest()
