"""What commit 1118315 stored opens whole.

`stored/site` is a made-up river's site after that commit's `draft`, `issue`, `watch --once --deploy` and a second
`draft`. `stored/public` is the target that it deployed, less the pages and assets, which no deploy reads.
"""

import json
import shutil
from pathlib import Path

import feedparser
import pytest

from tests.publish.test_deploy import built, small_plotly  # noqa: F401
from tests.support.sites import Site, run, tree
from tests.support.telegrams import AREA, HOFU, at

STORED = Path(__file__).parent / "1118315/stored"
NOW = ("--now", at(1).isoformat())


@pytest.fixture
def stored(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    return Site(tmp_path / "site"), tmp_path / "public"


def atom_ids(folder):
    feed = feedparser.parse((folder / f"rivers/{AREA}.atom").read_bytes())
    return {feed.feed.id, *(entry.id for entry in feed.entries)}


def test_it_builds_issues_its_draft_and_deploys_over_its_target(stored):
    site, public = stored
    build = site.run("build", "--strict", *NOW)
    assert (build.status, build.err, site.town(HOFU)["level"]) == (0, "", 3)
    assert "上橋は通行止めです" in site.text()
    assert site.json("status")["checked_at"] == at(0.5).isoformat()

    assert site.run("issue", next(site.folder.glob("content/drafts/*")), "--yes", *NOW).path.exists()
    assert site.run("deploy", public, *NOW).status == 0
    assert (site.river()["level"], site.river()["bulletin"]["serial"]) == (4, 2)
    assert {name: data for name, data in tree(public).items() if not name.startswith(".")} == built(site)
    assert atom_ids(STORED / "public") < atom_ids(public)
    assert tree(STORED / "site").items() <= tree(site.folder).items()


def test_its_watcher_goes_on_from_its_bookmarks(stored, feed):
    site, public = stored
    bookmarks = site.folder / ".kawaraban/feed.json"
    bookmarks.write_text(
        bookmarks.read_text(encoding="utf-8").replace(
            json.loads(bookmarks.read_text(encoding="utf-8"))["url"], feed.url
        ),
        encoding="utf-8",
    )
    watch = ("watch", "--once", "--feed", feed.url, "--deploy", public, *NOW)
    feed.faults["extra.xml"] = lambda request: request.answer(500)
    assert site.run(*watch).status == 1
    assert "checked 30 minutes ago" in site.run("health", site.output, *NOW).out
    feed.faults.clear()
    feed.updated = at(1)
    assert (site.run(*watch).status, run("health", public, *NOW).status) == (0, 0)


def test_the_level_that_it_published_is_guarded(stored):
    site, public = stored
    site.write("site.toml", "languages = []\nprefectures = [1]")
    assert site.run("deploy", public, *NOW).status == 1
    assert site.run("watch", "--once", "--no-feed", "--deploy", public, *NOW).status == 1
    assert json.loads((public / f"api/v1/rivers/{AREA}.json").read_bytes())["level"] == 3
