"""Judges the headers with which a host serves the site's files, which are given by path."""

import re
from collections.abc import Mapping

from site_builder import addresses
from site_builder.doctor.connections import Download
from site_builder.doctor.results import Check, CheckResult
from site_builder.messages import _, listed
from site_builder.publish.headers import headers_of

_CACHING = Check("public.caching", _("Public address: caching"))
_COMPRESSION = Check("public.compression", _("Public address: compression"))
_TYPES = Check("public.types", _("Public address: types"))
_LONGEST_LIFETIME = 60  # Seconds for which a reader may be shown an old level.
_LIFETIME = re.compile(r"(?:max-age|s-maxage)=\"?(\d{1,12})")
_SMALLEST_COMPRESSED = 1400  # Hosts leave alone what fits in one packet.
_ALSO_RIGHT = {"js": ("application/javascript", "application/x-javascript"), "atom": ("application/xml", "text/xml")}


def check_caching(files: Mapping[str, Download]) -> CheckResult:
    remedy = _("Have the host follow each file's own Cache-Control, or the lifetimes in output/_headers.")
    for path, file in files.items():
        if addresses.is_asset(path):
            continue
        control = file.headers.get("Cache-Control", "").lower()
        # The age shows a cache that keeps a file for longer than it says.
        lifetimes = [int(seconds) for seconds in _LIFETIME.findall(control)]
        age = int(text) if (text := file.headers.get("Age", "")).isdecimal() else 0
        if not lifetimes and "no-cache" not in control and "no-store" not in control:
            return _CACHING.failed(_("{file} has no lifetime, so a browser may keep it for hours", file=path), remedy)
        if (longest := max([age, *lifetimes])) > _LONGEST_LIFETIME:
            return _CACHING.failed(_("{file} is cached for {seconds} s", file=path, seconds=longest), remedy)
    return _CACHING.passed(_("nothing that shows a level is cached for over a minute"))


def check_compression(files: Mapping[str, Download]) -> CheckResult:
    large = [path for path, file in files.items() if len(file.body) > _SMALLEST_COMPRESSED]
    plain = [path for path in large if "gzip" not in files[path].headers.get("Content-Encoding", "")]
    if not plain:
        return _COMPRESSION.passed(_("text is sent compressed"))
    cause = _("not compressed: {files}", files=listed(plain))
    if any(path.endswith((".html", ".css", ".js", ".json")) for path in plain):
        return _COMPRESSION.failed(cause, _("Turn on gzip at the host: a page then loads on a failing network."))
    return _COMPRESSION.noted(cause)  # CloudFront cannot compress Atom, and no page waits for it.


def check_types(files: Mapping[str, Download]) -> CheckResult:
    for path, file in files.items():
        served, expected = file.headers.get("Content-Type", "").lower(), headers_of(path).content_type
        right_types = expected.partition(";")[0], *_ALSO_RIGHT.get(path.rpartition(".")[2], ())
        has_another_charset = "charset" in served and not re.search("utf-?8", served)
        if served.partition(";")[0].strip() not in right_types or has_another_charset:
            cause = _("{file} is served as {type}", file=path, type=served[:80] or _("no type"))
            return _TYPES.failed(cause, _("Have the host serve it as {type}.", type=expected))
    return _TYPES.passed(_("each file has its right Content-Type"))
