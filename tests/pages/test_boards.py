"""What the dashboards, the list and the wall say of a narrowed site, of orders and of doubt."""

import re
from dataclasses import replace
from datetime import datetime

import pytest

from site_builder.atlas import names
from site_builder.flood import municipality
from site_builder.flood.dangers import warning_danger
from tests.support.orders import order
from tests.support.sites import needs_shared, shared
from tests.support.telegrams import AREA, HIKARI, HOFU, YAMAGUCHI, Station, at, telegram
from tests.support.warnings import snapshot, warning

BOARDS = ("index.html", "prefectures/35.html", "wall.html", "list.html")
YAMAGUCHI_TOWNS = [code for code in names.towns() if code.startswith("35")]


def words(page, path):
    return " ".join("".join(element.itertext()) for element in page.xpath(path))


def add_real(site, name):
    """Builds the site as of a real warning."""
    (path,) = shared(f"warnings/*/{name}")
    site.add(path).build(datetime.fromisoformat(re.search("<ReportDateTime>(.*?)<", path.read_text("utf-8"))[1]))


@needs_shared
def test_a_site_for_fukui_city_does_not_speak_for_its_prefecture(site):
    site.write("site.toml", 'warnings = true\nmunicipalities = ["1820100"]')
    add_real(site, "VPWW55_fukui_1_L5.xml")
    for folder, city in (("", "福井市"), ("en/", "Fukui City"), ("easy/", "福井市")):
        for path in ("prefectures/18.html", "wall.html", "list.html"):
            page = site.html(folder + path)
            assert city in words(page, "//head/title"), path
            assert city in words(page, "//*[@class='coverage']"), path
            assert not re.search("福井県|Fukui Pref", words(page, "//head/title | //h1 | //option | //tfoot")), path
        page = site.html(f"{folder}prefectures/18.html")
        assert page.xpath("//*[@class='land']/*/@class") == ["l5", *["absent"] * 16]
        assert page.xpath("//*[@class='key']//*[@class='absent']")


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        (f'areas = ["{AREA}"]', "山口市・防府市"),
        (f"municipalities = {YAMAGUCHI_TOWNS[:5]}", "山口県の一部"),
        ('prefectures = ["35"]', "山口県"),
    ],
)
def test_every_board_of_a_narrowed_site_names_its_places(site, settings, named):
    site.write("site.toml", f"languages = []\n{settings}")
    site.add(telegram("40", stations=[Station(level=4, towns=(YAMAGUCHI, HOFU))])).build()
    for path in BOARDS:
        assert re.search(rf"(^|\(){named}(の洪水|\))", words(site.html(path), "//head/title")), path


def test_a_calm_town_does_not_make_its_prefecture_look_calm(site):
    kochi = "3920100"
    site.write("site.toml", f'languages = []\nmunicipalities = ["{HOFU[0]}", "{kochi}"]\nwithout_rivers = ["{kochi}"]')
    site.add(telegram("40")).build()
    page = site.html("index.html")
    assert page.xpath("//*[@class='land']/a/path/@class") == ["absent", "absent"]
    assert page.xpath("//*[@class='dots']/*/@class") == ["none", "l4"]
    assert words(page, "//*[@class='folds']//b") == "山口県の一部 高知県の一部"


@pytest.mark.parametrize(("count", "shading", "dots"), [(2, ["pale"], 2), (12, [], 0)])
def test_the_map_of_japan_shows_how_much_of_a_prefecture_is_warned(site, count, shading, dots):
    site.write("site.toml", "languages = []")
    towns = [(code, names.towns()[code].name) for code in YAMAGUCHI_TOWNS[:count]]
    site.add(telegram("40", stations=[Station(level=4, towns=towns)])).build()
    page = site.html("index.html")
    assert page.xpath("//*[@class='land']/a/path/@class") == shading
    assert f"{count}/19" in words(page, "//*[@class='land']/a/title")
    assert "".join(page.xpath("//*[@class='dots']/*[@class='l4']/@d")).count("h0") == dots


def test_a_row_has_one_mark_of_doubt_and_the_page_explains_it_once(site):
    site.write("site.toml", 'languages = []\nwarnings = true\nprefectures = ["35"]')
    site.add(warning({HOFU: "33", HIKARI: "43"})).build()
    for path, rows in (("index.html", "//*[@id='worst']//li"), ("wall.html", "//*[@class='wall']/li/b")):
        page = site.html(path)
        assert [words(row, ".//*[@class='badge unknown']") for row in page.xpath(rows)] == ["要確認"] * 2
        assert words(page, "//main//p").count("ほかの警報は未確認、対象の河川が不明") == 1


def test_an_order_ranks_and_marks_its_town_and_is_not_counted_as_the_agencies_level(site):
    site.write("site.toml", f'languages = []\nprefectures = ["35"]\nspeaks_for = ["{HIKARI[0]}"]')
    site.write("content/orders/a.toml", order(municipality=f'"{HIKARI[0]}"', issued_at=at(0.5).isoformat()))
    site.add(telegram("40")).build()
    page = site.html("index.html")
    assert words(page, "//*[@id='worst']//li[1]//a") == "光市"
    assert words(page, "//*[@id='worst']//*[contains(@class, 'ordered')]") == "発令 警戒レベル4 避難指示"
    assert words(page, "//*[@class='counts']/li[2]/span[3]/b") == "1"
    assert words(page, "//*[@class='lead']/span[1]") == "1市区町村が避難情報を発令しています。"
    (row,) = page.xpath("//tbody/tr[1]")
    assert (words(row, "th"), row[2].text) == ("光市 避難指示", "?")
    (card,) = site.html("wall.html").xpath("//*[@class='wall']/li[1]")
    assert [each.get("class") for each in card[:3]] == [None, "orders", "agencies"]
    assert re.search("光市の避難情報.*避難指示.*大崎の低い土地", card[1].text_content(), re.S)


@needs_shared
def test_the_wall_gives_the_outlook_in_jmas_words(site):
    site.write("site.toml", 'warnings = true\nprefectures = ["47"]')
    add_real(site, "VPWW57_okinawa_20260531.xml")
    for folder in ("", "en/", "easy/"):
        (card,) = site.html(f"{folder}wall.html").xpath("//*[@class='wall']/li")
        assert card.get("class") == "l2"
        assert "１日１７時から２０時まで、警戒レベル４相当" in words(card, "*[@class='danger outlook']")


def test_a_new_kind_of_danger_is_shown_and_watched_with_no_words_of_its_own(site, monkeypatch):
    def of_a_new_kind(each):
        return replace(warning_danger(each), kind="hail", key="hail:1", name="ひょう", warning=None)

    monkeypatch.setattr(municipality, "warning_danger", of_a_new_kind)
    monkeypatch.setattr(municipality, "gravest_first", tuple)
    site.write("site.toml", 'languages = []\nwarnings = true\nprefectures = ["35"]')
    site.add(snapshot({HOFU: None}), warning({HOFU: "03"}, 0.5)).build()
    assert "ひょう" in words(site.html("index.html"), "//*[@id='worst']//strong")
    assert "ひょう" in words(site.html("wall.html"), "//*[@data-danger='hail:1']")
