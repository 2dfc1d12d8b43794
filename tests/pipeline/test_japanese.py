"""A site's faults, as an editor in Japan reads them."""

import re
import subprocess
import sys

import pytest

from site_builder.pipeline.engine import units
from site_builder.pipeline.engine.inventory import stray
from tests.support.sites import run

SLIPS = {
    "content/notices/open.md": '+++\ntitle = "避難所の\n開設"\n+++\n本文',
    "content/notices/typo.md": "+++\ndraf = true\n+++\n本文",
    "content/notices/where.md": '+++\nmunicipalities = ["府中市"]\n+++\n本文',
    "content/notices/link.md": "[案内](none.md) ![写真](none.png)",
    "content/readings/level.csv": "観測所,日時,水位\n新橋,2026/7/7 15:00,高い\n新橋,きのう,3.2\n",
    "content/bulletins/broken.xml": "<Report><Head></Body></Report>",
}


def test_findings_stay_japanese_through_workers_and_the_cache_and_the_site_is_the_same(site, monkeypatch):
    monkeypatch.setattr(units, "_PARALLEL_FROM", 1)
    monkeypatch.setattr(units, "_can_fork", lambda: sys.platform == "linux")
    for name, content in SLIPS.items():
        site.write(name, content)
    site.write("rivers/a.toml", 'code = "870707000100"\nname = "佐波川"\nkanna = "さばがわ"\n')

    def build(language):
        return run("build", "--site", site.folder, "--now", "2026-07-07T15:00", "--language", language)

    fresh, english, cached = build("ja"), build("en"), build("ja")
    assert {line.split(":")[0] for line in fresh.err.splitlines()} == {*SLIPS, "rivers/a.toml"}
    assert re.findall(r"[A-Za-z]{2,} [a-z]{2,}", fresh.out + fresh.err) == []
    assert cached.err == fresh.err
    assert "kanna is not a known key and is ignored. Did you mean kana?" in english.err
    assert " 0 written" in english.out


@pytest.mark.parametrize(
    ("name", "right", "remedy"),
    [
        ("content/notices/memo.md.txt", "memo.md", "名前を"),
        ("content/notices/memo.txt", "memo.md", "名前を"),
        ("content/pages/memo.md.docx", "memo.md", "保存し直して"),
        ("rivers/saba.toml.txt", "saba.toml", "名前を"),
        ("content/bulletins/a.XML.txt", "a.XML", "名前を"),
        ("content/readings/levels.csv.docx", "levels.csv", "保存し直して"),
    ],
)
def test_a_wrong_ending_is_told_its_right_name(name, right, remedy):
    finding = stray(name)
    assert re.search(rf" {right}\.( |$)", finding.message)
    assert f"{right} " in finding.in_language("ja").removeprefix(name)
    assert remedy in finding.in_language("ja")


def test_a_file_of_another_kind_is_told_what_the_folder_takes():
    assert stray("content/notices/map.pdf").message.endswith("are .md, .markdown.")


def test_misnamed_files_are_found(site):
    site.write("content/notices/memo.md.txt", "本文")
    assert "Rename it memo.md." in site.run("check").err
    (site.folder / "site.toml").rename(site.folder / "site.toml.txt")
    assert "Rename it site.toml." in site.run("check").err


def test_an_english_run_reads_no_catalogue():
    program = (
        "import atexit, sys; atexit.register(lambda: print('babel' in sys.modules));"
        "from site_builder.cli import main; main()"
    )
    for language, expected in (("en", "False"), ("ja", "True")):
        command = [sys.executable, "-c", program, "build", "--now", "x", "--language", language]
        assert subprocess.run(command, capture_output=True, text=True, encoding="utf-8").stdout.strip() == expected
