"""`init --for`, and the site that it makes."""

import tomllib

import pytest

from site_builder.atlas import names
from site_builder.build import Builder
from site_builder.pages.views.resources import jma_town_page
from site_builder.pipeline.scope import chosen_towns
from site_builder.setup.choosing import choose_place
from site_builder.sources.config.gazetteer import built_in
from site_builder.sources.config.settings import read_settings
from tests.support.river_tables import MEGURO, NAKANO, OTA, SETAGAYA, TAMA, table_zip
from tests.support.sites import Site, run, tree
from tests.support.telegrams import Station, telegram


def started(tmp_path, place, imported=True):
    """Without weather warnings, so that its rivers alone decide whether a town is calm."""
    site = Site.started(tmp_path / "site", "--for", place)
    settings = (site.folder / "site.toml").read_text(encoding="utf-8")
    site.write("site.toml", settings.replace("warnings = true", "warnings = false"))
    if imported:
        assert site.run("import", site.write("../table.zip", table_zip())).status == 0
    return site


@pytest.mark.parametrize(
    ("code", "spellings"),
    [
        (
            SETAGAYA,
            [
                "世田谷区",
                "世田谷",
                "せたがやく",
                "ｾﾀｶﾞﾔｸ",
                "東京都　世田谷区",
                "13112",
                "131121",
                "１３１１２００",
                "Setagaya",
            ],
        ),
        ("1320600", ["東京都府中市"]),
        ("0636700", ["山形県最上郡戸沢村"]),
        ("13", ["東京都", "東京", "とうきょうと", "13", "130001"]),
        ("01", ["北海道", "01", "1"]),
        ("", ["全国"]),
    ],
)
def test_a_place_by_name_reading_or_code(code, spellings):
    assert {choose_place(spelling).code for spelling in spellings} == {code}


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["府中市"], ["東京都府中市", "広島県府中市", "3420800"]),
        (["大阪"], ["大阪府", "大阪府大阪市"]),
        (["世田ヶ谷区"], ["世田谷区"]),
        (["1399900"], ["no municipality has this code"]),
        (["131122"], ["check digit"]),
        ([""], ["no municipality"]),
        (["世田谷区", "--demo"], ["--demo"]),
    ],
)
def test_a_place_that_cannot_be_told_makes_nothing(tmp_path, options, said):
    result = run("init", tmp_path / "site", "--for", *options)
    assert result.status and [words for words in said if words not in result.err] == []
    assert not (tmp_path / "site").exists()


def test_two_commands_give_a_finished_site(tmp_path):
    run("init", tmp_path / "fresh", "--for", "世田谷区")
    assert tomllib.loads((tmp_path / "fresh/site.toml").read_text(encoding="utf-8"))["warnings"] is True
    site = started(tmp_path, "世田谷区")
    assert Builder(site.folder).build().findings == []
    files = tree(site.output)
    assert {path for path in files if path.startswith("rivers/") and path.endswith("html")} == {
        f"rivers/{area}.html" for area in (TAMA, MEGURO)
    }
    assert {f"embed/{SETAGAYA}.html", f"municipalities/{SETAGAYA}.atom"} <= files.keys()
    assert f"municipalities/{OTA}.html" not in files and "pages/niyodo-stores.html" not in files
    assert site.town(SETAGAYA)["verdict"]["calm"]


@pytest.mark.parametrize("folder", ["", "en/", "easy/"])
def test_a_one_town_sites_home_is_the_towns_page(tmp_path, folder):
    site = started(tmp_path, "世田谷区")
    site.add(telegram("40", area=TAMA, stations=[])).build()
    home = site.html(f"{folder}index.html")
    assert site.text(f"{folder}index.html") == site.text(f"{folder}municipalities/{SETAGAYA}.html")
    assert site.json("status")["pages"][home.get("data-key")] == home.get("data-revision")
    links = [link for link in home.xpath("//@href") if not link.startswith(("http", "#", "data:"))]
    assert f"rivers/{TAMA}.html" in links
    assert [link for link in links if not (site.output / folder / link.partition("#")[0]).is_file()] == []


def test_a_town_is_not_calm_until_its_rivers_are_known(tmp_path):
    site = started(tmp_path, "中野区", imported=False)
    assert "the rivers of 中野区 are not known" in site.run("check").err
    site.build()
    assert site.town(NAKANO)["verdict"] == {"level": None, "calm": False, "caveats": ["rivers_unknown"]}
    assert "対象の河川が分かりません" in site.text("index.html")
    site.run("import", site.write("../table.zip", table_zip()))
    assert site.build().findings == [] and site.town(NAKANO)["verdict"]["calm"]
    assert "指定河川洪水予報の対象となる河川はありません" in site.text("index.html")


def test_one_telegram_does_not_make_a_towns_rivers_known(tmp_path):
    site = started(tmp_path, "中野区", imported=False)
    site.add(telegram("10", stations=[Station(towns=((NAKANO, "中野区"),))], addresses=False)).build()
    assert site.town(NAKANO)["verdict"]["caveats"] == ["rivers_unknown"]


def test_every_municipality_of_a_prefecture_has_a_page(tmp_path):
    site = started(tmp_path, "富山県")
    site.build()
    assert {path.stem for path in site.output.glob("embed/*")} == {code for code in names.towns() if code[:2] == "16"}
    assert site.html("index.html").get("data-key") == "d"


def test_the_whole_of_japan(tmp_path):
    settings = read_settings(started(tmp_path, "全国", imported=False).folder)[0]
    assert (len(chosen_towns(settings, built_in())), settings.narrowed) == (1741, False)


def test_a_town_links_to_its_hazard_maps_and_to_jma(tmp_path):
    site = started(tmp_path, "横浜市")
    site.build()
    links = " ".join(site.html("index.html").xpath("//a/@href"))
    assert "hazardmap/index.html?citycode=14100" in links and "class20s&area_code=1410011" in links
    assert [jma_town_page(town).partition("code=")[2] for town in (SETAGAYA, "2810000")] == [SETAGAYA, "2810100"]
