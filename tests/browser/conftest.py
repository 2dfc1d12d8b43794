import os

import pytest
from playwright.sync_api import expect

from site_builder.drafting.chromium import chromium
from site_builder.showcase.gallery import write_gallery
from tests.support.host import hosting
from tests.support.phones import chromium_phone, webkit_phone
from tests.support.servers import serving_folder
from tests.support.sites import Site

_SAME_EVERYWHERE = ("--font-render-hinting=none", "--disable-lcd-text", "--force-color-profile=srgb", "--disable-gpu")
# The first two draw the address bar's menus, which takes half a second in every new context. This option replaces
# Playwright's own, so those of its features that reach the network or change how pages load are named again.
_UNWANTED = (
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "SpareRendererForSitePerProcess"),
    *(
        "OptimizationHints",
        "NetworkTimeServiceQuerying",
        "PreconnectToSearch",
        "AimEnabled",
        "MediaRouter",
        "Translate",
    ),
    *("HttpsUpgrades", "HttpsFirstBalancedModeAutoEnable", "PaintHolding", "ThirdPartyStoragePartitioning"),
    *("AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "LensOverlay"),
)
expect.set_options(timeout=20_000)  # No test is about speed, and a busy machine can take more than the usual 5 s.


@pytest.fixture(scope="module")
def browser(pinned_font):
    with chromium(arguments=(*_SAME_EVERYWHERE, f"--disable-features={','.join(_UNWANTED)}")) as browser:
        yield browser


@pytest.fixture
def open_page(browser):
    """Opens pages, and fails the test on a script error, a breach of the policy, or a request to another host."""
    contexts, faults = [], []

    def opened(url, width=360, time=None, height=740, **options):
        options.setdefault("service_workers", "block")
        contexts.append(context := browser.new_context(viewport={"width": width, "height": height}, **options))
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        page.on(
            "request",
            lambda each: each.url.startswith(("http://127.0.0.1", "file:", "data:")) or faults.append(each.url),
        )
        if time:
            page.clock.install(time=time)
        page.goto(url)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="session")
def exercise(tmp_path_factory):
    site = Site.started(tmp_path_factory.mktemp("exercise"), "--demo")
    site.build(None)
    with serving_folder(site.output) as site.url:
        yield site


@pytest.fixture(scope="session")
def gallery(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gallery")
    exhibits = write_gallery(folder)
    site = Site(folder)
    site.exhibits = {each.title: each for each in exhibits}
    site.build(None)
    with serving_folder(site.output) as site.url:
        yield site


@pytest.fixture
def served(site):
    """In a subfolder of its server, as a site often is. Until `host.date` is set, a page has only its own clock."""
    with hosting(site.folder) as site.host:
        site.url = f"{site.host.url}/output"
        yield site


@pytest.fixture
def phone(request, served):
    """In Chromium, or under `make test-webkit` in WebKit."""
    in_webkit = os.environ.get("TEST_BROWSER") == "webkit"
    with webkit_phone() if in_webkit else chromium_phone(request.getfixturevalue("browser")) as phone:
        yield phone
