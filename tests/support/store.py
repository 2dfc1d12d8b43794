"""A loopback store that speaks enough S3 for a deploy and, as R2 does, takes one write a second to each key."""

import threading
import time
from email.utils import formatdate
from hashlib import sha256
from http.server import BaseHTTPRequestHandler
from typing import NamedTuple
from urllib.parse import unquote, urlsplit


class Object(NamedTuple):
    data: bytes
    tag: str
    written: float
    metadata: dict


class LimitedStore:
    def __init__(self):
        self.objects, self.refused, self.turn = {}, [], threading.Lock()
        self.refuses_next_rewrite = False  # However late it comes, as on a busy machine.

    def put(self, key, data, headers):
        """The status, and the error's code or the new tag."""
        with self.turn:
            old = self.objects.get(key)
            if old and (self.refuses_next_rewrite or time.time() - old.written < 1):
                self.refuses_next_rewrite = False
                self.refused.append(key)
                return 429, "TooManyRequests"
            if headers["If-Match"] != (old and old.tag):
                return 412, "PreconditionFailed"
            metadata = {name: value for name, value in headers.items() if name.lower().startswith("x-amz-meta-")}
            self.objects[key] = Object(data, f'"{sha256(data).hexdigest()[:32]}"', time.time(), metadata)
            return 200, self.objects[key].tag

    def listing(self):
        rows = [f"<Contents><Key>{key}</Key><ETag>{held.tag}</ETag></Contents>" for key, held in self.objects.items()]
        return f"<ListBucketResult>{''.join(rows)}</ListBucketResult>".encode()

    def handler(self):
        store = self

        class Handler(BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1"
            disable_nagle_algorithm = True

            def log_message(self, *_):
                pass

            @property
            def key(self):
                return unquote(urlsplit(self.path).path)[1:].partition("/")[2]

            def answer(self, status, body, headers):
                self.send_response(status)
                for name, value in {"Content-Length": len(body), **headers}.items():
                    self.send_header(name, value)
                self.end_headers()
                if self.command != "HEAD":
                    self.wfile.write(body)

            def refuse(self, status, code):
                self.answer(status, f"<Error><Code>{code}</Code></Error>".encode(), {})

            def do_GET(self):
                held = store.objects.get(self.key)
                if not self.key:
                    self.answer(200, store.listing(), {})
                elif held:
                    modified = formatdate(held.written, usegmt=True)
                    self.answer(200, held.data, {"ETag": held.tag, "Last-Modified": modified, **held.metadata})
                else:
                    self.refuse(404, "NoSuchKey")

            def do_HEAD(self):
                self.do_GET()

            def do_PUT(self):
                status, text = store.put(self.key, self.rfile.read(int(self.headers["Content-Length"])), self.headers)
                if status == 200:
                    self.answer(200, b"", {"ETag": text})
                else:
                    self.refuse(status, text)

            def do_POST(self):
                """A batch of deletions, which some stores reject."""
                self.rfile.read(int(self.headers["Content-Length"]))
                self.refuse(501, "NotImplemented")

            def do_DELETE(self):
                store.objects.pop(self.key, None)
                self.answer(204, b"", {})

        return Handler
