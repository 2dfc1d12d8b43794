"""A watcher that the desk starts and stops. It is `watch --desk` in a process of its own, which outlives the desk."""

import json
import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from logging.handlers import RotatingFileHandler
from pathlib import Path, PurePath

from site_builder.findings import InputError
from site_builder.messages import _
from site_builder.publish.atomic import write_atomically
from site_builder.publish.locks import Busy, locked
from site_builder.sources.config.secrets_store import PRIVATE_FOLDER, make_private_folder

# Not in .kawaraban/: deleting that must not hide a running watcher from the desk.
LOG_FILE = f"{PRIVATE_FOLDER}/watch.log"
_LOCK = f"{PRIVATE_FOLDER}/watch.lock"
_RUN = f"{PRIVATE_FOLDER}/watch.json"  # Removed when it stops as the desk asked, so one that is left means a death.
_STOP = f"{PRIVATE_FOLDER}/watch.stop"
_CRASH = f"{PRIVATE_FOLDER}/watch.stderr"
_LOG_BYTES = 1_000_000
_LOOK_EVERY = 0.25
_STARTS_WITHIN = 60.0


@dataclass(frozen=True, kw_only=True)
class BackgroundRun:
    target: str
    started_at: float
    is_alive: bool
    is_stopping: bool


@dataclass(frozen=True, kw_only=True)
class LoggedProblem:
    time: datetime
    text: str


@contextmanager
def answering_the_desk(site: Path, target: str, stop: Callable[[], None], lines: logging.Formatter) -> Iterator[None]:
    """In the watcher's process: shows that it lives, logs where the desk reads, and stops when the desk asks."""
    make_private_folder(site)
    ended = threading.Event()

    def look_for_request() -> None:
        while not ended.wait(_LOOK_EVERY):
            if (site / _STOP).exists():
                stop()
                return

    try:
        with locked(site / _LOCK, patience=2):  # The desk takes it for a moment to see whether it is free.
            (site / _STOP).unlink(missing_ok=True)
            write_atomically(site / _RUN, json.dumps({"target": target, "started_at": time.time()}).encode())
            handler = RotatingFileHandler(site / LOG_FILE, maxBytes=_LOG_BYTES, backupCount=3, encoding="utf-8")
            handler.setFormatter(lines)
            logging.getLogger("site_builder").addHandler(handler)
            threading.Thread(target=look_for_request, daemon=True).start()
            yield
            if (site / _STOP).exists():
                (site / _RUN).unlink(missing_ok=True)
    except Busy:
        raise InputError(site, _("another watcher is running on this site.")) from None
    finally:
        ended.set()


def watch_arguments(site: PurePath | str, target: str, feed: str | None) -> list[str]:
    """What follows the name of Python, for the desk and for a service alike."""
    following = ["--feed", feed] if feed else ["--no-feed"]
    watch = ["watch", "--desk", "--site", str(site), "--deploy", target, *following]
    return ["-m", "site_builder", "--language", "ja", *watch]


def start(site: Path, target: str, feed: str | None) -> bool:
    """Returns once the watcher runs, or False if it ended first. `last_words` then says why."""
    make_private_folder(site)
    for name in (_RUN, _STOP):
        (site / name).unlink(missing_ok=True)
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    with (site / _CRASH).open("wb") as errors:
        process = subprocess.Popen(
            [sys.executable, *watch_arguments(site, target, feed)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            start_new_session=os.name == "posix",  # Closing the desk's window signals all of its session.
            creationflags=flags,
        )
    threading.Thread(target=process.wait, daemon=True).start()
    deadline = time.monotonic() + _STARTS_WITHIN
    while process.returncode is None and not (site / _RUN).exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    return process.returncode is None


def ask_to_stop(site: Path) -> None:
    """Asks the watcher to stop by a file, since Windows has no gentle signal, and a stored process number may have
    passed to another.
    """
    (site / _STOP).touch()


def latest_run(site: Path) -> BackgroundRun | None:
    """The watcher that the desk started last, or None if the desk has started no watcher, or has stopped the last
    one.
    """
    try:
        run = json.loads((site / _RUN).read_bytes())
        target, started_at = str(run["target"]), float(run["started_at"])
        with locked(site / _LOCK, patience=0.05):
            is_alive = False
    except Busy:
        is_alive = True
    except (OSError, ValueError, KeyError, TypeError):
        return None
    is_stopping = (site / _STOP).exists()
    if is_stopping and not is_alive:
        return None
    return BackgroundRun(target=target, started_at=started_at, is_alive=is_alive, is_stopping=is_stopping)


def last_words(site: Path) -> str:
    """The last line that the watcher printed outside its log, which is why it could not go on."""
    with suppress(OSError, IndexError):
        return (site / _CRASH).read_text(encoding="utf-8", errors="replace").strip().splitlines()[-1]
    return ""


def logged_problems(site: Path, most: int) -> list[LoggedProblem]:
    """Warnings and errors, newest first. One that repeats is given once, with its latest time."""
    problems: dict[str, LoggedProblem] = {}
    for name in (LOG_FILE, f"{LOG_FILE}.1"):
        with suppress(OSError):
            for line in reversed((site / name).read_text(encoding="utf-8", errors="replace").splitlines()):
                with suppress(ValueError):
                    stamp, level, text = line.split(" ", 2)
                    if level in ("WARNING", "ERROR"):
                        problems.setdefault(text, LoggedProblem(time=datetime.fromisoformat(stamp), text=text))
    return list(problems.values())[:most]
