"""A telegram that the feed lists and that cannot be fetched."""

import csv
import shutil

import pytest

from site_builder.feed.poller import Poller
from site_builder.pipeline.lookup import Lookup
from site_builder.sources.feed import Entry, is_flood, parse_listing
from site_builder.sources.rivers.feed_names import areas_named
from tests.support.following import dead_link, health, move_on, watch
from tests.support.sites import KOYOSHI, Site, needs_shared, shared
from tests.support.telegrams import AREA, HOFU, OTHER_AREA, at, telegram

ARAKAWA = ["820201009900", "830302009400", "830304000100", "830308045500", "840401000100"]


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site", 'languages = []\noperator = "架空市"')


def records(site):
    return sorted(site.folder.glob("content/bulletins/feed/missing/*"))


def is_missed(place):
    return "missing" in place["verdict"]["caveats"] and not place["verdict"]["calm"]


def test_it_is_said_at_once_and_never_forgotten(site, feed):
    feed.publish(telegram("20"), sent=at(0))
    feed.publish(telegram("10", 2, 0.5), sent=at(0.5))
    assert watch(site, feed, 1).status == 0
    name = dead_link(feed, 1.01)
    assert watch(site, feed, 1.02).status == 1
    status = site.json("status")
    assert (status["checked_at"], status["incomplete"]) == (at(1).isoformat(), True)
    assert status["problems"][0] == f"telegram {name} (架空川 {AREA}) answered 404"
    assert (is_missed(site.river()), is_missed(site.town(HOFU)), health(site.output, 1.02).status) == (True, True, 1)

    for page in (f"rivers/{AREA}.html", f"municipalities/{HOFU[0]}.html"):
        (issued,) = site.html(page).find_class("issued")
        assert issued.text_content().startswith("ここから下は、取得できた最後の発表です。")
        assert issued.getprevious().text_content().startswith("取得できていない発表の見出し")

    move_on(feed)
    shutil.rmtree(site.folder / ".kawaraban")
    shutil.rmtree(site.output)
    site.build(300)
    assert (site.json("status")["incomplete"], is_missed(site.river())) == (True, True)
    assert "架空川" in site.run("check").err
    assert (watch(site, feed, 300).status, site.json("status")["checked_at"]) == (1, None)

    feed.files[name] = telegram("51", 1, 1.01)
    assert watch(site, feed, 300.02).status == 0
    assert (site.river()["level"], site.json("status")["incomplete"], records(site)) == (5, False, [])


def test_a_river_with_no_page_gets_one(site, feed):
    dead_link(feed, 0, "【子吉川氾濫発生情報】子吉川では、氾濫が発生", office="050000")
    watch(site, feed, 0)
    assert (site.river(KOYOSHI)["name"], is_missed(site.river(KOYOSHI))) == ("子吉川", True)


def test_every_namesake_is_marked_until_a_telegram_of_its_own_overtakes(site, feed):
    dead_link(feed, 0, "【荒川氾濫警戒情報】", link=f"{feed.origin}/paid/1234.xml?key=secret")
    feed.publish(telegram("10", 2, 1, area=ARAKAWA[0], name="荒川"), sent=at(1))
    watch(site, feed, 1)
    assert [is_missed(site.river(area)) for area in ARAKAWA] == [False, True, True, True, True]
    assert "secret" not in str(site.json("status"))


@pytest.mark.parametrize("first_start", [True, False])
def test_a_link_that_a_later_telegram_has_overtaken_is_harmless(site, feed, first_start):
    feed.publish(telegram("20"), sent=at(0))
    dead_link(feed, 1)
    feed.publish(telegram("20", 1, 1.5, area=OTHER_AREA, name="別川"), sent=at(1.5))
    if not first_start:
        assert watch(site, feed, 1.5).status == 1
    feed.publish(telegram("30", 3, 2), sent=at(2))
    assert (watch(site, feed, 2).status, health(site.output, 2).status, site.run("check").status) == (0, 0, 0)
    assert (site.river()["verdict"]["caveats"], records(site)) == ([], [])


def test_a_correction_of_an_earlier_bulletin_overtakes_nothing(site, feed):
    feed.publish(telegram("20"), sent=at(0))
    dead_link(feed, 1)
    feed.publish(telegram("20", 1, 2, info="訂正", issued=0), sent=at(2))
    assert (watch(site, feed, 2).status, is_missed(site.river())) == (1, True)


