"""`build` and `check`: bad input, the output folder, and narrowing."""

import os
import signal
import subprocess
import sys

import pytest

from site_builder import __version__
from tests.support.servers import until
from tests.support.sites import KAWARABAN, Site, run, tree
from tests.support.telegrams import AREA, HIKARI, HOFU, OTHER_AREA, YAMAGUCHI, Station, at, telegram

NOW = ("--now", at(3).isoformat())


def test_version():
    assert run("--version").out == f"kawaraban {__version__}\n"


def test_a_new_site_builds_at_once_and_init_overwrites_nothing(starter):
    assert starter.run("build", "--strict").err == ""
    assert [each["state"] for each in starter.json("index")["rivers"]] == ["none"] * 5
    assert "exists already" in run("init", starter.folder).err


def test_a_folder_that_is_no_site_is_left_alone(tmp_path):
    result = run("build", "--site", tmp_path)
    assert (result.status, list(tmp_path.iterdir())) == (1, [])
    assert "kawaraban init" in result.err


def test_a_bad_file_is_named_and_every_other_river_is_published(site):
    site.add(telegram("40"), telegram(area=OTHER_AREA)[:300])
    site.write("content/bulletins/deep/er/UPPER.XML", telegram("51", 2, 1).decode().encode("utf-16"))
    result = site.run("build", *NOW)
    assert (result.status, site.river()["level"]) == (0, 5)
    assert "content/bulletins/2.xml" in result.err
    assert site.run("build", "--strict", *NOW).status == 1


def test_check_finds_the_same_and_writes_nothing(site):
    site.add(telegram()[:900])
    before = tree(site.folder)
    result = site.run("check", *NOW)
    assert (result.status, tree(site.folder)) == (1, before)
    assert result.err == site.run("build", *NOW).err != ""


@pytest.mark.parametrize("first", [[], [telegram("20")], [telegram("10")]], ids=["nothing", "level 2", "lifted"])
def test_an_unreadable_newest_telegram_is_said_on_the_river_and_the_dashboard(site, first):
    site.add(*first, telegram("51", 2, 1)[:1200]).build(2)
    assert site.river()["newer_unreadable"]
    assert "新しい情報が出ている可能性" in site.text()
    assert site.html("index.html").xpath(f"//*[@id='rivers']//a[contains(@href, '{AREA}')]")
    assert not first or "新しい情報が出ている可能性" in site.text(f"municipalities/{HOFU[0]}.html")


def test_an_older_or_drill_unreadable_telegram_is_not(site):
    site.add(telegram()[:1200], telegram("40", 2, 1), telegram("51", 3, 2, status="訓練")[:1200]).build(3)
    assert not site.river()["newer_unreadable"]


@pytest.mark.parametrize("status", ["訓練", "試験"])
def test_exercises_never_change_a_public_site(site, status):
    site.add(telegram("40")).build()
    before = tree(site.output)
    report = site.add(telegram("10", 2, 0.5, status=status), telegram(area=OTHER_AREA, status=status)).build()
    assert (tree(site.output), report.faults) == (before, [])


def test_only_an_exercise_can_pin_its_clock(site):
    site.write("site.toml", 'now = "2026-09-01 10:00"')
    assert "only an exercise" in str(site.build(None).faults[0])
    assert not site.json("status")["pinned"]


def test_a_build_removes_only_what_a_build_wrote(site):
    site.add(telegram()).build()
    mine = [site.write(f"output/{name}", "mine") for name in ("CNAME", f"rivers/{AREA}/notes.html")]
    outside = site.write("precious.txt", "mine")
    with (site.output / ".kawaraban-files").open("a", encoding="utf-8") as ledger:
        ledger.write(f"../precious.txt\n{outside}\n")
    (site.folder / "content/bulletins/1.xml").unlink()
    (site.folder / ".kawaraban/cache").unlink()
    site.build()
    assert all(path.exists() for path in (*mine, outside))
    assert [path.name for path in (site.output / "rivers").rglob("*.*")] == ["notes.html"]


def test_a_killed_build_leaves_whole_files_and_the_next_leaves_no_trace_of_it(site, tmp_path):
    site.add(*(telegram(area=f"9900{n:02}000100") for n in range(60)))
    with subprocess.Popen([*KAWARABAN, "build", "--site", site.folder, *NOW]) as process:
        until(lambda: len(list((site.output / "rivers").iterdir())) > 12)
        process.send_signal(signal.SIGKILL)
    assert all(path.read_bytes().endswith(b"</html>") for path in site.output.rglob("*.html"))
    for path in (site.folder / "content/bulletins").iterdir():
        path.unlink()
    site.build()
    clean = Site(tmp_path / "clean")
    clean.build()
    assert tree(site.output) == tree(clean.output)


def test_every_processor_gives_the_same_bytes_as_one(site, tmp_path):
    many = [telegram(area=f"9900{n:02}000100") for n in range(30)]
    subprocess.run([*KAWARABAN, "build", "--site", site.add(*many).folder, *NOW], check=True)
    alone = Site(tmp_path / "alone").add(*reversed(many), *many[:3])
    code = (
        "import os; os.sched_setaffinity(0, {min(os.sched_getaffinity(0))}); from site_builder.cli import main; main()"
    )
    subprocess.run([sys.executable, "-c", code, "build", "--site", alone.folder, *NOW], check=True)
    assert tree(site.output) == tree(alone.output)


