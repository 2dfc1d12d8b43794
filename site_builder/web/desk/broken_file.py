"""The screen for a file that is too broken for its own form: its text, with the fault beside it."""

from starlette.responses import Response

from site_builder.drafting.draft_file import read_draft
from site_builder.drafting.river_office import DRAFTS_FOLDER
from site_builder.findings import Finding, InputError
from site_builder.sources.config.gazetteer import read_places
from site_builder.sources.config.settings import SETTINGS_FILE, Settings, load_settings
from site_builder.sources.config.toml import TOML_LIMIT
from site_builder.sources.orders import ORDERS_FOLDER, read_order_file
from site_builder.sources.rivers.reading import RIVERS_FOLDER, read_river
from site_builder.sources.text import read_text
from site_builder.web.desk.notices.file import document_names, judged
from site_builder.web.desk.orders.saved import order_names
from site_builder.web.desk.safe_saving import names_in, one_of, require_unchanged, save_text, version_of
from site_builder.web.desk.screen import Desk, address, on_trial
from site_builder.web.desk.submission import Form, NotFound, Refused


def mendable(desk: Desk) -> list[str]:
    tables = [*names_in(desk.site, RIVERS_FOLDER, (".toml",)), *names_in(desk.site, DRAFTS_FOLDER, (".toml",))]
    return [SETTINGS_FILE, *tables, *order_names(desk), *document_names(desk)]


def _faults(desk: Desk, name: str, text: str) -> list[Finding]:
    findings: list[Finding] = []
    try:
        with on_trial(text.encode()) as path:
            if name == SETTINGS_FILE:
                findings = load_settings(path, name, desk.site)[1]
            elif name.startswith(RIVERS_FOLDER):
                findings = read_river(path, name, read_places(desk.site)[0])[1]
            elif name.startswith(ORDERS_FOLDER):
                places = read_places(desk.site)[0]
                findings = list(read_order_file(path, name, desk.settings or Settings(), places).findings)
            elif name.startswith(DRAFTS_FOLDER):
                read_draft(path, name)
            else:
                findings = judged(desk, name, text)[1]
    except InputError as error:
        return [error.finding]
    return [finding for finding in findings if not finding.note]


def _saved(desk: Desk, form: Form) -> tuple[str, str]:
    name = one_of(form.text("file"), mendable(desk))
    return name, read_text(desk.site / name, name, TOML_LIMIT)


def _reported(desk: Desk, name: str, text: str) -> list[Finding]:
    built = [finding for finding in desk.previews.findings if finding.path == name and not finding.note]
    return _faults(desk, name, text) or built


def show(desk: Desk, form: Form) -> Response:
    name, text = _saved(desk, form)
    if not _reported(desk, name, text):  # This is no general editor of the site's settings.
        raise NotFound
    form.set("version", version_of(desk.site, name))
    form.set("text", text)
    return again(desk, form)


def again(desk: Desk, form: Form) -> Response:
    name, text = _saved(desk, form)
    lines = form.text("text").split("\n")
    faults = []
    for finding in _reported(desk, name, form.text("text")):
        faults.append((finding, lines[finding.line - 1] if 0 < finding.line <= len(lines) else ""))
    return desk.page("mend", form, faults=faults, theirs=text, version=version_of(desk.site, name))


def save(desk: Desk, form: Form) -> Response:
    name, text = _saved(desk, form)
    require_unchanged(form, version_of(desk.site, name))
    if not _reported(desk, name, text):
        raise Refused("このファイルの誤りは、もう直っています。", status=409)
    if not form.text("text").strip() or _faults(desk, name, form.text("text")):
        raise Refused("まだ誤りがあるため、保存していません。", "text")
    save_text(desk.site / name, form.text("text"))
    return desk.done("ファイルを直しました", name, name, address(), public=not name.startswith(DRAFTS_FOLDER))
