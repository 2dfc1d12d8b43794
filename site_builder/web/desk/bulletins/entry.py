"""The first step: the levels and whatever goes with them, to a draft file."""

from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from starlette.responses import Response

from site_builder.drafting.compose import is_own_wording
from site_builder.drafting.draft_file import Draft
from site_builder.drafting.explanation import shown, what_was_read
from site_builder.drafting.flood_so_far import FloodSoFar, recall
from site_builder.drafting.issuing import read_attachments
from site_builder.drafting.levels_file import Values
from site_builder.drafting.new_draft import (
    Request,
    corrects_report_alone,
    levels_of_current,
    make_draft,
    no_levels,
    questions,
)
from site_builder.drafting.river_office import DRAFTS_FOLDER, RiverOffice
from site_builder.findings import InputError
from site_builder.flood.bulletin import Status
from site_builder.flood.river import River
from site_builder.publish.atomic import write_atomically
from site_builder.web.desk.bulletins import additions, grid
from site_builder.web.desk.bulletins.drafts import Opened, Wording, office_of, open_draft, put_away, reworded
from site_builder.web.desk.safe_saving import save_text
from site_builder.web.desk.screen import Desk, address, download
from site_builder.web.desk.submission import Form, NotFound, Problem, Refused

_MORE_ROWS = 3
_RAIN_AGAIN = "この下書きの雨量は、流域や期間がこの画面の欄に合いません。入力し直してください。"


def _status(office: RiverOffice, form: Form) -> Status:
    return Status.REAL if office.may_issue and form.line("real") else Status.DRILL


def _memory(office: RiverOffice, form: Form) -> FloodSoFar:
    return recall(office, _status(office, form), bool(form.line("correct")))


def _level_fields(river: River, levels: dict[str, Values]) -> dict[str, str]:
    if grid.fits_the_grid(levels):
        return grid.filled_grid(river, levels)
    return {"source": grid.LevelsSource.PASTED, grid.LevelsSource.PASTED: grid.as_pasted(levels)}


def show(desk: Desk, form: Form) -> Response:
    if form.text("draft"):
        return again(desk, _form_of(desk, open_draft(desk, form.text("draft"))))
    office = office_of(desk, form)
    office.require_sound_river_file()
    levels = grid.blank_grid(desk.now())
    if form.line("correct"):
        _require_correctable(office, form)
        if corrects_report_alone(office, not form.line("real")):
            form.set("report", "yes")
        with suppress(InputError):  # A simplified bulletin has no values to start from.
            levels = _level_fields(office.river, levels_of_current(office, not form.line("real")))
    chosen = {name: form.line(name) for name in ("river", "real", "correct", "report")}
    follows = {"follows": _memory(office, form).follows}
    return again(desk, Form.of(additions.blank_fields(office.river) | levels | chosen | follows))


def _require_correctable(office: RiverOffice, form: Form) -> None:
    current = _memory(office, form).current
    if current is None:
        raise Refused("訂正する号がありません。")
    if current.status is Status.REAL and _status(office, form) is Status.DRILL:
        raise Refused(f"第{current.serial}号は正規の発表のため、訓練では訂正できません。")


def _values_to_compare(office: RiverOffice, form: Form) -> dict[str, str]:
    """What heads each station's column: its value in the bulletin being corrected, or else the last one observed."""
    if not form.line("correct"):
        last = _memory(office, form).last_observed
        stations = [station for station in office.river.stations if station.name in last]
        return {station.name: f"前回 {shown(last[station.name][1], station.unit)}" for station in stations}
    current = office.timeline(_status(office, form)).current
    values = {}
    for column in current.table.columns if current else ():
        if current and column.station and (point := column.report.observation):
            values[column.station.name] = f"第{current.bulletin.serial}号 {shown(point.value, column.station.unit)}"
    return values


def _form_of(desk: Desk, opened: Opened) -> Form:
    draft, office = opened.draft, opened.office
    levels = _level_fields(office.river, {station.name: list(station.values) for station in draft.stations})
    memory = recall(office, draft.kind, bool(draft.correction))
    added = additions.fields_of(draft, office.river, memory)
    follows = draft.follows if draft.correction else memory.follows
    origin = {"river": draft.river, "draft": opened.path.name, "version": opened.version, "follows": follows}
    form = Form.of({**additions.blank_fields(office.river), **levels, **added, **origin})
    attached = read_attachments(office, draft, opened.path.parent)
    form.files["attachments"] = [desk.uploads.hold(name, data) for name, data in attached.items()]
    if not additions.rain_fits(draft) and not draft.correction:
        form.problems.append(Problem(_RAIN_AGAIN, "rain_mm_0"))
    return form


