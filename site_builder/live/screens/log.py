"""The screen that shows the record of acts."""

from starlette.responses import Response

from site_builder.live.screens import journal
from site_builder.live.screens.desk import Desk
from site_builder.live.screens.forms import Form

_PAGE = 100


def show(desk: Desk, form: Form) -> Response:
    acts = journal.acts(desk.site)
    start = form.count("from", 0, len(acts))
    older = str(start + _PAGE) if start + _PAGE < len(acts) else ""
    return desk.page("log", form, acts=acts[start : start + _PAGE], older=older, file=journal.JOURNAL_FILE)
