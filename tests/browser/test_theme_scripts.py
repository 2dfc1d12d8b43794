"""The theme's scripts: what they may use, and a site's own in their place."""

import re

from playwright.sync_api import expect

from site_builder.bundled import THEME
from tests.browser.test_dashboard import explore
from tests.browser.test_freshness import RIVER, checked, is_
from tests.support.phones import NEWER_APIS
from tests.support.telegrams import at, telegram

# Removing an API cannot show these: an old Safari rejects the whole script, or the whole rule.
NEWER_SYNTAX = {
    "js": r"\(\?<[=!]|\bstatic\s*\{|#\w+ in |/[a-z]*v[a-z]*\.(test|exec)\(",
    "css": r":has\(|@container|@layer|@scope|color-mix\(|light-dark\(|oklch\(|\d[sdl]v[hw]\b|subgrid|&|\(width\s*[<>]",
}


def test_the_theme_uses_no_syntax_newer_than_the_oldest_browser():
    for folder, pattern in NEWER_SYNTAX.items():
        files = list((THEME / folder).iterdir())
        assert files
        assert [file.name for file in files if re.search(pattern, file.read_text(encoding="utf-8"))] == []


def test_search_and_the_explorer_work_without_newer_apis(open_page, served):
    served.host.prelude = "".join(f"delete {name};" for name in NEWER_APIS)
    checked(served, 1, telegram())
    page = open_page(f"{served.url}/index.html", time=at(1))
    page.fill("#query", "架空川")
    page.locator("#search a").first.click()
    page.wait_for_url(f"**/{RIVER}")
    assert page.evaluate("typeof [].findLast") == "undefined"
    explore(page)


def test_a_site_with_its_own_page_script_keeps_its_pin_and_loses_the_picture(open_page, served):
    served.write("themes/default/js/page.js", 'document.querySelector("#checked span").textContent = "独自"')
    checked(served, 1, telegram())
    page = open_page(f"{served.url}/{RIVER}", time=at(1))
    expect(page.locator("#checked span")).to_have_text("独自")
    expect(page.locator("#checked img")).to_have_count(0)
    expect(page.locator("#pin")).to_be_visible()


def test_a_sites_own_pin_script_runs_once_as_the_page_loads(open_page, served):
    served.write("themes/default/js/pin.js", "(self.runs ||= []).push(document.readyState)")
    checked(served, 1, telegram())
    page = is_(open_page(f"{served.url}/{RIVER}", time=at(1)), "fresh")
    expect(page.locator("#explorer button")).to_be_visible()
    assert page.evaluate("runs") == ["loading"]
