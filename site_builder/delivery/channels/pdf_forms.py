"""The PDF forms that go with mail. `pdf` makes each in a process of its own, which can be given up on."""

import logging
import os
import signal
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path

from site_builder import addresses
from site_builder.messages import _
from site_builder.publish.output import OUTPUT_FOLDER

_PATIENCE = 60.0
_KEPT = 16
log = logging.getLogger(__name__)


class Forms:
    def __init__(self, site: Path) -> None:
        self._site = site
        self._made: dict[str, Future[bytes | None]] = {}
        self._turn = threading.Lock()  # One Chromium at a time.
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def of(self, telegram: str) -> Future[bytes | None]:
        """The form of the telegram at this address of the site; None if it cannot be made."""
        if telegram not in self._made:
            for old in [address for address, form in self._made.items() if form.done()][:-_KEPT]:
                del self._made[old]
            self._made[telegram] = Future()
            threading.Thread(target=self._make, args=(telegram, self._made[telegram]), daemon=True).start()
        return self._made[telegram]

    def _make(self, telegram: str, form: Future[bytes | None]) -> None:
        try:
            with self._turn:
                form.set_result(None if self._closed else self._print(telegram))
        except (OSError, subprocess.TimeoutExpired):
            log.warning(_("the PDF of {telegram} could not be made. `kawaraban pdf` will say why.", telegram=telegram))
            form.set_result(None)

    def _print(self, telegram: str) -> bytes:
        area, _stamp = addresses.bulletin_of(telegram) or ("", "")
        with tempfile.TemporaryDirectory(prefix="kawaraban-") as folder:
            output = Path(folder, "form.pdf")
            command = [sys.executable, "-m", "site_builder", "pdf", area, "--site", str(self._site)]
            command += ["--telegram", str(self._site / OUTPUT_FOLDER / telegram), "--output", str(output)]
            quiet = subprocess.DEVNULL
            self._process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
            try:
                self._process.wait(_PATIENCE)
            finally:
                self._end()
            return output.read_bytes()

    def _end(self) -> None:
        process = self._process
        if process is None or process.poll() is not None:
            return
        with suppress(OSError):
            if os.name == "posix":
                os.killpg(process.pid, signal.SIGINT)  # On which Playwright's driver ends its browser.
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            process.kill()
            process.wait()

    def close(self) -> None:
        self._closed = True
        self._end()
