"""The ways that a place could look calmer than it is."""

import csv
import io

import feedparser
import pytest

from tests.support.sites import Site, needs_shared, shared
from tests.support.telegrams import AREA, HIKARI, HOFU, OTHER_AREA, YAMAGUCHI, Station, at, telegram

YEAR = 365 * 24
TOWN = f"municipalities/{HOFU[0]}.html"


def verdict(level=None, *caveats):
    return {"level": level, "calm": level is None and not caveats, "caveats": list(caveats)}


def entries(site, path=f"rivers/{AREA}.atom"):
    return feedparser.parse((site.output / path).read_bytes()).entries


def test_a_lifting_dated_next_year_masks_nothing_and_is_reported(site):
    site.add(telegram("20"), telegram("10", 2, YEAR), telegram("40", 3, 2))
    [fault] = site.build(3).faults
    assert (fault.path, "still to come" in fault.message) == ("content/bulletins/2.xml", True)
    assert site.river()["verdict"] == site.town(HOFU)["verdict"] == verdict(4, "misdated")
    assert "未来の日時" in site.text(TOWN)
    assert site.run("health", "--now", at(3).isoformat()).status == 1


@pytest.mark.parametrize(
    ("telegrams", "expected"),
    [
        ([telegram("20", 1, YEAR), telegram("51", 2, 1)], verdict(5, "misdated")),
        ([telegram("51", 1, YEAR), telegram("10", 2, 1)], verdict(5, "misdated")),
        ([telegram("40", 1, YEAR)], verdict(4)),
        ([telegram("10", 2, -50), telegram("10", 2, YEAR)], verdict(None, "misdated")),
        ([telegram("20"), telegram("10", 2, 9), telegram("40", 3, 1)], verdict(4, "misdated")),
        ([telegram("40"), telegram("10", 2, 9)], verdict()),  # Only this machine's clock is slow.
        ([telegram("40"), telegram("22", 2, 8), telegram("10", 3, 9)], verdict()),
        ([telegram("20", 4, -1), telegram("10", 5, 9), telegram("51", 1, 1)], verdict(5, "misdated")),
    ],
    ids=range(8),
)
def test_a_date_in_the_future_can_raise_a_level_and_never_lower_one(site, telegrams, expected):
    site.add(*telegrams).build(2)
    assert site.river()["verdict"] == expected


def test_an_address_that_cannot_be_placed_casts_doubt_on_every_town_it_may_be(site):
    stations = [Station("上橋", 5, (YAMAGUCHI, ("", "新設市"))), Station("下橋", None, (HOFU,))]
    site.add(telegram("51", stations=stations, flooded=[YAMAGUCHI]))
    site.add(telegram("10", area=OTHER_AREA, stations=[Station(towns=(HIKARI,))]))
    [note] = site.build().findings
    assert "山口県新設市本町" in note.message
    assert site.river()["coverage_unknown"]
    assert site.town(YAMAGUCHI)["verdict"] == verdict(5)
    assert site.town(HOFU)["verdict"] == verdict(None, "unplaced", "other_stretch")
    assert site.town(HIKARI)["verdict"] == verdict(None, "unplaced")
    assert "発表中の洪水予報はありません" not in site.text(f"municipalities/{HIKARI[0]}.html")
    assert "要確認" in entries(site, f"municipalities/{HIKARI[0]}.atom")[0].title


@pytest.mark.parametrize(
    ("hour", "value", "caveats"),
    [(40, 5.2, ["high_water", "unconfirmed"]), (2, 5.2, ["high_water"]), (2, 2.2, []), (0, 5.2, [])],
)
def test_a_bulletin_hides_no_gauge_that_has_since_passed_it(site, hour, value, caveats):
    site.add(telegram("20", stations=[Station("上橋", 2, (YAMAGUCHI,)), Station("下橋")]))
    site.write("content/readings/a.csv", f"time,下橋\n{at(hour).isoformat()},{value}\n")
    site.build(hour)
    assert site.river()["verdict"] == verdict(2, *caveats)
    assert ("氾濫危険水位に達しています" in site.text()) == bool(caveats)
    assert ("high_water" in site.town(HOFU)["verdict"]["caveats"]) == bool(caveats)


