"""Finds and starts a Chromium browser. On Windows that is Edge, which every such machine has."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from playwright.sync_api import Browser, BrowserType, Error, sync_playwright

from site_builder.findings import InputError
from site_builder.messages import _

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "msedge")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
_HAS_EDGE = sys.platform == "win32"


def find_chromium(setting: str = "") -> str | None:
    """The setting, else one on PATH. None leaves Playwright to use its own."""
    return setting or next(filter(None, map(shutil.which, _NAMES)), None)


def _launch(launcher: BrowserType, setting: str, arguments: list[str]) -> Browser:
    if _HAS_EDGE and not setting:
        with suppress(Error):  # Edge is not on PATH, but Playwright knows where it is. A policy may forbid it.
            return launcher.launch(channel="msedge", args=arguments)
    return launcher.launch(executable_path=find_chromium(setting), args=arguments)


@contextmanager
def chromium(setting: str = "", arguments: tuple[str, ...] = ()) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        try:
            browser = _launch(playwright.chromium, setting, [*_QUIET, *arguments])
        except Error:
            raise InputError(
                setting or "Chromium",
                _(
                    "no browser could be started. Install Chromium (Debian and Ubuntu: `apt-get install "
                    "chromium fonts-noto-cjk`; elsewhere: `python -m playwright install chromium`), or give "
                    "the path of Chrome or Edge as `chromium` in site.toml."
                ),
            ) from None
        try:
            yield browser
        finally:
            browser.close()
