"""The worked example in docs/deployment.md."""

import re
import shlex
from pathlib import Path

from tests.publish.test_deploy import small_plotly  # noqa: F401
from tests.support.sites import ROOT, run


def without_counts(text):
    return re.sub(r"\d+ (uploaded|deleted)", r"N \1", text.strip())


def test_it_prints_what_the_manual_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    session = re.search(r"```console\n(.*?)```", (ROOT / "docs/deployment.md").read_text("utf-8"), re.S)[1]
    steps = re.split(r"^\$ ", session, flags=re.M)[1:]
    assert len(steps) > 5
    for step in steps:
        command, _, shown = step.partition("\n")
        program, *arguments = shlex.split(command)
        if program == "mv":
            Path(arguments[0]).rename(arguments[1])
        else:
            result = run(*arguments)
            assert without_counts(result.err + result.out) == without_counts(shown), command
