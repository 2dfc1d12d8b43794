"""What the pages and the JSON say of where to go."""

import shutil
from datetime import timedelta

import jsonschema
import pytest

from site_builder.build import Builder
from tests.support.orders import HOFU, SETTINGS, order, speaking_site
from tests.support.shelters import (
    GSI_SHELTERS,
    GSI_SITES,
    NOW,
    OWN,
    PAGE,
    STATES,
    TOWN_PAGE,
    imported,
    long_list,
    published,
    state,
    states,
)
from tests.support.sites import Site


@pytest.fixture
def town(tmp_path):
    site = speaking_site(tmp_path / "site")
    imported(site, GSI_SITES, GSI_SHELTERS)
    return site


def shown(site, view="now", page=PAGE):
    """As the style sheet chooses them, which the browser's tests check."""
    listing = site.html(page).get_element_by_id("listing")
    needs = {each.removeprefix("needs-") for each in listing.classes} if view == "now" else {view}
    return [row.findtext("h3/span") for row in listing.iter("li") if needs <= set(row.classes)]


def where_to_go(site):
    return site.html(TOWN_PAGE).get_element_by_id("where-to-go").text_content()


def open_places(site):
    return {each["name"] for each in published(site) if each["state"] == "open"}


def test_a_quiet_day_lists_every_place_and_opens_none(town):
    town.build(NOW)
    assert shown(town) == ["丘の学校", "崖下会館", "川原公園", "福祉の家"]
    assert {each["state"] for each in published(town)} == {"unknown"}
    assert "開設中" not in town.text(PAGE) + where_to_go(town)
    for words in ("2階以上", "受入対象者：要配慮者", "国土地理院", "最新でない", "災害の種類ごと", "随時"):
        assert words in town.text(PAGE)
    assert "大雨の浸水（内水）に対応する避難場所は、一覧にありません" in where_to_go(town)
    jsonschema.validate(town.json(f"shelters/{HOFU}"), town.json("schema"))


@pytest.mark.parametrize(
    ("hazards", "expected"),
    [
        (["flood"], ["丘の学校", "崖下会館"]),
        (["landslide"], ["丘の学校", "川原公園"]),
        (["flood", "landslide"], ["丘の学校"]),
        (["rain"], []),
    ],
)
def test_the_page_opens_on_the_places_for_every_hazard_in_force(town, hazards, expected):
    for hazard in hazards:
        town.write(f"content/orders/{hazard}.toml", order(hazard=f'"{hazard}"'))
    town.build(NOW)
    assert shown(town) == expected
    assert "外へ出るほうが危険" not in town.text(PAGE)


def test_level_5_first_warns_against_going_out(town):
    town.write("content/orders/a.toml", order(level="5"))
    town.write(STATES, states(state("丘の学校")))
    town.build(NOW)
    for text in (town.text(PAGE), where_to_go(town)):
        assert text.index("外へ出るほうが危険") < text.index("丘の学校")


def test_an_open_place_comes_first_and_says_what_it_is_not_for(town):
    town.write("content/orders/a.toml", order(hazard='"landslide"'))
    town.write(STATES, states(state("崖下会館"), state("丘の学校", "full")))
    town.build(NOW)
    assert shown(town, "all")[0] == "崖下会館"
    for words in ("崖下会館", "土砂災害の避難場所には指定されていません", "2階以上", "14:30", "満員の場所が1か所"):
        assert words in where_to_go(town)
    assert "変わっているかも" not in where_to_go(town)
    town.build(NOW + timedelta(hours=6))
    assert "変わっているかも" in where_to_go(town)


def test_states_outlive_the_list_that_they_were_made_from(town):
    town.write(STATES, states(state("丘の学校"), state("川原公園")))
    imported(town, OWN)
    town.build(NOW)
    assert open_places(town) == {"丘の学校", "川原公園"}
    assert [each["name"] for each in published(town) if not each["listed"]] == ["川原公園"]


