"""Every check, in the order in which a telegram meets what it tries."""

from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import datetime
from pathlib import Path

from site_builder.doctor.connections import Visitor, check_certificates, check_proxy
from site_builder.doctor.feeds import check_feeds
from site_builder.doctor.machine import check_browser, check_clock, check_disk
from site_builder.doctor.public_site import check_public_site
from site_builder.doctor.recipients import check_recipients, recipients_of, web_address_of
from site_builder.doctor.results import CheckResult, CheckStatus
from site_builder.doctor.target import check_target, endpoint_of
from site_builder.flood.clock import JST
from site_builder.sources.config.settings import read_settings


def diagnose(
    site: Path,
    *,
    feed: str | None,
    target: str | None = None,
    now: datetime | None = None,
    on_result: Callable[[CheckResult], None] = lambda _result: None,
) -> list[CheckResult]:
    """Sends no message, and changes nothing that readers see. Raises InputError if site.toml cannot be read.

    `feed` is None for a site that follows none. `on_result` is given each result as soon as it is known.
    """
    results = []
    for result in _results(site, feed, target, now or datetime.now(JST)):
        on_result(result)
        results.append(result)
    return results


def _results(site: Path, feed: str | None, target: str | None, now: datetime) -> Iterator[CheckResult]:
    settings, roster = read_settings(site)[0], recipients_of(site)
    recipients = roster.recipients.values() if roster else ()
    addresses = [feed, settings.url, endpoint_of(site, target), *map(web_address_of, recipients)]
    yield check_proxy(filter(None, addresses))
    certificates = check_certificates()
    yield certificates
    with closing(Visitor(can_connect=certificates.status is not CheckStatus.FAILED)) as visitor:
        yield from check_feeds(visitor, feed, settings.warnings, now)
        yield from check_disk(site)
        yield from check_target(site, target)
        yield from check_public_site(visitor, site, settings, target, now)
        yield check_clock(visitor.clock_errors)
    yield from check_recipients(site, roster, settings, now)
    yield check_browser(settings, attaches_forms=any(recipient.pdf for recipient in recipients))
