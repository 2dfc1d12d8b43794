"""Over random histories: every output shows the one verdict, and nothing doubtful makes a place calmer."""

import csv
import io
import tempfile
from pathlib import Path

import feedparser
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from site_builder.flood.verdict import Verdict
from site_builder.pages.wording import bundled_japanese
from tests.support.sites import Site
from tests.support.telegrams import AREA, HIKARI, OTHER_AREA, YAMAGUCHI, Station, at, telegram

NOW = 6
BADGES = bundled_japanese().plain.badge
STATIONS = st.sampled_from(
    [
        None,
        None,
        [],
        [Station("上橋", 4, (YAMAGUCHI,)), Station("下橋")],
        [Station("上橋", 2, (YAMAGUCHI, HIKARI)), Station("下橋", 5)],
        [Station("上橋", 3, (("", "新設市"),)), Station("下橋", 2)],
    ]
)


def telegrams(hours):
    return st.builds(
        telegram,
        st.sampled_from(["10", "10", "20", "30", "40", "51", "00"]),
        st.integers(1, 3),
        hours,
        area=st.sampled_from([AREA, OTHER_AREA]),
        info=st.sampled_from(["発表", "発表", "発表", "訂正", "取消"]),
        stations=STATIONS,
    )


HISTORIES = st.lists(telegrams(st.sampled_from([-100, -40, -30, 0, 1, 2, 3, 4])), min_size=1, max_size=5)
CUT = telegrams(st.integers(-50, 5)).map(lambda data: data[:900])
# Each is a file's name and its content.
DOUBTS = st.one_of(
    st.tuples(st.just("content/bulletins/cut.xml"), CUT),
    st.tuples(st.just("content/bulletins/future.xml"), telegrams(st.sampled_from([100, 9000]))),
    st.tuples(st.just("content/bulletins/test.xml"), st.just(telegram("10", 9, 5, status="試験"))),
    st.tuples(st.just("content/readings/a.csv"), st.sampled_from(["?", f"time,下橋\n{at(5).isoformat()},5.5\n"])),
    st.tuples(st.just("rivers/a.toml"), st.just(f'code = "{AREA}"\nname = "架空川"\n[')),
)


def verdicts(site):
    site.build(NOW)
    index = site.json("index")
    return {place["code"]: place["verdict"] for place in (*index["rivers"], *index["municipalities"])}


def rank(verdict):
    return Verdict.from_json(verdict).rank


def badges(element):
    return [badge.text for badge in element.find_class("badge")]


def assert_outputs_agree(site, published):
    table = csv.DictReader(io.StringIO((site.output / "api/v1/levels.csv").read_text("utf-8-sig")))
    rows = {row["コード"]: row for row in table}
    home, wall = site.html("index.html"), site.html("wall.html")
    for code, verdict in published.items():
        folder = "rivers" if len(code) == 12 else "municipalities"
        data, page, row = site.json(f"{folder}/{code}"), site.html(f"{folder}/{code}.html"), rows[code]
        keys = [*filter(None, [verdict["level"]]), *verdict["caveats"]] or [data["state"]]
        expected = [BADGES[key] for key in keys]
        words = "・".join(expected)
        assert data["verdict"] == verdict
        assert verdict["calm"] == (verdict["level"] is None and not verdict["caveats"])
        assert not verdict["calm"] or data["state"] in ("none", "lifted")
        assert page.findtext(".//title").startswith(f"{data['name']} {words} |")
        tone = data["state"] if verdict["calm"] else "unknown"
        assert page.find_class("verdict")[0].get("class").split()[1] == (f"l{keys[0]}" if verdict["level"] else tone)
        assert feedparser.parse((site.output / f"{folder}/{code}.atom").read_bytes()).feed.subtitle == words
        assert (row["表示"], row["calm"] == "true", row["caveats"].split()) == (
            words,
            verdict["calm"],
            verdict["caveats"],
        )
        assert row["警戒レベル相当"].removesuffix("不明") == str(verdict["level"] or "")
        if folder == "municipalities":
            assert badges(site.html(f"embed/{code}.html").find_class("state")[0]) == expected
        if Verdict.from_json(verdict).needs_attention:
            # A list has one mark for all of a level's caveats, or else names the gravest.
            listed = [expected[0], "要確認"] if verdict["level"] and verdict["caveats"] else expected[:1]
            for board in (home, wall):
                assert badges(board.xpath(f"//li[.//a/@href='{folder}/{code}.html']")[0]) == listed
    worst = max(published.values(), key=rank)
    sign = "".join(home.xpath("//*[@class='sign']/text()"))
    assert sign.rstrip("?") == str(worst["level"] or "")
    assert "?" in sign or not worst["caveats"]
    listed = [link[7:19] for link in home.xpath("//*[@id='rivers']//a/@href")]
    assert [rank(published[code]) for code in listed] == sorted(
        (rank(published[code]) for code in listed), reverse=True
    )


@settings(max_examples=30, phases=[Phase.generate])  # Shrinking would take minutes of builds.
@given(HISTORIES, DOUBTS, st.randoms())
def test_outputs_agree_and_doubt_never_calms(history, doubt, random):
    with tempfile.TemporaryDirectory() as scratch:
        site = Site(Path(scratch), "languages = []").add(*history)
        sound = verdicts(site)
        assert_outputs_agree(site, sound)

        added = site.write(*doubt)
        doubted = verdicts(site)
        assert_outputs_agree(site, doubted)
        for code, verdict in sound.items():
            assert rank(doubted[code]) >= rank(verdict), code
            assert (doubted[code]["level"] or 0) >= (verdict["level"] or 0), code
        added.unlink()

        spoilt = random.choice(sorted(site.folder.glob("content/bulletins/*.xml")))
        spoilt.write_bytes(spoilt.read_bytes()[:900])
        for code, verdict in verdicts(site).items():
            assert sound[code]["calm"] or not verdict["calm"], code
