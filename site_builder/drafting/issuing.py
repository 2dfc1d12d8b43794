"""`issue`: from a draft file to a stored telegram."""

from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from site_builder.drafting.compose import Proposal, propose
from site_builder.drafting.draft_file import Draft, DraftFault, StationDraft, read_draft, toml_lines, toml_tables
from site_builder.drafting.flood_so_far import Decision
from site_builder.drafting.phrases import Case
from site_builder.drafting.river_office import RiverOffice, open_office
from site_builder.drafting.telegram_writer import write_telegram
from site_builder.findings import InputError
from site_builder.flood.bulletin import Bulletin, Status
from site_builder.flood.criteria import judge
from site_builder.flood.gauging import CLOCK_SLACK
from site_builder.flood.river import River
from site_builder.messages import _, joined
from site_builder.pipeline.river_files import ISSUED_FOLDER
from site_builder.publish.atomic import write_atomically
from site_builder.publish.locks import locked
from site_builder.sources.config.settings import WORK_FOLDER
from site_builder.sources.telegram import attachments_folder, parse_telegram, sidecar_path
from site_builder.sources.telegram.stored import ATTACHMENT_SUFFIXES
from site_builder.sources.text import read_bytes

DEFAULT_ATTACHMENT_BYTES = 300_000  # The lower of the limits in the procedures, for a river that states none.


class Overtaken(InputError):
    """The draft no longer follows the current bulletin."""


class Prepared(NamedTuple):
    office: RiverOffice
    path: Path
    proposal: Proposal
    bulletin: Bulletin  # As its telegram reads back.
    telegram: bytes
    attachments: dict[str, bytes]


def prepare(site: Path, path: Path, now: datetime | None, name: str = "", previewing: bool = False) -> Prepared:
    """Everything but storing it."""
    name = name or str(path)
    draft = read_draft(path, name)
    office = open_office(site, draft.river)
    now = office.settings.clock(now)
    if draft.kind is Status.REAL and not (office.may_issue or previewing):
        cause = _(
            "only 訓練 may be issued here. For 正規, site.toml must name its operator as issuing_office, "
            "among the river's issuers, and not be a drill."
        )
        raise InputError(name, cause)
    current = office.timeline(draft.kind).current
    if (current.bulletin.stamp if current else "") != draft.follows:
        since = f"第{current.bulletin.serial}号 ({current.bulletin.issued_at:%Y-%m-%d %H:%M})" if current else ""
        cause = _("is overtaken: the current bulletin is now {since}. Make a new draft.", since=since or _("none"))
        raise Overtaken(name, cause)
    office.require_sound_river_file()
    if office.unread_since(current.bulletin.sent_at if current else None):
        raise InputError(name, _("a newer telegram for this river cannot be read. `kawaraban check` names it."))
    if draft.kind is Status.REAL and draft.observed_at > now + CLOCK_SLACK:
        cause = _("its observation, {time:%Y-%m-%d %H:%M}, lies in the future.", time=draft.observed_at)
        raise InputError(name, cause)
    try:
        proposal = propose(office, draft, now)
    except DraftFault as fault:
        raise InputError(name, str(fault)) from None
    if proposal.bulletin is None:
        raise Overtaken(name, _("no bulletin is due at these levels. To issue one, give a station an override."))
    if proposal.slips and not previewing:
        raise InputError(name, joined(proposal.slips, "\n"))
    telegram = write_telegram(proposal.bulletin, office.places)
    read_back = replace(parse_telegram(telegram, name, office.places), extraordinary=draft.is_extraordinary)
    if replace(read_back, digest="") != proposal.bulletin:
        fields = [each for each in Bulletin.__slots__ if getattr(read_back, each) != getattr(proposal.bulletin, each)]
        fields.remove("digest")
        cause = _(
            "its telegram would not read back the same ({fields}), so it is not issued.", fields=", ".join(fields)
        )
        raise InputError(name, cause)
    return Prepared(office, path, proposal, read_back, telegram, read_attachments(office, draft, path.parent))


def read_attachments(office: RiverOffice, draft: Draft, folder: Path) -> dict[str, bytes]:
    limit = office.river.criteria.attachment_bytes or DEFAULT_ATTACHMENT_BYTES
    files: dict[str, bytes] = {}
    for each in draft.attachments:
        path = folder / each
        if not each.lower().endswith(ATTACHMENT_SUFFIXES) or path.name.startswith(".") or ":" in path.name:
            raise InputError(path.name, _("an attachment must be a PDF, PNG, JPEG or GIF file with a plain name."))
        if path.name in files:
            raise InputError(path.name, _("two attachments have this name."))
        files[path.name] = read_bytes(path, path.name, limit)
    if (size := sum(map(len, files.values()))) > limit:
        cause = _(
            "are {size:,} bytes together, and {river}'s limit is {limit:,}.",
            size=size,
            river=office.river.name,
            limit=limit,
        )
        raise InputError("、".join(files), cause)
    return files


def _decision(case: Case, given: StationDraft, river: River) -> Decision:
    # An override that raises a level is a floor for later bulletins. One that lowers it is for this bulletin alone.
    is_raised = bool(given.damage) or given.override > judge(case.facts, river.criteria).level
    floor = given.minimum
    if given.override:
        floor = given.override if is_raised else 0
    return Decision(
        station=given.name,
        level=int(case.verdict.level),
        rule=case.verdict.rule.name.lower(),
        reason=given.reason,
        minimum=floor,
        damage=given.damage or None,
    )


def store(prepared: Prepared, folder: str = ISSUED_FOLDER) -> Path:
    """Store what was shown to the editor, unless another bulletin has come while they read it."""
    site, bulletin, draft = prepared.office.site, prepared.bulletin, prepared.proposal.draft
    path = site / folder / f"{bulletin.sent_at.astimezone(UTC):%Y%m%d%H%M%S}_{bulletin.area}_{bulletin.serial}.xml"
    given = {each.name: each for each in draft.stations}
    decisions = [
        _decision(case, given[case.facts.station.name], prepared.office.river) for case in prepared.proposal.cases
    ]
    top = {"format": 1, "issued_by": prepared.office.settings.operator, "extraordinary": draft.is_extraordinary}
    if any(station.damage for station in draft.stations):
        top["rain_passed"] = draft.extraordinary
    lines = toml_lines(top | {"attachments": list(prepared.attachments)})
    lines += [*toml_tables("decisions", decisions), *toml_tables("flooding", draft.flooding), ""]
    with locked(site / WORK_FOLDER / "issue.lock"):
        prepare(site, prepared.path, bulletin.sent_at)
        if path.exists():
            raise InputError(path, _("exists already. Issue again in a second."))
        # The telegram comes last: once it is there, a watcher publishes it.
        for name, data in prepared.attachments.items():
            write_atomically(attachments_folder(path) / name, data, durable=True)
        write_atomically(sidecar_path(path), "\n".join(lines).encode(), durable=True)
        write_atomically(path, prepared.telegram, durable=True)
    return path
