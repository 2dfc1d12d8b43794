"""The screen that shows the record of acts."""

from starlette.responses import Response

from site_builder.web.desk import act_log
from site_builder.web.desk.screen import Desk
from site_builder.web.desk.submission import Form

_PAGE = 100


def show(desk: Desk, form: Form) -> Response:
    acts = act_log.acts(desk.site)
    start = form.count("from", 0, len(acts))
    older = str(start + _PAGE) if start + _PAGE < len(acts) else ""
    return desk.page("log", form, acts=acts[start : start + _PAGE], older=older, file=act_log.JOURNAL_FILE)
