"""Only a check of the feed makes a site that follows one fresh."""

import json
import shutil

import pytest

from tests.publish.test_deploy import small_plotly  # noqa: F401
from tests.support.sites import Site, run
from tests.support.telegrams import at


def when(hour):
    return "--now", at(hour).isoformat()


def beat(folder):
    return json.loads((folder / "api/v1/status.json").read_bytes())


@pytest.fixture
def public(site, feed, tmp_path):
    """Checked at hour 0, and the feed has been down since."""
    site.write("site.toml", "languages = []")
    watch = ("watch", "--once", "--feed", feed.url, "--deploy", tmp_path / "public")
    assert site.run(*watch, *when(0)).status == 0
    feed.faults["extra.xml"] = lambda request: request.answer(500)
    assert site.run(*watch, *when(1)).status == 1
    return tmp_path / "public"


@pytest.mark.parametrize("deleted", [None, ".kawaraban", "output"])
def test_a_build_leaves_it_stale(site, public, deleted):
    if deleted:
        shutil.rmtree(site.folder / deleted)
    assert site.run("build", *when(1.05)).status == 0
    assert (beat(site.output)["following"], beat(site.output)["checked_at"]) == (True, at(0).isoformat())
    assert "answered 500" in site.run("health", "--max-age", 999, *when(1.05)).out


@pytest.mark.parametrize(
    ("machine", "command"),
    [("site", "deploy"), ("laptop", "deploy --force"), ("laptop", "watch --once --no-feed --deploy")],
)
def test_a_deploy_publishes_the_edit_and_leaves_it_stale(public, tmp_path, machine, command):
    editor = Site(tmp_path / machine, "languages = []")
    editor.write("content/pages/new.md", "# 新しい")
    before = (public / "checked.svg").read_bytes()
    assert editor.run(*command.split(), public, *when(1.05)).status == 0
    assert (public / "pages/new.html").exists()
    assert (beat(public)["checked_at"], (public / "checked.svg").read_bytes()) == (at(0).isoformat(), before)
    health = run("health", public, *when(1.05))
    assert (health.status, health.out.count("answered 500")) == (1, 1)


def test_the_watcher_is_still_heard_after_a_laptop_has_deployed(site, feed, public, tmp_path):
    assert Site(tmp_path / "laptop", "languages = []").run("deploy", public, *when(1.05)).status == 0
    feed.faults["extra.xml"] = lambda request: request.answer(502)
    site.run("watch", "--once", "--feed", feed.url, "--deploy", public, *when(1.1))
    assert "answered 502" in run("health", public, *when(1.1)).out


def test_a_site_can_stop_following(site, public):
    assert site.run("unfollow", "--deploy", public, *when(2)).status == 0
    assert site.run("deploy", public, *when(3)).status == 0
    assert (beat(public)["following"], beat(public)["checked_at"]) == (False, None)
    assert run("health", public, *when(3)).out.endswith("built 0 minutes ago\n")


@pytest.mark.parametrize(("minutes", "status"), [(0.5, 0), (5, 1), (240, 1)])
def test_a_heartbeat_from_the_future_is_not_well(site, minutes, status):
    site.build(minutes / 60)
    health = site.run("health", *when(0))
    assert (health.status, "a clock is wrong" in health.out) == (status, bool(status))
