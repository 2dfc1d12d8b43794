"""What is wrong with a river's files that shows only once they are read together."""

from site_builder.findings import Finding, FindingKind
from site_builder.flood.clock import iso
from site_builder.flood.disagreements import disagreements, threshold_mismatches
from site_builder.flood.situation import Situation
from site_builder.messages import _, joined
from site_builder.pipeline.records import came_misdated
from site_builder.pipeline.river_files import Loaded, latest_relayed

_ADDRESSES_NAMED = 3


def river_findings(loaded: Loaded, situation: Situation) -> list[Finding]:
    differences = _with_threshold_mismatches(loaded, _disagreements(loaded, situation))
    return [*_misdated(loaded, situation), *_unplaced(loaded, situation), *differences]


def _misdated(loaded: Loaded, situation: Situation) -> list[Finding]:
    findings = []
    current = situation.timeline.current
    if current and not situation.dated.misdated and situation.dated.far_ahead:
        message = _(
            "is dated {time}, which is still to come. Check this machine's clock.", time=iso(current.bulletin.sent_at)
        )
        findings.append(Finding(loaded.names.get(current.bulletin.digest, current.bulletin.area), message, note=True))
    for bulletin in situation.dated.misdated:
        outcome = _("It is shown, with a caution") if bulletin.digest in situation.briefs else _("It is left out")
        message = _(
            "is dated {time}, which is still to come, so its place among the river's bulletins cannot be "
            "told. {outcome}. Check this machine's clock; if that is right, remove the file.",
            time=iso(bulletin.sent_at),
            outcome=outcome,
        )
        said = message if bulletin.sent_at > situation.now else came_misdated(bulletin.sent_at)
        findings.append(Finding(loaded.names.get(bulletin.digest, bulletin.area), said, kind=FindingKind.MISDATED))
    return findings


def _unplaced(loaded: Loaded, situation: Situation) -> list[Finding]:
    shown = situation.shown
    if shown is None or not shown.table.coverage_unknown:
        return []
    addresses = [address for station in shown.bulletin.stations for address in station.unplaced]
    addresses += [row.town.name for row in shown.table.rows if not row.town.code]
    if not addresses:
        return []
    named = "、".join(addresses[:_ADDRESSES_NAMED]) + ("…" if len(addresses) > _ADDRESSES_NAMED else "")
    message = _(
        "the municipality of {addresses} cannot be told, so each one nearby says that it may be "
        "affected. If its name is new, add it to places.toml.",
        addresses=named,
    )
    return [Finding(loaded.names.get(shown.bulletin.digest, shown.bulletin.area), message, note=True)]


def _disagreements(loaded: Loaded, situation: Situation) -> list[Finding]:
    current = situation.timeline.current
    if not loaded.file or current is None or current.bulletin.digest not in loaded.names:
        return []
    telegram = loaded.names[current.bulletin.digest]
    # Once the flood is over, the river file may simply be the newer of the two.
    past = situation.shown is None
    outcome = [] if past else [_("The bulletin is shown.")]
    return [
        Finding(
            loaded.file,
            joined([_("{difference} ({file}).", difference=difference, file=telegram), *outcome]),
            note=past,
        )
        for difference in disagreements(loaded.river, current.bulletin)
    ]


def _with_threshold_mismatches(loaded: Loaded, findings: list[Finding]) -> list[Finding]:
    """Against JMA's last word, since a bulletin that was issued here only repeats the river file's mistake."""
    bulletin = latest_relayed(loaded)
    if not loaded.file or bulletin is None:
        return findings
    mismatches = []
    for difference in threshold_mismatches(loaded.river, bulletin):
        message = _("{difference} ({file}).", difference=difference, file=loaded.names[bulletin.digest])
        same = next((finding for finding in findings if finding.message.startswith(message)), None)
        findings = [finding for finding in findings if finding is not same]
        mismatches.append((same or Finding(loaded.file, message, note=True))._replace(kind=FindingKind.THRESHOLD))
    return [*findings, *mismatches]
