"""The screen that lists who is told, and sends one of them a test."""

from dataclasses import dataclass

from starlette.responses import RedirectResponse, Response

from site_builder.delivery.receipts import Receipt, receipts
from site_builder.delivery.trial_message import send_test
from site_builder.delivery.usable_recipients import has_recipients, read_roster
from site_builder.findings import InputError
from site_builder.sources.config.recipients import Recipient, Roster, Route
from site_builder.web.desk.place_picker import pickers
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.setup import recipients_file
from site_builder.web.desk.setup.fields import start_job
from site_builder.web.desk.setup.mail_server import written_server
from site_builder.web.desk.submission import Form

SCREEN = "setup/recipients"
_ROUTES = {Route.MAIL: "メール", Route.APPRISE: "チャット", Route.WEBHOOK: "Webhook"}
_RECEIPTS_SEARCHED = 1000


@dataclass(frozen=True, kw_only=True)
class RecipientRow:
    name: str
    summary: str
    is_usable: bool
    latest: Receipt | None


def roster_at(desk: Desk) -> Roster:
    try:
        return read_roster(desk.site) if has_recipients(desk.site) else Roster({}, [])
    except InputError as error:
        return Roster({}, [error.finding])


def show(desk: Desk, form: Form) -> Response:
    roster = roster_at(desk)
    faults = [finding for finding in roster.findings if not finding.note]
    document = recipients_file.read_document(desk.site)
    latest = {receipt.recipient: receipt for receipt in receipts(desk.site, limit=_RECEIPTS_SEARCHED)}
    towns, rivers = pickers(desk)
    rows = []
    for entry in recipients_file.entries_of(document):
        name = str(entry.get("name", "")).strip()
        recipient = roster.recipients.get(name)
        summary = _summary(recipient, towns.names | rivers.names) if recipient else "設定に誤りがあります。"
        is_usable = recipient is not None and not recipient.fault
        rows.append(RecipientRow(name=name, summary=summary, is_usable=is_usable, latest=latest.get(name)))
    return desk.page(
        SCREEN, form, rows=rows, faults=faults, server=written_server(document).host, job=desk.jobs.get(SCREEN)
    )


def _summary(recipient: Recipient, names: dict[str, str]) -> str:
    subjects = []
    if recipient.places:
        places = "、".join(names.get(code, code) for code in recipient.places)
        subjects.append(f"{places}のレベル{recipient.from_level}以上")
    if recipient.operator:
        subjects.append("サイトの更新の停止")
    return f"{_ROUTES[recipient.route]}：{'、'.join(subjects) or '知らせる内容がありません'}"


def test(desk: Desk, form: Form) -> Response:
    start_job(desk, SCREEN, lambda _job: send_test(desk.site, form.line("name")))
    return RedirectResponse(address(SCREEN), 303)
