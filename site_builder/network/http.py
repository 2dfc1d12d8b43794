"""Fetching with a limit on time and on size."""

import ssl
import time
import zlib
from collections.abc import Callable, Mapping
from email.utils import parsedate_to_datetime
from typing import NamedTuple

import httpx

from site_builder import __version__
from site_builder.messages import _
from site_builder.network.causes import network_cause
from site_builder.network.tls import trusted_certificates

TIMEOUT = 15.0
_REDIRECTS = 3
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class FetchError(Exception):
    """A request that failed. Its text goes on from the name of what was asked for: "the feed" + "answered 500"."""

    def __init__(self, cause: str, retry_after: float = 0, partial: bytes = b"") -> None:
        super().__init__(cause)
        self.retry_after = retry_after
        self.partial = partial  # What had arrived.


class Fetched(NamedTuple):
    body: bytes | None  # None for 304.
    validators: dict[str, str]  # The headers that make the next request conditional.


def origin_of(url: str) -> tuple[str, str, int | None]:
    try:
        parsed = httpx.URL(url)
    except httpx.InvalidURL:
        return "", "", None
    return parsed.scheme, parsed.host, parsed.port


def _cause_of(error: BaseException) -> str:
    origin: BaseException | None = error
    while origin:
        if isinstance(origin, ssl.SSLCertVerificationError):
            return _(
                "has a certificate that is not trusted ({cause}): check this machine's clock, and add your "
                "network's authority to the system's certificates or name it in SSL_CERT_FILE",
                cause=origin.verify_message,
            )
        origin = origin.__cause__ or origin.__context__
    return _("cannot be fetched: {cause}", cause=network_cause(error))


class Fetcher:
    """Goes through the proxy that HTTPS_PROXY, HTTP_PROXY and NO_PROXY name."""

    def __init__(self, timeout: float = TIMEOUT, on_response: Callable[[httpx.Response], None] | None = None) -> None:
        """`on_response` is shown the headers of each answer, a refusal's too."""
        self._timeout = timeout
        headers = {"User-Agent": f"kawaraban/{__version__}", "Accept-Encoding": "gzip"}
        self._client = httpx.Client(headers=headers, timeout=timeout, verify=trusted_certificates())
        if on_response:
            self._client.event_hooks = {"response": [on_response]}

    def get(self, url: str, limit: int, headers: Mapping[str, str] | None = None) -> Fetched:
        """Redirects are followed within the same origin only."""
        # The library's time-out is for each read, which a server that drips bytes would never reach.
        deadline = time.monotonic() + self._timeout * 3
        body = bytearray()
        try:
            for _hop in range(_REDIRECTS + 1):
                with self._client.stream("GET", url, headers=headers) as response:
                    if response.next_request is None:
                        return self._read(response, body, limit, deadline, bool(headers))
                    following = str(response.next_request.url)
                if origin_of(following) != origin_of(url):
                    raise FetchError(_("redirects to another origin, which is not followed"))
                url = following
        except httpx.TimeoutException:
            raise FetchError(_("timed out"), partial=bytes(body)) from None
        except (httpx.HTTPError, httpx.InvalidURL, zlib.error) as error:
            raise FetchError(_cause_of(error), partial=bytes(body)) from None
        raise FetchError(_("redirects too often"))

    def _read(
        self, response: httpx.Response, body: bytearray, limit: int, deadline: float, conditional: bool
    ) -> Fetched:
        if response.status_code == 304 and conditional:
            return Fetched(None, {})
        if response.status_code != 200:
            answer = _("answered {status}", status=response.status_code)
            raise FetchError(answer, seconds_to_wait(response.headers.get("Retry-After", "")))
        # Unpacked here, a step at a time, so that a small body cannot swell past the limit.
        unpacker = zlib.decompressobj(47) if response.headers.get("Content-Encoding") in ("gzip", "x-gzip") else None
        for chunk in response.iter_raw():
            body += unpacker.decompress(chunk, limit + 1 - len(body)) if unpacker else chunk
            if len(body) > limit:
                raise FetchError(_("is larger than the limit of {limit:,} bytes", limit=limit), partial=bytes(body))
            if time.monotonic() > deadline:
                raise httpx.ReadTimeout("too slow")
        validators = {ask: response.headers[told] for told, ask in _VALIDATORS.items() if told in response.headers}
        return Fetched(bytes(body), validators)

    def close(self) -> None:
        self._client.close()


def seconds_to_wait(retry_after: str) -> float:
    try:
        if retry_after.isdigit():
            return int(retry_after)
        return max(parsedate_to_datetime(retry_after).timestamp() - time.time(), 0)
    except ValueError:
        return 0
