"""The screens that start and stop publication, say how it is going, and show how to make it a service."""

import getpass
import os
import sys
import time
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path, PureWindowsPath

from starlette.responses import Response

from site_builder.findings import InputError
from site_builder.flood.clock import JST
from site_builder.network.origins import desk_feed
from site_builder.publish.output import OUTPUT_FOLDER
from site_builder.release.health import health
from site_builder.setup.service_files import scheduled_task, systemd_unit
from site_builder.sources.config.secrets_store import read_secrets
from site_builder.sources.config.settings import read_settings
from site_builder.watch import background
from site_builder.watch.running_process import WATCHER, Presence
from site_builder.web.desk.public_status import OVERDUE_AFTER, last_sent_at
from site_builder.web.desk.screen import Desk, address
from site_builder.web.desk.setup.downloads import has_river_table
from site_builder.web.desk.submission import Form, Refused

_SCREEN = "setup/publication"
_MOST_PROBLEMS = 8


class PublicationPhase(StrEnum):
    STOPPED = "stopped"
    DIED = "died"  # It ended though nobody stopped it here.
    STARTING = "starting"
    WELL = "well"
    OUTDATED = "outdated"  # It would be well, but it publishes as the desk's settings no longer say.
    AILING = "ailing"  # It deploys, but the site reports a problem.
    FAILING = "failing"
    UNSENT = "unsent"  # A watcher runs with no target.
    UNKNOWN = "unknown"
    STOPPING = "stopping"


@dataclass(frozen=True, kw_only=True)
class Publication:
    phase: PublicationPhase
    run: background.BackgroundRun | None  # None for a watcher that the desk did not start.
    sent_at: datetime | None = None
    reason: str = ""
    is_outdated: bool = False

    @property
    def asks_for_closing(self) -> bool:
        """Whether a problem's reason names `close`, which the desk has a screen for."""
        return "kawaraban close" in self.reason

    @property
    def is_running(self) -> bool:
        return self.phase not in (PublicationPhase.STOPPED, PublicationPhase.DIED)


def publication_of(site: Path) -> Publication:
    run, facts = background.latest_run(site), Presence(site, WATCHER).facts()
    if not (run and run.is_alive):
        if facts is None and run:
            return Publication(phase=PublicationPhase.DIED, run=None, reason=background.last_words(site))
        if facts is None:
            return Publication(phase=PublicationPhase.STOPPED, run=None)
        run = None
    facts = facts or {}
    last_sent = last_sent_at(facts)
    is_outdated = run is not None and _settings_changed_since(site, run)
    reason = ""
    if run and run.is_stopping:
        phase = PublicationPhase.STOPPING
    elif facts.get("failing"):
        phase = PublicationPhase.FAILING
    elif facts.get("deploys") is False:
        phase = PublicationPhase.UNSENT
    elif last_sent is None:
        has_just_started = run is not None and time.time() - run.started_at < OVERDUE_AFTER
        phase = PublicationPhase.STARTING if has_just_started else PublicationPhase.UNKNOWN
    elif time.time() - last_sent > OVERDUE_AFTER:
        phase = PublicationPhase.FAILING
    else:
        is_well, reason = health(str(site / OUTPUT_FOLDER), datetime.now(JST))
        phase = PublicationPhase.WELL if is_well else PublicationPhase.AILING
        if is_well and is_outdated:
            phase = PublicationPhase.OUTDATED
    sent_at = datetime.fromtimestamp(last_sent, JST) if last_sent else None
    return Publication(phase=phase, run=run, sent_at=sent_at, reason=reason, is_outdated=is_outdated)


def _settings_changed_since(site: Path, run: background.BackgroundRun) -> bool:
    """A watcher reads its target, its keys and its proxy once, when it starts."""
    try:
        stored = read_secrets(site)
    except InputError:  # The set-up's screens say why.
        return False
    return stored.connection_changed_at > run.started_at or stored.target not in ("", run.target)


def feed_of(desk: Desk) -> str | None:
    """An exercise shows only what its own editors make."""
    return None if read_settings(desk.site)[0].drill else desk_feed()


def show(desk: Desk, form: Form) -> Response:
    return desk.page(
        _SCREEN,
        form,
        publication=publication_of(desk.site),
        target=read_secrets(desk.site).target,
        has_table=has_river_table(desk.site),
        logged=background.logged_problems(desk.site, _MOST_PROBLEMS),
        log_file=background.LOG_FILE,
    )


def start(desk: Desk, form: Form) -> Response:
    target = read_secrets(desk.site).target
    if not target:
        raise Refused("先に「公開先」を設定してください。")
    if not read_settings(desk.site)[0].operator:
        raise Refused(
            "先に「設定」で運営者を入力してください。だれが公開しているかを、すべてのページに載せるためです。"
        )
    if publication_of(desk.site).is_running:
        raise Refused("自動公開は、すでに動いています。", status=409)
    if not background.start(desk.site, target, feed_of(desk)):
        raise Refused(f"自動公開を始められませんでした。{background.last_words(desk.site)}", status=500)
    return desk.done("自動公開を起動しました", target, background.LOG_FILE, address(_SCREEN))


def stop(desk: Desk, form: Form) -> Response:
    run = publication_of(desk.site).run
    if run is None:
        raise Refused("この画面から止められる自動公開は、動いていません。", status=409)
    if not form.line("sure"):
        raise Refused("止めるときは、確認の欄に印を付けてください。", "sure")
    background.ask_to_stop(desk.site)
    return desk.done("自動公開の停止を指示しました", run.target, background.LOG_FILE, address(_SCREEN))


def service(desk: Desk, form: Form) -> Response:
    """This system's lines have this site's own paths. The other's are an example."""
    target, feed, user = read_secrets(desk.site).target, feed_of(desk), getpass.getuser()
    on_windows = sys.platform == "win32"
    linux = windows = [sys.executable, *background.watch_arguments(desk.site, target, feed)]
    # Windows would take a bare name for the computer's, where the two are the same.
    windows_account = "\\".join(filter(None, (os.environ.get("USERDOMAIN"), user)))
    if on_windows:
        linux = ["/opt/kawaraban/bin/python", *background.watch_arguments("/srv/kawaraban", "s3://BUCKET", feed)]
    else:
        home = PureWindowsPath("C:/Users", user)
        example = background.watch_arguments(home / "flood", "s3://BUCKET", feed)
        windows = [str(home / "kawaraban/Scripts/python.exe"), *example]
    return desk.page(
        "setup/service",
        form,
        target=target,
        on_windows=on_windows,
        unit=systemd_unit(linux, user),
        task=scheduled_task(windows, windows_account),
    )
