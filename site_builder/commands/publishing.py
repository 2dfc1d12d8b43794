"""The verbs that keep a public site up."""

import logging
import signal
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from site_builder.commands.common import HERE, Now, Site, progress_bar, report, say, shown
from site_builder.commands.language import spoken
from site_builder.flood.clock import JST, iso
from site_builder.messages import _, joined, translate_stored
from site_builder.network.origins import JMA_FEED

_TARGET = "A folder, or s3://bucket/prefix."
_INTERVAL = "Between polls, each of which is published. By default 10, publishing only news and a beat a minute."


class _OneLine(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = iso(datetime.fromtimestamp(record.created, JST))
        return f"{time} {record.levelname} {' '.join(shown(record).splitlines())}"


def watch(
    feed: Annotated[
        str | None, typer.Option("--feed", metavar="URL", help="The feed to follow; by default JMA's.")
    ] = None,
    no_feed: Annotated[bool, typer.Option("--no-feed", help="Follow only the site's files.")] = False,
    deploy: Annotated[str | None, typer.Option("--deploy", metavar="TARGET", help=_TARGET)] = None,
    interval: Annotated[float | None, typer.Option("--interval", metavar="SECONDS", min=0.01, help=_INTERVAL)] = None,
    once: Annotated[bool, typer.Option("--once", help="One round, for cron. Exits with 1 if it failed.")] = False,
    site: Site = HERE,
    now: Now = None,
    desk: Annotated[
        bool, typer.Option("--desk", help="Log to a file that the desk shows, and let it stop this.")
    ] = False,
) -> None:
    """Follow the feed and the site's files, and publish."""
    from site_builder.watch.background import answering_the_desk
    from site_builder.watch.cadence import QUICK, Cadence
    from site_builder.watch.watcher import Watcher

    if feed and no_feed:
        raise typer.BadParameter(shown(_("--feed and --no-feed cannot both be given.")))
    if not feed and not no_feed and interval is not None and interval < 30:
        advice = _("JMA's feed changes once a minute. Give 30 seconds or more, or no --interval.")
        raise typer.BadParameter(shown(advice))
    if not desk:
        handler = logging.StreamHandler()
        handler.setFormatter(_OneLine())
        logging.getLogger("site_builder").addHandler(handler)
    logging.getLogger("site_builder").setLevel(logging.INFO)
    cadence = QUICK if interval is None else Cadence.every(interval)
    watcher = Watcher(site, None if no_feed else feed or JMA_FEED, deploy, now=now, cadence=cadence)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_signal: watcher.stop())
    with answering_the_desk(site, deploy or "", watcher.stop, _OneLine()) if desk else nullcontext():
        went_well = watcher.run(once)
    raise typer.Exit(int(not went_well))


def deploy(
    target: Annotated[str, typer.Argument(metavar="TARGET", help=_TARGET)],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="List what would be done, and write nothing there.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Publish the files as they are, even if that lowers a level.")
    ] = False,
    site: Site = HERE,
    now: Now = None,
) -> None:
    """Upload what has changed, after bringing output/ up to date."""
    from site_builder.build import Builder
    from site_builder.feed.misdated import record_after_a_build_by_hand
    from site_builder.pipeline.stages.orders import forget_lost_orders
    from site_builder.publish.review import Caution
    from site_builder.release.deploying import publish, publisher_for

    builder = Builder(site)
    with progress_bar() as progress:
        outdated = builder.outdated()
        publisher = publisher_for(site, target)
        if force and not dry_run:
            outdated |= forget_lost_orders(builder.site)
            if outdated:
                _forget_lost(builder.site)
        if now or outdated:
            findings = builder.build(now, progress=progress).findings
            report(findings)
            record_after_a_build_by_hand(builder.site, findings, now)
        publisher.progress = progress
        outcome = publish(builder.site, publisher, Caution.FORCE if force else Caution.USUAL, dry_run=dry_run)
    uploaded, deleted = len(outcome.uploaded), len(outcome.deleted)
    if not dry_run:
        say(_("{uploaded} uploaded, {deleted} deleted.", uploaded=uploaded, deleted=deleted))
        return
    for key in outcome.uploaded:
        say(_("upload {key}", key=key))
    for key in outcome.deleted:
        say(_("delete {key}", key=key))
    say(_("{uploaded} uploaded, {deleted} deleted in a real run.", uploaded=uploaded, deleted=deleted))


def _forget_lost(site: Path) -> None:
    from site_builder.build import BUILD_LOCK
    from site_builder.pipeline.engine import lost_folders
    from site_builder.publish.locks import locked
    from site_builder.sources.config.settings import WORK_FOLDER, read_settings

    read_settings(site)  # Before anything is created in what may not be a site.
    with locked(site / WORK_FOLDER / BUILD_LOCK):
        lost_folders.forget_lost(site)


def forget_lost(site: Site = HERE, now: Now = None) -> None:
    """Accept that a vanished folder of telegrams is gone for good, and build without it."""
    from site_builder.build import Builder
    from site_builder.pipeline.stages.orders import forget_lost_orders

    _forget_lost(site)
    forget_lost_orders(site)
    with progress_bar() as progress:
        report(Builder(site).build(now, progress=progress).findings)
    say(_("Built from the telegrams that are here now. A deploy that would lower a level still needs --force."))


def unfollow(
    deploy: Annotated[str | None, typer.Option("--deploy", metavar="TARGET", help=_TARGET)] = None,
    site: Site = HERE,
    now: Now = None,
) -> None:
    """Stop following a feed, so that pages say only when they were built."""
    from site_builder.build import Builder
    from site_builder.pages.exports.heartbeat import FeedStatus
    from site_builder.pipeline.engine.last_feed import remember
    from site_builder.release.deploying import publish, publisher_for
    from site_builder.sources.config.settings import read_settings
    from site_builder.watch.watcher import sole_watcher

    read_settings(site)
    builder = Builder(site)
    publisher = publisher_for(site, deploy) if deploy else None
    with sole_watcher(builder.site), progress_bar() as progress:
        remember(builder.site, FeedStatus())
        report(builder.build(now, progress=progress).findings)
        if publisher:
            publisher.progress = progress
            publish(builder.site, publisher, keep_following=False)
    if deploy:
        say(_("The site follows no feed, here or at {target}.", target=deploy))
    else:
        say(_("output/ follows no feed. A published site still does, until `unfollow --deploy TARGET`."))


def health(
    address: Annotated[
        str | None, typer.Argument(metavar="[ADDRESS]", help="A URL, folder or bucket; by default the site's `url`.")
    ] = None,
    max_age: Annotated[
        float | None, typer.Option("--max-age", metavar="MINUTES", help="By default, the site's own limit.")
    ] = None,
    site: Site = HERE,
    now: Now = None,
) -> None:
    """Exit with 1 if a published site's heartbeat is old or reports a problem."""
    from site_builder.delivery.receipts import delivery_problems
    from site_builder.release.health import health as judge
    from site_builder.sources.config.settings import read_settings

    address = address or read_settings(site)[0].url or str(site / "output")
    well, line = judge(address, now or datetime.now(JST), max_age, site)
    # The outbox is known here even where no watcher is left to publish its state.
    if unpublished := [problem for problem in delivery_problems(site, now) if problem not in line]:
        well, line = False, joined([line, *unpublished], _("; "))
    print(f"{'OK' if well else 'FAIL'} {address}: {translate_stored(line, spoken())}")
    raise typer.Exit(int(not well))
