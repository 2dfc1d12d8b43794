"""From levels to an issued bulletin, over the same draft files as `draft` and `issue`."""

import io
import re

import openpyxl
import pytest

from site_builder.drafting.draft_file import read_draft
from tests.web.desk.test_guards import picture

SHIMATA, SABA = "350019000100", "870707000100"
RISING = {"level_0_0": "3.45", "level_1_0": "３．８０", "level_2_0": "4.10", "level_3_0": "4.2m", "rain_mm_0": "45"}
TABLE = "観測所,時刻,水位\n島田,15:20,3.45\n島田,16:20,3.80\n島田,17:20,4.10\n島田,18:20,4.20\n"
OFFICE = 'operator = "下関地方気象台"\nissuing_office = "下関地方気象台"\nlanguages = ["ja"]\n'


def drafts(editor):
    return sorted(editor.site.folder.glob("content/drafts/*.toml"))


def telegrams(editor):
    return sorted(editor.site.folder.glob("content/bulletins/issued/*.xml"))


def drafted(editor, river=SHIMATA, files=None, **typed):
    return editor.open("levels", river=river).press("文案を作る", files, **RISING | typed)


def issued(review):
    done = review.press("発表の確認へ").press("訓練として発表する")
    assert "発表しました" in done.text
    return done


def test_a_grid_pasted_cells_and_the_template_each_make_the_file_that_draft_makes(editor):
    expected = editor.site.run("draft", "shimata", "--levels", editor.site.write("l.csv", TABLE), "--rain", "3=45").path
    form = editor.open("levels", river=SHIMATA)
    rows = [line.split(",") for line in form.follow("ひな形").response.content.decode("utf-8-sig").splitlines()]
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row, value in zip(rows, [rows[0][2], 3.45, 3.8, 4.1, 4.2], strict=False):
        book.active.append([*row[:2], value])
    book.save(saved)
    review = form.press("文案を作る", **RISING)
    assert "第1号 島田川水系島田川レベル３氾濫警報" in review.text
    assert "レベル3 避難判断水位（3.40 m）以上" in review.text
    assert review.html.xpath("//svg/path[@class='forecast']/@d")[0]
    pasted = form.press("文案を作る", source="pasted", pasted=TABLE.replace(",", "\t"), rain_mm_0="45")
    assert "読み取った値：貼り付けた表" in pasted.text
    form.press("文案を作る", {"table": ("水位.xlsx", saved.getvalue())}, source="table", rain_mm_0="45")
    assert [path.read_text(encoding="utf-8") for path in drafts(editor)] == [expected.read_text(encoding="utf-8")] * 4


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"level_0_0": ""}, "島田の観測値を入力"),
        ({"level_1_0": "3..8"}, "「3..8」は数値として読めません"),
        ({"time_2": "16:00"}, "上の行より後"),
        ({"time_0": "あさ"}, "時刻として読めません"),
        ({"source": "pasted", "pasted": "観測所\t時刻\t水位\n新橋\t15:20\t3"}, "貼り付けた表の2行目"),
        ({"station": "新橋"}, "観測所の並びが変わりました"),
        ({"source": "table"}, "ファイルを選んで"),
        ({"rain_hours_0": ""}, "何時間"),
        ({"override_0": "4"}, "理由を入力"),
        ({"damage_0": "堤防の損傷"}, "レベルを選んで"),
        ({"damage_0": "堤防が損傷した。", "damage_level_0": "4"}, "「堤防が損傷したにより」となって"),
        ({"water_place_0": "三井", "water_arrives_0": "17:00"}, "もとになる氾濫の通報"),
    ],
)
def test_a_slip_is_named_in_japanese_and_all_that_was_typed_stays(editor, typed, words):
    refused = drafted(editor, **typed)
    assert words in refused.problem
    assert (refused.value("level_3_0"), refused.value("rain_mm_0"), drafts(editor)) == ("4.2m", "45", [])


def test_the_template_with_nothing_filled_in_is_refused(editor):
    form = editor.open("levels", river=SABA)
    blank = {"table": ("水位.csv", form.follow("ひな形").response.content)}
    assert "値が1つもありません" in form.press("文案を作る", blank, source="table").problem


