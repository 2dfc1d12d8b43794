"""The stage for QR codes. A national site has over 6,000, so each URL is drawn once and kept between builds."""

from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from pathlib import Path

from site_builder import addresses
from site_builder.pages.qr import Drawing, draw_code, qr_sheet, qr_svg
from site_builder.pipeline.engine import cache
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.units import BuildUnit, Job, Made, Run, spread
from site_builder.pipeline.stages.river_pages import Published
from site_builder.sources.config.settings import WORK_FOLDER

STORE_FILE = "qr-codes"
_STORE_VERSION = 1  # To be raised when `draw_code` gives something else. No other change empties the store.
_Urls = tuple[str, ...]
_Picture = Callable[[_Urls, Callable[[str], Drawing]], bytes]


def publish_river_codes(run: Run, context: Context, rivers: Iterable[BuildUnit[Published]]) -> None:
    """Each has a file of its own."""
    urls = {url for river in rivers for url in river.value.qr_urls}

    def make(previous: BuildUnit[None] | None) -> Made[None]:
        files = {addresses.qr_code(url): (url,) for url in sorted(urls)}
        return _made(run, context, files, lambda alone, drawing_of: qr_svg(alone[0], drawing_of), previous)

    run.stage("QR codes", {"rivers": Job(urls, make)})


def publish_sheets(run: Run, context: Context, sheets: Mapping[str, _Urls]) -> None:
    """`sheets` has each file's URLs by its address."""
    run.stage("QR codes", {"sheets": Job(sheets, lambda previous: _made(run, context, sheets, qr_sheet, previous))})


def _made(
    run: Run, context: Context, files: Mapping[str, _Urls], picture: _Picture, previous: BuildUnit[None] | None
) -> Made[None]:
    if not run.writes:
        return Made(None, dict.fromkeys(files, b""))
    # A file is named by its URLs, so one that is still as it was written is right.
    kept = {path: signature for path, signature in previous.files.items() if path in files} if previous else {}
    new = {path: urls for path, urls in files.items() if path not in kept}
    drawings = _drawings(context.site / WORK_FOLDER, {url for urls in new.values() for url in urls}) if new else {}
    return Made(None, {path: picture(urls, drawings.__getitem__) for path, urls in new.items()}, kept=kept)


def _drawings(folder: Path, urls: set[str]) -> dict[str, Drawing]:
    """The QR codes from the store, to which any that it lacks are added.

    One that is missing or damaged counts as empty.
    """
    drawings: dict[str, Drawing] = cache.load(folder, STORE_FILE, _STORE_VERSION) or {}
    if lacking := sorted(urls - drawings.keys()):
        import_module("qrcode")  # Once, and not in each worker.
        drawings.update(zip(lacking, spread(draw_code, lacking, at_least=100), strict=True))
        cache.save(folder, drawings, STORE_FILE, _STORE_VERSION)
    return drawings
