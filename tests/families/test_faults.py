"""Every fault against every family, from the loopback feed to the deployed page. None may leave it calm and fresh."""

import errno
import json
import os
import shutil
import unicodedata
from functools import partial

import lxml.html
import pytest

from site_builder.families.registry import FAMILIES
from tests.families.samples import SAMPLES
from tests.families.sirens import SIRENS
from tests.publish.test_deploy import small_plotly  # noqa: F401
from tests.support.following import health, move_on, watch
from tests.support.sites import Site
from tests.support.slow import slow
from tests.support.telegrams import HOFU, at, telegram
from tests.support.warnings import WarningFeed

NAMES = [family.name for family in FAMILIES]
BULLETINS = "content/bulletins"


class World:
    """A site that follows the feed and is deployed to a folder. At hour 0, 防府市 is calm and fresh."""

    def __init__(self, folder, feed, name):
        self.feed, self.sample, self.public = feed, SAMPLES[name], folder / "public"
        self.site, self.hour = self.machine(folder / "site"), 0
        WarningFeed(feed).snapshot({HOFU: None}, 0)
        assert self.watch(0).status == 0
        assert (self.town["verdict"]["calm"], self.is_well) == (True, True)
        self.calm_title = self.title

    def machine(self, folder):
        return Site(folder, "warnings = true\nlanguages = []").add(telegram("10", 2, -100))

    def list(self, data, hour, short=True):
        sample = self.sample
        return self.feed.publish(data, sample.code, sample.title, short, sent=at(hour), text=sample.text)

    def watch(self, hour, site=None):
        self.hour = hour
        return watch(site or self.site, self.feed, hour, "--deploy", self.public)

    def deploy(self, hour):
        self.hour = hour
        return self.site.run("deploy", self.public, "--now", at(hour).isoformat())

    def warn(self):
        """Publishes the grave telegram, and returns its stored file."""
        name = self.list(self.sample.grave(0.05), 0.05)
        assert self.watch(0.1).status == 0
        self.assert_shown()
        return next(self.site.folder.rglob(name))

    @property
    def town(self):
        return json.loads((self.public / f"api/v1/municipalities/{HOFU[0]}.json").read_bytes())

    @property
    def title(self):
        page = lxml.html.fromstring((self.public / f"municipalities/{HOFU[0]}.html").read_text("utf-8"))
        return unicodedata.normalize("NFKC", page.findtext(".//title"))

    @property
    def is_stale(self):
        return json.loads((self.public / "api/v1/status.json").read_bytes())["incomplete"]

    @property
    def is_well(self):
        return health(self.public, self.hour).status == 0

    def assert_not_calm(self):
        assert not self.town["verdict"]["calm"]
        assert self.title != self.calm_title

    def assert_shown(self):
        self.assert_not_calm()
        assert self.sample.is_shown(self.town)
        assert self.sample.in_title in self.title

    def assert_doubted(self, caveat):
        self.assert_not_calm()
        assert caveat in self.town["verdict"]["caveats"]
        assert not self.is_well


@pytest.fixture(params=[*NAMES, slow(SIRENS.name)])
def world(request, tmp_path, feed):
    registered = list(FAMILIES)
    FAMILIES.extend([SIRENS] if request.param == SIRENS.name else [])
    try:
        yield World(tmp_path, feed, request.param)
    finally:
        FAMILIES[:] = registered


def refuse_writes(monkeypatch, *folders):
    """By refusing the call, since permissions do not bind root."""
    replace = os.replace

    def refusing(source, destination, **options):
        if any(os.fspath(destination).startswith(f"{folder}{os.sep}") for folder in folders):
            raise OSError(errno.EROFS, "Read-only file system", os.fspath(destination))
        return replace(source, destination, **options)

    monkeypatch.setattr(os, "replace", refusing)


def test_every_registered_family_has_a_sample():
    assert sorted(SAMPLES) == sorted([*NAMES, SIRENS.name])