def test_a_forecast_runs_past_midnight(editor):
    drafted(editor, time_0="7/6 23:20", time_1="0:20", time_2="1:20", time_3="2:20")
    assert [f"{time:%d %H}" for time, _ in read_draft(drafts(editor)[0], "").stations[0].values][:2] == [
        "06 23",
        "07 00",
    ]


def test_an_implausible_level_is_asked_about_and_a_tick_covers_no_other(editor):
    asked = drafted(editor, level_0_0="34.5")
    assert "34.50 m は、計画高水位" in asked.text
    tick = asked.html.xpath("//input[@name='accepted']/@value")
    assert "この値で合っていますか" in asked.press("続ける").text
    assert "この値で合っていますか" in asked.press("続ける", accepted=tick, level_0_0="44.5").text
    assert drafts(editor) == []
    assert "レベル５" in asked.press("続ける", accepted=tick).text


def test_a_calm_river_offers_nothing_to_issue(editor):
    review = editor.open("levels", river=SHIMATA).press("文案を作る", level_0_0="1.0")
    assert "発表の基準に達していません" in review.text
    assert "発表の確認へ" not in review.text
    assert editor.open("issue", name=drafts(editor)[0].name).url.split("?")[0].endswith("/draft")


def test_nothing_is_said_to_be_not_due_while_a_threshold_cannot_be_read(editor):
    review = editor.open("levels", river=SHIMATA).press("文案を作る", level_0_0="1.0")
    river = editor.site.folder / "rivers/shimata.toml"
    river.write_text(river.read_text(encoding="utf-8").replace("advisory = 3.00", "advisroy = 3.00"), encoding="utf-8")
    assert "このままでは発表できません" in review.reloaded().text
    assert "基準に達していません" not in review.reloaded().text


def test_it_is_issued_once_by_a_double_click_or_from_two_windows(editor):
    confirm = drafted(editor).press("発表の確認へ")
    other_window = confirm.reloaded()
    first, second = (confirm.press("訓練として発表する") for _ in range(2))
    assert (first.url, first.status) == (second.url, 200)
    assert "もう発表できません" in other_window.press("訓練として発表する").text
    assert len(telegrams(editor)) == editor.open("log").text.count("発表しました") == 1


def test_only_what_was_shown_is_issued(editor):
    confirm = drafted(editor).press("発表の確認へ")
    (path,) = drafts(editor)
    path.write_text(path.read_text(encoding="utf-8").replace("3.45", "4.60"), encoding="utf-8")
    refused = confirm.press("訓練として発表する")
    assert (refused.status, telegrams(editor)) == (409, [])
    assert "レベル４" in refused.text


def test_rewording_is_checked_and_outlives_a_change_of_the_levels(editor):
    review = drafted(editor)
    headline = review.value("headline") + "（三島橋付近）"
    refused = review.press("発表の確認へ", headline="【警戒レベル２相当情報［洪水］】低い")
    assert (refused.status, refused.value("headline")) == (422, "【警戒レベル２相当情報［洪水］】低い")
    blocked = review.press("発表の確認へ", notice="○○地区")
    assert "このままでは発表できません" in blocked.text
    form = blocked.press("入力を直す", headline=headline, notice="橋は通行止め")
    review = form.press("文案を作る", level_0_0="3.50")
    assert (review.value("headline"), len(drafts(editor))) == (headline, 1)
    issued(review)
    assert all(
        words in telegrams(editor)[0].read_text(encoding="utf-8") for words in (headline, "橋は通行止め", "3.50")
    )


def test_a_colleagues_change_to_a_draft_is_neither_overwritten_nor_discarded(editor):
    review = drafted(editor)
    (path,) = drafts(editor)
    path.write_text(
        theirs := path.read_text(encoding="utf-8").replace('notice = ""', 'notice = "同僚"'), encoding="utf-8"
    )
    assert review.press("下書きのまま保存", notice="私").status == review.press("捨てる").status == 409
    assert path.read_text(encoding="utf-8") == theirs
    review.reloaded().press("捨てる")
    assert drafts(editor) == []


