"""Keeps other sites' pages, and the previewed site's own, from acting through `serve`. docs/desk.md gives the rules."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import HTMLResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

DESK = "/_desk"
BODY_LIMIT = 25_000_000
_READING = ("GET", "HEAD")
_DESK_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src data: blob:; connect-src 'self'; "
        "frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Frame-Options": "DENY",
    # The preview's pages lack this header, so one that opens the desk in a window gets no handle on it.
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
}
_EVERY_HEADERS = {"X-Content-Type-Options": "nosniff", "Cross-Origin-Resource-Policy": "same-origin"}
_ELSEWHERE = "編集画面の外からの操作は受け付けません。"
_TOO_LARGE = (
    f"ファイルが大きすぎます。一度に送れるのは{BODY_LIMIT // 1_000_000}MBまでです。"
    "ブラウザの「戻る」で入力の画面に戻り、小さいファイルを選んでください。"
)


def _refusal(status: int, words: str) -> Response:
    head = '<!doctype html><html lang="ja"><meta charset="utf-8"><title>受け付けられません</title>'
    return HTMLResponse(f"{head}<p>{words}</p></html>", status)


def is_navigation(headers: Headers) -> bool:
    """Whether the answer goes to a person's window, and not to a script or a frame. Only browsers send these."""
    in_a_window = headers.get("sec-fetch-dest", "document") in ("document", "empty")
    return in_a_window and headers.get("sec-fetch-mode", "navigate") == "navigate"


def _refusal_of_reading(path: str, headers: Headers) -> Response | None:
    # A service worker from the site's theme would see every screen of the desk.
    if "service-worker" in headers:
        return _refusal(403, _ELSEWHERE)
    holds_the_token = path.startswith(DESK) and not path.startswith(f"{DESK}/static/")
    return _refusal(403, _ELSEWHERE) if holds_the_token and not is_navigation(headers) else None


def _refusal_of_change(headers: Headers) -> Response | None:
    own = f"http://{headers.get('host')}"
    if headers.get("origin", own) != own or headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        return _refusal(403, _ELSEWHERE)
    if "transfer-encoding" in headers:  # Its size could be learnt only by reading it.
        return _refusal(411, "大きさの分からない送信は受け付けません。")
    return _refusal(413, _TOO_LARGE) if int(headers.get("content-length", 0)) > BODY_LIMIT else None


class RequestGuard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers, path = Headers(scope=scope), scope["path"]

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_EVERY_HEADERS | (_DESK_HEADERS if path.startswith(DESK) else {}))
            await send(message)

        refusal = _refusal_of_reading(path, headers) if scope["method"] in _READING else _refusal_of_change(headers)
        return await (refusal or self._app)(scope, receive, send_guarded)
