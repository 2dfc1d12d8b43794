"""The stages for what editors write and what gauges measure."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from functools import cache, partial
from hashlib import sha256
from pathlib import Path

from site_builder import addresses
from site_builder.findings import Finding, InputError
from site_builder.flood.readings import Series
from site_builder.flood.river import River
from site_builder.messages import _
from site_builder.pages.views.documents import Library
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import InputKind, Inventory
from site_builder.pipeline.engine.units import Job, Made, Run
from site_builder.pipeline.notice_dates import NoticeDates, ended_by_the_clock
from site_builder.sources.config.settings import SETTINGS_FILE
from site_builder.sources.documents.front_matter import Surroundings
from site_builder.sources.documents.pictures import PICTURE_SUFFIXES, read_picture
from site_builder.sources.documents.reading import Document, picture_path, read_document
from site_builder.sources.file_names import as_saved
from site_builder.sources.gauges.matching import assign
from site_builder.sources.rivers.reading import read_river
from site_builder.sources.telegram import read_telegram

# Each river's series, and a digest of them.
Readings = dict[str, tuple[tuple[Series, ...], str]]


def read_shared(run: Run, context: Context, inventory: Inventory) -> None:
    """The editors' documents and the logo, which any page may show."""
    library, context.documents = read_library(run, context, inventory, run.now)
    context.show(library, publish_logo(run, context))


def read_library(run: Run, context: Context, inventory: Inventory, now: datetime) -> tuple[Library, list[Document]]:
    """What is shown now, and every document that could be read."""
    dates = NoticeDates(context.site)
    river_names = cache(partial(_river_names, context, inventory))
    # A name can come to mean another place, or none.
    places = context.origin, dict(inventory.files[InputKind.RIVER]), set(inventory.by_area)
    pictures = dict(inventory.files[InputKind.PICTURE])
    jobs = {}
    for name, stamp in sorted(inventory.files[InputKind.DOCUMENT].items()):
        surroundings = Surroundings(partial(dates.written_at, name, now), lambda: context.places, river_names)
        jobs[name] = Job((stamp, pictures, places), partial(_document, context.site, name, surroundings))
    documents = [unit.value for unit in run.stage("documents", jobs).values() if unit.value]
    if run.writes and context.preview is None:
        dates.record(documents, jobs)
    return Library.at(documents, now, context.preview is not None), documents


def _river_names(context: Context, inventory: Inventory) -> dict[str, str]:
    """What the site's river files call each area, and what its telegrams call one that no table has."""
    names: dict[str, str] = {}
    for area, files in inventory.by_area.items():
        for name in sorted(files):
            if name in inventory.files[InputKind.RIVER]:
                river, _ = read_river(context.site / name, name, context.places)
                if river:
                    names[area] = river.name
            elif area not in names and area not in context.places.areas:
                with suppress(InputError):  # Reported with its river.
                    names[area] = read_telegram(context.site / name, name, context.places).area_name
    return names


def _document(site: Path, name: str, surroundings: Surroundings, _: object) -> Made[Document | None]:
    try:
        document, findings = read_document(site / name, name, site, surroundings)
    except InputError as error:
        return Made(None, findings=[error.finding])
    return Made(document, findings=findings)


def publish_logo(run: Run, context: Context) -> str:
    name = context.settings.logo
    if not name:
        return ""
    path = context.site / as_saved(context.site, name)

    def make() -> Made[str]:
        try:
            if not name.lower().endswith(PICTURE_SUFFIXES) or not path.resolve().is_relative_to(context.site):
                raise InputError(name, _("must be a PNG, JPEG, GIF or WebP file within the site."))
            picture = read_picture(path, name)
        except InputError as error:
            return Made("", findings=[Finding(SETTINGS_FILE, _("logo {error}", error=error))])
        published = picture_path(picture.data, path.suffix)
        return Made(published, {published: picture.data}, picture.findings)

    return run.one("logo", (name, path.exists() and path.stat().st_ctime_ns), make).value


def publish_pictures(run: Run, site: Path, library: Library) -> None:
    """Publishes only the pictures of documents that are shown: a draft's picture stays private."""
    pictures: dict[str, str] = {}
    for document in library.documents:
        pictures.update(document.pictures)

    def make() -> Made[None]:
        files = {}
        findings: list[Finding] = []
        for path, name in pictures.items():
            try:
                picture = read_picture(site / name, name)
                files[path] = picture.data
                findings += picture.findings
            except InputError as error:
                findings.append(error.finding)
        return Made(None, files, findings)

    run.one("pictures", pictures, make)


def check_references(context: Context, paths: set[str], languages: list[str], now: datetime) -> list[Finding]:
    """A document that is not out yet may link to a page that is not out yet either."""
    pending = [document for document in context.documents if document.pending(now)]
    pages = {document.path for document in context.documents if not document.is_notice}
    shown = broken_references(context.library.documents, paths, languages)
    waiting = broken_references(pending, paths | pages, languages) if pending else []
    return shown + waiting + ended_by_the_clock(context.documents, now)


def broken_references(documents: Iterable[Document], paths: set[str], languages: Iterable[str]) -> list[Finding]:
    findings = []
    for document in documents:
        for path, line in document.links:
            if path not in paths:
                findings.append(Finding(document.name, _("broken link: the site has no {path}.", path=path), line))
        targets = [addresses.river(code) for code in document.rivers]
        targets += [addresses.town(code) for code in document.municipalities]
        for path in targets:
            if path not in paths:
                findings.append(
                    Finding(document.name, _("is aimed at {path}, which the site does not have.", path=path))
                )
        for code in {*document.languages, document.language} - {*languages, "ja", "en", "easy"}:
            findings.append(
                Finding(document.name, _("names the language {code}, which the site does not have.", code=code))
            )
    return findings


def read_gauges(run: Run, site: Path, inventory: Inventory, rivers: list[River]) -> Readings:
    if not inventory.files[InputKind.GAUGE]:
        return {}
    jobs = {
        name: Job(stamp, partial(_gauge_file, site, name)) for name, stamp in inventory.files[InputKind.GAUGE].items()
    }
    files = run.stage("gauge files", jobs)

    def make() -> Made[Readings]:
        found, findings = assign({name: unit.value for name, unit in files.items()}, rivers)
        return Made({area: (series, _digest(series)) for area, series in found.items()}, findings=findings)

    return run.one("readings", ({name: unit.token for name, unit in files.items()}, rivers), make).value


def _gauge_file(site: Path, name: str, _previous: object) -> Made[list[Series]]:
    from site_builder.sources.gauges.files import read_gauge_file

    try:
        series, findings = read_gauge_file(site / name, name)
    except InputError as error:
        return Made([], findings=[error.finding])
    except Exception as error:  # However strange the file, it never holds back a bulletin.
        return Made(
            [],
            findings=[Finding(name, _("could not be read: {kind}: {error}.", kind=type(error).__name__, error=error))],
        )
    return Made(series, findings=findings)


def _digest(series: Iterable[Series]) -> str:
    digest = sha256()
    for each in series:
        for part in (repr((each.station, each.quantity, each.source, each.rain_minutes)).encode(), each.flags):
            digest.update(part)
        digest.update(each.times)
        digest.update(each.values)
    return digest.hexdigest()
