"""A site in a temporary folder, and the command line run in this process."""

import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import lxml.html
import pytest

from site_builder.build import Builder
from site_builder.cli import main
from tests.support.telegrams import AREA, at

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared" / "data"
KAWARABAN = [sys.executable, "-m", "site_builder"]
KOYOSHI, YURIHONJO = "820210000100", "0521000"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the real files in ../shared/data are absent")


def shared(pattern):
    return sorted(SHARED.glob(pattern))


def koyoshi():
    return shared("telegrams/live/2026*.xml")


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def path(self):
        assert self.status == 0, self.err
        return Path(self.out.splitlines()[-1])


def run(*arguments, stdin=""):
    out, err, status = io.StringIO(), io.StringIO(), 0
    argv = ["kawaraban", *map(str, arguments)]
    with patch.multiple(sys, argv=argv, stdin=io.StringIO(stdin)), redirect_stdout(out), redirect_stderr(err):
        try:
            main()
        except SystemExit as stop:
            status = stop.code or 0
    return (
        Result(1, out.getvalue(), err.getvalue() + status)
        if isinstance(status, str)
        else Result(status, out.getvalue(), err.getvalue())
    )


def tree(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class Site:
    def __init__(self, folder, settings=""):
        self.folder, self.output = folder, folder / "output"
        if not (folder / "site.toml").exists():
            self.write("site.toml", settings)
        self._added = 0

    @classmethod
    def started(cls, folder, *options):
        assert run("init", folder, *options).status == 0
        return cls(folder)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def add(self, *telegrams):
        for each in telegrams:
            self._added += 1
            self.write(f"content/bulletins/{self._added}.xml", each.read_bytes() if isinstance(each, Path) else each)
        return self

    def build(self, now=1):
        """At an hour of the made-up flood, or at a datetime, or (None) by the site's own clock."""
        return Builder(self.folder).build(at(now) if isinstance(now, int | float) else now)

    def run(self, verb, *arguments, **options):
        return run(verb, "--site", self.folder, *arguments, **options)

    def json(self, path):
        return json.loads((self.output / "api/v1" / f"{path}.json").read_bytes())

    def river(self, code=AREA):
        return self.json(f"rivers/{code}")

    def town(self, town):
        return self.json(f"municipalities/{town if isinstance(town, str) else town[0]}")

    def html(self, path=f"rivers/{AREA}.html"):
        return lxml.html.fromstring((self.output / path).read_text("utf-8"))

    def text(self, path=f"rivers/{AREA}.html"):
        return self.html(path).find(".//main").text_content()
