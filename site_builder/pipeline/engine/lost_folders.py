"""Notices when a folder of telegrams vanishes, which would otherwise read as an end to every warning in it.

The site remembers where each telegram was. One that goes from a folder that is still sound was removed on purpose.
One that goes with its folder is lost, until it is found again or the operator says to forget it.
"""

import json
import os
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from site_builder import addresses
from site_builder.families.registry import family_of_copy
from site_builder.findings import Finding
from site_builder.messages import _, joined, system_cause
from site_builder.publish.atomic import TEMPORARY, remove_file, write_atomically
from site_builder.publish.output import OUTPUT_FOLDER, Output
from site_builder.sources.config.settings import WORK_FOLDER
from site_builder.sources.telegram import BULLETINS_FOLDER

MEMORY_FILE = f"{WORK_FOLDER}/telegrams.json"
# Stands in for the site's top while a folder is lost, so that new telegrams are kept and no folder is made anew.
# It may hold the only copy of a telegram, so it is not in the working folder, where an earlier release kept it.
SPOOL_FOLDER = "spool"
EARLIER_SPOOL_FOLDER = f"{WORK_FOLDER}/spool"
SPOOL_FOLDERS = (SPOOL_FOLDER, EARLIER_SPOOL_FOLDER)
MARK_BYTES = 2048  # Enough to hold a telegram's times, area and serial.
DANGLING = _("is a link to something that is not there")
_EMPTIED = _("has lost its telegrams all at once, as when a disk is not mounted")


class Kept(NamedTuple):
    area: str  # A river's code or a town family's name. Empty if it belongs to neither.
    mark: str  # Tells the telegram again under any name.


def outside_spool(name: str) -> str:
    """The name that a spooled file will have in the site. Any other name is returned as it is."""
    return name.removeprefix(f"{EARLIER_SPOOL_FOLDER}/").removeprefix(f"{SPOOL_FOLDER}/")


def rescue_earlier_spool(site: Path) -> None:
    """Move what an earlier release spooled out of the working folder. The caller holds the build's lock."""
    with suppress(OSError):  # Builds read it where it is, and the next one tries again.
        move_files(site / EARLIER_SPOOL_FOLDER, site / SPOOL_FOLDER)


def move_files(source: Path, destination: Path) -> None:
    """Each file is safely in its new place before it leaves the old one. A file that is already there is kept."""
    for path in [path for path in source.rglob("*") if path.is_file()]:
        name = path.relative_to(source).as_posix()
        if not path.name.startswith(TEMPORARY) and not (destination / name).exists():
            write_atomically(destination / name, path.read_bytes(), durable=True)
        remove_file(source, name)


def mark_of(head: bytes, size: int) -> str:
    return f"{size}-{zlib.crc32(head):x}"


@dataclass(frozen=True)
class Loss:
    causes: Mapping[str, str] = field(default_factory=dict)  # By folder.
    areas: frozenset[str] = frozenset()  # Those known to have had telegrams there.

    def touches(self, area: str) -> bool:
        """Whether the loss concerns a river.

        With the whole store gone, or a folder whose contents were never seen, no river is known to be calm.
        """
        whole = any(PurePosixPath(BULLETINS_FOLDER).is_relative_to(folder) for folder in self.causes)
        return bool(self.causes) and (whole or not self.areas or area in self.areas)

    @property
    def findings(self) -> list[Finding]:
        way_out = _(
            "Its rivers stay as they were last built, with a caution. Bring it back, or, if it is gone on"
            " purpose, remove any link to it and run `kawaraban forget-lost`."
        )
        return [Finding(folder, joined([_("{cause}.", cause=cause), way_out])) for folder, cause in self.causes.items()]


@dataclass
class KnownTelegrams:
    telegrams: dict[str, Kept] = field(default_factory=dict)  # By name, the lost ones included.
    identities: dict[str, list[int]] = field(default_factory=dict)  # Of each folder above one: device and inode.
    lost: dict[str, str] = field(default_factory=dict)  # The cause, by folder.


def _recall(site: Path) -> KnownTelegrams | None:
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        record = json.loads((site / MEMORY_FILE).read_bytes())
        telegrams = {name: Kept(*kept) for name, kept in record["telegrams"].items()}
        return KnownTelegrams(telegrams, dict(record["identities"]), dict(record["lost"]))
    return None


def save(site: Path, memory: KnownTelegrams) -> None:
    with suppress(OSError):  # A full disk must not stop a warning, and output/ is the next witness.
        write_atomically(site / MEMORY_FILE, json.dumps(vars(memory)).encode())


def _by_folder(names: Iterable[str]) -> dict[str, list[str]]:
    """Every folder above any of the names, with the names under it. A folder comes before those inside it."""
    under = defaultdict(list)
    for name in names:
        folder = name
        while folder := folder.rpartition("/")[0]:
            under[folder].append(name)
    return dict(sorted(under.items()))


def _identity(path: Path) -> list[int]:
    with suppress(OSError):
        status = path.stat()
        return [status.st_dev, status.st_ino]
    return []


def _is_emptied(path: Path, telegrams: int) -> bool:
    """Whether a folder that held so many telegrams is now empty.

    Its identity cannot tell, as a folder made anew can get the old one's inode.
    """
    if telegrams < 2:
        return False
    names = chain.from_iterable(files for _, _, files in os.walk(path, followlinks=True))
    return not any(name.lower().endswith(".xml") for name in names)


def is_dangling(path: Path) -> bool:
    return os.path.lexists(path) and not os.path.exists(path)  # noqa: PTH110 - Path.exists can raise


