"""What a municipality's page and its card say of each danger."""

import gzip
import json
from datetime import datetime

import pytest

from tests.support.orders import order
from tests.support.river_tables import NAKANO, SETAGAYA, TAMA, lines, table_zip
from tests.support.sites import SHARED, YURIHONJO, Site, koyoshi, needs_shared, shared
from tests.support.telegrams import HOFU, OTHER_AREA, YAMAGUCHI, Station, telegram
from tests.support.warnings import snapshot, warning

TOWN = f"municipalities/{HOFU[0]}.html"
FLOODED = "【警戒レベル５相当】災害が発生しています。架空川では、大崎（左岸）付近において堤防決壊による氾濫の発生を確認しました。"
FEARED = "【警戒レベル５相当】災害が発生しているおそれがあります。"


def words(site, path=TOWN, part="hero"):
    """As they are read, without the ruby."""
    (element, *_) = site.html(path).find_class(part)
    return " ".join("".join(element.xpath(".//text()[not(parent::rt)]")).split())


def test_each_language_names_the_place_and_its_cause_and_does_not_also_say_that_it_may_flood(site):
    stations = [Station(text=FLOODED), Station("下橋", text=FEARED)]
    site.add(telegram("53", stations=stations, flooded=[HOFU])).build()
    expected = {
        "": (["架空川で氾濫が発生", "大崎（左岸）付近", "堤防決壊", "下橋", "上の階"], "氾濫が目前"),
        "en/": (["has flooded", "Near 大崎 (left bank)", "levee breach", "下橋", "upper floor"], "is about to"),
        "easy/": (
            ["あふれました", "大崎（左の 岸）", "堤防が こわれました", "下橋", "高い ところ"],
            "あふれて いるかも",
        ),
    }
    for folder, (said, unsaid) in expected.items():
        for path in TOWN, "rivers/990001000100.html":
            hero = words(site, folder + path)
            assert [each for each in said if each not in hero] == []
            assert unsaid not in hero
    assert "大崎（左岸）" in site.text(f"embed/{HOFU[0]}.html")


def test_a_feared_flooding_is_not_told_as_a_fact(site):
    site.add(telegram("51", stations=[Station(text=FEARED)])).build()
    assert "氾濫のおそれ（氾濫切迫） 上橋観測所の受け持ち区間" in words(site)
    assert "あふれました" not in words(site, f"easy/{TOWN}")


def test_a_flooding_of_the_whole_town_is_not_shown_as_anothers_districts(site):
    stations = [Station(text=FLOODED), Station("下橋", text=FEARED)]
    listed = telegram("51", stations=stations, flooded=[HOFU]).replace("本町 新町".encode(), b"-")
    site.add(listed).build()
    assert "大崎（左岸）付近 堤防決壊 地区の指定はありません。防府市の全域" in words(site)


def test_a_second_river_is_named_beside_the_first(site):
    site.add(telegram("51", stations=[Station(text=FLOODED)]), telegram("40", area=OTHER_AREA, name="別川")).build()
    assert "レベル4 氾濫危険警報 別川" in words(site, part="threats")
    assert "レベル4 氾濫危険警報 別川" in words(site, f"embed/{HOFU[0]}.html", "others")


def test_a_part_of_a_split_city_has_its_wards_and_a_correction_is_marked(tmp_path):
    north, south = ("1410011", "横浜市北部"), ("1410012", "横浜市南部")
    site = Site(tmp_path, 'warnings = true\nmunicipalities = ["1410000"]')
    site.add(warning({north: None, south: "49"}, word="土砂", info="訂正")).build()
    path = "municipalities/1410000.html"
    assert words(site, path, "leading").startswith("横浜市南部")
    assert words(site, path, "leading").endswith("訂正")
    assert "戸塚区" in words(site, path)
    assert "鶴見区" not in words(site, path)
    assert "Totsuka" in words(site, f"en/{path}")


@needs_shared
def test_the_outlook_is_in_jmas_words_or_built_from_its_fields_until_it_has_passed(tmp_path):
    site = Site(tmp_path, 'warnings = true\nmunicipalities = ["4721500"]')
    site.add(SHARED / "warnings/outlook/VPWW57_okinawa_20260531.xml")
    site.build(datetime.fromisoformat("2026-05-31T21:00+09:00"))
    path, sentence = "municipalities/4721500.html", "１日１７時から２０時まで、警戒レベル４相当"
    assert sentence in words(site, path, "outlook")
    assert sentence in site.text("embed/4721500.html")
    assert "Level 4 from 1 Jun 17:00 to 1 Jun 20:00" in words(site, f"en/{path}", "outlook")
    assert sentence in site.text(f"easy/{path}")
    assert site.html(path).find_class("verdict")[0].get("class") == "verdict l2"
    site.build(datetime.fromisoformat("2026-06-01T20:00+09:00"))
    assert site.html(path).find_class("outlook") == []
    assert "この時間帯は過ぎました" in site.text(path)


def test_a_quiet_page_is_for_getting_ready(starter):
    starter.write("site.toml", "warnings = true")
    starter.add(snapshot({HOFU: None, YAMAGUCHI: None})).build()
    page = starter.html(TOWN)
    sections = page.xpath("//main/section/@id")
    assert sections.index("official") < sections.index("river-870707000100") < sections.index("resources")
    (picture,) = page.xpath("//section[@id='river-870707000100']//img/@src")
    assert (starter.output / "municipalities" / picture).is_file()
    assert page.xpath("//main//a[contains(@href, '.json') or contains(@href, '.atom')]") == []
    assert len(page.xpath("//footer//a[contains(@href, '.json') or contains(@href, '.atom')]")) == 2


