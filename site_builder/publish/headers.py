"""Content types and cache lifetimes, for a bucket's objects and as a _headers file."""

from collections.abc import Iterable
from typing import NamedTuple

from site_builder import addresses
from site_builder.addresses import is_asset

HEADERS_FILE = "_headers"
_TYPES = {
    "html": "text/html; charset=utf-8",
    "css": "text/css; charset=utf-8",
    "js": "text/javascript; charset=utf-8",
    "json": "application/json; charset=utf-8",
    "atom": "application/atom+xml; charset=utf-8",
    "csv": "text/csv; charset=utf-8",
    "svg": "image/svg+xml; charset=utf-8",
    # No charset: a telegram is published as it was saved, and its declaration or byte-order mark says how.
    "xml": "application/xml",
    "png": "image/png",
    "jpg": "image/jpeg",
    "jpeg": "image/jpeg",
    "gif": "image/gif",
    "webp": "image/webp",
    "pdf": "application/pdf",
}
IMMUTABLE = "public, max-age=31536000, immutable"
# A stale heartbeat is safe to serve: its age is in its content.
SHORT = "public, max-age=30, stale-if-error=86400"
BEAT = "public, max-age=5, stale-if-error=86400"


class Headers(NamedTuple):
    content_type: str
    cache_control: str


def headers_of(path: str, beat: bool = False, utf8: bool = False) -> Headers:
    kind = _TYPES.get(path.rpartition(".")[2].lower(), "text/plain; charset=utf-8")
    if utf8 and kind == "application/xml":
        kind += "; charset=utf-8"
    if beat:
        return Headers(kind, BEAT)
    return Headers(kind, IMMUTABLE if is_asset(path) else SHORT)


def headers_file(languages: Iterable[str], beats: Iterable[str], further_folders: Iterable[str] = ()) -> bytes:
    """The `_headers` file for Cloudflare Pages and Netlify.

    Cloudflare joins overlapping rules with commas, so no two set one header.
    """
    translations = [code for code in languages if code != "ja"]
    rules = {f"/{folder}/*": SHORT for folder in (*addresses.FOLDERS, *further_folders, *translations)}
    rules |= {f"/{file}": SHORT for file in addresses.FIXED_FILES}
    # Both hosts also serve a page without its suffix.
    bare = ("", addresses.WALL.removesuffix(".html"), addresses.LIST.removesuffix(".html"))
    rules |= {f"/{page}": SHORT for page in bare}
    rules[f"/{addresses.ASSETS}/*"] = IMMUTABLE
    rules |= {f"/{path}": BEAT for path in beats}
    lines = ["/*", "  X-Content-Type-Options: nosniff", "/api/*", "  Access-Control-Allow-Origin: *"]
    for rule, lifetime in sorted(rules.items()):
        lines += [rule, f"  Cache-Control: {lifetime}"]
    for kind in ("atom", "csv"):
        lines += [f"/*.{kind}", f"  Content-Type: {_TYPES[kind]}"]
    return "\n".join([*lines, ""]).encode()