def test_water_just_under_the_only_threshold_is_not_called_low(site):
    data = telegram("30", stations=[Station(level=3, values=(4.99, 4.99, 5.5))])
    for value in ("2.0", "3.0", "4.0"):
        data = data.replace(f'condition="有効">{value}<'.encode(), 'condition="無効"><'.encode())
    site.add(data).build()
    page = site.html(f"en/rivers/{AREA}.html")
    assert "Low" not in page.find(".//main").text_content()
    assert "レベル4水位未満" in site.text()
    [table] = page.xpath("//table[@class='levels']")
    assert table.text_content().count("0.01\xa0m below") == 2
    assert table.xpath(".//rect/@width") == ["88%"]


def test_a_bulletins_notice_goes_wherever_its_level_does(site):
    site.add(telegram("51").replace(b"<Warning>", "<Notice>試験&lt;です</Notice><Warning>".encode())).build()
    for path in (f"rivers/{AREA}.atom", f"municipalities/{HOFU[0]}.atom"):
        assert "試験<です" in entries(site, path)[0].title
        assert "注意事項：試験" in entries(site, path)[0].summary
    for folder in ("", "en/", "easy/"):
        assert "試験<です" in site.text(f"{folder}embed/{HOFU[0]}.html")
        assert "試験<です" in site.html(folder + TOWN).find_class("hero")[0].text_content()
    rows = csv.DictReader(io.StringIO((site.output / "api/v1/levels.csv").read_text("utf-8-sig")))
    assert [row["注意事項"] for row in rows] == ["試験<です"] * 2


@needs_shared
def test_jmas_level_5_sample_says_that_it_is_one(site):
    site.add(*shared("telegrams/samples-2026/16_12_01*")).build(None)
    assert "テストサンプル" in site.text("embed/1312100.html")
    assert any("テストサンプル" in entry.title for entry in entries(site, "municipalities/1312100.atom"))


def test_an_unreadable_newer_telegram_tops_the_feeds(site):
    site.add(telegram("10"), telegram("40", 1, 1)[:900]).build(2)
    for path in (f"rivers/{AREA}.atom", f"municipalities/{HOFU[0]}.atom"):
        top = entries(site, path)[0]
        assert ("読み取れませんでした" in top.summary, top.updated) == (True, at(1).isoformat())
    assert "解除" not in site.html().find_class("verdict")[0].text_content()


def test_a_correction_of_the_last_floods_end_is_not_news(site):
    site.add(telegram("20"), telegram("10", 2, 1), telegram("40", 1, 5), telegram("10", 2, 6, info="訂正", issued=1))
    site.build(7)
    rows = [row.text_content() for row in site.html("index.html").xpath("//*[@id='latest']//li")]
    assert "レベル4" in rows[0]
    assert all(word in rows[1] for word in ("過去の発表", "訂正", "解除"))
    assert entries(site)[0].title.startswith("【訂正】【過去の発表】")


@pytest.mark.parametrize(("code", "sign"), [("20", "?"), ("40", "4?")])
def test_a_tile_never_hides_an_unknown_level(site, code, sign):
    site.add(telegram(code), telegram("00", area=OTHER_AREA, stations=[Station(towns=(HIKARI,))])).build()
    assert site.html("index.html").xpath("//*[@class='sign']/text()") == [sign]
    assert "レベル不明" in site.html("index.html").findtext(".//title")


def test_a_town_that_this_flood_has_not_touched_shows_no_change(site):
    untouched = [Station("上橋", 3, (YAMAGUCHI,)), Station("下橋")]
    ended = [Station("上橋", None, (YAMAGUCHI,)), Station("下橋")]
    site.add(telegram("30", 1, -700), telegram("10", 2, -690))
    site.add(telegram("30", stations=untouched), telegram("10", 2, 1, stations=ended)).build(2)
    assert (site.town(HOFU)["changed_at"], site.town(YAMAGUCHI)["changed_at"]) == (None, at(1).isoformat())
    assert "状況が変わった時刻" not in site.text(TOWN)


def test_each_new_site_has_atom_ids_of_its_own_and_a_released_site_keeps_its(site, tmp_path):
    ids = []
    for each in (site, Site.started(tmp_path / "one"), Site.started(tmp_path / "two")):
        each.add(telegram()).build()
        ids.append(entries(each)[0].id)
    stamp = site.river()["bulletin"]["xml"].rpartition("/")[2].removesuffix(".xml")
    assert ids[0] == f"urn:kawaraban:rivers:{AREA}:{AREA}:{stamp}"
    assert len(set(ids)) == 3


