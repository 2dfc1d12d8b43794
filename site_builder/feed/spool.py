"""Where new telegrams wait while a folder of telegrams is lost.

Stored as usual they would make the folder anew, or lie hidden under a disk once it is mounted again.
"""

import logging
from pathlib import Path

from site_builder.build import BUILD_LOCK
from site_builder.messages import _, system_cause
from site_builder.pipeline.engine.lost_folders import SPOOL_FOLDER, is_in_doubt
from site_builder.publish.atomic import TEMPORARY, remove_file, write_atomically
from site_builder.publish.locks import locked
from site_builder.sources.config.settings import WORK_FOLDER

log = logging.getLogger(__name__)


def storage_root(site: Path) -> Path:
    """What new files' names are relative to: the site, which first takes whatever has waited, or else the spool."""
    spool = site / SPOOL_FOLDER
    if is_in_doubt(site):
        return spool
    try:
        _hand_over(spool, site)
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


def _hand_over(spool: Path, site: Path) -> None:
    waiting = [path for path in spool.rglob("*") if path.is_file()]
    if not waiting:
        return
    with locked(site / WORK_FOLDER / BUILD_LOCK):  # A build must see each file in one place or the other.
        for path in waiting:
            name = path.relative_to(spool).as_posix()
            if not path.name.startswith(TEMPORARY) and not (site / name).exists():
                write_atomically(site / name, path.read_bytes(), durable=True)
            remove_file(spool, name)
