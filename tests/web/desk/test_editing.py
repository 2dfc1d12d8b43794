"""The home screen, notices, pages and settings, over the files that the commands read."""

import json
import shutil
import time
from datetime import UTC, datetime, timedelta

import pytest
from PIL import Image

from site_builder.sources.config.settings import read_settings
from site_builder.watch.running_process import WATCHER, Presence
from site_builder.watch.watcher import Watcher
from tests.support.servers import serving_folder
from tests.web.conftest import EXERCISE
from tests.web.desk.test_guards import NOTICE, picture

HIKARI, HOFU = "municipalities/3521000.html", "municipalities/3520600.html"


def built(editor, page):
    assert [finding for finding in editor.site.build(None).findings if not finding.note] == []
    return editor.site.text(page)


def test_a_notice_goes_from_a_draft_to_its_town_and_is_ended(editor):
    typed = {"title": "駐車場の閉鎖", "body": "入れません。", "municipalities": "3521000", "end_date": "2026-07-08"}
    listed = editor.open("document").press("下書きとして保存", title_en="Car park closed", **typed)
    assert "駐車場" not in built(editor, HIKARI)
    listed = listed.follow("駐車場の閉鎖").press("公開する")
    assert "～ 2026年7月9日 00:00" in listed.text
    assert "駐車場の閉鎖" in built(editor, HIKARI)
    assert "駐車場" not in editor.site.text(HOFU)
    assert (editor.site.folder / "content/notices/20260707-1520.en.md").read_text(
        encoding="utf-8"
    ) == "# Car park closed\n"
    listed.press("今すぐ終了")
    assert "駐車場" not in built(editor, HIKARI)


def test_a_notice_written_by_hand_keeps_what_was_not_changed(editor):
    text = '+++\r\n# 課長の指示\r\nmunicipalities = ["光市"]\r\n+++\r\n# 前\r\n\r\n本文\r\n'
    path = editor.site.write(NOTICE, text.encode("cp932"))
    editor.open("document", file=NOTICE).press("変更を公開する", title="後")
    assert path.read_bytes().decode() == text.replace("前", "後")


def test_a_notice_that_nobody_would_see_is_refused(editor):
    form = editor.open("document")
    assert "過ぎている" in form.press("公開する", title="x", end_date="2026-07-06").problem
    assert "開始より後" in form.press("公開する", title="x", start_date="2026-07-09", end_date="2026-07-08").problem
    assert "このサイトにありません" in form.press("公開する", title="x", municipalities="1310100").problem


def test_a_page_gets_its_address_and_a_phones_photo_is_shrunk(editor):
    photo = {"photo": ("IMG.JPG", picture((3200, 2400)))}
    editor.open("document", kind="page").press("公開する", photo, title="避難所", slug="ｈｉｎａｎ", photo_alt="地図")
    assert "避難所" in built(editor, "pages/hinan.html")
    with Image.open(next(editor.site.folder.glob("content/pages/*.jpg"))) as saved:
        assert saved.size == (1600, 1200)


def test_the_name_and_logo_are_saved_with_the_files_comments(editor):
    editor.open("settings").press("保存して", {"logo": ("ロゴ.jpg", picture())}, name='川の"情報"', operator="光市")
    settings = read_settings(editor.site.folder)[0]
    assert (settings.name, settings.operator, settings.drill) == ('川の"情報"', "光市", True)
    assert (editor.site.folder / settings.logo).is_file()
    assert all(
        comment in (editor.site.folder / "site.toml").read_text(encoding="utf-8")
        for comment in ("# 訓練のサイト", "# 短く")
    )


def test_the_settings_cannot_make_a_site_an_issuing_office(editor):
    editor.site.write("site.toml", 'issuing_office = "下関地方気象台"\n')
    assert "管理者に依頼" in editor.open("settings").press("保存して", operator="下関地方気象台").problem


