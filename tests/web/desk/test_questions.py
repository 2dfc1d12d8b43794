"""What an editor types is kept or questioned."""

import pytest

from tests.support.telegrams import AREA, Station, telegram

SABA = "rivers/saba.toml"
RIVER = f"""code = "{AREA}"
name = "架空川"
[[stations]]
name = "{Station().name}"
thresholds = {{ standby = 2, advisory = 3, evacuation = 4, danger = 5, flooding = 6 }}
"""


def saved(editor, file=SABA):
    return (editor.site.folder / file).read_text(encoding="utf-8")


@pytest.mark.parametrize(("typed", "words"), [("49.7", "4.97 から 49.70 へ大きく"), ("", "（4.97）を空欄に")])
def test_a_slip_in_a_threshold_is_asked_about_and_a_tick_covers_no_other(editor, typed, words):
    before = saved(editor)
    asked = editor.open("thresholds", file=SABA).press("保存して", flooding_0=typed)
    assert words in asked.text
    tick = asked.html.xpath("//input[@name='accepted']/@value")
    assert "この値で合っていますか" in asked.press("続ける", accepted=tick, flooding_0="9.97").text
    assert saved(editor) == before
    assert "基準水位を保存しました" in asked.press("続ける", accepted=tick).text


@pytest.mark.parametrize(("typed", "words"), [("5.1", "5.10"), ("", "空欄")])
def test_the_home_screen_shows_a_threshold_that_is_not_jmas_even_after_our_own_bulletin(editor, typed, words):
    editor.site.write("rivers/a.toml", RIVER)
    editor.site.write("content/bulletins/jma.xml", telegram())
    assert "電文と違います" not in editor.open().text
    asked = editor.open("thresholds", file="rivers/a.toml").press("保存して", danger_0=typed)
    assert "電文では 5.00 です" in asked.text
    asked.press("続ける", accepted=asked.html.xpath("//input[@name='accepted']/@value"))
    review = editor.open("levels", river=AREA).press("文案を作る", time_0="2026-09-01 12:00", level_0_0="4.5")
    review = review.press("続ける", accepted=review.html.xpath("//input[@name='accepted']/@value"))
    assert "発表しました" in review.press("発表の確認へ").press("訓練として発表する").text
    home = editor.open()
    assert words in home.text.partition("電文と違います")[2]
    assert "保存しました" in home.follow("基準水位を直す").press("保存して", danger_0="5").text


def test_a_notice_whose_photo_is_gone_is_not_published_without_a_word(editor):
    refused = editor.open("document").press("公開する", title="通行止め", photo_alt="三島橋")
    assert "写真が付いていません" in refused.problem
    assert "保存しました" in refused.press("公開する", photo_alt="").text


def test_a_colleagues_notice_is_shown_in_the_forms_own_words(editor):
    name = "content/notices/a.md"
    editor.site.write(name, "# 題\n")
    form = editor.open("document", file=name)
    editor.site.write(name, '+++\nend = "2026-07-08 17:00"\nmunicipalities = ["3521000"]\n+++\n# 同僚\n\n本文です\n')
    theirs = form.press("変更を公開する").html.xpath("string(//*[@id='overwrite']/pre)")
    assert all(words in theirs for words in ("光市", "終了：2026年7月8日 17:00", "見出し：同僚", "本文です"))
    assert "+++" not in theirs


def test_a_site_that_only_relays_offers_to_make_no_bulletin(editor):
    assert "洪水予報を作る" in editor.open().text
    editor.site.write("site.toml", 'languages = ["ja"]')
    screens = (editor.open(), editor.open("rivers"), editor.open("rivers").follow("届いた号とPDF"))
    assert [screen.url for screen in screens if "予報を作る" in screen.text or "氾濫の通報" in screen.text] == []