def again(desk: Desk, form: Form, asked: dict[str, object] | None = None) -> Response:
    office = office_of(desk, form)
    office.require_sound_river_file()  # Without its stations, the grid would have no place for what was typed.
    form.set("source", grid.source_of(form))
    columns = range(len(office.river.stations))
    return desk.page(
        "bulletins/report" if form.line("report") else "bulletins/entry",
        form,
        river=office.river,
        status=_status(office, form),
        memory=_memory(office, form),
        compared=_values_to_compare(office, form),
        units=[grid.unit_of(station) for station in office.river.stations],
        grid_rows=grid.row_count(form),
        rows=additions.shown_rows(form),
        is_overridden=any(form.line(f"override_{column}") for column in columns),
        is_damaged=any(form.line(f"damage_{column}") or form.line(f"damage_level_{column}") for column in columns),
        attachment_limit=additions.attachment_limit(office.river),
        asked=asked,
    )


def template(desk: Desk, form: Form) -> Response:
    river = office_of(desk, form).river
    return download(grid.template(river, desk.now()), f"{river.name}_水位.csv", "text/csv")


def save(desk: Desk, form: Form) -> Response:
    if form.line("action") == "rows":
        form.set("rows", str(grid.row_count(form) + _MORE_ROWS))
    if form.line("action") != "draft":
        return again(desk, form)
    office, now = office_of(desk, form), desk.now()
    office.require_sound_river_file()
    if form.line("real") and not office.may_issue:
        raise Refused("このサイトでは、正規の洪水予報を発表できません。河川の一覧から選び直してください。")
    if form.all("station") != [station.name for station in office.river.stations]:
        raise Refused("観測所の並びが変わりました。値が正しい列にあるか、確かめてください。", "grid", 409)
    _require_same_last_bulletin(form, _memory(office, form))
    attachments = additions.attachments_in(form, office)
    if _is_report_alone(form):
        request = replace(additions.request_of(form, office, now, attachments), simplified=True)
        if not (request.flooding or request.correction):
            raise Refused("氾濫した場所を入力してください。", "flooding_place_0")
        file, then = _write_draft(desk, form, office, no_levels(office, request, now), request, attachments)
        return desk.done("下書きを作りました", office.river.name, file, then)
    levels = grid.read(form, office.river, now)
    request = additions.request_of(form, office, max(values[0][0] for values in levels.values.values()), attachments)
    read = what_was_read(levels, office.river)
    doubts = [question.text for question in questions(office, levels, request, now)]
    # A tick answers for the values that were asked about, and for no others.
    answer = sha256(repr(levels.values).encode()).hexdigest()[:16]
    if doubts and form.line("accepted") != answer:
        return again(desk, form, {"read": read, "doubts": doubts, "answer": answer})
    file, then = _write_draft(desk, form, office, levels.values, request, attachments)
    details = () if grid.source_of(form) is grid.LevelsSource.GRID else tuple(read)
    act = "要確認の値を認めて、下書きを作りました" if doubts else "下書きを作りました"
    return desk.done(act, office.river.name, file, then, details=details)


def _is_report_alone(form: Form) -> bool:
    """Flooding is issued without levels from its own screen, and from the usual one if no level was typed."""
    return bool(form.line("report")) or (bool(additions.used_rows(form, "flooding")) and grid.is_blank(form))


def _write_draft(
    desk: Desk,
    form: Form,
    office: RiverOffice,
    levels: dict[str, Values],
    request: Request,
    attachments: dict[Path, bytes],
) -> tuple[str, str]:
    """Gives the draft's file, and the address of the screen that shows it."""
    for path, data in attachments.items():
        write_atomically(path, data, durable=True)
    earlier = _earlier(desk, form)
    path, proposal = make_draft(office, levels, request, desk.now())
    if earlier:
        save_text(path, reworded(path, _wording_of(earlier.draft)))
        # One for an earlier observation stays: it is the record of how long a distant forecast has held.
        if earlier.version == form.line("version") and earlier.draft.observed_at >= proposal.draft.observed_at:
            put_away(earlier.path)
    return f"{DRAFTS_FOLDER}/{path.name}", address("draft", name=path.name)


def _require_same_last_bulletin(form: Form, memory: FloodSoFar) -> None:
    if form.line("follows") == memory.follows:
        return
    news = "この画面を開いた後に、この河川の洪水予報が発表されました。"
    if form.line("correct"):  # Its values are those of another bulletin than the one that it would correct.
        advice = "訂正できるのは最新の号だけです。河川の一覧の「訂正・PDF」から、やり直してください。"
        raise Refused(news + advice, status=409)
    form.set("follows", memory.follows)
    form.set("flooding_ended")  # It was ticked for the flooding that was known then.
    form.set("ended_places")
    raise Refused(
        f"{news}下の「前の号」を確かめ、次の号が必要なら、もう一度「文案を作る」を押してください。", status=409
    )


def _earlier(desk: Desk, form: Form) -> Opened | None:
    """The draft that this form was opened from, if it is still there."""
    try:
        return open_draft(desk, form.text("draft"))
    except (NotFound, InputError):
        return None


def _wording_of(draft: Draft) -> Wording:
    texts = {station.name: station.text for station in draft.stations if is_own_wording(draft, station.text)}
    return Wording(draft.headline if is_own_wording(draft, draft.headline) else None, draft.notice, texts)
