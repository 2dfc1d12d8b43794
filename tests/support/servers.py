"""Loopback servers: a folder, and a feed like JMA's that can be made to fail."""

import gzip
import threading
import time
from contextlib import contextmanager, suppress
from functools import partial
from hashlib import sha256
from html import escape
from http.server import BaseHTTPRequestHandler, SimpleHTTPRequestHandler, ThreadingHTTPServer

from tests.support.telegrams import at


@contextmanager
def serving(handler, tls=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
            thread.join()


class _Files(SimpleHTTPRequestHandler):
    def handle(self):
        with suppress(ConnectionError):  # A page that closed.
            super().handle()

    def log_message(self, *_):
        pass

    def send_head(self):
        del self.headers["If-Modified-Since"]  # Its seconds are too coarse for a test's rebuilds.
        return super().send_head()


def serving_folder(folder):
    return serving(partial(_Files, directory=folder))


def until(condition, seconds=30):
    """Waits for something to happen. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while True:
        with suppress(FileNotFoundError):
            if result := condition():
                return result
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


class Feed:
    """`faults` maps a path's last part to a function of the handler that answers in its place."""

    def __init__(self):
        self.origin, self.updated = "", at(0)
        self.long_updated = None  # Set where the long feed lags.
        self.files, self.short, self.long, self.faults, self.requests = {}, [], [], {}, []

    @property
    def url(self):
        return f"{self.origin}/feed/extra.xml"

    def publish(
        self,
        data,
        kind="VXKO50",
        title="指定河川洪水予報",
        short=True,
        link=None,
        *,
        sent=None,
        text="",
        office="350000",
    ):
        """An entry with no `sent` time is always as new as its feed."""
        name = f"202609010{len(self.files):05}_0_{kind}_{office}.xml"
        self.files[name] = data
        for entries in (self.short, self.long) if short else (self.long,):
            entries.insert(0, (title, link or f"{self.origin}/data/{name}", sent, text))
        return name

    def _document(self, entries, time=None):
        updated = time or self.updated
        body = f"<updated>{updated.isoformat()}</updated>"
        for title, link, sent, text in entries:
            body += f"<entry><title>{title}</title><updated>{(sent or updated).isoformat()}</updated>"
            body += f'<link href="{link}"/><content type="text">{escape(text)}</content></entry>'
        return f'<?xml version="1.0"?><feed xmlns="http://www.w3.org/2005/Atom">{body}</feed>'.encode()

    def fetches(self, name):
        return [status for asked, status in self.requests if asked == name]

    def handler(self):
        feed = self

        class Handler(BaseHTTPRequestHandler):
            def log_message(self, *_):
                pass

            def answer(self, status, body=b"", **headers):
                feed.requests.append((self.path.rpartition("/")[2], status))
                self.send_response(status)
                for key, value in {"Content_Length": len(body), **headers}.items():
                    self.send_header(key.replace("_", "-"), value)
                with suppress(OSError):
                    self.end_headers()
                    self.wfile.write(body)

            def do_GET(self):
                name = self.path.rpartition("/")[2]
                if name in feed.faults:
                    return feed.faults[name](self)
                documents = {
                    "extra.xml": feed._document(feed.short),
                    "extra_l.xml": feed._document(feed.long, feed.long_updated),
                }
                body = (documents | feed.files).get(name)
                if body is None:
                    return self.answer(404)
                tag = f'W/"{sha256(body).hexdigest()[:12]}"'
                if self.headers["If-None-Match"] == tag:
                    return self.answer(304)
                if "gzip" not in self.headers.get("Accept-Encoding", ""):
                    return self.answer(406)
                return self.answer(200, gzip.compress(body), ETag=tag, Content_Encoding="gzip")

        return Handler