def test_every_addition_comes_back_into_the_form_unchanged(editor):
    typed = {
        **{"level_0_1": "3.9", "level_0_2": "欠測", "ahead_mm_0": "30", "rain_text": "強い雨です。", "confirmed": "堀"},
        **{
            "flooding_station_0": "新橋",
            "flooding_place_0": "防府市右田（右岸）",
            "flooding_districts_0": "防府市右田",
        },
        **{"water_place_0": "右田", "water_arrives_0": "17:00", "water_from_0": "0.5", "water_deepest_0": "2:00"},
        **{"override_1": "4", "reason": "協議", "damage_2": "堀の堤防の損傷", "damage_level_2": "3"},
    }
    review = drafted(editor, SABA, {"attachments": ("../図.jpg", picture())}, **typed)
    assert "【臨時】第1号" in review.text
    before = drafts(editor)[0].read_text(encoding="utf-8")
    review = review.press("入力を直す").press("文案を作る")
    assert [path.read_text(encoding="utf-8") for path in drafts(editor)] == [before]
    issued(review)
    assert [path.name for path in telegrams(editor)[0].parent.glob("*.files/*")] == ["参考資料1.jpg"]
    following = editor.open("levels", river=SABA).text
    assert all(words in following for words in ("続いている氾濫：防府市右田（右岸）", "レベル4以上を続ける（協議）"))


def test_the_next_bulletin_is_compared_with_the_last_and_can_be_corrected(editor):
    issued(drafted(editor))
    review = editor.open("levels", river=SHIMATA).press("文案を作る", level_0_0="4.60")
    assert "島田のレベルレベル3レベル4" in review.text
    assert "島田の観測値3.45 m4.60 m" in review.text
    assert "雨量がありません" in review.text
    assert "--" not in review.text
    form = issued(review).follow("第2号を訂正する")
    assert "訂正する箇所を入力" in form.press("文案を作る").problem
    issued(form.press("文案を作る", correction="雨量の記載漏れ", rain_mm_0="50"))
    assert "第2号を訂正します。雨量の記載漏れ" in telegrams(editor)[-1].read_text(encoding="utf-8")


def test_only_an_issuing_office_issues_for_real_and_only_on_purpose(editor):
    form = editor.open("levels", river=SHIMATA, real="yes")
    assert "正規の洪水予報を発表できません" in form.press("文案を作る", **RISING).problem
    editor.site.write("site.toml", OFFICE)
    assert "公開サイトには載りません" in issued(drafted(editor)).text
    form = editor.open("rivers").follow("島田川水系島田川の正規の予報")
    confirm = form.press("文案を作る", **RISING).press("発表の確認へ")
    assert "印を付けて" in confirm.press("正規として発表する").problem
    assert "【正規】第1号" in confirm.press("正規として発表する", agreed="yes").text


@pytest.mark.parametrize("screen", ["draft", "issue", "pdf/draft", "levels", "pdf", "levels/template"])
def test_a_name_chooses_only_among_drafts_and_rivers(editor, screen):
    name = "../../site.toml"
    assert editor.open(screen, name=name, draft=name, river=name).status == 404


def test_each_printed_form_is_offered(editor, monkeypatch):
    """Chromium's part is tested with `pdf`, and once in the browser's journey."""
    monkeypatch.setattr(
        "site_builder.drafting.pdf.print_pdf", lambda html, path, _: path.write_text(html, encoding="utf-8")
    )
    confirm = drafted(editor, SABA, level_0_1="2", level_0_2="2").press("発表の確認へ")
    assert "【案・訓練】" in confirm.follow("「案」のPDF").response.text
    river = confirm.press("訓練として発表する")
    offered = {"伝達確認表つき": "伝達先", "緊急版": "作業用紙", "交換する資料": "解析雨量"}
    assert [link for link, words in offered.items() if words not in river.follow(link).response.text] == []
    assert "防府市右田" in editor.open("pdf/zone", river=SABA, zone="区域①", place="防府市右田").response.text


def test_a_correction_of_the_rain_so_far_keeps_the_rain_expected_and_the_notice(editor):
    river = issued(drafted(editor, ahead_mm_0="30").press("下書きのまま保存", notice="橋は通行止め"))
    for number in (1, 2):
        review = river.follow(f"第{number}号を訂正").press("文案を作る", correction="雨量の誤り", rain_mm_0="54")
        assert re.findall(r"(\d+)ミリ", review.text) == ["54", "30"]
        assert review.value("notice") == "橋は通行止め"
        river = issued(review)