def imported_by_a_build(site):
    command = [sys.executable, "-X", "importtime", *KAWARABAN[1:], "build", "--site", site.folder]
    return {
        line.split("|")[-1].strip()
        for line in subprocess.run(
            command, capture_output=True, text=True, check=True, encoding="utf-8"
        ).stderr.splitlines()
    }


def test_a_build_imports_only_the_libraries_that_it_needs(site):
    heavy = {"pandas", "plotly", "numpy", "boto3", "playwright", "jinja2"}
    assert imported_by_a_build(site) & heavy == {"jinja2"}
    assert imported_by_a_build(site.add(telegram())) & heavy == {"jinja2", "plotly"}
    assert imported_by_a_build(site) & heavy <= {"jinja2"}


def test_a_stray_or_special_file_is_named_and_does_not_hang_the_build(site):
    site.write("content/bulletins/saved.txt", telegram())
    os.mkfifo(site.folder / "content/bulletins/pipe.xml")
    assert [each.path.rpartition("/")[2] for each in site.build().faults] == ["pipe.xml", "saved.txt"]


@pytest.mark.parametrize("setting", [f'municipalities = ["{HOFU[0]}"]', f'areas = ["{AREA}"]'])
def test_a_narrowed_site_keeps_every_river_of_a_town_that_it_shows(site, setting):
    site.write("site.toml", setting)
    site.add(
        telegram("20"),
        telegram("40", area=OTHER_AREA, stations=[Station(level=4, towns=(HOFU, YAMAGUCHI))]),
        telegram("51", area="990003000100", stations=[Station(level=5, towns=(HIKARI,))]),
    ).build()
    index = site.json("index")
    assert [each["code"] for each in index["rivers"]] == [AREA, OTHER_AREA]
    assert [(each["code"], each["level"]) for each in index["municipalities"]] == [(HOFU[0], 4)]
    assert not site.html(f"rivers/{OTHER_AREA}.html").xpath(f"//a[contains(@href, '{YAMAGUCHI[0]}')]")


def test_narrowing_to_a_prefecture(starter):
    starter.write("site.toml", "prefectures = [34]")
    assert [each.names.name for each in starter.build().rivers] == ["小瀬川"]
    assert [path.name for path in (starter.output / "prefectures").iterdir()] == ["34.html"]


def test_a_warning_whose_towns_are_unknown_is_shown_across_its_prefecture(site):
    site.write("site.toml", f'municipalities = ["{HOFU[0]}"]')
    site.add(telegram("40", stations=[])).build()
    assert site.town(HOFU)["unplaced_rivers"][0]["level"] == 4
    assert "この地域が含まれる可能性" in site.text(f"municipalities/{HOFU[0]}.html")
    assert all("要確認" in site.text(path) for path in (f"embed/{HOFU[0]}.html", "wall.html", "index.html"))
    assert "要確認" in (site.output / "api/v1/levels.csv").read_text(encoding="utf-8")
    assert site.json("index")["municipalities"][0]["unsure"]


def test_history_can_be_bounded_and_check_warns_near_the_cap(site):
    site.add(*(telegram("31", n + 1, n) for n in range(5)))
    files = site.build(6).files
    site.write("site.toml", f"history_limit = 2\nfile_limit = {files - 5}")
    assert "history_limit" in site.run("check").err
    site.build(6)
    assert len(list((site.output / "rivers" / AREA).glob("*.html"))) == 2
    assert len(list((site.folder / "content/bulletins").iterdir())) == 5


@pytest.mark.parametrize(
    ("bad", "flagged"),
    [(telegram("51", 3, 2), True), (telegram("30", 2, 1, info="取消"), True), (telegram("30", 2, 1), False)],
    ids=["before a correction of an old bulletin", "a cancellation in the same second", "a bad copy"],
)
def test_which_unreadable_telegrams_may_be_newer(site, bad, flagged):
    site.add(telegram("20"), telegram("30", 2, 1), telegram("20", 1, 3, info="訂正", issued=0), bad[:900]).build(4)
    assert (site.river()["newer_unreadable"], bool(site.json("status")["problems"])) == (flagged, flagged)


def test_an_unreadable_telegram_of_no_river_reaches_the_monitor(site):
    site.add(telegram(title="府県気象情報").replace(AREA.encode(), b"1")).build()
    assert site.json("status")["problems"] == []
    site.add(telegram()[:200]).build()
    assert site.run("health", "--now", at(1).isoformat()).status == 1


@pytest.mark.parametrize("setting", ['areas = ["820210000101"]', 'municipalities = ["0521001"]'])
def test_a_mistyped_code_is_reported_and_gets_no_calm_page(site, setting):
    site.write("site.toml", setting)
    assert "mistyped" in site.build().faults[0].message
    assert site.json("index")["rivers"] == site.json("index")["municipalities"] == []
