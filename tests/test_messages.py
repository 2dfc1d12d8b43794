"""Messages, and the language that they are shown in."""

import io
import logging
import pickle
import re
import sys
import threading

import pytest
import typer.main
from rich.cells import cell_len

from site_builder.cli import app, main
from site_builder.commands import language
from site_builder.commands.common import shown
from site_builder.findings import Finding, InputError
from site_builder.messages import _, foreign, joined, listed, recognised, translate
from tests.support.sites import run

NOTE = _("note: {message}", message="x")


@pytest.fixture(autouse=True)
def english_afterwards():
    yield
    language.choose(["--language", "en"])


def test_a_message_is_its_english_and_is_translated_where_it_is_shown():
    message = joined([_("note: {message}", message="{x}"), "as typed"])
    assert message == "note: {x} as typed"
    assert translate(pickle.loads(pickle.dumps(message)), "ja") == "参考：{x} as typed"
    assert Finding("a.md", "x", 2, note=True).in_language("ja") == "a.md:2: 参考：x"


def test_errors_and_findings_inside_a_message_are_translated_and_anything_can_be_cached():
    message = listed([ValueError(NOTE), InputError("a.md", NOTE, 3), threading.Lock()])
    assert translate(pickle.loads(pickle.dumps(message)), "ja").startswith("参考：x、a.md:3: 参考：x、<unlocked")


def test_a_librarys_sentence_is_translated_only_if_it_is_known():
    known = [foreign("note: {message}")]
    assert translate(recognised("note: {odd}", known), "ja") == "参考：{odd}"
    assert translate(recognised("other: {odd}", known), "ja") == "other: {odd}"


@pytest.mark.parametrize(
    ("environment", "expected"),
    [
        ({}, "en"),
        ({"LANG": "ja_JP.UTF-8"}, "ja"),
        ({"LANG": "Japanese_Japan.932"}, "ja"),
        ({"LANG": "jam_JM"}, "en"),
        ({"LANG": "ja_JP.UTF-8", "LC_ALL": "C"}, "en"),
        ({"LANG": "en_US", "LC_ALL": "", "LC_MESSAGES": "ja_JP.eucJP"}, "ja"),
        ({"LANGUAGE": "fr:ja:en", "LC_ALL": "en_US"}, "ja"),
        ({"LANGUAGE": "fr", "LANG": "ja_JP"}, "ja"),
        ({"KAWARABAN_LANGUAGE": "en", "LANGUAGE": "ja"}, "en"),
    ],
)
def test_the_environment_chooses(environment, expected, monkeypatch):
    monkeypatch.setattr(language, "_windows_language", lambda: None)
    assert language.of_environment(environment) == expected


def test_windows_chooses_where_no_variable_does(monkeypatch):
    monkeypatch.setattr(language, "_windows_language", lambda: 0x0411)
    assert (language.of_environment({}), language.of_environment({"LANG": "en_US"})) == ("ja", "en")


@pytest.fixture
def blocked(tmp_path):
    (tmp_path / "file").touch()
    return tmp_path / "file" / "🌊"


def test_the_option_goes_before_or_after_the_verb_and_outranks_the_environment(blocked, monkeypatch):
    assert "フォルダーではありません" in run("--language", "ja", "init", blocked).err
    assert "フォルダーではありません" in run("init", blocked, "--language=ja").err
    monkeypatch.setenv("KAWARABAN_LANGUAGE", "ja")
    assert "フォルダーではありません" in run("init", blocked).err
    assert "Not a directory" in run("init", "--language", "en", blocked).err
    assert run("init", blocked, "--language", "fr").status == run("init", blocked, "--language").status == 2


def test_log_lines_are_translated():
    def record(message, *values):
        return logging.LogRecord("", logging.INFO, "", 0, message, values, None)

    language.choose(["--language", "ja"])
    assert shown(record(_("note: {message}", message="100%"))) == "参考：100%"
    assert shown(record("%s (%d)", InputError("a.md", NOTE), 2)) == "a.md: 参考：x (2)"


def test_a_shift_jis_terminal_gets_what_it_can_show(blocked, monkeypatch):
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    terminal = io.TextIOWrapper(Terminal(), "cp932", write_through=True)
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(sys, "argv", ["kawaraban", "init", str(blocked), "--language", "ja"])
    with pytest.raises(SystemExit) as stop:
        main()
    print(stop.value.code, file=terminal)
    written = terminal.buffer.getvalue().decode("cp932")
    assert "\\U0001f30a" in written
    assert "フォルダーではありません" in written


@pytest.mark.parametrize("verb", ["", *typer.main.get_command(app).commands])
def test_help_is_in_japanese_and_fits_the_terminal(verb, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    english, japanese = (run(*verb.split(), "--help", "--language", code) for code in ("en", "ja"))
    assert (english.status, japanese.status) == (0, 0)
    assert english.out.startswith("Usage: kawaraban")
    assert japanese.out.startswith("使い方: kawaraban")
    assert set(re.findall(r"(?m)^  (--[\w-]+)", english.out)) == set(re.findall(r"(?m)^  (--[\w-]+)", japanese.out))
    assert not re.search(r"\b(the|is|of|a) [a-z]", japanese.out)
    assert max(map(cell_len, japanese.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("", "コマンド:"),
        ("buld", "'build' の間違いでは"),
        ("zzzz", "というコマンドはありません"),
        ("build --stric", "近いものは"),
        ("build --site", "のあとに値を"),
        ("build --strict=1", "値は付けられません"),
        ("build x", "余分な指定（x）"),
        ("build --now あした", "2026-07-07 15:00 のように"),
        ("build --language fr", "のどれかに"),
        ("init", "'DIR' を指定して"),
        ("pdf a", "'--output' を指定して"),
        ("serve --port 99999", "65535 以下"),
        ("import", "どちらか一方"),
    ],
)
def test_usage_errors_are_in_japanese(arguments, expected, monkeypatch):
    monkeypatch.setenv("KAWARABAN_LANGUAGE", "ja")
    result = run(*arguments.split())
    assert (result.status, result.out) == (2, "")
    assert expected in result.err
