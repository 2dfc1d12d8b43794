"""What is caught before issuing, and the 臨時 bulletin for a damaged levee."""

from dataclasses import replace

import pytest

from site_builder.drafting.compose import propose
from site_builder.drafting.draft_file import Draft, read_draft
from site_builder.drafting.explanation import advice
from site_builder.drafting.river_office import open_office
from site_builder.findings import InputError
from site_builder.messages import translate
from tests.drafting.test_issuing import SABA, Desk, edit
from tests.support.sites import Site, tree
from tests.support.telegrams import at

LEVEE = "新橋町（左岸）の堤防の損傷"


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    return open_office(Site.started(tmp_path_factory.mktemp("wording")).folder, "saba")


@pytest.fixture
def desk(tmp_path):
    return Desk.started(tmp_path)


def proposed(office, values, text="", **keys):
    """新橋's thresholds are 3.40, 4.20, 4.60 and 4.97."""
    stations = [{"name": "新橋", "values": [(at(hour), value) for hour, value in enumerate(values)], "text": text}]
    stations += [{"name": name, "values": [(at(0), 1.0)]} for name in ("漆尾", "堀")]
    return propose(office, Draft(river=SABA, stations=stations, **keys), at(0))


@pytest.mark.parametrize(
    ("values", "words", "is_wrong"),
    [
        ([4.7], "氾濫注意水位に到達", True),
        ([4.7], "避難判断水位に到達し、氾濫のおそれあり", True),
        ([4.7], "氾濫発生水位に到達しました", True),
        ([4.7], "氾濫危険水位を下回る", True),
        ([4.7], "氾濫危険水位には達していません", True),
        ([4.7], "レベル２水位を超過", True),
        ([4.7], "警戒レベル３相当です", True),
        ([4.7], "氾濫警報を発表", True),
        ([4.7], "〔解除〕", True),
        ([4.7], "計画高水位に到達", True),
        ([4.3, 4.7], "「氾濫危険水位」（4.60m）に到達しました", True),
        ([4.3, 4.7], "氾濫危険水位に到達する見込みはありません", True),
        ([4.3, 4.4], "今後、氾濫危険水位に到達する見込み", True),
        ([4.3, 4.4], "当分の間、氾濫危険水位付近の水位が続く見込み", True),
        ([4.3, 4.4], "これは、避難指示の発令の目安です。", True),
        ([3.5], "はん濫危険水位を超えました", True),
        ([5.0], "氾濫危険水位に到達", True),
        ([4.7], "氾濫危険水位を超えました。ただちに避難を", False),
        ([4.7], "避難判断水位を超え、氾濫危険水位に達しています", False),
        ([4.7, 5.0], "今後、氾濫発生水位に到達する見込みで、警戒レベル５相当となるおそれ", False),
        ([4.7], "レベル５大雨特別警報が発表中。18時から20時は特に危険", False),
        ([4.7], "氾濫危険水位に到達。漆尾では氾濫注意水位未満", False),
        ([4.3, 4.7], "まもなく氾濫危険水位を超える見込み", False),
        ([4.3, 4.4], "避難判断水位に到達。氾濫危険水位には達しない見込み", False),
        ([3.5, 4.7], "当分の間、避難判断水位付近の水位が続く見込み", False),
        ([3.5], "川に近づかないでください", False),
        *(([4.7], words, True) for words in ("避難判断 水位に到達", "氾濫注意に到達", "警戒水位に到達")),
        ([3.5], "危険水位に到達", True),
        ([3.5], "氾濫注意水位（警戒水位）に到達", False),
        ([4.7], "氾濫危険水位（3.00m）に到達", True),
        ([4.7], "「氾濫危険水位」（４．６ｍ）に到達", False),
    ],
)
def test_reworded_text_is_held_to_the_levels(office, values, words, is_wrong):
    prefix = f"【警戒レベル{proposed(office, values).bulletin.level}相当】"
    for slips, part in (
        (proposed(office, values, headline=prefix + words).slips, "見出し"),
        (proposed(office, values, prefix + words).slips, "新橋の主文"),
    ):
        assert [translate(slip, "ja").startswith(part) for slip in slips] == [True] * is_wrong


@pytest.mark.parametrize("values", [[3.5], [3.5, 4.7], [3.5, 5.0], [4.3, 4.2], [4.3, 4.4], [4.3, 4.7], [4.7], [5.0]])
def test_the_proposed_wording_passes_with_a_word_added(office, values):
    draft = proposed(office, values).draft
    assert proposed(office, values, draft.stations[0].text + "以上。", headline=draft.headline + "。").slips == ()


@pytest.mark.parametrize(
    ("text", "is_blank"),
    [
        *((each, True) for each in ("○○地区", "〇〇市", "●●", "◯◯", "△△岸", "□□町", "××", "〇×地区", "第○号")),
        *((each, True) for each in ("7月○日", "X.XXm", "ｘｘ市", "1時間に00ミリ", "＿＿地区", "■■市")),
        *((each, True) for each in ("○　○　地区", "ＯＯ川")),
        *((each, False) for each in ("■■重要■■", "https://example.jp/a__b/xx")),
        *(
            (each, False)
            for each in ("二〇〇ミリ", "100ミリ", "7日00時00分", "●市道は通行止め\n●町道も", "FAXで", "0ミリ")
        ),
    ],
)
def test_placeholders(office, text, is_blank):
    assert len(proposed(office, [3.5], notice=text).slips) == is_blank


