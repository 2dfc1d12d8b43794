"""A deploy never drops an order that nobody lifted, and a standby recovers orders."""

import json
import shutil
from datetime import datetime

import pytest

from site_builder.watch.watcher import Watcher
from tests.support.orders import HOFU, SETTINGS, order, speaking_site

NOW = datetime.fromisoformat("2026-07-07T16:00:00+09:00")
FILE = "content/orders/a.toml"
LIFTED = order(lifted_at="2026-07-07T15:00:00")
RAISED = order(level=5, issued_at="2026-07-07T15:00:00")


@pytest.fixture
def public(tmp_path):
    return tmp_path / "public"


@pytest.fixture
def site(tmp_path, public):
    site = speaking_site(tmp_path / "primary", a=order())
    assert deploy(site, public).status == 0
    return site


def deploy(site, public, *options):
    site.build(NOW)
    return site.run("deploy", public, *options)


def watch(site, public):
    return Watcher(site.folder, None, str(public), now=NOW).run(once=True)


def levels(public):
    town = json.loads((public / f"api/v1/municipalities/{HOFU}.json").read_bytes())
    return [each["level"] for each in town["orders"] or ()]


LOSSES = {
    "file deleted": lambda site: (site.folder / FILE).unlink(),
    "folder gone": lambda site: shutil.rmtree(site.folder / "content/orders"),
    "speaks_for removed": lambda site: site.write("site.toml", SETTINGS.replace("speaks_for", "#") + "languages = []"),
    "marked as a drill": lambda site: site.write(FILE, order(drill="true")),
    "lowered with no time": lambda site: site.write(FILE, order(level=3)),
    "an older lifting": lambda site: site.write(FILE, order(issued_at="2026-06-01", lifted_at="2026-06-02")),
}


@pytest.mark.parametrize("loss", LOSSES)
def test_only_force_drops_an_order_that_nobody_lifted(site, public, loss):
    LOSSES[loss](site)
    refusal = deploy(site, public)
    assert (refusal.status, levels(public)) == (1, [4])
    assert "避難指示 of 防府市 (a), which nobody has lifted" in refusal.err
    assert deploy(site, public, "--force").status == 0
    assert 4 not in levels(public)


@pytest.mark.parametrize("loss", ["file deleted", "folder gone", "speaks_for removed"])
def test_a_watcher_keeps_it_too(site, public, loss):
    LOSSES[loss](site)
    watch(site, public)
    assert levels(public) == [4]


def test_a_build_keeps_the_orders_of_a_vanished_folder_until_told_to_forget(site):
    LOSSES["folder gone"](site)
    for _again in range(2):
        (fault,) = site.build(NOW).faults
        assert "forget-lost" in str(fault)
        assert (levels(site.output), site.town(HOFU)["verdict"]["caveats"]) == ([4], ["orders_unreadable"])
    site.run("forget-lost")
    assert levels(site.output) == []


@pytest.mark.parametrize("built_by_hand", [False, True])
def test_a_watcher_speaks_for_a_town_that_left_until_its_orders_are_lifted(site, public, built_by_hand):
    LOSSES["speaks_for removed"](site)
    site.write("content/orders/b.toml", order(level=5, hazard='"landslide"'))
    if built_by_hand:
        site.build(NOW)
    watch(site, public)
    assert levels(public) == [5, 4]
    assert "left speaks_for" in site.json("status")["problems"][0]
    site.write(FILE, LIFTED)
    site.write("content/orders/b.toml", LIFTED)
    for _round in range(2):
        assert watch(site, public)
        assert levels(public) == []
    assert site.town(HOFU)["orders"] is None


def test_a_graver_order_does_not_excuse_dropping_another(site, public):
    (site.folder / FILE).unlink()
    site.write("content/orders/b.toml", order(level=5, hazard='"landslide"'))
    assert deploy(site, public).status == 1


def test_its_own_publisher_may_correct_lower_lift_restore_and_rename_it(site, public):
    edits = [
        (order(issued_at="2026-07-07T13:00:00", areas='["奈美"]'), [4]),
        (order(level=3, confirmed_at="2026-07-07T14:30:00"), [3]),
        (LIFTED, []),
        (order(), [4]),
    ]
    for text, expected in edits:
        site.write(FILE, text)
        assert watch(site, public)
        assert levels(public) == expected
    (site.folder / FILE).rename(site.folder / "content/orders/b.toml")
    assert watch(site, public)
    assert levels(public) == [4]


@pytest.mark.parametrize(
    ("latest", "held", "expected"),
    [
        (order(), {}, [4]),
        (LIFTED, {"a": order()}, []),
        (RAISED, {"a": order()}, [5]),
        (order(level=5), {"a": order()}, [5]),
    ],
    ids=["lacking", "since lifted", "since raised", "since raised by hand"],
)
def test_a_standby_takes_the_published_copy_where_that_is_newer(site, public, tmp_path, latest, held, expected):
    site.write(FILE, latest)
    assert deploy(site, public).status == 0
    standby = speaking_site(tmp_path / "standby", **held)
    assert deploy(standby, public).status == 1
    assert watch(standby, public)
    assert levels(public) == [each["level"] for each in standby.town(HOFU)["orders"]] == expected


def test_an_order_lifted_at_the_standby_stays_lifted_when_the_primary_returns(site, public, tmp_path):
    standby = speaking_site(tmp_path / "standby")
    watch(standby, public)
    assert watch(site, public)
    (copy,) = standby.folder.glob("content/orders/recovered/*.toml")
    copy.write_text(copy.read_text("utf-8") + "lifted_at = 2026-07-07T15:00:00\n", "utf-8")
    for publisher in (standby, site):
        assert watch(publisher, public)
        assert levels(public) == []
