"""Marking shelters at the desk."""

import pytest

from tests.support.desk import at_the_desk
from tests.support.orders import HIKARI, speaking_site
from tests.support.shelters import GSI_SHELTERS, GSI_SITES, NOW, STATES, imported, published, state, states

SCHOOL, HALL = "E3520600001201", "E3520600002201"


@pytest.fixture
def editor(tmp_path):
    site = speaking_site(tmp_path / "site")
    imported(site, GSI_SITES, GSI_SHELTERS)
    with at_the_desk(site, NOW) as editor:
        yield editor


def said(site):
    site.build(NOW)
    return {
        each["name"]: (each["state"], each["confirmed_at"][11:16]) for each in published(site) if each["confirmed_at"]
    }


def test_marking_many_confirming_and_clearing(editor):
    site = editor.site
    site.write(STATES, states(state("川原公園", "full", "2026-07-07T08:00:00+09:00")))
    first, second = editor.open("shelters"), editor.open("shelters")
    assert "確認してください" in first.text
    assert "印を付けて" in first.press("開設中").problem
    first.press("開設中", place=[SCHOOL, HALL])
    screen = second.press("混雑", place=[HALL])  # A screen that was opened earlier undoes nothing.
    assert said(site) == {
        "丘の学校": ("open", "15:00"),
        "崖下会館": ("crowded", "15:00"),
        "川原公園": ("full", "08:00"),
    }
    screen.press("変わりなし", place=["E3520600003201"]).press("未入力に戻す", place=[HALL])
    assert said(site) == {"丘の学校": ("open", "15:00"), "川原公園": ("full", "15:00")}


def test_adding_a_place_that_is_on_no_list(editor):
    form = editor.open("shelters").follow("一覧にない場所")
    typed = {"name": '寺の"本堂"', "address": "防府市寺町1", "hazards": "flood"}
    assert "30km" in form.press("公開する", position="35.6, 139.7", **typed).problem
    form.press("公開する", position="３４．０５、１３１．５７", **typed)
    editor.site.build(NOW)
    added = published(editor.site)[0]
    assert (added["name"], added["state"], added["latitude"]) == ('寺の"本堂"', "open", 34.05)
    assert (added["hazards"]["flood"], added["hazards"]["landslide"]) == ("yes", "unknown")


def test_a_broken_file_is_kept_when_the_states_are_entered_again(editor):
    editor.site.write(STATES, "壊れた")
    editor.open("shelters").press("閉鎖", place=[HALL])
    assert said(editor.site) == {"崖下会館": ("closed", "15:00")}
    assert [path.read_text("utf-8") for path in editor.site.folder.glob(f"{STATES}.*.bak")] == ["壊れた"]


def test_only_a_town_that_is_spoken_for(editor):
    assert editor.open("shelters").press("開設中", place=[SCHOOL], town=HIKARI).status == 404
    assert not list(editor.site.folder.glob("content/shelters/*.toml"))
