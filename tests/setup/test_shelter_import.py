"""`import` of shelters: what is kept, what is said, and the downloads."""

import json

import pytest

from tests.support.orders import HOFU, speaking_site
from tests.support.servers import serving_folder
from tests.support.shelters import GSI_SHELTERS, GSI_SITES, NOW, OWN, imported, published
from tests.support.sites import Site

FOLDER = "mirror/hinanjocp/defaultFtpData/csv"


@pytest.fixture
def town(tmp_path):
    return speaking_site(tmp_path / "site")


def test_a_towns_own_list_replaces_gsis_of_that_kind_for_good(town):
    imported(town, GSI_SITES, GSI_SHELTERS)
    said = imported(town, OWN).out
    for words in ("replaces GSI's", "changed: 丘の学校 (flood: yes → limited", "added: 新しい館", "removed: 川原公園"):
        assert words in said
    assert "keeps its own list" in imported(town, GSI_SITES).out
    assert "Nothing has changed" in imported(town, OWN).out
    town.build(NOW)
    assert sorted((each["kind"], each["name"]) for each in published(town)) == [
        ("shelter", "丘の学校"),
        ("shelter", "福祉の家"),
        ("site", "丘の学校"),
        ("site", "新しい館"),
    ]


def test_gsis_yes_does_not_outlive_an_own_list_of_shelters_with_marks(town):
    imported(town, GSI_SITES)
    own = "名称,住所,種別,洪水\n丘の学校,防府市丘町1-1,指定避難所,×\n新しい館,防府市新町5,指定避難所,○\n"
    assert "GSI's sites are not kept" in imported(town, own).out
    imported(town, GSI_SITES)
    town.build(NOW)
    assert {each["name"]: each["hazards"]["flood"] for each in published(town)} == {"丘の学校": "no", "新しい館": "yes"}


@pytest.mark.parametrize(
    "text",
    [
        "10001,事務所\n10002,出張所\n",
        "1234567,どこか\n",
        "避難所名,住所\n館,北海道函館市町1\n",
        "名称,住所\n図書館,山口県防府市町1\n",
        "",
    ],
)
def test_a_file_that_adds_nothing_is_refused(town, text):
    result = imported(town, text)
    assert result.status == 1
    assert "list0.csv" in result.err
    assert not (town.folder / "content/shelters").exists()


def test_inspect_shows_a_list_and_stores_nothing(town):
    town.write("list.csv", OWN)
    (shown,) = json.loads(town.run("inspect", town.folder / "list.csv").out)["lists"]
    assert (shown["municipality"], shown["places"][0]["hazards"]["flood"]) == (HOFU, "limited")
    assert not (town.folder / "content/shelters").exists()


@pytest.mark.parametrize(
    ("scope", "code"),
    [
        (f'municipalities = ["{HOFU}"]', "35206"),
        ('prefectures = ["35"]', "35000"),
        ("nationwide = true", "mergeFromCity"),
    ],
)
def test_downloading_asks_for_the_sites_own_area(tmp_path, scope, code):
    site = Site(tmp_path, scope)
    site.write(f"{FOLDER}/{code}_2.csv", GSI_SITES)
    site.write(f"{FOLDER}/{code}_1.csv", GSI_SHELTERS)
    with serving_folder(tmp_path / "mirror") as url:
        result = site.run("import", "--shelters", "--mirror", url)
    assert result.status == 0
    assert "[2/2] Downloading" in result.out
    stored = json.loads((tmp_path / f"content/shelters/{HOFU}.json").read_bytes())
    assert (stored["format"], [len(each["places"]) for each in stored["lists"]]) == (1, [3, 2])


def test_a_moved_address_says_what_to_do_and_leaves_the_old_list(town):
    imported(town, GSI_SITES)
    before = (town.folder / f"content/shelters/{HOFU}.json").read_bytes()
    town.write(f"{FOLDER}/35206_2.csv", "<html>メンテナンス中</html>")
    with serving_folder(town.folder / "mirror") as url:
        result = town.run("import", "--shelters", "--mirror", url)
    assert (result.status, result.err.count("kawaraban import FILE.csv")) == (1, 2)
    assert (town.folder / f"content/shelters/{HOFU}.json").read_bytes() == before