@pytest.mark.parametrize("ahead", [pytest.param(0.77, id="40 minutes"), slow(9), pytest.param(9000, id="a year")])
def test_an_all_clear_from_the_future_hides_nothing(world, ahead):
    world.site.add(world.sample.all_clear(ahead))
    world.list(world.sample.grave(0.05), 0.05)
    world.watch(0.1)
    world.assert_shown()
    world.assert_doubted("misdated")
    check = world.site.run("check", "--now", at(0.1).isoformat())
    assert (check.status, f"{BULLETINS}/2.xml: is dated" in check.err) == (1, True)


def test_an_all_clear_that_came_misdated_does_not_come_true(world):
    world.list(world.sample.all_clear(1), 0.02)
    world.list(world.sample.grave(0.05), 0.05)
    world.watch(0.1)
    world.watch(1.5)
    world.assert_shown()
    world.assert_doubted("misdated")
    assert "when it arrived" in world.site.run("check", "--now", at(1.5).isoformat()).err


def test_an_all_clear_that_was_saved_misdated_does_not_come_true(world):
    world.site.add(world.sample.all_clear(1))
    world.list(world.sample.grave(0.05), 0.05)
    world.watch(0.1)
    world.watch(1.5)
    world.assert_shown()
    world.assert_doubted("misdated")


def test_a_warning_from_the_future_is_shown(world):
    world.list(world.sample.grave(0.77), 0.05)
    world.watch(0.1)
    world.assert_shown()


def test_a_warning_from_the_future_is_not_ended_from_the_further_future(world):
    world.site.add(world.sample.grave(0.77), world.sample.all_clear(9))
    world.watch(0.1)
    world.assert_shown()
    world.assert_doubted("misdated")


def test_a_file_that_is_cut_off(world):
    world.site.add(world.sample.grave(0.05)[:-30])
    world.watch(0.1)
    world.assert_doubted("unreadable")


def test_a_file_that_is_cut_off_before_its_place(world):
    data = world.sample.grave(0.05)
    world.site.add(data[: data.index(b"</Control>")])
    world.watch(0.1)
    assert world.is_stale or "unreadable" in world.town["verdict"]["caveats"]
    assert not world.is_well


@pytest.mark.parametrize("answer", ["nothing", slow("a part")])
def test_a_listed_telegram_that_cannot_be_had(world, answer):
    data = world.sample.grave(0.05)
    name = world.list(data, 0.05)
    world.feed.faults[name] = lambda request: request.answer(*((200, data[:-30]) if answer == "a part" else (503,)))
    world.watch(0.1)
    world.assert_doubted("missing")
    move_on(world.feed)
    shutil.rmtree(world.site.folder / ".kawaraban")
    world.watch(0.12)
    world.assert_doubted("missing")
    world.feed.faults.clear()
    world.watch(0.14)
    world.assert_shown()
    assert world.is_well


def test_a_folder_that_cannot_be_written(world, monkeypatch):
    name = world.list(world.sample.grave(0.05), 0.05)
    with monkeypatch.context() as patch:
        refuse_writes(patch, world.site.folder / BULLETINS)
        for hour in (0.1, 0.12):
            world.watch(hour)
            world.assert_shown()
            assert "cannot be written" in health(world.public, hour).out
            shutil.rmtree(world.site.folder / ".kawaraban")
    world.watch(0.14)
    world.assert_shown()
    assert (world.is_well, world.feed.fetches(name)) == (True, [200])
    assert [path.relative_to(world.site.folder).parts[0] for path in world.site.folder.rglob(name)] == ["content"]


def test_nowhere_that_can_be_written(world, monkeypatch):
    world.list(world.sample.grave(0.05), 0.05)
    with monkeypatch.context() as patch:
        refuse_writes(patch, world.site.folder / BULLETINS, world.site.folder / "spool")
        world.watch(0.1)
        assert (world.is_stale, world.is_well) == (True, False)
    move_on(world.feed)
    world.watch(0.12)
    world.assert_shown()


