"""The last step: the bulletin as it will be read, and the button that issues it."""

from dataclasses import replace
from hashlib import sha256

from starlette.responses import RedirectResponse, Response

from site_builder.drafting.explanation import marked_title, repeats_last
from site_builder.drafting.issuing import Prepared, prepare, store
from site_builder.findings import InputError
from site_builder.flood.bulletin import Status
from site_builder.web.desk.bulletins import review
from site_builder.web.desk.bulletins.drafts import open_draft
from site_builder.web.desk.bulletins.proposal_view import cautions
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.submission import Form, Refused


def _prepared(desk: Desk, form: Form) -> Prepared:
    opened = open_draft(desk, form.text("name"))
    return prepare(desk.site, opened.path, desk.now(), opened.file)


def _as_read(prepared: Prepared) -> str:
    """A digest of all that the editor confirms. Only its time may change before it is issued."""
    at = prepared.proposal.draft.observed_at
    timeless = replace(prepared.bulletin, sent_at=at, issued_at=at, digest="", floodwater=())
    return sha256(repr((timeless, prepared.proposal.draft, prepared.attachments)).encode()).hexdigest()[:24]


def _is_published(prepared: Prepared) -> bool:
    return prepared.bulletin.status is Status.REAL or prepared.office.settings.drill


def show(desk: Desk, form: Form) -> Response:
    try:
        prepared = _prepared(desk, form)
    except InputError:  # That screen says why.
        if form.problems:
            return review.again(desk, Form({"name": form.all("name")}, problems=form.problems))
        return RedirectResponse(address("draft", name=form.text("name")), 303)
    return desk.page(
        "bulletins/confirm",
        form,
        bulletin=prepared.bulletin,
        attachments=list(prepared.attachments),
        advice=cautions(prepared.proposal, prepared.office.river, desk.now()),
        as_read=_as_read(prepared),
        is_published=_is_published(prepared),
        is_report_alone=prepared.proposal.draft.is_report_alone,
        is_repeat=repeats_last(prepared.proposal),
    )


def issue(desk: Desk, form: Form) -> Response:
    prepared = _prepared(desk, form)
    bulletin = prepared.bulletin
    if form.line("as_read") != _as_read(prepared):
        raise Refused("内容が変わったため、発表していません。下の内容を、もう一度確かめてください。", status=409)
    if repeats_last(prepared.proposal) and not form.line("repeat"):
        raise Refused("前の号と同じ観測値・レベルです。それでも次の号を出すときは、印を付けてください。", "repeat")
    if bulletin.status is Status.REAL and not form.line("agreed"):
        raise Refused("共同発表の官署と確認したら、印を付けてください。", "agreed")
    file = store(prepared).relative_to(desk.site).as_posix()
    then = address("river", river=bulletin.area, issued=bulletin.stamp)
    subject = marked_title(bulletin)
    return desk.done("発表しました", subject, file, then, public=_is_published(prepared))
