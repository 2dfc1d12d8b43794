"""Work that waits on another server. It has a thread of its own, so that it holds up no editor's change."""

import logging
import threading
from collections.abc import Callable
from datetime import datetime
from typing import Any

from site_builder.findings import InputError
from site_builder.flood.clock import JST
from site_builder.messages import JAPANESE, system_cause, translate

_logger = logging.getLogger(__name__)


class BackgroundJob:
    """`work` adds to `progress` as it goes, and what it returns becomes `result`."""

    def __init__(self, work: Callable[["BackgroundJob"], Any]) -> None:
        self.progress: list[Any] = []
        self.result: Any = None
        self.failure = ""
        self.started_at = datetime.now(JST)
        self.is_running = True
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: Callable[["BackgroundJob"], Any]) -> None:
        try:
            self.result = work(self)
        except InputError as error:
            self.failure = error.finding.in_language(JAPANESE)
        except OSError as error:
            self.failure = f"ファイルを読み書きできません（{translate(system_cause(error), JAPANESE)}）。"
        except Exception as error:
            _logger.error("a job of the desk failed", exc_info=error)
            self.failure = f"予期しないエラーが起きました（{type(error).__name__}）。"
        finally:
            self.is_running = False
