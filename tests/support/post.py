"""A mail server and a webhook's receiver on loopback, which can be made to refuse or hang."""

import asyncio
import email
import email.policy
import ipaddress
import json
import socket
import ssl
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler
from typing import NamedTuple

from aiosmtpd.controller import Controller
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.support.servers import serving

SECRET = "whsec_a2F3YXJhYmFuLXRlc3Qta2V5LTAxMjM0NTY3ODk="


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def private_authority(path):
    """Writes an office's own certificate for 127.0.0.1, and returns a server's context that presents it."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=office")
    now, day, pem = datetime.now(UTC), timedelta(days=1), serialization.Encoding.PEM
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    unsigned = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    certificate = unsigned.add_extension(loopback, False).sign(key, hashes.SHA256()).public_bytes(pem)
    path.write_bytes(
        certificate + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


class Mailbox:
    """`refusals` maps an address to its answer. Mail to one in `unanswered` is taken, and the answer withheld."""

    def __init__(self):
        self.port, self.raw, self.refusals, self.unanswered = free_port(), [], {}, set()
        self.url = f"smtp://127.0.0.1:{self.port}"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.raw.append((envelope.rcpt_tos, envelope.content))
        while self.unanswered.intersection(envelope.rcpt_tos):
            await asyncio.sleep(0.02)
        return f"250 queued for <{envelope.rcpt_tos[0]}>"

    def mail(self, to=None):
        contents = [content for addresses, content in self.raw if to is None or addresses == [to]]
        return [email.message_from_bytes(content, policy=email.policy.default) for content in contents]

    def subjects(self, to=None):
        return [str(message["Subject"]) for message in self.mail(to)]

    def text(self, index=-1):
        return self.mail()[index].get_body().get_content()


@contextmanager
def mail_server(**options):
    mailbox = Mailbox()
    controller = Controller(mailbox, "127.0.0.1", mailbox.port, server_hostname="loopback", ready_timeout=30, **options)
    controller.start()
    try:
        yield mailbox
    finally:
        controller.stop()


class Post(NamedTuple):
    path: str
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Receiver:
    """`statuses` maps a path to the answers that come before 200. A post to /hang is never answered."""

    def __init__(self):
        self.origin, self.posts, self.statuses, self.closed = "", [], {}, threading.Event()


@contextmanager
def receiving(tls=None):
    receiver = Receiver()

    class Handler(BaseHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def do_GET(self):
            self.do_POST()

        def do_POST(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            if self.path == "/hang":
                receiver.closed.wait()
                return
            receiver.posts.append(Post(self.path, dict(self.headers), body))
            statuses = receiver.statuses.get(self.path)
            with suppress(OSError):
                self.send_response(statuses.pop(0) if statuses else 200)
                self.send_header("Location", "/")  # Counts only with a redirect's status.
                self.send_header("Content-Length", "2")
                self.end_headers()
                self.wfile.write(b"ok")

    with serving(Handler, tls) as receiver.origin:
        try:
            yield receiver
        finally:
            receiver.closed.set()
