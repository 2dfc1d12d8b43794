"""What the commands, and the exercise, make of weather warnings."""

import json

from site_builder.web.previews import Previews
from tests.support.sites import Site
from tests.support.telegrams import HIKARI, HOFU, at, telegram
from tests.support.warnings import kind, snapshot, warning


def test_inspect_prints_a_warning_and_import_passes_over_it(site):
    path = site.write("a.xml", warning({HOFU: "49", HIKARI: kind("49", "解除")}, 0, "土砂"))
    read = json.loads(site.run("inspect", path).out)
    assert (read["hazard"], read["in_force"]) == ("landslide", {"防府市 3520600": {"landslide": 4}})
    imported = site.run("import", path)
    assert (imported.status, "content/bulletins" in imported.err, "0 created" in imported.out) == (0, True, True)


def test_the_preview_steps_through_warnings(tmp_path):
    site = Site(tmp_path / "site", "warnings = true\nlanguages = []")
    site.add(snapshot({HOFU: None}, -1), warning({HOFU: "33"}), warning({HOFU: None}, 1))
    previews = Previews(site.folder, tmp_path / "scratch", at(2))
    previews.rebuild()
    assert [step["at"] for step in previews.state["steps"]] == [at(hour).isoformat() for hour in (-1, 0, 1)]
    previews.step_to(at(0))
    assert json.loads((previews.folder / f"api/v1/municipalities/{HOFU[0]}.json").read_bytes())["verdict"]["level"] == 5


def test_the_exercise_has_a_landslide_warning_in_a_town_with_no_river(tmp_path):
    site = Site.started(tmp_path, "--demo")
    built = site.run("build")
    assert (built.err, "under a weather warning: 7." in built.out) == ("", True)
    assert site.town("3530500")["verdict"] == {"level": 4, "calm": False, "caveats": []}
    assert "レベル４土砂災害危険警報" in site.text("municipalities/3530500.html")
    assert (site.json("status")["problems"], site.town(HIKARI)["verdict"]["calm"]) == ([], True)


def test_a_town_is_without_rivers_by_the_operators_word_unless_one_reaches_it(tmp_path):
    chosen = f'municipalities = ["{HOFU[0]}", "{HIKARI[0]}"]\nlanguages = []\n'
    site = Site(tmp_path / "site", chosen).add(telegram("10", 2, -100))
    site.build(1)
    assert site.town(HIKARI)["verdict"]["caveats"] == ["rivers_unknown"]
    site.write("site.toml", f'{chosen}without_rivers = ["{HOFU[0]}", "{HIKARI[0]}"]')
    site.build(1)
    assert site.town(HIKARI)["verdict"]["calm"]
    assert site.town(HOFU)["verdict"]["caveats"] == ["rivers_unknown"]
