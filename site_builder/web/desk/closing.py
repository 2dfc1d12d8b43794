"""The screen for `close`: a flood whose last bulletin was missed is recorded as over, or that record is removed."""

from starlette.responses import Response

from site_builder.feed.closing import close
from site_builder.findings import InputError
from site_builder.flood.summary import RiverSummary
from site_builder.flood.verdict import Caveat, State
from site_builder.messages import JAPANESE, translate
from site_builder.pipeline.lookup import Lookup
from site_builder.pipeline.records import unplaced_missing
from site_builder.sources.telegram.records import closure_name, closure_subject
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.submission import Form, NotFound, Refused

_SCREEN = "closing"


def awaits_word(river: RiverSummary) -> bool:
    """Whether only a telegram that may never come, or the operator, can end its present state."""
    has_fallen_silent = river.standing.state in (State.UNCONFIRMED, State.CANCELLED)
    return has_fallen_silent or Caveat.MISSING in river.verdict.caveats


def _rivers(desk: Desk) -> list[RiverSummary]:
    report = desk.previews.as_published()
    if report is None:
        raise Refused("サイトを作れないため、河川の状況が分かりません。先に、ホームに出ている誤りを直してください。")
    return report.rivers


def show(desk: Desk, form: Form) -> Response:
    rivers, lookup = _rivers(desk), Lookup(desk.site)
    lookup.look()
    return desk.page(
        _SCREEN,
        form,
        waiting=[river for river in rivers if awaits_word(river)],
        telegrams=unplaced_missing(desk.site, lookup.inventory),
        closed=[river for river in rivers if river.closure],
    )


def save(desk: Desk, form: Form) -> Response:
    if not form.line("subject"):
        raise Refused("終了を記録するものを選んでください。", "subject")
    if not form.line("sure"):
        raise Refused("気象台か河川事務所に確かめてから、確認の欄に印を付けてください。", "sure")
    if not (desk.settings and desk.settings.operator):
        raise Refused("先に「設定」で運営者を入力してください。だれが記録したかを、ページに載せるためです。")
    try:
        closed = close(desk.site, form.line("subject"), form.line("reason"), now=desk.now())
    except InputError as error:
        if error.finding.path == "--reason":
            raise Refused(translate(error.finding.message, JAPANESE), "reason") from None
        raise
    subject = f"{translate(closed.subject, JAPANESE)}、{form.line('reason')}"
    file = closed.path.relative_to(desk.site).as_posix()
    return desk.done("終了を記録しました", subject, file, address(_SCREEN), public=True)


def undo(desk: Desk, form: Form) -> Response:
    for river in _rivers(desk):
        if river.code == form.line("river") and river.closure:
            file = closure_name(river.code, closure_subject(river.closure))
            (desk.site / file).unlink()
            return desk.done("終了の記録を取り消しました", river.names.name, file, address(_SCREEN))
    raise NotFound
