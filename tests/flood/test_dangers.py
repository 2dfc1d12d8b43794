"""A town's dangers, as its JSON and its feed give them."""

import feedparser
import pytest

from site_builder.flood.flooding_phrases import flooded_places_in
from tests.support.flooding import flooded, noted
from tests.support.orders import order
from tests.support.sites import Site, needs_shared, shared
from tests.support.telegrams import AREA, HOFU, OTHER_AREA, Station, at, telegram
from tests.support.warnings import warning

SETTINGS = f'languages = []\nwarnings = true\nmunicipalities = ["{HOFU[0]}"]\nspeaks_for = ["{HOFU[0]}"]\n'
OVERFLOW = {"大崎（左岸）": ("越水", "本町 新町")}


def built(tmp_path, *telegrams, settings=SETTINGS, now=at(12)):  # noqa: B008 - immutable
    site = Site(tmp_path, settings)
    site.add(*telegrams)
    site.run("build", "--now", now.isoformat())
    return site


def floodings(site, town=HOFU):
    return [
        (*danger["flooding"].values(), "all" if danger["whole_town"] else danger["districts"])
        for danger in site.town(town)["dangers"]
        if danger["flooding"]
    ]


def entries(site):
    return feedparser.parse((site.output / f"municipalities/{HOFU[0]}.atom").read_bytes()).entries


def test_every_kind_is_listed_gravest_first(tmp_path):
    Site(tmp_path, SETTINGS).write("content/orders/a.toml", order())
    other = telegram("40", area=OTHER_AREA, name="別川")
    site = built(tmp_path, other, flooded(OVERFLOW), warning({HOFU: "10"}), warning({HOFU: "49"}, word="土砂"))
    assert [(danger["key"], danger["level"]) for danger in site.town(HOFU)["dangers"]] == [
        (f"flooding:{AREA}:大崎(左岸)", 5),
        (f"river:{AREA}", 5),
        ("order:a", 4),
        (f"river:{OTHER_AREA}", 4),
        (f"warning:landslide:{HOFU[0]}", 4),
        (f"warning:rain:{HOFU[0]}", 2),
    ]


def test_each_place_keeps_its_cause_and_districts_and_none_hides_the_whole_town(tmp_path):
    later = flooded({"大崎（左岸）": ("", "本町 新町"), "大崎（右岸）": ("堤防決壊", "-")}, 2, 1)
    site = built(tmp_path, flooded(OVERFLOW), later)
    assert floodings(site) == [
        (True, "大崎（左岸）", "越水", ["本町", "新町"]),
        (True, "大崎（右岸）", "堤防決壊", "all"),
    ]
    overflow, breach, river = site.town(HOFU)["dangers"]
    assert (overflow["since"], breach["since"]) == (at(0).isoformat(), at(1).isoformat())
    assert (river["whole_town"], river["districts"]) == (True, [])


@pytest.mark.parametrize(
    ("headline", "text", "expected"),
    [
        ("架空川では、（堤防決壊による）氾濫が発生", None, [(True, "", "堤防決壊")]),
        ("《氾濫発生》氾濫が発生　氾濫発生箇所：架空川橋の上流、県道沿い", None, [(True, "橋の上流、県道沿い", "")]),
        (
            "《氾濫切迫》架空川では、氾濫しているおそれ　氾濫のおそれがある区間：架空川上橋基準観測所受け持ち区間",
            None,
            [(False, "上橋", "")],
        ),
        (
            "《氾濫発生》架空川では、溢水による氾濫が発生　氾濫発生箇所：架空川高井　地先（右岸）　"
            "越水による氾濫が発生中　氾濫発生箇所：架空川大崎（左岸）、架空川下大崎（左岸）",
            None,
            [(True, "高井　地先（右岸）", "溢水"), (True, "大崎（左岸）", "越水"), (True, "下大崎（左岸）", "越水")],
        ),
        (
            "架空川では、氾濫が発生",
            "架空川では、防府市大崎地区(左岸)、防府市高井地区(右岸)付近において(堤防決壊による)氾濫が発生しました。",
            [(True, "防府市大崎地区(左岸)", "堤防決壊"), (True, "防府市高井地区(右岸)", "堤防決壊")],
        ),
    ],
)
def test_other_wordings_are_read(tmp_path, headline, text, expected):
    stations = [Station(text=f"【警戒レベル５相当】災害が発生しています。{text}")] if text else []
    site = built(tmp_path, telegram("40"), telegram("51", 2, 1, headline=headline, stations=stations))
    assert [flooding[:3] for flooding in floodings(site)] == expected


