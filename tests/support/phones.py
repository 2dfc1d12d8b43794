"""One small interface over Chromium and WebKit, so that the same cases run in both."""

import shutil
from contextlib import contextmanager

from tests.support.servers import until

# Newer than iOS 15.0, and so absent from every phone of these tests.
NEWER_APIS = (
    *(f"Array.prototype.{name}" for name in ("at", "findLast", "findLastIndex", "toReversed", "toSorted", "toSpliced")),
    *("AbortSignal.timeout", "AbortSignal.any", "AbortSignal.prototype.throwIfAborted", "String.prototype.at"),
    *("Object.hasOwn", "Object.groupBy", "Map.groupBy", "Array.fromAsync", "Promise.withResolvers", "URL.canParse"),
    *("self.structuredClone", "self.requestIdleCallback", "self.BroadcastChannel", "self.reportError"),
    *("Element.prototype.checkVisibility", "Crypto.prototype.randomUUID"),
)
# The page's clock is `phone.time`, and its limits of 1 to 10 seconds pass five times as fast.
_PRELUDE = """
self.phone = {{ time: {time}, errors: [] }};
Date.now = () => phone.time;
addEventListener("error", (event) => phone.errors.push(event.message));
addEventListener("unhandledrejection", (event) => phone.errors.push(String(event.reason)));
const wait = setTimeout;
self.setTimeout = (act, delay, ...rest) => wait(act, delay <= 10000 ? delay / 5 : delay, ...rest);
"""


class Phone:
    """`go` opens an address, and `run` gives the value of a script's expression."""

    def __init__(self, go, run):
        self.go, self.run = go, run

    def open(self, site, path, time, script=""):
        removals = "".join(f"delete {name};" for name in NEWER_APIS)
        site.host.prelude = _PRELUDE.format(time=time.timestamp() * 1000) + removals + script
        self.go(f"{site.url}/{path}")
        return self

    def wake(self, minutes_later=0):
        """As after sleep, the date has moved and no timer has."""
        self.run(f"(phone.time += {minutes_later * 60_000}, document.dispatchEvent(new Event('visibilitychange')))")
        return self

    def texts(self, selector):
        shown = f"[...document.querySelectorAll({selector!r})].filter((element) => element.offsetHeight)"
        return self.run(f"{shown}.map((element) => element.textContent)")

    def shows(self, selector, words):
        until(lambda: words in "".join(self.texts(selector)), 15)
        return self

    def is_(self, freshness, words="", waking=False):
        """With `waking` it keeps asking, since a request that is under way hides a wake."""

        def reached():
            if waking:
                self.wake()
            in_state = self.run("document.documentElement.dataset.freshness") == freshness
            return in_state and words in "".join(self.texts("#stale"))

        until(reached, 15)
        assert bool(self.texts("#stale")) == (freshness != "fresh")
        assert self.run("phone.errors") == []
        return self


@contextmanager
def chromium_phone(browser):
    with browser.new_context(viewport={"width": 360, "height": 740}) as context:
        page = context.new_page()
        yield Phone(page.goto, page.evaluate)


@contextmanager
def webkit_phone():
    from selenium import webdriver

    service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"))
    with webdriver.WebKitGTK(options=webdriver.WebKitGTKOptions(), service=service) as driver:
        driver.set_page_load_timeout(20)
        yield Phone(driver.get, lambda expression: driver.execute_script(f"return {expression}"))
