"""The second step: a draft with its reasons, its wording to rewrite, and the last bulletin beside it."""

from contextlib import suppress

from starlette.responses import RedirectResponse, Response

from site_builder.drafting.compose import Proposal, is_own_wording, propose
from site_builder.drafting.draft_file import Draft, DraftFault
from site_builder.drafting.explanation import work_to_start
from site_builder.drafting.flood_so_far import recall
from site_builder.drafting.issuing import Overtaken, prepare
from site_builder.drafting.river_office import DRAFTS_FOLDER
from site_builder.findings import InputError
from site_builder.messages import JAPANESE, translate
from site_builder.web.desk.bulletins import proposal_view
from site_builder.web.desk.bulletins.drafts import Opened, Wording, open_draft, put_away, require_sound, reworded
from site_builder.web.desk.safe_saving import OVERWRITE, require_unchanged, save_text
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.submission import Form, Refused


def _is_overtaken(opened: Opened) -> bool:
    return recall(opened.office, opened.draft.kind).follows != opened.draft.follows


def _proposal(desk: Desk, opened: Opened) -> tuple[Proposal | None, str]:
    """The proposal, with what keeps it from being issued, if anything does. Its levels are worth showing even then."""
    try:
        return prepare(desk.site, opened.path, desk.now(), opened.file).proposal, ""
    except InputError as error:
        obstacle, is_not_due = translate(error.finding.message, JAPANESE), isinstance(error, Overtaken)
    with suppress(DraftFault):
        proposal = propose(opened.office, opened.draft, desk.now())
        # With a threshold or a telegram unread, nobody can say that nothing is due.
        if proposal.bulletin or is_not_due:
            return proposal, obstacle
    return None, obstacle


def _wording_fields(draft: Draft) -> dict[str, str]:
    texts = {f"text_{station.name}": station.text for station in draft.stations}
    return {"headline": draft.headline, "notice": draft.notice, **texts}


def show(desk: Desk, form: Form) -> Response:
    try:
        open_draft(desk, form.text("name"))
    except InputError as error:
        if not error.finding.path.startswith(DRAFTS_FOLDER):
            raise
        return RedirectResponse(address("mend", file=error.finding.path), 303)
    return again(desk, form)


def again(desk: Desk, form: Form) -> Response:
    opened = open_draft(desk, form.text("name"))
    office = opened.office
    if _is_overtaken(opened):
        changes = _changes(form, opened.draft)
        return desk.page(
            "bulletins/overtaken",
            form,
            river=office.river,
            memory=recall(office, opened.draft.kind),
            can_go_on=not opened.draft.correction,
            unsaved=list(filter(None, (changes.headline, *changes.texts.values(), changes.notice))),
        )
    proposal, obstacle = _proposal(desk, opened)
    draft = proposal.draft if proposal else opened.draft
    saved = _wording_fields(draft)
    form.values = Form.of(saved | {"version": opened.version}).values | form.values
    bulletin = proposal and proposal.bulletin
    last = proposal and proposal_view.last_bulletin(office, proposal)
    return desk.page(
        "bulletins/review",
        form,
        river=office.river,
        draft=draft,
        bulletin=bulletin,
        is_due=bool(bulletin) or proposal is None,
        obstacle=obstacle,
        work=work_to_start(proposal, office.river) if proposal else "",
        advice=proposal_view.cautions(proposal, office.river, desk.now()) if proposal else [],
        stations=proposal_view.station_views(office, proposal) if proposal and not draft.is_report_alone else [],
        last=last and last.bulletin,
        differences=proposal_view.differences(last, proposal, bulletin) if proposal and bulletin and last else [],
        rewritten=[name for name, text in saved.items() if name != "notice" and is_own_wording(draft, text)],
        theirs="\n".join(filter(None, saved.values())),
        version=opened.version,
    )


def _changes(form: Form, draft: Draft) -> Wording:
    def typed(field: str, saved: str) -> str | None:
        text = form.text(field).strip()
        return text if field in form.values and text != saved.strip() else None

    texts = {}
    for station in draft.stations:
        if (text := typed(f"text_{station.name}", station.text)) is not None:
            texts[station.name] = text
    return Wording(typed("headline", draft.headline), typed("notice", draft.notice), texts)


def save(desk: Desk, form: Form) -> Response:
    """Every button of the screen saves the wording first, so that none loses it."""
    opened = open_draft(desk, form.text("name"))
    name = opened.path.name
    if _is_overtaken(opened):
        raise Refused("この画面を開いた後に、この河川の洪水予報が発表されました。", status=409)
    require_unchanged(form, opened.version)
    onward = {"confirm": address("issue", name=name), "levels": address("levels", draft=name)}
    then = onward.get(form.line("action"), address("draft", name=name))
    proposal, _ = _proposal(desk, opened)
    changes = _changes(form, proposal.draft if proposal else opened.draft)
    if changes == Wording(None, None, {}):
        return RedirectResponse(then, 303)
    text = reworded(opened.path, changes)
    require_sound(text, opened.office, desk.now())
    save_text(opened.path, text)
    return desk.done("下書きの文を保存しました", opened.office.river.name, opened.file, then)


def discard(desk: Desk, form: Form) -> Response:
    opened = open_draft(desk, form.text("name"))
    if opened.version not in (form.line("version"), form.line(OVERWRITE)):
        raise Refused("この画面を開いた後に、ほかの人が下書きを変更しました。開き直して確かめてください。", status=409)
    put_away(opened.path)
    return desk.done("下書きを捨てました", opened.office.river.name, opened.file, address("rivers"))