def test_a_level_above_several_orders_has_its_place_and_action_after_the_first(tmp_path):
    site = Site(tmp_path, f'municipalities = ["{HOFU[0]}"]\nspeaks_for = ["{HOFU[0]}"]')
    site.write("content/orders/a.toml", order(level=3))
    site.write("content/orders/b.toml", order(level=4))
    site.add(telegram("40")).build()
    assert "レベル4 氾濫危険警報" in words(site, part="beside")
    assert "架空川" not in words(site, part="beside")
    site.add(telegram("51", 2, 1, stations=[Station(text=FLOODED)])).build()
    said = [
        words(site).index(each)
        for each in ("避難指示", "レベル5 氾濫特別警報", "大崎（左岸）", "上の階", "高齢者等避難")
    ]
    assert said == sorted(said)


def test_each_warning_of_a_split_city_keeps_its_own_part_and_comes_before_any_doubt(tmp_path):
    north, south = ("1410011", "横浜市北部"), ("1410012", "横浜市南部")
    site = Site(tmp_path, 'warnings = true\nmunicipalities = ["1410000"]')
    site.add(warning({north: "09", south: "49"}, word="土砂"), warning({north: "43", south: "03"})).build()
    card = " ".join(site.text("embed/1410000.html").split())
    said = [card.index(each) for each in ("土砂災害危険警報", "横浜市南部", "大雨危険警報", "横浜市北部")]
    assert said == sorted(said)
    hero = words(site, "municipalities/1410000.html")
    assert (hero.count("戸塚区"), hero.count("鶴見区")) == (1, 1)
    assert hero.index("レベル3 大雨警報") < hero.index("確認できていません")


def test_a_quiet_town_has_its_own_map_with_or_without_a_river(site):
    site.write("site.toml", f'municipalities = ["{SETAGAYA}", "{NAKANO}"]')
    assert site.run("import", site.write("table.zip", table_zip()), site.write("lines.geojson", lines())).status == 0
    site.build()
    setagaya, nakano = (f"municipalities/{town}.html" for town in (SETAGAYA, NAKANO))
    assert {"世田谷区", "狛江市", "多摩川"} <= set(site.html(setagaya).xpath("//figure/svg//text/text()"))
    assert "Setagaya" in site.html(f"en/{setagaya}").xpath("//figure/svg//text/text()")
    assert site.html(setagaya).xpath(f"//section[@id='river-{TAMA}']//img") == []
    assert "中野区" in words(site, nakano, "town-map")
    assert "青い線" not in words(site, nakano, "town-map")
    site.add(telegram("40", area=TAMA, name="多摩川", stations=[Station(towns=((SETAGAYA, "世田谷区"),))])).build()
    assert site.html(setagaya).find_class("town-map") == []


def test_a_sites_own_advice_is_shown_whole(site):
    site.write("themes/default/strings/ja.toml", '[meaning]\n5 = "高台へ。車は使わないでください。"')
    site.add(telegram("51", stations=[Station(text=FLOODED)])).build()
    assert words(site, part="meaning") == "高台へ。車は使わないでください。"


def with_open_shelters(site, town, now):
    """防府市's real list under another code, with as many open as a town's page shows. Gives the last one's name."""
    listed = (SHARED / "shelters/gsi_hofu_sites.geojson").read_text(encoding="utf-8")
    listed = listed.replace("E35206", f"E{town[:5]}").replace("山口県防府市", "")
    assert site.run("import", site.write("sites.geojson", listed)).status == 0
    names = [each["properties"]["施設・場所名"] for each in json.loads(listed)["features"][:4]]
    states = "".join(f'[[places]]\nname = "{name}"\nstate = "open"\nconfirmed_at = "{now}"\n' for name in names)
    site.write(f"content/shelters/{town}.states.toml", f"format = 1\n{states}")
    return names[-1]


def test_a_level_5_name_on_a_prefectures_map_has_its_levels_colours(tmp_path):
    site = Site(tmp_path, f'warnings = true\nmunicipalities = ["{HOFU[0]}", "{YAMAGUCHI[0]}"]')
    site.add(warning({HOFU: "33", YAMAGUCHI: "43"})).build()
    names = site.html("prefectures/35.html").find_class("large")[0]
    assert sorted(names.xpath(".//text/text()")) == ["山口市", "防府市"]
    assert names.xpath("g[@class='l5']/text/text()") == ["防府市"]


@needs_shared
@pytest.mark.parametrize(
    ("town", "now"), [(YURIHONJO, "2026-10-21T20:20+09:00"), ("0636700", "2024-07-26T04:30+09:00")]
)
def test_a_real_level_5_page_with_orders_and_shelters_weighs_at_most_12_kb(tmp_path, town, now):
    site = Site(tmp_path, f'warnings = true\nmunicipalities = ["{town}"]\nspeaks_for = ["{town}"]')
    site.add(*(koyoshi()[:5] if town == YURIHONJO else shared("telegrams/samples-2026/16_11_0[12]*")))
    for level, areas in (5, '["森子", "前郷"]'), (4, '["川沿いの低い土地"]'), (3, '["市内全域"]'):
        site.write(
            f"content/orders/{level}.toml",
            order(municipality=f'"{town}"', level=level, areas=areas, issued_at=f'"{now}"'),
        )
    last_shown = with_open_shelters(site, town, now)
    assert site.build(datetime.fromisoformat(now)).faults == []
    path = f"municipalities/{town}.html"
    assert last_shown in site.text(path)
    assert site.town(town)["verdict"]["level"] == 5
    assert "川沿いの低い土地" in words(site, path)
    assert "避難指示ではありません" not in site.text(path)
    for folder in ("", "en/", "easy/"):
        assert len(gzip.compress((site.output / folder / path).read_bytes(), 6)) <= 12_000
