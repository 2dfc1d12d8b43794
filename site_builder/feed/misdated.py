"""Records the misdated telegrams that were saved by hand, so that their dates do not come true in time.

Those that come from the feed are recorded as they arrive, by `Intake`.
"""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from hashlib import sha256
from pathlib import Path

from site_builder.families.registry import recognise
from site_builder.feed.spool import every_root, storage_root, store
from site_builder.feed.storing import FEED_FOLDER
from site_builder.findings import Finding, FindingKind
from site_builder.flood.clock import JST
from site_builder.flood.dating import is_ahead
from site_builder.pipeline.engine.inventory import head_of
from site_builder.pipeline.engine.lost_folders import outside_spool
from site_builder.sources.config.settings import read_settings
from site_builder.sources.feed import Entry
from site_builder.sources.telegram import TELEGRAM_LIMIT, clue_from
from site_builder.sources.telegram.records import misdated_name, misdated_toml
from site_builder.sources.telegram.warnings import HEAD_SIZE
from site_builder.sources.text import printable


def record_misdated_files(site: Path, findings: Iterable[Finding], now: datetime) -> None:
    """`findings` are a build's. `now` must be the real time, and never one that is being replayed."""
    for finding in findings:
        is_from_the_feed = outside_spool(finding.path).startswith(f"{FEED_FOLDER}/")
        if finding.kind is FindingKind.MISDATED and not is_from_the_feed:
            with suppress(OSError):  # The file is reported, and the next build tries again.
                _record(site, finding.path, now)


def record_after_a_build_by_hand(site: Path, findings: Iterable[Finding], given: datetime | None) -> None:
    """`given` is `--now`. A build at a time of its own may be a replay, in which later telegrams are not misdated."""
    misdated = [finding for finding in findings if finding.kind is FindingKind.MISDATED]
    if misdated and given is None and read_settings(site)[0].now is None:
        record_misdated_files(site, misdated, datetime.now(JST))


def _record(site: Path, file: str, now: datetime) -> None:
    data = head_of(site / file, TELEGRAM_LIMIT)
    clue, recognised = clue_from(data, file), recognise(data[:HEAD_SIZE], file)
    owner = recognised[0].name if recognised else clue.area
    if not (owner and clue.sent_at and is_ahead(clue.sent_at, now)):
        return
    saved_at = datetime.fromtimestamp((site / file).stat().st_mtime, JST)
    if is_ahead(saved_at, datetime.now(JST)):  # The clock has gone back since, as after a start with a flat battery.
        return
    name = misdated_name(owner, f"saved-{sha256(data).hexdigest()[:10]}")
    if not any((top / name).exists() for top in every_root(site)):
        store(site, storage_root(site), name, misdated_toml(Entry(printable(file), sent_at=clue.sent_at)))
