"""`serve`, as a process, driven from a browser."""

import subprocess

import httpx
import pytest
from playwright.sync_api import expect

from tests.support.sites import KAWARABAN, Site, tree

SABA = "rivers/870707000100.html"


@pytest.fixture
def preview(tmp_path):
    site = Site.started(tmp_path / "site", "--demo")
    with subprocess.Popen(
        [*KAWARABAN, "serve", "--port", "0", "--site", site.folder], stdout=subprocess.PIPE, text=True, encoding="utf-8"
    ) as process:
        site.url = process.stdout.readline().split()[2]
        yield site
        process.terminate()


def test_a_save_reloads_and_an_error_shows_with_its_line_until_it_is_mended(open_page, preview):
    page = open_page(preview.url + SABA)
    good = (preview.folder / "rivers/saba.toml").read_text(encoding="utf-8")
    preview.write("rivers/saba.toml", good.replace('kana = "さばがわ"', "kana = さば"))
    expect(page.locator("#preview-errors")).to_contain_text("rivers/saba.toml:4:")
    preview.write("rivers/saba.toml", good.replace("さばがわ", "なおした"))
    expect(page.locator("h1")).to_contain_text("なおした")
    expect(page.locator("#preview-errors")).to_have_count(0)
    preview.write("themes/default/css/site.css", "h1 { color: rgb(1, 2, 3) }")
    expect(page.locator("h1")).to_have_css("color", "rgb(1, 2, 3)")
    preview.write("site.toml", "drill = maybe")
    expect(page.locator("#preview-errors")).to_contain_text("site.toml:1:")


def test_drafts_and_future_notices_are_shown_marked_and_never_reach_the_output(open_page, preview):
    page = open_page(preview.url + "rivers/350019000100.html")
    preview.write("content/notices/later.md", '+++\nstart = "2030-01-01"\n+++\n# 来年の話')
    expect(page.locator(".notice")).to_contain_text("未公開 来年の話")
    preview.run("draft", "shimata", "--levels", preview.write("l.csv", "station,time,value\n島田,2026-07-07 15:20,4.5"))
    expect(page.locator(".hero")).to_contain_text("【下書き】")
    expect(page.locator(".verdict")).to_contain_text("レベル４")
    expect(page.locator(".banner.preview")).to_be_visible()
    assert not preview.output.exists()
    assert preview.run("deploy", preview.folder.parent / "public").status == 0
    assert not any(
        words.encode() in data
        for data in tree(preview.folder.parent / "public").values()
        for words in ("来年の話", "【下書き】")
    )


@pytest.mark.slow
def test_the_time_control_steps_through_a_flood_and_the_gallery_has_every_state(open_page, preview):
    page = open_page(preview.url + SABA)
    page.get_by_label("表示する時点").select_option(index=0)
    expect(page.locator(".verdict")).to_contain_text("レベル２")
    page.get_by_role("button", name="次の号").click()
    expect(page.locator(".verdict")).to_contain_text("レベル４")
    page.get_by_role("link", name="見本", exact=True).click()
    links = page.locator("main a").evaluate_all("links => links.map(each => each.href)")
    with httpx.Client() as client:
        assert len(links) > 150
        assert [link for link in links if client.get(link).status_code != 200] == []
        assert client.get(preview.url + "%2e%2e/gallery-site/site.toml").status_code == 404
        assert client.get(preview.url, headers={"Host": "elsewhere.example"}).status_code == 400
