"""The set-up screens when things go wrong, and what becomes of a secret."""

import json
import re
import shutil
import subprocess
import time
from datetime import datetime

import pytest
from standardwebhooks.webhooks import Webhook

from site_builder.delivery.usable_recipients import read_roster
from site_builder.flood.clock import JST
from site_builder.messages import translate_stored
from site_builder.network.origins import desk_feed, desk_mirror
from site_builder.publish.locks import locked
from site_builder.setup.service_files import scheduled_task, systemd_unit
from site_builder.sources.config.secrets_store import SECRETS_FILE, Secrets, bucket_access, read_secrets, write_secrets
from site_builder.watch import background
from site_builder.watch.running_process import WATCHER, Presence, WatcherPresence
from tests.support.desk import at_the_desk
from tests.support.post import SECRET, receiving
from tests.support.river_tables import table_zip
from tests.support.servers import until
from tests.support.sites import Site

SETTINGS = 'municipalities = ["防府市", "山口市"]\nlanguages = []\noperator = "防府市"\n'
BY_HAND = """\
# 庁内のサーバー
smtp = "smtps://bousai:hush%40old@mail.example.jp"
sender = "防災課 <bousai@example.jp>"
smtp_per_minute = 30  # 契約の上限

[[recipients]]
name = "当直"
mail = "duty@example.jp"  # 夜間
municipalities = ["防府市"]
pdf = true

# 4月に見直す
[[recipients]]
name = "課長"
mail = "chief@example.jp"
municipalities = ["35203"]
"""
KEYS = {"key_id": "HUSHID", "secret_key": "hush-key"}


@pytest.fixture
def clerk(tmp_path):
    with at_the_desk(Site(tmp_path / "site", SETTINGS)) as clerk:
        yield clerk


@pytest.fixture
def no_keys(monkeypatch):
    for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"):
        monkeypatch.delenv(name)


def saying(screen, words):
    return until(lambda: words in (fresh := screen.reloaded()).text and fresh, 90)


def test_no_test_can_reach_the_agencies():
    assert desk_feed().startswith("http://127.0.0.1:") and desk_mirror().startswith("http://127.0.0.1:")


def test_a_failed_download_says_how_to_do_it_by_hand(clerk):
    assert "残り6件" in clerk.open().text
    failed = saying(clerk.open("setup/data").press("ダウンロードして"), "取り込めなかったもの")
    assert "kawaraban import" not in failed.text and "接続を拒否されました" in failed.text
    done = failed.press("選んだファイル", files={"files": ("river-areainfo.zip", table_zip())})
    saying(done, "取り込みました")
    assert (clerk.site.folder / "jma/river-towns.json").exists()


def test_a_refused_form_never_gives_a_secret_back(clerk):
    clerk.site.write("recipients.toml", BY_HAND)
    refused = [
        clerk.open("setup/target").press("保存", bucket="大文字", **KEYS),
        clerk.open("setup/target").press("保存", bucket="flood", endpoint="https://a:hush@127.0.0.1", **KEYS),
        clerk.open("setup/target").press("保存", token="old", **KEYS),
        clerk.open("setup/mail").press("保存", sender="だれ", password="hush"),
        clerk.open("setup/mail").press("保存", host="127.0.0.1"),  # The old password is not for a new server.
        clerk.open("setup/recipient").press("保存", name="係", chat="nothing://hush"),
        clerk.open("setup/recipient").press("保存", name="${SMTP_PASSWORD}", mail="a@example.jp"),
    ]
    assert [screen.problem for screen in refused if screen.status < 400 or "hush" in screen.response.text.lower()] == []
    assert not (clerk.site.folder / SECRETS_FILE).exists()


def test_recipients_are_changed_with_their_comments_and_without_their_secrets(clerk):
    path = clerk.site.write("recipients.toml", BY_HAND.encode("cp932"))
    clerk.open("setup/mail").press("保存", sender_name="危機管理課")
    clerk.open("setup/recipient", entry="当直").press("保存", from_level="4")
    clerk.open("setup/recipient").press("保存", name="係", chat="ntfy://127.0.0.1/hush", municipalities="3520300")
    text, roster = path.read_text(encoding="utf-8"), read_roster(clerk.site.folder)
    assert [
        kept for kept in ("# 庁内", "# 契約の上限", "# 夜間", '["防府市"]', "# 山口県山口市") if kept not in text
    ] == []
    duty = roster.recipients["当直"]
    assert (roster.findings, duty.from_level, duty.pdf, duty.server.password) == ([], 4, True, "hush@old")
    assert "hush" not in text and roster.recipients["係"].address.endswith("/hush")
    for name in ("当直", "係"):
        clerk.open("setup/recipient", entry=name).press("削除する")
    assert list(read_roster(clerk.site.folder).recipients) == ["課長"] and "# 4月" in path.read_text(encoding="utf-8")
    assert list(read_secrets(clerk.site.folder).variables) == ["SMTP_PASSWORD"]


