"""The Japanese catalogue says all that the code does, and nothing else."""

from collections import defaultdict
from string import Formatter

import pytest
import typer.main
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po

from site_builder.cli import app
from site_builder.commands.japanese_help import catalogue_key
from site_builder.messages import CATALOGUES
from tests.support.sites import ROOT


@pytest.fixture(scope="module")
def marked():
    """Each literal given to `_` or `foreign` and each help text, with one place where it is."""
    found = {}
    for path in (ROOT / "site_builder").rglob("*.py"):
        if b"site_builder.messages" in path.read_bytes() or path.name == "messages.py":
            for line, text, *_ in extract_from_file("python", path, {"_": None, "foreign": None}):
                found[text] = f"{path.relative_to(ROOT)}:{line}"
    return found | dict(help_texts())


def help_texts():
    root = typer.main.get_command(app)
    for command in (root, *root.commands.values()):
        for each in (command, *command.get_params(typer.Context(command))):
            if each.help:
                yield catalogue_key(each.help), f"--help of {command.name} ({each.name}), for help.po"


@pytest.fixture(scope="module")
def entries():
    """Each English text, with its Japanese by file."""
    found = defaultdict(dict)
    for path in (CATALOGUES / "ja").glob("*.po"):
        with path.open("rb") as file:
            for entry in read_po(file, abort_invalid=True):
                if entry.id and entry.string:
                    found[entry.id][path.name] = entry.string
    return dict(found)


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def test_every_message_has_its_japanese(marked, entries):
    assert "note: {message}" in marked
    assert {text: place for text, place in marked.items() if text not in entries} == {}


def test_every_entry_is_used(marked, entries):
    assert {text: list(files) for text, files in entries.items() if text not in marked} == {}


def test_both_languages_have_the_same_placeholders(entries):
    for english, files in entries.items():
        for name, japanese in files.items():
            assert placeholders(japanese) == placeholders(english), f"{name}: {english}"


def test_a_placeholder_is_a_plain_name(marked):
    """A message keeps its values as text, so `{river.name}` would fail in Japanese and in the cache."""
    assert [text for text in marked if not all(name.isidentifier() for name in placeholders(text))] == []


def test_no_two_files_translate_one_message_differently(entries):
    assert {text: files for text, files in entries.items() if len(set(files.values())) > 1} == {}