def test_a_gap(world):
    world.feed.long_updated = at(0)
    world.watch(2)
    assert (world.is_stale, world.is_well) == (True, False)
    world.feed.long_updated = None
    world.list(world.sample.grave(1), 1, short=False)
    world.watch(2.05)
    world.assert_shown()
    assert not world.is_stale


@pytest.mark.parametrize("memory", ["kept", slow("deleted")])
def test_a_lost_folder(world, memory):
    world.warn()
    move_on(world.feed)
    away = (world.site.folder / BULLETINS).rename(world.public.with_name("away"))
    if memory == "deleted":
        shutil.rmtree(world.site.folder / ".kawaraban")
    world.watch(0.12)
    world.assert_shown()
    world.assert_doubted("lost")
    away.rename(world.site.folder / BULLETINS)
    world.watch(0.14)
    assert "lost" not in world.town["verdict"]["caveats"]


def test_a_telegram_that_waits_for_a_lost_folder_outlives_the_working_folder(world):
    away = (world.site.folder / BULLETINS).rename(world.public.with_name("away"))
    world.list(world.sample.grave(0.05), 0.05)
    world.watch(0.1)
    move_on(world.feed)
    shutil.rmtree(world.site.folder / ".kawaraban")
    shutil.rmtree(world.site.output)
    away.rename(world.site.folder / BULLETINS)
    world.site.build(0.12)
    assert world.sample.is_shown(world.site.town(HOFU))


def test_a_link_to_the_feeds_folder(world):
    (world.site.folder / "content/a").symlink_to("bulletins/feed")
    (world.site.folder / "content/latest").symlink_to("bulletins/feed")
    world.warn()


def test_a_drive_whose_inode_numbers_are_zero(world, monkeypatch):
    def without_inode(stat, *arguments, **options):
        fields, named = stat(*arguments, **options).__reduce__()[1]
        return os.stat_result((fields[0], 0, *fields[2:]), named)

    for call in ("stat", "fstat"):
        monkeypatch.setattr(os, call, partial(without_inode, getattr(os, call)))
    assert world.site.folder.stat().st_ino == 0
    world.warn()


def test_a_withdrawal_is_no_all_clear(world):
    world.warn()
    world.list(world.sample.withdrawal(0.11, 0.05), 0.11)
    world.watch(0.12)
    world.assert_not_calm()


def test_an_all_clear_is_believed_and_deployed(world):
    world.warn()
    world.list(world.sample.all_clear(0.11), 0.11)
    assert world.watch(0.12).status == 0
    assert (world.town["verdict"]["calm"], world.is_well) == (True, True)


def test_a_deploy_that_would_lower(world):
    world.warn().unlink()
    refused = world.deploy(0.12)
    assert (refused.status, "would lower" in refused.err, HOFU[1] in refused.err) == (1, True, True)
    world.assert_shown()


def test_a_standby_recovers_what_has_left_the_feed(world, tmp_path):
    world.warn()
    move_on(world.feed)
    standby = world.machine(tmp_path / "standby")
    world.watch(0.12, standby)
    assert world.sample.is_shown(standby.town(HOFU))
    world.assert_shown()


def test_a_standby_whose_folder_cannot_be_written_still_recovers(world, tmp_path, monkeypatch):
    world.warn()
    standby = world.machine(tmp_path / "standby")
    refuse_writes(monkeypatch, standby.folder / BULLETINS)
    standby.run("watch", "--once", "--no-feed", "--deploy", world.public, "--now", at(0.12).isoformat())
    assert world.sample.is_shown(standby.town(HOFU))


def test_inspect_reads_it_and_import_knows_it(world, tmp_path):
    path = tmp_path / "saved.xml"
    path.write_bytes(world.sample.grave(0.05))
    assert json.loads(world.site.run("inspect", path).out)["sent_at"] == at(0.05).isoformat()
    imported = world.site.run("import", path, world.site.folder / BULLETINS / "1.xml")
    assert (imported.status, "names no river" in imported.err) == (0, world.sample is not SAMPLES["rivers"])
