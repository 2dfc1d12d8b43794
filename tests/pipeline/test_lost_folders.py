"""A folder of telegrams that vanishes ends no warning."""

import json
import os
import shutil

import pytest

from tests.publish.test_deploy import built, small_plotly  # noqa: F401
from tests.support.sites import Site, run
from tests.support.telegrams import AREA, HIKARI, HOFU, OTHER_AREA, Station, at, telegram

NOW = ("--now", at(2).isoformat())
ELSEWHERE = telegram("40", area=OTHER_AREA, stations=[Station(level=4, towns=(HIKARI,))])


@pytest.fixture
def flooded(tmp_path):
    site = Site(tmp_path / "site", "languages = []")
    site.write("content/bulletins/paid/1.xml", telegram("30"))
    site.write("content/bulletins/paid/2.xml", telegram("51", 2, 1))
    site.build(2)
    return site


def vanish(site, name, how, monkeypatch):
    """Returns what brings the folder back."""
    folder, away = site.folder / name, site.folder.parent / "away"
    if how == "unlistable":  # By refusing the call, since permissions do not bind root.
        scandir = os.scandir

        def refusing(path):
            if path == folder:
                raise PermissionError(13, "Permission denied")
            return scandir(path)

        monkeypatch.setattr(os, "scandir", refusing)
        return lambda: monkeypatch.setattr(os, "scandir", scandir)
    if how == "emptied":
        away.mkdir()
        for child in folder.iterdir():
            child.rename(away / child.name)
    else:
        folder.rename(away)
    if how == "dangling":
        folder.symlink_to(site.folder.parent / "nowhere")
    if how == "replaced":
        folder.mkdir()

    def bring_back():
        if folder.is_symlink():
            folder.unlink()
        away.replace(folder)  # Fails if anything was written there meanwhile.

    return bring_back


CAUSES = {
    "absent": "is gone",
    "dangling": "is a link",
    "unlistable": "cannot be listed",
    "replaced": "not mounted",
    "emptied": "not mounted",
}


@pytest.mark.parametrize(
    ("name", "how"),
    [
        *(("content/bulletins", how) for how in CAUSES),
        ("content", "dangling"),
        ("content", "replaced"),
        *(("content/bulletins/paid", how) for how in ("absent", "dangling", "unlistable")),
    ],
)
def test_the_level_stands_and_the_fault_is_named_until_the_folder_returns(flooded, name, how, monkeypatch):
    if how == "emptied":
        for path in list(flooded.folder.glob("content/bulletins/paid/*")):
            path.rename(path.parents[1] / path.name)
        flooded.build(2)
    before = built(flooded)
    bring_back = vanish(flooded, name, how, monkeypatch)
    check = flooded.run("check", *NOW)
    assert (check.status, CAUSES[how] in check.err, "forget-lost" in check.err) == (1, True, True)
    assert check.err.startswith(f"{name}: ")
    for _ in range(2):
        flooded.build(2)
        for place in (flooded.river(), flooded.town(HOFU)):
            assert (place["level"], place["verdict"]["caveats"]) == (5, ["lost"])
    health = flooded.run("health", *NOW)
    assert (health.status, "content" in health.out, flooded.json("status")["incomplete"]) == (1, True, True)
    bring_back()
    assert flooded.build(2).findings == []
    assert built(flooded) == before


@pytest.mark.parametrize("how", ["absent", "replaced"])
def test_with_no_working_folder_the_last_build_is_the_witness(flooded, how, monkeypatch):
    shutil.rmtree(flooded.folder / ".kawaraban")
    bring_back = vanish(flooded, "content/bulletins", how, monkeypatch)
    assert [finding.path for finding in flooded.build(2).faults] == ["content/bulletins"]
    assert flooded.river()["level"] == 5
    bring_back()
    assert flooded.build(2).findings == []


def test_another_river_is_published_and_a_new_file_does_not_hide_the_fault(flooded):
    shutil.rmtree(flooded.folder / "content/bulletins/paid")
    flooded.build(2)
    flooded.write("content/bulletins/paid/3.xml", telegram("51", 3, 1.5))
    assert [finding.path for finding in flooded.add(ELSEWHERE).build(2).faults] == ["content/bulletins/paid"]
    assert flooded.river()["bulletin"]["serial"] == 3
    assert flooded.river(OTHER_AREA)["verdict"] == {"level": 4, "calm": False, "caveats": []}


def test_a_linked_telegram_whose_file_goes(flooded, tmp_path):
    link = flooded.folder / "content/bulletins/paid/2.xml"
    link.symlink_to(link.rename(tmp_path / "2.xml"))
    flooded.build(2)
    (tmp_path / "2.xml").unlink()
    assert flooded.build(2).faults
    assert flooded.river()["level"] == 5


def test_moving_a_folder_removing_one_file_and_having_none_are_no_fault(flooded, tmp_path):
    bulletins = flooded.folder / "content/bulletins"
    (bulletins / "paid").rename(bulletins / "2026")
    assert flooded.build(2).findings == []
    (bulletins / "2026/2.xml").unlink()
    assert (flooded.build(2).findings, flooded.river()["level"]) == ([], 3)
    new = Site(tmp_path / "new")
    assert (new.build().findings, new.build().findings) == ([], [])


def test_a_deploy_keeps_the_level_and_the_ways_out_work(flooded, tmp_path):
    public = tmp_path / "public"
    page = public / f"api/v1/rivers/{AREA}.json"
    assert flooded.run("deploy", public).status == 0
    shutil.rmtree(flooded.folder / "content/bulletins")
    assert "content/bulletins: is gone" in flooded.run("deploy", public, *NOW).err
    assert (json.loads(page.read_bytes())["level"], run("health", public, *NOW).status) == (5, 1)
    assert [flooded.run(verb, *NOW).status for verb in ("forget-lost", "check", "health")] == [0, 0, 0]
    assert "from level 5" in flooded.run("deploy", public).err
    assert (flooded.run("deploy", public, "--force").status, page.exists()) == (0, False)


@pytest.mark.parametrize("how", ["absent", "dangling", "replaced"])
def test_the_watcher_keeps_new_telegrams_aside_until_the_folder_returns(flooded, feed, tmp_path, how, monkeypatch):
    public = tmp_path / "public"

    def levels():
        flooded.run("watch", "--once", "--feed", feed.url, "--deploy", public, *NOW)
        return [river["level"] for river in json.loads((public / "api/v1/index.json").read_bytes())["rivers"]]

    feed.updated = at(2)
    assert levels() == [5]
    bring_back = vanish(flooded, "content/bulletins", how, monkeypatch)
    name = feed.publish(ELSEWHERE)
    assert (levels(), levels()) == ([5, 4], [5, 4])
    assert not list(flooded.folder.glob("content/bulletins/*"))
    assert "content/bulletins" in run("health", public, *NOW).out
    bring_back()
    assert (levels(), run("health", public, *NOW).status) == ([5, 4], 0)
    assert levels() == [5, 4]  # The first poll after a sound build hands the telegram over.
    assert [path.relative_to(flooded.folder).parts[0] for path in flooded.folder.rglob(name)] == ["content"]
    assert feed.fetches(name) == [200]
