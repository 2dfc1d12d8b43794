"""Where new telegrams wait while a folder of telegrams is lost.

Stored as usual they would make the folder anew, or lie hidden under a disk once it is mounted again.
"""

import logging
from pathlib import Path

from site_builder.build import BUILD_LOCK
from site_builder.messages import _, system_cause
from site_builder.pipeline.engine.lost_folders import SPOOL_FOLDER, SPOOL_FOLDERS, is_in_doubt, move_files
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
