"""No link among the input folders hides a telegram, and no spooled telegram is kept in the working folder."""

import shutil

import pytest

from site_builder.build import Builder
from tests.support.telegrams import at, telegram

LINKS = [
    {"content/latest": "bulletins/feed"},
    {"content/a": "bulletins"},
    {"content/z": "bulletins"},
    {"rivers/.keep/x": "..", "themes/telegrams": "../content/bulletins/feed"},
    {"content/bulletins/a": "feed", "content/bulletins/z": "feed"},
    {"content/bulletins/feed/up": "..", "content/bulletins/top": "../..", "content/bulletins/here": "."},
]


@pytest.mark.parametrize("links", LINKS, ids=lambda links: " ".join(links))
def test_a_link_hides_no_telegram(site, links):
    site.write("content/bulletins/feed/1.xml", telegram("51"))
    for name, target in links.items():
        (site.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (site.folder / name).symlink_to(target)
    assert (site.build().findings, site.river()["level"]) == ([], 5)


def test_a_change_that_is_announced_under_a_links_name_is_built(site):
    site.write("content/bulletins/feed/1.xml", telegram("30"))
    (site.folder / "content/latest").symlink_to("bulletins/feed")
    builder = Builder(site.folder, resident=True)
    builder.build(at(2))
    site.write("content/bulletins/feed/2.xml", telegram("51", 2, 1))
    builder.build(at(2), changed=["content/latest/2.xml"])
    assert site.river()["level"] == 5


def test_what_a_release_spooled_outlives_the_working_folder(site):
    site.add(telegram("30", 1, -1))
    site.write(".kawaraban/spool/content/bulletins/feed/1.xml", telegram("51", 2))
    assert site.run("check", "--now", at(1).isoformat()).status == 0
    site.build()
    shutil.rmtree(site.folder / ".kawaraban")
    assert (site.build().findings, site.river()["level"]) == ([], 5)
    assert (site.folder / "spool/content/bulletins/feed/1.xml").exists()
