"""Where new telegrams wait while a folder of telegrams is lost or cannot be written.

Stored as usual they would make a lost folder anew, or lie hidden under a disk once it is mounted again.
"""

import logging
from pathlib import Path

from site_builder.build import BUILD_LOCK
from site_builder.feed.storing import FEED_FOLDER
from site_builder.messages import _, system_cause
from site_builder.pipeline.engine.lost_folders import SPOOL_FOLDER, SPOOL_FOLDERS, is_in_doubt, move_files
from site_builder.publish.atomic import write_atomically
from site_builder.publish.locks import locked
from site_builder.sources.config.settings import WORK_FOLDER

log = logging.getLogger(__name__)


def storage_root(site: Path) -> Path:
    """What new files' names are relative to: the site, which first takes whatever has waited, or else the spool."""
    spool = site / SPOOL_FOLDER
    if is_in_doubt(site):
        return spool
    try:
        _hand_over(site)
    except OSError as error:
        log.error(
            _(
                "{file} cannot be written, so telegrams stay in {spool}: {cause}",
                file=error.filename,
                spool=SPOOL_FOLDER,
                cause=system_cause(error),
            )
        )
        return spool
    return site


def _hand_over(site: Path) -> None:
    for spool in SPOOL_FOLDERS:
        if any(path.is_file() for path in (site / spool / "content").rglob("*")):
            with locked(site / WORK_FOLDER / BUILD_LOCK):  # A build must see each file in one place or the other.
                move_files(site / spool / "content", site / "content")


def every_root(site: Path) -> list[Path]:
    """Each place in which the watcher's files may be."""
    return [site, *(site / spool for spool in SPOOL_FOLDERS)]


def store(site: Path, root: Path, name: str, data: bytes) -> Path:
    """Write a file under `root`, or in the spool if it cannot go there. Raises OSError if neither takes it."""
    try:
        write_atomically(root / name, data, durable=True)
    except OSError:
        root = site / SPOOL_FOLDER
        write_atomically(root / name, data, durable=True)
    return root / name


def spool_problems(site: Path, root: Path) -> list[str]:
    """Problems for the operator's monitor, while files wait only because their folder cannot be written."""
    if not any(path.is_file() for path in (site / SPOOL_FOLDER / "content").rglob("*")):
        return []
    if root != site and is_in_doubt(site):  # The build reports a lost folder.
        return []
    return [
        _("{folder} cannot be written, so new telegrams are kept in {spool}/", folder=FEED_FOLDER, spool=SPOOL_FOLDER)
    ]
