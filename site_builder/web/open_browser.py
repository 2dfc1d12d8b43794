"""`serve --open`: the desk in the editor's browser, from one server however often the launcher is clicked."""

import os
import socket
import time
import webbrowser
from collections.abc import Callable
from contextlib import nullcontext
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from threading import Thread
from zlib import crc32

from site_builder.sources.config.settings import SETTINGS_FILE, read_settings
from site_builder.watch.running_process import Presence
from site_builder.web.request_guard import DESK
from site_builder.web.server import serve

_FIRST_PORT, _PORTS = 20000, 10000  # Below those that systems hand out, and above those that browsers refuse.


def desk_url(url: str) -> str:
    return f"{url.rstrip('/')}{DESK}/"


def usual_port(site: Path) -> int:
    """The same at each start, so that a form left open can still be sent after a restart. 0 if it is taken."""
    port = _FIRST_PORT + crc32(os.fsencode(site.resolve())) % _PORTS
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return 0
    return port


def serve_and_open(site: Path, port: int, now: datetime | None, announce: Callable[[str], None]) -> None:
    if not (site / SETTINGS_FILE).exists():
        read_settings(site)  # Before anything is created in what may not be a site.
    # Each machine that shares the folder has a desk of its own.
    presence = Presence(site, f"desk-{sha256(socket.gethostname().encode()).hexdigest()[:8]}")
    while (running := presence.facts()) and running.get("starting"):
        time.sleep(0.2)
    if running:
        webbrowser.open(desk_url(f"http://127.0.0.1:{int(str(running['port']))}"))
        return

    def started(url: str) -> None:
        presence.tell(port=url.rstrip("/").rpartition(":")[2])
        announce(url)
        # Some browsers return only when they are closed.
        Thread(target=webbrowser.open, args=(desk_url(url),), daemon=True).start()

    is_another_accounts = running is not None
    with nullcontext() if is_another_accounts else presence.held(starting=True):
        serve(site, port or usual_port(site), now, started)