def test_a_webhook_is_added_tried_and_removed_with_its_secrets(clerk):
    with receiving() as receiver:
        typed = {"name": "防災システム", "webhook": f"{receiver.origin}/hush", "municipalities": "3520600"}
        form = clerk.open("setup/recipient")
        refused = form.press("保存", signing_key="鍵", **typed)
        assert refused.status == 422 and "hush" not in refused.response.text
        saying(form.press("保存", signing_key=SECRET, **typed).press("テストを送る"), "受け付けました")
    Webhook(SECRET).verify(receiver.posts[0].body, receiver.posts[0].headers)
    assert not re.search("hush|whsec", (clerk.site.folder / "recipients.toml").read_text(encoding="utf-8"))
    clerk.open("setup/recipient", entry="防災システム").press("削除する")
    assert read_secrets(clerk.site.folder).variables == {}


def test_the_store_is_private_on_a_site_with_an_older_gitignore(clerk):
    folder = clerk.site.folder
    clerk.site.write(".gitignore", "/output/\n")
    write_secrets(folder, Secrets(**KEYS))
    assert [path.stat().st_mode & 0o077 for path in (folder / SECRETS_FILE, (folder / SECRETS_FILE).parent)] == [0, 0]
    origin = clerk.url.removesuffix("_desk/")
    for url in (origin + SECRETS_FILE, f"{clerk.url}mend?file={SECRETS_FILE}"):
        assert clerk.client.get(url).status_code == 404
    if shutil.which("git"):
        subprocess.run(["git", "init", "-q"], cwd=folder, check=True)
        untracked = subprocess.check_output(["git", "status", "--porcelain", "-uall"], cwd=folder)
        assert b"site.toml" in untracked and b"desk-private" not in untracked


def test_the_environment_wins_and_stored_keys_serve_only_their_bucket(site, monkeypatch, no_keys):
    stored = Secrets(target="s3://flood", endpoint="http://127.0.0.1:9", variables={"SMTP_PASSWORD": "typed"}, **KEYS)
    write_secrets(site.folder, stored)
    site.write("recipients.toml", BY_HAND.replace("hush%40old", "${SMTP_PASSWORD}"))
    assert bucket_access(site.folder, "s3://flood/test").secret_key == "hush-key"
    assert bucket_access(site.folder, "s3://flood-2").secret_key == ""
    assert bucket_access(site.folder, "s3://flood").endpoint == ""
    monkeypatch.delenv("AWS_ENDPOINT_URL")
    assert bucket_access(site.folder, "s3://flood").endpoint == stored.endpoint
    assert read_roster(site.folder).recipients["当直"].server.password == "typed"
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", "own")
    monkeypatch.setenv("SMTP_PASSWORD", "own")
    assert bucket_access(site.folder, "s3://flood").secret_key == ""
    assert read_roster(site.folder).recipients["当直"].server.password == "own"


def test_commands_use_the_stored_keys_and_never_the_stored_target(bucket, tmp_path, no_keys):
    site = Site(tmp_path / "site", SETTINGS)
    assert "no credentials" in site.run("deploy", bucket.address).err
    write_secrets(site.folder, Secrets(target=bucket.address, **KEYS))
    assert site.run("watch", "--once", "--no-feed").status == 0 and bucket.names() == set()
    for command in (["deploy"], ["health"], ["watch", "--once", "--no-feed", "--deploy"]):
        assert site.run(*command, bucket.address).status == 0
    site.write(SECRETS_FILE, '{"secret_key": "hush')
    damaged = site.run("deploy", bucket.address).err
    assert "is damaged" in damaged and "hush" not in damaged


def test_a_folder_with_other_files_is_questioned(clerk, tmp_path):
    form = clerk.open("setup/target", kind="folder")
    for wrong in ("www", clerk.site.folder / "output", clerk.site.folder / "desk-private", tmp_path):
        assert form.press("保存", folder=str(wrong)).status == 422
    www = clerk.site.write("../www/index.html", "市のトップページ").parent
    asked = form.press("保存", folder=f'"{www}"')
    assert "上書きされます" in asked.problem
    saying(asked.press("保存", shared_folder=str(www)), "書き込めることを確かめました")


def test_a_public_address_copied_from_the_browser_loses_its_page(clerk):
    assert clerk.open("settings").press("保存して", url="127.0.0.1:9").problem.startswith("公開アドレスに")
    saved = clerk.open("settings").press("保存して", url="ｈｔｔｐ：//127.0.0.1:9/index.html")
    assert saved.value("url") == "http://127.0.0.1:9/"


