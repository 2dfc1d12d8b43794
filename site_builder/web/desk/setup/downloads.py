"""The screen that gets JMA's table of rivers and GSI's lists of shelters, or takes them from files."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from starlette.responses import RedirectResponse, Response

from site_builder.findings import Finding
from site_builder.messages import Message
from site_builder.network.origins import desk_mirror
from site_builder.setup.gsi_downloads import GSI, import_from_gsi
from site_builder.setup.importing import Imported, import_data
from site_builder.setup.jma_downloads import JMA, TABLE, import_from_jma
from site_builder.sources.rivers.stored_table import read_river_table
from site_builder.sources.shelters import SHELTERS_FOLDER
from site_builder.web.desk import act_log
from site_builder.web.desk.jobs import BackgroundJob
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.setup.fields import start_job
from site_builder.web.desk.submission import Form, Refused

_SCREEN = "setup/data"


@dataclass(frozen=True, kw_only=True)
class ImportSummary:
    faults: list[Finding]
    notes: list[Finding]
    news: list[str]
    changed_files: int


def has_river_table(site: Path) -> bool:
    return read_river_table(site)[0].complete


def towns_with_shelters(site: Path) -> int:
    return len(list((site / SHELTERS_FOLDER).glob("*.json")))


def show(desk: Desk, form: Form) -> Response:
    return desk.page(
        _SCREEN,
        form,
        job=desk.jobs.get(_SCREEN),
        has_table=has_river_table(desk.site),
        towns_with_shelters=towns_with_shelters(desk.site),
        table_url=JMA + TABLE.path,
    )


def download(desk: Desk, form: Form) -> Response:
    def work(job: BackgroundJob) -> ImportSummary:
        rivers = import_from_jma(desk.site, desk_mirror() or JMA, job.progress.append)
        shelters = import_from_gsi(desk.site, desk_mirror() or GSI, job.progress.append)
        return _summary(desk.site, "気象庁と国土地理院", rivers, shelters)

    start_job(desk, _SCREEN, work)
    return RedirectResponse(address(_SCREEN), 303)


def upload(desk: Desk, form: Form) -> Response:
    files = [(each.name, each.data) for each in form.uploads("files")]
    if not files:
        raise Refused("取り込むファイルを選んでください。", "files")

    def work(job: BackgroundJob) -> ImportSummary:
        imported = Imported()
        import_data(desk.site, files, imported)
        return _summary(desk.site, "、".join(name for name, _data in files), imported)

    start_job(desk, _SCREEN, work)
    return RedirectResponse(address(_SCREEN), 303)


def _summary(site: Path, source: str, *imports: Imported) -> ImportSummary:
    findings = [_without_command(finding) for each in imports for finding in each.findings]
    changed = [name for each in imports for name in (*each.created, *each.completed, *each.renewed)]
    if changed:
        with suppress(OSError):
            act_log.record(site, "データを取り込みました", source, changed[0])
    return ImportSummary(
        faults=[finding for finding in findings if not finding.note],
        notes=[finding for finding in findings if finding.note],
        news=[line for each in imports for line in each.shelter_news],
        changed_files=len(changed),
    )


def _without_command(finding: Finding) -> Finding:
    """A failed download's advice is a command to type. The screen has its own way to take a file."""
    message = finding.message
    if isinstance(message, Message) and "advice" in message.values:
        return finding._replace(message=Message(message.template, **{**message.values, "advice": ""}))
    return finding
