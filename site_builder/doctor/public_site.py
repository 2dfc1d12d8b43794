"""Reads the public address as a reader's browser does: whose site it is, how new, and how it is served."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from site_builder import addresses
from site_builder.doctor.connections import Download, VisitError, Visitor
from site_builder.doctor.public_headers import check_caching, check_compression, check_types
from site_builder.doctor.results import Check, CheckResult, CheckStatus
from site_builder.flood.clock import iso
from site_builder.messages import _
from site_builder.pages.engine.renderer import Site
from site_builder.pages.exports.heartbeat import read_status
from site_builder.publish.output import OUTPUT_FOLDER
from site_builder.publish.storage import DeployError
from site_builder.publish.target import open_target
from site_builder.sources.config.secrets_store import bucket_access
from site_builder.sources.config.settings import Settings

_HEARTBEAT = Check("public.heartbeat", _("Public address: heartbeat"))
_PAGES = Check("public.pages", _("Public address: pages"))
_LIMIT = 20_000_000
_CACHE_MAY_LAG = 180  # Seconds: two quiet beats, and a cache's lifetime.
_ASSET = re.compile(rf"{addresses.ASSETS}/[\w.-]+\.(css|js)\b")
_ATOM_ID = re.compile(r"<id>(urn:kawaraban[^<]*)</id>")
_NO_HOME = _("Have the host answer / with index.html.")
_WRONG_URL = _("Check url in site.toml, and that the host serves the deploy target at that address.")


def check_public_site(
    visitor: Visitor, site: Path, settings: Settings, target: str | None, now: datetime
) -> Iterator[CheckResult]:
    if not settings.url:
        yield Check("public", _("Public address")).noted(
            _("site.toml has no url"), _("Set url once the site is public.")
        )
        return
    base = settings.url.removesuffix(addresses.HOME).rstrip("/") + "/"
    try:
        files = {addresses.STATUS: visitor.get(base + addresses.STATUS, _LIMIT)}
    except VisitError as error:
        remedy = error.remedy or _(
            "Deploy the site first. If you have, check url in site.toml and the host's settings."
        )
        yield _HEARTBEAT.failed(_("{address} {cause}", address=base + addresses.STATUS, cause=error.cause), remedy)
        return
    served = read_status(files[addresses.STATUS].body)
    if served is None or _built_at(served) is None:
        yield _HEARTBEAT.failed(_("{file} is not a heartbeat", file=base + addresses.STATUS), _WRONG_URL)
        return
    pages = _fetch_pages(visitor, base, files)
    if served["drill"] != settings.drill or _has_another_id(files, settings) or _has_other_places(files, site):
        yield _HEARTBEAT.failed(_("it serves another site's heartbeat"), _WRONG_URL)
    else:
        yield _compare(served, site, target, settings, now)
    yield pages
    for check in (check_caching, check_compression, check_types):
        result = check(files)
        is_unproved = pages.status is CheckStatus.FAILED and result.status is CheckStatus.OK
        yield Check(result.key, result.title).not_tried() if is_unproved else result


def _fetch_pages(visitor: Visitor, base: str, files: dict[str, Download]) -> CheckResult:
    """Adds one file of each kind to `files`. The home page is asked for as a reader would, without its name."""
    wanted = [addresses.HOME, addresses.CHECKED, addresses.INDEX]
    while wanted:
        path = wanted.pop(0)
        address = base if path == addresses.HOME else base + path
        try:
            files[path] = visitor.get(address, _LIMIT)
        except VisitError as error:
            remedy = _NO_HOME if path == addresses.HOME else _("Deploy the whole site again.")
            return _PAGES.failed(_("{address} {cause}", address=address, cause=error.cause), error.remedy or remedy)
        if path == addresses.HOME:
            home = files[path].body.decode(errors="replace")
            by_kind = {match[1]: match[0] for match in _ASSET.finditer(home)}
            if not (by_kind or addresses.CHECKED in home or addresses.STATUS in home):
                return _PAGES.failed(_("{address} is not this site's home page", address=address), _NO_HOME)
            wanted += by_kind.values()
        elif path == addresses.INDEX:
            index = files[path].body
            wanted += _paths(index, "municipalities", addresses.town)[:1] + _paths(index, "rivers", addresses.river)[:1]
            wanted += _atom_feeds(index)[:1]
    return _PAGES.passed(_("the home page and {count} other files were fetched", count=len(files) - 1))


def _paths(index: bytes, kind: str, path_of: Callable[[str], str]) -> list[str]:
    """A path for each place of that kind in the JSON index."""
    with suppress(ValueError, KeyError, TypeError):
        return [path_of(place["code"]) for place in json.loads(index)[kind]]
    return []


def _atom_feeds(index: bytes) -> list[str]:
    return _paths(index, "rivers", addresses.river_feed) + _paths(index, "municipalities", addresses.town_feed)


def _has_another_id(files: Mapping[str, Download], settings: Settings) -> bool:
    """The heartbeat does not name its site, but every Atom id does."""
    feeds = b"".join(file.body for path, file in files.items() if path.endswith(".atom"))
    found = _ATOM_ID.search(feeds.decode(errors="replace"))
    return found is not None and not found[1].startswith(f"{Site.of(settings).urn}:")


def _has_other_places(files: Mapping[str, Download], site: Path) -> bool:
    """Whether the public site shows other places than this one. This tells apart sites that have no id."""
    with suppress(OSError, KeyError):
        own = set(_atom_feeds((site / OUTPUT_FOLDER / addresses.INDEX).read_bytes()))
        served = set(_atom_feeds(files[addresses.INDEX].body))
        return bool(own and served) and own.isdisjoint(served)
    return False


def _built_at(status: Mapping[str, Any] | None) -> datetime | None:
    with suppress(ValueError, KeyError, TypeError):
        return datetime.fromisoformat(status["built_at"]) if status else None
    return None


def _compare(
    served: Mapping[str, Any], site: Path, target: str | None, settings: Settings, now: datetime
) -> CheckResult:
    """Compares the public heartbeat with the one in the target, or else with this machine's last build."""
    built_at = _built_at(served)
    assert built_at is not None
    try:
        address = target or str(site / OUTPUT_FOLDER)
        stored = open_target(address, bucket_access(site, address)).get(addresses.STATUS)
    except (DeployError, OSError):  # The target's own check says why.
        stored, target = None, None
    own = _built_at(read_status(stored.data if stored else None))
    if target and own is None:
        return _HEARTBEAT.noted(_("it serves a heartbeat that is not in the target"), _WRONG_URL)
    if target and own and built_at > own:
        return _HEARTBEAT.failed(_("it serves a heartbeat that is not in the target"), _WRONG_URL)
    # A build that has not been deployed is no fault until the public site has gone stale.
    stale_after = settings.stale_after_minutes * 60
    if own and (own - built_at).total_seconds() > (_CACHE_MAY_LAG if target else stale_after):
        cause = _("it serves the heartbeat of {time}, but there is one of {later}", time=iso(built_at), later=iso(own))
        return _HEARTBEAT.failed(cause, _("Check that deploys succeed, and purge the host's cache."))
    detail = _("it is this site's, built at {time}", time=iso(built_at))
    if (now - built_at).total_seconds() > stale_after and not served.get("pinned"):
        return _HEARTBEAT.noted(detail, _("Pages say that they are out of date until `watch` is running."))
    return _HEARTBEAT.passed(detail)
