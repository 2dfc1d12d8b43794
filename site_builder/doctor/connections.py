"""The proxy and the certificates, and what to do about a connection that fails."""

import base64
import http.client
import os
import socket
import ssl
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from urllib.parse import SplitResult, unquote, urlsplit
from urllib.request import getproxies, proxy_bypass

import httpx

from site_builder.delivery.channels.answers import keep_out_of_logs, unreached
from site_builder.doctor.results import Check, CheckResult
from site_builder.findings import InputError
from site_builder.messages import _, listed
from site_builder.network.http import TIMEOUT, Fetcher, FetchError
from site_builder.network.tls import trusted_certificates

_PROXY = Check("proxy", _("Proxy"))
_CERTIFICATES = Check("certificates", _("Certificates"))
_PROXY_FORM = _("Set HTTPS_PROXY to http://USER:PASSWORD@HOST:PORT as your network's administrator gives it.")

keep_out_of_logs("httpx", "httpcore")


@dataclass(frozen=True, kw_only=True)
class Download:
    body: bytes
    headers: httpx.Headers


class VisitError(Exception):
    def __init__(self, cause: str, remedy: str = "", status: int | None = None) -> None:
        """`remedy` is empty where the server was reached, and only the caller knows what its answer means."""
        super().__init__(cause)
        self.cause, self.remedy, self.status = cause, remedy, status


class Visitor:
    """Fetches as the watcher does, and keeps what each server says of the time."""

    def __init__(self, can_connect: bool) -> None:
        self.clock_errors: list[float] = []  # Seconds by which this machine is ahead of each answer.
        self._last: httpx.Response | None = None
        self._fetcher: Fetcher | None = None
        with suppress(ValueError, ImportError, httpx.InvalidURL):  # A proxy's address that is of no use.
            self._fetcher = Fetcher(on_response=self._note) if can_connect else None

    def _note(self, response: httpx.Response) -> None:
        self._last = response
        with suppress(KeyError, ValueError):
            since_dated = time.time() - parsedate_to_datetime(response.headers["Date"]).timestamp()
            # Some caches keep the origin's date and add an age to it. Others give their own date.
            self.clock_errors.append(min(since_dated, since_dated - int(response.headers.get("Age", 0)), key=abs))

    def get(self, url: str, limit: int) -> Download:
        if self._fetcher is None:
            raise VisitError(_("cannot be tried"), _("Mend the proxy or the certificates first."))
        self._forget_the_last_answer()
        try:
            body = self._fetcher.get(url, limit).body or b""
        except FetchError as error:
            status = self._last.status_code if self._last else None
            remedy = _PROXY_FORM if status == 407 else "" if status else remedy_for(error)
            raise VisitError(str(error), remedy, status) from None
        assert self._last is not None
        return Download(body=body, headers=self._last.headers)

    def _forget_the_last_answer(self) -> None:
        self._last = None

    def close(self) -> None:
        if self._fetcher:
            self._fetcher.close()


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def remedy_for(error: BaseException) -> str:
    """The remedy for a connection that got no answer."""
    for origin in _chain(error):
        if isinstance(origin, ssl.SSLCertVerificationError):
            return _(
                "Check this machine's clock. If your network inspects TLS, add its authority to the system's "
                "certificates."
            )
        if isinstance(origin, httpx.ProxyError) or "Tunnel connection failed" in str(origin):
            return _("The proxy refused. Check the login in HTTPS_PROXY, and ask for this host to be allowed.")
        if isinstance(origin, socket.gaierror):
            return _("Check the host's spelling. If your network needs a proxy, set HTTPS_PROXY.")
    return _("Check the address and its port, and that a firewall lets this machine out. Set HTTPS_PROXY if needed.")


def _proxy_for(url: str) -> SplitResult | None:
    parts, proxies = urlsplit(url), getproxies()
    proxy = proxies.get(parts.scheme) or proxies.get("all")
    if not proxy or proxy_bypass(parts.netloc.rpartition("@")[2]):
        return None
    return urlsplit(proxy if "://" in proxy else f"http://{proxy}")


def check_proxy(addresses: Iterable[str]) -> CheckResult:
    """Tries only a proxy that one of the site's own addresses would go through."""
    names = []
    try:
        httpx.Client(verify=False).close()  # It reads the variables, and makes no connection.
        for proxy in dict.fromkeys(filter(None, map(_proxy_for, addresses))):
            port = proxy.port or (443 if proxy.scheme == "https" else 80)
            names.append(f"{proxy.hostname}:{port}")
            socket.create_connection((proxy.hostname, port), TIMEOUT).close()
    except (ValueError, ImportError, httpx.InvalidURL):
        return _PROXY.failed(_("the proxy's address is not understood"), _PROXY_FORM)
    except OSError as error:
        cause = _("{host} cannot be reached: {cause}", host=names[-1], cause=unreached(error).summary)
        return _PROXY.failed(cause, _PROXY_FORM)
    return _PROXY.passed(_("{host} takes connections", host=listed(names)) if names else _("none is used"))


def check_certificates() -> CheckResult:
    """Each server's own certificate is tried where that server is."""
    remedy = _("Name a PEM file that holds the public authorities and your own, or unset the variable.")
    try:
        trusted_certificates()
    except InputError as error:
        return _CERTIFICATES.failed(str(error), remedy)
    if os.environ.get("SSL_CERT_FILE") or os.environ.get("SSL_CERT_DIR"):
        return _CERTIFICATES.noted(
            _("SSL_CERT_FILE or SSL_CERT_DIR replaces the system's authorities"),
            _("If that is only for a mail relay, use smtp_certificate in recipients.toml instead."),
        )
    return _CERTIFICATES.passed(_("the system's authorities are trusted"))


def shake_hands(url: str) -> None:
    """Connects as a request would, through the proxy and TLS, and asks for nothing. Raises if it cannot."""
    parts, proxy = urlsplit(url), _proxy_for(url)
    host, port = parts.hostname or "", parts.port or (443 if parts.scheme == "https" else 80)
    first_hop = (proxy.hostname or "", proxy.port or 80) if proxy else (host, port)
    if parts.scheme != "https":
        socket.create_connection(first_hop, TIMEOUT).close()
        return
    connection = http.client.HTTPSConnection(*first_hop, timeout=TIMEOUT, context=trusted_certificates())
    if proxy:
        login = base64.b64encode(unquote(f"{proxy.username}:{proxy.password or ''}").encode()).decode()
        connection.set_tunnel(host, port, {"Proxy-Authorization": f"Basic {login}"} if proxy.username else {})
    with closing(connection):
        connection.connect()
