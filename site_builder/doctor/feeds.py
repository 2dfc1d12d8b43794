"""Fetches each feed that the watcher would, and one telegram. Nothing is stored."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from site_builder.doctor.connections import VisitError, Visitor
from site_builder.doctor.results import Check, CheckResult, CheckStatus
from site_builder.feed.cursor import FROZEN_AFTER, long_feed_url
from site_builder.feed.warnings.downloads import snapshot_feed_url
from site_builder.findings import InputError
from site_builder.flood.clock import iso
from site_builder.messages import _
from site_builder.network.http import origin_of
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.feed import FEED_LIMIT, Entry, is_flood, parse_listing
from site_builder.sources.telegram import TELEGRAM_LIMIT, parse_telegram
from site_builder.sources.telegram.envelope import parse_xml
from site_builder.sources.telegram.warnings import hazard_of, parse_warnings

_FEED = Check("feed", _("Feed"))
_LONG_FEED = Check("feed.long", _("Long feed"))
_SNAPSHOT_FEED = Check("feed.snapshots", _("Feed of warning snapshots"))
_TELEGRAM = Check("feed.telegram", _("A telegram"))
_MAY_BE_AHEAD = timedelta(minutes=2)
_FILTERED = _("A proxy or a web filter may be answering in its place. Ask for the feed's host to be allowed.")


def check_feeds(visitor: Visitor, url: str | None, follows_warnings: bool, now: datetime) -> Iterator[CheckResult]:
    if url is None:
        yield _FEED.noted(_("no feed is followed"))
        return
    if not _is_a_feeds_address(url):
        yield _FEED.failed(
            _("a feed's address starts with http:// or https:// and ends in .xml."), _("Correct --feed.")
        )
        return
    result, entries = _read_feed(_FEED, visitor, url, now)
    yield result
    if result.status is CheckStatus.FAILED and not entries:
        yield _TELEGRAM.not_tried()
        return
    result, older = _read_feed(_LONG_FEED, visitor, long_feed_url(url), now)
    yield result
    if follows_warnings:
        yield _read_feed(_SNAPSHOT_FEED, visitor, snapshot_feed_url(url), now)[0]
    # An old link may have expired, so the short feed's are preferred.
    yield _read_telegram(visitor, url, entries or older)


def _is_a_feeds_address(url: str) -> bool:
    try:
        return origin_of(url)[0] in ("http", "https") and long_feed_url(url) != url
    except ValueError:
        return False


def _remedy(error: VisitError) -> str:
    if error.remedy:
        return error.remedy
    if error.status in (404, 410):
        return _("Check the feed's address: it may have moved.")
    if error.status in (403, 429):
        return _("JMA blocks an address that downloads 10 GB in a day, and a web filter may block it too. Check both.")
    return _("Try again in a few minutes. If it lasts, check JMA's notices and your proxy.")


def _read_feed(check: Check, visitor: Visitor, url: str, now: datetime) -> tuple[CheckResult, list[Entry]]:
    try:
        listing = parse_listing(visitor.get(url, FEED_LIMIT).body, url)
    except VisitError as error:
        return check.failed(_("{address} {cause}", address=url, cause=error.cause), _remedy(error)), []
    except InputError as error:
        return check.failed(_("{address} {cause}", address=url, cause=error.finding.message), _FILTERED), []
    updated = iso(listing.updated)
    if now - listing.updated > FROZEN_AFTER:
        remedy = _("Check this machine's clock. If it is right, the address may be retired, or a proxy may cache it.")
        return check.failed(_("it has not changed since {time}", time=updated), remedy), listing.entries
    if listing.updated - now > _MAY_BE_AHEAD:
        remedy = _("Set this machine's clock, and keep it synchronised with a time server.")
        return check.failed(_("it is dated {time}, which is in the future", time=updated), remedy), listing.entries
    detail = _("updated at {time}; entries: {count}", time=updated, count=len(listing.entries))
    return check.passed(detail), listing.entries


def _read_telegram(visitor: Visitor, feed: str, entries: list[Entry]) -> CheckResult:
    if not entries:
        return _TELEGRAM.noted(_("the feed lists none just now"))
    entry = next((entry for entry in entries if is_flood(entry) or hazard_of(entry)), entries[0])
    if origin_of(entry.url) != origin_of(feed):
        cause = _("{address} {cause}", address=entry.name, cause=_("is on another origin, which is not followed"))
        return _TELEGRAM.failed(cause, _("Use a feed that serves its telegrams from its own host."))
    try:
        body = visitor.get(entry.url, TELEGRAM_LIMIT).body
        if hazard_of(entry):
            parse_warnings(body, entry.name)
        elif is_flood(entry):
            parse_telegram(body, entry.name, built_in())
        else:
            parse_xml(body, entry.name)
    except VisitError as error:
        return _TELEGRAM.failed(_("{address} {cause}", address=entry.name, cause=error.cause), _remedy(error))
    except InputError as error:
        return _TELEGRAM.failed(_("{address} {cause}", address=entry.name, cause=error.finding.message), _FILTERED)
    return _TELEGRAM.passed(_("{name} was fetched and read", name=entry.name))