@pytest.mark.parametrize(
    "keys",
    [
        {"headline": "○○川"},
        {"text": "【警戒レベル５相当】○○"},
        {"rain_text": "○○ミリ"},
        {"rain": [{"basin": "○○流域", "start": at(0), "end": at(1), "millimetres": 1}]},
        {"floodwater": [{"place": "○○", "arrives": at(1)}]},
        {"flooding": [{"station": "新橋", "place": "甲", "districts": ["防府市○○地区"]}]},
    ],
)
def test_a_placeholder_is_found_wherever_it_is_published(office, keys):
    (slip,) = proposed(office, [3.5], **{"flooding": [{"station": "新橋", "place": "甲"}], **keys}).slips
    assert "placeholder ○○" in slip


def test_a_name_in_the_river_file_is_no_placeholder(office):
    odd = replace(office, loaded=replace(office.loaded, river=replace(office.river, name="○○川")))
    assert ("○○川" in proposed(odd, [3.5]).bulletin.headline, proposed(odd, [3.5]).slips) == (True, ())


def test_a_slip_is_shown_by_draft_and_refused_by_issue(desk):
    result = desk.try_draft([4.7], "--flooding", "新橋=○○地区")
    assert "要修正：氾濫の通報に、見本の「○○」" in result.out
    assert "見本の「○○」" in desk.run("issue", result.path, "--yes", "--language", "ja").err
    assert tree(desk.folder / "content/bulletins") == {}
    assert "甲地区" in desk.issue(edit(result.path, 'place = "○○地区"', 'place = "甲地区"')).headline


@pytest.mark.parametrize(("keys", "warned"), [({}, True), ({"rain_text": "雨"}, False), ({"simplified": True}, False)])
def test_no_rain_is_warned_of_and_does_not_stop_it(office, keys, warned):
    proposal = proposed(office, [3.5], **keys)
    assert ("雨量がありません" in "".join(advice(proposal, office.river, at(0))), proposal.slips) == (warned, ())


def test_a_damaged_levee_holds_its_level_and_its_words_until_it_is_ended(desk):
    assert "--override 新橋=4" in desk.try_draft([2.0], "--damage", f"新橋={LEVEE}").err
    bulletins = [desk.next([2.0], "--damage", f"新橋={LEVEE}", "--override", "新橋=3")]
    assert bulletins[0].headline.endswith(f"〔新規〕佐波川では、{LEVEE}により、氾濫のおそれが高まっている")
    bulletins.append(desk.issue(desk.run("draft", SABA, "--correct", "誤字", "--now", at(2).isoformat()).path))
    bulletins += [desk.next([4.7], "--override", "新橋=3"), desk.next([2.0])]
    assert [each.level for each in bulletins] == [3, 3, 4, 3]
    for each in bulletins:
        assert (each.extraordinary, LEVEE in each.headline, LEVEE in each.main_texts[0].text) == (True, True, True)
        assert "峠" not in each.headline
    assert "氾濫危険水位に到達" in bulletins[2].headline
    last = desk.next([2.0], "--override", "新橋=0")
    assert (last.kind_code, last.extraordinary) == ("10", False)


@pytest.mark.parametrize(
    ("line", "example"),
    [
        ('values = [\n["2026-07-07 15:00", 欠測],\n]', '["2026-07-07 15:00", "欠測"]'),
        ('values = [["2026-07-07 15:00", "高い"]]', '["2026-07-07 15:00", 3.45]'),
        ('values = [["2026-07-07 15:00", 1]]\noverride = 9', "例：override = 4"),
        ('values = [["2026-07-07 15:00", 1]]\ndamege = ""', "stations[1].damege という項目はありません。damage"),
    ],
)
def test_a_mistyped_draft_is_shown_the_right_form_in_japanese(tmp_path, line, example):
    (tmp_path / "a.toml").write_text(f'river = "{SABA}"\n[[stations]]\nname = "新橋"\n{line}\n', encoding="utf-8")
    with pytest.raises(InputError) as error:
        read_draft(tmp_path / "a.toml", "a.toml")
    assert example in error.value.finding.in_language("ja")


def test_a_headline_names_a_stretch_at_level_5_beside_flooding_elsewhere(office):
    flooding = [{"station": "堀", "place": "山口市徳地（右岸）"}]
    headlines = [proposed(office, [value], flooding=flooding).draft.headline for value in (4.7, 5.0)]
    assert headlines[0].endswith("氾濫発生箇所：佐波川山口市徳地（右岸）")
    assert headlines[1] == f"{headlines[0]}　氾濫のおそれがある区間：佐波川新橋基準観測所受け持ち区間"