def test_a_threshold_changes_one_line_and_must_keep_its_order(editor):
    path = editor.site.folder / "rivers/shimata.toml"
    before = path.read_text(encoding="utf-8").splitlines()
    form = editor.open("settings").follow("島田川")
    assert "より高くなっています" in form.press("保存して", advisory_0="9").problem
    assert "数値として読めません" in form.press("保存して", advisory_0="3,1").problem
    form.press("保存して", standby_0="１．２３ｍ")
    (changed,) = [
        new for old, new in zip(before, path.read_text(encoding="utf-8").splitlines(), strict=True) if old != new
    ]
    assert "standby = 1.23" in changed


def test_the_home_screen_leads_from_a_fault_to_its_mending(editor):
    editor.site.write("site.toml", "drill = true\nname = 光市\n")
    home = editor.open()
    assert "発表の状況が分かりません" in home.text
    assert "届いていません" not in home.text
    form = home.follow("ファイルを直す")
    assert "2行目：name = 光市" in form.text
    assert "まだ誤りがある" in form.press("保存する").problem
    assert "直す必要" not in form.press("保存する", text='drill = true\nname = "光市"\n').text


def test_the_home_screen_shows_what_is_in_force_apart_from_a_draft(editor):
    levels = editor.site.write("l.csv", "station,time,value\n島田,2026-07-07 15:20,4.5")
    draft = editor.site.run("draft", "shimata", "--levels", levels).path
    waiting, in_force = editor.open().text.split("発表中の情報")
    assert "レベル4" not in in_force
    assert "未発表 訓練 第1号" in waiting
    town = editor.client.get(editor.url.removesuffix("_desk/") + HIKARI).text
    assert "下書き" in town.partition('class="hero')[2].partition("</section>")[0]
    editor.site.run("issue", draft, "--yes")
    waiting, in_force = editor.open().text.split("発表中の情報")
    assert "レベル4" in in_force
    assert "未発表" not in waiting


def test_a_change_is_called_sent_only_once_a_watcher_has_deployed_it(editor, tmp_path):
    done = editor.open("document").press("公開する", title="通行止め")
    assert "自動公開が動いていないため" in done.text
    watcher = Watcher(editor.site.folder, None, str(tmp_path / "public"))
    with Presence(editor.site.folder, WATCHER).held(deploys=False):
        assert "公開先が指定されていません" in done.reloaded().text
        watcher.round(None, deploy=False)
        assert "まだ公開サイトに届いていません" in done.reloaded().text
        watcher.round(None)
        assert "公開サイトに送られました" in done.reloaded().text
        assert "通行止め" in (tmp_path / "public" / HIKARI).read_text(encoding="utf-8")
        ended = done.press("今すぐ終了")
        watcher.round({"rivers/saba.toml"})
        assert "まだ公開サイトに届いていません" in ended.reloaded().text
        shutil.rmtree(tmp_path / "public")
        (tmp_path / "public").touch()
        watcher.round(None)
        assert "自動公開が失敗しています" in ended.reloaded().text


@pytest.mark.parametrize(("age", "words"), [(1, "更新されています"), (600, "古いか、問題があります")])
def test_the_home_screen_asks_the_public_site_how_fresh_it_is(editor, tmp_path, age, words):
    checked = (datetime.now(UTC) - timedelta(minutes=age)).isoformat()
    (tmp_path / "api/v1").mkdir(parents=True)
    beat = {"built_at": checked, "checked_at": checked, "stale_after_seconds": 900, "problems": []}
    (tmp_path / "api/v1/status.json").write_text(json.dumps(beat), encoding="utf-8")
    with serving_folder(tmp_path) as url:
        editor.site.write("site.toml", f'{EXERCISE}url = "{url}"')
        while "まだ応答がありません" in (home := editor.open().text):
            time.sleep(0.1)
    assert words in home


def test_the_list_of_notices_says_when_nothing_publishes_them(editor):
    assert "自動公開が動いていない" in editor.open("documents").text