def test_a_state_does_not_pass_to_a_namesake_elsewhere(town):
    town.write(STATES, states(state("丘の学校") + 'address = "防府市谷町9"\nlatitude = 34.1\nlongitude = 131.6\n'))
    town.build(NOW)
    assert [each["address"] for each in published(town) if each["state"] == "open"] == ["防府市谷町9"]


@pytest.mark.parametrize("fault", ["[[places", state("川原公園", "opened"), state("川原公園", at='"soon"')])
def test_a_broken_state_file_opens_nothing_and_says_so(town, fault):
    town.write(STATES, states(state("丘の学校")))
    town.build(NOW)
    town.write(STATES, states(state("丘の学校"), fault))
    assert STATES in [each.path for each in town.build(NOW).faults]
    assert open_places(town) == set()
    assert "開設状況を読み取れません" in where_to_go(town)


@pytest.mark.parametrize(("settings", "head"), [(SETTINGS, "drill = true\n"), (f'municipalities = ["{HOFU}"]', "")])
def test_a_drill_and_a_town_that_is_not_spoken_for_open_nothing(town, settings, head):
    town.write("site.toml", settings)
    town.write(STATES, head + states(state("丘の学校")))
    assert STATES in [each.path for each in town.build(NOW).faults]
    assert open_places(town) == set()


def test_a_damaged_list_is_not_taken_for_no_list(town):
    town.write(f"content/shelters/{HOFU}.json", '{"format": 1, "lists": [')
    assert town.build(NOW).faults
    assert "一覧を読み取れません" in where_to_go(town)


def test_a_town_with_no_list_says_so_and_costs_no_file(tmp_path):
    site = Site(tmp_path, 'prefectures = ["35"]\nlanguages = ["ja"]\n')
    site.build(NOW)
    assert "一覧がありません" in where_to_go(site)
    assert "防府市に確認" in where_to_go(site)
    assert not (site.output / "shelters").exists()


def test_a_lists_text_stays_text(town):
    imported(town, OWN.replace("新しい館", "<script>館</script>"))
    town.build(NOW)
    assert "<script>館</script>" in shown(town)


def test_an_order_that_changes_no_hazard_leaves_the_lists_alone(town):
    town.write("content/orders/a.toml", order(level="3"))
    builder, stages = Builder(town.folder), set()
    builder.build(NOW)
    town.write("content/orders/a.toml", order(level="4", reason='"増水"'))
    builder.build(NOW, progress=lambda stage, *_: stages.add(stage))
    assert "municipalities" in stages
    assert not [stage for stage in stages if stage.startswith("shelter")]


@pytest.mark.parametrize("is_tampered_with", [False, True])
def test_a_new_hazard_gives_the_pages_that_a_cold_build_would(town, is_tampered_with):
    builder = Builder(town.folder, resident=True)
    builder.build(NOW)
    if is_tampered_with:
        (town.output / PAGE).write_bytes((town.output / PAGE).read_bytes().replace("崖下".encode(), "崖上".encode()))
    town.write("content/orders/a.toml", order())
    builder.build(NOW, changed=["content/orders/a.toml"])
    warm = (town.output / PAGE).read_bytes()
    shutil.rmtree(town.output)
    shutil.rmtree(town.folder / ".kawaraban")
    town.build(NOW)
    assert warm == (town.output / PAGE).read_bytes()


def test_a_long_list_is_split_by_ward_and_loses_no_place(tmp_path):
    site = Site(tmp_path, 'municipalities = ["2710000"]\nlanguages = ["ja"]\n')
    imported(site, long_list(500, ("北区", "南区", "南区")))
    site.build(NOW)
    links = site.html("shelters/2710000.html").xpath("//div[@class='v flood']/ul/li/a")
    assert [link.text[:2] for link in links] == ["北区", "南区", "南区"]
    pages = [shown(site, "flood", "shelters/" + link.get("href").removesuffix("#flood")) for link in links]
    assert sorted(name for page in pages for name in page) == sorted(f"場所{number}" for number in range(500))
