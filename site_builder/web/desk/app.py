"""The desk's addresses, and what every change goes through: the token, one at a time, and once."""

import logging
import secrets
from collections.abc import Callable
from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from site_builder.findings import InputError
from site_builder.messages import JAPANESE, system_cause, translate
from site_builder.web.desk import act_log_screen, broken_file, closing, deliveries, home, settings, thresholds
from site_builder.web.desk.bulletins import entry, issuing, printing, review, rivers
from site_builder.web.desk.notices import editing, listing
from site_builder.web.desk.orders import entry as order_entry
from site_builder.web.desk.orders import listing as orders
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.setup.routes import SETUP_CHANGES, SETUP_SCREENS
from site_builder.web.desk.shelters import adding
from site_builder.web.desk.shelters import states as shelter_states
from site_builder.web.desk.submission import MOST_FILES, Form, NotFound, Refused, query_of, sent_form
from site_builder.web.previews import Previews
from site_builder.web.request_guard import DESK, is_navigation

Screen = Callable[[Desk, Form], Response]
_logger = logging.getLogger(__name__)
_UNEXPECTED = "予期しないエラーが起きました。操作が済んだかを「記録」で確かめ、管理者に連絡してください。"
_OLD_TOKEN = "編集画面が起動し直されたため、実行していません。内容を確かめて、もう一度ボタンを押してください。"
_LOST_FILE = "選んであったファイルが残っていません。もう一度選んでください。"
_TOO_MUCH = f"ファイルが多すぎる（{MOST_FILES}個まで）か、入力が長すぎます。前の画面に戻って減らしてください。"
_NOT_FOUND = "その画面やファイルはありません。ほかの人が削除したか、もう直したのかもしれません。"


def _refusal_of(error: Exception) -> Refused:
    if isinstance(error, Refused):
        return error
    if isinstance(error, NotFound):
        return Refused(_NOT_FOUND, status=404)
    if isinstance(error, InputError):
        return Refused(error.finding.in_language(JAPANESE))
    if not isinstance(error, OSError):
        _logger.error("a screen of the desk failed", exc_info=error)
        return Refused(f"{_UNEXPECTED}（{type(error).__name__}）", status=500)
    cause = "ディスクの空きと権限、ほかのソフトで開いていないかを確かめてください。"
    detail = "：".join(filter(None, (str(error.filename or ""), translate(system_cause(error), JAPANESE))))
    return Refused(f"ファイルを読み書きできません。{cause}（{detail}）", status=500)


def _shown(desk: Desk, form: Form, screen: Screen) -> Response:
    try:
        return screen(desk, form)
    except Exception as error:
        refusal = _refusal_of(error)
    if refusal.problem not in form.problems:
        form.problems.append(refusal.problem)
    response = desk.page("error", form)
    response.status_code = refusal.status
    return response


def _refused(desk: Desk, form: Form, again: Screen, refusal: Refused) -> Response:
    form.problems.append(refusal.problem)
    response = _shown(desk, form, again)
    response.status_code = refusal.status
    return response


def _changed(desk: Desk, form: Form, act: Screen, again: Screen) -> Response:
    digest = form.digest
    with desk.turn:
        if digest in desk.finished:
            return RedirectResponse(desk.finished[digest], 303)
        try:
            if form.lost_a_file:
                raise Refused(_LOST_FILE)
            response = act(desk, form)
        except Exception as error:  # Whatever it was, what was typed is given back.
            return _refused(desk, form, again, _refusal_of(error))
        if isinstance(response, RedirectResponse):
            desk.finished[digest] = response.headers["location"]
        return response


def _nowhere(desk: Desk, form: Form) -> Response:
    raise NotFound


def desk_routes(previews: Previews) -> list[BaseRoute]:
    desk = Desk(previews)

    def screen(name: str, show: Screen) -> Route:
        return Route(address(name), lambda request: _shown(desk, query_of(request), show))

    def change(name: str, act: Screen, again: Screen) -> Route:
        """`again` shows the form as it was typed, after a refusal."""

        async def endpoint(request: Request) -> Response:
            try:
                form = await sent_form(request, desk.uploads)
            except HTTPException:  # The library's own refusal is in English.
                return PlainTextResponse(_TOO_MUCH, 413)
            if secrets.compare_digest(form.text("token").encode(), desk.token.encode()):
                return await run_in_threadpool(_changed, desk, form, act, again)
            if is_navigation(request.headers):  # A script must not be handed the token with its refusal.
                return await run_in_threadpool(_refused, desk, form, again, Refused(_OLD_TOKEN, status=403))
            return PlainTextResponse(_OLD_TOKEN, 403)

        return Route(address(name), endpoint, methods=["POST"])

    return [
        Route(DESK, lambda _: RedirectResponse(address())),
        screen("", home.show),
        change("arrival", Desk.arrival, _nowhere),
        screen("orders", orders.show),
        screen("order", order_entry.show),
        change("order", order_entry.save, order_entry.again),
        screen("order/texts", orders.texts),
        change("order/reconfirm", orders.reconfirm, orders.show),
        screen("order/lift", orders.ask_to_lift),
        change("order/lift", orders.lift, orders.ask_to_lift),
        screen("documents", listing.show),
        change("documents", listing.end_now, listing.show),
        screen("document", editing.show),
        change("document", editing.save, editing.again),
        change("document/preview", editing.live_preview, editing.again),
        screen("rivers", rivers.choose),
        screen("river", rivers.show),
        screen("levels", entry.show),
        change("levels", entry.save, entry.again),
        screen("levels/template", entry.template),
        screen("draft", review.show),
        change("draft", review.save, review.again),
        change("draft/discard", review.discard, review.again),
        screen("issue", issuing.show),
        change("issue", issuing.issue, issuing.show),
        screen("pdf", printing.bulletin),
        screen("pdf/draft", printing.draft),
        screen("pdf/worksheet", printing.worksheet),
        screen("pdf/exchange", printing.exchange),
        screen("pdf/zone", printing.zone_notice),
        screen("closing", closing.show),
        change("closing", closing.save, closing.show),
        change("closing/undo", closing.undo, closing.show),
        screen("settings", settings.show),
        change("settings", settings.save, settings.again),
        screen("thresholds", thresholds.show),
        change("thresholds", thresholds.save, thresholds.again),
        screen("mend", broken_file.show),
        change("mend", broken_file.save, broken_file.again),
        screen("shelters", shelter_states.show),
        change("shelters", shelter_states.save, shelter_states.show),
        screen("shelters/add", adding.show),
        change("shelters/add", adding.save, adding.show),
        *(screen(name, show) for name, show in SETUP_SCREENS.items()),
        *(change(name, act, again) for name, (act, again) in SETUP_CHANGES.items()),
        screen("deliveries", deliveries.show),
        screen("log", act_log_screen.show),
        Mount(address("static"), StaticFiles(directory=Path(__file__).parent / "static")),
        screen("{anything:path}", _nowhere),
    ]