def test_a_breach_is_not_hidden_by_an_overflow_at_the_same_place(tmp_path):
    text = "【警戒レベル５相当】架空川では、高井付近で越水による氾濫が発生しました。また、高井で堤防が決壊しました。"
    site = built(tmp_path, telegram("51", headline="続報", stations=[Station(text=text)]))
    assert [flooding[1:3] for flooding in floodings(site)] == [("高井", "堤防決壊")]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("また、高井付近において堤防決壊による氾濫の発生を確認しました。", [("高井", "堤防決壊")]),
        ("高井で堤防が決壊しました。", [("高井", "堤防決壊")]),
        ("架空川では、高井付近にて水位が上がり、越水を確認し、浸水のおそれがあります。", [("高井", "越水")]),
        ("架空川では、甲付近で溢水、乙付近で破堤による氾濫が発生しました。", [("甲", "溢水"), ("乙", "破堤")]),
        ("架空川では、堤防の決壊で氾濫が発生しました。", [("", "堤防決壊")]),
        ("架空川では、高井付近で堤防が決壊し、氾濫するおそれがあります。", []),
        ("架空川では、高井付近で氾濫の発生は確認していません。", []),
    ],
)
def test_a_sentence_that_was_edited_by_hand_is_read(words, expected):
    assert list(flooded_places_in(words)) == expected


@pytest.mark.parametrize(
    ("headline", "text"),
    [("《氾濫発生》堤防決壊による氾濫が発生　広がるおそれ", ""), ("続報", "堤防が決壊しました。")],
)
def test_a_breach_with_no_place_is_not_hidden_by_an_overflow(tmp_path, headline, text):
    stations = [Station(text=f"【警戒レベル５相当】災害が発生しています。{text}")]
    site = built(tmp_path, flooded(OVERFLOW), telegram("51", 2, 1, headline=headline, stations=stations))
    assert [flooding[1:3] for flooding in floodings(site)] == [("大崎（左岸）", "越水"), ("", "堤防決壊")]


def test_places_with_awkward_or_similar_names_stay_apart(tmp_path):
    names = ["右田（左岸）", "川右田（左岸）", "国道2号より上流 3.2k", "高井、大崎地区"]
    places = {name: ("越水", f"町{number}") for number, name in enumerate(names)}
    headline = "《氾濫発生》架空川では、越水による氾濫が発生　氾濫発生箇所：" + "、".join(
        f"架空川{name}" for name in names
    )
    site = built(tmp_path, flooded(places, headline=headline))
    assert floodings(site) == [(True, name, "越水", [f"町{number}"]) for number, name in enumerate(names)]


def test_a_simplified_bulletin_takes_no_flooding_back(tmp_path):
    site = built(tmp_path, flooded(OVERFLOW), telegram("51", 2, 1, headline="架空川では、氾濫が続く", stations=[]))
    assert floodings(site) == [(True, "大崎（左岸）", "越水", ["本町", "新町"])]


@needs_shared
@pytest.mark.parametrize(
    ("files", "count", "town", "expected"),
    [
        ("live/2026*", 4, "0521000", (False, "明法", "")),
        ("live/2026*", 6, "0521000", (True, "秋田県由利本荘市森子　地先（左岸）", "越水", ["森子地区"])),
        ("samples-2026/16_11_0*", 3, "0636700", (True, "戸沢村蔵岡地区（左岸）", "", ["蔵岡"])),
        ("samples-2026/16_12_01*", 1, "0820400", (True, "坂東大橋（左岸）", "越水", "all")),
    ],
)
def test_real_floodings(tmp_path, files, count, town, expected):
    settings = f'languages = []\nmunicipalities = ["{town}"]'
    site = built(tmp_path, *shared(f"telegrams/{files}")[:count], settings=settings, now=at(24 * 51))
    assert [flooding[: len(expected)] for flooding in floodings(site, (town,))] == [expected]


def test_a_feed_names_floodings_and_corrections(tmp_path):
    corrected = noted(flooded({"大崎（右岸）": ("越水", "本町")}, 2, 1), "第1号を訂正します。")
    site = built(tmp_path, flooded(OVERFLOW), corrected, settings="languages = []")
    newest, first = (entry.title for entry in entries(site))
    assert newest.startswith("【訂正】") and "氾濫発生：大崎（右岸）で越水" in newest and "左岸" in first


def test_an_order_leads_the_feed_and_each_change_of_it_is_a_new_entry(tmp_path):
    site, ids = built(tmp_path, telegram("51", hour=5)), []
    changes = [{}, {"confirmed_at": at(2).isoformat()}, {"level": 5}, {"level": 5, "areas": '["大崎", "高井"]'}]
    for change in changes:
        site.write("content/orders/a.toml", order(**change))
        site.run("build", "--now", at(12).isoformat())
        ids.append(entries(site)[0].id)
    assert entries(site)[0].title == "【警戒レベル5】防府市　緊急安全確保（洪水）：大崎、高井"
    assert ids[0] == ids[1] and len(set(ids)) == 3
    site.write("content/orders/a.toml", order(lifted_at=at(6).isoformat()))
    site.run("build", "--now", at(12).isoformat())
    assert [entry.id not in ids for entry in entries(site) if "避難指示（洪水）は解除" in entry.title] == [True]


def test_a_danger_that_stands_is_not_pushed_out_of_the_feed(tmp_path):
    flapping = [warning({HOFU: ("10", "03")[step % 2]}, 1 + step / 10) for step in range(31)]
    assert "種類51" in entries(built(tmp_path, telegram("51"), *flapping))[-1].title
