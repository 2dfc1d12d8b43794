"""The package's shape, its manual, and the wheel."""

import ast
import os
import re
import shlex
import subprocess
import sys
import tomllib
import zipfile
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions

import pytest
import typer.main

from site_builder.cli import app
from site_builder.sources.config.settings import Settings
from site_builder.sources.config.toml import Model
from site_builder.sources.documents.front_matter import Front
from site_builder.sources.rivers import file_schema
from tests.support.sites import ROOT, Site, run

# Each may import those before it.
LAYERS = [
    "compat",
    "__init__",
    "addresses",
    "messages",
    "findings",
    "bundled",
    "flood",
    "atlas",
    "network",
    "publish",
    "sources",
    "families",
    "pages",
    "pipeline",
    "build",
    "delivery",
    "drafting",
    "setup",
    "showcase",
    "feed",
    "release",
    "doctor",
    "watch",
    "web",
    "commands",
    "cli",
    "__main__",
]
PURE = {
    "array",
    "bisect",
    "collections",
    "dataclasses",
    "datetime",
    "enum",
    "functools",
    "itertools",
    "math",
    "operator",
    "re",
    "typing",
    "unicodedata",
}


def doc(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def imports():
    for path in (ROOT / "site_builder").rglob("*.py"):
        layer = path.relative_to(ROOT / "site_builder").parts[0].removesuffix(".py")
        module = ast.parse(path.read_text(encoding="utf-8"))
        if layer == "compat":  # It serves every layer's old names.
            continue
        for node in ast.walk(module):
            if isinstance(node, ast.Import):
                yield from ((layer, each.name) for each in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield layer, node.module


def test_imports_point_one_way():
    own = {(layer, module.split(".")[1]) for layer, module in imports() if module.startswith("site_builder.")}
    assert [(one, other) for one, other in own if LAYERS.index(other) > LAYERS.index(one)] == []
    assert {pair for pair in own if pair[0] == "flood"} <= {("flood", "flood"), ("flood", "messages")}
    assert {other for one, other in own if one == "publish"} <= {"publish", "addresses", "messages", "network"}


def test_only_the_packages_start_imports_compat():
    assert {layer for layer, module in imports() if module.startswith("site_builder.compat")} == {"__init__"}


def test_no_module_imports_itself_through_others():
    graph = TopologicalSorter()
    for path in (ROOT / "site_builder").rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                graph.add(module, node.module, *(f"{node.module}.{each.name}" for each in node.names))
    assert "site_builder.build" in list(graph.static_order())  # A cycle raises, naming its modules.


def test_every_library_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {
        re.split("[>=]", each)[0] for each in project["dependencies"] + project["optional-dependencies"]["atlas"]
    }
    declared |= {"botocore", "pydantic-core"}  # boto3 and pydantic pin these.
    libraries = {module.split(".")[0] for _, module in imports()} - sys.stdlib_module_names - {"site_builder"}
    only_for_types = {"mypy_boto3_s3"}
    distributions = packages_distributions()
    names = {distributions.get(each, [each])[0].lower().replace("_", "-") for each in libraries - only_for_types}
    assert names - declared == set()


def test_the_domain_imports_nothing_that_does_io():
    assert {module.split(".")[0] for layer, module in imports() if layer == "flood"} <= PURE | {"site_builder"}


@pytest.mark.parametrize("verb", typer.main.get_command(app).commands.items(), ids=lambda verb: verb[0])
def test_every_command_and_option_is_documented(verb):
    name, command = verb
    section = re.search(rf"^## `{name}\b.*?(?=^## |\Z)", doc("commands.md"), re.M | re.S)[0]
    options = {option for each in command.params for option in each.opts if option.startswith("--")}
    assert [each for each in options - {"--site", "--now"} if not re.search(f"`{each}[ `]", section)] == []


def test_every_setting_and_key_is_documented():
    tables = [each for each in vars(file_schema).values() if isinstance(each, type) and issubclass(each, Model)]
    for name, models in {"settings.md": [Settings], "river-files.md": tables, "inputs.md": [Front]}.items():
        assert [key for model in models for key in model.model_fields if f"`{key}`" not in doc(name)] == []


def test_the_manuals_links_lead_somewhere():
    for path in (*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")):
        links = re.findall(r"\]\((?!https?:)([^)#]+)", re.sub(r"`[^`\n]*`", "", path.read_text(encoding="utf-8")))
        assert [link for link in links if not (path.parent / link).exists()] == []


def test_the_manual_lists_every_page():
    listed = "".join((ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "README.ja.md"))
    assert [path.name for path in ROOT.glob("docs/*.md") if f"(docs/{path.name})" not in listed] == []


def test_the_python_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(Site.started(tmp_path / "renshu", "--demo").folder.parent)
    exec("".join(re.findall(r"```python\n(.*?)```", doc("python.md"), re.S)), {})
    printed = capsys.readouterr().out
    assert all(each in printed for each in ("files were written", "防府市 5", "flooding 5", "レベル５氾濫特別警報"))


@pytest.mark.usefixtures("pinned_font")
def test_the_editors_guide_works_word_for_word(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = ""
    for before, kind, block in re.findall(r"([^\n]*)\n\n```(\w+)\n(.*?)```", doc("editors-guide.ja.md"), re.S):
        if kind != "sh":
            (tmp_path / "renshu" / re.search("`(.+?)` として保存", before)[1]).write_text(block, encoding="utf-8")
        for program, *arguments in map(shlex.split, block.splitlines() if kind == "sh" else ()):
            if program == "cd":
                monkeypatch.chdir(arguments[0])
                continue
            result = run(*arguments, stdin="y\n")
            assert (result.status, result.err) == (0, ""), arguments
            printed += result.out
    assert all(each in printed for each in ("第1号 島田川水系島田川レベル３氾濫警報", "No faults found"))
    assert all(each in Site(tmp_path / "renshu").text("municipalities/3521000.html") for each in ("駐車場", "レベル３"))


def test_the_wheel_makes_and_builds_the_exercise_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "installed")
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "installed")}, "check": True}
    where = "from site_builder.bundled import THEME; print(THEME)"
    assert (
        str(tmp_path).encode() in subprocess.run([sys.executable, "-c", where], capture_output=True, **options).stdout
    )
    for arguments in (["init", "site", "--demo"], ["build", "--strict", "--site", "site"]):
        subprocess.run([sys.executable, "-m", "site_builder", *arguments], **options)
    assert Site(tmp_path / "site").river("870707000100")["level"] == 5
