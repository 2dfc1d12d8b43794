"""The desk on a loopback server, and an editor who fills in its forms as a browser without scripts would."""

import socket
import tempfile
from contextlib import contextmanager
from pathlib import Path
from threading import Thread
from urllib.parse import urljoin

import httpx
import lxml.html
import uvicorn

from site_builder.web.previews import Previews
from site_builder.web.server import application


@contextmanager
def serving_desk(site, now=None):
    """Yields the desk's address."""
    with socket.create_server(("127.0.0.1", 0)) as listener, tempfile.TemporaryDirectory() as scratch:
        previews = Previews(site.folder, Path(scratch), now)
        previews.rebuild()
        config = uvicorn.Config(application(previews), log_config=None, timeout_graceful_shutdown=1)
        server = uvicorn.Server(config)
        thread = Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}/_desk/"
        finally:
            server.should_exit = True
            thread.join()


class Screen:
    def __init__(self, client, response):
        self.client, self.response, self.status = client, response, response.status_code
        self.url = str(response.url)

    @property
    def html(self):
        return lxml.html.fromstring(self.response.text)

    @property
    def text(self):
        return " ".join(self.html.find(".//main").text_content().split())

    @property
    def problem(self):
        return " ".join(line.text_content() for line in self.html.xpath("//*[@id='problems']/p"))

    def value(self, name):
        return (self.html.xpath("//*[@name=$name]", name=name)[0].value or "").removeprefix("\n")

    def reloaded(self):
        return Screen(self.client, self.client.get(self.url))

    def follow(self, words):
        link = self.html.xpath("//main//a[contains(., $words)]", words=words)[0]
        return Screen(self.client, self.client.get(urljoin(self.url, link.get("href"))))

    def filled(self, words, **typed):
        """The address and the fields that the button with these words would send."""
        button = self.html.xpath("//button[contains(., $words)]", words=words)[0]
        form = next(button.iterancestors("form"))
        assert set(typed) <= set(form.inputs.keys())
        fields = {}
        for name, value in form.form_values():
            fields.setdefault(name, []).append((value or "").removeprefix("\n"))
        if button.get("name"):
            fields[button.get("name")] = button.get("value")
        return urljoin(self.url, button.get("formaction") or form.action), fields | typed

    def press(self, words, files=None, **typed):
        url, fields = self.filled(words, **typed)
        return Screen(self.client, self.client.post(url, data=fields, files=files))


class Editor:
    def __init__(self, site, url, client):
        self.site, self.url, self.client = site, url, client

    def open(self, screen="", **query):
        return Screen(self.client, self.client.get(self.url + screen, params=query))


@contextmanager
def at_the_desk(site, now=None):
    # Plain HTTP only, so the certificates need not be loaded.
    with serving_desk(site, now) as url, httpx.Client(follow_redirects=True, timeout=120, verify=False) as client:
        yield Editor(site, url, client)
