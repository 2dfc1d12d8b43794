"""Slack, LINE, Discord, Teams and ntfy on loopback, each with the limits and the refusals that it documents."""

import json
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler

from apprise.plugins.discord import NotifyDiscord
from apprise.plugins.line import NotifyLine
from apprise.plugins.slack import NotifySlack

from tests.support.post import Post, private_authority
from tests.support.servers import serving

LINE_TOKEN = "/ab//c+d/e=="
LINE_USER = "U" + "0" * 32


class ChatServices:
    """`posts` has what each service took. `refusals` maps a service to its status and JSON, and any headers."""

    def __init__(self):
        self.origin, self.urls, self.posts, self.refusals, self.requests = "", {}, {}, {}, []

    def answer(self, post):
        service = post.path.split("/")[1].partition("?")[0]
        service = {"workflows": "teams", "": "ntfy", "topic": "ntfy"}.get(service, service)
        self.requests.append(post)
        if refusal := self.refusals.get(service) or _refusal(service, post):
            return refusal
        if not post.path.endswith(("/info", "/auth.test")):
            self.posts.setdefault(service, []).append(post)
        return {"slack": (200, "ok"), "slackbot": (200, {"ok": True}), "teams": (202, "")}.get(service, (200, {}))


def _refusal(service, post):
    if service == "ntfy":
        if post.path != "/" or len(post.json["message"].encode()) > 4096:
            return 400, {"code": 40014, "http": 400, "error": "invalid request: attachments not allowed"}
    elif service == "line":
        if post.headers["Authorization"] != f"Bearer {LINE_TOKEN}":
            return 401, {"message": "Authentication failed"}
        message = post.json["messages"][0] if post.body else {"text": ""}
        if len(message["text"].encode("utf-16-le")) > 10000 or len(message.get("sender", {}).get("name", "")) > 20:
            return 400, {"message": "The request body has 1 error(s)"}
    elif service == "discord" and len(post.json["content"]) > 2000:
        return 400, {"code": 50035, "message": "Invalid Form Body"}
    elif service == "teams" and len(post.body) > 28_000:
        return 413, ""
    return None


@contextmanager
def chat_services(folder, monkeypatch):
    services = ChatServices()

    class Handler(BaseHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def do_POST(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            status, answer, *headers = services.answer(Post(self.path, dict(self.headers), body))
            data = (answer if isinstance(answer, str) else json.dumps(answer)).encode()
            self.send_response(status)
            for name, value in (*headers, ("Content-Length", len(data))):
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(data)

        do_GET = do_POST

    with serving(Handler, private_authority(folder / "chat.pem")) as origin:
        monkeypatch.setenv("SSL_CERT_FILE", str(folder / "chat.pem"))
        monkeypatch.setattr(NotifySlack, "webhook_url", f"{origin}/slack")
        monkeypatch.setattr(NotifySlack, "api_url", f"{origin}/slackbot/{{}}")
        monkeypatch.setattr(NotifyLine, "notify_url", f"{origin}/line")
        monkeypatch.setattr(NotifyDiscord, "notify_url", f"{origin}/discord")
        host = origin.removeprefix("https://")
        services.origin = origin
        services.urls = {
            "slack": "slack://T000/B000/hooktoken",
            "slackbot": "slack://xoxb-1234-1234-bottoken/#bousai",
            "line": f"line://{LINE_TOKEN}/{LINE_USER}",
            "discord": "discord://1234/hooktoken",
            "teams": f"workflows://{host}/workflow/signature",
            "ntfy": f"ntfys://{host}/topic?mode=private",
        }
        yield services
