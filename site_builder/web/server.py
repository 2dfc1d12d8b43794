"""`serve`: the web server of the preview and the desk, on loopback."""

import asyncio
import os
import re
import socket
import tempfile
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime
from html import escape
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from site_builder import addresses
from site_builder.findings import InputError
from site_builder.messages import _, system_cause
from site_builder.publish.atomic import is_plain_path
from site_builder.publish.headers import headers_of
from site_builder.showcase.gallery import Exhibit
from site_builder.sources.config.settings import SETTINGS_FILE, read_settings
from site_builder.sources.config.toml import parse_time
from site_builder.watch.file_events import FileEvents
from site_builder.web.desk.app import desk_routes
from site_builder.web.previews import Previews
from site_builder.web.request_guard import RequestGuard

_CLOCK_EVERY = 30.0
_PAGE = '<!doctype html><html lang="ja"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{}</title><body class="plain"><main><h1>{}</h1>{}</main></body></html>'  # noqa: E501
_OTHER_PAGES = (
    addresses.HOME,
    addresses.prefecture("05"),
    addresses.WALL,
    addresses.LIST,
    addresses.editors_page("sample"),
    addresses.NOT_FOUND,
)


def _with_toolbar(html: str, version: int, status: int = 200) -> Response:
    # The toolbar's stylesheet is one more than a page's policy allows.
    html = re.sub(r"style-src (?!'self')", "style-src 'self' ", html, count=1)
    toolbar = f'<link rel="stylesheet" href="/_preview/toolbar.css"><script src="/_preview/toolbar.js" data-version="{version}"></script>'  # noqa: E501
    head, end, tail = html.rpartition("</body>")
    return HTMLResponse(head + toolbar + end + tail if end else html + toolbar, status, {"Cache-Control": "no-store"})


def _file(folder: Path, path: str, version: int) -> Response:
    path += addresses.HOME if path.endswith("/") or not path else ""
    if not is_plain_path(path) or not (folder / path).is_file():
        words = (
            "<p>このページはありません。誤りがあれば、画面の下に表示されます。</p><p><a href='/'>トップページ</a></p>"
        )
        return _with_toolbar(_PAGE.format("プレビュー", "プレビュー", words), version, 404)
    data = (folder / path).read_bytes()
    if path.endswith(".html"):
        return _with_toolbar(data.decode(), version)
    headers = {"Content-Type": headers_of(path).content_type, "Cache-Control": "no-store"}
    if "xml" in headers["Content-Type"]:  # A telegram comes from outside, and XML can carry a script.
        headers["Content-Security-Policy"] = "sandbox"
    return Response(data, headers=headers)


def _gallery_row(folder: Path, exhibit: Exhibit) -> str:
    def links(path: str, languages: tuple[str, ...] = ("", "en/", "easy/")) -> str:
        return " ".join(f'<a href="/_gallery/{each}{path}">{each.strip("/") or "ja"}</a>' for each in languages)

    latest = max((folder / addresses.river_file(exhibit.area, "")).glob("*.html")).stem
    current = (addresses.river(exhibit.area), addresses.town(exhibit.town), addresses.card(exhibit.town))
    permanent = links(addresses.bulletin(exhibit.area, latest), ("",))
    return "<td>".join((f"<tr><th>{escape(exhibit.title)}", *map(links, current), permanent))


def application(previews: Previews) -> Starlette:
    async def state(request: Request) -> Response:
        """Answers as soon as there is a version other than the one that the browser has."""
        for _attempt in range(400):
            if str(previews.state["version"]) != request.query_params.get("after"):
                break
            await asyncio.sleep(0.025)
        return JSONResponse(previews.state, headers={"Cache-Control": "no-store"})

    def step(request: Request) -> Response:
        try:
            previews.step_to(parse_time(at) if (at := request.query_params.get("at")) else None)
        except ValueError as error:
            return Response(str(error), 400)
        return Response()

    def gallery_index(request: Request) -> Response:
        rows = "".join(_gallery_row(previews.gallery_folder, each) for each in previews.gallery())
        table = f"<table><tr><th>State<th>River<th>Municipality<th>Card<th>Bulletin{rows}</table>"
        others = "".join(f'<li><a href="/_gallery/{path}">{path}</a>' for path in _OTHER_PAGES)
        note = "<p>Add <code>#stale</code> or <code>#offline</code> to a page's address to see that banner.</p>"
        page = _PAGE.format("Gallery", "Gallery", f"{table}<ul>{others}</ul>{note}")
        return _with_toolbar(page, previews.state["version"])

    def gallery_file(request: Request) -> Response:
        previews.gallery()
        return _file(previews.gallery_folder, request.path_params["path"], previews.state["version"])

    def site_file(request: Request) -> Response:
        return _file(previews.folder, request.path_params["path"], previews.state["version"])

    routes = [
        *desk_routes(previews),
        Route("/_preview/state", state),
        Route("/_preview/step", step, methods=["POST"]),
        Mount("/_preview", StaticFiles(directory=Path(__file__).parent / "static")),
        Route("/_gallery/", gallery_index),
        Route("/_gallery/{path:path}", gallery_file),
        Route("/{path:path}", site_file),
    ]
    # Another site's page must not be able to read drafts by pointing its own name at this machine.
    own_host = Middleware(TrustedHostMiddleware, allowed_hosts=["127.0.0.1", "localhost"])
    return Starlette(routes=routes, middleware=[own_host, Middleware(RequestGuard)])


def _rebuild_on(events: "SimpleQueue[set[str] | None]", previews: Previews) -> None:
    while True:
        batch: list[set[str] | None] = []
        with suppress(Empty):
            batch.append(events.get(timeout=_CLOCK_EVERY))
            while True:
                batch.append(events.get_nowait())
        known = [each for each in batch if each is not None]
        previews.rebuild(set().union(*known) if known and len(known) == len(batch) else None)


def serve(site: Path, port: int, now: datetime | None, announce: Callable[[str], None]) -> None:
    if not (site / SETTINGS_FILE).exists():
        read_settings(site)
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        plain = OSError(error.errno, os.strerror(error.errno or 0))  # Without the English that Python adds.
        cause = _("cannot be used ({cause}). Choose another with --port.", cause=system_cause(plain))
        raise InputError(_("port {port}", port=port), cause) from None
    with listener, tempfile.TemporaryDirectory(prefix="kawaraban-preview-") as scratch:
        previews = Previews(site, Path(scratch), now)
        previews.rebuild()
        events: SimpleQueue[set[str] | None] = SimpleQueue()
        Thread(target=_rebuild_on, args=(events, previews), daemon=True).start()
        with closing(FileEvents(previews.site, events.put)):
            announce(f"http://127.0.0.1:{listener.getsockname()[1]}/")
            config = uvicorn.Config(application(previews), log_level="critical", timeout_graceful_shutdown=1)
            uvicorn.Server(config).run([listener])
