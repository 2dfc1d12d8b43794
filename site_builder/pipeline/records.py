"""A site's records of missing telegrams and of the operator's closings, and what they ask of the operator."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from site_builder import addresses
from site_builder.findings import Finding, InputError
from site_builder.flood.clock import iso
from site_builder.flood.records import Closure
from site_builder.flood.summary import RiverSummary
from site_builder.flood.verdict import Caveat, State
from site_builder.messages import _
from site_builder.pages.exports.heartbeat import FeedStatus
from site_builder.pipeline.engine.inventory import InputKind, Inventory, Stamps
from site_builder.sources.telegram.records import (
    CLOSED_SUFFIX,
    MISDATED_FOLDER,
    MISSING_FOLDER,
    MISSING_SUFFIX,
    NO_RIVER,
    closure_subject,
    closure_toml,
    read_closure,
    record_named,
)

_MOST_PROBLEMS = 20


def records_by_area(inventory: Inventory) -> dict[str, Stamps]:
    found: dict[str, Stamps] = {}
    for name, stamp in inventory.files[InputKind.SIDECAR].items():
        record = record_named(name)
        if record and record.area != NO_RIVER:
            found.setdefault(record.area, {})[name] = stamp
    return found


def _of_no_river(inventory: Inventory, suffix: str) -> Iterator[tuple[str, str]]:
    """Each such record's file, and the telegram that it is about."""
    for name in sorted(inventory.files[InputKind.SIDECAR]):
        record = record_named(name)
        if record and record.area == NO_RIVER and name.endswith(suffix):
            yield name, record.subject


def given_up(site: Path, inventory: Inventory) -> set[str]:
    """The missing telegrams of no known river that the operator has closed."""
    telegrams = set()
    for name, telegram in _of_no_river(inventory, CLOSED_SUFFIX):
        with suppress(InputError):  # Then the telegram is still reported as missing.
            read_closure(site / name, name)
            telegrams.add(telegram)
    return telegrams


def unplaced_missing(site: Path, inventory: Inventory) -> list[str]:
    """The missing telegrams that may be of any river."""
    closed = given_up(site, inventory)
    return [telegram for _, telegram in _of_no_river(inventory, MISSING_SUFFIX) if telegram not in closed]


def closure_files(area: str, closures: Iterable[Closure]) -> dict[str, bytes]:
    """Published, so that a standby can recover them."""
    return {addresses.closure(area, closure_subject(closure)): closure_toml(closure) for closure in sorted(closures)}


def came_misdated(sent_at: datetime) -> str:
    return _(
        "is dated {time}, which was still to come when it arrived, so it lowers nothing. If it is the issuer's last"
        " word, remove its record from {folder}.",
        time=iso(sent_at),
        folder=MISDATED_FOLDER,
    )


def _unplaced_problem(telegram: str) -> str:
    return _(
        "a telegram is missing and its river cannot be told. Save a copy under content/bulletins with"
        " its own name, or run `kawaraban close {telegram} --reason TEXT`",
        telegram=telegram,
    )


def _missing_problem(river: RiverSummary) -> str:
    return _(
        "a telegram of {name} ({code}) is missing. Save a copy under content/bulletins, or once it is"
        " 36 hours old run `kawaraban close {code} --reason TEXT`",
        name=river.names.name,
        code=river.code,
    )


def _missing_problems(site: Path, inventory: Inventory, rivers: Iterable[RiverSummary]) -> list[str]:
    problems = [_unplaced_problem(telegram) for telegram in unplaced_missing(site, inventory)]
    return problems + [_missing_problem(river) for river in rivers if Caveat.MISSING in river.verdict.caveats]


def missing_findings(site: Path, inventory: Inventory, rivers: Iterable[RiverSummary]) -> list[Finding]:
    return [
        Finding(MISSING_FOLDER, _("{cause}.", cause=problem)) for problem in _missing_problems(site, inventory, rivers)
    ]


def unconfirmed_problem(river: RiverSummary) -> str:
    under = _("at level {level}", level=river.standing.level) if river.standing.level else _("under a bulletin")
    return _(
        "{name} ({code}) is unconfirmed: {under}, with no word for over 36 hours, so the bulletin "
        "that lifts it may have been missed. If the flood is over, run `kawaraban close {code} "
        "--reason TEXT`",
        name=river.names.name,
        code=river.code,
        under=under,
    )


def with_recorded_problems(
    feed: FeedStatus, site: Path, inventory: Inventory, rivers: Sequence[RiverSummary]
) -> FeedStatus:
    """The feed's status, with missing telegrams and silent rivers added.

    It comes from the files alone, so it holds for a build by hand and after the working folder is lost.
    """
    missing = _missing_problems(site, inventory, rivers)
    unconfirmed = [unconfirmed_problem(river) for river in rivers if river.standing.state is State.UNCONFIRMED]
    problems = (*feed.problems, *(missing + unconfirmed)[:_MOST_PROBLEMS])
    return feed._replace(problems=problems, incomplete=feed.incomplete or bool(missing))