def test_an_overtaken_link_is_seldom_asked_for(site, feed):
    name = dead_link(feed, -1)
    feed.publish(telegram(), sent=at(0))
    poller = Poller(site.folder, feed.url)
    assert [poller.poll(at(minute / 60)).problems for minute in range(0, 20, 4)] == [()] * 5
    assert feed.fetches(name) == [404, 404]


@pytest.mark.parametrize("text", ["", "【名無川氾濫発生情報】"])
def test_with_no_river_the_whole_site_waits_until_the_operator_gives_it_up(site, feed, text):
    name = dead_link(feed, 0, text)
    watch(site, feed, 0)
    site.build(0)
    assert site.json("status")["incomplete"]
    assert f"kawaraban close {name.removesuffix('.xml')} --reason" in health(site.output, 0).out
    record = site.run("close", name, "--reason", "気象台に確認").path
    assert (watch(site, feed, 1).status, health(site.output, 1).status) == (0, 0)
    record.unlink()
    assert watch(site, feed, 1.02).status == 1


@pytest.mark.parametrize("same_name", [True, False])
def test_a_copy_saved_by_hand_settles_it(site, feed, same_name):
    name = dead_link(feed, 0, "" if same_name else "【架空川氾濫発生情報】")
    watch(site, feed, 0)
    site.write(f"content/bulletins/{name if same_name else 'copy.xml'}", telegram("51"))
    assert (watch(site, feed, 0.1).status, site.river()["verdict"]["caveats"], records(site)) == (0, [], [])


@pytest.mark.parametrize(
    ("office", "text", "stale"), [("050000", "【子吉川氾濫", False), ("350000", "【佐波川氾濫", True)]
)
def test_a_narrowed_site_waits_only_for_its_own_rivers(site, feed, office, text, stale):
    site.write("site.toml", f'languages = []\nmunicipalities = ["{HOFU[0]}"]')
    dead_link(feed, 0, f"{text}発生情報】", office=office)
    watch(site, feed, 0)
    assert (site.json("status")["incomplete"], len(records(site))) == (stale, 1)
    assert ("unplaced" in site.town(HOFU)["verdict"]["caveats"]) == stale


def test_a_record_that_cannot_be_read_still_marks_its_river(site, feed):
    feed.publish(telegram("20"), sent=at(0))
    dead_link(feed, 1)
    watch(site, feed, 1)
    records(site)[0].write_text("format = ", encoding="utf-8")
    move_on(feed)
    assert (watch(site, feed, 1.1).status, is_missed(site.river())) == (1, True)
    assert f"{records(site)[0].name}:1: is not valid TOML" in site.run("check").err


@pytest.fixture
def known(site):
    lookup = Lookup(site.folder)
    lookup.look()
    return lookup.known_areas()


def entry(text, prefecture="99"):
    return Entry(f"http://127.0.0.1/20260901000000_0_VXKO50_{prefecture}0000.xml", text=text)


def test_a_river_is_told_from_the_entrys_words(known):
    cases = [
        (entry("【島田川水系島田川レベル３氾濫警報】"), ["350019000100"]),
        (entry("【島田川氾濫注意情報（警戒情報解除）】"), ["350019000100"]),
        (entry("【福島県宇多川レベル5氾濫特別警報】"), ["070006000100"]),
        (entry("【緑川水系レベル４氾濫危険警報】"), ["890910000100"]),
        (entry("【高瀬川（小川原湖）氾濫警戒情報】"), ["820206000100"]),
        (entry("【指定河川洪水予報】【警戒レベル２相当情報［洪水］】子吉川では、水位が上昇"), [KOYOSHI]),
        (entry("【元荒川氾濫警戒情報】"), ["830303036900"]),
        (entry("【荒川氾濫警戒情報】", "13"), ["830304000100"]),
        (entry("【荒川氾濫警戒情報】"), ARAKAWA),
        (entry("【子吉氾濫警戒情報】"), []),
    ]
    assert [areas_named(case, known) for case, _ in cases] == [areas for _, areas in cases]


@needs_shared
def test_every_official_name_and_every_real_entry_finds_its_river(known):
    with shared("codes/AreaFloodForecast.csv")[0].open(encoding="utf-8-sig") as file:
        rows = [row[:2] for row in csv.reader(file) if row[0] in known]
    assert len(rows) > 300
    assert [name for code, name in rows if code not in areas_named(entry(f"【{name}レベル２氾濫注意報】"), known)] == []
    floods = filter(is_flood, parse_listing(shared("feeds/*")[0].read_bytes(), "http://127.0.0.1/").entries)
    untold = {flood.text[1:6] for flood in floods if len(areas_named(flood, known)) != 1}
    assert untold == {"入間川流域"}  # An area that has since been divided.