def test_a_town_with_an_order_in_force_stays_spoken_for(clerk):
    clerk.open("settings").press("保存して", speaks_for="3520600")
    order = 'municipality = "防府市"\nlevel = 4\nhazard = "flood"\nareas = ["大崎"]\n'
    clerk.site.write("content/orders/a.toml", f"{order}issued_at = {datetime.now(JST).isoformat()}\n")
    assert "発令中" in clerk.open("settings").press("保存して", speaks_for=[]).problem


def test_a_watcher_that_has_died_or_is_anothers_is_not_shown_as_ones_own(clerk):
    folder = clerk.site.folder
    write_secrets(folder, Secrets(target=str(folder.parent / "www")))
    stopped = clerk.open("setup/publication")
    clerk.site.write("desk-private/watch.json", '{"target": "www", "started_at": 0}')
    assert "途中で止まりました" in stopped.reloaded().text
    with locked(folder / "desk-private/watch.lock"):
        assert "分かりません" in stopped.reloaded().text
    with WatcherPresence(folder, deploys=True).watching():
        assert "編集画面の外で" in stopped.reloaded().text and "すでに" in stopped.press("公開を始める").problem


def test_the_home_page_does_not_trust_a_watcher_that_has_hung(clerk):
    with Presence(clerk.site.folder, WATCHER).held(deploys=True, failing=False, sent={"": time.time() - 400}):
        home = clerk.open().text
    assert "自動公開が失敗しています" in home and "受信していないおそれ" in home


def test_a_target_is_done_only_once_it_has_taken_a_write(clerk, tmp_path):
    form = clerk.open("setup/target", kind="folder")
    saying(form.press("保存", folder=str(tmp_path / "www")), "書き込めることを確かめました")
    assert "残り5件" in clerk.open().text
    saying(form.press("保存", folder=str(clerk.site.write("../file", "") / "www")), "まだ公開できません")
    assert "残り6件" in clerk.open().text


def test_a_watcher_is_not_well_once_its_settings_have_changed(clerk, tmp_path):
    folder, www = clerk.site.folder, str(tmp_path / "www")
    clerk.site.build(None)
    clerk.site.write("desk-private/watch.json", json.dumps({"target": www, "started_at": time.time()}))
    watcher = Presence(folder, WATCHER).held(deploys=True, failing=False, sent={"": time.time()})
    with locked(folder / "desk-private/watch.lock"), watcher:
        assert "正常に動いています" in clerk.open("setup/publication").text
        saying(clerk.open("setup/target", kind="folder").press("保存", folder=f"{www}2"), "確かめました")
        assert all("変更する前の設定で" in clerk.open(screen).text for screen in ("", "setup/publication"))


def test_the_checkup_does_not_say_that_all_is_well_with_no_watcher(clerk, monkeypatch):
    monkeypatch.setattr("site_builder.doctor.diagnosis.diagnose", lambda *_, **__: [])
    done = saying(clerk.open("setup/doctor").press("点検する"), "自動公開が正常に動いていません")
    assert "問題は見つかりませんでした" not in done.text


@pytest.mark.slow
def test_a_dead_feed_and_a_failing_target_are_shown_with_their_causes(clerk, tmp_path):
    clerk.open("setup/target", kind="folder").press("保存", folder=str(tmp_path / "www"))
    try:
        ailing = saying(clerk.open("setup/publication").press("公開を始める"), "送れていますが、問題があります")
        assert "フィード" in ailing.html.xpath("string(//*[@id='live']/div)")
        (tmp_path / "www").rename(tmp_path / "away")
        clerk.site.write("../www", "no folder")
        clerk.site.write("site.toml", SETTINGS + 'name = "新しい名前"\n')
        assert (
            "www" in saying(ailing, "更新できていません").html.get_element_by_id("live").find("details").text_content()
        )
        assert "印を付けて" in ailing.press("公開を止める").problem
    finally:
        background.ask_to_stop(clerk.site.folder)
        until(lambda: background.latest_run(clerk.site.folder) is None)


def test_a_service_keeps_an_awkward_path_whole():
    command = ["/opt/py thon", "--site", "/srv/100% o'clock $x"]
    assert """ExecStart="/opt/py thon" "--site" "/srv/100%% o'clock $$x"\n""" in systemd_unit(command, "clerk")
    assert """-Execute '/opt/py thon' -Argument '--site "/srv/100% o''clock $x"'\n""" in scheduled_task(
        command, "clerk"
    )


def test_a_problem_that_was_stored_in_english_is_shown_in_japanese():
    for stored in ("the long feed timed out", "the newest telegram of 870707000100 cannot be read"):
        assert not re.search("[a-z]", translate_stored(stored, "ja"))
    assert "接続を拒否" in translate_stored("the feed cannot be fetched: [Errno 111] Connection refused", "ja")
    assert translate_stored("words of {nobody}", "ja") == "words of {nobody}"