def test_what_was_begun_before_a_colleagues_bulletin_undoes_nothing_of_it(editor):
    issued(drafted(editor, level_0_0="3.40"))
    correction, blank = editor.open("levels", river=SHIMATA, correct="yes"), editor.open("levels", river=SHIMATA)
    review = drafted(editor)
    issued(drafted(editor, flooding_place_0="光市三井（左岸）", damage_0="堤防の損傷", damage_level_0="4"))
    before = drafts(editor)
    refused = correction.press("文案を作る", correction="誤字")
    assert "最新の号だけ" in refused.press("文案を作る").problem
    told = blank.press("文案を作る", **RISING)
    assert (told.status, drafts(editor)) == (409, before)
    assert "第3号" in told.press("文案を作る").text
    overtaken = review.press("発表の確認へ", notice="書きかけの文")
    assert "書きかけの文" in overtaken.text
    headline = overtaken.follow("この入力から").press("文案を作る").value("headline")
    assert "氾濫が発生中" in headline
    assert "堤防の損傷" in headline


@pytest.mark.parametrize("typed", [{}, {"simplified": "yes"}])
def test_the_same_levels_go_out_a_second_time_only_on_purpose(editor, typed):
    issued(drafted(editor, **typed))
    refused = drafted(editor, **typed).press("発表の確認へ").press("訓練として発表する")
    assert "前の号と同じ観測値" in refused.problem
    assert len(telegrams(editor)) == 1
    assert "発表しました：【訓練】第2号" in refused.press("訓練として発表する", repeat="yes").text


def test_the_desk_names_its_own_fields_and_no_option_of_a_command(editor):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for sheet in (book.active, book.create_sheet("予備")):
        for line in TABLE.splitlines():
            sheet.append(line.split(","))
    book.save(saved)
    refused = drafted(editor, files={"table": ("水位.xlsx", saved.getvalue())}, source="table")
    assert refused.problem.endswith("「シートの名前」に、次のどれかを入力してください：Sheet、予備")
    assert editor.open("pdf/zone", river=SABA, zone="区域②").problem == "氾濫した地区を入力してください。"
    in_a_zone = {"flooding_place_0": "防府市人丸", "flooding_station_0": "新橋", "flooding_zone_0": "区域①"}
    form = editor.open("levels", river=SABA).press("もう1件", **RISING, **in_a_zone, level_0_1="2", level_0_2="2")
    review = form.press("文案を作る", flooding_place_1="山口市○○", flooding_station_1="堀")
    assert "氾濫の通報に、見本の「○○」" in review.text


@pytest.mark.parametrize("file", ["site.toml", "rivers/shimata.toml"])
def test_levels_typed_while_a_file_is_broken_can_be_sent_again(editor, file):
    form, sound = editor.open("levels", river=SHIMATA), (editor.site.folder / file).read_text(encoding="utf-8")
    editor.site.write(file, f'{sound}kana = "し')
    refused = form.press("文案を作る", **RISING)
    assert refused.problem.startswith(file)
    assert "予期しない" not in refused.problem
    editor.site.write(file, sound)
    assert "3.80 m" in refused.press("送り直す").text


def test_a_breach_is_issued_and_corrected_from_its_own_screen_with_no_levels(editor):
    form = editor.open("rivers").follow("佐波川の氾濫の通報")
    assert "氾濫した場所を入力" in form.press("文案を作る").problem
    report = {"flooding_station_0": "新橋", "flooding_place_0": "防府市右田（左岸）", "flooding_cause_0": "堤防決壊"}
    review = form.press("文案を作る", **report, flooding_districts_0="防府市高井")
    assert "欠測" not in review.text
    river = issued(review.press("入力を直す").press("文案を作る"))
    assert "高井" in telegrams(editor)[0].read_text(encoding="utf-8")
    right = report | {"flooding_place_0": "防府市右田（右岸）"}
    river = issued(river.follow("第1号を訂正").press("文案を作る", correction="岸の誤り", **right))
    assert "発表しました：【訓練】【訂正】第2号" in river.text
    assert "左岸" not in telegrams(editor)[1].read_text(encoding="utf-8")