def test_a_sites_template_is_plain_jinja(site):
    block = "Call the\n{{ view.names.name }} {% set n = namespace(a=1) %}{{ n.a }} {{ view.standing|badge }}"
    site.write(
        "themes/default/templates/river.html",
        '{% extends "default/river.html" %}{% block answer %}' + block + "{% endblock %}",
    )
    assert site.add(telegram()).build().findings == []
    assert "Call the\n架空川 1 レベル3" in site.text()


def test_a_high_gauge_under_a_higher_bulletin_concerns_only_the_towns_below_it(site):
    site.add(telegram("51", stations=[Station("上橋", 5, (YAMAGUCHI,)), Station("下橋", 2)]))
    site.write("content/readings/a.csv", f"time,下橋\n{at(1).isoformat()},5.2\n")
    site.build(1)
    assert site.river()["verdict"] == site.town(YAMAGUCHI)["verdict"] == verdict(5)
    assert site.town(HOFU)["verdict"] == verdict(2, "high_water")


@pytest.mark.parametrize("later", [telegram("30", 2, 1), telegram("10", 2, 1, stations=[])], ids=["placed", "lifted"])
def test_a_narrowed_site_deploys_what_follows_a_bulletin_that_it_could_not_place(tmp_path, later):
    site = Site(tmp_path / "site", f'languages = []\nmunicipalities = ["{HIKARI[0]}"]')
    deploy = ("deploy", tmp_path / "public", "--now", at(2).isoformat())
    assert site.add(telegram("40", stations=[])).run(*deploy).status == 0
    assert "unplaced" in site.town(HIKARI)["verdict"]["caveats"]
    assert site.add(later).run(*deploy).status == 0
    assert "unplaced" not in site.town(HIKARI)["verdict"]["caveats"]


@pytest.mark.parametrize(
    ("telegrams", "expected"),
    [
        ([telegram("10", 2, YEAR)], verdict(None, "unreadable")),
        ([telegram("20"), telegram("10", 2, 20)], verdict(None, "unreadable")),
        ([telegram("20", 4, 1.5), telegram("10", 5, 20)], verdict()),  # A timely bulletin has overtaken it.
    ],
    ids=range(3),
)
def test_a_lifting_dated_in_the_future_hides_no_unreadable_telegram(site, telegrams, expected):
    site.add(*telegrams, telegram("51", 3, 1)[:900]).build(2)
    assert site.river()["verdict"] == expected


@pytest.mark.parametrize(("issued", "level"), [(-1, 5), (0.5, None), (1, None)])
def test_a_corrected_lifting_from_before_this_flood_does_not_end_it(site, issued, level):
    site.add(telegram("20"), telegram("51", 2, 1), telegram("10", 2, 2, info="訂正", issued=issued)).build(3)
    assert site.river()["verdict"] == verdict(level)


def test_nothing_is_drafted_or_issued_while_the_telegrams_are_lost(starter):
    levels = starter.write("levels.csv", f"station,time,value\n島田,{at(0):%Y-%m-%d %H:%M},4.5")
    now = ("--now", at(0).isoformat())
    drafting = ("draft", "島田川", "--levels", levels, "--drill", *now)
    draft = starter.run(*drafting).path
    starter.add(telegram()).build()
    folder = starter.folder / "content/bulletins"
    away = folder.rename(starter.folder / "away")
    for refused in (starter.run(*drafting), starter.run("issue", draft, "--yes", *now)):
        assert (refused.status, "content/bulletins: is gone" in refused.err) == (1, True)
    assert not folder.exists()
    away.rename(folder)
    assert starter.run("issue", draft, "--yes", *now).status == 0


@pytest.mark.parametrize(("serial", "before"), [(1, "警戒レベル2未満"), (5, "レベル不明")])
def test_what_came_before_the_first_bulletin_heard_is_known_only_if_it_is_the_first(site, serial, before):
    site.add(telegram("40", serial)).build()
    assert f"その前は{before}" in site.text(TOWN)
