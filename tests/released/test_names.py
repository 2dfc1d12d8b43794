"""A program written against a release finds every name where it was."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

from tests.support.sites import ROOT, Site

RELEASES = ["1118315", "6cb0b52"]


def rows(path):
    return [line.split() for line in path.read_text(encoding="utf-8").splitlines()[1:]]


def listed(release, name):
    return rows(Path(__file__).parent / release / name)


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_name_is_importable_where_it_was(release):
    lost = []
    for module, *names in listed(release, "names.txt"):
        imported = import_module(module)
        lost += [f"{module}.{name}" for name in names if not hasattr(imported, name)]
    assert len(listed(release, "names.txt")) > 100
    assert lost == []


def test_every_released_class_has_its_properties_and_constants():
    lost = []
    for name, *members in listed("6cb0b52", "members.txt"):
        owner = resolve_name(f"site_builder.{name}")
        fields = getattr(owner, "__dataclass_fields__", ())
        lost += [f"{name}.{member}" for member in members if not hasattr(owner, member) and member not in fields]
    assert lost == []


def test_an_old_name_and_its_new_one_are_the_same_object():
    tables = ROOT / "site_builder/compat"
    for old, new in rows(tables / "moved_modules.txt"):
        assert import_module(f"site_builder.{old}") is import_module(f"site_builder.{new}"), old
    for old, new in rows(tables / "moved_names.txt"):
        if "." not in old.partition(":")[2]:
            now = new[1:] if new.startswith("/") else f"site_builder.{new}"
            assert resolve_name(f"site_builder.{old}") is resolve_name(now), old


def test_every_form_of_import_finds_a_moved_name_in_a_new_process():
    program = """
import site_builder.live.poller
from site_builder.live import watcher
from site_builder.desk.gallery import write_gallery
from site_builder.pages.heartbeat import *
assert site_builder.live.poller.Poller and watcher.Watcher and STATUS_PATH and FeedStatus
"""
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)


def test_a_moved_module_still_runs_as_a_script(tmp_path):
    starter = Site.started(tmp_path / "exercise", "--demo")
    issued = sorted(starter.folder.glob("content/bulletins/**/*.xml"))
    issued[0].unlink()
    subprocess.run([sys.executable, "-m", "site_builder.desk.exercise", starter.folder], check=True)
    assert issued[0].exists()