def _unreachable(path: Path) -> str | None:
    try:
        os.scandir(path).close()
    except FileNotFoundError:
        return DANGLING if path.is_symlink() else _("is gone")
    except OSError as error:
        return _("cannot be listed: {cause}", cause=system_cause(error))
    return None


def _unsound(path: Path, identity: list[int] | None) -> str | None:
    if cause := _unreachable(path):
        return cause
    if identity and identity != _identity(path):
        return _("is not the folder that held the telegrams, as when a disk is not mounted")
    return None


def published_telegrams(site: Path) -> dict[str, str]:
    """The copies in output/, by their names in the site, each with its area."""
    found = {}
    for path in Output(site / OUTPUT_FOLDER).listed():
        bulletin = addresses.bulletin_of(path)
        if bulletin and addresses.is_telegram(path):
            found[f"{OUTPUT_FOLDER}/{path}"] = bulletin[0]
        elif family := family_of_copy(path):
            found[f"{OUTPUT_FOLDER}/{path}"] = family.name
    return found


def _mark_of_file(path: Path) -> str:
    with suppress(OSError):
        data = path.read_bytes()
        return mark_of(data[:MARK_BYTES], len(data))
    return ""


def _deduced(site: Path, present: Mapping[str, Kept], faults: Mapping[str, str]) -> KnownTelegrams:
    """The known telegrams of a site with no memory, from what it last built.

    A single telegram that is gone may have been removed.
    """
    marks, areas = {kept.mark for kept in present.values()}, {kept.area for kept in present.values()}
    for spool in SPOOL_FOLDERS:  # These were built and are not in the folder, but they have not gone from it.
        marks.update(map(_mark_of_file, (site / spool).rglob("*.xml")))
    gone = {}
    for name, area in published_telegrams(site).items():
        mark = _mark_of_file(site / name)
        if mark and mark not in marks:
            gone[name] = Kept(area, mark)
    folder = min(faults, default=BULLETINS_FOLDER)
    cause = faults.get(folder) or _unreachable(site / folder)
    if not cause and sum(kept.area not in areas for kept in gone.values()) > 1:
        cause = _EMPTIED
    if not cause:
        return KnownTelegrams()
    telegrams = {f"{folder}/{name.replace('/', '_')}": kept for name, kept in gone.items()}
    return KnownTelegrams(telegrams, lost={folder: cause})


def _lost_with(site: Path, memory: KnownTelegrams, gone: Sequence[str], faults: Mapping[str, str]) -> dict[str, str]:
    """The topmost folder at fault above each telegram that is gone, with the cause."""
    if not gone:
        return {}
    causes: dict[str, str] = {name: DANGLING for name in gone if is_dangling(site / name)}
    for folder in _by_folder(gone):
        cause = faults.get(folder) or _unsound(site / folder, memory.identities.get(folder))
        if not cause and folder in memory.lost:
            cause = _EMPTIED if memory.lost[folder] == _EMPTIED else _("still lacks telegrams that vanished from it")
        if cause and not _is_under(folder, causes):
            causes[folder] = cause
    held = _by_folder(memory.telegrams)
    for folder in _by_folder(name for name in gone if not _is_under(name, causes)):
        is_new = _is_under(folder, [BULLETINS_FOLDER]) and not _is_under(folder, causes)
        if is_new and _is_emptied(site / folder, len(held[folder])):
            causes[folder] = _EMPTIED
    return causes


def _is_under(name: str, folders: Iterable[str]) -> bool:
    return any(name == folder or name.startswith(f"{folder}/") for folder in folders)


def take_stock(
    site: Path, present: Mapping[str, Kept], faults: Mapping[str, str]
) -> tuple[Loss, KnownTelegrams | None]:
    """`faults` are the folders that a scan could not enter. Also returns what to save after a build, if it differs."""
    recalled = _recall(site)
    memory = recalled or _deduced(site, present, faults)
    marks = {kept.mark for kept in present.values()}
    gone = [name for name, kept in memory.telegrams.items() if name not in present and kept.mark not in marks]
    causes = _lost_with(site, memory, gone, faults)
    lost = {name: memory.telegrams[name] for name in gone if _is_under(name, causes)}
    unseen = {folder: cause for folder, cause in faults.items() if not _is_under(folder, causes)}
    loss = Loss(causes | unseen, frozenset(kept.area for kept in lost.values() if kept.area))

    one_a_folder = {name.rpartition("/")[0]: name for name in present}
    identities = {folder: _identity(site / folder) for folder in _by_folder(one_a_folder.values())}
    identities |= {folder: known for folder, known in memory.identities.items() if _is_under(folder, causes)}
    updated = KnownTelegrams({**present, **lost}, identities, causes)
    return loss, None if updated == recalled else updated


def is_in_doubt(site: Path) -> bool:
    """Whether a folder of telegrams is lost, or the next build may find it so. It looks at the disk afresh."""
    memory = _recall(site)
    if memory is None:  # The last build is the only witness.
        memory, published, store = KnownTelegrams(), published_telegrams(site), site / BULLETINS_FOLDER
        if published and (_unreachable(store) or _is_emptied(store, len(published))):
            return True
    for folder, names in _by_folder(memory.telegrams).items():
        if _unsound(site / folder, memory.identities.get(folder)) or _is_emptied(site / folder, len(names)):
            return True
    return bool(memory.lost) or any(map(is_dangling, (site / BULLETINS_FOLDER, (site / BULLETINS_FOLDER).parent)))


def forget_lost(site: Path) -> None:
    """The next build takes the folders as they are."""
    write_atomically(site / MEMORY_FILE, json.dumps(vars(KnownTelegrams())).encode())
