"""What the pages and the files for programs say."""

import csv
import gzip
import io
import json
import math
import random
import tomllib
from datetime import datetime, timedelta
from itertools import pairwise
from urllib.parse import unquote, urlsplit

import feedparser
import jsonschema
import lxml.html
import pytest
from lxml import etree

from benchmarks import typhoon
from site_builder.flood.gauging import Scale
from site_builder.flood.levels import Threshold
from site_builder.pages.charts.station_chart import LABEL_PITCH
from site_builder.pages.engine.language import overlay
from site_builder.showcase.gallery import write_gallery
from tests.support.sites import KOYOSHI, ROOT, YURIHONJO, Site, koyoshi, needs_shared, shared, tree
from tests.support.telegrams import AREA, HOFU, LABELS, OTHER_AREA, YAMAGUCHI, Station, at, telegram


@pytest.fixture(scope="module", params=["exercise", "gallery"])
def built(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "gallery":
        write_gallery(folder)
    site = Site(folder) if request.param == "gallery" else Site.started(folder, "--demo")
    assert len(site.build(None).faults) == (2 if request.param == "gallery" else 0)  # Its cut telegram and order.
    return site


def test_every_link_is_relative_and_names_a_real_file(built):
    for path in built.output.rglob("*.html"):
        for element, attribute, link, _ in lxml.html.parse(path).getroot().iterlinks():
            parts = urlsplit(link)
            if parts.scheme:
                assert parts.scheme == "data" or (element.tag == "a" and parts.scheme in ("https", "tel")), (path, link)
            elif parts.path and attribute and element.tag != "meta":
                assert (path.parent / unquote(parts.path)).is_file(), (path, link)


def test_an_exercise_is_marked_in_every_page_feed_and_json_file(built):
    for name, data in tree(built.output).items():
        if name.endswith((".html", ".atom", ".csv")) or name == "checked.svg":
            assert "訓練".encode() in data, name
        elif name.endswith(".json") and "schema" not in name:
            assert json.loads(data)["drill"] is True, name


def test_the_json_fits_its_published_schema(built):
    schema = built.json("schema")
    for kind, pattern in {
        "river": "rivers/*",
        "municipality": "municipalities/*",
        "index": "index.json",
        "status": "status.json",
    }.items():
        validator = jsonschema.Draft202012Validator({"$defs": schema["$defs"], "$ref": f"#/$defs/{kind}"})
        paths = list((built.output / "api/v1").glob(pattern))
        assert paths
        assert [error for path in paths for error in validator.iter_errors(json.loads(path.read_bytes()))] == []


def test_chart_labels_never_collide(built):
    charts = []
    for path in (built.output / "rivers").glob("*.html"):
        charts += lxml.html.parse(path).xpath("//figure/svg")
    most_labels = 0
    for chart in charts:
        heights = sorted(map(int, chart.xpath("g[starts-with(@class, 'b')]/text[1]/@y")))
        assert all(lower - upper >= LABEL_PITCH for upper, lower in pairwise(heights))
        assert all(8 <= height <= 224 for height in heights)
        most_labels = max(most_labels, len(heights))
    assert most_labels > 1, "no chart has labels to compare"


def test_the_exercise_shows_every_level_and_never_goes_out_of_date(tmp_path):
    site = Site.started(tmp_path, "--demo")
    assert site.run("build", "--strict").status == 0
    assert sorted(each["level"] or 0 for each in site.json("index")["rivers"]) == [0, 2, 3, 4, 5]
    assert site.json("status")["built_at"] == "2026-07-07T15:20:00+09:00"
    assert site.river("870707000100")["bulletin"]["floodwater"]
    assert "過去の洪水" in site.text("rivers/350019000100.html")
    order = site.html("rivers/870707000100.html").xpath("//main/section/@id")
    assert order == [
        "flooded",
        "floodwater",
        "quick",
        "zones",
        "stations",
        "rain",
        "reference",
        "resources",
        "contacts",
        "history",
    ]
    assert all("小瀬川" in site.text(f"prefectures/{code}.html") for code in (34, 35))


def test_no_words_of_ours_say_safe():
    files = [*ROOT.glob("themes/**/*.*"), *ROOT.glob("content/pages/*")]
    # 安全確保 is in the official name and action of a level 5 order.
    assert [path for path in files if "安全" in path.read_text(encoding="utf-8").replace("安全確保", "")] == []


@pytest.mark.parametrize("code", ["en", "easy"])
def test_each_language_has_every_string_with_the_same_placeholders(code):
    japanese, other = (
        tomllib.loads((ROOT / f"themes/default/strings/{each}.toml").read_text(encoding="utf-8"))
        for each in ("ja", code)
    )
    assert overlay(japanese, other)[1] == (
        [(each, "must be text in quotes, and not empty") for each in "345"] if code == "easy" else []
    )
    assert overlay(japanese, other)[0].keys() == other.keys()
    assert all(other[key].keys() == value.keys() for key, value in japanese.items() if isinstance(value, dict))


@needs_shared
def test_english_names_are_jmas():
    official = {
        row[1]: row[2]
        for row in csv.reader(shared("terms/*terms.tsv")[0].read_text(encoding="utf-8").splitlines(), delimiter="\t")
    }
    japanese, english = (
        tomllib.loads((ROOT / f"themes/default/strings/{each}.toml").read_text(encoding="utf-8"))["kind"]
        for each in ("ja", "en")
    )
    assert all(english[code] == official[japanese[code]] for code in ("20", "30", "40", "51"))
    assert "lifted" in english["10"]
    assert "still in force" in english["22"]


def test_the_bulletins_prose_stays_japanese_and_is_marked(site):
    site.add(telegram()).build()
    page = site.html(f"en/rivers/{AREA}.html")
    assert "Level 3 Warning (Flood)" in page.text_content()
    assert "架空川では、水位が上昇" in page.xpath("//*[@lang='ja']/text()")
    assert page.xpath("//nav/a[@lang]/@href") == [f"../../rivers/{AREA}.html", f"../../easy/rivers/{AREA}.html"]
    assert "令和8年9月1日 09時00分" in site.text()


def test_text_from_a_telegram_stays_text(site):
    evil = "=1+1&lt;script&gt;x&lt;/script&gt;&quot;{0}"
    site.add(telegram(name=evil, headline=evil, stations=[Station(evil, 3)])).build()
    for path in site.output.rglob("*.html"):
        assert len(lxml.html.parse(path).xpath("//script")) == 1
    assert "<script>x" in etree.parse(site.output / f"rivers/{AREA}.atom").findtext(".//{*}summary")
    for path in site.output.rglob("*.csv"):
        assert not any(
            cell.startswith("=") for row in csv.reader(io.StringIO(path.read_text("utf-8-sig"))) for cell in row
        )


@pytest.mark.parametrize(
    ("values", "bars"),
    [
        ((2, 3, 4, 5, 6), [0, 0, 0.125, 0.75, 0.875, 1]),
        ((2, 3, 4, 5, 5), [0, 0, 0.125, 1, 1, 1]),
        ((None, None, None, 5, 6), [0, 0, 0, 0.75, 0.875, 1]),
    ],
)
def test_bars_are_prorated_between_thresholds(values, bars):
    scale = Scale(map(Threshold, LABELS, values))
    assert [scale.prorated(each) for each in (-1, 2, 2.5, 5, 5.5, 9)] == bars


def test_a_gap_is_left_open_and_never_drawn_as_zero(site):
    site.add(telegram(stations=[Station(level=3, values=(3.1, 3.3, None, 3.8, 3.9))])).build()
    assert site.html().xpath("//path[@class='forecast']/@d")[0].count("M") == 2
    assert [each.strip() for each in site.html().xpath("//table[@class='levels']//td[1]/text()")] == [
        "3.10",
        "3.30",
        "欠測",
        "3.80",
        "3.90",
    ]


def test_a_permanent_page_points_to_the_current_one_and_offers_the_original(site):
    site.add(telegram()).build()
    bulletin = site.river()["bulletin"]
    assert (site.output / bulletin["xml"]).read_bytes() == telegram()
    assert {f"../{AREA}.html", bulletin["xml"].rpartition("/")[2]} <= {*site.html(bulletin["page"]).xpath("//a/@href")}
    site.add(telegram(hour=1, issued=0, info="取消", stations=[])).build()
    assert "後に取り消されました" in site.text(bulletin["page"])


def test_a_cancelled_river_is_listed_with_the_warnings_for_a_day(site):
    site.add(telegram(), telegram(hour=1, issued=0, info="取消", stations=[]))
    for hour, section in ((24, "rivers"), (26, "calm")):
        site.build(hour)
        assert "取消" in site.html("index.html").get_element_by_id(section).text_content()
        assert site.town(HOFU)["state"] == "cancelled"


def test_a_town_takes_the_highest_of_its_rivers_and_knows_when_that_changed(site):
    site.add(telegram("20"), telegram("40", 1, 1, area=OTHER_AREA, name="別川"), telegram("30", 2, 2)).build(3)
    town = site.town(HOFU)
    assert (town["level"], town["rivers"][0]["name"], town["changed_at"], town["previous_level"]) == (
        4,
        "別川",
        at(1).isoformat(),
        2,
    )
    text = site.text(f"municipalities/{HOFU[0]}.html")
    assert all(
        each in text for each in ("別川 上橋観測所", "本町、新町", "3.10", "3.80", "避難指示ではありません", "中小河川")
    )
    site.add(telegram("40", 1, 3, area=OTHER_AREA, info="取消", issued=1, stations=[])).build(4)
    assert site.town(HOFU)["level"] == 3
    assert "これより高い可能性" in site.text(f"municipalities/{HOFU[0]}.html")


def test_a_town_below_its_rivers_level_says_so(site):
    site.add(telegram("40", stations=[Station("上橋", 4, (YAMAGUCHI,)), Station("下橋")])).build()
    assert "ほかの区間には、洪水予報が発表されています" in site.text(f"municipalities/{HOFU[0]}.html")


def test_feeds_sitemap_and_csv(site):
    site.write("site.toml", 'url = "https://flood.example/x"')
    site.add(telegram("20"), telegram("40", 2, 1)).build(2)
    for path in (f"rivers/{AREA}.atom", f"municipalities/{HOFU[0]}.atom"):
        feed = feedparser.parse((site.output / path).read_bytes())
        assert (feed.bozo, feed.version) == (False, "atom10")
        assert [entry.title[:7] for entry in feed.entries] == ["架空川種類40", "架空川種類20"]
        assert (site.output / feed.entries[0].link.removeprefix("https://flood.example/x/")).is_file()
    assert f"https://flood.example/x/en/rivers/{AREA}.html" in [
        each.text for each in etree.parse(site.output / "sitemap.xml").iter("{*}loc")
    ]
    data = (site.output / "api/v1/levels.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert [(row["ID"], row["警戒レベル相当"], row["新着・更新"]) for row in rows] == [
        (f"R{AREA}", "4", "更新"),
        (f"M{HOFU[0]}", "4", "更新"),
    ]


@needs_shared
def test_the_real_flood_as_its_town_saw_it(site):
    seen = []
    for path in koyoshi():
        site.add(path).build(datetime.fromisoformat(f"{path.name[:8]}T{path.name[8:14]}Z"))
        seen.append(site.town(YURIHONJO)["level"] or site.town(YURIHONJO)["state"])
    assert seen == [2, 3, 4, 5, 5, 5, 2, 2, "lifted"]
    assert "「氾濫注意水位」を下回りました" in site.text(f"rivers/{KOYOSHI}.html")


@needs_shared
@pytest.mark.parametrize(
    ("samples", "town", "level"), [("11_0[12]", "0620500", 3), ("11_02", "0620500", 3), ("12_01", "1312100", 5)]
)
def test_towns_that_drop_out_of_a_real_list_keep_their_level(site, samples, town, level):
    site.add(*shared(f"telegrams/samples-2026/16_{samples}*")).build(datetime.fromisoformat("2024-07-26T05:00+09:00"))
    assert site.town(town)["level"] == level


@needs_shared
def test_a_five_station_level_5_page_with_a_day_of_readings_weighs_at_most_14_kb(starter):
    now, chance = datetime.fromisoformat("2024-07-26T04:30+09:00"), random.Random(1)
    lines = ["time,大石田,堀内,古口"]
    for step in range(145):
        values = (f"{top - 4 * math.sin(step / 90) + chance.uniform(-0.06, 0.06):.2f}" for top in (14.6, 7.6, 10.3))
        lines.append(",".join([(now - timedelta(minutes=10 * step)).isoformat(), *values]))
    starter.write("content/readings/day.csv", "\n".join(lines))
    assert starter.add(*shared("telegrams/samples-2026/16_11_0[12]*")).build(now).faults == []
    assert starter.text("rivers/820211000103.html").count("最新の観測値") == 3
    for folder in ("", "en/", "easy/"):
        assert len(gzip.compress((starter.output / f"{folder}rivers/820211000103.html").read_bytes(), 6)) <= 14_000


def test_the_dashboard_with_150_rivers_in_flood_weighs_at_most_30_kb(tmp_path):
    typhoon.write_site(tmp_path, typhoon.bulletins(150))
    site = Site(tmp_path)
    for unseen in ("river.html", "river-map.svg", "municipality.html", "embed.html", "prefecture.html", "poster.html"):
        site.write(f"themes/default/templates/{unseen}", "")  # They would take most of the time.
    assert sum(each.standing.in_force for each in site.build(typhoon.NOW).rivers) == 150
    levels = [
        int(each[-1])
        for each in site.html("index.html").xpath("//*[@id='rivers']//span[contains(@class, 'badge')]/@class")
    ]
    assert levels == sorted(levels, reverse=True)
    for folder in ("", "en/", "easy/"):
        assert len(gzip.compress((site.output / f"{folder}index.html").read_bytes(), 6)) <= 30_000


def test_a_river_of_no_known_prefecture_is_listed(starter):
    starter.write("rivers/x.toml", 'code = "999999000100"\nname = "名無川"')
    assert starter.build().faults == []
    assert all("名無川" in starter.text(path) for path in ("list.html", "index.html"))


def test_no_markup_shows_as_text_and_a_phone_number_is_a_link(built):
    for path in built.output.rglob("*.html"):
        assert "</" not in built.text(path), path
    assert any(b'<a href="tel:0835-22-1890">' in path.read_bytes() for path in built.output.glob("rivers/*.html"))
