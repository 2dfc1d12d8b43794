"""The PDFs that `pdf` prints, as downloads."""

import threading
from pathlib import Path
from tempfile import TemporaryDirectory

from starlette.responses import Response

from site_builder.drafting import pdf
from site_builder.drafting.draft_file import status_word
from site_builder.drafting.issuing import prepare
from site_builder.drafting.river_office import RiverOffice
from site_builder.web.desk.bulletins import rivers
from site_builder.web.desk.bulletins.drafts import office_of, open_draft
from site_builder.web.desk.screen import Desk, download
from site_builder.web.desk.submission import Form, NotFound, Problem

_PRINTER = threading.Lock()  # One Chromium at a time, however often the link is clicked.


def _printed(office: RiverOffice, html: str, title: str) -> Response:
    with _PRINTER, TemporaryDirectory(prefix="kawaraban-desk-") as folder:
        path = Path(folder, "form.pdf")
        pdf.print_pdf(html, path, office.settings.chromium)
        return download(path.read_bytes(), f"{office.river.name}_{title}.pdf", "application/pdf")


def bulletin(desk: Desk, form: Form) -> Response:
    office = office_of(desk, form)
    for found in office.loaded.bulletins:
        if found.stamp == form.line("stamp"):
            html = pdf.form_html(office, found, check_sheet=bool(form.line("check_sheet")))
            return _printed(office, html, f"{found.issued_at:%Y%m%d}_第{found.serial}号_{status_word(found.status)}")
    raise NotFound


def draft(desk: Desk, form: Form) -> Response:
    opened = open_draft(desk, form.text("name"))
    prepared = prepare(desk.site, opened.path, desk.now(), opened.file)
    return _printed(prepared.office, pdf.draft_html(prepared), f"第{prepared.bulletin.serial}号_案")


def worksheet(desk: Desk, form: Form) -> Response:
    office = office_of(desk, form)
    return _printed(office, pdf.worksheet_html(office), "緊急版の作業用紙")


def exchange(desk: Desk, form: Form) -> Response:
    office = office_of(desk, form)
    return _printed(office, pdf.exchange_html(office), "交換する資料")


def zone_notice(desk: Desk, form: Form) -> Response:
    office = office_of(desk, form)
    if not (form.line("place") or office.zone(form.line("zone")).place):
        form.problems.append(Problem("氾濫した地区を入力してください。", "place"))
        return rivers.show(desk, form)
    html = pdf.zone_notice_html(office, form.line("zone"), form.line("place"), desk.now(), not form.line("real"))
    return _printed(office, html, "区域の通知")
