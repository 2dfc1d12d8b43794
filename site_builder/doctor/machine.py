"""This machine's own part: its clock, its disk, and the browser that prints PDFs."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from site_builder.delivery.outbox import DELIVERIES_FOLDER
from site_builder.doctor.results import Check, CheckResult
from site_builder.feed.storing import FEED_FOLDER
from site_builder.findings import InputError
from site_builder.messages import _, system_cause
from site_builder.publish.atomic import TEMPORARY, write_atomically
from site_builder.publish.output import OUTPUT_FOLDER
from site_builder.sources.config.settings import WORK_FOLDER, Settings

_CLOCK = Check("clock", _("Clock"))
_WRITING = Check("disk.write", _("Disk: writing"))
_SPACE = Check("disk.space", _("Disk: space"))
_BROWSER = Check("browser", _("Browser for PDFs"))
_CLOCKS_MAY_DIFFER = 60  # Seconds, as `health` allows.
_LEAST_MEGABYTES, _AMPLE_MEGABYTES = 100, 1000


def check_clock(errors: Sequence[float]) -> CheckResult:
    """`errors` has the seconds by which this machine was ahead of each server. The first is the feed's, if any."""
    if not errors:
        return _CLOCK.noted(_("no server gave a time to compare it with"))
    seconds = errors[0]
    if abs(seconds) <= _CLOCKS_MAY_DIFFER:
        return _CLOCK.passed(_("within {seconds:.0f} s of the server's", seconds=max(abs(seconds), 1)))
    if seconds > 0:
        cause = _("it is {minutes:.0f} min ahead of the server's", minutes=seconds / 60)
    else:
        cause = _("it is {minutes:.0f} min behind the server's", minutes=-seconds / 60)
    return _CLOCK.failed(cause, _("Set this machine's clock, and keep it synchronised with a time server."))


def check_disk(site: Path) -> Iterator[CheckResult]:
    yield _check_writing(site)
    free = shutil.disk_usage(site).free // 1_000_000
    detail, remedy = _("{size:,} MB are free", size=free), _("Free some space: a full disk cannot store a telegram.")
    if free < _LEAST_MEGABYTES:
        yield _SPACE.failed(detail, remedy)
    else:
        yield _SPACE.noted(detail, remedy) if free < _AMPLE_MEGABYTES else _SPACE.passed(detail)


def _check_writing(site: Path) -> CheckResult:
    for name in (FEED_FOLDER, OUTPUT_FOLDER, WORK_FOLDER, DELIVERIES_FOLDER):
        # One that is not there yet will be made in the nearest that is.
        folder = next(path for path in (site / name, *(site / name).parents) if path.exists() or path.is_symlink())
        try:
            with tempfile.TemporaryDirectory(prefix=TEMPORARY, dir=folder) as trial:
                write_atomically(Path(trial, "trial"), b"trial", durable=True)
                locks_work = name != DELIVERIES_FOLDER or _locks_work(Path(trial, "locks"))
        except OSError as error:
            cause = _("{folder} cannot be written: {cause}", folder=folder, cause=system_cause(error))
            return _WRITING.failed(cause, _("Make it a folder in which the account that runs `watch` can write."))
        if not locks_work:
            cause = _("file locks do not work in {folder}, so the outbox is not safe there", folder=folder)
            return _WRITING.failed(cause, _("Move the site to a local disk, or turn on locking for this share."))
    return _WRITING.passed(_("the site's folders can be written, and file locks work"))


def _locks_work(path: Path) -> bool:
    """Some network shares refuse the locks that SQLite asks for."""
    try:
        with closing(sqlite3.connect(path, timeout=1)) as database, database:
            database.execute("CREATE TABLE trial (value)")
    except sqlite3.Error:
        return False
    return True


def check_browser(settings: Settings, attaches_forms: bool) -> CheckResult:
    from playwright.sync_api import Error

    from site_builder.drafting.pdf import print_pdf

    try:
        with tempfile.TemporaryDirectory(prefix="kawaraban-") as folder:
            print_pdf("<title>洪水予報</title><p>洪水予報", Path(folder, "trial.pdf"), settings.chromium)
    except (InputError, Error) as error:
        advice = str(error) if isinstance(error, InputError) else _("Update the browser, or name another in site.toml.")
        if attaches_forms or settings.issuing_office or settings.chromium:
            return _BROWSER.failed(_("no PDF could be printed"), advice)
        return _BROWSER.noted(_("no PDF could be printed, but this site issues and attaches none"), advice)
    return _BROWSER.passed(_("a page of Japanese was printed"))
