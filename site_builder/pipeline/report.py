"""What a build tells its caller."""

from collections.abc import Sequence
from dataclasses import dataclass

from site_builder.findings import Finding
from site_builder.flood.municipality import Municipality
from site_builder.flood.summary import RiverSummary
from site_builder.flood.warnings import WarningTelegram
from site_builder.messages import _, joined
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import Inventory
from site_builder.pipeline.engine.units import Run
from site_builder.pipeline.records import missing_findings
from site_builder.pipeline.scope import Scope
from site_builder.pipeline.stages import content
from site_builder.pipeline.stages.overviews import Rivers, Towns
from site_builder.pipeline.stages.weather import Warnings
from site_builder.sources.config.settings import SETTINGS_FILE, Settings

_NEAR_LIMIT = 0.95  # A site for all of Japan has nine tenths of the default limit before its first telegram.


@dataclass(frozen=True)
class Report:
    findings: list[Finding]
    rivers: list[RiverSummary]
    files: int
    written: int
    removed: int
    warned_towns: int | None = None  # Under a weather warning; None where the site does not follow them.
    warning_telegrams: Sequence[WarningTelegram] = ()
    towns: Sequence[Municipality] = ()

    @property
    def faults(self) -> list[Finding]:
        return [each for each in self.findings if not each.note]


def report_of(
    run: Run,
    context: Context,
    inventory: Inventory,
    scope: Scope,
    rivers: Rivers,
    towns: Towns,
    warnings: Warnings,
    languages: list[str],
) -> Report:
    paths = run.paths
    findings = {*context.findings, *inventory.all_findings(), *scope.findings}
    for unit in run.used.values():
        findings.update(unit.findings)
    findings.update(content.check_references(context, paths, languages, run.now))
    findings.update(_near_limit(paths, context.settings))
    summaries = [unit.value.summary for unit in rivers.values()]
    findings.update(missing_findings(context.site, inventory, summaries))
    warned = None if warnings.towns is None else sum(1 for unit in towns.values() if unit.value.town.warnings)
    counts = len(paths), run.written, run.removed, warned
    return Report(
        sorted(findings), summaries, *counts, warnings.telegrams, [unit.value.town for unit in towns.values()]
    )


def _near_limit(paths: set[str], settings: Settings) -> list[Finding]:
    files = len(paths)
    if not settings.file_limit or files < settings.file_limit * _NEAR_LIMIT:
        return []
    message = _(
        "the site has {files:,} files, and some hosts allow {limit:,}. Set history_limit to keep "
        "fewer old bulletins' pages, or file_limit = 0 if your host has no cap.",
        files=files,
        limit=settings.file_limit,
    )
    if any(path.startswith("shelters/") for path in paths):
        message = joined(
            [message, _("Each list of shelters has a page in each language, so fewer languages also help.")]
        )
    return [Finding(SETTINGS_FILE, message, note=True)]
