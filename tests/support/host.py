"""A static host on loopback, with a clock of its own and the habits of real hosts, caches and networks."""

import mimetypes
import threading
from contextlib import contextmanager, suppress
from datetime import UTC
from email.utils import format_datetime
from hashlib import sha256
from http.server import BaseHTTPRequestHandler
from urllib.parse import unquote, urlsplit

from tests.support.servers import serving


class Host:
    """`faults` maps a part of an address to "drop", "hang", "hang in the body", a status, or a whole answer.

    A whole answer is a status, a body and perhaps headers.
    """

    def __init__(self, folder):
        self.folder, self.url = folder, ""
        self.date = self.age = None  # Each header is sent only if it is set.
        self.strips_html = False
        self.prelude = ""  # A script that runs before each page's own.
        self.headers, self.faults = {}, {}
        self.closing = threading.Event()


class _Handler(BaseHTTPRequestHandler):
    host = None

    def log_message(self, *_):
        pass

    def handle(self):
        with suppress(ConnectionError):  # A page that closed.
            super().handle()

    def do_GET(self):
        fault = next((fault for part, fault in list(self.host.faults.items()) if part in self.path), None)
        if fault == "hang":
            self.host.closing.wait()
        elif isinstance(fault, int):
            self.answer(fault)
        elif isinstance(fault, tuple):
            self.answer(*fault)
        elif fault != "drop":
            self.serve(hanging=fault == "hang in the body")

    do_HEAD = do_GET

    def serve(self, hanging):
        address = urlsplit(self.path)
        path = unquote(address.path)
        if path == "/prelude.js":
            return self.answer(200, self.host.prelude.encode(), {"Content-Type": "text/javascript"})
        if self.host.strips_html and path.endswith(".html"):
            bare = address.path.removesuffix(".html").removesuffix("index")
            return self.answer(308, headers={"Location": address._replace(path=bare).geturl()})
        file = self.host.folder / path.lstrip("/")
        if path.endswith("/"):
            file /= "index.html"
        elif self.host.strips_html and not file.suffix:
            file = file.with_suffix(".html")
        if not file.is_file():
            return self.answer(404)
        body = file.read_bytes()
        if self.host.prelude and file.suffix == ".html":
            body = body.replace(b"<style>", b'<script src="/prelude.js"></script><style>', 1)
        tag = f'"{sha256(body).hexdigest()[:12]}"'
        if self.headers["If-None-Match"] == tag and not hanging:
            return self.answer(304, headers={"ETag": tag})
        kind = mimetypes.guess_type(file)[0] or "text/plain"
        return self.answer(200, body, {"Content-Type": kind, "ETag": tag}, hanging)

    def answer(self, status, body=b"", headers=None, hanging=False):
        self.send_response_only(status)
        headers = {"Cache-Control": "no-cache", "Age": self.host.age, **self.host.headers, **(headers or {})}
        if self.host.date:
            headers["Date"] = format_datetime(self.host.date.astimezone(UTC), usegmt=True)
        if status != 304:
            headers["Content-Length"] = len(body)
        for name, value in headers.items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        if hanging:
            self.wfile.write(body[: len(body) // 10])
            self.host.closing.wait()
        elif self.command == "GET":
            self.wfile.write(body)


@contextmanager
def hosting(folder):
    host = Host(folder)
    with serving(type("Handler", (_Handler,), {"host": host})) as host.url:
        try:
            yield host
        finally:
            host.closing.set()
