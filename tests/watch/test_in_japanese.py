"""A cause that is made deep in the feed or the deploy is still Japanese where the operator reads it."""

from tests.support.following import dead_link, watch
from tests.support.telegrams import AREA, at, telegram

JAPANESE = ("--language", "ja")


def test_the_watchers_log_and_health(site, feed):
    site.write("site.toml", "languages = []")
    feed.publish(telegram("40"))
    lost = dead_link(feed, 1, text="")
    feed.faults["extra_l.xml"] = lambda request: request.answer(500)
    log = watch(site, feed, 1, *JAPANESE).err
    assert "長期フィード：サーバーが HTTP 500 を返しました" in log
    assert f"電文 {lost}（河川不明）：サーバーが HTTP 404 を返しました" in log
    assert f"（{AREA}）：発表中、レベル4" in log
    assert "the long feed answered 500" in site.json("status")["problems"]
    assert "情報源をまだ一度も確認できていません、取得できていない情報があります" in site.run("health", *JAPANESE).out


def test_a_refused_deploy_and_a_refused_closing(site, tmp_path):
    site.write("site.toml", "languages = []\noperator = '架空市'")
    stored = site.write("content/bulletins/a.xml", telegram("40"))
    options = ("--now", at(1).isoformat(), *JAPANESE)
    assert "件をアップロードし、0件を削除しました。" in site.run("deploy", tmp_path / "public", *options).out
    refusal = site.run("close", AREA, "--reason", "電話で確認", *options).err
    assert f"終了扱いにできません。{at(0).isoformat()} の洪水予報が発表中です。" in refusal
    stored.unlink()
    assert f"（{AREA}、公開中はレベル4）、防府市" in site.run("deploy", tmp_path / "public", *options).err