def test_the_usual_screen_takes_a_report_alone_and_ends_one_of_two_floodings(editor):
    places = {"flooding_place_0": "光市三井（左岸）", "flooding_place_1": "光市浅江（右岸）"}
    form = editor.open("levels", river=SHIMATA).press("もう1件", flooding_place_0="光市")
    issued(form.press("文案を作る", **places))
    review = drafted(editor, ended_places="光市三井（左岸）").press("入力を直す").press("文案を作る")
    assert review.value("headline").endswith("氾濫発生箇所：島田川光市浅江（右岸）")


def test_a_correction_shows_the_values_that_it_corrects_and_a_drill_corrects_no_real_bulletin(editor):
    editor.site.write("site.toml", OFFICE)
    for level in ("3.45", "3.60"):
        review = editor.open("levels", river=SHIMATA, real="yes").press("文案を作る", level_0_0=level)
        river = review.press("発表の確認へ").press("正規として発表する", agreed="yes")
    assert re.findall("第2号を訂正する（(..)）", river.text) == ["正規"]
    assert not re.search("本番|通常", river.text)
    form = river.follow("第2号を訂正")
    assert ("第2号 3.60 m" in form.text, "3.45" in form.text) == (True, False)
    assert "訓練では訂正できません" in editor.open("levels", river=SHIMATA, correct="yes").problem


def test_the_template_holds_no_formula_and_reads_back(editor):
    river = (editor.site.folder / "rivers/shimata.toml").read_text(encoding="utf-8")
    editor.site.write("rivers/shimata.toml", river.replace('name = "島田"', 'name = "=島田"'))
    form = editor.open("levels", river=SHIMATA)
    heading, observed, *_ = form.follow("ひな形").response.content.decode("utf-8-sig").splitlines()
    assert heading.endswith(",'=島田 水位(m)")
    assert "3.45 m" in form.press("文案を作る", source="pasted", pasted=f"{heading}\n{observed}3.45").text


@pytest.mark.parametrize(
    "table",
    [
        "時刻,島田\n15:20,3.45\n1時間後,3.8\n１時間３０分後,4.1",
        "観測所,時刻,水位,区分\n島田,15:10,3.4,実況\n島田,15:20,3.45,実況\n島田,16:20,3.8,予測\n島田,90分後,4.1,予測",
        "時刻,島田\n現況,3.45\n+1h,3.8\n1時間半後,4.1",
        "観測所,15:20,1時間後,90分後\n島田,3.45,3.8,4.1",
        "時刻,現況,1時間後,90分後\n島田,3.45,3.8,4.1",
        "時刻,島田,島田 1時間後,島田 90分後\n15:20,3.45,3.8,4.1",
        "観測所,時刻,現況,1時間後,90分後\n島田,15:20,3.45,3.8,4.1",
        "時刻,島田\n実況,\n15:20,3.45\n予測,\n1時間後,3.8\n90分後,4.1\n3時間後,",
        None,
    ],
)
def test_a_forecast_may_be_timed_from_the_observation(editor, table):
    if table:
        review = drafted(editor, source="pasted", pasted=table.replace(",", "\t"))
    else:
        review = drafted(editor, time_0="現況", time_1="1時間後", time_2="90分後", level_3_0="")
    assert review.problem == ""
    values = read_draft(drafts(editor)[0], "").stations[0].values
    assert [(f"{time:%H:%M}", value) for time, value in values] == [("15:20", 3.45), ("16:20", 3.8), ("16:50", 4.1)]


def test_but_not_where_there_is_no_observation(editor):
    assert "起点になる観測" in drafted(editor, source="pasted", pasted="時刻\t島田\n1時間後\t3.8").problem


def test_a_present_value_with_no_time_is_said_to_be_assumed_and_is_questioned_if_lower(editor):
    review = drafted(editor, source="pasted", pasted="時刻\t島田\n現況\t3.45")
    assert "「現況」に時刻がないため" in review.text
    issued(review)
    assert "古い表ではありませんか" in drafted(editor, source="pasted", pasted="時刻\t島田\n現況\t3.1").text


def test_a_breach_where_it_overflowed_is_one_place_however_it_is_typed(editor):
    issued(drafted(editor, flooding_place_0="光市三井２丁目（左岸）", flooding_cause_0="越水"))
    review = drafted(editor, flooding_place_0="光市 三井2丁目(左岸)", flooding_cause_0="堤防決壊")
    assert "堤防決壊" in review.value("headline")
    assert "越水" not in review.value("headline")
