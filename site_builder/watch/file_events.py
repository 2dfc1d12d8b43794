"""Tells when a site's input files change."""

import logging
import threading
from collections.abc import Callable
from pathlib import Path

import watchfiles

from site_builder.messages import _
from site_builder.pipeline.engine.inventory import INPUT_FOLDERS
from site_builder.sources.config.gazetteer import PLACES_FILE
from site_builder.sources.config.settings import SETTINGS_FILE

log = logging.getLogger(__name__)
# The names that changed, or None for "look at everything".
Listener = Callable[[set[str] | None], None]


class FileEvents:
    """Watches in the background until it is closed. The site's top is watched apart, to keep output/ out of it."""

    def __init__(self, site: Path, listener: Listener) -> None:
        self._site, self._listener = site, listener
        self._closed, self._restart = threading.Event(), threading.Event()
        self._threads = [
            threading.Thread(target=self._guarded, args=(each,), daemon=True) for each in (self._top, self._folders)
        ]
        for thread in self._threads:
            thread.start()

    def _guarded(self, watch: Callable[[], None]) -> None:
        while not self._closed.is_set():
            try:
                watch()
            except FileNotFoundError:  # A folder went as its watch began.
                self._closed.wait(0.1)
            except (OSError, RuntimeError) as error:
                log.warning(_("files cannot be watched, and are looked at on each round instead: {error}", error=error))
                self._closed.wait(60)

    def _watch(
        self, paths: list[Path], stop: threading.Event, recursive: bool, each: Callable[[set[str]], None]
    ) -> None:
        batches = watchfiles.watch(
            *paths,
            watch_filter=None,
            debounce=200,
            step=5,
            stop_event=stop,
            recursive=recursive,
            rust_timeout=50,
            yield_on_timeout=True,
        )
        for index, batch in enumerate(batches):
            if index == 0:  # Whatever changed before the watch began.
                self._listener(None)
            names = {
                Path(path).relative_to(self._site).as_posix()
                for _change, path in batch
                if path.startswith(str(self._site))
            }
            if names:
                each(names)

    def _top(self) -> None:
        def each(names: set[str]) -> None:
            if names & {*INPUT_FOLDERS}:
                self._restart.set()
                self._listener(None)
            if files := names & {SETTINGS_FILE, PLACES_FILE}:
                self._listener(files)

        self._watch([self._site], self._closed, False, each)

    def _folders(self) -> None:
        self._restart.clear()
        folders = [self._site / name for name in INPUT_FOLDERS if (self._site / name).is_dir()]
        if folders and not self._closed.is_set():
            self._watch(folders, self._restart, True, self._listener)
        else:
            self._restart.wait(1)

    def close(self) -> None:
        self._closed.set()
        self._restart.set()
        for thread in self._threads:
            thread.join()
